// SPDX-License-Identifier: GPL-2.0
/*
 * sercos up
 */
#include "tool.h"

enum {
	OPTION_PHASE
};

static int run_up(struct invocation *call)
{
	const char *given = call->option[OPTION_PHASE];
	struct sercos_config *config;
	unsigned int phase = 4;
	int status;

	if (given && parse_number(call, "the phase", given, 4, &phase))
		return EXIT_USAGE;
	if (sercos_config_load(call->argv[0], &config, &call->error))
		return failed(call);

	status = open_ring(call);
	if (!status && sercos_up(call->ring, config, phase, &call->error))
		status = failed(call);
	sercos_config_free(config);
	return status ? status : report_ring(call, false);
}

DEFINE_COMMAND(up) = {
	.name = "up",
	.topic = TOPIC_RING,
	.arguments = "FILE",
	.summary = "run the ring up to CP4",
	.details = "Run the ring up from CP0 as the ring file says, and leave it running with its\n"
		   "drives disabled. After a failure it stays in the phase it reached.",
	.least_arguments = 1,
	.most_arguments = 1,
	.options = {
		[OPTION_PHASE] = { "phase", "N", "stop in this phase; 'sercos phase' goes on" },
	},
	.run = run_up,
};
