/* SPDX-License-Identifier: GPL-2.0 */
/*
 * The rig in the kselftest harness: fixtures, and checks that print what the library said.
 */
#ifndef SELFTESTS_RIG_HARNESS_H
#define SELFTESTS_RIG_HARNESS_H

#include <errno.h>
#include <kselftest_harness.h>

#include "rig.h"
#include "says.h"

/* Seconds of the guest's time. */
#define RIG_TIMEOUT 600

#define RIG_EXPLAINED(check)                                    \
	do {                                                    \
		check TH_LOG("message: %s", rig.error.message); \
	} while (0)

#define ASSERT_OK(call)		   RIG_EXPLAINED(ASSERT_EQ(0, (call)))
#define EXPECT_SAYS(text)	   RIG_EXPLAINED(EXPECT_TRUE(says(rig.error.message, text)))
#define EXPECT_FAILS(number, call) RIG_EXPLAINED(EXPECT_EQ(-(number), (call)))

#define EXPECT_NEAR(expected, seen, tolerance)                                 \
	do {                                                                   \
		long long seen_ = (seen);                                      \
		EXPECT_LE(llabs(seen_ - (long long)(expected)), (tolerance))   \
		TH_LOG("%lld is not near %lld", seen_, (long long)(expected)); \
	} while (0)

static inline void rig_set_up(struct __test_metadata *_metadata, const char *drives)
{
	if (drives)
		ASSERT_OK(rig_start(drives));
}

/* A fixture whose cases begin with @drives on a ring that is down, or with no card if NULL. */
#define RIG_FIXTURE(name, drives)              \
	FIXTURE(name) {                        \
	};                                     \
	FIXTURE_SETUP(name)                    \
	{                                      \
		rig_set_up(_metadata, drives); \
	}                                      \
	FIXTURE_TEARDOWN(name)                 \
	{                                      \
		rig_stop();                    \
	}

#define RIG_TEST(fixture, name) TEST_F_TIMEOUT(fixture, name, RIG_TIMEOUT)

#endif /* SELFTESTS_RIG_HARNESS_H */
