// SPDX-License-Identifier: GPL-2.0
/*
 * Running a ring up and down.
 */
#include "rig_harness.h"

RIG_FIXTURE(phase, RIG_DRIVES)

RIG_TEST(phase, the_card_is_driven_as_configured)
{
	const char *card = getenv("SERCOS_TEST_CARD") ?: "sim";
	bool dma = !strstr(card, "ram");

	ASSERT_OK(rig_up(RING_1MS AXES_XY));
	EXPECT_EQ(dma, !!(rig_status().features & SERCOS_FEATURE_DMA));
	EXPECT_EQ(dma, rig_key(rig_door("card"), "dma_writes") > 0);
	EXPECT_EQ(dma, rig_key(rig_door("card"), "ram_reads") == 0);
	EXPECT_EQ(0, rig_key(rig_door("card"), "misuses"));
	if (rig_is_pci()) {
		bool msi = strstr(card, "msi");

		EXPECT_EQ(msi, !!(rig_status().features & SERCOS_FEATURE_MSI));
		EXPECT_EQ(msi, rig_key(rig_door("card"), "messages") > 0);
		EXPECT_EQ(msi, rig_key(rig_door("card"), "line_interrupts") == 0);
	}
}

RIG_TEST(phase, stops_at_each_phase_and_goes_on)
{
	uint64_t cycle = 0;

	ASSERT_OK(rig_up_to(0, RING_1MS AXES_XY));
	for (unsigned int phase = 0; phase <= 4; phase++) {
		ASSERT_OK(sercos_set_phase(rig.ring, phase, &rig.error));
		EXPECT_EQ(phase, rig_status().phase);
		EXPECT_EQ(phase, rig_seen(1, "phase"));
		/* Going on is not starting over. */
		EXPECT_GT(rig_status().cycle, cycle);
		cycle = rig_status().cycle;
	}
	EXPECT_EQ(0, rig_seen(1, "class1"));
	EXPECT_EQ(0, rig_key(rig_door("ring"), "violations"));
}

RIG_TEST(phase, steps_down_by_way_of_cp0)
{
	ASSERT_OK(rig_up(RING_1MS AXES_XY));
	ASSERT_OK(sercos_set_phase(rig.ring, 2, &rig.error));
	EXPECT_EQ(2, rig_seen(1, "phase"));
	EXPECT_EQ(0, rig_seen(1, "class1"));

	ASSERT_OK(sercos_down(rig.ring, &rig.error));
	EXPECT_FALSE(rig_status().running);
	EXPECT_EQ(0, rig_key(rig_door("card"), "running"));
	EXPECT_EQ(0, rig_seen(1, "phase"));

	ASSERT_OK(sercos_set_phase(rig.ring, 4, &rig.error));
	EXPECT_EQ(4, rig_seen(2, "phase"));
	EXPECT_STREQ("Y", rig_drive(2).name);
}

RIG_TEST(phase, announces_each_phase)
{
	struct sercos_monitor *monitor;
	struct sercos_event event;
	unsigned int next = 0;

	ASSERT_OK(sercos_monitor_open(&monitor, &rig.error));
	ASSERT_OK(rig_up(RING_1MS AXES_XY));
	while (next <= 4) {
		ASSERT_LE(0, sercos_monitor_read(monitor, &event, 5000, &rig.error));
		ASSERT_EQ(SERCOS_EVENT_RING_CHANGED, event.type);
		ASSERT_EQ(next++, event.ring.phase);
	}
	sercos_monitor_close(monitor);
}

RIG_TEST(phase, a_scan_finds_the_drives_and_opens_their_channels)
{
	uint8_t found[SERCOS_MAX_DRIVES];

	ASSERT_EQ(4, sercos_scan(rig.ring, 0, found, &rig.error));
	EXPECT_EQ(0, memcmp(found, "\1\2\3\4", 4));
	EXPECT_EQ(2, rig_status().phase);
	EXPECT_EQ(0x0303, rig_read(3, S(96)));
}

RIG_TEST(phase, names_missing_and_unexpected_drives)
{
	const uint8_t *addresses;

	EXPECT_FAILS(ENXIO, rig_up(RING_1MS AXES_XY "[drive Z]\naddress = 9\n"));
	EXPECT_SAYS("drive 9 (Z)");
	EXPECT_SAYS("unexpected: address 3-4");
	ASSERT_EQ(1, sercos_error_missing(&rig.error, &addresses));
	EXPECT_EQ(9, addresses[0]);
	EXPECT_EQ(2, sercos_error_unexpected(&rig.error, &addresses));
	EXPECT_EQ(1, rig_status().phase);
}

RIG_TEST(phase, a_refused_check_names_drive_idns_and_text)
{
	const uint16_t *idns;
	char *text;
	struct sercos_value *value;
	char *shown;

	EXPECT_FAILS(EIO, rig_up(RING_1MS "[drive Feed]\naddress = 2\nmode = velocity\n"
					  "telegram = 4\n"));
	EXPECT_EQ(2, sercos_error_address(&rig.error));
	EXPECT_EQ(S(127), sercos_error_idn(&rig.error));
	ASSERT_LE(1, sercos_error_bad_idns(&rig.error, &idns));
	EXPECT_EQ(rig_key(rig_door("get 2 S-0-0021"), "item"), idns[0]);
	EXPECT_SAYS("drive 2 (Feed)");
	EXPECT_SAYS("S-0-0021 names S-0-00");

	ASSERT_EQ(0, sercos_read(rig.ring, 2, S(95), SERCOS_ELEMENT_DATA, &value, NULL));
	EXPECT_LT(0, strlen(sercos_error_diagnostic(&rig.error)));
	shown = sercos_value_format(value);
	EXPECT_STREQ(shown, sercos_error_diagnostic(&rig.error));
	free(shown);
	text = strstr(rig.error.message, sercos_error_diagnostic(&rig.error));
	EXPECT_NE(NULL, text);
	sercos_value_free(value);

	/* The ring stays in CP2, where the cause can be mended. */
	EXPECT_EQ(2, rig_seen(2, "phase"));
	EXPECT_EQ(0, rig_seen(2, "commands"));
	ASSERT_OK(sercos_write_int(rig.ring, 2, S(32), 3, &rig.error));
	ASSERT_OK(sercos_set_phase(rig.ring, 4, &rig.error));
}

RIG_TEST(phase, refuses_a_ring_that_does_not_fit)
{
	EXPECT_FAILS(ENOSPC, rig_up("[ring]\nbaud = 2\ncycle = 125\n" AXES_XY));
	EXPECT_LT(0, sercos_error_shortfall(&rig.error));
	EXPECT_EQ(500000, sercos_error_shortest_cycle(&rig.error));
	EXPECT_SAYS("500");
	ASSERT_OK(rig_up("[ring]\nbaud = 2\ncycle = 500\n" AXES_XY));
	EXPECT_FAILS(ENOSPC, rig_up("[ring]\nbaud = 2\ncycle = 250\n" AXES_XY));
}

RIG_TEST(phase, writes_start_up_values_in_order_and_in_their_phase)
{
	const char *writes;

	ASSERT_OK(rig_up(RING_1MS "[drive X]\naddress = 1\nP-0-0007 = 77\nP-0-0002 = -1.5\n"
				  "P-0-0006 = 0xcafe\nP-0-0031 = 1, -2, 3\nP-0-0034 = two words\n"
				  "P-0-0004 = 2.5\n"));
	writes = rig_door("writes 1");
	writes = strstr(writes, "idn=P-0-0002 phase=2 length=4 value=-1500\n"
				"idn=P-0-0006 phase=2 length=4 value=51966\n"
				"idn=P-0-0031 phase=2 length=6 bytes=0100feff0300\n"
				"idn=P-0-0034 phase=2 length=9 bytes=74776f20776f7264\n"
				"idn=P-0-0004 phase=2 length=4 value=1075838976\n");
	ASSERT_NE(NULL, writes) TH_LOG("%s", rig_door("writes 1"));
	EXPECT_NE(NULL, strstr(writes, "idn=P-0-0007 phase=3 length=2 value=77\n"));
}

RIG_TEST(phase, a_bad_start_up_value_names_its_line)
{
	static const struct {
		const char *line, *says;
		int error;
	} cases[] = {
		{ "P-0-0001 = 5000", "0x7007", EREMOTEIO },
		{ "P-0-0001 = 10.5", "decimal places", EINVAL },
		{ "P-0-0001 = 70000", "too large", EINVAL },
		{ "P-0-0001 = fast", "not a number", EINVAL },
		{ "P-0-0001 = 11, 12", "one number", EINVAL },
		{ "P-0-0999 = 1", "0x1001", EREMOTEIO },
		{ "S-0-0051 = 1", "0x7004", EREMOTEIO },
		{ "P-0-0040 = 3", "procedure command", EINVAL },
	};

	for (size_t i = 0; i < ARRAY_SIZE(cases); i++) {
		EXPECT_FAILS(cases[i].error,
			     rig_up(RING_1MS "[drive X]\naddress = 1\n%s\n", cases[i].line));
		EXPECT_SAYS(cases[i].says);
		EXPECT_SAYS("drive 1 (X)");
		EXPECT_EQ(6, sercos_error_line(&rig.error));
	}
}

RIG_TEST(phase, a_layout_changed_in_cp2_is_put_right)
{
	const uint16_t velocity = S(36);

	ASSERT_OK(rig_up_to(2, RING_1MS "[drive X]\naddress = 1\nmode = position\n"
					"command = S-0-0047\n"));
	ASSERT_OK(sercos_write(rig.ring, 1, S(24), SERCOS_ELEMENT_DATA, &velocity, 2, &rig.error));
	ASSERT_OK(sercos_set_phase(rig.ring, 4, &rig.error));
	EXPECT_EQ(S(47), rig_key(rig_door("get 1 S-0-0024"), "item"));
}

RIG_TEST(phase, a_run_up_can_be_cancelled_and_excludes_another)
{
	static const char file[] = RING_1MS "[drive Z]\naddress = 9\n";
	struct sercos_request *request;
	struct sercos_config *config;

	ASSERT_OK(sercos_config_parse(file, strlen(file), "test", &config, &rig.error));
	ASSERT_OK(sercos_up_async(rig.ring, config, 4, &request, &rig.error));
	EXPECT_TRUE(rig_status().changing);
	EXPECT_FAILS(EBUSY, sercos_set_phase(rig.ring, 2, &rig.error));
	ASSERT_OK(sercos_request_cancel(request, &rig.error));
	EXPECT_FAILS(ECANCELED, sercos_request_wait(request, -1, &rig.error));
	sercos_request_free(request);

	ASSERT_OK(sercos_up_async(rig.ring, config, 4, &request, &rig.error));
	ASSERT_OK(sercos_down(rig.ring, &rig.error));
	EXPECT_FAILS(ECANCELED, sercos_request_wait(request, -1, &rig.error));
	EXPECT_FALSE(rig_status().running);
	sercos_request_free(request);
	sercos_config_free(config);
}

TEST_HARNESS_MAIN
