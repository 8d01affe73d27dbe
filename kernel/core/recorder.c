// SPDX-License-Identifier: GPL-2.0
/*
 * Making a record of each cycle. Which MDT went out is known only from the next report, so a
 * record is a draft until then, and each MDT that was published is put aside.
 */
#include <linux/vmalloc.h>

#include "ring.h"

#define STARTUP_TELEGRAM_BYTES (sizeof(struct sercos_at_report) + 2 * RECORD_HEADER_BYTES)

static_assert(sizeof(struct sercos_cycle_record) + 2 * SERCOS_MAX_TELEGRAM_BYTES +
		      SERCOS_MAX_DRIVES * sizeof(struct sercos_at_report) <
	      SERCOS_MAX_RECORD_BYTES);
static_assert(STARTUP_TELEGRAM_BYTES <= sizeof_field(struct sercos_recorder, startup.telegrams));

/* What follows a record's structure. */
static u8 *at_reports(struct sercos_cycle_record *record)
{
	return (u8 *)record + record->head.fixed;
}

static u8 *at_data(struct sercos_cycle_record *record)
{
	return at_reports(record) + record->at_count * sizeof(struct sercos_at_report);
}

static u8 *offered_data(struct sercos_tape *tape, u8 tag)
{
	return tape->mdts + tag % SERCOS_TAGS * tape->blank.mdt_bytes;
}

/* The card's MDT buffer is about to be published. */
void sercos_recorder_offer(struct sercos_ring *ring, const struct sercos_mdt *mdt)
{
	struct sercos_recorder *recorder = &ring->recorder;
	struct sercos_offered_mdt *offered = &recorder->offered[mdt->tag % SERCOS_TAGS];
	const u8 *data = ring->card.ops->mdt_buffer(ring->card.context);

	offered->address = mdt->address;
	offered->cyclic = mdt->phase >= CP3;
	offered->bridged = ring->guards.due && !ring->guards.committed;
	if (offered->cyclic)
		memcpy(offered_data(recorder->tape, mdt->tag), data,
		       recorder->tape->blank.mdt_bytes);
	else
		memcpy(offered->data, data, sizeof(offered->data));
}

/* The owner has answered the present cycle. */
void sercos_recorder_time(struct sercos_ring *ring, s64 margin)
{
	struct sercos_cycle_record *draft = ring->recorder.draft;

	draft->margin = clamp_t(s64, margin, S32_MIN, S32_MAX);
	draft->flags |= SERCOS_RECORDED_TIMED;
}

static void complete_draft(struct sercos_ring *ring, u8 tag, u16 flags)
{
	struct sercos_recorder *recorder = &ring->recorder;
	const struct sercos_offered_mdt *sent = &recorder->offered[tag % SERCOS_TAGS];
	struct sercos_cycle_record *draft = recorder->draft;
	bool on_tape = draft != &recorder->startup.record;
	u8 *mdt = at_data(draft) + draft->at_bytes;

	if (sent->address && sent->cyclic == on_tape) {
		memcpy(mdt, on_tape ? offered_data(recorder->tape, tag) : sent->data,
		       draft->mdt_bytes);
		draft->mdt_address = sent->address;
		flags |= sent->bridged ? SERCOS_RECORDED_BRIDGED : 0;
	} else {
		memset(mdt, 0, draft->mdt_bytes);
	}
	draft->flags |= flags;

	if (recorder->stream.buffer)
		sercos_stream_write(&recorder->stream, draft, draft->head.size);
	if (on_tape)
		sercos_flight_advance(ring);
	recorder->draft = NULL;
}

static struct sercos_cycle_record *begin_startup_draft(struct sercos_ring *ring)
{
	struct sercos_cycle_record *draft = &ring->recorder.startup.record;

	memset(&ring->recorder.startup, 0, sizeof(ring->recorder.startup));
	draft->head = RECORD_HEAD(*draft, SERCOS_RECORD_CYCLE, STARTUP_TELEGRAM_BYTES);
	if (ring->phase != CP0) {
		draft->t2 = STARTUP_MDT_US;
		draft->at_count = 1;
		draft->at_bytes = RECORD_HEADER_BYTES;
		draft->mdt_bytes = RECORD_HEADER_BYTES;
	}
	return draft;
}

/* Called once the ring has @report's cycle and phase, and before it acts on it. */
void sercos_recorder_cycle(struct sercos_ring *ring, const struct sercos_report *report)
{
	struct sercos_recorder *recorder = &ring->recorder;
	struct sercos_cycle_record *draft = recorder->draft;

	if (likely(draft && draft->cycle + 1 == ring->cycle))
		complete_draft(ring, report->tag, report->mdt_lost ? SERCOS_RECORDED_MDT_LOST : 0);
	else if (draft)
		complete_draft(ring, ring->tag, SERCOS_RECORDED_UNCONFIRMED);

	if (likely(ring->phase >= CP3)) {
		draft = sercos_tape_slot(recorder->tape, recorder->tape->next);
		*draft = recorder->tape->blank;
	} else {
		sercos_flight_freeze(ring);
		draft = begin_startup_draft(ring);
	}

	draft->cycle = ring->cycle;
	draft->mst_time = report->mst_time;
	draft->phase = report->phase;
	if (unlikely(!report->mst_ok))
		draft->flags = SERCOS_RECORDED_MST_LOST | (report->dark ? SERCOS_RECORDED_DARK : 0);
	memcpy(at_reports(draft), report->at, draft->at_count * sizeof(*report->at));
	memcpy(at_data(draft), report->at_data, draft->at_bytes);
	recorder->draft = draft;
}

/* No more reports will be taken. */
void sercos_recorder_halt(struct sercos_ring *ring)
{
	if (ring->recorder.draft)
		complete_draft(ring, ring->tag, SERCOS_RECORDED_UNCONFIRMED | SERCOS_RECORDED_LAST);
	memset(ring->recorder.offered, 0, sizeof(ring->recorder.offered));
	sercos_flight_freeze(ring);
}

/* The ring is below CP3, so no draft is on the old tape and no new fault is noted. */
static void replace_tape(struct sercos_ring *ring, struct sercos_tape *tape)
{
	sercos_flight_flush(ring);

	spin_lock_irq(&ring->lock);
	swap(ring->recorder.tape, tape);
	spin_unlock_irq(&ring->lock);
	vfree(tape);
}

/* For the telegrams that have been planned. */
int sercos_recorder_load_tape(struct sercos_ring *ring)
{
	struct sercos_cycle_record blank = {
		.t2 = ring->plan.t2,
		.at_count = ring->drive_count,
		.mdt_bytes = ring->plan.mdt_length,
	};
	struct sercos_drive *drive;
	struct sercos_tape *tape;

	sercos_for_each_drive(drive, ring)
		blank.at_bytes += RECORD_HEADER_BYTES + drive->feedback.bytes;
	blank.head = RECORD_HEAD(blank, SERCOS_RECORD_CYCLE,
				 blank.at_count * sizeof(struct sercos_at_report) + blank.at_bytes +
					 blank.mdt_bytes);

	tape = __vmalloc(struct_size(tape, slots,
				     TAPE_SLOTS * blank.head.size + SERCOS_TAGS * blank.mdt_bytes),
			 GFP_KERNEL | __GFP_ZERO | __GFP_NOWARN);
	if (!tape)
		return -ENOMEM;

	tape->blank = blank;
	tape->mdts = sercos_tape_slot(tape, TAPE_SLOTS);
	replace_tape(ring, tape);
	return 0;
}

void sercos_recorder_unload_tape(struct sercos_ring *ring)
{
	replace_tape(ring, NULL);
}
