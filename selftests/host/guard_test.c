// SPDX-License-Identifier: GPL-2.0
/*
 * The guard against random histories. SERCOS_HISTORIES says how many are played, and
 * SERCOS_FUZZ_SEED the seed of the first. A single one is printed cycle by cycle.
 */
#include <kselftest_harness.h>

#include "history.h"

#define SHORT_ROUND 5000

static unsigned long long number_from(const char *variable, unsigned long long fallback)
{
	const char *text = getenv(variable);

	return text ? strtoull(text, NULL, 0) : fallback;
}

static bool can_happen(unsigned int event)
{
	return event != EVENT_STOP && event != EVENT_STOP + SERCOS_STOP_RING_DOWN &&
	       event != EVENT_STOP + SERCOS_STOP_MODE;
}

FIXTURE(guard) {
};

FIXTURE_SETUP(guard)
{
}

FIXTURE_TEARDOWN(guard)
{
}

TEST_F_TIMEOUT(guard, no_history_breaks_a_rule, 86400)
{
	unsigned long long count = number_from("SERCOS_HISTORIES", SHORT_ROUND);
	unsigned long long first = number_from("SERCOS_FUZZ_SEED", 1);
	struct history_tally tally = {};

	for (unsigned long long i = 0; i < count; i++)
		history_play(first + i, &tally, count == 1);
	printf("# %llu histories from seed %llu\n", count, first);
	fflush(stdout);

	for (unsigned int rule = 0; rule < HISTORY_RULES; rule++) {
		EXPECT_EQ(0, tally.broken[rule])
		TH_LOG("%s: first broken by seed %llu", history_rule_text(rule),
		       tally.first_seed[rule]);
	}
	for (unsigned int event = 0; count >= SHORT_ROUND && event < HISTORY_EVENTS; event++) {
		EXPECT_TRUE(!can_happen(event) || tally.events[event] >= count / 100)
		TH_LOG("event %u happened only %llu times", event, tally.events[event]);
	}
}

TEST_HARNESS_MAIN
