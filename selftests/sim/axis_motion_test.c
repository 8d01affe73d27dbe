// SPDX-License-Identifier: GPL-2.0
/*
 * The values of an axis in its units, across the ends of its range, and across a change of mode.
 */
#include "rig_axis.h"
#include "rig_harness.h"

#define POSITION SERCOS_QUANTITY_POSITION
#define VELOCITY SERCOS_QUANTITY_VELOCITY
#define TORQUE	 SERCOS_QUANTITY_TORQUE
#define TURN	 3600000

RIG_FIXTURE(units, NULL)

RIG_TEST(units, a_geared_screw_in_mm_and_inches)
{
	ASSERT_OK(rig_open_axis("generic@1",
				"mode = position\nS-0-0076 = 0x41\nS-0-0121 = 3\nS-0-0122 = 1"));
	EXPECT_EQ(SERCOS_UNIT_MM, sercos_axis_unit(x, POSITION));
	ASSERT_OK(rig_enable(x));
	ASSERT_OK(rig_glide(x, 5, 300));
	EXPECT_NEAR(3 * TURN / 2, rig_seen(1, "machine_position"), 100);

	ASSERT_OK(sercos_axis_set_unit(x, POSITION, SERCOS_UNIT_INCH, &rig.error));
	EXPECT_ABOUT(5 / 25.4, sercos_axis_position(x), 1e-5);
	ASSERT_OK(sercos_axis_set_unit(x, VELOCITY, SERCOS_UNIT_MM_PER_MIN, &rig.error));
	ASSERT_OK(rig_coast(x, 0.01 / 25.4, 200));
	EXPECT_ABOUT(600, sercos_axis_velocity(x), 6);
	EXPECT_NEAR(1800000, rig_seen(1, "velocity"), 18000);

	EXPECT_FAILS(EDOM, sercos_axis_set_unit(x, TORQUE, SERCOS_UNIT_NM, &rig.error));
	EXPECT_SAYS("drive 1 (X) has no torque in Nm: S-0-0086");
	EXPECT_TRUE(isnan(sercos_axis_torque(x)));
}

RIG_TEST(units, velocity_and_torque_follow_the_position_whatever_the_polarities)
{
	for (int inverted = 0; inverted < 4; inverted++) {
		char keys[160];

		snprintf(
			keys, sizeof(keys),
			"mode = velocity\nmode1 = torque\nS-0-0086 = 2\nS-0-0055 = %d\nS-0-0043 = %d\nS-0-0085 = %d",
			inverted & 1 ? 5 : 0, inverted & 2 ? 1 : 4, inverted & 2 ? 4 : 1);
		ASSERT_OK(rig_open_axis("generic@1", keys));
		ASSERT_OK(rig_enable(x));
		ASSERT_OK(rig_turn(x, 60, 100));
		EXPECT_ABOUT(60, sercos_axis_velocity(x), 0.01);
		EXPECT_ABOUT(36, sercos_axis_position(x), 1);
		EXPECT_NEAR(inverted & 1 ? -360000 : 360000, rig_seen(1, "machine_position"),
			    10000);

		/* Friction takes 1 % of 5 Nm. */
		ASSERT_OK(FINISH(x, sercos_axis_set_mode(x, 1, &rig.error)));
		EXPECT_EQ(SERCOS_CONTROLS_TORQUE, sercos_axis_controls(x));
		EXPECT_ABOUT(0.05, sercos_axis_setpoint(x, TORQUE), 0.011);
		ASSERT_OK(sercos_axis_set_torque(x, 0.5));
		ASSERT_OK(rig_cycles(20));
		EXPECT_ABOUT(0.5, sercos_axis_torque(x), 0.011);
		EXPECT_GT(sercos_axis_velocity(x), 100);
	}
}

RIG_TEST(units, the_position_is_continuous_across_the_modulo_limit)
{
	ASSERT_OK(rig_open_axis("generic@1", "mode = position\nS-0-0076 = 0x82"));
	ASSERT_OK(rig_enable(x));
	ASSERT_OK(rig_glide(x, 1000, 300));
	EXPECT_ABOUT(1000, sercos_axis_position(x), 2e-4);
	EXPECT_NEAR(2800000, rig_seen(1, "position"), 1);
	ASSERT_OK(rig_glide(x, -1500, 400));
	EXPECT_ABOUT(-500, sercos_axis_position(x), 2e-4);
	EXPECT_NEAR(-5000000, rig_seen(1, "machine_position"), 1);

	/* On the bus this would be no step at all. */
	EXPECT_EQ(-ERANGE, sercos_axis_set_position(x, -140));
	EXPECT_FAILS(ERANGE, rig_wait(x));
	EXPECT_SAYS("was disabled: a position command of -140 deg");
	EXPECT_EQ(0, rig_seen(1, "enabled"));
}

RIG_TEST(units, the_position_is_continuous_across_32_bits)
{
	ASSERT_OK(rig_open_axis("generic@1,position=2147000000", "mode = position"));
	ASSERT_OK(rig_enable(x));
	ASSERT_OK(rig_glide(x, 100, 100));
	EXPECT_ABOUT(214800, sercos_axis_position(x), 2e-4);
	EXPECT_NEAR(2148000000 - (1LL << 32), rig_seen(1, "position"), 1);
	EXPECT_NEAR(1000000, rig_seen(1, "travel"), 2);

	EXPECT_EQ(-ERANGE, sercos_axis_set_position(x, NAN));
	EXPECT_FAILS(ERANGE, rig_wait(x));
	EXPECT_NEAR(1000000, rig_seen(1, "travel"), 2);
}

RIG_TEST(units, a_unit_outlasts_a_new_scaling_or_the_axis_stays_offline)
{
	struct sercos_axis *again;

	ASSERT_OK(rig_open_axis("generic@1,position=900000", "mode = position"));
	EXPECT_FAILS(EBUSY, sercos_axis_open(sercos_axis_drive(x), &again, &rig.error));
	ASSERT_OK(rig_up(RING_4MBIT DRIVE_X "S-0-0076 = 10\nS-0-0079 = 4096\n"));
	ASSERT_OK(sercos_loop_refresh(rig.loop, &rig.error));
	EXPECT_ABOUT(90, sercos_axis_position(x), 1e-9);

	ASSERT_OK(rig_up(RING_4MBIT DRIVE_X "S-0-0076 = 0\n"));
	EXPECT_FAILS(EDOM, sercos_loop_refresh(rig.loop, &rig.error));
	ASSERT_OK(rig_cycles(2));
	EXPECT_FAILS(ENETDOWN, sercos_axis_enable(x, &rig.error));
}

FIXTURE(modes) {
};

FIXTURE_VARIANT(modes) {
	const char *drives;
};

/* clang-format off */
FIXTURE_VARIANT_ADD(modes, generic) { "generic@1" };
FIXTURE_VARIANT_ADD(modes, s700) { QUICK_S700 };
FIXTURE_VARIANT_ADD(modes, bmaxx) { QUICK_BMAXX };
/* clang-format on */

FIXTURE_SETUP(modes)
{
	ASSERT_OK(rig_open_axis(variant->drives, "mode = position-lagless\nmode1 = velocity"));
	ASSERT_OK(rig_enable(x));
}

FIXTURE_TEARDOWN(modes)
{
	rig_stop();
}

/* The worst departure from @rpm, while positions go on by @step a cycle if that is not 0. */
static double worst_speed_error(double rpm, double step)
{
	double worst = 0;

	for (int i = 0; i < 50; i++) {
		if (step ? rig_coast(x, step, 1) : rig_cycles(1))
			return INFINITY;
		worst = fmax(worst, fabs(sercos_axis_velocity(x) - rpm));
	}
	return worst;
}

RIG_TEST(modes, a_switch_in_motion_leaves_no_step)
{
	ASSERT_OK(rig_coast(x, 0.6, 200));
	rig_door("clear");

	ASSERT_OK(sercos_axis_set_mode(x, 1, &rig.error));
	EXPECT_FAILS(EBUSY, sercos_axis_set_mode(x, 0, &rig.error));
	EXPECT_ABOUT(0, worst_speed_error(100, 0), 0.2);
	EXPECT_EQ(1, sercos_axis_mode(x));
	EXPECT_EQ(-EAGAIN, sercos_axis_set_position(x, 0));
	/* In 0.0001 rpm. */
	EXPECT_LE(rig_seen(1, "velocity_step"), 1000);

	ASSERT_OK(rig_turn(x, 200, 200));
	ASSERT_OK(sercos_axis_set_mode(x, 0, &rig.error));
	EXPECT_ABOUT(0, worst_speed_error(200, 1.2), 0.4);
	EXPECT_EQ(0, sercos_axis_mode(x));
	EXPECT_LE(rig_seen(1, "switch_step"), 2);
	EXPECT_EQ(0, rig_seen(1, "stops"));

	EXPECT_FAILS(EINVAL, sercos_axis_set_mode(x, 2, &rig.error));
	EXPECT_SAYS("drive 1 (X) has no operation mode 2");
}

TEST_HARNESS_MAIN
