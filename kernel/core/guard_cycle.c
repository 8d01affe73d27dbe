// SPDX-License-Identifier: GPL-2.0
/*
 * The guard's cycle over all drives, and its watchdog on the owner.
 */
#include "guard_state.h"

/* The ring begins anew in CP0. */
void sercos_guards_restart(struct sercos_guards *guards)
{
	guards->cycle = 0;
	guards->missed = 0;
}

void sercos_guards_begin_cycle(struct sercos_guards *guards, u64 cycle, bool operational)
{
	guards->cycle = cycle;
	guards->operational = operational;
}

static void judge_owner(struct sercos_guards *guards, u8 sent_tag, u32 elapsed)
{
	if (guards->due) {
		if (guards->committed && sent_tag == guards->newest && elapsed == 1) {
			guards->misses = 0;
		} else {
			/* After a stall the tag tells nothing of the cycle that was answered. */
			u32 misses = elapsed > 1 && guards->committed ? elapsed - 1 : elapsed;

			guards->misses += misses;
			guards->missed += misses;
		}
		if (guards->misses >= guards->watchdog) {
			guards->joined = false;
			guards->misses = 0;
			sercos_guards_stop(guards, SERCOS_STOP_WATCHDOG);
		}
	}
	guards->due = guards->joined;
	guards->committed = false;
}

/*
 * Learn that the last MDT was that of @sent_tag, and bring the results up to this cycle's ATs.
 * @elapsed counts the cycles since the last call: more than 1 if interrupts were lost.
 */
void sercos_guards_review(struct sercos_guards *guards, u8 sent_tag, u32 elapsed)
{
	struct guard_state *state;

	judge_owner(guards, sent_tag, elapsed);

	/* A card may claim any tag. Two more are given out before the next review. */
	guards->oldest =
		(u8)(guards->newest - sent_tag) < GUARD_TAGS - 2 ? sent_tag : guards->newest;
	for_each_guard(state, guards) {
		guard_position_review(state);
		if (!state->steady)
			guard_enforce(state);
	}
}

static void note_published(struct guard_state *state, u8 tag)
{
	state->path.published[tag % GUARD_TAGS] = state->path.newest;
}

/* Make the MDT of @tag for an owner that is late: the positions go on, the rest is held. */
void sercos_guards_bridge(struct sercos_guards *guards, u8 tag)
{
	struct guard_state *state;

	for_each_guard(state, guards) {
		if (!state->tracking)
			guard_position_bridge(state);
		note_published(state, tag);
	}
	guards->newest = tag;
}

/*
 * Make the MDT of @tag from the owner's @commands, at most once in a cycle. @seen is the last
 * cycle whose feedback they can have taken into account.
 */
void sercos_guards_commit(struct sercos_guards *guards, const struct sercos_command *commands,
			  u64 seen, u8 tag)
{
	struct guard_state *state;

	for_each_guard(state, guards) {
		guard_commit(state, &commands[state->place], seen);
		note_published(state, tag);
	}
	guards->newest = tag;
	sercos_guards_expect(guards);
	guards->committed = true;
}

/* There is a new owner, whose command area is zero. */
void sercos_guards_claim(struct sercos_guards *guards)
{
	struct guard_state *state;

	for_each_guard(state, guards) {
		state->wants_on = false;
		state->stale_enable = false;
	}
}

/* Expect a commit in each cycle from the next on. */
void sercos_guards_join(struct sercos_guards *guards)
{
	guards->joined = true;
}

/* The same, from this cycle on. */
void sercos_guards_expect(struct sercos_guards *guards)
{
	guards->joined = true;
	guards->due = true;
}

/* Expect none until the owner joins again. */
void sercos_guards_leave(struct sercos_guards *guards)
{
	guards->joined = false;
	guards->due = false;
	guards->committed = false;
	guards->misses = 0;
}
