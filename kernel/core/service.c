// SPDX-License-Identifier: GPL-2.0
/*
 * The service channel: one word a step, one transfer at a time for each drive.
 */
#include "compat.h"
#include "ring.h"
#include "trace.h"

/* The status word's service bits, beside the handshake. */
#define SERVICE_BUSY  BIT(1)
#define SERVICE_ERROR BIT(2)

#define SERVICE_CLOSE	     (SERVICE_WRITE | SERVICE_LAST)
#define ERROR_DATA_TOO_SHORT 0x7002
#define HANDSHAKE_CYCLES     10

void sercos_channel_init(struct sercos_channel *channel)
{
	INIT_LIST_HEAD(&channel->queue);
	INIT_LIST_HEAD(&channel->procedures);
	/* Both handshake bits are 1 after the ID request of CP1. */
	channel->control = SERVICE_HANDSHAKE;
}

static struct sercos_xfer *first_xfer(struct sercos_channel *channel)
{
	return list_first_entry_or_null(&channel->queue, struct sercos_xfer, node);
}

static void restart_timeouts(struct sercos_drive *drive)
{
	drive->channel.unanswered = 0;
	drive->channel.busy_until = drive->ring->now + drive->ring->busy_timeout;
}

/* The guard cares for modes and commands, which are words. A write that broke off may count. */
static void note_write(struct sercos_drive *drive, const struct sercos_xfer *xfer)
{
	if (xfer->element == SERCOS_ELEMENT_DATA && xfer->length == sizeof(u16) &&
	    xfer->stage == XFER_DATA && !sercos_xfer_was_declined(xfer))
		sercos_guard_note_write(drive->guard, xfer->idn, get_unaligned_le16(xfer->data),
					!xfer->reason);
}

static void finish(struct sercos_xfer *xfer, enum sercos_reason reason, const char *why)
{
	struct sercos_drive *drive = xfer->drive;

	if (xfer == first_xfer(&drive->channel))
		drive->channel.started = false;
	list_del(&xfer->node);
	xfer->drive = NULL;
	xfer->reason = reason;
	xfer->why = why;
	if (xfer->write)
		note_write(drive, xfer);
	xfer->done(xfer);
}

/* End a transfer that the drive may still think is under way. */
static void break_off(struct sercos_xfer *xfer, enum sercos_reason reason, const char *why)
{
	struct sercos_channel *channel = &xfer->drive->channel;

	if (channel->started && xfer == first_xfer(channel))
		channel->close_due = true;
	finish(xfer, reason, why);
}

static bool needs_attribute(const struct sercos_xfer *xfer)
{
	return xfer->element >= SERCOS_ELEMENT_MINIMUM;
}

static bool has_lengths(const struct sercos_xfer *xfer)
{
	if (xfer->element == SERCOS_ELEMENT_DATA)
		return attr_is_list(xfer->attribute);
	return xfer->element == SERCOS_ELEMENT_NAME || xfer->element == SERCOS_ELEMENT_UNIT;
}

/* The size of a fixed value, or of which a list's length is a multiple. */
static unsigned int item_size(const struct sercos_xfer *xfer)
{
	unsigned int size = attr_item_size(xfer->attribute);

	if (!needs_attribute(xfer))
		return has_lengths(xfer) ? 1 : sizeof(xfer->attribute);
	/* A limit of a list of bytes still takes a word. */
	return has_lengths(xfer) ? size : ALIGN(size, 2);
}

static void begin_stage(struct sercos_xfer *xfer, enum sercos_xfer_stage stage, unsigned int total)
{
	xfer->stage = stage;
	xfer->position = 0;
	xfer->total = total;
}

/* The IDN is open and its size is known. */
static void begin_element(struct sercos_xfer *xfer)
{
	unsigned int size = item_size(xfer);

	if (!size)
		finish(xfer, SERCOS_REASON_PROTOCOL, "the drive's attribute gives no data length");
	else if (xfer->write && (has_lengths(xfer) ? xfer->length % size : xfer->length != size))
		finish(xfer, SERCOS_REASON_VALUE, "the size of the value does not suit the IDN");
	else if (has_lengths(xfer))
		begin_stage(xfer, XFER_LENGTHS, 4);
	else
		begin_stage(xfer, XFER_DATA, size);
}

static bool may_count_items(const struct sercos_xfer *xfer)
{
	return (xfer->drive->quirks & SERCOS_QUIRK_COUNTED_LISTS) && !xfer->write &&
	       !xfer->counted && has_lengths(xfer) && item_size(xfer) > 1;
}

static void take_lengths(struct sercos_xfer *xfer, u16 reply)
{
	if (xfer->position == 2) {
		if (xfer->write)
			return;
		xfer->counted |= may_count_items(xfer) && reply % item_size(xfer);
		xfer->length = xfer->counted ? reply * item_size(xfer) : reply;
		if (xfer->length > SERCOS_MAX_DATA || xfer->length % item_size(xfer))
			break_off(xfer, SERCOS_REASON_PROTOCOL,
				  "the drive gives an impossible length for the list");
		return;
	}

	if (!xfer->write)
		xfer->max_length = max_t(unsigned int, reply, xfer->counted ? xfer->length : 0);
	if (xfer->length)
		begin_stage(xfer, XFER_DATA, xfer->length);
	else
		finish(xfer, 0, NULL);
}

static void take_data(struct sercos_xfer *xfer, u16 reply)
{
	unsigned int at = xfer->position - 2;

	if (!xfer->write) {
		xfer->length = min3(xfer->position, xfer->total, xfer->capacity);
		if (at < xfer->length)
			xfer->data[at] = reply;
		if (at + 1 < xfer->length)
			xfer->data[at + 1] = reply >> 8;
	}

	if (xfer->position >= xfer->total)
		finish(xfer, 0, NULL);
	else if (!xfer->write && xfer->position >= xfer->capacity)
		break_off(xfer, 0, NULL);
}

static void take_reply(struct sercos_xfer *xfer, u16 reply)
{
	xfer->position += 2;

	switch (xfer->stage) {
	case XFER_OPEN:
		xfer->data_status = reply;
		if (xfer->element == SERCOS_ELEMENT_STATUS)
			finish(xfer, 0, NULL);
		else if (needs_attribute(xfer) && !xfer->attribute)
			begin_stage(xfer, XFER_ATTRIBUTE, sizeof(xfer->attribute));
		else
			begin_element(xfer);
		break;
	case XFER_ATTRIBUTE:
		xfer->attribute |= (u32)reply << 8 * (xfer->position - 2);
		if (xfer->position == xfer->total)
			begin_element(xfer);
		break;
	case XFER_LENGTHS:
		take_lengths(xfer, reply);
		break;
	case XFER_DATA:
		take_data(xfer, reply);
		break;
	}
}

static void begin_step(struct sercos_drive *drive, u16 control, u16 word)
{
	struct sercos_channel *channel = &drive->channel;

	channel->control = control | (~channel->control & SERVICE_HANDSHAKE);
	channel->word = word;
	channel->stepping = true;
	restart_timeouts(drive);
}

static void step_xfer(struct sercos_drive *drive, const struct sercos_xfer *xfer)
{
	bool last = xfer->position + 2 >= xfer->total;
	unsigned int element = xfer->element;
	bool write = xfer->write;
	u16 word = 0;

	switch (xfer->stage) {
	case XFER_OPEN:
		element = SERCOS_ELEMENT_STATUS;
		write = true;
		word = xfer->idn;
		break;
	case XFER_ATTRIBUTE:
		element = SERCOS_ELEMENT_ATTRIBUTE;
		write = false;
		break;
	case XFER_LENGTHS:
		last = last && !xfer->length;
		if (write)
			word = xfer->length;
		break;
	case XFER_DATA:
		if (write)
			word = xfer->data[xfer->position];
		if (write && xfer->position + 1 < xfer->total)
			word |= xfer->data[xfer->position + 1] << 8;
		break;
	}

	begin_step(drive,
		   element << SERVICE_ELEMENT_SHIFT | (write ? SERVICE_WRITE : 0) |
			   (last ? SERVICE_LAST : 0),
		   word);
}

/* Things may have changed while it was queued. */
static void drop_if_objected_to(struct sercos_xfer *xfer)
{
	const char *why = xfer && xfer->objection ? xfer->objection(xfer) : NULL;

	if (why)
		break_off(xfer, SERCOS_REASON_STATE, why);
}

/* Set up the next step, unless one is under way. Called before the drive's MDT is made. */
void sercos_channel_advance(struct sercos_drive *drive)
{
	struct sercos_channel *channel = &drive->channel;

	if (!list_empty(&channel->procedures))
		sercos_procedures_tick(drive);
	if (channel->stepping)
		return;

	drop_if_objected_to(first_xfer(channel));
	if (channel->close_due) {
		channel->close_due = false;
		begin_step(drive, SERVICE_CLOSE, 0);
	} else if (!list_empty(&channel->queue)) {
		channel->started = true;
		step_xfer(drive, first_xfer(channel));
	}
}

/*
 * The step stays open, so both sides still agree on the handshake when the drive wakes up.
 * But it becomes a close: a write that was given up must not be carried out later.
 */
static void time_out(struct sercos_drive *drive, enum sercos_reason reason, const char *why)
{
	struct sercos_channel *channel = &drive->channel;

	channel->control = SERVICE_CLOSE | (channel->control & SERVICE_HANDSHAKE);
	channel->word = 0;
	restart_timeouts(drive);
	if (!list_empty(&channel->queue))
		break_off(first_xfer(channel), reason, why);
}

static void take_error(struct sercos_xfer *xfer, u16 code)
{
	/* The drive had more to send than its length word said: read it again. */
	if (code == ERROR_DATA_TOO_SHORT && xfer->stage == XFER_DATA && may_count_items(xfer)) {
		xfer->counted = true;
		begin_stage(xfer, XFER_OPEN, 2);
		return;
	}

	xfer->code = code;
	finish(xfer, SERCOS_REASON_REFUSED,
	       xfer->write ? "the drive refused the write" : "the drive refused the read");
}

/* @at is the drive's answer to its last MDT, or NULL if none came. */
void sercos_channel_receive(struct sercos_drive *drive, const u8 *at)
{
	struct sercos_channel *channel = &drive->channel;

	if (!channel->stepping)
		return;

	if (!at || ((drive->status ^ channel->control) & SERVICE_HANDSHAKE)) {
		if (++channel->unanswered >= HANDSHAKE_CYCLES)
			time_out(drive, SERCOS_REASON_HANDSHAKE,
				 "the drive gave no handshake within 10 cycles");
		return;
	}

	if (drive->status & SERVICE_BUSY) {
		channel->unanswered = 0;
		if (drive->ring->now >= channel->busy_until)
			time_out(drive, SERCOS_REASON_BUSY,
				 "the drive stayed busy for longer than busy-timeout");
		return;
	}

	trace_sercos_service_step(drive, get_unaligned_le16(at + 2));
	channel->stepping = false;
	if (!channel->started)
		return;
	if (drive->status & SERVICE_ERROR)
		take_error(first_xfer(channel), get_unaligned_le16(at + 2));
	else
		take_reply(first_xfer(channel), get_unaligned_le16(at + 2));
}

/* The ring must be serving. @xfer->done() is never called before this returns. */
void sercos_xfer_submit(struct sercos_drive *drive, struct sercos_xfer *xfer)
{
	lockdep_assert_held(&drive->ring->lock);

	/* Time that a closing step has waited so far is not this transfer's. */
	if (list_empty(&drive->channel.queue))
		restart_timeouts(drive);

	xfer->drive = drive;
	xfer->reason = 0;
	xfer->counted = false;
	if (!xfer->write)
		xfer->length = 0;
	begin_stage(xfer, XFER_OPEN, 2);
	list_add_tail(&xfer->node, &drive->channel.queue);
}

/* Ends @xfer at once, unless it has ended. */
void sercos_xfer_cancel(struct sercos_xfer *xfer)
{
	if (xfer->drive)
		break_off(xfer, SERCOS_REASON_CANCELLED, "the request was cancelled");
}

/* Fail all that waits for the drive. */
void sercos_channel_flush(struct sercos_drive *drive, enum sercos_reason reason, const char *why)
{
	/* A callback may queue one more transfer, to clear its command. */
	while (!list_empty(&drive->channel.queue))
		time_out(drive, reason, why);
	sercos_procedures_flush(drive, reason, why);
}
