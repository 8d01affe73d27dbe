// SPDX-License-Identifier: GPL-2.0
/*
 * A recording as comma-separated values.
 */
#include <inttypes.h>

#include "scope.h"

/* A spreadsheet would take a text that begins with one of these for a formula. */
#define FORMULA_SIGNS "=+-@"
#define FIRST_COLUMNS "cycle,time [s],"

static void put_text(const char *text, FILE *out)
{
	bool is_formula = *text && strchr(FORMULA_SIGNS, text[strspn(text, " ")]);
	bool quoted = is_formula || strpbrk(text, ",;\"");

	fputs(is_formula ? "\"'" : quoted ? "\"" : "", out);
	for (; *text; text++) {
		if (*text == '"')
			putc('"', out);
		putc(*text, out);
	}
	fputs(quoted ? "\"" : "", out);
}

static bool is_own_csv(const char *start, size_t size)
{
	return !strncmp(start, FIRST_COLUMNS, strlen(FIRST_COLUMNS)) && !memchr(start, 0, size);
}

const struct outfile_kind scope_csv_kind = { "recording in CSV", is_own_csv };

void scope_csv_head(const struct scope *scope, FILE *out)
{
	fputs(FIRST_COLUMNS, out);
	for (size_t i = 0; i < scope->channels.count; i++) {
		const struct channel *channel = &scope->channels.at[i];
		char text[sizeof(channel->name) + 16];

		snprintf(text, sizeof(text), *channel->unit ? "%s [%s]" : "%s%s", channel->name,
			 channel->unit);
		put_text(text, out);
		putc(',', out);
	}
	fputs("lost,event\n", out);
}

static const char *event_of(const struct scope *scope, const struct sercos_cycle_record *cycle,
			    char *text)
{
	if (has_cause(&cycle->cause))
		return recording_cause(scope->recording, &cycle->cause, text);
	if (cycle->flags & SERCOS_RECORDED_MST_LOST)
		return "the MST did not come back";
	if (cycle->flags & SERCOS_RECORDED_MDT_LOST)
		return "the MDT did not come back";
	return scope->triggered && cycle->cycle == scope->origin ? "trigger" : "";
}

void scope_csv_row(const struct scope *scope, const struct sercos_cycle_record *cycle,
		   uint64_t lost, FILE *out)
{
	/* Tenths of a microsecond, for the cycle of 62.5. */
	static const struct channel time = { .form = FORM_SIGNED, .weight = 1e-7, .places = 7 };
	int64_t offset = (int64_t)(cycle->cycle - scope->origin);
	char text[CAUSE_SIZE];

	fprintf(out, "%" PRIu64 ",%s", (uint64_t)cycle->cycle,
		sample_format(&time, offset * (scope->cycle_ns / 100), text));
	for (size_t i = 0; i < scope->channels.count; i++) {
		const struct channel *channel = &scope->channels.at[i];
		int64_t sample;

		putc_unlocked(',', out);
		if (sample_take(channel, cycle, &sample))
			fputs_unlocked(sample_format(channel, sample, text), out);
	}
	fprintf(out, ",%" PRIu64 ",", lost);
	put_text(event_of(scope, cycle, text), out);
	putc('\n', out);
}
