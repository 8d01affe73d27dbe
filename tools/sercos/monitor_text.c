// SPDX-License-Identifier: GPL-2.0
/*
 * What the monitor says, on its screen and in a snapshot.
 */
#include <inttypes.h>
#include <stdarg.h>

#include "monitor.h"
#include "session.h"

#define MOST_NAME_WIDTH 12
#define STATE_WIDTH	9
#define POSITION_WIDTH	17
#define ERROR_WIDTH	11
#define LOST_WIDTH	8
/* A column is left out rather than leave the diagnosis less than this. */
#define LEAST_WORDS_WIDTH 12
/* A column of zeros must leave it this much. */
#define AMPLE_WORDS_WIDTH 44
#define WORDS_SIZE	  1024

struct columns {
	int name;
	bool position;
	bool error;
	bool lost;
};

static PRINTF_LIKE(3, 4) void put(FILE *out, enum colour which, const char *format, ...)
{
	va_list args;

	putc(MARK(which), out);
	va_start(args, format);
	vfprintf(out, format, args);
	va_end(args);
	putc(MARK(COLOUR_PLAIN), out);
}

static void put_count(FILE *out, const char *label, uint64_t count)
{
	fputs(label, out);
	put(out, count ? COLOUR_WARNING : COLOUR_PLAIN, "%" PRIu64, count);
}

static void describe_timing(FILE *out, const struct sercos_ring_status *ring)
{
	if (ring->timed)
		put(out, ring->margin_min_ns < 0 ? COLOUR_BAD : COLOUR_PLAIN,
		    "worst margin %.1f us", (double)ring->margin_min_ns / 1000);
	else
		fputs("no margin measured", out);
	if (ring->latency_max_ns)
		fprintf(out, ", worst wake-up %.1f us", (double)ring->latency_max_ns / 1000);
	fprintf(out, "; window %u us", ring->window);
	if (ring->follows)
		put(out, ring->in_step ? COLOUR_PLAIN : COLOUR_BAD, "; %sin step",
		    ring->in_step ? "" : "NOT ");
	putc('\n', out);
}

static void describe_counters(FILE *out, const struct sercos_ring_status *ring)
{
	fprintf(out, "cycles %" PRIu64, ring->cycle);
	put_count(out, ", missed ", ring->missed);
	put_count(out, "; lost MSTs ", ring->mst_errors);
	put_count(out, ", lost MDTs ", ring->mdt_errors);
	if (ring->owner)
		fprintf(out, "; owner: process %u\n", ring->owner);
	else
		fputs(ring->owned ? "; owned\n" : "; no owner\n", out);
}

/* The first line is the one to keep on a small screen. */
void describe_ring(FILE *out, const struct watch *watch)
{
	const struct sercos_ring_status *ring = &watch->ring;
	int faults = 0;

	if (!watch->call->ring) {
		put(out, COLOUR_BAD, "ring %u is gone; waiting for it\n", watch->call->ring_id);
		fprintf(out, "%s\n", watch->call->error.message);
		return;
	}

	for (int i = 0; i < watch->count; i++)
		faults += watch->drives[i].fault;
	if (faults)
		put(out, COLOUR_BAD, "%d FAULT%s  ", faults, faults == 1 ? "" : "S");
	putc(MARK(ring->fault ? COLOUR_BAD : COLOUR_BOLD), out);
	print_ring_summary(out, ring);
	putc(MARK(COLOUR_PLAIN), out);

	if (ring->fault)
		put(out, COLOUR_BAD, "%s\n", sercos_fault_text(ring->fault));
	if (ring->running)
		describe_counters(out, ring);
	if (ring->phase == 4)
		describe_timing(out, ring);
	if (!watch->may_read)
		put(out, COLOUR_NOTE,
		    "positions and the drives' own words need the group 'sercos'\n");
	else if (!watch->may_ask && !watch->passive)
		put(out, COLOUR_NOTE,
		    "units and the drives' own words need write access to /dev/sercos%u\n",
		    ring->id);
}

static struct columns choose_columns(const struct watch *watch, int width)
{
	struct columns columns = { .name = text_width("name") };
	bool any_lost = false;
	int left;

	for (int i = 0; i < watch->count; i++) {
		columns.name = MAX(columns.name, text_width(watch->drives[i].name));
		any_lost |= watch->drives[i].at_errors > 0;
	}
	columns.name = MIN(columns.name, MOST_NAME_WIDTH);

	left = width - text_width("addr ") - columns.name - 1 - STATE_WIDTH - POSITION_WIDTH - 1;
	columns.position = left >= 0;
	left -= ERROR_WIDTH + 1 + text_width("  ") + LEAST_WORDS_WIDTH;
	columns.error = left >= 0;
	left -= LOST_WIDTH + 1;
	columns.lost = left >= (any_lost ? 0 : AMPLE_WORDS_WIDTH - LEAST_WORDS_WIDTH);
	return columns;
}

/* The one thing most worth saying of a drive. */
static void put_diagnosis(FILE *out, const struct sercos_drive_status *drive,
			  const struct answers *answers)
{
	char words[WORDS_SIZE];

	if (answers->heard &&
	    sercos_diagnostics_format(&answers->diagnostics, 1, words, sizeof(words)))
		put(out, COLOUR_BAD, "%s", words);
	else if (drive->stop)
		put(out, COLOUR_BAD, "%s", sercos_stop_text(drive->stop));
	else if (drive->present && (drive->status & SERCOS_STATUS_CLASS1))
		put(out, COLOUR_BAD, "class 1 error");
	else if (answers->heard &&
		 sercos_diagnostics_format(&answers->diagnostics, 2, words, sizeof(words)))
		put(out, COLOUR_WARNING, "%s", words);
	else if (drive->present && *answers->failure)
		put(out, COLOUR_WARNING, "%s", answers->failure);
	else
		fputs(answers->heard ? "ok" : "-", out);
}

static void put_name(FILE *out, const char *name, int width)
{
	for (const char *at = *name ? name : "-"; *at; at++) {
		if ((*at & 0xc0) != 0x80 && !width--)
			return;
		putc(*at, out);
	}
	fprintf(out, "%*s", width, "");
}

static void put_reading(FILE *out, const struct answers *answers, const char *before,
			struct reading reading, const char *unit, int width)
{
	char text[64] = "-";

	if (reading.known)
		snprintf(text, sizeof(text), "%s%.*f%s%s", before,
			 decimal_places(answers->count ?: 1), reading.value, *unit ? " " : "",
			 unit);
	fprintf(out, " %*s", width, text);
}

static void put_row(FILE *out, const struct watch *watch, int index, const struct columns *columns)
{
	const struct sercos_drive_status *drive = &watch->drives[index];
	const struct watched *watched = &watch->by_address[drive->address];
	const struct answers *answers = &watched->answers;

	fprintf(out, "%4u ", drive->address);
	put_name(out, drive->name, columns->name);
	put(out, drive_state_colour(drive), " %-*s", STATE_WIDTH,
	    drive_state_text(&watch->ring, drive));
	if (columns->position)
		put_reading(out, answers, "", watched->position, sercos_unit_name(answers->unit),
			    POSITION_WIDTH);
	if (columns->error && watched->following_error.known)
		put_reading(out, answers, "", watched->following_error, "", ERROR_WIDTH);
	else if (columns->error)
		put_reading(out, answers, "~", watched->lag, "", ERROR_WIDTH);
	if (columns->lost)
		put(out, drive->at_errors ? COLOUR_WARNING : COLOUR_PLAIN, " %*" PRIu64, LOST_WIDTH,
		    drive->at_errors);
	fputs("  ", out);
	put_diagnosis(out, drive, answers);
	putc('\n', out);
}

/* A line of titles, then one for each of @count drives from @first on. */
void describe_drives(FILE *out, const struct watch *watch, int first, int count, int width)
{
	struct columns columns = choose_columns(watch, width);

	fprintf(out, "%caddr %-*s %-*s", MARK(COLOUR_BOLD), columns.name, "name", STATE_WIDTH,
		"state");
	if (columns.position)
		fprintf(out, " %*s", POSITION_WIDTH, "position");
	if (columns.error)
		fprintf(out, " %*s", ERROR_WIDTH, "foll. error");
	if (columns.lost)
		fprintf(out, " %*s", LOST_WIDTH, "lost ATs");
	fprintf(out, "  diagnosis%c\n", MARK(COLOUR_PLAIN));
	for (int i = first; i < first + count; i++)
		put_row(out, watch, i, &columns);
}

static void put_class(FILE *out, const struct answers *answers, unsigned int severity,
		      enum colour which, const char *label)
{
	char words[WORDS_SIZE];

	if (answers->heard &&
	    sercos_diagnostics_format(&answers->diagnostics, severity, words, sizeof(words)))
		put(out, which, "%s: %s\n", label, words);
}

/* All that is known of one drive, the gravest first. */
void describe_drive(FILE *out, const struct watch *watch, int index)
{
	const struct sercos_drive_status *drive = &watch->drives[index];
	const struct answers *answers = &watch->by_address[drive->address].answers;

	put(out, COLOUR_BOLD, "drive %s%s%s\n", drive_label(drive->address, drive->name),
	    *drive->identity ? ", " : "", drive->identity);
	put_class(out, answers, 1, COLOUR_BAD, "error");
	if (drive->stop)
		put(out, COLOUR_BAD, "stopped: %s\n", sercos_stop_text(drive->stop));
	put_class(out, answers, 2, COLOUR_WARNING, "warning");
	if (*answers->failure)
		put(out, COLOUR_WARNING, "%s\n", answers->failure);

	fprintf(out, "control 0x%04X, status 0x%04X", drive->control, drive->status);
	put_count(out, "; lost ATs ", drive->at_errors);
	if (answers->heard && answers->lost_msts != NOT_COUNTED)
		put_count(out, ", MSTs ", answers->lost_msts);
	if (answers->heard && answers->lost_mdts != NOT_COUNTED)
		put_count(out, ", MDTs ", answers->lost_mdts);
	putc('\n', out);

	if (answers->heard && *answers->diagnostics.message)
		fprintf(out, "message: %s\n", answers->diagnostics.message);
	put_class(out, answers, 3, COLOUR_PLAIN, "state");
}
