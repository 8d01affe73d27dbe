/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * Reading UTF-8.
 */
#ifndef LIB_UTF8_H
#define LIB_UTF8_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>
#include <string.h>

/* Returns the length of the first character of @size > 0 bytes, or 0 if it is not valid. */
static inline size_t utf8_next(const uint8_t *bytes, size_t size, uint32_t *code)
{
	static const uint32_t least[] = { 0, 0, 0x80, 0x800, 0x10000 };
	size_t length = 2 + (*bytes >= 0xe0) + (*bytes >= 0xf0);

	*code = *bytes;
	if (*bytes < 0x80)
		return 1;
	if (*bytes < 0xc0 || *bytes >= 0xf8 || length > size)
		return 0;

	*code &= 0x7fU >> length;
	for (size_t i = 1; i < length; i++) {
		if ((bytes[i] & 0xc0) != 0x80)
			return 0;
		*code = *code << 6 | (bytes[i] & 0x3f);
	}
	if (*code < least[length] || *code > 0x10ffff || (*code >= 0xd800 && *code < 0xe000))
		return 0;
	return length;
}

/* How many bytes of @text, up to @most, make whole characters. */
static inline int utf8_fit(const char *text, size_t most)
{
	size_t length = strnlen(text, most);

	for (int back = 0; back < 3 && length && (text[length] & 0xc0) == 0x80; back++)
		length--;
	return (int)length;
}

#endif /* LIB_UTF8_H */
