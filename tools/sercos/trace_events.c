// SPDX-License-Identifier: GPL-2.0
/*
 * What happens in a cycle, as lines of text or as one JSON document that is written as it grows.
 */
#include <inttypes.h>
#include <stdarg.h>

#include "trace.h"

#define DRIVE_WIDTH 8
#define LINE_FLAGS  (SERCOS_RECORDED_MST_LOST | SERCOS_RECORDED_DARK)

void trace_begin_report(const struct trace *trace)
{
	if (trace->recording->call->json)
		fputs("{\"events\": [", stdout);
	else
		printf("%10s %8s %-5s %-*s EVENT\n", "TIME [s]", "CYCLE", "PHASE", DRIVE_WIDTH,
		       "DRIVE");
}

void trace_end_report(const struct trace *trace)
{
	if (trace->recording->call->json)
		puts("\n]}");
}

static int64_t time_of(const struct trace *trace)
{
	return trace->recording->cycle->mst_time - trace->origin_time;
}

static void print_event(const struct trace *trace, const char *kind, unsigned int address,
			const char *text)
{
	const struct sercos_cycle_record *cycle = trace->recording->cycle;
	bool is_bad = !strcmp(kind, "fault") || !strcmp(kind, "loss") || !strcmp(kind, "gap") ||
		      !strcmp(kind, "refusal");

	printf("%10.6f %8" PRIu64 " CP%-3u ", (double)time_of(trace) / 1e9, (uint64_t)cycle->cycle,
	       cycle->phase);
	print_name(address ? drive_label(address, recording_name(trace->recording, address)) : "",
		   DRIVE_WIDTH);
	printf(" %s%s%s\n", is_bad ? colour(stdout, COLOUR_BAD) : "", text,
	       is_bad ? colour(stdout, COLOUR_PLAIN) : "");
}

static void print_json_event(const struct trace *trace, const char *kind, unsigned int address,
			     json_t *details, const char *text)
{
	const struct sercos_cycle_record *cycle = trace->recording->cycle;
	json_t *event = json_pack("{sI sI si so ss ss}", "time_ns", (json_int_t)time_of(trace),
				  "cycle", (json_int_t)cycle->cycle, "phase", cycle->phase,
				  "address", address ? json_integer(address) : json_null(), "event",
				  kind, "text", text);

	if (details)
		json_object_update(event, details);
	fputs(trace->events ? ",\n" : "\n", stdout);
	if (json_dumpf(event, stdout, JSON_REAL_PRECISION(15)))
		fputs("null", stdout);
	json_decref(event);
}

void trace_report(struct trace *trace, const char *kind, unsigned int address, json_t *details,
		  const char *format, ...)
{
	va_list args;
	char *text;

	va_start(args, format);
	if (vasprintf(&text, format, args) < 0)
		text = NULL;
	va_end(args);

	if (trace->recording->call->json)
		print_json_event(trace, kind, address, details, text ?: "out of memory");
	else
		print_event(trace, kind, address, text ?: "out of memory");
	trace->events++;
	json_decref(details);
	free(text);
}

static void report_gap(struct trace *trace)
{
	const struct recording *recording = trace->recording;
	char text[GAP_SIZE];

	if (recording_gap(recording, text))
		trace_report(trace, "gap", 0,
			     json_pack("{sI}", "cycles", (json_int_t)recording->lost), "%s", text);
	/* Within a cycle that the host did not serve, the conversations stood still. */
	if (recording->overrun)
		talks_forget(trace);
	if (recording->overrun || recording->lost)
		trace->asked = 0;
}

static void report_mst(struct trace *trace)
{
	const struct sercos_cycle_record *cycle = trace->recording->cycle;

	if (trace->phase < 0)
		trace_report(trace, "phase", 0, NULL, "CP%u at %u Mbit/s", cycle->phase,
			     trace->recording->ring.baud);
	else if (trace->phase != cycle->phase)
		trace_report(trace, "phase", 0, NULL, "CP%u", cycle->phase);
	if (!cycle->phase)
		talks_forget(trace);

	if (!((cycle->flags ^ trace->flags) & LINE_FLAGS))
		return;
	if (cycle->flags & SERCOS_RECORDED_DARK)
		trace_report(trace, "loss", 0, NULL, "no light comes back");
	else if (cycle->flags & SERCOS_RECORDED_MST_LOST)
		trace_report(trace, "loss", 0, NULL, "the MST does not come back");
	else
		trace_report(trace, "return", 0, NULL, "the MST comes back");
}

/* The ATs answer the MDT of the cycle before. */
static int hear_all(struct trace *trace)
{
	const struct recording *recording = trace->recording;
	const struct sercos_cycle_record *cycle = recording->cycle;
	int status = 0;

	for (unsigned int i = 0; !status && i < recording->count; i++) {
		const struct sercos_drive_record *drive = &recording->drives[i].record;

		if (!is_shown(trace, drive->address))
			continue;
		status = talk_hear_at(trace, drive->address, at_reports(cycle)[drive->rank].result,
				      at_data(cycle) + drive->at_offset);
		if (!status && cycle->mdt_address)
			status = talk_hear_mdt(trace, drive->address,
					       mdt_data(cycle) + drive->mdt_offset);
	}
	trace->asked = 0;
	return status;
}

static int hear_one(struct trace *trace)
{
	const struct sercos_cycle_record *cycle = trace->recording->cycle;
	const struct sercos_at_report *at = at_reports(cycle);
	unsigned int sender = at->result == SERCOS_AT_OK ? at->address : trace->asked;
	int status = 0;

	if (sender && is_shown(trace, sender))
		status = talk_hear_at(trace, sender, at->result, at_data(cycle));
	trace->asked = cycle->mdt_address;
	if (!status && trace->asked && is_shown(trace, trace->asked) && cycle->phase > 1)
		status = talk_hear_mdt(trace, trace->asked, mdt_data(cycle));
	return status;
}

static void report_ending(struct trace *trace)
{
	const struct sercos_cycle_record *cycle = trace->recording->cycle;
	unsigned int new_flags = cycle->flags & ~trace->flags;
	char text[CAUSE_SIZE];

	if (has_cause(&cycle->cause))
		trace_report(trace, "fault", cycle->cause.address, NULL, "%s",
			     recording_cause(trace->recording, &cycle->cause, text));
	if (new_flags & SERCOS_RECORDED_MDT_LOST)
		trace_report(trace, "loss", 0, NULL, "the MDT does not come back");
	if (new_flags & SERCOS_RECORDED_BRIDGED)
		trace_report(trace, "late", 0, NULL, "the application is late");
	if (cycle->flags & SERCOS_RECORDED_LAST)
		trace_report(trace, "end", 0, NULL, "the card stops sending");
}

int trace_cycle(struct trace *trace)
{
	const struct sercos_cycle_record *cycle = trace->recording->cycle;
	bool is_last = cycle->flags & SERCOS_RECORDED_LAST;
	int status = 0;

	report_gap(trace);
	report_mst(trace);
	if (is_cyclic(cycle))
		status = hear_all(trace);
	else if (cycle->at_count)
		status = hear_one(trace);
	report_ending(trace);

	trace->phase = is_last ? -1 : cycle->phase;
	trace->flags = is_last ? 0 : cycle->flags;
	return status;
}
