// SPDX-License-Identifier: GPL-2.0
/*
 * Long runs, large rings, and every rate, cycle and telegram.
 */
#include <pthread.h>
#include <stdatomic.h>

#include "model_door.h"
#include "rig_harness.h"

#define LONG_LIST	P(35)
#define LIST_BYTES	rig_size(8192, SERCOS_MAX_DATA)
#define LONG_RUN_CYCLES rig_size(10000, 70000)
/* Their kernel stacks are twice what vmalloc gathers before it purges. */
#define THREADS 2000

RIG_FIXTURE(scale, NULL)

static int up_with(unsigned int drives, const char *ring_keys, const char *drive_keys)
{
	static char file[32768];
	size_t used = snprintf(file, sizeof(file), "[ring]\n%s\n", ring_keys);

	for (unsigned int i = 1; i <= drives; i++)
		used += snprintf(file + used, sizeof(file) - used,
				 "[drive A%u]\naddress = %u\n%s\n", i, i, drive_keys);
	return rig_up("%s", file);
}

static unsigned int steps_before_a_miss;

/* Each drive at a speed of its own, so that none can pass with another's data. */
static int follow(unsigned int cycles)
{
	unsigned int drives = sercos_loop_drive_count(rig.loop);
	int err = 0;

	for (unsigned int step = 1; !err && step <= cycles; step++) {
		for (unsigned int i = 1; i <= drives; i++)
			sercos_drive_set_position(sercos_loop_drive_at(rig.loop, i - 1),
						  (int64_t)step * (10 + i));
		err = rig_cycles(1) ?: sercos_loop_check(rig.loop, &rig.error);
		if (!sercos_loop_missed(rig.loop))
			steps_before_a_miss = step;
	}
	return err;
}

static void expect_followed(struct __test_metadata *_metadata, unsigned int drives,
			    unsigned int cycles)
{
	for (unsigned int i = 1; i <= drives; i++) {
		const char *seen = rig_door("drive %u", i);
		uint32_t checksum = 0;

		for (unsigned int step = 1; step <= cycles; step++)
			checksum = model_door_checksum(checksum, (int32_t)(step * (10 + i)));
		ASSERT_EQ(cycles, rig_key(seen, "changes")) TH_LOG("%s", seen);
		ASSERT_EQ(checksum, rig_key(seen, "checksum"));
		ASSERT_EQ(0, rig_key(seen, "repeats"));
		ASSERT_EQ(0, rig_key(seen, "missed_mdts"));
	}
	EXPECT_EQ(0, rig_key(rig_door("ring"), "violations"));
}

/* Move, wait for the axes to settle, and switch off. */
static void run_and_check(struct __test_metadata *_metadata, unsigned int drives,
			  unsigned int cycles)
{
	unsigned int settle = 20 + 200000000 / rig_status().cycle_ns;

	ASSERT_OK(rig_claim());
	ASSERT_OK(sercos_loop_enable_all(rig.loop, 5000, &rig.error));
	ASSERT_OK(follow(cycles));
	ASSERT_OK(rig_cycles(settle));
	EXPECT_EQ(0, sercos_loop_missed(rig.loop))
	TH_LOG("the first miss came after step %u of %u", steps_before_a_miss, cycles);
	for (unsigned int i = 1; i <= drives; i++)
		EXPECT_NEAR(cycles * (10 + i),
			    sercos_drive_position(sercos_loop_drive(rig.loop, i)), 10);
	ASSERT_OK(sercos_loop_disable_all(rig.loop, 5000, &rig.error));
	expect_followed(_metadata, drives, cycles);
}

struct side_job {
	pthread_t thread;
	struct sercos_error error;
	int result;
	unsigned int done;
	uint64_t longest;
};

static atomic_bool list_is_back;

static void *move_long_list(void *context)
{
	static uint8_t list[SERCOS_MAX_DATA];
	struct side_job *job = context;
	struct sercos_value *value;
	uint64_t start = rig_status().cycle;
	unsigned int seed = 1;

	for (size_t i = 0; i < sizeof(list); i++)
		list[i] = rand_r(&seed) >> 8;

	job->result =
		sercos_write(rig.ring, 1, LONG_LIST, SERCOS_ELEMENT_DATA, list, LIST_BYTES, &job->error) ?:
			sercos_read(rig.ring, 1, LONG_LIST, SERCOS_ELEMENT_DATA, &value,
				    &job->error);
	job->longest = rig_status().cycle - start;
	if (!job->result) {
		job->done = sercos_value_size(value) == LIST_BYTES &&
			    !memcmp(sercos_value_data(value), list, LIST_BYTES);
		sercos_value_free(value);
	}
	list_is_back = true;
	return NULL;
}

static void *read_the_others(void *context)
{
	struct side_job *job = context;

	while (!job->result && !list_is_back) {
		unsigned int address = 2 + job->done % 7;
		uint64_t start = rig_status().cycle, took;
		int64_t value;

		job->result = sercos_read_int(rig.ring, address, S(96), &value, &job->error) ?:
				      value != 0x101 * (int64_t)address;
		took = rig_status().cycle - start;
		job->longest = took > job->longest ? took : job->longest;
		job->done++;
		usleep(20000);
	}
	return NULL;
}

static int start_side_job(struct side_job *job, void *(*run)(void *))
{
	pthread_attr_t ordinary;

	pthread_attr_init(&ordinary);
	pthread_attr_setstacksize(&ordinary, 256 << 10);
	pthread_attr_setinheritsched(&ordinary, PTHREAD_EXPLICIT_SCHED);
	return pthread_create(&job->thread, &ordinary, run, job);
}

RIG_TEST(scale, eight_drives_follow_while_the_longest_list_goes_there_and_back)
{
	struct side_job list = {}, reads = {};

	ASSERT_OK(rig_start("generic@1-8"));
	ASSERT_OK(up_with(8, "baud = 16\ncycle = 1000", "mode = position"));
	ASSERT_EQ(0, start_side_job(&list, move_long_list));
	ASSERT_EQ(0, start_side_job(&reads, read_the_others));

	run_and_check(_metadata, 8, LONG_RUN_CYCLES);
	EXPECT_TRUE((bool)list_is_back);
	pthread_join(list.thread, NULL);
	pthread_join(reads.thread, NULL);

	EXPECT_EQ(0, list.result) TH_LOG("%s", list.error.message);
	EXPECT_TRUE(list.done);
	EXPECT_EQ(0, reads.result) TH_LOG("%s", reads.error.message);
	EXPECT_LT(LONG_RUN_CYCLES / 70, reads.done);
	/* Four steps each; the long transfer holds none of them up. */
	EXPECT_GE(8, reads.longest);
	TH_LOG("list there and back: %llu cycles; %u short reads, the longest %llu cycles",
	       (unsigned long long)list.longest, reads.done, (unsigned long long)reads.longest);
}

static void *linger(void *context)
{
	usleep(2000);
	return context;
}

static void *start_and_end_threads(void *context)
{
	struct side_job *job = context, batch[20];

	while (!job->result && job->done < THREADS) {
		size_t count = 0;

		while (count < ARRAY_SIZE(batch) && !start_side_job(&batch[count], linger))
			count++;
		job->result = count < ARRAY_SIZE(batch);
		job->done += count;
		while (count--)
			pthread_join(batch[count].thread, NULL);
		usleep(20000);
	}
	return NULL;
}

RIG_TEST(scale, threads_that_come_and_go_cost_no_cycle)
{
	struct side_job threads = {};

	ASSERT_OK(rig_start("generic@1"));
	ASSERT_OK(up_with(1, "baud = 16\ncycle = 1000", ""));
	ASSERT_EQ(0, start_side_job(&threads, start_and_end_threads));

	run_and_check(_metadata, 1, 4000);
	EXPECT_EQ(THREADS, threads.done);
	pthread_join(threads.thread, NULL);
}

RIG_TEST(scale, a_full_ring_of_254_drives)
{
	ASSERT_OK(rig_start("generic@1-254"));
	EXPECT_FAILS(ENOSPC, up_with(254, "baud = 16\ncycle = 4000\nwindow = 500", ""));
	ASSERT_OK(up_with(254, "baud = 16\ncycle = 8000\nwindow = 500", ""));
	TH_LOG("CP4 after %llu cycles", (unsigned long long)rig_status().cycle);
	run_and_check(_metadata, 254, 100);
	EXPECT_EQ(0xfefe, rig_read(254, S(96)));
}

RIG_TEST(scale, every_rate_and_the_ends_of_the_cycle_range)
{
	static const char *const rings[] = {
		"baud = 16\ncycle = 62.5", "baud = 8\ncycle = 125",   "baud = 4\ncycle = 250",
		"baud = 2\ncycle = 500",   "baud = 2\ncycle = 65000",
	};

	for (size_t i = 0; i < ARRAY_SIZE(rings); i++) {
		TH_LOG("ring %zu", i);
		ASSERT_OK(rig_start("generic@1"));
		ASSERT_OK(up_with(1, rings[i], ""));
		run_and_check(_metadata, 1, 200);
		rig_stop();
	}
}

RIG_TEST(scale, slow_and_unequal_drives_in_any_fibre_order)
{
	ASSERT_OK(rig_start(
		"generic@3,delay=3,t1min=300 generic@1,busy=5,tatmt=200 generic@4-5,multiaxis=1,tatat=40 generic@2,t5=400,tmtsg=120"));
	ASSERT_OK(up_with(5, "baud = 4\ncycle = 1000", ""));
	run_and_check(_metadata, 5, 100);
	EXPECT_LE(rig_drive(4).t1 + 40 + 40, rig_drive(5).t1);
}

RIG_TEST(scale, every_telegram_type)
{
	static const struct {
		unsigned int type, mode;
		uint16_t command[2], feedback[2];
	} types[] = {
		{ 0, 0, {}, {} },	   { 1, 1, { 80 }, {} },
		{ 2, 2, { 36 }, { 40 } },  { 3, 2, { 36 }, { 51 } },
		{ 4, 3, { 47 }, { 51 } },  { 5, 3, { 47, 36 }, { 51, 40 } },
		{ 6, 2, { 36 }, {} },	   { 11, 2, { 36 }, { 53 } },
		{ 12, 4, { 47 }, { 53 } }, { 13, 4, { 47, 36 }, { 53, 40 } },
	};

	for (size_t i = 0; i < ARRAY_SIZE(types); i++) {
		struct sercos_drive *drive;

		ASSERT_OK(rig_start("generic@1,position=777"));
		ASSERT_OK(rig_up(RING_1MS "[drive X]\naddress = 1\ntelegram = %u\nmode = %u\n",
				 types[i].type, types[i].mode));
		EXPECT_EQ(types[i].type, rig_key(rig_door("get 1 S-0-0015"), "value"));
		ASSERT_OK(rig_claim());
		drive = sercos_loop_drive(rig.loop, 1);
		if (types[i].type)
			ASSERT_OK(sercos_loop_enable_all(rig.loop, 5000, &rig.error));

		for (int n = 0; n < 2 && types[i].command[n]; n++)
			sercos_field_set(sercos_drive_command(drive, types[i].command[n]), 800 + n);
		ASSERT_OK(rig_cycles(3));
		for (int n = 0; n < 2 && types[i].command[n]; n++)
			EXPECT_EQ(800 + n,
				  rig_key(rig_door("get 1 S-0-%u", types[i].command[n]), "value"));
		for (int n = 0; n < 2 && types[i].feedback[n]; n++)
			EXPECT_EQ(rig_key(rig_door("get 1 S-0-%u", types[i].feedback[n]), "value"),
				  sercos_field_get(sercos_drive_feedback(drive,
									 types[i].feedback[n])));
		EXPECT_EQ(0, rig_seen(1, "mdt_errors"));
		rig_stop();
	}
}

TEST_HARNESS_MAIN
