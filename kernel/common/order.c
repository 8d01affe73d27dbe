// SPDX-License-Identifier: GPL-2.0 OR LGPL-2.1-or-later
/*
 * Drives differ in how early they can send and in how long they need before the MDT, so
 * the order of their ATs can decide whether a ring fits. That is one-machine scheduling
 * with release times and tails, for which no sort is always right. The search here is
 * Carlier's branch and bound around Schrage's rule.
 */
#include "order.h"

/* Bounds the search to some tens of milliseconds; a node costs count * count. */
#define SEARCH_BUDGET 20000000

/* Fills search->start; returns the earliest start of the MDT. */
static __s32 pack(struct order_search *search, const __u8 *order)
{
	const struct order_job *previous = NULL;
	__s32 now = 0, mdt = 0;
	unsigned int i;

	for (i = 0; i < search->count; i++) {
		const struct order_job *job = &search->job[order[i]];

		if (previous && job->slave && job->slave == previous->slave)
			now += job->gap > previous->gap ? job->gap : previous->gap;
		if (now < job->release)
			now = job->release;
		search->start[order[i]] = now;
		now += job->length;
		if (mdt < now + job->tail)
			mdt = now + job->tail;
		previous = job;
	}
	return mdt;
}

static bool is_better_next(const struct order_job *job, const struct order_job *rival, __s32 now,
			   bool by_tail)
{
	if (rival->release > now && job->release != rival->release)
		return job->release < rival->release;
	return by_tail && job->release <= (now > rival->release ? now : rival->release) &&
	       job->tail > rival->tail;
}

/*
 * Never leave the line idle while an AT is ready. Of those that are, take the one with the
 * longest tail if @by_tail, and otherwise the first. Fills search->trial and search->start.
 */
static void dispatch(struct order_search *search, bool by_tail)
{
	const struct order_job *job = search->narrowed;
	unsigned int rank, i;
	__s32 now = 0;

	memset(search->placed, 0, sizeof(search->placed));
	for (rank = 0; rank < search->count; rank++) {
		unsigned int next = 0;

		while (search->placed[next])
			next++;
		for (i = next + 1; i < search->count; i++)
			if (!search->placed[i] && is_better_next(&job[i], &job[next], now, by_tail))
				next = i;

		if (now < job[next].release)
			now = job[next].release;
		search->placed[next] = true;
		search->trial[rank] = next;
		search->start[next] = now;
		now += job[next].length;
	}
}

/* The least release, the sum of lengths and the least tail of a set: no order beats their sum. */
static void widen(struct order_job *block, const struct order_job *job)
{
	if (!block->length || job->release < block->release)
		block->release = job->release;
	if (!block->length || job->tail < block->tail)
		block->tail = job->tail;
	block->length += job->length;
}

static __s32 span(const struct order_job *job)
{
	return job->release + job->length + job->tail;
}

/*
 * Find the job in the trial that delays a more urgent @block. A better order has it before
 * or after the whole block. Returns -1 if there is none, so that the trial cannot be beaten.
 */
static int find_obstacle(const struct order_search *search, struct order_job *block)
{
	const struct order_job *job = search->narrowed;
	const __u8 *trial = search->trial;
	unsigned int rank, last = 0;
	__s32 worst = 0;

	for (rank = 0; rank < search->count; rank++) {
		unsigned int i = trial[rank];
		__s32 end = search->start[i] + job[i].length + job[i].tail;

		if (end >= worst) {
			worst = end;
			last = rank;
		}
	}

	memset(block, 0, sizeof(*block));
	for (rank = last;; rank--) {
		unsigned int i = trial[rank], before;

		if (job[i].tail < job[trial[last]].tail)
			return (int)i;
		widen(block, &job[i]);
		if (!rank)
			return -1;
		before = trial[rank - 1];
		if (search->start[before] + job[before].length < search->start[i])
			return -1;
	}
}

/* Move on to the next untried choice. Returns the new depth, 0 when all were tried. */
static unsigned int backtrack(struct order_search *search, unsigned int depth)
{
	for (; depth; depth--) {
		struct order_choice *choice = &search->choice[depth - 1];
		struct order_job *job = &search->narrowed[choice->job];

		job->release = choice->old_release;
		job->tail = choice->second_try ? choice->old_tail : choice->new_tail;
		if (!choice->second_try) {
			choice->second_try = true;
			break;
		}
	}
	return depth;
}

static __s32 keep_if_better(struct order_search *search, __s32 best)
{
	__s32 mdt = pack(search, search->trial);

	if (mdt >= best)
		return best;
	memcpy(search->best, search->trial, search->count);
	return mdt;
}

static __s32 branch_and_bound(struct order_search *search, __s32 best, __s32 limit)
{
	unsigned int nodes = SEARCH_BUDGET / (search->count * (search->count + 16));
	unsigned int depth = 0;

	do {
		struct order_job block, *job;
		int obstacle;

		dispatch(search, true);
		obstacle = find_obstacle(search, &block);
		best = keep_if_better(search, best);

		if (obstacle < 0 || span(&block) >= best || depth == ORDER_MAX_DEPTH ||
		    span(&search->narrowed[obstacle]) >= best) {
			depth = backtrack(search, depth);
			continue;
		}

		job = &search->narrowed[obstacle];
		search->choice[depth++] = (struct order_choice){
			.job = obstacle,
			.old_release = job->release,
			.old_tail = job->tail,
			.new_tail = block.length + block.tail,
		};
		job->release = block.release + block.length;
	} while (depth && best > limit && --nodes);

	return best;
}

/**
 * sercos_order_bound() - get a quick lower bound for sercos_order_find()
 * @search: the problem
 *
 * Return: a time before which no order lets the MDT start.
 */
__s32 sercos_order_bound(const struct order_search *search)
{
	struct order_job all = {};
	__s32 bound = 0;
	unsigned int i;

	for (i = 0; i < search->count; i++) {
		widen(&all, &search->job[i]);
		if (bound < span(&search->job[i]))
			bound = span(&search->job[i]);
	}
	return bound > span(&all) ? bound : span(&all);
}

/**
 * sercos_order_find() - order the ATs so that the MDT can start by a given time
 * @search: the problem; receives the answer
 * @limit: the latest start of the MDT
 *
 * The given order is kept as far as it leaves no gap and meets @limit. If no order meets
 * @limit, the answer is the one that comes closest.
 *
 * Return: the earliest start of the MDT with the order found.
 */
__s32 sercos_order_find(struct order_search *search, __s32 limit)
{
	__s32 best;

	memcpy(search->narrowed, search->job, sizeof(search->job));
	dispatch(search, false);
	memcpy(search->best, search->trial, search->count);
	best = pack(search, search->best);
	if (best > limit)
		branch_and_bound(search, best, limit);

	return pack(search, search->best);
}
