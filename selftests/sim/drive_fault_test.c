// SPDX-License-Identifier: GPL-2.0
/*
 * Drives that fail, misbehave or are not there, judged by what the model's drives saw.
 */
#include "machine.h"
#include "rig_harness.h"

#define PATIENT "watchdog = 1000"

RIG_FIXTURE(drive, MACHINE_DRIVES)

/* While the machine runs. @text may be NULL. */
static int read_from(unsigned int address, uint16_t idn, char **text)
{
	struct sercos_request *request;
	int ret = sercos_read_async(rig.ring, address, idn, SERCOS_ELEMENT_DATA, 0, &request,
				    &rig.error);

	if (ret)
		return ret;
	while ((ret = sercos_request_wait(request, 0, &rig.error)) == -EINPROGRESS)
		machine_run(1);
	if (!ret && text)
		*text = sercos_value_format(sercos_request_value(request));
	sercos_request_free(request);
	return ret;
}

static void expect_no_harm(struct __test_metadata *_metadata)
{
	ASSERT_OK(read_from(3, S(2), NULL));
	EXPECT_EQ(0, sercos_loop_missed(rig.loop));
	EXPECT_EQ(0, rig_seen(1, "irregular"));
	for (int address = 1; address <= MACHINE_AXES; address++)
		EXPECT_TRUE(machine_went_on(address));
}

RIG_TEST(drive, one_that_stops_its_handshake_times_out_alone)
{
	ASSERT_OK(machine_start("", ""));
	rig_door("freeze 2 1");
	EXPECT_FAILS(ETIMEDOUT, read_from(2, S(104), NULL));
	EXPECT_SAYS("drive 2 (V): S-0-0104: the drive gave no handshake");
	expect_no_harm(_metadata);

	rig_door("freeze 2 0");
	ASSERT_OK(read_from(2, S(104), NULL));
}

RIG_TEST(drive, one_that_stays_busy_times_out_alone)
{
	ASSERT_OK(machine_start("busy-timeout = 50", ""));
	rig_door("busy 2 1");
	EXPECT_FAILS(ETIMEDOUT, read_from(2, S(104), NULL));
	EXPECT_SAYS("drive 2 (V): S-0-0104: the drive stayed busy");
	expect_no_harm(_metadata);

	rig_door("busy 2 0");
	ASSERT_OK(read_from(2, S(104), NULL));
}

RIG_TEST(drive, wrong_lengths_and_endless_lists_are_refused_by_name)
{
	static const char *const kinds[] = { "lengths", "endless" };

	ASSERT_OK(machine_start("", ""));
	for (size_t i = 0; i < ARRAY_SIZE(kinds); i++) {
		rig_door("nonsense 2 %s", kinds[i]);
		EXPECT_GT(0, read_from(2, S(17), NULL));
		EXPECT_SAYS("drive 2 (V): S-0-0017: ");
		expect_no_harm(_metadata);
	}
	rig_door("nonsense 2 off");
	ASSERT_OK(read_from(2, S(17), NULL));
}

static bool is_plain(const char *text)
{
	for (; *text; text++)
		if ((unsigned char)*text < ' ' || *text == 0x7f)
			return false;
	return true;
}

RIG_TEST(drive, control_characters_stay_text)
{
	char *text = NULL;

	rig_door("nonsense 2 text");
	ASSERT_OK(machine_start("", ""));
	ASSERT_OK(read_from(2, S(140), &text));
	EXPECT_TRUE(is_plain(text));
	EXPECT_NE(NULL, strstr(text, "\\x1b"));
	free(text);
	EXPECT_TRUE(is_plain(rig_drive(2).identity));
	expect_no_harm(_metadata);
}

RIG_TEST(drive, one_that_restarts_ends_its_requests_and_comes_back_off)
{
	struct sercos_request *request;

	ASSERT_OK(machine_start("", ""));
	ASSERT_OK(sercos_read_async(rig.ring, 2, S(17), SERCOS_ELEMENT_DATA, 0, &request,
				    &rig.error));
	rig_door("restart 2");
	EXPECT_GT(0, machine_await(request));
	EXPECT_SAYS("drive 2 (V): S-0-0017: ");

	usleep(500000);
	ASSERT_OK(sercos_set_phase(rig.ring, 4, &rig.error));
	ASSERT_OK(sercos_loop_refresh(rig.loop, &rig.error));
	ASSERT_OK(machine_insist(20));
	for (int address = 1; address <= MACHINE_AXES; address++)
		EXPECT_TRUE(machine_stayed_off(address));
}

RIG_TEST(drive, a_class_1_error_brakes_the_others_with_the_next_mdt)
{
	uint64_t cycle;

	ASSERT_OK(machine_start(PATIENT, ""));
	cycle = rig_key(rig_door("ring"), "cycle");
	rig_door("fault 2 0x0004");
	ASSERT_OK(machine_run(2));
	EXPECT_FAILS(EIO, sercos_loop_check(rig.loop, &rig.error));
	EXPECT_SAYS("drive 2 (V)");

	rig_door("fault 2 0");
	ASSERT_OK(machine_insist(300));
	EXPECT_TRUE(machine_was_braked(1));
	EXPECT_TRUE(machine_was_braked(3));
	EXPECT_TRUE(machine_stayed_off(2));
	EXPECT_NEAR(cycle + 1, rig_key(rig_door("controls 3"), "cycle"), 1);
}

RIG_TEST(drive, unless_the_ring_file_says_that_it_stops_alone)
{
	ASSERT_OK(machine_start("", "on-fault = stop-alone"));
	rig_door("fault 2 0x0004");
	ASSERT_OK(machine_run(300));
	EXPECT_TRUE(machine_stayed_off(2));
	EXPECT_EQ(SERCOS_STOP_CLASS1, sercos_drive_stop_reason(machine_axis(2)));
	EXPECT_TRUE(machine_went_on(1));
	EXPECT_TRUE(machine_went_on(3));

	/* The key is about its own faults. */
	rig_door("fault 3 0x0004");
	ASSERT_OK(machine_run(3));
	EXPECT_TRUE(machine_was_braked(1));
}

RIG_TEST(drive, one_whose_power_comes_back_does_not_start_again)
{
	ASSERT_OK(machine_start(PATIENT, ""));
	rig_door("set 2 enable 0");
	ASSERT_OK(machine_run(5));
	rig_door("set 2 enable 1");
	ASSERT_OK(machine_insist(300));
	EXPECT_TRUE(machine_stayed_off(2));
	EXPECT_TRUE(machine_was_braked(3));
}

RIG_FIXTURE(repair, NULL)

static void expect_ring_without_v(struct __test_metadata *_metadata, const char *keys)
{
	int64_t value;

	ASSERT_OK(machine_start("", keys));
	ASSERT_OK(machine_run(10));
	EXPECT_TRUE(machine_went_on(1));
	EXPECT_TRUE(machine_went_on(3));

	EXPECT_EQ(MACHINE_AXES, sercos_loop_drive_count(rig.loop));
	EXPECT_EQ(sercos_loop_drive_at(rig.loop, 2), sercos_loop_drive_named(rig.loop, "W"));
	EXPECT_EQ(2, rig_drive(3).index);
	EXPECT_TRUE(rig_drive(2).left_out);
	EXPECT_TRUE(sercos_drive_flags(machine_axis(2)) & SERCOS_FEEDBACK_LEFT_OUT);
	EXPECT_FAILS(ENXIO, sercos_drive_enable(machine_axis(2), &rig.error));
	EXPECT_FAILS(ENXIO, sercos_read_int(rig.ring, 2, S(2), &value, &rig.error));
	EXPECT_EQ(0, rig_key(rig_door("ring"), "violations"));
}

RIG_TEST(repair, the_rest_run_in_their_places_without_an_absent_drive)
{
	ASSERT_OK(rig_start("generic@1 generic@3"));
	EXPECT_FAILS(ENXIO, machine_up_to(4, "", ""));
	expect_ring_without_v(_metadata, "presence = absent\nS-0-0091 = 100");
}

RIG_TEST(repair, or_without_an_optional_one)
{
	ASSERT_OK(rig_start("generic@3 generic@1"));
	expect_ring_without_v(_metadata, "presence = optional");
}

RIG_TEST(repair, an_absent_drive_is_left_alone_even_if_it_is_there)
{
	ASSERT_OK(rig_start(MACHINE_DRIVES));
	expect_ring_without_v(_metadata, "presence = absent");
	EXPECT_TRUE(machine_stayed_off(2));
	EXPECT_EQ(0, rig_seen(2, "mdts"));
}

RIG_TEST(repair, an_optional_drive_takes_part_once_it_is_back)
{
	ASSERT_OK(rig_start(MACHINE_DRIVES));
	rig_door("mute 2 1");
	expect_ring_without_v(_metadata, "presence = optional");

	rig_door("mute 2 0");
	ASSERT_OK(sercos_down(rig.ring, &rig.error));
	ASSERT_OK(sercos_set_phase(rig.ring, 4, &rig.error));
	ASSERT_OK(machine_go());
	EXPECT_TRUE(machine_went_on(2));
}

RIG_TEST(repair, a_ring_needs_one_drive)
{
	ASSERT_OK(rig_start("generic@1"));
	EXPECT_FAILS(ENXIO, rig_up("[drive]\naddress = 2\npresence = optional\n"));
	EXPECT_SAYS("every drive is absent");
}

TEST_HARNESS_MAIN
