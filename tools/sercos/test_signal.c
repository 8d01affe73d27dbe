// SPDX-License-Identifier: GPL-2.0
/*
 * sercos test-signal
 */
#include "tool.h"

enum {
	OPTION_BAUD,
	OPTION_FIBRE
};

static int switch_off(struct invocation *call)
{
	struct sercos_ring_status ring;

	if (sercos_get_status(call->ring, &ring, &call->error))
		return failed(call);
	/* A ring that runs is not this command's to stop. */
	return ring.signal && sercos_down(call->ring, &call->error) ? failed(call) : 0;
}

static int run_test_signal(struct invocation *call)
{
	const char *length = call->option[OPTION_FIBRE], *kind = call->argv[0];
	unsigned int baud = 0, fibre_m = 0, signal = 0;

	if (!strcmp(kind, "light"))
		signal = SERCOS_SIGNAL_LIGHT;
	else if (!strcmp(kind, "zeros"))
		signal = SERCOS_SIGNAL_ZEROS;
	else if (strcmp(kind, "off") != 0)
		return misused(call, "the signal is light, zeros or off, not '%s'", kind);
	if (parse_baud(call, call->option[OPTION_BAUD], &baud) ||
	    (length &&
	     parse_number(call, "the fibre length", length, SERCOS_MAX_FIBRE_LENGTH, &fibre_m)))
		return EXIT_USAGE;

	if (open_ring(call) || (!signal && switch_off(call)))
		return EXIT_FAILURE;
	if (signal && sercos_test_signal(call->ring, signal, baud, fibre_m, &call->error))
		return failed(call);
	return report_ring(call, false);
}

DEFINE_COMMAND(test_signal) = {
	.name = "test-signal",
	.topic = TOPIC_TESTING,
	.arguments = "light | zeros | off",
	.summary = "send a signal for measuring the fibre",
	.details = "Send continuous light (for a power meter) or the zero bit stream (for the shape of\n"
		   "the signal) until 'off', a scan or a run-up. Refused in CP3 and CP4.",
	.least_arguments = 1,
	.most_arguments = 1,
	.options = {
		[OPTION_BAUD] = { "baud", "N", "2, 4, 8 or 16 Mbit/s (default: the last used, or 4)" },
		[OPTION_FIBRE] = { "fibre-length", "M", "metres to the first drive, for the optical power" },
	},
	.run = run_test_signal,
};
