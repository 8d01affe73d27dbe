/* SPDX-License-Identifier: GPL-2.0 */
/*
 * Drawing in SVG. Coordinates are pixels from the top left; colours are the tool's own texts.
 */
#ifndef SERCOS_SVG_H
#define SERCOS_SVG_H

#include "outfile.h"

#define SVG_INK	 "#202020"
#define SVG_GRID "#dcdcdc"
/* Enough for one character of text. */
#define SVG_CHARACTER_WIDTH 7.2

enum svg_anchor {
	SVG_START,
	SVG_MIDDLE,
	SVG_END,
};

extern const struct outfile_kind svg_kind;

void svg_begin(FILE *out, double width, double height, const char *title);
void svg_end(FILE *out);
void svg_line(FILE *out, double x1, double y1, double x2, double y2, const char *colour,
	      bool dashed);
void svg_rect(FILE *out, double x, double y, double width, double height, const char *colour);
/* @y is the baseline. Whatever the text holds stays text. */
PRINTF_LIKE(6, 7)
void svg_text(FILE *out, double x, double y, enum svg_anchor anchor, const char *colour,
	      const char *format, ...);

/* One of eight colours that people with weak colour vision can tell apart too. */
const char *svg_colour(unsigned int index);
/* The least of 1, 2 or 5 times a power of ten that divides @span into at most @most steps. */
double svg_tick_step(double span, unsigned int most);

#endif /* SERCOS_SVG_H */
