// SPDX-License-Identifier: GPL-2.0
/*
 * An outside check of the model: the telegrams of a commercial master, recorded on a real ring,
 * must take four model drives to CP4.
 */
#include <stdlib.h>

#include "kselftest_harness.h"
#include "model_bench.h"

#define RECORDING "../shared/capture/fc7502-startup.txt"
#define DRIVES	  "generic@1-4,mode=2,t1min=40,tatmt=10,tmtsy=0,tmtsg=5,t5=200"
#define CYCLE	  2000000
#define T2	  1782000

struct replay {
	unsigned int telegrams;
	unsigned int wrong_frames;
	unsigned int lost_frames;
	unsigned int service_errors;
	unsigned int cp4_ats;
};

static FILE *open_recording(void)
{
	char path[4096];

	snprintf(path, sizeof(path), "%s/%s", getenv("SERCOS_SRC") ?: ".", RECORDING);
	return fopen(path, "r");
}

static bool read_telegram(FILE *file, struct model_frame *frame, size_t room)
{
	char line[256], *at;
	size_t size = 0;

	if (!fgets(line, sizeof(line), file))
		return false;
	at = strchr(line, '\t');
	if (!at)
		return false;
	for (at++; at[0] && at[1] && *at != '\t' && size < room; at += 2)
		frame->bytes[size++] = strtoul((char[]){ at[0], at[1], '\0' }, NULL, 16);
	frame->length = size - MODEL_FRAME_OVERHEAD;
	frame->bits = strtoul(at, NULL, 10);
	return size > MODEL_FRAME_OVERHEAD;
}

static struct replay replay(FILE *file, struct model_fibre *fibre)
{
	u8 bytes[64], own_bytes[64];
	struct model_frame frame = { .bytes = bytes, .start = T2 };
	struct replay result = {};

	while (read_telegram(file, &frame, sizeof(bytes))) {
		struct model_frame own = { .bytes = own_bytes, .length = frame.length };

		result.telegrams++;
		memcpy(own_bytes, bytes, frame.length + 1);
		model_frame_seal(&own);
		if (own.bits != frame.bits ||
		    memcmp(own_bytes, bytes, frame.length + MODEL_FRAME_OVERHEAD))
			result.wrong_frames++;

		if (frame.length > 1) {
			result.lost_frames += !model_fibre_mdt(fibre, &frame);
			continue;
		}
		result.lost_frames += !model_fibre_mst(fibre, &frame, CYCLE);
		for (unsigned int i = 0; i < fibre->at_count; i++) {
			const struct model_frame *at = fibre->ats[i];

			if (model_get16(model_frame_data(at)) & MODEL_SERVICE_ERROR)
				result.service_errors++;
			if (fibre->phase == 4 && model_frame_intact(at) && at->length == 12)
				result.cp4_ats++;
		}
	}
	fclose(file);
	return result;
}

TEST(recorded_master_reaches_cp4)
{
	static const u8 at_list[] = { 11, 0, 51, 0, 19, 0x80 }, mdt_list[] = { 36, 0 };
	FILE *file = open_recording();
	struct replay result;
	struct bench *bench;

	if (!file)
		SKIP(return, "%s is absent", RECORDING);
	bench = bench_create(DRIVES, 2);
	result = replay(file, bench->fibre);

	EXPECT_EQ(8429, result.telegrams);
	EXPECT_EQ(0, result.wrong_frames);
	EXPECT_EQ(0, result.lost_frames);
	EXPECT_EQ(0, result.service_errors);
	EXPECT_EQ(4 * 1112, result.cp4_ats);
	EXPECT_EQ(0, model_violation_count(bench->fibre));

	for (int i = 0; i < 4; i++) {
		const struct model_drive *drive = bench_model(bench, i);

		EXPECT_EQ(4, drive->phase);
		EXPECT_EQ(4, drive->s[S_INTERFACE]);
		EXPECT_EQ(0, drive->s[S_CLASS1] | drive->s[S_MST_ERRORS] | drive->s[S_MDT_ERRORS]);
		EXPECT_EQ(0, drive->trace.early_steps);
		EXPECT_EQ(0, drive->command_count);
		EXPECT_EQ(2000, drive->s[S_CONTROL_CYCLE]);
		EXPECT_EQ(2000, drive->s[S_CYCLE]);
		EXPECT_EQ(92 + 244 * i, drive->s[S_T1]);
		EXPECT_EQ(1782, drive->s[S_T2]);
		EXPECT_EQ(1965, drive->s[S_T3]);
		EXPECT_EQ(1698, drive->s[S_T4]);
		EXPECT_EQ(1 + 8 * i, drive->s[S_RECORD_POSITION]);
		EXPECT_EQ(32, drive->s[S_MDT_LENGTH]);
		EXPECT_EQ(7, drive->s[S_TELEGRAM]);
		EXPECT_EQ(sizeof(at_list), model_value_of(drive, S_AT_LIST)->length);
		EXPECT_EQ(0,
			  memcmp(at_list, model_value_of(drive, S_AT_LIST)->data, sizeof(at_list)));
		EXPECT_EQ(sizeof(mdt_list), model_value_of(drive, S_MDT_LIST)->length);
		EXPECT_EQ(0, memcmp(mdt_list, model_value_of(drive, S_MDT_LIST)->data,
				    sizeof(mdt_list)));
	}
	bench_destroy(bench);
}

/* The recorded t2 is the latest that the model's jitter terms allow. */
TEST(recorded_slots_leave_no_time_after_the_mdt)
{
	FILE *file = open_recording();
	struct bench *bench;

	if (!file)
		SKIP(return, "%s is absent", RECORDING);
	bench = bench_create(DRIVES ",tmtsy=1", 2);
	EXPECT_EQ(0, replay(file, bench->fibre).cp4_ats);
	EXPECT_EQ(MODEL_NOT_READY | 2, bench_model(bench, 0)->s[S_INTERFACE]);
	EXPECT_EQ(S_T2, model_get16(model_value_of(bench_model(bench, 0), S_CP2_INVALID)->data));
	bench_destroy(bench);
}

TEST_HARNESS_MAIN
