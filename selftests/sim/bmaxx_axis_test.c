// SPDX-License-Identifier: GPL-2.0
/*
 * An axis on the model of the Baumueller b maXX. A number in a case's name is that of an item in
 * Documentation/drives/bmaxx.rst; the examples are those of the drive's manual.
 */
#include "rig_axis.h"
#include "rig_harness.h"

RIG_FIXTURE(bmaxx, NULL)

RIG_TEST(bmaxx, bmaxx_02_a_run_up_returns_to_cp0_for_a_drive_that_starts)
{
	static const char *const drives[] = { "bmaxx@1", "bmaxx@1,boot=4000 s700@2,warm_start=10" };

	for (size_t i = 0; i < ARRAY_SIZE(drives); i++) {
		ASSERT_OK(rig_start(drives[i]));
		ASSERT_OK(rig_up(RING_4MBIT DRIVE_X "%s", i ? "[drive Y]\naddress = 2\n" : ""));
		EXPECT_EQ(4, rig_seen(1, "phase"));
		rig_stop();
	}
}

RIG_TEST(bmaxx, bmaxx_02_also_for_an_optional_one)
{
	ASSERT_OK(rig_start("bmaxx@1 generic@2"));
	ASSERT_OK(rig_up(RING_4MBIT DRIVE_X "presence = optional\n[drive Y]\naddress = 2\n"));
	EXPECT_EQ(4, rig_seen(1, "phase"));
}

RIG_TEST(bmaxx, bmaxx_02_a_scan_waits_for_it)
{
	ASSERT_OK(rig_start("bmaxx@1 generic@2"));
	EXPECT_EQ(2, sercos_scan(rig.ring, 4, NULL, &rig.error));
}

RIG_TEST(bmaxx, bmaxx_03_its_times_are_read_after_the_telegram_is_written)
{
	ASSERT_OK(rig_start(QUICK_BMAXX));
	ASSERT_OK(rig_up(RING_4MBIT DRIVE_X "mode = position\ncommand = S47, S36, S80\n"
					    "feedback = S51, S40, S84, S189\n"));
	EXPECT_EQ(95, rig_value(S(6)));
	EXPECT_EQ(90, rig_drive(1).tmtsg);

	/* Nor do the times of the last telegram linger. */
	ASSERT_OK(rig_up(RING_4MBIT DRIVE_X));
	EXPECT_EQ(80, rig_value(S(6)));
}

RIG_TEST(bmaxx, bmaxx_07_the_enable_bits_wait_for_power)
{
	ASSERT_OK(rig_open_axis(QUICK_BMAXX ",enable=0", "mode = position"));
	EXPECT_EQ(SERCOS_AXIS_NO_POWER, sercos_axis_state(x));
	EXPECT_FAILS(ETIMEDOUT, rig_enable(x));
	EXPECT_SAYS("was not enabled: it has no main power");

	ASSERT_OK(sercos_axis_enable(x, &rig.error));
	ASSERT_OK(rig_cycles(50));
	EXPECT_EQ(SERCOS_AXIS_ENABLING, sercos_axis_state(x));
	EXPECT_EQ(0, rig_seen(1, "control") & 0xc000);
	rig_door("set 1 enable 1");
	ASSERT_OK(rig_wait(x));
	EXPECT_EQ(1, rig_seen(1, "enables"));
}

RIG_TEST(bmaxx, an_enable_lasts_as_long_as_the_on_delay)
{
	ASSERT_OK(rig_open_axis(QUICK_BMAXX, "mode = position\nS-0-0206 = 100.0"));
	ASSERT_OK(rig_enable(x));
	ASSERT_OK(rig_coast(x, 0.1, 20));
	EXPECT_GT(rig_seen(1, "travel"), 5000);
	EXPECT_LE(rig_seen(1, "enable_step"), 1000);
}

RIG_TEST(bmaxx, bmaxx_09_opening_an_axis_unmasks_the_changes)
{
	ASSERT_OK(rig_start(QUICK_BMAXX));
	ASSERT_OK(rig_up(RING_4MBIT DRIVE_X));
	EXPECT_EQ(0, rig_value(S(97)));
	ASSERT_OK(rig_open_axis(QUICK_BMAXX, "mode = velocity\nS-0-0124 = 1"));
	EXPECT_NE(NULL, strstr(rig_words(x, 3), "standing still"));
	ASSERT_OK(rig_enable(x));
	ASSERT_OK(rig_turn(x, 100, 200));
	EXPECT_EQ(NULL, strstr(rig_words(x, 3), "standing still"));
}

RIG_TEST(bmaxx, bmaxx_09_a_job_leaves_the_settings_as_it_found_them)
{
	ASSERT_OK(rig_open_axis(QUICK_BMAXX, "mode = position\nS-0-0153 = 1\nS-0-0169 = 4\n"
					     "S-0-0198 = 2"));
	ASSERT_OK(rig_enable(x));
	ASSERT_OK(FINISH(x, sercos_axis_probe(x, SERCOS_PROBE1_RISING, &rig.error)));
	ASSERT_OK(rig_cancel(x));
	EXPECT_EQ(4, rig_value(S(169)));
	ASSERT_OK(FINISH(x, sercos_axis_set_coordinate(x, 10, &rig.error)));
	EXPECT_EQ(20000, rig_value(S(198)));
	ASSERT_OK(FINISH(x, sercos_axis_orient(x, 20, &rig.error)));
	ASSERT_OK(rig_cancel(x));
	EXPECT_EQ(10000, rig_value(S(153)));
	EXPECT_ABOUT(20, fmod(sercos_axis_position(x), 360), 0.1);
}

RIG_TEST(bmaxx, bmaxx_12_only_the_first_error_has_a_number)
{
	ASSERT_OK(rig_open_axis(QUICK_BMAXX, "mode = position"));
	rig_door("fault 1 0x8000 0x801e");
	rig_door("fault 1 0x8000 0x8009");
	rig_door("warn 1 0x8000 23");
	ASSERT_OK(rig_cycles(200));
	EXPECT_STREQ("option module: not in step with the controller (error 0x801E)",
		     rig_words(x, 1));
	EXPECT_STREQ("the maker's warning 0x0017", rig_words(x, 2));
}

RIG_TEST(bmaxx, bmaxx_13_memory_commands_name_their_phase)
{
	ASSERT_OK(rig_open_axis(QUICK_BMAXX, "mode = position\nS-0-0079 = 4096"));
	EXPECT_FAILS(EBUSY, FINISH(x, sercos_axis_save(x, &rig.error)));
	EXPECT_SAYS("S-0-0264: cannot save its parameters in CP4; take the ring to CP2");

	ASSERT_OK(sercos_set_phase(rig.ring, 2, &rig.error));
	ASSERT_OK(sercos_memory_save(rig.ring, 1, &rig.error));
	ASSERT_OK(sercos_memory_defaults(rig.ring, 1, &rig.error));
	EXPECT_EQ(3600000, rig_value(S(79)));
	ASSERT_OK(sercos_memory_load(rig.ring, 1, &rig.error));
	EXPECT_EQ(4096, rig_value(S(79)));
}

RIG_TEST(bmaxx, bmaxx_14_a_linear_axis_has_rotary_speeds)
{
	ASSERT_OK(rig_open_axis(QUICK_BMAXX, "mode = velocity\nS-0-0076 = 9\nS-0-0123 = 0x186A0"));
	ASSERT_OK(sercos_axis_set_unit(x, SERCOS_QUANTITY_VELOCITY, SERCOS_UNIT_MM_PER_S,
				       &rig.error));
	ASSERT_OK(rig_enable(x));
	ASSERT_OK(rig_turn(x, 10, 200));
	EXPECT_EQ(600000, rig_seen(1, "velocity_command"));
	EXPECT_ABOUT(2, sercos_axis_position(x), 0.05);
}

RIG_TEST(bmaxx, example_values)
{
	ASSERT_OK(rig_start(QUICK_BMAXX));
	ASSERT_OK(rig_up_to(2, RING_4MBIT DRIVE_X));
	EXPECT_STREQ("10.5", rig_shown(S(101), 105));
	EXPECT_STREQ("10.50", rig_shown(S(104), 1050));
	EXPECT_STREQ("1.500", rig_shown(S(109), 1500));
	EXPECT_STREQ("1.5000", rig_shown(S(113), 15000));
	EXPECT_STREQ("0.0001", rig_shown(S(52), 1));
	EXPECT_STREQ("0.0001", rig_shown(S(41), 1));
	EXPECT_EQ(32821, SERCOS_P(0, 53));

	/* These two cannot be written. */
	EXPECT_EQ(3, sercos_attribute_places(rig_attribute(S(110))));
	EXPECT_EQ(3, sercos_attribute_places(rig_attribute(S(112))));
}

/* With a slow ramp the speed passes through the window of 10 rpm around 100, from both sides. */
RIG_TEST(bmaxx, example_speed_window)
{
	ASSERT_OK(rig_open_axis(QUICK_BMAXX, "mode = velocity\nfeedback = S-0-0040, S-0-0013\n"
					     "S-0-0157 = 10\nS-0-0092 = 0.10"));
	ASSERT_OK(rig_enable(x));
	for (int from = 0; from <= 200; from += 200) {
		struct sercos_field *class3 = sercos_drive_feedback(sercos_axis_drive(x), S(13));

		ASSERT_OK(rig_turn(x, from, 500));
		ASSERT_OK(rig_turn(x, 100, 5));
		for (int i = 0; i < 1000 && !(sercos_field_get(class3) & 1); i++)
			ASSERT_OK(rig_cycles(1));
		EXPECT_ABOUT(from ? 109 : 91, sercos_axis_velocity(x), from ? 3 : 1.5);
		EXPECT_EQ(1, rig_value(S(330)));
	}
}

TEST_HARNESS_MAIN
