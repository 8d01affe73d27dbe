/* SPDX-License-Identifier: GPL-2.0 OR LGPL-2.1-or-later */
/*
 * The order of the ATs in a cycle.
 */
#ifndef SERCOS_COMMON_ORDER_H
#define SERCOS_COMMON_ORDER_H

#include "common.h"

#define ORDER_MAX_DEPTH 512

/**
 * struct order_job - one AT, in microseconds
 * @release: its earliest start
 * @length: from its start to the earliest start of the next
 * @tail: from then to the earliest start of the MDT
 * @gap: added before and after it where the neighbour has the same @slave
 * @slave: 0 if it is alone in its slave
 */
struct order_job {
	__s32 release;
	__s32 length;
	__s32 tail;
	__u16 gap;
	__u8 slave;
};

/* One choice of the search: @job goes after, then before, a block of others. */
struct order_choice {
	__s32 old_release;
	__s32 old_tail;
	__s32 new_tail;
	__u8 job;
	bool second_try;
};

/**
 * struct order_search - a problem, its answer, and room to work in
 * @count: in; entries of @job
 * @job: in
 * @best: out; indices of @job in order of time
 * @start: out; start of each job
 * @narrowed: @job under the choices made so far
 * @trial: the order being tried
 * @placed: which jobs @trial holds so far
 * @choice: the path of the search
 */
struct order_search {
	unsigned int count;
	struct order_job job[SERCOS_MAX_DRIVES];
	__u8 best[SERCOS_MAX_DRIVES];
	__s32 start[SERCOS_MAX_DRIVES];
	struct order_job narrowed[SERCOS_MAX_DRIVES];
	__u8 trial[SERCOS_MAX_DRIVES];
	bool placed[SERCOS_MAX_DRIVES];
	struct order_choice choice[ORDER_MAX_DEPTH];
};

__s32 sercos_order_bound(const struct order_search *search);
__s32 sercos_order_find(struct order_search *search, __s32 limit);

#endif /* SERCOS_COMMON_ORDER_H */
