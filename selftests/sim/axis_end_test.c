// SPDX-License-Identifier: GPL-2.0
/*
 * How the jobs of an axis and the ownership of a ring end, and what they leave behind.
 */
#include <sched.h>
#include <sys/wait.h>

#include "rig_axis.h"
#include "rig_harness.h"

RIG_FIXTURE(end, NULL)

static int home_for_ever(void)
{
	int err = rig_open_axis("generic@1,home=none", "mode = position");

	return err ?: rig_enable(x) ?: sercos_axis_home(x, &rig.error) ?: rig_cycles(200);
}

static void close_loop(void)
{
	sercos_loop_close(rig.loop);
	rig.loop = NULL;
}

RIG_TEST(end, disabling_all_during_homing_leaves_no_fault)
{
	ASSERT_OK(home_for_ever());
	ASSERT_OK(sercos_loop_disable_all(rig.loop, 5000, &rig.error));
	EXPECT_EQ(0, rig_seen(1, "commands"));
	close_loop();
	EXPECT_EQ(0, rig_drive(1).stop);
}

RIG_TEST(end, disabling_the_drive_of_an_axis_ends_its_homing)
{
	ASSERT_OK(home_for_ever());
	sercos_drive_disable(sercos_axis_drive(x));
	EXPECT_FAILS(ECANCELED, sercos_axis_wait(x, 1000, &rig.error));
	EXPECT_EQ(0, rig_seen(1, "commands"));
}

/* The S700's enable waits for a look at its hardware enable. */
RIG_TEST(end, disabling_all_takes_back_an_enable_that_waits)
{
	ASSERT_OK(rig_open_axis(QUICK_S700, "mode = position"));
	ASSERT_OK(sercos_axis_enable(x, &rig.error));
	ASSERT_OK(sercos_loop_disable_all(rig.loop, 5000, &rig.error));
	ASSERT_OK(rig_cycles(100));
	EXPECT_EQ(0, rig_seen(1, "enables"));
}

static int result_at_the_end_of_the_job(void)
{
	int err = 0;

	while (!err && sercos_axis_job(x))
		err = rig_cycles(1);
	return err ?: sercos_axis_result(x, &rig.error);
}

RIG_TEST(end, the_result_is_there_when_the_job_has_ended)
{
	ASSERT_OK(rig_open_axis("generic@1", "mode = position"));
	ASSERT_OK(rig_enable(x));
	ASSERT_OK(FINISH(x, sercos_axis_probe(x, SERCOS_PROBE1_RISING, &rig.error)));
	rig_door("fault 1 4");
	EXPECT_FAILS(EIO, result_at_the_end_of_the_job());

	ASSERT_OK(sercos_axis_reset(x, &rig.error));
	EXPECT_FAILS(EBUSY, result_at_the_end_of_the_job());

	rig_door("fault 1 0");
	ASSERT_OK(sercos_axis_reset(x, &rig.error));
	ASSERT_OK(result_at_the_end_of_the_job());
	EXPECT_STREQ("", rig_words(x, 1));
}

/* The parent keeps cycling while its child runs. */
static int fork_and(void (*deed)(void))
{
	pid_t child = fork();
	int status = 0, err = 0;

	if (!child) {
		const struct sched_param ordinary = { 0 };

		sched_setscheduler(0, SCHED_OTHER, &ordinary);
		alarm(5);
		deed();
		_exit(0);
	}
	while (!err && !waitpid(child, &status, WNOHANG))
		err = rig_cycles(1);
	return err ?: status ?: rig_cycles(20);
}

static void close_axis(void)
{
	sercos_axis_close(x);
}

static void close_all(void)
{
	sercos_loop_close(rig.loop);
	sercos_close(rig.ring);
}

RIG_TEST(end, a_child_that_closes_frees_only_its_copy)
{
	ASSERT_OK(rig_start("generic@1"));
	ASSERT_OK(rig_up(RING_4MBIT "watchdog = 100\n" DRIVE_X "mode = velocity\n"));
	ASSERT_OK(rig_claim());
	ASSERT_OK(sercos_axis_open(sercos_loop_drive(rig.loop, 1), &x, &rig.error));
	ASSERT_OK(rig_enable(x));
	ASSERT_OK(rig_turn(x, 60, 20));

	ASSERT_OK(fork_and(close_all));
	ASSERT_OK(fork_and(close_axis));
	EXPECT_EQ(SERCOS_AXIS_FOLLOWING, sercos_axis_state(x));
	EXPECT_EQ(getpid(), rig_status().owner);
	EXPECT_NEAR(600000, rig_seen(1, "velocity"), 1);
	EXPECT_EQ(0, rig_seen(1, "stops"));
	ASSERT_OK(rig_disable(x));
}

TEST_HARNESS_MAIN
