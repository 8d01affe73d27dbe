/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * An axis: a drive of a loop in the units of its machine, with its switching order, its
 * diagnostics and its procedures.
 *
 * Each snapshot of the loop brings its axes up to date. Only sercos_axis_open(), _close() and
 * _wait() block or allocate: what needs the service channel is done by a thread of the axis,
 * for which the loop never waits. Call everything here from the loop's thread.
 */
#ifndef LIBSERCOS_AXIS_H
#define LIBSERCOS_AXIS_H

#include <stdbool.h>
#include <stdint.h>

#include <sercos/diag.h>
#include <sercos/error.h>
#include <sercos/units.h>

#ifdef __cplusplus
extern "C" {
#endif

struct sercos_axis;
struct sercos_drive;

/* How the drive stands, by its status word and by what was asked of it. */
enum sercos_axis_state {
	SERCOS_AXIS_OFFLINE, /* no feedback: the ring is not in CP4, or lacks the drive */
	SERCOS_AXIS_FAULT,   /* stopped, and needs a reset */
	SERCOS_AXIS_NOT_READY,
	SERCOS_AXIS_NO_POWER, /* ready for its main power */
	SERCOS_AXIS_READY,    /* has power, but no torque */
	SERCOS_AXIS_ENABLING,
	SERCOS_AXIS_FOLLOWING, /* acts on the application's commands */
	SERCOS_AXIS_HALTED,
	SERCOS_AXIS_DRIVE_CONTROLLED, /* has torque, and a job has taken its commands over */
	SERCOS_AXIS_DISABLING,
};

/* What an operation mode controls. */
enum sercos_control_kind {
	SERCOS_CONTROLS_NOTHING,
	SERCOS_CONTROLS_TORQUE,
	SERCOS_CONTROLS_VELOCITY,
	SERCOS_CONTROLS_POSITION,
	SERCOS_CONTROLS_OTHER,
};

/**
 * sercos_axis_open() - make an axis of a drive
 * @drive: a drive of the owner's loop. No drive may be on, as the call takes many cycles.
 * @axis: receives a handle, which lasts until sercos_axis_close() or sercos_loop_close()
 * @error: receives a failure
 *
 * Reads scaling, modes and diagnostics, and unmasks classes 2 and 3. sercos_loop_refresh() does
 * so again. The units are at first those of sercos_units_natural().
 *
 * Return: 0, -EBUSY if the drive is an axis already or a drive is on, -EDOM if its polarities
 * would make it jump, -ENXIO if the ring runs without it, -EPERM for an observer, or another
 * negative errno.
 */
int sercos_axis_open(struct sercos_drive *drive, struct sercos_axis **axis,
		     struct sercos_error *error);

/**
 * sercos_axis_close() - release an axis, and clear the command of a job that still runs
 * @axis: the axis, or NULL. Disable it first; one that is on is disabled with the next commit.
 */
void sercos_axis_close(struct sercos_axis *axis);

/**
 * sercos_axis_drive() - get the drive of an axis, for its name, fields and real-time bits
 * @axis: the axis
 *
 * Return: the drive.
 */
struct sercos_drive *sercos_axis_drive(const struct sercos_axis *axis);

/**
 * sercos_axis_state() - get how an axis stands
 * @axis: the axis
 *
 * Return: its state.
 */
enum sercos_axis_state sercos_axis_state(const struct sercos_axis *axis);

/**
 * sercos_axis_state_text() - put a state into words
 * @state: the state
 *
 * Return: a static text, never NULL.
 */
const char *sercos_axis_state_text(enum sercos_axis_state state);

/**
 * sercos_axis_enable() - ask an axis to switch on, in the order that its drive needs
 * @axis: the axis
 * @error: receives a refusal
 *
 * The request lapses, with a failure for sercos_axis_result(), if the hardware enable is off or
 * the drive has no torque after 10 s. It also does, with -EBUSY, while a command that
 * sercos_exec_find_controlling() found when the axis was opened is still set.
 *
 * Return: 0, -EIO while it needs a reset, -EBUSY while it is parked or being reset, -ENETDOWN or
 * -ESTALE.
 */
int sercos_axis_enable(struct sercos_axis *axis, struct sercos_error *error);

/**
 * sercos_axis_disable() - ask an axis to brake and to switch its torque off
 * @axis: the axis. A job that needs the torque is cancelled.
 */
void sercos_axis_disable(struct sercos_axis *axis);

/**
 * sercos_axis_halt() - ask an axis to stop and to keep its torque
 * @axis: the axis. A job that moves it is cancelled.
 */
void sercos_axis_halt(struct sercos_axis *axis);

/**
 * sercos_axis_resume() - end a halt once the axis stands; the set-point starts from there
 * @axis: the axis
 */
void sercos_axis_resume(struct sercos_axis *axis);

/**
 * sercos_axis_set_mode() - switch the operation mode, also in motion
 * @axis: the axis
 * @mode: 0 for the ring file's "mode", 1 to 3 for "mode1" to "mode3"
 * @error: receives a refusal
 *
 * The new mode's command starts from how the axis moves now, and the old one goes on as it went
 * until the drive has switched. Carry on from sercos_axis_setpoint() in the same cycle.
 *
 * Return: 0, -EINVAL for a mode that is not set up, -EDOM if the feedback does not tell what to
 * start from, or -EBUSY during a job or another switch.
 */
int sercos_axis_set_mode(struct sercos_axis *axis, unsigned int mode, struct sercos_error *error);

/**
 * sercos_axis_mode() - get the operation mode that the drive reports
 * @axis: the axis
 *
 * Return: as sercos_axis_set_mode() counts.
 */
unsigned int sercos_axis_mode(const struct sercos_axis *axis);

/**
 * sercos_axis_controls() - get what the mode that the drive reports controls
 * @axis: the axis
 *
 * Return: its kind.
 */
enum sercos_control_kind sercos_axis_controls(const struct sercos_axis *axis);

/**
 * sercos_axis_mode_controls() - get what an operation mode controls, in force or not
 * @axis: the axis
 * @mode: as sercos_axis_set_mode() counts
 *
 * Return: its kind; SERCOS_CONTROLS_NOTHING for one of 0 to 3 that is not set up.
 */
enum sercos_control_kind sercos_axis_mode_controls(const struct sercos_axis *axis,
						   unsigned int mode);

/**
 * sercos_axis_result() - see how the requests since the last result have ended
 * @axis: the axis
 * @error: receives a failure; for a class 1 error with the drive's diagnostics
 *
 * Return: -EINPROGRESS while an enable, disable, halt, mode switch or job is under way, or the
 * cause of a fault is being read; the errno of the last of them if it failed; -EIO while the
 * axis needs a reset; -ENETDOWN while it is offline; else 0.
 */
int sercos_axis_result(const struct sercos_axis *axis, struct sercos_error *error);

/**
 * sercos_axis_wait() - cycle the loop, with all commands held, until sercos_axis_result() is known
 * @axis: the axis
 * @timeout_ms: how long that may take; the request goes on after that
 * @error: receives a failure
 *
 * Return: as for sercos_axis_result() and sercos_loop_cycle(), or -ETIMEDOUT.
 */
int sercos_axis_wait(struct sercos_axis *axis, unsigned int timeout_ms, struct sercos_error *error);

/**
 * sercos_axis_diagnostics() - get the diagnostics, which are read whenever the drive signals news
 * @axis: the axis
 * @changes: unless NULL, receives a count that grows whenever they have changed
 *
 * Return: a structure that lasts as long as @axis, and changes only with a snapshot.
 */
const struct sercos_diagnostics *sercos_axis_diagnostics(const struct sercos_axis *axis,
							 unsigned int *changes);

/**
 * sercos_axis_units() - get the scaling of an axis
 * @axis: the axis
 *
 * Return: a handle that lasts as long as @axis.
 */
const struct sercos_units *sercos_axis_units(const struct sercos_axis *axis);

/**
 * sercos_axis_set_unit() - choose the unit for all values of one quantity
 * @axis: the axis
 * @quantity: the quantity
 * @unit: its unit, at the side of the axis
 * @error: receives a refusal
 *
 * Return: as for sercos_units_weight().
 */
int sercos_axis_set_unit(struct sercos_axis *axis, enum sercos_quantity quantity,
			 enum sercos_unit unit, struct sercos_error *error);

/**
 * sercos_axis_unit() - get the unit of a quantity
 * @axis: the axis
 * @quantity: the quantity
 *
 * Return: the unit.
 */
enum sercos_unit sercos_axis_unit(const struct sercos_axis *axis, enum sercos_quantity quantity);

/**
 * sercos_axis_position() - get the position, continuous across the modulo limit and 32 bits
 * @axis: the axis
 *
 * It starts from the drive's own count at open, at a refresh, and when a job sets coordinates.
 *
 * Return: the position, or NAN if the AT carries none.
 */
double sercos_axis_position(const struct sercos_axis *axis);

/**
 * sercos_axis_velocity() - get S-0-0040 or, without it, the last change of the position
 * @axis: the axis
 *
 * Return: the velocity, positive while the position grows; NAN if the AT does not tell.
 */
double sercos_axis_velocity(const struct sercos_axis *axis);

/**
 * sercos_axis_torque() - get S-0-0084
 * @axis: the axis
 *
 * Return: the torque, positive towards growing positions; NAN if the AT carries none.
 */
double sercos_axis_torque(const struct sercos_axis *axis);

/**
 * sercos_axis_setpoint() - get the command that the next commit asks for
 * @axis: the axis
 * @quantity: position, velocity or torque
 *
 * While the axis does not follow position commands, that for the position is its feedback.
 *
 * Return: the command, or NAN if the MDT does not carry it.
 */
double sercos_axis_setpoint(const struct sercos_axis *axis, enum sercos_quantity quantity);

/**
 * sercos_axis_set_position() - set the position command
 * @axis: the axis
 * @position: continuous, like sercos_axis_position()
 *
 * Return: 0; -EAGAIN, with no effect, while the axis does not follow positions; -ENOENT if the
 * MDT carries none; or -ERANGE, and the axis is disabled, for no number or a step of half the
 * drive's range, which the drive would take for a short one.
 */
int sercos_axis_set_position(struct sercos_axis *axis, double position);

/**
 * sercos_axis_set_velocity() - set the velocity command
 * @axis: the axis
 * @velocity: the command
 *
 * Return: as for sercos_axis_set_position(); -ERANGE if the IDN cannot hold @velocity.
 */
int sercos_axis_set_velocity(struct sercos_axis *axis, double velocity);

/**
 * sercos_axis_set_torque() - set the torque command
 * @axis: the axis
 * @torque: the command
 *
 * Return: as for sercos_axis_set_velocity().
 */
int sercos_axis_set_torque(struct sercos_axis *axis, double torque);

#ifdef __cplusplus
}
#endif

#endif /* LIBSERCOS_AXIS_H */
