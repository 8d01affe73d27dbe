// SPDX-License-Identifier: GPL-2.0 OR LGPL-2.1-or-later
/*
 * Operation modes in words.
 */
#include "mode.h"
#include "mode_names.h"

#define STANDARD_BITS (MODE_LOOP | MODE_LAGLESS)

static const struct sercos_mode_name names[] = {
	{ "position", 3 },
	{ "velocity", 2 },
	{ "torque", 1 },
	{ "position-external", 4 },
	{ "position-both", 5 },
	{ "position-lagless", 11 },
	{ "position-external-lagless", 12 },
	{ "position-both-lagless", 13 },
};

/**
 * sercos_mode_name_at() - go through the modes that have a name
 * @index: from 0
 *
 * Return: the mode, or NULL past the last.
 */
const struct sercos_mode_name *sercos_mode_name_at(unsigned int index)
{
	return index < ARRAY_SIZE(names) ? &names[index] : NULL;
}

/**
 * sercos_mode_format() - give a mode's number and name, as in "5 (position-both)"
 * @mode: a value of S-0-0032 to S-0-0035
 * @text: holds MODE_TEXT_SIZE bytes
 *
 * Return: @text.
 */
const char *sercos_mode_format(__u16 mode, char *text)
{
	const char *name = mode ? "of no kind that a ring file has a name for" : "none";
	unsigned int i, more = 0;

	if (mode & MODE_MAKERS_OWN)
		name = "one of the maker's own";
	for (i = 0; !(mode & MODE_MAKERS_OWN) && i < ARRAY_SIZE(names); i++) {
		if (names[i].value == (mode & STANDARD_BITS)) {
			name = names[i].name;
			more = mode & ~STANDARD_BITS;
		}
	}

	if (more)
		snprintf(text, MODE_TEXT_SIZE, "0x%04X (%s, with the bits 0x%04X)", mode, name,
			 more);
	else
		snprintf(text, MODE_TEXT_SIZE, mode > STANDARD_BITS ? "0x%04X (%s)" : "%u (%s)",
			 mode, name);
	return text;
}
