// SPDX-License-Identifier: LGPL-2.1-or-later
/*
 * Read a ring file.
 *
 * inih cuts long lines without a word, takes any indented line for a continuation, and skips
 * empty sections; its settings for that are global. So it is fed one statement at a time, with
 * comments taken off and with only the key of a "key = value", whose value stays here.
 */
#include <ini.h>
#include <stdlib.h>

#include <sercos/text.h>

#include "ascii.h"
#include "config.h"
#include "failure.h"

/* inih keeps 49 bytes of a section's or key's name. */
#define MAX_INIH_NAME 48

/**
 * struct reader - a file being read
 * @config: the result
 * @error: where a failure goes
 * @result: 0 until something has failed
 * @rest: the text that has not been read, or NULL at the end
 * @ahead: the next line that is not empty, or NULL at the end
 * @lines_read: up to @ahead
 * @line: where the statement in hand began
 * @value: its value; NULL if it is a section header
 * @announce_section: inih is to get an empty key next, so that it reports the section
 * @ring_line: of the section [ring], or 0
 * @in_drive: the section is that of the last drive of @config
 */
struct reader {
	struct sercos_config *config;
	struct sercos_error *error;
	int result;
	char *rest;
	char *ahead;
	unsigned int lines_read;
	unsigned int line;
	const char *value;
	bool announce_section;
	unsigned int ring_line;
	bool in_drive;
};

/* @line begins with its first character that is no blank. */
static bool starts_comment(const char *line, const char *at)
{
	if (*at != ';' && *at != '#')
		return false;
	if (at == line || (*line == '[' && at[-1] == ']'))
		return true;
	return is_blank(at[-1]) && (*at == ';' || !at[1] || is_blank(at[1]));
}

/* A quote protects what follows only where it opens a value; elsewhere it may mean inches. */
static void cut_comment(char *line)
{
	const char *equals = line + strcspn(line, "=:");
	const char *value = *equals ? skip_blanks(equals + 1) : NULL;
	bool quoted = false;

	for (char *at = line; *at; at++) {
		if (quoted && *at == '\\' && at[1]) {
			at++;
		} else if (*at == '"') {
			quoted = at == value;
		} else if (!quoted && starts_comment(line, at)) {
			*at = 0;
			return;
		}
	}
}

static void advance(struct reader *reader)
{
	while ((reader->ahead = strsep(&reader->rest, "\n"))) {
		reader->lines_read++;
		cut_comment(reader->ahead + strspn(reader->ahead, BLANKS));
		if (*trim(reader->ahead))
			return;
	}
}

/* A value goes on in lines that are indented deeper than its key, and are no statement. */
static bool continues(const char *line, size_t key_indent)
{
	return line && strspn(line, BLANKS) > key_indent && *skip_blanks(line) != '[' &&
	       !strchr(line, '=');
}

/* Joins the lines of a statement in place. */
static char *take_statement(struct reader *reader)
{
	char *statement = reader->ahead;
	size_t indent = strspn(statement, BLANKS);
	char *end = statement + strlen(statement);

	reader->line = reader->lines_read;
	for (advance(reader); statement[indent] != '[' && continues(reader->ahead, indent);
	     advance(reader)) {
		const char *more = skip_blanks(reader->ahead);
		size_t length = strlen(more);

		*end++ = ' ';
		memmove(end, more, length + 1);
		end += length;
	}
	return statement + indent;
}

static int feed_section(struct reader *reader, char *statement, char *buffer, int size)
{
	char *close = strchr(statement, ']');
	const char *name;

	if (!close || close[1])
		return fail_invalid(
			reader->error,
			"a section header must be [ring] or [drive NAME], alone on its line");
	*close = 0;
	name = trim(statement + 1);
	if (strlen(name) > MAX_INIH_NAME || strchr(name, ';'))
		return fail_invalid(reader->error,
				    "[%.*s]: a drive name has at most %d bytes, and no semicolon",
				    utf8_fit(name, 80), name, SERCOS_MAX_NAME);

	reader->value = NULL;
	reader->announce_section = true;
	snprintf(buffer, size, "[%s]", name);
	return 0;
}

static int feed_key(struct reader *reader, char *statement, char *buffer, int size)
{
	size_t length = strcspn(statement, "=:");

	if (!statement[length] || !length || length > MAX_INIH_NAME ||
	    memchr(statement, ';', length))
		return fail_invalid(reader->error,
				    "expected 'key = value' or a section, but found '%.*s'",
				    EXCERPT(statement));

	reader->value = skip_blanks(statement + length + 1);
	snprintf(buffer, size, "%.*s=", (int)length, statement);
	return 0;
}

static char *feed(char *buffer, int size, void *stream)
{
	struct reader *reader = stream;
	char *statement;

	if (reader->announce_section) {
		reader->announce_section = false;
		snprintf(buffer, size, "=");
		return buffer;
	}
	if (reader->result || !reader->ahead)
		return NULL;

	statement = take_statement(reader);
	reader->result = *statement == '[' ? feed_section(reader, statement, buffer, size) :
					     feed_key(reader, statement, buffer, size);
	return reader->result ? NULL : buffer;
}

static int take_section(struct reader *reader, const char *section)
{
	const char *name = skip_prefix(section, "drive");

	reader->in_drive = name && (!*name || is_blank(*name));
	if (reader->in_drive)
		return sercos_config_append(reader->config, skip_blanks(name), reader->line,
					    reader->error);

	if (!same_word(section, "ring"))
		return fail_invalid(reader->error,
				    "unknown section [%s]; there are [ring] and [drive NAME]",
				    section);
	if (reader->ring_line)
		return fail_invalid(reader->error, "the section [ring] already began in line %u",
				    reader->ring_line);
	reader->ring_line = reader->line;
	return 0;
}

static int take_key(struct reader *reader, const char *key)
{
	struct sercos_config *config = reader->config;

	if (reader->in_drive)
		return sercos_config_drive_key(config, config->drive[config->drive_count - 1], key,
					       reader->value, reader->line, reader->error);
	if (reader->ring_line)
		return sercos_config_ring_key(config, key, reader->value, reader->line,
					      reader->error);
	return fail_invalid(reader->error, "the key '%s' comes before [ring] or [drive NAME]", key);
}

static int handle(void *user, const char *section, const char *key, const char *value)
{
	struct reader *reader = user;

	(void)value;
	reader->result = reader->value ? take_key(reader, key) : take_section(reader, section);
	return !reader->result;
}

static int read_statements(struct sercos_config *config, char *text, struct sercos_error *error)
{
	struct reader reader = { .config = config, .error = error };

	reader.rest = text;
	advance(&reader);
	if (ini_parse_stream(feed, &reader, handle, &reader) && !reader.result)
		reader.result = fail_invalid(error, "this is no INI file");
	if (reader.result) {
		sercos_error_locate(error, config->origin, reader.line);
		return reader.result;
	}
	return sercos_config_check(config, error);
}

/* Releases @text. */
static int parse_text(char *text, const char *origin, size_t directory_length,
		      struct sercos_config **config, struct sercos_error *error)
{
	struct sercos_config *parsed = sercos_config_new();
	int ret;

	if (parsed) {
		parsed->origin = strdup(origin);
		parsed->directory_length = directory_length;
	}
	ret = parsed && parsed->origin ? read_statements(parsed, text, error) : fail_memory(error);
	free(text);
	if (ret)
		sercos_config_free(parsed);
	else
		*config = parsed;
	return ret;
}

int sercos_config_parse(const void *data, size_t size, const char *origin,
			struct sercos_config **config, struct sercos_error *error)
{
	char *text;
	int ret = sercos_text_decode(data, size, &text, error);

	if (!origin)
		origin = "ring file";
	if (!ret)
		return parse_text(text, origin, 0, config, error);
	sercos_error_locate(error, origin, 0);
	return ret;
}

int sercos_config_load(const char *path, struct sercos_config **config, struct sercos_error *error)
{
	const char *origin = strcmp(path, "-") ? path : "standard input";
	const char *slash = strrchr(origin, '/');
	char *text;
	int ret = sercos_text_load(path, &text, error);

	return ret ?: parse_text(text, origin, slash ? slash + 1 - origin : 0, config, error);
}
