// SPDX-License-Identifier: GPL-2.0
/*
 * The scope's quick way to print a number gives what printf() gives.
 */
#include <inttypes.h>

#include "../../tools/sercos/sample.c" /* NOLINT(bugprone-suspicious-include) */
#undef ARRAY_SIZE
#include "dice.h"
#include "kselftest_harness.h"

#define ROUNDS 50000

TEST(counts_are_exact_to_the_last_of_64_bits)
{
	dice_start();
	for (int round = 0; round < ROUNDS; round++) {
		struct channel channel = { .form = round % 2 ? FORM_SIGNED : FORM_UNSIGNED,
					   .weight = 1 };
		char ours[SAMPLE_SIZE], theirs[SAMPLE_SIZE];
		int64_t sample = (int64_t)dice_edge();

		snprintf(theirs, sizeof(theirs), round % 2 ? "%" PRId64 : "%" PRIu64, sample);
		ASSERT_STREQ(theirs, sample_format(&channel, sample, ours));
	}
}

TEST(scaled_values_have_their_places)
{
	dice_start();
	for (int round = 0; round < ROUNDS; round++) {
		struct channel channel = { .form = FORM_SIGNED, .places = (int)dice_below(9) };
		char ours[SAMPLE_SIZE], theirs[SAMPLE_SIZE];
		int64_t sample = (int32_t)dice_edge();

		channel.weight = (double)DICE_PICK(1, 2, 5, 36) / pow(10, channel.places);
		snprintf(theirs, sizeof(theirs), "%.*f", channel.places,
			 (double)sample * channel.weight);
		ASSERT_STREQ(theirs, sample_format(&channel, sample, ours));
	}
}

TEST_HARNESS_MAIN
