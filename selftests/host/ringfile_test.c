// SPDX-License-Identifier: GPL-2.0
/*
 * Ring files: what their keys mean, how they may be saved, and how mistakes are named.
 */
#include <iconv.h>

#include <sercos/sercos.h>

#include "kselftest_harness.h"

#include "config.h"

#define DRIVE "[drive X]\naddress = 1\n"

static struct sercos_error error;

static struct sercos_config *parse_bytes(const char *data, size_t size)
{
	struct sercos_config *config;

	return sercos_config_parse(data, size, "f.ini", &config, &error) ? NULL : config;
}

static struct sercos_config *parse(const char *text)
{
	return parse_bytes(text, strlen(text));
}

/* As "type mode: commands / feedback". */
static const char *telegram_of(const char *keys)
{
	static char text[1024];
	struct drive_telegram telegram;
	struct sercos_config *config;
	char *end = text;

	snprintf(text, sizeof(text), DRIVE "%s", keys);
	config = parse(text);
	if (!config || sercos_config_telegram(config, config->drive[0], &telegram, &error))
		return error.message;
	sercos_config_free(config);

	end += sprintf(end, "%u %d:", telegram.type, telegram.mode[0]);
	for (unsigned int i = 0; i < telegram.command.count; i++)
		end += sprintf(end, " %u", telegram.command.field[i].idn);
	end += sprintf(end, " /");
	for (unsigned int i = 0; i < telegram.feedback.count; i++)
		end += sprintf(end, " %u", telegram.feedback.field[i].idn);
	return text;
}

TEST(choice_of_telegram)
{
	static const char *const cases[][2] = {
		{ "", "4 3: 47 / 51" },
		{ "mode = Velocity", "3 2: 36 / 51" },
		{ "mode = torque", "7 1: 80 / 51 40 84" },
		{ "mode = position-external", "12 4: 47 / 53" },
		{ "mode = position-lagless", "4 11: 47 / 51" },
		{ "mode = position-both", "7 5: 47 / 51 53" },
		{ "mode = position\nmode1 = velocity", "7 3: 47 36 / 51" },
		{ "mode2 = torque\nmode3 = 0", "7 3: 47 80 / 51 40 84" },
		{ "feedback = S-0-0051,S-0-0189", "7 3: 47 / 51 189" },
		{ "mode = velocity\ncommand = S36 S81", "7 2: 36 81 / 51" },
		{ "command = S-0-0047", "7 -1: 47 / 51" },
		{ "command =\nfeedback = S-0-0053", "7 -1: / 53" },
		{ "telegram = 2", "2 -1: 36 / 40" },
		{ "telegram = 7\nmode = velocity", "7 2: 36 / 51" },
		{ "mode = 0x8001\ntelegram = 5", "5 32769: 47 36 / 51 40" },
		{ "S-0-0032 = 2\nS-0-0015 = 7\nS-0-0016 = S-0-0011\nS-0-0024 = 36\nS-0-0002 = 1000",
		  "7 2: 36 / 11" },
	};

	for (size_t i = 0; i < ARRAY_SIZE(cases); i++)
		EXPECT_STREQ(cases[i][1], telegram_of(cases[i][0]));
}

TEST(mistakes_name_file_line_and_cause)
{
	static const char *const cases[][2] = {
		{ "", "f.ini: the ring has no drive" },
		{ "baud = 4", "f.ini:1: the key 'baud' comes before [ring]" },
		{ "[ring]\n\n; c\ncylce = 1000",
		  "f.ini:4: unknown key 'cylce'; the nearest is 'cycle'" },
		{ "[ring]\ncycle = 62,5", "f.ini:2: cycle: '62,5' may have a decimal comma" },
		{ "[ring]\nwindow = 1.000", "f.ini:2: window: '1.000' may have a thousands" },
		{ "[ring]\ncycle = 300", "f.ini:2: cycle: 300 us is not allowed" },
		{ "[ring]\ncycle = 1 ms", "f.ini:2: cycle: '1 ms' is no number" },
		{ "[drive Tür]\n; \xe4", "f.ini: line 2 has a byte that is no UTF-8" },
		{ DRIVE "mode =", "f.ini:3: mode: the value is missing" },
		{ "[ring]\nbaud = 3", "f.ini:2: baud: '3' is not one of" },
		{ "[ring]\nbaud = 4\nBAUD = 4", "f.ini:3: BAUD: this was already set in line 2" },
		{ "[ring]\naddress = 1", "f.ini:2: the key 'address' belongs in a section [drive" },
		{ "[ring]\n[Ring]", "f.ini:2: the section [ring] already began in line 1" },
		{ "[ring]\nbaud 4", "f.ini:2: expected 'key = value'" },
		{ "[ring] baud = 4", "f.ini:1: a section header must be" },
		{ "[driveX]", "f.ini:1: unknown section [driveX]" },
		{ "[drive 7]", "f.ini:1: the drive name '7' looks like an address" },
		{ "[drive a\033b]", "f.ini:1: the drive name 'a\\x1bb' is not printable" },
		{ "[drive abcdefghijklmnopqrstuvwxyz012345]", "f.ini:1: the drive name 'abc" },
		{ DRIVE "[drive Y]\n", "f.ini:3: drive Y: the key 'address' is missing" },
		{ DRIVE "[drive x]", "f.ini:3: there already is a drive named 'X' (line 1)" },
		{ DRIVE "[drive Y]\naddress = 1", "f.ini:4: address 1 already belongs to drive X" },
		{ "[drive X]\naddress = 255",
		  "f.ini:2: address: 255 is no whole number from 1 to 254" },
		{ DRIVE "mode = postion",
		  "f.ini:3: mode: 'postion' is no operation mode; the nearest is 'position'" },
		{ DRIVE "mode = 0x8001",
		  "f.ini:3: drive X: mode 0x8001 (one of the maker's own) does not tell" },
		{ DRIVE "mode = 3\nS-0-0032 = 2",
		  "f.ini:4: S-0-0032 (primary operation mode): this was already set in line 3" },
		{ DRIVE "model = s600", "f.ini:3: model: 's600' is not one of generic, s700" },
		{ DRIVE "feedback = S51, S51",
		  "f.ini:3: feedback: S-0-0051 (position feedback 1 (motor)) is listed twice" },
		{ DRIVE "feedback = P19:3", "f.ini:3: feedback: the size in 'P19:3'" },
		{ DRIVE "feedback = S40", "f.ini:3: drive X: S-0-0047 (position command) needs" },
		{ DRIVE "telegram = 4\ncommand = S36", "f.ini:3: drive X: telegram 4 has fixed" },
		{ DRIVE "S-0-0001 = 2000",
		  "f.ini:3: drive X: S-0-0001 (cycle time of the control) differs from the cycle" },
		{ DRIVE "S-0-0008 = 900",
		  "f.ini:3: S-0-0008 (instant at which commands take effect (t3)) cannot be a start-up value: use the key 't3'" },
		{ DRIVE "S-0-0089 = 900",
		  "f.ini:3: S-0-0089 (start of the MDT (t2)) cannot be a start-up value" },
		{ DRIVE "S-0-9999 = 1", "f.ini:3: 'S-0-9999' is no IDN" },
		{ DRIVE "P-0-0031 = 7, 1,5", "f.ini:3: P-0-0031: '1,5' may have a decimal comma" },
		{ DRIVE "S-0-0142 = \"open",
		  "f.ini:3: S-0-0142 (name of the application): a text that begins with a quote" },
	};

	for (size_t i = 0; i < ARRAY_SIZE(cases); i++) {
		ASSERT_EQ(NULL, parse(cases[i][0])) TH_LOG("took %s", cases[i][0]);
		EXPECT_EQ(0, strncmp(cases[i][1], error.message, strlen(cases[i][1])))
		TH_LOG("got %s", error.message);
	}
	EXPECT_EQ(3, sercos_error_line(&error));
}

static const char sample[] = "; Fräse\n"
			     "[RING] ; comment\n"
			     "Baud=\"16\"\n"
			     "\n"
			     "cycle = 62.5 # µs\n"
			     "busy_timeout: 50\t\n"
			     "[ Drive  Tür ]\n"
			     "\taddress = 9\n"
			     "\tfeedback = S-0-0051, ; motor\n"
			     "\t\tP-0-0019:2\n"
			     "\ts-0-142 = \"20° ; \\\"1,5\\\"\" ; comment\n"
			     "\tP-0-0034 = 5\" table #2 ; comment\n"
			     "\tP-0-0002 = -1.25";

static void expect_sample(struct __test_metadata *_metadata, const char *data, size_t size)
{
	struct sercos_config *config = parse_bytes(data, size);
	const struct config_setting *setting;

	ASSERT_NE(NULL, config) TH_LOG("%s", error.message);
	EXPECT_EQ(16, config->entry[KEY_BAUD].value);
	EXPECT_EQ(62500, config->entry[KEY_CYCLE].value);
	EXPECT_EQ(50, config->entry[KEY_BUSY_TIMEOUT].value);
	EXPECT_STREQ("Tür", sercos_config_drive_name(config, 0));
	EXPECT_EQ(9, sercos_config_drive_address(config, 0));
	EXPECT_EQ(SERCOS_P(0, 19), config->drive[0]->feedback.field[1].idn);
	EXPECT_EQ(2, config->drive[0]->feedback.field[1].size);

	setting = config->drive[0]->first_setting;
	ASSERT_EQ(strlen("20° ; \"1,5\""), setting->size);
	EXPECT_EQ(0, memcmp("20° ; \"1,5\"", setting->bytes, setting->size));
	EXPECT_EQ(11, setting->line);
	setting = setting->next;
	EXPECT_STREQ("5\" table #2", setting->bytes);
	EXPECT_EQ(0, setting->count);
	setting = setting->next;
	ASSERT_EQ(1, setting->count);
	EXPECT_EQ(125, setting->numbers->magnitude);
	EXPECT_EQ(2, setting->numbers->places);
	EXPECT_TRUE((bool)setting->numbers->negative);
	sercos_config_free(config);
}

static size_t save_as(const char *encoding, const char *mark, const char *line_end, char *data,
		      size_t room)
{
	char text[2 * sizeof(sample)], *in = text, *out = data;
	iconv_t converter = iconv_open(encoding, "UTF-8");
	char *end = stpcpy(text, mark);
	size_t left;

	for (const char *at = sample; *at; at++) {
		if (*at == '\n')
			end = stpcpy(end, line_end);
		else
			*end++ = *at;
	}
	left = end - text;
	iconv(converter, &in, &left, &out, &room);
	iconv_close(converter);
	return out - data;
}

TEST(however_it_was_saved)
{
	static const char *const encodings[] = { "UTF-8", "UTF-16LE", "UTF-16BE", "CP1252",
						 "CP850" };
	static const char *const line_ends[] = { "\n", "\r\n", "\r" };
	char data[4 * sizeof(sample)];

	for (size_t i = 0; i < ARRAY_SIZE(encodings); i++) {
		for (size_t j = 0; j < ARRAY_SIZE(line_ends); j++) {
			expect_sample(_metadata, data,
				      save_as(encodings[i], "", line_ends[j], data, sizeof(data)));
			if (*encodings[i] == 'U')
				expect_sample(_metadata, data,
					      save_as(encodings[i], "\xef\xbb\xbf", line_ends[j],
						      data, sizeof(data)));
		}
	}
}

/* Both code pages have a character for these bytes. */
TEST(code_page_is_told_by_sense)
{
	static const char *const cases[] = { "[drive L\x84nge\xf8]\naddress=1",
					     "[drive L\xe4nge\xb0]\naddress=1" };

	for (size_t i = 0; i < ARRAY_SIZE(cases); i++) {
		struct sercos_config *config = parse(cases[i]);

		ASSERT_NE(NULL, config);
		EXPECT_STREQ("Länge°", sercos_config_drive_name(config, 0));
		sercos_config_free(config);
	}
}

static struct sercos_config *parse_list(const char *key, const char *prefix, int count)
{
	static char text[32768];
	char *end = text + sprintf(text, DRIVE "telegram = 7\n%s = ", key);

	for (int i = 1; i <= count; i++)
		end += sprintf(end, "%s%04d, ", prefix, i);
	return parse(text);
}

TEST(long_lists_are_whole_or_refused)
{
	struct sercos_config *config = parse_list("feedback", "P-0-", SERCOS_MAX_CYCLIC_IDNS);

	ASSERT_NE(NULL, config);
	EXPECT_EQ(SERCOS_P(0, 32), config->drive[0]->feedback.field[31].idn);
	sercos_config_free(config);
	ASSERT_EQ(NULL, parse_list("feedback", "P-0-", SERCOS_MAX_CYCLIC_IDNS + 1));
	EXPECT_NE(NULL, strstr(error.message, "at most 32 IDNs"));

	config = parse_list("P-0-0031", "", SERCOS_MAX_SETTING_ITEMS);
	ASSERT_NE(NULL, config);
	ASSERT_EQ(1024, config->drive[0]->first_setting->count);
	EXPECT_EQ(1024, config->drive[0]->first_setting->numbers[1023].magnitude);
	sercos_config_free(config);
	ASSERT_EQ(NULL, parse_list("P-0-0031", "", SERCOS_MAX_SETTING_ITEMS + 1));
	EXPECT_NE(NULL, strstr(error.message, "at most 1024"));
}

TEST(what_is_no_text_file)
{
	struct sercos_config *config;

	EXPECT_EQ(-EFBIG, sercos_config_load("/dev/zero", &config, &error));
	EXPECT_EQ(-EISDIR, sercos_config_load("/", &config, &error));
	ASSERT_EQ(NULL, parse_bytes(DRIVE "\0mode = torque", sizeof(DRIVE) + 13));
	EXPECT_EQ(-EILSEQ, error.number);
}

TEST(built_in_code)
{
	struct sercos_config *config = sercos_config_new();
	struct sercos_plan *plan;

	EXPECT_EQ(0, sercos_config_set(config, "cycle", "500", NULL));
	EXPECT_EQ(0, sercos_config_set(config, "cycle", "2000", NULL));
	EXPECT_EQ(-EINVAL, sercos_config_set(config, "cycle", "7", NULL));
	EXPECT_EQ(0, sercos_config_add_drive(config, 5, NULL, NULL));
	EXPECT_EQ(-EINVAL, sercos_config_add_drive(config, 5, "Y", NULL));
	EXPECT_EQ(0, sercos_config_set_drive(config, 5, "mode", "velocity", NULL));
	EXPECT_EQ(-EINVAL, sercos_config_set_drive(config, 6, "mode", "velocity", NULL));
	EXPECT_EQ(0, sercos_config_add_data(config, 5, SERCOS_S(0, 76), "\2", 2, NULL));
	EXPECT_EQ(-EINVAL, sercos_config_add_data(config, 5, SERCOS_S(0, 15), "\2", 2, NULL));

	ASSERT_EQ(0, sercos_plan_new(config, &plan, NULL));
	EXPECT_EQ(2000000, plan->cycle_ns);
	EXPECT_EQ(1, plan->drive_count);
	EXPECT_EQ(3, sercos_plan_drive(plan, 0)->telegram);
	sercos_plan_free(plan);
	sercos_config_free(config);
}

/* The sanitizers watch; besides, every refusal must name the file and be fit for a terminal. */
TEST(damaged_files_are_read_or_refused)
{
	static const char marks[] = "[]=:;#,\"\\ \t\n\r0-.x\033\xc3";
	unsigned short seed[3] = { 4, 5, 6 };
	int taken = 0;

	for (int round = 0; round < 20000; round++) {
		struct sercos_config *config;
		char data[sizeof(sample)];

		memcpy(data, sample, sizeof(data));
		for (long n = 1 + nrand48(seed) % 4; n; n--)
			data[nrand48(seed) % sizeof(data)] = marks[nrand48(seed) % sizeof(marks)];
		config = parse_bytes(data, sizeof(data) - 1 - nrand48(seed) % 40);
		taken += !!config;
		sercos_config_free(config);
		if (config)
			continue;
		ASSERT_EQ(0, strncmp(error.message, "f.ini:", 6));
		ASSERT_EQ(NULL, strpbrk(error.message, "\033\n\r\t"));
	}
	EXPECT_GT(taken, 1000);
	EXPECT_LT(taken, 19000);
}

TEST_HARNESS_MAIN
