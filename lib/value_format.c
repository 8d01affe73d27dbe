// SPDX-License-Identifier: LGPL-2.1-or-later
/*
 * Values as text that reads back to the same bytes.
 */
#include <float.h>
#include <inttypes.h>
#include <locale.h>
#include <math.h>
#include <stdlib.h>

#include <sercos/text.h>

#include "token.h"
#include "value.h"

/* Digit by digit, because count times factor can exceed 64 bits. */
static void format_decimal(uint64_t magnitude, bool negative, uint32_t attribute, char *text)
{
	unsigned int places = attr_places(attribute), count = 0;
	char digits[SERCOS_ITEM_SIZE];
	uint32_t carry = 0;

	do {
		carry += magnitude % 10 * attr_factor(attribute);
		digits[count++] = (char)('0' + carry % 10);
		carry /= 10;
		magnitude /= 10;
	} while (magnitude || carry || count <= places);

	if (negative)
		*text++ = '-';
	while (count) {
		if (count == places)
			*text++ = '.';
		*text++ = digits[--count];
	}
	*text = 0;
}

static void format_binary(uint64_t bits, unsigned int size, char *text)
{
	*text++ = '0';
	*text++ = 'b';
	for (unsigned int i = 8 * size; i--;)
		*text++ = bits >> i & 1 ? '1' : '0';
	*text = 0;
}

/* With the fewest digits that give the same number again. */
static bool format_float(double real, unsigned int size, char *text)
{
	locale_t plain, previous;

	if (size < 4 || !isfinite(real))
		return false;
	plain = newlocale(LC_ALL_MASK, "C", NULL);
	if (!plain)
		return false;

	previous = uselocale(plain);
	for (int digits = FLT_DIG; digits <= DBL_DECIMAL_DIG; digits++) {
		snprintf(text, SERCOS_ITEM_SIZE, "%.*g", digits, real);
		if ((size == 4 ? strtof(text, NULL) : strtod(text, NULL)) == real)
			break;
	}
	uselocale(previous);
	freelocale(plain);
	return true;
}

char *sercos_value_format_item(const struct sercos_value *value, size_t index, char *text)
{
	unsigned int type = attr_type(value->attribute), size = attr_item_size(value->attribute);
	int64_t counts = sercos_value_int(value, index);
	uint64_t bits = counts;

	if (index >= sercos_value_count(value))
		*text = 0;
	else if (type == ATTR_SIGNED && counts < 0)
		format_decimal(-bits, true, value->attribute, text);
	else if (type == ATTR_SIGNED || type == ATTR_UNSIGNED)
		format_decimal(bits, false, value->attribute, text);
	else if (type == ATTR_BINARY)
		format_binary(bits, size, text);
	else if (type == ATTR_IDN && bits <= UINT32_MAX)
		sercos_long_idn_format(bits, text);
	else if (type != ATTR_FLOAT || !format_float(sercos_value_real(value, index), size, text))
		snprintf(text, SERCOS_ITEM_SIZE, "0x%0*" PRIX64, (int)(2 * size) & 31, bits);
	return text;
}

static char *format_text(const struct sercos_value *value)
{
	size_t size = value->size;
	char *text;

	/* Drives pad texts with zeros. */
	while (size && !value->data[size - 1])
		size--;
	text = malloc(4 * size + 1);
	if (text)
		sercos_text_escape(value->data, size, text, 4 * size + 1);
	return text;
}

char *sercos_value_format(const struct sercos_value *value)
{
	size_t count = sercos_value_count(value);
	char *text, *end;

	if (attr_type(value->attribute) == ATTR_TEXT)
		return format_text(value);

	text = malloc(count * (SERCOS_ITEM_SIZE + 2) + 1);
	if (!text)
		return NULL;
	end = text;
	*end = 0;
	for (size_t i = 0; i < count; i++) {
		if (i)
			end = stpcpy(end, ", ");
		end += strlen(sercos_value_format_item(value, i, end));
	}
	return text;
}
