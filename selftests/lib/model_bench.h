/* SPDX-License-Identifier: GPL-2.0 */
/*
 * The simplest possible master, on the model's fibre, for testing the model on the host.
 *
 * Drives are named by their index in fibre order. Service calls return 0, the drive's error code,
 * or BENCH_NO_ANSWER.
 */
#ifndef SELFTESTS_MODEL_BENCH_H
#define SELFTESTS_MODEL_BENCH_H

#include "fibre.h"

#define BENCH_NO_ANSWER 0xffff

/* The master's view of one drive. */
struct bench_drive {
	u16 control;
	u16 word;
	u32 record; /* byte offset in the MDT */
	u8 command[MODEL_MAX_CYCLIC_BYTES];
	u32 command_size;

	bool answered;
	u16 status;
	u16 reply;
	u8 feedback[MODEL_MAX_CYCLIC_BYTES];
	u32 feedback_size;
};

/* Tests set these fields as they please; each cycle sends what they say. */
struct bench {
	struct model_fibre *fibre;
	unsigned int phase;
	int addressed;	/* in CP1 and CP2; -1 for no MDT */
	u32 cycle_time; /* from CP3 on, in ns */
	u32 mdt_start;	/* likewise */
	u32 mdt_length;
	bool mst_returned;
	bool mdt_returned;
	struct bench_drive drive[MODEL_MAX_DRIVES];
	u8 index_of[256];
	u8 mdt[MODEL_FRAME_OVERHEAD + MODEL_MAX_MDT_DATA];
};

/* In microseconds; a cycle of 62 is 62.5. */
struct bench_slots {
	u16 cycle, t1, t2, t3, t4;
	u16 position, length, telegram;
};

extern const struct model_host bench_host;

struct bench *bench_from_specs(const struct model_spec *specs, unsigned int count,
			       unsigned int baud);
struct bench *bench_create(const char *drives, unsigned int baud);
void bench_destroy(struct bench *bench);
void bench_run(struct bench *bench, unsigned int cycles);
void bench_phase(struct bench *bench, unsigned int phase);
bool bench_to_cp2(struct bench *bench);
u16 bench_step(struct bench *bench, int index, unsigned int element, u16 flags, u16 word);
u16 bench_open(struct bench *bench, int index, u16 idn);
u16 bench_read(struct bench *bench, int index, u16 idn, unsigned int element, unsigned int size,
	       s64 *value);
s64 bench_get(struct bench *bench, int index, u16 idn);
u16 bench_write(struct bench *bench, int index, u16 idn, unsigned int size, s64 value);
u16 bench_read_list(struct bench *bench, int index, u16 idn, unsigned int element, void *items,
		    u16 *length);
const char *bench_text(struct bench *bench, int index, u16 idn, unsigned int element);
u16 bench_write_list(struct bench *bench, int index, u16 idn, const void *items, u16 length);
bool bench_command(struct bench *bench, int index, u16 idn);
u16 bench_write_slots(struct bench *bench, int index, const struct bench_slots *slots);
bool bench_advance(struct bench *bench);
const char *bench_door(struct bench *bench, const char *command);

static inline struct model_drive *bench_model(const struct bench *bench, int index)
{
	return bench->fibre->stations[index].drive;
}

#endif /* SELFTESTS_MODEL_BENCH_H */
