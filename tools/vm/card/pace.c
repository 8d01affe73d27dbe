// SPDX-License-Identifier: GPL-2.0
/*
 * The card's clock. An emulated guest is slow and stalls at random, so after each interrupt the
 * ring waits for its answer. It never runs faster than real time.
 */
#include <time.h>

#include "function.h"

#define NS_PER_S	 1000000000ULL
#define PUBLISH_PATIENCE (5 * NS_PER_S)
#define FINAL_PATIENCE	 NS_PER_S
#define LINE_RENEWAL	 (NS_PER_S / 20)

static u64 pace_now(void)
{
	struct timespec now;

	clock_gettime(CLOCK_MONOTONIC, &now);
	return now.tv_sec * NS_PER_S + now.tv_nsec;
}

/**
 * pace_start() - note that the card was started
 * @function: the function
 */
void pace_start(struct function *function)
{
	function->due = pace_now();
	function->hold = HOLD_NONE;
	function->guest_is_dead = false;
}

/**
 * pace_published() - note a write to PUBLISH
 * @function: the function
 * @final: its FINAL bit
 */
void pace_published(struct function *function, bool final)
{
	function->guest_is_dead = false;
	if (final) {
		function->hold = HOLD_NONE;
	} else if (function->hold == HOLD_FOR_PUBLISH) {
		function->hold = HOLD_FOR_FINAL;
		function->hold_until = pace_now() + FINAL_PATIENCE;
	}
}

static u64 next_time(const struct function *function)
{
	if (function->hold != HOLD_NONE && function->hold_until > function->due)
		return function->hold_until;
	return function->due;
}

static void step(struct function *function, u64 now)
{
	struct model_card *card = function->card;
	u32 delay;

	/* One long wait is enough: from then on the watchdog counts at the ring's own pace. */
	if (function->hold == HOLD_FOR_PUBLISH)
		function->guest_is_dead = true;
	card->counts.stalls += function->hold != HOLD_NONE;
	function->hold = HOLD_NONE;

	delay = model_card_step(card, now, now);
	/* Being late within a cycle can be made up for. Lost cycles are not. */
	function->due += delay;
	if (card->event == MODEL_EVENT_MST && function->due < now)
		function->due = now;

	if (card->message && !function->guest_is_dead) {
		function->hold = HOLD_FOR_PUBLISH;
		function->hold_until = now + PUBLISH_PATIENCE;
	}
	function->renewed = now;
	interrupt_update(function);
}

/* While the guest has not answered, keep INTA high against another device on the line. */
static void renew_line(struct function *function, u64 now)
{
	if (now < function->renewed + LINE_RENEWAL)
		return;
	function->renewed = now;
	interrupt_drive_line(function);
}

/**
 * pace_run() - carry out the card's next event, if its time has come
 * @function: the function
 *
 * Return: ns until the next call is needed, or -1 while the card is stopped.
 */
s64 pace_run(struct function *function)
{
	u64 now = pace_now();

	if (model_card_running(function->card) && now >= next_time(function))
		step(function, now);
	else if (function->line_level)
		renew_line(function, now);
	if (!model_card_running(function->card))
		return -1;
	if (function->line_level && next_time(function) > now + LINE_RENEWAL)
		return LINE_RENEWAL;
	return model_max(0, (s64)(next_time(function) - pace_now()));
}
