// SPDX-License-Identifier: GPL-2.0
/*
 * Going through the cycles of a recording, with the layout that holds for each.
 */
#include <inttypes.h>
#include <strings.h>

#include "recording.h"
#include "session.h"

#define QUIET_MS 50

int parse_extent(const struct invocation *call, int cycles_option, int duration_option,
		 unsigned int *cycles, double *seconds)
{
	const char *text = call->option[cycles_option];

	if (!text)
		return parse_seconds(call, duration_option, seconds);
	if (call->option[duration_option])
		return misused(call, "give either --cycles or --duration");
	if (parse_number(call, "--cycles", text, INT_MAX, cycles))
		return EXIT_USAGE;
	return *cycles ? 0 : misused(call, "--cycles must be at least 1");
}

int recording_open(struct invocation *call, int last_fault, int later, struct recording **recording)
{
	enum sercos_source source = call->option[later]	     ? SERCOS_SOURCE_LATER_FAULT :
				    call->option[last_fault] ? SERCOS_SOURCE_FAULT :
							       SERCOS_SOURCE_LIVE;
	struct recording *new;

	if (open_ring(call))
		return EXIT_FAILURE;
	new = calloc(1, sizeof(*new));
	if (!new)
		return complain("out of memory");

	new->call = call;
	new->live = source == SERCOS_SOURCE_LIVE;
	new->clock_offset = read_clock(CLOCK_REALTIME) - read_clock(CLOCK_MONOTONIC);
	if (sercos_recorder_open(call->ring, source, &new->recorder, &call->error)) {
		free(new);
		return failed(call);
	}
	*recording = new;
	return 0;
}

void recording_close(struct recording *recording)
{
	if (recording)
		sercos_recorder_close(recording->recorder);
	free(recording);
}

static void take_ring(struct recording *recording, const struct sercos_ring_record *ring)
{
	recording->ring = *ring;
	recording->count = 0;
	memset(recording->by_address, 0, sizeof(recording->by_address));
}

static void take_drive(struct recording *recording, const struct sercos_drive_record *record)
{
	struct recorded_drive *drive = &recording->drives[recording->count++];
	size_t items;

	drive->record = *record;
	if (record->scalings > MOST_SCALINGS)
		drive->record.scalings = MOST_SCALINGS;
	items = record->feedbacks + record->commands + drive->record.scalings;
	memcpy(drive->item, (const uint8_t *)record + record->head.fixed,
	       items * sizeof(*drive->item));
	sercos_text_escape(record->name, strlen(record->name), drive->name, sizeof(drive->name));
	recording->by_address[record->address] = drive;
}

static void take_fault(struct recording *recording, const struct sercos_fault_record *fault)
{
	recording->fault = *fault;
	recording->clock_offset = fault->real_time - fault->time;
}

static void take_cycle(struct recording *recording, const struct sercos_cycle_record *cycle)
{
	bool is_later = recording->next && cycle->cycle > recording->next;

	recording->cycle = cycle;
	recording->lost = is_later ? cycle->cycle - recording->next : 0;
	recording->next = cycle->flags & SERCOS_RECORDED_LAST ? 0 : cycle->cycle + 1;
}

enum recording_news recording_next(struct recording *recording)
{
	struct invocation *call = recording->call;

	if (recording->cycle)
		recording->overrun = false;
	recording->cycle = NULL;

	while (!recording->cycle) {
		const struct sercos_record *record;
		int ret =
			sercos_recorder_next(recording->recorder, recording->drained ? QUIET_MS : 0,
					     &record, &call->error);

		recording->drained = ret == -EAGAIN;
		if (ret == -EAGAIN || ret == -EINTR)
			return RECORDING_QUIET;
		if (ret == -EPIPE) {
			recording->overrun = true;
		} else if (ret) {
			failed(call);
			return RECORDING_FAILED;
		} else if (!record) {
			return RECORDING_END;
		} else if (record->type == SERCOS_RECORD_RING) {
			take_ring(recording, (const void *)record);
		} else if (record->type == SERCOS_RECORD_DRIVE) {
			take_drive(recording, (const void *)record);
		} else if (record->type == SERCOS_RECORD_FAULT) {
			take_fault(recording, (const void *)record);
		} else if (record->type == SERCOS_RECORD_CYCLE) {
			take_cycle(recording, (const void *)record);
		}
	}
	return RECORDING_CYCLE;
}

unsigned int address_in(const char *text)
{
	char *end;
	unsigned long address = strtoul(text, &end, 10);

	return *text >= '0' && *text <= '9' && !*end && address <= SERCOS_MAX_DRIVES ? address : 0;
}

const struct recorded_drive *recording_drive(const struct recording *recording, const char *text)
{
	for (unsigned int i = 0; *text && i < recording->count; i++)
		if (!strcasecmp(recording->drives[i].name, text))
			return &recording->drives[i];
	return recording->by_address[address_in(text)];
}

const char *recording_name(const struct recording *recording, unsigned int address)
{
	return recording->by_address[address] ? recording->by_address[address]->name : "";
}

bool recording_gap(const struct recording *recording, char *text)
{
	const char *why = recording->overrun ? "the recording was not read in time" :
					       "the computer missed their interrupts";

	if (recording->lost)
		snprintf(text, GAP_SIZE, "cycles lost: %" PRIu64 ", as %s", recording->lost, why);
	else if (recording->overrun)
		snprintf(text, GAP_SIZE, "cycles lost, as %s", why);
	return recording->lost || recording->overrun;
}

char *recording_cause(const struct recording *recording, const struct sercos_cause *cause,
		      char *text)
{
	const struct recorded_drive *drive = recording->by_address[cause->address];
	int length;

	if (cause->fault) {
		snprintf(text, CAUSE_SIZE, "%s", sercos_fault_text(cause->fault));
		return text;
	}

	length = snprintf(text, CAUSE_SIZE, "drive %s was stopped: %s",
			  drive_label(cause->address, recording_name(recording, cause->address)),
			  sercos_stop_text(cause->stop));
	if (cause->stop == SERCOS_STOP_MAX_STEP && drive)
		snprintf(text + length, CAUSE_SIZE - length, " (%u counts), to %d counts",
			 drive->record.max_step, cause->refused);
	else if (cause->stop == SERCOS_STOP_MAX_SPEED || cause->stop == SERCOS_STOP_MAX_TORQUE ||
		 cause->stop == SERCOS_STOP_POSITION_LIMIT)
		snprintf(text + length, CAUSE_SIZE - length, ", at %d counts", cause->refused);
	return text;
}

char *recording_date(const struct recording *recording, int64_t time_ns, char *text)
{
	int64_t real_ns = time_ns + recording->clock_offset;
	time_t seconds = real_ns / NS_PER_S;
	char day[32], zone[16];
	struct tm local;

	localtime_r(&seconds, &local);
	strftime(day, sizeof(day), "%F %T", &local);
	strftime(zone, sizeof(zone), "%z", &local);
	snprintf(text, DATE_SIZE, "%s.%03d %s", day, (int)(real_ns % NS_PER_S / 1000000), zone);
	return text;
}
