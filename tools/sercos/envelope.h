/* SPDX-License-Identifier: GPL-2.0 */
/*
 * A channel's course in a fixed amount of memory. Each column stands for more cycles as time goes
 * on, and keeps their extremes, so that a spike of one cycle still shows.
 */
#ifndef SERCOS_ENVELOPE_H
#define SERCOS_ENVELOPE_H

#include <stdbool.h>
#include <stdint.h>

#define ENVELOPE_COLUMNS 2048

/**
 * struct column - some cycles of a channel; all 0 for none
 * @low: the least value
 * @high: the greatest
 * @ones: the bits that were set in any sample
 * @zeros: those that were clear in any
 * @filled: there was a sample
 * @broken: there was a cycle without
 */
struct column {
	double low;
	double high;
	uint64_t ones;
	uint64_t zeros;
	bool filled;
	bool broken;
};

/* A column has 2 to the power of @shift cycles, and @used columns have begun. */
struct envelope {
	unsigned int shift;
	unsigned int used;
	struct column column[ENVELOPE_COLUMNS];
};

void column_merge(struct column *into, const struct column *other);
/* @offset counts cycles from the first. */
void envelope_add(struct envelope *envelope, uint64_t offset, const struct column *sample);

#endif /* SERCOS_ENVELOPE_H */
