// SPDX-License-Identifier: GPL-2.0
/*
 * How the jobs of an axis and the ownership of a ring end, and what they leave behind.
 */
#include <sched.h>
#include <sys/wait.h>

#include "machine.h"
#include "rig_axis.h"
#include "rig_harness.h"

#define BRAKING_US 300000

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

static int start(unsigned int address, uint16_t idn)
{
	int ret = sercos_exec(rig.ring, address, idn, SERCOS_ACTION_START, 0, &rig.error);

	return ret < 0 ? ret : 0;
}

RIG_TEST(end, the_kernel_clears_the_commands_of_an_owner_that_goes)
{
	ASSERT_OK(rig_start("generic@1-2"));
	ASSERT_OK(rig_up(RING_4MBIT AXES_XY));
	ASSERT_OK(start(2, S(170)));
	ASSERT_OK(rig_claim());
	ASSERT_OK(start(1, S(146)));
	ASSERT_OK(start(1, S(170)));
	ASSERT_OK(sercos_write_int(rig.ring, 2, S(139), 3, &rig.error));
	/* No command, so its value must stay. */
	ASSERT_OK(sercos_write_int(rig.ring, 1, P(1), 11, &rig.error));
	EXPECT_FAILS(EINVAL, start(1, S(104)));
	EXPECT_EQ(2, rig_seen(1, "commands"));
	EXPECT_EQ(2, rig_seen(2, "commands"));

	close_loop();
	usleep(BRAKING_US);
	EXPECT_EQ(0, rig_seen(1, "commands"));
	EXPECT_EQ(1, rig_seen(2, "commands"));
	EXPECT_NE(0, sercos_exec_status(rig.ring, 2, S(170), NULL) & SERCOS_EXEC_SET);
	EXPECT_EQ(11, rig_value(P(1)));
	EXPECT_NE(0, rig_value(S(104)));
}

/* While the loop goes on. */
static int act_on_homing(enum sercos_action action)
{
	struct sercos_request *request;

	return sercos_exec_async(rig.ring, 1, S(148), action, 0, &request, &rig.error) ?:
		       machine_await(request);
}

RIG_TEST(end, homing_is_cleared_once_the_axis_stands)
{
	ASSERT_OK(rig_start("generic@1,home=none"));
	ASSERT_OK(rig_up(RING_4MBIT DRIVE_X "mode = velocity\nS-0-0041 = 3000\n"));
	ASSERT_OK(rig_claim());
	ASSERT_OK(sercos_loop_enable_all(rig.loop, 1000, &rig.error));
	ASSERT_OK(act_on_homing(SERCOS_ACTION_START));
	ASSERT_OK(rig_cycles(500));
	ASSERT_NE(0, rig_seen(1, "velocity"));

	close_loop();
	for (int i = 0; i < 1000 && rig_seen(1, "commands"); i++)
		usleep(1000);
	EXPECT_EQ(0, rig_seen(1, "commands"));
	EXPECT_EQ(0, rig_seen(1, "enabled"));
	EXPECT_EQ(SERCOS_STOP_OWNER_GONE, rig_drive(1).stop);
}

RIG_TEST(end, an_enable_does_not_start_the_homing_of_another)
{
	ASSERT_OK(rig_start("generic@1"));
	ASSERT_OK(rig_up(RING_4MBIT DRIVE_X));
	ASSERT_OK(start(1, S(148)));
	ASSERT_OK(rig_claim());
	ASSERT_OK(sercos_axis_open(sercos_loop_drive(rig.loop, 1), &x, &rig.error));
	EXPECT_FAILS(EBUSY, rig_enable(x));
	EXPECT_SAYS("S-0-0148");
	EXPECT_EQ(0, rig_seen(1, "enables"));

	ASSERT_OK(act_on_homing(SERCOS_ACTION_CANCEL));
	ASSERT_OK(rig_enable(x));
	ASSERT_OK(rig_glide(x, 10, 50));
	EXPECT_NEAR(100000, rig_seen(1, "travel"), 2);
	ASSERT_OK(rig_disable(x));
}

TEST_HARNESS_MAIN
