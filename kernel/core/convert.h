/* SPDX-License-Identifier: GPL-2.0 */
/*
 * A limit in the ring file's units, turned into a drive's counts. This is done in the kernel
 * since a drive's scaling is settled only in CP3, in the middle of a run-up.
 */
#ifndef SERCOS_CONVERT_H
#define SERCOS_CONVERT_H

#include <linux/sercos_netlink.h>

#include "portable.h"

#define SERCOS_LIMITS (SERCOS_LIMIT_MAX_POSITION + 1)

/**
 * struct sercos_amount - a number with a unit
 * @magnitude: its digits, without sign and point
 * @places: how many of those follow the point
 * @negative: it is below zero
 * @unit: what it counts
 */
struct sercos_amount {
	u64 magnitude;
	u8 places;
	bool negative;
	enum sercos_limit_unit unit;
};

enum sercos_scaled {
	SCALED_POSITION,
	SCALED_VELOCITY,
	SCALED_TORQUE,
	SCALED_QUANTITIES
};

/**
 * struct sercos_quantity_scaling - the IDNs that scale one quantity
 * @known: the drive has a scaling type for it
 * @type: S-0-0076, S-0-0044 or S-0-0086
 * @factor: S-0-0077, S-0-0045 or S-0-0093
 * @exponent: S-0-0078, S-0-0046 or S-0-0094
 */
struct sercos_quantity_scaling {
	bool known;
	u16 type;
	u32 factor;
	s16 exponent;
};

/**
 * struct sercos_drive_units - what a drive's counts are worth. An IDN that it lacks is 0.
 * @of: each quantity
 * @resolution: S-0-0079, counts in a turn
 * @gear_input: S-0-0121, turns of the motor
 * @gear_output: S-0-0122, turns of the load meanwhile
 * @feed: S-0-0123, the way for a turn of the load, in @feed_unit
 * @feed_unit: a length, unless S-0-0123 is in counts of position
 * @quirks: enum sercos_quirk
 */
struct sercos_drive_units {
	struct sercos_quantity_scaling of[SCALED_QUANTITIES];
	u32 resolution;
	u32 gear_input;
	u32 gear_output;
	u32 feed;
	struct sercos_amount feed_unit;
	u32 quirks;
};

bool sercos_unit_measures(enum sercos_limit_unit unit, enum sercos_scaled quantity);
bool sercos_units_are_modulo(const struct sercos_drive_units *units);
bool sercos_convert(const struct sercos_drive_units *units, const struct sercos_amount *amount,
		    enum sercos_scaled quantity, s64 *counts);
bool sercos_convert_to_step(const struct sercos_drive_units *units,
			    const struct sercos_amount *speed, u32 cycle_ns, s64 *step);
u32 sercos_default_step(const struct sercos_drive_units *units, u32 cycle_ns);

#endif /* SERCOS_CONVERT_H */
