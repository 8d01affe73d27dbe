// SPDX-License-Identifier: GPL-2.0
/*
 * Faults of the fibre, judged by what the model's drives saw.
 */
#include <time.h>

#include "machine.h"
#include "rig_harness.h"

#define HOPS	    (MACHINE_AXES + 1)
#define LOST_MASTER 0x0018
#define PATIENT	    "watchdog = 1000"
#define LONG_LIST   P(35)

RIG_FIXTURE(fibre, MACHINE_DRIVES)

static int64_t model_cycle(void)
{
	return rig_key(rig_door("ring"), "cycle");
}

static int64_t now_ms(void)
{
	struct timespec now;

	clock_gettime(CLOCK_MONOTONIC, &now);
	return now.tv_sec * 1000 + now.tv_nsec / 1000000;
}

static void expect_all_went_on(struct __test_metadata *_metadata)
{
	ASSERT_OK(machine_run(5));
	EXPECT_EQ(0, sercos_loop_check(rig.loop, NULL));
	for (int address = 1; address <= MACHINE_AXES; address++)
		EXPECT_TRUE(machine_went_on(address));
}

RIG_TEST(fibre, one_lost_or_corrupt_at_is_counted_and_marked)
{
	ASSERT_OK(machine_start("", ""));
	for (int corrupt = 0; corrupt <= 1; corrupt++) {
		rig_door("%s at 1 2", corrupt ? "corrupt" : "drop");
		ASSERT_OK(machine_run(1));
		EXPECT_TRUE(sercos_drive_is_valid(machine_axis(1)));
		EXPECT_FALSE(sercos_drive_is_valid(machine_axis(2)));
		expect_all_went_on(_metadata);
	}
	EXPECT_EQ(0, rig_drive(1).at_errors);
	EXPECT_EQ(2, rig_drive(2).at_errors);
	EXPECT_EQ(0, rig_seen(1, "irregular"));
}

RIG_TEST(fibre, one_lost_or_corrupt_mdt_is_counted_behind_the_hop)
{
	ASSERT_OK(machine_start("", ""));
	rig_door("drop mdt 1 1");
	expect_all_went_on(_metadata);
	rig_door("corrupt mdt 1 2");
	expect_all_went_on(_metadata);

	for (int address = 1; address <= MACHINE_AXES; address++)
		EXPECT_EQ(address - 1, rig_seen(address, "mdt_errors"));
	EXPECT_EQ(2, rig_status().mdt_errors);
}

RIG_TEST(fibre, one_lost_or_corrupt_mst_costs_the_feedback_behind_the_hop)
{
	ASSERT_OK(machine_start("", ""));
	for (int corrupt = 0; corrupt <= 1; corrupt++) {
		rig_door("%s mst 1 2", corrupt ? "corrupt" : "drop");
		ASSERT_OK(machine_run(1));
		EXPECT_TRUE(sercos_drive_is_valid(machine_axis(2)));
		EXPECT_FALSE(sercos_drive_is_valid(machine_axis(3)));
		expect_all_went_on(_metadata);
	}
	EXPECT_EQ(0, rig_seen(2, "mst_errors"));
	EXPECT_EQ(2, rig_seen(3, "mst_errors"));
	EXPECT_EQ(2, rig_status().mst_errors);
}

RIG_TEST(fibre, two_lost_ats_name_the_drive_and_brake_the_machine)
{
	ASSERT_OK(machine_start(PATIENT, ""));
	rig_door("corrupt at 2 2");
	ASSERT_OK(machine_run(2));
	EXPECT_FAILS(EIO, sercos_loop_check(rig.loop, &rig.error));
	EXPECT_SAYS("drive 2 (V)");
	EXPECT_SAYS("two telegrams of the drive in a row were lost");

	ASSERT_OK(machine_insist(300));
	for (int address = 1; address <= MACHINE_AXES; address++)
		EXPECT_TRUE(machine_was_braked(address));
}

RIG_TEST(fibre, two_lost_mdts_name_the_drive_that_left_the_ring)
{
	ASSERT_OK(machine_start(PATIENT, ""));
	rig_door("drop mdt 2 2");
	ASSERT_OK(machine_run(5));
	EXPECT_FAILS(EIO, sercos_loop_check(rig.loop, &rig.error));
	EXPECT_SAYS("drive 3 (W)");

	ASSERT_OK(machine_insist(300));
	EXPECT_TRUE(machine_was_braked(1));
	EXPECT_TRUE(machine_was_braked(2));
	EXPECT_EQ(0, rig_seen(3, "phase"));

	ASSERT_OK(sercos_set_phase(rig.ring, 4, &rig.error));
	EXPECT_EQ(4, rig_seen(3, "phase"));
	EXPECT_TRUE(machine_stayed_off(3));
}

RIG_TEST(fibre, two_lost_msts_end_the_ring)
{
	ASSERT_OK(machine_start("", ""));
	rig_door("corrupt mst 2 1");
	EXPECT_FAILS(ENETDOWN, machine_run(2));
	EXPECT_EQ(SERCOS_FAULT_MST_LOST, rig_status().fault);
	usleep(500000);
	for (int address = 1; address <= MACHINE_AXES; address++) {
		EXPECT_TRUE(machine_stayed_off(address));
		EXPECT_EQ(0, rig_seen(address, "velocity"));
	}
}

/* Returns the model's cycles from now to the event of the fault, or -1. */
static int64_t cut_and_await_event(int hop)
{
	struct sercos_monitor *monitor;
	struct sercos_event event = {};
	int64_t before, cycles;
	int err;

	err = sercos_monitor_open(&monitor, NULL);
	if (err)
		return -1;
	rig_door("cut %d", hop);
	before = model_cycle();
	while (!err && !(event.type == SERCOS_EVENT_RING_CHANGED && event.ring.fault))
		err = sercos_monitor_read(monitor, &event, 100, NULL);
	cycles = model_cycle() - before;
	sercos_monitor_close(monitor);
	return err || event.ring.fault != SERCOS_FAULT_DARK ? -1 : cycles;
}

RIG_TEST(fibre, a_cut_at_any_hop_in_any_phase_is_an_event_within_two_cycles)
{
	static const uint8_t list[4096];

	rig_become_real_time();
	for (int round = 0; round < 5 * HOPS; round++) {
		int phase = round / HOPS, hop = round % HOPS;
		struct sercos_request *request = NULL;
		int64_t cycles;

		ASSERT_OK(machine_up_to(phase, "cycle = 2000", ""));
		if (phase >= 2)
			ASSERT_OK(sercos_write_async(rig.ring, 2, LONG_LIST, SERCOS_ELEMENT_DATA, 0,
						     list, sizeof(list), &request, &rig.error));
		cycles = cut_and_await_event(hop);
		EXPECT_TRUE(cycles == 1 || cycles == 2)
		TH_LOG("CP%d, hop %d: %lld cycles", phase, hop, (long long)cycles);
		if (request) {
			EXPECT_FAILS(ENETDOWN, sercos_request_wait(request, 10, &rig.error));
			EXPECT_SAYS("drive 2 (V): P-0-0035: the ring is broken");
			sercos_request_free(request);
		}

		usleep(10000);
		for (int address = 1; address <= MACHINE_AXES; address++)
			EXPECT_EQ(0, rig_seen(address, "phase"));
		rig_door("mend");
		ASSERT_OK(sercos_set_phase(rig.ring, 4, &rig.error));
		EXPECT_EQ(0, rig_key(rig_door("get 2 P-0-0035"), "length"));
	}
}

RIG_TEST(fibre, a_cut_fails_a_run_up_at_whatever_moment)
{
	ASSERT_OK(machine_up_to(4, "", ""));
	for (int wait_ms = 40; wait_ms < 300; wait_ms += 13) {
		struct sercos_request *request;

		ASSERT_OK(sercos_down(rig.ring, &rig.error));
		ASSERT_OK(sercos_set_phase_async(rig.ring, 4, &request, &rig.error));
		usleep(wait_ms * 1000);
		rig_door("cut %d", wait_ms % HOPS);
		EXPECT_FAILS(ENETDOWN, sercos_request_wait(request, 50, &rig.error));
		sercos_request_free(request);
		rig_door("mend");
	}
	ASSERT_OK(sercos_set_phase(rig.ring, 4, &rig.error));
	EXPECT_EQ(4, rig_seen(3, "phase"));
}

RIG_TEST(fibre, after_a_cut_the_drives_tell_where_it_lay_and_stay_off)
{
	ASSERT_OK(machine_up_to(4, "", ""));
	for (int hop = 0; hop < HOPS; hop++) {
		ASSERT_OK(machine_go());
		rig_door("clear");
		rig_door("cut %d", hop);
		EXPECT_FAILS(ENETDOWN, machine_run(2));
		usleep(500000);
		rig_door("mend");
		usleep(500000);
		EXPECT_EQ(0, rig_seen(1, "phase"));

		ASSERT_OK(sercos_set_phase(rig.ring, 4, &rig.error));
		EXPECT_EQ(SERCOS_FAULT_DARK, rig_status().last_fault);
		ASSERT_OK(sercos_loop_refresh(rig.loop, &rig.error));
		ASSERT_OK(machine_insist(20));
		for (int address = 1; address <= MACHINE_AXES; address++) {
			EXPECT_EQ(address > hop,
				  !!(rig_drive(address).interface_status & LOST_MASTER));
			EXPECT_TRUE(machine_stayed_off(address));
		}
	}
}

RIG_TEST(fibre, a_ring_that_recovers_by_itself_still_needs_its_resets)
{
	ASSERT_OK(machine_start("recover = yes", ""));
	rig_door("cut 1");
	EXPECT_FAILS(ENETDOWN, machine_run(2));
	sleep(3);
	rig_door("mend");
	sleep(1);
	EXPECT_EQ(4, rig_seen(1, "phase"));
	EXPECT_TRUE(rig_drive(2).interface_status & LOST_MASTER);

	ASSERT_OK(sercos_loop_refresh(rig.loop, &rig.error));
	ASSERT_OK(rig_cycles(3));
	ASSERT_OK(machine_insist(20));
	for (int address = 1; address <= MACHINE_AXES; address++)
		EXPECT_TRUE(machine_stayed_off(address));

	for (int address = 1; address <= MACHINE_AXES; address++)
		ASSERT_OK(sercos_reset(rig.ring, address, &rig.error));
	rig_door("clear");
	ASSERT_OK(machine_go());
	EXPECT_TRUE(machine_went_on(2));
}

RIG_TEST(fibre, recovery_waits_for_a_lost_drive_and_ends_with_a_step_down)
{
	ASSERT_OK(machine_start("recover = yes\n" PATIENT, ""));
	rig_door("mute 3 1");
	sleep(8);
	EXPECT_TRUE(machine_was_braked(2));
	EXPECT_GT(2, rig_seen(1, "phase"));
	rig_door("mute 3 0");
	sleep(6);
	EXPECT_EQ(4, rig_seen(3, "phase"));

	rig_door("cut 0");
	usleep(100000);
	ASSERT_OK(sercos_down(rig.ring, &rig.error));
	rig_door("mend");
	sleep(3);
	EXPECT_EQ(0, rig_key(rig_door("card"), "running"));
}

RIG_TEST(fibre, an_axis_that_was_moved_while_the_ring_was_down_does_not_jump)
{
	int64_t position;

	ASSERT_OK(machine_start("", ""));
	ASSERT_OK(sercos_down(rig.ring, &rig.error));
	rig_door("move 1 7000000");
	position = rig_seen(1, "position");
	rig_door("clear");

	ASSERT_OK(sercos_set_phase(rig.ring, 4, &rig.error));
	ASSERT_OK(sercos_loop_refresh(rig.loop, &rig.error));
	ASSERT_OK(sercos_loop_enable_all(rig.loop, 1000, &rig.error));
	ASSERT_OK(rig_cycles(100));
	EXPECT_EQ(1, rig_seen(1, "following"));
	EXPECT_EQ(0, rig_seen(1, "entry_step"));
	EXPECT_EQ(position, rig_seen(1, "position"));
}

RIG_TEST(fibre, a_request_does_not_hang_where_a_run_up_gave_up)
{
	struct sercos_request *request;
	int64_t value;

	/* V falls silent after its own check for CP3, while slow W is still at its. */
	ASSERT_OK(machine_up_to(2, "", ""));
	rig_door("set 3 busy 20");
	ASSERT_OK(sercos_set_phase_async(rig.ring, 3, &request, &rig.error));
	while (!strstr(rig_door("writes 2"), "S-0-0127") || rig_seen(2, "commands"))
		usleep(1000);
	usleep(10000);
	rig_door("mute 2 1");
	EXPECT_FAILS(ENXIO, sercos_request_wait(request, -1, &rig.error));
	sercos_request_free(request);
	EXPECT_SAYS("drive 2 (V): sends no AT in its slot");
	EXPECT_FAILS(ETIMEDOUT, sercos_read_int(rig.ring, 2, S(2), &value, &rig.error));
}

RIG_FIXTURE(wiring, NULL)

RIG_TEST(wiring, darkness_is_told_from_distortion_within_six_seconds)
{
	int64_t start = now_ms();

	ASSERT_OK(rig_start("generic@1 generic@2,baud=4 generic@3"));
	EXPECT_FAILS(ENOLINK, machine_up_to(4, "", ""));
	EXPECT_SAYS(
		"light reaches the card, but not its MSTs; check that every drive is set to 16");
	EXPECT_GT(6000, now_ms() - start);
	EXPECT_LT(0, rig_key(rig_door("card"), "interrupts"));
	EXPECT_EQ(0, rig_seen(3, "phase"));

	start = now_ms();
	rig_door("dark 1");
	EXPECT_FAILS(ENOLINK, sercos_scan(rig.ring, 4, NULL, &rig.error));
	EXPECT_SAYS("no light reaches the card");
	EXPECT_GT(6000, now_ms() - start);
}

RIG_TEST(wiring, test_signals_and_optical_power)
{
	ASSERT_OK(rig_start(MACHINE_DRIVES));
	ASSERT_OK(machine_up_to(4, "fibre-length = 31", ""));
	EXPECT_EQ(2, rig_key(rig_door("ring"), "power"));
	EXPECT_FAILS(EBUSY, sercos_test_signal(rig.ring, SERCOS_SIGNAL_LIGHT, 0, 0, &rig.error));
	EXPECT_EQ(4, rig_seen(1, "phase"));

	ASSERT_OK(sercos_set_phase(rig.ring, 2, &rig.error));
	ASSERT_OK(sercos_test_signal(rig.ring, SERCOS_SIGNAL_LIGHT, 0, 0, &rig.error));
	EXPECT_EQ(1, rig_key(rig_door("ring"), "test_signal"));
	EXPECT_EQ(2, rig_key(rig_door("ring"), "power"));
	ASSERT_OK(sercos_test_signal(rig.ring, SERCOS_SIGNAL_ZEROS, 2, 15, &rig.error));
	EXPECT_EQ(2, rig_key(rig_door("ring"), "test_signal"));
	EXPECT_EQ(0, rig_key(rig_door("ring"), "power"));

	ASSERT_OK(machine_up_to(4, "fibre-length = 250", ""));
	EXPECT_EQ(0, rig_key(rig_door("ring"), "test_signal"));
	EXPECT_EQ(3, rig_key(rig_door("ring"), "power"));
	EXPECT_EQ(0, rig_key(rig_door("card"), "misuses"));
}

RIG_TEST(wiring, two_drives_on_one_address_never_reach_cp2)
{
	ASSERT_OK(rig_start("generic@1-3 generic@2"));
	rig_door("expect violations");
	EXPECT_FAILS(EADDRINUSE, sercos_scan(rig.ring, 0, NULL, &rig.error));
	EXPECT_SAYS("address 2 collide");
	EXPECT_EQ(1, rig_seen(1, "phase"));

	/* Nor does it pass for an optional drive that is not there. */
	EXPECT_FAILS(EADDRINUSE, machine_up_to(4, "", "presence = optional"));
	EXPECT_EQ(2, sercos_error_address(&rig.error));
	EXPECT_EQ(1, rig_seen(1, "phase"));
}

TEST_HARNESS_MAIN
