// SPDX-License-Identifier: GPL-2.0
/*
 * sercos write
 */
#include "tool.h"

enum {
	OPTION_FILE
};

static int load_value(struct invocation *call, char **text)
{
	size_t length;

	if (sercos_text_load(call->option[OPTION_FILE], text, &call->error))
		return failed(call);
	length = strlen(*text);
	/* Most likely a pipe whose writer failed; that must not wipe a list. */
	if (!length)
		return complain(
			"the file is empty; to write an empty list or text, give '' as VALUE");
	if ((*text)[length - 1] == '\n')
		(*text)[length - 1] = 0;
	return 0;
}

static int run_write(struct invocation *call)
{
	bool from_file = call->option[OPTION_FILE];
	unsigned int address;
	char *text = NULL;
	uint16_t idn;
	int status;

	if (from_file == (call->argc > 2))
		return misused(call, "write needs either VALUE... or --file");
	if (from_file)
		status = load_value(call, &text);
	else
		status = join_arguments(call, 2, &text);

	if (!status)
		status = open_drive(call, &address, &idn);
	if (!status && sercos_write_text(call->ring, address, idn, text, &call->error))
		status = failed(call);
	if (!status && call->json)
		status = print_json(json_pack("{si so}", "address", address, "idn", json_idn(idn)));
	free(text);
	return status;
}

DEFINE_COMMAND(write) = {
	.name = "write",
	.topic = TOPIC_PARAMETERS,
	.arguments = "DRIVE IDN VALUE...",
	.summary = "write a parameter",
	.details = "Write a number, a list or a text. Decimal numbers are in the unit that 'sercos read'\n"
		   "shows and are never rounded; 0x and 0b give bit patterns; '' is an empty list.",
	.least_arguments = 2,
	.most_arguments = INT_MAX,
	.options = {
		[OPTION_FILE] = { "file", "FILE", "take the value from a file; - is standard input" },
	},
	.run = run_write,
};
