// SPDX-License-Identifier: GPL-2.0
/*
 * From units to counts, without floating point. libsercos does the same for applications, and
 * a test holds the two to the same results.
 */
#include "convert.h"
#include "scaling.h"

/* Results are rounded to this many binary places first, which hides the arithmetic's error. */
#define FRACTION_BITS 16
/* Past the range of every limit. */
#define SATURATED_BITS 40

/* The first three are also values of TYPE_KIND, where 0 is a share only for a torque. */
enum dimension {
	PERCENT,
	LINEAR,
	ROTARY,
	NO_DIMENSION
};

/* @mantissa * 2^@exponent metres, turns, newtons or percent; per second for a speed. */
struct measure {
	u64 mantissa;
	int exponent;
	enum dimension dimension;
	bool at_load;
};

/* One of a unit is @times / @per of those. */
static const struct unit {
	enum sercos_scaled quantity;
	enum dimension dimension;
	u32 times;
	u32 per;
} unit_table[] = {
	[SERCOS_LIMIT_UNIT_MM] = { SCALED_POSITION, LINEAR, 1, 1000 },
	[SERCOS_LIMIT_UNIT_INCH] = { SCALED_POSITION, LINEAR, 254, 10000 },
	[SERCOS_LIMIT_UNIT_DEGREE] = { SCALED_POSITION, ROTARY, 1, 360 },
	[SERCOS_LIMIT_UNIT_REV] = { SCALED_POSITION, ROTARY, 1, 1 },
	[SERCOS_LIMIT_UNIT_MM_PER_S] = { SCALED_VELOCITY, LINEAR, 1, 1000 },
	[SERCOS_LIMIT_UNIT_MM_PER_MIN] = { SCALED_VELOCITY, LINEAR, 1, 60 * 1000 },
	[SERCOS_LIMIT_UNIT_INCH_PER_S] = { SCALED_VELOCITY, LINEAR, 254, 10000 },
	[SERCOS_LIMIT_UNIT_INCH_PER_MIN] = { SCALED_VELOCITY, LINEAR, 254, 60 * 10000 },
	[SERCOS_LIMIT_UNIT_DEGREE_PER_S] = { SCALED_VELOCITY, ROTARY, 1, 360 },
	[SERCOS_LIMIT_UNIT_REV_PER_S] = { SCALED_VELOCITY, ROTARY, 1, 1 },
	[SERCOS_LIMIT_UNIT_RPM] = { SCALED_VELOCITY, ROTARY, 1, 60 },
	[SERCOS_LIMIT_UNIT_PERCENT] = { SCALED_TORQUE, PERCENT, 1, 1 },
	[SERCOS_LIMIT_UNIT_NM] = { SCALED_TORQUE, ROTARY, 1, 1 },
	[SERCOS_LIMIT_UNIT_NEWTON] = { SCALED_TORQUE, LINEAR, 1, 1 },
};

/* Multiply by @times / @per, or with @divide by its inverse. Neither is 0. 60 bits stay good. */
static void scale(struct measure *value, u32 times, u32 per, bool divide)
{
	int excess = fls64(value->mantissa) - 62;
	u32 up = divide ? per : times, down = divide ? times : per;

	value->mantissa = excess > 0 ? value->mantissa >> excess : value->mantissa << -excess;
	value->mantissa =
		mul_u64_u32_div(value->mantissa, up << (32 - fls(up)), down << (32 - fls(down)));
	value->exponent += excess + fls(up) - fls(down);
}

static void scale_by_ten(struct measure *value, int exponent, bool divide)
{
	for (; exponent; exponent += exponent < 0 ? 1 : -1)
		scale(value, 10, 1, divide != (exponent < 0));
}

static bool has_gear(const struct sercos_drive_units *units)
{
	return units->gear_input && units->gear_output && units->gear_input != units->gear_output;
}

static enum dimension stated_dimension(const struct sercos_drive_units *units,
				       enum sercos_scaled quantity)
{
	unsigned int kind = units->of[quantity].type & TYPE_KIND;

	if (!units->of[quantity].known || kind > ROTARY ||
	    (kind == PERCENT && quantity != SCALED_TORQUE))
		return NO_DIMENSION;
	return kind;
}

/* Counts in a turn of a rotary axis. */
static u32 resolution_of(const struct sercos_drive_units *units)
{
	bool own = (units->of[SCALED_POSITION].type & TYPE_BY_PARAMETERS) ||
		   (units->quirks & SERCOS_QUIRK_OWN_RESOLUTION);

	return own ? units->resolution : PREFERRED_RESOLUTION;
}

/* NO_DIMENSION if it is not known what a count of @quantity is worth. */
static enum dimension dimension_of(const struct sercos_drive_units *units,
				   enum sercos_scaled quantity)
{
	const struct sercos_quantity_scaling *scaling = &units->of[quantity];
	enum dimension dimension = stated_dimension(units, quantity);

	if (quantity == SCALED_POSITION) {
		if ((units->quirks & SERCOS_QUIRK_GEAR_AT_MOTOR) &&
		    !(scaling->type & TYPE_AT_LOAD) && has_gear(units))
			return NO_DIMENSION;
		if (dimension == ROTARY)
			return resolution_of(units) ? ROTARY : NO_DIMENSION;
	} else if (dimension == LINEAR && stated_dimension(units, SCALED_POSITION) == ROTARY) {
		/* A rotary axis has no lengths; the S700 uses that code for something else. */
		return NO_DIMENSION;
	}
	if ((scaling->type & TYPE_BY_PARAMETERS) &&
	    (!scaling->factor || abs(scaling->exponent) > LARGEST_EXPONENT))
		return NO_DIMENSION;
	return dimension;
}

static bool is_at_load(const struct sercos_drive_units *units, enum sercos_scaled quantity)
{
	return dimension_of(units, quantity) == LINEAR || (units->of[quantity].type & TYPE_AT_LOAD);
}

static int preferred_exponent(enum sercos_scaled quantity, enum dimension dimension, u16 type)
{
	bool inch = type & TYPE_INCH;

	if (quantity == SCALED_POSITION)
		return inch ? -6 : -7;
	if (quantity == SCALED_VELOCITY && dimension == LINEAR)
		return inch ? -5 : -6;
	if (quantity == SCALED_VELOCITY)
		return type & TYPE_PER_SECOND ? -6 : -4;
	if (dimension == PERCENT || inch)
		return -1;
	return dimension == LINEAR ? 0 : -2;
}

/* Multiply or divide by the worth of one count of @quantity, which must be known. */
static void scale_by_count(struct measure *value, const struct sercos_drive_units *units,
			   enum sercos_scaled quantity, bool divide)
{
	const struct sercos_quantity_scaling *scaling = &units->of[quantity];
	enum dimension dimension = dimension_of(units, quantity);
	bool torque = quantity == SCALED_TORQUE;

	if (quantity == SCALED_POSITION && dimension == ROTARY) {
		scale(value, 1, resolution_of(units), divide);
		return;
	}
	if (scaling->type & TYPE_BY_PARAMETERS) {
		scale(value, scaling->factor, 1, divide);
		scale_by_ten(value, scaling->exponent, divide);
	} else {
		scale_by_ten(value, preferred_exponent(quantity, dimension, scaling->type), divide);
	}
	if (quantity == SCALED_VELOCITY && !(scaling->type & TYPE_PER_SECOND))
		scale(value, 1, 60, divide);
	if (!(scaling->type & TYPE_INCH))
		return;

	if (dimension == (torque ? ROTARY : LINEAR))
		scale(value, 254, 10000, divide);
	/* A pound of force: its mass times the standard gravity. */
	if (torque && dimension != PERCENT) {
		scale(value, 45359237, 100000000, divide);
		scale(value, 980665, 100000, divide);
	}
}

/* Multiply or divide by the metres for a turn of the load. A rotary axis has none. */
static bool scale_by_feed(struct measure *value, const struct sercos_drive_units *units,
			  bool divide)
{
	const struct sercos_amount *length = &units->feed_unit;

	if (!units->feed || dimension_of(units, SCALED_POSITION) != LINEAR)
		return false;

	scale(value, units->feed, 1, divide);
	if (length->unit == SERCOS_LIMIT_UNIT_COUNTS) {
		scale_by_count(value, units, SCALED_POSITION, divide);
	} else {
		scale(value, length->magnitude, 1, divide);
		scale_by_ten(value, -length->places, divide);
		scale(value, unit_table[length->unit].times, unit_table[length->unit].per, divide);
	}
	return true;
}

/* Carry @value through gear and feed to where the drive measures @quantity. */
static bool carry(struct measure *value, const struct sercos_drive_units *units,
		  enum sercos_scaled quantity)
{
	enum dimension from = value->dimension, to = dimension_of(units, quantity);
	bool torque = quantity == SCALED_TORQUE;
	bool from_load = from == LINEAR || value->at_load;

	if (from == NO_DIMENSION || to == NO_DIMENSION)
		return false;
	if (from != to && (torque || !scale_by_feed(value, units, from == LINEAR)))
		return false;
	if (to != PERCENT && has_gear(units) && from_load != is_at_load(units, quantity))
		scale(value, units->gear_input, units->gear_output, from_load == torque);
	return true;
}

/* An angle or a torque is that of the shaft whose position the drive reports. */
static struct measure measure_of(const struct sercos_drive_units *units,
				 const struct sercos_amount *amount, enum sercos_scaled quantity)
{
	struct measure value = { .mantissa = amount->magnitude };
	enum sercos_scaled side = quantity;

	scale_by_ten(&value, -amount->places, false);
	if (amount->unit == SERCOS_LIMIT_UNIT_COUNTS) {
		value.dimension = dimension_of(units, quantity);
		if (value.dimension != NO_DIMENSION)
			scale_by_count(&value, units, quantity, false);
	} else {
		scale(&value, unit_table[amount->unit].times, unit_table[amount->unit].per, false);
		value.dimension = unit_table[amount->unit].dimension;
		if (dimension_of(units, SCALED_POSITION) != NO_DIMENSION)
			side = SCALED_POSITION;
	}
	value.at_load = is_at_load(units, side);
	return value;
}

static u64 to_fixed_point(struct measure value)
{
	int shift = value.exponent + FRACTION_BITS;

	if (!value.mantissa || shift < -63)
		return 0;
	if (fls64(value.mantissa) + value.exponent > SATURATED_BITS)
		return 1ULL << (SATURATED_BITS + FRACTION_BITS);
	if (shift >= 0)
		return value.mantissa << shift;
	return ((value.mantissa >> (-shift - 1)) + 1) >> 1;
}

/* Counts suit every quantity. */
bool sercos_unit_measures(enum sercos_limit_unit unit, enum sercos_scaled quantity)
{
	return unit == SERCOS_LIMIT_UNIT_COUNTS || unit_table[unit].quantity == quantity;
}

bool sercos_units_are_modulo(const struct sercos_drive_units *units)
{
	return units->of[SCALED_POSITION].type & TYPE_MODULO;
}

/* The nearest count of @quantity. Returns false if the drive's scaling does not tell. */
bool sercos_convert(const struct sercos_drive_units *units, const struct sercos_amount *amount,
		    enum sercos_scaled quantity, s64 *counts)
{
	struct measure value = { .mantissa = amount->magnitude };

	if (amount->unit == SERCOS_LIMIT_UNIT_COUNTS) {
		scale_by_ten(&value, -amount->places, false);
	} else {
		value = measure_of(units, amount, quantity);
		if (!carry(&value, units, quantity))
			return false;
		scale_by_count(&value, units, quantity, true);
	}
	*counts = (to_fixed_point(value) + BIT(FRACTION_BITS - 1)) >> FRACTION_BITS;
	if (amount->negative)
		*counts = -*counts;
	return true;
}

/* The whole counts of position that a cycle covers at @speed. Returns false likewise. */
bool sercos_convert_to_step(const struct sercos_drive_units *units,
			    const struct sercos_amount *speed, u32 cycle_ns, s64 *step)
{
	struct measure value = measure_of(units, speed, SCALED_VELOCITY);

	if (!carry(&value, units, SCALED_POSITION))
		return false;
	scale_by_count(&value, units, SCALED_POSITION, true);
	scale(&value, cycle_ns, NSEC_PER_SEC, false);
	*step = to_fixed_point(value) >> FRACTION_BITS;
	return true;
}

/* A cycle's way at 100 rev/s, 5 m/s or 200 inch/s. Without a unit, 2^20 counts are a turn. */
u32 sercos_default_step(const struct sercos_drive_units *units, u32 cycle_ns)
{
	struct sercos_amount speed = { .magnitude = 100, .unit = SERCOS_LIMIT_UNIT_REV_PER_S };
	struct sercos_drive_units at_shaft = *units;
	s64 step;

	/* A default needs no certainty about the gear. */
	at_shaft.quirks &= ~SERCOS_QUIRK_GEAR_AT_MOTOR;
	if (dimension_of(&at_shaft, SCALED_POSITION) == LINEAR) {
		bool inch = units->of[SCALED_POSITION].type & TYPE_INCH;

		speed.magnitude = inch ? 200 : 5000;
		speed.unit = inch ? SERCOS_LIMIT_UNIT_INCH_PER_S : SERCOS_LIMIT_UNIT_MM_PER_S;
	}
	if (!sercos_convert_to_step(&at_shaft, &speed, cycle_ns, &step))
		step = mul_u64_u32_div(100ULL << 20, cycle_ns, NSEC_PER_SEC);
	return clamp_t(s64, step, 1, S32_MAX / 2);
}
