// SPDX-License-Identifier: GPL-2.0
/*
 * Faults of the application, the host and the card, judged by what the model's drives saw.
 */
#include <limits.h>
#include <poll.h>
#include <sched.h>
#include <signal.h>

#include "machine.h"
#include "rig_harness.h"

#define WATCHDOG      3
#define CARD_WATCHDOG (WATCHDOG + 5)

RIG_FIXTURE(host, MACHINE_DRIVES)

/* Returns once the machine is at speed, and this process may interrupt the new one. */
static pid_t start_application(void)
{
	const struct sched_param higher = { .sched_priority = 45 };
	int ready[2];
	char byte;
	pid_t pid;

	if (machine_up_to(4, "", "") || pipe(ready))
		return -1;
	pid = fork();
	if (!pid) {
		if (!sercos_open(rig.id, &rig.ring, NULL) && !machine_go() &&
		    write(ready[1], "", 1) == 1)
			machine_run(UINT_MAX);
		_exit(1);
	}
	close(ready[1]);
	if (read(ready[0], &byte, 1) != 1)
		return -1;
	close(ready[0]);
	rig_become_real_time();
	sched_setscheduler(0, SCHED_FIFO, &higher);
	/* Well away from the deadline. */
	usleep(10300);
	rig_door("clear");
	return pid;
}

static void expect_stop_by(struct __test_metadata *_metadata, pid_t pid, int signal, int cycles)
{
	int64_t cycle = rig_key(rig_door("ring"), "cycle");

	ASSERT_EQ(0, kill(pid, signal));
	for (int address = 1; address <= MACHINE_AXES; address++) {
		EXPECT_TRUE(machine_was_braked(address));
		EXPECT_GE(cycle + cycles, rig_key(rig_door("controls %d", address), "cycle"));
	}
}

static void expect_takeover(struct __test_metadata *_metadata)
{
	uint32_t generation = rig_status().generation;

	EXPECT_FAILS(EIO, machine_go());
	for (int address = 1; address <= MACHINE_AXES; address++)
		ASSERT_OK(sercos_reset(rig.ring, address, &rig.error));
	rig_door("clear");
	ASSERT_OK(machine_go());
	for (int address = 1; address <= MACHINE_AXES; address++)
		EXPECT_TRUE(machine_went_on(address));
	EXPECT_GE(MACHINE_STEP, rig_seen(1, "entry_step"));
	EXPECT_EQ(generation, rig_status().generation);
}

RIG_TEST(host, a_killed_application_is_braked_and_another_takes_over)
{
	pid_t pid = start_application();

	ASSERT_LT(0, pid);
	expect_stop_by(_metadata, pid, SIGKILL, WATCHDOG + 1);
	ASSERT_EQ(pid, waitpid(pid, NULL, 0));
	expect_takeover(_metadata);
}

RIG_TEST(host, a_stopped_application_is_braked_and_moves_nothing_when_it_goes_on)
{
	pid_t pid = start_application();

	ASSERT_LT(0, pid);
	expect_stop_by(_metadata, pid, SIGSTOP, WATCHDOG + 1);
	EXPECT_EQ(SERCOS_STOP_WATCHDOG, rig_drive(1).stop);

	ASSERT_EQ(0, kill(pid, SIGCONT));
	usleep(100000);
	for (int address = 1; address <= MACHINE_AXES; address++)
		EXPECT_TRUE(machine_stayed_off(address));

	kill(pid, SIGKILL);
	ASSERT_EQ(pid, waitpid(pid, NULL, 0));
	expect_takeover(_metadata);
}

RIG_TEST(host, a_late_application_is_bridged_and_then_braked)
{
	int64_t cycle;

	ASSERT_OK(machine_start("", ""));
	usleep(2000);
	ASSERT_OK(rig_cycles(1));
	ASSERT_OK(machine_run(5));
	EXPECT_EQ(2, sercos_loop_missed(rig.loop));
	EXPECT_EQ(0, rig_seen(1, "irregular") + rig_seen(1, "repeats"));
	EXPECT_TRUE(machine_went_on(1));

	cycle = rig_key(rig_door("ring"), "cycle");
	EXPECT_TRUE(machine_was_braked(1));
	EXPECT_EQ(cycle + WATCHDOG, rig_key(rig_door("controls 1"), "cycle"));
}

static void expect_card_ended_the_ring(struct __test_metadata *_metadata, unsigned int fault)
{
	EXPECT_FAILS(ENETDOWN, machine_run(1));
	EXPECT_EQ(fault, rig_status().fault);
	EXPECT_EQ(1, rig_key(rig_door("card"), "watchdog_stops"));
	for (int address = 1; address <= MACHINE_AXES; address++) {
		EXPECT_GE(CARD_WATCHDOG + 1, rig_seen(address, "mdts"));
		EXPECT_EQ(0, rig_seen(address, "phase"));
		EXPECT_TRUE(machine_stayed_off(address));
	}

	rig_door("interrupts 1");
	ASSERT_OK(sercos_set_phase(rig.ring, 4, &rig.error));
	ASSERT_OK(machine_go());
	EXPECT_EQ(0, rig_seen(1, "unasked_enables"));
}

RIG_TEST(host, without_interrupts_the_card_ends_the_ring)
{
	ASSERT_OK(machine_start("", ""));
	rig_door("interrupts 0");
	expect_card_ended_the_ring(_metadata, SERCOS_FAULT_NO_INTERRUPT);
}

RIG_TEST(host, so_it_does_when_the_host_hangs)
{
	ASSERT_OK(machine_start("", ""));
	rig_door("hang 50");
	expect_card_ended_the_ring(_metadata, SERCOS_FAULT_HOST_LATE);
}

RIG_TEST(host, a_short_hang_is_missed_cycles)
{
	ASSERT_OK(machine_start("", ""));
	rig_door("hang 5");
	ASSERT_OK(machine_run(2));
	EXPECT_EQ(SERCOS_STOP_WATCHDOG, sercos_drive_stop_reason(machine_axis(2)));
	EXPECT_TRUE(machine_was_braked(2));
	EXPECT_EQ(4, rig_seen(2, "phase"));
}

RIG_TEST(host, every_caller_gets_enodev_from_a_card_that_has_vanished)
{
	struct sercos_request *request;
	struct pollfd ready;
	int64_t accesses;

	ASSERT_OK(machine_start("", ""));
	ASSERT_OK(sercos_read_async(rig.ring, 2, S(17), SERCOS_ELEMENT_DATA, 0, &request,
				    &rig.error));
	rig_door("vanish");
	EXPECT_FAILS(ENODEV, machine_run(1));
	EXPECT_FAILS(ENODEV, sercos_request_wait(request, 10, &rig.error));
	sercos_request_free(request);
	ready = (struct pollfd){ .fd = sercos_loop_fd(rig.loop) };
	EXPECT_EQ(1, poll(&ready, 1, 0));
	EXPECT_TRUE(ready.revents & POLLHUP);
	EXPECT_EQ(SERCOS_FAULT_GONE, rig_status().fault);

	accesses = rig_key(rig_door("card"), "late_accesses");
	EXPECT_FAILS(ENODEV, sercos_set_phase(rig.ring, 4, &rig.error));
	EXPECT_FAILS(ENODEV, sercos_reset(rig.ring, 1, &rig.error));
	sleep(1);
	EXPECT_EQ(accesses, rig_key(rig_door("card"), "late_accesses"));
	EXPECT_EQ(0, rig_key(rig_door("card"), "late_dma"));
	for (int address = 1; address <= MACHINE_AXES; address++)
		EXPECT_TRUE(machine_stayed_off(address));
}

RIG_TEST(host, also_if_it_vanished_while_the_ring_was_down)
{
	rig_door("vanish");
	EXPECT_FAILS(ENODEV, machine_up_to(4, "", ""));
	EXPECT_EQ(SERCOS_FAULT_GONE, rig_status().fault);
	EXPECT_EQ(0, rig_key(rig_door("card"), "interrupts"));
}

TEST_HARNESS_MAIN
