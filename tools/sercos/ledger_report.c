// SPDX-License-Identifier: GPL-2.0
/*
 * Showing what a drive and a file have for one IDN.
 */
#include "ledger.h"

#define SHORT_LIST 8

static const struct sercos_value *drive_value(const struct entry *entry)
{
	return entry->written ? entry->before : entry->found;
}

static const struct sercos_value *file_value(const struct entry *entry)
{
	return entry->wanted ?: entry->param->value;
}

static size_t first_difference(const struct sercos_value *a, const struct sercos_value *b)
{
	size_t index = 0;

	while (a && b && index < MIN(sercos_value_count(a), sercos_value_count(b)) &&
	       sercos_value_int(a, index) == sercos_value_int(b, index))
		index++;
	return index;
}

/* Of a long list, only the item at @index. */
static void print_value(const struct sercos_value *value, size_t index)
{
	size_t count = value ? sercos_value_count(value) : 0;
	char item[SERCOS_ITEM_SIZE], *text;

	if (!value) {
		putchar('?');
	} else if (count > SHORT_LIST && !is_text(value)) {
		printf("%zu items", count);
		if (index < count)
			printf(" (no. %zu is %s)", index + 1,
			       sercos_value_format_item(value, index, item));
	} else {
		text = sercos_value_format(value);
		printf(is_text(value) || !count ? "'%s'" : "%s", text ?: "");
		free(text);
	}
}

/* The drive's value, @between, and the file's with its unit. */
void print_values(const struct entry *entry, const char *between)
{
	size_t index = first_difference(drive_value(entry), file_value(entry));

	print_value(drive_value(entry), index);
	fputs(between, stdout);
	print_value(file_value(entry), index);
	if (*entry->param->unit)
		printf(" %s", entry->param->unit);
}

json_t *json_entry(const struct entry *entry)
{
	return json_pack("{ss, ss, si, so, so, ss?}", "idn", entry->param->label, "name",
			 entry->param->name, "line", entry->param->line, "file",
			 json_value(file_value(entry)), "drive", json_value(drive_value(entry)),
			 "reason", entry->reason);
}
