// SPDX-License-Identifier: GPL-2.0
/*
 * The names beside IDNs and operation modes in messages.
 */
#include <kselftest_harness.h>

#include <sercos/sercos.h>

#include "failure.h"
#include "mode_names.h"

static const char *named(const char *text, size_t room)
{
	static char result[256];

	snprintf(result, sizeof(result), "%s", text);
	sercos_text_name_idns(result, room);
	return result;
}

TEST(each_standard_idn_gets_its_name_once)
{
	static const char expected[] =
		"S-0-0103 (modulo value): the drive's S-0-0047 (position command), P-0-0047 (and S-0-0080 (torque command)).";

	EXPECT_STREQ(expected,
		     named("S-0-0103: the drive's S-0-0047, P-0-0047 (and S-0-0080).", 256));
	EXPECT_STREQ(expected, named(expected, 256));
}

TEST(what_was_typed_or_said_stays_as_it_is)
{
	static const char *const texts[] = {
		"'S-0-0047' is no number",
		"it says \"the drive's S-0-0047 is 'bad'\"",
		"the name 'it's S-0-0047 here' is taken",
		"S-0-0047.par:3: and dir/S-0-0047: and S-0-00470",
		"give it as S-0-0047:4, or S-0-0047.0.0",
		"a drive's t5 (S-0-0005) is too long",
		"S-0-004",
		"S-0-9999 '",
	};

	for (size_t i = 0; i < ARRAY_SIZE(texts); i++)
		EXPECT_STREQ(texts[i], named(texts[i], 256));
}

TEST(a_name_never_pushes_out_the_end)
{
	static const char whole[] = "S-0-0103 (modulo value) fails";
	struct sercos_error error;

	EXPECT_STREQ(whole, named("S-0-0103 fails", sizeof(whole)));
	EXPECT_STREQ("S-0-0103 fails", named("S-0-0103 fails", sizeof(whole) - 1));

	sercos_error_set(&error, -EIO, "names");
	for (int i = 0; i < MAX_BAD_IDNS; i++)
		sercos_error_append(&error, " S-0-0078,");
	sercos_error_append(&error, " the end");
	sercos_error_locate(&error, "ring.ini", 7);
	EXPECT_NE(NULL, strstr(error.message, ":7: names S-0-0078 (scaling exponent of linear"));
	EXPECT_NE(NULL, strstr(error.message, "S-0-0078, the end"));
}

TEST(every_mode_has_its_number_and_words)
{
	char text[MODE_TEXT_SIZE];

	EXPECT_STREQ("12 (position-external-lagless)", sercos_mode_format(12, text));
	EXPECT_STREQ("0x0013 (position, with the bits 0x0010)", sercos_mode_format(0x13, text));
	EXPECT_STREQ("0x8003 (one of the maker's own)", sercos_mode_format(0x8003, text));
	for (unsigned int mode = 0; mode <= UINT16_MAX; mode++) {
		char *end;

		ASSERT_EQ(mode, strtoul(sercos_mode_format(mode, text), &end, 0));
		ASSERT_EQ(0, strncmp(end, " (", 2));
		ASSERT_EQ(')', text[strlen(text) - 1]);
	}
}

TEST_HARNESS_MAIN
