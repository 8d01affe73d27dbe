// SPDX-License-Identifier: GPL-2.0
/*
 * The run-up and the service channel with the three real drives. The numbers in the names are
 * those of the tables in Documentation/drives/.
 */
#include <time.h>

#include "rig_harness.h"

#define S700	 "s700@1"
#define BMAXX	 "bmaxx@1,boot=0"
#define V_REGLER "v-regler@1,charge=0"

#define COMMUNICATION_ERROR 0x1000

RIG_FIXTURE(quirks, NULL)

static int up_to(unsigned int phase, const char *ring_keys, const char *drive_keys)
{
	return rig_up_to(phase, "[ring]\n%s\n[drive X]\naddress = 1\n%s\n", ring_keys, drive_keys);
}

static int up(const char *ring_keys, const char *drive_keys)
{
	return up_to(4, ring_keys, drive_keys);
}

static int64_t held(uint16_t idn)
{
	char name[SERCOS_IDN_SIZE];

	return rig_key(rig_door("get 1 %s", sercos_idn_format(idn, name)), "value");
}

static bool was_written(uint16_t idn)
{
	char name[SERCOS_IDN_SIZE];

	return strstr(rig_door("writes 1"), sercos_idn_format(idn, name));
}

static int exec(uint16_t idn, enum sercos_action action)
{
	int ret = sercos_exec(rig.ring, 1, idn, action, 0, &rig.error);

	return ret < 0 ? ret : 0;
}

static void expect_refused_in_cp2(struct __test_metadata *_metadata, int ret, const char *words)
{
	EXPECT_GT(0, ret);
	EXPECT_SAYS("drive 1 (X): ");
	EXPECT_SAYS(words);
	EXPECT_EQ(2, rig_seen(1, "phase"));
}

RIG_TEST(quirks, each_drive_is_known_by_its_identity_unless_the_file_says_otherwise)
{
	ASSERT_OK(rig_start("s700@1 bmaxx@2,boot=0 v-regler@3 generic@4"));
	ASSERT_EQ(4, sercos_scan(rig.ring, 4, NULL, &rig.error));
	EXPECT_STREQ("s700", rig_drive(1).model);
	EXPECT_STREQ("bmaxx", rig_drive(2).model);
	EXPECT_STREQ("v-regler", rig_drive(3).model);
	EXPECT_STREQ("", rig_drive(4).model);

	ASSERT_OK(rig_up("[drive]\naddress = 4\nmodel = bmaxx\ngrid = 200\n"
			 "quirks = no-one-command, strict-t1min\n"));
	EXPECT_EQ(SERCOS_QUIRK_STRICT_T1MIN | SERCOS_QUIRK_COUNTED_LISTS,
		  rig_drive(4).quirks & (SERCOS_QUIRK_STRICT_T1MIN | SERCOS_QUIRK_COUNTED_LISTS |
					 SERCOS_QUIRK_ONE_COMMAND));
	EXPECT_EQ(800, rig_key(rig_door("get 4 S-0-0007"), "value"));
}

RIG_TEST(quirks, s700_01_the_cp4_check_may_take_three_minutes)
{
	time_t start = time(NULL);

	ASSERT_OK(rig_start(S700 ",warm_start=180000"));
	ASSERT_OK(up("cycle = 8000", ""));
	EXPECT_LE(179, time(NULL) - start);
	EXPECT_EQ(4, rig_seen(1, "phase"));
}

RIG_TEST(quirks, s700_01_unless_the_ring_file_has_less_patience)
{
	ASSERT_OK(rig_start(S700 ",warm_start=180000"));
	EXPECT_FAILS(ETIMEDOUT, up("", "command-timeout = 500"));
	EXPECT_SAYS("drive 1 (X): S-0-0128: the command did not end in time");
}

static void raise_cold_start_fault(void)
{
	rig_door("fault 1 0x0004");
	usleep(10000);
	rig_door("fault 1 0");
}

RIG_TEST(quirks, s700_02_a_reset_that_restarts_the_drive_brings_the_ring_back)
{
	ASSERT_OK(rig_start(S700 ",boot=8000 generic@2"));
	ASSERT_OK(up("", "[drive Y]\naddress = 2"));
	ASSERT_OK(rig_claim());
	ASSERT_OK(sercos_loop_enable_all(rig.loop, 1000, &rig.error));
	raise_cold_start_fault();

	ASSERT_OK(sercos_reset(rig.ring, 1, &rig.error));
	EXPECT_EQ(1, rig_seen(1, "restarts"));
	EXPECT_EQ(4, rig_seen(1, "phase"));
	EXPECT_FALSE(rig_drive(1).fault);
	/* Nobody has reset the other. */
	EXPECT_NE(0, rig_drive(2).stop);
}

RIG_TEST(quirks, s700_02_so_does_a_run_up)
{
	ASSERT_OK(rig_start(S700));
	raise_cold_start_fault();
	ASSERT_OK(up("", ""));
	EXPECT_EQ(1, rig_seen(1, "restarts"));
	EXPECT_EQ(0, rig_seen(1, "class1"));
}

RIG_TEST(quirks, s700_02_a_restart_during_a_recovery_is_not_the_users_reset)
{
	ASSERT_OK(rig_start(S700));
	ASSERT_OK(up("recover = yes", ""));
	raise_cold_start_fault();
	rig_door("drop mst 2");
	sleep(3);
	EXPECT_EQ(1, rig_seen(1, "restarts"));
	EXPECT_EQ(4, rig_seen(1, "phase"));
	EXPECT_EQ(SERCOS_STOP_CLASS1, rig_drive(1).stop);
}

RIG_TEST(quirks, s700_02_not_while_another_drive_is_on)
{
	struct sercos_drive *y;

	ASSERT_OK(rig_start(S700 " generic@2"));
	ASSERT_OK(up("watchdog = 1000", "[drive Y]\naddress = 2"));
	raise_cold_start_fault();
	ASSERT_OK(rig_claim());
	y = sercos_loop_drive(rig.loop, 2);
	ASSERT_OK(rig_cycles(2) ?: sercos_drive_enable(y, &rig.error) ?: rig_cycles(10));
	EXPECT_FAILS(EBUSY, sercos_reset(rig.ring, 1, &rig.error));
	EXPECT_SAYS("may restart the drive");
	EXPECT_EQ(1, rig_seen(2, "following"));
}

RIG_TEST(quirks, s700_02_p3016_makes_it_a_failed_command)
{
	ASSERT_OK(rig_start(S700));
	ASSERT_OK(up("", "P-0-3016 = 1"));
	raise_cold_start_fault();
	EXPECT_FAILS(EIO, sercos_reset(rig.ring, 1, &rig.error));
	EXPECT_EQ(0, rig_seen(1, "restarts"));
	EXPECT_EQ(0, rig_seen(1, "commands"));
}

RIG_TEST(quirks, s700_03_f29_after_a_step_down_is_read_and_reset)
{
	int64_t interface;

	ASSERT_OK(rig_start(S700));
	ASSERT_OK(up("", ""));
	ASSERT_OK(sercos_down(rig.ring, &rig.error));
	EXPECT_EQ(COMMUNICATION_ERROR, rig_seen(1, "class1"));
	interface = rig_seen(1, "interface");

	ASSERT_OK(up("", ""));
	EXPECT_EQ(0, rig_seen(1, "class1"));
	EXPECT_NE(0, interface);
	EXPECT_EQ(interface, rig_drive(1).interface_status);
}

RIG_TEST(quirks, s700_06_cycles)
{
	ASSERT_OK(rig_start(S700));
	ASSERT_OK(up_to(2, "cycle = 500", ""));
	EXPECT_EQ(2000000, rig_key(rig_door("ring"), "cycle_ns"));
	ASSERT_OK(sercos_set_phase(rig.ring, 4, &rig.error));
	EXPECT_EQ(500, held(S(1)));
	expect_refused_in_cp2(_metadata, up("cycle = 250", ""), "cannot run a cycle of 250 us");
}

RIG_TEST(quirks, s700_07_strict_slots)
{
	ASSERT_OK(rig_start(S700));
	ASSERT_OK(up("", ""));
	EXPECT_EQ(held(S(3)) + 1, held(S(6)));
	EXPECT_EQ(800, held(S(7)));
	expect_refused_in_cp2(_metadata, up("", "quirks = no-strict-t1min"), "S-0-0006");
}

RIG_TEST(quirks, s700_08_every_run_up_writes_all_that_it_needs)
{
	static const uint16_t needed[] = { 1, 2, 6, 7, 8, 9, 10, 15, 16, 24, 32, 89 };

	ASSERT_OK(rig_start(S700));
	ASSERT_OK(up("", ""));
	rig_door("clear");
	ASSERT_OK(up("", ""));
	for (size_t i = 0; i < ARRAY_SIZE(needed); i++)
		EXPECT_TRUE(was_written(needed[i]));
}

RIG_TEST(quirks, s700_09_telegrams)
{
	ASSERT_OK(rig_start(S700));
	ASSERT_OK(up("", "mode = torque\ntelegram = 1"));
	EXPECT_EQ(7, held(S(15)));
	ASSERT_OK(up("", "feedback = S51, S347"));
	EXPECT_EQ(2, rig_drive(1).feedback.item[1].size);

	expect_refused_in_cp2(_metadata, up("", "mode = position\ncommand = S47, S36, S60, S80"),
			      "14 bytes of commands are more than the 12");
	expect_refused_in_cp2(_metadata, up("", "feedback = S51, S104"),
			      "S-0-0104: cannot be cyclic");
}

RIG_TEST(quirks, s700_13_a_read_that_fails_is_an_answer)
{
	struct sercos_value *value;

	ASSERT_OK(rig_start(S700));
	ASSERT_OK(up("", ""));
	EXPECT_FAILS(EREMOTEIO,
		     sercos_read(rig.ring, 1, S(11), SERCOS_ELEMENT_MINIMUM, &value, &rig.error));
	EXPECT_SAYS("has no minimum");
	EXPECT_EQ(1000, rig_read(1, S(2)));
}

RIG_TEST(quirks, a_mode_that_the_drive_lacks_is_named_at_its_write)
{
	ASSERT_OK(rig_start(S700));
	expect_refused_in_cp2(_metadata, up("", "mode = position-both"),
			      "S-0-0032: the drive refused the write");
	EXPECT_EQ(S(32), sercos_error_idn(&rig.error));
}

RIG_TEST(quirks, bmaxx_01_whole_milliseconds_and_the_grid)
{
	ASSERT_OK(rig_start(BMAXX));
	ASSERT_OK(up("", ""));
	EXPECT_EQ(875, held(S(7)));
	EXPECT_EQ(1000, held(S(8)));
	expect_refused_in_cp2(_metadata, up("cycle = 500", ""),
			      "S-0-0002: a bmaxx cannot run a cycle of 500 us");
	expect_refused_in_cp2(_metadata, up("t4 = 900", ""), "multiples of 125 us");
}

RIG_TEST(quirks, bmaxx_02_slow_to_boot_and_no_faster_than_4_mbit)
{
	ASSERT_OK(rig_start("bmaxx@1"));
	ASSERT_OK(up("baud = 2", ""));
	EXPECT_FAILS(ENOLINK, up("baud = 8", ""));
	EXPECT_SAYS("set to 8 Mbit/s");
}

RIG_TEST(quirks, bmaxx_03_telegrams)
{
	ASSERT_OK(rig_start(BMAXX));
	ASSERT_OK(up("", "mode = velocity\ntelegram = 2"));
	EXPECT_EQ(7, held(S(15)));
	expect_refused_in_cp2(_metadata, up("", "feedback = S51, S53, S40, S189, S130, S131"),
			      "24 bytes of feedback are more than the 20");
}

RIG_TEST(quirks, bmaxx_04_its_lists_of_due_idns_are_not_obeyed)
{
	ASSERT_OK(rig_start(BMAXX));
	ASSERT_OK(up("", ""));
	EXPECT_TRUE(was_written(S(89)));
	EXPECT_FALSE(was_written(S(91)));
}

RIG_TEST(quirks, bmaxx_05_lengths_that_count_items)
{
	static const struct {
		uint16_t idn;
		size_t count;
		uint16_t last;
	} lists[] = { { S(187), 28, 484 }, { S(188), 20, 406 }, { S(192), 5, 79 } };

	for (int counted = 0; counted <= 1; counted++) {
		ASSERT_OK(rig_start(counted ? BMAXX ",item_lengths=1" : BMAXX));
		ASSERT_OK(up("", "feedback = S51, S359"));
		for (size_t i = 0; i < ARRAY_SIZE(lists); i++) {
			struct sercos_value *list;

			ASSERT_OK(sercos_read(rig.ring, 1, lists[i].idn, SERCOS_ELEMENT_DATA, &list,
					      &rig.error));
			EXPECT_EQ(lists[i].count, sercos_value_count(list));
			EXPECT_EQ(lists[i].last, sercos_value_int(list, lists[i].count - 1));
			sercos_value_free(list);
		}
		rig_stop();
	}
}

RIG_TEST(quirks, bmaxx_06_an_idn_that_only_its_list_knows)
{
	ASSERT_OK(rig_start(BMAXX));
	expect_refused_in_cp2(_metadata, up("", "feedback = S51, S413"), "S-0-0413");
}

static void expect_one_command_at_a_time(struct __test_metadata *_metadata, const char *drive)
{
	ASSERT_OK(rig_start(drive));
	ASSERT_OK(up("", "S-0-0169 = 1"));
	EXPECT_FAILS(EINVAL, exec(S(170), SERCOS_ACTION_RUN));
	EXPECT_SAYS("never finishes");

	ASSERT_OK(exec(S(170), SERCOS_ACTION_START));
	EXPECT_FAILS(EBUSY, exec(S(148), SERCOS_ACTION_RUN));
	EXPECT_SAYS("one command at a time; cancel S-0-0170 first");
	EXPECT_EQ(1, rig_seen(1, "commands"));

	ASSERT_OK(sercos_reset(rig.ring, 1, &rig.error));
	EXPECT_EQ(0, rig_seen(1, "commands"));
}

RIG_TEST(quirks, bmaxx_08_one_command_at_a_time)
{
	expect_one_command_at_a_time(_metadata, BMAXX);
}

RIG_TEST(quirks, bmaxx_10_the_first_cycle_of_cp4_is_not_shown)
{
	ASSERT_OK(rig_start(BMAXX ",position=123456"));
	ASSERT_OK(up_to(3, "", ""));
	ASSERT_OK(rig_claim());
	ASSERT_OK(sercos_set_phase(rig.ring, 4, &rig.error));
	ASSERT_OK(sercos_loop_refresh(rig.loop, &rig.error));
	EXPECT_EQ(123456, sercos_drive_position(sercos_loop_drive(rig.loop, 1)));
}

RIG_TEST(quirks, bmaxx_17_missing_idns_and_slow_answers)
{
	int64_t value;

	ASSERT_OK(rig_start(BMAXX ",jitter=40"));
	ASSERT_OK(up("", ""));
	EXPECT_FAILS(EREMOTEIO, sercos_read_int(rig.ring, 1, S(328), &value, &rig.error));
	EXPECT_EQ(0x1001, sercos_error_code(&rig.error));
}

RIG_TEST(quirks, v_regler_01_the_layout_is_the_drives)
{
	ASSERT_OK(rig_start(V_REGLER ",layout=0x0104"));
	expect_refused_in_cp2(_metadata, up("", ""),
			      "command = S-0-0047 with feedback = S-0-0051, P-0-0072");
	ASSERT_OK(up("", "feedback = S51, P72"));

	/* The same length both ways, so the drive would take a velocity for a position. */
	expect_refused_in_cp2(_metadata, up("", "mode = velocity\nfeedback = S51, P72"),
			      "P-0-0480: 0x0104 fixes another telegram");
}

RIG_TEST(quirks, v_regler_02_idns_without_function_are_not_relied_on)
{
	ASSERT_OK(rig_start(V_REGLER ",layout=4"));
	ASSERT_OK(up("", ""));
	EXPECT_EQ(7, held(S(15)));
	EXPECT_FALSE(was_written(S(16)) || was_written(S(24)) || was_written(S(32)));
}

RIG_TEST(quirks, v_regler_03_the_mode_is_that_of_p122)
{
	ASSERT_OK(rig_start(V_REGLER ",mode=2"));
	ASSERT_OK(up("", "mode = velocity"));
	EXPECT_FALSE(was_written(P(122)));
	expect_refused_in_cp2(_metadata, up("", "mode = position"), "P-0-0122 = -5");
	expect_refused_in_cp2(_metadata, up("", "mode = torque"), "has no operation mode 1");
	expect_refused_in_cp2(_metadata, up("", "mode1 = velocity"), "no secondary");
}

RIG_TEST(quirks, v_regler_04_a_failed_check_without_a_list_of_reasons)
{
	ASSERT_OK(rig_start(V_REGLER));
	EXPECT_FAILS(EIO, up("cycle = 2000", ""));
	EXPECT_SAYS("the command failed");
	EXPECT_EQ(0, rig_seen(1, "commands"));
}

RIG_TEST(quirks, v_regler_05_cycles)
{
	ASSERT_OK(rig_start(V_REGLER ",cycle=1500"));
	ASSERT_OK(up("cycle = 1500", ""));
	expect_refused_in_cp2(_metadata, up("cycle = 1250", ""), "multiples of 500 us");
}

RIG_TEST(quirks, v_regler_06_a_fixed_baud_rate_and_a_closed_link)
{
	ASSERT_OK(rig_start(V_REGLER));
	EXPECT_FAILS(ENOLINK, up("baud = 2", ""));
	rig_door("put 1 P-0-0126 0");
	EXPECT_FAILS(EIO, up("", ""));
	EXPECT_SAYS("P-0-0126");
	EXPECT_FAILS(EREMOTEIO, sercos_write_int(rig.ring, 1, P(3), 0, &rig.error));
	EXPECT_SAYS("P-0-0003: the drive refused the write");
}

RIG_TEST(quirks, v_regler_10_one_command_at_a_time)
{
	expect_one_command_at_a_time(_metadata, V_REGLER);
}

RIG_TEST(quirks, v_regler_13_a_resolution_off_its_steps_is_named_with_its_line)
{
	ASSERT_OK(rig_start(V_REGLER));
	expect_refused_in_cp2(_metadata, up("", "S-0-0079 = 4194304"),
			      "S-0-0079: the drive refused");
	EXPECT_EQ(5, sercos_error_line(&rig.error));
}

RIG_TEST(quirks, v_regler_18_its_odd_identity)
{
	ASSERT_OK(rig_start(V_REGLER));
	ASSERT_OK(up("", ""));
	EXPECT_STREQ("BMN-V-Regler", rig_drive(1).identity);
	EXPECT_TRUE(rig_drive(1).quirks & SERCOS_QUIRK_FIXED_LAYOUT);
}

RIG_TEST(quirks, v_regler_20_no_time_is_zero)
{
	ASSERT_OK(rig_start(V_REGLER));
	ASSERT_OK(up("", ""));
	EXPECT_EQ(920, held(S(7)));
	EXPECT_LT(0, held(S(8)));
	EXPECT_LT(0, held(S(89)));
}

TEST_HARNESS_MAIN
