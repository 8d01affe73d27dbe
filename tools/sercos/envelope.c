// SPDX-License-Identifier: GPL-2.0
/*
 * A channel's course in a fixed amount of memory.
 */
#include <stddef.h>

#include "envelope.h"

void column_merge(struct column *into, const struct column *other)
{
	if (other->filled && (!into->filled || other->low < into->low))
		into->low = other->low;
	if (other->filled && (!into->filled || other->high > into->high))
		into->high = other->high;
	into->ones |= other->ones;
	into->zeros |= other->zeros;
	into->filled |= other->filled;
	into->broken |= other->broken;
}

static void halve(struct envelope *envelope)
{
	for (size_t i = 0; i < ENVELOPE_COLUMNS; i++) {
		struct column column = envelope->column[i];

		envelope->column[i] = (struct column){};
		column_merge(&envelope->column[i / 2], &column);
	}
	envelope->shift++;
}

void envelope_add(struct envelope *envelope, uint64_t offset, const struct column *sample)
{
	while (offset >> envelope->shift >= ENVELOPE_COLUMNS)
		halve(envelope);
	column_merge(&envelope->column[offset >> envelope->shift], sample);
	envelope->used = (offset >> envelope->shift) + 1;
}
