// SPDX-License-Identifier: GPL-2.0
/*
 * The card's own clock, and how it keeps in step with another card's.
 */
#include "controller.h"

#define MILLION	       1000000
#define LARGEST_PULL   4000
#define IN_STEP_WINDOW 1000
#define MST_BITS       49

static s64 drift(const struct model_card *card, u64 time)
{
	u32 rest, unused;
	u64 whole = model_divide(time, MILLION, &rest);
	s64 size = model_abs(card->ppm);

	size = (s64)(whole * size + model_divide((u64)rest * size, MILLION, &unused));
	return card->ppm < 0 ? -size : size;
}

/**
 * model_card_clock() - read the card's clock
 * @card: the card
 * @time: on the front end's clock, in ns
 *
 * Return: the same moment on the card's.
 */
u64 model_card_clock(const struct model_card *card, u64 time)
{
	return card->ppm ? time + drift(card, time) : time;
}

/**
 * model_host_time() - convert a time within a cycle
 * @card: the card
 * @time: in ns of the card's clock
 *
 * Return: how long that takes on the front end's.
 */
u32 model_host_time(const struct model_card *card, u32 time)
{
	u32 rest;

	return card->ppm ? model_divide((u64)time * MILLION, MILLION + card->ppm, &rest) : time;
}

static bool follow(struct model_card *card, u64 start)
{
	s64 cycle = model_host_time(card, card->block.cycle_time);
	s64 most = model_min(card->block.cycle_time / 1024, LARGEST_PULL);
	const struct model_pulse *pulse = &card->sync_input;
	s64 offset = (s64)(start - pulse->time), period = (s64)pulse->period;
	bool regular = model_abs(period - cycle) <= most;

	if (!pulse->time || model_abs(offset) > 3 * cycle / 2)
		return false;
	if (!regular)
		period = cycle;
	/* The nearest pulse may be the one that is yet to come. */
	if (2 * model_abs(offset) > period)
		offset += offset < 0 ? period : -period;
	card->sync_offset = (s32)offset;
	card->pull = (s32)model_limit(period - cycle - offset, most);
	return regular && model_abs(offset) <= IN_STEP_WINDOW;
}

/**
 * model_sync_mst() - pulse the sync output and follow the input, as a cycle begins
 * @card: the card
 * @end: of the MST, on the front end's clock
 */
void model_sync_mst(struct model_card *card, u64 end)
{
	u64 start = end - model_bits_time(MST_BITS, card->fibre->baud);

	card->pull = 0;
	card->sync_offset = 0;
	card->in_step = false;
	if (!card->has_sync || !card->block.number)
		return;
	card->sync_output.period = start - card->sync_output.time;
	card->sync_output.time = start;
	if (card->follows)
		card->in_step = follow(card, start);
}
