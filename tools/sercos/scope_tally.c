// SPDX-License-Identifier: GPL-2.0
/*
 * What sercos scope remembers of the cycles, for its picture and its report.
 */
#include <math.h>

#include "scope.h"

int scope_begin_tallies(struct scope *scope)
{
	scope->tallies = calloc(scope->channels.count, sizeof(*scope->tallies));
	if (!scope->tallies)
		return complain("out of memory");

	for (size_t i = 0; i < scope->channels.count && i < MOST_DRAWN; i++) {
		scope->tallies[i].envelope = calloc(1, sizeof(struct envelope));
		if (!scope->tallies[i].envelope)
			return complain("out of memory");
	}
	return 0;
}

void scope_end_tallies(struct scope *scope)
{
	for (size_t i = 0; scope->tallies && i < scope->channels.count; i++)
		free(scope->tallies[i].envelope);
	free(scope->tallies);
}

static void tally_channel(const struct scope *scope, const struct channel *channel,
			  struct tally *tally, const struct sercos_cycle_record *cycle)
{
	struct column one = {};
	int64_t sample = 0;

	if (sample_take(channel, cycle, &sample)) {
		sample &= (int64_t)~channel->service_bits;
		one.low = sample_value(channel, sample);
		one.filled = isfinite(one.low);
	}
	one.broken = !one.filled;

	if (one.filled) {
		one.high = one.low;
		one.ones = sample;
		one.zeros = ~one.ones;
		if (!tally->whole.filled || one.low < tally->whole.low)
			tally->least = sample;
		if (!tally->whole.filled || one.high > tally->whole.high)
			tally->greatest = sample;
		if (cycle->cycle == scope->origin) {
			tally->at_origin = sample;
			tally->has_origin = true;
		}
	}
	column_merge(&tally->whole, &one);
	if (tally->envelope)
		envelope_add(tally->envelope, cycle->cycle - scope->first, &one);
}

uint64_t scope_tally(struct scope *scope, const struct sercos_cycle_record *cycle)
{
	uint64_t lost = scope->rows ? cycle->cycle - scope->last - 1 : 0;

	if (!scope->rows++)
		scope->first = cycle->cycle;
	if (lost && scope->gap_count++ < MOST_GAPS)
		scope->gaps[scope->gap_count - 1] = (struct gap){ scope->last + 1, lost };
	scope->lost += lost;
	scope->last = cycle->cycle;

	if (has_cause(&cycle->cause) && !has_cause(&scope->cause)) {
		scope->cause = cycle->cause;
		scope->cause_cycle = cycle->cycle;
		scope->cause_time = cycle->mst_time;
	}
	for (size_t i = 0; i < scope->channels.count; i++)
		tally_channel(scope, &scope->channels.at[i], &scope->tallies[i], cycle);
	return lost;
}
