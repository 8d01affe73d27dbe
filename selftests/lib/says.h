/* SPDX-License-Identifier: GPL-2.0 */
/*
 * Finding a text in a message. The text may leave out the name that stands beside an IDN.
 */
#ifndef SELFTESTS_SAYS_H
#define SELFTESTS_SAYS_H

#include <fnmatch.h>
#include <stdbool.h>
#include <string.h>

static inline bool begins_with_idn(const char *text)
{
	return !fnmatch("[SP]-[0-7]-[0-9][0-9][0-9][0-9]*", text, 0);
}

/* @at is the blank before a name in parentheses. */
static inline const char *skip_name(const char *at)
{
	int depth = 0;

	do {
		at++;
		depth += (*at == '(') - (*at == ')');
	} while (*at && depth);
	return at + !!*at;
}

static inline bool begins_to_say(const char *message, const char *text)
{
	const char *idn_end = NULL;

	for (; *text; text++, message++) {
		if (text == idn_end && !strncmp(message, " (", 2) && strncmp(text, " (", 2) != 0)
			message = skip_name(message);
		if (*message != *text)
			return false;
		if (begins_with_idn(text))
			idn_end = text + strlen("S-0-0000");
	}
	return true;
}

static inline bool says(const char *message, const char *text)
{
	do {
		if (begins_to_say(message, text))
			return true;
	} while (*message++);
	return false;
}

#endif /* SELFTESTS_SAYS_H */
