// SPDX-License-Identifier: GPL-2.0
/*
 * sercos params
 */
#include "tool.h"

#define LABEL_WIDTH 16
#define NAME_WIDTH  48

/* Bytes of no known type, as the file has them. */
static char *format_bytes(const struct sercos_value *value)
{
	const uint8_t *bytes = sercos_value_data(value);
	size_t size = sercos_value_size(value);
	char *text = calloc(1, 2 * size + 1);

	for (size_t i = 0; text && i < size; i++)
		snprintf(text + 2 * i, 3, "%02x", bytes[i]);
	return text;
}

/* A string for free(); NULL without a value, or without memory. */
static char *format_param(const struct sercos_param *param)
{
	if (!param->value)
		return NULL;
	if (!param->attribute && sercos_value_count(param->value) != 1)
		return format_bytes(param->value);
	return sercos_value_format(param->value);
}

static void print_heading(const struct sercos_section *section, unsigned int index)
{
	const char *const facts[] = { section->name, section->identity, section->firmware,
				      section->date };

	printf("%s%ssection %u: %zu parameter%s", index ? "\n" : "", colour(stdout, COLOUR_BOLD),
	       index + 1, section->count, section->count == 1 ? "" : "s");
	if (section->address)
		printf(", address %u", section->address);
	for (size_t i = 0; i < ARRAY_SIZE(facts); i++)
		if (*facts[i])
			printf(", %s", facts[i]);
	printf("%s\n", colour(stdout, COLOUR_PLAIN));
}

static void print_param(const struct sercos_param *param)
{
	const char *obstacle = sercos_param_obstacle(param, NULL);
	char *text = format_param(param);

	printf("%-*s  ", LABEL_WIDTH, param->label);
	print_name(param->name, NAME_WIDTH);
	printf("  %s", text && *text ? text : "-");
	if (*param->unit)
		printf(" %s", param->unit);
	if (obstacle)
		printf("  %s(not restored: %s)%s", colour(stdout, COLOUR_NOTE), obstacle,
		       colour(stdout, COLOUR_PLAIN));
	putchar('\n');
	free(text);
}

static json_t *json_transitions(uint32_t transitions)
{
	json_t *names = json_array();

	for (uint32_t bit = 1; sercos_transition_name(bit); bit <<= 1)
		if (transitions & bit)
			json_array_append_new(names, json_string(sercos_transition_name(bit)));
	return names;
}

static json_t *json_param(const struct sercos_param *param, unsigned int index)
{
	char *text = format_param(param);
	json_t *object =
		json_pack("{ss, so, ss?, ss, ss, so, so, so, si, si, sb, ss?}", "idn", param->label,
			  "value", json_value(param->value), "text", text, "name", param->name,
			  "unit", param->unit, "minimum", json_value(param->minimum), "maximum",
			  json_value(param->maximum), "attribute",
			  param->attribute ? json_integer(param->attribute) : json_null(),
			  "section", index + 1, "line", param->line, "addressable", param->idn >= 0,
			  "skipped", sercos_param_obstacle(param, NULL));

	json_object_set_new(object, "transitions", json_transitions(param->transitions));
	free(text);
	return object;
}

static json_t *json_params(const struct sercos_params *params)
{
	bool is_list = sercos_params_format(params) == SERCOS_PARAMS_TWINCAT;
	json_t *sections = json_array(), *records = json_array();

	for (unsigned int n = 0; n < sercos_params_count(params); n++) {
		const struct sercos_section *section = sercos_params_section(params, n);

		json_array_append_new(sections,
				      json_pack("{si, ss, so, ss, ss, ss, si, so}", "section",
						n + 1, "name", section->name, "address",
						section->address ? json_integer(section->address) :
								   json_null(),
						"identity", section->identity, "firmware",
						section->firmware, "date", section->date, "count",
						(int)section->count, "channel",
						is_list ? json_integer(section->channel) :
							  json_null()));
		for (size_t i = 0; i < section->count; i++)
			json_array_append_new(records, json_param(section->params[i], n));
	}
	return json_pack("{ss, so, so}", "format", is_list ? "twincat" : "sercos-ascii", "sections",
			 sections, "parameters", records);
}

static int run_params(struct invocation *call)
{
	struct sercos_params *params;
	int status = 0;

	if (sercos_params_load(call->argv[0], &params, &call->error))
		return failed(call);
	if (call->json)
		status = print_json(json_params(params));
	for (unsigned int n = 0; !call->json && n < sercos_params_count(params); n++) {
		const struct sercos_section *section = sercos_params_section(params, n);

		print_heading(section, n);
		for (size_t i = 0; i < section->count; i++)
			print_param(section->params[i]);
	}
	sercos_params_free(params);
	return status;
}

DEFINE_COMMAND(params) = {
	.name = "params",
	.topic = TOPIC_PARAMETERS,
	.arguments = "FILE",
	.summary = "check and list a parameter file, offline",
	.details =
		"List a backup or another SERCOS-ASCII file (.par), or TwinCAT's start-up lists (.xml,\n"
		".csv, .tsproj, .xti, .tcdmdrv), and mark what 'sercos restore' would pass over.",
	.least_arguments = 1,
	.most_arguments = 1,
	.run = run_params,
};
