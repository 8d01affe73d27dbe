// SPDX-License-Identifier: GPL-2.0
/*
 * The simulated Baumueller V-Regler against its manual.
 */
#include "kselftest_harness.h"
#include "model_solo.h"

static u16 state(void)
{
	return solo_status() >> 14;
}

TEST(absent_and_idle_idns)
{
	static const u16 absent[] = { 14, 18, 21, 22, 97, 135, 185, 188, 192, 264, P(1), P(700) };

	ASSERT_TRUE(solo_start("v-regler@1"));
	for (size_t i = 0; i < ARRAY_SIZE(absent); i++)
		EXPECT_EQ(0x1001, bench_open(solo.bench, 0, absent[i]));
	EXPECT_STREQ("01.02", bench_text(solo.bench, 0, 143, MODEL_DATA));
	EXPECT_EQ(0x7006, solo_set(7, 0));
	EXPECT_EQ(0x7005, solo_set(36, 0));

	/* Neither the mode, the lists nor the gear have any effect. */
	solo.mode = MODEL_MODE_TORQUE;
	solo.feedback = 40;
	SET(121, 5);
	ASSERT_TRUE(solo_enable());
	solo_move(1000, 100);
	EXPECT_EQ(1000, solo_feedback());
	EXPECT_EQ(1000, solo_seen("machine_position"));
}

TEST(layout_is_set_in_the_drive)
{
	ASSERT_TRUE(solo_start("v-regler@1"));
	solo.slots.telegram = 7;
	EXPECT_FALSE(solo_to_cp4());
	solo.slots.telegram = 3;
	EXPECT_FALSE(solo_to_cp4());

	ASSERT_TRUE(solo_start("v-regler@1,layout=0x1103"));
	solo_use_velocity();
	solo.slots.length = 10;
	model_put16(solo.bench->drive[0].command + 4, 5000);
	ASSERT_TRUE(solo_enable());
	EXPECT_EQ(6, solo.bench->drive[0].feedback_size);
	solo_command(3000 * RPM);
	solo_run(10);
	EXPECT_EQ(5000, model_get16(solo.bench->drive[0].feedback + 4));
	EXPECT_EQ(MODEL_RATED_TORQUE / 2, solo.drive->axis.torque);
	EXPECT_EQ(5000, solo_get(92));
}

TEST(another_cycle_takes_a_save_and_a_restart)
{
	ASSERT_TRUE(solo_start("v-regler@1"));
	solo.slots.cycle = 1500;
	SET(P(167), 1500);
	SET(P(128), 15);
	EXPECT_FALSE(solo_to_cp4());
	EXPECT_EQ(3, solo.drive->phase);
	DOOR("put 1 P-0-0167 1500");
	DOOR("put 1 P-0-0128 15");
	DOOR("restart 1");
	EXPECT_TRUE(solo_restart() && solo_to_cp4());
}

TEST(so_does_another_mode)
{
	ASSERT_TRUE(solo_start("v-regler@1"));
	solo_use_velocity();
	SET(P(122), -3);
	SET(P(470), 2);
	EXPECT_FALSE(solo_to_cp4());
	DOOR("put 1 P-0-0122 -3");
	DOOR("put 1 P-0-0470 2");
	EXPECT_FALSE(solo_to_cp4());
	DOOR("restart 1");
	ASSERT_TRUE(solo_restart() && solo_enable());
	solo_command(60 * RPM);
	solo_run(100);
	EXPECT_NEAR(60 * RPM, solo_seen("velocity"), 100);
}

TEST(the_probe_enable_on_a_real_time_bit_is_ignored_or_refused)
{
	ASSERT_TRUE(solo_start("v-regler@1"));
	SET(301, 405);
	ASSERT_TRUE(solo_to_cp4());
	solo_control(MODEL_RT_BIT1, 3);
	EXPECT_EQ(1, solo_get(300));
	EXPECT_EQ(0, solo_get(405));
	DOOR("set 1 any_signal 0");
	EXPECT_EQ(0x7008, solo_set(303, 405));
}

TEST(the_position_can_be_written)
{
	ASSERT_TRUE(solo_start("v-regler@1,position=1000"));
	SET(51, 5000);
	EXPECT_EQ(5000, solo_get(51));
	EXPECT_EQ(1000, solo_seen("machine_position"));
}

TEST(closed_link_locks_the_p_idns)
{
	ASSERT_TRUE(solo_start("v-regler@1"));
	SET(P(126), 0);
	EXPECT_EQ(0x7005, solo_set(P(3), 5));
	SET(P(126), 0x000d);
	SET(P(3), 5);
}

TEST(power_takes_3_s_and_the_states_come_in_order)
{
	ASSERT_TRUE(solo_start("v-regler@1"));
	ASSERT_TRUE(solo_to_cp4());
	solo_run(2500);
	EXPECT_EQ(1, state());
	solo_run(500);
	EXPECT_EQ(2, state());
	solo_control(MODEL_FOLLOW, 10);
	EXPECT_EQ(2, state());
	solo_control(MODEL_ENABLE, 10);
	EXPECT_EQ(2, state());
	solo_control(MODEL_FOLLOW, 2);
	EXPECT_EQ(3, state());
}

TEST(velocity_is_ramped_and_braking_shows_as_operating)
{
	ASSERT_TRUE(solo_start("v-regler@1,mode=2"));
	solo_use_velocity();
	SET(P(3), 1000);
	ASSERT_TRUE(solo_enable());
	solo_command(3000 * RPM);
	solo_run(500);
	EXPECT_NEAR(1500 * RPM, solo_seen("velocity"), 10);
	solo_control(MODEL_ENABLE, 5);
	EXPECT_EQ(3, state());
	solo_run(20);
	EXPECT_EQ(2, state());
}

TEST(values_are_coarser_inside)
{
	static const struct {
		u16 idn;
		s64 written, read;
	} cases[] = {
		{ 104, 6, 6 },
		{ 104, 100, 96 },
		{ 111, 199, 100 },
		{ 113, 19999, 10000 },
		{ 147, 0, 0x20 },
		{ 147, 0x11, 0x21 },
		{ 79, 4194176, 4194176 },
		{ 79, 32767, 32767 },
	};
	s64 most;

	ASSERT_TRUE(solo_start("v-regler@1"));
	for (size_t i = 0; i < ARRAY_SIZE(cases); i++) {
		SET(cases[i].idn, cases[i].written);
		EXPECT_EQ(cases[i].read, solo_get(cases[i].idn));
	}
	EXPECT_EQ(-1002, solo_get(P(414)));
	EXPECT_EQ(0x7008, solo_set(79, 32769));
	EXPECT_EQ(0x7008, solo_set(79, 2097152 + 64));
	EXPECT_EQ(0x7008, solo_set(79, 4194304));
	ASSERT_EQ(0, bench_read(solo.bench, 0, 79, MODEL_MAXIMUM, 4, &most));
	EXPECT_EQ(2097152, most);
}

TEST(decimal_places_of_the_examples)
{
	static const u16 decimals[][2] = { { 92, 2 },  { P(53), 2 }, { P(72), 2 }, { 100, 1 },
					   { 101, 1 }, { 51, 4 },    { 40, 4 },	   { 111, 3 },
					   { 113, 4 }, { 104, 2 } };
	s64 attribute;

	ASSERT_TRUE(solo_start("v-regler@1"));
	for (size_t i = 0; i < ARRAY_SIZE(decimals); i++) {
		ASSERT_EQ(0, bench_read(solo.bench, 0, decimals[i][0], MODEL_ATTRIBUTE, 4,
					&attribute));
		EXPECT_EQ(decimals[i][1] << 24 | 1, attribute & 0x0f00ffff);
	}
}

TEST(faults_are_numbers_and_some_stay)
{
	ASSERT_TRUE(solo_start("v-regler@1"));
	ASSERT_TRUE(solo_to_cp4());
	DOOR("drop mdt 2");
	solo_run(3);
	ASSERT_TRUE(solo_restart());
	EXPECT_EQ(0, solo_get(11));
	EXPECT_NE(0, solo_status() & MODEL_SHUT_DOWN);
	DOOR("fault 1 0x80 0x0202");
	DOOR("fault 1 0");
	EXPECT_EQ(0, solo_get(P(124)));
	EXPECT_EQ(0x0202, solo_get(129));
	EXPECT_EQ(DONE, solo_exec(99));
	EXPECT_EQ(0, solo_status() & MODEL_SHUT_DOWN);
	DOOR("fault 1 0x20 0x0a02");
	DOOR("fault 1 0");
	EXPECT_EQ(DONE, solo_exec(99));
	EXPECT_EQ(0x20, solo_get(11));
}

TEST(probing_blocks_other_commands)
{
	ASSERT_TRUE(solo_start("v-regler@1,probe1=5000"));
	SET(305, 409);
	SET(169, 1);
	SET(405, 1);
	ASSERT_TRUE(solo_enable());
	SET(170, 3);
	solo_move(9000, 700);
	EXPECT_NE(0, solo_status() & MODEL_RT_BIT1);
	EXPECT_EQ(5000, solo_get(130));
	EXPECT_EQ(0x7012, solo_set(148, 3));
	SET(405, 0);
	EXPECT_EQ(0, solo_get(179));
}

TEST_HARNESS_MAIN
