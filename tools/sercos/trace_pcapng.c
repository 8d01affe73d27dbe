// SPDX-License-Identifier: GPL-2.0
/*
 * The telegrams as pcapng, for tools/wireshark/sercos.lua. Documentation/recording.rst has the
 * format of a packet, which files that people keep depend on.
 */
#include <endian.h>

#include "trace.h"

#define BLOCK_SECTION	 0x0a0d0d0a
#define BLOCK_INTERFACE	 1
#define BLOCK_PACKET	 6
#define BYTE_ORDER_MAGIC 0x1a2b3c4d
#define OPTION_COMMENT	 1
#define OPTION_TIME_UNIT 9
#define NANOSECONDS	 9
/* SERCOS II has no link type. With this one, each packet names its dissector. */
#define LINK_EXPORTED_PDU 252

#define FORMAT_VERSION	  1
#define BROADCAST_ADDRESS 255
#define PADDED(size)	  (((size) + 3) & ~(size_t)3)

enum packet_kind {
	PACKET_MST,
	PACKET_AT,
	PACKET_MDT,
	PACKET_LAYOUT,
};

/* In big-endian: tag 12 with a name of 8 bytes, and the end of the tags. */
static const uint8_t dissector_tags[] = { 0,   12,  0,	 8, 's', 'e', 'r', 'c',
					  'o', 's', '2', 0, 0,	 0,   0,   0 };

/* @result is an enum sercos_at_result, for any telegram. @start_us counts from the MST. */
struct packet {
	enum packet_kind kind;
	unsigned int result;
	unsigned int address;
	unsigned int start_us;
	const void *data;
	size_t size;
	const char *comment;
};

static void put(FILE *out, uint64_t value, size_t size)
{
	value = htole64(value);
	fwrite(&value, 1, size, out);
}

static void put_padded(FILE *out, const void *data, size_t size, size_t before)
{
	fwrite(data, 1, size, out);
	put(out, 0, PADDED(before + size) - before - size);
}

void pcapng_begin(FILE *out)
{
	put(out, BLOCK_SECTION, 4);
	put(out, 28, 4);
	put(out, BYTE_ORDER_MAGIC, 4);
	put(out, 1, 4);		 /* version 1.0 */
	put(out, UINT64_MAX, 8); /* of unknown length */
	put(out, 28, 4);

	put(out, BLOCK_INTERFACE, 4);
	put(out, 32, 4);
	put(out, LINK_EXPORTED_PDU, 4);
	put(out, 0, 4); /* no packet is cut short */
	put(out, OPTION_TIME_UNIT, 2);
	put(out, 1, 2);
	put(out, NANOSECONDS, 4);
	put(out, 0, 4);
	put(out, 32, 4);
}

/* Wireshark adds its name to the first block of a file that it saves. */
static bool is_own_trace(const char *start, size_t size)
{
	char own[OUTFILE_START];
	FILE *memory = fmemopen(own, sizeof(own), "w");
	size_t length;

	if (!memory)
		return false;
	pcapng_begin(memory);
	length = ftell(memory);
	fclose(memory);
	return size >= length && !memcmp(start, own, length);
}

const struct outfile_kind pcapng_kind = { "trace", is_own_trace };

static void put_packet(const struct recording *recording, const struct packet *packet, FILE *out)
{
	const struct sercos_cycle_record *cycle = recording->cycle;
	uint64_t time = cycle->mst_time + recording->clock_offset + packet->start_us * 1000LL;
	size_t head = sizeof(dissector_tags) + 13, length = head + packet->size;
	size_t comment = packet->comment ? strlen(packet->comment) : 0;
	size_t total = 32 + PADDED(length) + (comment ? 8 + PADDED(comment) : 0);

	put(out, BLOCK_PACKET, 4);
	put(out, total, 4);
	put(out, 0, 4); /* the interface */
	put(out, time >> 32, 4);
	put(out, time, 4);
	put(out, length, 4);
	put(out, length, 4);

	fwrite(dissector_tags, 1, sizeof(dissector_tags), out);
	put(out, FORMAT_VERSION, 1);
	put(out, packet->kind, 1);
	put(out, cycle->phase, 1);
	put(out, packet->result, 1);
	put(out, cycle->cycle, 8);
	put(out, packet->address, 1);
	put_padded(out, packet->data, packet->size, head);

	if (comment) {
		put(out, OPTION_COMMENT, 2);
		put(out, comment, 2);
		put_padded(out, packet->comment, comment, 0);
		put(out, 0, 4);
	}
	put(out, total, 4);
}

static void put_layout(const struct recording *recording, const struct recorded_drive *drive,
		       FILE *out)
{
	const struct sercos_drive_record *record = &drive->record;
	uint8_t data[8 + sizeof(drive->item) + sizeof(drive->name)], *end = data;
	unsigned int items = record->feedbacks + record->commands;

	*end++ = recording->ring.serial;
	*end++ = strlen(drive->name);
	*end++ = record->feedbacks;
	*end++ = record->commands;
	*end++ = record->mdt_offset;
	*end++ = record->mdt_offset >> 8;
	for (const struct sercos_record_item *item = drive->item; items--; item++) {
		uint64_t entry =
			htole64(item->idn | item->size << 16 | (uint64_t)item->offset << 24 |
				(uint64_t)item->value << 32);

		end = mempcpy(end, &entry, sizeof(entry));
	}
	end = mempcpy(end, drive->name, strlen(drive->name));

	put_packet(recording,
		   &(struct packet){ PACKET_LAYOUT, .address = record->address, .data = data,
				     .size = end - data },
		   out);
}

static void put_mst(const struct recording *recording, FILE *out)
{
	const struct sercos_cycle_record *cycle = recording->cycle;
	struct packet packet = { PACKET_MST, .address = BROADCAST_ADDRESS, .data = &cycle->phase,
				 .size = 1 };
	char comment[GAP_SIZE + CAUSE_SIZE + 2] = "", *end = comment;

	if (cycle->flags & SERCOS_RECORDED_MST_LOST)
		packet.result =
			cycle->flags & SERCOS_RECORDED_DARK ? SERCOS_AT_MISSING : SERCOS_AT_CORRUPT;
	if (recording_gap(recording, comment))
		end = stpcpy(comment + strlen(comment), has_cause(&cycle->cause) ? "; " : "");
	if (has_cause(&cycle->cause))
		recording_cause(recording, &cycle->cause, end);
	packet.comment = comment;
	put_packet(recording, &packet, out);
}

static void put_ats(const struct trace *trace, FILE *out)
{
	const struct recording *recording = trace->recording;
	const struct sercos_cycle_record *cycle = recording->cycle;
	const struct recorded_drive *by_rank[SERCOS_MAX_DRIVES];

	for (unsigned int i = 0; i < recording->count; i++)
		by_rank[recording->drives[i].record.rank] = &recording->drives[i];

	for (unsigned int rank = 0; rank < recording->count; rank++) {
		const struct sercos_drive_record *drive = &by_rank[rank]->record;
		unsigned int end = rank + 1 < recording->count ?
					   by_rank[rank + 1]->record.at_offset :
					   cycle->at_bytes;
		struct packet packet = { PACKET_AT, at_reports(cycle)[rank].result, drive->address,
					 drive->t1, .data = at_data(cycle) + drive->at_offset };

		packet.size = packet.result == SERCOS_AT_OK ? end - drive->at_offset : 0;
		if (is_shown(trace, drive->address))
			put_packet(recording, &packet, out);
	}
}

/* When it came is not known. Silence is no packet here, as no AT has a slot yet. */
static void put_single_at(const struct trace *trace, FILE *out)
{
	const struct sercos_cycle_record *cycle = trace->recording->cycle;
	const struct sercos_at_report *at = at_reports(cycle);
	bool is_sound = at->result == SERCOS_AT_OK;
	const struct packet packet = { PACKET_AT, at->result, is_sound ? at->address : trace->asked,
				       .data = at_data(cycle),
				       .size = is_sound ? cycle->at_bytes : 0 };

	if (at->result != SERCOS_AT_MISSING && is_shown(trace, packet.address))
		put_packet(trace->recording, &packet, out);
}

void pcapng_cycle(struct trace *trace, FILE *out)
{
	const struct recording *recording = trace->recording;
	const struct sercos_cycle_record *cycle = recording->cycle;
	const struct packet mdt = {
		.kind = PACKET_MDT,
		.result =
			cycle->flags & SERCOS_RECORDED_MDT_LOST ? SERCOS_AT_MISSING : SERCOS_AT_OK,
		.address = cycle->mdt_address,
		.start_us = cycle->t2,
		.data = mdt_data(cycle),
		.size = cycle->mdt_bytes,
	};

	for (unsigned int i = 0; trace->serial != recording->ring.serial && i < recording->count;
	     i++)
		put_layout(recording, &recording->drives[i], out);
	trace->serial = recording->ring.serial;

	put_mst(recording, out);
	if (is_cyclic(cycle))
		put_ats(trace, out);
	else if (cycle->at_count)
		put_single_at(trace, out);
	if (mdt.address == BROADCAST_ADDRESS || (mdt.address && is_shown(trace, mdt.address)))
		put_packet(recording, &mdt, out);
	trace->asked = mdt.address;
}
