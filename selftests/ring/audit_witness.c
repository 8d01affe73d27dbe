// SPDX-License-Identifier: GPL-2.0
/*
 * For host/audit_test.sh: cases that check nothing themselves, so that only the teardown can fail
 * them. The second has to fail, and the others to pass.
 */
#include "rig_harness.h"

/* The harness defines functions that have none. */
#pragma GCC diagnostic ignored "-Wmissing-prototypes"

/* Two drives with one address answer at once. The PCI card must have these too. */
RIG_FIXTURE(audit, "generic@1 generic@1")

static void collide(void)
{
	rig_up_to(2, RING_1MS "[drive X]\naddress = 1\n");
	sercos_down(rig.ring, NULL);
	rig_door("clear");
}

RIG_TEST(audit, expected)
{
	rig_door("expect violations");
	collide();
}

RIG_TEST(audit, unexpected)
{
	collide();
}

RIG_TEST(audit, innocent)
{
	rig_door("clear");
}

TEST_HARNESS_MAIN
