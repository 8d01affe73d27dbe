// SPDX-License-Identifier: GPL-2.0
/*
 * The input is the upper half of an attribute, then a value: once as a person's text, and once
 * as a drive's bytes. Either is refused in printable words, or prints as text that reads back.
 */
#include <math.h>

#include "target.h"

/* Texts are printed with escapes, and a NaN without its payload. */
static bool prints_exactly(const struct sercos_value *value)
{
	enum sercos_type type = sercos_attribute_type(sercos_value_attribute(value));

	for (size_t i = 0; type == SERCOS_TYPE_FLOAT && i < sercos_value_count(value); i++)
		if (!isfinite(sercos_value_real(value, i)))
			return false;
	return type != SERCOS_TYPE_TEXT;
}

static void check(int err, struct sercos_value *value, const struct sercos_error *error)
{
	struct sercos_value *again;
	char *text;

	if (err) {
		require_explained(err, error);
		return;
	}

	text = sercos_value_format(value);
	REQUIRE(text && is_printable(text));
	if (prints_exactly(value)) {
		REQUIRE(!sercos_value_parse(sercos_value_attribute(value), text, &again, NULL));
		REQUIRE(sercos_value_size(again) == sercos_value_size(value));
		REQUIRE(!memcmp(sercos_value_data(again), sercos_value_data(value),
				sercos_value_size(value)));
		sercos_value_free(again);
	}
	free(text);
	sercos_value_free(value);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
	struct sercos_value *value = NULL;
	struct sercos_error error = {};
	uint32_t attribute;
	char *text;
	int err;

	if (size < 2)
		return 0;
	attribute = (uint32_t)data[1] << 24 | data[0] << 16 | 1;
	text = strndup((const char *)data + 2, size - 2);
	REQUIRE(text);

	err = sercos_value_parse(attribute, text, &value, &error);
	check(err, value, &error);
	free(text);

	error.message[0] = '\0';
	err = sercos_value_new(attribute, data + 2, size - 2, &value, &error);
	check(err, value, &error);
	return 0;
}
