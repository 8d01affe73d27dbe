// SPDX-License-Identifier: GPL-2.0
/*
 * A line of progress on a terminal, and cancelling by a signal.
 */
#include <signal.h>
#include <unistd.h>

#include "tool.h"

#define QUIET_MS   300
#define REDRAW_MS  100
#define ERASE_LINE "\r\033[K"

static volatile sig_atomic_t interrupted;
static int64_t next_draw_ms;
static bool on_terminal, drawn;

static void note_signal(int number)
{
	interrupted = number;
}

/* A @total of 0 is not known. */
void show_count(const char *stage, unsigned int done, unsigned int total)
{
	if (!on_terminal || now_ms() < next_draw_ms)
		return;
	fprintf(stderr, ERASE_LINE "%s", stage);
	if (total)
		fprintf(stderr, " %u/%u", done, total);
	next_draw_ms = now_ms() + REDRAW_MS;
	drawn = true;
}

static int show_progress(const struct sercos_progress *progress, void *context)
{
	char stage[80];

	(void)context;
	snprintf(stage, sizeof(stage), "CP%d: %.56s", progress->phase, progress->stage);
	if (*progress->stage)
		show_count(stage, progress->done, progress->total);
	return interrupted;
}

/*
 * The first signal cancels the request and waits for the kernel; a second ends the tool. A hang-up
 * often comes twice, from the terminal and from the shell, and under nohup it stays ignored.
 */
void catch_signals(void)
{
	struct sigaction action = { .sa_handler = note_signal, .sa_flags = SA_RESETHAND };
	struct sigaction before;

	sigaction(SIGINT, &action, NULL);
	sigaction(SIGTERM, &action, NULL);
	action.sa_flags = 0;
	if (!sigaction(SIGHUP, NULL, &before) && before.sa_handler == SIG_DFL)
		sigaction(SIGHUP, &action, NULL);
}

void watch_progress(struct sercos_ring *ring)
{
	const char *terminal = getenv("TERM");

	catch_signals();
	on_terminal = isatty(STDERR_FILENO) && !(terminal && !strcmp(terminal, "dumb"));
	next_draw_ms = now_ms() + QUIET_MS;
	resume_progress(ring);
}

void resume_progress(struct sercos_ring *ring)
{
	sercos_set_progress(ring, show_progress, NULL);
}

bool was_interrupted(void)
{
	return interrupted;
}

void clear_progress(void)
{
	if (drawn)
		fputs(ERASE_LINE, stderr);
	drawn = false;
}
