// SPDX-License-Identifier: GPL-2.0
/*
 * A coroutine for each drive. Every drive has its own service channel, so a ring takes no longer
 * than its slowest drive.
 */
#include <stdarg.h>
#include <unistd.h>

#include "coroutine.h"
#include "crew.h"

/* One run of a crew. */
struct shift {
	struct crew *crew;
	const char *stage;
	work_fn *work;
};

int crew_check_arguments(const struct invocation *call, bool all)
{
	if (call->argc != (all ? 1 : 2))
		return misused(call, "%s needs either DRIVE FILE or --all FILE",
			       call->command->name);
	return 0;
}

/* With @all, a drive that is left out gets no worker. */
int crew_form(struct crew *crew, struct sercos_ring *ring, const struct sercos_drive_status *drives,
	      int count, bool all)
{
	crew->workers = calloc(count + 1, sizeof(*crew->workers));
	if (!crew->workers)
		return complain("out of memory");
	for (int i = 0; i < count; i++) {
		if (all && drives[i].left_out)
			continue;
		crew->workers[crew->count].ring = ring;
		crew->workers[crew->count++].drive = drives[i];
	}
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

	for (int i = 0; all && i < count; i++)
		if (drives[i].left_out)
			remark("drive %s is passed over: the ring runs without it",
			       drive_label(drives[i].address, drives[i].name));
	if (crew_form(crew, call->ring, drives, count, all))
		return EXIT_FAILURE;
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

static void run_worker(unsigned int index, void *context)
{
	const struct shift *shift = context;
	struct worker *worker = &shift->crew->workers[index];

	worker->done = 0;
	worker->total = 0;
	if (!worker->result)
		worker->result = shift->work(worker);
}

static void show_sum(void *context)
{
	const struct shift *shift = context;
	unsigned int done = 0, total = 0;

	for_each_worker(worker, shift->crew) {
		done += worker->done;
		total += worker->total;
	}
	show_count(shift->stage, done, total);
}

static int cancel_on_signal(const struct sercos_progress *progress, void *context)
{
	(void)progress;
	(void)context;
	return was_interrupted();
}

bool crew_run(struct crew *crew, const char *stage, work_fn *work)
{
	struct shift shift = { crew, stage, work };
	const struct coroutines coroutines = { crew->count, run_worker, show_sum, &shift };
	struct sercos_ring *ring = crew->workers->ring;
	bool succeeded = true;
	int ret;

	if (!crew->count)
		return true;

	/* A signal ends the work between two IDNs, never in the middle of a write. */
	sercos_set_progress(ring, crew->only_reads ? cancel_on_signal : NULL, NULL);
	ret = run_coroutines(ring, &coroutines);
	resume_progress(ring);
	clear_progress();

	for_each_worker(worker, crew) {
		if (ret && !worker->result)
			worker->result = worker_fail(worker, ret, "out of memory");
		succeeded &= !worker->result;
	}
	return succeeded;
}

/* A failure that is no drive's, such as a lack of rights, is told once. */
int crew_report(const struct crew *crew)
{
	const char *last = "";
	int status = 0;

	for_each_worker(worker, crew) {
		if (worker->result && (!status || strcmp(last, worker->error.message) != 0)) {
			last = worker->error.message;
			status = complain("%s", last);
		}
	}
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
