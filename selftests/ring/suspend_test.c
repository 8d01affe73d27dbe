// SPDX-License-Identifier: GPL-2.0
/*
 * A running ring refuses suspend before any task is frozen: a frozen owner would stop the machine.
 * The attempts go no further than freezing; host/power_test.sh has one that does.
 */
#include "plug.h"
#include "rig_harness.h"
#include "spin.h"

#define PM_TEST "/sys/power/pm_test"

RIG_FIXTURE(suspend, RIG_DRIVES)

static int try_to_suspend(void)
{
	int err = plug_put("/sys/module/suspend/parameters/pm_test_delay", "0") ?:
			  plug_put(PM_TEST, "freezer");

	if (err)
		return err;
	err = plug_put("/sys/power/state", "freeze");
	return plug_put(PM_TEST, "none") ?: err;
}

RIG_TEST(suspend, is_refused_until_the_ring_is_down)
{
	struct spun spun;

	ASSERT_OK(spin_up());
	EXPECT_EQ(-EBUSY, spin_during(try_to_suspend, &spun));
	EXPECT_EQ(0, spun.error);
	EXPECT_TRUE(spin_went_on(model_door_open(rig.id)));

	ASSERT_OK(sercos_down(rig.ring, &rig.error));
	EXPECT_EQ(0, try_to_suspend());
	ASSERT_OK(rig_up(SPIN_RING));
	EXPECT_EQ(4, rig_seen(1, "phase"));
}

TEST_HARNESS_MAIN
