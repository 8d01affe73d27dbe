// SPDX-License-Identifier: GPL-2.0 OR LGPL-2.1-or-later
/*
 * Turn a number into the bytes that an attribute calls for. Nothing is rounded.
 */
#include "idn.h"

static const char too_large[] = "is too large for the size of the IDN";
static const char too_fine[] = "has more decimal places than the IDN";

static const char *encode_integer(const struct sercos_number *number, __u32 attribute, __u64 limit,
				  __u64 *bits)
{
	unsigned int type = attr_type(attribute);
	bool scaled = type == ATTR_UNSIGNED || type == ATTR_SIGNED;
	unsigned int wanted = scaled ? attr_places(attribute) : 0;
	unsigned int places = number->places;
	__u64 value = number->magnitude;

	for (; places > wanted; places--)
		if (sercos_divide(&value, 10))
			return too_fine;
	for (; places < wanted; places++)
		if (__builtin_mul_overflow(value, 10, &value))
			return too_large;
	if (scaled && sercos_divide(&value, attr_factor(attribute)))
		return "is no multiple of the IDN's smallest step";

	if (type == ATTR_SIGNED)
		limit = (limit >> 1) + number->negative;
	else if (number->negative && value)
		return "is negative, but the IDN has no sign";
	if (value > limit)
		return too_large;

	*bits = number->negative ? -value : value;
	return NULL;
}

static const char *encode_float(const struct sercos_number *number, unsigned int size, __u64 *bits)
{
	if (size == 4 && number->has_ieee32)
		*bits = number->ieee32;
	else if (size == 8 && number->has_ieee64)
		*bits = number->ieee64;
	else
		return "does not fit the IDN's floating-point format";
	return NULL;
}

/**
 * sercos_number_encode() - encode one value, or one item of a list
 * @number: the number, in the unit that the IDN is displayed in
 * @attribute: the IDN's attribute
 * @item: receives attr_item_size() bytes, little-endian
 *
 * Return: NULL, or why it cannot be done, in words that follow "the value".
 */
const char *sercos_number_encode(const struct sercos_number *number, __u32 attribute, __u8 *item)
{
	unsigned int size = attr_item_size(attribute);
	const char *problem;
	__u64 limit, bits = 0;
	unsigned int i;

	if (!size)
		return "has no size in the IDN's attribute";
	limit = ~0ULL >> (64 - 8 * size);

	if (attr_type(attribute) == ATTR_FLOAT && !number->raw) {
		problem = encode_float(number, size, &bits);
	} else if (!number->has_magnitude) {
		problem = "is beyond the range or precision of the IDN";
	} else if (number->raw) {
		bits = number->magnitude;
		problem = bits > limit ? too_large : NULL;
		if (number->negative)
			problem = "is a bit pattern and can have no sign";
	} else {
		problem = encode_integer(number, attribute, limit, &bits);
	}
	if (problem)
		return problem;

	for (i = 0; i < size; i++)
		item[i] = bits >> 8 * i;
	return NULL;
}
