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
/* In CP2 a drive has no slot to keep, and may let a request pass. */
#define SINGLE_ATS_LOST_LIMIT 10

static u8 *put_header(u8 *record, const struct sercos_drive *drive, u16 control)
{
	put_unaligned_le16(control | drive->channel.control, record);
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
	put_header(ring->card.ops->mdt_buffer(ring->card.context), drive, drive->guard->control);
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
		sercos_guard_fault(drive->guard, SERCOS_STOP_LOST);
		sercos_channel_flush(drive, SERCOS_REASON_MISSING, "the drive's ATs do not arrive");
	}
}

static void take_at(struct sercos_drive *drive, const u8 *at)
{
	drive->status = get_unaligned_le16(at);
	sercos_copy_cyclic(drive->feedback_data, at + RECORD_HEADER_BYTES, drive->feedback.bytes);
	drive->valid = true;
	drive->ats_lost = 0;
	drive->present = true;
	sercos_guard_receive(drive->guard, drive->status, drive->feedback_data);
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
	u16 toggle = ring->cycle & 1 ? U16_MAX : 0;
	struct sercos_drive *drive;
	u16 controls = 0;
	bool powered;

	sercos_for_each_drive(drive, ring) {
		u16 control = drive->guard->control;

		controls |= control;
		record = put_header(record, drive,
				    (control & ~drive->toggled) | (toggle & drive->toggled));
		sercos_copy_cyclic(record, drive->guard->command, drive->command.bytes);
		record += drive->command.bytes;
	}
	powered = controls & (SERCOS_CONTROL_ON | SERCOS_CONTROL_ENABLE);
	if (unlikely(powered != ring->powered))
		sercos_cycle_set_powered(ring, powered);
	sercos_cycle_publish(ring, BROADCAST_ADDRESS, final);
}

/* That which sercos_cycle_publish() will give the MDT. */
static u8 next_tag(const struct sercos_ring *ring)
{
	return ring->tag + 1;
}

static int take_commands(struct sercos_ring *ring, const struct sercos_command *commands, u64 seen)
{
	unsigned int i;

	for (i = 0; i < ring->listed_count; i++)
		if ((READ_ONCE(commands[i].flags) & ~SERCOS_COMMAND_TRACK) ||
		    READ_ONCE(commands[i].reserved))
			return -EINVAL;

	sercos_guards_commit(&ring->guards, commands, seen, next_tag(ring));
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
	sercos_guards_expect(&ring->guards);
	return !take_commands(ring, (const struct sercos_command *)(slot + 1),
			      ring->cycle - min_t(u64, age, ring->cycle));
}

/* CP3 and CP4. @elapsed is more than 1 if interrupts were lost. */
void sercos_exchange_all(struct sercos_ring *ring, const struct sercos_report *report, u32 elapsed)
{
	ring->deadline = ring->mst_time + ring->plan.t2 * NSEC_PER_USEC - ring->card.fetch_lead_ns;
	sercos_guards_begin_cycle(&ring->guards, ring->cycle, ring->phase == CP4);
	receive_ats(ring, report);
	sercos_guards_review(&ring->guards, report->tag, elapsed);

	if (unlikely(ring->opening)) {
		ring->opening = false;
		sercos_image_open(ring);
		WRITE_ONCE(ring->generation, ring->generation + 1);
		WRITE_ONCE(ring->operating, true);
	}
	if (ring->operating)
		sercos_image_update(ring);

	if (!ring->queue || !play_queue(ring))
		sercos_guards_bridge(&ring->guards, next_tag(ring));
	publish_mdt(ring, ring->queue || !ring->guards.due);
}

int sercos_exchange_commit(struct sercos_ring *ring, const struct sercos_command *commands)
{
	int err = take_commands(ring, commands, ring->cycle);

	if (!err)
		publish_mdt(ring, true);
	return err;
}
