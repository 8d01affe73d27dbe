// SPDX-License-Identifier: LGPL-2.1-or-later
/*
 * Switching an axis on and off, and what became of each request.
 */
#include <stdarg.h>
#include <time.h>

#include <sercos/idn.h>

#include "axis.h"

#define HARDWARE_ENABLE 0x1 /* of S-0-0182 */
#define RESTART_POLL_MS 10
#define WORDS_SIZE	512

/* Fails with a sentence whose subject is the drive. */
int sercos_axis_refuse(const struct sercos_axis *axis, struct sercos_error *error, int number,
		       const char *format, ...)
{
	char text[WORDS_SIZE];
	va_list args;

	if (!error)
		return number;
	va_start(args, format);
	vsnprintf(text, sizeof(text), format, args);
	va_end(args);
	sercos_error_set(error, number, "%s", text);
	sercos_drive_blame(axis->drive, error);
	return number;
}

int sercos_axis_fail_stopped(const struct sercos_axis *axis, struct sercos_error *error)
{
	char words[WORDS_SIZE];

	if (!error)
		return -EIO;
	sercos_drive_fail_stopped(axis->drive, sercos_drive_stop_reason(axis->drive), error);
	if (sercos_diagnostics_format(&axis->watch.current, 1, words, sizeof(words)))
		sercos_error_append(error, ": %s", words);
	return -EIO;
}

int sercos_axis_fail_offline(const struct sercos_axis *axis, struct sercos_error *error)
{
	if (is_left_out(axis->drive))
		return sercos_drive_fail_left_out(axis->drive, error);
	return sercos_axis_refuse(axis, error, -ENETDOWN,
				  "is offline until the ring is in CP4 and the loop refreshed");
}

static void aim_at(struct sercos_axis *axis, enum aim aim)
{
	axis->aim = aim;
	axis->aim_ns = 0;
}

static void begin_request(struct sercos_axis *axis, enum aim aim)
{
	axis->failure.number = 0;
	axis->failed_by_stop = false;
	aim_at(axis, aim);
}

static bool is_enabling(const struct sercos_axis *axis)
{
	return axis->aim == AIM_CHECK_ENABLE || axis->aim == AIM_ENABLE ||
	       axis->aim == AIM_ON_DELAY;
}

/* Bit 13 is low while either the application or the job wants it so. */
void sercos_axis_apply_halt(struct sercos_axis *axis)
{
	if (axis->halted || axis->job.halts)
		sercos_drive_halt(axis->drive);
	else if (sercos_drive_control(axis->drive) & SERCOS_CONTROL_ON)
		sercos_drive_resume(axis->drive);
}

static void switch_on(struct sercos_axis *axis)
{
	if (sercos_drive_enable(axis->drive, &axis->failure)) {
		aim_at(axis, AIM_NONE);
		return;
	}
	sercos_axis_apply_halt(axis);
	aim_at(axis, AIM_ENABLE);
}

static void give_up(struct sercos_axis *axis, int number, const char *why)
{
	sercos_axis_refuse(axis, &axis->failure, number, "was not enabled: %s", why);
	sercos_drive_disable(axis->drive);
	aim_at(axis, AIM_DISABLE);
}

static void give_way(struct sercos_axis *axis, uint16_t idn)
{
	give_up(axis, -EBUSY, "another program has left a command set");
	sercos_error_append(&axis->failure, "; cancel " IDN_FORMAT " (%s)", IDN_ARGS(idn),
			    sercos_idn_text(idn));
	failure_of(&axis->failure)->idn = idn;
	failure_of(&axis->failure)->has_idn = true;
}

static void follow_enable_check(struct sercos_axis *axis)
{
	const struct watch *watch = &axis->watch;

	if ((watch->wanted | watch->pending) & CHECK_ENABLE)
		return;
	if (atomic_load(&axis->foreign_command))
		give_way(axis, atomic_load(&axis->foreign_command));
	else if (!(axis->drive->quirks & SERCOS_QUIRK_HARDWARE_ENABLE))
		switch_on(axis);
	else if (watch->failed)
		give_up(axis, -EIO, "S-0-0182, which shows its hardware enable, could not be read");
	else if ((watch->current.known & 1U << SERCOS_DIAGNOSTIC_MAKER3) &&
		 !(watch->current.value[SERCOS_DIAGNOSTIC_MAKER3] & HARDWARE_ENABLE))
		give_up(axis, -EAGAIN, "its hardware enable is off (bit 0 of S-0-0182)");
	else
		switch_on(axis);
}

static const char *why_no_torque(const struct sercos_axis *axis)
{
	switch (sercos_drive_status_word(axis->drive) & SERCOS_STATUS_STATE) {
	case SERCOS_STATUS_NOT_READY:
		return "it is not ready";
	case SERCOS_STATUS_LOGIC_READY:
		return "it has no main power";
	default:
		return "it has power, but gives no torque; is its hardware enable on?";
	}
}

static void follow_aim(struct sercos_axis *axis)
{
	struct sercos_drive *drive = axis->drive;
	bool overdue, stands;

	axis->aim_ns += cycle_ns(axis);
	overdue = axis->aim_ns > SWITCH_TIMEOUT_MS * MS;
	stands = sercos_motion_stands(axis) || overdue;

	if (is_enabling(axis) && (drive->loop->new_stop || sercos_drive_stop_reason(drive))) {
		give_up(axis, -EIO, "a drive of the ring was stopped meanwhile");
		axis->failed_by_stop = true;
	} else if (axis->aim == AIM_CHECK_ENABLE) {
		follow_enable_check(axis);
	} else if (axis->aim == AIM_ENABLE) {
		if (sercos_drive_is_enabled(drive))
			aim_at(axis, axis->on_delay_ns ? AIM_ON_DELAY : AIM_NONE);
		else if (overdue)
			give_up(axis, -ETIMEDOUT, why_no_torque(axis));
	} else if (axis->aim == AIM_ON_DELAY) {
		if (axis->aim_ns >= axis->on_delay_ns)
			aim_at(axis, AIM_NONE);
	} else if (axis->aim == AIM_DISABLE) {
		if (overdue)
			sercos_axis_refuse(axis, &axis->failure, -ETIMEDOUT,
					   "still has torque %d s after it was disabled",
					   SWITCH_TIMEOUT_MS / 1000);
		if (overdue || sercos_drive_is_off(drive))
			aim_at(axis, AIM_NONE);
	} else if (axis->aim != AIM_NONE && stands) {
		axis->halted = axis->aim == AIM_HALT;
		sercos_axis_apply_halt(axis);
		aim_at(axis, AIM_NONE);
	}
}

/* With each snapshot, after the drive has followed it. */
void sercos_axis_follow(struct sercos_axis *axis)
{
	if (!axis->has_worker)
		return;
	axis->online = true;
	sercos_motion_follow(axis);
	sercos_watch_follow(axis);
	follow_aim(axis);
	sercos_probing_follow(axis);
	sercos_job_follow(axis);
}

/* In place of a snapshot, when the ring has left the layout that the loop knows. */
void sercos_axis_lose(struct sercos_axis *axis)
{
	axis->online = false;
	axis->switching = false;
	axis->has_marker = false;
	aim_at(axis, AIM_NONE);
	sercos_job_follow(axis);
}

int sercos_axis_enable(struct sercos_axis *axis, struct sercos_error *error)
{
	const struct job_type *job = axis->job.type;
	struct sercos_feedback now;
	int ret = sercos_image_peek(axis->drive->loop, axis->drive->index, &now);

	if (ret)
		return sercos_loop_fail(ret, error);
	if (!axis->online)
		return sercos_axis_fail_offline(axis, error);
	if (job && (job->kind == SERCOS_JOB_PARK || job->kind == SERCOS_JOB_RESET))
		return sercos_axis_refuse(axis, error, -EBUSY, "cannot be enabled during %s",
					  job->name);
	if (now.stop && sercos_drive_stop_reason(axis->drive))
		return sercos_axis_fail_stopped(axis, error);
	if (now.stop)
		return sercos_drive_fail_stopped(axis->drive, now.stop, error);
	if (is_enabling(axis) || (sercos_drive_control(axis->drive) & SERCOS_CONTROL_ON))
		return 0;
	if (job_has_axis(axis))
		return sercos_axis_refuse(axis, error, -EBUSY, "cannot be enabled during %s",
					  job->name);

	axis->halted = false;
	begin_request(axis, AIM_CHECK_ENABLE);
	if (axis->drive->quirks & SERCOS_QUIRK_HARDWARE_ENABLE)
		axis->watch.wanted |= CHECK_ENABLE | CLASS(3);
	else if (atomic_load(&axis->foreign_command))
		axis->watch.wanted |= CHECK_ENABLE;
	else
		switch_on(axis);
	return 0;
}

static void break_moving_job(struct sercos_axis *axis)
{
	if (axis->job.type && axis->job.type->needs_torque)
		sercos_job_break(axis, -ECANCELED);
}

void sercos_axis_disable(struct sercos_axis *axis)
{
	break_moving_job(axis);
	sercos_drive_disable(axis->drive);
	if (axis->aim != AIM_DISABLE)
		begin_request(axis, sercos_drive_is_off(axis->drive) ? AIM_NONE : AIM_DISABLE);
}

void sercos_axis_halt(struct sercos_axis *axis)
{
	break_moving_job(axis);
	axis->halted = true;
	sercos_axis_apply_halt(axis);
	if (axis->aim == AIM_NONE || axis->aim == AIM_RESUME)
		begin_request(axis, AIM_HALT);
}

void sercos_axis_resume(struct sercos_axis *axis)
{
	if (axis->halted && (axis->aim == AIM_NONE || axis->aim == AIM_HALT))
		begin_request(axis, AIM_RESUME);
}

enum sercos_axis_state sercos_axis_state(const struct sercos_axis *axis)
{
	const struct sercos_drive *drive = axis->drive;
	uint16_t control = sercos_drive_control(drive);

	if (!axis->online || drive->index < 0)
		return SERCOS_AXIS_OFFLINE;
	if (sercos_drive_stop_reason(drive))
		return SERCOS_AXIS_FAULT;
	if ((control & SERCOS_CONTROL_ON) && sercos_drive_is_enabled(drive) && !is_enabling(axis)) {
		if (job_has_axis(axis))
			return SERCOS_AXIS_DRIVE_CONTROLLED;
		/* A resume waits for the end of the hold. */
		if (sercos_drive_flags(drive) & SERCOS_FEEDBACK_HOLDING)
			return SERCOS_AXIS_HALTED;
		return control & SERCOS_CONTROL_RUN ? SERCOS_AXIS_FOLLOWING : SERCOS_AXIS_HALTED;
	}
	if (is_enabling(axis) || (control & SERCOS_CONTROL_ON))
		return SERCOS_AXIS_ENABLING;

	switch (sercos_drive_status_word(drive) & SERCOS_STATUS_STATE) {
	case SERCOS_STATUS_NOT_READY:
		return SERCOS_AXIS_NOT_READY;
	case SERCOS_STATUS_LOGIC_READY:
		return SERCOS_AXIS_NO_POWER;
	case SERCOS_STATUS_POWER_ON:
		return SERCOS_AXIS_READY;
	default:
		return SERCOS_AXIS_DISABLING;
	}
}

const char *sercos_axis_state_text(enum sercos_axis_state state)
{
	static const char *const texts[] = {
		[SERCOS_AXIS_OFFLINE] = "offline",
		[SERCOS_AXIS_FAULT] = "stopped by a fault",
		[SERCOS_AXIS_NOT_READY] = "not ready",
		[SERCOS_AXIS_NO_POWER] = "without main power",
		[SERCOS_AXIS_READY] = "disabled",
		[SERCOS_AXIS_ENABLING] = "being enabled",
		[SERCOS_AXIS_FOLLOWING] = "following its commands",
		[SERCOS_AXIS_HALTED] = "halted",
		[SERCOS_AXIS_DRIVE_CONTROLLED] = "under the drive's control",
		[SERCOS_AXIS_DISABLING] = "being disabled",
	};

	return (size_t)state < ARRAY_SIZE(texts) ? texts[state] : "in an unknown state";
}

static bool is_busy(const struct sercos_axis *axis)
{
	const struct job *job = &axis->job;

	return axis->aim != AIM_NONE || axis->switching ||
	       (job->type && (!job->established || job->broken)) || reads_class1(axis);
}

int sercos_axis_result(const struct sercos_axis *axis, struct sercos_error *error)
{
	bool stopped = axis->online && sercos_drive_stop_reason(axis->drive) && !axis->job.type;

	if (is_busy(axis))
		return -EINPROGRESS;
	if (axis->failure.number && !(stopped && axis->failed_by_stop)) {
		if (error)
			*error = axis->failure;
		return axis->failure.number;
	}
	if (!axis->online)
		return sercos_axis_fail_offline(axis, error);
	return stopped ? sercos_axis_fail_stopped(axis, error) : 0;
}

static bool any_axis_resets(const struct sercos_loop *loop)
{
	for (unsigned int i = 0; i < loop->count; i++)
		if (loop->by_index[i]->axis &&
		    sercos_axis_job(loop->by_index[i]->axis) == SERCOS_JOB_RESET)
			return true;
	return false;
}

/* A reset that restarts a drive takes the ring through CP0. Returns the time that has passed. */
static int64_t cycle_once(struct sercos_axis *axis, struct sercos_error *error)
{
	struct sercos_loop *loop = axis->drive->loop;
	bool resets = any_axis_resets(loop);
	int ret = sercos_loop_cycle(loop, error);

	if (ret == -ESTALE && resets)
		ret = sercos_loop_refresh(loop, error);
	if (ret != -ENETDOWN || !resets)
		return ret ?: (int64_t)cycle_ns(axis);
	if (sercos_axis_job(axis) != SERCOS_JOB_RESET && axis->failure.number)
		return sercos_axis_result(axis, error);
	nanosleep(&(struct timespec){ .tv_nsec = RESTART_POLL_MS * MS }, NULL);
	return RESTART_POLL_MS * MS;
}

int sercos_axis_wait(struct sercos_axis *axis, unsigned int timeout_ms, struct sercos_error *error)
{
	for (uint64_t waited_ns = 0; waited_ns <= timeout_ms * MS;) {
		int64_t passed = cycle_once(axis, error);

		if (passed < 0)
			return (int)passed;
		if (!is_busy(axis) && (axis->online || !any_axis_resets(axis->drive->loop)))
			return sercos_axis_result(axis, error);
		waited_ns += passed;
	}
	if (axis->job.type)
		return sercos_axis_refuse(axis, error, -ETIMEDOUT, "has not ended %s after %u ms",
					  axis->job.type->name, timeout_ms);
	return sercos_axis_refuse(axis, error, -ETIMEDOUT, "is still %s after %u ms",
				  sercos_axis_state_text(sercos_axis_state(axis)), timeout_ms);
}
