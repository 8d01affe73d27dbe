/* SPDX-License-Identifier: GPL-2.0 */
/*
 * What must hold for a parameter file of either format.
 */
#ifndef SELFTESTS_FUZZ_PARAMS_TARGET_H
#define SELFTESTS_FUZZ_PARAMS_TARGET_H

#include "target.h"

/* A drive may have any form for the IDN. In the file's own, the value stays as it is. */
static inline void check_conversion(const struct sercos_param *param, uint32_t attribute)
{
	struct sercos_error error = {};
	struct sercos_value *value;
	int err = sercos_param_convert(param, attribute, &value, &error);

	if (err) {
		require_explained(err, &error);
		return;
	}
	REQUIRE(sercos_value_attribute(value) == attribute);
	if (attribute == param->attribute) {
		REQUIRE(sercos_value_size(value) == sercos_value_size(param->value));
		REQUIRE(!memcmp(sercos_value_data(value), sercos_value_data(param->value),
				sercos_value_size(value)));
	}
	sercos_value_free(value);
}

static inline void check_param(const struct sercos_param *param)
{
	const uint32_t word = 0x00110001, list_of_longs = 0x02260001, text = 0x00440001;

	REQUIRE(is_printable(param->label) && is_printable(param->name));
	REQUIRE(is_printable(param->unit));
	REQUIRE(sercos_param_obstacle(param, NULL) || (param->value && param->idn >= 0));
	check_conversion(param, param->attribute ?: word);
	check_conversion(param, list_of_longs);
	check_conversion(param, text);
}

static inline void check_section(const struct sercos_section *section)
{
	uintptr_t balance = 0;

	REQUIRE(section->count);
	REQUIRE(is_printable(section->name) && is_printable(section->date));
	REQUIRE(is_printable(section->identity) && is_printable(section->firmware));
	for (size_t i = 0; i < section->count; i++) {
		check_param(section->params[i]);
		balance ^= (uintptr_t)section->params[i] ^ (uintptr_t)section->write_order[i];
	}
	REQUIRE(!balance);
}

static inline void check_params(const uint8_t *data, size_t size)
{
	struct sercos_error error = {};
	struct sercos_params *params;
	int err = sercos_params_parse(data, size, "fuzz", &params, &error);

	if (err) {
		require_explained(err, &error);
		REQUIRE(!strncmp(error.message, "fuzz:", 5));
		return;
	}
	REQUIRE(sercos_params_count(params));
	for (unsigned int i = 0; i < sercos_params_count(params); i++)
		check_section(sercos_params_section(params, i));
	sercos_params_free(params);
}

#endif /* SELFTESTS_FUZZ_PARAMS_TARGET_H */
