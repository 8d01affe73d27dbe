// SPDX-License-Identifier: GPL-2.0
/*
 * The set-point queue and the spinning mode, judged by what the model's drives saw.
 */
#include <linux/seccomp.h>
#include <sys/ioctl.h>
#include <sys/prctl.h>
#include <sys/syscall.h>

#include "machine.h"
#include "rig_harness.h"

#define GO   (SERCOS_CONTROL_ON | SERCOS_CONTROL_ENABLE | SERCOS_CONTROL_RUN)
#define STEP 1000

RIG_FIXTURE(queue, MACHINE_DRIVES)

static int64_t position;

static int start(unsigned int lead, unsigned int flags)
{
	int err = machine_up_to(4, flags ? "cycle = 250" : "", "") ?:
			  sercos_claim(rig.ring, &rig.loop, &rig.error);

	err = err ?: sercos_loop_set_queue(rig.loop, lead, flags, &rig.error);
	err = err ?: sercos_loop_enable_all(rig.loop, 5000, &rig.error);
	err = err ?: rig_cycles(2 * lead + 2);
	position = sercos_drive_position(machine_axis(1));
	rig_door("clear");
	return err;
}

static int advance(unsigned int count)
{
	int err = 0;

	while (!err && count--) {
		position += STEP;
		sercos_drive_set_position(machine_axis(1), position);
		err = rig_cycles(1);
	}
	return err;
}

static void expect_even_path(struct __test_metadata *_metadata, int steps)
{
	EXPECT_EQ(steps, rig_seen(1, "changes"));
	EXPECT_EQ(0, rig_seen(1, "repeats"));
	EXPECT_EQ(0, rig_seen(1, "irregular"));
	EXPECT_EQ(position, rig_seen(1, "position_command"));
}

RIG_TEST(queue, an_ordinary_process_may_sleep_for_most_of_a_second)
{
	ASSERT_OK(start(1000, 0));
	for (int i = 0; i < 3; i++) {
		ASSERT_OK(advance(1200));
		EXPECT_EQ(1000,
			  sercos_loop_command_number(rig.loop) - sercos_loop_number(rig.loop));
		usleep(990000);
	}
	ASSERT_OK(rig_cycles(2500));
	EXPECT_EQ(0, sercos_loop_missed(rig.loop));
	expect_even_path(_metadata, 3600);
}

RIG_TEST(queue, running_dry_is_bridged_and_the_path_keeps_its_time)
{
	ASSERT_OK(start(10, 0));
	ASSERT_OK(advance(50));
	usleep(11300);
	ASSERT_OK(advance(50));
	ASSERT_OK(rig_cycles(20));
	EXPECT_EQ(2, sercos_loop_missed(rig.loop));
	expect_even_path(_metadata, 100);
}

RIG_TEST(queue, staying_dry_brakes_the_machine)
{
	ASSERT_OK(start(10, 0));
	sercos_drive_set_velocity(machine_axis(2), MACHINE_VELOCITY);
	ASSERT_OK(advance(100));
	EXPECT_TRUE(machine_was_braked(2));
	EXPECT_EQ(SERCOS_STOP_WATCHDOG, rig_drive(2).stop);
	EXPECT_EQ(3, rig_status().missed);
}

RIG_TEST(queue, what_is_queued_ends_with_its_owner)
{
	int64_t cycle;

	ASSERT_OK(start(500, 0));
	sercos_drive_set_velocity(machine_axis(2), MACHINE_VELOCITY);
	ASSERT_OK(advance(600));
	cycle = rig_key(rig_door("ring"), "cycle");
	sercos_loop_close(rig.loop);
	rig.loop = NULL;
	EXPECT_TRUE(machine_was_braked(2));
	EXPECT_NEAR(cycle, rig_key(rig_door("controls 2"), "cycle"), 2);
}

RIG_TEST(queue, a_queued_jump_is_not_sent)
{
	ASSERT_OK(start(10, 0));
	position += 2 * MACHINE_MAX_STEP;
	ASSERT_OK(advance(20));
	EXPECT_EQ(SERCOS_STOP_MAX_STEP, sercos_drive_stop_reason(machine_axis(1)));
	EXPECT_EQ(0, rig_seen(1, "changes"));
}

RIG_TEST(queue, an_enable_that_was_queued_before_a_fault_is_not_taken)
{
	ASSERT_OK(start(500, 0));
	ASSERT_OK(sercos_loop_disable_all(rig.loop, 5000, &rig.error));
	ASSERT_OK(rig_cycles(600));
	rig_door("clear");

	sercos_drive_set_control(machine_axis(2), GO);
	ASSERT_OK(rig_cycles(100));
	rig_door("fault 1 0x0004");
	usleep(490000);
	EXPECT_TRUE(machine_stayed_off(2));
}

RIG_TEST(queue, an_axis_that_is_moved_while_its_enable_waits_does_not_jump_back)
{
	ASSERT_OK(start(200, 0));
	ASSERT_OK(sercos_loop_disable_all(rig.loop, 5000, &rig.error));
	ASSERT_OK(rig_cycles(300));
	ASSERT_OK(sercos_drive_enable(machine_axis(1), &rig.error));
	ASSERT_OK(rig_cycles(190));
	rig_door("move 1 %d", MACHINE_MAX_STEP / 2);
	ASSERT_OK(rig_cycles(600));
	EXPECT_EQ(1, rig_seen(1, "following"));
	EXPECT_EQ(position + MACHINE_MAX_STEP / 2, rig_seen(1, "position"));
}

RIG_TEST(queue, a_disable_waits_for_the_enables_that_are_queued)
{
	ASSERT_OK(start(100, 0));
	ASSERT_OK(sercos_loop_disable_all(rig.loop, 5000, &rig.error));
	ASSERT_OK(rig_cycles(200));
	rig_door("clear");
	ASSERT_OK(sercos_drive_enable(machine_axis(2), &rig.error));
	ASSERT_OK(rig_cycles(20));
	ASSERT_OK(sercos_loop_disable_all(rig.loop, 5000, &rig.error));
	EXPECT_EQ(1, rig_seen(2, "enables"));
	EXPECT_EQ(1, rig_seen(2, "stops"));
	EXPECT_EQ(0, rig_seen(2, "enabled"));
}

RIG_TEST(queue, a_halt_shorter_than_the_lead_leaves_no_step)
{
	int64_t rest;

	ASSERT_OK(start(200, 0));
	ASSERT_OK(advance(50));
	sercos_drive_halt(machine_axis(1));
	ASSERT_OK(rig_cycles(30));
	sercos_drive_resume(machine_axis(1));
	ASSERT_OK(rig_cycles(195));
	rest = rig_seen(1, "position");
	rig_door("clear");
	ASSERT_OK(rig_cycles(600));
	EXPECT_EQ(1, rig_seen(1, "following"));
	EXPECT_GE(1, rig_seen(1, "max_step"));
	EXPECT_NEAR(rest, rig_seen(1, "position"), 1);
}

RIG_TEST(queue, it_outlasts_a_run_up_and_can_be_ended)
{
	ASSERT_OK(start(10, 0));
	EXPECT_FAILS(EBUSY, sercos_loop_set_queue(rig.loop, 0, 0, &rig.error));
	EXPECT_FAILS(EINVAL, sercos_loop_commit(rig.loop, &rig.error));
	ASSERT_OK(sercos_down(rig.ring, &rig.error));
	EXPECT_FAILS(ENETDOWN, rig_cycles(1));

	ASSERT_OK(sercos_set_phase(rig.ring, 4, &rig.error));
	EXPECT_FAILS(ESTALE, rig_cycles(1));
	ASSERT_OK(sercos_loop_refresh(rig.loop, &rig.error));
	ASSERT_OK(rig_cycles(20));
	EXPECT_EQ(10, sercos_loop_command_number(rig.loop) - sercos_loop_number(rig.loop));

	EXPECT_FAILS(EINVAL, sercos_loop_set_queue(rig.loop, 1001, 0, &rig.error));
	ASSERT_OK(sercos_loop_set_queue(rig.loop, 0, 0, &rig.error));
	rig_door("clear");
	ASSERT_OK(machine_go());
	EXPECT_TRUE(machine_went_on(2));
}

RIG_TEST(queue, the_kernel_checks_its_set_up)
{
	struct sercos_queue_setup setup = { .depth = 3 };
	struct sercos_cycle commit = { .flags = SERCOS_CYCLE_COMMIT };
	struct sercos_loop *observer;
	int fd;

	ASSERT_OK(machine_up_to(4, "", "") ?: rig_claim());
	fd = sercos_loop_fd(rig.loop);
	setup.generation = rig_status().generation;
	commit.generation = setup.generation;
	EXPECT_EQ(EINVAL, ioctl(fd, SERCOS_IOC_QUEUE, &setup) ? errno : 0);
	setup.depth = 1U << 31;
	EXPECT_EQ(E2BIG, ioctl(fd, SERCOS_IOC_QUEUE, &setup) ? errno : 0);

	setup.depth = 4;
	ASSERT_OK(sercos_observe(rig.ring, &observer, &rig.error));
	EXPECT_EQ(EPERM, ioctl(sercos_loop_fd(observer), SERCOS_IOC_QUEUE, &setup) ? errno : 0);
	sercos_loop_close(observer);
	ASSERT_EQ(0, ioctl(fd, SERCOS_IOC_QUEUE, &setup));
	EXPECT_EQ(EBUSY, ioctl(fd, SERCOS_IOC_CYCLE, &commit) ? errno : 0);
}

/* Strict seccomp kills at any system call but read, write and exit. */
static void spin_confined(void)
{
	if (sercos_open(rig.id, &rig.ring, NULL) || start(1, SERCOS_QUEUE_SPIN) ||
	    prctl(PR_SET_SECCOMP, SECCOMP_MODE_STRICT))
		_exit(2);
	syscall(SYS_exit, advance(100) || rig_cycles(3) || sercos_loop_missed(rig.loop));
}

RIG_TEST(queue, spinning_makes_no_system_call)
{
	int status;
	pid_t pid;

	if (prctl(PR_GET_SECCOMP) < 0)
		SKIP(return, "this kernel has no seccomp");
	pid = fork();
	if (!pid) {
		rig_become_real_time();
		spin_confined();
	}
	ASSERT_EQ(pid, waitpid(pid, &status, 0));
	EXPECT_EQ(0, status);
	EXPECT_EQ(100, rig_seen(1, "changes"));
	EXPECT_EQ(0, rig_seen(1, "repeats") + rig_seen(1, "irregular"));
	EXPECT_EQ(STEP, rig_seen(1, "max_step"));
}

RIG_TEST(queue, the_status_keeps_the_owners_timing)
{
	struct sercos_ring_status status;

	ASSERT_OK(machine_start("", ""));
	status = rig_status();
	ASSERT_TRUE(status.timed);
	EXPECT_LT(0, status.latency_mean_ns);
	EXPECT_LE(status.latency_mean_ns, status.latency_max_ns);
	EXPECT_LT(0, status.margin_min_ns);
	EXPECT_GT(status.window * 1000LL, status.margin_min_ns);

	usleep(1200);
	ASSERT_OK(machine_run(2));
	EXPECT_GT(0, rig_status().margin_min_ns);
}

TEST_HARNESS_MAIN
