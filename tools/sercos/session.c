// SPDX-License-Identifier: GPL-2.0
/*
 * Claiming a ring for one axis, and leaving it with the axis off whatever has happened.
 */
#include <math.h>
#include <sched.h>
#include <stdarg.h>
#include <sys/mman.h>

#include "session.h"

/* Below the kernel's interrupt threads, which must get to run first. */
#define PRIORITY 40
/* The axis gives up by itself before this. */
#define SWITCH_S 30

static int open_axis(struct session *session)
{
	struct invocation *call = session->call;
	struct sercos_drive *drive = sercos_loop_drive(session->loop, session->address);

	if (!sercos_loop_drive_count(session->loop))
		return fail_not_in_cp4(call);
	if (!drive)
		return complain("ring %u has no drive %u", call->ring_id, session->address);
	if (sercos_axis_open(drive, &session->axis, &call->error))
		return failed(call);

	session->unit = sercos_axis_unit(session->axis, SERCOS_QUANTITY_POSITION);
	if (sercos_units_weight(sercos_axis_units(session->axis), SERCOS_QUANTITY_POSITION,
				session->unit, SERCOS_SIDE_AXIS, &session->count, &call->error))
		return failed(call);
	return session_read_limits(session);
}

/* The cycle knows only that the ring is down. */
static int report_failure(const struct invocation *call, int number)
{
	return number == -ENETDOWN ? fail_not_in_cp4(call) : failed(call);
}

/* Without the rights for it the move is still safe: the kernel stops a drive that is not served. */
static void become_real_time(void)
{
	const struct sched_param priority = { .sched_priority = PRIORITY };

	mlockall(MCL_CURRENT);
	sched_setscheduler(0, SCHED_FIFO, &priority);
}

/*
 * Before the claim, since the kernel stops a drive with such a command when its owner goes. While
 * the ring is down or has an owner, that is the better thing to tell.
 */
static int check_commands(const struct session *session)
{
	struct invocation *call = session->call;
	struct sercos_ring_status ring;
	struct sercos_drive_status drive;
	char text[SERCOS_IDN_SIZE];
	int idn;

	if (sercos_get_status(call->ring, &ring, NULL) || ring.owned || ring.phase != 4 ||
	    sercos_get_drive(call->ring, session->address, &drive, NULL) || drive.fault)
		return 0;
	idn = sercos_exec_find_controlling(call->ring, session->address, NULL);
	if (idn <= 0)
		return 0;
	sercos_idn_format(idn, text);
	return complain(
		"drive %s is not free: another program has set %s; end it with 'sercos exec %s %s --cancel'",
		drive_label(drive.address, drive.name), text, call->argv[0], text);
}

/* On success, session_close() must follow. */
int session_open(struct session *session, struct invocation *call)
{
	int status;

	*session = (struct session){ .call = call };
	status = open_drive(call, &session->address, NULL) ?: check_commands(session);
	if (status)
		return status;
	if (sercos_claim(call->ring, &session->loop, &call->error))
		return failed(call);

	status = open_axis(session);
	if (!status)
		become_real_time();
	status = status ?: session_cycle(session);
	if (status < 0)
		status = report_failure(call, status);
	if (status)
		sercos_loop_close(session->loop);
	return status;
}

int session_fail(struct session *session, int number, const char *format, ...)
{
	struct sercos_error *error = &session->call->error;
	const char *name = sercos_drive_name(sercos_axis_drive(session->axis));
	int length;
	va_list args;

	length = snprintf(error->message, sizeof(error->message), "drive %s ",
			  drive_label(session->address, name));
	va_start(args, format);
	vsnprintf(error->message + length, sizeof(error->message) - length, format, args);
	va_end(args);
	return number;
}

/* One cycle. Fails with a signal, and with the diagnostics of an axis that was stopped. */
int session_cycle(struct session *session)
{
	struct sercos_error *error = &session->call->error;
	int ret = sercos_loop_cycle(session->loop, error);

	if (was_interrupted())
		return session_fail(session, -EINTR, "was stopped by a signal");
	if (ret)
		return ret == -EINTR ? 0 : ret;
	if (sercos_axis_state(session->axis) == SERCOS_AXIS_FAULT)
		return sercos_axis_wait(session->axis, SWITCH_S * 1000, error);
	ret = sercos_axis_result(session->axis, error);
	return ret == -EINPROGRESS ? 0 : ret;
}

int session_wait(struct session *session, double seconds)
{
	double cycle = sercos_loop_cycle_ns(session->loop) / 1e9;

	for (uint64_t cycles = 0; (double)cycles * cycle <= seconds; cycles++) {
		int ret = session_cycle(session);

		if (ret || sercos_axis_result(session->axis, NULL) != -EINPROGRESS)
			return ret;
	}
	return session_fail(session, -ETIMEDOUT, "had not finished after %g s, and was stopped",
			    seconds);
}

int session_enable(struct session *session)
{
	return sercos_axis_enable(session->axis, &session->call->error) ?:
		       session_wait(session, SWITCH_S);
}

/* Signals do not end this wait. */
static int switch_off(struct session *session, struct sercos_error *error)
{
	int ret;

	sercos_axis_disable(session->axis);
	do
		ret = sercos_axis_wait(session->axis, SWITCH_S * 1000, error);
	while (ret == -EINTR);
	return ret;
}

int session_disable(struct session *session)
{
	return switch_off(session, &session->call->error);
}

/* @ret is a negative errno from the loop, or an exit status. */
int session_close(struct session *session, int ret)
{
	const struct sched_param ordinary = { 0 };
	struct invocation *call = session->call;
	int last;

	sercos_axis_cancel(session->axis);
	last = switch_off(session, ret ? NULL : &call->error);
	if (!ret && last != -ECANCELED)
		ret = last;
	session->position = sercos_axis_position(session->axis);
	snprintf(session->name, sizeof(session->name), "%s",
		 sercos_drive_name(sercos_axis_drive(session->axis)));
	sercos_loop_close(session->loop);
	session->loop = NULL;
	session->axis = NULL;
	sched_setscheduler(0, SCHED_OTHER, &ordinary);
	return ret < 0 ? report_failure(call, ret) : ret;
}

/* After session_close(). */
json_t *json_session(const struct session *session)
{
	return json_pack("{si,ss,ss,so}", "address", session->address, "name", session->name,
			 "unit", sercos_unit_name(session->unit), "position",
			 json_position(session, session->position));
}
