// SPDX-License-Identifier: GPL-2.0
/*
 * /dev/sercosN: ownership, the process image, and the call that commits and waits.
 */
#include <linux/compat.h>
#include <linux/fs.h>
#include <linux/module.h>
#include <linux/poll.h>
#include <linux/slab.h>
#include <linux/uaccess.h>
#include <linux/vmalloc.h>

#include "compat.h"
#include "ring.h"

#define COMMAND_AREA_BYTES (SERCOS_MAX_DRIVES * sizeof(struct sercos_command))

/**
 * struct sercos_file - an open cycle device
 * @ring: its ring
 * @commands: its command area, from its first claim on. Each file has its own, so that a
 *	former owner's mapping reaches nothing.
 * @seen: the low half of the last cycle that the user has seen; under the ring's lock
 * @generation: of that cycle, or 0 once the user has been told that the ring left CP4
 */
struct sercos_file {
	struct sercos_ring *ring;
	struct sercos_command *commands;
	u32 seen;
	u32 generation;
};

bool sercos_file_may_write(const struct file *file, const struct sercos_ring *ring)
{
	const struct sercos_file *user = file->private_data;

	return file->f_op == &sercos_fops && user->ring == ring && (file->f_mode & FMODE_WRITE);
}

static int claim(struct file *file)
{
	struct sercos_file *user = file->private_data;
	struct sercos_ring *ring = user->ring;
	struct sercos_drive *drive;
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
		WRITE_ONCE(ring->owner, user);
		ring->owner_pid = get_pid(task_tgid(current));
		sercos_for_each_drive(drive, ring) {
			drive->guard.wants_on = false;
			drive->guard.stale_enable = false;
		}
	}
	spin_unlock_irq(&ring->lock);
	return err;
}

static int release(struct sercos_file *user)
{
	struct sercos_ring *ring = user->ring;
	struct pid *pid = NULL;
	int err = -EPERM;

	spin_lock_irq(&ring->lock);
	if (ring->owner == user) {
		WRITE_ONCE(ring->owner, NULL);
		swap(pid, ring->owner_pid);
		ring->pace = (struct sercos_pace){ .missed = ring->pace.missed };
		sercos_guard_stop_all(ring, SERCOS_STOP_OWNER_GONE);
		err = 0;
	}
	spin_unlock_irq(&ring->lock);

	put_pid(pid);
	return err;
}

/* Safe without the lock, when the answer may be a moment old. */
static int check_ring(const struct sercos_ring *ring, u32 generation)
{
	if (READ_ONCE(ring->gone))
		return -ENODEV;
	if (!READ_ONCE(ring->operating))
		return -ENETDOWN;
	return READ_ONCE(ring->generation) == generation ? 0 : -ESTALE;
}

static bool has_news(const struct sercos_ring *ring, u32 seen, u32 generation)
{
	/* Pairs with sercos_image_update(): the image holds the cycle that is seen here. */
	return smp_load_acquire(&ring->image_count) != seen || check_ring(ring, generation);
}

/* Commits if asked to, and settles which cycle the caller then waits to see the end of. */
static int begin_cycle(struct sercos_file *user, const struct sercos_cycle *arg, u32 *seen)
{
	struct sercos_ring *ring = user->ring;
	struct sercos_pace *pace = &ring->pace;
	int err = check_ring(ring, arg->generation);

	*seen = arg->cycle;
	if (!err && (arg->flags & SERCOS_CYCLE_COMMIT)) {
		if (ring->owner != user)
			return -EPERM;

		if (!pace->due) {
			/* Joining in mid-cycle would start with a miss. */
			pace->joined = true;
			*seen = ring->count;
		} else if (arg->cycle == ring->cycle && !pace->committed) {
			err = sercos_exchange_commit(ring, user->commands);
		}
	}

	user->seen = *seen;
	user->generation = ring->operating ? arg->generation : 0;
	return err;
}

static int cycle(struct sercos_file *user, const void __user *from)
{
	struct sercos_ring *ring = user->ring;
	struct sercos_cycle arg;
	wait_queue_head_t *queue;
	u32 seen;
	int err;

	if (copy_from_user(&arg, from, sizeof(arg)))
		return -EFAULT;
	if ((arg.flags & ~(SERCOS_CYCLE_COMMIT | SERCOS_CYCLE_NOWAIT)) || arg.reserved[0] ||
	    arg.reserved[1])
		return -EINVAL;

	spin_lock_irq(&ring->lock);
	err = begin_cycle(user, &arg, &seen);
	queue = ring->owner == user ? &ring->owner_wait : &ring->observer_wait;
	spin_unlock_irq(&ring->lock);
	if (err || (arg.flags & SERCOS_CYCLE_NOWAIT))
		return err;

	/* Not restarted, so that a signal can end a motion loop. */
	if (wait_event_interruptible(*queue, has_news(ring, seen, arg.generation)))
		return -EINTR;
	return check_ring(ring, arg.generation);
}

static long sercos_ioctl(struct file *file, unsigned int cmd, unsigned long arg)
{
	switch (cmd) {
	case SERCOS_IOC_CYCLE:
		return cycle(file->private_data, (const void __user *)arg);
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
	file->private_data = user;
	return nonseekable_open(inode, file);
}

static int sercos_release(struct inode *inode, struct file *file)
{
	struct sercos_file *user = file->private_data;

	release(user);
	sercos_ring_put(user->ring);
	vfree(user->commands);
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
