// SPDX-License-Identifier: LGPL-2.1-or-later
/*
 * The thread that does an axis's waiting: it runs the jobs, and in between reads diagnostics.
 */
#include <signal.h>
#include <sys/param.h>

#include "axis.h"

#define STACK_SIZE (256 * 1024)
/* Class 3 can change in every cycle. */
#define QUIET_MS 50
/* Some drives keep a change bit set. They are asked less often for as long as nothing changes. */
#define LONGEST_POLL_MS 1000

#define STATUS_NEWS \
	(SERCOS_STATUS_CLASS1 | SERCOS_STATUS_CLASS2_CHANGE | SERCOS_STATUS_CLASS3_CHANGE)

void sercos_axis_read_homed(struct sercos_axis *axis)
{
	int64_t status = 0;

	sercos_read_optional(&axis->ring, axis->address, IDN_FEEDBACK_REFERENCED, &status, NULL);
	atomic_store(&axis->homed, status & 1);
}

int sercos_axis_read_foreign(struct sercos_axis *axis, struct sercos_error *error)
{
	int ret = sercos_exec_find_controlling(&axis->ring, axis->address, error);

	if (ret >= 0)
		atomic_store(&axis->foreign_command, ret);
	return ret < 0 ? ret : 0;
}

static void fetch_diagnostics(struct sercos_axis *axis)
{
	struct watch *watch = &axis->watch;
	unsigned int classes = atomic_exchange(&watch->asked, 0);

	if (!classes)
		return;
	watch->failed = sercos_diagnostics_update(&axis->ring, axis->address, classes,
						  &watch->fetched, NULL);
	if (classes & CLASS(1))
		sercos_axis_read_homed(axis);
	if ((classes & CHECK_ENABLE) && atomic_load(&axis->foreign_command))
		sercos_axis_read_foreign(axis, NULL);
	atomic_store(&watch->answered, true);
}

static unsigned int classes_of(uint16_t status)
{
	return (status & SERCOS_STATUS_CLASS2_CHANGE ? CLASS(2) : 0) |
	       (status & SERCOS_STATUS_CLASS3_CHANGE ? CLASS(3) : 0);
}

/* In the loop. A change bit that falls counts too: another reader may have cleared it. */
void sercos_watch_follow(struct sercos_axis *axis)
{
	uint16_t status = sercos_drive_status_word(axis->drive) & STATUS_NEWS;
	struct watch *watch = &axis->watch;
	uint16_t news = status ^ watch->status;

	if (news & SERCOS_STATUS_CLASS1)
		watch->wanted |= CLASS(1);
	watch->wanted |= classes_of(news);
	if (news)
		watch->poll_ms = 0;
	if (!watch->pending && watch->quiet_ns >= watch->poll_ms * MS)
		watch->wanted |= classes_of(status);
	watch->status = status;
	watch->quiet_ns += cycle_ns(axis);

	if (watch->pending && atomic_exchange(&watch->answered, false)) {
		if (memcmp(&watch->current, &watch->fetched, sizeof(watch->current)) != 0) {
			watch->current = watch->fetched;
			watch->changes++;
			watch->poll_ms = 0;
		} else {
			watch->poll_ms = MIN(2 * watch->poll_ms + QUIET_MS, LONGEST_POLL_MS);
		}
		watch->pending = 0;
		watch->quiet_ns = 0;
	} else if (!watch->pending && watch->wanted &&
		   (watch->quiet_ns >= QUIET_MS * MS ||
		    (watch->wanted & (CLASS(1) | CHECK_ENABLE)))) {
		watch->pending = watch->wanted;
		watch->wanted = 0;
		atomic_store(&watch->asked, watch->pending);
		sem_post(&axis->wake);
	}
}

const struct sercos_diagnostics *sercos_axis_diagnostics(const struct sercos_axis *axis,
							 unsigned int *changes)
{
	if (changes)
		*changes = axis->watch.changes;
	return &axis->watch.current;
}

/* Returns false once the worker is to end. */
static bool sleep_and_serve(struct sercos_axis *axis)
{
	if (atomic_load(&axis->quit))
		return false;
	sem_wait(&axis->wake);
	fetch_diagnostics(axis);
	return true;
}

static int run_step(struct sercos_axis *axis, axis_fn *step, bool breaks)
{
	struct job *job = &axis->job;

	job->step_breaks = breaks;
	job->step_ns = 0;
	atomic_store(&job->step, step);
	while (atomic_load(&job->step)) {
		if (!sleep_and_serve(axis)) {
			atomic_store(&job->step, NULL);
			return fail(&job->error, -ECANCELED, "drive %u: %s was broken off",
				    axis->address, job->type->name);
		}
	}
	return job->step_result;
}

/* Has the loop run @step to its end, unless the ring fails. Returns what @step returned. */
int sercos_job_step(struct sercos_axis *axis, axis_fn *step)
{
	return run_step(axis, step, false);
}

/* The same, but a job that is cancelled or whose drive is stopped does not wait. */
int sercos_job_await(struct sercos_axis *axis, axis_fn *step)
{
	return run_step(axis, step, true);
}

static void *work(void *context)
{
	struct sercos_axis *axis = context;
	struct job *job = &axis->job;

	do {
		if (atomic_exchange(&job->posted, false)) {
			job->result = job->type->run(axis);
			sercos_job_return_bits(axis);
			sercos_axis_read_homed(axis);
			atomic_store(&job->ended, true);
		}
	} while (sleep_and_serve(axis));
	return NULL;
}

/* An ordinary thread whatever the caller is, and one that takes none of the program's signals. */
int sercos_worker_start(struct sercos_axis *axis, struct sercos_error *error)
{
	const struct sched_param ordinary = { 0 };
	pthread_attr_t attributes;
	sigset_t all, before;
	int ret;

	atomic_store(&axis->quit, false);
	pthread_attr_init(&attributes);
	pthread_attr_setstacksize(&attributes, STACK_SIZE);
	pthread_attr_setinheritsched(&attributes, PTHREAD_EXPLICIT_SCHED);
	pthread_attr_setschedpolicy(&attributes, SCHED_OTHER);
	pthread_attr_setschedparam(&attributes, &ordinary);
	sigfillset(&all);
	pthread_sigmask(SIG_SETMASK, &all, &before);
	ret = pthread_create(&axis->worker, &attributes, work, axis);
	pthread_sigmask(SIG_SETMASK, &before, NULL);
	pthread_attr_destroy(&attributes);

	axis->has_worker = !ret;
	return ret ? sercos_fail_system(error, ret, "cannot start the thread of an axis") : 0;
}

/* Leaves the axis without a job. */
void sercos_worker_stop(struct sercos_axis *axis)
{
	struct job *job = &axis->job;

	if (!axis->has_worker)
		return;
	atomic_store(&axis->quit, true);
	sem_post(&axis->wake);
	pthread_join(axis->worker, NULL);
	axis->has_worker = false;

	if (atomic_exchange(&job->posted, false)) {
		job->result = sercos_axis_refuse(axis, &job->error, -ECANCELED, "did not begin %s",
						 job->type->name);
		atomic_store(&job->ended, true);
	}
	sercos_job_follow(axis);
}
