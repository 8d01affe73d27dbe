/* SPDX-License-Identifier: GPL-2.0 */
/*
 * All that the model takes from its surroundings, in the kernel and in user space.
 *
 * The model has no locks: a front end makes one call at a time. Only creation and destruction
 * allocate or free memory.
 */
#ifndef MODEL_BASE_H
#define MODEL_BASE_H

#include <linux/types.h>

#ifdef __KERNEL__
#include <linux/kernel.h>
#include <linux/math64.h>
#include <linux/stdarg.h>
#include <linux/string.h>
#else
#include <stdarg.h>
#include <stdbool.h>
#include <stddef.h>
#include <stdio.h>
#include <string.h>

typedef __u8 u8;
typedef __u16 u16;
typedef __u32 u32;
typedef __u64 u64;
typedef __s16 s16;
typedef __s32 s32;
typedef __s64 s64;

#ifndef BIT
#define BIT(n) (1UL << (n))
#endif
#ifndef ARRAY_SIZE
#define ARRAY_SIZE(array) (sizeof(array) / sizeof(*(array)))
#endif
#ifndef __printf
#define __printf(text, first) __attribute__((__format__(__printf__, text, first)))
#endif
#endif

#define MODEL_MAX_DRIVES 254
#define MODEL_NS_PER_US	 1000
#define MODEL_NS_PER_MS	 1000000ULL

/**
 * struct model_host - what a front end provides
 * @context: first argument of the DMA operations
 * @alloc: return zeroed memory, or NULL
 * @free: release what @alloc returned; takes NULL
 * @dma_read: copy from a bus address; false if that cannot be done
 * @dma_write: copy to a bus address, ordered after earlier writes; false if that cannot be done
 */
struct model_host {
	void *context;
	void *(*alloc)(size_t size);
	void (*free)(void *memory);
	bool (*dma_read)(void *context, u64 address, void *to, size_t size);
	bool (*dma_write)(void *context, u64 address, const void *from, size_t size);
};

static inline u64 model_divide(u64 dividend, u32 divisor, u32 *remainder)
{
#ifdef __KERNEL__
	return div_u64_rem(dividend, divisor, remainder);
#else
	*remainder = dividend % divisor;
	return dividend / divisor;
#endif
}

static inline s64 model_abs(s64 value)
{
	return value < 0 ? -value : value;
}

static inline s64 model_min(s64 a, s64 b)
{
	return a < b ? a : b;
}

static inline s64 model_max(s64 a, s64 b)
{
	return a > b ? a : b;
}

static inline s64 model_limit(s64 value, s64 magnitude)
{
	return model_max(-magnitude, model_min(value, magnitude));
}

/* A repeatable series for any seed: a Weyl sequence through MurmurHash3's last step. */
static inline u32 model_random(u32 *seed)
{
	u32 value;

	*seed += 0x9e3779b9;
	value = (*seed ^ *seed >> 16) * 0x85ebca6b;
	value = (value ^ value >> 13) * 0xc2b2ae35;
	return value ^ value >> 16;
}

static inline u16 model_get16(const u8 *from)
{
	return from[0] | from[1] << 8;
}

static inline void model_put16(u8 *to, u16 value)
{
	to[0] = value & 0xff;
	to[1] = value >> 8;
}

/* Little-endian numbers of 1 to 8 bytes. */
static inline s64 model_get(const u8 *from, unsigned int size, bool is_signed)
{
	u64 value = is_signed && (from[size - 1] & 0x80) ? ~0ULL : 0;

	while (size--)
		value = value << 8 | from[size];
	return (s64)value;
}

static inline void model_put(u8 *to, unsigned int size, u64 value)
{
	for (; size; size--, value >>= 8)
		*to++ = value & 0xff;
}

#endif /* MODEL_BASE_H */
