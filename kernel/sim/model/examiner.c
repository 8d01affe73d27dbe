// SPDX-License-Identifier: GPL-2.0
/*
 * The checks that take a view of the whole ring.
 *
 * An overlap is a collision of the telegrams as they were really sent. A gap is violated if they
 * could have collided, or a drive could have been unready, with the worst stuffing and jitter.
 */
#include "fibre.h"

/**
 * model_examine_records() - check that no two drives read the same bytes of the MDT
 * @fibre: the ring, as it enters CP3
 */
void model_examine_records(struct model_fibre *fibre)
{
	memset(fibre->claimed, 0, sizeof(fibre->claimed));
	for (unsigned int i = 0; i < fibre->count; i++) {
		const struct model_drive *drive = fibre->stations[i].drive;
		u32 word = (u32)drive->s[S_RECORD_POSITION] / 2;
		u32 end = word + (MODEL_RECORD_HEAD + drive->mdt.bytes) / 2;
		bool overlaps = false;

		for (; drive->phase == 3 && word < end; word++) {
			if (fibre->claimed[word / 8] & BIT(word % 8))
				overlaps = true;
			fibre->claimed[word / 8] |= BIT(word % 8);
		}
		fibre->violations.record_overlaps += overlaps;
	}
}

/* The earliest that another telegram may be planned after @frame. */
static s64 planned_end(const struct model_fibre *fibre, const struct model_frame *frame)
{
	return (s64)frame->start + model_longest_time(frame->length, fibre->baud) +
	       model_jitter_pair(fibre->cycle_time, fibre->baud);
}

/**
 * model_examine_ats() - check this cycle's ATs against each other, and mark those that collide
 * @fibre: the ring
 */
void model_examine_ats(struct model_fibre *fibre)
{
	struct model_frame *longest = NULL;
	u32 busy_until = 0;

	for (unsigned int i = 0; i < fibre->sender_count; i++) {
		struct model_station *station = fibre->senders[i];
		u32 end = model_frame_end(&station->at, fibre->baud);

		if (longest && station->at.start < busy_until) {
			longest->collided = true;
			station->at.collided = true;
			fibre->violations.at_overlaps++;
		}
		if (end > busy_until) {
			busy_until = end;
			longest = &station->at;
		}

		if (i && fibre->phase >= 3) {
			const struct model_station *before = fibre->senders[i - 1];
			s64 earliest = planned_end(fibre, &before->at);

			if (before->drive->spec.slave == station->drive->spec.slave)
				earliest += model_time(before->drive, S_T_ATAT);
			if (station->at.start < earliest)
				fibre->violations.at_gaps++;
		}
	}
}

/* S-0-0127 checks the MDT against t3, but not against an instant of the drive's own. */
static bool misses_sync(const struct model_fibre *fibre, const struct model_frame *mdt,
			const struct model_drive *drive)
{
	u32 instant = drive->spec.type->sync_instant ? drive->spec.type->sync_instant(drive) : 0;
	s64 end = (s64)mdt->start + model_longest_time(mdt->length, fibre->baud);

	return instant && end + model_time(drive, S_T_MTSG) >= instant;
}

/**
 * model_examine_mdt() - check the MDT against this cycle's ATs and the next MST
 * @fibre: the ring
 * @mdt: the telegram
 *
 * Return: how many hops it travels before a collision.
 */
unsigned int model_examine_mdt(struct model_fibre *fibre, const struct model_frame *mdt)
{
	/* The shortest MST has 49 bits. */
	s64 mst_start = (s64)fibre->cycle_time - model_bits_time(49, fibre->baud);
	s64 spare = (s64)fibre->cycle_time - model_longest_time(1, fibre->baud) -
		    planned_end(fibre, mdt);
	u32 end = model_frame_end(mdt, fibre->baud);
	unsigned int hops = end > mst_start ? 0 : fibre->count + 1;
	bool too_close = spare < 0;

	for (unsigned int i = 0; i < fibre->sender_count; i++) {
		const struct model_station *station = fibre->senders[i];
		const struct model_frame *at = &station->at;

		if (at->start < end && mdt->start < model_frame_end(at, fibre->baud))
			hops = model_min(hops, station - fibre->stations);
		if (mdt->start < planned_end(fibre, at) + model_time(station->drive, S_T_ATMT) ||
		    spare < model_time(station->drive, S_T_MTSY) ||
		    misses_sync(fibre, mdt, station->drive))
			too_close = true;
	}
	fibre->violations.mdt_overlaps += hops <= fibre->count;
	fibre->violations.mdt_gaps += too_close && fibre->phase >= 3;
	return hops;
}

/**
 * model_violation_count() - sum up
 * @fibre: the ring
 *
 * Return: the number of findings of all kinds.
 */
u32 model_violation_count(const struct model_fibre *fibre)
{
	const struct model_violations *found = &fibre->violations;

	return found->at_overlaps + found->mdt_overlaps + found->at_gaps + found->mdt_gaps +
	       found->record_overlaps;
}

/**
 * model_log_telegram() - note one of the master's telegrams
 * @fibre: the ring
 * @frame: the telegram; only the start of a long one is kept
 * @last: the latest entry of its kind
 */
void model_log_telegram(struct model_fibre *fibre, const struct model_frame *frame,
			struct model_log_entry **last)
{
	struct model_log *log = &fibre->log;
	struct model_log_entry *entry = *last;
	size_t size = model_min(frame->length + MODEL_FRAME_OVERHEAD, sizeof(entry->bytes));

	if (entry && entry->size == size && !memcmp(entry->bytes, frame->bytes, size)) {
		entry->count++;
		return;
	}
	if (log->count == MODEL_LOG_SIZE) {
		log->lost++;
		*last = NULL;
		return;
	}
	entry = &log->entry[log->count++];
	entry->cycle = fibre->cycle;
	entry->count = 1;
	entry->size = size;
	memcpy(entry->bytes, frame->bytes, size);
	*last = entry;
}
