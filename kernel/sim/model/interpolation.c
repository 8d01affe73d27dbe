// SPDX-License-Identifier: GPL-2.0
/*
 * Drive-internal interpolation: the drive makes its own way to the target position S-0-0258.
 *
 * There is no start signal. The target counts whenever the control word says to follow.
 */
#include "drive.h"

/* S-0-0393 */
enum {
	POSITIVE = 0,
	NEGATIVE = 1,
	DIRECTION_MASK = 3,
};

static s64 way_to_target(const struct model_drive *drive, s64 from)
{
	s64 direction = drive->s[S_MODULO_DIRECTION] & DIRECTION_MASK;
	s64 target = drive->s[S_TARGET_POSITION], way;

	if (!model_is_modulo(drive))
		return target - model_wrap(drive, from);
	if (direction != POSITIVE && direction != NEGATIVE)
		return model_distance(drive, from, target);
	way = model_wrap(drive, target - from);
	return way && direction == NEGATIVE ? way - drive->s[S_MODULO] : way;
}

static void aim(struct model_drive *drive)
{
	struct model_interpolation *move = &drive->interpolation;
	const struct model_axis *axis = &drive->axis;
	s64 from = model_command_at(drive, axis->position), way = way_to_target(drive, from);
	s64 counts = model_polar(drive, S_POSITION_POLARITY, MODEL_INVERT_COMMAND, from + way);

	if (axis->entry)
		model_trace_largest(&drive->trace.first_step[axis->entry], way);
	move->target = drive->s[S_TARGET_POSITION];
	move->goal = axis->position;
	if (way)
		move->goal = model_limit(model_from_counts(drive, MODEL_POSITION, counts) -
						 axis->command_origin,
					 1LL << 61);
}

static s64 size_of(const struct model_drive *drive, enum model_quantity quantity, u16 idn)
{
	return model_abs(model_from_counts(drive, quantity, drive->s[idn]));
}

/**
 * model_interpolate() - set the axis's wish and ramps for one cycle
 * @drive: a drive that follows, in this mode
 * @resumed: it did not in the last cycle
 */
void model_interpolate(struct model_drive *drive, bool resumed)
{
	struct model_interpolation *move = &drive->interpolation;
	struct model_limits *limits = &drive->axis.limits;
	s64 way;

	if (resumed || move->target != drive->s[S_TARGET_POSITION])
		aim(drive);
	limits->speed_up = size_of(drive, MODEL_ACCELERATION, S_TARGET_ACCELERATION);
	limits->slow_down =
		size_of(drive, MODEL_ACCELERATION, S_TARGET_DECELERATION) ?: limits->speed_up;
	limits->homing_rate = limits->slow_down;
	model_axis_approach(drive, move->goal, size_of(drive, MODEL_VELOCITY, S_TARGET_VELOCITY));

	way = model_to_counts(drive, MODEL_POSITION, move->goal - drive->axis.position);
	drive->s[S_AT_TARGET] = model_abs(way) <= drive->s[S_POSITION_WINDOW];
}
