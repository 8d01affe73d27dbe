// SPDX-License-Identifier: LGPL-2.1-or-later
/*
 * The jobs that take an axis from the application and hand it back in other coordinates:
 * homing in both ways, setting a coordinate, and orienting a spindle.
 */
#include <math.h>

#include "axis.h"

#define SETTLE_MS	 2000
#define REACH_MS	 300
#define COMMAND_START_MS 10
#define SHIFT_TIMEOUT_MS 1000
#define ORIENT_POLL_MS	 20
/* Until a commit has surely been acted on. */
#define DELIVERY_CYCLES 4

static bool has_taken_cycles(const struct sercos_axis *axis)
{
	return axis->job.step_ns >= DELIVERY_CYCLES * cycle_ns(axis);
}

/* Tracking an axis that still lags behind its command would set that command back. */
static int settle(struct sercos_axis *axis)
{
	if (!sercos_motion_is_positioning(axis) || sercos_motion_stands(axis))
		return 0;
	return axis->job.step_ns >= SETTLE_MS * MS ? 0 : -EINPROGRESS;
}

static int track(struct sercos_axis *axis)
{
	sercos_drive_set_tracking(axis->drive, true);
	if (has_taken_cycles(axis) && (sercos_drive_flags(axis->drive) & SERCOS_FEEDBACK_TRACKING))
		return 0;
	return -EINPROGRESS;
}

static int come_to_rest(struct sercos_axis *axis)
{
	sercos_motion_zero_efforts(axis);
	sercos_drive_set_tracking(axis->drive, true);
	if (has_taken_cycles(axis) && sercos_motion_stands(axis))
		return 0;
	return axis->job.step_ns >= SWITCH_TIMEOUT_MS * MS ? 0 : -EINPROGRESS;
}

static int halt(struct sercos_axis *axis)
{
	axis->job.halts = true;
	sercos_axis_apply_halt(axis);
	return 0;
}

static int rebase(struct sercos_axis *axis)
{
	sercos_motion_rebase(axis);
	return 0;
}

/* The command tracks the feedback, so it is the drive's own set-point once the axis is there. */
static int reach_setpoint(struct sercos_axis *axis)
{
	int64_t position = axis->motion.position;

	if (!sercos_motion_is_positioning(axis) || axis->job.step_ns >= REACH_MS * MS ||
	    sercos_position_unwrap(position, axis->job.value, axis->modulo) == position)
		return 0;
	return -EINPROGRESS;
}

/* Runs a step of tidying up, which must not hide why the job failed. */
static int tidy(struct sercos_axis *axis, axis_fn *step, int result)
{
	struct sercos_error cause = axis->job.error;
	int ret = sercos_job_step(axis, step);

	if (result)
		axis->job.error = cause;
	return result ?: ret;
}

/*
 * The drive obeys the cyclic set-point again from the moment that the command is cleared. So
 * that comes last: after the axis stands, and the set-point is the one that the drive holds.
 */
static int hand_back(struct sercos_axis *axis, uint16_t idn, bool may_move, int result)
{
	if (may_move) {
		result = tidy(axis, halt, result);
		sercos_exec(&axis->ring, axis->address, idn, SERCOS_ACTION_INTERRUPT, 0, NULL);
	}
	result = tidy(axis, come_to_rest, result);
	result = tidy(axis, rebase, result);
	if (!may_move && sercos_read_optional(&axis->ring, axis->address, IDN_POSITION_COMMAND,
					      &axis->job.value, NULL) > 0)
		result = tidy(axis, reach_setpoint, result);
	return sercos_job_clear(axis, idn, result);
}

static int take_over(struct sercos_axis *axis)
{
	return sercos_job_await(axis, settle) ?: sercos_job_await(axis, track);
}

static int check_referenced(struct sercos_axis *axis, uint16_t idn)
{
	struct sercos_error *error = &axis->job.error;
	int64_t referenced = 1;
	int ret = sercos_read_optional(&axis->ring, axis->address, IDN_FEEDBACK_REFERENCED,
				       &referenced, error);

	if (ret < 0 || (referenced & 1))
		return ret < 0 ? ret : 0;
	sercos_error_set(error, -EIO, "the command has ended, but S-0-0403 shows no reference");
	sercos_error_name_idn(error, axis->address, idn);
	return -EIO;
}

/* Some drives tell of the end only by S-0-0403. */
static int run_home(struct sercos_axis *axis)
{
	int ret = sercos_job_offers(axis, IDN_DRIVE_HOMING, "home by itself");
	int bit = ret ?: sercos_job_borrow_status_bit(axis, IDN_FEEDBACK_REFERENCED);

	ret = bit < 0 ? bit : take_over(axis);
	if (ret)
		return ret;
	ret = sercos_job_launch(axis, IDN_DRIVE_HOMING) ?:
		      sercos_job_complete(axis, IDN_DRIVE_HOMING, bit);
	ret = ret ?: check_referenced(axis, IDN_DRIVE_HOMING);
	return hand_back(axis, IDN_DRIVE_HOMING, ret, ret);
}

static int run_set_coordinate(struct sercos_axis *axis)
{
	int ret = sercos_job_offers(axis, IDN_NEW_COORDINATES, "set its coordinates");

	ret = ret ?: sercos_job_lend(axis, IDN_INITIAL_COORDINATE, axis->job.argument[0]);
	ret = ret ?: take_over(axis);
	if (ret)
		return ret;
	ret = sercos_job_launch(axis, IDN_NEW_COORDINATES) ?:
		      sercos_job_complete(axis, IDN_NEW_COORDINATES, 0);
	return hand_back(axis, IDN_NEW_COORDINATES, false, ret);
}

static int stands(struct sercos_axis *axis)
{
	return sercos_motion_stands(axis);
}

static int await_orientation(struct sercos_axis *axis)
{
	int64_t in_position = 0;
	int ret;

	do {
		ret = sercos_job_pause(axis, ORIENT_POLL_MS);
		ret = ret ?: sercos_job_poll(axis, IDN_POSITION_SPINDLE);
		if (ret >= 0)
			ret = sercos_job_read(axis, IDN_IN_POSITION, &in_position);
		if (!ret && (in_position & 1))
			ret = sercos_job_await(axis, stands);
	} while (!ret);
	return ret < 0 ? ret : sercos_job_await(axis, rebase);
}

static int run_orient(struct sercos_axis *axis)
{
	int ret = sercos_job_offers(axis, IDN_POSITION_SPINDLE, "position a spindle");

	ret = ret ?: sercos_job_lend(axis, IDN_SPINDLE_ANGLE, axis->job.argument[0]);
	ret = ret ?: take_over(axis);
	if (ret)
		return ret;
	ret = sercos_job_launch(axis, IDN_POSITION_SPINDLE) ?: await_orientation(axis);
	if (ret)
		return hand_back(axis, IDN_POSITION_SPINDLE, true, ret);
	ret = sercos_job_hold(axis, IDN_POSITION_SPINDLE);
	return hand_back(axis, IDN_POSITION_SPINDLE, false, ret);
}

static int need_bit(struct sercos_axis *axis, int bit, uint16_t signal)
{
	if (bit)
		return bit;
	sercos_error_set(&axis->job.error, -EBUSY,
			 "%s needs this on a real-time bit, and none is free or takes it",
			 axis->job.type->name);
	sercos_error_name_idn(&axis->job.error, axis->address, signal);
	return -EBUSY;
}

static int arm(struct sercos_axis *axis)
{
	axis->job.armed = true;
	return 0;
}

static bool has_passed(const struct sercos_axis *axis, int64_t place)
{
	int64_t lowest = axis->job.lowest - axis->motion.noise;
	int64_t beyond = place - lowest;

	if (axis->modulo)
		beyond = sercos_position_wrap(beyond, axis->modulo);
	return beyond >= 0 && lowest + beyond <= axis->job.highest + axis->motion.noise;
}

/* The marker becomes the machine's origin, so a value that cannot be it is not passed on. */
static int publish_marker(struct sercos_axis *axis)
{
	double weight = axis->weight[SERCOS_QUANTITY_POSITION];

	axis->job.armed = false;
	axis->marker = sercos_position_unwrap(axis->motion.position, axis->job.value, axis->modulo);
	if (axis->motion.source && !has_passed(axis, axis->marker))
		return sercos_axis_refuse(
			axis, &axis->job.error, -EPROTO,
			"gives %g %s in S-0-0173 (marker position), where the axis has not been during the search",
			(double)axis->marker * weight,
			sercos_unit_name(axis->unit[SERCOS_QUANTITY_POSITION]));
	axis->has_marker = true;
	return 0;
}

static int await_marker(struct sercos_axis *axis, unsigned int enable, unsigned int latched)
{
	int ret = sercos_job_pause(axis, COMMAND_START_MS);

	ret = ret ?: sercos_job_set_bit(axis, enable, true);
	ret = ret ?: sercos_job_await(axis, arm);
	ret = ret ?: sercos_job_complete(axis, IDN_MARKER_SEARCH, latched);
	ret = ret ?: sercos_job_read(axis, IDN_MARKER_POSITION, &axis->job.value);
	return ret ?: sercos_job_step(axis, publish_marker);
}

static int run_find_marker(struct sercos_axis *axis)
{
	int enable, latched, ret;

	ret = sercos_job_offers(axis, IDN_MARKER_SEARCH, "home under the master's control");
	ret = ret ?: sercos_job_check_marker(axis);
	if (ret)
		return ret;
	enable = sercos_job_borrow_control_bit(axis, IDN_HOMING_ENABLE);
	enable = need_bit(axis, enable, IDN_HOMING_ENABLE);
	latched = enable < 0 ? enable : sercos_job_borrow_status_bit(axis, IDN_MARKER_LATCHED);
	ret = latched < 0 ? latched : sercos_job_borrow_status_bit(axis, IDN_HOME_SWITCH);
	if (ret < 0)
		return ret;

	ret = sercos_job_launch(axis, IDN_MARKER_SEARCH) ?: await_marker(axis, enable, latched);
	return sercos_job_clear(axis, IDN_MARKER_SEARCH, ret);
}

/*
 * The drive shifts its feedback first, and reads set-points in the old coordinates until
 * S-0-0404 rises. So the set-point is held until then, and shifts in the same MDT as that bit.
 * S-0-0403 may be left over from an earlier homing until the command has begun.
 */
static int shift_setpoint(struct sercos_axis *axis)
{
	struct job *job = &axis->job;

	if (job->step_ns < COMMAND_START_MS * MS + DELIVERY_CYCLES * cycle_ns(axis))
		return -EINPROGRESS;
	if (sercos_drive_rt_bit(axis->drive, job->argument[1])) {
		sercos_drive_set_tracking(axis->drive, true);
		return sercos_drive_set_rt_bit(axis->drive, job->argument[0], true);
	}
	if (job->step_ns < SHIFT_TIMEOUT_MS * MS)
		return -EINPROGRESS;
	return sercos_axis_refuse(axis, &job->error, -ETIMEDOUT,
				  "did not shift its feedback for S-0-0172");
}

static int run_reference(struct sercos_axis *axis)
{
	struct job *job = &axis->job;
	int ret, bit;

	ret = sercos_job_offers(axis, IDN_FIND_DISPLACEMENT, "work out the displacement");
	ret = ret ?: sercos_job_offers(axis, IDN_APPLY_DISPLACEMENT, "shift its coordinates");
	ret = ret ?: sercos_job_await(axis, settle);
	if (ret)
		return ret;
	ret = sercos_job_launch(axis, IDN_FIND_DISPLACEMENT) ?:
		      sercos_job_complete(axis, IDN_FIND_DISPLACEMENT, 0);
	ret = sercos_job_clear(axis, IDN_FIND_DISPLACEMENT, ret);
	if (ret)
		return ret;

	bit = sercos_job_borrow_control_bit(axis, IDN_COMMAND_REFERENCED);
	job->argument[0] = need_bit(axis, bit, IDN_COMMAND_REFERENCED);
	if (job->argument[0] < 0)
		return (int)job->argument[0];
	bit = sercos_job_borrow_status_bit(axis, IDN_FEEDBACK_REFERENCED);
	job->argument[1] = need_bit(axis, bit, IDN_FEEDBACK_REFERENCED);
	if (job->argument[1] < 0)
		return (int)job->argument[1];

	ret = sercos_job_launch(axis, IDN_APPLY_DISPLACEMENT) ?:
								sercos_job_step(axis, shift_setpoint);
	ret = ret ?: sercos_job_complete(axis, IDN_APPLY_DISPLACEMENT, 0);
	return hand_back(axis, IDN_APPLY_DISPLACEMENT, false, ret);
}

int sercos_axis_home(struct sercos_axis *axis, struct sercos_error *error)
{
	static const struct job_type type = { SERCOS_JOB_HOME, "homing", run_home,
					      .needs_torque = true, .takes_axis = true };

	return sercos_job_begin(axis, &type, error);
}

bool sercos_axis_is_homed(const struct sercos_axis *axis)
{
	return atomic_load(&axis->homed);
}

int sercos_axis_find_marker(struct sercos_axis *axis, struct sercos_error *error)
{
	static const struct job_type type = { SERCOS_JOB_FIND_MARKER, "the search for the marker",
					      .run = run_find_marker };
	int ret = sercos_job_begin(axis, &type, error);

	if (!ret)
		axis->has_marker = false;
	return ret;
}

double sercos_axis_marker(const struct sercos_axis *axis)
{
	return axis->has_marker ? (double)axis->marker * axis->weight[SERCOS_QUANTITY_POSITION] :
				  NAN;
}

int sercos_axis_reference(struct sercos_axis *axis, struct sercos_error *error)
{
	static const struct job_type type = { SERCOS_JOB_REFERENCE, "referencing", run_reference,
					      .takes_axis = true };

	if (!axis->has_marker)
		return sercos_axis_refuse(axis, error, -EAGAIN, "has found no marker to refer to");
	return sercos_job_begin(axis, &type, error);
}

static int begin_with_position(struct sercos_axis *axis, const struct job_type *type,
			       double position, struct sercos_error *error)
{
	int ret = sercos_job_check(axis, type, error);

	ret = ret ?: sercos_job_counts(axis, position, &axis->job.argument[0], error);
	if (!ret)
		sercos_job_start(axis, type);
	return ret;
}

int sercos_axis_set_coordinate(struct sercos_axis *axis, double position,
			       struct sercos_error *error)
{
	static const struct job_type type = { SERCOS_JOB_SET_COORDINATE, "setting the coordinate",
					      run_set_coordinate, .takes_axis = true };

	return begin_with_position(axis, &type, position, error);
}

int sercos_axis_orient(struct sercos_axis *axis, double angle, struct sercos_error *error)
{
	static const struct job_type type = { SERCOS_JOB_ORIENT, "spindle positioning", run_orient,
					      .needs_torque = true, .takes_axis = true };

	return begin_with_position(axis, &type, angle, error);
}
