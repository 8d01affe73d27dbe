/* SPDX-License-Identifier: GPL-2.0 */
/*
 * An open /dev/sercosN.
 */
#ifndef SERCOS_FILE_H
#define SERCOS_FILE_H

#include "ring.h"

/**
 * struct sercos_queue - set-points that wait for their cycle
 * @slots: shared with the owner; NULL if there is no queue
 * @depth: how many; a power of two
 * @slot_bytes: from one to the next
 */
struct sercos_queue {
	void *slots;
	u32 depth;
	u32 slot_bytes;
};

/**
 * struct sercos_file - an open cycle device
 * @ring: its ring
 * @commands: its command area, from its first claim on. Each file has its own, so that a
 *	former owner's mapping reaches nothing.
 * @queue_lock: keeps @queue from being freed while it is being mapped
 * @queue: changed only while the ring does not point to it
 * @seen: the low half of the last cycle that the user has seen; under the ring's lock
 * @generation: of that cycle, or 0 once the user has been told that the ring left CP4
 * @woken: when its last wait ended, or 0 if it has not waited since its last call
 */
struct sercos_file {
	struct sercos_ring *ring;
	struct sercos_command *commands;
	struct mutex queue_lock; /* taken after mmap_lock, before the ring's lock */
	struct sercos_queue queue;
	u32 seen;
	u32 generation;
	ktime_t woken;
};

/* commit.c */
int sercos_file_check(const struct sercos_ring *ring, u32 generation);
int sercos_file_cycle(struct sercos_file *user, const void __user *from);
int sercos_file_cycle_group(void __user *from);

/* queue.c */
int sercos_queue_set(struct sercos_file *user, const void __user *from);
int sercos_queue_map(struct sercos_file *user, struct vm_area_struct *vma);

#endif /* SERCOS_FILE_H */
