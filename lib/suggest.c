// SPDX-License-Identifier: LGPL-2.1-or-later
/*
 * The right word that is nearest to a mistyped one.
 */
#include "ascii.h"
#include "suggest.h"

#define MAX_COMPARED 40

static int fold(char c)
{
	return c == '_' ? '-' : to_lower(c);
}

static size_t least(size_t a, size_t b)
{
	return a < b ? a : b;
}

/* How many letters must be added, dropped or changed. */
static size_t edit_distance(const char *a, const char *b)
{
	size_t rows = strnlen(a, MAX_COMPARED), columns = strnlen(b, MAX_COMPARED);
	size_t row[MAX_COMPARED + 1];

	for (size_t j = 0; j <= columns; j++)
		row[j] = j;
	for (size_t i = 1; i <= rows; i++) {
		size_t diagonal = row[0];

		row[0] = i;
		for (size_t j = 1; j <= columns; j++) {
			size_t changed = diagonal + (fold(a[i - 1]) != fold(b[j - 1]));

			diagonal = row[j];
			row[j] = least(changed, least(row[j], row[j - 1]) + 1);
		}
	}
	return row[columns];
}

/* Returns true if @candidate is what was typed, but for letter case and '_' in place of '-'. */
bool sercos_suggest(struct suggestion *suggestion, const char *candidate)
{
	size_t distance = edit_distance(suggestion->typed, candidate);

	if (!suggestion->best || distance < suggestion->distance) {
		suggestion->best = candidate;
		suggestion->distance = distance;
	}
	return !distance;
}
