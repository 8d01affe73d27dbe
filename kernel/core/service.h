/* SPDX-License-Identifier: GPL-2.0 */
/*
 * The service channel, and procedure commands on top of it. Everything here runs under the
 * ring's lock, the done() callbacks included.
 */
#ifndef SERCOS_SERVICE_H
#define SERCOS_SERVICE_H

#include <linux/list.h>
#include <linux/sercos/card.h>

#include "idn.h"

struct sercos_drive;

/* The control word's service bits. */
#define SERVICE_HANDSHAKE     BIT(0) /* also in the status word */
#define SERVICE_WRITE	      BIT(1)
#define SERVICE_LAST	      BIT(2)
#define SERVICE_ELEMENT_SHIFT 3

/* Written to the command, and shown in its data status. */
#define COMMAND_SET	BIT(0)
#define COMMAND_ENABLED BIT(1)
/* Only in the data status. */
#define COMMAND_UNFINISHED BIT(2)
#define COMMAND_ERROR	   BIT(3)

/* Stand-ins for the attributes of IDNs whose size the standard fixes. */
#define ATTR_WORD      0x10000
#define ATTR_BYTE_LIST 0x40000
#define ATTR_WORD_LIST 0x50000

enum sercos_xfer_stage {
	XFER_OPEN,
	XFER_ATTRIBUTE,
	XFER_LENGTHS,
	XFER_DATA,
};

/**
 * struct sercos_xfer - the reading or writing of one element
 * @done: called once at the end, whatever the outcome; may submit it again
 * @objection: optional; asked before each step, and returns NULL or why not to go on
 * @idn: the IDN
 * @element: the element
 * @write: the direction
 * @attribute: 0 has it read when it is needed; then also a result
 * @data: what to write, or room for what is read; without a list's length words
 * @capacity: of @data, for a read. The rest of a longer list is left unread.
 * @length: of the value in @data: given for a write, a result of a read
 * @max_length: result; the second length word of a list
 * @data_status: result; the reply to opening the IDN
 * @reason: result; 0, or why it failed
 * @why: result; the same in words
 * @code: result; the drive's error code, or the IDN that was in the way
 * @drive: where it is queued, else NULL
 * @node: in that queue
 * @stage: what is being moved
 * @position: bytes of that stage that are done
 * @total: bytes in it
 * @counted: the list's length words are taken to count items
 */
struct sercos_xfer {
	void (*done)(struct sercos_xfer *xfer);
	const char *(*objection)(struct sercos_xfer *xfer);
	u16 idn;
	enum sercos_element element;
	bool write;
	u32 attribute;
	u8 *data;
	unsigned int capacity;
	unsigned int length;

	u16 max_length;
	u16 data_status;
	enum sercos_reason reason;
	const char *why;
	u16 code;

	struct sercos_drive *drive;
	struct list_head node;
	enum sercos_xfer_stage stage;
	unsigned int position;
	unsigned int total;
	bool counted;
};

/**
 * struct sercos_channel - one drive's service channel
 * @queue: transfers; the first is under way if @started
 * @procedures: commands that wait for their next look at the drive
 * @control: the service bits of the control word
 * @word: the service word
 * @stepping: the drive has yet to finish the step that those two ask for
 * @started: that step belongs to the first of @queue
 * @close_due: a transfer was broken off, which the drive must be told
 * @unanswered: cycles without the step's handshake
 * @command_set: the procedure command that was set last, until it is cleared; else 0
 * @busy_until: the ring's time at which the step has taken too long
 */
struct sercos_channel {
	struct list_head queue;
	struct list_head procedures;
	u16 control;
	u16 word;
	bool stepping;
	bool started;
	bool close_due;
	unsigned int unanswered;
	u16 command_set;
	u64 busy_until;
};

enum sercos_procedure_stage {
	PROCEDURE_HELD,
	PROCEDURE_PROBE,
	PROCEDURE_CLEAR_OTHER,
	PROCEDURE_CLEAR_OLD,
	PROCEDURE_SET,
	PROCEDURE_POLL,
	PROCEDURE_CLEAR,
};

/**
 * struct sercos_procedure - an action on a procedure command
 * @xfer: give its idn; holds the outcome when @done is called
 * @done: called once at the end, whatever the outcome
 * @action: what to do
 * @timeout_ms: for the command to end
 * @verify: see first that the IDN is a command
 * @keep_failed: leave a command that failed set, so that its causes can be read
 * @when_standing: do not begin while the drive brakes
 * @idn: the command, kept while @xfer clears another
 * @drive: where it is under way, else NULL
 * @node: in the channel's procedures, between two transfers
 * @stage: what is being done
 * @deadline: the ring's time at which @timeout_ms is over
 * @next_poll: the ring's time for the next look
 * @interval: from one look to the next, in ns
 * @seen_set: the drive has shown the command as set
 * @reason: the outcome, kept while the command is being cleared
 * @why: likewise
 * @status: likewise
 * @value: the data of @xfer
 */
struct sercos_procedure {
	struct sercos_xfer xfer;
	void (*done)(struct sercos_procedure *procedure);
	enum sercos_action action;
	u32 timeout_ms;
	bool verify;
	bool keep_failed;
	bool when_standing;

	u16 idn;
	struct sercos_drive *drive;
	struct list_head node;
	enum sercos_procedure_stage stage;
	u64 deadline;
	u64 next_poll;
	u32 interval;
	bool seen_set;
	enum sercos_reason reason;
	const char *why;
	u16 status;
	u8 value[4];
};

#define SERCOS_MAX_LEFTOVERS 16

/**
 * struct sercos_leftovers - the procedure commands that an owner has set in a drive
 * @idn: the commands, oldest first
 * @count: entries of @idn in use
 * @orphans: how many of the first belong to an owner that has gone
 * @clearing: cancels the first of those
 */
struct sercos_leftovers {
	u16 idn[SERCOS_MAX_LEFTOVERS];
	unsigned int count;
	unsigned int orphans;
	struct sercos_procedure clearing;
};

/* Long enough for the slowest command known, a drive's warm start of three minutes. */
#define PROCEDURE_TIMEOUT_MS 200000

/* It failed in a way that leaves no doubt: it has had no effect. */
static inline bool sercos_xfer_was_declined(const struct sercos_xfer *xfer)
{
	return xfer->reason == SERCOS_REASON_REFUSED || xfer->reason == SERCOS_REASON_STATE;
}

static inline bool sercos_channel_is_idle(const struct sercos_channel *channel)
{
	return !channel->stepping && !channel->close_due && list_empty(&channel->queue) &&
	       list_empty(&channel->procedures);
}

void sercos_channel_init(struct sercos_channel *channel);
void sercos_channel_receive(struct sercos_drive *drive, const u8 *at);
void sercos_channel_advance(struct sercos_drive *drive);
void sercos_channel_flush(struct sercos_drive *drive, enum sercos_reason reason, const char *why);
void sercos_xfer_submit(struct sercos_drive *drive, struct sercos_xfer *xfer);
void sercos_xfer_cancel(struct sercos_xfer *xfer);

void sercos_procedure_submit(struct sercos_drive *drive, struct sercos_procedure *procedure);
void sercos_procedure_cancel(struct sercos_procedure *procedure);
void sercos_procedures_tick(struct sercos_drive *drive);
void sercos_procedures_flush(struct sercos_drive *drive, enum sercos_reason reason,
			     const char *why);

void sercos_leftover_note(struct sercos_drive *drive, u16 idn);
void sercos_leftover_forget(struct sercos_drive *drive, u16 idn);
void sercos_leftover_adopt(struct sercos_drive *drive, u16 idn);
void sercos_leftover_clear(struct sercos_drive *drive);

#endif /* SERCOS_SERVICE_H */
