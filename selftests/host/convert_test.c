// SPDX-License-Identifier: GPL-2.0
/*
 * The kernel turns a limit into counts without floating point. Under any scaling it must come to
 * the count that the library makes of a command of the same size, or a command at the limit would
 * stop the drive.
 */
#include <kselftest_harness.h>
#include <math.h>

#include "config.h"
#include "convert.h"
#include "dice.h"
#include "units.h"

#define ROUNDS	  200000
#define SATURATED 1e12

static const struct {
	enum sercos_quantity quantity;
	uint16_t type, factor, exponent;
} parts[SCALED_QUANTITIES] = {
	{ SERCOS_QUANTITY_POSITION, 76, 77, 78 },
	{ SERCOS_QUANTITY_VELOCITY, 44, 45, 46 },
	{ SERCOS_QUANTITY_TORQUE, 86, 93, 94 },
};

static void choose_scaling(struct sercos_drive_units *kernel, struct sercos_units *library)
{
	*kernel = (struct sercos_drive_units){
		.resolution = DICE_PICK(0, 4096, 1 << 20, 360000, 3600000),
		.gear_input = dice_below(8),
		.gear_output = dice_below(8),
		.feed = DICE_PICK(0, 5000, 100000, 254000),
		.quirks = DICE_PICK(0, 0, SERCOS_QUIRK_OWN_RESOLUTION | SERCOS_QUIRK_GEAR_AT_MOTOR),
	};
	sercos_units_set(library, 79, kernel->resolution);
	sercos_units_set(library, 121, kernel->gear_input);
	sercos_units_set(library, 122, kernel->gear_output);
	sercos_units_set(library, 123, kernel->feed);
	sercos_units_set_quirks(library, kernel->quirks);
	if (dice_one_in(2)) {
		kernel->feed_unit = (struct sercos_amount){ 1, 4, false, SERCOS_LIMIT_UNIT_MM };
		library->feed_metres = kernel->feed * 1e-7;
	}

	for (int i = 0; i < SCALED_QUANTITIES; i++) {
		struct sercos_quantity_scaling *scaling = &kernel->of[i];

		if (dice_one_in(20))
			continue;
		*scaling = (struct sercos_quantity_scaling){
			.known = true,
			.type = (dice_bits() & 0xf8) | DICE_PICK(0, 1, 1, 2, 2, 3),
			.factor = DICE_PICK(0, 1, 1, 7, 65535),
			.exponent = (s16)(dice_one_in(30) ? -33 : -(int)dice_below(9)),
		};
		sercos_units_set(library, parts[i].type, scaling->type);
		sercos_units_set(library, parts[i].factor, scaling->factor);
		sercos_units_set(library, parts[i].exponent, scaling->exponent);
	}
}

static enum sercos_unit choose_unit(enum sercos_quantity quantity)
{
	enum sercos_unit unit;

	do
		unit = 1 + dice_below(SERCOS_UNIT_NEWTON);
	while (sercos_unit_get(unit)->quantity != quantity);
	return unit;
}

static bool agrees(s64 counts, double exact, double below, double above)
{
	double slack = 1e-4 + 1e-13 * fabs(exact);

	if (fabs(exact) >= SATURATED)
		return llabs(counts) >= (s64)SATURATED;
	return (double)counts >= exact - below - slack && (double)counts <= exact + above + slack;
}

TEST(a_limit_becomes_the_librarys_count)
{
	unsigned int converted = 0, steps = 0;

	dice_start();
	for (int round = 0; round < ROUNDS; round++) {
		enum sercos_scaled scaled = dice_below(SCALED_QUANTITIES);
		enum sercos_unit unit = choose_unit(parts[scaled].quantity);
		const struct sercos_amount amount = {
			.magnitude = dice_below(1000000),
			.places = dice_below(5),
			.negative = scaled == SCALED_POSITION && dice_one_in(2),
			.unit = sercos_limit_unit(unit),
		};
		double value = (amount.negative ? -1.0 : 1.0) * (double)amount.magnitude /
			       pow(10, amount.places);
		struct sercos_drive_units kernel;
		struct sercos_units *library;
		bool known, may_refuse;
		double weight;
		s64 counts;

		ASSERT_EQ(0, sercos_units_new(&library, NULL));
		choose_scaling(&kernel, library);
		ASSERT_TRUE(sercos_unit_measures(amount.unit, scaled));

		/* The kernel does not turn a force into a torque. */
		may_refuse = scaled == SCALED_TORQUE &&
			     sercos_units_natural(library, SERCOS_QUANTITY_TORQUE) != unit;
		known = !may_refuse && !sercos_units_weight(library, parts[scaled].quantity, unit,
							    SERCOS_SIDE_AXIS, &weight, NULL);
		ASSERT_EQ(known, sercos_convert(&kernel, &amount, scaled, &counts))
		TH_LOG("round %d", round);
		ASSERT_TRUE(!known || agrees(counts, value / weight, 0.5, 0.5))
		TH_LOG("round %d: %lld, not %f", round, counts, value / weight);
		converted += known;

		if (scaled == SCALED_VELOCITY) {
			known = !sercos_units_rate(library, unit, &weight, NULL);
			ASSERT_EQ(known, sercos_convert_to_step(&kernel, &amount, 250000, &counts));
			ASSERT_TRUE(!known || agrees(counts, value / weight / 4000, 1, 0));
			steps += known;
		}
		sercos_units_free(library);
	}
	EXPECT_LT(ROUNDS / 5, converted);
	EXPECT_LT(ROUNDS / 15, steps);
}

TEST(the_default_step_follows_the_scaling)
{
	struct sercos_drive_units units = { .resolution = 1 << 16,
					    .gear_input = 3,
					    .gear_output = 1 };

	EXPECT_EQ(104857, sercos_default_step(&units, 1000000));
	units.of[SCALED_POSITION] = (struct sercos_quantity_scaling){ .known = true, .type = 0x02 };
	EXPECT_EQ(360000, sercos_default_step(&units, 1000000));
	units.quirks = SERCOS_QUIRK_OWN_RESOLUTION | SERCOS_QUIRK_GEAR_AT_MOTOR;
	EXPECT_EQ(6553, sercos_default_step(&units, 1000000));
	units.of[SCALED_POSITION].type = 0x41;
	EXPECT_EQ(50000, sercos_default_step(&units, 1000000));
	units.of[SCALED_POSITION].type = 0x51;
	EXPECT_EQ(200000, sercos_default_step(&units, 1000000));
}

TEST_HARNESS_MAIN
