// SPDX-License-Identifier: GPL-2.0
/*
 * Four rings in step, as one machine. Their cards' clocks differ by up to 300 ppm.
 */
#include <stdarg.h>

#include "model_door.h"
#include "rig_harness.h"

#define RINGS  4
#define CYCLES 5000
#define STEP   500

static const int ppm[RINGS] = { 100, -100, 0, -200 };
static struct sercos_ring *rings[RINGS];
static struct sercos_loop *loops[RINGS];
static struct model_door *doors[RINGS];

static __attribute__((format(printf, 1, 2))) int shell(const char *format, ...)
{
	char command[256];
	va_list args;

	va_start(args, format);
	vsnprintf(command, sizeof(command), format, args);
	va_end(args);
	return system(command);
}

/* Ring i has i + 1 drives, so that no two interrupt at the same time. */
static int up(unsigned int i, const char *keys)
{
	char drives[256] = "";

	for (unsigned int address = 1; address <= i + 1; address++)
		sprintf(strchr(drives, 0), "[drive]\naddress = %u\n", address);
	rig.ring = rings[i];
	return rig_up("[ring]\n%s\n%s", keys, drives);
}

FIXTURE(sync) {
};

FIXTURE_SETUP(sync)
{
	for (int i = 0; i < RINGS; i++) {
		ASSERT_EQ(0, shell("sercos sim up generic@1-4 --ppm %d %s >/dev/null", ppm[i],
				   i ? "--follows 0" : ""));
		ASSERT_OK(sercos_open(i, &rings[i], &rig.error));
		doors[i] = model_door_open(i);
		ASSERT_NE(NULL, doors[i]);
	}
}

FIXTURE_TEARDOWN(sync)
{
	for (int i = 0; i < RINGS; i++) {
		sercos_loop_close(loops[i]);
		sercos_close(rings[i]);
		model_door_close(doors[i]);
	}
	shell("sercos sim down");
}

static int cycle(unsigned int count)
{
	int err = 0;

	while (!err && count--)
		err = sercos_loop_cycle_all(loops, RINGS, &rig.error);
	return err;
}

static void start(struct __test_metadata *_metadata)
{
	for (int i = 0; i < RINGS; i++)
		ASSERT_OK(up(i, i ? "follow = yes" : ""));
	rig_become_real_time();
	for (int i = 0; i < RINGS; i++)
		ASSERT_OK(sercos_claim(rings[i], &loops[i], &rig.error));

	/* Begin between the interrupts of the first ring and the last. */
	ASSERT_OK(sercos_loop_cycle(loops[0], &rig.error));
	ASSERT_OK(sercos_loop_set_queue(loops[0], 0, 0, &rig.error));
	ASSERT_OK(cycle(3));
	for (int i = 0; i < RINGS; i++)
		ASSERT_OK(sercos_drive_enable(sercos_loop_drive(loops[i], 1), &rig.error));
	ASSERT_OK(cycle(10));
}

RIG_TEST(sync, one_wait_serves_four_rings)
{
	uint64_t missed[RINGS];
	int64_t apart = 0;

	start(_metadata);
	for (int i = 0; i < RINGS; i++)
		missed[i] = sercos_loop_missed(loops[i]);

	for (int64_t n = 1; n <= CYCLES; n++) {
		for (int i = 0; i < RINGS; i++)
			sercos_drive_set_position(sercos_loop_drive(loops[i], 1), n * STEP);
		ASSERT_OK(cycle(1));
		for (int i = 1; i < RINGS; i++) {
			int64_t gap =
				sercos_loop_mst_time(loops[i]) - sercos_loop_mst_time(loops[0]);

			ASSERT_TRUE(sercos_loop_is_in_step(loops[i]));
			apart = llabs(gap) > apart ? llabs(gap) : apart;
		}
	}

	ASSERT_OK(cycle(2));

	/* Left to their clocks, they would have drifted apart by 1.5 ms. */
	EXPECT_GT(100000, apart);
	for (int i = 0; i < RINGS; i++) {
		EXPECT_EQ(missed[i], sercos_loop_missed(loops[i]));
		EXPECT_EQ(CYCLES, model_door_get(doors[i], "changes", "drive 1"));
		EXPECT_EQ(0, model_door_get(doors[i], "repeats", "drive 1"));
		EXPECT_EQ(0, model_door_get(doors[i], "irregular", "drive 1"));
		EXPECT_EQ(0, model_door_get(doors[i], "mst_errors", "drive 1"));
		if (i)
			EXPECT_NEAR(0, model_door_get(doors[i], "sync_offset", "card"), 1000);
	}
}

RIG_TEST(sync, a_ring_that_fails_is_named_and_the_others_are_still_served)
{
	int err;

	start(_metadata);
	model_door_run(doors[0], "cut 0");
	err = cycle(3);
	EXPECT_FAILS(ENETDOWN, err);
	EXPECT_SAYS("ring 0: the ring is not in CP4");

	for (int i = 0; i < 20; i++)
		EXPECT_EQ(-ENETDOWN, cycle(1));
	EXPECT_FALSE(sercos_loop_is_in_step(loops[1]));
	EXPECT_EQ(1, model_door_get(doors[1], "following", "drive 1"));
}

RIG_TEST(sync, a_run_up_fails_without_a_leader_of_the_same_cycle)
{
	EXPECT_FAILS(ENOLINK, up(1, "follow = yes"));
	EXPECT_SAYS("does not get in step");
	ASSERT_OK(up(0, "cycle = 2000"));
	EXPECT_FAILS(ENOLINK, up(1, "follow = yes"));
	EXPECT_EQ(3, model_door_get(doors[1], "phase", "drive 1"));
}

TEST_HARNESS_MAIN
