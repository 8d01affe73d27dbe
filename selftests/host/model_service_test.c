// SPDX-License-Identifier: GPL-2.0
/*
 * The generic drive's service channel and procedure commands.
 */
#include "kselftest_harness.h"
#include "model_bench.h"

#define WRITE_LAST   (MODEL_WRITE | MODEL_LAST)
#define LONG_LIST    MODEL_P(35)
#define TEST_COMMAND MODEL_P(40)

static struct bench *bench;

static bool start(const char *drives)
{
	bench = bench_create(drives, 16);
	return bench_to_cp2(bench);
}

static u16 data_status(u16 idn)
{
	return bench_open(bench, 0, idn) ?: bench->drive[0].reply;
}

TEST(all_seven_elements)
{
	s64 value;

	ASSERT_TRUE(start("generic@7"));
	EXPECT_EQ(0, bench_read(bench, 0, MODEL_P(2), MODEL_IDN, 2, &value));
	EXPECT_EQ(0x8002, (u16)value);
	EXPECT_STREQ("Test value, 4 bytes", bench_text(bench, 0, MODEL_P(2), MODEL_NAME));
	EXPECT_EQ(0, bench_read(bench, 0, MODEL_P(2), MODEL_ATTRIBUTE, 4, &value));
	EXPECT_EQ(0x03220001, value);
	EXPECT_STREQ("V", bench_text(bench, 0, MODEL_P(2), MODEL_UNIT));
	EXPECT_EQ(0, bench_read(bench, 0, MODEL_P(2), MODEL_MINIMUM, 4, &value));
	EXPECT_EQ(-1000000, value);
	EXPECT_EQ(0, bench_read(bench, 0, MODEL_P(2), MODEL_MAXIMUM, 4, &value));
	EXPECT_EQ(1000000, value);
	EXPECT_EQ(0, bench_write(bench, 0, MODEL_P(2), 4, -70000));
	EXPECT_EQ(-70000, bench_get(bench, 0, MODEL_P(2)));
	EXPECT_EQ(0, bench_write(bench, 0, MODEL_P(3), 8, -0x123456789abcdef));
	EXPECT_EQ(-0x123456789abcdef, bench_get(bench, 0, MODEL_P(3)));
	EXPECT_EQ(0x0707, bench_get(bench, 0, S_SLAVE));
}

TEST(every_listed_idn_can_be_read)
{
	u8 idns[1024], items[1024];
	u16 length, item_length;
	s64 value;

	ASSERT_TRUE(start("generic@1"));
	ASSERT_EQ(0, bench_read_list(bench, 0, S_ALL_IDNS, MODEL_DATA, idns, &length));
	ASSERT_EQ(2 * model_generic_table.count, length);
	for (int at = 0; at < length; at += 2) {
		u16 idn = model_get16(idns + at), error;

		ASSERT_EQ(0, bench_read(bench, 0, idn, MODEL_ATTRIBUTE, 4, &value));
		if (value & MODEL_LIST_OF_1)
			error = bench_read_list(bench, 0, idn, MODEL_DATA, items, &item_length);
		else
			error = bench_read(bench, 0, idn, MODEL_DATA, 1U << (value >> 16 & 3),
					   &value);
		EXPECT_EQ(0, error);
	}
	ASSERT_EQ(0, bench_read_list(bench, 0, S_ALL_COMMANDS, MODEL_DATA, idns, &length));
	EXPECT_EQ(32, length);
	EXPECT_EQ(0, memcmp(idns, "\x63\0\x7f\0\x80\0\x8b\0", 8));
}

TEST(errors_of_access)
{
	u16 length;
	u8 items[2];
	s64 value;

	ASSERT_TRUE(start("generic@1"));
	EXPECT_EQ(0x0001, bench_step(bench, 0, MODEL_DATA, MODEL_LAST, 0));
	EXPECT_EQ(0x1001, bench_open(bench, 0, 4000));
	EXPECT_EQ(0x0001, bench_step(bench, 0, MODEL_DATA, MODEL_LAST, 0));
	EXPECT_EQ(0x1009, bench_step(bench, 0, MODEL_IDN, MODEL_WRITE, 1));
	EXPECT_EQ(0x4001, bench_read_list(bench, 0, S_CLASS1, MODEL_UNIT, items, &length));
	EXPECT_EQ(0x5001, bench_read(bench, 0, S_CLASS1, MODEL_MINIMUM, 2, &value));
	EXPECT_EQ(0x6001, bench_read(bench, 0, S_CLASS1, MODEL_MAXIMUM, 2, &value));
	for (unsigned int element = MODEL_NAME; element <= MODEL_DATA; element++)
		EXPECT_EQ(element << 12 | 4, bench_step(bench, 0, element, WRITE_LAST, 0));
	EXPECT_EQ(0x7005, bench_write(bench, 0, MODEL_P(7), 2, 1));
	EXPECT_EQ(0, bench_step(bench, 0, MODEL_CLOSE, WRITE_LAST, 0));
	EXPECT_EQ(0x0001, bench_step(bench, 0, MODEL_DATA, MODEL_LAST, 0));
}

TEST(errors_of_length_and_value_change_nothing)
{
	s64 value;

	ASSERT_TRUE(start("generic@1"));
	EXPECT_EQ(0x3002, bench_read(bench, 0, MODEL_P(1), MODEL_ATTRIBUTE, 2, &value));
	EXPECT_EQ(0x7003, bench_read(bench, 0, MODEL_P(1), MODEL_DATA, 4, &value));
	EXPECT_EQ(0x7002, bench_write(bench, 0, MODEL_P(2), 2, 5));
	EXPECT_EQ(0x7003, bench_write(bench, 0, MODEL_P(1), 4, 50));
	EXPECT_EQ(0x7006, bench_write(bench, 0, MODEL_P(1), 2, 9));
	EXPECT_EQ(0x7007, bench_write(bench, 0, MODEL_P(1), 2, 1001));
	EXPECT_EQ(100, bench_get(bench, 0, MODEL_P(1)));
	EXPECT_EQ(0, bench_get(bench, 0, MODEL_P(2)));
	EXPECT_EQ(0x7008, bench_write(bench, 0, S_MODE, 2, 6));
	EXPECT_EQ(0x7008, bench_write(bench, 0, S_POSITION_SCALING, 2, 3));
	EXPECT_EQ(0x7008, bench_write(bench, 0, S_CONTROL_BIT1_IDN, 2, S_STANDSTILL));
	EXPECT_EQ(0x7008, bench_write(bench, 0, S_STATUS_BIT1_IDN, 2, S_POSITION));

	/* -2.5, -2e6, 2e6 and a NaN */
	EXPECT_EQ(0, bench_write(bench, 0, MODEL_P(4), 4, 0xc0200000));
	EXPECT_EQ(0x7006, bench_write(bench, 0, MODEL_P(4), 4, 0xc9f42400));
	EXPECT_EQ(0x7007, bench_write(bench, 0, MODEL_P(4), 4, 0x49f42400));
	EXPECT_EQ(0x7007, bench_write(bench, 0, MODEL_P(4), 4, 0x7fc00000));
	EXPECT_EQ(0xc0200000, bench_get(bench, 0, MODEL_P(4)));
}

TEST(short_lists)
{
	static const u8 zeros[258];
	u8 items[256];
	u16 length;

	ASSERT_TRUE(start("generic@1"));
	EXPECT_EQ(0, bench_write_list(bench, 0, MODEL_P(34), "odd", 3));
	EXPECT_STREQ("odd", bench_text(bench, 0, MODEL_P(34), MODEL_DATA));
	EXPECT_EQ(0x7003, bench_write_list(bench, 0, MODEL_P(34), zeros, 257));
	EXPECT_EQ(0x7008, bench_write_list(bench, 0, MODEL_P(32), zeros, 6));
	EXPECT_EQ(0x7007, bench_write_list(bench, 0, MODEL_P(31), "\1\0\xff\x7f", 4));

	EXPECT_EQ(0, bench_open(bench, 0, MODEL_P(34)));
	EXPECT_EQ(0, bench_step(bench, 0, MODEL_DATA, MODEL_WRITE, 4));
	EXPECT_EQ(0, bench_step(bench, 0, MODEL_DATA, MODEL_WRITE, 4));
	EXPECT_EQ(0x7002, bench_step(bench, 0, MODEL_DATA, WRITE_LAST, 0x4141));
	EXPECT_STREQ("odd", bench_text(bench, 0, MODEL_P(34), MODEL_DATA));

	EXPECT_EQ(0, bench_write_list(bench, 0, MODEL_P(34), "", 0));
	EXPECT_EQ(0, bench_read_list(bench, 0, MODEL_P(34), MODEL_DATA, items, &length));
	EXPECT_EQ(0, length);
	EXPECT_EQ(256, bench->drive[0].reply);
}

TEST(long_list_survives_an_aborted_write)
{
	static u8 sent[MODEL_LONG_LIST], back[MODEL_LONG_LIST];
	u16 length;

	ASSERT_TRUE(start("generic@1"));
	for (int round = 0; round < 3; round++) {
		for (size_t i = 0; i < sizeof(sent); i++)
			sent[i] = i * 7 + i / 256 + round;
		ASSERT_EQ(0, bench_write_list(bench, 0, LONG_LIST, sent, sizeof(sent)));

		for (int i = 0; i < 10; i++)
			ASSERT_EQ(0, bench_step(bench, 0, MODEL_DATA, MODEL_WRITE, 1000));
		ASSERT_EQ(0, bench_step(bench, 0, MODEL_CLOSE, WRITE_LAST, 0));

		ASSERT_EQ(0, bench_read_list(bench, 0, LONG_LIST, MODEL_DATA, back, &length));
		ASSERT_EQ(sizeof(sent), length);
		ASSERT_EQ(0, memcmp(sent, back, sizeof(sent)));
	}
}

TEST(long_lists_share_a_pool)
{
	static const u8 items[300];

	ASSERT_TRUE(start("generic@1-17"));
	for (int i = 0; i < MODEL_LONG_BUFFERS; i++)
		ASSERT_EQ(0, bench_write_list(bench, i, LONG_LIST, items, sizeof(items)));
	EXPECT_EQ(0x700c, bench_write_list(bench, 16, LONG_LIST, items, sizeof(items)));
	EXPECT_EQ(0, bench_write_list(bench, 0, LONG_LIST, items, 2));
	EXPECT_EQ(0, bench_write_list(bench, 16, LONG_LIST, items, sizeof(items)));
}

TEST(slow_handshake_then_busy)
{
	struct bench_drive *drive;

	ASSERT_TRUE(start("generic@1,delay=2,busy=3"));
	drive = &bench->drive[0];
	drive->control = MODEL_IDN << 3 | WRITE_LAST;
	drive->word = 4000;
	bench->addressed = 0;
	for (int cycle = 0; cycle < 6; cycle++) {
		bench_run(bench, 1);
		ASSERT_TRUE(drive->answered);
		EXPECT_EQ(cycle < 2 ? MODEL_AHS :
			  cycle < 5 ? MODEL_BUSY :
				      MODEL_SERVICE_ERROR,
			  drive->status & 7);
	}
	EXPECT_EQ(0, bench_model(bench, 0)->trace.early_steps);

	for (int i = 0; i < 2; i++) {
		drive->control ^= MODEL_MHS;
		bench_run(bench, 1);
	}
	EXPECT_EQ(1, bench_model(bench, 0)->trace.early_steps);
}

TEST(command_runs_pauses_and_is_cancelled)
{
	ASSERT_TRUE(start("generic@1"));
	EXPECT_EQ(0, data_status(TEST_COMMAND));
	EXPECT_EQ(0, bench_write(bench, 0, TEST_COMMAND, 2, 3));
	EXPECT_EQ(7, data_status(TEST_COMMAND));
	EXPECT_EQ(0x7010, bench_write(bench, 0, TEST_COMMAND, 2, 3));

	EXPECT_EQ(0, bench_write(bench, 0, TEST_COMMAND, 2, 1));
	bench_run(bench, 30);
	EXPECT_EQ(5, data_status(TEST_COMMAND));
	EXPECT_EQ(0, bench->drive[0].status & MODEL_COMMAND_CHANGE);

	EXPECT_EQ(0, bench_write(bench, 0, TEST_COMMAND, 2, 3));
	bench_run(bench, 10);
	EXPECT_EQ(3, data_status(TEST_COMMAND));
	EXPECT_NE(0, bench->drive[0].status & MODEL_COMMAND_CHANGE);

	EXPECT_EQ(0, bench_write(bench, 0, TEST_COMMAND, 2, 0));
	EXPECT_EQ(0, bench->drive[0].status & MODEL_COMMAND_CHANGE);
	EXPECT_EQ(0, data_status(TEST_COMMAND));
}

TEST(command_fails_hangs_or_is_refused)
{
	ASSERT_TRUE(start("generic@1"));
	EXPECT_EQ(0, bench_write(bench, 0, MODEL_P(42), 2, 1));
	EXPECT_EQ(0, bench_write(bench, 0, TEST_COMMAND, 2, 3));
	bench_run(bench, 10);
	EXPECT_EQ(0xf, data_status(TEST_COMMAND));
	EXPECT_NE(0, bench->drive[0].status & MODEL_COMMAND_CHANGE);
	EXPECT_EQ(0, bench_write(bench, 0, TEST_COMMAND, 2, 0));

	EXPECT_EQ(0, bench_write(bench, 0, MODEL_P(41), 4, 0));
	EXPECT_EQ(0, bench_write(bench, 0, TEST_COMMAND, 2, 3));
	bench_run(bench, 1000);
	EXPECT_EQ(7, data_status(TEST_COMMAND));

	EXPECT_EQ(0x7008, bench_write(bench, 0, S_RESET, 2, 4));
	EXPECT_EQ(0x7011, bench_write(bench, 0, S_CP3_CHECK, 2, 1));
	EXPECT_EQ(0x7012, bench_write(bench, 0, S_CP4_CHECK, 2, 3));

	ASSERT_TRUE(bench_to_cp2(bench));
	EXPECT_EQ(0, data_status(TEST_COMMAND));
}

TEST_HARNESS_MAIN
