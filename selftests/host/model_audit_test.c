// SPDX-License-Identifier: GPL-2.0
/*
 * The audit, with a master that makes each of the four mistakes. host/audit_test.sh shows that a
 * finding fails a test.
 */
#include "kselftest_harness.h"
#include "model_solo.h"

static void overlap_mdt_and_at(void)
{
	u32 start = solo.bench->mdt_start;

	solo.bench->mdt_start = solo.slots.t1 * 1000;
	solo_run(1);
	solo.bench->mdt_start = start;
}

static void step_early(void)
{
	solo_door("set 1 delay 5");
	for (int i = 0; i < 2; i++) {
		solo.bench->drive[0].control = (solo.bench->drive[0].control ^ MODEL_MHS) | 7 << 3;
		solo_run(1);
	}
	solo_door("freeze 1 1");
	solo.bench->drive[0].control ^= MODEL_MHS;
	solo_run(10);
}

static void cut_torque(void)
{
	solo_control(0, 3);
}

static void leave_bits_set(void)
{
	solo_door("set 1 enable 0");
	solo_run(3);
	solo_door("set 1 enable 1");
	solo_run(10);
}

FIXTURE(audit) {
};

FIXTURE_VARIANT(audit) {
	void (*mistake)(void);
	const char *finding;
	const char *expectation;
	const char *other;
};

FIXTURE_VARIANT_ADD(audit, violation) {
	overlap_mdt_and_at, "violations=2\n", "violations", "torque_cuts 1",
};

FIXTURE_VARIANT_ADD(audit, early_step) {
	step_early, "early_steps=1 first_drive=1\n", "early_steps 1", "violations",
};

FIXTURE_VARIANT_ADD(audit, torque_cut) {
	cut_torque, "torque_cuts=1 first_drive=1\n", "torque_cuts 1", "unasked_travel 1",
};

FIXTURE_VARIANT_ADD(audit, unasked_travel) {
	leave_bits_set, "unasked_travel=36000 first_drive=1\n", "unasked_travel 1", "early_steps 1",
};

static const char *audit(void)
{
	return bench_door(solo.bench, "audit");
}

FIXTURE_SETUP(audit)
{
	ASSERT_TRUE(solo_start("generic@1"));
	solo_use_velocity();
	ASSERT_TRUE(solo_enable());
	solo_command(60 * RPM);
	solo_run(10);
	ASSERT_STREQ("", audit());
}

FIXTURE_TEARDOWN(audit)
{
}

TEST_F(audit, finds_it_once)
{
	variant->mistake();
	EXPECT_STREQ(variant->finding, audit());
	EXPECT_STREQ("", audit());
	DOOR("clear");
	EXPECT_STREQ("", audit());
}

TEST_F(audit, neither_clear_nor_a_new_drive_hides_it)
{
	variant->mistake();
	DOOR("clear");
	DOOR("swap 1");
	DOOR("clear");
	EXPECT_STREQ(variant->finding, audit());
}

TEST_F(audit, passes_what_is_expected)
{
	DOOR("expect %s", variant->expectation);
	variant->mistake();
	EXPECT_STREQ("", audit());
}

TEST_F(audit, expecting_another_kind_does_not_help)
{
	DOOR("expect %s", variant->other);
	variant->mistake();
	EXPECT_STREQ(variant->finding, audit());
}

TEST_F(audit, an_expectation_ends_with_the_audit)
{
	DOOR("expect %s", variant->expectation);
	EXPECT_STREQ("", audit());
	variant->mistake();
	EXPECT_STREQ(variant->finding, audit());
}

TEST(an_expectation_holds_for_one_drive)
{
	struct bench *bench = bench_create("generic@5 generic@7", 4);

	EXPECT_STREQ("", bench_door(bench, "expect torque_cuts 5"));
	EXPECT_NE(NULL, strstr(bench_door(bench, "expect torque_cuts"), "error=usage"));
	bench_model(bench, 0)->trace.torque_cuts = 1;
	bench_model(bench, 1)->trace.torque_cuts = 2;
	EXPECT_STREQ("torque_cuts=2 first_drive=7\n", bench_door(bench, "audit"));
	bench_destroy(bench);
}

TEST_HARNESS_MAIN
