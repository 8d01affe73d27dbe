/* SPDX-License-Identifier: GPL-2.0 */
/*
 * The rig in the kselftest harness: fixtures, and checks that print what the library said.
 */
#ifndef SELFTESTS_RIG_HARNESS_H
#define SELFTESTS_RIG_HARNESS_H

#include <errno.h>
#include <kselftest_harness.h>

#include "rig.h"

/* Seconds of the guest's time. */
#define RIG_TIMEOUT 600

#define ASSERT_OK(call) ASSERT_EQ(0, (call)) TH_LOG("%s", rig.error.message)

#define EXPECT_SAYS(text) \
	EXPECT_NE(NULL, strstr(rig.error.message, text)) TH_LOG("message: %s", rig.error.message)

#define EXPECT_FAILS(number, call) EXPECT_EQ(-(number), (call)) TH_LOG("%s", rig.error.message)

#define EXPECT_NEAR(expected, seen, tolerance)                                 \
	do {                                                                   \
		long long seen_ = (seen);                                      \
                                                                               \
		EXPECT_LE(llabs(seen_ - (long long)(expected)), (tolerance))   \
		TH_LOG("%lld is not near %lld", seen_, (long long)(expected)); \
	} while (0)

/* A fixture whose cases begin with @drives on a ring that is down, or with no card if NULL. */
#define RIG_FIXTURE(name, drives)                      \
	FIXTURE(name) {                                \
	};                                             \
	FIXTURE_SETUP(name)                            \
	{                                              \
		const char *drives_ = (drives);        \
                                                       \
		if (drives_)                           \
			ASSERT_OK(rig_start(drives_)); \
	}                                              \
	FIXTURE_TEARDOWN(name)                         \
	{                                              \
		rig_stop();                            \
	}

#define RIG_TEST(fixture, name) TEST_F_TIMEOUT(fixture, name, RIG_TIMEOUT)

#endif /* SELFTESTS_RIG_HARNESS_H */
