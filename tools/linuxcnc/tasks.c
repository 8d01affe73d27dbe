// SPDX-License-Identifier: GPL-2.0
/*
 * Homing and probing, and the real-time bits that they share with the user. An axis has one job
 * at a time, so a more urgent task cancels another.
 */
#include <errno.h>
#include <math.h>

#include "component.h"

#define PROBES 2

static bool is_asked(const struct drive *drive, enum task task)
{
	const struct drive_pins *pin = drive->pin;

	switch (task) {
	case TASK_MARKER:
		return *pin->index_enable && !*pin->drive_homing;
	case TASK_HOME_FOR_INDEX:
		return *pin->index_enable && *pin->drive_homing;
	case TASK_HOME:
		return *pin->home;
	case TASK_PROBE:
		return *pin->probe_enable;
	default:
		return false;
	}
}

static bool moves(enum task task)
{
	return task == TASK_HOME_FOR_INDEX || task == TASK_HOME;
}

static enum task wanted(const struct drive *drive)
{
	for (enum task task = TASK_MARKER; task <= TASK_PROBE; task++)
		if (is_asked(drive, task) && !(drive->tasks.spent & 1U << task))
			return task;
	return TASK_NONE;
}

/* A pin that stays high must neither raise a fault again nor make an enable move the axis. */
static void update_spent(struct drive *drive)
{
	for (enum task task = TASK_MARKER; task <= TASK_PROBE; task++) {
		if (!is_asked(drive, task))
			drive->tasks.spent &= ~(1U << task);
		else if (drive->fault || (moves(task) && !*drive->pin->enable))
			drive->tasks.spent |= 1U << task;
	}
}

/* LinuxCNC believes that it moves the axis to the index, and must see no following error. */
bool tasks_hide_motion(const struct drive *drive)
{
	return drive->tasks.running == TASK_HOME_FOR_INDEX || wanted(drive) == TASK_HOME_FOR_INDEX;
}

/* After homing by the pin, the control has until the pin falls to adopt the new position. */
bool tasks_hold_commands(const struct drive *drive)
{
	return moves(drive->tasks.running) || moves(wanted(drive)) || *drive->pin->home;
}

static void read_marker(struct drive *drive)
{
	double marker = sercos_axis_marker(drive->axis);

	if (isnan(marker) || !*drive->pin->index_enable)
		return;
	drive->motion.origin = marker;
	if (drive->motion.join == JOINED)
		drive->motion.join = JOIN_AFTER_INDEX;
	drive->tasks.closing = true;
	*drive->pin->index_enable = false;
}

static void read_probe(struct drive *drive, bool probing)
{
	double position = probing ? sercos_axis_probed(drive->axis, drive->tasks.edge) : NAN;
	struct drive_pins *pin = drive->pin;

	*pin->probe_tripped = probing && sercos_axis_tripped(drive->axis);
	*pin->probe_armed = probing && sercos_axis_is_armed(drive->axis) && !*pin->probe_tripped;
	if (!isnan(position))
		*pin->probe_pos = motion_to_machine(drive, position);
	*pin->probe_valid = !isnan(position);
}

/* Upon a failure index-enable stays high: its fall would tell LinuxCNC that the axis is homed. */
static void end(struct drive *drive)
{
	int ret = sercos_axis_result(drive->axis, &drive->ring->error);
	struct tasks *tasks = &drive->tasks;

	if (ret == -EINPROGRESS)
		return;
	if (ret && ret != -ECANCELED)
		drive_fail_with_error(drive);
	if (!ret && !tasks->closing && moves(tasks->running) && is_asked(drive, tasks->running)) {
		drive->motion.origin = 0;
		if (tasks->running == TASK_HOME)
			tasks->spent |= 1U << TASK_HOME;
		else
			*drive->pin->index_enable = false;
	}
	tasks->running = TASK_NONE;
}

void tasks_read(struct drive *drive)
{
	struct tasks *tasks = &drive->tasks;
	struct drive_pins *pin = drive->pin;
	enum task live;

	update_spent(drive);
	if (tasks->running == TASK_MARKER && !tasks->closing)
		read_marker(drive);
	if (tasks->running && !sercos_axis_job(drive->axis))
		end(drive);

	live = tasks->closing ? TASK_NONE : tasks->running;
	read_probe(drive, live == TASK_PROBE);
	*pin->index_armed = live == TASK_MARKER && sercos_axis_is_armed(drive->axis);
	*pin->homing = moves(tasks->running);
	*pin->homed = !*pin->homing && sercos_axis_is_homed(drive->axis);
	for (unsigned int i = 0; i < ARRAY_SIZE(pin->rt_status); i++)
		*pin->rt_status[i] = sercos_drive_rt_bit(drive->handle, i + 1);
}

static void start(struct drive *drive, enum task task)
{
	struct sercos_error *error = &drive->ring->error;
	unsigned int probe = *drive->pin->probe_number;
	struct tasks *tasks = &drive->tasks;
	int ret;

	if (task == TASK_PROBE && (probe < 1 || probe > PROBES)) {
		drive_fail(drive, "has no probe %u; probe-number is 1 or 2", probe);
		return;
	}
	if (task == TASK_PROBE) {
		tasks->edge =
			*drive->pin->probe_falling ? SERCOS_PROBE1_FALLING : SERCOS_PROBE1_RISING;
		tasks->edge <<= 2 * (probe - 1);
		ret = sercos_axis_probe(drive->axis, tasks->edge, error);
	} else if (task == TASK_MARKER) {
		ret = sercos_axis_find_marker(drive->axis, error);
	} else {
		ret = sercos_axis_home(drive->axis, error);
	}

	if (!ret) {
		tasks->running = task;
		tasks->closing = false;
	} else if (ret != -EAGAIN && ret != -EBUSY) {
		drive_fail_with_error(drive);
	}
}

/* A job may have borrowed a bit that the user has no signal on, and whose pin thus rests. */
static void write_rt_bits(struct drive *drive)
{
	struct tasks *tasks = &drive->tasks;

	for (unsigned int i = 0; i < ARRAY_SIZE(tasks->rt_control); i++) {
		bool on = *drive->pin->rt_control[i];

		if (!tasks->running || on != tasks->rt_control[i])
			sercos_drive_set_rt_bit(drive->handle, i + 1, on);
		tasks->rt_control[i] = on;
	}
}

void tasks_write(struct drive *drive)
{
	struct tasks *tasks = &drive->tasks;
	enum task task;

	update_spent(drive);
	write_rt_bits(drive);
	task = wanted(drive);
	if (!tasks->running && task) {
		start(drive, task);
	} else if (tasks->running && tasks->running != task && !tasks->closing) {
		sercos_axis_cancel(drive->axis);
		tasks->closing = true;
	}
}
