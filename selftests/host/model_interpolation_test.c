// SPDX-License-Identifier: GPL-2.0
/*
 * Drive-internal interpolation in the simulated b maXX.
 */
#include "kselftest_harness.h"
#include "model_solo.h"

#define INTERPOLATION 0x13

/* Ends in CP2. The MDT will carry @command. */
static bool start(const char *drives, u16 command)
{
	if (!solo_start(drives))
		return false;
	solo.mode = INTERPOLATION;
	solo.command = command;
	return true;
}

static bool enable_at(s64 target)
{
	if (!solo_to_cp4())
		return false;
	solo_command(target);
	solo_control(0, 5);
	solo_control(MODEL_FOLLOW, 5);
	return solo_status() >> 14 == 3;
}

TEST(an_enable_travels_to_the_stored_target)
{
	ASSERT_TRUE(start("bmaxx@1,position=3600000", 47));
	ASSERT_TRUE(solo_enable());
	solo_run(500);
	EXPECT_NEAR(-60 * RPM, solo_get(40), 1);
	EXPECT_EQ(0, solo_get(342));
	solo_run(700);
	EXPECT_EQ(0, solo_feedback());
	EXPECT_EQ(1, solo_get(342));
	EXPECT_NEAR(TURN, solo_seen("travel"), 2);
	EXPECT_NEAR(TURN, solo_seen("unasked_travel"), 2);
	EXPECT_EQ(TURN, solo_seen("enable_step"));

	SET(258, 1000);
	solo_run(100);
	EXPECT_EQ(1000, solo_feedback());
	EXPECT_EQ(1000, solo_get(430));
	EXPECT_NEAR(TURN, solo_seen("unasked_travel"), 2);
}

TEST(a_cyclic_target_counts_at_once_and_a_halt_interrupts)
{
	s64 halted_at;

	ASSERT_TRUE(start("bmaxx@1,position=5000", 258));
	SET(259, 600 * RPM);
	ASSERT_TRUE(enable_at(5000));
	solo_run(50);
	EXPECT_EQ(0, solo_seen("travel"));

	/* 500 rad/s^2 are 4.775 rpm in a millisecond. */
	solo_command(10LL * TURN);
	solo_run(52);
	EXPECT_NEAR(239LL * RPM, model_axis_velocity(solo.drive), 10LL * RPM);
	solo_run(200);
	EXPECT_NEAR(600LL * RPM, solo_get(40), 1);
	solo_control(MODEL_ON | MODEL_ENABLE, 200);
	halted_at = solo_feedback();
	solo_run(50);
	EXPECT_EQ(halted_at, solo_feedback());
	EXPECT_GT(5 * TURN, halted_at);
	solo_control(MODEL_FOLLOW, 1500);
	EXPECT_EQ(10 * TURN, solo_feedback());
	EXPECT_NEAR(10LL * TURN - 5000, solo_seen("travel"), 2);
	EXPECT_EQ(0, solo_seen("unasked_travel"));
}

TEST(no_speed_is_no_move)
{
	ASSERT_TRUE(start("bmaxx@1,position=5000", 259));
	ASSERT_TRUE(solo_enable());
	solo_run(100);
	EXPECT_EQ(0, solo_seen("travel"));
	solo_command(10LL * RPM);
	solo_run(100);
	EXPECT_EQ(0, solo_feedback());
}

TEST(a_modulo_target_is_reached_in_the_set_direction)
{
	static const s64 ends[] = { TURN + 4999, 4999, 4999 };

	for (int direction = 0; direction < 3; direction++) {
		ASSERT_TRUE(start("bmaxx@1,position=5000", 258));
		SET(76, 0x8a);
		SET(393, direction);
		ASSERT_TRUE(enable_at(4999));
		solo_run(1200);
		EXPECT_EQ(ends[direction], solo_seen("machine_position"));
	}
}

TEST_HARNESS_MAIN
