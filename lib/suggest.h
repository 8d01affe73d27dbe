/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * Match a word against the right ones, and remember the nearest.
 */
#ifndef LIB_SUGGEST_H
#define LIB_SUGGEST_H

#include <stdbool.h>
#include <stddef.h>

/* Up to this distance, a word is more likely mistyped than another. */
#define SUGGEST_NEAR 2

/* Begin with @typed alone. */
struct suggestion {
	const char *typed;
	const char *best;
	size_t distance;
};

bool sercos_suggest(struct suggestion *suggestion, const char *candidate);

#endif /* LIB_SUGGEST_H */
