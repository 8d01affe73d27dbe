/* SPDX-License-Identifier: GPL-2.0 */
/*
 * Waiting for the cycle of interest, while keeping those before it. As in tool.h, an int is an
 * exit status.
 */
#ifndef SERCOS_TRIGGER_H
#define SERCOS_TRIGGER_H

#include "channel.h"

enum trigger_kind {
	TRIGGER_AT_ONCE,
	TRIGGER_ON_FAULT,
	TRIGGER_IN_CYCLE,
	TRIGGER_ON_CHANGE,
	TRIGGER_ON_LEVEL,
};

/**
 * struct trigger - a condition, and the cycles that have not met it
 * @kind: of the condition
 * @cycle: for TRIGGER_IN_CYCLE
 * @channel: for the last two kinds
 * @above: TRIGGER_ON_LEVEL is met when the value comes to lie above this
 * @below: or below this
 * @primed: @previous is valid
 * @previous: the channel's last sample
 * @room: how many cycles are kept
 * @seen: how many have been offered
 * @record_bytes: of each
 * @records: @room of them
 */
struct trigger {
	enum trigger_kind kind;
	uint64_t cycle;
	struct channel channel;
	double above;
	double below;
	bool primed;
	int64_t previous;

	uint64_t room;
	uint64_t seen;
	size_t record_bytes;
	uint8_t *records;
};

/* Make room for @cycles that are like @cycle. */
int trigger_reserve(struct trigger *trigger, const struct sercos_cycle_record *cycle,
		    uint64_t cycles);
void trigger_release(struct trigger *trigger);
/* Keeps a cycle that does not meet the condition. */
bool trigger_fires(struct trigger *trigger, const struct sercos_cycle_record *cycle);
/* From the oldest on; NULL past the last. */
const struct sercos_cycle_record *trigger_kept(const struct trigger *trigger, uint64_t index);

#endif /* SERCOS_TRIGGER_H */
