// SPDX-License-Identifier: GPL-2.0
/*
 * The simulated Baumueller b maXX against its manual.
 */
#include "kselftest_harness.h"
#include "model_solo.h"

static bool refused_for(u16 idn)
{
	return solo_configure() && solo_exec(127) == FAILED && solo_lists(21, idn);
}

static u16 state(void)
{
	return solo_status() >> 14;
}

TEST(repeats_at_once_at_2_or_4_mbit)
{
	for (unsigned int baud = 2; baud <= 8; baud *= 2) {
		struct bench *bench = bench_create("bmaxx@1", baud);

		bench_run(bench, 1);
		EXPECT_EQ(baud == 8 ? MODEL_DISTORTED : 0, bench->fibre->light);
		bench_destroy(bench);
	}
}

TEST(needs_over_a_second_and_then_cp0)
{
	struct bench *bench = bench_create("bmaxx@1", 4);

	bench_run(bench, 500);
	bench_phase(bench, 1);
	bench_run(bench, 500);
	EXPECT_FALSE(bench_model(bench, 0)->booting);
	EXPECT_EQ(0, bench_model(bench, 0)->phase);
	bench_phase(bench, 0);
	EXPECT_TRUE(bench_to_cp2(bench));
	bench_destroy(bench);
}

TEST(its_times_depend_on_the_telegram)
{
	ASSERT_TRUE(solo_start("bmaxx@1"));
	ASSERT_EQ(0, bench_write_list(solo.bench, 0, 16, "\x33\0\x28\0\x54\0", 6));
	ASSERT_EQ(0, bench_write_list(solo.bench, 0, 24, "\x2f\0\x24\0", 4));
	EXPECT_EQ(80, solo_get(3));
	SET(15, 7);
	EXPECT_EQ(90, solo_get(3));
	EXPECT_EQ(85, solo_get(90));
}

TEST(cycle_grid_and_telegrams)
{
	ASSERT_TRUE(solo_start("bmaxx@1"));
	EXPECT_EQ(0x010f, solo_get(376));
	EXPECT_EQ(510, solo_get(8));
	solo.slots.t3 = 999;
	EXPECT_TRUE(refused_for(8));
	solo.slots.t3 = 875;
	solo.slots.t4 = 50;
	EXPECT_TRUE(refused_for(7));
	solo.slots.t4 = 0;
	solo.slots.cycle = 1500;
	EXPECT_TRUE(refused_for(2));
	solo.slots.cycle = 1000;
	solo.slots.telegram = 5;
	EXPECT_TRUE(refused_for(15));
	solo.slots.telegram = 7;
	solo.feedback = 344;
	EXPECT_TRUE(solo_lists(187, 344));
	EXPECT_TRUE(refused_for(16));
	solo.feedback = 51;
	EXPECT_TRUE(solo_to_cp4());
}

TEST(lists_as_printed)
{
	static const u16 cases[][3] = {
		{ 18, 46, 46 },	 { 19, 2, 2 },	  { 20, 4, 4 },	  { 16, 0, 20 },
		{ 187, 28, 28 }, { 188, 20, 20 }, { 192, 5, 32 }, { 25, 28, 28 },
	};

	ASSERT_TRUE(solo_start("bmaxx@1,item_lengths=1"));
	for (size_t i = 0; i < ARRAY_SIZE(cases); i++) {
		ASSERT_EQ(0, bench_open(solo.bench, 0, cases[i][0]));
		for (int word = 1; word <= 2; word++) {
			bool last = word == 2 && !cases[i][1];

			ASSERT_EQ(0,
				  bench_step(solo.bench, 0, MODEL_DATA, last ? MODEL_LAST : 0, 0));
			EXPECT_EQ(cases[i][word], solo.bench->drive[0].reply);
		}
	}
	EXPECT_FALSE(solo_lists(188, 36));
	DOOR("set 1 item_lengths 0");
	EXPECT_TRUE(solo_lists(188, 406));
	EXPECT_TRUE(solo_lists(18, 96) && solo_lists(18, 127));
}

TEST(data_counts_from_the_second_cycle)
{
	ASSERT_TRUE(solo_start("bmaxx@1,position=123456"));
	ASSERT_TRUE(solo_configure() && bench_advance(solo.bench) && bench_advance(solo.bench));
	EXPECT_NE(123456, solo_feedback());
	solo_run(1);
	EXPECT_EQ(123456, solo_feedback());
	EXPECT_EQ(0, solo_seen("mdts"));
	solo_run(1);
	EXPECT_EQ(1, solo_seen("mdts"));
}

TEST(bits_15_and_14_must_be_low_first)
{
	ASSERT_TRUE(solo_start("bmaxx@1"));
	solo_control(MODEL_FOLLOW, 1);
	ASSERT_TRUE(solo_to_cp4());
	solo_run(20);
	EXPECT_EQ(1, state());
	solo_control(MODEL_ENABLE, 5);
	EXPECT_EQ(1, state());
	ASSERT_TRUE(solo_enable());

	DOOR("fault 1 0x8000 0x801e");
	DOOR("fault 1 0x8000 0x8020");
	DOOR("fault 1 0");
	EXPECT_EQ(0x801e, solo_get(129));
	EXPECT_EQ(DONE, solo_exec(99));
	solo_run(20);
	EXPECT_EQ(1, state());
	EXPECT_TRUE(solo_enable());
}

TEST(bit_14_can_be_configured_away)
{
	ASSERT_TRUE(solo_start("bmaxx@1"));
	DOOR("put 1 P-0-0832 1");
	DOOR("restart 1");
	ASSERT_TRUE(solo_restart() && solo_to_cp4());
	solo_control(MODEL_ENABLE, 3);
	solo_control(MODEL_ON | MODEL_RUN, 3);
	EXPECT_EQ(3, state());
}

TEST(one_command_at_a_time)
{
	u8 log[64];
	u16 length;

	ASSERT_TRUE(solo_start("bmaxx@1"));
	ASSERT_TRUE(solo_enable());
	EXPECT_EQ(0x7005, solo_set(264, 3));
	for (u16 idn = 152; idn <= 170; idn += 18) {
		SET(idn, 3);
		EXPECT_EQ(RUNNING, solo_await(idn, 2000));
		EXPECT_EQ(0x7005, solo_set(99, 3));
		ASSERT_TRUE(solo_take_back(idn));
	}
	EXPECT_EQ(DONE, solo_exec(99));
	ASSERT_EQ(0, bench_read_list(solo.bench, 0, 373, MODEL_DATA, log, &length));
	ASSERT_EQ(12, length);
	EXPECT_EQ(0x70050063, model_get(log, 4, false));
	EXPECT_EQ(0x70050108, model_get(log + 8, 4, false));
}

TEST(changes_are_masked_at_first)
{
	ASSERT_TRUE(solo_start("bmaxx@1"));
	DOOR("warn 1 2");
	EXPECT_EQ(1, solo_get(311));
	EXPECT_EQ(0, solo_status() & MODEL_CLASS2_CHANGE);
	SET(97, 0xffff);
	DOOR("warn 1 0");
	solo_run(2);
	EXPECT_NE(0, solo_status() & MODEL_CLASS2_CHANGE);
}

TEST(backup_holds_little_and_values_are_shared)
{
	ASSERT_TRUE(solo_start("bmaxx@1"));
	SET(54, 77);
	SET(261, 88);
	SET(91, 100 * RPM);
	EXPECT_EQ(77, solo_get(52));
	EXPECT_EQ(88, solo_get(57));
	EXPECT_EQ(-100 * RPM, solo_get(39));
	EXPECT_EQ(0x7008, solo_set(44, 1));
	EXPECT_EQ(0x7008, solo_set(32, 0x8000));
	SET(301, 405);
	EXPECT_EQ(0x7008, solo_set(301, 406));
	SET(79, 4096);
	SET(104, 5);
	EXPECT_EQ(DONE, solo_exec(264));
	DOOR("restart 1");
	ASSERT_TRUE(solo_restart());
	EXPECT_EQ(4096, solo_get(79));
	EXPECT_EQ(1000, solo_get(104));
}

TEST(signal_words_carry_bit_0_of_other_idns)
{
	ASSERT_TRUE(solo_start("bmaxx@1"));
	ASSERT_EQ(0, bench_write_list(solo.bench, 0, 26, "\x93\x01\x4b\x01\x95\x01", 6));
	ASSERT_EQ(0, bench_write_list(solo.bench, 0, 27, "\x96\x01\x95\x01", 4));
	ASSERT_TRUE(solo_to_cp4());
	SET(145, 2);
	EXPECT_EQ(0x6, solo_get(144));
}

TEST(worked_examples)
{
	static const u16 decimals[][2] = { { 101, 1 }, { 104, 2 }, { 109, 3 }, { 110, 3 },
					   { 112, 3 }, { 113, 4 }, { 51, 4 },  { 40, 4 } };
	static const s32 speeds[] = { 89, 90, 110, 111 };
	s64 attribute;

	ASSERT_TRUE(solo_start("bmaxx@1"));
	for (size_t i = 0; i < ARRAY_SIZE(decimals); i++) {
		ASSERT_EQ(0, bench_read(solo.bench, 0, decimals[i][0], MODEL_ATTRIBUTE, 4,
					&attribute));
		EXPECT_EQ(decimals[i][1] << 24 | 1, attribute & 0x0f00ffff);
	}
	EXPECT_STREQ("deg", bench_text(solo.bench, 0, 51, MODEL_UNIT));
	EXPECT_STREQ("rpm", bench_text(solo.bench, 0, 40, MODEL_UNIT));

	solo_use_velocity();
	SET(157, 10 * RPM);
	ASSERT_TRUE(solo_enable());
	for (size_t i = 0; i < ARRAY_SIZE(speeds); i++) {
		/* Without torque the axis keeps its speed, whatever the command. */
		SET(92, 1500);
		solo_command(speeds[i] * RPM);
		solo_run(20);
		SET(92, 0);
		solo_command(100 * RPM);
		EXPECT_EQ(i == 1 || i == 2, solo_get(330));
	}
}

TEST_HARNESS_MAIN
