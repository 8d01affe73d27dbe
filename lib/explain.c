// SPDX-License-Identifier: LGPL-2.1-or-later
/*
 * Asking a drive that has said no for what makes its refusal clear: the limit that a value broke,
 * the values that failed a check, and the names of its own IDNs. All of it only reads.
 */
#include <stdlib.h>

#include <sercos/text.h>

#include "diag.h"
#include "mode_names.h"
#include "profile.h"
#include "ring.h"
#include "telegram.h"
#include "value.h"

#define ERROR_NO_IDN	0x1001
#define ERROR_TOO_LONG	0x7003
#define ERROR_TOO_SMALL 0x7006
#define ERROR_TOO_LARGE 0x7007
#define ERROR_INVALID	0x7008

/* These bound the time that a failure takes to report. */
#define MOST_VALUES 4
#define MOST_NAMES  12
/* The standard's limits for the elements 2 and 4. */
#define MAX_NAME 60
#define MAX_UNIT 12

/* @silent is set by the first read that gets no answer, and ends the asking. */
struct inquiry {
	struct sercos_ring *ring;
	unsigned int address;
	bool silent;
	unsigned int names;
	char name[MAX_NAME + 1];
};

/* Each is empty if the drive has none. @unit begins with a blank. */
struct range {
	char least[SERCOS_ITEM_SIZE];
	char most[SERCOS_ITEM_SIZE];
	char unit[1 + 2 * MAX_UNIT + 1];
	double least_real;
	double most_real;
};

static struct sercos_value *ask(struct inquiry *inquiry, uint16_t idn, enum sercos_element element)
{
	struct sercos_value *value = NULL;
	struct sercos_error cause;
	int ret;

	if (inquiry->silent)
		return NULL;
	ret = sercos_read(inquiry->ring, inquiry->address, idn, element, &value, &cause);
	inquiry->silent = ret && !was_refused(ret, &cause);
	return value;
}

/* Returns whether there is a text. */
static bool ask_text(struct inquiry *inquiry, uint16_t idn, enum sercos_element element, char *text,
		     size_t room)
{
	struct sercos_value *value = ask(inquiry, idn, element);
	const char *data = value ? sercos_value_data(value) : "";
	size_t length = strlen(data);

	while (length && data[length - 1] == ' ')
		length--;
	sercos_text_escape(data, length, text, room);
	sercos_value_free(value);
	return *text;
}

static const char *ask_name(uint16_t idn, void *context)
{
	struct inquiry *inquiry = context;

	if (inquiry->names++ >= MOST_NAMES ||
	    !ask_text(inquiry, idn, SERCOS_ELEMENT_NAME, inquiry->name, sizeof(inquiry->name)))
		return NULL;
	return inquiry->name;
}

/* 0 if the drive gives none. */
static uint32_t ask_attribute(struct inquiry *inquiry, uint16_t idn)
{
	struct sercos_value *value = ask(inquiry, idn, SERCOS_ELEMENT_ATTRIBUTE);
	uint32_t attribute = value ? sercos_value_int(value, 0) : 0;

	sercos_value_free(value);
	return attribute;
}

static void ask_limit(struct inquiry *inquiry, uint16_t idn, enum sercos_element element,
		      char *text, double *real)
{
	struct sercos_value *value = ask(inquiry, idn, element);

	*text = 0;
	if (value && attr_type(value->attribute) != ATTR_TEXT) {
		sercos_value_format_item(value, 0, text);
		*real = sercos_value_real(value, 0);
	}
	sercos_value_free(value);
}

static void ask_range(struct inquiry *inquiry, uint16_t idn, struct range *range)
{
	ask_limit(inquiry, idn, SERCOS_ELEMENT_MINIMUM, range->least, &range->least_real);
	ask_limit(inquiry, idn, SERCOS_ELEMENT_MAXIMUM, range->most, &range->most_real);
	range->unit[0] = ask_text(inquiry, idn, SERCOS_ELEMENT_UNIT, range->unit + 1,
				  sizeof(range->unit) - 1) ?
				 ' ' :
				 0;
}

static bool is_decimal(uint32_t attribute)
{
	return attr_item_size(attribute) &&
	       (attr_type(attribute) == ATTR_SIGNED || attr_type(attribute) == ATTR_UNSIGNED);
}

static void format_bits(uint32_t attribute, uint64_t bits, char *text)
{
	struct sercos_value *value = sercos_value_alloc(attribute, attr_item_size(attribute));

	if (value) {
		store_le(value->data, value->size, bits);
		sercos_value_format_item(value, 0, text);
	}
	sercos_value_free(value);
}

/* Where the drive states no limit, the size of the IDN is one. */
static void limit_by_size(uint32_t attribute, struct range *range)
{
	unsigned int size = attr_item_size(attribute);
	uint64_t all = size < sizeof(all) ? (1ULL << 8 * size) - 1 : UINT64_MAX;
	uint64_t most = attr_type(attribute) == ATTR_SIGNED ? all >> 1 : all;

	if (!*range->least)
		format_bits(attribute, all ^ most, range->least);
	if (!*range->most)
		format_bits(attribute, most, range->most);
}

/* For a value that the drive finds invalid, or that was @unsent as it does not fit the IDN. */
static void tell_range(struct inquiry *inquiry, uint16_t idn, bool unsent, char *text)
{
	uint32_t attribute = ask_attribute(inquiry, idn);
	char step[SERCOS_ITEM_SIZE] = "";
	struct range range;

	if (sercos_idn_is_mode(idn) ||
	    (!is_decimal(attribute) && attr_type(attribute) != ATTR_FLOAT))
		return;
	ask_range(inquiry, idn, &range);
	if (unsent && is_decimal(attribute) && !inquiry->silent) {
		limit_by_size(attribute, &range);
		if (attr_places(attribute) || attr_factor(attribute) > 1)
			format_bits(attribute, 1, step);
	}
	if (*range.least && *range.most)
		snprintf(text, LIMIT_SIZE, "its range is %.30s to %.30s%s%s%.30s", range.least,
			 range.most, range.unit, *step ? ", in steps of " : "", step);
}

static void tell_bound(struct inquiry *inquiry, uint16_t idn, bool upper, char *text)
{
	struct range range;
	const char *limit = upper ? range.most : range.least;

	ask_range(inquiry, idn, &range);
	if (*limit)
		snprintf(text, LIMIT_SIZE, "the %s is %s%s", upper ? "maximum" : "minimum", limit,
			 range.unit);
}

static void tell_capacity(struct inquiry *inquiry, uint16_t idn, char *text)
{
	struct sercos_value *value = ask(inquiry, idn, SERCOS_ELEMENT_DATA);

	if (value && attr_is_list(value->attribute) && value->max_size)
		snprintf(text, LIMIT_SIZE, "it holds at most %zu bytes", value->max_size);
	sercos_value_free(value);
}

static void add_limit(struct inquiry *inquiry, struct sercos_error *error)
{
	struct failure *failure = failure_of(error);
	unsigned int code = failure->code;

	if (code == ERROR_TOO_SMALL || code == ERROR_TOO_LARGE)
		tell_bound(inquiry, failure->idn, code == ERROR_TOO_LARGE, failure->limit);
	else if (code == ERROR_TOO_LONG)
		tell_capacity(inquiry, failure->idn, failure->limit);
	else if (code == ERROR_INVALID || failure->reason == SERCOS_REASON_VALUE)
		tell_range(inquiry, failure->idn, !code, failure->limit);
	if (*failure->limit)
		sercos_error_append(error, "; %s", failure->limit);
}

static void add_number(struct inquiry *inquiry, uint16_t idn, const struct sercos_value *value,
		       struct sercos_error *error)
{
	double real = sercos_value_real(value, 0);
	char text[SERCOS_ITEM_SIZE];
	struct range range;

	ask_range(inquiry, idn, &range);
	sercos_error_append(error, "; " IDN_FORMAT " is %s%s", IDN_ARGS(idn),
			    sercos_value_format_item(value, 0, text), range.unit);
	if (*range.least && real < range.least_real)
		sercos_error_append(error, ", below the minimum of %s", range.least);
	else if (*range.most && real > range.most_real)
		sercos_error_append(error, ", above the maximum of %s", range.most);
}

/* @idn has failed a check. */
static void add_value(struct inquiry *inquiry, uint16_t idn, struct sercos_error *error)
{
	uint32_t attribute = ask_attribute(inquiry, idn);
	struct sercos_value *value;
	char mode[MODE_TEXT_SIZE];

	if (!attribute || attr_is_list(attribute) || attr_type(attribute) == ATTR_TEXT)
		return;
	value = ask(inquiry, idn, SERCOS_ELEMENT_DATA);
	if (value && sercos_idn_is_mode(idn))
		sercos_error_append(error, "; " IDN_FORMAT " is %s", IDN_ARGS(idn),
				    sercos_mode_format(sercos_value_int(value, 0), mode));
	else if (value)
		add_number(inquiry, idn, value, error);
	sercos_value_free(value);
}

static bool is_worth_asking(const struct failure *failure)
{
	switch (failure->reason) {
	case SERCOS_REASON_REFUSED:
	case SERCOS_REASON_VALUE:
	case SERCOS_REASON_INVALID:
	case SERCOS_REASON_COMMAND_FAILED:
	case SERCOS_REASON_COMMAND_TIMEOUT:
		return failure->address && failure->has_idn && failure->code != ERROR_NO_IDN;
	default:
		return false;
	}
}

/* Adds to the failure of a call that may wait for the drive. Returns @result. */
int sercos_explain(struct sercos_ring *ring, int result, struct sercos_error *error)
{
	struct inquiry inquiry = { .ring = ring };
	const struct failure *failure;

	if (result >= 0 || !error)
		return result;
	sercos_diagnostics_explain(ring, error);
	if (!is_worth_asking(failure_of(error)))
		return result;

	failure = failure_of(error);
	inquiry.address = failure->address;
	add_limit(&inquiry, error);
	for (unsigned int i = 0; i < failure->bad_idn_count && i < MOST_VALUES; i++)
		add_value(&inquiry, failure->bad_idn[i], error);
	sercos_name_idns(error->message, NAMED_MESSAGE_SIZE, ask_name, &inquiry);
	return result;
}
