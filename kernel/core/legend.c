// SPDX-License-Identifier: GPL-2.0
/*
 * The records that say how to read the cycles. They go with each recording, as the ring may be
 * down, or laid out otherwise, by the time that someone looks at it.
 */
#include "ring.h"

static_assert(sizeof_field(struct sercos_drive_record, name) == SERCOS_MAX_NAME + 1);

static struct sercos_record drive_head(const struct sercos_drive *drive)
{
	unsigned int items = drive->feedback.count + drive->command.count + drive->scaling.count;

	return RECORD_HEAD(struct sercos_drive_record, SERCOS_RECORD_DRIVE,
			   drive->ring->planned ? items * sizeof(struct sercos_record_item) : 0);
}

static struct sercos_record_item *put_mapping(struct sercos_record_item *item,
					      const struct sercos_mapping *mapping)
{
	const struct sercos_mapped_idn *field;

	for (field = mapping->field; field < mapping->field + mapping->count; field++)
		*item++ = (struct sercos_record_item){
			.value = field->attribute,
			.idn = field->idn,
			.size = field->size,
			.offset = field->offset,
		};
	return item;
}

static void put_layout(struct sercos_drive_record *record, const struct sercos_drive *drive)
{
	struct sercos_record_item *item = (struct sercos_record_item *)(record + 1);
	const struct sercos_drive *other;

	sercos_for_each_drive(other, drive->ring)
		if (other->slot.rank < drive->slot.rank)
			record->at_offset += RECORD_HEADER_BYTES + other->feedback.bytes;
	record->mdt_offset = drive->slot.record - 1;
	record->external = sercos_guard_prefers_external(drive->guard);
	record->modulo = drive->guard->limits.modulo;
	record->max_step = drive->guard->limits.max_step;
	record->quirks = drive->quirks;
	record->t1 = drive->slot.t1;
	record->rank = drive->slot.rank;
	record->feedbacks = drive->feedback.count;
	record->commands = drive->command.count;
	record->scalings = drive->scaling.count;

	item = put_mapping(item, &drive->feedback);
	item = put_mapping(item, &drive->command);
	memcpy(item, drive->scaling.item, record->scalings * sizeof(*item));
}

static void *put_drive(struct sercos_drive_record *record, const struct sercos_drive *drive)
{
	record->head = drive_head(drive);
	record->address = drive->label.address;
	if (drive->config)
		strscpy(record->name, drive->config->name, sizeof(record->name));
	if (drive->ring->planned)
		put_layout(record, drive);
	return (u8 *)record + record->head.size;
}

int sercos_legend_renew(struct sercos_ring *ring, u8 baud)
{
	struct sercos_recorder *recorder = &ring->recorder;
	size_t size = sizeof(struct sercos_ring_record);
	struct sercos_ring_record *record;
	struct sercos_recording *legend;
	struct sercos_drive *drive;
	void *next;

	sercos_for_each_drive(drive, ring)
		size += drive_head(drive).size;
	legend = sercos_recording_alloc(size);
	if (!legend)
		return -ENOMEM;

	record = (void *)legend->data;
	record->head = RECORD_HEAD(*record, SERCOS_RECORD_RING, 0);
	record->cycle_time = ring->planned ? ring->config->slots.cycle_ns : 0;
	record->drives = ring->drive_count;
	record->baud = baud;
	next = record + 1;
	sercos_for_each_drive(drive, ring)
		next = put_drive(next, drive);

	spin_lock_irq(&ring->lock);
	record->serial = ++recorder->serial;
	if (recorder->stream.buffer)
		sercos_stream_write(&recorder->stream, legend->data, legend->size);
	swap(recorder->legend, legend);
	spin_unlock_irq(&ring->lock);

	sercos_recording_put(legend);
	return 0;
}
