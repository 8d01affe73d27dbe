// SPDX-License-Identifier: GPL-2.0
/*
 * An axis keeps count of the turns of a modulo range, however fast it goes and however far ahead
 * its set-points are.
 */
#include "rig_axis.h"
#include "rig_harness.h"

#define POSITION SERCOS_QUANTITY_POSITION
#define ONE_TURN "S-0-0076 = 0x82\nS-0-0103 = 360\n"
#define LEAD	 200

RIG_FIXTURE(range, NULL)

static int open_with_queue(void)
{
	int err = rig_open_axis("generic@1", ONE_TURN "mode = position-lagless");

	return err ?: sercos_loop_set_queue(rig.loop, LEAD, 0, &rig.error) ?: rig_enable(x);
}

/* Twice the program sleeps for most of its lead, while the axis changes its speed. */
RIG_TEST(range, queued_set_points_go_many_turns_ahead)
{
	const double distance = 20 * 360;
	const int cycles = 1000;

	ASSERT_OK(open_with_queue());
	for (int i = 1; i <= cycles + 2 * LEAD; i++) {
		double position = distance * (1 - cos(M_PI * fmin(i, cycles) / cycles)) / 2;

		ASSERT_EQ(0, sercos_axis_set_position(x, position));
		ASSERT_TRUE(rig_is_about(position, sercos_axis_setpoint(x, POSITION), 1e-4));
		ASSERT_OK(rig_cycles(1));
		if (i == 300 || i == 1000)
			usleep(LEAD * 900);
	}
	EXPECT_ABOUT(distance, sercos_axis_position(x), 1e-3);
	EXPECT_NEAR(distance * 1e4, rig_seen(1, "machine_position"), 10);
	ASSERT_OK(rig_disable(x));
}

RIG_TEST(range, half_a_range_from_the_last_queued_one_is_still_refused)
{
	ASSERT_OK(open_with_queue());
	ASSERT_OK(rig_coast(x, 0.5, 100));
	EXPECT_EQ(-ERANGE, sercos_axis_set_position(x, 50 - 181));
	EXPECT_FAILS(ERANGE, rig_wait(x));
}

/* At 8 ms, 5000 rpm are two thirds of a turn in a cycle. */
RIG_TEST(range, a_spindle_may_turn_more_than_half_a_range_in_a_cycle)
{
	ASSERT_OK(rig_start("generic@1"));
	ASSERT_OK(rig_up("[ring]\ncycle = 8000\n" DRIVE_X ONE_TURN "mode = velocity\n"));
	ASSERT_OK(rig_claim());
	ASSERT_OK(sercos_axis_open(sercos_loop_drive(rig.loop, 1), &x, &rig.error));
	ASSERT_OK(rig_enable(x));
	ASSERT_OK(rig_turn(x, 5000, 50));
	EXPECT_ABOUT(5000, sercos_axis_velocity(x), 0.01);
	ASSERT_OK(rig_disable(x));
	ASSERT_OK(rig_cycles(5));
	EXPECT_NEAR(rig_seen(1, "machine_position"), sercos_axis_position(x) * 1e4, 2);
}

TEST_HARNESS_MAIN
