// SPDX-License-Identifier: GPL-2.0
/*
 * The monitor's screen: the ring, a table of drives that scrolls, and one drive in full.
 */
#define NCURSES_WIDECHAR 1

#include <curses.h>
#include <langinfo.h>
#include <locale.h>
#include <poll.h>
#include <signal.h>
#include <unistd.h>
#include <wchar.h>

#include "monitor.h"

#define REFRESH_MS 200
/* The table gets this many rows of drives before the details get any. */
#define LEAST_ROWS  3
#define DETAIL_ROWS 7
/* Below this height, only the ring's first line and the table are shown. */
#define ROOMY_LINES	9
#define CONTROL(letter) ((letter)&0x1f)

/**
 * struct screen - what is shown
 * @watch: the ring
 * @coloured: colours are wanted, and the terminal has them
 * @unicode: it takes UTF-8
 * @chosen: the index of the drive that is shown in full
 * @first: that of the table's first row
 * @rows: drives that the table has room for
 */
struct screen {
	struct watch *watch;
	bool coloured;
	bool unicode;
	int chosen;
	int first;
	int rows;
};

static volatile sig_atomic_t told_to_end;

static void note_end(int number)
{
	told_to_end = number;
}

static void set_colour(const struct screen *screen, enum colour which, attr_t extra)
{
	bool bold = which == COLOUR_BOLD || which == COLOUR_BAD;

	attr_set(extra | (bold ? A_BOLD : 0), screen->coloured && which > COLOUR_BOLD ? which : 0,
		 NULL);
}

/* Takes one character of UTF-8. One that the terminal cannot show becomes '?'. */
static wchar_t next_character(const struct screen *screen, const char **text)
{
	const char *start = *text;
	mbstate_t state = { 0 };
	wchar_t character = (unsigned char)*start;

	while ((*++*text & 0xc0) == 0x80)
		;
	if (character >= 0x80 &&
	    (!screen->unicode || mbrtowc(&character, start, *text - start, &state) > MB_LEN_MAX))
		return L'?';
	return wcwidth(character) < 0 ? L'?' : character;
}

static bool word_fits(const char *text, int column)
{
	int length = (int)strcspn(text, "\n ");

	return column + length <= COLS || length > COLS / 2;
}

/*
 * Paints lines from row @y to before @end, and returns the row after the last. Long ones are
 * wrapped, or else cut with a '>'. The row @reversed stands out.
 */
static int paint(const struct screen *screen, const char *text, int y, int end, bool wraps,
		 int reversed)
{
	enum colour which = COLOUR_PLAIN;
	int x = 0;

	while (*text && y < end) {
		wchar_t character;

		if (IS_MARK(*text)) {
			which = *text++ - MARK(COLOUR_PLAIN);
			continue;
		}
		set_colour(screen, y == reversed ? COLOUR_PLAIN : which,
			   y == reversed ? A_REVERSE : 0);
		if (*text == '\n' || (wraps && *text == ' ' && !word_fits(text + 1, x + 1))) {
			while (y == reversed && x < COLS)
				mvaddch(y, x++, ' ');
			text++;
			y++;
			x = 0;
			continue;
		}

		character = next_character(screen, &text);
		if (wraps && x + wcwidth(character) > COLS) {
			y++;
			x = 0;
		}
		if (y < end && x + wcwidth(character) <= COLS)
			mvaddnwstr(y, x, &character, 1);
		else if (y < end)
			mvaddch(y, COLS - 1, '>');
		x += wcwidth(character);
	}
	return y;
}

enum part {
	PART_RING,
	PART_TABLE,
	PART_DETAILS,
	PART_KEYS,
};

static int shown_rows(const struct screen *screen)
{
	return MIN(screen->rows, screen->watch->count - screen->first);
}

static void describe_keys(FILE *out, const struct screen *screen)
{
	int count = screen->watch->count;

	fprintf(out, "%cq quit", MARK(COLOUR_NOTE));
	if (count > screen->rows)
		fprintf(out, "  [%d-%d of %d]", screen->first + 1,
			screen->first + shown_rows(screen), count);
	if (count > 1)
		fputs("  up/down/PgUp/PgDn choose  f next fault", out);
	putc('\n', out);
}

static int paint_part(const struct screen *screen, enum part part, int y, int end)
{
	int reversed = part == PART_TABLE ? y + 1 + screen->chosen - screen->first : -1;
	bool wraps = part == PART_DETAILS || (part == PART_RING && end - y > 1);
	char *text = NULL;
	size_t size;
	FILE *out = open_memstream(&text, &size);

	if (!out)
		return y;
	if (part == PART_RING)
		describe_ring(out, screen->watch);
	else if (part == PART_TABLE)
		describe_drives(out, screen->watch, screen->first, shown_rows(screen), COLS);
	else if (part == PART_DETAILS)
		describe_drive(out, screen->watch, screen->chosen);
	else
		describe_keys(out, screen);
	if (!fclose(out))
		y = paint(screen, text, y, end, wraps, reversed);
	free(text);
	return y;
}

static void scroll_to_chosen(struct screen *screen)
{
	int count = screen->watch->count;

	screen->chosen = MAX(MIN(screen->chosen, count - 1), 0);
	screen->first = MIN(screen->first, MIN(screen->chosen, MAX(count - screen->rows, 0)));
	screen->first = MAX(screen->first, screen->chosen - screen->rows + 1);
}

static void draw(struct screen *screen)
{
	bool roomy = LINES >= ROOMY_LINES;
	int end = LINES - roomy, count = screen->watch->count, y, left, details;

	erase();
	y = paint_part(screen, PART_RING, 0, roomy ? MAX(LINES / 3, LEAST_ROWS) : 1) + roomy;
	left = end - y - 1;
	details = roomy ? MIN(left - MIN(count, LEAST_ROWS), DETAIL_ROWS + 1) : 0;
	screen->rows = MAX(left - (details > 2 ? details : 0), 1);
	scroll_to_chosen(screen);

	if (count)
		y = paint_part(screen, PART_TABLE, y, end);
	if (count && details > 2)
		paint_part(screen, PART_DETAILS, y + 1, end);
	if (roomy)
		paint_part(screen, PART_KEYS, end, LINES);
	refresh();
}

static int next_fault(const struct screen *screen)
{
	int count = screen->watch->count, follower = -1;

	/* One that was only stopped along with another comes last. */
	for (int step = 1; step <= count; step++) {
		int index = (screen->chosen + step) % count;
		const struct sercos_drive_status *drive = &screen->watch->drives[index];

		if (drive->fault && drive->stop != SERCOS_STOP_OTHER_DRIVE)
			return index;
		if (drive->fault && follower < 0)
			follower = index;
	}
	return follower < 0 ? screen->chosen : follower;
}

/* Returns false to quit. */
static bool take_key(struct screen *screen, int key)
{
	if (key == KEY_UP || key == 'k')
		screen->chosen--;
	else if (key == KEY_DOWN || key == 'j')
		screen->chosen++;
	else if (key == KEY_PPAGE)
		screen->chosen -= screen->rows;
	else if (key == KEY_NPAGE || key == ' ')
		screen->chosen += screen->rows;
	else if (key == KEY_HOME)
		screen->chosen = 0;
	else if (key == KEY_END)
		screen->chosen = screen->watch->count - 1;
	else if (key == 'f')
		screen->chosen = next_fault(screen);
	else if (key == CONTROL('l'))
		clearok(curscr, TRUE);
	scroll_to_chosen(screen);
	return key != 'q' && key != 'Q';
}

/* Returns false to quit, as when the terminal has gone. */
static bool await_keys(struct screen *screen)
{
	struct pollfd keyboard = { .fd = STDIN_FILENO, .events = POLLIN };

	if (poll(&keyboard, 1, REFRESH_MS) > 0 && (keyboard.revents & ~POLLIN))
		return false;
	for (int key = getch(); key != ERR; key = getch())
		if (!take_key(screen, key))
			return false;
	return !told_to_end && !was_interrupted();
}

static void set_up(struct screen *screen)
{
	cbreak();
	noecho();
	nodelay(stdscr, TRUE);
	keypad(stdscr, TRUE);
	curs_set(0);

	screen->unicode = !strcmp(nl_langinfo(CODESET), "UTF-8");
	screen->coloured = wants_colour(stdout) && has_colors() && start_color() == OK &&
			   use_default_colors() == OK;
	if (screen->coloured) {
		init_pair(COLOUR_GOOD, COLOR_GREEN, -1);
		init_pair(COLOUR_WARNING, COLOR_YELLOW, -1);
		init_pair(COLOUR_BAD, COLOR_RED, -1);
		init_pair(COLOUR_NOTE, COLOR_CYAN, -1);
	}
}

int run_screen(struct watch *watch)
{
	const struct sigaction action = { .sa_handler = note_end };
	struct screen screen = { .watch = watch, .rows = 1 };
	SCREEN *terminal;

	/* Only the characters: numbers keep their decimal point. */
	setlocale(LC_CTYPE, "");
	sigaction(SIGHUP, &action, NULL);
	sigaction(SIGQUIT, &action, NULL);
	terminal = newterm(NULL, stdout, stdin);
	if (!terminal)
		return complain("the terminal '%s' is unknown: set TERM to another, or use --once",
				getenv("TERM"));

	set_up(&screen);
	do {
		watch_update(watch);
		draw(&screen);
		watch_inquire(watch, screen.first, shown_rows(&screen), true);
	} while (await_keys(&screen));
	endwin();
	delscreen(terminal);
	return 0;
}
