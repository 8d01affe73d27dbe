// SPDX-License-Identifier: LGPL-2.1-or-later
/*
 * Read a TwinCAT start-up list that was exported as CSV, and may have been through a spreadsheet.
 */
#include <stdlib.h>

#include "ascii.h"
#include "failure.h"
#include "params.h"
#include "value.h"

#define DELIMITERS  ",;\t|"
#define HEX_DIGITS  DIGITS "abcdefABCDEF"
#define MAX_COLUMNS 64
/* How far to look for the header, below a title or a spreadsheet's "sep=;". */
#define MAX_TITLE_LINES 64
#define MAX_HEADER	1024

/* Without a header, the first five are in this order. */
enum column {
	COLUMN_TRANSITION,
	COLUMN_PROTOCOL,
	COLUMN_INDEX,
	COLUMN_DATA,
	COLUMN_COMMENT,
	COLUMN_CHANNEL,
	COLUMN_DRIVE,
	COLUMNS
};

static const char *const column_names[COLUMNS] = {
	"Transition", "Protocol", "Index", "Data", "Comment", "Channel", "DriveNo",
};

/**
 * struct table - where the entries of a file are
 * @offset: of the first row
 * @line: its number
 * @delimiter: between cells
 * @width: cells of a row
 * @place: of each column, from 1; 0 if it is absent
 * @repeated: the name of a column that is there twice, or NULL
 */
struct table {
	size_t offset;
	unsigned int line;
	char delimiter;
	unsigned int width;
	unsigned int place[COLUMNS];
	const char *repeated;
};

/* Text that is being cut into rows, in place. */
struct cursor {
	char *at;
	unsigned int line;
	char delimiter;
};

/* Copies what is between the quotes to @out, and returns its end; NULL without a closing quote. */
static char *unquote(struct cursor *cursor, char *out)
{
	for (cursor->at++; *cursor->at; cursor->at++) {
		if (*cursor->at == '"' && *++cursor->at != '"')
			return out;
		cursor->line += *cursor->at == '\n';
		*out++ = *cursor->at == '\n' ? ' ' : *cursor->at;
	}
	return NULL;
}

/* Returns NULL if a quote is not closed. @more tells whether the row goes on. */
static char *take_cell(struct cursor *cursor, bool *more)
{
	char *cell = cursor->at + strspn(cursor->at, " "), *out = cell;
	size_t bracketed = *cell == '<' ? 1 + strspn(cell + 1, "IPSOBipsob, ") : 0;

	cursor->at = cell;
	if (*cell == '"') {
		out = unquote(cursor, cell);
	} else if (bracketed && cell[bracketed] == '>') {
		/* The comma in <IP, PS> is no delimiter. */
		out += bracketed;
		cursor->at = out;
	}
	if (!out)
		return NULL;

	while (*cursor->at && *cursor->at != '\n' && *cursor->at != cursor->delimiter)
		*out++ = *cursor->at++;
	*more = *cursor->at == cursor->delimiter;
	cursor->line += *cursor->at == '\n';
	cursor->at += !!*cursor->at;
	*out = 0;
	return trim(cell);
}

/* Returns the number of cells up to the last one that is not empty, or a negative errno. */
static int take_row(struct cursor *cursor, char **cells, struct sercos_error *error)
{
	int count = 0, used = 0;

	for (bool more = true; more;) {
		char *cell = take_cell(cursor, &more);

		if (!cell)
			return fail_invalid(error, "a quote is not closed");
		if (count == MAX_COLUMNS && *cell)
			return fail_invalid(error, "a row has at most %d cells", MAX_COLUMNS);
		if (count < MAX_COLUMNS)
			cells[count++] = cell;
		if (*cell)
			used = count;
	}
	return used;
}

static bool is_header(struct table *table, char **cells, int count)
{
	for (int i = 0; i < count; i++) {
		for (enum column column = 0; column < COLUMNS; column++) {
			if (!same_word(cells[i], column_names[column]))
				continue;
			if (table->place[column])
				table->repeated = column_names[column];
			table->place[column] = i + 1;
		}
	}
	table->width = count;
	return table->place[COLUMN_INDEX] && table->place[COLUMN_DATA];
}

/* A slip in one of the two cells must not turn the first row into a title. */
static bool is_row(char **cells, int count)
{
	const char *index = count >= COLUMN_COMMENT ? cells[COLUMN_INDEX] : NULL;

	return index && (same_word(cells[COLUMN_PROTOCOL], "SoE") || skip_prefix(index, "S-0-") ||
			 skip_prefix(index, "P-0-"));
}

/* Whether the table begins with the line at @offset, as its header or as its first row. */
static bool begins_table(struct table *table, const char *text, size_t length, char delimiter)
{
	char line[MAX_HEADER], *cells[MAX_COLUMNS];
	struct cursor cursor = { .at = line, .delimiter = delimiter };
	struct table found = { table->offset, table->line, delimiter, 0, { 0 }, NULL };
	int count;

	snprintf(line, sizeof(line), "%.*s", (int)(length < MAX_HEADER ? length : MAX_HEADER),
		 text + table->offset);
	count = take_row(&cursor, cells, NULL);
	if (is_row(cells, count)) {
		for (; found.width <= COLUMN_COMMENT; found.width++)
			found.place[found.width] = found.width + 1;
	} else if (is_header(&found, cells, count)) {
		found.offset += length;
	} else {
		return false;
	}
	*table = found;
	return true;
}

static bool find_table(const char *text, struct table *table)
{
	*table = (struct table){ .line = 1 };
	for (; table->line <= MAX_TITLE_LINES; table->line++) {
		size_t length = strcspn(text + table->offset, "\n");

		for (const char *delimiter = DELIMITERS; *delimiter; delimiter++)
			if (begins_table(table, text, length, *delimiter))
				return true;
		if (!text[table->offset + length])
			break;
		table->offset += length + 1;
	}
	return false;
}

bool sercos_params_is_csv(const char *text)
{
	struct table table;

	return find_table(text, &table);
}

/* "PS", "<PS>" or "<IP, PS>" */
static int read_transitions(struct startup_entry *entry, char *text, struct sercos_error *error)
{
	while (text) {
		const char *name = strsep(&text, "<>, ");

		if (*name && sercos_startup_transition(entry, name, error))
			return -EINVAL;
	}
	return entry->transitions ? 0 : fail_invalid(error, "it is empty");
}

/* The channels are A, B and so on, or as numbers from 0. */
static int read_channel(struct startup_entry *entry, const char *text, char first,
			struct sercos_error *error)
{
	unsigned int channel = to_lower(*text) - to_lower(first);

	if (channel >= SOE_CHANNELS || text[1])
		return fail_invalid(error, "'%.*s' is no channel from %c to %c", EXCERPT(text),
				    first, first + SOE_CHANNELS - 1);
	if (entry->has_channel && entry->channel != channel)
		return fail_invalid(error, "another cell of the row gives another channel");
	entry->has_channel = true;
	entry->channel = channel;
	return 0;
}

/* "S-0-0104", or with its channel "S-0-0104 (B)" */
static int read_index(struct startup_entry *entry, char *text, struct sercos_error *error)
{
	char *open = strchr(text, '('), *close = open ? strchr(open, ')') : NULL;

	if (close && !close[1]) {
		*open = 0;
		*close = 0;
		if (read_channel(entry, trim(open + 1), 'A', error))
			return -EINVAL;
	}
	if (!sercos_token_idn(trim(text), &entry->idn))
		return fail_invalid(error, "'%.*s' is no IDN, such as S-0-0104", EXCERPT(text));
	return 0;
}

/* Whether @text is "(N)" with the decimal form of @bits, with a sign or without. */
static bool is_decimal_of(const char *text, uint64_t bits, size_t size)
{
	uint64_t sign = 1ULL << (8 * size - 1);
	char decimal[sizeof("(-18446744073709551615)")];

	snprintf(decimal, sizeof(decimal), "(%llu)", (unsigned long long)bits);
	if (!strcmp(text, decimal))
		return true;
	snprintf(decimal, sizeof(decimal), "(%lld)", (long long)((bits ^ sign) - sign));
	return !strcmp(text, decimal);
}

/* "0x00FA (250)". The count of digits gives the size. */
static int read_number(struct startup_entry *entry, const char *text, struct sercos_error *error)
{
	size_t count = strspn(text + 2, HEX_DIGITS);
	const char *rest = skip_blanks(text + 2 + count);
	uint64_t bits = strtoull(text, NULL, 16);
	uint8_t bytes[sizeof(bits)];

	if (count != 2 && count != 4 && count != 8 && count != 16)
		return fail_invalid(
			error, "'%.*s' does not tell its size: write 4, 8 or 16 digits after 0x",
			EXCERPT(text));
	/* Which of the two was edited cannot be told. */
	if (*rest && !is_decimal_of(rest, bits, count / 2))
		return fail_invalid(error,
				    "the hexadecimal and the decimal number in '%.*s' differ",
				    EXCERPT(text));
	for (size_t i = 0; i < sizeof(bytes); i++)
		bytes[i] = bits >> 8 * i;
	return sercos_startup_data(entry, bytes, count / 2, error);
}

/* One byte alone could be meant as a decimal number. */
static bool is_bytes(const char *text)
{
	size_t count = 0;

	for (; strspn(text, HEX_DIGITS) == 2; text = skip_blanks(text + 2))
		count++;
	return count > 1 && !*text;
}

static int read_data(struct startup_entry *entry, char *text, struct sercos_error *error)
{
	size_t size;

	if (skip_prefix(text, "0x"))
		return read_number(entry, text, error);
	if (!is_bytes(text))
		return fail_invalid(
			error,
			"'%.*s' is neither a number such as 0x00FA (250) nor bytes such as FA 00",
			EXCERPT(text));
	if (sercos_startup_unhex(text, &size, error))
		return -EINVAL;
	return sercos_startup_data(entry, text, size, error);
}

static int read_cell(struct startup_entry *entry, enum column column, char *text,
		     struct sercos_error *error)
{
	switch (column) {
	case COLUMN_TRANSITION:
		return read_transitions(entry, text, error);
	case COLUMN_PROTOCOL:
		return same_word(text, "SoE") ?
			       0 :
			       fail_invalid(error, "'%.*s' is no protocol, such as SoE",
					    EXCERPT(text));
	case COLUMN_INDEX:
		return read_index(entry, text, error);
	case COLUMN_DATA:
		return read_data(entry, text, error);
	case COLUMN_COMMENT:
		entry->comment = strdup(text);
		return entry->comment ? 0 : fail_memory(error);
	default:
		return *text ? read_channel(entry, text, column == COLUMN_DRIVE ? '0' : 'A',
					    error) :
			       0;
	}
}

static bool is_other_protocol(const char *text)
{
	return *text && strchr("acefv", to_lower(*text)) && same_word(text + 1, "oE");
}

/* A comment in the last column may hold delimiters without quotes. */
static void join_cells(char **cells, unsigned int first, unsigned int count, char delimiter)
{
	char *end = cells[first] + strlen(cells[first]);

	for (unsigned int i = first + 1; i < count; i++) {
		size_t length = strlen(cells[i]);

		*end++ = delimiter;
		if (end < cells[i])
			*end++ = ' ';
		memmove(end, cells[i], length + 1);
		end += length;
	}
}

static int read_row(struct startup_list *list, struct startup_entry *entry,
		    const struct table *table, char **cells, unsigned int count,
		    struct sercos_error *error)
{
	unsigned int protocol = table->place[COLUMN_PROTOCOL];
	char empty[] = "";

	if (protocol && protocol <= count && is_other_protocol(cells[protocol - 1]))
		return 0;
	if (count > table->width && table->place[COLUMN_COMMENT] != table->width)
		return fail_invalid(error, "the row has %u cells, and the header %u", count,
				    table->width);
	if (table->width && count > table->width)
		join_cells(cells, table->width - 1, count, table->delimiter);

	for (enum column column = 0; column < COLUMNS; column++) {
		unsigned int place = table->place[column];
		int ret = place ? read_cell(entry, column,
					    place <= count ? cells[place - 1] : empty, error) :
				  0;

		if (ret) {
			sercos_error_prefix(error, "%s: ", column_names[column]);
			return ret;
		}
	}
	return sercos_startup_add(list, entry, error);
}

static int read_rows(struct startup_list *list, const struct table *table, char *text,
		     unsigned int *line, struct sercos_error *error)
{
	struct cursor cursor = { text + table->offset, table->line, table->delimiter };
	struct startup_entry entry = { 0 };
	char *cells[MAX_COLUMNS];
	int ret = 0;

	while (!ret && *cursor.at) {
		*line = cursor.line;
		ret = take_row(&cursor, cells, error);
		sercos_startup_reset(&entry, *line);
		if (ret > 0)
			ret = *cells[0] == '#' ? 0 :
						 read_row(list, &entry, table, cells, ret, error);
	}
	sercos_startup_reset(&entry, 0);
	return ret;
}

/* @text is one for which sercos_params_is_csv() holds. */
int sercos_params_read_csv(struct sercos_params *params, char *text, unsigned int *line,
			   struct sercos_error *error)
{
	struct startup_list list = { .params = params };
	struct table table;
	int ret;

	find_table(text, &table);
	*line = table.line;
	if (table.repeated)
		return fail_invalid(error, "two columns are named %s", table.repeated);
	if (!table.place[COLUMN_TRANSITION])
		return fail_invalid(error, "the column Transition is missing");

	ret = read_rows(&list, &table, text, line, error);
	if (ret || params->count)
		return ret;
	*line = 0;
	return fail_invalid(error, "this is no start-up list for a drive: no row is for SoE");
}
