/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * Character classes that, unlike those of <ctype.h>, do not depend on the locale.
 */
#ifndef LIB_ASCII_H
#define LIB_ASCII_H

#include <stdbool.h>
#include <string.h>

#define BLANKS " \t\n\r\f\v"
#define DIGITS "0123456789"

static inline bool is_blank(char c)
{
	return c && strchr(BLANKS, c);
}

static inline bool is_digit(char c)
{
	return c >= '0' && c <= '9';
}

static inline int to_lower(char c)
{
	return c >= 'A' && c <= 'Z' ? c - 'A' + 'a' : c;
}

static inline const char *skip_blanks(const char *text)
{
	return text + strspn(text, BLANKS);
}

/* What follows @prefix, in any letter case; NULL if @text does not begin with it. */
static inline const char *skip_prefix(const char *text, const char *prefix)
{
	for (; *prefix; text++, prefix++)
		if (to_lower(*text) != to_lower(*prefix))
			return NULL;
	return text;
}

static inline bool same_word(const char *a, const char *b)
{
	const char *rest = skip_prefix(a, b);

	return rest && !*rest;
}

/* Cuts the blanks off both ends, in place. */
static inline char *trim(char *text)
{
	size_t length = strlen(text);

	while (length && is_blank(text[length - 1]))
		text[--length] = 0;
	return text + strspn(text, BLANKS);
}

#endif /* LIB_ASCII_H */
