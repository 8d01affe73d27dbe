// SPDX-License-Identifier: GPL-2.0
/*
 * An axis on the model of the Baumueller V-Regler. A number in a case's name is that of an item
 * in Documentation/drives/v-regler.rst; the examples are those of the drive's manual.
 */
#include "rig_axis.h"
#include "rig_harness.h"

RIG_FIXTURE(v_regler, NULL)

static int up(const char *keys)
{
	return rig_up(RING_4MBIT DRIVE_X "%s\n", keys);
}

RIG_TEST(v_regler, v_regler_03_another_mode_is_refused_until_the_drive_has_started_with_it)
{
	ASSERT_OK(rig_start(QUICK_V_REGLER));
	for (int attempt = 0; attempt < 2; attempt++) {
		EXPECT_FAILS(EINVAL, up("mode = velocity"));
		EXPECT_SAYS("drive 1 (X): P-0-0122: is -5, but");
		EXPECT_SAYS("P-0-0122 = -3, P-0-0470 = 2;");
		EXPECT_SAYS("save the boot data set, and restart");
		EXPECT_EQ(-5, rig_value(P(122)));
	}

	rig_door("put 1 P-0-0122 -3");
	rig_door("put 1 P-0-0470 2");
	rig_door("restart 1");
	ASSERT_OK(up("mode = velocity"));
}

/* Each of these decides what the drive makes of a set-point, or what it sends back. */
RIG_TEST(v_regler, v_regler_03_each_setting_of_the_telegram_is_checked)
{
	static const struct {
		const char *layout, *keys;
		int number, wrong;
	} rows[] = {
		{ "0", "", 122, -3 },
		{ "0", "", 251, 0 },
		{ "0", "", 255, 2 },
		{ "0", "", 256, 2 },
		{ "0", "", 470, 2 },
		{ "0", "", 472, 53 },
		{ "0", "", 486, 219 },
		{ "0", "", 488, 218 },
		{ "3", "command = S36", 122, -5 },
		{ "0x0104", "feedback = S51, P72", 490, 0 },
		{ "0x1003", "command = S36, P53", 472, 6 },
	};

	for (size_t i = 0; i < ARRAY_SIZE(rows); i++) {
		char drive[64];

		snprintf(drive, sizeof(drive), QUICK_V_REGLER ",layout=%s", rows[i].layout);
		ASSERT_OK(rig_start(drive));
		rig_door("put 1 P-0-%04d %d", rows[i].number, rows[i].wrong);
		rig_door("restart 1");
		EXPECT_FAILS(EINVAL, up(rows[i].keys));
		EXPECT_EQ(P(rows[i].number), sercos_error_idn(&rig.error));
		rig_stop();
	}
}

/* Once written, they would read as if they were in force. */
RIG_TEST(v_regler, v_regler_03_the_bus_changes_none_of_them)
{
	ASSERT_OK(rig_start(QUICK_V_REGLER));
	EXPECT_GT(0, up("P470 = 258\nP122 = -3"));
	EXPECT_SAYS("P-0-0122: ");
	EXPECT_SAYS("save the boot data set, and restart");
	EXPECT_EQ(7, sercos_error_line(&rig.error));
	EXPECT_EQ(-5, rig_value(P(122)));

	ASSERT_OK(up(""));
	EXPECT_GT(0, sercos_write_int(rig.ring, 1, P(480), 4, &rig.error));
	EXPECT_SAYS("save the boot data set, and restart");
	EXPECT_EQ(0, rig_value(P(480)));
}

RIG_TEST(v_regler, v_regler_07_the_way_to_torque_and_back)
{
	unsigned int order = 0, last = 0;

	ASSERT_OK(rig_open_axis("v-regler@1,mode=2", "mode = velocity"));
	EXPECT_EQ(SERCOS_AXIS_NO_POWER, sercos_axis_state(x));
	ASSERT_OK(sercos_axis_enable(x, &rig.error));
	while (sercos_axis_state(x) == SERCOS_AXIS_ENABLING) {
		unsigned int bits = rig_seen(1, "control") >> 14;

		order = bits == last ? order : order << 4 | bits;
		last = bits;
		ASSERT_OK(rig_cycles(1));
	}
	EXPECT_EQ(0x13, order);

	ASSERT_OK(rig_turn(x, 2000, 300));
	sercos_axis_disable(x);
	ASSERT_OK(rig_cycles(3));
	EXPECT_EQ(SERCOS_AXIS_DISABLING, sercos_axis_state(x));
	ASSERT_OK(rig_enable(x));
	EXPECT_EQ(2, rig_seen(1, "enables"));
	EXPECT_EQ(0, rig_seen(1, "torque_cuts"));
}

RIG_TEST(v_regler, v_regler_08_product_data_keeps_its_format)
{
	struct sercos_field *limit, *current;

	ASSERT_OK(rig_open_axis(
		QUICK_V_REGLER ",layout=0x1103",
		"mode = velocity\ncommand = S-0-0036, P-0-0053\nfeedback = S-0-0051, P-0-0072"));
	limit = sercos_drive_command(sercos_axis_drive(x), P(53));
	current = sercos_drive_feedback(sercos_axis_drive(x), P(72));
	EXPECT_EQ(10000, sercos_field_get(limit));
	EXPECT_EQ(2, sercos_attribute_places(sercos_field_attribute(current)));
	EXPECT_FAILS(EDOM, sercos_axis_set_unit(x, SERCOS_QUANTITY_TORQUE, SERCOS_UNIT_PERCENT,
						&rig.error));
	EXPECT_EQ(SERCOS_UNIT_COUNTS, sercos_axis_unit(x, SERCOS_QUANTITY_ACCELERATION));

	ASSERT_OK(sercos_field_set(limit, 500));
	ASSERT_OK(rig_enable(x));
	ASSERT_OK(rig_turn(x, 2000, 20));
	EXPECT_NEAR(500, sercos_field_get(current), 1);
}

RIG_TEST(v_regler, v_regler_09_the_drive_ramps_the_speed)
{
	ASSERT_OK(rig_open_axis(QUICK_V_REGLER ",mode=2",
				"mode = velocity\nS-0-0113 = 3000\nP-0-0003 = 3000"));
	EXPECT_NE(0, sercos_write_int(rig.ring, 1, S(36), 1, &rig.error));
	EXPECT_SAYS("S-0-0036");
	ASSERT_OK(rig_enable(x));
	ASSERT_OK(rig_turn(x, 200, 100));
	EXPECT_ABOUT(100, sercos_axis_velocity(x), 3);
	ASSERT_OK(rig_cycles(150));
	EXPECT_ABOUT(200, sercos_axis_velocity(x), 0.1);
}

RIG_TEST(v_regler, v_regler_11_homing_is_watched_on_a_status_bit)
{
	ASSERT_OK(rig_open_axis(QUICK_V_REGLER, "mode = position\nS-0-0147 = 1"));
	ASSERT_OK(rig_enable(x));
	ASSERT_OK(sercos_axis_home(x, &rig.error));
	ASSERT_OK(rig_cycles(500));
	EXPECT_EQ(403, rig_value(S(305)));
	EXPECT_LT(rig_seen(1, "velocity"), 0);
	ASSERT_OK(rig_wait(x));
	EXPECT_TRUE(sercos_axis_is_homed(x));
	EXPECT_EQ(0, rig_seen(1, "handover_step"));
}

RIG_TEST(v_regler, v_regler_12_start_up_values_need_not_read_back)
{
	ASSERT_OK(rig_open_axis(QUICK_V_REGLER, "S-0-0147 = 1\nS-0-0104 = 6.05\nS-0-0111 = 1.234"));
	EXPECT_EQ(0x21, rig_read(1, S(147)));
	EXPECT_EQ(600, rig_read(1, S(104)));
	EXPECT_EQ(1200, rig_read(1, S(111)));
	EXPECT_EQ(-1002, rig_read(1, P(414)));
}

RIG_TEST(v_regler, v_regler_14_its_limits_are_not_believed)
{
	struct sercos_value *most;

	ASSERT_OK(rig_open_axis(QUICK_V_REGLER, "S-0-0076 = 10\nS-0-0079 = 4194176"));
	ASSERT_OK(sercos_read(rig.ring, 1, S(79), SERCOS_ELEMENT_MAXIMUM, &most, &rig.error));
	EXPECT_LT(sercos_value_int(most, 0), 4194176);
	sercos_value_free(most);
	ASSERT_OK(rig_enable(x));
	ASSERT_OK(rig_glide(x, 360, 200));
	EXPECT_NEAR(4194176, rig_seen(1, "position"), 1);
}

RIG_TEST(v_regler, v_regler_15_the_code_outlasts_its_cause)
{
	ASSERT_OK(rig_open_axis(QUICK_V_REGLER, "mode = position"));
	rig_door("fault 1 0x20 0x0803");
	rig_door("fault 1 0");
	ASSERT_OK(rig_cycles(3));
	EXPECT_FAILS(EIO, rig_wait(x));
	EXPECT_SAYS("cannot be reset (error 0x0803)");
	EXPECT_EQ(0, rig_read(1, P(124)));
	EXPECT_NE(0, FINISH(x, sercos_axis_reset(x, &rig.error)));
	EXPECT_EQ(SERCOS_AXIS_FAULT, sercos_axis_state(x));
}

RIG_TEST(v_regler, v_regler_16_a_ring_error_needs_no_bit)
{
	ASSERT_OK(rig_open_axis(QUICK_V_REGLER, "mode = position"));
	ASSERT_OK(rig_enable(x));
	EXPECT_STREQ("", rig_words(x, 3));
	rig_door("drop mdt 2");
	rig_cycles(10);
	EXPECT_NE(SERCOS_AXIS_FOLLOWING, sercos_axis_state(x));

	ASSERT_OK(rig_up(RING_4MBIT DRIVE_X));
	ASSERT_OK(sercos_loop_refresh(rig.loop, &rig.error));
	ASSERT_OK(rig_enable(x));
}

static void expect_probing(struct __test_metadata *_metadata, bool drive_refuses)
{
	ASSERT_OK(rig_open_axis(QUICK_V_REGLER ",probe1=100000,probe_width=50000",
				"mode = position"));
	rig_door("set 1 any_signal %d", !drive_refuses);
	ASSERT_OK(rig_enable(x));
	ASSERT_OK(FINISH(x, sercos_axis_probe(x, SERCOS_PROBE1_FALLING, &rig.error)));
	EXPECT_EQ(0, rig_value(S(301)));
	EXPECT_EQ(1, rig_value(S(405)));
	ASSERT_OK(rig_glide(x, 20, 100));
	EXPECT_ABOUT(15, sercos_axis_probed(x, SERCOS_PROBE1_FALLING), 2e-4);
	ASSERT_OK(FINISH(x, sercos_axis_rearm(x)));
	ASSERT_OK(rig_glide(x, -20, 100));
	EXPECT_ABOUT(10, sercos_axis_probed(x, SERCOS_PROBE1_FALLING), 2e-4);

	ASSERT_OK(rig_cancel(x));
	EXPECT_NE(0, FINISH(x, sercos_axis_probe(x, SERCOS_PROBE2_RISING, &rig.error)));
	EXPECT_EQ(0, rig_seen(1, "commands"));
}

RIG_TEST(v_regler, v_regler_17_probing_with_a_drive_that_refuses_the_enable_as_a_signal)
{
	expect_probing(_metadata, true);
}

RIG_TEST(v_regler, v_regler_17_probing_with_one_that_ignores_it)
{
	expect_probing(_metadata, false);
}

RIG_TEST(v_regler, v_regler_19_what_it_lacks_is_an_ordinary_answer)
{
	int64_t value;

	ASSERT_OK(rig_open_axis(QUICK_V_REGLER, "mode = position"));
	EXPECT_FAILS(EOPNOTSUPP, sercos_memory_save(rig.ring, 1, &rig.error));
	EXPECT_SAYS("the drive has no command to save its parameters");
	EXPECT_NE(0, sercos_read_int(rig.ring, 1, P(700), &value, &rig.error));
	EXPECT_EQ(0x1001, sercos_error_code(&rig.error));
	ASSERT_OK(rig_enable(x));
}

RIG_TEST(v_regler, example_values)
{
	ASSERT_OK(rig_start(QUICK_V_REGLER));
	ASSERT_OK(rig_up_to(2, RING_4MBIT DRIVE_X));
	EXPECT_STREQ("100.00", rig_shown(S(92), 10000));
	EXPECT_STREQ("100.00", rig_shown(P(53), 10000));
	EXPECT_STREQ("10.0", rig_shown(S(100), 100));
	EXPECT_STREQ("10.0", rig_shown(S(101), 100));
	EXPECT_STREQ("0.0001", rig_shown(S(52), 1));
	EXPECT_STREQ("0.100", rig_shown(S(111), 100));
	EXPECT_STREQ("1.0000", rig_shown(S(113), 10000));
	EXPECT_STREQ("0.06", rig_shown(S(104), 6));
}

/* The manual's settings for CP4, with each of its telegrams. */
RIG_TEST(v_regler, example_telegrams)
{
	static const struct {
		const char *command, *feedback;
		int layout, second_target, extra_source;
	} rows[] = {
		{ "36", "51", 0, 6, 0 },
		{ "36", "51", 3, 6, 0 },
		{ "47", "51", 0, 6, 0 },
		{ "47", "51", 4, 6, 0 },
		{ "36, P53", "51", 0x1003, 53, 0 },
		{ "36, P53", "51, P72", 0x1103, 53, 72 },
		{ "36", "51, P72", 0x0103, 6, 72 },
		{ "47", "51, P72", 0x0104, 6, 72 },
	};

	for (size_t i = 0; i < ARRAY_SIZE(rows); i++) {
		bool speed = *rows[i].command == '3';
		char keys[512], drive[64];

		snprintf(
			keys, sizeof(keys),
			"command = %s\nfeedback = %s\nP126 = 0x000C\nP127 = 4\nP128 = 10\nP129 = 3\n"
			"P133 = 3\nP168 = 0\nP353 = 166\nP354 = 0x10\nP355 = 0x10\nP480 = %d\n"
			"P122 = %d\nP470 = %d\nP472 = %d\nP490 = %d\nP486 = 218\nP488 = 219\n%s",
			rows[i].command, rows[i].feedback, rows[i].layout, speed ? -3 : -5,
			speed ? 2 : 258, rows[i].second_target, rows[i].extra_source,
			speed ? "" : "P251 = 3\nP255 = 1\nP256 = 1");
		snprintf(drive, sizeof(drive), QUICK_V_REGLER ",mode=%d,layout=%d", speed ? 2 : 3,
			 rows[i].layout);
		ASSERT_OK(rig_open_axis(drive, keys));
		ASSERT_OK(rig_enable(x));
		ASSERT_OK(speed ? rig_turn(x, 60, 100) : rig_glide(x, 36, 100));
		EXPECT_NEAR(360000, rig_seen(1, "machine_position"), speed ? 15000 : 1);
	}
}

TEST_HARNESS_MAIN
