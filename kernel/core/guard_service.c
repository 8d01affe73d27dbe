// SPDX-License-Identifier: GPL-2.0
/*
 * The guard's rules for the service channel: writes that would move the axis or void a limit,
 * and the reset that ends a stop.
 */
#include "guard_state.h"

/* Of the value that is written to a procedure command. */
#define COMMAND_IS_SET BIT(0)

/*
 * The drive ignores the position command during each of these but the first. During that one
 * it goes on following, though its feedback jumps.
 */
static const u16 own_moves[] = {
	IDN_SWITCH_SYSTEM,
	148, /* drive-controlled homing */
	149, /* positive stop */
	IDN_POSITION_SPINDLE,
	197, /* set the coordinate system */
	199, /* shift it */
	447, /* set the absolute position */
};

#define IGNORING_MOVES (~BIT(0))

/* Its bit in &guard_state.own_moves, or 0. */
static u8 own_move_bit(u16 idn)
{
	unsigned int i;

	for (i = 0; i < ARRAY_SIZE(own_moves); i++)
		if (own_moves[i] == idn)
			return BIT(i);
	return 0;
}

static bool scales_positions(u16 idn)
{
	return (idn >= IDN_POSITION_SCALING && idn <= IDN_ROTARY_RESOLUTION) || idn == IDN_MODULO ||
	       idn == IDN_POSITION_POLARITY;
}

static bool limits_rely_on(const struct guard_state *state, u16 idn)
{
	const struct sercos_guard_limits *limits = &state->out.limits;

	switch (idn) {
	case IDN_VELOCITY_SCALING ... IDN_VELOCITY_EXPONENT:
		return limits->max_velocity || limits->by_scaling;
	case IDN_TORQUE_SCALING:
	case IDN_TORQUE_FACTOR:
	case IDN_TORQUE_EXPONENT:
		return limits->max_torque;
	case IDN_VELOCITY_POLARITY:
	case IDN_TORQUE_POLARITY:
		return guard_has_range(state);
	case IDN_GEAR_INPUT ... IDN_FEED_CONSTANT:
		return limits->by_scaling;
	default:
		return scales_positions(idn) && (limits->by_scaling || guard_has_range(state));
	}
}

/* A command that is not cyclic would pass its limit unseen. */
static bool is_limited_command(const struct guard_state *state, u16 idn)
{
	switch (idn) {
	case IDN_VELOCITY_COMMAND:
	case IDN_VELOCITY_OFFSET:
	case IDN_TARGET_VELOCITY:
		return state->out.limits.max_velocity;
	case IDN_TORQUE_COMMAND:
	case IDN_TORQUE_OFFSET:
		return state->out.limits.max_torque;
	case IDN_POSITION_COMMAND:
	case IDN_POSITION_OFFSET:
	case IDN_TARGET_POSITION:
		return guard_has_range(state);
	default:
		return false;
	}
}

/* Returns NULL, or how @write would upset what the owner or the guard relies on. */
const char *sercos_guard_refuse_write(const struct sercos_guard *guard,
				      const struct sercos_guard_write *write)
{
	const struct guard_state *state = state_of(guard);
	bool positioned = state->layout.position != UNMAPPED || state->layout.target != UNMAPPED;
	bool led = state->has_target || (state->layout.position != UNMAPPED && !state->tracking);
	bool fixed = write->sets_value && write->limits_stand;

	if (fixed && positioned && scales_positions(write->idn))
		return "the position scaling is fixed in CP4; give it in the ring file";
	if (fixed && limits_rely_on(state, write->idn))
		return "a limit in the ring file relies on it, so it is fixed in CP4";
	if (fixed && is_limited_command(state, write->idn))
		return "the ring file limits this command, so it may only be sent cyclically";
	if (write->sets_value && sercos_guard_is_on(guard) && sercos_idn_is_mode(write->idn))
		return "the drive is enabled; disable it before changing its operation modes";
	if (led && write->sets_command && own_move_bit(write->idn) &&
	    !(write->by_owner && write->idn == IDN_SWITCH_SYSTEM))
		return "the command would take the axis from the application that positions it";
	return NULL;
}

static void note_mode(struct guard_state *state, unsigned int index, u16 mode, bool certain)
{
	if (certain) {
		sercos_guard_set_mode(&state->out, index, mode);
	} else {
		state->modes.position |= BIT(index);
		state->modes.plain &= ~BIT(index);
		state->modes.flawed.unknown |= BIT(index);
	}
}

/* A write of the word @value has ended, whoever made it. Unless @certain, it was broken off. */
void sercos_guard_note_write(struct sercos_guard *guard, u16 idn, u16 value, bool certain)
{
	struct guard_state *state = state_of(guard);

	if (value & COMMAND_IS_SET)
		state->own_moves |= own_move_bit(idn);
	else if (certain)
		state->own_moves &= ~own_move_bit(idn);
	state->self_driven = state->own_moves & IGNORING_MOVES;
	state->steady = false;

	if (sercos_idn_is_mode(idn) && !state->layout.fixed_modes)
		note_mode(state, idn - IDN_PRIMARY_MODE, value, certain);
}

/* A procedure command that is set and would move the axis at the next enable, or 0. */
u16 sercos_guard_own_move(const struct sercos_guard *guard)
{
	const struct guard_state *state = state_of(guard);

	return state->own_moves ? own_moves[__ffs(state->own_moves)] : 0;
}

/* For sercos_guard_reset(), taken when the reset is asked for. */
unsigned int sercos_guard_stop_count(const struct sercos_guard *guard)
{
	return state_of(guard)->stops;
}

/* Returns NULL, or why a reset must not begin. */
const char *sercos_guard_refuse_reset(const struct sercos_guard *guard)
{
	return sercos_guard_is_on(guard) ? "the drive is enabled; disable it before a reset" : NULL;
}

/* S-0-0099 has run, and left the status word @status. Returns NULL, or why the stop stays. */
const char *sercos_guard_reset(struct sercos_guard *guard, u16 status, unsigned int stop_count)
{
	const struct guard_state *state = state_of(guard);

	if (status & SERCOS_STATUS_CLASS1)
		return "the class 1 error is still there; see S-0-0011 and S-0-0095";
	if (state->stops != stop_count)
		return "the drive was stopped again during the reset";
	if (state->braking)
		return "the drive is still braking";

	guard->stop = 0;
	return NULL;
}
