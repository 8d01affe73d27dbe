// SPDX-License-Identifier: GPL-2.0
/*
 * How long a kernel function takes, from a kprobe on its entry and one on its return.
 */
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "bench.h"

#define TRACING	   "/sys/kernel/tracing/"
#define ENABLE	   TRACING "events/bench/enable"
#define MOST_CALLS 1024

void probe_place(const char *function)
{
	char probes[256];

	snprintf(probes, sizeof(probes), "p:bench/enter %s\nr:bench/leave %s\n", function,
		 function);
	/* Left by a measurement that failed. */
	write_file(ENABLE, "0");
	/* The only clock that the trace prints in full. It counts nanoseconds in this guest. */
	need(write_file(TRACING "trace_clock", "x86-tsc") &&
		     write_file(TRACING "tracing_on", "0") &&
		     write_file(TRACING "kprobe_events", probes) && write_file(ENABLE, "1"),
	     "cannot place a kprobe");
}

void probe_remove(void)
{
	need(write_file(ENABLE, "0") && write_file(TRACING "kprobe_events", ""),
	     "cannot remove a kprobe");
}

void probe_start(void)
{
	need(write_file(TRACING "tracing_on", "1"), "cannot start the trace");
}

void probe_stop(void)
{
	need(write_file(TRACING "tracing_on", "0"), "cannot stop the trace");
}

static int compare(const void *a, const void *b)
{
	const int64_t *left = a, *right = b;

	return (*left > *right) - (*left < *right);
}

static int64_t stamp_before(const char *line, const char *event)
{
	while (event > line && event[-1] != ' ')
		event--;
	return strtoll(event, NULL, 10);
}

/* The median, as a timer's interrupt falls into some of the calls. */
int64_t probe_median(void)
{
	static int64_t spans[MOST_CALLS];
	int64_t entered = 0;
	size_t count = 0;
	char line[512];
	FILE *file;

	file = fopen(TRACING "trace", "r");
	need(file, "cannot read the trace");
	while (count < MOST_CALLS && fgets(line, sizeof(line), file)) {
		const char *enter = strstr(line, ": enter: "), *leave = strstr(line, ": leave: ");

		if (leave && entered)
			spans[count++] = stamp_before(line, leave) - entered;
		entered = enter ? stamp_before(line, enter) : 0;
	}
	fclose(file);
	need(count && write_file(TRACING "trace", ""), "the probed function was not called");

	qsort(spans, count, sizeof(*spans), compare);
	return spans[count / 2];
}
