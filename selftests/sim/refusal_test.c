// SPDX-License-Identifier: GPL-2.0
/*
 * A refusal names each IDN and operation mode in words, and gives the limit that a value broke.
 */
#include "rig_harness.h"

#define DRIVE_X RING_1MS "[drive X]\naddress = 1\n"

RIG_FIXTURE(refusal, "generic@1")
RIG_FIXTURE(v_regler, "v-regler@1,charge=0")

static int write_text(uint16_t idn, const char *text)
{
	return sercos_write_text(rig.ring, 1, idn, text, &rig.error);
}

RIG_TEST(refusal, a_written_value_comes_with_its_limit)
{
	static const uint8_t list[258];

	ASSERT_OK(rig_up(DRIVE_X));
	EXPECT_FAILS(EREMOTEIO, write_text(P(1), "1001"));
	EXPECT_SAYS("drive 1 (X): P-0-0001 (Test value, 2 bytes): ");
	EXPECT_SAYS("; the maximum is 1000");
	EXPECT_EQ(0x7007, sercos_error_code(&rig.error));
	EXPECT_FAILS(EREMOTEIO, write_text(P(2), "-1000.001"));
	EXPECT_SAYS("; the minimum is -1000.000 V");
	EXPECT_FAILS(EREMOTEIO, write_text(S(104), "0"));
	EXPECT_SAYS("S-0-0104 (gain of the position loop): ");
	EXPECT_SAYS("; the minimum is 0.01 (m/min)/mm");
	EXPECT_FAILS(EREMOTEIO, sercos_write(rig.ring, 1, P(30), SERCOS_ELEMENT_DATA, list,
					     sizeof(list), &rig.error));
	EXPECT_SAYS("; it holds at most 256 bytes");
}

RIG_TEST(refusal, so_does_one_that_cannot_be_sent)
{
	ASSERT_OK(rig_up(DRIVE_X));
	EXPECT_FAILS(EINVAL, write_text(P(1), "70000"));
	EXPECT_SAYS("P-0-0001 (Test value, 2 bytes): ");
	EXPECT_SAYS("; its range is 10 to 1000");
	EXPECT_FAILS(EINVAL, write_text(P(2), "0.0001"));
	EXPECT_SAYS("; its range is -1000.000 to 1000.000 V, in steps of 0.001");
	EXPECT_FAILS(EINVAL, write_text(P(110), "40000"));
	EXPECT_SAYS("; its range is -32768 to 32767");
}

RIG_TEST(refusal, and_a_start_up_value)
{
	EXPECT_FAILS(EREMOTEIO, rig_up(DRIVE_X "P-0-0001 = 9\n"));
	EXPECT_SAYS(":6: drive 1 (X): P-0-0001 (Test value, 2 bytes): ");
	EXPECT_SAYS("; the minimum is 10");
	EXPECT_FAILS(EINVAL, rig_up(DRIVE_X "P-0-0007 = 70000\nP-0-0001 = 70000\n"));
	EXPECT_SAYS("; its range is 10 to 1000");
}

RIG_TEST(refusal, a_failed_check_gives_names_and_values)
{
	EXPECT_FAILS(EIO, rig_up(DRIVE_X "mode = velocity\ntelegram = 4\n"));
	EXPECT_SAYS("S-0-0127 (command: check for CP3): the command failed");
	EXPECT_SAYS("S-0-0021 (IDNs that failed the check for CP3) names ");
	EXPECT_SAYS("S-0-0032 (primary operation mode) is 2 (velocity)");
	EXPECT_SAYS(sercos_error_diagnostic(&rig.error));
}

RIG_TEST(refusal, a_failed_command_of_the_maker_has_the_drives_name)
{
	ASSERT_OK(rig_up(DRIVE_X "P-0-0042 = 1\n"));
	EXPECT_FAILS(EIO, sercos_exec(rig.ring, 1, P(40), SERCOS_ACTION_RUN, 0, &rig.error));
	EXPECT_SAYS("P-0-0040 (Test command): the command failed");
}

RIG_TEST(refusal, a_mode_that_the_drive_refuses_is_named)
{
	EXPECT_FAILS(EREMOTEIO, rig_up(DRIVE_X "mode = 0x2003\ntelegram = 4\n"));
	EXPECT_SAYS("operation mode 0x2003 (position, with the bits 0x2000)");
}

RIG_TEST(v_regler, and_one_that_its_model_lacks)
{
	EXPECT_FAILS(EINVAL, rig_up("[drive X]\naddress = 1\nmode = position-both\n"));
	EXPECT_SAYS("operation mode 5 (position-both)");
}

TEST_HARNESS_MAIN
