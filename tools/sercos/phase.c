// SPDX-License-Identifier: GPL-2.0
/*
 * sercos phase
 */
#include "tool.h"

static int run_phase(struct invocation *call)
{
	unsigned int phase;

	if (parse_number(call, "the phase", call->argv[0], 4, &phase))
		return EXIT_USAGE;
	if (open_ring(call))
		return EXIT_FAILURE;
	if (sercos_set_phase(call->ring, phase, &call->error))
		return failed(call);
	return report_ring(call, false);
}

DEFINE_COMMAND(phase) = {
	.name = "phase",
	.topic = TOPIC_RING,
	.arguments = "N",
	.summary = "go to phase 0 to 4",
	.details =
		"Go on to a higher phase, or stop the drives and go to a lower one by way of CP0.\n"
		"Phases 3 and 4 need the configuration of an earlier 'sercos up'.",
	.least_arguments = 1,
	.most_arguments = 1,
	.run = run_phase,
};
