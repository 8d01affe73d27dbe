// SPDX-License-Identifier: GPL-2.0
/*
 * Units from scaling IDNs: the worked examples of the drives' manuals, and seeded properties.
 */
#include <errno.h>
#include <math.h>

#include <sercos/sercos.h>

#include "kselftest_harness.h"

#define ROUNDS	     20000
#define POSITION     SERCOS_QUANTITY_POSITION
#define VELOCITY     SERCOS_QUANTITY_VELOCITY
#define ACCELERATION SERCOS_QUANTITY_ACCELERATION
#define TORQUE	     SERCOS_QUANTITY_TORQUE
#define UNIT(name)   SERCOS_UNIT_##name

#define EXPECT_CLOSE(expected, seen) EXPECT_TRUE(is_close(expected, seen))

/* Pairs of IDN and value, up to an IDN of 0. */
#define SCALING(...) ((const int64_t[]){ __VA_ARGS__, 0 })

static struct sercos_error error;
static unsigned short seed[3] = { 3, 61491, 7 };

static bool is_close(double a, double b)
{
	if (fabs(a - b) <= 1e-9 * fabs(a))
		return true;
	printf("# %.12g is not %.12g\n", b, a);
	return false;
}

static int64_t between(int64_t least, int64_t most)
{
	return least + (int64_t)(erand48(seed) * (double)(most - least + 1));
}

static struct sercos_units *make(const int64_t *pairs)
{
	static struct sercos_units *units;

	sercos_units_free(units);
	if (sercos_units_new(&units, NULL))
		abort();
	for (; *pairs; pairs += 2)
		if (sercos_units_set(units, pairs[0], pairs[1]))
			abort();
	return units;
}

/* NAN if refused. */
static double at(const int64_t *pairs, enum sercos_quantity quantity, enum sercos_unit unit,
		 enum sercos_side side)
{
	double weight;

	return sercos_units_weight(make(pairs), quantity, unit, side, &weight, &error) ? NAN :
											 weight;
}

static double worth(const int64_t *pairs, enum sercos_quantity quantity, enum sercos_unit unit)
{
	return at(pairs, quantity, unit, SERCOS_SIDE_AXIS);
}

TEST(s700_worked_examples)
{
	const int64_t *linear = SCALING(76, 9, 77, 1, 78, -8, 123, 1000000);

	EXPECT_CLOSE(10e-6, worth(linear, POSITION, UNIT(MM)));
	EXPECT_CLOSE(10, 1000000 * worth(linear, POSITION, UNIT(MM)));
	EXPECT_CLOSE(1, 1000000 * worth(linear, POSITION, UNIT(REV)));
	EXPECT_CLOSE(1, 1048576 * worth(SCALING(76, 10, 79, 1048576), POSITION, UNIT(REV)));
	EXPECT_CLOSE(1000, 10000000 * worth(SCALING(44, 2), VELOCITY, UNIT(RPM)));
	EXPECT_CLOSE(60, 600000 * worth(SCALING(44, 2), VELOCITY, UNIT(RPM)));
	/* Of a continuous current of 6 A. */
	EXPECT_CLOSE(0.006, 6 * worth(SCALING(86, 0), TORQUE, UNIT(PERCENT)) / 100);
	/* The errata: 10000 is 1 rpm, and 32 bits at an exponent of -6 end at 2147 rpm. */
	EXPECT_CLOSE(1, 10000 * worth(SCALING(44, 2), VELOCITY, UNIT(RPM)));
	EXPECT_EQ(2147,
		  (int)(INT32_MAX * worth(SCALING(44, 10, 45, 1, 46, -6), VELOCITY, UNIT(RPM))));
}

/* S-0-0041 in increments of 20 bits every 250 us, and back. */
TEST(s700_homing_speed_example)
{
	const int64_t *scaling = SCALING(76, 10, 79, 1048576, 44, 2);
	double count = worth(scaling, VELOCITY, UNIT(RPM)), increment;

	ASSERT_EQ(0, sercos_units_rate(make(scaling), UNIT(RPM), &increment, &error));
	increment /= 250e-6;
	EXPECT_CLOSE(262.144, 600000 * count / increment);
	EXPECT_EQ(5996704, lround(10 * 262 * increment / count));
}

TEST(s700_gear_examples)
{
	static const struct {
		int64_t input, output;
		double turns;
	} gears[] = { { 100, 1, 100 }, { 1, 100, 0.01 }, { 85, 2, 42.5 }, { 1, 2, 0.5 } };

	for (size_t i = 0; i < ARRAY_SIZE(gears); i++) {
		const int64_t *load =
			SCALING(76, 0x4a, 79, 1048576, 121, gears[i].input, 122, gears[i].output);
		const int64_t *motor =
			SCALING(76, 0x0a, 79, 1048576, 121, gears[i].input, 122, gears[i].output);

		EXPECT_CLOSE(1, 1048576 * worth(load, POSITION, UNIT(REV)));
		EXPECT_CLOSE(gears[i].turns,
			     1048576 * at(load, POSITION, UNIT(REV), SERCOS_SIDE_MOTOR));
		EXPECT_CLOSE(1, 1048576 * at(motor, POSITION, UNIT(REV), SERCOS_SIDE_MOTOR));
		EXPECT_CLOSE(1 / gears[i].turns,
			     1048576 * at(motor, POSITION, UNIT(REV), SERCOS_SIDE_LOAD));
	}
}

TEST(s700_19_acceleration_may_be_a_time)
{
	EXPECT_TRUE(isnan(worth(SCALING(76, 10, 79, 1048576, 160, 0), ACCELERATION,
				UNIT(RAD_PER_S2))));
	EXPECT_STREQ(
		"no acceleration in rad/s2: S-0-0160 (scaling type of acceleration data) scales acceleration in no known unit",
		error.message);
	/* Its default, 1, is reserved there and means "linear" elsewhere. */
	EXPECT_EQ(UNIT(COUNTS),
		  sercos_units_natural(make(SCALING(76, 10, 79, 1048576, 160, 1)), ACCELERATION));
	EXPECT_TRUE(isnan(worth(SCALING(86, 0), TORQUE, UNIT(NM))));
	EXPECT_STREQ(
		"no torque in Nm: S-0-0086 (scaling type of torque data) scales torque in percent",
		error.message);
}

TEST(bmaxx_14_defaults_are_by_parameters)
{
	const int64_t *defaults = SCALING(76, 10, 79, 3600000, 44, 10, 45, 1, 46, -4, 160, 10, 161,
					  1, 162, -3, 86, 10, 93, 1, 94, -2);
	const int64_t *linear = SCALING(76, 9, 77, 1, 78, -7, 123, 100000, 44, 10, 45, 1, 46, -4);

	EXPECT_CLOSE(0.0001, worth(defaults, POSITION, UNIT(DEGREE)));
	EXPECT_CLOSE(0.0001, worth(defaults, VELOCITY, UNIT(RPM)));
	EXPECT_CLOSE(0.001, worth(defaults, ACCELERATION, UNIT(RAD_PER_S2)));
	EXPECT_CLOSE(0.01, worth(defaults, TORQUE, UNIT(NM)));
	/* Only its positions can be linear; 60 rpm of a 10 mm screw are 10 mm/s. */
	EXPECT_CLOSE(10, 600000 * worth(linear, VELOCITY, UNIT(MM_PER_S)));
}

TEST(v_regler_worked_examples)
{
	EXPECT_CLOSE(0.0001, worth(SCALING(76, 2), POSITION, UNIT(DEGREE)));
	EXPECT_CLOSE(0.0001, worth(SCALING(44, 2), VELOCITY, UNIT(RPM)));
	EXPECT_CLOSE(1e-6, worth(SCALING(44, 0x22), VELOCITY, UNIT(REV_PER_S)));
	EXPECT_EQ(UNIT(COUNTS), sercos_units_natural(make(SCALING(76, 2, 44, 2)), TORQUE));
}

TEST(preferred_weights)
{
	EXPECT_CLOSE(1e-4, worth(SCALING(76, 1), POSITION, UNIT(MM)));
	EXPECT_CLOSE(1e-6, worth(SCALING(76, 0x11), POSITION, UNIT(INCH)));
	EXPECT_CLOSE(25.4e-6, worth(SCALING(76, 0x11), POSITION, UNIT(MM)));
	EXPECT_CLOSE(1e-3, worth(SCALING(76, 1, 44, 1), VELOCITY, UNIT(MM_PER_MIN)));
	EXPECT_CLOSE(1e-5, worth(SCALING(76, 1, 44, 0x11), VELOCITY, UNIT(INCH_PER_MIN)));
	EXPECT_CLOSE(1e-3, worth(SCALING(76, 1, 160, 1), ACCELERATION, UNIT(MM_PER_S2)));
	EXPECT_CLOSE(0.18 / M_PI, worth(SCALING(160, 2), ACCELERATION, UNIT(DEGREE_PER_S2)));
	EXPECT_CLOSE(0.01, worth(SCALING(86, 2), TORQUE, UNIT(NM)));
	EXPECT_CLOSE(0.0112984829027617, worth(SCALING(86, 0x12), TORQUE, UNIT(NM)));
	EXPECT_CLOSE(1, worth(SCALING(76, 1, 86, 1), TORQUE, UNIT(NEWTON)));
	/* A preferred scaling ignores what factor and resolution hold. */
	EXPECT_CLOSE(1e-4, worth(SCALING(76, 2, 79, 4096), POSITION, UNIT(DEGREE)));
}

TEST(what_the_scaling_does_not_tell_is_refused)
{
	double weight;

	EXPECT_TRUE(isnan(worth(SCALING(76, 2, 123, 100000), POSITION, UNIT(MM))));
	EXPECT_STREQ(
		"no position in mm: S-0-0076 (scaling type of position data) scales position as rotary",
		error.message);
	EXPECT_EQ(-EDOM, error.number);
	EXPECT_TRUE(isnan(worth(SCALING(76, 1), POSITION, UNIT(DEGREE))));
	EXPECT_TRUE(isnan(worth(SCALING(76, 10, 79, 0), POSITION, UNIT(DEGREE))));
	EXPECT_TRUE(isnan(worth(SCALING(76, 9, 77, 0), POSITION, UNIT(MM))));
	EXPECT_TRUE(isnan(worth(SCALING(76, 9, 77, 1, 78, 32767), POSITION, UNIT(MM))));
	EXPECT_TRUE(isnan(worth(SCALING(76, 0), POSITION, UNIT(REV))));
	EXPECT_TRUE(isnan(worth(SCALING(86, 2), TORQUE, UNIT(PERCENT))));
	EXPECT_EQ(-EINVAL, sercos_units_weight(make(SCALING(76, 2)), POSITION, UNIT(RPM),
					       SERCOS_SIDE_AXIS, &weight, &error));
	EXPECT_EQ(-ENOENT, sercos_units_set(make(SCALING(76, 2)), 47, 0));
	EXPECT_EQ(UNIT(RPM), sercos_unit_parse(VELOCITY, "RPM", &error));
	EXPECT_EQ(-EINVAL, sercos_unit_parse(POSITION, "rpm", &error));
	EXPECT_STREQ("'rpm' is no unit of position; there are counts, mm, inch, deg, rev",
		     error.message);
}

TEST(polarity_and_modulo)
{
	const struct sercos_units *units = make(SCALING(55, 0x9, 43, 0x4, 85, 0x5, 76, 2, 103, 7));

	EXPECT_EQ(-1, sercos_units_polarity(units, 47));
	EXPECT_EQ(1, sercos_units_polarity(units, 51));
	EXPECT_EQ(-1, sercos_units_polarity(units, 53));
	EXPECT_EQ(1, sercos_units_polarity(units, 36));
	EXPECT_EQ(-1, sercos_units_polarity(units, 40));
	EXPECT_EQ(-1, sercos_units_polarity(units, 80));
	EXPECT_EQ(0, sercos_units_modulo(units));
	EXPECT_EQ(7, sercos_units_modulo(make(SCALING(76, 0x82, 103, 7))));
}

/* However a screw axis is scaled, its lengths, angles and power must agree with each other. */
TEST(any_screw_axis_is_consistent)
{
	for (int round = 0; round < ROUNDS; round++) {
		int64_t input = between(1, 100), output = between(1, 100), feed = between(100, 1e7);
		int64_t side = between(0, 1) << 6, exponent = between(-9, -3);
		const int64_t *axis =
			SCALING(76, 9 | between(0, 1) << 4, 77, between(1, 100), 78,
				(uint16_t)exponent, 123, feed, 121, input, 122, output, 44,
				between(1, 2) | between(0, 7) << 3 | side, 45, between(1, 1000), 46,
				between(-8, 2), 86,
				between(1, 2) | between(0, 3) << 3 | between(0, 1) << 6, 93,
				between(1, 100), 94, between(-4, 1));
		double mm_a_turn = feed * worth(axis, POSITION, UNIT(MM));
		double speed = worth(axis, VELOCITY, UNIT(MM_PER_S));
		double motor = at(axis, VELOCITY, UNIT(REV_PER_S), SERCOS_SIDE_MOTOR);
		double rate;

		EXPECT_CLOSE(mm_a_turn, 25.4 * feed * worth(axis, POSITION, UNIT(INCH)));
		EXPECT_CLOSE(360, feed * worth(axis, POSITION, UNIT(DEGREE)));
		EXPECT_CLOSE(speed, mm_a_turn * worth(axis, VELOCITY, UNIT(RPM)) / 60);
		EXPECT_CLOSE(speed, mm_a_turn * motor * output / input);
		EXPECT_CLOSE(speed / 1000 * worth(axis, TORQUE, UNIT(NEWTON)),
			     2 * M_PI * motor * at(axis, TORQUE, UNIT(NM), SERCOS_SIDE_MOTOR));
		ASSERT_EQ(0, sercos_units_rate(make(axis), UNIT(RPM), &rate, &error));
		EXPECT_CLOSE(60, feed * rate);
	}
}

TEST(unwrapping_follows_any_walk)
{
	for (int round = 0; round < ROUNDS / 100; round++) {
		uint32_t modulo = round % 4 ? between(3, 1LL << between(2, 31)) - 1 : 0;
		int64_t most = ((modulo ?: 1LL << 32) - 1) / 2, bias = between(-most, most);
		int64_t truth = sercos_position_wrap(between(INT32_MIN, INT32_MAX), modulo);
		int64_t position = truth;

		for (int i = 0; i < 1000; i++) {
			int64_t counts;

			truth += i % 2 ? bias : between(-most, most);
			counts = sercos_position_wrap(truth, modulo);
			ASSERT_EQ(0, (truth - counts) % (modulo ?: 1LL << 32));
			ASSERT_GE(counts, modulo ? 0 : (int64_t)INT32_MIN);
			ASSERT_LE(counts, modulo ? modulo - 1 : INT32_MAX);
			position = sercos_position_unwrap(position, counts, modulo);
			ASSERT_EQ(truth, position);
		}
	}
	EXPECT_EQ(1LL << 31, sercos_position_unwrap(INT32_MAX, INT32_MIN, 0));
	EXPECT_EQ(-1, sercos_position_unwrap(0, 3599999, 3600000));
}

TEST_HARNESS_MAIN
