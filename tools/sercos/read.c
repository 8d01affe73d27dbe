// SPDX-License-Identifier: GPL-2.0
/*
 * sercos read
 */
#include <math.h>
#include <strings.h>
#include <unistd.h>

#include "tool.h"

#define ELEMENTS     (SERCOS_ELEMENT_DATA + 1)
#define BIT(element) (1U << (element))

enum {
	OPTION_ELEMENT,
	OPTION_ALL
};

static const char *const element_names[ELEMENTS] = {
	[SERCOS_ELEMENT_STATUS] = "status",	  [SERCOS_ELEMENT_NAME] = "name",
	[SERCOS_ELEMENT_ATTRIBUTE] = "attribute", [SERCOS_ELEMENT_UNIT] = "unit",
	[SERCOS_ELEMENT_MINIMUM] = "minimum",	  [SERCOS_ELEMENT_MAXIMUM] = "maximum",
	[SERCOS_ELEMENT_DATA] = "value",
};

/* The elements of one IDN; NULL where one was not read, or the drive has none. */
struct reading {
	unsigned int address;
	uint16_t idn;
	int wanted;
	struct sercos_value *value[ELEMENTS];
	char *text[ELEMENTS];
};

/* By number, or by three or more letters of the name. Returns 0 if there is none. */
static int find_element(const char *word)
{
	size_t length = strlen(word);

	if (!strcasecmp(word, "data"))
		return SERCOS_ELEMENT_DATA;
	for (int element = 1; element < ELEMENTS; element++)
		if ((length == 1 && *word == '0' + element) ||
		    (length >= 3 && !strncasecmp(word, element_names[element], length)))
			return element;
	return 0;
}

static int read_element(struct invocation *call, struct reading *reading, int element)
{
	if (sercos_read(call->ring, reading->address, reading->idn, element,
			&reading->value[element], &call->error)) {
		bool drive_has_none = sercos_error_reason(&call->error) == SERCOS_REASON_REFUSED;

		return drive_has_none && element != reading->wanted ? 0 : failed(call);
	}
	reading->text[element] = sercos_value_format(reading->value[element]);
	return reading->text[element] ? 0 : complain("out of memory");
}

/* A number where JSON has one for it, else the text. */
static json_t *json_item(const struct sercos_value *value, size_t index)
{
	enum sercos_type type = sercos_attribute_type(sercos_value_attribute(value));
	char text[SERCOS_ITEM_SIZE], *end;
	long long integer;

	sercos_value_format_item(value, index, text);
	if (type == SERCOS_TYPE_IDN || !isfinite(sercos_value_real(value, index)))
		return json_string(text);
	if (type == SERCOS_TYPE_FLOAT || strchr(text, '.'))
		return json_real(strtod(text, NULL));

	errno = 0;
	integer = type == SERCOS_TYPE_BINARY ? strtoll(text + 2, &end, 2) : strtoll(text, &end, 0);
	return errno || *end ? json_string(text) : json_integer(integer);
}

/* null for NULL. */
json_t *json_value(const struct sercos_value *value)
{
	json_t *items;

	if (!value)
		return json_null();
	if (sercos_attribute_type(sercos_value_attribute(value)) == SERCOS_TYPE_TEXT) {
		char *text = sercos_value_format(value);

		items = json_string(text);
		free(text);
		return items;
	}
	if (!(sercos_value_attribute(value) & SERCOS_ATTRIBUTE_LIST))
		return json_item(value, 0);

	items = json_array();
	for (size_t i = 0; i < sercos_value_count(value); i++)
		json_array_append_new(items, json_item(value, i));
	return items;
}

static json_t *json_reading(const struct reading *reading, unsigned int others)
{
	json_t *object = json_object();

	json_object_set_new(object, "value", json_value(reading->value[reading->wanted]));
	json_object_set_new(object, "text", json_string(reading->text[reading->wanted]));
	json_object_set_new(object, "address", json_integer(reading->address));
	json_object_set_new(object, "idn", json_idn(reading->idn));
	for (int element = 1; element < ELEMENTS; element++)
		if (others & BIT(element))
			json_object_set_new(object, element_names[element],
					    json_value(reading->value[element]));
	return object;
}

static void print_attribute(uint32_t attribute)
{
	static const char *const types[] = {
		"binary", "unsigned", "signed",		"hexadecimal",
		"text",	  "IDN",      "floating-point", "reserved",
	};
	const char *lead = ", write-protected in";

	printf("  (%s%u-byte %s", attribute & SERCOS_ATTRIBUTE_LIST ? "list of " : "",
	       sercos_attribute_size(attribute), types[sercos_attribute_type(attribute)]);
	if (attribute & SERCOS_ATTRIBUTE_COMMAND)
		fputs(", procedure command", stdout);
	for (unsigned int phase = 2; phase <= 4; phase++) {
		if (attribute & SERCOS_ATTRIBUTE_PROTECTED_CP2 << (phase - 2)) {
			printf("%s CP%u", lead, phase);
			lead = "";
		}
	}
	putchar(')');
}

static void print_all(const struct reading *reading)
{
	const struct sercos_value *data = reading->value[SERCOS_ELEMENT_DATA];
	const char *meaning = sercos_idn_text(reading->idn);
	char idn[SERCOS_IDN_SIZE];

	printf("%s\n%-10s %s%s%s\n", reading->text[SERCOS_ELEMENT_DATA], "idn",
	       sercos_idn_format(reading->idn, idn), meaning ? "  " : "", meaning ? meaning : "");
	for (int element = 1; element < SERCOS_ELEMENT_DATA; element++) {
		if (!reading->text[element])
			continue;
		printf("%-10s %s", element_names[element], reading->text[element]);
		if (element == SERCOS_ELEMENT_ATTRIBUTE)
			print_attribute(sercos_value_attribute(data));
		putchar('\n');
	}
	if (sercos_value_attribute(data) & SERCOS_ATTRIBUTE_LIST)
		printf("%-10s %zu of %zu bytes\n", "length", sercos_value_size(data),
		       sercos_value_max_size(data));
}

static void print_value(const struct reading *reading)
{
	const char *unit = reading->text[SERCOS_ELEMENT_UNIT];
	const char *name = reading->text[SERCOS_ELEMENT_NAME];

	fputs(reading->text[reading->wanted], stdout);
	if (reading->wanted == SERCOS_ELEMENT_DATA && unit && *unit)
		printf(" %s", unit);
	if (reading->wanted == SERCOS_ELEMENT_DATA && name && *name)
		printf("  (%s)", name);
	putchar('\n');
}

static int read_and_report(struct invocation *call, struct reading *reading)
{
	unsigned int others = 0;
	int status = read_element(call, reading, reading->wanted);

	if (call->option[OPTION_ALL])
		others = BIT(SERCOS_ELEMENT_DATA) - 1;
	else if (reading->wanted == SERCOS_ELEMENT_DATA && (call->json || isatty(STDOUT_FILENO)))
		others = BIT(SERCOS_ELEMENT_NAME) | BIT(SERCOS_ELEMENT_UNIT);
	for (int element = 1; !status && element < ELEMENTS; element++)
		if (others & BIT(element))
			status = read_element(call, reading, element);
	if (status)
		return status;

	clear_progress();
	if (call->json)
		return print_json(json_reading(reading, others));
	if (call->option[OPTION_ALL])
		print_all(reading);
	else
		print_value(reading);
	return 0;
}

static int run_read(struct invocation *call)
{
	const char *given = call->option[OPTION_ELEMENT];
	struct reading reading = { .wanted = given ? find_element(given) : SERCOS_ELEMENT_DATA };
	int status;

	if (given && call->option[OPTION_ALL])
		return misused(call, "give either --element or --all");
	if (!reading.wanted)
		return misused(call, "'%s' is no element of an IDN", given);

	status = open_drive(call, &reading.address, &reading.idn);
	if (!status)
		status = read_and_report(call, &reading);
	for (int element = 1; element < ELEMENTS; element++) {
		sercos_value_free(reading.value[element]);
		free(reading.text[element]);
	}
	return status;
}

DEFINE_COMMAND(read) = {
	.name = "read",
	.topic = TOPIC_PARAMETERS,
	.arguments = "DRIVE IDN",
	.summary = "read a parameter",
	.details = "Print the value of an IDN, such as S-0-0047, in the form that 'sercos write' takes.\n"
		   "On a terminal its unit and name follow.",
	.least_arguments = 2,
	.most_arguments = 2,
	.options = {
		[OPTION_ELEMENT] = { "element", "E", "status, name, attribute, unit, minimum, maximum, value" },
		[OPTION_ALL] = { "all", NULL, "the value, then all other elements" },
	},
	.run = run_read,
};
