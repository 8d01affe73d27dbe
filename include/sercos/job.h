/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * The jobs of an axis: homing, probing and its other procedures. Nothing here blocks.
 *
 * An axis has one job at a time. A call that starts one returns 0, or refuses with -EBUSY during
 * another job, -EAGAIN if the axis is in the wrong state, -EIO if it needs a reset, -ENETDOWN or
 * -ERANGE. Keep cycling; sercos_axis_result() tells the outcome, which is -EOPNOTSUPP if the drive
 * lacks the command. Probing, spindle positioning and parking last until sercos_axis_cancel(),
 * and their result is 0 from when they are established.
 */
#ifndef LIBSERCOS_JOB_H
#define LIBSERCOS_JOB_H

#include <sercos/axis.h>

#ifdef __cplusplus
extern "C" {
#endif

enum sercos_job {
	SERCOS_JOB_NONE,
	SERCOS_JOB_RESET,
	SERCOS_JOB_HOME,
	SERCOS_JOB_FIND_MARKER,
	SERCOS_JOB_REFERENCE,
	SERCOS_JOB_SET_COORDINATE,
	SERCOS_JOB_PROBE,
	SERCOS_JOB_ORIENT,
	SERCOS_JOB_PARK,
	SERCOS_JOB_SET_SWITCHES,
	SERCOS_JOB_SAVE,
};

/* The edges of the probe inputs, as in S-0-0169. */
#define SERCOS_PROBE1_RISING  0x1
#define SERCOS_PROBE1_FALLING 0x2
#define SERCOS_PROBE2_RISING  0x4
#define SERCOS_PROBE2_FALLING 0x8

/**
 * sercos_axis_job() - get the job that an axis has
 * @axis: the axis
 *
 * When the job has ended, sercos_axis_result() has its outcome, unless another request is under
 * way.
 *
 * Return: SERCOS_JOB_NONE from the snapshot on in which the application has the axis back.
 */
enum sercos_job sercos_axis_job(const struct sercos_axis *axis);

/**
 * sercos_axis_cancel() - ask the job to end; an axis that moves by itself is stopped first
 * @axis: the axis. The result is -ECANCELED, or 0 for a job that was established.
 */
void sercos_axis_cancel(struct sercos_axis *axis);

/**
 * sercos_axis_reset() - disable the axis, then clear its errors and the kernel's stop
 * @axis: the axis. If the drive restarts, the loop gets -ENETDOWN and then -ESTALE.
 * @error: receives a refusal
 *
 * Return: 0 if the job has started, or a negative errno.
 */
int sercos_axis_reset(struct sercos_axis *axis, struct sercos_error *error);

/**
 * sercos_axis_home() - let the drive home by its own parameters, with S-0-0148
 * @axis: an axis that follows its commands, and whose position command stands
 * @error: receives a refusal
 *
 * Afterwards the set-point is the drive's own, in the new coordinates; carry on from
 * sercos_axis_setpoint().
 *
 * Return: 0 if the job has started, or a negative errno.
 */
int sercos_axis_home(struct sercos_axis *axis, struct sercos_error *error);

/**
 * sercos_axis_is_homed() - tell whether the position refers to the machine's zero, by S-0-0403
 * @axis: the axis
 *
 * Return: true if so, as of the last job or class 1 change.
 */
bool sercos_axis_is_homed(const struct sercos_axis *axis);

/**
 * sercos_axis_find_marker() - latch the next marker, with S-0-0146, while the application moves
 * @axis: the axis. S-0-0147 says whether the home switch must be closed first.
 * @error: receives a refusal
 *
 * Start to move once sercos_axis_is_armed(). The job ends with -EOPNOTSUPP if the drive's feedback
 * is known to have no marker, and with -EPROTO if it names a place that the axis has not passed.
 *
 * Return: 0 if the job has started, or a negative errno.
 */
int sercos_axis_find_marker(struct sercos_axis *axis, struct sercos_error *error);

/**
 * sercos_axis_is_armed() - tell whether the drive waits for a marker or a probe edge
 * @axis: the axis
 *
 * Return: true if so.
 */
bool sercos_axis_is_armed(const struct sercos_axis *axis);

/**
 * sercos_axis_marker() - get where sercos_axis_find_marker() found the marker
 * @axis: the axis
 *
 * Return: a position, or NAN if there is none in the present coordinates.
 */
double sercos_axis_marker(const struct sercos_axis *axis);

/**
 * sercos_axis_reference() - shift the coordinates by that marker, with S-0-0171 and S-0-0172
 * @axis: an axis whose position command stands. Carry on from sercos_axis_setpoint().
 * @error: receives a refusal
 *
 * Return: 0 if the job has started, or a negative errno.
 */
int sercos_axis_reference(struct sercos_axis *axis, struct sercos_error *error);

/**
 * sercos_axis_set_coordinate() - give the place where the axis stands a position, with S-0-0197
 * @axis: an axis whose position command stands. Carry on from sercos_axis_setpoint().
 * @position: within the drive's range
 * @error: receives a refusal
 *
 * Return: 0 if the job has started, or a negative errno.
 */
int sercos_axis_set_coordinate(struct sercos_axis *axis, double position,
			       struct sercos_error *error);

/**
 * sercos_axis_probe() - latch the position at edges of the probe inputs, with S-0-0170
 * @axis: the axis; the application goes on commanding it
 * @edges: SERCOS_PROBE* bits. Each latches once, until sercos_axis_rearm().
 * @error: receives a refusal
 *
 * Return: 0 if the job has started, -EINVAL, or another negative errno.
 */
int sercos_axis_probe(struct sercos_axis *axis, unsigned int edges, struct sercos_error *error);

/**
 * sercos_axis_tripped() - get the edges that have come since the probes were armed
 * @axis: the axis
 *
 * The two lowest edges asked for come by real-time bit, in the cycle that the drive reports them.
 * Others do so only if the AT carries S-0-0179, and are polled otherwise.
 *
 * Return: SERCOS_PROBE* bits.
 */
unsigned int sercos_axis_tripped(const struct sercos_axis *axis);

/**
 * sercos_axis_probed() - get the position at an edge
 * @axis: the axis
 * @edge: one SERCOS_PROBE* bit
 *
 * If the AT carries the edge's value, one of S-0-0130 to S-0-0133, it comes in the same cycle as
 * sercos_axis_tripped(). Otherwise it is read through the service channel, some cycles later.
 *
 * Return: the position; NAN until it has come.
 */
double sercos_axis_probed(const struct sercos_axis *axis, unsigned int edge);

/**
 * sercos_axis_rearm() - forget the edges so far; the next count from sercos_axis_is_armed() on
 * @axis: the axis
 *
 * Return: 0, or -EAGAIN unless the probes are armed.
 */
int sercos_axis_rearm(struct sercos_axis *axis);

/**
 * sercos_axis_orient() - let the drive turn a spindle to an angle and hold it, with S-0-0152
 * @axis: an axis that follows its commands; in a velocity mode it may be turning
 * @angle: a position. S-0-0154 and S-0-0222 give direction and speed.
 * @error: receives a refusal
 *
 * After sercos_axis_cancel() the velocity command is 0.
 *
 * Return: 0 if the job has started, or a negative errno.
 */
int sercos_axis_orient(struct sercos_axis *axis, double angle, struct sercos_error *error);

/**
 * sercos_axis_park() - switch the drive's monitoring off, with S-0-0139; it must home again
 * @axis: an axis that is off
 * @error: receives a refusal
 *
 * Return: 0 if the job has started, or a negative errno.
 */
int sercos_axis_park(struct sercos_axis *axis, struct sercos_error *error);

/**
 * sercos_axis_set_switch() - set a position switch point, S-0-0060 to S-0-0067
 * @axis: the axis
 * @point: 0 to 7
 * @position: from where its flag is set
 * @error: receives a refusal
 *
 * A point that the MDT carries is set at once, without a job.
 *
 * Return: 0, -EINVAL, or another negative errno.
 */
int sercos_axis_set_switch(struct sercos_axis *axis, unsigned int point, double position,
			   struct sercos_error *error);

/**
 * sercos_axis_set_cam() - set a pair of points, for a drive that takes them as start and length
 * @axis: the axis
 * @cam: 0 to 3
 * @start: a position
 * @length: 0 or more
 * @error: receives a refusal
 *
 * Return: as for sercos_axis_set_switch().
 */
int sercos_axis_set_cam(struct sercos_axis *axis, unsigned int cam, double start, double length,
			struct sercos_error *error);

/**
 * sercos_axis_switches() - get the flags of the position switches, S-0-0059
 * @axis: the axis
 *
 * Return: bit n for point n, or -ENOENT if the AT does not carry them.
 */
int sercos_axis_switches(const struct sercos_axis *axis);

/**
 * sercos_axis_save() - do sercos_memory_save() without leaving the loop
 * @axis: the axis
 * @error: receives a refusal
 *
 * Return: 0 if the job has started, or a negative errno.
 */
int sercos_axis_save(struct sercos_axis *axis, struct sercos_error *error);

#ifdef __cplusplus
}
#endif

#endif /* LIBSERCOS_JOB_H */
