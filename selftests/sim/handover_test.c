// SPDX-License-Identifier: GPL-2.0
/*
 * A change of phase whose caller has died does not keep the next caller out.
 */
#include <signal.h>
#include <sys/wait.h>

#include "rig_harness.h"

RIG_FIXTURE(handover, "generic@1-2")

static int run_up(void)
{
	return rig_up(RING_1MS AXES_XY);
}

static int step_down(void)
{
	return sercos_down(rig.ring, &rig.error);
}

static int scan(void)
{
	return sercos_scan(rig.ring, 16, NULL, &rig.error);
}

/* Returns whether the signal came before the end of @call. */
static bool kill_during(int (*call)(void), unsigned int after_us)
{
	pid_t child = fork();
	int status;

	if (!child)
		_exit(call() < 0);
	usleep(after_us);
	kill(child, SIGKILL);
	waitpid(child, &status, 0);
	return WIFSIGNALED(status);
}

RIG_TEST(handover, a_run_up_follows_one_that_was_killed_at_any_stage)
{
	unsigned int killed = 0;

	for (unsigned int us = 1000; kill_during(run_up, us); us += us / 4 + 1000) {
		killed++;
		ASSERT_OK(run_up());
		EXPECT_EQ(4, rig_seen(2, "phase"));
	}
	EXPECT_LE(10, killed);
}

RIG_TEST(handover, or_a_step_down_or_a_scan_that_was_killed)
{
	ASSERT_OK(run_up());
	ASSERT_TRUE(kill_during(step_down, 2000));
	ASSERT_OK(run_up());
	EXPECT_EQ(4, rig_seen(2, "phase"));

	ASSERT_OK(step_down());
	ASSERT_TRUE(kill_during(scan, 2000));
	ASSERT_OK(run_up());
	EXPECT_EQ(4, rig_seen(2, "phase"));
}

RIG_TEST(handover, one_whose_caller_lives_is_named)
{
	struct sercos_request *request;

	ASSERT_OK(sercos_scan_async(rig.ring, 16, &request, &rig.error));
	EXPECT_FAILS(EBUSY, run_up());
	EXPECT_STREQ("a scan is under way", rig.error.message);
	sercos_request_free(request);

	ASSERT_OK(rig_up(RING_1MS "recover = yes\n" AXES_XY));
	ASSERT_OK(sercos_down_async(rig.ring, &request, &rig.error));
	EXPECT_FAILS(EBUSY, run_up());
	EXPECT_STREQ("a step down is under way", rig.error.message);
	sercos_request_free(request);

	ASSERT_OK(sercos_set_phase(rig.ring, 4, &rig.error));
	rig_door("drop mst 2");
	while (!rig_status().changing)
		usleep(1000);
	EXPECT_FAILS(EBUSY, run_up());
	EXPECT_SAYS("the ring is recovering from a fault");
}

TEST_HARNESS_MAIN
