/* SPDX-License-Identifier: GPL-2.0 */
/*
 * Working on one drive or on all at once.
 */
#ifndef SERCOS_CREW_H
#define SERCOS_CREW_H

#include "tool.h"

struct worker;

/* Runs by turns with the other workers and prints nothing. Returns 0, or a negative errno in its error. */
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
 */
struct worker {
	struct sercos_ring *ring;
	struct sercos_drive_status drive;
	void *task;
	unsigned int done;
	unsigned int total;
	int result;
	struct sercos_error error;
};

/**
 * struct crew - the workers on a ring
 * @workers: for free()
 * @count: of those
 * @beside_owner: another process has claimed the ring
 * @only_reads: a signal may end the work in the middle of an access
 */
struct crew {
	struct worker *workers;
	unsigned int count;
	bool beside_owner;
	bool only_reads;
};

#define for_each_worker(worker, crew)                    \
	for (struct worker * (worker) = (crew)->workers; \
	     (worker) < (crew)->workers + (crew)->count; (worker)++)

#define worker_label(worker) drive_label((worker)->drive.address, (worker)->drive.name)

/* These return an exit status. The arguments are DRIVE FILE, or with @all only FILE. */
int crew_check_arguments(const struct invocation *call, bool all);
int crew_gather(struct crew *crew, struct invocation *call, bool all);
int crew_form(struct crew *crew, struct sercos_ring *ring, const struct sercos_drive_status *drives,
	      int count, bool all);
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
