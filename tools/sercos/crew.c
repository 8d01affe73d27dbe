// SPDX-License-Identifier: GPL-2.0
/*
 * A thread for each drive. Every drive has its own service channel, so a ring takes no longer
 * than its slowest drive.
 */
#include <stdarg.h>
#include <unistd.h>

#include "crew.h"

#define STACK_SIZE (256 << 10)
#define TICK_NS	   (100 * NS_PER_MS)

int crew_check_arguments(const struct invocation *call, bool all)
{
	if (call->argc != (all ? 1 : 2))
		return misused(call, "%s needs either DRIVE FILE or --all FILE",
			       call->command->name);
	return 0;
}

/* The ring must be open. */
int crew_gather(struct crew *crew, struct invocation *call, bool all)
{
	static struct sercos_drive_status drives[SERCOS_MAX_DRIVES];
	struct sercos_ring_status ring;
	int count = 1;

	if (all) {
		count = sercos_get_drives(call->ring, drives, SERCOS_MAX_DRIVES, &call->error);
	} else {
		unsigned int address;
		int status = find_drive(call, &address);

		if (status)
			return status;
		if (sercos_get_drive(call->ring, address, drives, &call->error))
			return failed(call);
	}
	if (count < 0 || sercos_get_status(call->ring, &ring, &call->error))
		return failed(call);
	crew->beside_owner = ring.owned && ring.owner != (uint32_t)getpid();

	crew->workers = calloc(count + 1, sizeof(*crew->workers));
	if (!crew->workers)
		return complain("out of memory");
	for (int i = 0; i < count; i++) {
		if (all && drives[i].left_out) {
			remark("drive %s is passed over: the ring runs without it",
			       drive_label(drives[i].address, drives[i].name));
			continue;
		}
		crew->workers[crew->count].ring = call->ring;
		crew->workers[crew->count++].drive = drives[i];
	}
	if (!crew->count)
		return complain("ring %u has no drives: scan it, or run it up", call->ring_id);
	return 0;
}

bool crew_has(const struct crew *crew, unsigned int address)
{
	for_each_worker(worker, crew)
		if (worker->drive.address == address)
			return true;
	return false;
}

static void *run_worker(void *context)
{
	struct worker *worker = context;

	worker->result = worker->work(worker);
	return NULL;
}

static void set_to_work(struct worker *worker, work_fn *work)
{
	pthread_attr_t attributes;
	int number;

	worker->done = 0;
	worker->total = 0;
	worker->work = worker->result ? NULL : work;
	if (!worker->work)
		return;

	pthread_attr_init(&attributes);
	pthread_attr_setstacksize(&attributes, STACK_SIZE);
	number = pthread_create(&worker->thread, &attributes, run_worker, worker);
	pthread_attr_destroy(&attributes);
	if (number) {
		worker->work = NULL;
		worker->result =
			worker_fail(worker, -number, "cannot start a thread: %s", strerror(number));
	}
}

static bool ends_soon(const struct worker *worker)
{
	int64_t end = read_clock(CLOCK_REALTIME) + TICK_NS;
	struct timespec until = { .tv_sec = end / NS_PER_S, .tv_nsec = end % NS_PER_S };

	return pthread_timedjoin_np(worker->thread, NULL, &until) != ETIMEDOUT;
}

static void show_sum(const struct crew *crew, const char *stage)
{
	unsigned int done = 0, total = 0;

	for_each_worker(worker, crew) {
		done += worker->done;
		total += worker->total;
	}
	show_count(stage, done, total);
}

bool crew_run(struct crew *crew, const char *stage, work_fn *work)
{
	bool succeeded = true;

	/* A signal ends the work between two IDNs, never in the middle of a write. */
	sercos_set_progress(crew->workers->ring, NULL, NULL);
	for_each_worker(worker, crew)
		set_to_work(worker, work);
	for_each_worker(worker, crew) {
		while (worker->work && !ends_soon(worker))
			show_sum(crew, stage);
		succeeded &= !worker->result;
	}
	resume_progress(crew->workers->ring);
	clear_progress();
	return succeeded;
}

int crew_report(const struct crew *crew)
{
	int status = 0;

	for_each_worker(worker, crew)
		if (worker->result)
			status = complain("%s", worker->error.message);
	return status;
}

int worker_fail(struct worker *worker, int number, const char *format, ...)
{
	struct sercos_error *error = &worker->error;
	va_list args;
	int length;

	*error = (struct sercos_error){ .number = number };
	length = snprintf(error->message, sizeof(error->message),
			  "drive %s: ", worker_label(worker));
	va_start(args, format);
	vsnprintf(error->message + length, sizeof(error->message) - length, format, args);
	va_end(args);
	return number;
}

/* Counts a step, unless a signal has come. */
int worker_step(struct worker *worker)
{
	if (was_interrupted())
		return worker_fail(worker, -EINTR, "cancelled by a signal");
	worker->done++;
	return 0;
}
