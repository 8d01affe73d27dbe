// SPDX-License-Identifier: GPL-2.0
/*
 * The service channel and procedure commands, in CP2 and in CP4.
 */
#include <poll.h>

#include "rig_harness.h"

#define TEST_COMMAND   P(40)
#define COMMAND_CYCLES P(41)
#define COMMAND_FAILS  P(42)
#define LONG_LIST      P(35)

FIXTURE(service) {
};

FIXTURE_VARIANT(service) {
	unsigned int phase;
};

FIXTURE_VARIANT_ADD(service, cp2) {
	2
};
FIXTURE_VARIANT_ADD(service, cp4) {
	4
};

FIXTURE_SETUP(service)
{
	ASSERT_OK(rig_start(RIG_DRIVES));
	ASSERT_OK(rig_up_to(variant->phase, RING_1MS "busy-timeout = 100\n" AXES_XY
						     "P-0-0041 = 10\nP-0-0042 = 0\n"));
}

FIXTURE_TEARDOWN(service)
{
	rig_stop();
}

static bool reads_as(uint16_t idn, enum sercos_element element, const void *data, size_t size)
{
	struct sercos_value *value;
	bool same;

	if (sercos_read(rig.ring, 2, idn, element, &value, &rig.error))
		return false;
	same = sercos_value_size(value) == size && !memcmp(sercos_value_data(value), data, size);
	sercos_value_free(value);
	return same;
}

static int write_data(uint16_t idn, const void *data, size_t size)
{
	return sercos_write(rig.ring, 2, idn, SERCOS_ELEMENT_DATA, data, size, &rig.error);
}

static int exec(enum sercos_action action, unsigned int timeout_ms)
{
	int status = sercos_exec(rig.ring, 2, TEST_COMMAND, action, timeout_ms, &rig.error);

	return status < 0 ? status : 0;
}

static int command_status(void)
{
	return sercos_exec_status(rig.ring, 2, TEST_COMMAND, &rig.error);
}

RIG_TEST(service, reads_all_seven_elements)
{
	ASSERT_OK(sercos_write_int(rig.ring, 2, P(2), -2, &rig.error));
	EXPECT_TRUE(reads_as(P(2), SERCOS_ELEMENT_STATUS, "\0\0", 2));
	EXPECT_TRUE(reads_as(P(2), SERCOS_ELEMENT_NAME, "Test value, 4 bytes", 19));
	EXPECT_TRUE(reads_as(P(2), SERCOS_ELEMENT_ATTRIBUTE, "\x01\x00\x22\x03", 4));
	EXPECT_TRUE(reads_as(P(2), SERCOS_ELEMENT_UNIT, "V", 1));
	EXPECT_TRUE(reads_as(P(2), SERCOS_ELEMENT_MINIMUM, &(int32_t){ -1000000 }, 4));
	EXPECT_TRUE(reads_as(P(2), SERCOS_ELEMENT_MAXIMUM, &(int32_t){ 1000000 }, 4));
	EXPECT_TRUE(reads_as(P(2), SERCOS_ELEMENT_DATA, &(int32_t){ -2 }, 4));
	EXPECT_TRUE(reads_as(P(31), SERCOS_ELEMENT_MAXIMUM, &(int16_t){ 30000 }, 2));
}

RIG_TEST(service, moves_values_of_each_size)
{
	static const struct {
		uint16_t idn;
		int64_t value;
	} cases[] = { { P(1), 999 }, { P(2), -987654 }, { P(3), -0x123456789abcdef0 } };

	for (size_t i = 0; i < ARRAY_SIZE(cases); i++) {
		ASSERT_OK(sercos_write_int(rig.ring, 2, cases[i].idn, cases[i].value, &rig.error));
		EXPECT_EQ(cases[i].value, rig_key(rig_door("get 2 P-0-%zu", i + 1), "value"));
		EXPECT_EQ(cases[i].value, rig_read(2, cases[i].idn));
	}
}

RIG_TEST(service, moves_lists_and_texts)
{
	static const char data[] = "0123456789abcdefghijklmn";
	static const struct {
		unsigned int number, size;
	} cases[] = { { 30, 1 },  { 30, 7 }, { 30, 0 }, { 32, 12 },
		      { 33, 24 }, { 34, 5 }, { 34, 2 }, { 34, 0 } };

	for (size_t i = 0; i < ARRAY_SIZE(cases); i++) {
		ASSERT_OK(write_data(P(cases[i].number), data, cases[i].size));
		EXPECT_EQ(cases[i].size,
			  rig_key(rig_door("get 2 P-0-%u", cases[i].number), "length"));
		EXPECT_TRUE(reads_as(P(cases[i].number), SERCOS_ELEMENT_DATA, data, cases[i].size));
	}
}

RIG_TEST(service, passes_on_the_error_codes)
{
	struct sercos_value *value;

	EXPECT_FAILS(EREMOTEIO,
		     sercos_read(rig.ring, 2, P(999), SERCOS_ELEMENT_DATA, &value, &rig.error));
	EXPECT_EQ(0x1001, sercos_error_code(&rig.error));
	EXPECT_EQ(2, sercos_error_address(&rig.error));
	EXPECT_EQ(P(999), sercos_error_idn(&rig.error));
	EXPECT_SAYS("drive 2 (Y): P-0-0999");

	EXPECT_FAILS(EREMOTEIO, sercos_write_int(rig.ring, 2, P(1), 9, &rig.error));
	EXPECT_EQ(0x7006, sercos_error_code(&rig.error));
	EXPECT_FAILS(EREMOTEIO,
		     sercos_write(rig.ring, 2, P(1), SERCOS_ELEMENT_NAME, "ab", 2, &rig.error));
	EXPECT_EQ(0x2004, sercos_error_code(&rig.error));
	EXPECT_FAILS(EREMOTEIO, sercos_write_int(rig.ring, 2, variant->phase == 2 ? P(7) : P(6), 1,
						 &rig.error));
	EXPECT_EQ(0x7005, sercos_error_code(&rig.error));

	EXPECT_FAILS(ENXIO,
		     sercos_read(rig.ring, 77, S(2), SERCOS_ELEMENT_DATA, &value, &rig.error));
	EXPECT_SAYS("drive 77");
	EXPECT_EQ(1000, rig_read(2, S(2)));
}

RIG_TEST(service, a_value_of_the_wrong_size_is_not_sent)
{
	int64_t writes = rig_seen(2, "writes");

	EXPECT_FAILS(EINVAL, write_data(P(1), "abcd", 4));
	EXPECT_FAILS(EINVAL, write_data(P(32), "abcdef", 6));
	EXPECT_EQ(writes, rig_seen(2, "writes"));
}

RIG_TEST(service, an_aborted_write_leaves_the_old_value)
{
	static uint8_t list[20000];
	struct sercos_request *request;
	int64_t steps;

	ASSERT_OK(write_data(LONG_LIST, "old", 3));
	steps = rig_seen(2, "steps");
	ASSERT_OK(sercos_write_async(rig.ring, 2, LONG_LIST, SERCOS_ELEMENT_DATA, 0, list,
				     sizeof(list), &request, &rig.error));
	while (rig_seen(2, "steps") < steps + 20)
		usleep(5000);
	ASSERT_OK(sercos_request_cancel(request, &rig.error));
	EXPECT_FAILS(ECANCELED, sercos_request_wait(request, -1, &rig.error));
	sercos_request_free(request);
	EXPECT_TRUE(reads_as(LONG_LIST, SERCOS_ELEMENT_DATA, "old", 3));
}

RIG_TEST(service, a_silent_drive_times_out_and_recovers)
{
	ASSERT_OK(sercos_write_int(rig.ring, 2, P(1), 111, &rig.error));
	rig_door("freeze 2 1");
	EXPECT_FAILS(ETIMEDOUT, write_data(P(1), &(uint16_t){ 222 }, 2));
	EXPECT_EQ(SERCOS_REASON_HANDSHAKE, sercos_error_reason(&rig.error));
	EXPECT_SAYS("drive 2 (Y): P-0-0001");
	EXPECT_EQ(1000, rig_read(1, S(2)));

	rig_door("freeze 2 0");
	EXPECT_EQ(111, rig_read(2, P(1)));
}

RIG_TEST(service, a_busy_drive_times_out_and_recovers)
{
	struct sercos_value *value;

	rig_door("busy 2 1");
	EXPECT_FAILS(ETIMEDOUT,
		     sercos_read(rig.ring, 2, S(2), SERCOS_ELEMENT_DATA, &value, &rig.error));
	EXPECT_EQ(SERCOS_REASON_BUSY, sercos_error_reason(&rig.error));
	EXPECT_EQ(1000, rig_read(1, S(2)));

	rig_door("busy 2 0");
	EXPECT_EQ(1000, rig_read(2, S(2)));
	EXPECT_EQ(0, rig_seen(2, "early_steps"));
}

RIG_TEST(service, requests_to_one_drive_keep_their_order)
{
	struct sercos_request *requests[20];

	for (unsigned int i = 0; i < ARRAY_SIZE(requests); i += 2) {
		uint16_t value = 100 + i;

		ASSERT_OK(sercos_write_async(rig.ring, 2, P(1), SERCOS_ELEMENT_DATA, 0, &value, 2,
					     &requests[i], &rig.error));
		ASSERT_OK(sercos_read_async(rig.ring, 2, P(1), SERCOS_ELEMENT_DATA, 0,
					    &requests[i + 1], &rig.error));
	}
	for (unsigned int i = 0; i < ARRAY_SIZE(requests); i++) {
		struct pollfd fd = { sercos_request_fd(requests[i]), POLLIN, 0 };

		while (sercos_request_wait(requests[i], 0, &rig.error) == -EINPROGRESS)
			ASSERT_EQ(1, poll(&fd, 1, 60000));
		ASSERT_OK(sercos_request_wait(requests[i], 0, &rig.error));
		if (i % 2)
			EXPECT_EQ(99 + i, sercos_value_int(sercos_request_value(requests[i]), 0));
		sercos_request_free(requests[i]);
	}
}

RIG_TEST(service, a_run_ends_with_the_command_cleared)
{
	ASSERT_OK(exec(SERCOS_ACTION_RUN, 0));
	EXPECT_EQ(0, command_status());

	ASSERT_OK(sercos_write_int(rig.ring, 2, COMMAND_FAILS, 1, &rig.error));
	EXPECT_FAILS(EIO, exec(SERCOS_ACTION_RUN, 0));
	EXPECT_EQ(0xf, sercos_error_data_status(&rig.error));
	EXPECT_SAYS("drive 2 (Y): P-0-0040");
	EXPECT_EQ(0, command_status());

	ASSERT_OK(sercos_write_int(rig.ring, 2, COMMAND_CYCLES, 1000000, &rig.error));
	EXPECT_FAILS(ETIMEDOUT, exec(SERCOS_ACTION_RUN, 50));
	EXPECT_EQ(0, command_status());
}

RIG_TEST(service, a_command_is_started_interrupted_resumed_and_cancelled)
{
	ASSERT_OK(sercos_write_int(rig.ring, 2, COMMAND_CYCLES, 400, &rig.error));
	ASSERT_OK(exec(SERCOS_ACTION_START, 0));
	EXPECT_EQ(7, command_status());
	ASSERT_OK(exec(SERCOS_ACTION_INTERRUPT, 0));
	EXPECT_EQ(5, command_status());
	ASSERT_OK(exec(SERCOS_ACTION_START, 0));
	ASSERT_OK(exec(SERCOS_ACTION_WAIT, 0));
	EXPECT_EQ(3, command_status());

	/* One that was left done must run again, not merely look done. */
	ASSERT_OK(exec(SERCOS_ACTION_START, 0));
	EXPECT_EQ(7, command_status());
	ASSERT_OK(exec(SERCOS_ACTION_CANCEL, 0));
	EXPECT_EQ(0, command_status());
	EXPECT_FAILS(EIO, exec(SERCOS_ACTION_WAIT, 0));
}

RIG_TEST(service, a_waiting_command_lets_others_pass_and_dies_with_its_request)
{
	struct sercos_request *request;

	ASSERT_OK(sercos_write_int(rig.ring, 2, COMMAND_CYCLES, 1000000, &rig.error));
	ASSERT_OK(sercos_exec_async(rig.ring, 2, TEST_COMMAND, SERCOS_ACTION_RUN, 0, &request,
				    &rig.error));
	while (command_status() != 7)
		ASSERT_EQ(-EINPROGRESS, sercos_request_wait(request, 0, NULL));
	EXPECT_EQ(1000, rig_read(2, S(2)));

	sercos_request_free(request);
	for (int tries = 0; tries < 100 && command_status(); tries++)
		usleep(10000);
	EXPECT_EQ(0, command_status());
}

RIG_TEST(service, a_parameter_is_not_run_as_a_command)
{
	int64_t writes = rig_seen(2, "writes");

	EXPECT_FAILS(EINVAL, sercos_exec(rig.ring, 2, P(111), SERCOS_ACTION_RUN, 0, &rig.error));
	EXPECT_SAYS("not a procedure command");
	EXPECT_EQ(writes, rig_seen(2, "writes"));
}

RIG_TEST(service, a_step_down_ends_what_waits)
{
	static uint8_t list[20000];
	struct sercos_request *request;
	struct sercos_value *value;

	ASSERT_OK(sercos_write_async(rig.ring, 2, LONG_LIST, SERCOS_ELEMENT_DATA, 0, list,
				     sizeof(list), &request, &rig.error));
	ASSERT_OK(sercos_down(rig.ring, &rig.error));
	EXPECT_FAILS(ECANCELED, sercos_request_wait(request, -1, &rig.error));
	sercos_request_free(request);

	EXPECT_FAILS(EBUSY,
		     sercos_read(rig.ring, 2, S(2), SERCOS_ELEMENT_DATA, &value, &rig.error));
	EXPECT_SAYS("CP2");
}

TEST_HARNESS_MAIN
