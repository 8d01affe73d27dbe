// SPDX-License-Identifier: GPL-2.0
/*
 * The names of IDNs, and error codes in words.
 */
#include <sercos/sercos.h>

#include "kselftest_harness.h"

TEST(every_idn_reads_back)
{
	for (unsigned int idn = 0; idn <= UINT16_MAX; idn++) {
		char text[SERCOS_IDN_SIZE];
		uint16_t back;

		ASSERT_EQ(0, sercos_idn_parse(sercos_idn_format(idn, text), &back, NULL));
		ASSERT_EQ(idn, back);
	}
}

TEST(spellings)
{
	static const struct {
		const char *text;
		uint16_t idn;
	} cases[] = {
		{ "S-0-0047", 47 },	{ "s-0-47", 47 },	{ "S-47", 47 },
		{ "s47", 47 },		{ "0047", 47 },		{ "S-0-0047.0.0", 47 },
		{ "P-0-0019", 0x8013 }, { "p19", 0x8013 },	{ "32787", 0x8013 },
		{ "0x8013", 0x8013 },	{ "S-1-0000", 0x1000 }, { "P-7-4095", 0xffff },
	};
	char text[SERCOS_IDN_SIZE];
	uint16_t idn;

	for (size_t i = 0; i < ARRAY_SIZE(cases); i++) {
		ASSERT_EQ(0, sercos_idn_parse(cases[i].text, &idn, NULL));
		EXPECT_EQ(cases[i].idn, idn);
	}
	EXPECT_STREQ("P-0-3005", sercos_idn_format(SERCOS_P(0, 3005), text));
}

TEST(what_is_no_idn_is_refused_by_name)
{
	static const char *const cases[] = {
		"",	    "S",	 "S-",		 "S-0-",	   "S-8-0001",
		"S-0-4096", "S-0-0047x", "S-0-0047.1.0", "X-0-0047",	   "S--47",
		"65536",    "-1",	 "4.7",		 "S-0-4294967343",
	};
	struct sercos_error error;
	uint16_t idn;

	for (size_t i = 0; i < ARRAY_SIZE(cases); i++) {
		ASSERT_EQ(-EINVAL, sercos_idn_parse(cases[i], &idn, &error))
		TH_LOG("took '%s'", cases[i]);
		EXPECT_NE(NULL, strstr(error.message, cases[i]));
	}
}

TEST(words)
{
	EXPECT_STREQ("position command", sercos_idn_text(SERCOS_S(0, 47)));
	EXPECT_STREQ("position command", sercos_idn_text(SERCOS_S(2, 47)));
	EXPECT_EQ(NULL, sercos_idn_text(SERCOS_P(0, 47)));
	EXPECT_STREQ("the value is above the maximum", sercos_code_text(0x7007));
	EXPECT_STREQ("the unit is read-only", sercos_code_text(0x4004));
	EXPECT_NE(NULL, strstr(sercos_code_text(0xbeef), "manual"));
	for (int stop = SERCOS_STOP_WATCHDOG; stop <= SERCOS_STOP_RING_DOWN; stop++)
		EXPECT_STRNE(sercos_stop_text(1000), sercos_stop_text(stop));
	for (int fault = SERCOS_FAULT_DARK; fault <= SERCOS_FAULT_CARD; fault++)
		EXPECT_STRNE(sercos_fault_text(1000), sercos_fault_text(fault));
}

TEST_HARNESS_MAIN
