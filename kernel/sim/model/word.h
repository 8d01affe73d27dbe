/* SPDX-License-Identifier: GPL-2.0 */
/*
 * Words and numbers in the DRIVES text and in commands to the side door.
 */
#ifndef MODEL_WORD_H
#define MODEL_WORD_H

#include "base.h"

/* A piece of a longer string. */
struct model_word {
	const char *text;
	int length;
};

struct model_word model_next_word(const char **text);
bool model_word_split(struct model_word *rest, char separator, struct model_word *head);
bool model_word_is(struct model_word word, const char *name);
bool model_word_number(struct model_word word, s64 least, s64 most, s64 *number);

#endif /* MODEL_WORD_H */
