// SPDX-License-Identifier: GPL-2.0
/*
 * /dev/sercosN: ownership, and the mapping of the process image.
 */
#include <linux/compat.h>
#include <linux/fs.h>
#include <linux/module.h>
#include <linux/poll.h>
#include <linux/slab.h>
#include <linux/uaccess.h>
#include <linux/vmalloc.h>

#include "compat.h"
#include "file.h"

#define COMMAND_AREA_BYTES (SERCOS_MAX_DRIVES * sizeof(struct sercos_command))

bool sercos_file_may_write(const struct file *file, const struct sercos_ring *ring)
{
	const struct sercos_file *user = file->private_data;

	return file->f_op == &sercos_fops && user->ring == ring && (file->f_mode & FMODE_WRITE);
}

static int claim(struct file *file)
{
	struct sercos_file *user = file->private_data;
	struct sercos_ring *ring = user->ring;
	int err = 0;

	if (!(file->f_mode & FMODE_WRITE))
		return -EBADF;

	if (!READ_ONCE(user->commands)) {
		struct sercos_command *commands = vmalloc_user(COMMAND_AREA_BYTES);

		if (!commands)
			return -ENOMEM;
		if (cmpxchg(&user->commands, NULL, commands))
			vfree(commands);
	}

	spin_lock_irq(&ring->lock);
	if (ring->gone) {
		err = -ENODEV;
	} else if (ring->owner) {
		err = ring->owner == user ? 0 : -EBUSY;
	} else {
		memset(user->commands, 0, COMMAND_AREA_BYTES);
		memset(&ring->timing, 0, sizeof(ring->timing));
		WRITE_ONCE(ring->owner, user);
		ring->owner_pid = get_pid(task_tgid(current));
		sercos_guards_claim(&ring->guards);
	}
	spin_unlock_irq(&ring->lock);
	return err;
}

static int release(struct sercos_file *user)
{
	struct sercos_ring *ring = user->ring;
	struct sercos_drive *drive;
	struct pid *pid = NULL;
	int err = -EPERM;

	spin_lock_irq(&ring->lock);
	if (ring->owner == user) {
		WRITE_ONCE(ring->owner, NULL);
		swap(pid, ring->owner_pid);
		sercos_cycle_forget_owner(ring);
		sercos_guards_stop(&ring->guards, SERCOS_STOP_OWNER_GONE);
		sercos_for_each_drive(drive, ring)
			sercos_leftover_clear(drive);
		err = 0;
	}
	spin_unlock_irq(&ring->lock);

	put_pid(pid);
	return err;
}

static int open_recording(struct file *file, const void __user *from)
{
	struct sercos_file *user = file->private_data;
	struct sercos_record_request request;

	if (!(file->f_mode & FMODE_WRITE))
		return -EBADF;
	if (copy_from_user(&request, from, sizeof(request)))
		return -EFAULT;
	if (request.source > SERCOS_SOURCE_LATER_FAULT ||
	    memchr_inv(request.reserved, 0, sizeof(request.reserved)))
		return -EINVAL;

	if (request.source == SERCOS_SOURCE_LIVE)
		return sercos_stream_open(user->ring);
	return sercos_flight_open(user->ring, request.source == SERCOS_SOURCE_LATER_FAULT);
}

static long sercos_ioctl(struct file *file, unsigned int cmd, unsigned long arg)
{
	switch (cmd) {
	case SERCOS_IOC_CYCLE:
		return sercos_file_cycle(file->private_data, (const void __user *)arg);
	case SERCOS_IOC_CYCLE_GROUP:
		return sercos_file_cycle_group((void __user *)arg);
	case SERCOS_IOC_QUEUE:
		return sercos_queue_set(file->private_data, (const void __user *)arg);
	case SERCOS_IOC_RECORD:
		return open_recording(file, (const void __user *)arg);
	case SERCOS_IOC_CLAIM:
		return claim(file);
	case SERCOS_IOC_RELEASE:
		return release(file->private_data);
	default:
		return -ENOTTY;
	}
}

static __poll_t sercos_poll(struct file *file, poll_table *wait)
{
	struct sercos_file *user = file->private_data;
	struct sercos_ring *ring = user->ring;
	__poll_t events = 0;

	poll_wait(file, &ring->observer_wait, wait);

	spin_lock_irq(&ring->lock);
	if (ring->gone)
		events = EPOLLERR | EPOLLHUP;
	else if (!ring->operating)
		events = user->generation ? EPOLLERR : 0;
	else if (user->seen != ring->count || user->generation != ring->generation)
		events = EPOLLIN | EPOLLRDNORM;
	spin_unlock_irq(&ring->lock);
	return events;
}

static int sercos_mmap(struct file *file, struct vm_area_struct *vma)
{
	struct sercos_file *user = file->private_data;
	struct sercos_ring *ring = user->ring;

	if (READ_ONCE(ring->gone))
		return -ENODEV;
	if (!(vma->vm_flags & VM_MAYSHARE))
		return -EINVAL;

	switch (vma->vm_pgoff) {
	case SERCOS_MMAP_FEEDBACK >> PAGE_SHIFT:
		if (vma->vm_flags & VM_WRITE)
			return -EACCES;
		vm_flags_clear(vma, VM_MAYWRITE);
		return remap_vmalloc_range(vma, ring->image, 0);
	case SERCOS_MMAP_COMMAND >> PAGE_SHIFT:
		if (READ_ONCE(ring->owner) != user)
			return -EPERM;
		return remap_vmalloc_range(vma, READ_ONCE(user->commands), 0);
	case SERCOS_MMAP_QUEUE >> PAGE_SHIFT:
		return sercos_queue_map(user, vma);
	default:
		return -EINVAL;
	}
}

/* The misc core holds off misc_deregister() meanwhile, so the ring is alive. */
static int sercos_open(struct inode *inode, struct file *file)
{
	struct sercos_ring *ring = container_of(file->private_data, struct sercos_ring, misc);
	struct sercos_file *user = kzalloc(sizeof(*user), GFP_KERNEL_ACCOUNT);

	if (!user)
		return -ENOMEM;

	kref_get(&ring->kref);
	user->ring = ring;
	mutex_init(&user->queue_lock);
	file->private_data = user;
	return nonseekable_open(inode, file);
}

static int sercos_release(struct inode *inode, struct file *file)
{
	struct sercos_file *user = file->private_data;

	release(user);
	sercos_ring_put(user->ring);
	vfree(user->commands);
	vfree(user->queue.slots);
	mutex_destroy(&user->queue_lock);
	kfree(user);
	return 0;
}

const struct file_operations sercos_fops = {
	.owner = THIS_MODULE,
	.open = sercos_open,
	.release = sercos_release,
	.unlocked_ioctl = sercos_ioctl,
	.compat_ioctl = compat_ptr_ioctl,
	.poll = sercos_poll,
	.mmap = sercos_mmap,
};
