// SPDX-License-Identifier: LGPL-2.1-or-later
/*
 * Gathering a drive's scaling IDNs.
 */
#include <stdlib.h>
#include <string.h>

#include <sercos/ring.h>

#include "profile.h"
#include "units.h"

#define AT(member)     offsetof(struct sercos_units, member)
#define OF(what, part) AT(of[SERCOS_QUANTITY_##what].part)

static const struct {
	uint16_t idn;
	size_t offset;
} parts[] = {
	{ IDN_POSITION_SCALING, OF(POSITION, type) },
	{ IDN_LINEAR_FACTOR, OF(POSITION, factor) },
	{ IDN_LINEAR_EXPONENT, OF(POSITION, exponent) },
	{ IDN_POSITION_POLARITY, OF(POSITION, polarity) },
	{ IDN_VELOCITY_SCALING, OF(VELOCITY, type) },
	{ IDN_VELOCITY_FACTOR, OF(VELOCITY, factor) },
	{ IDN_VELOCITY_EXPONENT, OF(VELOCITY, exponent) },
	{ IDN_VELOCITY_POLARITY, OF(VELOCITY, polarity) },
	{ IDN_ACCELERATION_SCALING, OF(ACCELERATION, type) },
	{ IDN_ACCELERATION_FACTOR, OF(ACCELERATION, factor) },
	{ IDN_ACCELERATION_EXPONENT, OF(ACCELERATION, exponent) },
	{ IDN_TORQUE_SCALING, OF(TORQUE, type) },
	{ IDN_TORQUE_FACTOR, OF(TORQUE, factor) },
	{ IDN_TORQUE_EXPONENT, OF(TORQUE, exponent) },
	{ IDN_TORQUE_POLARITY, OF(TORQUE, polarity) },
	{ IDN_ROTARY_RESOLUTION, AT(resolution) },
	{ IDN_MODULO, AT(modulo) },
	{ IDN_GEAR_INPUT, AT(gear_input) },
	{ IDN_GEAR_OUTPUT, AT(gear_output) },
	{ IDN_FEED_CONSTANT, AT(feed_counts) },
};

int sercos_units_new(struct sercos_units **units, struct sercos_error *error)
{
	struct sercos_units *new = calloc(1, sizeof(*new));

	if (!new)
		return fail_memory(error);
	for (int quantity = 0; quantity < QUANTITIES; quantity++)
		new->of[quantity].type = -1;
	*units = new;
	return 0;
}

void sercos_units_free(struct sercos_units *units)
{
	free(units);
}

int sercos_units_set(struct sercos_units *units, uint16_t idn, int64_t value)
{
	for (size_t i = 0; i < ARRAY_SIZE(parts); i++) {
		if (parts[i].idn != idn)
			continue;
		/* Exponents are signed, whatever the drive's attribute says. */
		if (idn == IDN_LINEAR_EXPONENT || idn == IDN_VELOCITY_EXPONENT ||
		    idn == IDN_ACCELERATION_EXPONENT || idn == IDN_TORQUE_EXPONENT)
			value = (int16_t)value;
		if (idn == IDN_FEED_CONSTANT)
			units->feed_metres = 0;
		memcpy((char *)units + parts[i].offset, &value, sizeof(value));
		return 0;
	}
	return -ENOENT;
}

void sercos_units_set_quirks(struct sercos_units *units, uint32_t quirks)
{
	units->quirks = quirks;
}

/* Of a text such as "mm/rev"; 0 if it begins with no length. */
static double metres_in(const char *unit)
{
	size_t length = strcspn(unit, "/ ");

	if (length == 1 && *unit == 'm')
		return 1;
	if (length == 2 && !strncmp(unit, "mm", length))
		return 1e-3;
	return length >= 2 && !strncmp(unit, "inch", length) ? METRES_AN_INCH : 0;
}

/* Some drives count the feed constant like a position. Others give it a unit of its own. */
static int read_feed(struct sercos_ring *ring, unsigned int address, struct sercos_units *units,
		     struct sercos_error *error)
{
	struct sercos_value *unit = NULL, *feed = NULL;
	struct sercos_error cause;
	int ret;

	ret = sercos_read(ring, address, IDN_FEED_CONSTANT, SERCOS_ELEMENT_UNIT, &unit, &cause);
	if (!ret)
		ret = sercos_read(ring, address, IDN_FEED_CONSTANT, SERCOS_ELEMENT_DATA, &feed,
				  &cause);
	if (!ret)
		units->feed_metres =
			sercos_value_real(feed, 0) * metres_in(sercos_value_data(unit));
	sercos_value_free(unit);
	sercos_value_free(feed);
	return sercos_unless_refused(ret, &cause, error);
}

int sercos_units_read(struct sercos_ring *ring, unsigned int address, struct sercos_units **units,
		      struct sercos_error *error)
{
	struct sercos_drive_status status;
	struct sercos_units *new;
	int ret = sercos_get_drive(ring, address, &status, error) ?: sercos_units_new(&new, error);

	if (ret)
		return ret;
	new->quirks = status.quirks;
	for (size_t i = 0; ret >= 0 && i < ARRAY_SIZE(parts); i++) {
		int64_t value;

		ret = sercos_read_optional(ring, address, parts[i].idn, &value, error);
		if (ret > 0)
			sercos_units_set(new, parts[i].idn, value);
	}
	if (ret >= 0 && new->feed_counts > 0)
		ret = read_feed(ring, address, new, error);
	if (ret < 0) {
		free(new);
		return ret;
	}
	*units = new;
	return 0;
}
