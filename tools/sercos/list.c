// SPDX-License-Identifier: GPL-2.0
/*
 * sercos list
 */
#include "tool.h"

#define IDN_ALL_IDNS SERCOS_S(0, 17)

static const struct column {
	enum sercos_element element;
	const char *key;
	const char *heading;
	int width;
} columns[] = {
	{ SERCOS_ELEMENT_NAME, "name", "NAME", 48 },
	{ SERCOS_ELEMENT_DATA, "value", "VALUE", 18 },
	{ SERCOS_ELEMENT_UNIT, "unit", "UNIT", 10 },
	{ SERCOS_ELEMENT_MINIMUM, "minimum", "MINIMUM", 14 },
	{ SERCOS_ELEMENT_MAXIMUM, "maximum", "MAXIMUM", 0 },
};

/* By @columns; NULL where the drive has none. @refusal is its error code for the value. */
struct row {
	uint16_t idn;
	int refusal;
	struct sercos_value *value[ARRAY_SIZE(columns)];
};

static int read_row(struct invocation *call, unsigned int address, struct row *row)
{
	for (size_t i = 0; i < ARRAY_SIZE(columns); i++) {
		if (!sercos_read(call->ring, address, row->idn, columns[i].element, &row->value[i],
				 &call->error))
			continue;
		if (sercos_error_reason(&call->error) != SERCOS_REASON_REFUSED)
			return failed(call);
		if (columns[i].element == SERCOS_ELEMENT_DATA)
			row->refusal = sercos_error_code(&call->error);
	}
	return was_interrupted() ? complain("cancelled by a signal") : 0;
}

static void print_heading(void)
{
	printf("%-*s", SERCOS_IDN_SIZE - 1, "IDN");
	for (size_t i = 0; i < ARRAY_SIZE(columns); i++)
		printf("  %-*s", columns[i].width, columns[i].heading);
	putchar('\n');
}

static void print_row(const struct row *row)
{
	char idn[SERCOS_IDN_SIZE];

	clear_progress();
	fputs(sercos_idn_format(row->idn, idn), stdout);
	for (size_t i = 0; i < ARRAY_SIZE(columns); i++) {
		char *text = row->value[i] ? sercos_value_format(row->value[i]) : NULL;
		const char *shown = text;

		if (!text && columns[i].element == SERCOS_ELEMENT_NAME)
			shown = sercos_idn_text(row->idn);
		fputs("  ", stdout);
		print_name(shown ?: "", columns[i].width);
		free(text);
	}
	if (row->refusal)
		printf("  (not readable: %s)", sercos_code_text(row->refusal));
	putchar('\n');
}

static json_t *json_row(const struct row *row)
{
	json_t *object = json_pack("{so}", "idn", json_idn(row->idn));

	for (size_t i = 0; i < ARRAY_SIZE(columns); i++)
		json_object_set_new(object, columns[i].key, json_value(row->value[i]));
	json_object_set_new(object, "refused",
			    row->refusal ? json_string(sercos_code_text(row->refusal)) :
					   json_null());
	return object;
}

static int list_rows(struct invocation *call, unsigned int address, const struct sercos_value *idns,
		     json_t *rows)
{
	int status = 0;

	for (size_t i = 0; !status && i < sercos_value_count(idns); i++) {
		struct row row = { .idn = sercos_value_int(idns, i) };

		status = read_row(call, address, &row);
		if (!status && rows)
			json_array_append_new(rows, json_row(&row));
		else if (!status)
			print_row(&row);
		for (size_t n = 0; n < ARRAY_SIZE(columns); n++)
			sercos_value_free(row.value[n]);
	}
	return status;
}

static int run_list(struct invocation *call)
{
	struct sercos_value *idns;
	unsigned int address;
	json_t *rows = NULL;
	int status = open_drive(call, &address, NULL);

	if (status)
		return status;
	if (sercos_read(call->ring, address, IDN_ALL_IDNS, SERCOS_ELEMENT_DATA, &idns,
			&call->error))
		return failed(call);

	clear_progress();
	if (call->json)
		rows = json_array();
	else
		print_heading();
	status = list_rows(call, address, idns, rows);
	sercos_value_free(idns);
	if (!status && call->json)
		return print_json(json_pack("{si so}", "address", address, "parameters", rows));
	json_decref(rows);
	return status;
}

DEFINE_COMMAND(list) = {
	.name = "list",
	.topic = TOPIC_PARAMETERS,
	.arguments = "DRIVE",
	.summary = "show all parameters of a drive",
	.details = "Print every IDN that S-0-0017 names, with its name, value, unit and limits.",
	.least_arguments = 1,
	.most_arguments = 1,
	.run = run_list,
};
