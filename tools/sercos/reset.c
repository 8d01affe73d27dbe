// SPDX-License-Identifier: GPL-2.0
/*
 * sercos reset
 */
#include "tool.h"

static int run_reset(struct invocation *call)
{
	unsigned int address;
	int status = open_drive(call, &address, NULL);

	if (status)
		return status;
	if (sercos_reset(call->ring, address, &call->error))
		return failed(call);
	return call->json ? print_json(json_pack("{si}", "address", address)) : 0;
}

DEFINE_COMMAND(reset) = {
	.name = "reset",
	.topic = TOPIC_MOTION,
	.arguments = "DRIVE",
	.summary = "clear a drive's fault",
	.details =
		"Run S-0-0099 and, if the drive then reports no error, allow it to be enabled again.\n"
		"The drive stays off until an application enables it anew.",
	.least_arguments = 1,
	.most_arguments = 1,
	.run = run_reset,
};
