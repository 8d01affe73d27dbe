// SPDX-License-Identifier: GPL-2.0
/*
 * The generic drive's phases, transition checks and telegram monitoring.
 */
#include "kselftest_harness.h"
#include "model_bench.h"

static const struct bench_slots sound = {
	.cycle = 1000,
	.t1 = 10,
	.t2 = 800,
	.t3 = 1000,
	.t4 = 900,
	.position = 1,
	.length = 60,
	.telegram = 4,
};

static struct bench *bench;
static struct model_drive *drive;

static bool start(const char *drives, unsigned int phase)
{
	bench_destroy(bench);
	bench = bench_create(drives, 16);
	drive = bench_model(bench, 0);
	if (!bench_to_cp2(bench) || bench_write_slots(bench, 0, &sound))
		return false;
	while (bench->phase < phase)
		if (!bench_advance(bench))
			return false;
	return drive->phase == phase;
}

/* Runs the check for the next phase. Returns 0, the one IDN that it lists, or -1. */
static int objection(void)
{
	bool passed = bench_command(bench, 0, bench->phase == 2 ? S_CP3_CHECK : S_CP4_CHECK);
	u8 idns[32] = {};
	u16 length;

	if (bench_read_list(bench, 0, bench->phase == 2 ? S_CP2_INVALID : S_CP3_INVALID, MODEL_DATA,
			    idns, &length))
		return -1;
	return length == (passed ? 0 : 2) ? model_get16(idns) : -1;
}

TEST(only_an_addressed_drive_answers)
{
	bench = bench_create("generic@1-2", 4);
	bench_phase(bench, 1);
	bench->addressed = 1;
	bench->drive[1].control = MODEL_MHS;
	bench_run(bench, 2);
	/* It has not seen CP0 yet. */
	EXPECT_EQ(0, bench->fibre->at_count);

	bench_phase(bench, 0);
	bench_phase(bench, 1);
	bench->addressed = 1;
	bench_run(bench, 1);
	EXPECT_EQ(1, bench->fibre->at_count);
	EXPECT_TRUE(bench->drive[1].answered);
	EXPECT_EQ(MODEL_AHS, bench->drive[1].status & 7);
	bench_phase(bench, 1);
	EXPECT_EQ(0, bench->fibre->at_count);
}

TEST(breaches_of_phase_order)
{
	static const struct {
		unsigned int from, to, error;
	} cases[] = {
		{ 2, 5, MODEL_INVALID_PHASE }, { 2, 4, MODEL_BAD_STEP_UP },
		{ 4, 3, MODEL_BAD_STEP_DOWN }, { 2, 1, MODEL_BAD_STEP_DOWN },
		{ 2, 3, MODEL_NOT_READY },     { 3, 4, MODEL_NOT_READY },
	};

	for (size_t i = 0; i < ARRAY_SIZE(cases); i++) {
		ASSERT_TRUE(start("generic@1", cases[i].from));
		bench_phase(bench, cases[i].to);
		bench_run(bench, 3);
		EXPECT_EQ(0, drive->phase);

		ASSERT_TRUE(bench_to_cp2(bench));
		EXPECT_EQ(cases[i].error | cases[i].from, bench_get(bench, 0, S_INTERFACE));
		EXPECT_EQ(MODEL_COMMUNICATION, bench_get(bench, 0, S_CLASS1));
		EXPECT_NE(0, bench->drive[0].status & MODEL_SHUT_DOWN);
		EXPECT_TRUE(bench_command(bench, 0, S_RESET));
		EXPECT_EQ(2, bench_get(bench, 0, S_INTERFACE));
		EXPECT_EQ(0, bench->drive[0].status & MODEL_SHUT_DOWN);
	}
}

TEST(cp0_is_no_error_but_darkness_in_cp3_is)
{
	for (unsigned int phase = 2; phase <= 4; phase++) {
		ASSERT_TRUE(start("generic@1", phase));
		bench_phase(bench, 0);
		EXPECT_EQ(0, drive->phase | drive->s[S_INTERFACE] | drive->s[S_CLASS1]);

		ASSERT_TRUE(start("generic@1", phase));
		model_fibre_stop(bench->fibre);
		EXPECT_EQ(0, drive->phase);
		EXPECT_EQ(phase == 2 ? 0 : MODEL_MST_FAILURE | phase, drive->s[S_INTERFACE]);
	}
}

TEST(a_write_after_the_check_undoes_it)
{
	ASSERT_TRUE(start("generic@1", 2));
	ASSERT_EQ(0, objection());
	ASSERT_EQ(0, bench_write(bench, 0, S_T1, 2, 0));
	bench_phase(bench, 3);
	EXPECT_EQ(MODEL_NOT_READY | 2, drive->s[S_INTERFACE]);
}

TEST(each_run_up_must_write_the_slots)
{
	u8 needed[32], invalid[32];
	u16 length, invalid_length;

	ASSERT_TRUE(start("generic@1", 4));
	ASSERT_TRUE(bench_to_cp2(bench));
	EXPECT_FALSE(bench_command(bench, 0, S_CP3_CHECK));
	ASSERT_EQ(0, bench_read_list(bench, 0, S_CP2_IDNS, MODEL_DATA, needed, &length));
	ASSERT_EQ(0,
		  bench_read_list(bench, 0, S_CP2_INVALID, MODEL_DATA, invalid, &invalid_length));
	ASSERT_EQ(18, length);
	ASSERT_EQ(18, invalid_length);
	EXPECT_EQ(0, memcmp(needed, invalid, length));
	EXPECT_STREQ("S-0-0001: not written in this run-up",
		     bench_text(bench, 0, S_DIAGNOSIS, MODEL_DATA));
}

/* At 16 Mbit/s and 1 ms: D(AT) = 7.6, D(MDT) = 38.8, D(MST) = 3.4, two jitters 10.5. */
TEST(each_condition_of_s127_at_its_edge)
{
	static const struct {
		u16 idn, good, bad, blamed;
	} cases[] = {
		{ S_T1, 4, 3, S_T1 },
		{ S_T1, 779, 780, S_T2 },
		{ S_T2, 31, 30, S_T2 },
		{ S_T2, 945, 946, S_T2 },
		{ S_T3, 841, 840, S_T3 },
		{ S_T3, 1000, 1001, S_T3 },
		{ S_T4, 990, 991, S_T4 },
		{ S_CONTROL_CYCLE, 3000, 1500, S_CONTROL_CYCLE },
		{ S_RECORD_POSITION, 53, 55, S_RECORD_POSITION },
		{ S_RECORD_POSITION, 3, 2, S_RECORD_POSITION },
		{ S_MDT_LENGTH, 8, 6, S_RECORD_POSITION },
		{ S_MDT_LENGTH, 10, 9, S_MDT_LENGTH },
		{ S_TELEGRAM, 12, 8, S_TELEGRAM },
		{ S_TELEGRAM, 5, 3, S_MODE },
		{ S_MODE, MODEL_MODE_BY_SERVICE | 2, 2, S_MODE },
	};

	for (size_t i = 0; i < ARRAY_SIZE(cases); i++) {
		ASSERT_TRUE(start("generic@1", 2));
		ASSERT_EQ(0, bench_write(bench, 0, cases[i].idn, 2, cases[i].bad));
		EXPECT_EQ(cases[i].blamed, objection());
		ASSERT_EQ(0, bench_write(bench, 0, cases[i].idn, 2, cases[i].good));
		EXPECT_EQ(0, objection());
	}

	ASSERT_EQ(0, bench_write(bench, 0, S_CONTROL_CYCLE, 2, 1100));
	ASSERT_EQ(0, bench_write(bench, 0, S_CYCLE, 2, 1100));
	EXPECT_EQ(S_CYCLE, objection());
}

TEST(standard_telegrams_have_their_sizes)
{
	static const u8 cases[][3] = {
		{ 0, 0, 0 }, { 1, 2, 0 }, { 2, 4, 4 },	{ 3, 4, 4 },  { 4, 4, 4 },
		{ 5, 8, 8 }, { 6, 4, 0 }, { 11, 4, 4 }, { 12, 4, 4 }, { 13, 8, 8 },
	};

	for (size_t i = 0; i < ARRAY_SIZE(cases); i++) {
		ASSERT_TRUE(start("generic@1,mode=0", 2));
		ASSERT_EQ(0, bench_write(bench, 0, S_TELEGRAM, 2, cases[i][0]));
		ASSERT_TRUE(bench_advance(bench));
		EXPECT_EQ(cases[i][1], drive->mdt.bytes);
		EXPECT_EQ(cases[i][2], bench->drive[0].feedback_size);
	}
}

TEST(configured_telegram_is_checked_and_carried)
{
	u8 list[22];

	for (int i = 0; i < 11; i++)
		model_put16(list + 2 * i, MODEL_P(100 + i));
	ASSERT_TRUE(start("generic@1,mode=0", 2));
	ASSERT_EQ(0, bench_write(bench, 0, S_TELEGRAM, 2, 7));

	ASSERT_EQ(0, bench_write_list(bench, 0, S_AT_LIST, list, 22));
	EXPECT_EQ(S_AT_LIST, objection());
	ASSERT_EQ(0, bench_write_list(bench, 0, S_AT_LIST, "\x33\0\x33\0", 4));
	EXPECT_EQ(S_AT_LIST, objection());
	ASSERT_EQ(0, bench_write_list(bench, 0, S_AT_LIST, list, 20));
	ASSERT_EQ(0, bench_write_list(bench, 0, S_MDT_LIST, "\x33\0", 2));
	EXPECT_EQ(S_MDT_LIST, objection());
	ASSERT_EQ(0, bench_write_list(bench, 0, S_MDT_LIST, list, 20));

	bench->drive[0].command_size = 48;
	for (int i = 0; i < 48; i++)
		bench->drive[0].command[i] = 0xf0 - i;
	ASSERT_TRUE(bench_advance(bench));
	EXPECT_EQ(0, bench_get(bench, 0, MODEL_P(100)));
	EXPECT_EQ(0x700a, bench_write(bench, 0, MODEL_P(100), 4, 1));
	EXPECT_EQ(0x7005, bench_write(bench, 0, S_T1, 2, 20));
	ASSERT_TRUE(bench_advance(bench));
	EXPECT_EQ(0x7005, bench_write(bench, 0, S_MODE, 2, 0));
	EXPECT_EQ(0, memcmp(bench->drive[0].command, bench->drive[0].feedback, 48));
}

TEST(s128_checks_modulo_and_mode)
{
	ASSERT_TRUE(start("generic@1", 3));
	ASSERT_EQ(0, bench_write(bench, 0, S_POSITION_SCALING, 2, 0x82));
	ASSERT_EQ(0, bench_write(bench, 0, S_MODULO, 4, 0));
	EXPECT_EQ(S_MODULO, objection());
	ASSERT_EQ(0, bench_write(bench, 0, S_MODULO, 4, 1000));
	EXPECT_EQ(0, objection());
	ASSERT_EQ(0, bench_write(bench, 0, S_MODE, 2, MODEL_MODE_TORQUE));
	EXPECT_EQ(S_MODE, objection());
}

TEST(one_loss_is_counted_and_two_are_fatal)
{
	for (int is_mst = 0; is_mst < 2; is_mst++) {
		struct model_loss *loss;

		ASSERT_TRUE(start("generic@1", 4));
		loss = is_mst ? &bench->fibre->mst_loss : &bench->fibre->mdt_loss;
		for (int i = 0; i < 3; i++) {
			loss->count = 1;
			bench_run(bench, 1);
			EXPECT_FALSE(is_mst ? bench->mst_returned : bench->mdt_returned);
			bench_run(bench, 1);
		}
		EXPECT_EQ(is_mst ? 3 : 0, bench_get(bench, 0, S_MST_ERRORS));
		EXPECT_EQ(is_mst ? 0 : 3, bench_get(bench, 0, S_MDT_ERRORS));

		loss->count = 5;
		bench_run(bench, 6);
		EXPECT_EQ(0, drive->phase);
		EXPECT_EQ(5, drive->s[is_mst ? S_MST_ERRORS : S_MDT_ERRORS]);
		EXPECT_EQ((is_mst ? MODEL_MST_FAILURE : MODEL_MDT_FAILURE) | 4,
			  drive->s[S_INTERFACE]);
	}
}

/* The jitter allowance is 5.25 us. */
TEST(telegrams_must_keep_time_and_length)
{
	static const struct {
		int cycle, start, length, interface;
	} cases[] = {
		{ 5250, -5250, 0, 4 },
		{ 5251, 0, 0, MODEL_MST_FAILURE | 4 },
		{ 0, -5251, 0, MODEL_MDT_FAILURE | 4 },
		{ 0, 0, 2, MODEL_MDT_FAILURE | 4 },
	};

	for (size_t i = 0; i < ARRAY_SIZE(cases); i++) {
		ASSERT_TRUE(start("generic@1", 4));
		bench->cycle_time += cases[i].cycle;
		bench->mdt_start += cases[i].start;
		bench->mdt_length += cases[i].length;
		bench_run(bench, 4);
		EXPECT_EQ(cases[i].interface, drive->s[S_INTERFACE]);
	}
}

TEST(two_drives_on_one_address_collide)
{
	bench = bench_create("generic@3 generic@3", 16);
	EXPECT_FALSE(bench_to_cp2(bench));
	EXPECT_NE(0, bench->fibre->violations.at_overlaps);
	EXPECT_NE(0, bench_model(bench, 1)->s[S_INTERFACE] & MODEL_SAME_ADDRESS);
}

TEST(a_cut_parts_the_ring)
{
	bench = bench_create("generic@1-3", 16);
	ASSERT_TRUE(bench_to_cp2(bench));
	model_fibre_cut(bench->fibre, 2);
	EXPECT_EQ(BENCH_NO_ANSWER, bench_open(bench, 0, S_CYCLE));
	EXPECT_FALSE(bench->mst_returned);
	EXPECT_EQ(2, bench_model(bench, 1)->phase);
	EXPECT_EQ(0, bench_model(bench, 2)->phase);
	model_fibre_cut(bench->fibre, MODEL_NO_CUT);
	EXPECT_TRUE(bench_to_cp2(bench));
}

TEST_HARNESS_MAIN
