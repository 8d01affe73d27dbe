/* SPDX-License-Identifier: GPL-2.0 */
/*
 * What kernel/core/portable.h takes from the kernel, for the host.
 */
#ifndef SELFTESTS_KERNEL_SHIM_H
#define SELFTESTS_KERNEL_SHIM_H

#include <endian.h>
#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>
#include <stdlib.h>
#include <string.h>

#include <linux/types.h>

typedef __u8 u8;
typedef __u16 u16;
typedef __u32 u32;
typedef __u64 u64;
typedef __s8 s8;
typedef __s16 s16;
typedef __s32 s32;
typedef __s64 s64;

#define U8_MAX	      UINT8_MAX
#define S32_MIN	      INT32_MIN
#define S32_MAX	      INT32_MAX
#define NSEC_PER_MSEC 1000000L
#define NSEC_PER_SEC  1000000000L

#define noinline	    __attribute__((noinline))
#define likely(condition)   __builtin_expect(!!(condition), 1)
#define unlikely(condition) __builtin_expect(!!(condition), 0)
#define barrier()	    __atomic_signal_fence(__ATOMIC_SEQ_CST)
#define READ_ONCE(object)   (*(const volatile __typeof__(object) *)&(object))

#define container_of(pointer, type, member) ((type *)((char *)(pointer)-offsetof(type, member)))

#define BIT(number) (1UL << (number))
#define __ffs(bits) __builtin_ctzl(bits)

/* The guard gives none of these an argument with a side effect. */
#define abs(value)			  llabs(value)
#define min(a, b)			  ((a) < (b) ? (a) : (b))
#define max(a, b)			  ((a) > (b) ? (a) : (b))
#define clamp(value, least, most)	  min(max(value, least), most)
#define min_t(type, a, b)		  min((type)(a), (type)(b))
#define max_t(type, a, b)		  max((type)(a), (type)(b))
#define clamp_t(type, value, least, most) clamp((type)(value), (type)(least), (type)(most))

static inline int fls64(u64 bits)
{
	return bits ? 64 - __builtin_clzll(bits) : 0;
}

static inline int fls(u32 bits)
{
	return fls64(bits);
}

static inline s64 div_s64(s64 dividend, s32 divisor)
{
	return dividend / divisor;
}

static inline s64 div_s64_rem(s64 dividend, s32 divisor, s32 *rest)
{
	*rest = (s32)(dividend % divisor);
	return dividend / divisor;
}

static inline u64 mul_u64_u32_div(u64 value, u32 times, u32 per)
{
	return value / per * times + value % per * times / per;
}

static inline u16 get_unaligned_le16(const void *from)
{
	u16 value;

	memcpy(&value, from, sizeof(value));
	return le16toh(value);
}

static inline u32 get_unaligned_le32(const void *from)
{
	u32 value;

	memcpy(&value, from, sizeof(value));
	return le32toh(value);
}

static inline u64 get_unaligned_le64(const void *from)
{
	u64 value;

	memcpy(&value, from, sizeof(value));
	return le64toh(value);
}

static inline void put_unaligned_le16(u16 value, void *to)
{
	value = htole16(value);
	memcpy(to, &value, sizeof(value));
}

static inline void put_unaligned_le32(u32 value, void *to)
{
	value = htole32(value);
	memcpy(to, &value, sizeof(value));
}

#endif /* SELFTESTS_KERNEL_SHIM_H */
