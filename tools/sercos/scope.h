/* SPDX-License-Identifier: GPL-2.0 */
/*
 * What the parts of sercos scope share. As in tool.h, an int is an exit status.
 */
#ifndef SERCOS_SCOPE_H
#define SERCOS_SCOPE_H

#include "channel.h"
#include "outfile.h"
#include "envelope.h"

/* Only so many channels are drawn, and only so many gaps are listed. */
#define MOST_DRAWN 64
#define MOST_GAPS  1000

/* @cycles have no record, from @first on. */
struct gap {
	uint64_t first;
	uint64_t cycles;
};

/**
 * struct tally - all that is remembered of a channel
 * @whole: all its cycles in one
 * @least: the sample with the least value
 * @greatest: that with the greatest
 * @at_origin: the sample at the trigger
 * @has_origin: there was one
 * @envelope: its course, if it is one of the first MOST_DRAWN
 */
struct tally {
	struct column whole;
	int64_t least;
	int64_t greatest;
	int64_t at_origin;
	bool has_origin;
	struct envelope *envelope;
};

/**
 * struct scope - what has been recorded
 * @recording: where it comes from
 * @channels: what is taken from it
 * @tallies: for each of those
 * @cycle_ns: the cycle time
 * @triggered: @origin is a trigger or a fault, and not merely the first cycle
 * @origin: the cycle at time 0
 * @origin_time: its time on the recording's clock
 * @first: the first cycle
 * @last: the last
 * @rows: how many were recorded
 * @lost: how many between them were not
 * @gap_count: in how many gaps
 * @gaps: the first of those
 * @cause: the first fault
 * @cause_cycle: its cycle
 * @cause_time: its time on the recording's clock
 */
struct scope {
	struct recording *recording;
	struct channels channels;
	struct tally *tallies;
	uint32_t cycle_ns;
	bool triggered;
	uint64_t origin;
	int64_t origin_time;
	uint64_t first;
	uint64_t last;
	uint64_t rows;
	uint64_t lost;
	uint64_t gap_count;
	struct gap gaps[MOST_GAPS];
	struct sercos_cause cause;
	uint64_t cause_cycle;
	int64_t cause_time;
};

static inline double scope_seconds(const struct scope *scope, uint64_t cycle)
{
	return (double)(int64_t)(cycle - scope->origin) * scope->cycle_ns / 1e9;
}

/* scope_tally.c */
int scope_begin_tallies(struct scope *scope);
void scope_end_tallies(struct scope *scope);
/* Returns how many cycles are missing before this one. */
uint64_t scope_tally(struct scope *scope, const struct sercos_cycle_record *cycle);

/* scope_csv.c */
extern const struct outfile_kind scope_csv_kind;
void scope_csv_head(const struct scope *scope, FILE *out);
void scope_csv_row(const struct scope *scope, const struct sercos_cycle_record *cycle,
		   uint64_t lost, FILE *out);

/* scope_plot.c */
int scope_plot(const struct scope *scope, FILE *out);

/* scope_report.c. @text receives HEADLINE_SIZE bytes. */
#define HEADLINE_SIZE (CAUSE_SIZE + 2 * DATE_SIZE)
char *scope_headline(const struct scope *scope, char *text);
char *scope_extent(const struct scope *scope, char *text);
void scope_report(const struct scope *scope, bool in_full);
json_t *json_scope(const struct scope *scope);

#endif /* SERCOS_SCOPE_H */
