// SPDX-License-Identifier: GPL-2.0
/*
 * One drive answers at random. Every call must end, in words that name it, and the other
 * drives must not notice.
 */
#include "dice.h"
#include "machine.h"
#include "rig_harness.h"

#define RUN_UPS	 25
#define REQUESTS 300
/* A random length word asks for up to half a minute. */
#define PATIENCE_CYCLES 200

RIG_FIXTURE(replies, MACHINE_DRIVES)

static void expect_words(struct __test_metadata *_metadata, int ret)
{
	if (ret >= 0 || ret == -ENOSPC)
		return;
	EXPECT_SAYS("drive 2");
	for (const char *at = rig.error.message; *at; at++)
		EXPECT_LE(' ', (unsigned char)*at);
}

RIG_TEST(replies, during_a_run_up)
{
	dice_start();
	for (int round = 0; round < RUN_UPS; round++) {
		struct sercos_request *request;

		ASSERT_OK(machine_up_to(
			1, "busy-timeout = 20",
			"command-timeout = 100\nfeedback = S51, S40\nS-0-0091 = 100"));
		ASSERT_OK(sercos_set_phase_async(rig.ring, 4, &request, &rig.error));
		usleep(dice_below(700000));
		rig_door("nonsense 2 random %u", dice_below(1000000));
		expect_words(_metadata, sercos_request_wait(request, 300000, &rig.error));
		sercos_request_free(request);
		rig_door("nonsense 2 off");
		for (int address = 1; address <= MACHINE_AXES; address++)
			EXPECT_TRUE(machine_stayed_off(address));
	}
	ASSERT_OK(machine_start("", ""));
}

static int start_any_request(struct sercos_request **request)
{
	uint16_t idn = DICE_PICK(S(2), S(17), S(95), S(140), P(3), P(5), P(31), P(33), P(34));
	enum sercos_element element = SERCOS_ELEMENT_STATUS + dice_below(7);
	uint8_t data[16];

	if (dice_one_in(8))
		return sercos_exec_async(rig.ring, 2, P(40), SERCOS_ACTION_RUN + dice_below(5), 20,
					 request, &rig.error);
	if (!dice_one_in(4))
		return sercos_read_async(rig.ring, 2, idn, element, 0, request, &rig.error);
	dice_fill(data, sizeof(data));
	return sercos_write_async(rig.ring, 2, P(31), SERCOS_ELEMENT_DATA, 0, data,
				  dice_below(sizeof(data)), request, &rig.error);
}

RIG_TEST(replies, beside_a_moving_machine)
{
	dice_start();
	ASSERT_OK(machine_start("busy-timeout = 20\nwatchdog = 1000", ""));
	rig_door("nonsense 2 random %u", dice_below(1000000));

	for (int round = 0; round < REQUESTS; round++) {
		struct sercos_request *request;
		int ret, cycles = 0;

		ASSERT_OK(start_any_request(&request));
		while ((ret = sercos_request_wait(request, 0, &rig.error)) == -EINPROGRESS) {
			ASSERT_OK(machine_run(1));
			if (++cycles == PATIENCE_CYCLES)
				ASSERT_OK(sercos_request_cancel(request, &rig.error));
			ASSERT_GT(2 * PATIENCE_CYCLES, cycles);
		}
		expect_words(_metadata, ret);
		if (sercos_request_value(request))
			free(sercos_value_format(sercos_request_value(request)));
		sercos_request_free(request);
	}
	for (int address = 1; address <= MACHINE_AXES; address++)
		EXPECT_TRUE(machine_went_on(address));
}

TEST_HARNESS_MAIN
