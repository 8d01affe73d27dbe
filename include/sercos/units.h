/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * What a drive's counts are worth in millimetres, degrees and the like, by its scaling IDNs.
 */
#ifndef LIBSERCOS_UNITS_H
#define LIBSERCOS_UNITS_H

#include <stdint.h>

#include <sercos/error.h>

#ifdef __cplusplus
extern "C" {
#endif

struct sercos_ring;
struct sercos_units;

/* What a drive scales. Torque includes force. */
enum sercos_quantity {
	SERCOS_QUANTITY_POSITION,
	SERCOS_QUANTITY_VELOCITY,
	SERCOS_QUANTITY_ACCELERATION,
	SERCOS_QUANTITY_TORQUE,
};

/* Counts suit every quantity, each other unit one. */
enum sercos_unit {
	SERCOS_UNIT_COUNTS,
	SERCOS_UNIT_MM,
	SERCOS_UNIT_INCH,
	SERCOS_UNIT_DEGREE,
	SERCOS_UNIT_REV,
	SERCOS_UNIT_MM_PER_S,
	SERCOS_UNIT_MM_PER_MIN,
	SERCOS_UNIT_INCH_PER_S,
	SERCOS_UNIT_INCH_PER_MIN,
	SERCOS_UNIT_DEGREE_PER_S,
	SERCOS_UNIT_REV_PER_S,
	SERCOS_UNIT_RPM,
	SERCOS_UNIT_MM_PER_S2,
	SERCOS_UNIT_INCH_PER_S2,
	SERCOS_UNIT_DEGREE_PER_S2,
	SERCOS_UNIT_REV_PER_S2,
	SERCOS_UNIT_RAD_PER_S2,
	SERCOS_UNIT_PERCENT,
	SERCOS_UNIT_NM,
	SERCOS_UNIT_NEWTON,
};

/* The shaft that an angle or torque refers to. That of the axis is that of its positions. */
enum sercos_side {
	SERCOS_SIDE_AXIS,
	SERCOS_SIDE_MOTOR,
	SERCOS_SIDE_LOAD,
};

/**
 * sercos_unit_name() - get the short name of a unit
 * @unit: the unit
 *
 * Return: a static text such as "mm/s"; empty for an unknown unit.
 */
const char *sercos_unit_name(enum sercos_unit unit);

/**
 * sercos_unit_parse() - find a unit by its name
 * @quantity: what it must measure
 * @name: as from sercos_unit_name(), in any letter case
 * @error: receives a failure, which lists the names
 *
 * Return: an enum sercos_unit, or -EINVAL.
 */
int sercos_unit_parse(enum sercos_quantity quantity, const char *name, struct sercos_error *error);

/**
 * sercos_units_read() - read a drive's scaling through the service channel
 * @ring: the ring. Some drives change their scaling on the way to CP4, so read it there.
 * @address: the drive
 * @units: receives a handle for sercos_units_free()
 * @error: receives a failure. An IDN that the drive lacks is none.
 *
 * Return: 0 or a negative errno.
 */
int sercos_units_read(struct sercos_ring *ring, unsigned int address, struct sercos_units **units,
		      struct sercos_error *error);

/**
 * sercos_units_new() - begin a scaling without a drive, for sercos_units_set()
 * @units: receives a handle for sercos_units_free(), with nothing scaled
 * @error: receives a failure
 *
 * Return: 0 or -ENOMEM.
 */
int sercos_units_new(struct sercos_units **units, struct sercos_error *error);

/**
 * sercos_units_set() - give a scaling the value of one IDN
 * @units: the scaling
 * @idn: a scaling type, factor, exponent or polarity, or S-0-0079, 0103, 0121, 0122 or 0123
 * @value: in counts; for S-0-0123, counts of position
 *
 * Return: 0, or -ENOENT if @idn is no part of a scaling.
 */
int sercos_units_set(struct sercos_units *units, uint16_t idn, int64_t value);

/**
 * sercos_units_set_quirks() - tell a scaling how its drive departs from the standard
 * @units: the scaling; one from sercos_units_read() knows already
 * @quirks: enum sercos_quirk bits, from the drive's status or its record in a recording
 */
void sercos_units_set_quirks(struct sercos_units *units, uint32_t quirks);

/**
 * sercos_units_check() - tell whether the drive counts an IDN as its scaling says
 * @units: the scaling
 * @idn: any IDN
 * @error: receives a failure, which names the setting to change
 *
 * Return: 0, or -EDOM if a quirk of the drive leaves the worth of a count of @idn unknown.
 */
int sercos_units_check(const struct sercos_units *units, uint16_t idn, struct sercos_error *error);

/**
 * sercos_units_free() - release a scaling
 * @units: the scaling, or NULL
 */
void sercos_units_free(struct sercos_units *units);

/**
 * sercos_units_natural() - get the unit that comes closest to the drive's own
 * @units: the scaling
 * @quantity: the quantity
 *
 * Return: a unit that sercos_units_weight() takes; counts if the drive does not scale @quantity.
 */
enum sercos_unit sercos_units_natural(const struct sercos_units *units,
				      enum sercos_quantity quantity);

/**
 * sercos_units_weight() - get the worth of one count
 * @units: the scaling
 * @quantity: what is counted
 * @unit: a unit of @quantity
 * @side: the shaft for an angle or torque; the gear S-0-0121 : S-0-0122 lies between the two
 * @weight: receives one count in @unit; above 0
 * @error: receives a failure
 *
 * Lengths and angles convert into each other, by the feed constant, if positions are linear.
 *
 * Return: 0, -EINVAL if @unit does not measure @quantity, or -EDOM if the scaling does not tell.
 */
int sercos_units_weight(const struct sercos_units *units, enum sercos_quantity quantity,
			enum sercos_unit unit, enum sercos_side side, double *weight,
			struct sercos_error *error);

/**
 * sercos_units_rate() - get the worth of one count of position per second, or per second squared
 * @units: the scaling
 * @unit: a unit of velocity or acceleration
 * @weight: receives that rate in @unit, at the side of the axis
 * @error: receives a failure
 *
 * Return: as for sercos_units_weight().
 */
int sercos_units_rate(const struct sercos_units *units, enum sercos_unit unit, double *weight,
		      struct sercos_error *error);

/**
 * sercos_units_polarity() - tell whether the drive inverts a value on the bus
 * @units: the scaling
 * @idn: S-0-0036, 0040, 0047, 0051, 0053, 0080 or 0084
 *
 * Return: -1 if S-0-0043, 0055 or 0085 inverts it, else 1.
 */
int sercos_units_polarity(const struct sercos_units *units, uint16_t idn);

/**
 * sercos_units_modulo() - get the range of a position that is modulo
 * @units: the scaling
 *
 * Return: S-0-0103 in counts, or 0 if positions are absolute.
 */
uint32_t sercos_units_modulo(const struct sercos_units *units);

/**
 * sercos_position_unwrap() - carry a position on across the end of its range
 * @near: a position without limits, less than half the range from the one wanted
 * @counts: the position as the drive gives it
 * @modulo: the range; 0 for that of 32 bits
 *
 * Return: the position nearest to @near that differs from @counts by whole ranges.
 */
int64_t sercos_position_unwrap(int64_t near, int64_t counts, uint32_t modulo);

/**
 * sercos_position_wrap() - bring a position into the drive's range
 * @position: a position without limits
 * @modulo: the range; 0 for that of 32 bits
 *
 * Return: from 0 to below @modulo, or any signed 32-bit number.
 */
int64_t sercos_position_wrap(int64_t position, uint32_t modulo);

#ifdef __cplusplus
}
#endif

#endif /* LIBSERCOS_UNITS_H */
