// SPDX-License-Identifier: GPL-2.0
/*
 * Nothing moves unasked. Every command passes through here on its way to the MDT, whatever
 * the owner does or fails to do.
 */
#include <linux/bitfield.h>

#include "compat.h"
#include "ring.h"
#include "trace.h"

#define CONTROL_POWER	(SERCOS_CONTROL_ON | SERCOS_CONTROL_ENABLE)
#define CONTROL_GO	(CONTROL_POWER | SERCOS_CONTROL_RUN)
#define CONTROL_MODE	(SERCOS_CONTROL_MODE_HIGH | SERCOS_CONTROL_MODE_LOW)
#define CONTROL_SIGNALS (SERCOS_CONTROL_SYNC | SERCOS_CONTROL_RT1 | SERCOS_CONTROL_RT2)

/* The slowest drive known shows an enable in its status after 2 ms, or four cycles. */
#define SETTLING_ATS 6

static s32 load(const u8 *data, u8 offset)
{
	return offset == UNMAPPED ? 0 : get_unaligned_le32(data + offset);
}

static void store(u8 *data, u8 offset, s32 value)
{
	if (offset != UNMAPPED)
		put_unaligned_le32(value, data + offset);
}

static s32 wrap(const struct sercos_guard *guard, s32 position)
{
	if (!guard->modulo || (u32)position < guard->modulo)
		return position;
	position %= (s32)guard->modulo;
	return position < 0 ? position + guard->modulo : position;
}

/* The shorter way round. */
static __always_inline s32 distance(const struct sercos_guard *guard, s32 from, s32 to)
{
	s32 half = guard->modulo / 2;
	s32 way;

	if (!guard->modulo)
		return (u32)to - (u32)from;

	way = wrap(guard, to) - wrap(guard, from);
	if (way > half)
		return way - guard->modulo;
	return way < -half ? way + guard->modulo : way;
}

static s32 extrapolate(const struct sercos_guard *guard)
{
	s64 position = (s64)guard->position + guard->step;

	if (guard->modulo && position >= guard->modulo)
		return position - guard->modulo;
	return guard->modulo && position < 0 ? position + guard->modulo : position;
}

/* The bit for the operation mode that @control selects. */
static u8 mode_bit(u16 control)
{
	return BIT(FIELD_GET(SERCOS_CONTROL_MODE_LOW, control) |
		   FIELD_GET(SERCOS_CONTROL_MODE_HIGH, control) << 2);
}

static bool asks_position_mode(const struct sercos_guard *guard)
{
	return guard->position_modes & mode_bit(guard->asked);
}

static bool follows_external(const struct sercos_guard *guard)
{
	if (guard->motor_at == UNMAPPED)
		return guard->external_at != UNMAPPED;
	return guard->external_modes & mode_bit(guard->asked);
}

static s32 actual_position(const struct sercos_drive *drive)
{
	const struct sercos_guard *guard = &drive->guard;

	return load(drive->feedback_data,
		    follows_external(guard) ? guard->external_at : guard->motor_at);
}

/* Would the drive act on the owner's position, if it were operating? */
static bool wants_position(const struct sercos_drive *drive)
{
	const struct sercos_guard *guard = &drive->guard;

	return (guard->asked & CONTROL_GO) == CONTROL_GO && !guard->asked_track &&
	       !guard->self_driven &&
	       (asks_position_mode(guard) ||
		guard->position_modes & BIT(FIELD_GET(SERCOS_STATUS_MODE, drive->status)));
}

/* Derive the control word, and override the commands that the drive must not act on. */
static void enforce(struct sercos_drive *drive)
{
	struct sercos_guard *guard = &drive->guard;
	unsigned int i;

	guard->control = guard->asked | (guard->braking ? SERCOS_CONTROL_ENABLE : 0);
	guard->enabled =
		(guard->asked & CONTROL_POWER) == CONTROL_POWER && sercos_drive_is_operating(drive);
	guard->tracking = !guard->enabled || !wants_position(drive);
	guard->steady = guard->enabled && (guard->asked & SERCOS_CONTROL_RUN) &&
			!guard->asked_track && (!guard->tracking || guard->position_at == UNMAPPED);
	guard->flags = (guard->enabled ? SERCOS_FEEDBACK_ENABLED : 0) |
		       (guard->tracking ? SERCOS_FEEDBACK_TRACKING : 0) |
		       (guard->stale_enable ? SERCOS_FEEDBACK_STALE_ENABLE : 0) |
		       (follows_external(guard) ? SERCOS_FEEDBACK_EXTERNAL : 0);

	if (guard->tracking && guard->position_at != UNMAPPED) {
		store(drive->command_data, guard->position_at, actual_position(drive));
		store(drive->command_data, guard->offset_at, 0);
	}
	if (!guard->enabled || !(guard->asked & SERCOS_CONTROL_RUN))
		for (i = 0; i < guard->effort_count; i++)
			memset(drive->command_data + guard->effort[i].offset, 0,
			       guard->effort[i].size);
}

/* The controlled stop: bit 15 falls, and bit 14 stays while the drive has torque. */
static void switch_off(struct sercos_drive *drive)
{
	struct sercos_guard *guard = &drive->guard;

	if ((guard->control & CONTROL_POWER) == CONTROL_POWER && !sercos_drive_is_operating(drive))
		guard->settling = SETTLING_ATS;
	guard->braking |= (guard->control & SERCOS_CONTROL_ENABLE) &&
			  (guard->settling || sercos_drive_is_operating(drive));
	guard->asked &= ~CONTROL_GO;
	guard->stale_enable = guard->wants_on;
	guard->switched_off = drive->ring->cycle;
	enforce(drive);
}

static void latch(struct sercos_drive *drive, enum sercos_stop why)
{
	const struct sercos_cause cause = {
		.stop = why,
		.address = drive->label.address,
		.refused = why == SERCOS_STOP_MAX_STEP ? drive->guard.refused : 0,
	};

	/* That follows a fault of the ring, or was asked for. */
	if (why != SERCOS_STOP_RING_DOWN)
		sercos_flight_note(drive->ring, cause, drive->guard.asked & SERCOS_CONTROL_ON);
	if (!drive->guard.stop)
		drive->guard.stop = why;
	drive->guard.stops++;
	trace_sercos_fault(drive->ring, drive->label.address, why);
	switch_off(drive);
	sercos_drive_changed(drive);
}

/* Only a drive that was on, or set to move by itself, has had its work broken off. */
void sercos_guard_stop_all(struct sercos_ring *ring, enum sercos_stop why)
{
	struct sercos_drive *drive;

	sercos_for_each_drive(drive, ring) {
		if ((drive->guard.asked & SERCOS_CONTROL_ON) || drive->guard.own_moves)
			latch(drive, why);
		else
			switch_off(drive);
	}
}

/* One axis of a machine has failed, so the others must not go on without it. */
void sercos_guard_fault(struct sercos_drive *drive, enum sercos_stop why)
{
	latch(drive, why);
	if (!drive->config->independent)
		sercos_guard_stop_all(drive->ring, SERCOS_STOP_OTHER_DRIVE);
}

/* Called for each valid AT of CP3 and CP4, unless the drive is steady and stays so. */
void sercos_guard_observe(struct sercos_drive *drive, u16 previous_status)
{
	struct sercos_guard *guard = &drive->guard;

	guard->steady = false;
	if (unlikely(drive->status & SERCOS_STATUS_CLASS1) && drive->ring->phase == CP4) {
		if (!guard->stop || !(previous_status & SERCOS_STATUS_CLASS1))
			sercos_guard_fault(drive, SERCOS_STOP_CLASS1);
	} else if (unlikely(guard->enabled && !sercos_drive_is_operating(drive))) {
		/* Left alone, it would start again when its power came back. */
		sercos_guard_fault(drive, SERCOS_STOP_DROPPED);
	}

	if (unlikely(guard->settling))
		guard->settling--;
	else if (!sercos_drive_is_operating(drive))
		guard->braking = false;
}

/* Learn what the last MDT held, and bring the commands in force up to this cycle's status. */
void sercos_guard_begin_cycle(struct sercos_ring *ring, u8 sent_tag)
{
	struct sercos_drive *drive;

	sercos_for_each_drive(drive, ring) {
		struct sercos_guard *guard = &drive->guard;
		s32 sent = guard->published[sent_tag % SERCOS_TAGS];

		guard->step = guard->tracking ? 0 : distance(guard, guard->position, sent);
		guard->position = sent;
		store(drive->command_data, guard->position_at, sent);
		if (!guard->steady)
			enforce(drive);
	}
}

/* Prepare for the owner being late: the position goes on as it went, the rest is held. */
void sercos_guard_bridge(struct sercos_ring *ring)
{
	struct sercos_drive *drive;

	sercos_for_each_drive(drive, ring) {
		struct sercos_guard *guard = &drive->guard;

		/* Never faster than a commit may be, whatever the card claims to have sent. */
		if (!guard->tracking && abs((s64)guard->step) <= guard->max_step)
			store(drive->command_data, guard->position_at, extrapolate(guard));
	}
}

static u16 accept_control(struct sercos_guard *guard, u16 control, u64 seen)
{
	bool held = guard->stop || guard->braking || seen < guard->switched_off;

	guard->wants_on = control & SERCOS_CONTROL_ON;
	guard->stale_enable = guard->wants_on && (guard->stale_enable || held);

	if (guard->braking)
		return (control & CONTROL_SIGNALS) | (guard->asked & CONTROL_MODE);
	if (held || guard->stale_enable)
		return control & (CONTROL_SIGNALS | CONTROL_MODE);
	return control & (CONTROL_SIGNALS | CONTROL_MODE | CONTROL_GO);
}

static __always_inline bool is_too_far(const struct sercos_drive *drive, const u8 *data, s32 from)
{
	const struct sercos_guard *guard = &drive->guard;
	s64 step = distance(guard, from, load(data, guard->position_at));
	s64 offset_step =
		(s64)load(data, guard->offset_at) - load(drive->command_data, guard->offset_at);

	return abs(step) + abs(offset_step) > guard->max_step;
}

/* Called while guard->tracking still tells of the commands that @data is to replace. */
static bool jumps(const struct sercos_drive *drive, const u8 *data, u16 old_asked)
{
	const struct sercos_guard *guard = &drive->guard;

	if (guard->position_at == UNMAPPED || !wants_position(drive))
		return false;
	if (guard->tracking)
		return is_too_far(drive, data, actual_position(drive));
	if (!((guard->asked ^ old_asked) & CONTROL_MODE) || !asks_position_mode(guard))
		return is_too_far(drive, data, guard->position);

	/* The old mode may have let the axis move away from an idle position command. */
	return is_too_far(drive, data, actual_position(drive)) ||
	       is_too_far(drive, data, guard->position);
}

static enum sercos_stop judge(const struct sercos_drive *drive, const u8 *data, u16 old_asked)
{
	const struct sercos_guard *guard = &drive->guard;

	if ((guard->asked & SERCOS_CONTROL_ON) &&
	    ((guard->blind_modes | guard->mirrored_modes) & mode_bit(guard->asked)))
		return SERCOS_STOP_MODE;
	return jumps(drive, data, old_asked) ? SERCOS_STOP_MAX_STEP : 0;
}

static __always_inline void take_data(struct sercos_drive *drive, u8 *data)
{
	const struct sercos_guard *guard = &drive->guard;

	if (guard->modulo)
		store(data, guard->position_at, wrap(guard, load(data, guard->position_at)));
	sercos_copy_cyclic(drive->command_data, data, drive->command.bytes);
}

static noinline void commit_change(struct sercos_drive *drive, u16 control, bool track, u8 *data,
				   u64 seen)
{
	struct sercos_guard *guard = &drive->guard;
	bool was_tracking = guard->tracking;
	u16 old_asked = guard->asked;
	enum sercos_stop stop;
	unsigned int i;

	guard->asked = accept_control(guard, control, seen);
	guard->asked_track = track;

	stop = judge(drive, data, old_asked);
	if (stop) {
		guard->asked = old_asked;
		guard->refused = load(data, guard->position_at);
		latch(drive, stop);
		return;
	}
	if (guard->asked & ~old_asked & SERCOS_CONTROL_ON)
		drive->ring->recorder.flight.held = false;

	/* A new torque limit, say, must not keep the drive from braking. */
	if (!guard->braking)
		take_data(drive, data);
	enforce(drive);
	if (!was_tracking || guard->tracking)
		return;

	/* Should this commit be late, do not go on from what may be another encoder's position. */
	guard->position = load(drive->command_data, guard->position_at);
	for (i = 0; i < SERCOS_TAGS; i++)
		guard->published[i] = guard->position;
}

/*
 * @seen is the last cycle whose feedback @commands can have taken into account. The owner can
 * change them at any time, so each field is read once, and what is checked is a copy.
 */
void sercos_guard_commit(struct sercos_ring *ring, const struct sercos_command *commands, u64 seen)
{
	u8 data[SERCOS_MAX_CYCLIC_BYTES];
	struct sercos_drive *drive;

	sercos_for_each_drive(drive, ring) {
		const struct sercos_command *command = &commands[drive->place];
		bool track = READ_ONCE(command->flags) & SERCOS_COMMAND_TRACK;
		const struct sercos_guard *guard = &drive->guard;
		u16 control = READ_ONCE(command->control);

		sercos_copy_cyclic(data, command->data, drive->command.bytes);
		barrier();

		if (likely(guard->steady && control == guard->asked && !track &&
			   !is_too_far(drive, data, guard->position)))
			take_data(drive, data);
		else
			commit_change(drive, control, track, data, seen);
	}
}

/* After an S-0-0099 that was asked for at @stops. Returns NULL, or why the stop stays. */
const char *sercos_guard_reset(struct sercos_drive *drive, unsigned int stops)
{
	struct sercos_guard *guard = &drive->guard;

	if (drive->status & SERCOS_STATUS_CLASS1)
		return "the class 1 error is still there; see S-0-0011 and S-0-0095";
	if (guard->stops != stops)
		return "the drive was stopped again during the reset";
	if (guard->braking)
		return "the drive is still braking";

	if (guard->stop) {
		guard->stop = 0;
		sercos_drive_changed(drive);
	}
	return NULL;
}
