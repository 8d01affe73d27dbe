// SPDX-License-Identifier: GPL-2.0
/*
 * The motor and its controller.
 *
 * The velocity loop is ideal within the torque limit: it reaches its command in one step. The
 * position loop removes at most the whole error in one step. So both are stable at any cycle.
 */
#include "drive.h"

#define FRICTION  (MODEL_RATED_TORQUE / 100)
#define INERTIA	  1000 /* kg mm^2, in a type without such a parameter */
#define NS_PER_S  1000000000ULL
#define GAIN_BITS 16
/* Far beyond what top speed can make up in a step, and small enough to multiply. */
#define LARGEST_ERROR (1LL << 44)

static void set_period(struct model_drive *drive, u32 period)
{
	u16 idn = drive->spec.type->inertia_idn;
	struct model_axis *axis = &drive->axis;

	axis->period = period;
	model_scale_set(&axis->travel, period, NS_PER_S, 0);
	/* Torque / inertia / 2 pi; the millionths of the torque and of the inertia cancel. */
	model_scale_set(&axis->push, (u64)period * MODEL_RATED_NM * 113,
			NS_PER_S * 710 * (idn ? *model_idn(drive, idn) : INERTIA),
			MODEL_REVOLUTION_BITS);
}

static s64 friction_at(s64 velocity)
{
	return velocity > 0 ? FRICTION : velocity < 0 ? -FRICTION : 0;
}

static void seek_velocity(struct model_axis *axis, s64 velocity, s64 most_torque)
{
	s64 change = velocity - axis->velocity;
	s64 possible = model_times(&axis->push.to, most_torque);

	if (model_abs(change) > possible) {
		axis->class3 |= MODEL_AT_TORQUE_LIMIT;
		axis->torque = change < 0 ? -most_torque : most_torque;
		axis->velocity += model_limit(change, possible);
		return;
	}
	axis->velocity = velocity;
	axis->torque = model_times(&axis->push.from, change) + friction_at(velocity);
	axis->torque = model_limit(axis->torque, most_torque);
}

static void apply_torque(struct model_axis *axis, s64 torque)
{
	axis->torque = torque;
	axis->velocity += model_times(&axis->push.to, torque);
	axis->velocity -= model_limit(axis->velocity, model_times(&axis->push.to, FRICTION));
}

/* The velocity one step along a ramp. */
static s64 ramp(const struct model_axis *axis, s64 velocity, s64 rate)
{
	if (!rate)
		return velocity;
	return axis->velocity +
	       model_limit(velocity - axis->velocity, model_times(&axis->travel.to, rate));
}

static s64 within_limits(const struct model_axis *axis, s64 velocity)
{
	return model_max(-axis->limits.backward, model_min(velocity, axis->limits.forward));
}

static void follow_velocity(struct model_axis *axis, s64 wanted)
{
	s64 velocity = within_limits(axis, wanted);
	bool braking = axis->velocity && (velocity < axis->velocity) == (axis->velocity > 0);

	if (velocity != wanted)
		axis->class3 |= MODEL_ABOVE_SPEED_LIMIT;
	velocity = ramp(axis, velocity, braking ? axis->limits.slow_down : axis->limits.speed_up);
	seek_velocity(axis, velocity, axis->limits.torque);
}

static void follow_torque(struct model_drive *drive)
{
	s64 counts = model_polar(drive, S_TORQUE_POLARITY, MODEL_INVERT_COMMAND,
				 drive->s[S_TORQUE_COMMAND]);
	s64 torque = model_from_counts(drive, MODEL_TORQUE, counts);
	struct model_axis *axis = &drive->axis;
	s64 before = axis->velocity, most = axis->limits.torque, allowed;

	if (model_abs(torque) >= most)
		axis->class3 |= MODEL_AT_TORQUE_LIMIT;
	apply_torque(axis, model_limit(torque, most));
	allowed = within_limits(axis, axis->velocity);
	if (allowed != axis->velocity) {
		axis->velocity = before;
		seek_velocity(axis, allowed, most);
	}
}

static void follow_velocity_command(struct model_drive *drive)
{
	s64 counts = model_polar(drive, S_VELOCITY_POLARITY, MODEL_INVERT_COMMAND,
				 drive->s[S_VELOCITY_COMMAND]);
	s64 velocity = model_from_counts(drive, MODEL_VELOCITY, counts);
	struct model_axis *axis = &drive->axis;

	if (axis->entry)
		model_trace_largest(&drive->trace.velocity_step,
				    counts -
					    model_to_counts(drive, MODEL_VELOCITY, axis->velocity));
	follow_velocity(axis, velocity);
	if (axis->velocity == velocity)
		axis->class3 |= MODEL_AT_SPEED;
}

/* The share of an error that one step removes. 6 counts of S-0-0104 are 1/s. */
static s64 loop_gain(const struct model_drive *drive)
{
	u64 product = (u64)drive->s[S_POSITION_GAIN] * drive->axis.period;
	u32 rest;

	return model_min((s64)model_divide(product << (GAIN_BITS - 1), 3 * NS_PER_S, &rest),
			 1 << GAIN_BITS);
}

static void take_over(struct model_drive *drive, bool was_tracking)
{
	struct model_axis *axis = &drive->axis;
	s64 expected = axis->position;

	if (was_tracking)
		expected = axis->target;
	expected += model_times(&axis->travel.to, axis->velocity);
	if (axis->entry)
		model_trace_largest(&drive->trace.first_step[axis->entry],
				    model_distance(drive, model_command_at(drive, expected),
						   drive->s[S_POSITION_COMMAND]));
	if (was_tracking)
		return;
	axis->target_counts = model_command_at(drive, axis->position);
	axis->command = model_wrap(drive, axis->target_counts);
	axis->target = axis->position;
}

static void follow_position(struct model_drive *drive, bool was_tracking, bool feed_forward)
{
	struct model_axis *axis = &drive->axis;
	s64 previous, counts, advance, error;

	if (!was_tracking || axis->entry)
		take_over(drive, was_tracking);
	previous = axis->target;
	axis->target_counts += model_distance(drive, axis->command, drive->s[S_POSITION_COMMAND]);
	axis->target_counts = model_limit(axis->target_counts, 1LL << 61);
	axis->command = drive->s[S_POSITION_COMMAND];
	counts = model_polar(drive, S_POSITION_POLARITY, MODEL_INVERT_COMMAND, axis->target_counts);
	axis->target =
		model_limit(model_from_counts(drive, MODEL_POSITION, counts) - axis->command_origin,
			    1LL << 61);
	axis->tracking = true;

	advance = feed_forward ? model_limit(axis->target - previous, LARGEST_ERROR) : 0;
	error = model_limit(axis->target - advance - axis->position, LARGEST_ERROR);
	advance += error * loop_gain(drive) >> GAIN_BITS;
	follow_velocity(axis, model_times(&axis->travel.from, advance));
}

static void halt(struct model_axis *axis)
{
	seek_velocity(axis, ramp(axis, 0, axis->limits.halt), axis->limits.torque);
}

static bool is_interpolating_mode(const struct model_drive *drive)
{
	s64 mode = drive->s[S_MODE + drive->axis.mode_number];

	return (mode & (MODEL_MODE_INTERPOLATING | MODEL_MODE_MAKERS)) == MODEL_MODE_INTERPOLATING;
}

/* A target that is neither cyclic nor written to the enabled drive is left from earlier. */
static void update_interpolating(struct model_drive *drive)
{
	struct model_axis *axis = &drive->axis;
	bool in_mode = is_interpolating_mode(drive), was_interpolating = axis->interpolating;

	axis->interpolating = in_mode && axis->state == MODEL_AXIS_FOLLOWING && !axis->owner;
	if (was_interpolating && !axis->interpolating)
		drive->s[S_AT_TARGET] = 0;
	if (axis->state == MODEL_AXIS_OFF || (was_interpolating && !in_mode))
		drive->trace.target_is_fresh = false;
	drive->trace.stale_target = axis->interpolating && !drive->trace.target_is_fresh &&
				    !model_layout_has(&drive->mdt, S_TARGET_POSITION);
}

static void follow(struct model_drive *drive, bool was_tracking, bool was_interpolating)
{
	struct model_axis *axis = &drive->axis;
	s64 mode = drive->s[S_MODE + axis->mode_number];

	if (axis->owner) {
		seek_velocity(axis,
			      ramp(axis, within_limits(axis, axis->wish), axis->limits.homing_rate),
			      axis->limits.torque);
		return;
	}
	switch (model_mode_command(mode)) {
	case S_TORQUE_COMMAND:
		follow_torque(drive);
		break;
	case S_VELOCITY_COMMAND:
		follow_velocity_command(drive);
		break;
	case S_POSITION_COMMAND:
		follow_position(drive, was_tracking, mode & MODEL_MODE_NO_LAG);
		break;
	default:
		if (!axis->interpolating) {
			halt(axis);
			break;
		}
		model_interpolate(drive, !was_interpolating);
		follow_velocity(axis, axis->wish);
	}
	axis->entry = MODEL_NO_ENTRY;
}

static void move_by(struct model_axis *axis, s64 distance)
{
	axis->position = model_limit(axis->position + distance, 1LL << 61);
}

/**
 * model_axis_step() - take the axis through one cycle
 * @drive: the drive
 * @period: the length of the cycle, in ns
 */
void model_axis_step(struct model_drive *drive, u32 period)
{
	struct model_axis *axis = &drive->axis;
	bool was_tracking = axis->tracking, was_interpolating = axis->interpolating;
	s64 distance;

	if (period != axis->period)
		set_period(drive, period);
	model_obey(drive);
	if (axis->state != MODEL_AXIS_OFF)
		model_set_limits(drive);

	axis->class3 = 0;
	axis->tracking = false;
	update_interpolating(drive);
	if (axis->state == MODEL_AXIS_FOLLOWING)
		follow(drive, was_tracking, was_interpolating);
	else if (axis->state == MODEL_AXIS_HALTED)
		halt(axis);
	else if (axis->state == MODEL_AXIS_STOPPING)
		seek_velocity(axis, ramp(axis, 0, axis->limits.stop), MODEL_PEAK_TORQUE);
	else
		apply_torque(axis, 0);
	axis->wish = 0;

	distance = model_times(&axis->travel.to, axis->velocity);
	move_by(axis, distance);
	if (distance && axis->state != MODEL_AXIS_OFF)
		model_trace_travel(&drive->trace, distance);
}

static s64 square_root(u64 square)
{
	u64 root = 0;

	for (u64 bit = 1ULL << 31; bit; bit >>= 1)
		if ((root + bit) * (root + bit) <= square)
			root += bit;
	return (s64)root;
}

/**
 * model_axis_approach() - ask for the velocity that ends exactly at a place
 * @drive: a drive that interpolates, or whose axis a command has taken
 * @goal: the place
 * @speed: the most on the way
 *
 * Return: whether the axis stands there.
 */
bool model_axis_approach(struct model_drive *drive, s64 goal, s64 speed)
{
	struct model_axis *axis = &drive->axis;
	s64 rate =
		model_times(&axis->travel.from, model_times(&axis->push.to, axis->limits.torque));
	s64 way = goal - axis->position;

	if (axis->limits.homing_rate)
		rate = model_min(rate, axis->limits.homing_rate);
	/* Planning with half the rate leaves room for the coarseness of whole cycles. */
	speed = model_min(speed, square_root(rate) * square_root(model_abs(way)));
	axis->wish = model_limit(model_times(&axis->travel.from, way), speed);
	return !way && !axis->velocity;
}

/**
 * model_axis_shift() - move the axis by hand
 * @drive: the drive
 * @counts: how far, in the position scaling
 */
void model_axis_shift(struct model_drive *drive, s64 counts)
{
	move_by(&drive->axis, model_from_counts(drive, MODEL_POSITION, counts));
	model_machine_sense(drive);
	drive->settled = false;
}

/**
 * model_axis_freeze() - stop on the spot, for want of cycles to brake in
 * @drive: the drive
 */
void model_axis_freeze(struct model_drive *drive)
{
	struct model_axis *axis = &drive->axis;

	axis->state = MODEL_AXIS_OFF;
	axis->velocity = 0;
	axis->torque = 0;
	axis->class3 = 0;
	axis->tracking = false;
}
