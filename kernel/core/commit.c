// SPDX-License-Identifier: GPL-2.0
/*
 * The call that commits the commands and waits for the next feedback, for one ring or for
 * several that run in step.
 */
#include <linux/file.h>
#include <linux/fs.h>
#include <linux/uaccess.h>

#include "file.h"

/* Safe without the lock, when the answer may be a moment old. */
int sercos_file_check(const struct sercos_ring *ring, u32 generation)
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
	return smp_load_acquire(&ring->image_count) != seen || sercos_file_check(ring, generation);
}

/* The owner answers the feedback of @age cycles ago. */
static void time_owner(struct sercos_file *user, u16 age)
{
	struct sercos_ring *ring = user->ring;
	struct sercos_timing *timing = &ring->timing;
	s64 shift = (s64)age * ring->config->slots.cycle_ns;
	s64 margin = ring->deadline - shift - ktime_get();
	s64 latency = user->woken - (ring->irq_time - shift);

	if (!age)
		sercos_recorder_time(ring, margin);
	if (!timing->commits++ || margin < timing->margin_min)
		timing->margin_min = margin;
	if (user->woken && latency >= 0) {
		timing->wakeups++;
		timing->latency_sum += latency;
		timing->latency_max = max(timing->latency_max, latency);
	}
}

static int commit(struct sercos_file *user, const struct sercos_cycle *arg, u32 *seen)
{
	struct sercos_ring *ring = user->ring;
	struct sercos_guards *guards = &ring->guards;
	int err = 0;

	if (ring->owner != user)
		return -EPERM;
	if (ring->queue)
		return -EBUSY;

	if (!guards->due) {
		/* Joining in mid-cycle would start with a miss. */
		sercos_guards_join(guards);
		*seen = ring->count;
	} else if (!guards->committed && arg->cycle <= ring->cycle) {
		if (arg->cycle == ring->cycle)
			err = sercos_exchange_commit(ring, user->commands);
		time_owner(user, min_t(u64, ring->cycle - arg->cycle, U16_MAX));
	}
	return err;
}

/* Commits if asked to, and settles which cycle the caller then waits to see the end of. */
static int begin(struct sercos_file *user, const struct sercos_cycle *arg, u32 *seen)
{
	struct sercos_ring *ring = user->ring;
	int err;

	if ((arg->flags & ~(SERCOS_CYCLE_COMMIT | SERCOS_CYCLE_NOWAIT)) || arg->reserved[0] ||
	    arg->reserved[1])
		return -EINVAL;

	*seen = arg->cycle;
	spin_lock_irq(&ring->lock);
	err = sercos_file_check(ring, arg->generation);
	if (!err && (arg->flags & SERCOS_CYCLE_COMMIT))
		err = commit(user, arg, seen);
	user->seen = *seen;
	user->generation = ring->operating ? arg->generation : 0;
	user->woken = 0;
	spin_unlock_irq(&ring->lock);
	return err;
}

static int wait(struct sercos_file *user, const struct sercos_cycle *arg, u32 seen)
{
	struct sercos_ring *ring = user->ring;
	wait_queue_head_t *queue =
		READ_ONCE(ring->owner) == user ? &ring->owner_wait : &ring->observer_wait;

	if (arg->flags & SERCOS_CYCLE_NOWAIT)
		return 0;

	if (!has_news(ring, seen, arg->generation)) {
		/* Not restarted, so that a signal can end a motion loop. */
		if (wait_event_interruptible(*queue, has_news(ring, seen, arg->generation)))
			return -EINTR;
		WRITE_ONCE(user->woken, ktime_get());
	}
	return sercos_file_check(ring, arg->generation);
}

int sercos_file_cycle(struct sercos_file *user, const void __user *from)
{
	struct sercos_cycle arg;
	u32 seen;

	if (copy_from_user(&arg, from, sizeof(arg)))
		return -EFAULT;
	return begin(user, &arg, &seen) ?: wait(user, &arg, seen);
}

/* Returns the middle of the ring's present cycle, and in @count which that is. */
static ktime_t middle_of_cycle(struct sercos_ring *ring, u32 *count, ktime_t *mst_time)
{
	ktime_t middle;

	spin_lock_irq(&ring->lock);
	*count = ring->count;
	*mst_time = ring->mst_time;
	middle = ring->operating ? ring->mst_time + ring->config->slots.cycle_ns / 2 : KTIME_MAX;
	spin_unlock_irq(&ring->lock);
	return middle;
}

/*
 * A first call that falls between the interrupts of two rings gets the feedback of two
 * different cycles, and so would every call after it.
 */
static int align(struct sercos_group *group, struct file **files)
{
	ktime_t middle[SERCOS_MAX_GROUP], latest = 0, mst_time;
	u32 count[SERCOS_MAX_GROUP];
	unsigned int i;
	int err = 0;

	for (i = 0; i < group->count; i++) {
		struct sercos_file *user = files[i]->private_data;

		middle[i] = middle_of_cycle(user->ring, &count[i], &mst_time);
		latest = max(latest, mst_time);
	}
	for (i = 0; !err && i < group->count; i++) {
		if (middle[i] < latest)
			err = wait(files[i]->private_data, &group->member[i].cycle, count[i]);
		group->member[i].result = err;
	}
	return err;
}

/* A ring that fails does not keep the others from getting their commands. */
static int cycle_members(struct sercos_group *group, struct file **files)
{
	struct sercos_member *member = group->member;
	u32 seen[SERCOS_MAX_GROUP];
	unsigned int i;
	int err = 0;

	for (i = 0; i < group->count; i++) {
		member[i].result = begin(files[i]->private_data, &member[i].cycle, &seen[i]);
		err = err ?: member[i].result;
	}
	for (i = 0; err != -EINTR && i < group->count; i++) {
		if (!member[i].result)
			member[i].result = wait(files[i]->private_data, &member[i].cycle, seen[i]);
		err = member[i].result == -EINTR ? -EINTR : err ?: member[i].result;
	}
	return err ?: align(group, files);
}

int sercos_file_cycle_group(void __user *from)
{
	struct file *files[SERCOS_MAX_GROUP];
	struct sercos_group group;
	unsigned int held;
	int err = 0;

	if (copy_from_user(&group, from, sizeof(group)))
		return -EFAULT;
	if (!group.count || group.count > SERCOS_MAX_GROUP || group.reserved)
		return -EINVAL;

	for (held = 0; !err && held < group.count; held++) {
		files[held] = fget(group.member[held].fd);
		if (!files[held] || files[held]->f_op != &sercos_fops)
			err = -EBADF;
	}
	if (!err) {
		err = cycle_members(&group, files);
		if (err && copy_to_user(from, &group, sizeof(group)))
			err = -EFAULT;
	}

	while (held--)
		if (files[held])
			fput(files[held]);
	return err;
}
