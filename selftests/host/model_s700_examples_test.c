// SPDX-License-Identifier: GPL-2.0
/*
 * The worked examples and start-up lists of the Kollmorgen S700's manual.
 */
#include "kselftest_harness.h"
#include "model_solo.h"

#define S700_TURN 1048576

TEST(linear_axis)
{
	ASSERT_TRUE(solo_start("s700@1"));
	solo.mode = 11;
	SET(76, 9);
	SET(77, 1);
	SET(78, -8);
	SET(123, 1000000);
	SET(44, 1);
	ASSERT_TRUE(solo_enable());
	solo_move(1000000, 1000);
	EXPECT_EQ(S700_TURN, solo_seen("machine_position"));
	EXPECT_EQ(S700_TURN, solo_get(53));
	/* 3000 rpm at 10 mm are 30 m/min. */
	EXPECT_EQ(30000000, solo_get(91));
	EXPECT_EQ(0x10, solo_get(55));
	EXPECT_EQ(1024000000, solo_get(49));
}

TEST(position_list)
{
	ASSERT_TRUE(solo_start("s700@1"));
	solo.mode = 11;
	SET(76, 10);
	SET(79, S700_TURN);
	ASSERT_TRUE(solo_enable());
	solo_move(S700_TURN, 4096);
	EXPECT_EQ(MODEL_REVOLUTION, solo.drive->axis.position);
}

TEST(velocity_list)
{
	ASSERT_TRUE(solo_start("s700@1"));
	solo_use_velocity();
	SET(45, 5);
	SET(44, 2);
	EXPECT_EQ(1, solo_get(45));
	ASSERT_TRUE(solo_enable());
	solo_command(10000000);
	solo_run(50);
	DOOR("clear");
	solo_run(60);
	EXPECT_EQ(S700_TURN, solo_seen("travel"));
	solo_command(600000);
	solo_run(50);
	DOOR("clear");
	solo_run(1000);
	EXPECT_EQ(S700_TURN, solo_seen("travel"));
}

TEST(torque_list)
{
	ASSERT_TRUE(solo_start("s700@1"));
	solo.mode = 1;
	solo.command = 80;
	solo.feedback = 84;
	solo.slots.length = 6;
	ASSERT_TRUE(solo_enable());
	solo_command(1);
	solo_run(2);
	EXPECT_EQ(1, solo_feedback());
	EXPECT_EQ(MODEL_RATED_TORQUE / 1000, solo.drive->axis.torque);
}

TEST(homing_speed_in_increments)
{
	ASSERT_TRUE(solo_start("s700@1,home=none"));
	SET(41, 600000);
	ASSERT_TRUE(solo_enable());
	SET(148, 3);
	solo_run(50);
	DOOR("clear");
	solo_run(250);
	/* 1000 ticks of 250 us, at 262.144 each */
	EXPECT_EQ(262144, solo_seen("travel"));
}

TEST(gear_ratios)
{
	static const struct {
		u16 input, output, type;
		s64 command, motor;
	} cases[] = {
		{ 100, 1, 0x4a, 10000, 1000000 },	  { 1, 100, 0x4a, 1000000, 10000 },
		{ 85, 2, 0x4a, 10000, 425000 },		  { 1, 2, 0x0a, S700_TURN, 2 * S700_TURN },
		{ 1, 2, 0x4a, 2 * S700_TURN, S700_TURN },
	};

	for (size_t i = 0; i < ARRAY_SIZE(cases); i++) {
		ASSERT_TRUE(solo_start("s700@1"));
		SET(121, cases[i].input);
		SET(122, cases[i].output);
		SET(76, cases[i].type);
		ASSERT_TRUE(solo_enable());
		solo_move(cases[i].command, cases[i].command / 500);
		EXPECT_EQ(cases[i].command, solo_feedback());
		EXPECT_EQ(cases[i].motor, solo_seen("machine_position"));
	}
}

TEST(external_encoder_list)
{
	ASSERT_TRUE(solo_start("s700@1"));
	solo.mode = 12;
	SET(55, 0);
	SET(117, 500);
	SET(79, S700_TURN);
	SET(P(3017), 3);
	ASSERT_TRUE(solo_enable());
	EXPECT_EQ(0x4a, solo_get(76));
	EXPECT_EQ(S700_TURN / 2000, solo_get(257));
}

TEST(probe_difference)
{
	ASSERT_TRUE(solo_start("s700@1,position=10493072"));
	SET(P(3000), 26);
	SET(P(3001), 26);
	SET(169, 0x0f);
	SET(509, 0x1800 | 0x0300);
	ASSERT_TRUE(solo_to_cp4());
	SET(170, 3);
	SET(405, 1);
	SET(406, 1);
	DOOR("input 1 probe1 1");
	DOOR("input 1 probe2 1");
	EXPECT_EQ(0x05, solo_get(179));
	DOOR("move 1 %d", 6995390 - 10493072);
	DOOR("input 1 probe1 0");
	DOOR("input 1 probe2 0");
	EXPECT_EQ(10493072, solo_get(130));
	EXPECT_EQ(6995390, solo_get(131));
	EXPECT_EQ(3497682, solo_get(510));
	EXPECT_EQ(3497682, solo_get(511));
	EXPECT_EQ(0x80, solo_get(179) & 0x80);
}

TEST(output_cams_need_a_save)
{
	for (int round = 0; round < 3; round++) {
		bool negative = round == 1, saved = round < 2;

		ASSERT_TRUE(solo_start("s700@1"));
		SET(60, S700_TURN * 2 / 8);
		SET(61, S700_TURN * 3 / 8);
		SET(P(3041), 1);
		SET(P(3042), 3);
		SET(P(3043), negative ? 1 : 2);
		SET(P(3044), 0);
		SET(P(3005), negative ? 40 : 41);
		SET(P(3007), 3);
		if (saved)
			EXPECT_EQ(DONE, solo_exec(264));
		ASSERT_TRUE(solo_to_cp4());
		for (int eighth = 0; eighth < 4; eighth++) {
			EXPECT_EQ(saved && (eighth == 2) != negative, solo_get(P(3036)));
			DOOR("move 1 %d", S700_TURN / 8);
		}
	}
}

TEST(cam_switch_with_lengths_and_one_shot)
{
	static const s32 places[] = { 50000, 300000, 400000 };

	ASSERT_TRUE(solo_start("s700@1"));
	SET(P(3043), 34);
	SET(P(3041), 1);
	SET(P(3042), 255);
	SET(P(3005), 41);
	SET(P(3006), 41);
	SET(P(3007), 0x03);
	SET(P(3008), 0x30);
	SET(P(3047), 1);
	SET(61, 100000);
	SET(64, 262000);
	SET(65, 100000);
	EXPECT_EQ(DONE, solo_exec(264));
	ASSERT_TRUE(solo_to_cp4());
	for (size_t i = 0; i < ARRAY_SIZE(places); i++) {
		DOOR("move 1 %lld", places[i] - solo_seen("machine_position"));
		EXPECT_EQ(i == 0, solo_get(P(3036)));
		EXPECT_EQ(i == 1, solo_get(P(3037)));
	}
	SET(P(3044), 0x10);
	DOOR("move 1 -400000");
	EXPECT_EQ(0x10, solo_get(59) & 0x10);
	EXPECT_EQ(0xef, solo_get(P(3042)));
}

TEST_HARNESS_MAIN
