// SPDX-License-Identifier: LGPL-2.1-or-later
/*
 * Failures and their details.
 */
#include <locale.h>
#include <stdarg.h>
#include <stdio.h>
#include <string.h>

#include <sercos/text.h>

#include "failure.h"
#include "idn.h"

#define MESSAGE_SIZE sizeof(((struct sercos_error *)0)->message)
/* A character that the end of a draft cuts in two lies beyond the end of the message. */
#define DRAFT_SIZE (MESSAGE_SIZE + 4)

_Static_assert(sizeof(struct failure) <= sizeof(((struct sercos_error *)0)->details),
	       "the details must fit into the public structure");

/* Messages quote files, arguments and drives, so every one passes through here. */
static void store(struct sercos_error *error, const char *first, const char *second)
{
	char joined[2 * DRAFT_SIZE];

	snprintf(joined, sizeof(joined), "%s%s", first, second);
	sercos_text_escape(joined, strlen(joined), error->message, MESSAGE_SIZE);
	sercos_text_name_idns(error->message, NAMED_MESSAGE_SIZE);
}

void sercos_error_set(struct sercos_error *error, int number, const char *format, ...)
{
	char text[DRAFT_SIZE];
	va_list args;

	if (!error)
		return;
	va_start(args, format);
	vsnprintf(text, sizeof(text), format, args);
	va_end(args);

	memset(error, 0, sizeof(*error));
	error->number = number;
	if (number == -EINVAL)
		failure_of(error)->reason = SERCOS_REASON_INVALID;
	store(error, text, "");
}

void sercos_error_prefix(struct sercos_error *error, const char *format, ...)
{
	char text[DRAFT_SIZE];
	va_list args;

	if (!error)
		return;
	va_start(args, format);
	vsnprintf(text, sizeof(text), format, args);
	va_end(args);
	store(error, text, error->message);
}

void sercos_error_append(struct sercos_error *error, const char *format, ...)
{
	char text[DRAFT_SIZE];
	va_list args;

	if (!error)
		return;
	va_start(args, format);
	vsnprintf(text, sizeof(text), format, args);
	va_end(args);
	store(error, error->message, text);
}

/* @origin is NULL for a configuration built in code, @line 0 for the file as a whole. */
void sercos_error_locate(struct sercos_error *error, const char *origin, unsigned int line)
{
	if (!error || !origin)
		return;
	failure_of(error)->line = line;
	if (line)
		sercos_error_prefix(error, "%s:%u: ", origin, line);
	else
		sercos_error_prefix(error, "%s: ", origin);
}

void sercos_error_name_idn(struct sercos_error *error, unsigned int address, uint16_t idn)
{
	if (!error)
		return;
	failure_of(error)->address = address;
	failure_of(error)->idn = idn;
	failure_of(error)->has_idn = true;
	sercos_error_prefix(error, "drive %u, " IDN_FORMAT ": ", address, IDN_ARGS(idn));
}

int sercos_fail_system(struct sercos_error *error, int cause, const char *what)
{
	locale_t plain = newlocale(LC_ALL_MASK, "C", NULL);

	sercos_error_set(error, -cause, "%s: %s", what,
			 plain ? strerror_l(cause, plain) : "failed");
	if (plain)
		freelocale(plain);
	return -cause;
}

static const struct failure *details(const struct sercos_error *error)
{
	return (const struct failure *)error->details;
}

int sercos_error_reason(const struct sercos_error *error)
{
	return (int)details(error)->reason;
}

int sercos_error_address(const struct sercos_error *error)
{
	return details(error)->address;
}

int sercos_error_idn(const struct sercos_error *error)
{
	return details(error)->has_idn ? details(error)->idn : -1;
}

int sercos_error_code(const struct sercos_error *error)
{
	return details(error)->code;
}

int sercos_error_data_status(const struct sercos_error *error)
{
	return details(error)->data_status;
}

unsigned int sercos_error_line(const struct sercos_error *error)
{
	return details(error)->line;
}

size_t sercos_error_bad_idns(const struct sercos_error *error, const uint16_t **idns)
{
	*idns = details(error)->bad_idn;
	return details(error)->bad_idn_count;
}

const char *sercos_error_diagnostic(const struct sercos_error *error)
{
	return details(error)->diagnostic;
}

const char *sercos_error_limit(const struct sercos_error *error)
{
	return details(error)->limit;
}

size_t sercos_error_missing(const struct sercos_error *error, const uint8_t **addresses)
{
	*addresses = details(error)->missing;
	return details(error)->missing_count;
}

size_t sercos_error_unexpected(const struct sercos_error *error, const uint8_t **addresses)
{
	*addresses = details(error)->unexpected;
	return details(error)->unexpected_count;
}

uint32_t sercos_error_shortfall(const struct sercos_error *error)
{
	return details(error)->shortfall;
}

uint32_t sercos_error_shortest_cycle(const struct sercos_error *error)
{
	return details(error)->shortest_cycle;
}
