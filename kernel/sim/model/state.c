// SPDX-License-Identifier: GPL-2.0
/*
 * Whether and how far the axis may move: the control word, the monitors and the limits.
 */
#include "procedure.h"

#define TOP_SPEED      (200 * MODEL_REVOLUTION)
#define LIMIT_SWITCHES (BIT(MODEL_LIMIT_LOW) | BIT(MODEL_LIMIT_HIGH))

static void watch_travel_range(struct model_drive *drive)
{
	const struct model_axis *axis = &drive->axis;
	s64 *s = drive->s;
	s64 at = axis->tracking ? axis->command : s[S_POSITION];
	bool above = at > s[S_HIGHEST_POSITION], below = at < s[S_LOWEST_POSITION];

	s[S_OUTSIDE_RANGE] = axis->limits.travel_range && s[S_REFERENCED] && (above || below) &&
			     !model_is_modulo(drive);
	/* The way back into the range stays open. */
	if (s[S_OUTSIDE_RANGE] && (above ? s[S_VELOCITY] > 0 : s[S_VELOCITY] < 0))
		model_fault(drive, MODEL_OVERTRAVEL, "The axis left the range of S-0-0049 and 50");
}

static void watch(struct model_drive *drive)
{
	const struct model_drive_type *type = drive->spec.type;
	s64 window = drive->s[S_MONITORING_WINDOW];

	if (window && model_abs(drive->s[S_FOLLOWING_ERROR]) > window)
		model_maker_fault(drive, MODEL_POSITION_DEVIATION, type->deviation_code,
				  "The following error exceeds its window");
	watch_travel_range(drive);

	if (!(drive->machine.rose & LIMIT_SWITCHES) ||
	    (drive->axis.owner == S_HOME && (drive->homing.method & MODEL_USE_LIMIT)))
		return;
	if (type->overtravel)
		type->overtravel(drive);
	else
		model_fault(drive, MODEL_OVERTRAVEL, "The axis ran onto a limit switch");
}

static bool torque_allowed(struct model_drive *drive)
{
	bool wired = drive->spec.option[MODEL_OPT_ENABLE];
	bool allowed;

	if (drive->spec.type->interlock) {
		allowed = drive->spec.type->interlock(drive);
	} else {
		drive->axis.powered = wired && model_is_charged(drive);
		allowed = drive->axis.powered;
	}
	if (!wired)
		drive->trace.on_is_stale = true;
	return allowed && wired && !drive->axis.parked;
}

static void select_mode(struct model_drive *drive, bool on)
{
	struct model_axis *axis = &drive->axis;
	s64 mode = model_selected_mode(drive);

	if (!(mode & MODEL_MODE_MASK)) {
		if (on)
			model_interface_fault(drive, MODEL_BAD_MODE,
					      "The operation mode is not set up");
		return;
	}
	if (!axis->entry &&
	    model_mode_command(mode) != model_mode_command(drive->s[S_MODE + axis->mode_number]))
		axis->entry = MODEL_AFTER_SWITCH;
	axis->mode_number = model_mode_number(drive->control);
}

/**
 * model_obey() - run the state machine for one cycle
 * @drive: the drive
 *
 * The drive obeys levels, not edges, so that a master that leaves its bits set is found out.
 */
void model_obey(struct model_drive *drive)
{
	struct model_axis *axis = &drive->axis;
	bool was_off = axis->state == MODEL_AXIS_OFF;
	bool allowed, on;
	u16 control;

	if (was_off)
		drive->s[S_OUTSIDE_RANGE] = 0;
	else
		watch(drive);
	allowed = torque_allowed(drive);
	control = drive->control;
	on = (control & MODEL_ON) && (control & MODEL_ENABLE);
	select_mode(drive, on);

	if (!allowed || !(control & MODEL_ENABLE)) {
		if (!was_off && !(control & MODEL_ENABLE) && !drive->s[S_STANDSTILL])
			drive->trace.torque_cuts++;
		axis->state = MODEL_AXIS_OFF;
	} else if (axis->state == MODEL_AXIS_STOPPING) {
		if (!axis->velocity)
			axis->state = MODEL_AXIS_OFF;
	} else if (on && !drive->s[S_CLASS1]) {
		if (was_off)
			model_trace_enable(&drive->trace);
		axis->state = control & MODEL_RUN ? MODEL_AXIS_FOLLOWING : MODEL_AXIS_HALTED;
	} else if (!was_off) {
		drive->trace.stops++;
		axis->state = MODEL_AXIS_STOPPING;
	}
	if (axis->state != MODEL_AXIS_FOLLOWING && axis->entry != MODEL_AFTER_RESTART)
		axis->entry = MODEL_AFTER_ENABLE;
}

static s64 size_of(const struct model_drive *drive, enum model_quantity quantity, u16 idn)
{
	return drive->s[idn] ? model_abs(model_from_counts(drive, quantity, drive->s[idn])) : 0;
}

/**
 * model_set_limits() - work out the limits of this cycle
 * @drive: a drive with torque
 */
void model_set_limits(struct model_drive *drive)
{
	struct model_limits *limits = &drive->axis.limits;

	*limits = (struct model_limits){
		.forward = size_of(drive, MODEL_VELOCITY, S_VELOCITY_LIMIT),
		.torque = size_of(drive, MODEL_TORQUE, S_TORQUE_LIMIT),
		.halt = size_of(drive, MODEL_ACCELERATION, S_ACCELERATION_LIMIT),
		.travel_range = drive->s[S_POSITION_POLARITY] & MODEL_TRAVEL_RANGE_ON,
	};
	limits->backward = limits->forward;
	if (drive->axis.owner) {
		limits->homing_speed = size_of(drive, MODEL_VELOCITY, S_HOMING_VELOCITY);
		limits->homing_rate = size_of(drive, MODEL_ACCELERATION, S_HOMING_ACCELERATION);
	}
	if (drive->spec.type->limit)
		drive->spec.type->limit(drive, limits);

	limits->torque = model_min(limits->torque, MODEL_PEAK_TORQUE);
	limits->forward =
		model_input(drive, MODEL_LIMIT_HIGH) ? 0 : model_min(limits->forward, TOP_SPEED);
	limits->backward =
		model_input(drive, MODEL_LIMIT_LOW) ? 0 : model_min(limits->backward, TOP_SPEED);
}

/**
 * model_axis_take() - let a procedure command move the axis, and ignore the set-points
 * @drive: the drive
 * @idn: the command
 *
 * Return: false if another command has the axis.
 */
bool model_axis_take(struct model_drive *drive, u16 idn)
{
	if (!drive->axis.owner)
		drive->axis.owner = idn;
	return drive->axis.owner == idn;
}

/**
 * model_axis_release() - hand the axis back to the master
 * @drive: the drive
 * @idn: a command that is being cancelled
 */
void model_axis_release(struct model_drive *drive, u16 idn)
{
	struct model_axis *axis = &drive->axis;

	if (axis->owner != idn)
		return;
	axis->owner = 0;
	if (axis->state == MODEL_AXIS_FOLLOWING)
		axis->entry = MODEL_AFTER_HANDOVER;
}
