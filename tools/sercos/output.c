// SPDX-License-Identifier: GPL-2.0
/*
 * Messages and JSON.
 */
#include <stdarg.h>

#include "tool.h"

#define MESSAGE_SIZE 4096

static PRINTF_LIKE(2, 0) void print_message(enum colour which, const char *format, va_list args)
{
	/* With room for a character that the cut would split. */
	char text[MESSAGE_SIZE + 4], safe[MESSAGE_SIZE];

	vsnprintf(text, sizeof(text), format, args);
	sercos_text_escape(text, strlen(text), safe, sizeof(safe));
	sercos_text_name_idns(safe, sizeof(safe));
	clear_progress();
	fprintf(stderr, "%ssercos:%s %s\n", colour(stderr, which), colour(stderr, COLOUR_PLAIN),
		safe);
}

int complain(const char *format, ...)
{
	va_list args;

	va_start(args, format);
	print_message(COLOUR_BAD, format, args);
	va_end(args);
	return EXIT_FAILURE;
}

/* What the user should know, though nothing has failed. */
void remark(const char *format, ...)
{
	va_list args;

	va_start(args, format);
	print_message(COLOUR_WARNING, format, args);
	va_end(args);
}

int misused(const struct invocation *call, const char *format, ...)
{
	va_list args;

	va_start(args, format);
	print_message(COLOUR_BAD, format, args);
	va_end(args);
	fprintf(stderr, "Try 'sercos %s%s--help'.\n", call->command ? call->command->name : "",
		call->command ? " " : "");
	return EXIT_USAGE;
}

/* Reports the last failure of the library. */
int failed(const struct invocation *call)
{
	return complain("%s", call->error.message);
}

/* The ring's fault, as "sercos status" gives it, or else what to do. */
const char *why_not_in_cp4(const struct invocation *call)
{
	struct sercos_ring_status ring;

	if (!sercos_get_status(call->ring, &ring, NULL) && ring.fault)
		return sercos_fault_text(ring.fault);
	return "it is down or in a lower phase; run it up with 'sercos up FILE'";
}

int fail_not_in_cp4(const struct invocation *call)
{
	return complain("ring %u is not in CP4: %s", call->ring_id, why_not_in_cp4(call));
}

/* Releases @object. */
int print_json(json_t *object)
{
	if (!object)
		return complain("out of memory");
	clear_progress();
	json_dumpf(object, stdout, JSON_REAL_PRECISION(15));
	putchar('\n');
	json_decref(object);
	return 0;
}

json_t *json_idn(uint16_t idn)
{
	char text[SERCOS_IDN_SIZE];

	return json_string(sercos_idn_format(idn, text));
}

json_t *json_layout(const struct sercos_layout *layout)
{
	json_t *items = json_array();

	for (unsigned int i = 0; i < layout->count; i++)
		json_array_append_new(items,
				      json_pack("{so si si}", "idn", json_idn(layout->item[i].idn),
						"size", layout->item[i].size, "offset",
						layout->item[i].offset));
	return items;
}

const char *format_drive(unsigned int address, const char *name, char *text)
{
	snprintf(text, DRIVE_LABEL_SIZE, *name ? "%u (%s)" : "%u%s", address, name);
	return text;
}

/* The characters of a text in UTF-8. */
int text_width(const char *text)
{
	int width = 0;

	for (; *text; text++)
		width += (*text & 0xc0) != 0x80;
	return width;
}

/* A column of a table, padded by characters rather than bytes. */
void print_name(const char *name, int width)
{
	if (!*name)
		name = "-";
	printf("%s%*s", name, MAX(width - text_width(name), 0), "");
}

/* How a procedure command stands. */
const char *command_state(unsigned int data_status)
{
	if (!(data_status & SERCOS_EXEC_SET))
		return "not set";
	if (data_status & SERCOS_EXEC_FAILED)
		return "failed";
	if (!(data_status & SERCOS_EXEC_ENABLED))
		return "interrupted";
	return data_status & SERCOS_EXEC_UNFINISHED ? "running" : "done";
}
