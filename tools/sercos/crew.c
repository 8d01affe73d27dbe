// SPDX-License-Identifier: GPL-2.0
/*
 * A thread for each drive. Every drive has its own service channel, so a ring takes no longer
 * than its slowest drive.
 */
#include <endian.h>
#include <stdarg.h>
#include <time.h>
#include <unistd.h>

#include "crew.h"

#define STACK_SIZE (256 << 10)
#define TICK_NS	   100000000
#define SECOND_NS  1000000000

#define IDN_FORWARD_LIMIT  SERCOS_S(0, 38)
#define IDN_BACKWARD_LIMIT SERCOS_S(0, 39)
#define IDN_SPEED_LIMIT	   SERCOS_S(0, 91)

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
	struct timespec until;

	clock_gettime(CLOCK_REALTIME, &until);
	until.tv_sec += (until.tv_nsec + TICK_NS) / SECOND_NS;
	until.tv_nsec = (until.tv_nsec + TICK_NS) % SECOND_NS;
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

/* A refusal is an answer: @value is NULL then, and the worker's error has the code. */
int worker_read(struct worker *worker, uint16_t idn, enum sercos_element element,
		struct sercos_value **value)
{
	int ret;

	*value = NULL;
	ret = sercos_read(worker->ring, worker->drive.address, idn, element, value, &worker->error);
	return ret && sercos_error_reason(&worker->error) != SERCOS_REASON_REFUSED ? ret : 0;
}

/*
 * As worker_read(), for the value. An S700 gives no S-0-0091 while its two one-sided limits differ,
 * yet takes neither of them above it. So the greater of the two stands in.
 */
int worker_read_setting(struct worker *worker, uint16_t idn, struct sercos_value **value)
{
	struct sercos_value *forward = NULL, *backward = NULL;
	int ret = worker_read(worker, idn, SERCOS_ELEMENT_DATA, value);
	struct sercos_error refusal;
	uint32_t attribute;

	if (ret || *value || idn != IDN_SPEED_LIMIT)
		return ret;
	refusal = worker->error;
	ret = worker_read_attribute(worker, idn, &attribute);
	ret = ret ?: worker_read(worker, IDN_FORWARD_LIMIT, SERCOS_ELEMENT_DATA, &forward);
	ret = ret ?: worker_read(worker, IDN_BACKWARD_LIMIT, SERCOS_ELEMENT_DATA, &backward);
	if (forward && backward) {
		uint32_t limit = htole32(MAX(sercos_value_int(forward, 0),
					     -(int64_t)(int32_t)sercos_value_int(backward, 0)));

		sercos_value_new(attribute, &limit, sizeof(limit), value, NULL);
	}
	if (!ret)
		worker->error = refusal;
	sercos_value_free(forward);
	sercos_value_free(backward);
	return ret;
}

/* 0 if the drive lacks the IDN. */
int worker_read_attribute(struct worker *worker, uint16_t idn, uint32_t *attribute)
{
	struct sercos_value *value;
	int ret = worker_read(worker, idn, SERCOS_ELEMENT_ATTRIBUTE, &value);

	*attribute = value ? sercos_value_int(value, 0) : 0;
	sercos_value_free(value);
	return ret;
}

/* A printable string for free(), without blanks at its ends; empty if the drive has none. */
int worker_read_text(struct worker *worker, uint16_t idn, enum sercos_element element, char **text)
{
	struct sercos_value *value;
	int ret = worker_read(worker, idn, element, &value);
	char *padded = value ? sercos_value_format(value) : strdup("");

	*text = NULL;
	if (padded) {
		const char *start = padded + strspn(padded, " ");
		size_t length = strlen(start);

		while (length && start[length - 1] == ' ')
			length--;
		*text = strndup(start, length);
	}
	free(padded);
	sercos_value_free(value);
	return ret || *text ? ret : worker_fail(worker, -ENOMEM, "out of memory");
}
