// SPDX-License-Identifier: GPL-2.0
/*
 * The cycle as a chart with a lane for each event: in characters, and in SVG.
 */
#include <ctype.h>
#include <math.h>

#include "plan.h"
#include "svg.h"

#define USUAL_COLUMNS 80
#define LEAST_CELLS   20
#define MOST_CELLS    120
/* From one number of the axis to the next. */
#define TICK_CELLS 7

#define PLOT_WIDTH  680
#define MOST_TICKS  12
#define LANE_HEIGHT 22
#define BAR_HEIGHT  14
#define PLOT_TOP    40
#define MARGIN	    12
#define AXIS_HEIGHT 46

#define WIDE_CHARACTER 12

static const struct {
	char symbol;
	enum colour colour;
	unsigned int paint;
} looks[] = {
	[BAR_AT] = { '#', COLOUR_NOTE, 0 },	 [BAR_WINDOW] = { '=', COLOUR_GOOD, 2 },
	[BAR_MDT] = { '#', COLOUR_WARNING, 4 },	 [BAR_MST] = { '#', COLOUR_BOLD, 3 },
	[BAR_INSTANT] = { '^', COLOUR_BOLD, 1 },
};

static struct lane *add_lane(struct chart *chart, enum bar_kind kind, const char *label)
{
	struct lane *lane = &chart->lanes[chart->lane_count++];

	*lane = (struct lane){ .kind = kind, .first = chart->bar_count };
	snprintf(lane->label, sizeof(lane->label), "%s", label);
	return lane;
}

/* To the lane that was added last. */
static void add_bar(struct chart *chart, struct lane *lane, double start, double end)
{
	chart->bars[chart->bar_count++] = (struct bar){ start, end };
	lane->count++;
	if (lane->kind == BAR_INSTANT)
		snprintf(lane->times, sizeof(lane->times), "%g", start);
	else
		snprintf(lane->times, sizeof(lane->times), "%g-%g",
			 floor(chart->bars[lane->first].start), fmin(ceil(end), chart->cycle));
}

static int by_t1(const void *left, const void *right)
{
	const struct sercos_planned_drive *const *a = left, *const *b = right;

	return (int)(*a)->t1 - (int)(*b)->t1;
}

static void add_ats(struct chart *chart, const struct sercos_plan *plan)
{
	const struct sercos_planned_drive *drives[SERCOS_MAX_DRIVES];
	unsigned int share = (plan->drive_count + MOST_AT_LANES - 1) / MOST_AT_LANES;

	for (unsigned int i = 0; i < plan->drive_count; i++)
		drives[i] = sercos_plan_drive(plan, i);
	qsort(drives, plan->drive_count, sizeof(*drives), by_t1);

	for (unsigned int first = 0; first < plan->drive_count; first += share) {
		struct lane *lane = add_lane(chart, BAR_AT, "");
		unsigned int end = MIN(first + share, plan->drive_count);

		for (unsigned int i = first; i < end; i++)
			add_bar(chart, lane, drives[i]->t1,
				drives[i]->t1 + drives[i]->at_ns / 1000.0);
		if (lane->count == 1)
			snprintf(lane->label, sizeof(lane->label), "AT %s",
				 drive_label(drives[first]->address, drives[first]->name));
		else
			snprintf(lane->label, sizeof(lane->label), "%u ATs: %u .. %u", lane->count,
				 drives[first]->address, drives[end - 1]->address);
	}
}

void chart_make(struct chart *chart, const struct sercos_plan *plan)
{
	*chart = (struct chart){ .cycle = plan->cycle_ns / 1000.0 };
	snprintf(chart->title, sizeof(chart->title), "%u drive%s at %u Mbit/s in a cycle of %g µs",
		 plan->drive_count, plan->drive_count == 1 ? "" : "s", plan->baud, chart->cycle);

	add_ats(chart, plan);
	add_bar(chart, add_lane(chart, BAR_WINDOW, "application"), plan->at_end, plan->t2);
	add_bar(chart, add_lane(chart, BAR_MDT, "MDT"), plan->t2, plan->t2 + plan->mdt_ns / 1000.0);
	add_bar(chart, add_lane(chart, BAR_MST, "MST"), chart->cycle - plan->mst_ns / 1000.0,
		chart->cycle);
	add_bar(chart, add_lane(chart, BAR_INSTANT, "t4 feedback"), plan->t4, plan->t4);
	add_bar(chart, add_lane(chart, BAR_INSTANT, "t3 commands"), plan->t3, plan->t3);
}

static void measure(const struct chart *chart, int *label_width, int *times_width)
{
	*label_width = 0;
	*times_width = 0;
	for (unsigned int i = 0; i < chart->lane_count; i++) {
		*label_width = MAX(*label_width, text_width(chart->lanes[i].label));
		*times_width = MAX(*times_width, text_width(chart->lanes[i].times));
	}
}

static int cell_of(const struct chart *chart, double time, int cells)
{
	return MIN((int)(time * cells / chart->cycle), cells - 1);
}

static void print_axis(const struct chart *chart, int indent, int cells)
{
	double step = svg_tick_step(chart->cycle, cells / TICK_CELLS);
	char rule[MOST_CELLS + 1] = "";
	int column = -indent;

	memset(rule, '-', cells);
	for (int i = 0; i * step <= chart->cycle; i++) {
		int cell = cell_of(chart, i * step, cells);

		rule[cell] = '+';
		column += printf("%*s%g", cell - column, "", i * step);
	}
	printf(" us\n%*s%s\n", indent, "", rule);
}

/* However short a telegram is, it gets a cell. */
static void print_lane(const struct chart *chart, const struct lane *lane, int cells)
{
	int from = cell_of(chart, chart->bars[lane->first].start, cells);
	int to = cell_of(chart, chart->bars[lane->first + lane->count - 1].end, cells);

	printf("|%*s%s", from, "", colour(stdout, looks[lane->kind].colour));
	for (int cell = from; cell <= to; cell++)
		putchar(looks[lane->kind].symbol);
	printf("%s%*s| %s\n", colour(stdout, COLOUR_PLAIN), cells - 1 - to, "", lane->times);
}

void chart_print(const struct chart *chart)
{
	int label_width, times_width, cells;

	measure(chart, &label_width, &times_width);
	cells = (int)terminal_width(USUAL_COLUMNS) - label_width - times_width -
		text_width(" || ") - 1;
	cells = MIN(MAX(cells, LEAST_CELLS), MOST_CELLS);

	print_axis(chart, label_width + 2, cells);
	for (unsigned int i = 0; i < chart->lane_count; i++) {
		print_name(chart->lanes[i].label, label_width + 1);
		print_lane(chart, &chart->lanes[i], cells);
	}
}

static void draw_axis(const struct chart *chart, FILE *out, double left, double bottom)
{
	double step = svg_tick_step(chart->cycle, MOST_TICKS), right = left + PLOT_WIDTH;

	for (int i = 0; i * step <= chart->cycle; i++) {
		double x = left + i * step / chart->cycle * PLOT_WIDTH;

		svg_line(out, x, PLOT_TOP, x, bottom + 4, SVG_GRID, false);
		svg_text(out, x, bottom + 18, SVG_MIDDLE, SVG_INK, "%g", i * step);
	}
	svg_line(out, left, PLOT_TOP, left, bottom, SVG_INK, false);
	svg_line(out, right, PLOT_TOP, right, bottom, SVG_INK, false);
	svg_line(out, left, bottom, right, bottom, SVG_INK, false);
	svg_text(out, (left + right) / 2, bottom + 36, SVG_MIDDLE, SVG_INK,
		 "µs from the end of the MST");
}

static void draw_lane(const struct chart *chart, const struct lane *lane, FILE *out, double left,
		      double top)
{
	const char *paint = svg_colour(looks[lane->kind].paint);
	double scale = PLOT_WIDTH / chart->cycle, y = top + (LANE_HEIGHT - BAR_HEIGHT) / 2.0;

	svg_text(out, left - MARGIN, y + BAR_HEIGHT - 3, SVG_END, SVG_INK, "%s", lane->label);
	svg_text(out, left + PLOT_WIDTH + MARGIN, y + BAR_HEIGHT - 3, SVG_START, SVG_INK, "%s µs",
		 lane->times);
	for (unsigned int i = lane->first; i < lane->first + lane->count; i++) {
		const struct bar *bar = &chart->bars[i];
		/* A lone bar must be seen, however short it is. */
		double width = fmax((bar->end - bar->start) * scale, lane->count == 1 ? 3 : 0.5);
		double middle = left + (bar->start + bar->end) / 2 * scale;

		if (lane->kind == BAR_INSTANT)
			svg_line(out, middle, PLOT_TOP, middle, y, paint, true);
		svg_rect(out, middle - width / 2, y, width, BAR_HEIGHT, paint);
	}
}

/* The viewer chooses the font, so a capital or a foreign letter counts as the widest there is. */
static double label_pixels(const char *label)
{
	double pixels = 0;

	for (const unsigned char *at = (const unsigned char *)label; *at; at++)
		if ((*at & 0xc0) != 0x80)
			pixels += *at >= 0x80 || isupper(*at) || strchr("mw@%", *at) ?
					  WIDE_CHARACTER :
					  SVG_CHARACTER_WIDTH;
	return pixels;
}

void chart_draw(const struct chart *chart, FILE *out)
{
	double bottom = PLOT_TOP + chart->lane_count * LANE_HEIGHT, left = 0, times;
	int label_width, times_width;

	measure(chart, &label_width, &times_width);
	for (unsigned int i = 0; i < chart->lane_count; i++)
		left = fmax(left, label_pixels(chart->lanes[i].label) + 2 * MARGIN);
	times = (times_width + text_width(" µs")) * SVG_CHARACTER_WIDTH + 2 * MARGIN;

	svg_begin(out, left + PLOT_WIDTH + times, bottom + AXIS_HEIGHT, chart->title);
	svg_text(out, left, PLOT_TOP - 16, SVG_START, SVG_INK, "%s", chart->title);
	for (unsigned int i = 0; i < chart->lane_count; i += 2)
		svg_rect(out, left, PLOT_TOP + i * LANE_HEIGHT, PLOT_WIDTH, LANE_HEIGHT, "#f4f4f4");
	draw_axis(chart, out, left, bottom);
	for (unsigned int i = 0; i < chart->lane_count; i++)
		draw_lane(chart, &chart->lanes[i], out, left, PLOT_TOP + i * LANE_HEIGHT);
	svg_end(out);
}
