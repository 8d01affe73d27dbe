// SPDX-License-Identifier: GPL-2.0
/*
 * The flight recorder: which cycles it keeps at a fault, and for how long.
 */
#include <time.h>

#include "machine.h"
#include "playback.h"
#include "rig_harness.h"

#define BEFORE SERCOS_CYCLES_BEFORE_FAULT
#define FROM   SERCOS_CYCLES_FROM_FAULT

RIG_FIXTURE(flight, MACHINE_DRIVES)

static int strike(const char *command)
{
	rig_door("%s", command);
	machine_run(10);
	return playback_fault(SERCOS_SOURCE_FAULT);
}

RIG_TEST(flight, an_orderly_day_leaves_nothing)
{
	EXPECT_FAILS(ENODATA, playback_fault(SERCOS_SOURCE_FAULT));
	ASSERT_OK(machine_start("", ""));
	ASSERT_OK(sercos_loop_disable_all(rig.loop, 5000, &rig.error));
	sercos_loop_close(rig.loop);
	rig.loop = NULL;
	ASSERT_OK(sercos_down(rig.ring, &rig.error));
	EXPECT_FAILS(ENODATA, playback_fault(SERCOS_SOURCE_FAULT));
	EXPECT_SAYS("no fault in CP3 or CP4");
}

RIG_TEST(flight, keeps_the_cycles_before_and_after_a_drives_error)
{
	ASSERT_OK(machine_start("", ""));
	ASSERT_OK(machine_run(BEFORE + FROM));
	ASSERT_OK(strike("fault 2 4"));

	EXPECT_EQ(SERCOS_STOP_CLASS1, playback.fault->cause.stop);
	EXPECT_EQ(2, playback.fault->cause.address);
	EXPECT_NEAR(time(NULL), playback.fault->real_time / 1000000000, 10);
	ASSERT_EQ(BEFORE + FROM, playback.count);
	ASSERT_EQ(0, playback_lost());
	ASSERT_EQ(playback.cycle[BEFORE], playback_at(0));

	EXPECT_FALSE(playback_status(playback_at(-1), 2) & SERCOS_STATUS_CLASS1);
	EXPECT_TRUE(playback_status(playback_at(0), 2) & SERCOS_STATUS_CLASS1);
	EXPECT_EQ(SERCOS_STOP_CLASS1, playback_at(0)->cause.stop);
	EXPECT_TRUE(playback_control(playback_at(-1), 1) & SERCOS_CONTROL_ON);
	EXPECT_FALSE(playback_control(playback_at(0), 1) & SERCOS_CONTROL_ON);
	for (int i = 1; i < BEFORE; i++) {
		ASSERT_EQ(MACHINE_STEP, playback_value(playback.cycle[i], 1, S(47)) -
						playback_value(playback.cycle[i - 1], 1, S(47)));
		ASSERT_EQ(SERCOS_RECORDED_TIMED, playback.cycle[i]->flags);
		ASSERT_LT(0, playback.cycle[i]->margin);
	}
	EXPECT_FAILS(ENODATA, playback_fault(SERCOS_SOURCE_LATER_FAULT));
}

RIG_TEST(flight, names_the_command_that_was_not_sent)
{
	int64_t sent;

	ASSERT_OK(machine_start("", ""));
	sent = sercos_field_sent(sercos_drive_command(machine_axis(1), S(47)));
	sercos_drive_set_position(machine_axis(1), sent + MACHINE_MAX_STEP + 1);
	ASSERT_OK(rig_cycles(1));
	ASSERT_OK(playback_fault(SERCOS_SOURCE_FAULT));

	EXPECT_EQ(SERCOS_STOP_MAX_STEP, playback.fault->cause.stop);
	EXPECT_EQ(sent + MACHINE_MAX_STEP + 1, playback.fault->cause.refused);
	EXPECT_EQ(MACHINE_MAX_STEP, playback.drive[1]->max_step);
	EXPECT_EQ(sent, playback_value(playback_at(-1), 1, S(47)));
	/* The stop holds the position that would have bridged this commit. */
	EXPECT_EQ(sent + MACHINE_STEP, playback_value(playback_at(0), 1, S(47)));
}

RIG_TEST(flight, shows_how_a_late_application_was_bridged)
{
	ASSERT_OK(machine_start("watchdog = 5", ""));
	usleep(20000);
	ASSERT_OK(playback_fault(SERCOS_SOURCE_FAULT));

	EXPECT_EQ(SERCOS_STOP_WATCHDOG, playback.fault->cause.stop);
	for (int offset = -5; offset < 0; offset++)
		EXPECT_EQ(SERCOS_RECORDED_BRIDGED, playback_at(offset)->flags);
	EXPECT_EQ(SERCOS_RECORDED_TIMED, playback_at(-6)->flags);
}

RIG_TEST(flight, has_no_record_of_cycles_that_the_host_slept_through)
{
	ASSERT_OK(machine_start("", ""));
	ASSERT_OK(strike("hang 5"));
	EXPECT_EQ(SERCOS_STOP_WATCHDOG, playback.fault->cause.stop);
	EXPECT_EQ(5, playback_lost());
	EXPECT_TRUE(playback_at(-6)->flags & SERCOS_RECORDED_UNCONFIRMED);
}

RIG_TEST(flight, ends_with_the_card)
{
	ASSERT_OK(machine_start("", ""));
	ASSERT_OK(strike("vanish"));
	EXPECT_EQ(SERCOS_FAULT_GONE, playback.fault->cause.fault);
	EXPECT_EQ(playback.cycle[playback.count - 1], playback_at(0));
	EXPECT_TRUE(playback_at(0)->flags & SERCOS_RECORDED_LAST);
}

RIG_TEST(flight, a_cut_fibre_outlasts_the_ring_and_its_layout)
{
	ASSERT_OK(machine_start("", ""));
	ASSERT_OK(strike("cut 1"));
	rig_door("mend");
	sercos_loop_close(rig.loop);
	rig.loop = NULL;
	ASSERT_OK(sercos_down(rig.ring, &rig.error));
	ASSERT_OK(rig_up("[ring]\nbaud = 16\ncycle = 500\n[drive Other]\naddress = 1\n"));

	ASSERT_OK(playback_fault(SERCOS_SOURCE_FAULT));
	EXPECT_TRUE(playback.fault->cause.fault || playback.fault->cause.stop == SERCOS_STOP_LOST);
	EXPECT_EQ(1000000, playback.ring->cycle_time);
	EXPECT_STREQ("X", playback.drive[1]->name);
	EXPECT_TRUE(playback_at(0)->flags & SERCOS_RECORDED_MST_LOST);
	EXPECT_NE(SERCOS_AT_OK, playback_result(playback_at(0), 1));
	EXPECT_EQ(SERCOS_AT_OK, playback_result(playback_at(-3), 1));
}

RIG_TEST(flight, the_fault_that_stopped_the_machine_stays_until_it_runs_again)
{
	struct sercos_recorder *first;

	ASSERT_OK(machine_start("", ""));
	ASSERT_OK(strike("fault 2 4"));
	ASSERT_OK(sercos_recorder_open(rig.ring, SERCOS_SOURCE_FAULT, &first, &rig.error));

	/* Someone switches the cabinet off. */
	ASSERT_OK(strike("cut 0"));
	EXPECT_EQ(SERCOS_STOP_CLASS1, playback.fault->cause.stop);
	ASSERT_OK(playback_fault(SERCOS_SOURCE_LATER_FAULT));
	EXPECT_TRUE(playback_at(0)->flags & SERCOS_RECORDED_DARK);

	rig_door("mend");
	rig_door("fault 2 0");
	ASSERT_OK(sercos_set_phase(rig.ring, 4, &rig.error));
	ASSERT_OK(machine_go());
	ASSERT_OK(strike("fault 3 4"));
	EXPECT_EQ(3, playback.fault->cause.address);
	EXPECT_FAILS(ENODATA, playback_fault(SERCOS_SOURCE_LATER_FAULT));

	ASSERT_OK(playback_read(first));
	EXPECT_EQ(2, playback.fault->cause.address);
}

RIG_TEST(flight, the_fault_of_one_axis_gives_way_to_the_one_that_stops_the_others)
{
	ASSERT_OK(machine_start("", "on-fault = stop-alone"));
	rig_door("fault 2 4");
	ASSERT_OK(machine_run(2 * FROM));
	ASSERT_TRUE(sercos_drive_is_enabled(machine_axis(3)));
	ASSERT_OK(strike("fault 3 4"));

	ASSERT_OK(strike("cut 0"));
	EXPECT_EQ(3, playback.fault->cause.address);
	EXPECT_EQ(SERCOS_STOP_CLASS1, playback.fault->cause.stop);
}

RIG_TEST(flight, a_fault_of_a_machine_that_is_off_gives_way_to_the_next)
{
	ASSERT_OK(machine_up_to(4, "", "") ?: rig_claim());
	ASSERT_OK(strike("fault 2 4"));
	EXPECT_EQ(2, playback.fault->cause.address);
	ASSERT_OK(strike("fault 3 4"));
	EXPECT_EQ(3, playback.fault->cause.address);
}

TEST_HARNESS_MAIN
