/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * The inside of a value.
 */
#ifndef LIB_VALUE_H
#define LIB_VALUE_H

#include <sercos/value.h>

#include "idn.h"

#define ATTRIBUTE_OF(type, size_code) ((type) << 20 | (size_code) << 16 | 1)
#define ATTRIBUTE_WORD		      0x00010000U

struct sercos_value {
	uint32_t attribute;
	size_t max_size;
	size_t size;
	uint8_t data[];
};

struct sercos_value *sercos_value_alloc(uint32_t attribute, size_t size);

static inline uint64_t load_le(const uint8_t *bytes, unsigned int size)
{
	uint64_t bits = 0;

	while (size--)
		bits = bits << 8 | bytes[size];
	return bits;
}

static inline void store_le(uint8_t *bytes, unsigned int size, uint64_t bits)
{
	for (unsigned int i = 0; i < size; i++)
		bytes[i] = bits >> 8 * i;
}

/* @size is 1, 2, 4 or 8. */
static inline int64_t sign_extend(uint64_t bits, unsigned int size)
{
	uint64_t sign = 1ULL << (8 * size - 1);

	return (int64_t)(((bits & (2 * sign - 1)) ^ sign) - sign);
}

#endif /* LIB_VALUE_H */
