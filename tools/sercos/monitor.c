// SPDX-License-Identifier: GPL-2.0
/*
 * sercos monitor, and its snapshot for a pipe.
 */
#include <unistd.h>

#include "monitor.h"

#define PAUSE_US 50000

enum {
	OPTION_ONCE,
	OPTION_PASSIVE
};

static int print_snapshot(const struct watch *watch)
{
	bool coloured = wants_colour(stdout);
	char *text = NULL;
	size_t size;
	FILE *out = open_memstream(&text, &size);

	if (!out)
		return complain("out of memory");
	describe_ring(out, watch);
	if (watch->count) {
		putc('\n', out);
		describe_drives(out, watch, 0, watch->count, INT_MAX);
	}
	if (fclose(out)) {
		free(text);
		return complain("out of memory");
	}

	for (const char *at = text; *at; at++)
		if (!IS_MARK(*at))
			putchar(*at);
		else if (coloured)
			fputs(colour(stdout, *at - MARK(COLOUR_PLAIN)), stdout);
	free(text);
	return 0;
}

static json_t *json_reading(struct reading reading)
{
	return reading.known ? json_real(reading.value) : json_null();
}

static json_t *json_watched(const struct watched *watched)
{
	const struct answers *answers = &watched->answers;
	const struct sercos_diagnostics *diagnostics = &answers->diagnostics;
	bool heard = answers->heard;

	return json_pack("{s:o, s:o, s:o, s:s, s:o, s:o, s:s?, s:o?, s:o?, s:o?, s:s?}", "position",
			 json_reading(watched->position), "following_error",
			 json_reading(watched->following_error), "lag", json_reading(watched->lag),
			 "unit", sercos_unit_name(answers->unit), "mst_errors",
			 json_counter(heard ? answers->lost_msts : NOT_COUNTED), "mdt_errors",
			 json_counter(heard ? answers->lost_mdts : NOT_COUNTED), "message",
			 heard ? diagnostics->message : NULL, "errors",
			 heard ? json_findings(diagnostics, 1) : NULL, "warnings",
			 heard ? json_findings(diagnostics, 2) : NULL, "states",
			 heard ? json_findings(diagnostics, 3) : NULL, "failure",
			 *answers->failure ? answers->failure : NULL);
}

static json_t *json_snapshot(const struct watch *watch)
{
	json_t *object = json_status(&watch->ring, watch->drives, watch->count);

	for (int i = 0; i < watch->count; i++)
		json_object_update_new(json_array_get(json_object_get(object, "drives"), i),
				       json_watched(&watch->by_address[watch->drives[i].address]));
	return object;
}

static int take_snapshot(struct watch *watch)
{
	while (watch_update(watch)) {
		if (watch_is_complete(watch))
			return watch->call->json ? print_json(json_snapshot(watch)) :
						   print_snapshot(watch);
		if (was_interrupted())
			return complain("cancelled by a signal");
		watch_inquire(watch, 0, watch->count, false);
		usleep(PAUSE_US);
	}
	return failed(watch->call);
}

static int run_monitor(struct invocation *call)
{
	bool live = !call->option[OPTION_ONCE] && !call->json && is_terminal(stdout) &&
		    isatty(STDIN_FILENO);
	static struct watch watch;
	int status;

	if (open_ring(call))
		return EXIT_FAILURE;
	watch.call = call;
	watch.passive = call->option[OPTION_PASSIVE];
	status = live ? run_screen(&watch) : take_snapshot(&watch);
	watch_end(&watch);
	return status;
}

DEFINE_COMMAND(monitor) = {
	.name = "monitor",
	.topic = TOPIC_WATCHING,
	.arguments = "",
	.summary = "watch the ring and its drives, live",
	.details =
		"Show the phase, the counters, the timing margin, and each drive's state, position,\n"
		"following error and diagnosis. It only observes, so it works beside an application.\n"
		"A following error with '~' is command less position, as the AT lacks S-0-0189.\n"
		"The arrows choose a drive, f finds the next fault, and q quits. Without a terminal, or\n"
		"with --json, one snapshot is printed.",
	.options = {
		[OPTION_ONCE] = { "once", NULL, "print one snapshot, also on a terminal" },
		[OPTION_PASSIVE] = { "passive", NULL, "ask the drives nothing: no units, no words of theirs" },
	},
	.run = run_monitor,
};
