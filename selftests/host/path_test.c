// SPDX-License-Identifier: GPL-2.0
/*
 * The profile of "sercos move" keeps to its limits and ends where it should, whatever is asked.
 */
#include "../../tools/sercos/path.c" /* NOLINT(bugprone-suspicious-include) */
#include "kselftest_harness.h"

#define SAMPLES 500
#define SLACK	1.001

static unsigned short seed[3] = { 5, 47, 51 };

/* Spread evenly over six decades. */
static double any_size(void)
{
	return pow(10, 6 * erand48(seed) - 3);
}

TEST(any_move_keeps_its_limits)
{
	for (int round = 0; round < 2000; round++) {
		double distance = any_size() * (round % 2 ? 1 : -1);
		double speed = any_size(), acceleration = any_size(), before = 0;
		struct path path = path_plan(0, distance, speed, acceleration);
		bool whole = round % 3;
		double step;

		if (!whole)
			path_cut_short(&path, erand48(seed) * path_duration(&path));
		step = path_duration(&path) / SAMPLES;
		for (int i = 0; i <= SAMPLES + 1; i++) {
			double now = (path_position(&path, i * step) -
				      path_position(&path, (i - 1) * step)) /
				     step;

			ASSERT_LE(fabs(now), speed * SLACK);
			ASSERT_LE(fabs(now - before) / step, acceleration * SLACK);
			ASSERT_GE(now / path.speed, -1e-6);
			before = now;
		}
		ASSERT_LE(fabs(before / path.speed), 1e-6);
		ASSERT_LE(path_position(&path, INFINITY) / distance, 1 + 1e-9);
		if (whole)
			ASSERT_GE(path_position(&path, INFINITY) / distance, 1 - 1e-9);
	}
}

TEST(no_distance_takes_no_time)
{
	struct path path = path_plan(7, 0, 1, 1);

	EXPECT_TRUE(path_duration(&path) == 0);
	EXPECT_TRUE(path_position(&path, 1) == 7);
}

TEST_HARNESS_MAIN
