// SPDX-License-Identifier: LGPL-2.1-or-later
/*
 * A parameter file of any format: its sections and their records.
 */
#include <stdlib.h>

#include <sercos/text.h>

#include "ascii.h"
#include "failure.h"
#include "params.h"
#include "value.h"

static const char nothing[] = "";

static void free_text(const char *text)
{
	if (text != nothing)
		free((char *)text);
}

/* Replaces a text of a section or record with a printable copy of @text. */
int sercos_params_set_text(const char **field, const char *text, struct sercos_error *error)
{
	size_t size = strlen(text), room = sercos_text_escape(text, size, NULL, 0) + 1;
	char *copy = malloc(room);

	if (!copy)
		return fail_memory(error);
	sercos_text_escape(text, size, copy, room);
	free_text(*field);
	*field = copy;
	return 0;
}

int sercos_params_add_section(struct sercos_params *params, unsigned int line,
			      struct params_section **section, struct sercos_error *error)
{
	if (params->count == SERCOS_MAX_SECTIONS)
		return fail_invalid(error, "a file holds at most %d drives", SERCOS_MAX_SECTIONS);
	*section = calloc(1, sizeof(**section));
	if (!*section)
		return fail_memory(error);

	(*section)->section = (struct sercos_section){
		.name = nothing,
		.date = nothing,
		.firmware = nothing,
		.identity = nothing,
		.line = line,
	};
	params->section[params->count++] = *section;
	return 0;
}

static int make_room(struct params_section *section, struct sercos_error *error)
{
	const struct sercos_param **list;

	if (section->section.count < section->room)
		return 0;
	list = reallocarray(section->list, 2 * section->room + 64,
			    sizeof(const struct sercos_param *));
	if (!list)
		return fail_memory(error);
	section->list = list;
	section->section.params = list;
	section->room = 2 * section->room + 64;
	return 0;
}

int sercos_params_add_record(struct params_section *section, uint32_t key, unsigned int line,
			     struct params_record **record, struct sercos_error *error)
{
	struct params_record *new;

	if (make_room(section, error))
		return -ENOMEM;
	new = calloc(1, sizeof(*new));
	if (!new)
		return fail_memory(error);

	new->param = (struct sercos_param){
		.label = sercos_long_idn_format(key, new->label),
		.name = nothing,
		.unit = nothing,
		.idn = key > UINT16_MAX ? -1 : (int32_t)key,
		.line = line,
	};
	new->section = section;
	new->key = key;
	new->place = section->section.count;
	section->list[section->section.count++] = &new->param;
	*record = new;
	return 0;
}

static void free_section(struct params_section *section)
{
	for (size_t i = 0; i < section->section.count; i++) {
		struct sercos_param *param = (struct sercos_param *)section->list[i];

		free_text(param->name);
		free_text(param->unit);
		sercos_value_free((struct sercos_value *)param->minimum);
		sercos_value_free((struct sercos_value *)param->maximum);
		sercos_value_free((struct sercos_value *)param->value);
		free(param);
	}
	free_text(section->section.name);
	free_text(section->section.date);
	free_text(section->section.firmware);
	free_text(section->section.identity);
	free((void *)section->section.write_order);
	free(section->list);
	free(section);
}

void sercos_params_free(struct sercos_params *params)
{
	for (unsigned int i = 0; params && i < params->count; i++)
		free_section(params->section[i]);
	free(params);
}

static int by_stage(const void *left, const void *right)
{
	const struct params_record *a = record_of(*(const struct sercos_param *const *)left);
	const struct params_record *b = record_of(*(const struct sercos_param *const *)right);

	return (int)a->stage - (int)b->stage ?: (a->place > b->place) - (a->place < b->place);
}

static int put_in_order(struct params_section *section, struct sercos_error *error)
{
	const size_t size = sizeof(const struct sercos_param *), count = section->section.count;
	const struct sercos_param **order = calloc(count + 1, size);

	if (!order)
		return fail_memory(error);
	for (size_t i = 0; i < count; i++)
		order[i] = section->list[i];
	qsort(order, count, size, by_stage);
	section->section.write_order = order;
	return 0;
}

static int read_sections(struct sercos_params *params, char *text, const char *origin,
			 unsigned int *line, struct sercos_error *error)
{
	const char *start = skip_blanks(text);
	int ret;

	if (!*start)
		return fail_invalid(error, "the file is empty");

	params->format = SERCOS_PARAMS_TWINCAT;
	if (!skip_prefix(start, ASCII_MAGIC) && sercos_params_is_csv(text)) {
		ret = sercos_params_read_csv(params, text, line, error);
	} else if (*start == '<') {
		ret = sercos_params_read_twincat(params, text, origin, line, error);
	} else {
		params->format = SERCOS_PARAMS_ASCII;
		ret = sercos_params_read_ascii(params, text, line, error);
	}
	for (unsigned int i = 0; !ret && i < params->count; i++)
		ret = put_in_order(params->section[i], error);
	return ret;
}

/* Releases @text. */
static int parse_text(char *text, const char *origin, struct sercos_params **params,
		      struct sercos_error *error)
{
	struct sercos_params *parsed = calloc(1, sizeof(*parsed));
	unsigned int line = 0;
	int ret = parsed ? read_sections(parsed, text, origin, &line, error) : fail_memory(error);

	free(text);
	if (ret) {
		sercos_error_locate(error, origin, line);
		sercos_params_free(parsed);
	} else {
		*params = parsed;
	}
	return ret;
}

int sercos_params_parse(const void *data, size_t size, const char *origin,
			struct sercos_params **params, struct sercos_error *error)
{
	const char *name = origin ?: "parameter file";
	char *text;
	int ret = sercos_text_decode(data, size, &text, error);

	if (ret)
		sercos_error_locate(error, name, 0);
	return ret ?: parse_text(text, name, params, error);
}

int sercos_params_load(const char *path, struct sercos_params **params, struct sercos_error *error)
{
	const char *name = strcmp(path, "-") ? path : "standard input";
	char *text;
	int ret = sercos_text_load(path, &text, error);

	return ret ?: parse_text(text, name, params, error);
}

enum sercos_params_format sercos_params_format(const struct sercos_params *params)
{
	return params->format;
}

unsigned int sercos_params_count(const struct sercos_params *params)
{
	return params->count;
}

const struct sercos_section *sercos_params_section(const struct sercos_params *params,
						   unsigned int index)
{
	return index < params->count ? &params->section[index]->section : NULL;
}

const struct sercos_section *sercos_params_find(const struct sercos_params *params,
						unsigned int address)
{
	const struct sercos_section *found = NULL;

	if (params->count == 1)
		return &params->section[0]->section;
	for (unsigned int i = 0; address && i < params->count; i++) {
		if (params->section[i]->section.address != address)
			continue;
		if (found)
			return NULL;
		found = &params->section[i]->section;
	}
	return found;
}
