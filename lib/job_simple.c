// SPDX-License-Identifier: LGPL-2.1-or-later
/*
 * The jobs that leave the set-point alone: reset, parking, position switches and saving.
 */
#include <sercos/memory.h>

#include "axis.h"

#define SWITCH_POINTS 8
#define FRESH_CYCLES  3

static int is_off(struct sercos_axis *axis)
{
	if (sercos_drive_is_off(axis->drive) || axis->job.step_ns > SWITCH_TIMEOUT_MS * MS)
		return 0;
	return -EINPROGRESS;
}

/* Lets the snapshot catch up with what the reset has done. */
static int catch_up(struct sercos_axis *axis)
{
	if (axis->job.step_ns < FRESH_CYCLES * cycle_ns(axis))
		return -EINPROGRESS;
	axis->watch.wanted |= CLASS(1);
	return 0;
}

static int is_abandoned(const struct sercos_progress *progress, void *context)
{
	const struct sercos_axis *axis = context;

	(void)progress;
	return atomic_load(&axis->abandon);
}

/* A restart can take minutes, which closing the axis must not wait for. */
static int run_reset(struct sercos_axis *axis)
{
	struct sercos_error cause;
	int ret = sercos_job_await(axis, is_off);

	/* Another drive's reset may have broken the ring; the kernel holds this one until then. */
	if (ret && ret != -ENETDOWN)
		return ret;
	sercos_set_progress(&axis->ring, is_abandoned, axis);
	ret = sercos_reset(&axis->ring, axis->address, &cause);
	sercos_set_progress(&axis->ring, NULL, NULL);

	sercos_job_step(axis, catch_up);
	if (ret)
		axis->job.error = cause;
	return ret;
}

int sercos_axis_reset(struct sercos_axis *axis, struct sercos_error *error)
{
	static const struct job_type type = { SERCOS_JOB_RESET, "the reset", run_reset,
					      .despite_faults = true };
	int ret = sercos_job_check(axis, &type, error);

	if (ret)
		return ret;
	sercos_axis_disable(axis);
	sercos_job_start(axis, &type);
	return 0;
}

static int run_park(struct sercos_axis *axis)
{
	int ret = sercos_job_offers(axis, IDN_PARKING, "park");

	if (ret)
		return ret;
	ret = sercos_job_launch(axis, IDN_PARKING) ?: sercos_job_complete(axis, IDN_PARKING, 0);
	return sercos_job_clear(axis, IDN_PARKING, ret ?: sercos_job_hold(axis, IDN_PARKING));
}

int sercos_axis_park(struct sercos_axis *axis, struct sercos_error *error)
{
	static const struct job_type type = { SERCOS_JOB_PARK, "parking", run_park,
					      .despite_faults = true };

	if (!sercos_drive_is_off(axis->drive) || sercos_axis_state(axis) == SERCOS_AXIS_ENABLING)
		return sercos_axis_refuse(axis, error, -EAGAIN, "must be disabled to be parked");
	return sercos_job_begin(axis, &type, error);
}

static int run_save(struct sercos_axis *axis)
{
	return sercos_memory_save(&axis->ring, axis->address, &axis->job.error);
}

int sercos_axis_save(struct sercos_axis *axis, struct sercos_error *error)
{
	static const struct job_type type = { SERCOS_JOB_SAVE, "saving", run_save,
					      .despite_faults = true };

	return sercos_job_begin(axis, &type, error);
}

/* @job.bit has a bit for each point that the MDT does not carry. */
static int run_set_points(struct sercos_axis *axis)
{
	const struct job *job = &axis->job;
	int ret = 0;

	for (unsigned int i = 0; !ret && i < 2; i++)
		if (job->bit & 1U << i)
			ret = sercos_job_write(axis, job->idn + i, job->argument[i]);
	return ret;
}

static int set_points(struct sercos_axis *axis, unsigned int first, unsigned int count,
		      const int64_t *counts, struct sercos_error *error)
{
	static const struct job_type type = { SERCOS_JOB_SET_SWITCHES, "setting position switches",
					      run_set_points, .despite_faults = true };
	uint16_t idn = IDN_FIRST_SWITCH_POINT + first;
	unsigned int acyclic = 0;
	int ret;

	for (unsigned int i = 0; i < count; i++)
		acyclic |= sercos_drive_command(axis->drive, idn + i) ? 0 : 1U << i;
	ret = acyclic ? sercos_job_check(axis, &type, error) : 0;
	if (ret)
		return ret;

	for (unsigned int i = 0; i < count; i++)
		if (sercos_field_set(sercos_drive_command(axis->drive, idn + i), counts[i]) ==
		    -ERANGE)
			return sercos_axis_refuse(axis, error, -ERANGE,
						  "cannot hold that in " IDN_FORMAT,
						  IDN_ARGS(idn + i));
	if (acyclic) {
		axis->job.idn = idn;
		axis->job.bit = acyclic;
		memcpy(axis->job.argument, counts, count * sizeof(*counts));
		sercos_job_start(axis, &type);
	}
	return 0;
}

int sercos_axis_set_switch(struct sercos_axis *axis, unsigned int point, double position,
			   struct sercos_error *error)
{
	int64_t counts;

	if (point >= SWITCH_POINTS)
		return fail_invalid(error, "the position switches are 0 to 7, not %u", point);
	return sercos_job_counts(axis, position, &counts, error) ?:
		       set_points(axis, point, 1, &counts, error);
}

int sercos_axis_set_cam(struct sercos_axis *axis, unsigned int cam, double start, double length,
			struct sercos_error *error)
{
	int64_t counts[2];

	if (cam >= SWITCH_POINTS / 2)
		return fail_invalid(error, "the cams are 0 to 3, not %u", cam);
	if (sercos_motion_counts(axis, length, &counts[1]) || counts[1] < 0 ||
	    counts[1] > (axis->modulo ?: INT32_MAX))
		return sercos_axis_refuse(axis, error, -ERANGE, "cannot have a cam of length %g",
					  length);
	return sercos_job_counts(axis, start, &counts[0], error) ?:
		       set_points(axis, 2 * cam, 2, counts, error);
}

int sercos_axis_switches(const struct sercos_axis *axis)
{
	const struct sercos_field *flags = sercos_drive_feedback(axis->drive, IDN_SWITCH_FLAGS);

	return flags ? (int)(sercos_field_get(flags) & 0xffff) : -ENOENT;
}
