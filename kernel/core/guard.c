// SPDX-License-Identifier: GPL-2.0
/*
 * The guard's rules for the control word: when a drive may be on, how it is stopped, and which
 * of the owner's commands then reach it.
 */
#include "guard_state.h"

#define CONTROL_SIGNALS (SERCOS_CONTROL_SYNC | SERCOS_CONTROL_RT1 | SERCOS_CONTROL_RT2)
#define GUARDED_STATUS	(SERCOS_STATUS_STATE | SERCOS_STATUS_CLASS1 | SERCOS_STATUS_MODE)

/* Would the drive act on the owner's position, if it were operating? */
static bool wants_position(const struct guard_state *state)
{
	return guard_owner_leads(state) && (state->modes.position & guard_active_modes(state));
}

/*
 * A drive in a target mode has no start signal: it travels whenever it is not halted. Even a
 * target that follows the feedback is not safe, as on a modulo axis one count back may be
 * reached by a whole turn forward. So the drive stays halted until the owner has set a target.
 */
static bool awaits_target(const struct guard_state *state)
{
	return (state->modes.target & guard_mode_bit(state->asked)) && !state->has_target &&
	       !state->self_driven;
}

static bool is_steady(const struct guard_state *state)
{
	return state->enabled && guard_owner_leads(state) && !state->settling &&
	       (!state->tracking || state->layout.position == UNMAPPED) &&
	       state->layout.target == UNMAPPED && !guard_limits_watch_feedback(state);
}

static void derive_control(struct guard_state *state)
{
	u16 control = state->asked | (state->braking ? SERCOS_CONTROL_ENABLE : 0);
	bool was_powered = (state->out.control & CONTROL_POWER) == CONTROL_POWER;

	if (guard_asks_to_go(state) && (state->hold.halted || awaits_target(state)))
		control &= ~SERCOS_CONTROL_RUN;
	/* Halted, the axis brakes by itself, and may leave the held position far behind. */
	if (state->hold.state != HOLD_NONE && (control & CONTROL_GO) != CONTROL_GO)
		state->hold.halted = true;
	if ((control & CONTROL_POWER) == CONTROL_POWER &&
	    (!was_powered || !guard_is_operating(state)))
		state->settling = SETTLING_ATS;
	state->out.control = control;
}

/* Derive the control word, and override the commands that the drive must not act on. */
void guard_enforce(struct guard_state *state)
{
	struct sercos_guard *out = &state->out;
	unsigned int i;

	state->enabled =
		(state->asked & CONTROL_POWER) == CONTROL_POWER && guard_is_operating(state);
	guard_position_enforce(state, state->enabled && wants_position(state));

	if (!state->enabled || !guard_owner_leads(state))
		state->has_target = false;
	if (!state->has_target)
		guard_store(out->command, state->layout.target, guard_actual(state));

	derive_control(state);
	if (!state->enabled || !(out->control & SERCOS_CONTROL_RUN))
		for (i = 0; i < RATES; i++)
			memset(out->command + state->layout.rate[i].offset, 0,
			       state->layout.rate[i].size);

	state->steady = is_steady(state);
	out->flags = (state->enabled ? SERCOS_FEEDBACK_ENABLED : 0) |
		     (state->tracking ? SERCOS_FEEDBACK_TRACKING : 0) |
		     (state->hold.state == HOLD_ON ? SERCOS_FEEDBACK_HOLDING : 0) |
		     (state->stale_enable ? SERCOS_FEEDBACK_STALE_ENABLE : 0) |
		     (guard_encoder(state) == ENCODER_EXTERNAL ? SERCOS_FEEDBACK_EXTERNAL : 0);
}

/* The controlled stop: bit 15 falls, and bit 14 stays while the drive has torque. */
static void switch_off(struct guard_state *state)
{
	if ((state->out.control & SERCOS_CONTROL_ENABLE) &&
	    (state->settling || guard_is_operating(state)))
		state->braking = true;
	state->asked &= ~CONTROL_GO;
	state->stale_enable = state->wants_on;
	state->switched_off = state->guards->cycle;
	guard_enforce(state);
}

/* Stop the drive until it is reset. The first cause is the one that stays. */
void guard_latch(struct guard_state *state, enum sercos_stop why, s32 refused)
{
	const struct sercos_guard_stop stop = {
		.why = why,
		.was_on = state->asked & SERCOS_CONTROL_ON,
		.refused = refused,
	};

	if (!state->out.stop)
		state->out.stop = why;
	state->stops++;
	switch_off(state);
	state->guards->ops->stopped(&state->out, &stop);
}

/* Only the drives that were on, or running a command that moves them, then need a reset. */
void sercos_guards_stop(struct sercos_guards *guards, enum sercos_stop why)
{
	struct guard_state *state;

	for_each_guard(state, guards) {
		if ((state->asked & SERCOS_CONTROL_ON) || state->own_moves)
			guard_latch(state, why, 0);
		else
			switch_off(state);
	}
}

/* One axis of a machine has failed, so the others must not go on without it. */
void sercos_guard_fault(struct sercos_guard *guard, enum sercos_stop why)
{
	struct guard_state *state = state_of(guard);

	guard_latch(state, why, 0);
	if (!state->independent)
		sercos_guards_stop(state->guards, SERCOS_STOP_OTHER_DRIVE);
}

static noinline void observe(struct guard_state *state, u16 previous_status)
{
	state->steady = false;
	if (unlikely(state->status & SERCOS_STATUS_CLASS1) && state->guards->operational) {
		if (!state->out.stop || !(previous_status & SERCOS_STATUS_CLASS1))
			sercos_guard_fault(&state->out, SERCOS_STOP_CLASS1);
	} else if (unlikely(state->enabled && !guard_is_operating(state))) {
		/* Left alone, it would start again when its power came back. */
		sercos_guard_fault(&state->out, SERCOS_STOP_DROPPED);
	} else if (guard_limits_overrun(state)) {
		guard_latch(state, SERCOS_STOP_POSITION_LIMIT, guard_actual(state));
	}

	if (unlikely(state->settling))
		state->settling--;
	else if (!guard_is_operating(state))
		state->braking = false;
}

/* A valid AT has come, with the cyclic data @data. */
void sercos_guard_receive(struct sercos_guard *guard, u16 status, const u8 *data)
{
	struct guard_state *state = state_of(guard);
	struct guard_feedback *feedback = &state->feedback;
	u16 previous = state->status;
	unsigned int i;

	for (i = 0; i < ENCODERS; i++) {
		feedback->previous[i] = feedback->position[i];
		feedback->position[i] = guard_load(data, state->layout.encoder[i]);
	}
	feedback->previous_cycle = feedback->cycle;
	feedback->cycle = state->guards->cycle;
	state->status = status;
	if (!state->steady || ((status ^ previous) & GUARDED_STATUS))
		observe(state, previous);
}

static u16 accept_control(struct guard_state *state, u16 control, u64 seen)
{
	bool barred = state->out.stop || state->braking || seen < state->switched_off;

	state->wants_on = control & SERCOS_CONTROL_ON;
	state->stale_enable = state->wants_on && (state->stale_enable || barred);

	if (state->braking)
		return (control & CONTROL_SIGNALS) | (state->asked & CONTROL_MODE);
	if (barred || state->stale_enable)
		return control & (CONTROL_SIGNALS | CONTROL_MODE);
	return control & (CONTROL_SIGNALS | CONTROL_MODE | CONTROL_GO);
}

/*
 * Returns 0, or why @data must not be sent with state->asked. Only what the drive would act on
 * is judged, and already before it operates, so that a bad start is refused without torque.
 */
static enum sercos_stop judge(const struct guard_state *state, const u8 *data, u16 old_asked,
			      s32 *refused)
{
	struct guard_setpoint setpoint = guard_load_setpoint(state, data);
	enum sercos_stop stop = 0;

	if (state->layout.position != UNMAPPED && wants_position(state) &&
	    state->hold.state != HOLD_ON) {
		*refused = setpoint.position;
		stop = guard_position_jumps(state, setpoint, old_asked) ?
			       SERCOS_STOP_MAX_STEP :
			       guard_limits_judge_position(state, setpoint);
	}
	if (!stop && guard_asks_to_go(state))
		stop = guard_limits_judge(state, data, refused);
	return stop;
}

static bool asks_flawed_mode(const struct guard_state *state)
{
	const struct sercos_guard_modes *flawed = &state->modes.flawed;

	return (state->asked & SERCOS_CONTROL_ON) &&
	       ((flawed->unmapped | flawed->inverted) & guard_mode_bit(state->asked));
}

/* A target that stood in the command area before the drive could act on it is not an order. */
static void note_target(struct guard_state *state, s32 target, u16 old_asked)
{
	if ((state->asked ^ old_asked) & CONTROL_MODE)
		state->has_target = false;
	if (target != state->asked_target)
		state->has_target = true;
	state->has_target &= state->enabled && guard_owner_leads(state);
	state->asked_target = target;
}

static noinline void commit_change(struct guard_state *state, u16 control, bool track,
				   const u8 *data, u64 seen)
{
	u16 old_asked = state->asked;
	enum sercos_stop stop;
	s32 refused = 0;

	if (state->hold.state == HOLD_OVER)
		state->hold = (struct guard_hold){};
	state->asked = accept_control(state, control, seen);
	state->asked_track = track;
	note_target(state, guard_load(data, state->layout.target), old_asked);

	stop = asks_flawed_mode(state) ? SERCOS_STOP_MODE : judge(state, data, old_asked, &refused);
	if (stop) {
		state->asked = old_asked;
		guard_latch(state, stop, refused);
		return;
	}
	if (state->asked & ~old_asked & SERCOS_CONTROL_ON)
		state->guards->ops->switched_on(&state->out);

	/* A new torque limit, say, must not keep the drive from braking. */
	if (!state->braking)
		sercos_copy_cyclic(state->out.command, data, state->layout.command_bytes);
	guard_enforce(state);
	if (!state->tracking)
		guard_position_take(state, guard_load_setpoint(state, data));
}

/* The owner can change @command at any time, so each field is read once, and a copy is checked. */
void guard_commit(struct guard_state *state, const struct sercos_command *command, u64 seen)
{
	bool track = READ_ONCE(command->flags) & SERCOS_COMMAND_TRACK;
	u16 control = READ_ONCE(command->control);
	u8 data[SERCOS_MAX_CYCLIC_BYTES];
	s32 refused;

	sercos_copy_cyclic(data, command->data, state->layout.command_bytes);
	barrier();

	if (unlikely(!state->steady || control != state->asked || track ||
		     judge(state, data, control, &refused))) {
		commit_change(state, control, track, data, seen);
		return;
	}
	sercos_copy_cyclic(state->out.command, data, state->layout.command_bytes);
	guard_position_take(state, guard_load_setpoint(state, data));
}

/* It is asked to be on, whether or not it is operating yet. */
bool sercos_guard_is_on(const struct sercos_guard *guard)
{
	return state_of(guard)->asked & SERCOS_CONTROL_ON;
}

/* The guard is stopping it, and it has not yet switched its torque off. */
bool sercos_guard_is_braking(const struct sercos_guard *guard)
{
	return state_of(guard)->braking;
}
