// SPDX-License-Identifier: GPL-2.0
/*
 * Records that no longer change, and the descriptor that reads them.
 */
#include <linux/anon_inodes.h>
#include <linux/fs.h>
#include <linux/module.h>
#include <linux/slab.h>

#include "recorder.h"

struct sercos_recording *sercos_recording_alloc(size_t size)
{
	struct sercos_recording *recording;

	recording = kvzalloc(struct_size(recording, data, size), GFP_KERNEL | __GFP_NOWARN);
	if (recording) {
		kref_init(&recording->kref);
		recording->size = size;
	}
	return recording;
}

/* This and sercos_recording_put() take NULL. */
struct sercos_recording *sercos_recording_get(struct sercos_recording *recording)
{
	if (recording)
		kref_get(&recording->kref);
	return recording;
}

static void free_recording(struct kref *kref)
{
	kvfree(container_of(kref, struct sercos_recording, kref));
}

/* May sleep. */
void sercos_recording_put(struct sercos_recording *recording)
{
	if (recording)
		kref_put(&recording->kref, free_recording);
}

static ssize_t recording_read(struct file *file, char __user *to, size_t count, loff_t *position)
{
	const struct sercos_recording *recording = file->private_data;

	return simple_read_from_buffer(to, count, position, recording->data, recording->size);
}

static int recording_release(struct inode *inode, struct file *file)
{
	sercos_recording_put(file->private_data);
	return 0;
}

static const struct file_operations recording_fops = {
	.owner = THIS_MODULE,
	.read = recording_read,
	.release = recording_release,
};

/* Takes over a reference. Returns a descriptor or a negative errno. */
int sercos_recording_open(struct sercos_recording *recording)
{
	int fd = anon_inode_getfd("[sercos-fault]", &recording_fops, recording,
				  O_RDONLY | O_CLOEXEC);

	if (fd < 0)
		sercos_recording_put(recording);
	return fd;
}
