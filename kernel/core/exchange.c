// SPDX-License-Identifier: GPL-2.0
/*
 * A cycle of CP2 to CP4: take the ATs apart and put the MDT together.
 *
 * In CP4 the interrupt publishes an MDT that is right if the owner turns out late, and a
 * commit replaces it. So no timer has to watch the deadline: the card sends whichever it
 * has, and the next report says which that was.
 */
#include "compat.h"
#include "ring.h"
#include "trace.h"

#define ATS_LOST_LIMIT 2
#define GUARDED_STATUS (SERCOS_STATUS_STATE | SERCOS_STATUS_CLASS1 | SERCOS_STATUS_MODE)
/* In CP2 a drive has no slot to keep, and may let a request pass. */
#define SINGLE_ATS_LOST_LIMIT 10

static u8 *put_header(u8 *record, const struct sercos_drive *drive)
{
	put_unaligned_le16(drive->guard.control | drive->channel.control, record);
	put_unaligned_le16(drive->channel.word, record + 2);
	return record + RECORD_HEADER_BYTES;
}

/* The next drive with a step to make; if there is none, simply the next, for its status. */
static struct sercos_drive *take_turn(struct sercos_ring *ring)
{
	unsigned int i, next = (ring->turn + 1) % ring->drive_count;

	for (i = 0; i < ring->drive_count; i++) {
		struct sercos_drive *drive = &ring->drives[(next + i) % ring->drive_count];

		if (!sercos_channel_is_idle(&drive->channel))
			sercos_channel_advance(drive);
		if (drive->channel.stepping) {
			next = drive->index;
			break;
		}
	}
	ring->turn = next;
	return &ring->drives[next];
}

/* CP2: the AT answers the previous MDT, and the next MDT goes to one drive. */
void sercos_exchange_single(struct sercos_ring *ring, const struct sercos_report *report)
{
	struct sercos_drive *drive = ring->by_address[ring->addressed];

	if (drive) {
		drive->valid = report->at->result == SERCOS_AT_OK &&
			       report->at->address == ring->addressed;
		if (drive->valid) {
			drive->status = get_unaligned_le16(report->at_data);
			drive->ats_lost = 0;
			drive->present = true;
		} else if (++drive->ats_lost >= SINGLE_ATS_LOST_LIMIT) {
			drive->present = false;
		}
		sercos_channel_receive(drive, drive->valid ? report->at_data : NULL);
	}

	drive = take_turn(ring);
	put_header(ring->card.ops->mdt_buffer(ring->card.context), drive);
	sercos_cycle_publish(ring, drive->label.address, true);
}

static void lose_at(struct sercos_drive *drive)
{
	drive->valid = false;
	drive->ats_lost++;
	if (!drive->ring->supervised)
		return;

	drive->at_errors++;
	if (drive->ats_lost >= ATS_LOST_LIMIT && drive->present) {
		drive->present = false;
		sercos_guard_fault(drive, SERCOS_STOP_LOST);
		sercos_channel_flush(drive, SERCOS_REASON_MISSING, "the drive has stopped sending");
	}
}

static void take_at(struct sercos_drive *drive, const u8 *at)
{
	u16 previous = drive->status;

	drive->status = get_unaligned_le16(at);
	sercos_copy_cyclic(drive->feedback_data, at + RECORD_HEADER_BYTES, drive->feedback.bytes);
	drive->valid = true;
	drive->ats_lost = 0;
	drive->present = true;
	if (!drive->guard.steady || ((drive->status ^ previous) & GUARDED_STATUS))
		sercos_guard_observe(drive, previous);
}

static void receive_ats(struct sercos_ring *ring, const struct sercos_report *report)
{
	const u8 *at = report->at_data;
	unsigned int rank;

	for (rank = 0; rank < ring->drive_count; rank++) {
		struct sercos_drive *drive = ring->by_rank[rank];

		if (likely(report->at[rank].result == SERCOS_AT_OK))
			take_at(drive, at);
		else
			lose_at(drive);

		if (!sercos_channel_is_idle(&drive->channel)) {
			/* While a job waits for the drives to find their slots, so do requests. */
			if (drive->valid || ring->supervised || !ring->jobs)
				sercos_channel_receive(drive, drive->valid ? at : NULL);
			sercos_channel_advance(drive);
		}
		at += RECORD_HEADER_BYTES + drive->feedback.bytes;
	}
}

static void publish_mdt(struct sercos_ring *ring, bool final)
{
	u8 *record = ring->card.ops->mdt_buffer(ring->card.context);
	struct sercos_drive *drive;
	u8 tag = ring->tag + 1;
	u16 controls = 0;
	bool powered;

	sercos_for_each_drive(drive, ring) {
		controls |= drive->guard.control;
		sercos_guard_publish(drive, tag);
		record = put_header(record, drive);
		sercos_copy_cyclic(record, drive->command_data, drive->command.bytes);
		record += drive->command.bytes;
	}
	powered = controls & (SERCOS_CONTROL_ON | SERCOS_CONTROL_ENABLE);
	if (unlikely(powered != ring->powered))
		sercos_cycle_set_powered(ring, powered);
	sercos_cycle_publish(ring, BROADCAST_ADDRESS, final);
}

/* @elapsed is more than 1 if the interrupt itself was late. */
static void judge_owner(struct sercos_ring *ring, u8 sent_tag, u32 elapsed)
{
	struct sercos_pace *pace = &ring->pace;

	if (pace->due) {
		if (pace->committed && sent_tag == ring->tag && elapsed == 1) {
			pace->misses = 0;
		} else {
			/* After a stall the tag tells nothing of the cycle that was answered. */
			u32 misses = elapsed > 1 && pace->committed ? elapsed - 1 : elapsed;

			pace->misses += misses;
			pace->missed += misses;
		}
		if (pace->misses >= ring->config->watchdog) {
			pace->joined = false;
			pace->misses = 0;
			sercos_guard_stop_all(ring, SERCOS_STOP_WATCHDOG);
		}
	}
	pace->due = pace->joined;
	pace->committed = false;
}

static int take_commands(struct sercos_ring *ring, const struct sercos_command *commands, u64 seen)
{
	unsigned int i;

	for (i = 0; i < ring->listed_count; i++)
		if ((READ_ONCE(commands[i].flags) & ~SERCOS_COMMAND_TRACK) ||
		    READ_ONCE(commands[i].reserved))
			return -EINVAL;

	sercos_guard_commit(ring, commands, seen);
	ring->pace.committed = true;
	trace_sercos_commit(ring, ring->queue);
	return 0;
}

static bool play_queue(struct sercos_ring *ring)
{
	const struct sercos_queue_slot *slot = sercos_queue_due(ring);
	u32 age;

	if (!slot || READ_ONCE(slot->reserved))
		return false;

	age = ring->count - READ_ONCE(slot->seen);
	ring->pace.joined = true;
	ring->pace.due = true;
	return !take_commands(ring, (const struct sercos_command *)(slot + 1),
			      ring->cycle - min_t(u64, age, ring->cycle));
}

/* CP3 and CP4. */
void sercos_exchange_all(struct sercos_ring *ring, const struct sercos_report *report, u32 elapsed)
{
	ring->deadline = ring->mst_time + ring->plan.t2 * NSEC_PER_USEC - ring->card.fetch_lead_ns;
	receive_ats(ring, report);
	judge_owner(ring, report->tag, elapsed);

	sercos_guard_begin_cycle(ring, report->tag);
	if (unlikely(ring->opening)) {
		ring->opening = false;
		sercos_image_open(ring);
		WRITE_ONCE(ring->generation, ring->generation + 1);
		WRITE_ONCE(ring->operating, true);
	}
	if (ring->operating)
		sercos_image_update(ring);

	if (!ring->queue || !play_queue(ring))
		sercos_guard_bridge(ring);
	publish_mdt(ring, ring->queue || !ring->pace.due);
}

int sercos_exchange_commit(struct sercos_ring *ring, const struct sercos_command *commands)
{
	int err = take_commands(ring, commands, ring->cycle);

	if (!err)
		publish_mdt(ring, true);
	return err;
}
