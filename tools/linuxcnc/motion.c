// SPDX-License-Identifier: GPL-2.0
/*
 * Position, velocity and torque in machine units, and the operation mode.
 */
#include <errno.h>
#include <math.h>

#include "component.h"

#define DEGREES_PER_REV	 360
#define RANGE_OF_32_BITS 0x1p32
#define CLOSE_GAP_NS	 2e8

#define IDN_VELOCITY_COMMAND SERCOS_S(0, 36)

static enum sercos_unit velocity_unit(enum sercos_unit position)
{
	if (position == SERCOS_UNIT_REV)
		return SERCOS_UNIT_REV_PER_S;
	return position == SERCOS_UNIT_MM ? SERCOS_UNIT_MM_PER_S : SERCOS_UNIT_INCH_PER_S;
}

int motion_open(struct drive *drive, const struct sercos_drive_status *status)
{
	const struct sercos_units *units = sercos_axis_units(drive->axis);
	enum sercos_unit unit = sercos_units_natural(units, SERCOS_QUANTITY_POSITION);
	struct sercos_error *error = &drive->ring->error;
	struct motion *motion = &drive->motion;
	double count;

	if (unit != SERCOS_UNIT_COUNTS)
		unit = unit == SERCOS_UNIT_DEGREE ? SERCOS_UNIT_REV : drive->ring->length;
	if (sercos_axis_set_unit(drive->axis, SERCOS_QUANTITY_POSITION, unit, error) ||
	    sercos_units_weight(units, SERCOS_QUANTITY_POSITION, unit, SERCOS_SIDE_AXIS, &count,
				error))
		return ring_say_error(drive->ring);

	motion->has_velocity = unit != SERCOS_UNIT_COUNTS &&
			       !sercos_axis_set_unit(drive->axis, SERCOS_QUANTITY_VELOCITY,
						     velocity_unit(unit), NULL);
	if (!motion->has_velocity && sercos_drive_command(drive->handle, IDN_VELOCITY_COMMAND)) {
		ring_say(
			drive->ring,
			"%s takes velocities, but its scaling types of velocity (S-0-0044) and position (S-0-0076) do not tell what they are in machine units",
			drive->label);
		return -EDOM;
	}

	motion->scale = unit == SERCOS_UNIT_REV ? DEGREES_PER_REV : 1;
	motion->range = count * (sercos_units_modulo(units) ?: RANGE_OF_32_BITS);
	motion->max_step = count * status->max_step;
	*drive->pin->scale = motion->scale;
	motion_read(drive);
	motion->step = 0;
	return 0;
}

/* After a run-up the axis counts from the drive's own position, which knows no whole ranges. */
void motion_resume(struct drive *drive)
{
	double position = sercos_axis_position(drive->axis);
	struct motion *motion = &drive->motion;

	motion->mode = 0;
	if (isnan(position) || sercos_axis_state(drive->axis) == SERCOS_AXIS_OFFLINE)
		return;
	motion->origin += motion->range * round((position - motion->position) / motion->range);
	motion->position = position;
}

bool motion_has_scale(const struct drive *drive)
{
	return isnormal(*drive->pin->scale);
}

double motion_to_machine(const struct drive *drive, double position)
{
	return (position - drive->motion.origin) * drive->motion.scale;
}

static double or_zero(double value)
{
	return isnan(value) ? 0 : value;
}

void motion_read(struct drive *drive)
{
	double position = or_zero(sercos_axis_position(drive->axis));
	struct motion *motion = &drive->motion;
	struct drive_pins *pin = drive->pin;
	double velocity;

	if (!drive->on && motion_has_scale(drive))
		motion->scale = *pin->scale;
	if (sercos_axis_state(drive->axis) == SERCOS_AXIS_OFFLINE) {
		*pin->vel_fb = 0;
		*pin->torque_fb = 0;
		return;
	}

	motion->step = position - motion->position;
	motion->position = position;
	if (tasks_hide_motion(drive) && isfinite(*pin->pos_cmd))
		motion->origin = position - *pin->pos_cmd / motion->scale;
	velocity = motion->has_velocity ?
			   or_zero(sercos_axis_velocity(drive->axis)) :
			   motion->step * 1e9 / sercos_loop_cycle_ns(drive->ring->loop);

	*pin->pos_fb = motion_to_machine(drive, position);
	*pin->vel_fb = velocity * motion->scale;
	*pin->torque_fb = or_zero(sercos_axis_torque(drive->axis)) * copysign(1, motion->scale);
	*pin->mode_fb = sercos_axis_mode(drive->axis);
}

/* A mode that cannot be had is a fault only with the enable, so that it can be reset. */
void motion_write_mode(struct drive *drive)
{
	struct motion *motion = &drive->motion;
	unsigned int mode = *drive->pin->mode;
	int ret;

	if (mode == motion->mode)
		return;
	ret = sercos_axis_set_mode(drive->axis, mode, drive->on ? &drive->ring->error : NULL);
	if (!ret)
		motion->mode = mode;
	else if (ret != -EBUSY && drive->on)
		drive_fail_with_error(drive);
}

/*
 * The control's command is seldom just where the drive's set-point is: the axis may have sagged
 * while it was switched on, and after an index LinuxCNC goes on from the feedback. So the
 * set-point carries on as it is, and the gap is closed gently.
 */
static bool join(struct drive *drive, double target)
{
	struct motion *motion = &drive->motion;
	double gap = sercos_axis_setpoint(drive->axis, SERCOS_QUANTITY_POSITION) - target;
	double limit = motion->max_step;

	if (motion->join == JOIN_AFTER_INDEX)
		limit += fabs(sercos_axis_setpoint(drive->axis, SERCOS_QUANTITY_POSITION) -
			      motion->position);
	if (!(fabs(gap) <= limit)) {
		drive_fail(
			drive,
			"would jump: pos-cmd is %g, but the axis is at %g, and max-step allows %g",
			*drive->pin->pos_cmd, *drive->pin->pos_fb,
			motion->max_step * fabs(motion->scale));
		return false;
	}

	motion->gap = motion->join == JOIN_AT_REST ? gap : gap + motion->step;
	motion->gap_step =
		fabs(motion->gap) * sercos_loop_cycle_ns(drive->ring->loop) / CLOSE_GAP_NS;
	motion->join = JOINED;
	return true;
}

static void write_position(struct drive *drive)
{
	struct motion *motion = &drive->motion;
	double target = *drive->pin->pos_cmd / motion->scale + motion->origin;

	if (motion->join == JOINED)
		motion->gap -= copysign(fmin(fabs(motion->gap), motion->gap_step), motion->gap);
	else if (!join(drive, target))
		return;
	sercos_axis_set_position(drive->axis, target + motion->gap);
}

/* The axis disables itself for a command out of range, which the next period finds. */
void motion_write(struct drive *drive)
{
	struct motion *motion = &drive->motion;
	enum sercos_control_kind kind = sercos_axis_mode_controls(drive->axis, motion->mode);
	bool any = kind == SERCOS_CONTROLS_OTHER;
	struct drive_pins *pin = drive->pin;

	if (!drive->on || sercos_axis_state(drive->axis) != SERCOS_AXIS_FOLLOWING ||
	    tasks_hold_commands(drive)) {
		motion->join = JOIN_AT_REST;
		return;
	}

	if (any || kind == SERCOS_CONTROLS_VELOCITY)
		sercos_axis_set_velocity(drive->axis, *pin->vel_cmd / motion->scale);
	if (any || kind == SERCOS_CONTROLS_TORQUE)
		sercos_axis_set_torque(drive->axis, *pin->torque_cmd * copysign(1, motion->scale));
	if ((any || kind == SERCOS_CONTROLS_POSITION) &&
	    !isnan(sercos_axis_setpoint(drive->axis, SERCOS_QUANTITY_POSITION)))
		write_position(drive);
	else
		motion->join = JOIN_IN_MOTION;
}
