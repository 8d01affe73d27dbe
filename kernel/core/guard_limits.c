// SPDX-License-Identifier: GPL-2.0
/*
 * The guard's rules for max-speed, max-torque, min-position and max-position.
 */
#include "guard_state.h"

static s64 load_field(const u8 *data, struct guard_field field)
{
	switch (field.size) {
	case sizeof(s16):
		return (s16)get_unaligned_le16(data + field.offset);
	case sizeof(s32):
		return (s32)get_unaligned_le32(data + field.offset);
	case sizeof(s64):
		/* Past any limit, and small enough to be negated and added. */
		return clamp_t(s64, get_unaligned_le64(data + field.offset), -(1LL << 40),
			       1LL << 40);
	default:
		return 0;
	}
}

static s32 saturate(s64 value)
{
	return clamp_t(s64, value, S32_MIN, S32_MAX);
}

/* The drive may count the additive command either way round, so their sizes are added. */
static bool exceeds(const u8 *data, const struct guard_field pair[2], u32 limit, s32 *refused)
{
	s64 value = load_field(data, pair[0]), offset = load_field(data, pair[1]);

	*refused = saturate(value + offset);
	return abs(value) + abs(offset) > limit;
}

/* How far @position is above max-position, or, negative, below min-position. */
static s64 excess(const struct guard_state *state, s64 position)
{
	const struct sercos_guard_limits *limits = &state->out.limits;

	if (position > limits->max_position)
		return position - limits->max_position;
	return position < limits->min_position ? position - limits->min_position : 0;
}

/* An axis that is out of range may stay where it is, and may come back. */
static bool goes_out(const struct guard_state *state, s64 from, s64 to)
{
	s64 beyond = excess(state, to);

	return (beyond > 0 && to > from) || (beyond < 0 && to < from);
}

static s64 total_of(const struct guard_state *state, struct guard_setpoint setpoint)
{
	return setpoint.position + guard_offset(state, setpoint);
}

/* Returns 0, or the stop that the position command @setpoint calls for. */
enum sercos_stop guard_limits_judge_position(const struct guard_state *state,
					     struct guard_setpoint setpoint)
{
	s64 from;

	if (likely(!guard_has_range(state)))
		return 0;

	/* From the owner's last position, since the bridge may have gone further in. */
	from = state->tracking ? guard_actual(state) :
				 total_of(state, state->path.newest) - state->path.bridged;
	return goes_out(state, from, total_of(state, setpoint)) ? SERCOS_STOP_POSITION_LIMIT : 0;
}

/* The part of @step from the newest position command that does not lead out of range. */
s32 guard_limits_clamp_step(const struct guard_state *state, s32 step)
{
	const struct sercos_guard_limits *limits = &state->out.limits;
	s64 from;

	if (likely(!guard_has_range(state)))
		return step;

	from = total_of(state, state->path.newest);
	return clamp_t(s64, step, min_t(s64, limits->min_position - from, 0),
		       max_t(s64, limits->max_position - from, 0));
}

/* A velocity or torque command with its additive part, positive if it makes the feedback grow. */
static s64 toward_max(const struct guard_state *state, const u8 *data, enum guard_rate rate,
		      u16 polarity)
{
	u16 inverts =
		guard_encoder(state) == ENCODER_EXTERNAL ? INVERTS_FEEDBACK_2 : INVERTS_FEEDBACK;
	s64 value = load_field(data, state->layout.rate[rate]);
	s64 offset = load_field(data, state->layout.rate[rate + 1]);
	s64 sum = (polarity & INVERTS_COMMAND ? -value : value) +
		  (polarity & INVERTS_OFFSET ? -offset : offset);

	return state->out.limits.position_polarity & inverts ? -sum : sum;
}

static bool pushes_out(const struct guard_state *state, const u8 *data)
{
	const struct sercos_guard_limits *limits = &state->out.limits;
	s64 actual = guard_actual(state);
	u8 modes = guard_active_modes(state);

	if ((modes & state->modes.velocity) &&
	    goes_out(state,
		     actual - toward_max(state, data, RATE_VELOCITY, limits->velocity_polarity),
		     actual))
		return true;
	return (modes & state->modes.torque) &&
	       goes_out(state,
			actual - toward_max(state, data, RATE_TORQUE, limits->torque_polarity),
			actual);
}

/* Returns 0, or the stop that a command in @data other than the position command calls for. */
enum sercos_stop guard_limits_judge(const struct guard_state *state, const u8 *data, s32 *refused)
{
	const struct sercos_guard_limits *limits = &state->out.limits;
	const struct guard_layout *layout = &state->layout;
	const struct guard_field target_velocity[2] = { layout->target_velocity };

	if (limits->max_velocity &&
	    (exceeds(data, &layout->rate[RATE_VELOCITY], limits->max_velocity, refused) ||
	     (state->has_target && exceeds(data, target_velocity, limits->max_velocity, refused))))
		return SERCOS_STOP_MAX_SPEED;
	if (limits->max_torque &&
	    exceeds(data, &layout->rate[RATE_TORQUE], limits->max_torque, refused))
		return SERCOS_STOP_MAX_TORQUE;
	if (!guard_has_range(state) || state->self_driven)
		return 0;

	/* Checked when it is set: the axis may pass it on the way back into range. */
	*refused = state->asked_target;
	if (state->has_target &&
	    state->asked_target != guard_load(state->out.command, layout->target) &&
	    goes_out(state, guard_actual(state), state->asked_target))
		return SERCOS_STOP_POSITION_LIMIT;

	*refused = guard_actual(state);
	return pushes_out(state, data) ? SERCOS_STOP_POSITION_LIMIT : 0;
}

/* In velocity and torque control, only the feedback tells where the axis is going. */
bool guard_limits_watch_feedback(const struct guard_state *state)
{
	return guard_has_range(state) && state->enabled && !state->self_driven &&
	       ((state->modes.velocity | state->modes.torque) & guard_active_modes(state));
}

/* With a new AT: has such a mode just taken the axis out of range? */
bool guard_limits_overrun(const struct guard_state *state)
{
	return guard_limits_watch_feedback(state) && excess(state, guard_actual(state)) &&
	       !excess(state, state->feedback.previous[guard_encoder(state)]);
}
