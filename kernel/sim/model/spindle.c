// SPDX-License-Identifier: GPL-2.0
/*
 * Spindle positioning, S-0-0152. It never ends by itself: S-0-0336 and S-0-0342 tell of arrival.
 */
#include "procedure.h"

/* S-0-0154 */
enum {
	POSITIVE = 0,
	NEGATIVE = 1,
	DIRECTION_MASK = 3,
	RELATIVE = 4,
};

enum stage {
	SLOW_DOWN,
	HOME,
	NEW_TARGET,
	TRAVEL,
};

/* S-0-0222 is in 0.0001 rpm, whatever the scaling. */
static s64 speed_of(const struct model_drive *drive)
{
	u32 rest;

	return (s64)model_divide(drive->s[S_SPINDLE_SPEED] * MODEL_RPM, 10000, &rest);
}

/**
 * model_spindle_start() - begin S-0-0152
 * @drive: the drive
 */
void model_spindle_start(struct model_drive *drive)
{
	if (!model_axis_take(drive, S_POSITION_SPINDLE))
		return;
	drive->homing.stage = 0;
	drive->spindle = (struct model_spindle){
		.stage = SLOW_DOWN,
		.goal = drive->axis.position,
		.offset = drive->s[S_SPINDLE_OFFSET],
		.was_turning = !drive->s[S_STANDSTILL],
	};
}

/* In the direction of the feedback. */
static s64 way_to_angle(const struct model_drive *drive)
{
	s64 turn = drive->s[S_MODULO];
	s64 way = drive->s[S_SPINDLE_ANGLE] - model_axis_position(drive);
	s64 direction = drive->s[S_SPINDLE_METHOD] & DIRECTION_MASK;
	u32 rest;

	if (!model_is_modulo(drive))
		turn = model_times(&drive->scaling[MODEL_POSITION].gearless.from, MODEL_REVOLUTION);
	turn = model_max(1, model_min(turn, 0x7fffffff));
	model_divide(model_abs(way), turn, &rest);
	way = way < 0 && rest ? turn - rest : rest;
	if (way && direction != POSITIVE && (direction == NEGATIVE || 2 * way > turn))
		way -= turn;
	return way;
}

static void aim(struct model_drive *drive)
{
	struct model_spindle *spindle = &drive->spindle;
	s64 method = drive->s[S_SPINDLE_METHOD], way = spindle->offset;

	if (!(method & RELATIVE)) {
		spindle->goal = drive->axis.position;
		way = way_to_angle(drive);
	} else if ((method & DIRECTION_MASK) == NEGATIVE) {
		way = -way;
	}
	way = model_polar(drive, S_POSITION_POLARITY, MODEL_INVERT_FEEDBACK, way);
	spindle->goal = model_limit(spindle->goal + model_from_counts(drive, MODEL_POSITION, way),
				    1LL << 61);
	spindle->offset = 0;
	spindle->stage = TRAVEL;
}

/**
 * model_spindle_run() - spend a cycle on S-0-0152
 * @drive: the drive
 * @age: of the command
 *
 * Return: an &enum model_command_status.
 */
u16 model_spindle_run(struct model_drive *drive, u32 age)
{
	struct model_spindle *spindle = &drive->spindle;
	bool relative = drive->s[S_SPINDLE_METHOD] & RELATIVE;
	struct model_axis *axis = &drive->axis;
	s64 speed = speed_of(drive);

	if (axis->owner != S_POSITION_SPINDLE || axis->state != MODEL_AXIS_FOLLOWING ||
	    (age == 1 && relative && spindle->was_turning))
		return MODEL_COMMAND_FAILED;

	if (spindle->stage == SLOW_DOWN) {
		axis->wish = model_limit(axis->velocity, speed);
		if (axis->wish == axis->velocity)
			spindle->stage = relative || drive->s[S_REFERENCED] ? NEW_TARGET : HOME;
	}
	if (spindle->stage == HOME) {
		u16 method = MODEL_NO_SWITCH | (axis->velocity < 0 ? MODEL_HOME_BACKWARD : 0);

		axis->wish = 0;
		axis->limits.homing_speed = speed;
		if (model_home(drive, method) == MODEL_COMMAND_DONE)
			spindle->stage = NEW_TARGET;
	}
	if (spindle->stage == NEW_TARGET)
		aim(drive);
	if (spindle->stage == TRAVEL)
		drive->s[S_AT_TARGET] = model_axis_approach(drive, spindle->goal, speed);
	return MODEL_COMMAND_RUNNING;
}

/**
 * model_spindle_end() - cancel S-0-0152
 * @drive: the drive
 */
void model_spindle_end(struct model_drive *drive)
{
	drive->s[S_AT_TARGET] = 0;
	model_axis_release(drive, S_POSITION_SPINDLE);
}

/**
 * model_spindle_written() - follow a new target
 * @drive: the drive
 * @idn: any IDN that was written
 */
void model_spindle_written(struct model_drive *drive, u16 idn)
{
	bool relative = drive->s[S_SPINDLE_METHOD] & RELATIVE;

	if (drive->axis.owner != S_POSITION_SPINDLE ||
	    idn != (relative ? S_SPINDLE_OFFSET : S_SPINDLE_ANGLE))
		return;
	if (relative)
		drive->spindle.offset += drive->s[S_SPINDLE_OFFSET];
	if (drive->spindle.stage == TRAVEL)
		drive->spindle.stage = NEW_TARGET;
	drive->s[S_AT_TARGET] = 0;
}
