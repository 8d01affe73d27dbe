/* SPDX-License-Identifier: GPL-2.0 */
/*
 * The motor with its controller, and the machine that it moves.
 *
 * Positions are in 2^-32 revolutions of the motor, velocities and accelerations in the same per
 * second, and torques in millionths of the rated torque. Only "counts" are as on the bus.
 */
#ifndef MODEL_AXIS_H
#define MODEL_AXIS_H

#include "ratio.h"

#define MODEL_REVOLUTION_BITS 32
#define MODEL_REVOLUTION      (1LL << MODEL_REVOLUTION_BITS)
#define MODEL_RPM	      (MODEL_REVOLUTION / 60)
#define MODEL_RATED_TORQUE    1000000
#define MODEL_PEAK_TORQUE     (3LL * MODEL_RATED_TORQUE)
#define MODEL_RATED_NM	      5

struct model_drive;

enum model_axis_state {
	MODEL_AXIS_OFF,
	MODEL_AXIS_HALTED,
	MODEL_AXIS_FOLLOWING,
	MODEL_AXIS_STOPPING,
};

/* Why the next set-point is the first of a series. */
enum model_entry {
	MODEL_NO_ENTRY,
	MODEL_AFTER_ENABLE,
	MODEL_AFTER_RESTART,
	MODEL_AFTER_HANDOVER,
	MODEL_AFTER_SWITCH,
	MODEL_ENTRIES
};

/**
 * struct model_limits - what bounds the motion in one cycle. A rate of 0 is no bound.
 * @forward: the highest velocity
 * @backward: the magnitude of the lowest
 * @torque: the largest magnitude
 * @speed_up: the rate at which the speed may rise while following commands
 * @slow_down: and fall
 * @halt: the rate after control bit 13 has fallen
 * @stop: the rate after bit 15 has fallen, or an error
 * @homing_speed: only while a procedure command moves the axis
 * @homing_rate: likewise, and while the drive interpolates
 * @travel_range: S-0-0049 and S-0-0050 apply once the axis is homed
 */
struct model_limits {
	s64 forward;
	s64 backward;
	s64 torque;
	s64 speed_up;
	s64 slow_down;
	s64 halt;
	s64 stop;
	s64 homing_speed;
	s64 homing_rate;
	bool travel_range;
};

/**
 * struct model_axis - the motor and its controller
 * @state: what the control word has made of it
 * @powered: the status word may say that it is ready for torque
 * @parked: by S-0-0139
 * @mode_number: 0 for the primary operation mode
 * @position: in the machine
 * @origin: added to @position, gives the feedback
 * @command_origin: the same for the set-points; it lags during S-0-0172
 * @velocity: of the motor
 * @torque: of the motor
 * @class3: the bits of S-0-0013 that the last step produced
 * @owner: the procedure command that moves the axis in place of the master, or 0
 * @wish: the velocity that @owner asks for in this cycle
 * @entry: pending until a set-point is used
 * @tracking: the position loop was closed in the last step
 * @interpolating: the drive made its own way to S-0-0258 in the last step
 * @command: the position command of that step, as on the bus
 * @target_counts: the same without wrapping
 * @target: the same in the machine
 * @limits: of the last step
 * @period: the length of a step, in ns
 * @travel: from a velocity to the distance of a step
 * @push: from a torque to the change of velocity in a step
 */
struct model_axis {
	enum model_axis_state state;
	bool powered;
	bool parked;
	unsigned int mode_number;
	s64 position;
	s64 origin;
	s64 command_origin;
	s64 velocity;
	s64 torque;
	u16 class3;
	u16 owner;
	s64 wish;
	enum model_entry entry;
	bool tracking;
	bool interpolating;
	s64 command;
	s64 target_counts;
	s64 target;
	struct model_limits limits;
	u32 period;
	struct model_scale travel;
	struct model_scale push;
};

enum model_input {
	MODEL_HOME,
	MODEL_PROBE1,
	MODEL_PROBE2,
	MODEL_LIMIT_LOW,
	MODEL_LIMIT_HIGH,
	MODEL_SWITCHES,
	MODEL_MARKER = MODEL_SWITCHES, /* only ever rises */
	MODEL_INPUTS
};

/**
 * struct model_machine - the switches along the axis. Masks have a bit for each input.
 * @from: where each switch closes
 * @to: the first position above at which it is open again
 * @marker: one of the places of the marker pulse
 * @sensed: the position at which the inputs were last looked at
 * @forced: mask: set through the side door, whatever the position
 * @levels: mask: closed
 * @rose: mask: closed since the last cycle
 * @fell: mask: opened since the last cycle
 * @rose_at: where exactly each input last closed
 * @fell_at: and opened
 */
struct model_machine {
	s64 from[MODEL_SWITCHES];
	s64 to[MODEL_SWITCHES];
	s64 marker;
	s64 sensed;
	u8 forced;
	u8 levels;
	u8 rose;
	u8 fell;
	s64 rose_at[MODEL_INPUTS];
	s64 fell_at[MODEL_INPUTS];
};

/* axis.c */
void model_axis_step(struct model_drive *drive, u32 period);
bool model_axis_approach(struct model_drive *drive, s64 goal, s64 speed);
void model_axis_shift(struct model_drive *drive, s64 counts);
void model_axis_freeze(struct model_drive *drive);

/* feedback.c */
s64 model_feedback_at(const struct model_drive *drive, s64 position);
s64 model_command_at(const struct model_drive *drive, s64 position);
s64 model_axis_position(const struct model_drive *drive);
s64 model_axis_setpoint(const struct model_drive *drive);
s64 model_axis_velocity(const struct model_drive *drive);
void model_axis_refer(struct model_drive *drive, s64 position, s64 counts);
void model_axis_sample(struct model_drive *drive);

/* state.c */
void model_obey(struct model_drive *drive);
void model_set_limits(struct model_drive *drive);
bool model_axis_take(struct model_drive *drive, u16 idn);
void model_axis_release(struct model_drive *drive, u16 idn);

/* interpolation.c */
void model_interpolate(struct model_drive *drive, bool resumed);

/* machine.c */
extern const char *const model_input_names[MODEL_SWITCHES];
void model_machine_build(struct model_drive *drive);
void model_machine_sense(struct model_drive *drive);
void model_machine_force(struct model_drive *drive, enum model_input input, bool level);
void model_machine_release(struct model_drive *drive, enum model_input input);
s64 model_next_marker(const struct model_drive *drive, s64 position, bool backward);
s64 model_machine_counts(const struct model_drive *drive, s64 distance);

#endif /* MODEL_AXIS_H */
