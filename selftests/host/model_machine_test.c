// SPDX-License-Identifier: GPL-2.0
/*
 * The machine, and the standard's procedure commands and scalings on the generic drive.
 */
#include "kselftest_harness.h"
#include "model_solo.h"

#define RT1 MODEL_RT_BIT1
#define RT2 (MODEL_RT_BIT1 << 1)

TEST(homing_finds_the_same_point_from_anywhere)
{
	u32 seed = 1;

	for (int round = 0; round < 16; round++) {
		s32 start = (s32)(model_random(&seed) % TURN) - TURN / 2;
		bool backward = round & 1, on_point = round & 2;

		ASSERT_TRUE(solo_start("generic@1"));
		DOOR("move 1 %d", start);
		SET(52, 1000);
		SET(150, 234);
		SET(147, 4 | backward | on_point << 7);
		ASSERT_TRUE(solo_enable());
		SET(148, 3);
		ASSERT_EQ(DONE, solo_await(148, 2500));
		EXPECT_EQ(1, solo_get(403));
		ASSERT_TRUE(solo_take_back(148));
		EXPECT_NEAR(backward ? 300000 - TURN : 300000,
			    solo_seen("machine_position") - (solo_feedback() - 1234), 1);
		EXPECT_EQ(on_point, solo_feedback() == 1234);
		EXPECT_EQ(0, solo_seen("handover_step"));
	}
}

TEST(a_forgotten_hand_over_shows_as_a_step)
{
	ASSERT_TRUE(solo_start("generic@1,position=5000"));
	SET(147, 0x84);
	ASSERT_TRUE(solo_enable());
	EXPECT_EQ(DONE, solo_exec(148));
	EXPECT_EQ(5000, solo_seen("handover_step"));
	EXPECT_EQ(0, solo_seen("enable_step"));
}

TEST(homing_needs_torque_and_can_be_interrupted)
{
	ASSERT_TRUE(solo_start("generic@1,home=none"));
	EXPECT_EQ(0x7005, solo_set(148, 3));
	ASSERT_TRUE(solo_to_cp4());
	EXPECT_EQ(FAILED, solo_exec(148));
	ASSERT_TRUE(solo_enable());
	SET(148, 3);
	EXPECT_EQ(RUNNING, solo_await(148, 2000));
	EXPECT_EQ(60 * RPM, solo_get(40));
	SET(148, 1);
	solo_run(50);
	EXPECT_EQ(0, solo_get(40));
	SET(148, 3);
	DOOR("fault 1 2");
	EXPECT_EQ(FAILED, solo_await(148, 5));
	EXPECT_EQ(0, solo_get(403));
}

TEST(master_controlled_homing_moves_nothing_at_the_shift)
{
	ASSERT_TRUE(solo_start("generic@1,marker=100000"));
	SET(52, 7000);
	SET(301, 407);
	SET(303, 404);
	SET(305, 408);
	SET(307, 400);
	ASSERT_TRUE(solo_enable());
	EXPECT_EQ(FAILED, solo_exec(171));
	SET(146, 3);
	solo_control(MODEL_FOLLOW | RT1, 1);
	solo_move(TURN, 7001);
	/* The first marker lay before the switch. */
	EXPECT_EQ(RT2, solo_status() & (RT1 | RT2));
	solo_move(200000, 7001);
	EXPECT_EQ(RT1 | RT2, solo_status() & (RT1 | RT2));
	EXPECT_EQ(DONE, solo_await(146, 0));
	EXPECT_EQ(TURN + 100000, solo_get(173));
	SET(146, 0);
	EXPECT_EQ(DONE, solo_exec(171));
	EXPECT_EQ(7000 - TURN - 100000, solo_get(175));

	DOOR("clear");
	SET(172, 3);
	EXPECT_EQ(RUNNING, solo_await(172, 10));
	EXPECT_EQ(107000, solo_feedback());
	solo_command(107000);
	solo_control(MODEL_FOLLOW | RT2, 1);
	EXPECT_EQ(DONE, solo_await(172, 2));
	SET(172, 0);
	solo_run(50);
	EXPECT_EQ(0, solo_seen("travel"));
	EXPECT_EQ(0, solo_seen("handover_step"));
	EXPECT_EQ(0, solo_seen("max_step"));
}

TEST(probes_latch_exactly_and_once_until_armed_again)
{
	ASSERT_TRUE(solo_start("generic@1,probe1=12345,probe2=50000,probe_width=100"));
	SET(169, 0x7);
	SET(301, 405);
	SET(305, 409);
	SET(406, 1);
	ASSERT_TRUE(solo_enable());
	SET(170, 3);
	solo_control(MODEL_FOLLOW | RT1, 1);
	solo_move(90000, 9000);
	EXPECT_EQ(RT1, solo_status() & (RT1 | MODEL_COMMAND_CHANGE));
	EXPECT_EQ(0x7, solo_get(179));
	EXPECT_EQ(12345, solo_get(130));
	EXPECT_EQ(12445, solo_get(131));
	EXPECT_EQ(50000, solo_get(132));

	DOOR("input 1 probe1 1");
	DOOR("input 1 probe1 auto");
	solo_run(2);
	EXPECT_EQ(12345, solo_get(130));
	solo_control(MODEL_FOLLOW, 2);
	EXPECT_EQ(0x4, solo_get(179));
	solo_control(MODEL_FOLLOW | RT1, 2);
	DOOR("input 1 probe1 1");
	DOOR("input 1 probe1 auto");
	EXPECT_EQ(90000, solo_get(130));
	SET(170, 0);
	EXPECT_EQ(0, solo_get(179));
}

TEST(spindle_homes_positions_and_never_ends)
{
	ASSERT_TRUE(solo_start("generic@1"));
	solo_use_velocity();
	SET(153, TURN / 4);
	ASSERT_TRUE(solo_enable());
	solo_command(2000 * RPM);
	solo_run(100);
	SET(152, 3);
	EXPECT_EQ(RUNNING, solo_await(152, 1500));
	EXPECT_EQ(1, solo_get(336));
	EXPECT_EQ(TURN / 4, solo_feedback() % TURN);
	EXPECT_EQ(300000 + TURN / 4, solo_seen("machine_position") % TURN);

	for (int direction = 0; direction < 3; direction++) {
		s64 before = solo_feedback();

		SET(154, direction);
		SET(153, TURN / 4 - 1000 * (direction + 1));
		EXPECT_EQ(0, solo.drive->s[S_AT_TARGET]);
		solo_run(600);
		EXPECT_EQ(1, solo_get(342));
		EXPECT_EQ(direction ? -1000 : TURN - 1000, solo_feedback() - before);
	}
	SET(154, 4);
	SET(180, 1000);
	SET(180, 2000);
	solo_run(100);
	EXPECT_EQ(TURN / 4, solo_feedback() % TURN);
	SET(152, 0);
	EXPECT_EQ(2000 * RPM, solo_seen("velocity_step"));
}

TEST(parking_and_setting_coordinates)
{
	ASSERT_TRUE(solo_start("generic@1,position=777"));
	SET(198, -5000);
	ASSERT_TRUE(solo_enable());
	SET(197, 3);
	EXPECT_EQ(DONE, solo_await(197, 5));
	ASSERT_TRUE(solo_take_back(197));
	EXPECT_EQ(-5000, solo_feedback());
	EXPECT_EQ(0, solo_seen("travel"));

	SET(139, 3);
	EXPECT_EQ(DONE, solo_await(139, 5));
	EXPECT_FALSE(solo_enable());
	SET(139, 0);
	EXPECT_TRUE(solo_enable());
}

TEST(position_switches_compare_the_feedback)
{
	ASSERT_TRUE(solo_start("generic@1,position=2000"));
	for (int i = 0; i < 8; i++)
		SET(60 + i, 1000 * i);
	EXPECT_EQ(0x07, solo_get(59));
	DOOR("move 1 -1");
	EXPECT_EQ(0x03, solo_get(59));
}

TEST(limit_switch_trips_and_leaves_only_the_way_back)
{
	ASSERT_TRUE(solo_start("generic@1,limit_high=100000"));
	solo_use_velocity();
	ASSERT_TRUE(solo_enable());
	solo_command(60 * RPM);
	solo_run(100);
	EXPECT_EQ(MODEL_OVERTRAVEL, solo_get(11));
	solo_control(0, 1);
	EXPECT_EQ(DONE, solo_exec(99));
	ASSERT_TRUE(solo_enable());
	DOOR("clear");
	solo_command(60 * RPM);
	solo_run(20);
	EXPECT_EQ(0, solo_seen("travel"));
	solo_command(-60 * RPM);
	solo_run(20);
	EXPECT_EQ(0, solo_seen("limit_high"));
	EXPECT_EQ(0, solo_get(11));
}

TEST(travel_range_counts_once_homed)
{
	ASSERT_TRUE(solo_start("generic@1"));
	SET(55, 0x10);
	SET(49, 10000);
	SET(147, 0xe4);
	ASSERT_TRUE(solo_enable());
	solo_move(20000, 1000);
	EXPECT_EQ(0, solo_get(11));
	SET(148, 3);
	EXPECT_EQ(DONE, solo_await(148, 100));
	ASSERT_TRUE(solo_take_back(148));
	solo_move(20000, 1000);
	EXPECT_EQ(MODEL_OVERTRAVEL, solo_get(11));
}

TEST(polarity_inverts_the_bus_not_the_machine)
{
	ASSERT_TRUE(solo_start("generic@1,position=100"));
	SET(55, 0x5);
	ASSERT_TRUE(solo_enable());
	EXPECT_EQ(-100, solo_feedback());
	EXPECT_EQ(100, solo_get(53));
	solo_move(5000, 100);
	EXPECT_EQ(4900, solo_feedback());
	EXPECT_EQ(-4900, solo_seen("machine_position"));

	ASSERT_TRUE(solo_start("generic@1"));
	solo_use_velocity();
	SET(43, 0x1);
	SET(85, 0x4);
	ASSERT_TRUE(solo_enable());
	solo_command(10 * RPM);
	solo_run(10);
	EXPECT_EQ(-10 * RPM, solo_get(40));
	EXPECT_EQ(10, solo_get(84));
}

TEST(gear_applies_to_data_at_the_load)
{
	ASSERT_TRUE(solo_start("generic@1"));
	SET(121, 85);
	SET(122, 2);
	SET(76, 0xc2);
	EXPECT_EQ(TURN, solo_get(103));
	ASSERT_TRUE(solo_enable());
	solo_move(TURN + 1000, 2000);
	EXPECT_EQ(1000, solo_feedback());
	EXPECT_NEAR((TURN + 1000) * 85LL / 2, solo_seen("machine_position"), 1);

	ASSERT_TRUE(solo_start("generic@1"));
	solo_use_velocity();
	SET(121, 10);
	SET(44, 0x42);
	SET(86, 0x42);
	EXPECT_EQ(600 * RPM, solo_get(91));
	ASSERT_TRUE(solo_enable());
	solo_command(6 * RPM);
	solo_run(10);
	DOOR("clear");
	solo_run(1000);
	EXPECT_NEAR(TURN, solo_seen("travel"), 1);
	/* The friction, 0.05 Nm at the motor. */
	EXPECT_EQ(50, solo_get(84));
}

TEST(saved_values_outlast_a_restart_but_not_a_swap)
{
	ASSERT_TRUE(solo_start("generic@1"));
	EXPECT_TRUE(solo_lists(192, 104));
	EXPECT_FALSE(solo_lists(192, 47));
	SET(104, 900);
	SET(44, 0x22);
	ASSERT_EQ(0, bench_write_list(solo.bench, 0, 142, "feed", 4));
	EXPECT_EQ(DONE, solo_exec(264));
	EXPECT_EQ(DONE, solo_exec(262));
	EXPECT_EQ(600, solo_get(104));
	EXPECT_EQ(6000 * RPM, solo_get(91));
	EXPECT_EQ(DONE, solo_exec(263));
	EXPECT_EQ(900, solo_get(104));
	SET(104, 1200);

	DOOR("restart 1");
	ASSERT_TRUE(solo_restart());
	EXPECT_EQ(900, solo_get(104));
	EXPECT_EQ(100000000, solo_get(91));
	EXPECT_STREQ("feed", bench_text(solo.bench, 0, 142, MODEL_DATA));
	DOOR("swap 1");
	ASSERT_TRUE(solo_restart());
	EXPECT_EQ(600, solo_get(104));
	EXPECT_STREQ("simulated axis", bench_text(solo.bench, 0, 142, MODEL_DATA));
}

TEST(steps_are_reported_by_their_cause)
{
	ASSERT_TRUE(solo_start("generic@1,position=123456"));
	solo.slots.length = 12;
	solo.slots.telegram = 5;
	SET(33, MODEL_MODE_VELOCITY);
	ASSERT_TRUE(solo_to_cp4());
	solo_command(123400);
	solo_control(MODEL_FOLLOW, 100);
	EXPECT_EQ(56, solo_seen("enable_step"));

	model_put(solo.bench->drive[0].command + 4, 4, 60 * RPM);
	solo_control(MODEL_FOLLOW | 0x100, 20);
	EXPECT_NEAR(60 * RPM, solo_seen("velocity_step"), 100);
	solo_command(solo_feedback() + 2 * 3600 + 500);
	solo_control(MODEL_FOLLOW, 100);
	EXPECT_NEAR(500, solo_seen("switch_step"), 1);

	ASSERT_TRUE(solo_restart());
	EXPECT_EQ(DONE, solo_exec(99));
	ASSERT_TRUE(solo_to_cp4());
	DOOR("move 1 9000");
	solo_control(MODEL_FOLLOW, 2);
	EXPECT_NEAR(9000, solo_seen("restart_step"), 20);
	EXPECT_EQ(56, solo_seen("enable_step"));
}

TEST(bits_left_set_show_as_unasked_motion)
{
	ASSERT_TRUE(solo_start("generic@1"));
	solo_use_velocity();
	ASSERT_TRUE(solo_enable());
	solo_command(60 * RPM);
	solo_run(10);
	EXPECT_EQ(0, solo_seen("unasked_travel"));
	DOOR("set 1 enable 0");
	solo_run(3);
	EXPECT_EQ(MODEL_LOGIC_READY, solo_status() & MODEL_OPERATING);
	DOOR("set 1 enable 1");
	solo_run(10);
	EXPECT_EQ(1, solo_seen("unasked_enables"));
	EXPECT_NEAR(36000, solo_seen("unasked_travel"), 1);

	DOOR("fault 1 0x8000 0x21");
	DOOR("fault 1 0");
	EXPECT_EQ(0x21, solo_get(129));
	EXPECT_EQ(DONE, solo_exec(99));
	EXPECT_EQ(2, solo_seen("unasked_enables"));
	EXPECT_EQ(0, solo_get(129));
}

TEST(makers_classes_raise_bit_15)
{
	ASSERT_TRUE(solo_start("generic@1"));
	DOOR("warn 1 0 5");
	DOOR("put 1 S-0-0182 6");
	EXPECT_EQ(5, solo_get(181));
	EXPECT_EQ(0x1800, solo_status() & 0x1800);
	EXPECT_EQ(0x8000, solo_get(12));
	EXPECT_EQ(0x8002, solo_get(13));
	EXPECT_EQ(0, solo_status() & 0x1800);
}

TEST_HARNESS_MAIN
