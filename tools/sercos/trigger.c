// SPDX-License-Identifier: GPL-2.0
/*
 * The trigger of sercos scope, and the cycles before it.
 */
#include <inttypes.h>

#include "trigger.h"

#define MOST_KEPT_MIB 256

int trigger_reserve(struct trigger *trigger, const struct sercos_cycle_record *cycle,
		    uint64_t cycles)
{
	uint64_t most = ((uint64_t)MOST_KEPT_MIB << 20) / cycle->head.size;

	if (cycles > most)
		return complain("--pre can be at most %" PRIu64 " on this ring: those take %d MiB",
				most, MOST_KEPT_MIB);
	trigger->room = cycles;
	trigger->record_bytes = cycle->head.size;
	trigger->records = calloc(cycles + 1, trigger->record_bytes);
	return trigger->records ? 0 : complain("out of memory");
}

void trigger_release(struct trigger *trigger)
{
	free(trigger->records);
}

/* By the value as it is printed, so that a level is not passed by a rounding error. */
static bool is_beyond(const struct trigger *trigger, int64_t sample)
{
	const struct channel *channel = &trigger->channel;
	double slack = channel->form == FORM_FLOAT ? 0 : channel->weight * 1e-6;
	double value = sample_value(channel, sample);

	return value > trigger->above + slack || value < trigger->below - slack;
}

static bool channel_fires(struct trigger *trigger, const struct sercos_cycle_record *cycle)
{
	int64_t sample, previous = trigger->previous;
	bool primed = trigger->primed;

	if (!sample_take(&trigger->channel, cycle, &sample))
		return false;
	trigger->previous = sample;
	trigger->primed = true;

	if (trigger->kind == TRIGGER_ON_CHANGE)
		return primed && ((sample ^ previous) & ~trigger->channel.service_bits);
	return primed && is_beyond(trigger, sample) && !is_beyond(trigger, previous);
}

static bool is_met(struct trigger *trigger, const struct sercos_cycle_record *cycle)
{
	switch (trigger->kind) {
	case TRIGGER_AT_ONCE:
		return true;
	case TRIGGER_ON_FAULT:
		return has_cause(&cycle->cause);
	case TRIGGER_IN_CYCLE:
		return cycle->cycle >= trigger->cycle;
	default:
		return channel_fires(trigger, cycle);
	}
}

static void *slot_of(const struct trigger *trigger, uint64_t number)
{
	return trigger->records + number % trigger->room * trigger->record_bytes;
}

bool trigger_fires(struct trigger *trigger, const struct sercos_cycle_record *cycle)
{
	if (is_met(trigger, cycle))
		return true;
	if (trigger->room)
		memcpy(slot_of(trigger, trigger->seen), cycle, trigger->record_bytes);
	trigger->seen++;
	return false;
}

const struct sercos_cycle_record *trigger_kept(const struct trigger *trigger, uint64_t index)
{
	uint64_t kept = trigger->seen < trigger->room ? trigger->seen : trigger->room;

	return index < kept ? slot_of(trigger, trigger->seen - kept + index) : NULL;
}
