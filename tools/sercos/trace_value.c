// SPDX-License-Identifier: GPL-2.0
/*
 * Making a value of the words that a service channel has carried. The master does not ask for the
 * attribute of an IDN whose size it knows, so that must often be guessed.
 */
#include "trace.h"

#define ATTRIBUTE(type, size_code) ((uint32_t)(type) << 20 | (size_code) << 16 | 1)
#define WORD			   1
#define LONG			   2
#define BYTE_LIST		   4
#define WORD_LIST		   5
#define LENGTHS_BYTES		   4

static bool is_idn_list(uint16_t idn)
{
	static const uint16_t lists[] = { 16, 17, 18, 19, 21, 22, 24, 25, 187, 188, 192 };

	for (size_t i = 0; i < ARRAY_SIZE(lists); i++)
		if (lists[i] == idn)
			return true;
	return false;
}

static bool is_text(uint16_t idn)
{
	return idn == 30 || idn == 95 || (idn >= 140 && idn <= 143);
}

static uint32_t guess_attribute(uint16_t idn, unsigned int element, size_t size)
{
	if (element == SERCOS_ELEMENT_DATA && is_idn_list(idn))
		return ATTRIBUTE(SERCOS_TYPE_IDN, WORD_LIST);
	if (element == SERCOS_ELEMENT_DATA && is_text(idn))
		return ATTRIBUTE(SERCOS_TYPE_TEXT, BYTE_LIST);
	if (size == sizeof(uint16_t))
		return ATTRIBUTE(SERCOS_TYPE_UNSIGNED, WORD);
	return size == sizeof(uint32_t) ? ATTRIBUTE(SERCOS_TYPE_SIGNED, LONG) : 0;
}

static uint32_t attribute_of(uint16_t idn, unsigned int element, uint32_t known, size_t size)
{
	if (element == SERCOS_ELEMENT_NAME || element == SERCOS_ELEMENT_UNIT)
		return ATTRIBUTE(SERCOS_TYPE_TEXT, BYTE_LIST);
	if (element == SERCOS_ELEMENT_ATTRIBUTE)
		return ATTRIBUTE(SERCOS_TYPE_HEX, LONG);
	if (!known || (element != SERCOS_ELEMENT_DATA && (known & SERCOS_ATTRIBUTE_LIST)))
		return guess_attribute(idn, element, size);
	return known;
}

struct sercos_value *value_from_wire(uint16_t idn, unsigned int element, uint32_t attribute,
				     const uint8_t *data, size_t size)
{
	struct sercos_value *value = NULL;
	size_t skipped = 0, length = size;

	attribute = attribute_of(idn, element, attribute, size);
	if ((attribute & SERCOS_ATTRIBUTE_LIST) && size >= LENGTHS_BYTES) {
		/* The length word only tells of a padding byte: some drives count items in it. */
		skipped = LENGTHS_BYTES;
		length -= LENGTHS_BYTES + (word_at(data) + LENGTHS_BYTES + 1U == size &&
					   sercos_attribute_size(attribute) == 1);
	}
	if (attribute && !sercos_value_new(attribute, data + skipped, length, &value, NULL))
		return value;
	sercos_value_new(ATTRIBUTE(SERCOS_TYPE_HEX, WORD_LIST), data, size, &value, NULL);
	return value;
}
