// SPDX-License-Identifier: GPL-2.0
/*
 * What holds for all types of drive, and the faults that the side door causes on the ring.
 */
#include "kselftest_harness.h"
#include "model_door.h"
#include "model_solo.h"

static const char *const types[] = { "generic@1", "s700@1", "bmaxx@1", "v-regler@1" };

static struct bench *three_in_cp4(const char *drives)
{
	struct bench *bench = bench_create(drives, 4);
	bool good = true;

	bench_phase(bench, 0);
	for (int i = 0; i < 3; i++)
		while (bench_model(bench, i)->booting)
			bench_run(bench, 1);
	good &= bench_to_cp2(bench);
	for (int i = 0; i < 3; i++) {
		const struct bench_slots slots = { 1000, 100 + 100 * i, 600, 1000,
						   750,	 1 + 8 * i,	24,  4 };

		good &= !bench_write_slots(bench, i, &slots) &&
			!bench_write_list(bench, i, S_AT_LIST, "", 0) &&
			!bench_write_list(bench, i, S_MDT_LIST, "", 0) &&
			!bench_write(bench, i, S_MODE, 2, MODEL_MODE_POSITION);
	}
	solo.bench = bench;
	return good && bench_advance(bench) && bench_advance(bench) ? bench : NULL;
}

TEST(mixed_ring_reaches_cp4)
{
	struct bench *bench = three_in_cp4("s700@1 bmaxx@2 v-regler@3");

	ASSERT_NE(NULL, bench);
	bench_run(bench, 3000);
	for (int i = 0; i < 3; i++)
		EXPECT_EQ(MODEL_POWER_READY, bench->drive[i].status & 0xe000);
	EXPECT_EQ(0, model_violation_count(bench->fibre));
}

TEST(tables_are_sorted_and_readable)
{
	for (size_t type = 0; type < ARRAY_SIZE(types); type++) {
		const struct model_table *table;

		ASSERT_TRUE(solo_start(types[type]));
		table = solo.drive->spec.type->table;
		for (unsigned int i = 0; i < table->count; i++) {
			const struct model_param *param = &table->rows[i];
			u8 items[1024];
			u16 length;

			EXPECT_TRUE(!i || param->idn > param[-1].idn);
			EXPECT_GE(60, strlen(param->name));
			EXPECT_STREQ(param->name,
				     bench_text(solo.bench, 0, param->idn, MODEL_NAME));
			if (!model_is_list(param)) {
				EXPECT_EQ(0, solo_try(param->idn, MODEL_DATA));
				continue;
			}
			EXPECT_EQ(0, param->flags & (MODEL_IN_AT | MODEL_IN_MDT));
			EXPECT_EQ(0, bench_read_list(solo.bench, 0, param->idn, MODEL_DATA, items,
						     &length));
		}
	}
}

TEST(every_type_homes_within_two_seconds_without_a_step)
{
	for (size_t type = 0; type < ARRAY_SIZE(types); type++) {
		ASSERT_TRUE(solo_start(types[type]));
		DOOR("move 1 123456");
		SET(52, 4000);
		ASSERT_TRUE(solo_enable());
		solo_run(100);
		EXPECT_EQ(123456, solo_feedback());
		SET(148, 3);
		EXPECT_EQ(DONE, solo_await(148, 2000));
		ASSERT_TRUE(solo_take_back(148));
		EXPECT_NEAR(solo.drive->spec.option[MODEL_OPT_MARKER],
			    solo_seen("machine_position") - (solo_feedback() - 4000), 1);
		EXPECT_EQ(0, solo_seen("enable_step") + solo_seen("handover_step"));
		EXPECT_EQ(0, solo_seen("class1"));
	}
}

static s64 wild_number(u32 *seed, const struct model_param *param)
{
	switch (model_random(seed) % 5) {
	case 0:
		return param->min;
	case 1:
		return param->max;
	case 2:
		return model_random(seed) % 4;
	default:
		return (s32)model_random(seed) >> model_random(seed) % 32;
	}
}

/* The sanitizers are the judges: in the kernel an overflow or a division by 0 would be an oops. */
TEST(no_value_upsets_the_model)
{
	unsigned int accepted = 0, enabled = 0;

	for (u32 round = 0; round < 240; round++) {
		const struct model_table *table;
		u32 seed = round << 20;

		ASSERT_TRUE(solo_start(types[round % ARRAY_SIZE(types)]));
		DOOR("set 1 charge 0");
		table = solo.drive->spec.type->table;
		for (int i = 0; i < 500; i++) {
			const struct model_param *param =
				&table->rows[model_random(&seed) % table->count];

			if (i == 250 && (solo_exec(99), solo_enable()))
				enabled++;
			if (!model_is_list(param))
				accepted += !solo_set(param->idn, wild_number(&seed, param));
			if (i > 400)
				solo_command(wild_number(&seed, param));
		}
	}
	EXPECT_LT(10000, accepted);
	EXPECT_LT(40, enabled);
}

TEST(restart_darkens_the_ring_and_loses_the_reference)
{
	struct bench *bench = three_in_cp4("generic@1-3");

	ASSERT_NE(NULL, bench);
	bench_model(bench, 1)->s[S_REFERENCED] = 1;
	DOOR("restart 2");
	bench_run(bench, 20);
	EXPECT_FALSE(bench->mst_returned);
	EXPECT_EQ(MODEL_DARK, bench->fibre->light);
	bench_run(bench, 1);
	EXPECT_TRUE(bench->mst_returned);
	EXPECT_EQ(4, bench_model(bench, 0)->phase);
	EXPECT_EQ(0, model_door_value(bench_door(bench, "drive 2"), "referenced"));
	EXPECT_EQ(1, model_door_value(bench_door(bench, "drive 2"), "restarts"));
	EXPECT_EQ(0, bench_model(bench, 1)->s[S_CLASS1]);
	EXPECT_EQ(MODEL_MST_FAILURE | 4, bench_model(bench, 2)->s[S_INTERFACE]);
}

TEST(mute_drive_still_repeats_and_darkness_reaches_all)
{
	struct bench *bench = three_in_cp4("generic@1-3");

	ASSERT_NE(NULL, bench);
	DOOR("mute 2 1");
	bench_run(bench, 5);
	EXPECT_FALSE(bench->drive[1].answered);
	EXPECT_TRUE(bench->drive[0].answered && bench->drive[2].answered);
	DOOR("dark 1");
	bench_run(bench, 2);
	EXPECT_EQ(MODEL_DARK, bench->fibre->light);
	EXPECT_EQ(0, bench_model(bench, 0)->phase);
	DOOR("mend");
	bench_run(bench, 1);
	EXPECT_TRUE(bench->mst_returned);
}

TEST(noise_points_to_its_hop_and_repeats_with_its_seed)
{
	u32 hits[2];

	for (int round = 0; round < 2; round++) {
		struct bench *bench = three_in_cp4("generic@1-3");
		unsigned int lost[3] = {};

		ASSERT_NE(NULL, bench);
		DOOR("noise 1 2000 7");
		for (int cycle = 0; cycle < 10000; cycle++) {
			bench_run(bench, 1);
			for (int i = 0; i < 3; i++)
				lost[i] += !bench->drive[i].answered;
		}
		EXPECT_EQ(0, bench_model(bench, 0)->s[S_MST_ERRORS]);
		EXPECT_NEAR(20, bench_model(bench, 1)->s[S_MST_ERRORS], 12);
		EXPECT_NEAR(20, bench_model(bench, 2)->s[S_MDT_ERRORS], 12);
		EXPECT_NEAR(20, (s64)lost[0], 12);
		EXPECT_EQ(bench_model(bench, 2)->s[S_MST_ERRORS], lost[2]);
		hits[round] = model_door_value(bench_door(bench, "ring"), "noise_hits");
		bench_destroy(bench);
	}
	EXPECT_EQ(hits[0], hits[1]);
}

static u32 length_words(u16 idn)
{
	u16 length;

	bench_open(solo.bench, 0, idn);
	bench_step(solo.bench, 0, MODEL_DATA, 0, 0);
	length = solo.bench->drive[0].reply;
	bench_step(solo.bench, 0, MODEL_DATA, 0, 0);
	return (u32)solo.bench->drive[0].reply << 16 | length;
}

TEST(nonsense_on_the_service_channel)
{
	unsigned int wrong = 0;
	s64 value;

	ASSERT_TRUE(solo_start("generic@1"));
	DOOR("nonsense 1 lengths");
	for (int i = 0; i < 20; i++)
		EXPECT_LT(32, length_words(25) & 0xffff);
	DOOR("nonsense 1 endless");
	EXPECT_EQ(0xfffcfffc, length_words(25));
	for (int i = 0; i < 40000; i++)
		ASSERT_EQ(0, bench_step(solo.bench, 0, MODEL_DATA, 0, 0));
	DOOR("nonsense 1 text");
	EXPECT_EQ(0x1b, bench_text(solo.bench, 0, 95, MODEL_DATA)[0]);
	EXPECT_EQ(0x1b, bench_text(solo.bench, 0, 95, MODEL_NAME)[0]);
	DOOR("nonsense 1 random 5");
	for (int i = 0; i < 200; i++)
		wrong += bench_read(solo.bench, 0, 104, MODEL_DATA, 2, &value) || value != 600;
	EXPECT_NEAR(60, (s64)wrong, 30);
	DOOR("nonsense 1 off");
	EXPECT_EQ(600, solo_get(104));
}

TEST(door_refuses_in_words)
{
	static const char *const cases[][2] = {
		{ "set 1 t1min 5", "cannot change" },
		{ "set 1 warm_start 5", "no such option" },
		{ "set 1 enable 2", "cannot have this value" },
		{ "set 1 enable", "usage: set" },
		{ "set 9 enable 0", "no such drive" },
		{ "input 1 marker 1", "usage: input" },
		{ "put 1 S-0-0002 500", "only the master" },
		{ "put 1 S-0-0051 1", "read-only" },
		{ "put 1 S-0-0099 3", "not a number" },
		{ "put 1 S-0-0104 0", "refuses" },
		{ "put 1 S-0-0097 65536", "refuses" },
		{ "noise 2 10", "usage: noise" },
		{ "noise 1 1000001", "usage: noise" },
		{ "nonsense 1 loud", "usage: nonsense" },
		{ "restart 1 now", "usage: restart" },
	};

	ASSERT_TRUE(solo_start("generic@1"));
	for (size_t i = 0; i < ARRAY_SIZE(cases); i++) {
		EXPECT_NE(NULL, strstr(bench_door(solo.bench, cases[i][0]), cases[i][1]))
		TH_LOG("%s", cases[i][0]);
	}
	EXPECT_EQ(2, solo_seen("phase"));
}

TEST_HARNESS_MAIN
