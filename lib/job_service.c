// SPDX-License-Identifier: LGPL-2.1-or-later
/*
 * What jobs have in common on the worker's side: procedure commands and real-time bits.
 */
#include <stdlib.h>

#include "axis.h"
#include "quirks.h"

#define POLL_MS	     20
#define HOLD_POLL_MS 200
/* A real-time bit takes up to a millisecond in the drive, and two cycles each way. */
#define BIT_MS	   1
#define BIT_CYCLES 4

#define LAST_JOB_SIGNAL (IDN_FIRST_PROBE_LATCHED + PROBE_EDGES - 1)

static int time_is_up(struct sercos_axis *axis)
{
	return axis->job.step_ns >= axis->job.value * MS ? 0 : -EINPROGRESS;
}

/* Fails if the job is to end. */
int sercos_job_pause(struct sercos_axis *axis, unsigned int ms)
{
	axis->job.value = ms;
	return sercos_job_await(axis, time_is_up);
}

int sercos_job_offers(struct sercos_axis *axis, uint16_t idn, const char *purpose)
{
	return sercos_check_command(&axis->ring, axis->address, idn, purpose, &axis->job.error);
}

int sercos_job_read(struct sercos_axis *axis, uint16_t idn, int64_t *counts)
{
	return sercos_read_int(&axis->ring, axis->address, idn, counts, &axis->job.error);
}

int sercos_job_write(struct sercos_axis *axis, uint16_t idn, int64_t counts)
{
	return sercos_write_int(&axis->ring, axis->address, idn, counts, &axis->job.error);
}

/* Writes the argument of a command, which gets its value back at the end of the job. */
int sercos_job_lend(struct sercos_axis *axis, uint16_t idn, int64_t counts)
{
	struct job *job = &axis->job;
	int ret = sercos_read_optional(&axis->ring, axis->address, idn, &job->lent_before,
				       &job->error);

	if (ret < 0 || (ret && job->lent_before == counts))
		return ret < 0 ? ret : 0;
	job->lent_idn = ret ? idn : 0;
	return sercos_job_write(axis, idn, counts);
}

/* A command's failure has no code; the drive's message is all that tells why. */
static int fail_command(struct sercos_axis *axis, int number)
{
	struct sercos_error *error = &axis->job.error;
	struct sercos_value *message;
	char *text;

	if (*sercos_error_diagnostic(error) ||
	    sercos_read(&axis->ring, axis->address, IDN_DIAGNOSTIC, SERCOS_ELEMENT_DATA, &message,
			NULL))
		return number;
	text = sercos_value_format(message);
	if (text && *text)
		sercos_error_append(error, "; the drive says \"%.*s\"",
				    utf8_fit(text, MAX_DIAGNOSTIC), text);
	free(text);
	sercos_value_free(message);
	return number;
}

/* Starts a command. Whatever comes of it, sercos_job_clear() must follow. */
int sercos_job_launch(struct sercos_axis *axis, uint16_t idn)
{
	struct sercos_error *error = &axis->job.error;
	int ret = sercos_exec(&axis->ring, axis->address, idn, SERCOS_ACTION_START, 0, error);

	if (ret < 0 && sercos_error_reason(error) == SERCOS_REASON_COMMAND_FAILED)
		return fail_command(axis, ret);
	return ret < 0 ? ret : 0;
}

/* Returns 1 if a command is done, 0 while it runs, or a negative errno. */
int sercos_job_poll(struct sercos_axis *axis, uint16_t idn)
{
	struct sercos_error *error = &axis->job.error;
	int status = sercos_exec_status(&axis->ring, axis->address, idn, error);

	if (status < 0)
		return status;
	if ((status & SERCOS_EXEC_SET) && !(status & SERCOS_EXEC_FAILED))
		return (status & (SERCOS_EXEC_ENABLED | SERCOS_EXEC_UNFINISHED)) ==
		       SERCOS_EXEC_ENABLED;

	sercos_error_set(error, -EIO, "%s %s", axis->job.type->name,
			 status & SERCOS_EXEC_FAILED ? "failed" :
						       "ended early: the command is no longer set");
	sercos_error_name_idn(error, axis->address, idn);
	failure_of(error)->reason = SERCOS_REASON_COMMAND_FAILED;
	failure_of(error)->data_status = status;
	return fail_command(axis, -EIO);
}

/* 1 once the status bit has risen, 0 when it is time to ask the drive. */
static int command_news(struct sercos_axis *axis)
{
	struct job *job = &axis->job;

	if (!sercos_drive_rt_bit(axis->drive, job->bit))
		job->was_low = true;
	else if (job->was_low)
		return 1;
	if (sercos_drive_status_word(axis->drive) & SERCOS_STATUS_COMMAND_CHANGE)
		return 0;
	return job->step_ns >= POLL_MS * MS ? 0 : -EINPROGRESS;
}

/* Waits until a command is done or, unless it is 0, real-time status bit @status_bit rises. */
int sercos_job_complete(struct sercos_axis *axis, uint16_t idn, unsigned int status_bit)
{
	int ret;

	axis->job.bit = status_bit;
	axis->job.was_low = false;
	do {
		ret = sercos_job_await(axis, command_news);
		if (!ret)
			ret = sercos_job_poll(axis, idn);
	} while (!ret);
	return ret < 0 ? ret : 0;
}

static int establish(struct sercos_axis *axis)
{
	axis->job.established = true;
	return 0;
}

/* Declares the job established, and keeps its command until the job is to end. */
int sercos_job_hold(struct sercos_axis *axis, uint16_t idn)
{
	int ret;

	sercos_axis_read_homed(axis);
	ret = sercos_job_await(axis, establish);
	while (ret >= 0) {
		ret = sercos_job_pause(axis, HOLD_POLL_MS);
		if (!ret)
			ret = sercos_job_poll(axis, idn);
	}
	return ret;
}

/* Returns @result, or if that is 0 a failure to clear the command. */
int sercos_job_clear(struct sercos_axis *axis, uint16_t idn, int result)
{
	int ret = sercos_exec(&axis->ring, axis->address, idn, SERCOS_ACTION_CANCEL, 0,
			      result ? NULL : &axis->job.error);

	/* A command that is still set would act on the old argument. */
	if (ret < 0)
		axis->job.lent_idn = 0;
	return result ?: (ret < 0 ? ret : 0);
}

static int hold_bit(struct sercos_axis *axis)
{
	const struct job *job = &axis->job;

	sercos_drive_set_rt_bit(axis->drive, job->bit, job->value);
	return job->step_ns >= BIT_MS * MS + BIT_CYCLES * cycle_ns(axis) ? 0 : -EINPROGRESS;
}

/* Sets a real-time control bit, and waits until the drive has answered to it. */
int sercos_job_set_bit(struct sercos_axis *axis, unsigned int bit, bool on)
{
	axis->job.bit = bit;
	axis->job.value = on;
	return sercos_job_await(axis, hold_bit);
}

/* Drives want a bit to be freed before it gets another signal. */
static int assign(struct sercos_axis *axis, uint16_t idn, uint16_t before, uint16_t signal,
		  struct sercos_error *error)
{
	const uint8_t none[2] = { 0 }, wanted[2] = { signal & 0xff, signal >> 8 };
	int ret = 0;

	if (before == signal)
		return 0;
	if (before && signal)
		ret = sercos_write(&axis->ring, axis->address, idn, SERCOS_ELEMENT_DATA, none,
				   sizeof(none), error);
	return ret   ?:
		       sercos_write(&axis->ring, axis->address, idn, SERCOS_ELEMENT_DATA, wanted,
				    sizeof(wanted), error);
}

/* A bit is the application's if it carries anything but a signal of homing or probing. */
static int borrow(struct sercos_axis *axis, bool control, uint16_t signal)
{
	const struct sercos_model *model = sercos_model_named(axis->watch.fetched.model);
	struct job *job = &axis->job;
	struct borrowed_bit *bits = control ? job->control_bit : job->status_bit;

	if (model && !sercos_model_carries(model, signal))
		return 0;
	for (int i = 0; i < 2; i++) {
		uint16_t idn =
			(control ? IDN_CONTROL_BIT_1_SIGNAL : IDN_STATUS_BIT_1_SIGNAL) + 2 * i;
		int64_t before;
		int ret;

		if (bits[i].signal)
			continue;
		ret = sercos_read_optional(&axis->ring, axis->address, idn, &before, &job->error);
		if (ret <= 0)
			return ret;
		if (before && (before < IDN_FEEDBACK_REFERENCED || before > LAST_JOB_SIGNAL))
			continue;

		ret = control ? sercos_job_set_bit(axis, i + 1, false) : 0;
		if (!ret)
			ret = assign(axis, idn, before, signal, &job->error);
		if (!ret) {
			bits[i] = (struct borrowed_bit){ signal, before };
			return i + 1;
		}
		if (!was_refused(ret, &job->error))
			return ret;
		assign(axis, idn, 0, before, NULL);
	}
	return 0;
}

/* Both return the bit that now carries @signal, 0 if none can, or a negative errno. */
int sercos_job_borrow_control_bit(struct sercos_axis *axis, uint16_t signal)
{
	return borrow(axis, true, signal);
}

int sercos_job_borrow_status_bit(struct sercos_axis *axis, uint16_t signal)
{
	return borrow(axis, false, signal);
}

/* Puts back what the job has changed in the drive's settings. */
void sercos_job_return_bits(struct sercos_axis *axis)
{
	struct job *job = &axis->job;

	if (job->lent_idn)
		sercos_write_int(&axis->ring, axis->address, job->lent_idn, job->lent_before, NULL);
	job->lent_idn = 0;

	for (int i = 0; i < 2; i++) {
		const struct borrowed_bit *control = &job->control_bit[i];
		const struct borrowed_bit *status = &job->status_bit[i];

		if (control->signal)
			assign(axis, IDN_CONTROL_BIT_1_SIGNAL + 2 * i, control->signal,
			       control->before, NULL);
		if (status->signal)
			assign(axis, IDN_STATUS_BIT_1_SIGNAL + 2 * i, status->signal,
			       status->before, NULL);
	}
}
