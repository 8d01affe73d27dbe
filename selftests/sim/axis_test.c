// SPDX-License-Identifier: GPL-2.0
/*
 * What an axis does alike on every kind of drive, as the model sees it.
 */
#include <sys/resource.h>

#include "rig_axis.h"
#include "rig_harness.h"

#define START	  123456
#define REFERENCE 50000
#define POSITION  SERCOS_QUANTITY_POSITION

FIXTURE(axis) {
	double count;
};

/* @turn is in counts; @marker is where the model's machine has one. */
FIXTURE_VARIANT(axis) {
	const char *drives;
	int64_t turn;
	int64_t marker;
};

/* clang-format off */
FIXTURE_VARIANT_ADD(axis, generic) { "generic@1", 3600000, 300000 };
FIXTURE_VARIANT_ADD(axis, s700) { QUICK_S700, 1048576, -100000 };
FIXTURE_VARIANT_ADD(axis, bmaxx) { QUICK_BMAXX, 3600000, 300000 };
FIXTURE_VARIANT_ADD(axis, v_regler) { QUICK_V_REGLER, 3600000, 300000 };
	/* clang-format on */

#define KEYS "mode = position\nS-0-0052 = 0xC350\n"

FIXTURE_SETUP(axis)
{
	char drives[64];

	self->count = 360.0 / variant->turn;
	snprintf(drives, sizeof(drives), "%s,position=%d", variant->drives, START);
	ASSERT_OK(rig_open_axis(drives, KEYS));
	ASSERT_OK(rig_enable(x));
}

FIXTURE_TEARDOWN(axis)
{
	rig_stop();
}

RIG_TEST(axis, an_enable_moves_nothing)
{
	EXPECT_EQ(SERCOS_AXIS_FOLLOWING, sercos_axis_state(x));
	EXPECT_EQ(SERCOS_CONTROLS_POSITION, sercos_axis_controls(x));
	ASSERT_OK(rig_cycles(100));
	EXPECT_EQ(1, rig_seen(1, "enabled"));
	EXPECT_EQ(START, rig_seen(1, "position_command"));
	EXPECT_EQ(0, rig_seen(1, "enable_step"));
	EXPECT_EQ(0, rig_seen(1, "travel"));
	EXPECT_ABOUT(START * self->count, sercos_axis_position(x), 1e-9);

	ASSERT_OK(rig_glide(x, 90, 200));
	EXPECT_NEAR(START + variant->turn / 4, rig_seen(1, "machine_position"), 1);
	ASSERT_OK(rig_disable(x));
	EXPECT_EQ(SERCOS_AXIS_READY, sercos_axis_state(x));
	EXPECT_EQ(-EAGAIN, sercos_axis_set_position(x, 0));
	EXPECT_EQ(0, rig_seen(1, "torque_cuts"));
}

RIG_TEST(axis, homing_hands_the_setpoint_over)
{
	int64_t machine;

	EXPECT_FALSE(sercos_axis_is_homed(x));
	ASSERT_OK(sercos_axis_home(x, &rig.error));
	EXPECT_EQ(SERCOS_AXIS_DRIVE_CONTROLLED, sercos_axis_state(x));
	EXPECT_EQ(-EAGAIN, sercos_axis_set_position(x, 0));
	ASSERT_OK(rig_wait(x));
	machine = rig_seen(1, "machine_position");
	ASSERT_OK(rig_cycles(100));

	EXPECT_TRUE(sercos_axis_is_homed(x));
	EXPECT_EQ(SERCOS_AXIS_FOLLOWING, sercos_axis_state(x));
	EXPECT_EQ(0, rig_seen(1, "commands"));
	EXPECT_EQ(0, rig_seen(1, "handover_step"));
	EXPECT_EQ(machine, rig_seen(1, "machine_position"));
	EXPECT_EQ(0, rig_value(S(305)));

	ASSERT_OK(rig_glide(x, REFERENCE * self->count - sercos_axis_setpoint(x, POSITION), 100));
	EXPECT_NEAR(0, remainder(rig_seen(1, "machine_position") - variant->marker, variant->turn),
		    1);
}

static int home_for_a_while(void)
{
	rig_door("set 1 home none");
	rig_door("move 1 400000");
	return rig_enable(x) ?: sercos_axis_home(x, &rig.error) ?: rig_cycles(400);
}

RIG_TEST(axis, cancelled_homing_stops_where_it_is)
{
	int64_t machine;

	ASSERT_OK(rig_disable(x));
	ASSERT_OK(home_for_a_while());
	ASSERT_NE(0, rig_seen(1, "velocity"));
	EXPECT_FAILS(ECANCELED, rig_cancel(x));
	EXPECT_SAYS("drive 1 (X) broke off homing");

	machine = rig_seen(1, "machine_position");
	ASSERT_OK(rig_cycles(100));
	EXPECT_NEAR(machine, rig_seen(1, "machine_position"), 2);
	EXPECT_EQ(SERCOS_AXIS_FOLLOWING, sercos_axis_state(x));
	EXPECT_FALSE(sercos_axis_is_homed(x));
	EXPECT_EQ(0, rig_seen(1, "commands"));
	EXPECT_LE(rig_seen(1, "handover_step"), 2);
}

RIG_TEST(axis, a_restart_leaves_no_step)
{
	double before;

	ASSERT_OK(FINISH(x, sercos_axis_home(x, &rig.error)));
	ASSERT_OK(rig_glide(x, 500, 300));
	before = sercos_axis_position(x);
	rig_door("set 1 boot 20");
	rig_door("restart 1");
	EXPECT_FAILS(ENETDOWN, rig_cycles(100));
	EXPECT_EQ(SERCOS_AXIS_OFFLINE, sercos_axis_state(x));
	EXPECT_FAILS(ENETDOWN, sercos_axis_enable(x, &rig.error));

	ASSERT_OK(rig_up(RING_4MBIT DRIVE_X KEYS));
	ASSERT_OK(sercos_loop_refresh(rig.loop, &rig.error));
	EXPECT_FALSE(sercos_axis_is_homed(x));
	rig_door("clear");
	ASSERT_OK(rig_enable(x));
	ASSERT_OK(rig_cycles(50));
	EXPECT_GT(fabs(sercos_axis_position(x) - before), 1);
	EXPECT_EQ(1, rig_seen(1, "enables"));
	EXPECT_EQ(0, rig_seen(1, "restart_step"));
	EXPECT_EQ(0, rig_seen(1, "travel"));
}

RIG_TEST(axis, a_halt_and_its_end_leave_no_step)
{
	ASSERT_OK(rig_coast(x, 0.5, 100));
	sercos_axis_halt(x);
	sercos_axis_resume(x);
	EXPECT_EQ(SERCOS_AXIS_HALTED, sercos_axis_state(x));
	ASSERT_OK(rig_wait(x));
	ASSERT_OK(rig_cycles(50));
	EXPECT_EQ(SERCOS_AXIS_FOLLOWING, sercos_axis_state(x));
	EXPECT_LE(rig_seen(1, "enable_step"), 1);
	EXPECT_EQ(0, rig_seen(1, "velocity"));
	EXPECT_EQ(1, rig_seen(1, "enables"));
}

RIG_TEST(axis, a_fault_ends_a_job_and_is_told_in_words)
{
	ASSERT_OK(FINISH(x, sercos_axis_probe(x, SERCOS_PROBE1_RISING, &rig.error)));
	rig_door("fault 1 1");
	ASSERT_OK(rig_cycles(3));
	EXPECT_FAILS(EIO, rig_wait(x));
	EXPECT_SAYS("drive 1 (X) is stopped and needs a reset");
	EXPECT_SAYS(": overload");
	EXPECT_EQ(0, rig_seen(1, "commands"));
	EXPECT_FAILS(EIO, sercos_axis_enable(x, &rig.error));
	EXPECT_NE(0, FINISH(x, sercos_axis_reset(x, &rig.error)));

	rig_door("fault 1 0");
	ASSERT_OK(FINISH(x, sercos_axis_reset(x, &rig.error)));
	EXPECT_STREQ("", rig_words(x, 1));
	ASSERT_OK(rig_cycles(50));
	EXPECT_EQ(0, rig_seen(1, "enabled"));
	ASSERT_OK(rig_enable(x));
	EXPECT_EQ(0, rig_seen(1, "unasked_enables"));
	EXPECT_EQ(0, rig_seen(1, "travel"));
}

RIG_TEST(axis, warnings_are_fetched_when_they_change)
{
	unsigned int before, after;
	int64_t steps;

	ASSERT_OK(rig_cycles(200));
	steps = rig_seen(1, "steps");
	ASSERT_OK(rig_cycles(200));
	EXPECT_EQ(steps, rig_seen(1, "steps"));

	sercos_axis_diagnostics(x, &before);
	rig_door("warn 1 4");
	ASSERT_OK(rig_cycles(150));
	EXPECT_STREQ("motor getting hot", rig_words(x, 2));
	sercos_axis_diagnostics(x, &after);
	EXPECT_GT(after, before);
	rig_door("warn 1 0");
	ASSERT_OK(rig_cycles(200));
	EXPECT_STREQ("", rig_words(x, 2));
	EXPECT_EQ(SERCOS_AXIS_FOLLOWING, sercos_axis_state(x));
}

RIG_TEST(axis, probing_latches_once_until_armed_again)
{
	const unsigned int edge = SERCOS_PROBE1_RISING;
	int64_t first = START + variant->turn / 8, second = START + variant->turn / 16;

	rig_door("set 1 probe1 %lld", (long long)first);
	ASSERT_OK(FINISH(x, sercos_axis_probe(x, edge, &rig.error)));
	EXPECT_TRUE(sercos_axis_is_armed(x));
	EXPECT_EQ(409, rig_value(S(305)));
	EXPECT_TRUE(isnan(sercos_axis_probed(x, edge)));
	EXPECT_FAILS(EBUSY, sercos_axis_home(x, &rig.error));
	EXPECT_SAYS("cannot begin homing during probing");

	/* The real-time bit tells within three cycles of travel. */
	while (!sercos_axis_tripped(x) && sercos_axis_position(x) < 180)
		ASSERT_OK(rig_coast(x, 0.5, 1));
	EXPECT_ABOUT(first * self->count + 0.75, sercos_axis_position(x), 0.75);
	ASSERT_OK(rig_glide(x, -60, 100));
	EXPECT_ABOUT(first * self->count, sercos_axis_probed(x, edge), self->count);

	rig_door("set 1 probe1 %lld", (long long)second);
	ASSERT_OK(rig_glide(x, 60, 100));
	ASSERT_OK(rig_glide(x, -60, 100));
	EXPECT_ABOUT(first * self->count, sercos_axis_probed(x, edge), self->count);
	ASSERT_OK(FINISH(x, sercos_axis_rearm(x)));
	ASSERT_OK(rig_cycles(20));
	EXPECT_EQ(0, sercos_axis_tripped(x));
	ASSERT_OK(rig_glide(x, 60, 100));
	EXPECT_ABOUT(second * self->count, sercos_axis_probed(x, edge), self->count);

	ASSERT_OK(rig_cancel(x));
	EXPECT_EQ(0, rig_seen(1, "commands"));
	EXPECT_EQ(0, rig_value(S(305)));
}

static long voluntary_switches(void)
{
	struct rusage usage;

	getrusage(RUSAGE_THREAD, &usage);
	return usage.ru_nvcsw;
}

/* The service channel stands still, so a call that waited for it would miss cycles. */
RIG_TEST(axis, the_loop_never_waits_for_a_job)
{
	uint64_t missed = sercos_loop_missed(rig.loop), first = sercos_loop_number(rig.loop);
	long switches;

	rig_door("busy 1 1");
	switches = voluntary_switches();
	ASSERT_OK(sercos_axis_probe(x, SERCOS_PROBE1_RISING, &rig.error));
	ASSERT_OK(rig_coast(x, 0.1, 300));
	EXPECT_LE(voluntary_switches() - switches, 300);
	EXPECT_EQ(300, sercos_loop_number(rig.loop) - first);
	EXPECT_EQ(-EINPROGRESS, sercos_axis_result(x, NULL));
	rig_door("busy 1 0");
	ASSERT_OK(rig_wait(x));
	EXPECT_EQ(missed, sercos_loop_missed(rig.loop));
}

TEST_HARNESS_MAIN
