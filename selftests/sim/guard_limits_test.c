// SPDX-License-Identifier: GPL-2.0
/*
 * The limits of a ring file, from their units to what a drive is sent.
 */
#include "machine.h"
#include "rig_harness.h"

#define DRIVE_X RING_1MS "watchdog = 50\n[drive X]\naddress = 1\n%s\n"
#define RANGE	"min-position = -90 deg\nmax-position = 0.5 rev\n"
#define LEAST	(-900000)
#define MOST	1800000
#define RPM	10000LL

static struct sercos_drive *axis;

static int enable(void)
{
	int err = rig_claim();

	if (err)
		return err;
	axis = sercos_loop_drive(rig.loop, 1);
	return sercos_loop_enable_all(rig.loop, 1000, &rig.error) ?: rig_cycles(5);
}

static int start(const char *keys)
{
	return rig_up(DRIVE_X, keys) ?: enable();
}

RIG_FIXTURE(limits, "generic@1")

RIG_TEST(limits, units_become_counts_by_the_drives_scaling)
{
	struct sercos_drive_status status;

	ASSERT_OK(rig_up(DRIVE_X, "mode1 = velocity\nmode2 = torque\nmax-step = 10 deg\n" RANGE
				  "max-speed = 3000 rpm\nmax-torque = 12.5 %"));
	status = rig_drive(1);
	EXPECT_EQ(100000, status.max_step);
	EXPECT_EQ(3000 * RPM, status.max_speed);
	EXPECT_EQ(125, status.max_torque);
	EXPECT_EQ(LEAST, status.min_position);
	EXPECT_EQ(MOST, status.max_position);

	/* A linear axis of 10 mm a turn behind a gear of 3:1, whose velocity is the motor's. */
	ASSERT_OK(rig_up(DRIVE_X, "mode1 = velocity\nS-0-0076 = 0x41\nS-0-0044 = 2\nS-0-0121 = 3\n"
				  "S-0-0122 = 1\nS-0-0123 = 10\nmax-speed = 100 mm/s\n"
				  "max-position = 1 inch"));
	status = rig_drive(1);
	EXPECT_EQ(1001, status.max_step);
	EXPECT_EQ(1800 * RPM, status.max_speed);
	EXPECT_EQ(INT32_MIN, status.min_position);
	EXPECT_EQ(254000, status.max_position);
}

RIG_TEST(limits, so_they_do_on_a_drive_that_counts_inches)
{
	ASSERT_OK(rig_up(DRIVE_X, "mode1 = velocity\nS-0-0076 = 0x51\nS-0-0044 = 0x51\n"
				  "max-speed = 254 mm/min\nmin-position = -25.4 mm"));
	EXPECT_EQ(1000000, rig_drive(1).max_speed);
	EXPECT_EQ(-1000000, rig_drive(1).min_position);
}

RIG_TEST(limits, a_speed_in_counts_bounds_the_step_too)
{
	ASSERT_OK(rig_up(DRIVE_X, "max-speed = 1000000 counts"));
	EXPECT_EQ(6001, rig_drive(1).max_step);
}

RIG_TEST(limits, one_that_cannot_hold_fails_the_run_up)
{
	static const struct {
		const char *keys, *says;
	} cases[] = {
		{ "max-speed = 100 mm/s", "drive 1 (X): max-speed: its unit does not follow" },
		{ "max-torque = 5 N\nmode = torque", "max-torque: its unit is not that" },
		{ "max-step = 0.00001 deg", "max-step: it is less than one count" },
		{ "max-position = 1000 rev", "max-position: it is past the drive's 32 bits" },
		{ RANGE "mode = velocity\ntelegram = 2", "min-position: it needs S-0-0051" },
		{ "min-position = 5 counts\nmax-position = 0 deg", "not below max-position" },
		/* Last, as the drive stays a modulo axis. */
		{ RANGE "S-0-0076 = 0x82", "min-position: a modulo axis" },
	};

	for (size_t i = 0; i < ARRAY_SIZE(cases); i++) {
		EXPECT_FAILS(EINVAL, rig_up(DRIVE_X, cases[i].keys));
		EXPECT_SAYS(cases[i].says);
		EXPECT_EQ(7, sercos_error_line(&rig.error));
	}
}

RIG_TEST(limits, a_velocity_past_max_speed_is_not_sent)
{
	ASSERT_OK(start("mode = velocity\nmax-speed = 1000 rpm"));
	sercos_drive_set_velocity(axis, 1000 * RPM);
	ASSERT_OK(rig_cycles(100));
	EXPECT_EQ(1000 * RPM, rig_seen(1, "velocity_command"));

	rig_door("clear");
	sercos_drive_set_velocity(axis, -1000 * RPM - 1);
	ASSERT_OK(rig_cycles(1));
	EXPECT_EQ(0, rig_seen(1, "velocity_command"));
	EXPECT_EQ(SERCOS_STOP_MAX_SPEED, sercos_drive_stop_reason(axis));
	EXPECT_TRUE(machine_was_braked(1));
}

RIG_TEST(limits, max_speed_holds_in_position_control_too)
{
	ASSERT_OK(start("max-speed = 100 rpm"));
	sercos_drive_set_position(axis, 6001);
	ASSERT_OK(rig_cycles(1));
	sercos_drive_set_position(axis, 6001 + 6002);
	ASSERT_OK(rig_cycles(1));
	EXPECT_EQ(SERCOS_STOP_MAX_STEP, sercos_drive_stop_reason(axis));
	EXPECT_EQ(6001, rig_seen(1, "max_step"));
}

RIG_TEST(limits, a_torque_past_max_torque_is_not_sent)
{
	ASSERT_OK(start("mode = torque\nmax-torque = 20 %"));
	sercos_drive_set_torque(axis, 200);
	ASSERT_OK(rig_cycles(5));
	EXPECT_EQ(200, rig_seen(1, "torque_command"));

	sercos_drive_set_torque(axis, 201);
	ASSERT_OK(rig_cycles(1));
	EXPECT_EQ(0, rig_seen(1, "torque_command"));
	EXPECT_EQ(SERCOS_STOP_MAX_TORQUE, sercos_drive_stop_reason(axis));
}

RIG_TEST(limits, neither_a_commit_nor_the_bridge_passes_max_position)
{
	ASSERT_OK(start(RANGE));
	for (int64_t position = 10000; position < MOST - 30000; position += 10000)
		ASSERT_OK(sercos_drive_set_position(axis, position) ?: rig_cycles(1));
	usleep(10000);
	EXPECT_EQ(MOST, rig_seen(1, "position_command"));

	sercos_drive_set_position(axis, MOST);
	ASSERT_OK(rig_cycles(50));
	EXPECT_EQ(0, sercos_drive_stop_reason(axis));
	sercos_drive_set_position(axis, MOST + 1);
	ASSERT_OK(rig_cycles(1));
	EXPECT_EQ(SERCOS_STOP_POSITION_LIMIT, sercos_drive_stop_reason(axis));
	EXPECT_GE(MOST, rig_seen(1, "position_command"));
}

RIG_TEST(limits, an_axis_out_of_range_may_only_come_back)
{
	rig_door("move 1 %d", LEAST - 5000);
	ASSERT_OK(start(RANGE));
	sercos_drive_set_position(axis, LEAST - 4000);
	ASSERT_OK(rig_cycles(50));
	EXPECT_EQ(0, sercos_drive_stop_reason(axis));
	sercos_drive_set_position(axis, LEAST - 4001);
	ASSERT_OK(rig_cycles(1));
	EXPECT_EQ(SERCOS_STOP_POSITION_LIMIT, sercos_drive_stop_reason(axis));
}

static int reset_and_enable(void)
{
	struct sercos_request *request;
	int err = sercos_reset_async(rig.ring, 1, &request, &rig.error);

	if (err)
		return err;
	while ((err = sercos_request_wait(request, 0, &rig.error)) == -EINPROGRESS)
		rig_cycles(1);
	sercos_request_free(request);
	return err ?: rig_cycles(2) ?: sercos_loop_enable_all(rig.loop, 1000, &rig.error);
}

RIG_TEST(limits, a_velocity_mode_is_stopped_at_the_end_of_the_range)
{
	/* The command counts the other way round than the position. */
	ASSERT_OK(start(RANGE "mode = velocity\nS-0-0043 = 5"));
	sercos_drive_set_velocity(axis, -300 * RPM);
	ASSERT_OK(rig_cycles(300));
	EXPECT_EQ(SERCOS_STOP_POSITION_LIMIT, sercos_drive_stop_reason(axis));
	EXPECT_NEAR(MOST + 100000, sercos_drive_position(axis), 100000);

	ASSERT_OK(reset_and_enable());
	sercos_drive_set_velocity(axis, -1);
	ASSERT_OK(rig_cycles(20));
	EXPECT_EQ(SERCOS_STOP_POSITION_LIMIT, sercos_drive_stop_reason(axis));

	ASSERT_OK(reset_and_enable());
	sercos_drive_set_velocity(axis, 300 * RPM);
	ASSERT_OK(rig_cycles(50));
	EXPECT_EQ(0, sercos_drive_stop_reason(axis));
	EXPECT_GT(MOST, sercos_drive_position(axis));
}

RIG_TEST(limits, out_of_range_no_torque_may_push_further_out)
{
	rig_door("move 1 %d", MOST + 500000);
	ASSERT_OK(start(RANGE "mode = torque"));
	sercos_drive_set_torque(axis, -1);
	ASSERT_OK(rig_cycles(2));
	EXPECT_EQ(-1, rig_seen(1, "torque_command"));
	sercos_drive_set_torque(axis, 1);
	ASSERT_OK(rig_cycles(1));
	EXPECT_EQ(0, rig_seen(1, "torque_command"));
	EXPECT_EQ(SERCOS_STOP_POSITION_LIMIT, sercos_drive_stop_reason(axis));
}

RIG_TEST(limits, the_service_channel_cannot_void_them)
{
	static const uint16_t idns[] = { S(44), S(45), S(76), S(121), S(36),
					 S(43), S(86), S(80), S(47) };

	ASSERT_OK(rig_up(DRIVE_X, RANGE "mode = velocity\nmode1 = torque\nmax-speed = 1000 rpm\n"
					"max-torque = 50 %"));
	for (size_t i = 0; i < ARRAY_SIZE(idns); i++) {
		EXPECT_FAILS(EBUSY, sercos_write_int(rig.ring, 1, idns[i], 1, &rig.error));
		EXPECT_SAYS("the ring file");
	}
}

RIG_FIXTURE(target, "bmaxx@1")

#define INTERPOLATING "[drive X]\naddress = 1\nmode = 0x13\n"

RIG_TEST(target, one_past_max_position_is_not_sent)
{
	ASSERT_OK(rig_up(INTERPOLATING "S-0-0259 = 0x1000000\nmax-position = 5000 counts"));
	ASSERT_OK(enable());
	ASSERT_OK(sercos_field_set(sercos_drive_command(axis, S(258)), 5000) ?: rig_cycles(500));
	EXPECT_NEAR(5000, sercos_drive_position(axis), 2);
	ASSERT_OK(sercos_field_set(sercos_drive_command(axis, S(258)), 50000) ?: rig_cycles(50));
	EXPECT_EQ(SERCOS_STOP_POSITION_LIMIT, sercos_drive_stop_reason(axis));
	EXPECT_NEAR(5000, sercos_drive_position(axis), 2);
}

RIG_TEST(target, max_speed_needs_the_speed_to_be_cyclic)
{
	EXPECT_FAILS(EINVAL, rig_up(INTERPOLATING "command = S-0-0258\nmax-speed = 100 rpm"));
	EXPECT_SAYS("max-speed: it needs S-0-0259");
}

TEST_HARNESS_MAIN
