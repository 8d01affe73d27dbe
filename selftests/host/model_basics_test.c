// SPDX-License-Identifier: GPL-2.0
/*
 * The model's pure parts: frames, arithmetic, the DRIVES text and the parameter table.
 */
#include <stdlib.h>

#include "kselftest_harness.h"
#include "model_bench.h"

TEST(frames_match_recorded_vectors)
{
	static const struct {
		u8 bytes[7];
		u32 length, bits;
	} vectors[] = {
		{ { 0xff, 0x00, 0x87, 0xf0 }, 1, 49 },
		{ { 0xff, 0x03, 0x1c, 0xc2 }, 1, 50 },
		{ { 0xff, 0x04, 0xa3, 0xb6 }, 1, 49 },
		{ { 0x01, 0x01, 0x00, 0x00, 0x00, 0x88, 0xd8 }, 4, 72 },
		{ { 0x01, 0x0f, 0x00, 0x03, 0x00, 0xa2, 0x5c }, 4, 72 },
	};

	for (size_t i = 0; i < ARRAY_SIZE(vectors); i++) {
		u8 bytes[7] = {};
		struct model_frame frame = { .bytes = bytes, .length = vectors[i].length };

		memcpy(bytes, vectors[i].bytes, frame.length + 1);
		model_frame_seal(&frame);
		EXPECT_EQ(0, memcmp(bytes, vectors[i].bytes, sizeof(bytes)));
		EXPECT_EQ(vectors[i].bits, frame.bits);
		EXPECT_TRUE(model_frame_intact(&frame));
		bytes[1] ^= 0x10;
		EXPECT_FALSE(model_frame_intact(&frame));
	}
}

TEST(stuffing_matches_a_count_bit_by_bit)
{
	srandom(1);
	for (int round = 0; round < 5000; round++) {
		u8 bytes[64];
		struct model_frame frame = { .bytes = bytes, .length = 1 + random() % 60 };
		u32 bits = 16, ones = 0;

		for (size_t i = 0; i < sizeof(bytes); i++)
			bytes[i] = random() % 3 ? random() : 0xff;
		model_frame_seal(&frame);
		for (u32 i = 0; i < 8 * (frame.length + MODEL_FRAME_OVERHEAD); i++) {
			ones = bytes[i / 8] >> i % 8 & 1 ? ones + 1 : 0;
			bits += 1 + (ones == 5);
			ones %= 5;
		}
		ASSERT_EQ(bits, frame.bits);
		ASSERT_LE(model_bits_time(bits, 2), model_longest_time(frame.length, 2));
	}
}

TEST(ratios_round_to_the_nearest)
{
	srandom(2);
	for (int round = 0; round < 20000; round++) {
		u64 numerator = 1 + (random() >> random() % 31);
		u64 denominator = 1 + (random() >> random() % 31);
		s64 value = (random() - RAND_MAX / 2) >> random() % 31 >> 4;
		struct model_scale scale;
		__int128 error;

		model_scale_set(&scale, numerator, denominator, 0);
		error = (__int128)model_times(&scale.to, value) * denominator -
			(__int128)value * numerator;
		ASSERT_LE(model_abs((s64)error), (s64)(denominator * 53 / 100));

		model_scale_set(&scale, 1, denominator, 32);
		ASSERT_EQ(value, model_times(&scale.from, model_times(&scale.to, value)));
	}
}

TEST(ratios_saturate)
{
	struct model_scale scale;

	model_scale_set(&scale, 1000, 1, 32);
	EXPECT_EQ(1LL << 61, model_times(&scale.to, 1LL << 40));
	EXPECT_EQ(-(1LL << 61), model_times(&scale.to, -(1LL << 20)));
}

TEST(drives_text_gives_fibre_order_and_options)
{
	struct model_spec specs[MODEL_MAX_DRIVES];
	char error[MODEL_ERROR_SIZE];

	ASSERT_EQ(4, model_parse(" Generic@9,position=-5,T5=0x20\r\n\tgeneric@1-3,multiaxis=1\n",
				 specs, error));
	EXPECT_STREQ("", error);
	EXPECT_EQ(9, specs[0].address);
	EXPECT_EQ(9, specs[0].next_address);
	EXPECT_EQ(-5, specs[0].option[MODEL_OPT_POSITION]);
	EXPECT_EQ(32, specs[0].option[MODEL_OPT_T5]);
	EXPECT_EQ(0, specs[1].option[MODEL_OPT_POSITION]);
	EXPECT_EQ(2, specs[1].next_address);
	EXPECT_EQ(1, specs[3].next_address);
	EXPECT_EQ(specs[1].slave, specs[3].slave);
	EXPECT_NE(specs[0].slave, specs[1].slave);
	EXPECT_EQ(254, model_parse("generic@1-254", specs, error));
}

TEST(bad_drives_text_gets_a_sentence)
{
	static const char *const cases[][2] = {
		{ "\n ", "no drives given" },
		{ "generic", "'generic': expected TYPE@ADDRESS" },
		{ "gen@1", "'gen': unknown drive type; known: generic" },
		{ "generic@0", "'generic@0': addresses run from 1 to 254" },
		{ "generic@255", "addresses run" },
		{ "generic@5-4", "addresses run" },
		{ "generic@1-", "addresses run" },
		{ "generic@99999999999999999999999", "addresses run" },
		{ "s700@64", "'s700@64': the address of a s700 ends at 63" },
		{ "bmaxx@1,baud=8", "'baud=8': a bmaxx cannot run at this baud rate" },
		{ "bmaxx@1,warm_start=5", "'warm_start=5': unknown option" },
		{ "generic@1,marker=none", "'marker=none': marker must be a whole number" },
		{ "generic@1,speed=3", "'speed=3': unknown option; known: t1min" },
		{ "generic@1,", "unknown option" },
		{ "generic@1,t5", "'t5': t5 must be a whole number from 0 to 65535" },
		{ "generic@1,t5=65536", "from 0 to 65535" },
		{ "generic@1,baud=6", "baud must be 2, 4, 8 or 16" },
		{ "generic@1-254 generic@7", "'generic@7': a ring holds at most 254 drives" },
		{ "\033[2J@1", "'?[2J'" },
	};
	static char long_text[MODEL_MAX_SPEC_TEXT + 1];
	char error[MODEL_ERROR_SIZE];

	for (size_t i = 0; i < ARRAY_SIZE(cases); i++) {
		EXPECT_EQ(0, model_parse(cases[i][0], NULL, error));
		EXPECT_NE(NULL, strstr(error, cases[i][1]));
	}
	memset(long_text, ' ', MODEL_MAX_SPEC_TEXT);
	EXPECT_EQ(0, model_parse(long_text, NULL, error));
	EXPECT_NE(NULL, strstr(error, "longer than"));
}

TEST_HARNESS_MAIN
