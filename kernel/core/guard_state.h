/* SPDX-License-Identifier: GPL-2.0 */
/*
 * The guard's private state. Only the guard*.c files include this.
 */
#ifndef SERCOS_GUARD_STATE_H
#define SERCOS_GUARD_STATE_H

#include "guard.h"
#include "scaling.h"

#define CONTROL_POWER (SERCOS_CONTROL_ON | SERCOS_CONTROL_ENABLE)
#define CONTROL_GO    (CONTROL_POWER | SERCOS_CONTROL_RUN)
#define CONTROL_MODE  (SERCOS_CONTROL_MODE_HIGH | SERCOS_CONTROL_MODE_LOW)

/* The slowest drive known acts on a control bit after 2 ms, or four cycles. */
#define SETTLING_ATS 6
/* The offset of an IDN that is not mapped. */
#define UNMAPPED 0xff
/* Room for the MDTs from &sercos_guards.oldest to the one being made. Divides 256. */
#define GUARD_TAGS 8

enum guard_encoder {
	ENCODER_MOTOR,
	ENCODER_EXTERNAL,
	ENCODERS
};

/* The commands that are zero unless the drive is to move. Each additive one follows its own. */
enum guard_rate {
	RATE_VELOCITY,
	RATE_VELOCITY_OFFSET,
	RATE_TORQUE,
	RATE_TORQUE_OFFSET,
	RATES
};

/* An IDN in a telegram. @size is 0 if it is not mapped. */
struct guard_field {
	u8 offset;
	u8 size;
};

/**
 * struct guard_layout - where the guarded IDNs lie in the cyclic data
 * @command_bytes: all of the MDT's
 * @position: S-0-0047, the position command. This and the next three are offsets of 32 bits.
 * @offset: S-0-0048, the additive position command
 * @target: S-0-0258, the target position
 * @encoder: S-0-0051 and S-0-0053, the position feedback
 * @rate: the velocity and torque commands
 * @target_velocity: S-0-0259, the speed of the way to the target
 * @active_feedback: S-0-0051 is the position of whichever encoder the mode uses
 * @fixed_modes: the drive has no S-0-0032 to S-0-0035 that count
 */
struct guard_layout {
	u8 command_bytes;
	u8 position;
	u8 offset;
	u8 target;
	u8 encoder[ENCODERS];
	struct guard_field rate[RATES];
	struct guard_field target_velocity;
	bool active_feedback;
	bool fixed_modes;
};

/**
 * struct guard_modes - a bit for each operation mode that
 * @position: acts on the position command, or may
 * @plain: is known to do so
 * @target: travels to the target position
 * @velocity: acts on the velocity command
 * @torque: acts on the torque command
 * @external: refers to S-0-0053
 * @flawed: the guard refuses, or cannot vouch for
 */
struct guard_modes {
	u8 position;
	u8 plain;
	u8 target;
	u8 velocity;
	u8 torque;
	u8 external;
	struct sercos_guard_modes flawed;
};

/* The position command and its additive part. */
struct guard_setpoint {
	s32 position;
	s32 offset;
};

/**
 * struct guard_feedback - the last two valid ATs
 * @position: of each encoder
 * @previous: the same, one AT earlier
 * @cycle: when @position came
 * @previous_cycle: when @previous came
 */
struct guard_feedback {
	s32 position[ENCODERS];
	s32 previous[ENCODERS];
	u64 cycle;
	u64 previous_cycle;
};

/**
 * struct guard_path - the position commands
 * @newest: the one that the card was given last, or is about to be
 * @published: those of the recent MDTs, by tag
 * @has_commit: the owner has committed a position since the tracking ended
 * @commit_cycle: when it last did
 * @speed: counts a cycle between its last two; the bridge goes on at this
 * @bridged: how far the bridge has gone beyond the last
 * @entering: no MDT with an owner's position is known to have left yet
 * @entry_tag: the first that could
 */
struct guard_path {
	struct guard_setpoint newest;
	struct guard_setpoint published[GUARD_TAGS];
	bool has_commit;
	u64 commit_cycle;
	s32 speed;
	s64 bridged;
	bool entering;
	u8 entry_tag;
};

enum guard_hold_state {
	HOLD_NONE,
	HOLD_ON,
	/* Until the next commit, so that the owner has seen the position jump to the feedback. */
	HOLD_OVER,
};

/**
 * struct guard_hold - keeping the position command from stepping back to a feedback that lags
 * @state: how far it has got
 * @halted: the drive was told to halt or switch off meanwhile, and may not resume yet
 * @encoder: the feedback that is watched
 * @feedback: its value at the last look
 * @lag: from there to the position command, counting whole turns of a modulo axis
 * @least: the range that @lag has covered. Noise soon stops widening it, and motion does not.
 * @most: its upper end
 * @still: ATs since it last widened
 */
struct guard_hold {
	enum guard_hold_state state;
	bool halted;
	enum guard_encoder encoder;
	s32 feedback;
	s64 lag;
	s64 least;
	s64 most;
	u32 still;
};

/**
 * struct guard_state - all that the guard knows of a drive
 * @out: its results
 * @guards: the ring's guard
 * @place: in the owner's command area
 * @independent: its faults do not stop the others
 * @layout: of its telegrams
 * @modes: its operation modes
 * @status: its last valid status word
 * @feedback: its positions
 * @asked: the owner's control bits, as far as they were accepted
 * @asked_track: the owner's last commit had SERCOS_COMMAND_TRACK
 * @wants_on: it had SERCOS_CONTROL_ON
 * @stale_enable: and that dates from before a stop, a reset or this run-up
 * @stops: counts the stops, so that a reset can tell whether it has seen the last
 * @switched_off: the cycle in which the guard last took back, or forestalled, an enable
 * @braking: it is being stopped and has not yet switched its torque off
 * @settling: ATs until its status can be trusted to show the last enable
 * @enabled: it was asked to be on, and is operating
 * @tracking: the position command is the guard's, not the owner's
 * @steady: it follows its commands, and none is overridden. Until the status or the control
 *	word changes, there is then nothing to do but to check the limits.
 * @own_moves: a bit for each procedure command that is set, and that moves the axis or
 *	shifts its coordinates
 * @self_driven: during one of those, the drive ignores the position command
 * @path: the position commands
 * @hold: the way from those to the feedback
 * @asked_target: the target position of the owner's last commit
 * @has_target: the owner changed that while the drive could act on it
 */
struct guard_state {
	struct sercos_guard out;
	struct sercos_guards *guards;
	unsigned int place;
	bool independent;
	struct guard_layout layout;
	struct guard_modes modes;

	u16 status;
	struct guard_feedback feedback;

	u16 asked;
	bool asked_track;
	bool wants_on;
	bool stale_enable;
	unsigned int stops;
	u64 switched_off;
	bool braking;
	u8 settling;
	bool enabled;
	bool tracking;
	bool steady;
	u8 own_moves;
	bool self_driven;

	struct guard_path path;
	struct guard_hold hold;
	s32 asked_target;
	bool has_target;
};

#define state_of(guard) container_of(guard, struct guard_state, out)

#define for_each_guard(state, guards) for (state = (guards)->first; state != (guards)->end; state++)

static inline s32 guard_load(const u8 *data, u8 offset)
{
	return offset == UNMAPPED ? 0 : (s32)get_unaligned_le32(data + offset);
}

static inline void guard_store(u8 *data, u8 offset, s32 value)
{
	if (offset != UNMAPPED)
		put_unaligned_le32(value, data + offset);
}

static inline struct guard_setpoint guard_load_setpoint(const struct guard_state *state,
							const u8 *data)
{
	return (struct guard_setpoint){ guard_load(data, state->layout.position),
					guard_load(data, state->layout.offset) };
}

/* The additive position command, in the direction of the position command. */
static inline s64 guard_offset(const struct guard_state *state, struct guard_setpoint setpoint)
{
	u16 polarity = state->out.limits.position_polarity;

	if (!(polarity & INVERTS_COMMAND) == !(polarity & INVERTS_OFFSET))
		return setpoint.offset;
	return -(s64)setpoint.offset;
}

/* The bit for the operation mode that a control word selects. */
static inline u8 guard_mode_bit(u16 control)
{
	return BIT((control & SERCOS_CONTROL_MODE_LOW) >> 8 |
		   (control & SERCOS_CONTROL_MODE_HIGH ? 4 : 0));
}

/* The mode that is asked for, and that which the drive may still be in. */
static inline u8 guard_active_modes(const struct guard_state *state)
{
	return guard_mode_bit(state->asked) | BIT((state->status & SERCOS_STATUS_MODE) >> 8);
}

static inline bool guard_is_operating(const struct guard_state *state)
{
	return (state->status & SERCOS_STATUS_STATE) == SERCOS_STATUS_OPERATING;
}

static inline bool guard_asks_to_go(const struct guard_state *state)
{
	return (state->asked & CONTROL_GO) == CONTROL_GO;
}

/* Is the way of the axis for the owner to say, once the drive operates? */
static inline bool guard_owner_leads(const struct guard_state *state)
{
	return guard_asks_to_go(state) && !state->asked_track && !state->self_driven;
}

/* The feedback that the position command refers to. */
static inline enum guard_encoder guard_encoder(const struct guard_state *state)
{
	if (state->layout.encoder[ENCODER_MOTOR] == UNMAPPED)
		return state->layout.encoder[ENCODER_EXTERNAL] != UNMAPPED;
	return !!(state->modes.external & guard_mode_bit(state->asked));
}

static inline s32 guard_actual(const struct guard_state *state)
{
	return state->feedback.position[guard_encoder(state)];
}

static inline bool guard_has_range(const struct guard_state *state)
{
	return state->out.limits.min_position != S32_MIN ||
	       state->out.limits.max_position != S32_MAX;
}

/* guard.c */
void guard_enforce(struct guard_state *state);
void guard_latch(struct guard_state *state, enum sercos_stop why, s32 refused);
void guard_commit(struct guard_state *state, const struct sercos_command *command, u64 seen);

/* guard_position.c */
bool guard_position_jumps(const struct guard_state *state, struct guard_setpoint setpoint,
			  u16 old_asked);
void guard_position_take(struct guard_state *state, struct guard_setpoint setpoint);
void guard_position_enforce(struct guard_state *state, bool follows);
void guard_position_review(struct guard_state *state);
void guard_position_bridge(struct guard_state *state);

/* guard_limits.c */
enum sercos_stop guard_limits_judge(const struct guard_state *state, const u8 *data, s32 *refused);
enum sercos_stop guard_limits_judge_position(const struct guard_state *state,
					     struct guard_setpoint setpoint);
s32 guard_limits_clamp_step(const struct guard_state *state, s32 step);
bool guard_limits_watch_feedback(const struct guard_state *state);
bool guard_limits_overrun(const struct guard_state *state);

#endif /* SERCOS_GUARD_STATE_H */
