// SPDX-License-Identifier: LGPL-2.1-or-later
/*
 * Putting its name beside each IDN in a sentence. The kernel has no table of names, so this is
 * done to the finished text.
 */
#include <string.h>

#include <sercos/idn.h>
#include <sercos/text.h>

#include "ascii.h"
#include "failure.h"
#include "token.h"

#define IDN_LENGTH (SERCOS_IDN_SIZE - 1)

static bool ends_word(const char *at)
{
	if (*at == ':' || *at == '.')
		at++;
	return !*at || strchr(" ,;)", *at);
}

/* Returns the quote that closes one at @at, or NULL. An apostrophe within a word does not. */
static char *closing_quote(char *at)
{
	char quote = *at;

	if (quote != '\'' && quote != '"')
		return NULL;
	do
		at = strchr(at + 1, quote);
	while (at && !ends_word(at + 1));
	return at;
}

/* Not one that is part of a longer word, such as a file's name, or that has its name already. */
static bool is_bare_idn(const char *at, char before, uint16_t *idn)
{
	const char *end = at + strnlen(at, IDN_LENGTH);
	char token[SERCOS_IDN_SIZE] = "";

	if ((*at != 'S' && *at != 'P') || end - at < IDN_LENGTH || !ends_word(end))
		return false;
	if (!strncmp(end, " (", 2) || (before == '(' && *end == ')'))
		return false;
	memcpy(token, at, IDN_LENGTH);
	return is_digit(end[-1]) && sercos_token_idn(token, idn);
}

/* Returns the last byte that it put in, or the one before @at if there is no room. */
static char *insert_name(char *text, size_t room, char *at, const char *name)
{
	size_t length = strlen(name), more = length + strlen(" ()");

	if (strlen(text) + more >= room)
		return at - 1;
	memmove(at + more, at, strlen(at) + 1);
	*(char *)mempcpy(mempcpy(at, " (", 2), name, length) = ')';
	return at + more - 1;
}

void sercos_name_idns(char *text, size_t room, idn_name_fn *name_of, void *context)
{
	char before = ' ';

	for (char *at = text; *at; before = *at++) {
		const char *name;
		uint16_t idn;

		if (before != ' ' && before != '(')
			continue;
		at = closing_quote(at) ?: at;
		if (!is_bare_idn(at, before, &idn))
			continue;
		name = sercos_idn_text(idn);
		if (!name && name_of)
			name = name_of(idn, context);
		if (name)
			at = insert_name(text, room, at + IDN_LENGTH, name);
	}
}

void sercos_text_name_idns(char *text, size_t room)
{
	sercos_name_idns(text, room, NULL, NULL);
}
