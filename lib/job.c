// SPDX-License-Identifier: LGPL-2.1-or-later
/*
 * The loop's side of a job: starting it, running its steps, and taking its result.
 */
#include <math.h>

#include "axis.h"

static bool setpoint_moves(const struct sercos_axis *axis)
{
	const struct sercos_field *command = axis->drive->known[FIELD_POSITION_COMMAND];
	const struct motion *motion = &axis->motion;
	int64_t next =
		sercos_position_unwrap(motion->sent, sercos_field_get(command), axis->modulo);

	return sercos_axis_state(axis) == SERCOS_AXIS_FOLLOWING &&
	       sercos_motion_is_positioning(axis) &&
	       fmax(fabs(motion->sent_step), fabs((double)(next - motion->sent))) >
		       (double)motion->noise;
}

int sercos_job_check(const struct sercos_axis *axis, const struct job_type *type,
		     struct sercos_error *error)
{
	enum sercos_axis_state state = sercos_axis_state(axis);

	if (axis->job.type || (type->takes_axis && axis->switching))
		return sercos_axis_refuse(axis, error, -EBUSY, "cannot begin %s during %s",
					  type->name,
					  axis->job.type ? axis->job.type->name : "a mode switch");
	/* A job's steps count on each command arriving within a cycle or two. */
	if (axis->drive->loop->queue.lead > 1)
		return sercos_axis_refuse(axis, error, -EBUSY,
					  "cannot begin %s while set-points are queued",
					  type->name);
	if (state == SERCOS_AXIS_OFFLINE)
		return sercos_axis_fail_offline(axis, error);
	if (state == SERCOS_AXIS_FAULT && !type->despite_faults)
		return sercos_axis_fail_stopped(axis, error);
	if ((type->needs_torque && state != SERCOS_AXIS_FOLLOWING) ||
	    (type->takes_axis && state == SERCOS_AXIS_ENABLING))
		return sercos_axis_refuse(axis, error, -EAGAIN, "cannot begin %s while it is %s",
					  type->name, sercos_axis_state_text(state));
	if (type->takes_axis && setpoint_moves(axis))
		return sercos_axis_refuse(axis, error, -EAGAIN,
					  "cannot begin %s while its position command moves",
					  type->name);
	return 0;
}

/* After sercos_job_check(), with the arguments in place. */
void sercos_job_start(struct sercos_axis *axis, const struct job_type *type)
{
	axis->failure.number = 0;
	axis->job.type = type;
	axis->job.broken = 0;
	axis->job.lowest = axis->motion.position;
	axis->job.highest = axis->motion.position;
	atomic_store(&axis->job.posted, true);
	sem_post(&axis->wake);
}

/* For a job without arguments. */
int sercos_job_begin(struct sercos_axis *axis, const struct job_type *type,
		     struct sercos_error *error)
{
	int ret = sercos_job_check(axis, type, error);

	if (!ret)
		sercos_job_start(axis, type);
	return ret;
}

/* A position as a parameter of the drive holds it. */
int sercos_job_counts(const struct sercos_axis *axis, double position, int64_t *counts,
		      struct sercos_error *error)
{
	if (sercos_motion_counts(axis, position, counts) ||
	    (!axis->modulo && *counts != sercos_position_wrap(*counts, 0)))
		return sercos_axis_refuse(axis, error, -ERANGE, "has no position %g %s", position,
					  sercos_unit_name(axis->unit[SERCOS_QUANTITY_POSITION]));
	*counts = sercos_position_wrap(*counts, axis->modulo);
	return 0;
}

void sercos_job_break(struct sercos_axis *axis, int number)
{
	if (axis->job.type && !axis->job.broken)
		axis->job.broken = number;
}

static int fail_broken(struct sercos_axis *axis)
{
	struct job *job = &axis->job;

	if (!axis->online)
		return sercos_axis_refuse(axis, &job->error, -ENETDOWN,
					  "broke off %s: the ring left CP4", job->type->name);
	return sercos_axis_refuse(axis, &job->error, job->broken, "broke off %s: it was %s",
				  job->type->name,
				  job->broken == -ECANCELED ? "cancelled" : "stopped");
}

static void run_step(struct sercos_axis *axis, axis_fn *step)
{
	struct job *job = &axis->job;

	job->step_ns += cycle_ns(axis);
	if (!axis->online || (job->broken && job->step_breaks))
		job->step_result = fail_broken(axis);
	else
		job->step_result = step(axis);
	if (job->step_result == -EINPROGRESS)
		return;
	atomic_store(&job->step, NULL);
	sem_post(&axis->wake);
}

static void finish(struct sercos_axis *axis)
{
	struct job *job = &axis->job;
	bool has_served = job->established && job->result == -ECANCELED;

	if (job->result && !has_served) {
		axis->failure = job->error;
		axis->failure.number = job->result;
		axis->failed_by_stop = !job->type->despite_faults;
	}
	if (job->type->takes_axis) {
		job->halts = false;
		sercos_drive_set_tracking(axis->drive, false);
		sercos_axis_apply_halt(axis);
	}
	for (unsigned int i = 0; i < 2; i++) {
		if (job->control_bit[i].signal)
			sercos_drive_set_rt_bit(axis->drive, i + 1, false);
		job->control_bit[i].signal = 0;
		job->status_bit[i].signal = 0;
	}
	job->type = NULL;
	job->established = false;
	job->armed = false;
}

/* Between two snapshots the axis may have turned round, up to a step further out. */
static void note_travel(struct sercos_axis *axis)
{
	const struct motion *motion = &axis->motion;
	int64_t reach = llround(fabs(motion->step));
	struct job *job = &axis->job;

	if (motion->position - reach < job->lowest)
		job->lowest = motion->position - reach;
	if (motion->position + reach > job->highest)
		job->highest = motion->position + reach;
}

void sercos_job_follow(struct sercos_axis *axis)
{
	struct job *job = &axis->job;
	axis_fn *step;

	if (!job->type)
		return;
	note_travel(axis);
	if (!axis->online)
		sercos_job_break(axis, -ENETDOWN);
	else if (sercos_drive_stop_reason(axis->drive) && !job->type->despite_faults)
		sercos_job_break(axis, -EIO);
	else if (job->type->needs_torque &&
		 !(sercos_drive_control(axis->drive) & SERCOS_CONTROL_ON))
		sercos_job_break(axis, -ECANCELED);

	step = atomic_load(&job->step);
	if (step)
		run_step(axis, step);
	else if (!reads_class1(axis) && atomic_exchange(&job->ended, false))
		finish(axis);
}

bool sercos_axis_is_taken(const struct sercos_axis *axis)
{
	return job_has_axis(axis);
}

enum sercos_job sercos_axis_job(const struct sercos_axis *axis)
{
	return axis->job.type ? axis->job.type->kind : SERCOS_JOB_NONE;
}

void sercos_axis_cancel(struct sercos_axis *axis)
{
	sercos_job_break(axis, -ECANCELED);
}

bool sercos_axis_is_armed(const struct sercos_axis *axis)
{
	return axis->job.armed && !axis->job.broken;
}
