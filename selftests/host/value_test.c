// SPDX-License-Identifier: GPL-2.0
/*
 * Values as text and back, by their attribute; and text that is safe to show.
 */
#include <sercos/sercos.h>

#include "kselftest_harness.h"

#define ATTRIBUTE(type, size_code, places, factor) \
	((places) << 24 | SERCOS_TYPE_##type << 20 | (size_code) << 16 | (factor))
#define UINT16	    ATTRIBUTE(UNSIGNED, 1, 0, 1)
#define INT16	    ATTRIBUTE(SIGNED, 1, 0, 1)
#define INT32_MILLI ATTRIBUTE(SIGNED, 2, 3, 1)
#define INT16_LIST  ATTRIBUTE(SIGNED, 5, 0, 1)
#define FLOAT32	    ATTRIBUTE(FLOAT, 2, 0, 1)
#define TEXT	    ATTRIBUTE(TEXT, 4, 0, 1)

TEST(numbers)
{
	static const struct {
		uint32_t attribute;
		const char *typed;
		int64_t counts;
		const char *shown;
	} cases[] = {
		{ UINT16, "65535", 65535, "65535" },
		{ UINT16, " 010 ", 10, "10" },
		{ UINT16, "+1e3", 1000, "1000" },
		{ UINT16, "5.00000000000000000000000000", 5, "5" },
		{ INT16, "-32768", -32768, "-32768" },
		{ INT16, "0xFFFF", -1, "-1" },
		{ INT32_MILLI, "1.5", 1500, "1.500" },
		{ INT32_MILLI, "-.001", -1, "-0.001" },
		{ INT32_MILLI, "25E-3", 25, "0.025" },
		{ INT32_MILLI, "0x10", 16, "0.016" },
		{ ATTRIBUTE(UNSIGNED, 1, 2, 25), "0.75", 3, "0.75" },
		{ ATTRIBUTE(UNSIGNED, 1, 0, 0), "7", 7, "7" },
		{ ATTRIBUTE(SIGNED, 3, 0, 1), "-9223372036854775808", INT64_MIN,
		  "-9223372036854775808" },
		{ ATTRIBUTE(UNSIGNED, 3, 0, 1), "18446744073709551615", -1,
		  "18446744073709551615" },
		{ ATTRIBUTE(BINARY, 1, 0, 1), "10", 10, "0b0000000000001010" },
		{ ATTRIBUTE(BINARY, 1, 0, 1), "0B10", 2, "0b0000000000000010" },
		{ ATTRIBUTE(HEX, 2, 3, 1), "255", 255, "0x000000FF" },
		{ ATTRIBUTE(IDN, 1, 0, 1), "p-0-19", 0x8013, "P-0-0019" },
		{ FLOAT32, "0.1", 0x3dcccccd, "0.1" },
		{ FLOAT32, "0x7F800000", 0x7f800000, "0x7F800000" },
		{ ATTRIBUTE(FLOAT, 3, 0, 1), "1.5", 0x3ff8000000000000, "1.5" },
	};
	char text[SERCOS_ITEM_SIZE];
	struct sercos_value *value;

	for (size_t i = 0; i < ARRAY_SIZE(cases); i++) {
		ASSERT_EQ(0, sercos_value_parse(cases[i].attribute, cases[i].typed, &value, NULL))
		TH_LOG("refused '%s'", cases[i].typed);
		EXPECT_EQ(cases[i].counts, sercos_value_int(value, 0));
		EXPECT_STREQ(cases[i].shown, sercos_value_format_item(value, 0, text));
		sercos_value_free(value);
	}
}

TEST(refusals_name_the_cause)
{
	static const struct {
		uint32_t attribute;
		const char *typed;
		const char *cause;
	} cases[] = {
		{ UINT16, "65536", "too large" },
		{ UINT16, "-1", "no sign" },
		{ UINT16, "", "missing" },
		{ UINT16, "1 000", "one value" },
		{ UINT16, "12abc", "'12abc' is no number" },
		{ UINT16, "0x", "no number" },
		{ UINT16, "0x10000000000000001", "beyond" },
		{ UINT16, "18446744073709551617", "beyond" },
		{ INT16, "32768", "too large" },
		{ INT16, "-0x1", "bit pattern" },
		{ INT32_MILLI, "0.0005", "decimal places" },
		{ INT32_MILLI, "1,5", "decimal comma" },
		{ INT32_MILLI, ",5", "missing" },
		{ ATTRIBUTE(UNSIGNED, 1, 2, 25), "0.8", "smallest step" },
		{ INT16_LIST, "1,5", "decimal comma" },
		{ INT16_LIST, "3, -1,5, 7", "decimal comma" },
		{ INT16_LIST, "1, , 2", "missing" },
		{ FLOAT32, "1e39", "floating-point" },
		{ FLOAT32, "1e-60", "floating-point" },
		{ FLOAT32, "nan", "no number" },
		{ ATTRIBUTE(UNSIGNED, 0, 0, 1), "1", "no size" },
	};
	struct sercos_value *value;
	struct sercos_error error;

	for (size_t i = 0; i < ARRAY_SIZE(cases); i++) {
		ASSERT_EQ(-EINVAL,
			  sercos_value_parse(cases[i].attribute, cases[i].typed, &value, &error))
		TH_LOG("took '%s'", cases[i].typed);
		EXPECT_NE(NULL, strstr(error.message, cases[i].cause))
		TH_LOG("'%s': %s", cases[i].typed, error.message);
	}
}

TEST(lists)
{
	struct sercos_value *value;
	char *text;

	ASSERT_EQ(0, sercos_value_parse(INT16_LIST, "1, -2 0x3,0x4\n5,", &value, NULL));
	ASSERT_EQ(10, sercos_value_size(value));
	EXPECT_EQ(0, memcmp(sercos_value_data(value), "\1\0\xfe\xff\3\0\4\0\5\0", 10));
	text = sercos_value_format(value);
	EXPECT_STREQ("1, -2, 3, 4, 5", text);
	free(text);
	sercos_value_free(value);

	ASSERT_EQ(0, sercos_value_parse(INT16_LIST, "", &value, NULL));
	EXPECT_EQ(0, sercos_value_count(value));
	sercos_value_free(value);
}

TEST(the_longest_list_fits_and_no_more)
{
	static char text[SERCOS_MAX_DATA + 3];
	struct sercos_value *value;

	for (size_t i = 0; i < SERCOS_MAX_DATA; i++)
		text[i] = i % 2 ? ' ' : '7';
	ASSERT_EQ(0, sercos_value_parse(INT16_LIST, text, &value, NULL));
	EXPECT_EQ(SERCOS_MAX_DATA, sercos_value_size(value));
	sercos_value_free(value);

	text[SERCOS_MAX_DATA] = '7';
	EXPECT_EQ(-EINVAL, sercos_value_parse(INT16_LIST, text, &value, NULL));
	EXPECT_EQ(-EINVAL, sercos_value_parse(TEXT, text, &value, NULL));
}

TEST(factor_and_places_are_exact_beyond_64_bits)
{
	uint64_t most = UINT64_MAX;
	char text[SERCOS_ITEM_SIZE];
	struct sercos_value *value;

	ASSERT_EQ(0, sercos_value_new(ATTRIBUTE(UNSIGNED, 3, 4, 65535), &most, 8, &value, NULL));
	EXPECT_STREQ("120890737287055546508.9025", sercos_value_format_item(value, 0, text));
	sercos_value_free(value);
}

TEST(random_values_read_back)
{
	unsigned short seed[3] = { 1, 2, 3 };

	for (int round = 0; round < 20000; round++) {
		uint32_t type = nrand48(seed) % 7, code = 1 + nrand48(seed) % 7;
		uint32_t factor = (code & 3) == 3 ? 1 : nrand48(seed) % 0x10000;
		uint32_t attribute = (nrand48(seed) % 16) << 24 | type << 20 | code << 16 | factor;
		size_t size = sercos_attribute_size(attribute) * (code < 4 ? 1 : nrand48(seed) % 5);
		struct sercos_value *value, *back;
		uint8_t data[32];
		char *text;

		if (type == SERCOS_TYPE_TEXT)
			continue;
		for (size_t i = 0; i < sizeof(data); i++)
			data[i] = nrand48(seed) % 3 ? nrand48(seed) : -(round & 1);
		ASSERT_EQ(0, sercos_value_new(attribute, data, size, &value, NULL));
		text = sercos_value_format(value);
		ASSERT_EQ(0, sercos_value_parse(attribute, text, &back, NULL))
		TH_LOG("0x%08x refused '%s'", attribute, text);
		ASSERT_EQ(size, sercos_value_size(back));
		ASSERT_EQ(0, memcmp(data, sercos_value_data(back), size))
		TH_LOG("0x%08x changed '%s'", attribute, text);
		free(text);
		sercos_value_free(value);
		sercos_value_free(back);
	}
}

TEST(text_from_a_drive_stays_text)
{
	static const char sent[] = "a\033[2J\n\x9b 20\260C \xc2\xb5s \xe2\x80\xae\0z\0\0";
	struct sercos_value *value;
	char *text;

	ASSERT_EQ(0, sercos_value_new(TEXT, sent, sizeof(sent), &value, NULL));
	text = sercos_value_format(value);
	EXPECT_STREQ("a\\x1b[2J\\x0a\\x9b 20°C µs \\u202e\\x00z", text);
	free(text);
	sercos_value_free(value);
}

TEST(escaping_never_splits_a_character)
{
	char text[4];

	EXPECT_EQ(5, sercos_text_escape("abµc", 5, text, sizeof(text)));
	EXPECT_STREQ("ab", text);
}

TEST_HARNESS_MAIN
