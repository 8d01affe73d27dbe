// SPDX-License-Identifier: LGPL-2.1-or-later
/*
 * The units that an application can ask for.
 */
#include <math.h>

#include "ascii.h"
#include "common.h"
#include "failure.h"
#include "units.h"

#define UNIT(name, quantity, dimension, size)                                 \
	{                                                                     \
		name, SERCOS_QUANTITY_##quantity, DIMENSION_##dimension, size \
	}

static const struct unit table[] = {
	[SERCOS_UNIT_COUNTS] = UNIT("counts", POSITION, NONE, 1),
	[SERCOS_UNIT_MM] = UNIT("mm", POSITION, LINEAR, 1e-3),
	[SERCOS_UNIT_INCH] = UNIT("inch", POSITION, LINEAR, METRES_AN_INCH),
	[SERCOS_UNIT_DEGREE] = UNIT("deg", POSITION, ROTARY, 1.0 / 360),
	[SERCOS_UNIT_REV] = UNIT("rev", POSITION, ROTARY, 1),
	[SERCOS_UNIT_MM_PER_S] = UNIT("mm/s", VELOCITY, LINEAR, 1e-3),
	[SERCOS_UNIT_MM_PER_MIN] = UNIT("mm/min", VELOCITY, LINEAR, 1e-3 / 60),
	[SERCOS_UNIT_INCH_PER_S] = UNIT("inch/s", VELOCITY, LINEAR, METRES_AN_INCH),
	[SERCOS_UNIT_INCH_PER_MIN] = UNIT("inch/min", VELOCITY, LINEAR, METRES_AN_INCH / 60),
	[SERCOS_UNIT_DEGREE_PER_S] = UNIT("deg/s", VELOCITY, ROTARY, 1.0 / 360),
	[SERCOS_UNIT_REV_PER_S] = UNIT("rev/s", VELOCITY, ROTARY, 1),
	[SERCOS_UNIT_RPM] = UNIT("rpm", VELOCITY, ROTARY, 1.0 / 60),
	[SERCOS_UNIT_MM_PER_S2] = UNIT("mm/s2", ACCELERATION, LINEAR, 1e-3),
	[SERCOS_UNIT_INCH_PER_S2] = UNIT("inch/s2", ACCELERATION, LINEAR, METRES_AN_INCH),
	[SERCOS_UNIT_DEGREE_PER_S2] = UNIT("deg/s2", ACCELERATION, ROTARY, 1.0 / 360),
	[SERCOS_UNIT_REV_PER_S2] = UNIT("rev/s2", ACCELERATION, ROTARY, 1),
	[SERCOS_UNIT_RAD_PER_S2] = UNIT("rad/s2", ACCELERATION, ROTARY, 0.5 / M_PI),
	[SERCOS_UNIT_PERCENT] = UNIT("%", TORQUE, PERCENT, 1),
	[SERCOS_UNIT_NM] = UNIT("Nm", TORQUE, ROTARY, 1),
	[SERCOS_UNIT_NEWTON] = UNIT("N", TORQUE, LINEAR, 1),
};

const struct unit *sercos_unit_get(enum sercos_unit unit)
{
	return (size_t)unit < ARRAY_SIZE(table) ? &table[unit] : NULL;
}

const char *sercos_quantity_name(enum sercos_quantity quantity)
{
	static const char *const names[QUANTITIES] = { "position", "velocity", "acceleration",
						       "torque" };

	return (size_t)quantity < QUANTITIES ? names[quantity] : "an unknown quantity";
}

const char *sercos_unit_name(enum sercos_unit unit)
{
	return sercos_unit_get(unit) ? table[unit].name : "";
}

int sercos_unit_parse(enum sercos_quantity quantity, const char *name, struct sercos_error *error)
{
	for (size_t i = 0; i < ARRAY_SIZE(table); i++)
		if ((i == SERCOS_UNIT_COUNTS || table[i].quantity == quantity) &&
		    same_word(table[i].name, name))
			return (int)i;

	sercos_error_set(error, -EINVAL, "'%s' is no unit of %s; there are counts", name,
			 sercos_quantity_name(quantity));
	for (size_t i = SERCOS_UNIT_COUNTS + 1; i < ARRAY_SIZE(table); i++)
		if (table[i].quantity == quantity)
			sercos_error_append(error, ", %s", table[i].name);
	return -EINVAL;
}
