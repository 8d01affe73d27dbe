// SPDX-License-Identifier: GPL-2.0
/*
 * A recording as a picture: a panel for each drive and unit, and lanes for the bits, over one
 * axis of time.
 */
#include <inttypes.h>
#include <math.h>

#include "scope.h"
#include "svg.h"

#define WIDTH	      1000.0
#define LEFT	      190.0
#define RIGHT	      (WIDTH - 24)
#define LINE	      16.0
#define PANEL_HEIGHT  130.0
#define LANE_HEIGHT   18.0
#define PULSE_HEIGHT  11.0
#define GAP	      14.0
#define MOST_TRACES   4
#define TITLE_LETTERS 140
#define LOSS_COLOUR   "#f6b8b8"
#define FAULT_COLOUR  "#c00000"

/* @y is how far down the picture has come. Of the channels, @count are to be @drawn. */
struct plot {
	const struct scope *scope;
	FILE *out;
	double y;
	size_t count;
	bool drawn[MOST_DRAWN];
};

/* What is drawn from @top to @bottom. With a @mask, only those bits of the samples. */
struct frame {
	double top;
	double bottom;
	double low;
	double high;
	uint64_t mask;
};

/* @offset counts cycles from the first. */
static double x_of(const struct scope *scope, double offset)
{
	return LEFT +
	       (RIGHT - LEFT) * fmin(offset / fmax((double)(scope->last - scope->first), 1), 1);
}

static double y_of(const struct frame *frame, double value)
{
	return frame->bottom -
	       (frame->bottom - frame->top) * (value - frame->low) / (frame->high - frame->low);
}

static int places_of(double step)
{
	return (int)fmin(fmax(ceil(-log10(step) - 1e-6), 0), 12);
}

/* The grid of time; with @labelled, its numbers below @bottom instead. */
static void draw_time(const struct plot *plot, double top, double bottom, bool labelled)
{
	const struct scope *scope = plot->scope;
	double start = scope_seconds(scope, scope->first), cycle = scope->cycle_ns / 1e9;
	double span = fmax(scope_seconds(scope, scope->last) - start, cycle);
	double step = svg_tick_step(span, 10), unit = span < 5 ? 1e-3 : 1;

	for (int64_t tick = (int64_t)ceil(start / step - 1e-9);
	     (double)tick <= (start + span) / step + 1e-9; tick++) {
		double time = (double)tick * step, x = x_of(scope, (time - start) / cycle);

		if (labelled)
			svg_text(plot->out, x, bottom + LINE, SVG_MIDDLE, SVG_INK, "%.*f",
				 places_of(step / unit), time / unit);
		else
			svg_line(plot->out, x, top, x, bottom, SVG_GRID, false);
	}
	if (labelled)
		svg_text(plot->out, (LEFT + RIGHT) / 2, bottom + 2.2 * LINE, SVG_MIDDLE, SVG_INK,
			 "time [%s]", unit < 1 ? "ms" : "s");
}

static void mark_loss(const struct plot *plot, double from, double to, double top, double bottom)
{
	double left = x_of(plot->scope, from);

	svg_rect(plot->out, left, top, fmax(x_of(plot->scope, to) - left, 1.5), bottom - top,
		 LOSS_COLOUR);
}

static void mark_cycle(const struct plot *plot, uint64_t cycle, double top, double bottom,
		       const char *colour)
{
	const struct scope *scope = plot->scope;
	double x = x_of(scope, (double)(cycle - scope->first));

	if (cycle >= scope->first && cycle <= scope->last)
		svg_line(plot->out, x, top, x, bottom, colour, true);
}

static void draw_background(const struct plot *plot, double top, double bottom)
{
	const struct scope *scope = plot->scope;

	for (size_t i = 0; i < scope->gap_count && i < MOST_GAPS; i++) {
		double from = (double)(scope->gaps[i].first - scope->first);

		mark_loss(plot, from - 1, from + (double)scope->gaps[i].cycles, top, bottom);
	}
	draw_time(plot, top, bottom, false);
	if (scope->triggered)
		mark_cycle(plot, scope->origin, top, bottom, SVG_INK);
	if (has_cause(&scope->cause))
		mark_cycle(plot, scope->cause_cycle, top, bottom, FAULT_COLOUR);
}

/* Where an AT did not come. */
static void mark_breaks(const struct plot *plot, size_t index, double top, double bottom)
{
	const struct envelope *envelope = plot->scope->tallies[index].envelope;
	double cycles = ldexp(1, (int)envelope->shift);

	if (plot->scope->channels.at[index].source != FROM_AT)
		return;
	for (unsigned int from = 0, to; from < envelope->used; from = to + 1) {
		for (to = from; to < envelope->used && envelope->column[to].broken;)
			to++;
		if (to > from)
			mark_loss(plot, from * cycles, to * cycles, top, bottom);
	}
}

static void extremes(const struct frame *frame, const struct column *column, double *low,
		     double *high)
{
	*low = y_of(frame, frame->mask ? !(column->zeros & frame->mask) : column->low);
	*high = y_of(frame, frame->mask ? !!(column->ones & frame->mask) : column->high);
}

/* A bit goes in steps. A level stretch is one line, however many columns it has. */
static void draw_trace(const struct plot *plot, const struct envelope *envelope,
		       const struct frame *frame, const char *colour)
{
	double cycles = ldexp(1, (int)envelope->shift), y = 0, level_end = 0;
	bool pen_down = false;

	fputs("<path d=\"", plot->out);
	for (unsigned int i = 0; i <= envelope->used; i++) {
		bool filled = i < envelope->used && envelope->column[i].filled;
		double x = x_of(plot->scope, i * cycles), low = 0, high = 0, near;

		if (filled)
			extremes(frame, &envelope->column[i], &low, &high);
		if (filled && pen_down && low == y && high == y) {
			level_end = x;
			continue;
		}
		if (level_end > 0 || (pen_down && filled && frame->mask))
			fprintf(plot->out, "H%.1f", filled && frame->mask ? x : level_end);
		level_end = 0;

		near = fabs(low - y) <= fabs(high - y) ? low : high;
		y = near == low ? high : low;
		if (filled)
			fprintf(plot->out, pen_down ? "L%.1f %.1f" : "M%.1f %.1fh0", x, near);
		if (filled && y != near)
			fprintf(plot->out, "V%.1f", y);
		pen_down = filled;
	}
	fprintf(plot->out,
		"\" fill=\"none\" stroke=\"%s\" stroke-width=\"1.3\" stroke-linecap=\"round\" stroke-linejoin=\"round\"/>\n",
		colour);
}

static bool is_bits(const struct channel *channel)
{
	return channel->form == FORM_WORD || channel->form == FORM_BIT;
}

static bool share_panel(const struct channel *a, const struct channel *b)
{
	return a == b || (!is_bits(b) && a->address == b->address && a->is_error == b->is_error &&
			  *a->unit && !strcmp(a->unit, b->unit));
}

/* Widens the frame to round numbers. */
static void draw_scale(const struct plot *plot, struct frame *frame, const struct channel *channel)
{
	double least_span = fmax(4 * channel->weight, fabs(frame->high) * 1e-9), step;
	double missing = least_span - (frame->high - frame->low);
	int steps;

	if (missing > 0 && (channel->form != FORM_FLOAT || frame->high == frame->low)) {
		frame->low -= missing / 2;
		frame->high += missing / 2;
	}
	step = svg_tick_step(frame->high - frame->low, 5);
	frame->low = floor(frame->low / step) * step;
	frame->high = ceil(frame->high / step) * step;
	steps = (int)fmin(round((frame->high - frame->low) / step), 10);

	for (int tick = 0; tick <= steps; tick++) {
		double value = (round(frame->low / step) + tick) * step + 0.0;
		double y = y_of(frame, value);

		svg_line(plot->out, LEFT, y, RIGHT, y, SVG_GRID, false);
		svg_text(plot->out, LEFT - 6, y + 4, SVG_END, SVG_INK,
			 fabs(value) < 1e12 ? "%.*f" : "%.*e",
			 fabs(value) < 1e12 ? places_of(step) : 6, value);
	}
	svg_text(plot->out, 12, (frame->top + frame->bottom) / 2 + 4, SVG_START, SVG_INK,
		 *channel->unit ? "[%s]" : "%s", channel->unit);
}

static void draw_legend(struct plot *plot, const size_t *members, unsigned int count)
{
	double x = LEFT;

	plot->y += LINE;
	for (unsigned int i = 0; i < count; i++) {
		const struct channel *channel = &plot->scope->channels.at[members[i]];
		size_t letters = strlen(channel->name) + strlen(channel->meaning) + 3;

		if (x > LEFT && x + (double)letters * SVG_CHARACTER_WIDTH > RIGHT) {
			x = LEFT;
			plot->y += LINE;
		}
		svg_text(plot->out, x, plot->y - 6, SVG_START, svg_colour(i), "%s %s",
			 channel->name, channel->meaning);
		x += (double)letters * SVG_CHARACTER_WIDTH;
	}
}

static void draw_panel(struct plot *plot, size_t first)
{
	const struct scope *scope = plot->scope;
	const struct channel *channels = scope->channels.at;
	size_t members[MOST_TRACES];
	struct column range = {};
	unsigned int count = 0;
	struct frame frame;

	for (size_t i = first; i < plot->count && count < MOST_TRACES; i++) {
		if (plot->drawn[i] || !share_panel(&channels[first], &channels[i]))
			continue;
		plot->drawn[i] = true;
		members[count++] = i;
		column_merge(&range, &scope->tallies[i].whole);
	}

	draw_legend(plot, members, count);
	frame = (struct frame){ plot->y, plot->y + PANEL_HEIGHT, range.low, range.high, 0 };
	for (unsigned int i = 0; i < count; i++)
		mark_breaks(plot, members[i], frame.top, frame.bottom);
	draw_scale(plot, &frame, &channels[first]);
	draw_background(plot, frame.top, frame.bottom);
	for (unsigned int i = 0; i < count; i++)
		draw_trace(plot, scope->tallies[members[i]].envelope, &frame, svg_colour(i));
	plot->y = frame.bottom + GAP;
}

static void draw_lane(struct plot *plot, size_t index, uint64_t mask, const char *label)
{
	const struct scope *scope = plot->scope;
	double bottom = plot->y + LANE_HEIGHT, base = bottom - (LANE_HEIGHT - PULSE_HEIGHT) / 2;
	const struct frame frame = { base - PULSE_HEIGHT, base, 0, 1, mask };
	const char *colour = svg_colour(scope->channels.at[index].source == FROM_AT);

	mark_breaks(plot, index, plot->y, bottom);
	draw_background(plot, plot->y, bottom);
	svg_line(plot->out, LEFT, base, RIGHT, base, SVG_GRID, false);
	svg_text(plot->out, LEFT - 6, base - 1, SVG_END, colour, "%s", label);
	if (mask)
		draw_trace(plot, scope->tallies[index].envelope, &frame, colour);
	plot->y = bottom;
}

/* Of a word, the bits that change. */
static void draw_bits(struct plot *plot, size_t index)
{
	const struct channel *channel = &plot->scope->channels.at[index];
	const struct tally *tally = &plot->scope->tallies[index];
	uint64_t changed = tally->whole.ones & tally->whole.zeros;
	char label[sizeof(channel->name) + 32];

	if (channel->form == FORM_BIT) {
		snprintf(label, sizeof(label), "%s %s", channel->name, channel->meaning);
		draw_lane(plot, index, 1, label);
		return;
	}
	if (!changed) {
		draw_lane(plot, index, 0, channel->name);
		svg_text(plot->out, LEFT + 6, plot->y - 5, SVG_START, SVG_INK,
			 tally->whole.filled ? "0x%04" PRIX64 " throughout" : "never received",
			 ~tally->whole.zeros);
	}
	for (int bit = 63; bit >= 0; bit--) {
		if (!(changed >> bit & 1))
			continue;
		snprintf(label, sizeof(label), "%s.%d %s", channel->name, bit,
			 channel_bit_meaning(channel, bit));
		draw_lane(plot, index, 1ULL << bit, label);
	}
}

/* Broken at blanks where it is too long. */
static void draw_title(struct plot *plot, const char *text, const char *colour)
{
	while (*text) {
		const char *end =
			strlen(text) > TITLE_LETTERS ? memrchr(text, ' ', TITLE_LETTERS) : NULL;
		int length = (int)(end ? (size_t)(end - text) : strlen(text));

		plot->y += LINE;
		svg_text(plot->out, 12, plot->y, SVG_START, colour, "%.*s", length, text);
		text += length + !!end;
	}
}

static double draw(const struct scope *scope, FILE *out)
{
	const struct channels *channels = &scope->channels;
	struct plot plot = { .scope = scope, .out = out, .y = 4 };
	char text[HEADLINE_SIZE];
	bool in_lanes = false;

	plot.count = channels->count < MOST_DRAWN ? channels->count : MOST_DRAWN;
	draw_title(&plot, scope_headline(scope, text),
		   has_cause(&scope->cause) ? FAULT_COLOUR : SVG_INK);
	draw_title(&plot, scope_extent(scope, text), SVG_INK);
	if (plot.count < channels->count) {
		snprintf(text, sizeof(text), "only the first %zu of %zu channels are drawn",
			 plot.count, channels->count);
		draw_title(&plot, text, SVG_INK);
	}
	plot.y += GAP;

	for (size_t i = 0; i < plot.count; i++) {
		if (plot.drawn[i])
			continue;
		if (in_lanes && !is_bits(&channels->at[i]))
			plot.y += GAP;
		in_lanes = is_bits(&channels->at[i]);
		if (in_lanes)
			draw_bits(&plot, i);
		else
			draw_panel(&plot, i);
	}
	plot.y -= in_lanes ? 0 : GAP;
	draw_time(&plot, plot.y, plot.y, true);
	return plot.y + 3 * LINE;
}

int scope_plot(const struct scope *scope, FILE *out)
{
	char title[HEADLINE_SIZE], *body = NULL;
	FILE *memory;
	double height;
	size_t size;

	memory = open_memstream(&body, &size);
	if (!memory)
		return complain("out of memory");
	height = draw(scope, memory);
	if (fclose(memory) || !body) {
		free(body);
		return complain("out of memory");
	}

	svg_begin(out, WIDTH, height, scope_headline(scope, title));
	fwrite(body, 1, size, out);
	svg_end(out);
	free(body);
	return 0;
}
