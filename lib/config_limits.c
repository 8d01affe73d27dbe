// SPDX-License-Identifier: LGPL-2.1-or-later
/*
 * The limits of a drive in a ring file: a number and its unit. The kernel turns them into
 * counts, once the drive's scaling is settled.
 */
#include <linux/sercos_netlink.h>

#include "ascii.h"
#include "config.h"
#include "failure.h"
#include "token.h"
#include "units.h"

#define DEGREE_SIGN "\xc2\xb0"

static const uint8_t wire_units[] = {
	[SERCOS_UNIT_COUNTS] = SERCOS_LIMIT_UNIT_COUNTS,
	[SERCOS_UNIT_MM] = SERCOS_LIMIT_UNIT_MM,
	[SERCOS_UNIT_INCH] = SERCOS_LIMIT_UNIT_INCH,
	[SERCOS_UNIT_DEGREE] = SERCOS_LIMIT_UNIT_DEGREE,
	[SERCOS_UNIT_REV] = SERCOS_LIMIT_UNIT_REV,
	[SERCOS_UNIT_MM_PER_S] = SERCOS_LIMIT_UNIT_MM_PER_S,
	[SERCOS_UNIT_MM_PER_MIN] = SERCOS_LIMIT_UNIT_MM_PER_MIN,
	[SERCOS_UNIT_INCH_PER_S] = SERCOS_LIMIT_UNIT_INCH_PER_S,
	[SERCOS_UNIT_INCH_PER_MIN] = SERCOS_LIMIT_UNIT_INCH_PER_MIN,
	[SERCOS_UNIT_DEGREE_PER_S] = SERCOS_LIMIT_UNIT_DEGREE_PER_S,
	[SERCOS_UNIT_REV_PER_S] = SERCOS_LIMIT_UNIT_REV_PER_S,
	[SERCOS_UNIT_RPM] = SERCOS_LIMIT_UNIT_RPM,
	[SERCOS_UNIT_PERCENT] = SERCOS_LIMIT_UNIT_PERCENT,
	[SERCOS_UNIT_NM] = SERCOS_LIMIT_UNIT_NM,
	[SERCOS_UNIT_NEWTON] = SERCOS_LIMIT_UNIT_NEWTON,
};

static const struct {
	enum sercos_quantity quantity;
	bool has_sign;
	const char *example;
} kinds[LIMIT_KEYS] = {
	[SERCOS_LIMIT_MAX_STEP] = { SERCOS_QUANTITY_POSITION, false, "2 mm or 20 deg" },
	[SERCOS_LIMIT_MAX_SPEED] = { SERCOS_QUANTITY_VELOCITY, false, "500 mm/s or 3000 rpm" },
	[SERCOS_LIMIT_MAX_TORQUE] = { SERCOS_QUANTITY_TORQUE, false, "80 % or 5 Nm" },
	[SERCOS_LIMIT_MIN_POSITION] = { SERCOS_QUANTITY_POSITION, true, "-10 mm or -90 deg" },
	[SERCOS_LIMIT_MAX_POSITION] = { SERCOS_QUANTITY_POSITION, true, "800 mm or 90 deg" },
};

/* An enum sercos_unit of a position, a velocity or a torque, as netlink has it. */
uint32_t sercos_limit_unit(enum sercos_unit unit)
{
	return wire_units[unit];
}

static int parse_unit(enum sercos_quantity quantity, const char *name, struct sercos_error *error)
{
	if (!strcmp(name, DEGREE_SIGN))
		name = "deg";
	else if (!strcmp(name, DEGREE_SIGN "/s"))
		name = "deg/s";
	return sercos_unit_parse(quantity, name, error);
}

/* The number goes to @entry->number, and its enum sercos_unit to @entry->value. */
int sercos_config_parse_limit(unsigned int limit, const char *text, struct config_entry *entry,
			      struct sercos_error *error)
{
	struct sercos_number *number = &entry->number;
	size_t length = strspn(text, "+-." DIGITS);
	const char *name = text + length + strspn(text + length, " \t");
	char digits[TOKEN_SIZE];
	int unit;

	snprintf(digits, sizeof(digits), "%.*s", (int)length, text);
	if (!length || length >= sizeof(digits) || !*name)
		return fail_invalid(error, "'%.*s' is no number with a unit, such as %s",
				    EXCERPT(text), kinds[limit].example);
	if (sercos_config_read_number(digits, number, error))
		return -EINVAL;
	unit = parse_unit(kinds[limit].quantity, name, error);
	if (unit < 0)
		return unit;

	if (!number->has_magnitude)
		return fail_invalid(error, "%.*s has too many digits", EXCERPT(text));
	if (!kinds[limit].has_sign && (number->negative || !number->magnitude))
		return fail_invalid(error,
				    "%.*s is not above 0; the limit holds in both directions",
				    EXCERPT(text));
	if (unit == SERCOS_UNIT_COUNTS && number->places)
		return fail_invalid(error, "%.*s is no whole number of counts", EXCERPT(text));
	entry->value = unit;
	return 0;
}

static double size_of(const struct config_entry *entry)
{
	double size = (double)entry->number.magnitude * sercos_unit_get(entry->value)->size;

	for (unsigned int i = 0; i < entry->number.places; i++)
		size /= 10;
	return entry->number.negative ? -size : size;
}

/* As far as that can be told without the drive. */
int sercos_config_check_range(const struct sercos_config *config, const struct config_drive *drive,
			      struct sercos_error *error)
{
	const struct config_entry *least = &drive->entry[KEY_MIN_POSITION];
	const struct config_entry *most = &drive->entry[KEY_MAX_POSITION];

	if (!least->given || !most->given || size_of(least) < size_of(most) ||
	    sercos_unit_get(least->value)->dimension != sercos_unit_get(most->value)->dimension)
		return 0;
	sercos_error_set(error, -EINVAL, "min-position is not below max-position");
	sercos_config_blame(config, drive, least->line, error);
	return -EINVAL;
}
