/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * The inside of a scaling and of a unit.
 */
#ifndef LIB_UNITS_H
#define LIB_UNITS_H

#include <sercos/units.h>

#define QUANTITIES     (SERCOS_QUANTITY_TORQUE + 1)
#define METRES_AN_INCH 0.0254

enum dimension {
	DIMENSION_NONE,
	DIMENSION_LINEAR,
	DIMENSION_ROTARY,
	DIMENSION_PERCENT,
};

/* @size is in metres or revolutions, and seconds; for a torque in N, Nm or percent. */
struct unit {
	const char *name;
	enum sercos_quantity quantity;
	enum dimension dimension;
	double size;
};

/* The IDNs of one quantity. @type is -1 if the drive has none. */
struct scaling {
	int64_t type;
	int64_t factor;
	int64_t exponent;
	int64_t polarity;
};

/* @feed_metres, if above 0, is what S-0-0123 says by its own unit, and overrides @feed_counts. */
struct sercos_units {
	struct scaling of[QUANTITIES];
	int64_t resolution;
	int64_t modulo;
	int64_t gear_input;
	int64_t gear_output;
	int64_t feed_counts;
	double feed_metres;
	uint32_t quirks;
};

const struct unit *sercos_unit_get(enum sercos_unit unit);
const char *sercos_quantity_name(enum sercos_quantity quantity);

#endif /* LIB_UNITS_H */
