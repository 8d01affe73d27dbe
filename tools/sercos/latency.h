/* SPDX-License-Identifier: GPL-2.0 */
/*
 * The parts of sercos latency.
 */
#ifndef SERCOS_LATENCY_H
#define SERCOS_LATENCY_H

#include "tool.h"

#define LATENCY_BUCKETS 32

/* Times are in ns. A sample's margin is what is left until its deadline. */
struct tally {
	uint64_t samples;
	uint64_t late;
	uint64_t skipped;
	int64_t least;
	int64_t most;
	int64_t sum;
	int64_t least_margin;
	uint64_t bucket[LATENCY_BUCKETS];
};

/**
 * struct conditions - how the measuring thread ran
 * @ring: whose interrupt woke it; NULL for a timer
 * @cycle_ns: its period
 * @priority: under SCHED_FIFO, as asked for; 0 for an ordinary thread
 * @priority_error: the errno with which that was refused, or 0
 * @lock_error: likewise for locking its memory
 */
struct conditions {
	const struct sercos_ring_status *ring;
	uint32_t cycle_ns;
	unsigned int priority;
	int priority_error;
	int lock_error;
};

/* latency_tally.c */
void tally_add(struct tally *tally, int64_t latency, int64_t margin, uint64_t skipped);
void tally_print(const struct tally *tally);
json_t *tally_json(const struct tally *tally);

/* latency_setup.c: a list of objects with "id" and "text". */
json_t *find_wrong_settings(const struct conditions *conditions);

#endif /* SERCOS_LATENCY_H */
