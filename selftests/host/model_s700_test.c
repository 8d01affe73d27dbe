// SPDX-License-Identifier: GPL-2.0
/*
 * The simulated Kollmorgen S700 against its manual: run-up, faults and parameters.
 */
#include "kselftest_harness.h"
#include "model_solo.h"

static bool refused_for(u16 idn)
{
	return solo_configure() && solo_exec(127) == FAILED && solo_lists(21, idn);
}

TEST(identity_and_timing_needs)
{
	ASSERT_TRUE(solo_start("s700@3"));
	EXPECT_STREQ("V01.10", bench_text(solo.bench, 0, 143, MODEL_DATA));
	EXPECT_EQ(0x0303, solo_get(96));
	EXPECT_EQ(12, solo_get(3));
	EXPECT_EQ(200, solo_get(5));
	EXPECT_EQ(12, solo_get(186));
	EXPECT_FALSE(solo_lists(25, 172));
	EXPECT_FALSE(solo_lists(18, 32));
	EXPECT_TRUE(solo_lists(192, 119));
	EXPECT_FALSE(solo_lists(192, 44));
	EXPECT_FALSE(solo_start("s700@1,baud=16"));
	EXPECT_EQ(MODEL_DISTORTED, solo.bench->fibre->light);
	EXPECT_EQ(4, solo.drive->s[S_T1_MIN]);
}

TEST(slot_rules)
{
	ASSERT_TRUE(solo_start("s700@1"));
	ASSERT_EQ(0, bench_write_slots(solo.bench, 0, &solo.slots));
	EXPECT_EQ(FAILED, solo_exec(127));
	EXPECT_TRUE(solo_lists(21, 16) && solo_lists(21, 32));
	solo.slots.t1 = 12;
	EXPECT_TRUE(refused_for(6));
	solo.slots.t1 = 13;
	solo.slots.t4 = 801;
	EXPECT_TRUE(refused_for(7));
	solo.slots.t4 = 800;
	solo.slots.telegram = 6;
	EXPECT_TRUE(refused_for(15));
	solo.slots.telegram = 7;
	solo.slots.cycle = 1500;
	EXPECT_TRUE(refused_for(2));
	solo.slots.cycle = 1000;
	ASSERT_TRUE(solo_configure());
	EXPECT_EQ(DONE, solo_exec(127));
	SET(1, 2000);
	EXPECT_EQ(FAILED, solo_exec(127));

	solo.slots.length = 18;
	ASSERT_TRUE(solo_configure());
	ASSERT_EQ(0, bench_write_list(solo.bench, 0, 24, "\x2f\0\x24\0\x3c\0\x50\0", 8));
	EXPECT_EQ(FAILED, solo_exec(127));
	EXPECT_TRUE(solo_lists(21, 24));
}

TEST(early_phases_need_a_cycle_of_2_ms)
{
	ASSERT_TRUE(solo_start("s700@1"));
	for (int i = 0; i < 2; i++) {
		solo.bench->fibre->cycle_time = 1000000;
		solo_run(1);
	}
	EXPECT_EQ(0, solo.drive->phase);
}

TEST(warm_start_can_take_three_minutes)
{
	ASSERT_TRUE(solo_start("s700@1,warm_start=180000"));
	ASSERT_TRUE(solo_configure() && bench_advance(solo.bench));
	SET(128, 3);
	EXPECT_EQ(RUNNING, solo_await(128, 179900));
	EXPECT_EQ(3, solo_get(182));
	EXPECT_EQ(DONE, solo_await(128, 200));
	EXPECT_EQ(1, solo_get(182));
	SET(128, 0);
	SET(128, 3);
	EXPECT_EQ(DONE, solo_await(128, 5));
	SET(128, 0);
	EXPECT_EQ(DONE, solo_exec(262));
	SET(128, 3);
	EXPECT_EQ(RUNNING, solo_await(128, 1000));
}

TEST(each_step_down_leaves_f29)
{
	ASSERT_TRUE(solo_start("s700@1"));
	ASSERT_TRUE(solo_to_cp4());
	ASSERT_TRUE(solo_restart());
	EXPECT_EQ(0x1000, solo_get(11));
	EXPECT_EQ(4, solo_get(14));
	EXPECT_EQ(6, solo_get(390));
	EXPECT_FALSE(solo_to_cp4());
	EXPECT_EQ(DONE, solo_exec(99));
	EXPECT_EQ(3, solo_get(14));
	EXPECT_TRUE(solo_enable());
	EXPECT_EQ(0, solo_status() & MODEL_FOLLOWING);
}

TEST(reset_does_nothing_or_restarts_the_drive)
{
	ASSERT_TRUE(solo_start("s700@1"));
	ASSERT_TRUE(solo_enable());
	DOOR("fault 1 0x20");
	DOOR("fault 1 0");
	EXPECT_EQ(DONE, solo_exec(99));
	EXPECT_EQ(0x20, solo_get(11));
	solo_control(0, 1);
	SET(P(3016), 1);
	EXPECT_EQ(FAILED, solo_exec(99));
	SET(P(3016), 0);
	SET(99, 3);
	solo_run(4);
	EXPECT_EQ(MODEL_DARK, solo.bench->fibre->light);
	ASSERT_TRUE(solo_restart());
	EXPECT_EQ(0, solo_get(11));
	EXPECT_EQ(1, solo_seen("restarts"));
}

TEST(hardware_enable_must_come_first)
{
	ASSERT_TRUE(solo_start("s700@1,enable=0"));
	EXPECT_FALSE(solo_enable());
	EXPECT_EQ(0x0800, solo_get(129));
	EXPECT_EQ(9, solo_get(390));
	solo_control(0, 1);
	EXPECT_EQ(DONE, solo_exec(99));
	SET(P(3028), 1);
	EXPECT_FALSE(solo_enable());
	EXPECT_EQ(0, solo_get(11));
	solo_get(182);
	DOOR("set 1 enable 1");
	EXPECT_EQ(0x8000, solo_get(13) & 0x8000);
	EXPECT_EQ(1, solo_get(182));
	EXPECT_EQ(0, solo_get(13) & 0x8000);
	EXPECT_EQ(5, solo_get(390));
	DOOR("set 1 enable 0");
	EXPECT_EQ(0x0800, solo_get(129));
}

TEST(a_step_in_position_mode_is_f28)
{
	ASSERT_TRUE(solo_start("s700@1,position=123456"));
	ASSERT_TRUE(solo_to_cp4());
	solo_control(MODEL_FOLLOW, 10);
	EXPECT_EQ(0x0400, solo_get(129));
	EXPECT_EQ(123456, solo_feedback());
	EXPECT_EQ(123456, solo_seen("entry_step"));
}

TEST(limit_switches_warn_or_fault)
{
	ASSERT_TRUE(solo_start("s700@1"));
	ASSERT_TRUE(solo_enable());
	DOOR("input 1 limit_low 1");
	EXPECT_EQ(0x2000, solo_get(12));
	EXPECT_EQ(0, solo_get(11));
	SET(P(3015), 1);
	DOOR("input 1 limit_high 1");
	EXPECT_EQ(0x0004, solo_get(129));
	solo_control(0, 1);
	EXPECT_EQ(DONE, solo_exec(99));
	EXPECT_TRUE(solo_enable());
	EXPECT_EQ(0x4c, solo_get(P(3075)));
}

TEST(service_channel_oddities)
{
	ASSERT_TRUE(solo_start("s700@1"));
	SET(80, 100);
	EXPECT_EQ(0, solo_get(80));
	EXPECT_EQ(0x7005, solo_set(36, 0));
	EXPECT_EQ(0x7008, solo_set(32, 5));
	EXPECT_EQ(0x1001, solo_set(34, 0));
	EXPECT_EQ(0x7004, solo_set(86, 0));
	EXPECT_EQ(0x5001, solo_try(51, MODEL_MINIMUM));
	SET(38, 1000 * RPM);
	EXPECT_EQ(0x7008, solo_try(91, MODEL_DATA));
	SET(91, 500 * RPM);
	EXPECT_EQ(-500 * RPM, solo_get(39));
	SET(P(3027), 8);
	EXPECT_EQ(0x7008, solo_try(147, MODEL_DATA));
	EXPECT_EQ(0x7007, solo_set(42, solo_get(42)));
	EXPECT_EQ(0x7006, solo_set(117, solo_get(117)));
	EXPECT_EQ(0x7008, solo_set(160, solo_get(160)));
	SET(196, 4000);
	SET(278, 99);
	EXPECT_EQ(4000, solo_get(111));
	EXPECT_EQ(99, solo_get(49));
}

TEST(homing_modes_and_their_bits)
{
	static const u16 printed[] = { 0xe5, 0x85, 0x215, 0xc5, 0x2e5, 0x15, 0xe5, 0x415 };

	ASSERT_TRUE(solo_start("s700@1"));
	for (size_t mode = 0; mode < ARRAY_SIZE(printed); mode++) {
		SET(P(3027), mode);
		EXPECT_EQ(printed[mode], solo_get(147));
	}
	EXPECT_EQ(0x7008, solo_set(147, 0x0005));
	EXPECT_EQ(0x7008, solo_set(147, 0x0285));
	SET(147, 0x00e5);
	EXPECT_EQ(0, solo_get(P(3027)));
	SET(52, 42);
	ASSERT_TRUE(solo_to_cp4());
	solo_control(MODEL_RUN, 1);
	EXPECT_EQ(DONE, solo_exec(148));
	EXPECT_EQ(42, solo_feedback());

	DOOR("set 1 limit_low -30000");
	SET(P(3027), 4);
	ASSERT_TRUE(solo_enable());
	SET(148, 3);
	EXPECT_EQ(0x7005, solo_set(147, 0x0085));
	EXPECT_EQ(DONE, solo_await(148, 1000));
	EXPECT_EQ(-30000, solo_seen("machine_position"));
}

TEST(resolver_reports_a_marker_at_once)
{
	ASSERT_TRUE(solo_start("s700@1,resolver=1"));
	ASSERT_TRUE(solo_enable());
	SET(407, 1);
	EXPECT_EQ(DONE, solo_exec(146));
	EXPECT_EQ(100000, solo_get(173));
	EXPECT_EQ(0, solo_get(P(3010)));
}

TEST(probing_rules)
{
	ASSERT_TRUE(solo_start("s700@1"));
	ASSERT_TRUE(solo_enable());
	EXPECT_EQ(FAILED, solo_exec(170));
	SET(169, 1);
	SET(405, 1);
	SET(509, 0x20);
	SET(170, 3);
	EXPECT_EQ(0x7005, solo_set(169, 3));
	for (int pulse = 0; pulse < 3; pulse++) {
		DOOR("input 1 probe1 1");
		DOOR("input 1 probe1 0");
		/* The enable from before the start does not count. */
		EXPECT_EQ(pulse, solo_get(409));
		if (!pulse)
			SET(405, 0);
		SET(405, 1);
	}
	SET(301, 405);
	EXPECT_EQ(0x7005, solo_set(405, 0));
	EXPECT_EQ(FAILED, solo_exec(148));
}

TEST(real_time_bits_take_1_ms)
{
	unsigned int changes = 0;

	ASSERT_TRUE(solo_start("s700@1"));
	solo.slots = (struct bench_slots){ 500, 20, 150, 500, 300, 1, 8, 7 };
	SET(305, 400);
	ASSERT_TRUE(solo_to_cp4());
	for (int i = 0; i < 20; i++) {
		u16 before = solo_status();

		DOOR("input 1 home %d", !(before & MODEL_RT_BIT1));
		solo_run(1);
		changes += !!((before ^ solo_status()) & MODEL_RT_BIT1);
	}
	EXPECT_EQ(10, changes);
}

TEST(run_up_changes_and_checks_the_scaling)
{
	ASSERT_TRUE(solo_start("s700@1"));
	SET(79, 360000);
	EXPECT_FALSE(solo_to_cp4());
	EXPECT_TRUE(solo_lists(22, 103));
	EXPECT_EQ(0x8a, solo_get(76));
	SET(103, 720000);
	SET(33, 4);
	EXPECT_FALSE(solo_to_cp4());
	EXPECT_TRUE(solo_lists(22, 33));
	SET(33, 2);
	EXPECT_EQ(DONE, solo_exec(264));
	EXPECT_TRUE(solo_to_cp4());

	DOOR("restart 1");
	ASSERT_TRUE(solo_restart());
	EXPECT_EQ(1048576, solo_get(79));
	EXPECT_EQ(720000, solo_get(103));
	EXPECT_EQ(0, solo_get(33));
}

TEST_HARNESS_MAIN
