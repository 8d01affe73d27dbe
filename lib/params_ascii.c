// SPDX-License-Identifier: LGPL-2.1-or-later
/*
 * Read SERCOS-ASCII.
 *
 * A line means what its place in a record says, yet a name may be empty and people add blank
 * lines. So those are dropped, and a missing name shows by the attribute in its place.
 */
#include <stdlib.h>

#include <sercos/idn.h>

#include "ascii.h"
#include "failure.h"
#include "params.h"
#include "suggest.h"
#include "value.h"

#define SEPARATOR    "|"
#define NONE	     "--"
#define HEADER_LINES 4
#define ATTR_TIME    7

struct line {
	char *text;
	unsigned int number;
};

/**
 * struct reader - a file being read
 * @next: the line to take next
 * @stop: the first line after the header or record in hand
 * @end: of all lines
 * @line: the number of the line last taken
 * @error: where a failure goes
 */
struct reader {
	struct line *next;
	struct line *stop;
	struct line *end;
	unsigned int *line;
	struct sercos_error *error;
};

static size_t lines_left(const struct reader *reader)
{
	return reader->stop - reader->next;
}

static char *take(struct reader *reader)
{
	*reader->line = reader->next->number;
	return reader->next++->text;
}

static void find_stop(struct reader *reader)
{
	reader->stop = reader->next;
	while (reader->stop < reader->end && strcmp(reader->stop->text, SEPARATOR) != 0 &&
	       !same_word(reader->stop->text, ASCII_MAGIC))
		reader->stop++;
}

static bool is_all(const char *text, const char *characters)
{
	return !text[strspn(text, characters)];
}

/* 'sercos backup' ends the name with "(address N)". */
static int read_name(struct sercos_section *section, char *name, struct sercos_error *error)
{
	char *open = strrchr(name, '(');
	const char *digits = open ? skip_prefix(open, "(address ") : NULL;
	size_t count = digits ? strspn(digits, DIGITS) : 0;

	if (count && count <= 3 && !strcmp(digits + count, ")")) {
		section->address = strtoul(digits, NULL, 10);
		section->flags |= SERCOS_SECTION_BACKUP;
		*open = 0;
	}
	return sercos_params_set_text(&section->name, trim(name), error);
}

/* 'sercos backup' writes "section N of M" in place of the control section. */
static void read_number(struct params_section *section, const char *text)
{
	uint32_t number, total;

	text = skip_prefix(skip_blanks(text), "section ");
	if (!text || !sercos_ascii_length(&text, &number))
		return;
	text = skip_prefix(skip_blanks(text), "of ");
	if (text && sercos_ascii_length(&text, &total) && number && number <= total) {
		section->number = number;
		section->total = total;
	}
}

/* Firmware, power section, motor and control section, parted by bars. */
static int read_device(struct params_section *section, char *device, struct sercos_error *error)
{
	const char *last = strrchr(device, '|');
	int ret;

	if (last)
		read_number(section, last + 1);
	ret = sercos_params_set_text(&section->section.firmware, trim(strsep(&device, "|")), error);
	if (ret || !device)
		return ret;
	return sercos_params_set_text(&section->section.identity, trim(strsep(&device, "|")),
				      error);
}

/* Date, name, device and a number, of which any may be blank. */
static int read_header(struct reader *reader, struct params_section *whole)
{
	struct sercos_section *section = &whole->section;
	size_t count = lines_left(reader);
	struct line *line = reader->next;
	int ret = 0;

	if (count > HEADER_LINES) {
		*reader->line = line[HEADER_LINES].number;
		return fail_invalid(
			reader->error,
			"the header has five lines, and a line with only '|' must follow");
	}
	reader->next = reader->stop;
	if (count == HEADER_LINES || (count && is_all(line[count - 1].text, DIGITS))) {
		const char *number = line[--count].text;

		sercos_ascii_length(&number, &whole->line_5);
	}
	if (count == 3 || (count && strchr(line[count - 1].text, '|')))
		ret = read_device(whole, line[--count].text, reader->error);
	if (!ret && (count == 2 || (count && !is_digit(*line->text))))
		ret = read_name(section, line[--count].text, reader->error);
	return ret || !count ? ret :
			       sercos_params_set_text(&section->date, line->text, reader->error);
}

static bool is_attribute(const struct reader *reader, size_t ahead)
{
	return lines_left(reader) > ahead && strlen(reader->next[ahead].text) == 32 &&
	       is_all(reader->next[ahead].text, "01");
}

static int read_attribute(struct reader *reader, struct sercos_param *param)
{
	int ret = 0;

	if (lines_left(reader) && (!is_attribute(reader, 0) || is_attribute(reader, 1)))
		ret = sercos_params_set_text(&param->name, take(reader), reader->error);
	if (ret)
		return ret;
	if (!lines_left(reader))
		return fail_invalid(reader->error, "the record ends before its attribute");
	if (!is_attribute(reader, 0)) {
		const char *text = take(reader);

		return fail_invalid(reader->error, "'%.*s' is no attribute of 32 binary digits",
				    EXCERPT(text));
	}
	param->attribute = strtoul(take(reader), NULL, 2);
	if (param->attribute && !attr_item_size(param->attribute))
		return fail_invalid(reader->error, "the attribute gives no size");
	return 0;
}

static int new_value(struct reader *reader, uint32_t attribute, size_t size,
		     const struct sercos_value **field, struct sercos_value **value)
{
	*value = sercos_value_alloc(attribute, size);
	*field = *value;
	return *value ? 0 : fail_memory(reader->error);
}

static int read_single(struct reader *reader, uint32_t attribute, const struct sercos_value **field)
{
	struct sercos_value *value;
	int ret = new_value(reader, attribute, attr_item_size(attribute), field, &value);

	return ret ?: sercos_ascii_item(take(reader), attribute, value->data, reader->error);
}

/* The limit of a list is one item, and at least a word. */
static int read_limit(struct reader *reader, uint32_t attribute, const struct sercos_value **field)
{
	if (!strcmp(reader->next->text, NONE) || attr_type(attribute) == ATTR_TEXT ||
	    attr_type(attribute) == ATTR_TIME) {
		take(reader);
		return 0;
	}
	if (attr_item_size(attribute) == 1)
		attribute |= ATTRIBUTE_WORD;
	return read_single(reader, attribute & ~SERCOS_ATTRIBUTE_LIST, field);
}

static int read_length(struct reader *reader, uint32_t *length)
{
	const char *text = take(reader), *rest = text;

	if (!sercos_ascii_length(&rest, length) || *rest)
		return fail_invalid(reader->error, "'%.*s' is no length of a list, in bytes",
				    EXCERPT(text));
	return 0;
}

static int read_list(struct reader *reader, struct params_record *record)
{
	uint32_t attribute = record->param.attribute, length, most;
	size_t item = attr_item_size(attribute), count = lines_left(reader) - 2;
	struct sercos_value *value;
	int ret = read_length(reader, &length);

	if (ret)
		return ret;
	if (length > SERCOS_MAX_DATA)
		return fail_invalid(reader->error, "the list is longer than the limit of %d bytes",
				    SERCOS_MAX_DATA);
	if (length != count * item)
		return fail_invalid(
			reader->error,
			"the list is said to have %u bytes, but %zu items of %zu follow", length,
			count, item);
	ret = read_length(reader, &most) ?:
		      new_value(reader, attribute, length, &record->param.value, &value);
	if (ret)
		return ret;

	value->max_size = most;
	for (size_t i = 0; !ret && i < count; i++)
		ret = sercos_ascii_item(take(reader), attribute, value->data + i * item,
					reader->error);
	return ret;
}

static int read_data(struct reader *reader, struct params_record *record)
{
	uint32_t attribute = record->param.attribute;
	struct sercos_value *text = NULL;
	int ret;

	if (attr_type(attribute) == ATTR_TIME) {
		record->obstacle = "SERCOS II has no type for a time";
		reader->next = reader->stop;
		return 0;
	}
	if (attr_type(attribute) == ATTR_TEXT) {
		ret = sercos_ascii_text(take(reader), attribute, &text, reader->error);
		record->param.value = text;
		return ret;
	}
	return attr_is_list(attribute) ? read_list(reader, record) :
					 read_single(reader, attribute, &record->param.value);
}

static bool is_number_list(uint32_t attribute)
{
	return attr_is_list(attribute) && attr_type(attribute) != ATTR_TEXT;
}

/* A list's lengths and first item would pass for unit and limits. */
static bool lacks_unit_and_limits(const struct reader *reader, uint32_t attribute)
{
	const char *text = reader->next->text;
	uint32_t length;

	return is_number_list(attribute) && lines_left(reader) >= 2 &&
	       sercos_ascii_length(&text, &length) && !*text &&
	       length == (lines_left(reader) - 2) * attr_item_size(attribute);
}

static int read_elements(struct reader *reader, struct params_record *record)
{
	struct sercos_param *param = &record->param;
	const char *unit;
	int ret = read_attribute(reader, param);

	if (ret)
		return ret;
	if (!param->attribute && lines_left(reader) <= 3) {
		record->obstacle = "the drive that the file is from lacks it";
		reader->next = reader->stop;
		return 0;
	}
	if (!param->attribute)
		return fail_invalid(reader->error,
				    "a record with data needs an attribute other than 0");
	if (lines_left(reader) && lacks_unit_and_limits(reader, param->attribute)) {
		take(reader);
		return fail_invalid(
			reader->error,
			"the lines for unit, minimum and maximum are missing; write '--' in each");
	}
	if (lines_left(reader) < (is_number_list(param->attribute) ? 5 : 4))
		return fail_invalid(
			reader->error,
			"the record is cut short: unit, minimum, maximum and data must follow its attribute");

	unit = take(reader);
	ret = strcmp(unit, NONE) ? sercos_params_set_text(&param->unit, unit, reader->error) : 0;
	ret = ret ?: read_limit(reader, param->attribute, &param->minimum);
	ret = ret ?: read_limit(reader, param->attribute, &param->maximum);
	return ret ?: read_data(reader, record);
}

static int read_record(struct reader *reader, struct params_section *section)
{
	const char *text = take(reader);
	struct params_record *record;
	uint32_t key;
	int ret;

	if (!sercos_token_long_idn(text, &key))
		return fail_invalid(
			reader->error,
			"'%.*s' is no IDN: a record begins with one such as S-0-0047.0.0",
			EXCERPT(text));
	ret = sercos_params_add_record(section, key, *reader->line, &record, reader->error);
	if (ret)
		return ret;

	record->stage = sercos_params_stage(key);
	ret = read_elements(reader, record);
	if (!ret && lines_left(reader)) {
		text = take(reader);
		ret = fail_invalid(
			reader->error,
			"expected a line with only '|' after the value, but found '%.*s'",
			EXCERPT(text));
	}
	if (ret)
		sercos_error_prefix(reader->error, "%s: ", record->label);
	return ret;
}

static int by_key(const void *left, const void *right)
{
	const struct params_record *a = record_of(*(const struct sercos_param *const *)left);
	const struct params_record *b = record_of(*(const struct sercos_param *const *)right);

	if (a->key != b->key)
		return a->key < b->key ? -1 : 1;
	return a->place < b->place ? -1 : 1;
}

static int refuse_repeats(struct reader *reader, const struct sercos_section *section)
{
	const size_t size = sizeof(const struct sercos_param *);
	const struct sercos_param **sorted = calloc(section->count, size);
	int ret = 0;

	if (!sorted)
		return fail_memory(reader->error);
	memcpy(sorted, section->params, section->count * size);
	qsort(sorted, section->count, size, by_key);
	for (size_t i = 1; !ret && i < section->count; i++) {
		if (record_of(sorted[i - 1])->key != record_of(sorted[i])->key)
			continue;
		*reader->line = sorted[i]->line;
		ret = fail_invalid(reader->error, "%s was already given in line %u",
				   sorted[i]->label, sorted[i - 1]->line);
	}
	free(sorted);
	return ret;
}

/* The format has no end mark, so 'sercos backup' puts S-0-0140 last. */
static int take_identity(struct reader *reader, struct params_section *whole)
{
	struct sercos_section *section = &whole->section;

	for (size_t i = 0; i < section->count; i++) {
		const struct sercos_param *param = section->params[i];
		char *text;
		int ret;

		if (param->idn != IDN_CONTROLLER_TYPE || !param->value ||
		    attr_type(param->attribute) != ATTR_TEXT)
			continue;
		text = sercos_value_format(param->value);
		ret = text ? sercos_params_set_text(&section->identity, trim(text), reader->error) :
			     fail_memory(reader->error);
		free(text);
		return ret;
	}
	for (size_t i = 0; i < section->count; i++)
		if (section->params[i]->idn == IDN_CONTROLLER_TYPE)
			return 0;
	/* Release 0.2 numbered no section, and wrote no such record for a drive without a type. */
	if (!section->address || (!*section->identity && !whole->number))
		return 0;
	return fail_invalid(
		reader->error,
		"the backup is cut short: its last record, S-0-0140, is missing. If that is meant, take '(address %u)' out of its header",
		section->address);
}

static int read_section(struct reader *reader, struct sercos_params *params)
{
	struct params_section *section;
	int ret;

	take(reader);
	ret = sercos_params_add_section(params, *reader->line, &section, reader->error);
	if (ret)
		return ret;
	find_stop(reader);
	ret = read_header(reader, section);

	while (!ret && reader->next < reader->end && !same_word(reader->next->text, ASCII_MAGIC)) {
		take(reader);
		find_stop(reader);
		if (lines_left(reader))
			ret = read_record(reader, section);
	}
	if (!ret && !section->section.count)
		ret = fail_invalid(reader->error, "no record follows the header");
	ret = ret ?: refuse_repeats(reader, &section->section);
	return ret ?: take_identity(reader, section);
}

static int check_magic(struct reader *reader)
{
	struct suggestion nearest = { .typed = reader->next->text };

	if (same_word(nearest.typed, ASCII_MAGIC))
		return 0;
	take(reader);
	sercos_suggest(&nearest, ASCII_MAGIC);
	if (nearest.distance <= SUGGEST_NEAR)
		return fail_invalid(reader->error, "unknown format '%.*s'; the nearest is '%s'",
				    EXCERPT(nearest.typed), ASCII_MAGIC);
	return fail_invalid(
		reader->error,
		"this is no parameter file: it begins neither with the line " ASCII_MAGIC
		" nor as a start-up list in XML or CSV");
}

/* @text has a line that is not blank. */
int sercos_params_read_ascii(struct sercos_params *params, char *text, unsigned int *line,
			     struct sercos_error *error)
{
	struct reader reader = { .error = error };
	struct line *lines;
	size_t room = 1;
	int ret;

	for (const char *at = text; *at; at++)
		room += *at == '\n' && at[1] != '\n';
	lines = calloc(room, sizeof(*lines));
	if (!lines)
		return fail_memory(error);

	reader.line = line;
	reader.next = lines;
	reader.end = lines;
	for (unsigned int number = 1; text; number++) {
		char *trimmed = trim(strsep(&text, "\n"));

		if (*trimmed)
			*reader.end++ = (struct line){ trimmed, number };
	}

	ret = reader.next < reader.end ? check_magic(&reader) : -EINVAL;
	while (!ret && reader.next < reader.end)
		ret = read_section(&reader, params);
	free(lines);
	ret = ret ?: sercos_params_check_numbers(params, line, error);
	if (!ret)
		sercos_params_find_addresses(params);
	return ret;
}
