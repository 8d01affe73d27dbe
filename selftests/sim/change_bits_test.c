// SPDX-License-Identifier: GPL-2.0
/*
 * Drives whose status bits 11 and 12 stay set. Those of a recorded machine idle that way, and a
 * V-Regler holds bit 12 for as long as it has a warning.
 */
#include "rig_axis.h"
#include "rig_harness.h"

#define CYCLES	     6000
#define LONGEST_WAIT 1200

RIG_FIXTURE(change_bits, NULL)

static void expect_a_quiet_channel(struct __test_metadata *_metadata)
{
	ASSERT_OK(rig_cycles(2000));
	rig_door("clear");
	ASSERT_OK(rig_cycles(CYCLES));
	EXPECT_GT(CYCLES / 25, rig_seen(1, "steps"));
}

RIG_TEST(change_bits, bits_that_stay_set_cause_few_reads_and_hide_no_warning)
{
	ASSERT_OK(rig_open_axis("generic@1,stuck_changes=1", "mode = position"));
	expect_a_quiet_channel(_metadata);

	rig_door("warn 1 4");
	for (int i = 0; i < LONGEST_WAIT && !*rig_words(x, 2); i++)
		ASSERT_OK(rig_cycles(1));
	EXPECT_STRNE("", rig_words(x, 2));
	/* One change is a reason to look for the next soon. */
	rig_door("warn 1 0");
	ASSERT_OK(rig_cycles(150));
	EXPECT_STREQ("", rig_words(x, 2));
}

RIG_TEST(change_bits, a_lasting_warning_of_a_v_regler_causes_few_reads)
{
	ASSERT_OK(rig_open_axis(QUICK_V_REGLER, "mode = position"));
	rig_door("warn 1 4");
	ASSERT_OK(rig_cycles(150));
	EXPECT_STRNE("", rig_words(x, 2));
	expect_a_quiet_channel(_metadata);

	rig_door("warn 1 0");
	ASSERT_OK(rig_cycles(150));
	EXPECT_STREQ("", rig_words(x, 2));
}

TEST_HARNESS_MAIN
