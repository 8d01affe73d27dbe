// SPDX-License-Identifier: GPL-2.0
/*
 * Parameter files: what they hold, how they may be saved, and how mistakes are named.
 */
#include <iconv.h>
#include <stdlib.h>

#include <sercos/sercos.h>

#include "kselftest_harness.h"

#include "config.h"

#define ROOM 32768

#define EVERY_KIND "fuzz/par.seeds/every-kind.par"
#define START_UP   "host/formats/startup-1.xml"

#define WORD	      "00000000000100010000000000000001\n"
#define TENTHS	      "00000001001000010000000000000001\n"
#define WORD_LIST     "00000000000101010000000000000001\n"
#define TEXT	      "00000000010001000000000000000001\n"
#define BARE	      "--\n--\n--\n"
#define HEADER	      "SERCOS-ASCII\n1/2/2026 3:04:05 PM\nX\nFW | Type | M | C\n1\n"
#define RECORD(block) "|\nS-0-" block ".0.0\nName\n"
#define COMMAND(text) "<SoE>\n<InitCmd>\n" text "\n</InitCmd></SoE>"

static struct sercos_error error;

static const char *path_of(const char *name)
{
	static char path[4096];

	snprintf(path, sizeof(path), "%s/selftests/%s", getenv("SERCOS_SRC") ?: ".", name);
	return path;
}

static const char *contents_of(const char *name)
{
	static char text[ROOM];
	FILE *file = fopen(path_of(name), "r");

	text[file ? fread(text, 1, sizeof(text) - 1, file) : 0] = 0;
	if (file)
		fclose(file);
	return text;
}

static char *describe_param(char *end, const struct sercos_param *param)
{
	const uint8_t *bytes = param->value ? sercos_value_data(param->value) : NULL;

	end += sprintf(end, "%s %s [%s] ", param->label, param->name, param->unit);
	if (!bytes || !sercos_value_size(param->value))
		end = stpcpy(end, "-");
	for (size_t i = 0; bytes && i < sercos_value_size(param->value); i++)
		end += sprintf(end, "%02x", bytes[i]);
	return end + sprintf(end, "%s\n", sercos_param_obstacle(param, NULL) ? "!" : "");
}

/* A line for each section and record, in the order of writing, with the bytes for the wire. */
static const char *describe(const void *data, size_t size)
{
	static char text[ROOM];
	struct sercos_params *params;
	char *end = text;

	if (sercos_params_parse(data, size, "f", &params, &error))
		return error.message;
	for (unsigned int n = 0; n < sercos_params_count(params); n++) {
		const struct sercos_section *section = sercos_params_section(params, n);

		end += sprintf(end, "%s/%s/%s/%u\n", section->name, section->firmware,
			       section->identity, section->address);
		for (size_t i = 0; i < section->count; i++)
			end = describe_param(end, section->write_order[i]);
	}
	sercos_params_free(params);
	return text;
}

static const char *describe_text(const char *text)
{
	return describe(text, strlen(text));
}

static const char every_kind[] = "Tür/FW 1.2/Power 3/0\n"
				 "S-0-0076 Wichtungsart [] 4a00\n"
				 "S-0-0138 Größte Beschleunigung [mm/s²] 2ccfffff\n"
				 "S-0-0057 Positionsfenster für Lage [°] 94200000\n"
				 "S-0-0142 Anwendungsart [] 61207c20623b2020\n"
				 "S-0-0026 Signalliste [] 5701000000000000\n"
				 "S-0-0601.1.11 Ruck [mm/s³] fe00!\n"
				 "P-0-0004  [] a69bc43a\n"
				 "P-0-0031 Leer [] -\n"
				 "P-0-0032  [] -!\n";

static const char start_up[] = "DriveNo 0///0\n"
			       "P-0-0031 A list of words [] 040008000100feff\n"
			       "S-0-0015 Telegram type [] 0700!\n"
			       "S-0-0104 Kv-Faktor für die Lage [] 9001\n"
			       "DriveNo 1///0\n"
			       "S-0-0057 Position window [] e8030000\n";

static const char *describe_saved(const char *plain, const char *encoding, const char *mark,
				  const char *line_end)
{
	static char text[ROOM], data[2 * ROOM];
	iconv_t converter = iconv_open(encoding, "UTF-8");
	char *end = stpcpy(text, mark), *in = text, *out = data;
	size_t left, room = sizeof(data);

	for (; *plain; plain++)
		end = *plain == '\n' ? stpcpy(end, line_end) : mempcpy(end, plain, 1);
	left = end - text;
	iconv(converter, &in, &left, &out, &room);
	iconv_close(converter);
	return describe(data, out - data);
}

TEST(however_they_were_saved)
{
	static const char *const files[][2] = { { EVERY_KIND, every_kind },
						{ START_UP, start_up } };
	static const char *const encodings[][2] = {
		{ "UTF-8", "" },	  { "UTF-8", "\ufeff" },    { "UTF-16LE", "" },
		{ "UTF-16LE", "\ufeff" }, { "UTF-16BE", "\ufeff" }, { "CP1252", "" },
		{ "CP850", "" },
	};
	static const char *const line_ends[] = { "\n", "\r\n", "\r", " \t \r\n", "\r\n\r\n" };

	for (size_t f = 0; f < ARRAY_SIZE(files); f++)
		for (size_t e = 0; e < ARRAY_SIZE(encodings); e++)
			for (size_t l = 0; l < ARRAY_SIZE(line_ends); l++)
				EXPECT_STREQ(files[f][1],
					     describe_saved(contents_of(files[f][0]),
							    encodings[e][0], encodings[e][1],
							    line_ends[l]));
}

TEST(in_other_letter_case)
{
	EXPECT_STREQ(
		"///0\nP-0-0001  [] fe00\nS-0-0301  [] 9501\n",
		describe_text(
			"sercos-ascii\n|\np-0-0001.0.0\n00000000001100010000000000000001\n" BARE
			"0Xfe\n|\ns-0-0301\n00000000010100010000000000000001\n" BARE "s-0-0405"));
	EXPECT_STREQ(
		"DriveNo 0///0\nS-0-0104  [] e8fe\n",
		describe_text(
			"<SOE><initcmd><transition>ps</transition><idn>104</idn><DATA>E8fe</DATA></initcmd></SOE>"));
}

TEST(as_other_programs_write_them)
{
	static const char *const cases[][2] = {
		/* A drive's own snapshot. */
		{ "SERCOS-ASCII\n2026-01-02T03:04:05\n\nFW|Type|M|C\n1\n|\nS-0-0055.0.0\n\n"
		  "00000000000000010000000000000001\n" BARE "0000000000000101\n"
		  "|\nS-0-0017.0.0\n\n01110000010101100000000000000001\n" BARE
		  "4\n4404\nS-0-0001.0.0\n",
		  "/FW/Type/0\nS-0-0055  [] 0500\nS-0-0017  [] 01000000!\n" },
		{ HEADER RECORD("0142") TEXT BARE "0 40 \r\n" HEADER RECORD("0057") WORD BARE
		  "7\n|\n",
		  "X/FW/Type/0\nS-0-0142 Name [] -\nX/FW/Type/0\nS-0-0057 Name [] 0700\n" },
		/* The length tells how the drive holds a text. */
		{ HEADER RECORD("0142") TEXT BARE "3 9 Tür\n" RECORD("0141") TEXT BARE "4 9 Tür\n",
		  "X/FW/Type/0\nS-0-0142 Name [] 54fc72\nS-0-0141 Name [] 54c3bc72\n" },
		{ HEADER RECORD("0267") TEXT BARE
		  "1 9 x\n" RECORD("0148") "00000000000010010000000000000001\n" BARE "11\n" RECORD(
			  "0026") "00000000010101100000000000000001\n" BARE "4\n4\nS-0-0601.1.11\n",
		  "X/FW/Type/0\nS-0-0267 Name [] 78!\nS-0-0148 Name [] 0300!\nS-0-0026 Name [] 59020b01!\n" },
		{ "<Project><CoE><InitCmd><Index>1</Index></InitCmd></CoE><Box>" COMMAND(
			  "<IDN>#x8001</IDN><Data>01 00</Data>")
			  COMMAND("<IDN>57</IDN><Data>01</Data><Disabled>1</Disabled>") "</Box></Project>",
		  "DriveNo 0///0\nP-0-0001  [] 0100\nDriveNo 0///0\nS-0-0057  [] 01!\n" },
		{ COMMAND("<Transition>SP</Transition><IDN>57</IDN><Data>01</Data>"),
		  "DriveNo 0///0\nS-0-0057  [] 01!\n" },
		{ HEADER "|\nS-0-0057\n\033[2J\n" WORD BARE "1",
		  "X/FW/Type/0\nS-0-0057 \\x1b[2J [] 0100\n" },
	};

	for (size_t i = 0; i < ARRAY_SIZE(cases); i++)
		EXPECT_STREQ(cases[i][1], describe_text(cases[i][0]));
}

TEST(mistakes_name_file_line_and_cause)
{
	static const char *const cases[][2] = {
		{ "\t\n", "f: the file is empty" },
		{ "[ring]", "f:1: this is no parameter file" },
		{ "\nSERCOS-ASCI\n", "f:2: unknown format 'SERCOS-ASCI'; the nearest is" },
		{ HEADER, "f:1: no record follows the header" },
		{ HEADER "S-0-0057\n", "f:6: the header has five lines" },
		{ HEADER "|\nX-0-0057\n", "f:7: 'X-0-0057' is no IDN" },
		{ HEADER RECORD("0057") "0101\n" BARE "1",
		  "f:9: S-0-0057 (in-position window): '0101' is no attribute" },
		{ HEADER RECORD("0057") WORD BARE,
		  "f:9: S-0-0057 (in-position window): the record is cut short" },
		{ HEADER RECORD("0057") TENTHS BARE "1,5",
		  "f:13: S-0-0057 (in-position window): '1,5' may have a decimal comma" },
		{ HEADER RECORD("0057") WORD BARE "1.000",
		  "f:13: S-0-0057 (in-position window): '1.000' may have a thousands" },
		{ HEADER RECORD("0057") TENTHS BARE "1.25",
		  "f:13: S-0-0057 (in-position window): the value 1.25 has more decimal" },
		{ HEADER RECORD("0057") WORD BARE "65536",
		  "f:13: S-0-0057 (in-position window): the value 65536 is too large" },
		{ HEADER RECORD("0057") WORD BARE "1 000",
		  "f:13: S-0-0057 (in-position window): '1 000' is no number" },
		{ HEADER RECORD("0057") WORD BARE "1\n2",
		  "f:14: S-0-0057 (in-position window): expected a line with only '|'" },
		{ HEADER RECORD("0057") WORD_LIST "6\n8\n1\n2\n3\n",
		  "f:10: S-0-0057 (in-position window): the lines for unit" },
		{ HEADER RECORD("0057") WORD_LIST BARE "2\n8\n1\n2\n",
		  "f:13: S-0-0057 (in-position window): the list is said to have 2" },
		{ HEADER RECORD("0057") WORD_LIST BARE "65534\n8\n",
		  "f:13: S-0-0057 (in-position window): the list is longer than the limit" },
		{ HEADER RECORD("0142") TEXT BARE "2 9 abc",
		  "f:13: S-0-0142 (name of the application): the text is longer than the 2" },
		{ HEADER RECORD("0057") WORD BARE "1\n" RECORD("0057") WORD BARE "1",
		  "f:15: S-0-0057 (in-position window) was already given in line 7" },
		{ "<a>\n<SoE>", "f:2: the XML is damaged or cut short" },
		{ "<a/>", "f: this is no start-up list" },
		{ "<!DOCTYPE a [<!ENTITY b 'c'>]><a/>",
		  "f:1: a start-up list can have no DOCTYPE" },
		{ COMMAND("<Dta>00</Dta>"), "f:3: unknown element 'Dta'; the nearest is 'Data'" },
		{ COMMAND("<Data>00</Data>"), "f:2: the InitCmd has no IDN" },
		{ COMMAND("<IDN>1</IDN>"), "f:2: the InitCmd has no Data" },
		{ COMMAND("<IDN>65536</IDN>"), "f:3: IDN: '65536' is no whole number up to 65535" },
		{ COMMAND("<IDN>32,778</IDN>"), "f:3: IDN: '32,778' may have a decimal comma" },
		{ COMMAND("<Data>123</Data>"), "f:3: Data: a byte has two digits" },
		{ COMMAND("<Data>12</Data><Data>34</Data>"),
		  "f:3: Data: the InitCmd already has one" },
	};

	for (size_t i = 0; i < ARRAY_SIZE(cases); i++) {
		EXPECT_EQ(0, strncmp(cases[i][1], describe_text(cases[i][0]), strlen(cases[i][1])))
		TH_LOG("got %s for %s", describe_text(cases[i][0]), cases[i][1]);
	}
}

/* The first record of @file, in the form @attribute. */
static const char *converted(const char *file, uint32_t attribute)
{
	static char result[256];
	struct sercos_params *params;
	struct sercos_value *value;
	char *text;
	int ret;

	if (sercos_params_parse(file, strlen(file), "f", &params, &error))
		return error.message;
	ret = sercos_param_convert(sercos_params_section(params, 0)->params[0], attribute, &value,
				   &error);
	sercos_params_free(params);
	if (ret)
		return error.message;
	text = sercos_value_format(value);
	snprintf(result, sizeof(result), "%s", text);
	free(text);
	sercos_value_free(value);
	return result;
}

TEST(a_value_keeps_its_meaning_in_the_form_of_the_drive)
{
	const char *tenths = HEADER RECORD("0057") TENTHS BARE "-1.5";
	const char *list = COMMAND("<IDN>57</IDN><Data>0200 0800 0500 0600</Data>");

	EXPECT_STREQ("-1.500", converted(tenths, 0x03220001));
	EXPECT_STREQ("the value -1.5 has more decimal places than the IDN",
		     converted(tenths, 0x00210001));
	EXPECT_STREQ("the IDN is a list in the drive, but not in the file",
		     converted(tenths, 0x01250001));
	EXPECT_STREQ("S-0-0343",
		     converted(HEADER RECORD("0026") "00000000010101100000000000000001\n" BARE
						     "4\n4\nS-0-0343",
			       0x00550001));
	EXPECT_STREQ("5", converted(list, 0x00150001));
	EXPECT_STREQ("the file has 8 bytes, and the drive takes 4", converted(list, 0x00120001));
}

TEST(the_backup_of_release_0_2_opens)
{
	const char *text = describe_text(contents_of("host/formats/backup-1.par"));

	EXPECT_EQ(text, strstr(text, "X/sercos model 1.0/generic/1\n"));
	EXPECT_NE(NULL, strstr(text, "\nS-0-0104 Position loop gain [(m/min)/mm] fa00\n"));
	EXPECT_NE(NULL, strstr(text, "\nP-0-0004 Test float [] cdcccc3d\n"));
	EXPECT_NE(NULL, strstr(text, "\nP-0-0031 Test list, 2-byte items [] d08a0700\n"));
	EXPECT_NE(NULL, strstr(text, "\nP-0-0034 Test text [] 54c3bc72\n"));
}

TEST(a_backup_that_was_cut_short_is_refused)
{
	const char *whole = contents_of("host/formats/backup-1.par");
	size_t size = strstr(whole, "7 7 generic") - whole;

	for (size_t cut = 1; cut < size; cut += 1 + cut / 200) {
		ASSERT_EQ(0, strncmp("f:", describe(whole, size - cut), 2))
		TH_LOG("at %zu", size - cut);
	}
}

static int list_setting(const struct config_drive *drive, const struct config_setting *setting,
			void *context)
{
	char **end = context;

	*end += sprintf(*end, " %s:%u@%u%s", drive->name, setting->idn, setting->line,
			setting->with_lengths ? "w" : "");
	if (setting->count == 1)
		*end += sprintf(*end, "=%llu/%u", setting->numbers->magnitude,
				setting->numbers->places);
	return 0;
}

TEST(the_ring_file_of_release_0_2_opens)
{
	static char text[ROOM];
	struct sercos_config *config;
	char *end = text;

	ASSERT_EQ(0, sercos_config_load(path_of("host/formats/ring-2.ini"), &config, &error))
	TH_LOG("%s", error.message);
	ASSERT_EQ(0, sercos_config_each_setting(config, list_setting, &end, &error));
	sercos_config_free(config);

	EXPECT_EQ(&text[0], strstr(text, " X:44@7=2/0 X:76@7=2/0 "));
	EXPECT_NE(NULL, strstr(text, " X:104@7=25/1 "));
	EXPECT_EQ(NULL, strstr(text, " X:47@") ?: strstr(text, " X:33@") ?: strstr(text, " X:2@"));
	EXPECT_STREQ(" Y:32799@12w Y:104@12w Y:57@11=5/1", strstr(text, " Y:"));
}

TEST_HARNESS_MAIN
