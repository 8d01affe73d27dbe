/* SPDX-License-Identifier: GPL-2.0 OR LGPL-2.1-or-later */
/*
 * The few basics that let this directory build into both sercos.ko and libsercos.
 */
#ifndef SERCOS_COMMON_H
#define SERCOS_COMMON_H

#ifdef __KERNEL__
#include <linux/errno.h>
#include <linux/kernel.h>
#include <linux/math64.h>
#include <linux/string.h>
#else
#include <errno.h>
#include <stdbool.h>
#include <stdio.h>
#include <string.h>

#ifndef ARRAY_SIZE
#define ARRAY_SIZE(array) (sizeof(array) / sizeof(*(array)))
#endif
#endif

#include <linux/sercos.h>
#include <linux/types.h>

/* Divide in place and return the remainder; 32-bit kernels have no 64-bit '/'. */
static inline __u32 sercos_divide(__u64 *value, __u32 divisor)
{
	__u32 rest;

#ifdef __KERNEL__
	*value = div_u64_rem(*value, divisor, &rest);
#else
	rest = *value % divisor;
	*value /= divisor;
#endif
	return rest;
}

#endif /* SERCOS_COMMON_H */
