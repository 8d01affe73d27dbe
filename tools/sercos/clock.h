/* SPDX-License-Identifier: GPL-2.0 */
#ifndef SERCOS_CLOCK_H
#define SERCOS_CLOCK_H

#include <stdint.h>
#include <time.h>

#define NS_PER_MS 1000000LL
#define NS_PER_S  1000000000LL

static inline int64_t read_clock(clockid_t clock)
{
	struct timespec now;

	clock_gettime(clock, &now);
	return now.tv_sec * NS_PER_S + now.tv_nsec;
}

static inline int64_t now_ns(void)
{
	return read_clock(CLOCK_MONOTONIC);
}

static inline int64_t now_ms(void)
{
	return now_ns() / NS_PER_MS;
}

#endif /* SERCOS_CLOCK_H */
