// SPDX-License-Identifier: GPL-2.0
/*
 * The procedure commands that give the axis its coordinates.
 */
#include "procedure.h"

enum stage {
	BEGIN,
	LEAVE_SWITCH,
	FIND_SWITCH,
	FIND_POINT,
	SETTLE,
};

static s64 reference_value(const struct model_drive *drive)
{
	return drive->s[S_REFERENCE_DISTANCE] + drive->s[S_REFERENCE_OFFSET];
}

/**
 * model_homing_start() - begin S-0-0148
 * @drive: the drive
 */
void model_homing_start(struct model_drive *drive)
{
	drive->homing.stage = BEGIN;
	if (model_axis_take(drive, S_HOME))
		drive->s[S_REFERENCED] = 0;
}

static void aim(struct model_drive *drive, s64 from)
{
	struct model_homing *homing = &drive->homing;

	homing->stage = homing->method & MODEL_NO_MARKER ? SETTLE : FIND_POINT;
	homing->point = from;
	if (homing->stage == FIND_POINT)
		homing->point =
			model_next_marker(drive, from, homing->method & MODEL_HOME_BACKWARD);
}

/* The switch is always met in the homing direction, so that the result does not vary. */
static void search(struct model_drive *drive)
{
	struct model_homing *homing = &drive->homing;
	bool backward = homing->method & MODEL_HOME_BACKWARD;
	enum model_input input = MODEL_HOME;
	struct model_axis *axis = &drive->axis;

	if (homing->method & MODEL_USE_LIMIT)
		input = backward ? MODEL_LIMIT_LOW : MODEL_LIMIT_HIGH;

	if (homing->stage == BEGIN && input == MODEL_HOME && (homing->method & MODEL_NO_SWITCH))
		aim(drive, axis->position);
	else if (homing->stage <= LEAVE_SWITCH)
		homing->stage = model_input(drive, input) ? LEAVE_SWITCH : FIND_SWITCH;
	else if (homing->stage == FIND_SWITCH && model_input(drive, input))
		aim(drive, drive->machine.rose_at[input]);

	/* There is no way on past a limit switch, so the marker before it counts. */
	if (homing->stage == FIND_POINT && input != MODEL_HOME) {
		homing->point += backward ? MODEL_REVOLUTION : -MODEL_REVOLUTION;
		homing->stage = SETTLE;
	}
	if (homing->stage == FIND_POINT &&
	    (backward ? axis->position <= homing->point : axis->position >= homing->point))
		homing->stage = SETTLE;

	if (homing->stage != SETTLE)
		axis->wish = backward != (homing->stage == LEAVE_SWITCH) ?
				     -axis->limits.homing_speed :
				     axis->limits.homing_speed;
}

/**
 * model_home() - spend a cycle on homing
 * @drive: a drive whose axis a command has taken
 * @method: &enum model_homing_bit
 *
 * Return: an &enum model_command_status.
 */
u16 model_home(struct model_drive *drive, u16 method)
{
	struct model_homing *homing = &drive->homing;
	struct model_axis *axis = &drive->axis;

	if (axis->state != MODEL_AXIS_FOLLOWING || drive->s[S_CLASS1])
		return MODEL_COMMAND_FAILED;
	if (homing->stage == BEGIN)
		homing->method = method;
	search(drive);
	if (homing->stage != SETTLE)
		return MODEL_COMMAND_RUNNING;
	if (homing->method & MODEL_STOP_ON_POINT ?
		    !model_axis_approach(drive, homing->point, axis->limits.homing_speed) :
		    axis->velocity != 0)
		return MODEL_COMMAND_RUNNING;

	model_axis_refer(drive, homing->point, reference_value(drive));
	drive->s[S_REFERENCED] = 1;
	return MODEL_COMMAND_DONE;
}

/**
 * model_homing_run() - spend a cycle on S-0-0148
 * @drive: the drive
 * @age: of the command
 *
 * Return: an &enum model_command_status.
 */
u16 model_homing_run(struct model_drive *drive, u32 age)
{
	if (drive->axis.owner != S_HOME)
		return MODEL_COMMAND_FAILED;
	return age < MODEL_SHORT_COMMAND ? MODEL_COMMAND_RUNNING :
					   model_home(drive, drive->s[S_HOMING_METHOD]);
}

/**
 * model_homing_end() - cancel S-0-0148
 * @drive: the drive
 */
void model_homing_end(struct model_drive *drive)
{
	model_axis_release(drive, S_HOME);
}

/**
 * model_marker_start() - begin S-0-0146
 * @drive: the drive
 */
void model_marker_start(struct model_drive *drive)
{
	drive->s[S_MARKER_LATCHED] = 0;
}

/**
 * model_marker_run() - spend a cycle on S-0-0146, while the master moves the axis
 * @drive: the drive
 * @age: of the command
 *
 * Return: an &enum model_command_status.
 */
u16 model_marker_run(struct model_drive *drive, u32 age)
{
	const u16 switch_bits = MODEL_SWITCH_ON_DRIVE | MODEL_ENABLE_ALONE | MODEL_NO_SWITCH;
	bool needs_switch = (drive->s[S_HOMING_METHOD] & switch_bits) == MODEL_SWITCH_ON_DRIVE;
	s64 *s = drive->s;

	(void)age;
	if (s[S_CLASS1])
		return MODEL_COMMAND_FAILED;
	if (!(s[S_HOMING_ENABLE] & 1) || (needs_switch && !model_input(drive, MODEL_HOME)) ||
	    !(drive->machine.rose & BIT(MODEL_MARKER)))
		return MODEL_COMMAND_RUNNING;
	s[S_MARKER_POSITION] = model_feedback_at(drive, drive->machine.rose_at[MODEL_MARKER]);
	s[S_MARKER_LATCHED] = 1;
	return MODEL_COMMAND_DONE;
}

/**
 * model_displacement_finish() - carry out S-0-0171
 * @drive: the drive
 *
 * Return: whether a marker was latched.
 */
bool model_displacement_finish(struct model_drive *drive)
{
	s64 *s = drive->s;

	if (!s[S_MARKER_LATCHED])
		return false;
	s[S_DISPLACEMENT] = (s32)(reference_value(drive) - s[S_MARKER_POSITION]);
	s[S_EXTERNAL_DISPLACEMENT] = s[S_DISPLACEMENT];
	return true;
}

/**
 * model_referencing_start() - begin S-0-0172
 * @drive: the drive
 */
void model_referencing_start(struct model_drive *drive)
{
	drive->s[S_REFERENCED] = 0;
	drive->s[S_COMMANDS_REFERENCED] = 0;
	drive->homing.commands_shifted = false;
	drive->homing.new_origin =
		drive->axis.origin +
		model_from_counts(drive, MODEL_POSITION,
				  model_polar(drive, S_POSITION_POLARITY, MODEL_INVERT_FEEDBACK,
					      drive->s[S_DISPLACEMENT]));
}

/* The target stays where it is in the machine, and gets its name in the other system. */
static void shift_commands(struct model_drive *drive, s64 origin)
{
	struct model_axis *axis = &drive->axis;

	if (axis->command_origin == origin)
		return;
	axis->command_origin = origin;
	axis->target_counts = model_command_at(drive, axis->target);
	axis->command = model_wrap(drive, axis->target_counts);
	if (axis->tracking)
		axis->entry = MODEL_AFTER_HANDOVER;
}

/**
 * model_referencing_run() - spend a cycle on S-0-0172
 * @drive: the drive
 * @age: of the command
 *
 * Return: an &enum model_command_status.
 */
u16 model_referencing_run(struct model_drive *drive, u32 age)
{
	struct model_homing *homing = &drive->homing;

	if (drive->s[S_COMMANDS_REFERENCED] & 1) {
		shift_commands(drive, homing->new_origin);
		homing->commands_shifted = true;
	}
	if (age < MODEL_SHORT_COMMAND)
		return MODEL_COMMAND_RUNNING;
	drive->axis.origin = homing->new_origin;
	drive->s[S_REFERENCED] = 1;
	return homing->commands_shifted ? MODEL_COMMAND_DONE : MODEL_COMMAND_RUNNING;
}

/**
 * model_referencing_end() - cancel S-0-0172; set-points then count like the feedback
 * @drive: the drive
 */
void model_referencing_end(struct model_drive *drive)
{
	shift_commands(drive, drive->axis.origin);
}

/**
 * model_set_coordinate() - spend a cycle on a command that names the present position
 * @drive: the drive
 * @idn: the command, which keeps the axis until model_axis_release()
 * @counts: the feedback from now on
 *
 * Return: an &enum model_command_status.
 */
u16 model_set_coordinate(struct model_drive *drive, u16 idn, s64 counts)
{
	if (!model_axis_take(drive, idn))
		return MODEL_COMMAND_FAILED;
	if (drive->axis.velocity)
		return MODEL_COMMAND_RUNNING;
	model_axis_refer(drive, drive->axis.position, counts);
	return MODEL_COMMAND_DONE;
}
