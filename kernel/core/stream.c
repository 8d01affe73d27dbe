// SPDX-License-Identifier: GPL-2.0
/*
 * The live recording: one circular buffer for all readers, which the cycle overwrites without
 * regard to them. A reader copies without the lock, and asks afterwards whether it was overtaken.
 */
#include <linux/anon_inodes.h>
#include <linux/fs.h>
#include <linux/module.h>
#include <linux/poll.h>
#include <linux/slab.h>
#include <linux/uaccess.h>
#include <linux/vmalloc.h>

#include "ring.h"

/* Waking a reader would cost each cycle as much as waking the owner does. */
#define LOOK_AGAIN_MS 10

/**
 * struct reader - an open descriptor
 * @ring: its ring
 * @lock: one read at a time
 * @position: in the stream; changed under both @lock and the ring's
 * @wait: where it waits
 * @wake_work: ends that wait
 */
struct reader {
	struct sercos_ring *ring;
	struct mutex lock; /* taken before the ring's */
	u64 position;
	wait_queue_head_t wait;
	struct delayed_work wake_work;
};

static size_t offset_of(u64 position)
{
	return position & (SERCOS_LIVE_BYTES - 1);
}

void sercos_stream_write(struct sercos_stream *stream, const void *records, size_t size)
{
	size_t offset = offset_of(stream->written);
	size_t first = min_t(size_t, size, SERCOS_LIVE_BYTES - offset);

	memcpy(stream->buffer + offset, records, first);
	if (unlikely(first < size))
		memcpy(stream->buffer, records + first, size - first);
	stream->written += size;
}

/* The legend goes through the stream, so that it is in order with the cycles. */
static void begin_anew(struct reader *reader)
{
	struct sercos_recorder *recorder = &reader->ring->recorder;

	lockdep_assert_held(&reader->ring->lock);

	reader->position = recorder->stream.written;
	if (recorder->legend)
		sercos_stream_write(&recorder->stream, recorder->legend->data,
				    recorder->legend->size);
}

/* Move on by @count bytes. Returns how many more are there, or -EPIPE if those were spoilt. */
static ssize_t move_on(struct reader *reader, size_t count)
{
	struct sercos_ring *ring = reader->ring;
	ssize_t left = -EPIPE;

	spin_lock_irq(&ring->lock);
	if (ring->recorder.stream.written - reader->position > SERCOS_LIVE_BYTES) {
		begin_anew(reader);
	} else {
		reader->position += count;
		left = ring->recorder.stream.written - reader->position;
	}
	spin_unlock_irq(&ring->lock);
	return left;
}

static ssize_t copy_out(struct reader *reader, char __user *to, size_t count)
{
	ssize_t left = move_on(reader, 0);
	size_t offset = offset_of(reader->position);

	if (left <= 0)
		return left ?: -EAGAIN;

	count = min3(count, (size_t)left, SERCOS_LIVE_BYTES - offset);
	if (copy_to_user(to, reader->ring->recorder.stream.buffer + offset, count))
		return -EFAULT;
	return move_on(reader, count) < 0 ? -EPIPE : count;
}

static void wake_reader(struct work_struct *work)
{
	struct reader *reader = container_of(work, struct reader, wake_work.work);

	wake_up_interruptible_all(&reader->wait);
}

/* The caller is on the wait queue, and is woken in a while to look again. */
static __poll_t look(struct reader *reader)
{
	struct sercos_ring *ring = reader->ring;
	__poll_t events = 0;

	spin_lock_irq(&ring->lock);
	if (ring->recorder.stream.written != reader->position)
		events = EPOLLIN | EPOLLRDNORM;
	else if (ring->gone && !ring->running)
		events = EPOLLERR | EPOLLHUP;
	spin_unlock_irq(&ring->lock);

	queue_delayed_work(sercos_workqueue, &reader->wake_work, msecs_to_jiffies(LOOK_AGAIN_MS));
	return events;
}

static ssize_t stream_read(struct file *file, char __user *to, size_t count, loff_t *unused)
{
	struct reader *reader = file->private_data;
	ssize_t ret = -EAGAIN;

	while (ret == -EAGAIN) {
		__poll_t events = look(reader);

		if (events & EPOLLHUP)
			return -ENODEV;
		if (!events && (file->f_flags & O_NONBLOCK))
			break;
		if (wait_event_interruptible(reader->wait, events || look(reader)) ||
		    mutex_lock_interruptible(&reader->lock))
			return -ERESTARTSYS;
		ret = copy_out(reader, to, count);
		mutex_unlock(&reader->lock);
	}
	return ret;
}

static __poll_t stream_poll(struct file *file, poll_table *wait)
{
	struct reader *reader = file->private_data;

	poll_wait(file, &reader->wait, wait);
	return look(reader);
}

static void free_reader(struct reader *reader)
{
	struct sercos_ring *ring = reader->ring;
	u8 *buffer = NULL;

	spin_lock_irq(&ring->lock);
	if (!--ring->recorder.stream.readers)
		swap(ring->recorder.stream.buffer, buffer);
	spin_unlock_irq(&ring->lock);

	vfree(buffer);
	cancel_delayed_work_sync(&reader->wake_work);
	mutex_destroy(&reader->lock);
	kfree(reader);
	sercos_ring_put(ring);
}

static int stream_release(struct inode *inode, struct file *file)
{
	free_reader(file->private_data);
	return 0;
}

static const struct file_operations stream_fops = {
	.owner = THIS_MODULE,
	.read = stream_read,
	.poll = stream_poll,
	.release = stream_release,
};

/* Fails if there is no buffer, and *@spare offers none. */
static bool join(struct reader *reader, u8 **spare)
{
	struct sercos_stream *stream = &reader->ring->recorder.stream;
	bool joined;

	spin_lock_irq(&reader->ring->lock);
	if (!stream->buffer)
		swap(stream->buffer, *spare);
	joined = stream->buffer;
	if (joined) {
		stream->readers++;
		begin_anew(reader);
	}
	spin_unlock_irq(&reader->ring->lock);
	return joined;
}

/* Returns a descriptor or a negative errno. */
int sercos_stream_open(struct sercos_ring *ring)
{
	struct reader *reader = kzalloc(sizeof(*reader), GFP_KERNEL_ACCOUNT);
	u8 *spare = NULL;
	int fd;

	if (!reader)
		return -ENOMEM;

	reader->ring = ring;
	while (!join(reader, &spare)) {
		/* Not zeroed: only what has been written is ever read. */
		spare = __vmalloc(SERCOS_LIVE_BYTES, GFP_KERNEL_ACCOUNT | __GFP_NOWARN);
		if (!spare) {
			kfree(reader);
			return -ENOMEM;
		}
	}
	vfree(spare);

	kref_get(&ring->kref);
	mutex_init(&reader->lock);
	init_waitqueue_head(&reader->wait);
	INIT_DELAYED_WORK(&reader->wake_work, wake_reader);
	fd = anon_inode_getfd("[sercos-live]", &stream_fops, reader, O_RDONLY | O_CLOEXEC);
	if (fd < 0)
		free_reader(reader);
	return fd;
}
