// SPDX-License-Identifier: GPL-2.0
/*
 * The guard's rules for the position command. It has one of three sources:
 *
 * - the owner, whose steps are checked, and whose late commits are bridged;
 * - the feedback, while the drive is not to follow;
 * - in between, a hold. The feedback of a moving axis lags, and the drive may follow for some
 *   cycles more, so the command stays where it is until the axis has got there, or stands.
 */
#include "guard_state.h"

/* An axis stands once it has covered no new ground for this long. */
#define STILL_NS (10 * NSEC_PER_MSEC)

static s32 wrap(const struct guard_state *state, s64 position)
{
	u32 modulo = state->out.limits.modulo;
	s32 rest;

	if (!modulo || (u64)position < modulo)
		return position;
	div_s64_rem(position, modulo, &rest);
	return rest < 0 ? rest + (s32)modulo : rest;
}

/* The shorter way round. */
static __always_inline s32 distance(const struct guard_state *state, s32 from, s32 to)
{
	s32 modulo = state->out.limits.modulo;
	s32 way;

	if (!modulo)
		return (u32)to - (u32)from;

	way = wrap(state, to) - wrap(state, from);
	if (way > modulo / 2)
		return way - modulo;
	return way < -(modulo / 2) ? way + modulo : way;
}

static bool is_too_far(const struct guard_state *state, struct guard_setpoint from,
		       struct guard_setpoint to)
{
	s64 step = distance(state, from.position, to.position);
	s64 offset_step = (s64)to.offset - from.offset;

	return abs(step) + abs(offset_step) > state->out.limits.max_step;
}

/*
 * The card tells what it has sent a cycle later, and an interrupt may itself be late. So any
 * MDT from the last one reported on may turn out to be the one before that being made.
 */
#define for_each_recent_tag(tag, guards) \
	for (tag = (guards)->oldest; tag != (u8)((guards)->newest + 1); tag++)

static bool jumps_from_command(const struct guard_state *state, struct guard_setpoint setpoint)
{
	u8 tag;

	for_each_recent_tag(tag, state->guards)
		if (is_too_far(state, state->path.published[tag % GUARD_TAGS], setpoint))
			return true;
	return false;
}

/* Where the axis will have got to in the next cycle, if it is within max-step. */
static s32 expected_position(const struct guard_state *state)
{
	const struct guard_feedback *feedback = &state->feedback;
	s64 limit = state->out.limits.max_step;
	s32 cycles = clamp_t(u64, feedback->cycle - feedback->previous_cycle, 1, S32_MAX);
	s32 age = min_t(u64, state->guards->cycle - feedback->cycle, SETTLING_ATS);
	s32 actual = guard_actual(state);
	s64 speed = distance(state, feedback->previous[guard_encoder(state)], actual) / cycles;

	return wrap(state, actual + clamp(speed, -limit, limit) * (age + 1));
}

/* A command acts two cycles after the feedback that it answers, so it may allow for the speed. */
static bool jumps_from_feedback(const struct guard_state *state, struct guard_setpoint setpoint)
{
	struct guard_setpoint from = { .position = guard_actual(state) };

	if (!state->tracking)
		from.offset = state->path.newest.offset;
	if (!is_too_far(state, from, setpoint))
		return false;
	from.position = expected_position(state);
	return is_too_far(state, from, setpoint);
}

/* The old mode may have let the axis move away from an idle position command. */
static bool takes_up_position(const struct guard_state *state, u16 old_asked)
{
	const struct guard_modes *modes = &state->modes;
	u8 old = guard_mode_bit(old_asked), new = guard_mode_bit(state->asked);

	if (old == new || !(modes->position & new))
		return false;
	return !(modes->plain & old) || !(modes->plain & new) ||
	       !(modes->external & old) != !(modes->external & new);
}

/* Called while state->tracking still tells of the commands that @setpoint is to replace. */
bool guard_position_jumps(const struct guard_state *state, struct guard_setpoint setpoint,
			  u16 old_asked)
{
	if (state->tracking)
		return jumps_from_feedback(state, setpoint);
	if (unlikely(state->path.entering || takes_up_position(state, old_asked)) &&
	    jumps_from_feedback(state, setpoint))
		return true;
	return jumps_from_command(state, setpoint);
}

static void store_setpoint(struct guard_state *state, struct guard_setpoint setpoint)
{
	guard_store(state->out.command, state->layout.position, setpoint.position);
	guard_store(state->out.command, state->layout.offset, setpoint.offset);
}

/* Forget the MDTs before this one: they may even hold another encoder's position. */
static void restart_path(struct guard_path *path)
{
	unsigned int i;

	for (i = 0; i < GUARD_TAGS; i++)
		path->published[i] = path->newest;
}

/* The owner has committed @setpoint, and it has passed the checks. */
void guard_position_take(struct guard_state *state, struct guard_setpoint setpoint)
{
	struct guard_path *path = &state->path;
	u64 cycles = state->guards->cycle - path->commit_cycle;
	s64 way;

	setpoint.position = wrap(state, setpoint.position);
	way = path->bridged + distance(state, path->newest.position, setpoint.position);
	path->newest = setpoint;
	store_setpoint(state, setpoint);

	/*
	 * From one commit to the next, never from the bridge to a commit: that step corrects the
	 * bridge, and to go on with it would swing the axis ever wider.
	 */
	if (likely(path->has_commit))
		path->speed = likely(cycles <= 1) ? way : div_s64(way, min_t(u64, cycles, S32_MAX));
	else if (path->entry_tag == (u8)(state->guards->newest + 1))
		restart_path(path);
	path->has_commit = true;
	path->commit_cycle = state->guards->cycle;
	path->bridged = 0;
}

/* The part of the owner's speed that is within max-step of every recent MDT. */
static s32 allowed_step(const struct guard_state *state)
{
	const struct guard_path *path = &state->path;
	s64 sign = path->speed < 0 ? -1 : 1;
	s64 size = sign * path->speed;
	u8 tag;

	for_each_recent_tag(tag, state->guards) {
		struct guard_setpoint from = path->published[tag % GUARD_TAGS];
		s64 used = sign * distance(state, from.position, path->newest.position) +
			   abs((s64)path->newest.offset - from.offset);

		size = min(size, (s64)state->out.limits.max_step - used);
	}
	return sign * max_t(s64, size, 0);
}

/* Go on by a step for each interrupt. After lost interrupts, catching up is left to the owner. */
void guard_position_bridge(struct guard_state *state)
{
	struct guard_path *path = &state->path;

	if (path->speed && !path->entering) {
		s32 step = guard_limits_clamp_step(state, allowed_step(state));

		path->newest.position = wrap(state, (s64)path->newest.position + step);
		path->bridged += step;
	}
	store_setpoint(state, path->newest);
}

/* During S-0-0172, tracking is how the owner goes over to the feedback's new coordinates. */
static bool hands_over(const struct guard_state *state)
{
	return state->asked_track && state->own_moves;
}

static bool may_follow(const struct guard_state *state)
{
	return guard_is_operating(state) && !state->self_driven && !hands_over(state) &&
	       (state->modes.position & guard_active_modes(state)) &&
	       guard_encoder(state) == state->hold.encoder;
}

static void begin_hold(struct guard_state *state)
{
	struct guard_setpoint held = state->path.newest;
	struct guard_hold *hold = &state->hold;

	hold->feedback = guard_actual(state);
	hold->lag = distance(state, hold->feedback,
			     wrap(state, held.position + guard_offset(state, held)));
	hold->least = hold->lag;
	hold->most = hold->lag;
	hold->still = 0;
	if (!hold->lag || !may_follow(state))
		return;
	hold->state = HOLD_ON;
	hold->halted = (state->out.control & CONTROL_GO) != CONTROL_GO;
}

/* With a new AT: has the axis reached the held position, or come to rest? */
static bool hold_has_served(struct guard_state *state)
{
	struct guard_hold *hold = &state->hold;
	s32 actual = state->feedback.position[hold->encoder];
	s64 before = hold->lag;

	hold->lag -= distance(state, hold->feedback, actual);
	hold->feedback = actual;
	hold->still = hold->lag < hold->least || hold->lag > hold->most ? 0 : hold->still + 1;
	hold->least = min(hold->least, hold->lag);
	hold->most = max(hold->most, hold->lag);

	if (hold->least <= 0 && hold->most >= 0)
		return true;
	/* One that has swung away covers no new ground on its way back. */
	if (abs(hold->lag) < abs(before))
		return false;
	return hold->still >= SETTLING_ATS &&
	       (u64)hold->still * state->out.limits.cycle_ns >= STILL_NS;
}

static void begin_path(struct guard_state *state)
{
	struct guard_path *path = &state->path;

	path->has_commit = false;
	path->speed = 0;
	path->bridged = 0;
	path->entering = true;
	path->entry_tag = state->guards->newest + 1;
	restart_path(path);
}

/* Choose the source of the position command. @follows: the drive is to act on the owner's. */
void guard_position_enforce(struct guard_state *state, bool follows)
{
	struct guard_hold *hold = &state->hold;
	bool was_tracking = state->tracking;

	if (!was_tracking && !follows && state->layout.position != UNMAPPED)
		begin_hold(state);
	if (hold->state == HOLD_ON && !may_follow(state))
		hold->state = HOLD_OVER;

	state->tracking = !follows || hold->state != HOLD_NONE;
	if (!state->tracking) {
		hold->encoder = guard_encoder(state);
		if (was_tracking)
			begin_path(state);
		return;
	}
	if (hold->state != HOLD_ON)
		state->path.newest = (struct guard_setpoint){ .position = guard_actual(state) };
	store_setpoint(state, state->path.newest);
}

/* Once in a cycle, after its ATs. The owner is shown the position that was really sent. */
void guard_position_review(struct guard_state *state)
{
	const struct sercos_guards *guards = state->guards;
	struct guard_path *path = &state->path;

	if (likely(!state->tracking)) {
		store_setpoint(state, path->published[guards->oldest % GUARD_TAGS]);
		if (unlikely(path->entering) && (s8)(guards->oldest - path->entry_tag) >= 0)
			path->entering = false;
	} else if (state->hold.state == HOLD_ON && state->feedback.cycle == guards->cycle &&
		   hold_has_served(state)) {
		state->hold.state = HOLD_OVER;
	}
}
