/* SPDX-License-Identifier: GPL-2.0 */
/*
 * Working on one drive or on all at once, with a thread for each.
 */
#ifndef SERCOS_CREW_H
#define SERCOS_CREW_H

#include <pthread.h>
#include <stdatomic.h>

#include "tool.h"

struct worker;

/* Runs in the worker's thread and prints nothing. Returns 0, or a negative errno in its error. */
typedef int work_fn(struct worker *worker);

/**
 * struct worker - the work on one drive
 * @ring: the ring
 * @drive: its state when the crew was gathered
 * @task: the caller's
 * @done: steps done, for the line of progress
 * @total: steps known of so far
 * @result: of the last work; once it is not 0, the worker gets no more
 * @error: what @result means
 * @work: for @thread
 * @thread: while it works
 */
struct worker {
	struct sercos_ring *ring;
	struct sercos_drive_status drive;
	void *task;
	atomic_uint done;
	atomic_uint total;
	int result;
	struct sercos_error error;
	work_fn *work;
	pthread_t thread;
};

/* @workers is for free(). @beside_owner says that another process has claimed the ring. */
struct crew {
	struct worker *workers;
	unsigned int count;
	bool beside_owner;
};

#define for_each_worker(worker, crew)                    \
	for (struct worker * (worker) = (crew)->workers; \
	     (worker) < (crew)->workers + (crew)->count; (worker)++)

#define worker_label(worker) drive_label((worker)->drive.address, (worker)->drive.name)

/* These return an exit status. The arguments are DRIVE FILE, or with @all only FILE. */
int crew_check_arguments(const struct invocation *call, bool all);
int crew_gather(struct crew *crew, struct invocation *call, bool all);
int crew_report(const struct crew *crew);

bool crew_has(const struct crew *crew, unsigned int address);
/* Returns whether all have succeeded so far. */
bool crew_run(struct crew *crew, const char *stage, work_fn *work);

/* These return a negative errno. */
PRINTF_LIKE(3, 4) int worker_fail(struct worker *worker, int number, const char *format, ...);
int worker_step(struct worker *worker);
int worker_read(struct worker *worker, uint16_t idn, enum sercos_element element,
		struct sercos_value **value);
int worker_read_setting(struct worker *worker, uint16_t idn, struct sercos_value **value);
int worker_read_attribute(struct worker *worker, uint16_t idn, uint32_t *attribute);
int worker_read_text(struct worker *worker, uint16_t idn, enum sercos_element element, char **text);

#endif /* SERCOS_CREW_H */
