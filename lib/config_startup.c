// SPDX-License-Identifier: LGPL-2.1-or-later
/*
 * Start-up values. Only the drive knows whether an IDN is a text, so both readings are kept.
 */
#include <stdlib.h>

#include "config.h"
#include "failure.h"
#include "token.h"

void sercos_setting_free(struct config_setting *setting)
{
	free(setting->bytes);
	free(setting->numbers);
	free(setting);
}

/* Takes @setting over, also when it fails. */
static int append(struct sercos_config *config, struct config_drive *drive,
		  struct config_setting *setting, struct sercos_error *error)
{
	if (config->setting_count == SERCOS_MAX_SETTINGS) {
		sercos_setting_free(setting);
		return fail_invalid(
			error,
			"a ring has at most %d start-up values besides those of parameter files",
			SERCOS_MAX_SETTINGS);
	}
	if (drive->last_setting)
		drive->last_setting->next = setting;
	else
		drive->first_setting = setting;
	drive->last_setting = setting;
	config->setting_count++;
	return 0;
}

static int fail_long_text(struct sercos_error *error)
{
	return fail_invalid(error,
			    "the value is no list of numbers, and a text has at most %d bytes",
			    MAX_SETTING_TEXT);
}

static int read_quoted(struct config_setting *setting, const char *text, struct sercos_error *error)
{
	setting->bytes = malloc(strlen(text));
	if (!setting->bytes)
		return fail_memory(error);

	for (text++; *text && *text != '"'; text++) {
		if (*text == '\\' && (text[1] == '"' || text[1] == '\\'))
			text++;
		setting->bytes[setting->size++] = *text;
	}
	if (!*text || text[1])
		return fail_invalid(error, "a text that begins with a quote must end with one");
	return setting->size > MAX_SETTING_TEXT ? fail_long_text(error) : 0;
}

/* Returns 0 unless every item is a number. @numbers may be NULL. */
static size_t read_numbers(const char *text, struct sercos_number *numbers)
{
	struct sercos_number number;
	char token[TOKEN_SIZE];
	size_t count = 0;
	int ret;

	while ((ret = sercos_token_next(&text, token, NULL)) > 0) {
		if (!sercos_token_number(token, numbers ? &numbers[count] : &number))
			return 0;
		count++;
	}
	return ret ? 0 : count;
}

static int read_plain(struct config_setting *setting, const char *text, struct sercos_error *error)
{
	size_t length = strlen(text);

	if (sercos_refuse_decimal_comma(text, error)) {
		sercos_error_append(error, "; put a text in quotes");
		return -EINVAL;
	}

	setting->count = read_numbers(text, NULL);
	if (setting->count > SERCOS_MAX_SETTING_ITEMS)
		return fail_invalid(
			error,
			"the list has %zu items, and a start-up value at most %d; 'sercos write' takes longer ones",
			setting->count, SERCOS_MAX_SETTING_ITEMS);
	if (setting->count) {
		setting->numbers = calloc(setting->count, sizeof(*setting->numbers));
		if (!setting->numbers)
			return fail_memory(error);
		read_numbers(text, setting->numbers);
	}

	if (length > MAX_SETTING_TEXT)
		return setting->count ? 0 : fail_long_text(error);
	if (length) {
		setting->size = length;
		setting->bytes = strdup(text);
		if (!setting->bytes)
			return fail_memory(error);
	}
	return 0;
}

int sercos_config_add_setting(struct sercos_config *config, struct config_drive *drive,
			      uint16_t idn, const char *value, unsigned int line,
			      struct sercos_error *error)
{
	struct config_setting *setting = calloc(1, sizeof(*setting));
	int ret;

	if (!setting)
		return fail_memory(error);
	setting->idn = idn;
	setting->line = line;

	ret = *value == '"' ? read_quoted(setting, value, error) :
			      read_plain(setting, value, error);
	if (ret) {
		sercos_error_prefix(error, IDN_FORMAT ": ", IDN_ARGS(idn));
		sercos_setting_free(setting);
		return ret;
	}
	return append(config, drive, setting, error);
}

int sercos_config_add_bytes(struct sercos_config *config, struct config_drive *drive, uint16_t idn,
			    const void *data, size_t size, struct sercos_error *error)
{
	struct config_setting *setting;

	if (size > SERCOS_MAX_DATA)
		return fail_invalid(error, IDN_FORMAT ": a start-up value has at most %d bytes",
				    IDN_ARGS(idn), SERCOS_MAX_DATA);
	setting = malloc(sizeof(*setting));
	if (!setting)
		return fail_memory(error);

	*setting = (struct config_setting){
		.idn = idn,
		.on_wire = true,
		.bytes = malloc(size + 1),
		.size = size,
	};
	if (!setting->bytes) {
		free(setting);
		return fail_memory(error);
	}
	if (size)
		memcpy(setting->bytes, data, size);
	return append(config, drive, setting, error);
}
