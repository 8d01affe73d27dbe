// SPDX-License-Identifier: GPL-2.0
/*
 * How a worker reads from a drive that may lack, or refuse, what it is asked for.
 */
#include <endian.h>

#include "crew.h"

#define IDN_FORWARD_LIMIT  SERCOS_S(0, 38)
#define IDN_BACKWARD_LIMIT SERCOS_S(0, 39)
#define IDN_SPEED_LIMIT	   SERCOS_S(0, 91)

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
