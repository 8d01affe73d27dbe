// SPDX-License-Identifier: GPL-2.0
/*
 * sercos exec
 */
#include <math.h>

#include "tool.h"

#define LONGEST_TIMEOUT_S 86400

enum {
	OPTION_START,
	OPTION_WAIT,
	OPTION_INTERRUPT,
	OPTION_CANCEL,
	OPTION_STATUS,
	OPTION_TIMEOUT
};

static const enum sercos_action actions[] = {
	[OPTION_START] = SERCOS_ACTION_START,
	[OPTION_WAIT] = SERCOS_ACTION_WAIT,
	[OPTION_INTERRUPT] = SERCOS_ACTION_INTERRUPT,
	[OPTION_CANCEL] = SERCOS_ACTION_CANCEL,
};

static int parse_timeout(const struct invocation *call, unsigned int *timeout_ms)
{
	const char *text = call->option[OPTION_TIMEOUT];
	double seconds;
	char *end;

	*timeout_ms = 0;
	if (!text)
		return 0;
	seconds = strtod(text, &end);
	if (*end || !(seconds >= 0.001 && seconds <= LONGEST_TIMEOUT_S))
		return misused(call, "the time-out must be 0.001 to %d seconds, not '%s'",
			       LONGEST_TIMEOUT_S, text);
	*timeout_ms = lround(seconds * 1000);
	return 0;
}

static int run_exec(struct invocation *call)
{
	unsigned int address, timeout_ms;
	int chosen = -1, ret;
	const char *state;
	uint16_t idn;

	for (int option = OPTION_START; option <= OPTION_STATUS; option++) {
		if (call->option[option] && chosen >= 0)
			return misused(
				call,
				"give only one of --start, --wait, --interrupt, --cancel and --status");
		if (call->option[option])
			chosen = option;
	}
	ret = parse_timeout(call, &timeout_ms);
	if (!ret)
		ret = open_drive(call, &address, &idn);
	if (ret)
		return ret;

	if (chosen == OPTION_STATUS)
		ret = sercos_exec_status(call->ring, address, idn, &call->error);
	else
		ret = sercos_exec(call->ring, address, idn,
				  chosen < 0 ? SERCOS_ACTION_RUN : actions[chosen], timeout_ms,
				  &call->error);
	if (ret < 0)
		return failed(call);

	state = chosen < 0 ? "done" : command_state(ret);
	if (call->json)
		return print_json(json_pack("{si so ss si}", "address", address, "idn",
					    json_idn(idn), "state", state, "data_status", ret));
	clear_progress();
	puts(state);
	return 0;
}

DEFINE_COMMAND(exec) = {
	.name = "exec",
	.topic = TOPIC_PARAMETERS,
	.arguments = "DRIVE IDN",
	.summary = "run a procedure command",
	.details = "Start a procedure command, wait for its end and clear it; or do one step of that.\n"
		   "Prints how the command stands: done, running, interrupted, failed or not set.",
	.least_arguments = 2,
	.most_arguments = 2,
	.options = {
		[OPTION_START] = { "start", NULL, "start or resume it, and return" },
		[OPTION_WAIT] = { "wait", NULL, "wait for its end, and leave it set" },
		[OPTION_INTERRUPT] = { "interrupt", NULL, "pause it" },
		[OPTION_CANCEL] = { "cancel", NULL, "clear it" },
		[OPTION_STATUS] = { "status", NULL, "only look" },
		[OPTION_TIMEOUT] = { "timeout", "SECONDS", "how long to wait (default 200)" },
	},
	.run = run_exec,
};
