// SPDX-License-Identifier: GPL-2.0
/*
 * The simulated drive that watches control bit 10.
 */
#include "kselftest_harness.h"
#include "model_solo.h"

static bool enter_cp3(const char *drives, u16 control_cycle)
{
	if (!solo_start(drives) || !solo_configure() || solo_set(1, control_cycle) ||
	    solo_exec(127) != DONE)
		return false;
	solo.bench->cycle_time = 1000000;
	solo.bench->mdt_start = solo.slots.t2 * 1000;
	solo.bench->mdt_length = solo.slots.length;
	solo.bench->phase = 3;
	return true;
}

static void toggle_every(unsigned int cycles, unsigned int times)
{
	while (times--) {
		solo.bench->drive[0].control ^= MODEL_SYNC_BIT;
		solo_run(cycles);
	}
}

TEST(it_must_toggle_from_cp3_on)
{
	for (unsigned int ratio = 1; ratio <= 4; ratio *= 4) {
		ASSERT_TRUE(enter_cp3("generic@1,sync_bit=1", ratio * 1000));
		toggle_every(ratio, 20);
		toggle_every(2 * ratio, 1);
		toggle_every(ratio, 20);
		EXPECT_EQ(3, solo.drive->phase);
		toggle_every(2 * ratio + 1, 1);
		EXPECT_EQ(0, solo.drive->phase);
		ASSERT_TRUE(solo_restart());
		EXPECT_EQ(0x0803, solo_get(14));
		EXPECT_EQ(0x1000, solo_get(11));
	}
}

TEST(other_drives_ignore_it)
{
	ASSERT_TRUE(enter_cp3("generic@1", 1000));
	solo_run(20);
	EXPECT_EQ(3, solo.drive->phase);
}

TEST_HARNESS_MAIN
