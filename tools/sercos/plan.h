/* SPDX-License-Identifier: GPL-2.0 */
/*
 * The picture of a cycle, which sercos plan draws in two ways.
 */
#ifndef SERCOS_TOOL_PLAN_H
#define SERCOS_TOOL_PLAN_H

#include "tool.h"

/* With more drives, several share a lane. */
#define MOST_AT_LANES 16

enum bar_kind {
	BAR_AT,
	BAR_WINDOW,
	BAR_MDT,
	BAR_MST,
	BAR_INSTANT,
};

/* In microseconds from the end of the MST. */
struct bar {
	double start;
	double end;
};

/* One row: @count bars of the chart from @first on, in the order of time. */
struct lane {
	enum bar_kind kind;
	char label[DRIVE_LABEL_SIZE + 16];
	char times[32];
	unsigned int first;
	unsigned int count;
};

struct chart {
	double cycle;
	char title[96];
	unsigned int lane_count;
	unsigned int bar_count;
	struct lane lanes[MOST_AT_LANES + 5];
	struct bar bars[SERCOS_MAX_DRIVES + 5];
};

void chart_make(struct chart *chart, const struct sercos_plan *plan);
void chart_print(const struct chart *chart);
void chart_draw(const struct chart *chart, FILE *out);

#endif /* SERCOS_TOOL_PLAN_H */
