// SPDX-License-Identifier: GPL-2.0
#include <stdlib.h>

#include "door.h"
#include "model_bench.h"

#define EARLY_CYCLE 2000000
#define EARLY_MDT   1500000
#define PATIENCE    50
#define MOST_POLLS  500

static void *allocate(size_t size)
{
	return calloc(1, size);
}

const struct model_host bench_host = { .alloc = allocate, .free = free };

/* A ring with its light on and no MST sent yet. */
struct bench *bench_from_specs(const struct model_spec *specs, unsigned int count,
			       unsigned int baud)
{
	struct bench *bench = calloc(1, sizeof(*bench));

	if (!bench)
		abort();
	bench->fibre = model_fibre_create(&bench_host, specs, count);
	if (!bench->fibre)
		abort();
	for (unsigned int i = 0; i < count; i++)
		bench->index_of[specs[i].address] = i;
	bench->addressed = -1;
	model_fibre_start(bench->fibre, baud);
	return bench;
}

struct bench *bench_create(const char *drives, unsigned int baud)
{
	struct model_spec specs[MODEL_MAX_DRIVES];
	char error[MODEL_ERROR_SIZE];
	unsigned int count = model_parse(drives, specs, error);

	if (!count) {
		fprintf(stderr, "# %s\n", error);
		abort();
	}
	return bench_from_specs(specs, count, baud);
}

void bench_destroy(struct bench *bench)
{
	if (bench)
		model_fibre_destroy(bench->fibre);
	free(bench);
}

static void put_record(u8 *record, const struct bench_drive *drive, u32 command_size)
{
	model_put16(record, drive->control);
	model_put16(record + 2, drive->word);
	memcpy(record + MODEL_RECORD_HEAD, drive->command, command_size);
}

static void send_mdt(struct bench *bench)
{
	struct model_frame mdt = { bench->mdt, MODEL_RECORD_HEAD, EARLY_MDT, 0, false };

	if (bench->fibre->phase >= 3) {
		mdt.bytes[0] = MODEL_BROADCAST;
		mdt.length = bench->mdt_length;
		mdt.start = bench->mdt_start;
		for (unsigned int i = 0; i < bench->fibre->count; i++)
			put_record(model_frame_data(&mdt) + bench->drive[i].record,
				   &bench->drive[i], bench->drive[i].command_size);
	} else if (bench->fibre->phase && bench->addressed >= 0) {
		mdt.bytes[0] = bench_model(bench, bench->addressed)->spec.address;
		put_record(model_frame_data(&mdt), &bench->drive[bench->addressed], 0);
	} else {
		return;
	}
	model_frame_seal(&mdt);
	bench->mdt_returned = model_fibre_mdt(bench->fibre, &mdt);
}

static void send_mst(struct bench *bench)
{
	u8 bytes[MODEL_FRAME_OVERHEAD + 1] = { MODEL_BROADCAST, bench->phase };
	struct model_frame mst = { .bytes = bytes, .length = 1 };
	bool slotted = bench->phase >= 3 && bench->cycle_time;

	model_frame_seal(&mst);
	bench->mst_returned =
		model_fibre_mst(bench->fibre, &mst, slotted ? bench->cycle_time : EARLY_CYCLE);

	for (unsigned int i = 0; i < bench->fibre->count; i++)
		bench->drive[i].answered = false;
	for (unsigned int i = 0; i < bench->fibre->at_count; i++) {
		const struct model_frame *at = bench->fibre->ats[i];
		struct bench_drive *drive = &bench->drive[bench->index_of[at->bytes[0]]];

		if (!model_frame_intact(at))
			continue;
		drive->answered = true;
		drive->status = model_get16(model_frame_data(at));
		drive->reply = model_get16(model_frame_data(at) + 2);
		drive->feedback_size = at->length - MODEL_RECORD_HEAD;
		memcpy(drive->feedback, model_frame_data(at) + MODEL_RECORD_HEAD,
		       drive->feedback_size);
	}
}

/* Each round ends the present cycle with its MDT, and begins the next up to its ATs. */
void bench_run(struct bench *bench, unsigned int cycles)
{
	while (cycles--) {
		send_mdt(bench);
		send_mst(bench);
	}
}

void bench_phase(struct bench *bench, unsigned int phase)
{
	bench->phase = phase;
	bench->addressed = -1;
	bench_run(bench, 1);
}

static u16 await_handshake(struct bench *bench, int index)
{
	const struct bench_drive *drive = &bench->drive[index];

	bench->addressed = index;
	for (int i = 0; i < PATIENCE; i++) {
		bench_run(bench, 1);
		if (drive->answered && !((drive->status ^ drive->control) & MODEL_AHS) &&
		    !(drive->status & MODEL_BUSY))
			return drive->status & MODEL_SERVICE_ERROR ? drive->reply : 0;
	}
	return BENCH_NO_ANSWER;
}

/* From any phase. Returns whether all drives answered in CP1. */
bool bench_to_cp2(struct bench *bench)
{
	bool found = true;

	bench_phase(bench, 0);
	bench_phase(bench, 1);
	for (unsigned int i = 0; i < bench->fibre->count; i++) {
		bench->drive[i].control = MODEL_MHS;
		bench->drive[i].word = 0;
		found &= !await_handshake(bench, (int)i);
	}
	bench_phase(bench, 2);
	return found;
}

u16 bench_step(struct bench *bench, int index, unsigned int element, u16 flags, u16 word)
{
	struct bench_drive *drive = &bench->drive[index];

	drive->control = ((drive->control & ~0x3e) ^ MODEL_MHS) | element << 3 | flags;
	drive->word = word;
	return await_handshake(bench, index);
}

u16 bench_open(struct bench *bench, int index, u16 idn)
{
	return bench_step(bench, index, MODEL_IDN, MODEL_WRITE | MODEL_LAST, idn);
}

/* The value is read as signed. */
u16 bench_read(struct bench *bench, int index, u16 idn, unsigned int element, unsigned int size,
	       s64 *value)
{
	u16 error = bench_open(bench, index, idn);
	u8 bytes[8] = {};

	for (unsigned int at = 0; !error && at < size; at += 2) {
		error = bench_step(bench, index, element, at + 2 == size ? MODEL_LAST : 0, 0);
		model_put16(bytes + at, bench->drive[index].reply);
	}
	*value = model_get(bytes, size, true);
	return error;
}

/* Operation data of fixed length, by its attribute. Any error aborts the test. */
s64 bench_get(struct bench *bench, int index, u16 idn)
{
	s64 attribute, value;
	unsigned int size;

	if (bench_read(bench, index, idn, MODEL_ATTRIBUTE, 4, &attribute))
		abort();
	size = 1U << (attribute >> 16 & 3);
	if (bench_read(bench, index, idn, MODEL_DATA, size, &value))
		abort();
	if (size < 8 && (attribute & MODEL_FORMAT_MASK) != MODEL_SIGNED)
		value &= (1LL << 8 * size) - 1;
	return value;
}

u16 bench_write(struct bench *bench, int index, u16 idn, unsigned int size, s64 value)
{
	u16 error = bench_open(bench, index, idn);

	for (unsigned int at = 0; !error && at < size; at += 2)
		error = bench_step(bench, index, MODEL_DATA,
				   MODEL_WRITE | (at + 2 == size ? MODEL_LAST : 0),
				   (u64)value >> 8 * at);
	return error;
}

/* @items needs room for the list, rounded up to a word. */
u16 bench_read_list(struct bench *bench, int index, u16 idn, unsigned int element, void *items,
		    u16 *length)
{
	u16 error = bench_open(bench, index, idn) ?: bench_step(bench, index, element, 0, 0);

	*length = error ? 0 : bench->drive[index].reply;
	if (!error)
		error = bench_step(bench, index, element, *length ? 0 : MODEL_LAST, 0);
	for (unsigned int at = 0; !error && at < *length; at += 2) {
		error = bench_step(bench, index, element, at + 2 >= *length ? MODEL_LAST : 0, 0);
		model_put16((u8 *)items + at, bench->drive[index].reply);
	}
	return error;
}

/* Valid until the next call; empty after an error. */
const char *bench_text(struct bench *bench, int index, u16 idn, unsigned int element)
{
	static char text[MODEL_LONG_LIST + 2];
	u16 length;

	if (bench_read_list(bench, index, idn, element, text, &length))
		length = 0;
	text[length] = '\0';
	return text;
}

u16 bench_write_list(struct bench *bench, int index, u16 idn, const void *items, u16 length)
{
	unsigned int words = 2 + (length + 1) / 2;
	u16 error = bench_open(bench, index, idn);

	for (unsigned int i = 0; !error && i < words; i++) {
		u16 word = length;

		if (i >= 2)
			word = model_get((const u8 *)items + 2 * (i - 2),
					 model_min(2, length - 2 * (i - 2)), false);
		error = bench_step(bench, index, MODEL_DATA,
				   MODEL_WRITE | (i + 1 == words ? MODEL_LAST : 0), word);
	}
	return error;
}

/* Starts, awaits and cancels a command. Returns whether it succeeded. */
bool bench_command(struct bench *bench, int index, u16 idn)
{
	u16 status = MODEL_COMMAND_RUNNING;

	if (bench_write(bench, index, idn, 2, 3))
		return false;
	for (int i = 0; i < MOST_POLLS && status == MODEL_COMMAND_RUNNING; i++)
		status = bench_open(bench, index, idn) ?: bench->drive[index].reply;
	return !bench_write(bench, index, idn, 2, 0) && status == MODEL_COMMAND_DONE;
}

/* Tells a drive its slots, and makes the bench keep to them. */
u16 bench_write_slots(struct bench *bench, int index, const struct bench_slots *slots)
{
	const u16 writes[][2] = {
		{ S_CONTROL_CYCLE, slots->cycle },
		{ S_CYCLE, slots->cycle },
		{ S_T1, slots->t1 },
		{ S_T2, slots->t2 },
		{ S_T3, slots->t3 },
		{ S_T4, slots->t4 },
		{ S_RECORD_POSITION, slots->position },
		{ S_MDT_LENGTH, slots->length },
		{ S_TELEGRAM, slots->telegram },
	};
	u16 error = 0;

	for (size_t i = 0; !error && i < ARRAY_SIZE(writes); i++)
		error = bench_write(bench, index, writes[i][0], 2, writes[i][1]);
	bench->cycle_time = model_cycle_time(slots->cycle);
	bench->mdt_start = slots->t2 * MODEL_NS_PER_US;
	bench->mdt_length = slots->length;
	bench->drive[index].record = slots->position - 1;
	return error;
}

/* From CP2 or CP3 to the next phase, if all drives pass the check. */
bool bench_advance(struct bench *bench)
{
	for (unsigned int i = 0; i < bench->fibre->count; i++)
		if (!bench_command(bench, (int)i, bench->phase == 2 ? S_CP3_CHECK : S_CP4_CHECK))
			return false;
	bench_phase(bench, bench->phase + 1);
	return true;
}

/* The side door, with an idle card before the bench's ring. Valid until the next call. */
const char *bench_door(struct bench *bench, const char *command)
{
	static char text[MODEL_REPLY_SIZE];
	static struct model_reply reply;
	static struct model_card card;

	card.fibre = bench->fibre;
	model_door_execute(&card, command, &reply);
	model_reply_text(&reply, text);
	return text;
}
