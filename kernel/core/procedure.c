// SPDX-License-Identifier: GPL-2.0
/*
 * Procedure commands. Each is a series of short transfers, between which the drive's
 * channel is free for others.
 */
#include "compat.h"
#include "ring.h"

/* The status word tells of the end sooner, but not on every drive and not in CP2. */
#define FIRST_POLL_NS	NSEC_PER_MSEC
#define LONGEST_POLL_NS (64 * NSEC_PER_MSEC)

static void finish(struct sercos_procedure *procedure, enum sercos_reason reason, const char *why)
{
	/* Only a drive that has fallen silent can have restarted. */
	if (procedure->idn == IDN_RESET && !sercos_reason_is_silence(reason))
		procedure->drive->restarting = false;

	procedure->xfer.idn = procedure->idn;
	procedure->xfer.reason = reason;
	procedure->xfer.why = why;
	procedure->xfer.data_status = procedure->status;
	procedure->drive = NULL;
	procedure->done(procedure);
}

static void read_element(struct sercos_procedure *procedure, enum sercos_procedure_stage stage,
			 enum sercos_element element)
{
	procedure->stage = stage;
	procedure->xfer.element = element;
	procedure->xfer.write = false;
	sercos_xfer_submit(procedure->drive, &procedure->xfer);
}

static void write_command(struct sercos_procedure *procedure, enum sercos_procedure_stage stage,
			  u16 value)
{
	struct sercos_channel *channel = &procedure->drive->channel;

	if (value)
		channel->command_set = procedure->xfer.idn;
	else if (channel->command_set == procedure->xfer.idn)
		channel->command_set = 0;

	procedure->stage = stage;
	put_unaligned_le16(value, procedure->value);
	procedure->xfer.element = SERCOS_ELEMENT_DATA;
	procedure->xfer.write = true;
	procedure->xfer.length = sizeof(value);
	sercos_xfer_submit(procedure->drive, &procedure->xfer);
}

static void probe(struct sercos_procedure *procedure)
{
	read_element(procedure, PROCEDURE_PROBE,
		     procedure->verify ? SERCOS_ELEMENT_ATTRIBUTE : SERCOS_ELEMENT_STATUS);
}

/* A run leaves no command behind: clear it, and then report the outcome. */
static void conclude(struct sercos_procedure *procedure, enum sercos_reason reason, const char *why)
{
	if (procedure->action != SERCOS_ACTION_RUN || !procedure->drive->ring->serving ||
	    (reason == SERCOS_REASON_COMMAND_FAILED && procedure->keep_failed)) {
		finish(procedure, reason, why);
		return;
	}
	procedure->reason = reason;
	procedure->why = why;
	write_command(procedure, PROCEDURE_CLEAR, 0);
}

static void wait_in(struct sercos_procedure *procedure, enum sercos_procedure_stage stage)
{
	procedure->stage = stage;
	list_add_tail(&procedure->node, &procedure->drive->channel.procedures);
}

static void judge_status(struct sercos_procedure *procedure)
{
	u64 now = procedure->drive->ring->now;
	u16 status = procedure->status;
	bool was_set = procedure->seen_set || procedure->action == SERCOS_ACTION_WAIT;

	procedure->seen_set |= status & COMMAND_SET;

	if (status & COMMAND_ERROR) {
		conclude(procedure, SERCOS_REASON_COMMAND_FAILED, "the command failed");
	} else if ((status & (COMMAND_SET | COMMAND_ENABLED | COMMAND_UNFINISHED)) ==
		   (COMMAND_SET | COMMAND_ENABLED)) {
		conclude(procedure, 0, NULL);
	} else if (was_set && !(status & COMMAND_SET)) {
		finish(procedure, SERCOS_REASON_COMMAND_FAILED, "the command is not set");
	} else if (now >= procedure->deadline) {
		conclude(procedure, SERCOS_REASON_COMMAND_TIMEOUT,
			 "the command did not end in time");
	} else {
		procedure->next_poll = min(now + procedure->interval, procedure->deadline);
		procedure->interval = min_t(u32, 2 * procedure->interval, LONGEST_POLL_NS);
		wait_in(procedure, PROCEDURE_POLL);
	}
}

static void start(struct sercos_procedure *procedure)
{
	struct sercos_drive *drive = procedure->drive;
	u16 other = drive->channel.command_set;
	u16 status = procedure->status;

	if (!(drive->quirks & SERCOS_QUIRK_ONE_COMMAND) || other == procedure->idn)
		other = 0;
	/* Left set, it would move the axis at the next enable. */
	if (!other && procedure->idn == IDN_RESET)
		other = sercos_guard_own_move(drive->guard);

	if (other && procedure->idn == IDN_RESET) {
		procedure->xfer.idn = other;
		write_command(procedure, PROCEDURE_CLEAR_OTHER, 0);
	} else if (other) {
		procedure->xfer.code = other;
		finish(procedure, SERCOS_REASON_STATE,
		       "the drive runs one command at a time; cancel");
	} else if ((status & COMMAND_SET) &&
		   (status & (COMMAND_UNFINISHED | COMMAND_ERROR)) != COMMAND_UNFINISHED) {
		/* One that has ended and was left set would not run again, but look done. */
		procedure->status = 0;
		write_command(procedure, PROCEDURE_CLEAR_OLD, 0);
	} else {
		if (procedure->idn == IDN_RESET && sercos_drive_may_restart(drive))
			drive->restarting = true;
		write_command(procedure, PROCEDURE_SET, COMMAND_SET | COMMAND_ENABLED);
	}
}

static bool awaits_the_end(const struct sercos_procedure *procedure)
{
	return procedure->action == SERCOS_ACTION_RUN || procedure->action == SERCOS_ACTION_WAIT;
}

static bool is_endless(const struct sercos_procedure *procedure)
{
	return (procedure->drive->quirks & SERCOS_QUIRK_ENDLESS_COMMANDS) &&
	       (procedure->idn == IDN_POSITION_SPINDLE || procedure->idn == IDN_PROBING_CYCLE);
}

static void act(struct sercos_procedure *procedure)
{
	u64 timeout = (u64)procedure->timeout_ms * NSEC_PER_MSEC;

	procedure->deadline = procedure->drive->ring->now + timeout;

	if (procedure->verify && !attr_is_command(get_unaligned_le32(procedure->value)))
		finish(procedure, SERCOS_REASON_INVALID, "the IDN is not a procedure command");
	else if (awaits_the_end(procedure) && is_endless(procedure))
		finish(procedure, SERCOS_REASON_INVALID,
		       "this command never finishes; start it, and cancel it when it has served");
	else if (procedure->action == SERCOS_ACTION_WAIT)
		judge_status(procedure);
	else if (procedure->action == SERCOS_ACTION_INTERRUPT)
		write_command(procedure, PROCEDURE_SET, COMMAND_SET);
	else if (procedure->action == SERCOS_ACTION_CANCEL)
		write_command(procedure, PROCEDURE_SET, 0);
	else
		start(procedure);
}

static void xfer_failed(struct sercos_procedure *procedure)
{
	const struct sercos_xfer *xfer = &procedure->xfer;
	bool may_run = procedure->stage == PROCEDURE_POLL ||
		       (procedure->stage == PROCEDURE_SET && !sercos_xfer_was_declined(xfer));

	if (procedure->stage == PROCEDURE_SET && sercos_xfer_was_declined(xfer) &&
	    !(procedure->status & COMMAND_SET))
		procedure->drive->channel.command_set = 0;

	if (procedure->stage == PROCEDURE_CLEAR && procedure->reason)
		finish(procedure, procedure->reason, procedure->why);
	else if (may_run && !sercos_xfer_was_declined(xfer))
		conclude(procedure, xfer->reason, xfer->why);
	else
		finish(procedure, xfer->reason, xfer->why);
}

static void xfer_done(struct sercos_xfer *xfer)
{
	struct sercos_procedure *procedure = container_of(xfer, struct sercos_procedure, xfer);

	if (xfer->reason) {
		xfer_failed(procedure);
		return;
	}

	switch (procedure->stage) {
	case PROCEDURE_HELD:
	case PROCEDURE_PROBE:
		procedure->status = xfer->data_status;
		act(procedure);
		break;
	case PROCEDURE_CLEAR_OTHER:
	case PROCEDURE_CLEAR_OLD:
		xfer->idn = procedure->idn;
		start(procedure);
		break;
	case PROCEDURE_SET:
		read_element(procedure, PROCEDURE_POLL, SERCOS_ELEMENT_STATUS);
		break;
	case PROCEDURE_POLL:
		procedure->status = xfer->data_status;
		if (awaits_the_end(procedure))
			judge_status(procedure);
		else if (procedure->status & COMMAND_ERROR)
			finish(procedure, SERCOS_REASON_COMMAND_FAILED, "the command failed");
		else
			finish(procedure, 0, NULL);
		break;
	case PROCEDURE_CLEAR:
		finish(procedure, procedure->reason, procedure->why);
		break;
	}
}

/* The ring must be serving. @procedure->done() is never called before this returns. */
void sercos_procedure_submit(struct sercos_drive *drive, struct sercos_procedure *procedure)
{
	procedure->drive = drive;
	procedure->idn = procedure->xfer.idn;
	procedure->interval = FIRST_POLL_NS;
	procedure->xfer.done = xfer_done;
	procedure->xfer.attribute = ATTR_WORD;
	procedure->xfer.data = procedure->value;
	procedure->xfer.capacity = sizeof(procedure->value);

	if (procedure->when_standing) {
		procedure->deadline = drive->ring->now + BRAKING_TIMEOUT_NS;
		wait_in(procedure, PROCEDURE_HELD);
	} else {
		probe(procedure);
	}
}

/* Ends @procedure soon, unless it has ended. A command that it runs is cleared first. */
void sercos_procedure_cancel(struct sercos_procedure *procedure)
{
	static const char why[] = "the request was cancelled";

	if (!procedure->drive || procedure->stage == PROCEDURE_CLEAR)
		return;

	if (procedure->xfer.drive) {
		sercos_xfer_cancel(&procedure->xfer);
		return;
	}

	list_del(&procedure->node);
	if (procedure->stage == PROCEDURE_HELD)
		finish(procedure, SERCOS_REASON_CANCELLED, why);
	else
		conclude(procedure, SERCOS_REASON_CANCELLED, why);
}

/* A restart would take the ring from the others too. */
static bool must_await_braking(const struct sercos_drive *drive)
{
	struct sercos_drive *other;

	if (!sercos_drive_may_restart(drive))
		return sercos_guard_is_braking(drive->guard);
	sercos_for_each_drive(other, drive->ring)
		if (sercos_guard_is_braking(other->guard) && other->present)
			return true;
	return false;
}

/* Queue a look at each waiting command whose time has come. */
void sercos_procedures_tick(struct sercos_drive *drive)
{
	bool change = drive->status & SERCOS_STATUS_COMMAND_CHANGE;
	struct sercos_procedure *procedure, *next;
	u64 now = drive->ring->now;

	list_for_each_entry_safe(procedure, next, &drive->channel.procedures, node) {
		if (procedure->stage == PROCEDURE_POLL) {
			if (!change && now < procedure->next_poll)
				continue;
			list_del(&procedure->node);
			read_element(procedure, PROCEDURE_POLL, SERCOS_ELEMENT_STATUS);
		} else if (!must_await_braking(drive)) {
			list_del(&procedure->node);
			probe(procedure);
		} else if (now >= procedure->deadline) {
			list_del(&procedure->node);
			finish(procedure, SERCOS_REASON_STILL_FAULTY,
			       sercos_guard_is_braking(drive->guard) ?
				       "the drive is still braking" :
				       "another drive is still braking");
		}
	}
}

void sercos_procedures_flush(struct sercos_drive *drive, enum sercos_reason reason, const char *why)
{
	struct sercos_procedure *procedure, *next;

	list_for_each_entry_safe(procedure, next, &drive->channel.procedures, node) {
		list_del(&procedure->node);
		finish(procedure, reason, why);
	}
}
