// SPDX-License-Identifier: LGPL-2.1-or-later
/*
 * Values: making them from bytes or from text, and taking them apart.
 */
#include <stdlib.h>

#include "failure.h"
#include "token.h"
#include "value.h"

/* Zeroed, with one more byte that ends a text. */
struct sercos_value *sercos_value_alloc(uint32_t attribute, size_t size)
{
	struct sercos_value *value = calloc(1, sizeof(*value) + size + 1);

	if (value) {
		value->attribute = attribute;
		value->size = size;
	}
	return value;
}

static int fail_attribute(uint32_t attribute, struct sercos_error *error)
{
	return fail_invalid(error, "the attribute 0x%08X gives no size", attribute);
}

static size_t capacity(uint32_t attribute)
{
	return attr_is_list(attribute) ? SERCOS_MAX_DATA : attr_item_size(attribute);
}

int sercos_value_new(uint32_t attribute, const void *data, size_t size, struct sercos_value **value,
		     struct sercos_error *error)
{
	unsigned int item = attr_item_size(attribute);

	if (!item)
		return fail_attribute(attribute, error);
	if (size > capacity(attribute) || size % item || (!size && !attr_is_list(attribute)))
		return fail_invalid(error, "%zu bytes do not suit an IDN of attribute 0x%08X", size,
				    attribute);

	*value = sercos_value_alloc(attribute, size);
	if (!*value)
		return fail_memory(error);
	if (size)
		memcpy((*value)->data, data, size);
	return 0;
}

/* These two fill @data, which is zeroed and of the attribute's capacity, and return the size. */
static int encode_text(uint32_t attribute, const char *text, uint8_t *data,
		       struct sercos_error *error)
{
	size_t item = attr_item_size(attribute), length = strlen(text);

	if (length > capacity(attribute))
		return fail_invalid(error, "the text has %zu bytes; the limit is %zu", length,
				    capacity(attribute));
	memcpy(data, text, length + 1);
	return (int)(attr_is_list(attribute) ? (length + item - 1) / item * item : item);
}

static int encode_numbers(uint32_t attribute, const char *text, uint8_t *data,
			  struct sercos_error *error)
{
	size_t item = attr_item_size(attribute), size = 0;
	char token[TOKEN_SIZE];
	int ret;

	if (sercos_refuse_decimal_comma(text, error))
		return -EINVAL;
	while ((ret = sercos_token_next(&text, token, error)) > 0) {
		struct sercos_number number;
		const char *problem;

		if (!sercos_token_number(token, &number) &&
		    (attr_type(attribute) != ATTR_IDN || !sercos_token_idn_number(token, &number)))
			return fail_invalid(error, "'%s' is no %s", token,
					    attr_type(attribute) == ATTR_IDN ? "IDN" : "number");
		if (size && !attr_is_list(attribute))
			return fail_invalid(error, "the IDN takes one value, not a list");
		if (size + item > SERCOS_MAX_DATA)
			return fail_invalid(error, "the list is longer than the limit of %d bytes",
					    SERCOS_MAX_DATA);
		problem = sercos_number_encode(&number, attribute, data + size);
		if (problem)
			return fail_invalid(error, "the value %s %s", token, problem);
		size += item;
	}
	if (!ret && !size && !attr_is_list(attribute))
		return fail_invalid(error, "the value is missing");
	return ret ? ret : (int)size;
}

int sercos_value_parse(uint32_t attribute, const char *text, struct sercos_value **value,
		       struct sercos_error *error)
{
	uint8_t *data;
	int ret;

	if (!attr_item_size(attribute))
		return fail_attribute(attribute, error);
	data = calloc(1, capacity(attribute) + sizeof(uint64_t));
	if (!data)
		return fail_memory(error);

	if (attr_type(attribute) == ATTR_TEXT)
		ret = encode_text(attribute, text, data, error);
	else
		ret = encode_numbers(attribute, text, data, error);
	if (ret >= 0)
		ret = sercos_value_new(attribute, data, ret, value, error);
	else if (error)
		failure_of(error)->reason = SERCOS_REASON_VALUE;
	free(data);
	return ret;
}

void sercos_value_free(struct sercos_value *value)
{
	free(value);
}

uint32_t sercos_value_attribute(const struct sercos_value *value)
{
	return value->attribute;
}

const void *sercos_value_data(const struct sercos_value *value)
{
	return value->data;
}

size_t sercos_value_size(const struct sercos_value *value)
{
	return value->size;
}

size_t sercos_value_max_size(const struct sercos_value *value)
{
	return value->max_size;
}

size_t sercos_value_count(const struct sercos_value *value)
{
	unsigned int item = attr_item_size(value->attribute);

	return item ? value->size / item : 0;
}

int64_t sercos_value_int(const struct sercos_value *value, size_t index)
{
	unsigned int item = attr_item_size(value->attribute);
	uint64_t bits;

	if (!item || index >= sercos_value_count(value))
		return 0;
	bits = load_le(value->data + index * item, item);
	return attr_type(value->attribute) == ATTR_SIGNED ? sign_extend(bits, item) : (int64_t)bits;
}

double sercos_value_real(const struct sercos_value *value, size_t index)
{
	unsigned int type = attr_type(value->attribute), item = attr_item_size(value->attribute);
	int64_t counts = sercos_value_int(value, index);
	union {
		uint64_t bits;
		double real;
	} wide = { counts };
	union {
		uint32_t bits;
		float real;
	} narrow = { counts };
	double divisor = 1;

	if (type == ATTR_FLOAT && item >= 4)
		return item == 4 ? narrow.real : wide.real;
	if (type != ATTR_SIGNED && type != ATTR_UNSIGNED)
		return (double)wide.bits;

	for (unsigned int i = 0; i < attr_places(value->attribute); i++)
		divisor *= 10;
	return (type == ATTR_SIGNED ? (double)counts : (double)wide.bits) *
	       attr_factor(value->attribute) / divisor;
}
