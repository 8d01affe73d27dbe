// SPDX-License-Identifier: GPL-2.0
/*
 * What the guard sends to an axis in motion: when commits are late, when the axis is given up,
 * when its mode changes, and when the drive makes its own way to a target.
 */
#include <time.h>

#include "rig_harness.h"

#define TURN 3600000
/* Counts a cycle at 3,000 rpm. */
#define FAST (TURN / 20)
#define GO   (SERCOS_CONTROL_ON | SERCOS_CONTROL_ENABLE | SERCOS_CONTROL_RUN)

static struct sercos_drive *axis;
static int64_t position;

static int start(const char *ring_keys, const char *drive_keys)
{
	int err = rig_up("[ring]\n%s\n[drive X]\naddress = 1\n%s\n", ring_keys, drive_keys) ?:
			  rig_claim();

	if (err)
		return err;
	axis = sercos_loop_drive(rig.loop, 1);
	err = sercos_loop_enable_all(rig.loop, 1000, &rig.error) ?: rig_cycles(5);
	position = sercos_drive_position(axis);
	return err;
}

static int commit_late(void)
{
	int64_t when = sercos_loop_deadline(rig.loop) + 1000;

	clock_nanosleep(CLOCK_MONOTONIC, TIMER_ABSTIME,
			&(struct timespec){ when / 1000000000, when % 1000000000 }, NULL);
	return rig_cycles(1);
}

static int step_by(int64_t step)
{
	position += step;
	return sercos_drive_set_position(axis, position) ?: rig_cycles(1);
}

static int speed_up(void)
{
	int err = 0;

	for (int i = 1; !err && i <= 300; i++)
		err = step_by(i < 200 ? FAST / 200 * i : FAST);
	return err;
}

RIG_FIXTURE(guard, "generic@1")

RIG_TEST(guard, an_axis_that_is_told_to_stand_stands_however_late_the_commits)
{
	ASSERT_OK(start("watchdog = 50", "mode = position-lagless"));
	ASSERT_OK(step_by(100));
	for (int round = 0; round < 10; round++) {
		for (int i = 0; i < (round < 5 ? 2 : 10); i++) {
			ASSERT_OK(commit_late());
			/* Only the first is bridged at the speed of that step. */
			ASSERT_EQ(position + (round || i ? 0 : 100),
				  rig_seen(1, "position_command"));
		}
		ASSERT_OK(rig_cycles(1));
	}
	EXPECT_EQ(60, sercos_loop_missed(rig.loop));
	EXPECT_EQ(0, sercos_drive_stop_reason(axis));
}

RIG_TEST(guard, absent_commits_are_bridged_at_the_speed_of_the_last_two)
{
	ASSERT_OK(start("watchdog = 50", "mode = position-lagless"));
	ASSERT_OK(step_by(100));
	for (int round = 0; round < 10; round++) {
		usleep(5000);
		ASSERT_OK(rig_cycles(2));
		ASSERT_EQ(position, rig_seen(1, "position_command"));
		if (!round)
			rig_door("clear");
	}
	EXPECT_LE(40, sercos_loop_missed(rig.loop));
	EXPECT_EQ(0, rig_seen(1, "changes"));
}

/* Returns the longest step back in what the drive is sent, until it stands. */
static int64_t longest_step_back(void)
{
	int64_t last = rig_seen(1, "position_command"), longest = 0;

	for (int i = 0; i < 1000 && !rig_cycles(1) && rig_seen(1, "velocity") > 10000; i++) {
		int64_t now = rig_seen(1, "position_command");

		if (last - now > longest)
			longest = last - now;
		last = now;
	}
	return longest;
}

RIG_TEST(guard, a_halt_at_speed_takes_no_step_back)
{
	ASSERT_OK(start("", "mode = position") ?: speed_up());
	ASSERT_LT(2 * FAST, position - sercos_drive_position(axis));
	sercos_drive_halt(axis);
	EXPECT_EQ(0, longest_step_back());

	ASSERT_OK(rig_cycles(30));
	sercos_drive_resume(axis);
	ASSERT_OK(rig_cycles(5));
	EXPECT_EQ(1, rig_seen(1, "following"));
	EXPECT_GT(100, rig_seen(1, "enable_step"));
}

RIG_TEST(guard, a_disable_at_speed_takes_no_step_back)
{
	ASSERT_OK(start("", "mode = position") ?: speed_up());
	sercos_drive_disable(axis);
	EXPECT_EQ(0, longest_step_back());
}

RIG_TEST(guard, tracking_at_speed_takes_no_step_back)
{
	ASSERT_OK(start("", "mode = position") ?: speed_up());
	sercos_drive_set_tracking(axis, true);
	EXPECT_EQ(0, longest_step_back());
}

RIG_TEST(guard, a_stop_at_speed_takes_no_step_back)
{
	ASSERT_OK(start("", "mode = position") ?: speed_up());
	sercos_drive_set_position(axis, position + 100 * FAST);
	EXPECT_EQ(0, longest_step_back());
	EXPECT_EQ(SERCOS_STOP_MAX_STEP, sercos_drive_stop_reason(axis));
}

RIG_TEST(guard, a_resume_waits_while_the_position_is_held)
{
	ASSERT_OK(start("", "mode = position") ?: speed_up());
	sercos_drive_halt(axis);
	ASSERT_OK(rig_cycles(1));
	sercos_drive_resume(axis);
	ASSERT_OK(rig_cycles(2));
	EXPECT_EQ(GO & ~SERCOS_CONTROL_RUN, rig_seen(1, "control") & GO);
	ASSERT_OK(rig_cycles(300));
	EXPECT_EQ(GO, rig_seen(1, "control") & GO);
	EXPECT_EQ(0, sercos_drive_stop_reason(axis));
}

/* From velocity to position control, starting where the axis will be when the command acts. */
static int switch_at(int64_t step, int64_t lead)
{
	int err = start("", "mode = position\nmode1 = velocity\nmax-step = 360000");

	sercos_drive_set_mode(axis, 1);
	sercos_drive_set_velocity(axis, step * 60000 * 10000 / TURN);
	err = err ?: rig_cycles(500);
	position = sercos_drive_position(axis) + lead - step;
	sercos_drive_set_mode(axis, 0);
	for (int i = 0; !err && i < 20; i++)
		err = step_by(step);
	return err;
}

RIG_TEST(guard, a_mode_switch_works_above_half_of_max_step)
{
	ASSERT_OK(switch_at(190000, 2 * 190000));
	EXPECT_EQ(0, sercos_drive_stop_reason(axis));
	EXPECT_EQ(0, sercos_drive_mode(axis));
	EXPECT_GT(100, rig_seen(1, "switch_step"));
}

RIG_TEST(guard, a_mode_switch_works_just_below_max_step)
{
	ASSERT_OK(switch_at(355000, 2 * 355000));
	EXPECT_EQ(0, sercos_drive_stop_reason(axis));
}

RIG_TEST(guard, a_mode_switch_still_may_not_jump)
{
	ASSERT_OK(switch_at(190000, 190000 + 360100));
	EXPECT_EQ(SERCOS_STOP_MAX_STEP, sercos_drive_stop_reason(axis));
}

RIG_FIXTURE(target, "bmaxx@1,position=123456")

#define STORED_TARGET "mode = 0x13\nS-0-0258 = 0x100000\nS-0-0259 = 0x1000000\n"

static void check_target(struct __test_metadata *_metadata, const char *keys)
{
	struct sercos_field *target;

	ASSERT_OK(start("", keys));
	ASSERT_OK(rig_cycles(200));
	EXPECT_EQ(1, rig_seen(1, "enabled"));
	EXPECT_EQ(0, rig_seen(1, "travel"));

	target = sercos_drive_command(axis, S(258));
	ASSERT_NE(NULL, target);
	ASSERT_OK(sercos_field_set(target, position + 50000));
	ASSERT_OK(rig_cycles(1000));
	EXPECT_NEAR(position + 50000, sercos_drive_position(axis), 2);

	/* Moved by hand meanwhile, it must not go back to that target. */
	ASSERT_OK(sercos_loop_disable_all(rig.loop, 1000, &rig.error));
	rig_door("move 1 -20000");
	rig_door("clear");
	ASSERT_OK(sercos_loop_enable_all(rig.loop, 1000, &rig.error) ?: rig_cycles(200));
	EXPECT_EQ(0, rig_seen(1, "travel"));
}

RIG_TEST(target, the_mode_alone_maps_the_target_and_an_enable_moves_nothing)
{
	check_target(_metadata, STORED_TARGET);
}

RIG_TEST(target, so_it_is_with_the_commands_named)
{
	check_target(_metadata, STORED_TARGET "command = S-0-0258, S-0-0259");
}

RIG_TEST(target, so_it_is_on_a_modulo_axis)
{
	check_target(_metadata, STORED_TARGET "S-0-0076 = 0xc2\nS-0-0103 = 360");
}

RIG_TEST(target, a_target_that_is_not_cyclic_is_refused)
{
	EXPECT_FAILS(EINVAL, rig_up("[drive X]\naddress = 1\nmode = 0x13\ntelegram = 4\n"));
	EXPECT_SAYS("S-0-0258");
}

RIG_FIXTURE(sync, "generic@1,sync_bit=1")

RIG_TEST(sync, a_drive_that_watches_bit_10_needs_it_toggled)
{
	EXPECT_NE(0, start("", "mode = position"));
}

RIG_TEST(sync, the_kernel_toggles_bit_10_whatever_the_owner_does)
{
	ASSERT_OK(start("", "mode = position\ntoggle-sync = yes"));
	sercos_drive_set_control(axis, GO | SERCOS_CONTROL_SYNC);
	for (int i = 0; i < 20; i++)
		ASSERT_OK(commit_late() ?: step_by(100));
	EXPECT_EQ(1, rig_seen(1, "following"));
	EXPECT_EQ(0, rig_seen(1, "class1"));
}

TEST_HARNESS_MAIN
