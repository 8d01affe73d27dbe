// SPDX-License-Identifier: LGPL-2.1-or-later
/*
 * From the value in a parameter file to the value that a drive takes.
 */
#include <stdlib.h>

#include "failure.h"
#include "params.h"
#include "value.h"

/* Size, type, decimal places and factor. */
#define ATTRIBUTE_FORM_BITS 0x0f77ffffU

/* The bytes of a start-up list: for a list, its length and its greatest length come first. */
static int convert_untyped(const struct sercos_value *from, uint32_t attribute,
			   struct sercos_value **value, struct sercos_error *error)
{
	size_t length;

	if (!attr_is_list(attribute)) {
		if (from->size != attr_item_size(attribute))
			return fail_invalid(error, "the file has %zu bytes, and the drive takes %u",
					    from->size, attr_item_size(attribute));
		return sercos_value_new(attribute, from->data, from->size, value, error);
	}

	length = from->size < 4 ? SIZE_MAX : load_le(from->data, 2);
	if (length == SIZE_MAX || length > from->size - 4)
		return fail_invalid(
			error, "the drive takes a list, and the data do not begin with its length");
	return sercos_value_new(attribute, from->data + 4, length, value, error);
}

static bool is_text(uint32_t attribute)
{
	return attr_type(attribute) == ATTR_TEXT;
}

static int convert(const struct sercos_value *from, uint32_t attribute, struct sercos_value **value,
		   struct sercos_error *error)
{
	uint32_t other = from->attribute;
	char *text;
	int ret;

	/* A backup gives a text that the format cannot hold as a list of bytes. */
	if (is_text(attribute) && (is_text(other) || attr_item_size(other) == 1))
		return sercos_value_new(attribute, from->data, from->size, value, error);
	if (is_text(attribute) || is_text(other))
		return fail_invalid(error, "the IDN is a text in the %s, but not in the %s",
				    is_text(other) ? "file" : "drive",
				    is_text(other) ? "drive" : "file");
	if (attr_is_list(attribute) != attr_is_list(other))
		return fail_invalid(error, "the IDN is a list in the %s, but not in the %s",
				    attr_is_list(other) ? "file" : "drive",
				    attr_is_list(other) ? "drive" : "file");
	if (!((attribute ^ other) & ATTRIBUTE_FORM_BITS))
		return sercos_value_new(attribute, from->data, from->size, value, error);

	text = sercos_value_format(from);
	ret = text ? sercos_value_parse(attribute, text, value, error) : fail_memory(error);
	free(text);
	return ret;
}

int sercos_param_convert(const struct sercos_param *param, uint32_t attribute,
			 struct sercos_value **value, struct sercos_error *error)
{
	if (!param->value)
		return fail_invalid(error, "the record has no value");
	return param->attribute ? convert(param->value, attribute, value, error) :
				  convert_untyped(param->value, attribute, value, error);
}
