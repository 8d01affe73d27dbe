// SPDX-License-Identifier: LGPL-2.1-or-later
/*
 * From scaling IDNs to the worth of a count.
 */
#include <math.h>

#include <linux/sercos_netlink.h>
#include <sercos/recorder.h>

#include "profile.h"
#include "scaling.h"
#include "units.h"

#define NEWTONS_A_POUND 4.4482216152605

/* One count. @size is as in &struct unit. */
struct measure {
	enum dimension dimension;
	bool at_load;
	double size;
};

static const uint16_t type_idns[QUANTITIES] = { IDN_POSITION_SCALING, IDN_VELOCITY_SCALING,
						IDN_ACCELERATION_SCALING, IDN_TORQUE_SCALING };

static enum dimension dimension_of(const struct scaling *scaling, enum sercos_quantity quantity)
{
	switch (scaling->type < 0 ? -1 : scaling->type & TYPE_KIND) {
	case 0:
		return quantity == SERCOS_QUANTITY_TORQUE ? DIMENSION_PERCENT : DIMENSION_NONE;
	case 1:
		return DIMENSION_LINEAR;
	case 2:
		return DIMENSION_ROTARY;
	default:
		return DIMENSION_NONE;
	}
}

/* The unit that the type names, which factor and exponent multiply. */
static double base_size(enum sercos_quantity quantity, enum dimension dimension, int64_t type)
{
	double length = type & TYPE_INCH ? METRES_AN_INCH : 1;
	double force = type & TYPE_INCH ? NEWTONS_A_POUND : 1;
	bool linear = dimension == DIMENSION_LINEAR;

	switch (quantity) {
	case SERCOS_QUANTITY_VELOCITY:
		return (linear ? length : 1) / (type & TYPE_PER_SECOND ? 1 : 60);
	case SERCOS_QUANTITY_ACCELERATION:
		return linear ? length : 0.5 / M_PI;
	case SERCOS_QUANTITY_TORQUE:
		return dimension == DIMENSION_PERCENT ? 1 : linear ? force : force * length;
	default:
		return length;
	}
}

static int preferred_exponent(enum sercos_quantity quantity, enum dimension dimension, int64_t type)
{
	bool linear = dimension == DIMENSION_LINEAR, inch = type & TYPE_INCH;

	switch (quantity) {
	case SERCOS_QUANTITY_VELOCITY:
		if (!linear)
			return type & TYPE_PER_SECOND ? -6 : -4;
		return inch ? -5 : -6;
	case SERCOS_QUANTITY_ACCELERATION:
		if (!linear)
			return -3;
		return inch ? -5 : -6;
	case SERCOS_QUANTITY_TORQUE:
		if (dimension == DIMENSION_PERCENT || inch)
			return -1;
		return linear ? 0 : -2;
	default:
		return inch ? -6 : -7;
	}
}

/* Turns of the motor for one of the load. */
static double gear_of(const struct sercos_units *units)
{
	if (units->gear_input <= 0 || units->gear_output <= 0)
		return 1;
	return (double)units->gear_input / units->gear_output;
}

/*
 * The S700's manual gives the gear's ratio both ways round. To guess wrong would move the axis
 * too far by that ratio, so such positions get no unit.
 */
static bool gear_hides_position(const struct sercos_units *units)
{
	int64_t type = units->of[SERCOS_QUANTITY_POSITION].type;

	return (units->quirks & SERCOS_QUIRK_GEAR_AT_MOTOR) && !(type & TYPE_AT_LOAD) &&
	       gear_of(units) != 1;
}

static int fail_gear(const struct sercos_units *units, struct sercos_error *error)
{
	return fail(
		error, -EDOM,
		"the drive applies its gear of %lld:%lld to positions at the motor too, which leaves their unit unknown; set bit 6 of S-0-0076 (position data scaling type)",
		(long long)units->gear_input, (long long)units->gear_output);
}

static struct measure measure_of(const struct sercos_units *units, enum sercos_quantity quantity)
{
	const struct scaling *scaling = &units->of[quantity];
	enum dimension dimension = dimension_of(scaling, quantity);
	bool by_parameters = scaling->type & TYPE_BY_PARAMETERS;
	struct measure count = {
		.dimension = dimension,
		.at_load = dimension == DIMENSION_LINEAR || (scaling->type & TYPE_AT_LOAD),
		.size = base_size(quantity, dimension, scaling->type),
	};

	if (quantity == SERCOS_QUANTITY_POSITION && dimension == DIMENSION_ROTARY) {
		bool own = by_parameters || (units->quirks & SERCOS_QUIRK_OWN_RESOLUTION);
		int64_t resolution = own ? units->resolution : PREFERRED_RESOLUTION;

		count.size = resolution > 0 ? 1.0 / resolution : 0;
	} else if (!by_parameters) {
		count.size *= pow(10, preferred_exponent(quantity, dimension, scaling->type));
	} else if (scaling->exponent >= -LARGEST_EXPONENT &&
		   scaling->exponent <= LARGEST_EXPONENT) {
		count.size *= scaling->factor * pow(10, scaling->exponent);
	} else {
		count.size = 0;
	}

	if (quantity == SERCOS_QUANTITY_POSITION && gear_hides_position(units))
		count.size = 0;

	/* A rotary axis has no lengths; the S700 uses that code for something else. */
	if (count.size <= 0 ||
	    (dimension == DIMENSION_LINEAR && quantity != SERCOS_QUANTITY_POSITION &&
	     dimension_of(units->of, SERCOS_QUANTITY_POSITION) == DIMENSION_ROTARY))
		count.dimension = DIMENSION_NONE;
	return count;
}

/* Metres for a turn of the load, or 0. A rotary axis leaves its feed constant at some default. */
static double feed_of(const struct sercos_units *units)
{
	struct measure position = measure_of(units, SERCOS_QUANTITY_POSITION);

	if (position.dimension != DIMENSION_LINEAR)
		return 0;
	return units->feed_metres > 0 ? units->feed_metres : units->feed_counts * position.size;
}

/* What one of @measure's dimension and side is at the load's shaft, or 0 if that is not known. */
static double at_load_shaft(const struct sercos_units *units, struct measure measure, bool torque)
{
	double feed = feed_of(units), gear = measure.at_load ? 1 : gear_of(units);

	if (measure.dimension == DIMENSION_ROTARY)
		return torque ? gear : 1 / gear;
	if (measure.dimension != DIMENSION_LINEAR || feed <= 0)
		return 0;
	return torque ? feed / (2 * M_PI) : 1 / feed;
}

static int fail_unknown(const struct sercos_units *units, enum sercos_quantity quantity,
			const struct unit *unit, struct sercos_error *error)
{
	static const char *const how[] = {
		[DIMENSION_NONE] = "in no known unit",
		[DIMENSION_LINEAR] = "as linear, without a feed constant",
		[DIMENSION_ROTARY] = "as rotary",
		[DIMENSION_PERCENT] = "in percent",
	};
	enum dimension dimension = measure_of(units, quantity).dimension;

	if (quantity == SERCOS_QUANTITY_POSITION && gear_hides_position(units))
		return fail_gear(units, error);
	if (dimension == DIMENSION_LINEAR && unit->dimension == DIMENSION_PERCENT)
		return fail(error, -EDOM, "no torque in %%: " IDN_FORMAT " scales it as a force",
			    IDN_ARGS(type_idns[quantity]));
	return fail(error, -EDOM, "no %s in %s: " IDN_FORMAT " scales %s %s",
		    sercos_quantity_name(unit->quantity), unit->name, IDN_ARGS(type_idns[quantity]),
		    sercos_quantity_name(quantity), how[dimension]);
}

static int convert(const struct sercos_units *units, enum sercos_quantity quantity,
		   const struct unit *unit, enum sercos_side side, double *weight,
		   struct sercos_error *error)
{
	struct measure position = measure_of(units, SERCOS_QUANTITY_POSITION);
	struct measure from = measure_of(units, quantity);
	struct measure to = { unit->dimension, side == SERCOS_SIDE_LOAD, unit->size };
	bool torque = quantity == SERCOS_QUANTITY_TORQUE;
	double ratio = 1;

	if (side == SERCOS_SIDE_AXIS)
		to.at_load = position.dimension == DIMENSION_NONE ? from.at_load : position.at_load;
	if (from.dimension != to.dimension || from.dimension == DIMENSION_ROTARY) {
		double there = at_load_shaft(units, from, torque);
		double back = at_load_shaft(units, to, torque);

		if (there <= 0 || back <= 0)
			return fail_unknown(units, quantity, unit, error);
		ratio = there / back;
	}
	*weight = from.size * ratio / to.size;
	return 0;
}

int sercos_units_weight(const struct sercos_units *units, enum sercos_quantity quantity,
			enum sercos_unit unit, enum sercos_side side, double *weight,
			struct sercos_error *error)
{
	const struct unit *wanted = sercos_unit_get(unit);

	if (unit == SERCOS_UNIT_COUNTS && (size_t)quantity < QUANTITIES) {
		*weight = 1;
		return 0;
	}
	if (!wanted || wanted->quantity != quantity)
		return fail_invalid(error, "'%s' is no unit of %s", sercos_unit_name(unit),
				    sercos_quantity_name(quantity));
	if ((size_t)side > SERCOS_SIDE_LOAD)
		return fail_invalid(error, "%d is no side of a gear", side);
	return convert(units, quantity, wanted, side, weight, error);
}

int sercos_units_rate(const struct sercos_units *units, enum sercos_unit unit, double *weight,
		      struct sercos_error *error)
{
	const struct unit *wanted = sercos_unit_get(unit);

	if (!wanted || (wanted->quantity != SERCOS_QUANTITY_VELOCITY &&
			wanted->quantity != SERCOS_QUANTITY_ACCELERATION))
		return fail_invalid(error, "'%s' is no unit of velocity or acceleration",
				    sercos_unit_name(unit));
	return convert(units, SERCOS_QUANTITY_POSITION, wanted, SERCOS_SIDE_AXIS, weight, error);
}

static bool is_linear_at_motor(const struct sercos_units *units, enum sercos_quantity quantity)
{
	const struct scaling *scaling = &units->of[quantity];

	return dimension_of(scaling, quantity) == DIMENSION_LINEAR &&
	       !(scaling->type & TYPE_AT_LOAD);
}

/* Whether lengths go through the gear without bit 6 is up to the drive, and no manual tells. */
static bool gear_hides_speed(const struct sercos_units *units)
{
	return gear_of(units) != 1 && is_linear_at_motor(units, SERCOS_QUANTITY_POSITION) !=
					      is_linear_at_motor(units, SERCOS_QUANTITY_VELOCITY);
}

int sercos_units_check(const struct sercos_units *units, uint16_t idn, struct sercos_error *error)
{
	if (sercos_idn_quantity(idn) == SERCOS_QUANTITY_POSITION && gear_hides_position(units))
		return fail_gear(units, error);
	if (idn == IDN_VELOCITY_COMMAND && gear_hides_speed(units))
		return fail(
			error, -EDOM,
			"the gear of %lld:%lld may or may not lie between velocity and position; set bit 6 in whichever of S-0-0044 and S-0-0076 is linear",
			(long long)units->gear_input, (long long)units->gear_output);
	if (idn == IDN_POSITION_FEEDBACK_2 && (units->quirks & SERCOS_QUIRK_RAW_EXTERNAL) &&
	    dimension_of(units->of, SERCOS_QUANTITY_POSITION) == DIMENSION_LINEAR)
		return fail(
			error, -EDOM,
			"S-0-0053 (position feedback value 2) counts increments on a linear axis, not lengths; use S-0-0051 as feedback");
	return 0;
}

enum sercos_unit sercos_units_natural(const struct sercos_units *units,
				      enum sercos_quantity quantity)
{
	static const struct {
		enum sercos_unit metric, inch, rotary;
	} choices[QUANTITIES] = {
		{ SERCOS_UNIT_MM, SERCOS_UNIT_INCH, SERCOS_UNIT_DEGREE },
		{ SERCOS_UNIT_MM_PER_S, SERCOS_UNIT_INCH_PER_S, SERCOS_UNIT_RPM },
		{ SERCOS_UNIT_MM_PER_S2, SERCOS_UNIT_INCH_PER_S2, SERCOS_UNIT_RAD_PER_S2 },
		{ SERCOS_UNIT_NEWTON, SERCOS_UNIT_NEWTON, SERCOS_UNIT_NM },
	};

	if ((size_t)quantity >= QUANTITIES)
		return SERCOS_UNIT_COUNTS;
	switch (measure_of(units, quantity).dimension) {
	case DIMENSION_LINEAR:
		return units->of[quantity].type & TYPE_INCH ? choices[quantity].inch :
							      choices[quantity].metric;
	case DIMENSION_ROTARY:
		return choices[quantity].rotary;
	case DIMENSION_PERCENT:
		return SERCOS_UNIT_PERCENT;
	default:
		return SERCOS_UNIT_COUNTS;
	}
}

int sercos_units_polarity(const struct sercos_units *units, uint16_t idn)
{
	static const struct {
		uint16_t idn;
		enum sercos_quantity quantity;
		uint16_t bit;
	} inversions[] = {
		{ IDN_POSITION_COMMAND, SERCOS_QUANTITY_POSITION, INVERTS_COMMAND },
		{ IDN_POSITION_FEEDBACK_1, SERCOS_QUANTITY_POSITION, INVERTS_FEEDBACK },
		{ IDN_POSITION_FEEDBACK_2, SERCOS_QUANTITY_POSITION, INVERTS_FEEDBACK_2 },
		{ IDN_VELOCITY_COMMAND, SERCOS_QUANTITY_VELOCITY, INVERTS_COMMAND },
		{ IDN_VELOCITY_FEEDBACK, SERCOS_QUANTITY_VELOCITY, INVERTS_FEEDBACK },
		{ IDN_TORQUE_COMMAND, SERCOS_QUANTITY_TORQUE, INVERTS_COMMAND },
		{ IDN_TORQUE_FEEDBACK, SERCOS_QUANTITY_TORQUE, INVERTS_FEEDBACK },
	};

	for (size_t i = 0; i < ARRAY_SIZE(inversions); i++)
		if (inversions[i].idn == idn &&
		    (units->of[inversions[i].quantity].polarity & inversions[i].bit))
			return -1;
	return 1;
}

uint32_t sercos_units_modulo(const struct sercos_units *units)
{
	int64_t type = units->of[SERCOS_QUANTITY_POSITION].type;

	if (type < 0 || !(type & TYPE_MODULO) || units->modulo < 0 || units->modulo > INT32_MAX)
		return 0;
	return units->modulo;
}

int64_t sercos_position_wrap(int64_t position, uint32_t modulo)
{
	if (!modulo)
		return (int32_t)(uint32_t)position;
	position %= modulo;
	return position < 0 ? position + modulo : position;
}

int64_t sercos_position_unwrap(int64_t near, int64_t counts, uint32_t modulo)
{
	int64_t way = sercos_position_wrap(counts, modulo) - sercos_position_wrap(near, modulo);

	way = sercos_position_wrap(way, modulo);
	if (modulo && way > modulo / 2)
		way -= modulo;
	return (int64_t)((uint64_t)near + (uint64_t)way);
}
