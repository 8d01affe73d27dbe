// SPDX-License-Identifier: GPL-2.0
/*
 * The checks that span the ring, and the judge that offers them to other tests.
 */
#include "kselftest_harness.h"
#include "model_bench.h"
#include "model_judge.h"

static struct model_judge_drive drives[MODEL_MAX_DRIVES];
static char why[200];

/* At 2 Mbit/s and 2 ms an AT with 8 bytes of data takes up to 80 us, and two jitters 14. */
static struct model_judge_ring pair(u16 first, u16 second)
{
	drives[0] = (struct model_judge_drive){ .at_bytes = 8, .tatat = 6, .t1 = first };
	drives[1] = (struct model_judge_drive){ .at_bytes = 8, .tatat = 6, .t1 = second };
	return (struct model_judge_ring){ 2, 2000000, 1500, 2000, 1000, 2, drives };
}

static bool accepts(struct model_judge_ring ring)
{
	return model_judge(&ring, why, sizeof(why));
}

TEST(gap_between_ats)
{
	EXPECT_TRUE(accepts(pair(10, 104)));
	EXPECT_TRUE(accepts(pair(104, 10)));
	EXPECT_FALSE(accepts(pair(103, 10)));
	EXPECT_FALSE(accepts(pair(10, 103)));
	EXPECT_NE(NULL, strstr(why, "at_overlaps=0"));
	EXPECT_EQ(NULL, strstr(why, "at_gaps=0"));
	EXPECT_FALSE(accepts(pair(10, 70)));
	EXPECT_EQ(NULL, strstr(why, "at_overlaps=0"));
}

TEST(drives_of_one_slave_need_tatat)
{
	struct model_judge_ring ring = pair(10, 109);

	drives[0].slave = 9;
	EXPECT_TRUE(accepts(ring));
	drives[1].slave = 9;
	EXPECT_FALSE(accepts(ring));
	drives[1].t1++;
	EXPECT_TRUE(accepts(ring));
}

TEST(a_drives_objection_is_passed_on)
{
	struct model_judge_ring ring = pair(10, 200);

	drives[1].t1min = 201;
	EXPECT_FALSE(accepts(ring));
	EXPECT_STREQ("drive 2: S-0-0006: the AT starts before t1min", why);
}

TEST(every_data_size_maps_exactly)
{
	for (u16 bytes = 0; bytes <= MODEL_JUDGE_MAX_DATA; bytes += 2) {
		u16 slot = (160 + 96 * (4 + bytes + 3) + 19) / 20 + 14;
		struct model_judge_ring ring = pair(0, slot);

		drives[0].at_bytes = bytes;
		drives[1].mdt_bytes = bytes;
		EXPECT_TRUE(accepts(ring));
		drives[1].t1--;
		EXPECT_FALSE(accepts(ring));
	}
}

TEST(shortest_cycle_and_largest_ring)
{
	for (int i = 0; i < MODEL_MAX_DRIVES; i++)
		drives[i] =
			(struct model_judge_drive){ .at_bytes = 4, .mdt_bytes = 4, .t1 = 9 * i };
	EXPECT_TRUE(accepts((struct model_judge_ring){ 16, 62500, 40, 62, 62, 3, drives }));

	for (int i = 0; i < MODEL_MAX_DRIVES; i++)
		drives[i].t1 = 19 * (MODEL_MAX_DRIVES - 1 - i);
	EXPECT_TRUE(accepts((struct model_judge_ring){ 16, 7000000, 5500, 7000, 0, 254, drives }));
}

static struct bench *two_in_cp3(u16 second_position)
{
	struct bench_slots slots = { 1000, 10, 800, 1000, 900, 1, 16, 4 };
	struct bench *bench = bench_create("generic@1-2", 16);

	bench_to_cp2(bench);
	bench_write_slots(bench, 0, &slots);
	slots.t1 = 100;
	slots.position = second_position;
	bench_write_slots(bench, 1, &slots);
	bench_advance(bench);
	return bench;
}

TEST(records_must_not_overlap)
{
	EXPECT_EQ(0, two_in_cp3(9)->fibre->violations.record_overlaps);
	EXPECT_EQ(1, two_in_cp3(7)->fibre->violations.record_overlaps);
}

TEST(mdt_against_ats_and_mst)
{
	static const struct {
		u32 start, gaps, overlaps;
	} cases[] = {
		{ 120100, 0, 0 }, { 120099, 1, 0 }, { 105000, 1, 1 },
		{ 971700, 0, 0 }, { 971701, 1, 0 }, { 990000, 1, 1 },
	};

	for (size_t i = 0; i < ARRAY_SIZE(cases); i++) {
		struct bench *bench = two_in_cp3(9);

		bench->mdt_start = cases[i].start;
		bench_run(bench, 1);
		EXPECT_EQ(cases[i].gaps, bench->fibre->violations.mdt_gaps);
		EXPECT_EQ(cases[i].overlaps, bench->fibre->violations.mdt_overlaps);
		EXPECT_EQ(!cases[i].overlaps, bench->mdt_returned);
		bench_destroy(bench);
	}
}

TEST_HARNESS_MAIN
