// SPDX-License-Identifier: LGPL-2.1-or-later
/*
 * How SERCOS-ASCII spells a number and a text.
 */
#include <stdlib.h>

#include "ascii.h"
#include "failure.h"
#include "params.h"
#include "value.h"

#define MAX_PADDING 255

/* Reads a length in bytes, which a blank or the end of the line must follow. */
bool sercos_ascii_length(const char **cursor, uint32_t *length)
{
	const char *text = skip_blanks(*cursor);
	size_t digits = strspn(text, DIGITS);

	if (!digits || digits > 9 || (text[digits] && !is_blank(text[digits])))
		return false;
	*length = strtoul(text, NULL, 10);
	*cursor = text + digits;
	return true;
}

/* "0000.0001.0010.1011", with or without its points and "0b". */
static bool read_binary(const char *text, struct sercos_number *number)
{
	char token[TOKEN_SIZE] = "0b";
	size_t length = 2;

	for (text = skip_prefix(text, "0b") ?: text; *text; text++) {
		if (length == sizeof(token) - 1)
			return false;
		if (*text != '.')
			token[length++] = *text;
	}
	return sercos_token_number(token, number);
}

static bool read_hex(const char *text, struct sercos_number *number)
{
	return skip_prefix(text, "0x") && sercos_token_number(text, number);
}

/* Returns NULL, or what @text is not. */
static const char *read_item(const char *text, uint32_t attribute, struct sercos_number *number)
{
	uint16_t idn;

	switch (attr_type(attribute)) {
	case ATTR_BINARY:
		return read_binary(text, number) ? NULL : "binary number";
	case ATTR_HEX:
		return read_hex(text, number) ? NULL : "hexadecimal number that begins with 0x";
	case ATTR_IDN:
		return sercos_token_idn_number(text, number) || read_hex(text, number) ? NULL :
											 "IDN";
	default:
		if (strlen(text) >= TOKEN_SIZE || sercos_token_idn(text, &idn))
			return "number";
		return sercos_token_number(text, number) ? NULL : "number";
	}
}

/* "1.000" is one, or a thousand; only the attribute's own count of places tells which. */
static bool may_have_thousands(const char *text, uint32_t attribute)
{
	const char *point = strchr(text, '.');

	return (attr_type(attribute) == ATTR_SIGNED || attr_type(attribute) == ATTR_UNSIGNED) &&
	       attr_places(attribute) < 3 && point && strspn(point + 1, DIGITS) == 3;
}

/* One value or item from a @line without blanks at its ends. */
int sercos_ascii_item(const char *line, uint32_t attribute, uint8_t *item,
		      struct sercos_error *error)
{
	struct sercos_number number;
	const char *problem;

	if (sercos_find_decimal_comma(line))
		return fail_invalid(
			error,
			"'%.*s' may have a decimal comma: write a decimal point, and no thousands separator",
			EXCERPT(line));
	if (may_have_thousands(line, attribute))
		return fail_invalid(
			error,
			"'%.*s' may have a thousands separator, or has more decimal places than the IDN",
			EXCERPT(line));

	problem = read_item(line, attribute, &number);
	if (problem)
		return fail_invalid(error, "'%.*s' is no %s", EXCERPT(line), problem);
	problem = sercos_number_encode(&number, attribute, item);
	return problem ? fail_invalid(error, "the value %.*s %s", EXCERPT(line), problem) : 0;
}

/* Returns the characters in @size bytes, or SIZE_MAX if one is not Latin-1. @out may be NULL. */
static size_t to_latin1(const char *text, size_t size, uint8_t *out)
{
	size_t count = 0;

	for (size_t used; size; text += used, size -= used) {
		uint32_t code;

		used = utf8_next((const uint8_t *)text, size, &code);
		if (!used || code > UINT8_MAX)
			return SIZE_MAX;
		if (out)
			out[count] = code;
		count++;
	}
	return count;
}

/*
 * "LENGTH MAXIMUM TEXT", from a @line without blanks at its end. Editors add and drop such blanks
 * and change the encoding, so the length decides both: how many blanks belong to the text, and
 * whether the drive holds it in UTF-8 or with a byte for each character.
 */
int sercos_ascii_text(const char *line, uint32_t attribute, struct sercos_value **value,
		      struct sercos_error *error)
{
	size_t size, characters;
	uint32_t length, most;
	const char *text = line;

	if (!sercos_ascii_length(&text, &length) || !sercos_ascii_length(&text, &most))
		return fail_invalid(error, "'%.*s' is no text with two lengths before it",
				    EXCERPT(line));
	if (length > SERCOS_MAX_DATA)
		return fail_invalid(error, "the text is longer than the limit of %d bytes",
				    SERCOS_MAX_DATA);
	text += !!*text;
	size = strlen(text);
	characters = to_latin1(text, size, NULL);
	if (size > length && characters > length)
		return fail_invalid(error,
				    "the text is longer than the %u bytes that its line gives",
				    length);
	if (length > size + MAX_PADDING)
		return fail_invalid(error,
				    "the text is far shorter than the %u bytes that its line gives",
				    length);

	*value = sercos_value_alloc(attribute, length);
	if (!*value)
		return fail_memory(error);
	(*value)->max_size = most;
	memset((*value)->data, ' ', length);
	if (size == length || characters > length)
		memcpy((*value)->data, text, size);
	else
		to_latin1(text, size, (*value)->data);
	return 0;
}
