// SPDX-License-Identifier: GPL-2.0
/*
 * What sercos scope says of a recording: in words, as a table with a small curve for each
 * channel, or in JSON.
 */
#include <inttypes.h>

#include "scope.h"

#define CURVE_WIDTH 32
#define NAME_WIDTH  16

char *scope_headline(const struct scope *scope, char *text)
{
	const struct recording *recording = scope->recording;
	char date[DATE_SIZE], cause[CAUSE_SIZE];

	if (has_cause(&scope->cause))
		snprintf(text, HEADLINE_SIZE, "%s: %s",
			 recording_date(recording, scope->cause_time, date),
			 recording_cause(recording, &scope->cause, cause));
	else
		snprintf(text, HEADLINE_SIZE, "%s: %s in cycle %" PRIu64,
			 recording_date(recording, scope->origin_time, date),
			 scope->triggered ? "triggered" : "begun", scope->origin);
	return text;
}

char *scope_extent(const struct scope *scope, char *text)
{
	int length =
		snprintf(text, HEADLINE_SIZE,
			 "ring %u: %" PRIu64 " cycle%s of %g us, from %g to %g s, ",
			 scope->recording->call->ring_id, scope->rows, scope->rows == 1 ? "" : "s",
			 scope->cycle_ns / 1e3, scope_seconds(scope, scope->first),
			 scope_seconds(scope, scope->last));

	if (scope->lost)
		snprintf(text + length, HEADLINE_SIZE - length,
			 "and %" PRIu64 " LOST in %" PRIu64 " gap%s", scope->lost, scope->gap_count,
			 scope->gap_count == 1 ? "" : "s");
	else
		snprintf(text + length, HEADLINE_SIZE - length, "without a gap");
	return text;
}

/* Of each stretch it shows the extreme that lies further from the stretch before. */
static void print_curve(const struct tally *tally, FILE *out)
{
	static const char levels[] = "_.-~\"^";
	const struct envelope *envelope = tally->envelope;
	double span = tally->whole.high - tally->whole.low, level = tally->whole.low;

	for (unsigned int place = 0; place < CURVE_WIDTH; place++) {
		unsigned int from = place * envelope->used / CURVE_WIDTH;
		unsigned int to = (place + 1) * envelope->used / CURVE_WIDTH;
		struct column part = envelope->column[from];

		while (++from < to)
			column_merge(&part, &envelope->column[from]);
		if (!part.filled) {
			putc(' ', out);
			continue;
		}
		level = part.high - level >= level - part.low ? part.high : part.low;
		putc(levels[span > 0 ? (int)((level - tally->whole.low) / span * 5 + 0.5) : 0],
		     out);
	}
}

static const char *format_cell(const struct channel *channel, bool valid, int64_t sample,
			       char *text)
{
	if (!valid)
		return "-";
	if (channel->form != FORM_WORD)
		return sample_format(channel, sample, text);
	snprintf(text, SAMPLE_SIZE, "0x%0*" PRIX64, 2 * (int)channel->size, (uint64_t)sample);
	return text;
}

static void print_channel(const struct scope *scope, const struct channel *channel,
			  const struct tally *tally)
{
	char text[SAMPLE_SIZE];

	print_name(channel->name, NAME_WIDTH);
	printf(" %-6s", channel->unit);
	printf(" %12s", format_cell(channel, tally->whole.filled, tally->least, text));
	printf(" %12s", format_cell(channel, tally->whole.filled, tally->greatest, text));
	if (scope->triggered)
		printf(" %12s", format_cell(channel, tally->has_origin, tally->at_origin, text));
	if (tally->envelope) {
		fputs("  ", stdout);
		print_curve(tally, stdout);
	}
	putchar('\n');
}

/* Where standard output is taken, only the two lines go to standard error. */
void scope_report(const struct scope *scope, bool in_full)
{
	FILE *out = in_full ? stdout : stderr;
	char text[HEADLINE_SIZE];

	fprintf(out, "%s\n", scope_headline(scope, text));
	fprintf(out, "%s\n", scope_extent(scope, text));
	if (!in_full)
		return;

	printf("\n%-*s %-6s %12s %12s%s  COURSE\n", NAME_WIDTH, "CHANNEL", "UNIT", "LEAST",
	       "GREATEST", scope->triggered ? "    AT TIME 0" : "");
	for (size_t i = 0; i < scope->channels.count; i++)
		print_channel(scope, &scope->channels.at[i], &scope->tallies[i]);
}

static json_t *json_sample(const struct channel *channel, bool valid, int64_t sample)
{
	char text[SAMPLE_SIZE];

	if (!valid)
		return json_null();
	/* An integer that is too large for jansson is given as text. */
	sample_format(channel, sample, text);
	return json_loads(text, JSON_DECODE_ANY, NULL) ?: json_string(text);
}

static json_t *json_channel(const struct channel *channel, const struct tally *tally)
{
	return json_pack("{s:s, s:s, s:s, s:o, s:o, s:o}", "name", channel->name, "meaning",
			 channel->meaning, "unit", channel->unit, "least",
			 json_sample(channel, tally->whole.filled, tally->least), "greatest",
			 json_sample(channel, tally->whole.filled, tally->greatest), "at_origin",
			 json_sample(channel, tally->has_origin, tally->at_origin));
}

static json_t *json_cause(const struct scope *scope)
{
	const struct sercos_cause *cause = &scope->cause;
	char date[DATE_SIZE], text[CAUSE_SIZE];

	if (!has_cause(cause))
		return json_null();
	return json_pack("{s:I, s:s, s:s, s:o}", "cycle", (json_int_t)scope->cause_cycle, "date",
			 recording_date(scope->recording, scope->cause_time, date), "text",
			 recording_cause(scope->recording, cause, text), "address",
			 cause->address ? json_integer(cause->address) : json_null());
}

json_t *json_scope(const struct scope *scope)
{
	json_t *channels = json_array(), *gaps = json_array();

	for (size_t i = 0; i < scope->channels.count; i++)
		json_array_append_new(channels,
				      json_channel(&scope->channels.at[i], &scope->tallies[i]));
	for (size_t i = 0; i < scope->gap_count && i < MOST_GAPS; i++)
		json_array_append_new(gaps, json_pack("{sI sI}", "first",
						      (json_int_t)scope->gaps[i].first, "cycles",
						      (json_int_t)scope->gaps[i].cycles));

	return json_pack("{s:I, s:I, s:I, s:I, s:b, s:I, s:I, s:o, s:o, s:o}", "cycles",
			 (json_int_t)scope->rows, "first", (json_int_t)scope->first, "last",
			 (json_int_t)scope->last, "origin", (json_int_t)scope->origin, "triggered",
			 scope->triggered, "cycle_ns", (json_int_t)scope->cycle_ns, "lost",
			 (json_int_t)scope->lost, "gaps", gaps, "fault", json_cause(scope),
			 "channels", channels);
}
