// SPDX-License-Identifier: GPL-2.0
/*
 * What the output can show.
 */
#include <sys/ioctl.h>
#include <unistd.h>

#include "tool.h"

/* A terminal that takes escape sequences. */
bool is_terminal(FILE *out)
{
	const char *type = getenv("TERM");

	return isatty(fileno(out)) && type && *type && strcmp(type, "dumb") != 0;
}

bool wants_colour(FILE *out)
{
	const char *refusal = getenv("NO_COLOR");

	return !(refusal && *refusal) && is_terminal(out);
}

/* What switches @out to @which, until COLOUR_PLAIN; empty where colour is not wanted. */
const char *colour(FILE *out, enum colour which)
{
	static const char *const sequences[] = {
		[COLOUR_PLAIN] = "\033[0m",  [COLOUR_BOLD] = "\033[1m",
		[COLOUR_GOOD] = "\033[32m",  [COLOUR_WARNING] = "\033[33m",
		[COLOUR_BAD] = "\033[1;31m", [COLOUR_NOTE] = "\033[36m",
	};

	return wants_colour(out) ? sequences[which] : "";
}

/* The columns of standard output, or @otherwise if it has no width. */
unsigned int terminal_width(unsigned int otherwise)
{
	struct winsize size;

	return !ioctl(STDOUT_FILENO, TIOCGWINSZ, &size) && size.ws_col ? size.ws_col : otherwise;
}
