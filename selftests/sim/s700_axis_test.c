// SPDX-License-Identifier: GPL-2.0
/*
 * An axis on the model of the Kollmorgen S700. A number in a case's name is that of an item in
 * Documentation/drives/s700.rst; the examples are those of the drive's manual.
 */
#include "rig_axis.h"
#include "rig_harness.h"

#define POSITION SERCOS_QUANTITY_POSITION
#define TURN	 1048576
#define ROTARY	 "S-0-0076 = 10\nS-0-0079 = 1048576\n"
#define PROBING	 "S-0-0032 = 11\n" ROTARY "P-0-3000 = 26\nP-0-3001 = 26\n"
#define SWITCHES "mode = position\nfeedback = S-0-0051, S-0-0059\n"

RIG_FIXTURE(s700, NULL)

static int put(uint16_t idn, int64_t counts)
{
	return sercos_write_int(rig.ring, 1, idn, counts, &rig.error);
}

RIG_TEST(s700, s700_04_a_reset_disables_first_and_hides_a_limit_switch)
{
	ASSERT_OK(rig_open_axis(QUICK_S700 ",limit_high=100000", "mode = position\nP-0-3015 = 1"));
	ASSERT_OK(rig_enable(x));
	ASSERT_OK(FINISH(x, sercos_axis_reset(x, &rig.error)));
	EXPECT_EQ(0, rig_seen(1, "control") & 0xe000);

	ASSERT_OK(rig_enable(x));
	EXPECT_FAILS(EIO, rig_coast(x, 0.2, 500));
	EXPECT_SAYS("such as a limit switch (F24)");
	ASSERT_OK(FINISH(x, sercos_axis_reset(x, &rig.error)));
	ASSERT_OK(rig_cycles(100));
	EXPECT_EQ(1, rig_seen(1, "limit_high"));
	EXPECT_STREQ("", rig_words(x, 1));
	EXPECT_STREQ("target outside the travel range", rig_words(x, 2));
	ASSERT_OK(rig_enable(x));
	ASSERT_OK(rig_glide(x, -20, 100));
	EXPECT_EQ(0, rig_seen(1, "limit_high"));
}

RIG_TEST(s700, a_reset_that_restarts_the_drive_brings_the_axis_back)
{
	ASSERT_OK(rig_open_axis(QUICK_S700, "mode = position"));
	ASSERT_OK(rig_enable(x));
	rig_door("fault 1 4");
	ASSERT_OK(rig_cycles(3));
	EXPECT_FAILS(EIO, rig_wait(x));
	EXPECT_SAYS("motor too hot (F06; a reset restarts the drive)");
	rig_door("fault 1 0");
	ASSERT_OK(FINISH(x, sercos_axis_reset(x, &rig.error)));
	EXPECT_EQ(1, rig_seen(1, "restarts"));
	ASSERT_OK(rig_enable(x));
	EXPECT_EQ(0, rig_seen(1, "restart_step"));
}

RIG_TEST(s700, s700_05_no_enable_without_the_hardware_enable)
{
	ASSERT_OK(rig_open_axis(QUICK_S700, "mode = position"));
	rig_door("set 1 enable 0");
	EXPECT_FAILS(EAGAIN, rig_enable(x));
	EXPECT_SAYS("its hardware enable is off");
	EXPECT_EQ(0, rig_seen(1, "class1"));

	rig_door("set 1 enable 1");
	ASSERT_OK(rig_enable(x));
	rig_door("set 1 enable 0");
	ASSERT_OK(rig_cycles(3));
	EXPECT_FAILS(EIO, rig_wait(x));
	EXPECT_SAYS("F29, but no fault of the ring");
}

RIG_TEST(s700, s700_10_status_bit_3_is_not_awaited)
{
	ASSERT_OK(rig_open_axis(QUICK_S700, "mode = position"));
	ASSERT_OK(rig_enable(x));
	ASSERT_OK(rig_glide(x, 90, 100));
	EXPECT_NEAR(TURN / 4, rig_seen(1, "position"), 1);
	EXPECT_EQ(0, rig_seen(1, "status") & SERCOS_STATUS_FOLLOWING);
	EXPECT_EQ(0, rig_seen(1, "control") & SERCOS_CONTROL_SYNC);
	EXPECT_NE(0, rig_open_axis(QUICK_S700, "mode = position\nmode2 = velocity"));
	EXPECT_SAYS("S-0-0034");
}

RIG_TEST(s700, s700_11_too_much_speed_is_told_in_words)
{
	ASSERT_OK(rig_open_axis(QUICK_S700, "mode = position"));
	ASSERT_OK(rig_enable(x));
	EXPECT_FAILS(EIO, rig_coast(x, 20, 50));
	EXPECT_SAYS("position command step too large (F28)");
}

RIG_TEST(s700, s700_12_each_value_is_written_in_its_phase)
{
	struct sercos_value *motor;

	ASSERT_OK(rig_open_axis(QUICK_S700, "mode = position\nS-0-0141 = \"M1\"\nS-0-0126 = 12.5"));
	EXPECT_EQ(125, rig_read(1, S(126)));
	ASSERT_OK(sercos_read(rig.ring, 1, S(141), SERCOS_ELEMENT_DATA, &motor, &rig.error));
	EXPECT_STREQ("M1", sercos_value_data(motor));
	sercos_value_free(motor);
	EXPECT_NE(0, put(S(126), 0));
	EXPECT_EQ(0x7005, sercos_error_code(&rig.error));
}

RIG_TEST(s700, s700_14_a_default_out_of_range_is_refused_by_name)
{
	ASSERT_OK(rig_open_axis(QUICK_S700, "mode = position"));
	EXPECT_NE(0, put(S(42), rig_read(1, S(42))));
	EXPECT_EQ(0x7007, sercos_error_code(&rig.error));
	EXPECT_SAYS("S-0-0042");
	EXPECT_LT(rig_read(1, S(137)), 0);
}

RIG_TEST(s700, s700_15_the_scaling_is_read_after_the_run_up)
{
	ASSERT_OK(rig_open_axis(
		QUICK_S700,
		"mode = position\nS-0-0079 = 360000\nS-0-0103 = 0x57E40\nS-0-0076 = 10"));
	EXPECT_EQ(360000, sercos_units_modulo(sercos_axis_units(x)));
	ASSERT_OK(rig_enable(x));
	ASSERT_OK(rig_glide(x, -450, 300));
	EXPECT_ABOUT(-450, sercos_axis_position(x), 2e-3);
	EXPECT_NEAR(-5 * TURN / 4, rig_seen(1, "machine_position"), 4);
}

RIG_TEST(s700, s700_16_a_saved_polarity_is_respected)
{
	ASSERT_OK(rig_open_axis(QUICK_S700, "mode = velocity\nS-0-0043 = 5"));
	ASSERT_OK(FINISH(x, sercos_axis_save(x, &rig.error)));
	ASSERT_OK(sercos_down(rig.ring, &rig.error));
	rig_door("restart 1");
	ASSERT_OK(rig_up(RING_4MBIT DRIVE_X "mode = velocity\n"));
	ASSERT_OK(sercos_loop_refresh(rig.loop, &rig.error));
	ASSERT_OK(rig_enable(x));
	ASSERT_OK(rig_turn(x, 60, 100));
	EXPECT_EQ(-600000, rig_seen(1, "velocity_command"));
	EXPECT_GT(sercos_axis_position(x), 30);
}

RIG_TEST(s700, s700_18_example_with_an_external_encoder)
{
	ASSERT_OK(rig_open_axis(QUICK_S700, "S-0-0032 = 12\nS-0-0055 = 0\nS-0-0076 = 0x4A\n"
					    "S-0-0117 = 500\nS-0-0079 = 1048576\nP-0-3017 = 3"));
	EXPECT_NE(NULL, sercos_drive_feedback(sercos_axis_drive(x), S(53)));
	ASSERT_OK(rig_enable(x));
	ASSERT_OK(rig_glide(x, 360, 200));
	EXPECT_ABOUT(360, sercos_axis_position(x), 1e-3);
	EXPECT_NEAR(TURN, rig_value(S(53)), 1);
}

RIG_TEST(s700, s700_20_probing_at_500_us)
{
	const unsigned int edge = SERCOS_PROBE1_RISING;

	ASSERT_OK(rig_open_axis(QUICK_S700 ",probe1=100000", "mode = position"));
	ASSERT_OK(rig_up("[ring]\ncycle = 500\n" DRIVE_X));
	ASSERT_OK(sercos_loop_refresh(rig.loop, &rig.error));
	ASSERT_OK(rig_enable(x));
	ASSERT_OK(FINISH(x, sercos_axis_probe(x, edge, &rig.error)));
	for (int round = 0; round < 4; round++) {
		ASSERT_OK(rig_cycles(20 + round));
		EXPECT_EQ(0, sercos_axis_tripped(x));
		ASSERT_OK(rig_glide(x, 45, 100));
		ASSERT_OK(rig_glide(x, -45, 100));
		EXPECT_ABOUT(360.0 * 100000 / TURN, sercos_axis_probed(x, edge), 4e-4);
		ASSERT_OK(FINISH(x, sercos_axis_rearm(x)));
	}
}

#define LINEAR "mode = position\nS-0-0076 = 1\n"

RIG_TEST(s700, s700_21_a_resolver_has_no_marker_to_find)
{
	ASSERT_OK(rig_open_axis(QUICK_S700 ",resolver=1,position=-21286093", LINEAR));
	ASSERT_OK(rig_enable(x));
	EXPECT_ABOUT(-203, sercos_axis_position(x), 1e-3);
	EXPECT_FAILS(EOPNOTSUPP, FINISH(x, sercos_axis_find_marker(x, &rig.error)));
	EXPECT_SAYS("P-0-3010");
	EXPECT_SAYS("resolver");
	EXPECT_TRUE(isnan(sercos_axis_marker(x)))
	TH_LOG("marker at %g", sercos_axis_marker(x));
	EXPECT_FAILS(EAGAIN, sercos_axis_reference(x, &rig.error));
	EXPECT_FALSE(sercos_axis_is_homed(x));
	EXPECT_EQ(0, rig_seen(1, "commands"));
}

/* A new P-0-3010 shows at once, but acts only after a save and a restart. */
RIG_TEST(s700, s700_21_a_marker_where_the_axis_has_not_been_is_refused)
{
	static const char *const scalings[] = {
		LINEAR,
		"mode = position\nS-0-0076 = 0x8A\nS-0-0103 = 1048576\n",
	};

	for (size_t i = 0; i < ARRAY_SIZE(scalings); i++) {
		ASSERT_OK(rig_open_axis(QUICK_S700 ",resolver=1,position=-21286093", scalings[i]));
		ASSERT_OK(sercos_set_phase(rig.ring, 3, &rig.error) ?: put(P(3010), 2));
		ASSERT_OK(sercos_set_phase(rig.ring, 4, &rig.error));
		ASSERT_OK(sercos_loop_refresh(rig.loop, &rig.error));
		ASSERT_OK(rig_enable(x));
		EXPECT_FAILS(EPROTO, FINISH(x, sercos_axis_find_marker(x, &rig.error)));
		EXPECT_SAYS("S-0-0173");
		EXPECT_TRUE(isnan(sercos_axis_marker(x)));
	}
}

RIG_TEST(s700, an_encoders_marker_is_found_but_shifts_no_coordinates)
{
	ASSERT_OK(rig_open_axis(QUICK_S700 ",position=-21286093", LINEAR "S-0-0147 = 0xA5"));
	ASSERT_OK(rig_enable(x));
	ASSERT_OK(sercos_axis_find_marker(x, &rig.error) ?: rig_cycles(300));
	ASSERT_TRUE(sercos_axis_is_armed(x));
	ASSERT_OK(rig_glide(x, 5, 200) ?: rig_wait(x));
	EXPECT_ABOUT(-200 - 10.0 * 100000 / TURN, sercos_axis_marker(x), 1e-3);
	EXPECT_FAILS(EOPNOTSUPP, FINISH(x, sercos_axis_reference(x, &rig.error)));
	EXPECT_SAYS("S-0-0171");
}

/* The drive would run S-0-0170 and never latch, while the axis runs into what it is to touch. */
RIG_TEST(s700, s700_20_a_probe_that_cannot_trip_is_not_armed)
{
	static const struct {
		const char *keys;
		unsigned int edges;
		const char *cause;
	} cases[] = {
		{ "P-0-3039 = 1", SERCOS_PROBE1_RISING, "P-0-3039" },
		{ "P-0-3001 = 0", SERCOS_PROBE2_RISING, "P-0-3001" },
		{ "P-0-3000 = 0", SERCOS_PROBE2_FALLING, "P-0-3000" },
		{ "S-0-0426 = S-0-0053", SERCOS_PROBE1_RISING, "S-0-0426" },
	};

	for (size_t i = 0; i < ARRAY_SIZE(cases); i++) {
		ASSERT_OK(rig_open_axis(QUICK_S700, cases[i].keys));
		EXPECT_FAILS(EOPNOTSUPP,
			     FINISH(x, sercos_axis_probe(x, cases[i].edges, &rig.error)));
		EXPECT_SAYS(cases[i].cause);
		EXPECT_FALSE(sercos_axis_is_armed(x));
	}
}

RIG_TEST(s700, s700_07_at_500_us_the_commands_are_ready_by_450)
{
	static const char *const rings[] = { "baud = 4", "baud = 4\nt3 = 500" };

	for (size_t i = 0; i < ARRAY_SIZE(rings); i++) {
		ASSERT_OK(rig_start("generic@2 " QUICK_S700));
		ASSERT_OK(rig_up("[ring]\ncycle = 500\n%s\n[drive]\naddress = 2\n" DRIVE_X,
				 rings[i]));
		EXPECT_EQ(0, rig_key(rig_door("ring"), "mdt_gaps"));
		EXPECT_EQ(i ? 500 : 450, rig_read(2, S(8)));
		rig_stop();
	}
}

#define BASIC "S-0-0001 = 1000\nS-0-0002 = 1000\nS-0-0015 = 7\n"

RIG_TEST(s700, example_basic_configurations)
{
	ASSERT_OK(rig_open_axis(QUICK_S700,
				BASIC "S-0-0016 = 51\nS-0-0024 = 47\nS-0-0032 = 11\n" ROTARY));
	ASSERT_OK(rig_enable(x));
	ASSERT_OK(rig_glide(x, 360, 200));
	EXPECT_NEAR(TURN, rig_seen(1, "position"), 1);

	ASSERT_OK(rig_open_axis(
		QUICK_S700,
		BASIC "S-0-0016 = 40, 51\nS-0-0024 = 36\nS-0-0032 = 2\nS-0-0044 = 2\n" ROTARY));
	ASSERT_OK(rig_enable(x));
	ASSERT_OK(rig_turn(x, 1000, 200));
	EXPECT_EQ(10000000, rig_seen(1, "velocity_command"));
	EXPECT_ABOUT(1000, sercos_axis_velocity(x), 1e-3);

	ASSERT_OK(rig_open_axis(QUICK_S700,
				BASIC "S-0-0016 = 84, 51\nS-0-0024 = 80\nS-0-0032 = 1\n" ROTARY));
	ASSERT_OK(rig_enable(x));
	ASSERT_OK(sercos_axis_set_torque(x, 5));
	ASSERT_OK(rig_cycles(50));
	EXPECT_EQ(50, rig_seen(1, "torque_command"));
	EXPECT_ABOUT(5, sercos_axis_torque(x), 0.11);
	EXPECT_GT(rig_seen(1, "position"), 0);
}

RIG_TEST(s700, example_linear_axis)
{
	ASSERT_OK(rig_open_axis(QUICK_S700, "S-0-0032 = 11\nS-0-0076 = 9\nS-0-0077 = 1\n"
					    "S-0-0078 = -8\nS-0-0123 = 1000000"));
	ASSERT_OK(rig_enable(x));
	ASSERT_OK(rig_glide(x, 10, 200));
	EXPECT_EQ(1000000, rig_seen(1, "position_command"));
	EXPECT_NEAR(TURN, rig_seen(1, "machine_position"), 2);
	ASSERT_OK(sercos_axis_set_unit(x, POSITION, SERCOS_UNIT_REV, &rig.error));
	EXPECT_ABOUT(1, sercos_axis_position(x), 2e-6);
}

RIG_TEST(s700, example_gears)
{
	ASSERT_OK(rig_open_axis(QUICK_S700, "mode = position\nS-0-0076 = 0x4A\nS-0-0122 = 2"));
	ASSERT_OK(rig_enable(x));
	ASSERT_OK(rig_glide(x, 720, 300));
	EXPECT_NEAR(TURN, rig_seen(1, "machine_position"), 2);
	EXPECT_ABOUT(720, sercos_axis_position(x), 1e-3);

	/* At the motor, a turn on the bus is two. An axis takes that only when told to. */
	EXPECT_FAILS(EDOM, rig_open_axis(QUICK_S700, "mode = position\nS-0-0122 = 2"));
	ASSERT_OK(rig_open_axis(QUICK_S700,
				"mode = position\nS-0-0122 = 2\nquirks = no-gear-at-motor"));
	ASSERT_OK(rig_enable(x));
	ASSERT_OK(rig_glide(x, 360, 300));
	EXPECT_NEAR(2 * TURN, rig_seen(1, "machine_position"), 4);
	EXPECT_ABOUT(360, sercos_axis_position(x), 1e-3);
}

static int probe_past(unsigned int edges, double distance)
{
	return rig_enable(x)						  ?:
		       FINISH(x, sercos_axis_probe(x, edges, &rig.error)) ?:
		       rig_glide(x, distance, 1000);
}

RIG_TEST(s700, example_probing)
{
	static const struct {
		const char *keys;
		unsigned int edges;
	} examples[] = {
		{ PROBING "S-0-0169 = 0x0F", 0xf },
		/* The errata put the manual's bit 8 of S-0-0169 into S-0-0509. */
		{ PROBING "S-0-0055 = 0\nS-0-0169 = 0x0F\nS-0-0509 = 0x0100", 0xf },
		{ "P-0-3000 = 26\nS-0-0169 = 0x03", 0x3 },
	};
	static const int64_t at[] = { 100000, 150000, 200000, 250000 };

	for (size_t i = 0; i < ARRAY_SIZE(examples); i++) {
		ASSERT_OK(rig_open_axis(QUICK_S700 ",probe1=100000,probe2=200000,probe_width=50000",
					examples[i].keys));
		ASSERT_OK(probe_past(examples[i].edges, 120));
		EXPECT_EQ(examples[i].edges, sercos_axis_tripped(x));
		for (int n = 0; examples[i].edges >> n; n++)
			EXPECT_ABOUT(360.0 * at[n] / TURN, sercos_axis_probed(x, 1U << n), 4e-4);
	}
}

RIG_TEST(s700, example_probe_differences)
{
	ASSERT_OK(rig_open_axis(QUICK_S700 ",probe1=100000,probe2=200000,probe_width=50000",
				PROBING "S-0-0169 = 0x0F\nS-0-0509 = 0x1800"));
	ASSERT_OK(probe_past(0xf, 120));
	EXPECT_EQ(0x80, rig_value(S(179)) & 0x80);
	EXPECT_EQ(50000, rig_value(S(511)));

	/* Backwards, the input rises at its far end. */
	ASSERT_OK(rig_open_axis(QUICK_S700 ",position=10600000,probe1=6995390,probe_width=3497682",
				PROBING "S-0-0509 = 0x0300"));
	ASSERT_OK(probe_past(0x3, -1300));
	EXPECT_EQ(10493072, rig_value(S(130)));
	EXPECT_EQ(6995390, rig_value(S(131)));
	EXPECT_EQ(3497682, rig_value(S(510)));
}

/* For settings that count only once they are saved and the drive has started again. */
static int open_after_restart(const char *keys)
{
	int err = rig_open_axis(QUICK_S700, keys) ?: FINISH(x, sercos_axis_save(x, &rig.error));

	err = err ?: sercos_down(rig.ring, &rig.error);
	rig_door("restart 1");
	err = err ?: rig_up(RING_4MBIT DRIVE_X "%s\n", keys);
	return err ?: sercos_loop_refresh(rig.loop, &rig.error);
}

/* Bit n is digital output 1 in the middle of the nth eighth of a turn. */
static int outputs_over_a_turn(void)
{
	int outputs = 0, err = rig_enable(x);

	for (int n = 0; !err && n < 5; n++) {
		err = rig_glide(x, n ? 45 : 22.5, 30);
		outputs |= (int)rig_value(P(3036)) << n;
	}
	return err ?: outputs;
}

RIG_TEST(s700, s700_17_example_output_cams_after_a_save_and_restart)
{
	for (int positive = 0; positive < 2; positive++) {
		char keys[256];

		snprintf(keys, sizeof(keys),
			 SWITCHES "P-0-3041 = 1\nP-0-3042 = 3\nP-0-3043 = %d\nP-0-3044 = 0\n"
				  "P-0-3005 = %d\nP-0-3007 = 3",
			 positive ? 1 : 2, positive ? 40 : 41);
		ASSERT_OK(open_after_restart(keys));
		ASSERT_OK(FINISH(x, sercos_axis_set_switch(x, 0, 90, &rig.error)));
		ASSERT_OK(FINISH(x, sercos_axis_set_switch(x, 1, 135, &rig.error)));
		EXPECT_EQ(3 * TURN / 8, rig_value(S(61)));
		EXPECT_EQ(positive ? 0x1b : 0x04, outputs_over_a_turn());
	}
}

RIG_TEST(s700, example_cam_switch)
{
	const double count = 360.0 / TURN;

	ASSERT_OK(open_after_restart(SWITCHES
				     "command = S-0-0047, S-0-0060, S-0-0064\nP-0-3047 = 1\n"
				     "P-0-3043 = 34\nP-0-3041 = 1\nP-0-3042 = 255\nP-0-3005 = 41\n"
				     "P-0-3006 = 41\nP-0-3007 = 0x03\nP-0-3008 = 0x30"));
	ASSERT_OK(FINISH(x, sercos_axis_set_cam(x, 0, 0, 100000 * count, &rig.error)));
	ASSERT_OK(FINISH(x, sercos_axis_set_cam(x, 2, 262000 * count, 100000 * count, &rig.error)));
	ASSERT_OK(rig_enable(x));

	for (int at = 50000; at < 400000; at += 110000) {
		ASSERT_OK(rig_glide(x, at * count - sercos_axis_position(x), 30));
		EXPECT_EQ(at < 100000, rig_value(P(3036)));
		EXPECT_EQ(at >= 262000 && at < 362000, rig_value(P(3037)));
		EXPECT_EQ(at < 100000, (sercos_axis_switches(x) & 3) == 3);
	}
}

TEST_HARNESS_MAIN
