// SPDX-License-Identifier: GPL-2.0
/*
 * The set-point queue. Each slot names the cycle that it is for, so the two sides share no
 * index, and a slot that is filled too late is skipped rather than played late.
 */
#include <linux/log2.h>
#include <linux/mm.h>
#include <linux/uaccess.h>
#include <linux/vmalloc.h>

#include "file.h"

static struct sercos_queue_slot *slot_of(const struct sercos_queue *queue, u32 cycle)
{
	return queue->slots + (size_t)(cycle & (queue->depth - 1)) * queue->slot_bytes;
}

/* This cycle's slot, or NULL if the owner has not filled it. Called under the ring's lock. */
const struct sercos_queue_slot *sercos_queue_due(const struct sercos_ring *ring)
{
	struct sercos_queue_slot *slot = slot_of(ring->queue, ring->count);
	/* Pairs with the owner's release of the cycle, which it writes last. */
	u32 cycle = smp_load_acquire(&slot->cycle);

	/* Left as it is, it would be due again when the count has wrapped. */
	if ((s32)(cycle - ring->count) <= 0)
		cmpxchg(&slot->cycle, cycle, ring->count + 1);
	return cycle == ring->count ? slot : NULL;
}

static int allocate(struct sercos_queue *queue, u32 depth, unsigned int drives)
{
	u32 i;

	queue->depth = depth;
	queue->slot_bytes = SERCOS_QUEUE_SLOT_BYTES(drives);
	if (depth < 2 || !is_power_of_2(depth))
		return -EINVAL;
	if ((u64)depth * queue->slot_bytes > SERCOS_MAX_QUEUE_BYTES)
		return -E2BIG;

	queue->slots = vmalloc_user((size_t)depth * queue->slot_bytes);
	if (!queue->slots)
		return -ENOMEM;

	/* A cycle that never comes to that slot. */
	for (i = 0; i < depth; i++)
		slot_of(queue, i)->cycle = i + 1;
	return 0;
}

static int check(const struct sercos_file *user, u32 generation)
{
	const struct sercos_ring *ring = user->ring;
	int err = sercos_file_check(ring, generation);

	if (err)
		return err;
	if (ring->owner != user)
		return -EPERM;
	return sercos_drives_find_enabled(ring) ? -EBUSY : 0;
}

int sercos_queue_set(struct sercos_file *user, const void __user *from)
{
	struct sercos_ring *ring = user->ring;
	struct sercos_queue queue = {};
	struct sercos_queue_setup setup;
	unsigned int drives;
	int err;

	if (copy_from_user(&setup, from, sizeof(setup)))
		return -EFAULT;
	if (setup.reserved[0] || setup.reserved[1])
		return -EINVAL;

	spin_lock_irq(&ring->lock);
	err = check(user, setup.generation);
	drives = ring->listed_count;
	spin_unlock_irq(&ring->lock);
	if (!err && setup.depth)
		err = allocate(&queue, setup.depth, drives);
	if (err)
		return err;

	mutex_lock(&user->queue_lock);
	spin_lock_irq(&ring->lock);
	err = check(user, setup.generation);
	if (!err) {
		swap(user->queue, queue);
		sercos_cycle_forget_owner(ring);
		ring->queue = setup.depth ? &user->queue : NULL;
	}
	spin_unlock_irq(&ring->lock);
	mutex_unlock(&user->queue_lock);

	vfree(queue.slots);
	return err;
}

int sercos_queue_map(struct sercos_file *user, struct vm_area_struct *vma)
{
	int err;

	mutex_lock(&user->queue_lock);
	err = user->queue.slots ? remap_vmalloc_range(vma, user->queue.slots, 0) : -ENXIO;
	mutex_unlock(&user->queue_lock);
	return err;
}
