// SPDX-License-Identifier: LGPL-2.1-or-later
/*
 * Make text of unknown origin safe for a terminal and for JSON.
 */
#include <stdio.h>
#include <string.h>

#include <sercos/text.h>

#include "utf8.h"

/* Controls, and the characters that break a line or turn the direction of writing. */
static bool is_unsafe(uint32_t code)
{
	return code < 0x20 || (code >= 0x7f && code < 0xa0) || (code >= 0x2028 && code <= 0x202e) ||
	       (code >= 0x2066 && code <= 0x2069);
}

size_t sercos_text_escape(const void *data, size_t size, char *text, size_t room)
{
	const uint8_t *bytes = data;
	size_t length = 0;

	if (room)
		text[0] = 0;
	while (size) {
		uint32_t code;
		size_t used = utf8_next(bytes, size, &code);
		char piece[12] = "";

		if (!used)
			code = *bytes;
		if (is_unsafe(code))
			snprintf(piece, sizeof(piece), code < 0x100 ? "\\x%02x" : "\\u%04x", code);
		else if (used)
			memcpy(piece, bytes, used);
		else
			snprintf(piece, sizeof(piece), "%c%c", 0xc0 | code >> 6,
				 0x80 | (code & 0x3f));

		if (length + strlen(piece) < room)
			memcpy(text + length, piece, strlen(piece) + 1);
		length += strlen(piece);
		bytes += used ? used : 1;
		size -= used ? used : 1;
	}
	return length;
}
