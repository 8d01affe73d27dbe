// SPDX-License-Identifier: LGPL-2.1-or-later
/*
 * Cutting a recording into its records.
 */
#include <poll.h>
#include <stdlib.h>
#include <sys/ioctl.h>
#include <unistd.h>

#include <sercos/recorder.h>
#include <sercos/units.h>

#include "failure.h"
#include "ring.h"
#include "telegram.h"

/* The bytes from @start to @end have yet to be handed out. */
struct sercos_recorder {
	int fd;
	size_t start;
	size_t end;
	uint8_t buffer[2 * SERCOS_MAX_RECORD_BYTES] __attribute__((aligned(8)));
};

static int fail_open(const struct sercos_ring *ring, enum sercos_source source,
		     struct sercos_error *error)
{
	if (errno == ENOTTY)
		return fail(error, -EOPNOTSUPP,
			    "the loaded sercos module is too old to record; load the new one");
	if (errno != ENODATA)
		return fail_errno(error, "cannot open a recording");
	if (source == SERCOS_SOURCE_LATER_FAULT)
		return fail(error, -ENODATA, "ring %u has had no later fault", ring->id);
	return fail(error, -ENODATA,
		    "ring %u has had no fault in CP3 or CP4 since its driver was loaded", ring->id);
}

int sercos_recorder_open(struct sercos_ring *ring, enum sercos_source source,
			 struct sercos_recorder **recorder, struct sercos_error *error)
{
	const struct sercos_record_request request = { .source = source };
	struct sercos_recorder *new;
	int fd;

	if (ring->fd < 0)
		return sercos_ring_fail_access(ring, error);
	fd = ioctl(ring->fd, SERCOS_IOC_RECORD, &request);
	if (fd < 0)
		return fail_open(ring, source, error);

	new = calloc(1, sizeof(*new));
	if (!new) {
		close(fd);
		return fail_memory(error);
	}
	new->fd = fd;
	*recorder = new;
	return 0;
}

void sercos_recorder_close(struct sercos_recorder *recorder)
{
	if (recorder)
		close(recorder->fd);
	free(recorder);
}

int sercos_recorder_fd(const struct sercos_recorder *recorder)
{
	return recorder->fd;
}

/* Returns how many bytes came, or a negative errno. */
static int refill(struct sercos_recorder *recorder, int timeout_ms, struct sercos_error *error)
{
	struct pollfd waiter = { .fd = recorder->fd, .events = POLLIN };
	ssize_t count = poll(&waiter, 1, timeout_ms);

	if (!count)
		return fail(error, -EAGAIN, "no cycle was recorded within %d ms", timeout_ms);

	recorder->end -= recorder->start;
	memmove(recorder->buffer, recorder->buffer + recorder->start, recorder->end);
	recorder->start = 0;
	if (count > 0)
		count = read(recorder->fd, recorder->buffer + recorder->end,
			     sizeof(recorder->buffer) - recorder->end);
	if (count >= 0) {
		recorder->end += count;
		return (int)count;
	}

	if (errno == ENODEV)
		return fail(error, -ENODEV, "the card has gone");
	if (errno != EPIPE)
		return fail_errno(error, "cannot read the recording");
	recorder->end = 0;
	return fail(error, -EPIPE, "cycles were lost: the recording was not read in time");
}

int sercos_recorder_next(struct sercos_recorder *recorder, int timeout_ms,
			 const struct sercos_record **record, struct sercos_error *error)
{
	int ret;

	*record = NULL;
	do {
		const struct sercos_record *head = (void *)(recorder->buffer + recorder->start);
		size_t left = recorder->end - recorder->start;

		if (left >= sizeof(*head) && left >= head->size) {
			recorder->start += head->size;
			*record = head;
			return 0;
		}
		ret = refill(recorder, timeout_ms, error);
	} while (ret > 0);
	return ret;
}

int sercos_idn_quantity(uint16_t idn)
{
	switch (sercos_idn_scaling_type(idn)) {
	case IDN_POSITION_SCALING:
		return SERCOS_QUANTITY_POSITION;
	case IDN_VELOCITY_SCALING:
		return SERCOS_QUANTITY_VELOCITY;
	case IDN_TORQUE_SCALING:
		return SERCOS_QUANTITY_TORQUE;
	default:
		return -ENOENT;
	}
}
