// SPDX-License-Identifier: GPL-2.0
/*
 * The loop that locks LinuxCNC's servo thread to a ring, from any start and with any drift.
 */
#include "../../tools/linuxcnc/lock.c" /* NOLINT(bugprone-suspicious-include) */
#include "kselftest_harness.h"

#define ROUNDS	     500
#define PERIODS	     1000
#define LOCKED_AFTER 300
#define MOST_DRIFT   1e-3
/* Of the period, in what the kernel tells of the interrupt. */
#define NOISE 0.002

static unsigned short seed[3] = { 7, 148, 36 };

static double any_within(double limit)
{
	return (2 * erand48(seed) - 1) * limit;
}

static long any_period(void)
{
	return 250000 * (1 + nrand48(seed) % 260);
}

TEST(the_phase_is_the_shortest_way)
{
	for (int round = 0; round < ROUNDS; round++) {
		int64_t time = (int64_t)any_within(1e15), target = (int64_t)any_within(1e15);
		long period = any_period(), phase = lock_phase(time, target, period);

		ASSERT_LE(labs(phase), period / 2);
		ASSERT_EQ(0, (time - phase - target) % period);
	}
}

TEST(it_locks_soon_and_for_good)
{
	for (int round = 0; round < ROUNDS; round++) {
		long period = any_period();
		double length = (double)period, cycle = length * (1 + any_within(MOST_DRIFT));
		int64_t start = (int64_t)any_within(length);
		struct lock lock = { 0 };
		bool was_locked = false;

		for (int i = 0; i < PERIODS; i++) {
			int64_t target = llround(i * cycle);
			int64_t told = target + llround(any_within(NOISE * length));
			long correction =
				lock_steer(&lock, lock_phase(start, told, period), period);

			ASSERT_LE(labs(correction), period / 100);
			if (was_locked || i >= LOCKED_AFTER)
				ASSERT_TRUE(lock.locked);
			if (lock.locked)
				ASSERT_LE(labs(lock_phase(start, target, period)), period / 500);
			was_locked = lock.locked;
			start += period + correction;
		}
	}
}

TEST(one_large_error_unlocks_it)
{
	struct lock lock = { 0 };

	for (int i = 0; i < PERIODS_TO_LOCK; i++) {
		EXPECT_FALSE(lock.locked);
		lock_steer(&lock, 0, 1000000);
	}
	lock_steer(&lock, 50000, 1000000);
	EXPECT_TRUE(lock.locked);
	lock_steer(&lock, -50001, 1000000);
	EXPECT_FALSE(lock.locked);
}

TEST_HARNESS_MAIN
