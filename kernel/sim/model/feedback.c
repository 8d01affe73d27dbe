// SPDX-License-Identifier: GPL-2.0
/*
 * What the drive measures, and the coordinates in which it says so.
 */
#include "drive.h"

#define POSITION_SWITCHES 8

static s64 counts_at(const struct model_drive *drive, s64 position)
{
	return model_to_counts(drive, MODEL_POSITION, position + drive->axis.origin);
}

/**
 * model_feedback_at() - express a place as feedback
 * @drive: the drive
 * @position: in the machine
 *
 * Return: what S-0-0051 is there.
 */
s64 model_feedback_at(const struct model_drive *drive, s64 position)
{
	return model_wrap(drive, model_polar(drive, S_POSITION_POLARITY, MODEL_INVERT_FEEDBACK,
					     counts_at(drive, position)));
}

/**
 * model_command_at() - express a place as a set-point
 * @drive: the drive
 * @position: in the machine
 *
 * Return: the S-0-0047 that leads there, before it wraps.
 */
s64 model_command_at(const struct model_drive *drive, s64 position)
{
	return model_polar(drive, S_POSITION_POLARITY, MODEL_INVERT_COMMAND,
			   model_to_counts(drive, MODEL_POSITION,
					   position + drive->axis.command_origin));
}

/**
 * model_axis_position() - read the encoder
 * @drive: the drive
 *
 * Return: the position as the bus would carry it.
 */
s64 model_axis_position(const struct model_drive *drive)
{
	return model_feedback_at(drive, drive->axis.position);
}

/**
 * model_axis_setpoint() - get the set-point that would move nothing
 * @drive: the drive
 *
 * Return: the position command as the bus would carry it.
 */
s64 model_axis_setpoint(const struct model_drive *drive)
{
	return model_wrap(drive, model_command_at(drive, drive->axis.position));
}

/**
 * model_axis_velocity() - measure the velocity
 * @drive: the drive
 *
 * Return: the velocity as the bus would carry it.
 */
s64 model_axis_velocity(const struct model_drive *drive)
{
	s64 counts = model_to_counts(drive, MODEL_VELOCITY, drive->axis.velocity);

	return model_polar(drive, S_VELOCITY_POLARITY, MODEL_INVERT_FEEDBACK,
			   model_limit(counts, 0x7fffffff));
}

/**
 * model_axis_refer() - move the coordinates of feedback and set-points
 * @drive: a drive that is not following position commands
 * @position: a place in the machine
 * @counts: the feedback there from now on
 */
void model_axis_refer(struct model_drive *drive, s64 position, s64 counts)
{
	counts = model_polar(drive, S_POSITION_POLARITY, MODEL_INVERT_FEEDBACK, counts);
	drive->axis.origin = model_from_counts(drive, MODEL_POSITION, counts) - position;
	drive->axis.command_origin = drive->axis.origin;
	drive->axis.tracking = false;
	drive->settled = false;
}

static void sample_values(struct model_drive *drive)
{
	const struct model_axis *axis = &drive->axis;
	s64 torque = model_limit(model_to_counts(drive, MODEL_TORQUE, axis->torque), 0x7fff);
	s64 *s = drive->s;

	s[S_POSITION] = model_axis_position(drive);
	s[S_EXTERNAL_POSITION] = s[S_POSITION];
	if (s[S_POSITION_POLARITY])
		s[S_EXTERNAL_POSITION] =
			model_wrap(drive,
				   model_polar(drive, S_POSITION_POLARITY, MODEL_INVERT_EXTERNAL,
					       counts_at(drive, axis->position)));
	s[S_VELOCITY] = model_axis_velocity(drive);
	s[S_TORQUE] = model_polar(drive, S_TORQUE_POLARITY, MODEL_INVERT_FEEDBACK, torque);
	s[S_FOLLOWING_ERROR] = 0;
	if (axis->tracking)
		s[S_FOLLOWING_ERROR] =
			model_limit(axis->target_counts - model_command_at(drive, axis->position),
				    0x7fffffff);

	s[S_HOME_SWITCH] = model_input(drive, MODEL_HOME);
	s[S_SWITCH_FLAGS] = 0;
	for (unsigned int i = 0; i < POSITION_SWITCHES; i++)
		s[S_SWITCH_FLAGS] |= (s[S_POSITION] >= s[S_SWITCH_POINT + i]) << i;
}

static u16 sample_class3(struct model_drive *drive)
{
	const struct model_axis *axis = &drive->axis;
	u16 class3 = axis->class3;
	s64 *s = drive->s;

	s[S_AT_SPEED] = !!(class3 & MODEL_AT_SPEED);
	s[S_AT_TORQUE_LIMIT] = !!(class3 & MODEL_AT_TORQUE_LIMIT);
	s[S_ABOVE_SPEED_LIMIT] = !!(class3 & MODEL_ABOVE_SPEED_LIMIT);
	s[S_STANDSTILL] = model_abs(s[S_VELOCITY]) <= s[S_STANDSTILL_WINDOW];
	s[S_IN_POSITION] = s[S_AT_TARGET] || (axis->tracking && model_abs(s[S_FOLLOWING_ERROR]) <=
									s[S_POSITION_WINDOW]);
	if (s[S_STANDSTILL])
		class3 |= MODEL_AT_STANDSTILL;
	if (s[S_IN_POSITION])
		class3 |= MODEL_IN_POSITION;
	if (s[S_AT_TARGET])
		class3 |= MODEL_AT_TARGET;
	return class3 & ~drive->spec.type->absent_class3;
}

/**
 * model_axis_sample() - capture the feedback values and the diagnostic classes 2 and 3
 * @drive: the drive
 */
void model_axis_sample(struct model_drive *drive)
{
	sample_values(drive);
	drive->class3 = sample_class3(drive) | (drive->s[S_MAKER_CLASS3] ? MODEL_MAKERS_BIT : 0);
	drive->class2 = drive->injected.warnings |
			(drive->s[S_MAKER_CLASS2] ? MODEL_MAKERS_BIT : 0) |
			(drive->s[S_OUTSIDE_RANGE] ? MODEL_OVERTRAVEL : 0);
	drive->settled = drive->axis.state == MODEL_AXIS_OFF && !drive->axis.velocity;

	/* The type may amend the two classes before their changes are noted. */
	if (drive->spec.type->tick)
		drive->spec.type->tick(drive);
	model_set_class(drive, S_CLASS3, drive->class3);
	model_set_class(drive, S_CLASS2, drive->class2);
}
