// SPDX-License-Identifier: GPL-2.0
#include <endian.h>
#include <errno.h>
#include <stdlib.h>
#include <string.h>

#include "playback.h"

#define HEADER_BYTES 4

struct playback playback;

/* The copy lives until the case ends. */
static void keep(const struct sercos_record *record)
{
	const void *copy = memcpy(malloc(record->size), record, record->size);
	const struct sercos_drive_record *drive = copy;

	if (record->type == SERCOS_RECORD_FAULT)
		playback.fault = copy;
	else if (record->type == SERCOS_RECORD_RING)
		playback.ring = copy;
	else if (record->type == SERCOS_RECORD_DRIVE)
		playback.drive[drive->address] = drive;
	else if (record->type == SERCOS_RECORD_CYCLE && playback.count < PLAYBACK_CYCLES)
		playback.cycle[playback.count++] = copy;
	else
		abort();
}

int playback_read(struct sercos_recorder *recorder)
{
	const struct sercos_record *record;
	int err;

	memset(&playback, 0, sizeof(playback));
	while (!(err = sercos_recorder_next(recorder, 0, &record, &rig.error)) && record)
		keep(record);
	sercos_recorder_close(recorder);
	return err == -EAGAIN ? 0 : err;
}

int playback_fault(enum sercos_source source)
{
	struct sercos_recorder *recorder;

	return sercos_recorder_open(rig.ring, source, &recorder, &rig.error) ?:
		       playback_read(recorder);
}

const struct sercos_cycle_record *playback_at(int offset)
{
	for (unsigned int i = 0; i < playback.count; i++)
		if (playback.cycle[i]->cycle == playback.fault->cycle + offset)
			return playback.cycle[i];
	return NULL;
}

unsigned int playback_lost(void)
{
	return playback.cycle[playback.count - 1]->cycle - playback.cycle[0]->cycle + 1 -
	       playback.count;
}

static const struct sercos_at_report *reports(const struct sercos_cycle_record *cycle)
{
	return (const void *)((const uint8_t *)cycle + cycle->head.fixed);
}

static uint32_t load(const struct sercos_cycle_record *cycle, unsigned int address, bool sent,
		     unsigned int offset)
{
	const struct sercos_drive_record *drive = playback.drive[address];
	const uint8_t *ats = (const uint8_t *)(reports(cycle) + cycle->at_count);
	uint32_t value;

	offset += sent ? cycle->at_bytes + drive->mdt_offset : drive->at_offset;
	memcpy(&value, ats + offset, sizeof(value));
	return le32toh(value);
}

unsigned int playback_result(const struct sercos_cycle_record *cycle, unsigned int address)
{
	return reports(cycle)[playback.drive[address]->rank].result;
}

uint16_t playback_control(const struct sercos_cycle_record *cycle, unsigned int address)
{
	return load(cycle, address, true, 0);
}

uint16_t playback_status(const struct sercos_cycle_record *cycle, unsigned int address)
{
	return load(cycle, address, false, 0);
}

int32_t playback_value(const struct sercos_cycle_record *cycle, unsigned int address, uint16_t idn)
{
	const struct sercos_drive_record *drive = playback.drive[address];
	const struct sercos_record_item *item =
		(const void *)((const uint8_t *)drive + drive->head.fixed);

	for (int i = 0; i < drive->feedbacks + drive->commands; i++)
		if (item[i].idn == idn && item[i].size == sizeof(int32_t))
			return (int32_t)load(cycle, address, i >= drive->feedbacks,
					     HEADER_BYTES + item[i].offset);
	abort();
}
