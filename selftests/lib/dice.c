// SPDX-License-Identifier: GPL-2.0
#include <stdio.h>
#include <stdlib.h>

#include "dice.h"

static uint64_t state;

void dice_start(void)
{
	unsigned long long seed = strtoull(getenv("SERCOS_FUZZ_SEED") ?: "1", NULL, 0);

	printf("# SERCOS_FUZZ_SEED=%llu\n", seed);
	fflush(stdout);
	dice_seed(seed);
}

void dice_seed(uint64_t seed)
{
	state = seed;
}

/* SplitMix64, which makes unrelated series of neighbouring seeds. */
uint64_t dice_bits(void)
{
	uint64_t bits = state += 0x9e3779b97f4a7c15;

	bits = (bits ^ bits >> 30) * 0xbf58476d1ce4e5b9;
	bits = (bits ^ bits >> 27) * 0x94d049bb133111eb;
	return bits ^ bits >> 31;
}

uint32_t dice_below(uint32_t limit)
{
	return dice_bits() % limit;
}

bool dice_one_in(uint32_t count)
{
	return !dice_below(count);
}

uint64_t dice_edge(void)
{
	uint64_t power = 1ULL << DICE_PICK(5, 7, 8, 10, 15, 16, 31, 32, 63);

	switch (dice_below(4)) {
	case 0:
		return dice_below(10);
	case 1:
		return power + dice_below(3) - 1;
	case 2:
		return -(uint64_t)dice_below(3);
	default:
		return dice_bits();
	}
}

void dice_fill(void *data, size_t size)
{
	uint8_t *bytes = data;

	while (size--)
		*bytes++ = dice_bits();
}
