// SPDX-License-Identifier: GPL-2.0
/*
 * The procedures of an axis that only some drives have, and jobs that end badly.
 */
#include "rig_axis.h"
#include "rig_harness.h"

#define POSITION SERCOS_QUANTITY_POSITION
#define MARKER	 300000

FIXTURE(job) {
};

FIXTURE_VARIANT(job) {
	const char *drives;
};

/* clang-format off */
FIXTURE_VARIANT_ADD(job, generic) { "generic@1,position=123456" };
FIXTURE_VARIANT_ADD(job, bmaxx) { QUICK_BMAXX ",position=123456" };
/* clang-format on */

FIXTURE_SETUP(job)
{
}

FIXTURE_TEARDOWN(job)
{
	rig_stop();
}

static int find_marker(void)
{
	int err = sercos_axis_find_marker(x, &rig.error);

	while (!err && sercos_axis_job(x) && !sercos_axis_is_armed(x))
		err = rig_cycles(1);
	return err ?: rig_glide(x, 40, 200) ?: rig_wait(x);
}

RIG_TEST(job, the_master_homes_without_a_step)
{
	ASSERT_OK(rig_open_axis(variant->drives, "mode = position\nS-0-0052 = 1000"));
	ASSERT_OK(rig_enable(x));
	EXPECT_FAILS(EAGAIN, sercos_axis_reference(x, &rig.error));

	/* The second time, S-0-0403 is set from the start. */
	for (int round = 0; round < 2; round++) {
		double reference = 1000 + 500 * round;
		int64_t machine;

		ASSERT_OK(find_marker());
		EXPECT_ABOUT(round ? 1000 : MARKER / 1e4, sercos_axis_marker(x), 2e-4);
		machine = rig_seen(1, "machine_position");
		rig_door("clear");
		ASSERT_OK(FINISH(x, sercos_axis_reference(x, &rig.error)));
		ASSERT_OK(rig_cycles(100));

		EXPECT_TRUE(sercos_axis_is_homed(x));
		EXPECT_ABOUT(reference + (machine - MARKER) / 1e4, sercos_axis_position(x), 2e-4);
		EXPECT_LE(rig_seen(1, "handover_step"), 1);
		EXPECT_LE(rig_seen(1, "travel"), 1);
		EXPECT_EQ(0, rig_seen(1, "commands"));
		EXPECT_EQ(0, rig_value(S(301)));
		ASSERT_OK(rig_glide(x, -40, 200));
		rig_door("put 1 S-0-0052 15000000");
	}
}

RIG_TEST(job, a_new_coordinate_moves_nothing)
{
	ASSERT_OK(rig_open_axis(variant->drives, "mode = position"));
	ASSERT_OK(rig_enable(x));
	EXPECT_FAILS(ERANGE, sercos_axis_set_coordinate(x, 1e6, &rig.error));
	ASSERT_OK(FINISH(x, sercos_axis_set_coordinate(x, -7000, &rig.error)));
	ASSERT_OK(rig_cycles(100));
	EXPECT_ABOUT(-7000, sercos_axis_position(x), 1e-9);
	EXPECT_ABOUT(-7000, sercos_axis_setpoint(x, POSITION), 1e-9);
	EXPECT_EQ(-70000000, rig_seen(1, "position_command"));
	EXPECT_EQ(0, rig_seen(1, "handover_step"));
	EXPECT_EQ(0, rig_seen(1, "travel"));

	ASSERT_OK(rig_coast(x, 0.1, 5));
	EXPECT_FAILS(EAGAIN, sercos_axis_set_coordinate(x, 0, &rig.error));
	EXPECT_SAYS("while its position command moves");
}

RIG_TEST(job, a_turning_spindle_is_oriented_and_held)
{
	ASSERT_OK(
		rig_open_axis(variant->drives,
			      "mode = velocity\nS-0-0076 = 0x82\nS-0-0222 = 120\nS-0-0057 = 0.01"));
	ASSERT_OK(rig_enable(x));
	ASSERT_OK(rig_turn(x, 600, 200));
	ASSERT_OK(FINISH(x, sercos_axis_orient(x, 90, &rig.error)));
	EXPECT_EQ(SERCOS_JOB_ORIENT, sercos_axis_job(x));
	EXPECT_ABOUT(90, sercos_axis_position(x), 0.01);
	EXPECT_NEAR(MARKER + 900000, rig_seen(1, "machine_position") % 3600000, 100);
	EXPECT_EQ(-EAGAIN, sercos_axis_set_velocity(x, 600));

	ASSERT_OK(rig_cancel(x));
	ASSERT_OK(rig_cycles(100));
	EXPECT_EQ(0, rig_seen(1, "commands"));
	EXPECT_EQ(0, rig_seen(1, "velocity"));
	EXPECT_ABOUT(90, sercos_axis_position(x), 0.01);
}

RIG_TEST(job, a_parked_axis_cannot_be_enabled)
{
	ASSERT_OK(rig_open_axis(variant->drives, "mode = position"));
	ASSERT_OK(rig_enable(x));
	ASSERT_OK(FINISH(x, sercos_axis_home(x, &rig.error)));
	EXPECT_FAILS(EAGAIN, sercos_axis_park(x, &rig.error));
	ASSERT_OK(rig_disable(x));

	ASSERT_OK(FINISH(x, sercos_axis_park(x, &rig.error)));
	EXPECT_EQ(1, rig_seen(1, "commands"));
	EXPECT_FALSE(sercos_axis_is_homed(x));
	EXPECT_FAILS(EBUSY, sercos_axis_enable(x, &rig.error));
	ASSERT_OK(rig_cancel(x));
	EXPECT_EQ(0, rig_seen(1, "commands"));
	ASSERT_OK(rig_enable(x));
}

/* Two of the edges get no real-time bit. */
RIG_TEST(job, four_edges_are_latched_across_the_modulo_limit)
{
	static const double expected[] = { 350, 370, 355, 375 };

	ASSERT_OK(rig_open_axis(variant->drives, "mode = position\nS-0-0076 = 0x82"));
	rig_door("set 1 probe1 3500000");
	rig_door("set 1 probe2 3550000");
	rig_door("set 1 probe_width 200000");
	EXPECT_FAILS(EINVAL, sercos_axis_probe(x, 0x10, &rig.error));
	ASSERT_OK(rig_enable(x));
	ASSERT_OK(FINISH(x, sercos_axis_probe(x, 0xf, &rig.error)));
	ASSERT_OK(rig_glide(x, 720, 600));
	EXPECT_EQ(0xf, sercos_axis_tripped(x));
	for (unsigned int i = 0; i < ARRAY_SIZE(expected); i++)
		EXPECT_ABOUT(expected[i], sercos_axis_probed(x, 1U << i), 2e-4);
}

RIG_FIXTURE(any, NULL)

RIG_TEST(any, probing_uses_what_the_telegrams_carry)
{
	ASSERT_OK(rig_open_axis(
		QUICK_BMAXX ",probe2=100000",
		"mode = position\ncommand = S-0-0047, S-0-0406\nfeedback = S-0-0051, S-0-0179"));
	ASSERT_OK(rig_enable(x));
	ASSERT_OK(FINISH(x, sercos_axis_probe(x, SERCOS_PROBE2_RISING, &rig.error)));
	EXPECT_EQ(0, rig_value(S(301)));
	ASSERT_OK(rig_glide(x, 20, 100));
	EXPECT_ABOUT(10, sercos_axis_probed(x, SERCOS_PROBE2_RISING), 2e-4);
}

RIG_TEST(any, a_probe_value_in_the_at_comes_with_the_trip)
{
	ASSERT_OK(rig_open_axis("generic@1,probe1=3650000,probe_width=100000",
				"mode = position\nS-0-0076 = 0x82\n"
				"feedback = S-0-0051, S-0-0130, S-0-0131"));
	ASSERT_OK(rig_enable(x));
	for (unsigned int edge = SERCOS_PROBE1_RISING; edge <= SERCOS_PROBE1_FALLING; edge++) {
		ASSERT_OK(FINISH(x, sercos_axis_probe(x, edge, &rig.error)));
		for (int i = 0; i < 2000 && !sercos_axis_tripped(x); i++) {
			ASSERT_TRUE(isnan(sercos_axis_probed(x, edge)));
			ASSERT_OK(rig_coast(x, edge == SERCOS_PROBE1_RISING ? 0.7 : 0.3, 1));
		}
		EXPECT_ABOUT(355 + 10 * edge, sercos_axis_probed(x, edge), 2e-4);
		ASSERT_OK(rig_cycles(250));
		EXPECT_ABOUT(355 + 10 * edge, sercos_axis_probed(x, edge), 2e-4);
		ASSERT_OK(rig_cancel(x));
	}
}

RIG_TEST(any, the_applications_real_time_bits_are_left_alone)
{
	ASSERT_OK(rig_open_axis("generic@1,probe1=100000",
				"mode = position\nS-0-0301 = P-0-0010\nS-0-0303 = P-0-0011\n"
				"S-0-0305 = S-0-0331\nS-0-0307 = S-0-0336"));
	sercos_drive_set_rt_bit(sercos_axis_drive(x), 1, true);
	ASSERT_OK(rig_enable(x));
	EXPECT_FAILS(EBUSY, FINISH(x, sercos_axis_find_marker(x, &rig.error)));
	EXPECT_SAYS("S-0-0407");

	ASSERT_OK(FINISH(x, sercos_axis_probe(x, SERCOS_PROBE1_RISING, &rig.error)));
	ASSERT_OK(rig_glide(x, 20, 100));
	EXPECT_ABOUT(10, sercos_axis_probed(x, SERCOS_PROBE1_RISING), 2e-4);
	EXPECT_EQ(331, rig_value(S(305)));
	ASSERT_OK(rig_cancel(x));
	EXPECT_EQ(1, rig_value(P(10)));
}

RIG_TEST(any, position_switches)
{
	ASSERT_OK(rig_open_axis("generic@1", "mode = position\nfeedback = S-0-0051, S-0-0059"));
	ASSERT_OK(rig_enable(x));
	EXPECT_FAILS(EINVAL, sercos_axis_set_switch(x, 8, 0, &rig.error));
	ASSERT_OK(FINISH(x, sercos_axis_set_switch(x, 0, 10, &rig.error)));
	ASSERT_OK(FINISH(x, sercos_axis_set_switch(x, 7, 30, &rig.error)));
	EXPECT_EQ(300000, rig_value(S(67)));
	ASSERT_OK(rig_glide(x, 20, 50));
	EXPECT_EQ(0x01, sercos_axis_switches(x) & 0x81);
	ASSERT_OK(rig_glide(x, 20, 50));
	EXPECT_EQ(0x81, sercos_axis_switches(x) & 0x81);
}

RIG_TEST(any, parameters_are_saved_loaded_and_made_new)
{
	int64_t factory;

	ASSERT_OK(rig_open_axis("generic@1", "mode = position"));
	factory = rig_value(S(104));
	ASSERT_OK(sercos_write_int(rig.ring, 1, S(104), 123, &rig.error));
	ASSERT_OK(FINISH(x, sercos_axis_save(x, &rig.error)));
	EXPECT_FAILS(EBUSY, sercos_memory_defaults(rig.ring, 1, &rig.error));
	EXPECT_SAYS("cannot load its defaults in CP4; take the ring to CP2");

	ASSERT_OK(sercos_set_phase(rig.ring, 2, &rig.error));
	ASSERT_OK(sercos_memory_defaults(rig.ring, 1, &rig.error));
	EXPECT_EQ(factory, rig_value(S(104)));
	ASSERT_OK(sercos_memory_load(rig.ring, 1, &rig.error));
	EXPECT_EQ(123, rig_value(S(104)));
}

static int home_for_ever(void)
{
	int err = rig_open_axis("generic@1", "mode = position");

	rig_door("set 1 home none");
	return err ?: rig_enable(x) ?: sercos_axis_home(x, &rig.error) ?: rig_cycles(300);
}

RIG_TEST(any, a_disable_ends_homing_for_good)
{
	ASSERT_OK(home_for_ever());
	EXPECT_FAILS(ETIMEDOUT, sercos_axis_wait(x, 10, &rig.error));
	EXPECT_SAYS("has not ended homing after 10 ms");
	EXPECT_FAILS(ECANCELED, rig_disable(x));
	EXPECT_EQ(0, rig_seen(1, "commands"));
	EXPECT_EQ(0, rig_seen(1, "torque_cuts"));

	rig_door("clear");
	ASSERT_OK(rig_enable(x));
	ASSERT_OK(rig_cycles(100));
	EXPECT_EQ(0, rig_seen(1, "travel"));
}

RIG_TEST(any, closing_the_loop_clears_the_command)
{
	ASSERT_OK(home_for_ever());
	ASSERT_NE(0, rig_seen(1, "velocity"));
	sercos_loop_close(rig.loop);
	rig.loop = NULL;
	usleep(200000);
	EXPECT_EQ(0, rig_seen(1, "commands"));
	EXPECT_EQ(0, rig_seen(1, "enabled"));
	EXPECT_EQ(0, rig_seen(1, "velocity"));
	EXPECT_EQ(0, rig_seen(1, "torque_cuts"));
}

RIG_TEST(any, a_cut_fibre_ends_homing)
{
	ASSERT_OK(home_for_ever());
	rig_door("cut 0");
	EXPECT_FAILS(ENETDOWN, rig_cycles(100));
	rig_door("mend");
	ASSERT_OK(rig_up(RING_4MBIT DRIVE_X));
	ASSERT_OK(sercos_loop_refresh(rig.loop, &rig.error));
	EXPECT_EQ(SERCOS_JOB_NONE, sercos_axis_job(x));
	EXPECT_NE(0, sercos_axis_result(x, NULL));

	rig_door("clear");
	ASSERT_OK(rig_enable(x));
	ASSERT_OK(rig_cycles(100));
	EXPECT_EQ(0, rig_seen(1, "travel"));
	ASSERT_OK(rig_glide(x, 10, 50));
	EXPECT_NEAR(100000, rig_seen(1, "travel"), 2);
}

/* The kernel cannot stop an enable that it has not been sent yet. */
RIG_TEST(any, a_waiting_enable_lapses_when_another_drive_fails)
{
	ASSERT_OK(rig_open_axis("bmaxx@1,boot=0,enable=0 generic@2",
				"mode = position\n[drive Y]\naddress = 2"));
	ASSERT_OK(sercos_axis_enable(x, &rig.error));
	ASSERT_OK(rig_cycles(20));
	rig_door("fault 2 1");
	EXPECT_FAILS(EIO, rig_wait(x));
	rig_door("set 1 enable 1");
	ASSERT_OK(rig_cycles(100));
	EXPECT_EQ(0, rig_seen(1, "enables"));
}

TEST_HARNESS_MAIN
