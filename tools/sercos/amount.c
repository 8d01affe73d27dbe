// SPDX-License-Identifier: GPL-2.0
/*
 * Positions, speeds and times on the command line and in reports.
 */
#include <math.h>

#include "session.h"

#define LARGEST_AMOUNT 1e15
#define MOST_PLACES    12

/* Only plain decimals: strtod() would also take "nan" and "0x10". */
bool take_decimal(const char *text, double *value, const char **rest)
{
	char *end;

	*value = strtod(text, &end);
	*rest = end + strspn(end, " ");
	return end > text && (size_t)(end - text) <= strspn(text, "+-.0123456789eE") &&
	       fabs(*value) <= LARGEST_AMOUNT;
}

int parse_amount(const struct invocation *call, int option, enum sercos_quantity quantity,
		 struct amount *amount)
{
	const char *text = call->option[option], *name = call->command->options[option].name, *rest;
	struct sercos_error error;
	int unit;

	*amount = (struct amount){ .given = text, .quantity = quantity };
	if (!text)
		return 0;
	if (!take_decimal(text, &amount->value, &rest) || *rest == ',' || *rest == '.')
		return misused(call, "--%s takes a number such as 1.5, up to 1e15, not '%s'", name,
			       text);
	if (!*rest)
		return 0;

	unit = sercos_unit_parse(quantity, rest, &error);
	if (unit < 0)
		return misused(call, "--%s: %s", name, error.message);
	amount->unit = unit;
	amount->has_unit = true;
	return 0;
}

int parse_pace(const struct invocation *call, int speed, int acceleration, struct pace *pace)
{
	if (parse_amount(call, speed, SERCOS_QUANTITY_VELOCITY, &pace->speed) ||
	    parse_amount(call, acceleration, SERCOS_QUANTITY_ACCELERATION, &pace->acceleration))
		return EXIT_USAGE;
	if (pace->speed.given && pace->speed.value == 0)
		return misused(call, "the speed must not be 0");
	if (pace->acceleration.given && pace->acceleration.value <= 0)
		return misused(call, "the acceleration must be above 0");
	return 0;
}

/* Leaves @seconds alone if the option is not given. */
int parse_seconds(const struct invocation *call, int option, double *seconds)
{
	const char *text = call->option[option], *rest;

	if (text && (!take_decimal(text, seconds, &rest) || *rest || *seconds < 0.001 ||
		     *seconds > LONGEST_S))
		return misused(call, "--%s must be 0.001 to %d seconds, not '%s'",
			       call->command->options[option].name, LONGEST_S, text);
	return 0;
}

/* Into the session's unit, per second or second squared as the amount needs. */
int session_convert(const struct session *session, const struct amount *amount, double *value)
{
	const struct sercos_units *units = sercos_axis_units(session->axis);
	struct sercos_error *error = &session->call->error;
	double weight = session->count;
	int ret = 0;

	if (amount->has_unit && amount->unit == SERCOS_UNIT_COUNTS)
		weight = 1;
	else if (amount->has_unit && amount->quantity == SERCOS_QUANTITY_POSITION)
		ret = sercos_units_weight(units, amount->quantity, amount->unit, SERCOS_SIDE_AXIS,
					  &weight, error);
	else if (amount->has_unit)
		ret = sercos_units_rate(units, amount->unit, &weight, error);
	*value = amount->value / weight * session->count;
	return ret ? complain("drive %u has %s", session->address, error->message) : 0;
}

/* Enough to tell one count from the next. */
int decimal_places(double count)
{
	return (int)fmin(fmax(ceil(-log10(count) - 1e-6), 0), MOST_PLACES);
}

void print_position(const struct session *session, double position)
{
	clear_progress();
	printf("%.*f %s\n", decimal_places(session->count), position,
	       sercos_unit_name(session->unit));
}

json_t *json_position(const struct session *session, double position)
{
	double scale = pow(10, decimal_places(session->count));

	return isfinite(position) ? json_real(round(position * scale) / scale + 0.0) : json_null();
}
