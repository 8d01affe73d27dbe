// SPDX-License-Identifier: GPL-2.0
/*
 * The generic drive in CP4: state machine, motor, scaling, diagnostics and trace.
 */
#include "kselftest_harness.h"
#include "model_bench.h"
#include "model_door.h"

#define REVOLUTION 3600000
#define RPM	   10000
#define NO_LAG	   (MODEL_MODE_POSITION | MODEL_MODE_NO_LAG)

static struct bench *bench;
static struct model_drive *drive;

/* Up to CP3, with S-0-0047, 36 and 80 in the MDT and S-0-0051, 40, 84 and 189 in the AT. */
static bool start(const char *drives, u16 cycle, u16 mode)
{
	const struct bench_slots slots = { cycle, 4, cycle / 2, cycle, 0, 1, 14, 7 };

	bench_destroy(bench);
	bench = bench_create(drives, 16);
	drive = bench_model(bench, 0);
	bench->drive[0].command_size = 10;
	return bench_to_cp2(bench) && !bench_write_slots(bench, 0, &slots) &&
	       !bench_write_list(bench, 0, S_MDT_LIST, "\x2f\0\x24\0\x50\0", 6) &&
	       !bench_write_list(bench, 0, S_AT_LIST, "\x33\0\x28\0\x54\0\xbd\0", 8) &&
	       !bench_write(bench, 0, S_MODE, 2, mode) && bench_advance(bench);
}

static void control(u16 bits, unsigned int cycles)
{
	bench->drive[0].control = (bench->drive[0].control & 0x3f) | bits;
	bench_run(bench, cycles);
}

static void command(s64 position, s64 velocity, s64 torque)
{
	model_put(bench->drive[0].command, 4, position);
	model_put(bench->drive[0].command + 4, 4, velocity);
	model_put(bench->drive[0].command + 8, 2, torque);
}

static s64 position(void)
{
	return model_get(bench->drive[0].feedback, 4, true);
}

static s64 velocity(void)
{
	return model_get(bench->drive[0].feedback + 4, 4, true);
}

static s64 torque(void)
{
	return model_get(bench->drive[0].feedback + 8, 2, true);
}

static s64 following_error(void)
{
	return model_get(bench->drive[0].feedback + 10, 4, true);
}

static u16 state(void)
{
	return bench->drive[0].status & (MODEL_OPERATING | MODEL_SHUT_DOWN | MODEL_FOLLOWING);
}

static bool enable(void)
{
	if (!bench_advance(bench))
		return false;
	command(position(), 0, 0);
	control(MODEL_FOLLOW, 2);
	return state() == (MODEL_OPERATING | MODEL_FOLLOWING);
}

static bool spin(void)
{
	if (!start("generic@1", 1000, MODEL_MODE_VELOCITY) || !enable())
		return false;
	command(0, 3000LL * RPM, 0);
	bench_run(bench, 30);
	return velocity() == 3000LL * RPM;
}

TEST(commands_count_only_in_cp4_and_when_enabled)
{
	ASSERT_TRUE(start("generic@1,position=123456", 1000, MODEL_MODE_POSITION));
	control(MODEL_FOLLOW, 10);
	EXPECT_EQ(MODEL_LOGIC_READY, state());
	control(MODEL_ENABLE | MODEL_RUN, 1);
	ASSERT_TRUE(bench_advance(bench));
	bench_run(bench, 10);
	EXPECT_EQ(MODEL_POWER_READY, state());
	EXPECT_EQ(123456, position());

	command(123456, 0, 0);
	control(MODEL_FOLLOW, 100);
	EXPECT_EQ(123456, position());
	EXPECT_EQ(0, drive->trace.entry_step);

	control(MODEL_ON | MODEL_ENABLE, 2);
	command(0, 0, 0);
	bench_run(bench, 10);
	EXPECT_EQ(MODEL_OPERATING, state());
	EXPECT_EQ(123456, position());
	control(MODEL_FOLLOW, 1);
	EXPECT_EQ(123456, drive->trace.entry_step);
}

TEST(position_loop_settles_at_every_cycle)
{
	static const u16 cycles[] = { 62, 125, 250, 1000, 8000, 20000, 65000 };

	for (size_t i = 0; i < 2 * ARRAY_SIZE(cycles); i++) {
		u16 cycle = cycles[i / 2];
		int steps = 1000000 / cycle;
		s64 target = 0;

		ASSERT_TRUE(start("generic@1", cycle, i % 2 ? NO_LAG : MODEL_MODE_POSITION));
		ASSERT_TRUE(enable());
		/* A second at about 1500 rpm, started and ended with a jerk. */
		for (int step = 0; step < steps; step++) {
			target -= 90 * cycle;
			command(target, 0, 0);
			bench_run(bench, 1);
		}
		if (i % 2)
			EXPECT_LE(model_abs(following_error()), 1);
		bench_run(bench, steps);
		EXPECT_EQ(MODEL_OPERATING | MODEL_FOLLOWING, state());
		EXPECT_EQ(target, position());
		EXPECT_EQ(0, velocity());
	}
}

TEST(lag_is_velocity_over_gain)
{
	ASSERT_TRUE(start("generic@1", 1000, MODEL_MODE_POSITION));
	ASSERT_TRUE(enable());
	for (int step = 1; step <= 300; step++) {
		command(step * 1000, 0, 0);
		bench_run(bench, 1);
	}
	/* 10 ms of travel at 100/s, less the cycle that has just been run. */
	EXPECT_LE(model_abs(following_error() - 9000), 2);
}

TEST(following_error_shuts_down_until_reset)
{
	ASSERT_TRUE(start("generic@1", 1000, MODEL_MODE_POSITION));
	ASSERT_TRUE(enable());
	command(3 * REVOLUTION, 0, 0);
	bench_run(bench, 10);
	EXPECT_EQ(MODEL_SHUT_DOWN, state());
	EXPECT_EQ(MODEL_POSITION_DEVIATION, bench_get(bench, 0, S_CLASS1));
	EXPECT_LT(position(), REVOLUTION / 100);
	control(0, 1);
	EXPECT_TRUE(bench_command(bench, 0, S_RESET));
	EXPECT_EQ(MODEL_POWER_READY, state());
}

/* 5 Nm on 0.001 kg m^2 are 5000 rad/s^2, of which friction takes 1 %. */
TEST(torque_accelerates_the_inertia_up_to_the_velocity_limit)
{
	ASSERT_TRUE(start("generic@1", 1000, MODEL_MODE_TORQUE));
	ASSERT_TRUE(enable());
	command(0, 0, 1000);
	bench_run(bench, 11);
	EXPECT_EQ(1000, torque());
	EXPECT_EQ(472, velocity() / RPM);
	bench_run(bench, 200);
	EXPECT_EQ(6000LL * RPM, velocity());
	EXPECT_EQ(10, torque());
}

TEST(velocity_keeps_to_the_limits)
{
	ASSERT_TRUE(start("generic@1", 1000, MODEL_MODE_VELOCITY));
	ASSERT_EQ(0, bench_write(bench, 0, S_TORQUE_LIMIT, 2, 500));
	ASSERT_EQ(0, bench_write(bench, 0, S_VELOCITY_LIMIT, 4, 1000 * RPM));
	ASSERT_TRUE(enable());
	command(0, -2000 * RPM, 0);
	bench_run(bench, 5);
	EXPECT_EQ(-500, torque());
	EXPECT_EQ(MODEL_AT_TORQUE_LIMIT | MODEL_ABOVE_SPEED_LIMIT, bench_get(bench, 0, S_CLASS3));
	bench_run(bench, 100);
	EXPECT_EQ(-1000 * RPM, velocity());
}

TEST(bit_15_brakes_and_bit_14_lets_go)
{
	ASSERT_TRUE(spin());
	control(MODEL_ENABLE, 10);
	EXPECT_EQ(MODEL_OPERATING, state());
	EXPECT_EQ(-3000, torque());
	bench_run(bench, 15);
	EXPECT_EQ(MODEL_POWER_READY, state());
	EXPECT_EQ(0, velocity());
	control(0, 2);
	EXPECT_EQ(1, drive->trace.stops);
	EXPECT_EQ(0, drive->trace.torque_cuts);
	ASSERT_EQ(3, drive->trace.controls);
	EXPECT_EQ(MODEL_ENABLE, drive->trace.control[1].control);
	EXPECT_EQ(3000LL * RPM, drive->trace.control[1].velocity);
	EXPECT_EQ(0, drive->trace.control[2].velocity);

	ASSERT_TRUE(spin());
	control(MODEL_ON | MODEL_RUN, 25);
	EXPECT_EQ(MODEL_POWER_READY, state());
	EXPECT_GT(velocity(), 2900LL * RPM);
	EXPECT_EQ(1, drive->trace.torque_cuts);
}

TEST(halt_uses_the_acceleration_limit)
{
	ASSERT_TRUE(spin());
	/* 1000 rad/s^2 */
	ASSERT_EQ(0, bench_write(bench, 0, S_ACCELERATION_LIMIT, 4, 1000000));
	control(MODEL_ON | MODEL_ENABLE, 101);
	EXPECT_EQ(3000 - 955, velocity() / RPM);
	bench_run(bench, 250);
	EXPECT_EQ(0, velocity());
	EXPECT_EQ(MODEL_OPERATING, state());
}

TEST(leaving_cp4_stops_the_axis)
{
	ASSERT_TRUE(spin());
	bench_phase(bench, 0);
	bench_run(bench, 15);
	EXPECT_EQ(0, drive->axis.velocity);
	EXPECT_EQ(MODEL_AXIS_OFF, drive->axis.state);
}

TEST(modes_switch_only_if_set_up)
{
	ASSERT_TRUE(start("generic@1", 1000, MODEL_MODE_POSITION));
	ASSERT_EQ(0, bench_write(bench, 0, S_MODE + 2, 2, MODEL_MODE_VELOCITY));
	ASSERT_TRUE(enable());
	command(0, 60 * RPM, 0);
	control(MODEL_FOLLOW | 0x200, 10);
	EXPECT_EQ(0x200, bench->drive[0].status & 0x700);
	EXPECT_EQ(60 * RPM, velocity());
	control(MODEL_FOLLOW | 0x100, 10);
	EXPECT_EQ(MODEL_SHUT_DOWN, state());
	EXPECT_EQ(MODEL_BAD_MODE | 4, bench_get(bench, 0, S_INTERFACE));
}

TEST(position_wraps_at_the_modulo_and_at_32_bits)
{
	for (int modulo = 0; modulo < 2; modulo++) {
		s64 target;

		ASSERT_TRUE(start("generic@1,position=2147400000", 1000, NO_LAG));
		ASSERT_EQ(0, bench_write(bench, 0, S_POSITION_SCALING, 2, modulo ? 0x82 : 2));
		ASSERT_TRUE(enable());
		target = position();
		EXPECT_EQ(modulo ? 1800000 : 2147400000, target);
		for (int step = 0; step < 500; step++) {
			target = modulo ? (target + 6000) % REVOLUTION : (s32)(target + 6000);
			command(target, 0, 0);
			bench_run(bench, 1);
			ASSERT_GE(velocity(), 0);
		}
		bench_run(bench, 300);
		EXPECT_EQ(target, position());
		EXPECT_EQ(6000, drive->trace.max_step);
	}
}

TEST(scaling_changes_values_attributes_and_units)
{
	static const struct {
		u16 type_idn, type, idn;
		s64 value, attribute;
		const char *unit;
	} cases[] = {
		{ S_POSITION_SCALING, 0x02, S_POSITION, 1800000, 0x74220001, "deg" },
		{ S_POSITION_SCALING, 0x01, S_POSITION, 50000, 0x74220001, "mm" },
		{ S_POSITION_SCALING, 0x11, S_POSITION, 196850, 0x76220001, "in" },
		{ S_POSITION_SCALING, 0x00, S_POSITION, 524288, 0x70220001, "incr" },
		{ S_VELOCITY_SCALING, 0x02, S_VELOCITY_LIMIT, 60000000, 0x04220001, "rpm" },
		{ S_VELOCITY_SCALING, 0x22, S_VELOCITY_LIMIT, 100000000, 0x06220001, "rev/s" },
		{ S_VELOCITY_SCALING, 0x21, S_VELOCITY_LIMIT, 1000000, 0x06220001, "m/s" },
		{ S_TORQUE_SCALING, 0x00, S_TORQUE_LIMIT, 3000, 0x01210001, "%" },
		{ S_TORQUE_SCALING, 0x02, S_TORQUE_LIMIT, 1500, 0x02210001, "Nm" },
		{ S_TORQUE_SCALING, 0x01, S_TORQUE_LIMIT, 9425, 0x00210001, "N" },
	};
	s64 attribute;

	ASSERT_TRUE(start("generic@1,position=1800000", 1000, MODEL_MODE_POSITION));
	for (size_t i = 0; i < ARRAY_SIZE(cases); i++) {
		ASSERT_EQ(0, bench_write(bench, 0, cases[i].type_idn, 2, cases[i].type));
		EXPECT_EQ(cases[i].value, bench_get(bench, 0, cases[i].idn));
		EXPECT_EQ(0, bench_read(bench, 0, cases[i].idn, MODEL_ATTRIBUTE, 4, &attribute));
		EXPECT_EQ(cases[i].attribute, attribute);
		EXPECT_STREQ(cases[i].unit, bench_text(bench, 0, cases[i].idn, MODEL_UNIT));
	}

	ASSERT_EQ(0, bench_write(bench, 0, S_RESOLUTION, 4, 7200));
	ASSERT_EQ(0, bench_write(bench, 0, S_POSITION_SCALING, 2, 0x0a));
	EXPECT_EQ(3600, bench_get(bench, 0, S_POSITION));
	EXPECT_EQ(0, bench_read(bench, 0, S_POSITION, MODEL_ATTRIBUTE, 4, &attribute));
	EXPECT_EQ(0x72220005, attribute);

	ASSERT_EQ(0, bench_write(bench, 0, S_POSITION_SCALING, 2, 0x09));
	ASSERT_EQ(0, bench_write(bench, 0, S_POSITION_FACTOR, 2, 5));
	ASSERT_EQ(0, bench_write(bench, 0, S_POSITION_EXPONENT, 2, -6));
	EXPECT_EQ(1000, bench_get(bench, 0, S_POSITION));
}

TEST(real_time_bits_loop_back)
{
	ASSERT_TRUE(start("generic@1", 1000, MODEL_MODE_POSITION));
	ASSERT_EQ(0, bench_write(bench, 0, S_CONTROL_BIT1_IDN, 2, MODEL_P(10)));
	ASSERT_EQ(0, bench_write(bench, 0, S_STATUS_BIT2_IDN, 2, MODEL_P(10)));
	ASSERT_EQ(0, bench_write(bench, 0, S_STATUS_BIT1_IDN, 2, S_CONTROL_BIT2));
	ASSERT_TRUE(bench_advance(bench));
	control(0x40, 1);
	EXPECT_EQ(0x80, bench->drive[0].status & 0xc0);
	control(0x80, 1);
	EXPECT_EQ(0x40, bench->drive[0].status & 0xc0);
}

TEST(change_bits_obey_masks_and_clear_on_reading)
{
	const u16 changes = MODEL_CLASS2_CHANGE | MODEL_CLASS3_CHANGE;

	ASSERT_TRUE(spin());
	EXPECT_EQ(MODEL_CLASS3_CHANGE, bench->drive[0].status & changes);
	EXPECT_EQ(MODEL_AT_SPEED, bench_get(bench, 0, S_CLASS3));
	EXPECT_EQ(0, bench->drive[0].status & changes);

	ASSERT_EQ(0, bench_write(bench, 0, S_CLASS2_MASK, 2, 4));
	drive->injected.warnings = 2;
	bench_run(bench, 1);
	EXPECT_EQ(0, bench->drive[0].status & changes);
	drive->injected.warnings = 6;
	bench_run(bench, 1);
	EXPECT_EQ(MODEL_CLASS2_CHANGE, bench->drive[0].status & changes);
	EXPECT_EQ(6, bench_get(bench, 0, S_CLASS2));
	EXPECT_EQ(0, bench->drive[0].status & changes);
}

TEST(trace_tells_repeats_and_skips)
{
	static const s32 setpoints[] = { 0, 0, 10, 20, 20, 20, 30, 50, 60, 60, 60 };
	u32 checksum = 0;

	ASSERT_TRUE(start("generic@1", 1000, MODEL_MODE_POSITION));
	ASSERT_TRUE(enable());
	for (size_t i = 1; i < ARRAY_SIZE(setpoints); i++) {
		if (setpoints[i] != setpoints[i - 1])
			checksum = model_door_checksum(checksum, setpoints[i]);
		command(setpoints[i], 0, 0);
		bench_run(bench, 1);
	}
	EXPECT_EQ(5, bench_get(bench, 0, MODEL_P(51)));
	EXPECT_EQ(checksum, bench_get(bench, 0, MODEL_P(52)));
	EXPECT_EQ(2, bench_get(bench, 0, MODEL_P(53)));
	EXPECT_EQ(20, bench_get(bench, 0, MODEL_P(54)));
	EXPECT_EQ(2, drive->trace.irregular);
}

TEST_HARNESS_MAIN
