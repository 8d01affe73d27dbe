// SPDX-License-Identifier: GPL-2.0
/*
 * However long a recording of the scope is, its picture loses no spike and no gap.
 */
#include "../../tools/sercos/envelope.c" /* NOLINT(bugprone-suspicious-include) */
#include "dice.h"
#include "kselftest_harness.h"

#define MOST_SAMPLES 20000

static struct sample {
	uint64_t offset;
	struct column column;
} samples[MOST_SAMPLES];

static struct envelope envelope;

static struct column any_column(void)
{
	int64_t value = (int32_t)dice_edge();

	if (dice_one_in(1000))
		return (struct column){ .broken = true };
	return (struct column){ (double)value, (double)value, value, ~value, .filled = true };
}

/* Returns how many samples there are. */
static unsigned int fill(void)
{
	unsigned int count = 1 + dice_below(DICE_PICK(10, ENVELOPE_COLUMNS, MOST_SAMPLES));
	uint64_t offset = 0;

	memset(&envelope, 0, sizeof(envelope));
	for (unsigned int i = 0; i < count; i++) {
		samples[i] = (struct sample){ offset, any_column() };
		envelope_add(&envelope, offset, &samples[i].column);
		offset += 1 + (dice_one_in(5000) ? dice_below(1000000) : 0);
	}
	return count;
}

TEST(each_column_has_the_extremes_of_its_cycles)
{
	dice_start();
	for (int round = 0; round < 100; round++) {
		unsigned int count = fill(), next = 0;

		ASSERT_GE(ENVELOPE_COLUMNS, envelope.used);
		ASSERT_TRUE(!envelope.shift || envelope.used > ENVELOPE_COLUMNS / 2);
		for (unsigned int i = 0; i < envelope.used; i++) {
			const struct column *column = &envelope.column[i];
			bool has_low = false, has_high = false, broken = false;
			uint64_t ones = 0;

			for (; next < count && samples[next].offset >> envelope.shift == i;
			     next++) {
				const struct column *one = &samples[next].column;

				ASSERT_TRUE(!one->filled ||
					    (one->low >= column->low && one->high <= column->high));
				has_low |= one->filled && one->low == column->low;
				has_high |= one->filled && one->high == column->high;
				broken |= one->broken;
				ones |= one->ones;
			}
			ASSERT_EQ(column->filled, has_low && has_high);
			ASSERT_EQ(broken, column->broken);
			ASSERT_EQ(ones, column->ones);
		}
		ASSERT_EQ(count, next);
	}
}

TEST_HARNESS_MAIN
