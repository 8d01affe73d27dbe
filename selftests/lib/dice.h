/* SPDX-License-Identifier: GPL-2.0 */
/*
 * Seeded chance, for fuzzers and stress tests. A program plays one bounded round, the same
 * for the same seed; make fuzz runs it again and again with other seeds.
 */
#ifndef SELFTESTS_DICE_H
#define SELFTESTS_DICE_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

/* Seed from SERCOS_FUZZ_SEED (default 1), and print that. */
void dice_start(void);
void dice_seed(uint64_t seed);
uint64_t dice_bits(void);
/* From 0 to @limit - 1. */
uint32_t dice_below(uint32_t limit);
bool dice_one_in(uint32_t count);
/* Small, next to a power of two, or anything. */
uint64_t dice_edge(void);
void dice_fill(void *data, size_t size);

#define DICE_PICK(...)                                                        \
	({                                                                    \
		const uint64_t choices_[] = { __VA_ARGS__ };                  \
		choices_[dice_below(sizeof(choices_) / sizeof(choices_[0]))]; \
	})

#endif /* SELFTESTS_DICE_H */
