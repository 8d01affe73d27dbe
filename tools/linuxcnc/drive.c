// SPDX-License-Identifier: GPL-2.0
/*
 * Switching a drive on and off, and its faults.
 */
#include <errno.h>
#include <stdarg.h>
#include <stdio.h>

#include "component.h"

#define WHY_BYTES	256
#define LOCK_TIMEOUT_NS 10000000000LL

/* For a drive that is off, or that the kernel or the library has stopped already. */
void drive_latch(struct drive *drive)
{
	drive->fault = true;
	drive->on = false;
	drive->may_enable = false;
	*drive->pin->enabled = false;
	*drive->pin->ready = false;
}

static void stop(struct drive *drive)
{
	if (drive->on)
		sercos_axis_disable(drive->axis);
	drive_latch(drive);
}

/* Only the first cause is told. The sentence has the drive as its subject. */
void drive_fail(struct drive *drive, const char *format, ...)
{
	char why[WHY_BYTES];
	va_list args;

	if (drive->fault)
		return;
	va_start(args, format);
	vsnprintf(why, sizeof(why), format, args);
	va_end(args);
	ring_say(drive->ring, "%s %s", drive->label, why);
	stop(drive);
}

/* The same for what the library has left in &ring.error. */
void drive_fail_with_error(struct drive *drive)
{
	if (drive->fault)
		return;
	ring_say_error(drive->ring);
	stop(drive);
}

static bool has_torque(enum sercos_axis_state state)
{
	return state == SERCOS_AXIS_FOLLOWING || state == SERCOS_AXIS_DRIVE_CONTROLLED;
}

/* The fault is raised at once. Its words follow when the drive has been asked for them. */
static void watch(struct drive *drive, enum sercos_axis_state state)
{
	struct ring *ring = drive->ring;
	bool dropped = drive->on && !has_torque(state) && state != SERCOS_AXIS_ENABLING;
	int ret;

	if (!drive->fault &&
	    (dropped || state == SERCOS_AXIS_FAULT || state == SERCOS_AXIS_OFFLINE)) {
		drive->unexplained =
			sercos_drive_stop_reason(drive->handle) != SERCOS_STOP_OTHER_DRIVE;
		drive_latch(drive);
	}
	if (!drive->unexplained)
		return;

	ret = sercos_axis_result(drive->axis, &ring->error);
	drive->unexplained = ret == -EINPROGRESS;
	if (ret && !drive->unexplained && ring->online)
		ring_say_error(ring);
}

static void show_state(struct drive *drive, enum sercos_axis_state state)
{
	const uint32_t *diagnostic = sercos_axis_diagnostics(drive->axis, NULL)->value;
	uint16_t status = sercos_drive_status_word(drive->handle);
	struct drive_pins *pin = drive->pin;

	*pin->enabled = drive->on && has_torque(state);
	*pin->ready = !drive->fault && (status & SERCOS_STATUS_POWER_ON);
	*pin->warning = diagnostic[SERCOS_DIAGNOSTIC_CLASS2];
	*pin->status_word = status;
	*pin->class1 = diagnostic[SERCOS_DIAGNOSTIC_CLASS1];
	*pin->error_code = diagnostic[SERCOS_DIAGNOSTIC_MAKER1];
	if (drive->ring->fresh && !sercos_drive_is_valid(drive->handle))
		++*pin->at_errors;
}

void drive_read(struct drive *drive)
{
	enum sercos_axis_state state;

	if (drive->ring->wrong_period)
		drive_latch(drive);
	if (!drive->axis)
		return;
	state = sercos_axis_state(drive->axis);
	watch(drive, state);
	tasks_read(drive);
	motion_read(drive);
	fields_read(drive);
	show_state(drive, state);
}

static void switch_on(struct drive *drive)
{
	drive->may_enable = false;
	if (!drive->axis)
		drive_fail(drive, "cannot be enabled: it was absent when the component was loaded");
	else if (!motion_has_scale(drive))
		drive_fail(drive, "cannot be enabled with a scale of %g", *drive->pin->scale);
	else if (sercos_axis_enable(drive->axis, &drive->ring->error))
		drive_fail_with_error(drive);
	else
		drive->on = true;
}

static void await_lock(struct drive *drive)
{
	drive->waited_ns += sercos_loop_cycle_ns(drive->ring->loop);
	if (drive->waited_ns > LOCK_TIMEOUT_NS)
		drive_fail(drive, "was not enabled: the thread has not locked to the ring");
}

/* An enable that has met a fault is void, so a reset alone never starts a drive. */
static void follow_enable(struct drive *drive)
{
	if (!*drive->pin->enable) {
		if (drive->on)
			sercos_axis_disable(drive->axis);
		drive->on = false;
		drive->may_enable = true;
		drive->waited_ns = 0;
	} else if (drive->fault) {
		drive->may_enable = false;
	} else if (drive->may_enable && ring_is_in_time(drive->ring)) {
		switch_on(drive);
	} else if (drive->may_enable && drive->ring->online) {
		await_lock(drive);
	}
}

/* Also while the ring is offline, when no drive is on. */
void drive_write(struct drive *drive)
{
	follow_enable(drive);
	if (!drive->axis || !drive->ring->online)
		return;
	motion_write_mode(drive);
	tasks_write(drive);
	fields_write(drive);
	motion_write(drive);
}
