// SPDX-License-Identifier: GPL-2.0
/*
 * Drawing in SVG.
 */
#include <math.h>
#include <stdarg.h>

#include "svg.h"

#define TEXT_SIZE 512

static void put_text(FILE *out, const char *text)
{
	char safe[4 * TEXT_SIZE];

	sercos_text_escape(text, strnlen(text, TEXT_SIZE - 1), safe, sizeof(safe));
	for (const char *at = safe; *at; at++) {
		if (strchr("<>&\"'", *at)) {
			fprintf(out, "&#%d;", *at);
		} else if (!strncmp(at, "\xef\xbf\xbe", 3) || !strncmp(at, "\xef\xbf\xbf", 3)) {
			/* Valid UTF-8, but not allowed in XML. */
			fputs("&#xfffd;", out);
			at += 2;
		} else {
			putc(*at, out);
		}
	}
}

#define PROLOGUE \
	"<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n<svg xmlns=\"http://www.w3.org/2000/svg\""
#define STYLE " font-family=\"sans-serif\" font-size=\"12\">\n<title>"

/* A drawing program that saves the picture lays these out in its own way. */
static bool is_own_picture(const char *start, size_t size)
{
	return !strncmp(start, PROLOGUE, strlen(PROLOGUE)) &&
	       memmem(start, size, STYLE, strlen(STYLE));
}

const struct outfile_kind svg_kind = { "picture", is_own_picture };

void svg_begin(FILE *out, double width, double height, const char *title)
{
	fprintf(out, PROLOGUE " width=\"%.0f\" height=\"%.0f\" viewBox=\"0 0 %.0f %.0f\"" STYLE,
		width, height, width, height);
	put_text(out, title);
	fputs("</title>\n", out);
	/* So that it can be read on a dark page too. */
	svg_rect(out, 0, 0, width, height, "#ffffff");
}

void svg_end(FILE *out)
{
	fputs("</svg>\n", out);
}

void svg_line(FILE *out, double x1, double y1, double x2, double y2, const char *colour,
	      bool dashed)
{
	fprintf(out, "<line x1=\"%.1f\" y1=\"%.1f\" x2=\"%.1f\" y2=\"%.1f\" stroke=\"%s\"%s/>\n",
		x1, y1, x2, y2, colour, dashed ? " stroke-dasharray=\"4 3\"" : "");
}

void svg_rect(FILE *out, double x, double y, double width, double height, const char *colour)
{
	fprintf(out, "<rect x=\"%.1f\" y=\"%.1f\" width=\"%.1f\" height=\"%.1f\" fill=\"%s\"/>\n",
		x, y, width, height, colour);
}

void svg_text(FILE *out, double x, double y, enum svg_anchor anchor, const char *colour,
	      const char *format, ...)
{
	static const char *const anchors[] = { "start", "middle", "end" };
	char text[TEXT_SIZE];
	va_list args;

	va_start(args, format);
	vsnprintf(text, sizeof(text), format, args);
	va_end(args);

	fprintf(out, "<text x=\"%.1f\" y=\"%.1f\" text-anchor=\"%s\" fill=\"%s\">", x, y,
		anchors[anchor], colour);
	put_text(out, text);
	fputs("</text>\n", out);
}

/* The palette of Okabe and Ito, with a darker yellow. */
const char *svg_colour(unsigned int index)
{
	static const char *const palette[] = { "#0072b2", "#d55e00", "#009e73", "#cc79a7",
					       "#e69f00", "#56b4e9", "#000000", "#a39a00" };

	return palette[index % ARRAY_SIZE(palette)];
}

double svg_tick_step(double span, unsigned int most)
{
	double least = span / most;
	double power = pow(10, floor(log10(least)));

	if (power >= least)
		return power;
	if (2 * power >= least)
		return 2 * power;
	return 5 * power >= least ? 5 * power : 10 * power;
}
