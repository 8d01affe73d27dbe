// SPDX-License-Identifier: GPL-2.0
/*
 * What the master costs in system calls, accesses to the card and ring cycles.
 */
#include "count.h"
#include "rig_harness.h"

#define CYCLES	 50
#define ALL_IDNS S(17)

#define ASSERT_COUNTED(count) RIG_EXPLAINED(ASSERT_LE(0, (count)))

RIG_FIXTURE(counts, NULL)

static int start(unsigned int drives, unsigned int phase, const char *ring_keys,
		 const char *drive_keys)
{
	rig_stop();
	return count_start(drives) ?: count_up(drives, phase, ring_keys, drive_keys);
}

RIG_TEST(counts, a_cycle_is_one_system_call)
{
	ASSERT_OK(start(2, 4, "cycle = 4000\nwatchdog = 1000", ""));
	RIG_EXPLAINED(EXPECT_EQ(CYCLES, count_system_calls(CYCLES, 0, 0)));
}

RIG_TEST(counts, a_spinning_cycle_is_none)
{
	ASSERT_OK(start(1, 4, "cycle = 125\nwatchdog = 1000", ""));
	RIG_EXPLAINED(EXPECT_EQ(0, count_system_calls(CYCLES, 1, SERCOS_QUEUE_SPIN)));
}

RIG_TEST(counts, with_dma_a_cycle_reads_nothing_and_writes_twice)
{
	struct card_accesses accesses;

	for (unsigned int drives = 1; drives <= 16; drives *= 16) {
		ASSERT_OK(start(drives, 4, "cycle = 1000", ""));
		ASSERT_OK(count_accesses(CYCLES, &accesses));
		EXPECT_EQ(0, accesses.reads);
		EXPECT_GE(2 * CYCLES, accesses.writes);
		EXPECT_LE(CYCLES, accesses.writes);
	}
}

RIG_TEST(counts, without_dma_the_card_counts_each_word)
{
	struct card_accesses accesses;

	rig.without_dma = true;
	ASSERT_OK(start(4, 4, "cycle = 1000", ""));
	ASSERT_OK(count_accesses(CYCLES, &accesses));
	/* A record has four words either way. */
	EXPECT_LE(4 * 4 * CYCLES, accesses.reads);
	EXPECT_LE(4 * 4 * CYCLES, accesses.writes);
}

RIG_TEST(counts, an_answer_leaves_in_the_same_cycle_or_by_the_lead_later)
{
	for (int lead = 0; lead <= 1; lead++) {
		ASSERT_OK(start(2, 4, "cycle = 1000", "feedback = S-0-0051, P-0-0019"));
		RIG_EXPLAINED(EXPECT_EQ(lead, count_answer_delay(lead)));
	}
}

RIG_TEST(counts, a_short_read_takes_at_most_three_cycles)
{
	for (unsigned int phase = 2; phase <= 4; phase += 2) {
		int cycles;

		ASSERT_OK(start(4, phase, "cycle = 2000", ""));
		cycles = count_short_read();
		ASSERT_COUNTED(cycles);
		EXPECT_GE(3, cycles);
		/* One step opens the IDN, and one reads it. */
		EXPECT_LE(2, cycles);
	}
}

RIG_TEST(counts, a_list_comes_at_a_word_a_cycle_from_all_drives_at_once)
{
	ASSERT_OK(start(32, 4, "cycle = 2000", ""));
	for (unsigned int drives = 1; drives <= 32; drives *= 32) {
		unsigned int words;
		int cycles = count_list_read(drives, ALL_IDNS, &words);

		ASSERT_COUNTED(cycles);
		EXPECT_LE(words, (unsigned int)cycles);
		EXPECT_LE(95U * cycles, 100 * words);
	}
}

RIG_TEST(counts, the_recorded_ring_is_up_within_500_cycles)
{
	struct run_up_cycles cycles;

	ASSERT_OK(count_recorded_run_up(&cycles));
	EXPECT_LT(0, cycles.in_cp2);
	EXPECT_GE(400, cycles.in_cp2);
	EXPECT_GE(500, cycles.before_cp4);
}

TEST_HARNESS_MAIN
