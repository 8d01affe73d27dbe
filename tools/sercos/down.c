// SPDX-License-Identifier: GPL-2.0
/*
 * sercos down
 */
#include "tool.h"

static int run_down(struct invocation *call)
{
	if (open_ring(call))
		return EXIT_FAILURE;
	if (sercos_down(call->ring, &call->error))
		return failed(call);
	return report_ring(call, false);
}

DEFINE_COMMAND(down) = {
	.name = "down",
	.topic = TOPIC_RING,
	.arguments = "",
	.summary = "stop the drives and the ring",
	.details = "Cancel a run-up, stop the drives under control, and switch the card off.",
	.run = run_down,
};
