// SPDX-License-Identifier: GPL-2.0
/*
 * The motor, its controller, and the state machine that the control word drives.
 *
 * The velocity loop is ideal within the torque limit: it reaches its command in one step. The
 * position loop removes at most the whole error in one step. So both are stable at any cycle.
 */
#include "drive.h"

#define PEAK_TORQUE (3LL * MODEL_RATED_TORQUE)
#define FRICTION    (MODEL_RATED_TORQUE / 100)
#define TOP_SPEED   (200LL << MODEL_REVOLUTION_BITS)
#define NS_PER_S    1000000000ULL
#define GAIN_BITS   16
/* Far beyond what top speed can make up in a step, and small enough to multiply. */
#define LARGEST_ERROR (1LL << 44)

/**
 * model_axis_position() - read the encoder
 * @drive: the drive
 *
 * Return: the position as the bus would carry it.
 */
s64 model_axis_position(const struct model_drive *drive)
{
	return model_wrap(drive, model_to_counts(drive, MODEL_POSITION, drive->axis.position));
}

/**
 * model_axis_velocity() - measure the velocity
 * @drive: the drive
 *
 * Return: the velocity as the bus would carry it.
 */
s64 model_axis_velocity(const struct model_drive *drive)
{
	return model_limit(model_to_counts(drive, MODEL_VELOCITY, drive->axis.velocity),
			   0x7fffffff);
}

/**
 * model_axis_sample() - capture the feedback values and the diagnostic classes 2 and 3
 * @drive: the drive
 */
void model_axis_sample(struct model_drive *drive)
{
	const struct model_axis *axis = &drive->axis;
	s64 counts = model_to_counts(drive, MODEL_POSITION, axis->position);
	s64 *s = drive->s;
	u16 class3 = axis->class3;

	s[S_POSITION] = model_wrap(drive, counts);
	s[S_EXTERNAL_POSITION] = s[S_POSITION];
	s[S_VELOCITY] = model_axis_velocity(drive);
	s[S_TORQUE] = model_limit(model_to_counts(drive, MODEL_TORQUE, axis->torque), 0x7fff);
	s[S_FOLLOWING_ERROR] =
		axis->tracking ? model_limit(axis->target_counts - counts, 0x7fffffff) : 0;

	s[S_STANDSTILL] = model_abs(s[S_VELOCITY]) <= s[S_STANDSTILL_WINDOW];
	s[S_IN_POSITION] =
		axis->tracking && model_abs(s[S_FOLLOWING_ERROR]) <= s[S_POSITION_WINDOW];
	if (s[S_STANDSTILL])
		class3 |= MODEL_AT_STANDSTILL;
	if (s[S_IN_POSITION])
		class3 |= MODEL_IN_POSITION;
	model_set_class(drive, S_CLASS3, class3);
	model_set_class(drive, S_CLASS2, drive->warnings);

	drive->settled = axis->state == MODEL_AXIS_OFF && !axis->velocity;
}

static void set_period(struct model_axis *axis, u32 period)
{
	axis->period = period;
	model_scale_set(&axis->travel, period, NS_PER_S, 0);
	/* Torque / inertia / 2 pi; the millionths of the torque and of the inertia cancel. */
	model_scale_set(&axis->push, (u64)period * MODEL_RATED_NM * 113,
			NS_PER_S * 710 * *axis->inertia, MODEL_REVOLUTION_BITS);
}

/* The drive obeys levels, not edges, so that a master that leaves its bits set is found out. */
static void obey_control_word(struct model_drive *drive)
{
	struct model_axis *axis = &drive->axis;
	bool was_off = axis->state == MODEL_AXIS_OFF;
	u16 control = drive->control;
	bool on = (control & MODEL_ON) && (control & MODEL_ENABLE);

	if (model_selected_mode(drive) & MODEL_MODE_MASK)
		axis->mode_number = model_mode_number(control);
	else if (on)
		model_interface_fault(drive, MODEL_BAD_MODE, "The operation mode is not set up");

	if (!(control & MODEL_ENABLE)) {
		if (!was_off && !drive->s[S_STANDSTILL])
			drive->trace.torque_cuts++;
		axis->state = MODEL_AXIS_OFF;
	} else if (axis->state == MODEL_AXIS_STOPPING) {
		if (!axis->velocity)
			axis->state = MODEL_AXIS_OFF;
	} else if (on && !drive->s[S_CLASS1]) {
		drive->trace.enables += was_off;
		axis->state = control & MODEL_RUN ? MODEL_AXIS_FOLLOWING : MODEL_AXIS_HALTED;
	} else if (!was_off) {
		drive->trace.stops++;
		axis->state = MODEL_AXIS_STOPPING;
	}
}

static s64 torque_limit(const struct model_drive *drive)
{
	s64 limit = model_from_counts(drive, MODEL_TORQUE, drive->s[S_TORQUE_LIMIT]);

	return model_min(model_abs(limit), PEAK_TORQUE);
}

static s64 velocity_limit(const struct model_drive *drive)
{
	s64 limit = model_from_counts(drive, MODEL_VELOCITY, drive->s[S_VELOCITY_LIMIT]);

	return model_min(model_abs(limit), TOP_SPEED);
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

static void follow_velocity(struct model_drive *drive, s64 velocity)
{
	s64 limit = velocity_limit(drive);

	if (model_abs(velocity) > limit)
		drive->axis.class3 |= MODEL_ABOVE_SPEED_LIMIT;
	seek_velocity(&drive->axis, model_limit(velocity, limit), torque_limit(drive));
}

static void follow_torque(struct model_drive *drive)
{
	s64 torque = model_from_counts(drive, MODEL_TORQUE, drive->s[S_TORQUE_COMMAND]);
	s64 most = torque_limit(drive), fastest = velocity_limit(drive);
	struct model_axis *axis = &drive->axis;
	s64 before = axis->velocity;

	if (model_abs(torque) >= most)
		axis->class3 |= MODEL_AT_TORQUE_LIMIT;
	apply_torque(axis, model_limit(torque, most));
	if (model_abs(axis->velocity) > fastest) {
		fastest = model_limit(axis->velocity, fastest);
		axis->velocity = before;
		seek_velocity(axis, fastest, most);
	}
}

/* The share of an error that one step removes. 6 counts of S-0-0104 are 1/s. */
static s64 loop_gain(const struct model_drive *drive)
{
	u64 product = (u64)drive->s[S_POSITION_GAIN] * drive->axis.period;
	u32 rest;

	return model_min((s64)model_divide(product << (GAIN_BITS - 1), 3 * NS_PER_S, &rest),
			 1 << GAIN_BITS);
}

static void follow_position(struct model_drive *drive, bool was_tracking, bool feed_forward)
{
	struct model_axis *axis = &drive->axis;
	s64 previous, advance, error;

	if (!was_tracking) {
		axis->target_counts = model_to_counts(drive, MODEL_POSITION, axis->position);
		axis->command = model_wrap(drive, axis->target_counts);
		axis->target = axis->position;
	}
	previous = axis->target;
	axis->target_counts += model_distance(drive, axis->command, drive->s[S_POSITION_COMMAND]);
	axis->target_counts = model_limit(axis->target_counts, 1LL << 61);
	axis->command = drive->s[S_POSITION_COMMAND];
	axis->target = model_from_counts(drive, MODEL_POSITION, axis->target_counts);
	axis->tracking = true;

	advance = feed_forward ? model_limit(axis->target - previous, LARGEST_ERROR) : 0;
	error = model_limit(axis->target - advance - axis->position, LARGEST_ERROR);
	advance += error * loop_gain(drive) >> GAIN_BITS;
	follow_velocity(drive, model_times(&axis->travel.from, advance));
}

static void follow(struct model_drive *drive, bool was_tracking)
{
	s64 mode = drive->s[S_MODE + drive->axis.mode_number];
	s64 velocity;

	switch (model_mode_command(mode)) {
	case S_TORQUE_COMMAND:
		follow_torque(drive);
		break;
	case S_VELOCITY_COMMAND:
		velocity = model_from_counts(drive, MODEL_VELOCITY, drive->s[S_VELOCITY_COMMAND]);
		follow_velocity(drive, velocity);
		if (drive->axis.velocity == velocity)
			drive->axis.class3 |= MODEL_AT_SPEED;
		break;
	default:
		follow_position(drive, was_tracking, mode & MODEL_MODE_NO_LAG);
	}
}

static void halt(struct model_drive *drive)
{
	s64 rate = model_from_counts(drive, MODEL_ACCELERATION, drive->s[S_ACCELERATION_LIMIT]);
	struct model_axis *axis = &drive->axis;
	s64 change = axis->velocity;

	if (rate)
		change = model_limit(change, model_times(&axis->travel.to, rate));
	seek_velocity(axis, axis->velocity - change, torque_limit(drive));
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
	bool was_tracking = axis->tracking;
	s64 window = drive->s[S_MONITORING_WINDOW];

	if (period != axis->period)
		set_period(axis, period);
	if (window && model_abs(drive->s[S_FOLLOWING_ERROR]) > window)
		model_fault(drive, MODEL_POSITION_DEVIATION,
			    "The following error exceeds S-0-0159");
	obey_control_word(drive);

	axis->class3 = 0;
	axis->tracking = false;
	if (axis->state == MODEL_AXIS_FOLLOWING)
		follow(drive, was_tracking);
	else if (axis->state == MODEL_AXIS_HALTED)
		halt(drive);
	else if (axis->state == MODEL_AXIS_STOPPING)
		seek_velocity(axis, 0, PEAK_TORQUE);
	else
		apply_torque(axis, 0);
	move_by(axis, model_times(&axis->travel.to, axis->velocity));
}

/**
 * model_axis_shift() - move the axis by hand
 * @drive: the drive
 * @counts: how far, in the position scaling
 */
void model_axis_shift(struct model_drive *drive, s64 counts)
{
	move_by(&drive->axis, model_from_counts(drive, MODEL_POSITION, counts));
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
