// SPDX-License-Identifier: GPL-2.0
/*
 * Writing a backup as SERCOS-ASCII: code page 850, CR LF, and a section for each drive.
 */
#include <iconv.h>
#include <inttypes.h>
#include <strings.h>
#include <time.h>

#include "backup.h"

#define MAGIC	     "SERCOS-ASCII"
#define NONE	     "--"
#define EOL	     "\r\n"
#define TYPE_SHIFT   20
#define TYPE_BITS    (7U << TYPE_SHIFT)
#define SIZE_BITS    0x00070000U
#define FACTOR_BITS  0x0000ffffU
#define MOST_PADDING 255
#define DOS_NO_BREAK ((char)0xff)

struct writer {
	FILE *out;
	iconv_t to_dos;
};

static bool looks_like_format(const char *text)
{
	return !strcasecmp(text, MAGIC) || (strlen(text) == 32 && strspn(text, "01") == 32);
}

/* A bar would end a field of the header, or a record; a no-break space could leave a line blank. */
static void put_words(const struct writer *writer, const char *text)
{
	char *in = (char *)text;
	size_t left = strlen(text);

	if (looks_like_format(text))
		fputc('_', writer->out);
	while (left) {
		char byte = '?', *out = &byte;
		size_t room = 1;

		iconv(writer->to_dos, &in, &left, &out, &room);
		for (bool skip = room; skip; skip = left && (*in & 0xc0) == 0x80) {
			in++;
			left--;
		}
		fputc(byte == '|' ? '/' : byte == DOS_NO_BREAK ? '?' : byte, writer->out);
	}
}

static void put_line(const struct writer *writer, const char *text)
{
	put_words(writer, text);
	fputs(EOL, writer->out);
}

/* The section's number takes the place of a free text, so that any reader passes over it. */
static void put_header(const struct writer *writer, const struct worker *worker,
		       unsigned int number, unsigned int total)
{
	const struct backup *backup = worker->task;
	char date[sizeof("-2147483648-12-31 23:59:59")] = "";
	time_t now = time(NULL);
	struct tm local;

	if (localtime_r(&now, &local))
		strftime(date, sizeof(date), "%F %T", &local);
	fprintf(writer->out, MAGIC EOL "%s" EOL, date);
	put_words(writer, worker->drive.name);
	fprintf(writer->out, "%s(address %u)" EOL, *worker->drive.name ? " " : "",
		worker->drive.address);
	put_words(writer, backup->firmware);
	fputs(" | ", writer->out);
	put_words(writer, backup->identity);
	fputs(" | ", writer->out);
	put_words(writer, backup->motor);
	fprintf(writer->out, " | section %u of %u" EOL "%u" EOL, number, total,
		worker->drive.address);
}

/* Count times factor could exceed the 64 bits that a reader has for a decimal number. */
static bool is_too_wide(uint32_t attribute)
{
	enum sercos_type type = sercos_attribute_type(attribute);

	return (type == SERCOS_TYPE_SIGNED || type == SERCOS_TYPE_UNSIGNED) &&
	       sercos_attribute_size(attribute) == 8 && (attribute & FACTOR_BITS) > 1;
}

/* A binary number has a point after every four digits, and "0b" only as a limit. */
static void put_item(FILE *out, const struct sercos_value *value, size_t index, bool is_limit)
{
	char text[SERCOS_ITEM_SIZE];

	if (is_too_wide(sercos_value_attribute(value)))
		snprintf(text, sizeof(text), "0x%016" PRIX64, sercos_value_int(value, index));
	else
		sercos_value_format_item(value, index, text);
	if (strncmp(text, "0b", 2) != 0) {
		fprintf(out, "%s" EOL, text);
		return;
	}
	if (is_limit)
		fputs("0b", out);
	for (const char *digits = text + 2; *digits; digits += 4)
		fprintf(out, "%.4s%s", digits, digits[4] ? "." : EOL);
}

static void put_limit(FILE *out, const struct sercos_value *limit)
{
	if (limit && sercos_value_count(limit))
		put_item(out, limit, 0, true);
	else
		fputs(NONE EOL, out);
}

bool is_text(const struct sercos_value *value)
{
	return sercos_attribute_type(sercos_value_attribute(value)) == SERCOS_TYPE_TEXT;
}

/* Drives pad texts with zeros. */
static size_t size_in_use(const struct sercos_value *value)
{
	const char *bytes = sercos_value_data(value);
	size_t size = sercos_value_size(value);

	while (is_text(value) && size && !bytes[size - 1])
		size--;
	return size;
}

bool same_value(const struct sercos_value *a, const struct sercos_value *b)
{
	return size_in_use(a) == size_in_use(b) &&
	       !memcmp(sercos_value_data(a), sercos_value_data(b), size_in_use(a));
}

/* Whether a line holds the text, and gives the same bytes again in whatever encoding it is saved. */
static bool fits_a_line(const struct sercos_value *text)
{
	const uint8_t *bytes = sercos_value_data(text);
	size_t size = size_in_use(text);

	for (size_t i = 0; i < size; i++)
		if (bytes[i] < ' ' || bytes[i] > '~')
			return false;
	return (sercos_value_attribute(text) & SIZE_BITS) == SERCOS_ATTRIBUTE_LIST &&
	       (size <= MOST_PADDING || bytes[size - 1] != ' ');
}

/* What the format has no spelling for goes into it as hexadecimal numbers. */
static uint32_t attribute_in_file(const struct sercos_value *value)
{
	uint32_t attribute = sercos_value_attribute(value);
	uint32_t as_hex = (attribute & ~TYPE_BITS) | SERCOS_TYPE_HEX << TYPE_SHIFT;

	if (is_text(value) && !fits_a_line(value))
		return (as_hex & ~SIZE_BITS) | SERCOS_ATTRIBUTE_LIST;
	return sercos_attribute_type(attribute) == SERCOS_TYPE_RESERVED ? as_hex : attribute;
}

static void put_data(FILE *out, const struct sercos_value *value, size_t most)
{
	size_t size = size_in_use(value);

	if (is_text(value)) {
		fprintf(out, "%zu %zu %.*s" EOL, size, MAX(most, size), (int)size,
			(const char *)sercos_value_data(value));
		return;
	}
	if (sercos_value_attribute(value) & SERCOS_ATTRIBUTE_LIST)
		fprintf(out, "%zu" EOL "%zu" EOL, size, MAX(most, size));
	for (size_t i = 0; i < sercos_value_count(value); i++)
		put_item(out, value, i, false);
}

/* A number in this place would pass for the length of a list. */
static bool is_unit(const char *text)
{
	return text[strspn(text, "0123456789")] && !looks_like_format(text);
}

static int put_record(const struct writer *writer, const struct record *record,
		      struct sercos_error *error)
{
	uint32_t attribute = attribute_in_file(record->value);
	char idn[SERCOS_IDN_SIZE];
	struct sercos_value *value;
	FILE *out = writer->out;
	int ret = sercos_value_new(attribute, sercos_value_data(record->value),
				   sercos_value_size(record->value), &value, error);

	if (ret)
		return ret;
	fprintf(out, "|" EOL "%s.0.0" EOL, sercos_idn_format(record->idn, idn));
	put_line(writer, record->name);
	for (int bit = 31; bit >= 0; bit--)
		fputc(attribute >> bit & 1 ? '1' : '0', out);
	fputs(EOL, out);
	put_line(writer, is_unit(record->unit) ? record->unit : NONE);
	put_limit(out, record->minimum);
	put_limit(out, record->maximum);
	put_data(out, value, sercos_value_max_size(record->value));
	sercos_value_free(value);
	return 0;
}

static bool has_identity(const struct backup *backup)
{
	for (const struct record *record = backup->records; record; record = record->next)
		if (record->idn == IDN_IDENTITY && record->value)
			return true;
	return false;
}

/* S-0-0140 shows that a section is whole, so a drive without it gets a record without data. */
static void put_end(FILE *out, const struct backup *backup)
{
	if (!has_identity(backup))
		fprintf(out, "|" EOL "S-0-0140.0.0" EOL EOL "%032d" EOL NONE EOL NONE EOL NONE EOL,
			0);
	fputs(EOL, out);
}

static int put_sections(struct invocation *call, const struct crew *crew, FILE *out)
{
	const struct writer writer = { out, iconv_open("CP850", "UTF-8") };
	int ret = 0;

	if ((intptr_t)writer.to_dos == -1)
		return complain("cannot convert to code page 850: %s", strerror(errno));
	for_each_worker(worker, crew) {
		const struct backup *backup = worker->task;

		put_header(&writer, worker, worker - crew->workers + 1, crew->count);
		for (const struct record *record = backup->records; record; record = record->next)
			if (!ret && record->value)
				ret = put_record(&writer, record, &call->error);
		put_end(out, backup);
	}
	iconv_close(writer.to_dos);
	return ret ? failed(call) : 0;
}

static bool reads_back(const struct sercos_section *section, const struct backup *backup)
{
	bool same = section && section->count == backup->count + !has_identity(backup);
	size_t index = 0;

	for (const struct record *record = backup->records; same && record; record = record->next) {
		struct sercos_value *value = NULL;

		if (!record->value)
			continue;
		same = !sercos_param_convert(section->params[index++],
					     sercos_value_attribute(record->value), &value, NULL) &&
		       same_value(value, record->value);
		sercos_value_free(value);
	}
	return same;
}

/* A backup that restore would refuse or misread must not take the place of a good one. */
static int verify(struct invocation *call, const struct crew *crew, const char *text, size_t size)
{
	struct sercos_params *params;
	int status = 0;

	if (size > SERCOS_MAX_FILE)
		return complain("the backup would be larger than the limit of %d MiB%s",
				SERCOS_MAX_FILE >> 20,
				crew->count > 1 ? "; back the drives up one by one" : "");
	if (sercos_params_parse(text, size, "the new backup", &params, &call->error))
		return failed(call);
	for_each_worker(worker, crew)
		if (!reads_back(sercos_params_section(params, worker - crew->workers),
				worker->task))
			status = complain(
				"drive %s: its backup does not read back as it was written",
				worker_label(worker));
	sercos_params_free(params);
	return status;
}

int backup_write(struct invocation *call, const struct crew *crew, FILE *out)
{
	char *text = NULL;
	size_t size = 0;
	FILE *memory = open_memstream(&text, &size);
	int status;

	if (!memory)
		return complain("out of memory");
	status = put_sections(call, crew, memory);
	if (fclose(memory) && !status)
		status = complain("out of memory");
	status = status ?: verify(call, crew, text, size);
	if (!status)
		fwrite(text, 1, size, out);
	free(text);
	return status;
}
