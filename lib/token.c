// SPDX-License-Identifier: LGPL-2.1-or-later
/*
 * Cut text into items, and read an item as a number or an IDN.
 */
#include <locale.h>
#include <math.h>
#include <stdlib.h>
#include <sys/param.h>

#include "ascii.h"
#include "failure.h"
#include "token.h"

#define SEPARATORS   BLANKS ","
#define MAX_PLACES   19
#define MAX_EXPONENT 9999

static bool has_radix_prefix(const char *text)
{
	return skip_prefix(text, "0x") || skip_prefix(text, "0b");
}

/* The first item that may be a number with a decimal comma, such as "1,5", or NULL. */
const char *sercos_find_decimal_comma(const char *text)
{
	while (*text) {
		size_t length = strcspn(text, SEPARATORS);
		const char *end = text + length;

		if (length && *end == ',' && is_digit(end[1]) && !has_radix_prefix(end + 1) &&
		    strspn(text, "+-." DIGITS) == length)
			return text;
		text = end + strspn(end, SEPARATORS);
	}
	return NULL;
}

int sercos_refuse_decimal_comma(const char *text, struct sercos_error *error)
{
	const char *item = sercos_find_decimal_comma(text);

	if (!item)
		return 0;
	return fail_invalid(
		error,
		"'%.*s' may have a decimal comma: write a decimal point, no thousands separator, and a blank after each comma of a list",
		utf8_fit(item, MIN(strcspn(item, BLANKS), EXCERPT_SIZE)), item);
}

/*
 * Copies the next item into @token, which holds TOKEN_SIZE bytes. Blanks and at most one comma
 * part the items. Returns 1, 0 at the end, or -EINVAL.
 */
int sercos_token_next(const char **cursor, char *token, struct sercos_error *error)
{
	const char *text = skip_blanks(*cursor);
	size_t length = strcspn(text, SEPARATORS);

	if (!*text)
		return 0;
	if (!length)
		return fail_invalid(error, "an item is missing before a comma");
	if (length >= TOKEN_SIZE)
		return fail_invalid(error, "'%.*s...' is longer than %d characters",
				    utf8_fit(text, 20), text, TOKEN_SIZE - 1);

	memcpy(token, text, length);
	token[length] = 0;
	text = skip_blanks(text + length);
	*cursor = text + (*text == ',');
	return 1;
}

/* Reads digits, if there are any and their value is at most @limit. */
static bool take_digits(const char **cursor, unsigned int limit, unsigned int *value)
{
	const char *text = *cursor;

	if (!is_digit(*text))
		return false;
	for (*value = 0; is_digit(*text); text++) {
		*value = *value * 10 + (*text - '0');
		if (*value > limit)
			return false;
	}
	*cursor = text;
	return true;
}

static bool take_suffix(const char **cursor, unsigned int *value)
{
	return *(*cursor)++ == '.' && take_digits(cursor, UINT8_MAX, value);
}

/* Later generations of the bus add an instance and an element, as in S-0-0601.1.11. */
bool sercos_token_long_idn(const char *token, uint32_t *idn)
{
	bool product = to_lower(*token) == 'p';
	unsigned int set = 0, block, instance = 0, element = 0;

	if (!product && to_lower(*token) != 's')
		return false;
	token += token[1] == '-' ? 2 : 1;
	if (!take_digits(&token, 0xfff, &block))
		return false;
	if (*token == '-') {
		set = block;
		token++;
		if (set > 7 || !take_digits(&token, 0xfff, &block))
			return false;
	}
	if (*token && (!take_suffix(&token, &instance) || !take_suffix(&token, &element) || *token))
		return false;

	*idn = instance << 24 | element << 16 | (product ? 0x8000 : 0) | set << 12 | block;
	return true;
}

/* Only the forms that begin with S or P. */
bool sercos_token_idn(const char *token, uint16_t *idn)
{
	uint32_t wide;

	if (!sercos_token_long_idn(token, &wide) || wide > UINT16_MAX)
		return false;
	*idn = wide;
	return true;
}

/* An IDN, also a long one, as the value of another. */
bool sercos_token_idn_number(const char *token, struct sercos_number *number)
{
	uint32_t idn;

	if (!sercos_token_long_idn(token, &idn))
		return false;
	*number = (struct sercos_number){ .magnitude = idn, .raw = true, .has_magnitude = true };
	return true;
}

static bool read_pattern(const char *text, struct sercos_number *number)
{
	static const char digits[] = "0123456789abcdef";
	unsigned int bits = to_lower(text[1]) == 'x' ? 4 : 1;

	number->raw = true;
	number->has_magnitude = true;
	if (!text[2])
		return false;
	for (text += 2; *text; text++) {
		const char *digit = memchr(digits, to_lower(*text), 1U << bits);

		if (!digit)
			return false;
		if (number->magnitude >> (64 - bits))
			number->has_magnitude = false;
		number->magnitude = number->magnitude << bits | (digit - digits);
	}
	return true;
}

/* The number is @count @digits times ten to the @exponent. */
static void set_magnitude(struct sercos_number *number, const char *digits, size_t count,
			  int exponent)
{
	__u64 value = 0;

	for (; count && digits[count - 1] == '0'; count--)
		exponent++;
	if (!count)
		exponent = 0;
	for (size_t i = 0; i < count; i++)
		if (__builtin_mul_overflow(value, 10, &value) ||
		    __builtin_add_overflow(value, digits[i] - '0', &value))
			return;
	for (; exponent > 0; exponent--)
		if (__builtin_mul_overflow(value, 10, &value))
			return;
	if (exponent < -MAX_PLACES)
		return;

	number->magnitude = value;
	number->places = -exponent;
	number->has_magnitude = true;
}

static void set_floats(struct sercos_number *number, const char *token)
{
	locale_t plain = newlocale(LC_ALL_MASK, "C", NULL);
	bool zero = number->has_magnitude && !number->magnitude;
	double wide;
	float narrow;

	if (!plain)
		return;
	wide = strtod_l(token, NULL, plain);
	narrow = strtof_l(token, NULL, plain);
	freelocale(plain);

	memcpy(&number->ieee64, &wide, sizeof(wide));
	memcpy(&number->ieee32, &narrow, sizeof(narrow));
	number->has_ieee64 = isfinite(wide) && (wide != 0 || zero);
	number->has_ieee32 = isfinite(narrow) && (narrow != 0 || zero);
}

static bool read_decimal(const char *text, struct sercos_number *number)
{
	char digits[TOKEN_SIZE];
	bool after_point = false;
	size_t count = 0;
	int exponent = 0;

	for (; count < sizeof(digits); text++) {
		if (is_digit(*text)) {
			digits[count++] = *text;
			exponent -= after_point;
		} else if (*text == '.' && !after_point) {
			after_point = true;
		} else {
			break;
		}
	}
	if (to_lower(*text) == 'e') {
		bool negative = text[1] == '-';
		unsigned int power;

		text += negative || text[1] == '+' ? 2 : 1;
		if (!take_digits(&text, MAX_EXPONENT, &power))
			return false;
		exponent += negative ? -(int)power : (int)power;
	}
	if (!count || *text)
		return false;

	set_magnitude(number, digits, count, exponent);
	return true;
}

bool sercos_token_number(const char *token, struct sercos_number *number)
{
	const char *text = token + (*token == '-' || *token == '+');
	uint16_t idn;

	*number = (struct sercos_number){ .negative = *token == '-' };
	if (sercos_token_idn(token, &idn)) {
		number->magnitude = idn;
		number->has_magnitude = true;
		number->raw = true;
		return true;
	}
	if (has_radix_prefix(text))
		return read_pattern(text, number);
	if (!read_decimal(text, number))
		return false;
	set_floats(number, token);
	return true;
}
