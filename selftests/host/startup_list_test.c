// SPDX-License-Identifier: GPL-2.0
/*
 * TwinCAT's start-up lists read the same from an export, a project and a CSV file.
 */
#include <stdlib.h>

#include <sercos/sercos.h>

#include "dice.h"
#include "kselftest_harness.h"

#define ROOM 65536

#define MAILBOX(head, message)                                                      \
	"<MBoxUserCmdData>" head "0000000000000000000000000000000000000000" message \
	"</MBoxUserCmdData>"
#define GAIN	     MAILBOX("020005000a00000000000000", "0340680000000000fa00")
#define COLUMNS	     "Transition,Protocol,Index,Data,Comment\n"
#define COMMAND(idn) "<InitCmd><IDN>" #idn "</IDN><Data>0100</Data></InitCmd>"

static char *describe_param(char *end, const struct sercos_param *param)
{
	const uint8_t *bytes = param->value ? sercos_value_data(param->value) : NULL;

	end += sprintf(end, " %s@%x=", param->label, param->transitions);
	for (size_t i = 0; bytes && i < sercos_value_size(param->value); i++)
		end += sprintf(end, "%02x", bytes[i]);
	return end +
	       sprintf(end, "(%s)%s", param->name, sercos_param_obstacle(param, NULL) ? "!" : "");
}

/* A line for each section, in the order of writing. */
static const char *describe(const char *file, bool with_names)
{
	static struct sercos_error error;
	static char text[ROOM];
	struct sercos_params *params;
	char *end = text;

	if (sercos_params_parse(file, strlen(file), "a/f.1.xti", &params, &error))
		return error.message + strlen("a/f.1.xti:");
	for (unsigned int n = 0; n < sercos_params_count(params); n++) {
		const struct sercos_section *section = sercos_params_section(params, n);

		end += sprintf(end, "%s#%u", with_names ? section->name : "", section->channel);
		for (size_t i = 0; i < section->count; i++)
			end = describe_param(end, section->write_order[i]);
		end = stpcpy(end, "\n");
	}
	sercos_params_free(params);
	return text;
}

struct entry {
	unsigned int transition, channel, idn, size;
	uint8_t data[24];
	const char *comment;
};

static const struct {
	const char *name;
	unsigned int in_project, bit;
} transitions[] = { { "IP", 0x4000, 1 }, { "PS", 2, 2 }, { "SO", 0x10, 4 } };

static char *put_hex(char *end, const void *data, size_t size, const char *gap)
{
	for (size_t i = 0; i < size; i++)
		end += sprintf(end, "%02X%s", ((const uint8_t *)data)[i], gap);
	return end;
}

static char *put_export(char *end, const struct entry *entry)
{
	end += sprintf(end,
		       "<InitCmd><Transition>%s</Transition><DriveNo>%u</DriveNo><IDN>%u</IDN>",
		       transitions[entry->transition].name, entry->channel, 0x8000 + entry->idn);
	end += sprintf(end, "<Comment>%s</Comment><Data>", entry->comment);
	return stpcpy(put_hex(end, entry->data, entry->size, ""), "</Data></InitCmd>\n");
}

static char *put_project(char *end, const struct entry *entry)
{
	unsigned int bits = transitions[entry->transition].in_project;
	uint8_t head[40] = { bits,
			     bits >> 8,
			     5,
			     0,
			     8 + entry->size,
			     [8] = strlen(entry->comment),
			     [32] = 3 | entry->channel << 5,
			     0x40,
			     entry->idn,
			     0x80 };

	end = put_hex(stpcpy(end, "<MBoxUserCmdData>"), head, sizeof(head), "");
	end = put_hex(end, entry->data, entry->size, "");
	end = put_hex(end, entry->comment, strlen(entry->comment) + 1, "");
	return stpcpy(end, "</MBoxUserCmdData>\n");
}

static char *put_row(char *end, const struct entry *entry)
{
	uint32_t number = 0;

	end += sprintf(end, dice_one_in(2) ? "<%s>," : "%s,", transitions[entry->transition].name);
	end += sprintf(end, "SoE,P-0-%04u (%c),", entry->idn, 'A' + entry->channel);
	for (unsigned int i = 0; i < entry->size && i < sizeof(number); i++)
		number |= (uint32_t)entry->data[i] << 8 * i;
	if (entry->size <= sizeof(number))
		end += sprintf(end, "0x%0*X (%u)", 2 * entry->size, number, number);
	else
		end = put_hex(end, entry->data, entry->size, " ");
	return end + sprintf(end, dice_one_in(2) ? ",\"%s\"\r\n" : ",%s\n", entry->comment);
}

/* Channels by their first entry; within each, by transition and then as in the file. */
static void put_expected(char *end, const struct entry *entries, size_t count)
{
	unsigned int seen = 0;

	for (const struct entry *first = entries; first < entries + count; first++) {
		if (seen & 1U << first->channel)
			continue;
		seen |= 1U << first->channel;
		end += sprintf(end, "#%u", first->channel);
		for (size_t i = 0; i < ARRAY_SIZE(transitions) * count; i++) {
			const struct entry *entry = &entries[i % count];

			if (entry->channel != first->channel || entry->transition != i / count)
				continue;
			end += sprintf(end, " P-0-%04u@%x=", entry->idn,
				       transitions[i / count].bit);
			for (size_t at = 0; at < entry->size; at++)
				end += sprintf(end, "%02x", entry->data[at]);
			end += sprintf(end, "(%s)", entry->comment);
		}
		end = stpcpy(end, "\n");
	}
}

TEST(any_list_reads_the_same_in_every_form)
{
	static const char *const comments[] = { "", "gain", "a, b,c", "Größe; 2", "PS" };
	static const struct {
		const char *begin;
		char *(*put)(char *end, const struct entry *entry);
		const char *end;
	} forms[] = {
		{ "<SoE>", put_export, "</SoE>" },
		{ "<Box><Calc><SoE>" COMMAND(1) "</SoE></Calc>", put_project, "</Box>" },
		{ COLUMNS, put_row, "" },
		{ "", put_row, "" },
	};
	static char expected[ROOM], file[ROOM];
	struct entry entries[153];

	dice_start();
	for (int round = 0; round < 40; round++) {
		size_t count = round ? 1 + dice_below(20) : ARRAY_SIZE(entries);

		for (struct entry *entry = entries; entry < entries + count; entry++) {
			entry->transition = dice_below(ARRAY_SIZE(transitions));
			entry->channel = DICE_PICK(0, 0, 1, 7);
			entry->idn = dice_below(256);
			entry->size = DICE_PICK(2, 4, 6, 8, 24);
			entry->comment = comments[dice_below(ARRAY_SIZE(comments))];
			dice_fill(entry->data, sizeof(entry->data));
		}
		put_expected(expected, entries, count);
		for (size_t form = 0; form < ARRAY_SIZE(forms); form++) {
			char *end = stpcpy(file, forms[form].begin);

			for (size_t i = 0; i < count; i++)
				end = forms[form].put(end, &entries[i]);
			stpcpy(end, forms[form].end);
			ASSERT_STREQ(expected, describe(file, false));
		}
	}
}

TEST(a_section_has_the_name_of_its_box)
{
	static const char *const cases[][2] = {
		{ "<Device><Name>Bus</Name><Box><Name>Coupler</Name><Box><Name>X</Name>" GAIN
		  "</Box><Box>" GAIN "</Box></Box><Box>" GAIN "<Name>Y</Name></Box></Device>",
		  "X#0 S-0-0104@2=fa00()\nDriveNo 0#0 S-0-0104@2=fa00()\nY#0 S-0-0104@2=fa00()\n" },
		{ "<Box><Name>XY</Name>" GAIN MAILBOX("020005000a00000000000000",
						      "23405c0000000000f401") "</Box>",
		  "XY, DriveNo 0#0 S-0-0104@2=fa00()\nXY, DriveNo 1#1 S-0-0092@2=f401()\n" },
		{ "<Box><Pdo><Name>no</Name></Pdo><Name>__FILENAME__</Name>" GAIN "</Box>",
		  "f.1#0 S-0-0104@2=fa00()\n" },
		{ "<TreeItem><ItemName>X</ItemName><Slave><Info><Name>no</Name></Info><SoE>" COMMAND(
			  57) "</SoE></Slave></TreeItem>",
		  "X#0 S-0-0057@2=0100()\n" },
		{ "<Slave><Info><Name>&#x9b;X</Name></Info><SoE>" COMMAND(57) "</SoE></Slave>",
		  "\\x9bX#0 S-0-0057@2=0100()\n" },
	};

	for (size_t i = 0; i < ARRAY_SIZE(cases); i++)
		EXPECT_STREQ(cases[i][1], describe(cases[i][0], true));
}

TEST(rarer_entries)
{
	static const char *const cases[][2] = {
		{ "<Box>" MAILBOX("020003000200000000000000", "0000")
			  MAILBOX("080005000a00000000000000", "0340680000000000fa00") "</Box>",
		  "#0 S-0-0104@80=fa00()!\n" },
		{ "<SoE><InitCmd Chn='1'><IDN>57</IDN><Data>0100</Data></InitCmd></SoE>",
		  "#1 S-0-0057@2=0100()\n" },
		{ COLUMNS "<IP, PS>,SoE,S-0-0057,0xFFFE (-2)\nPS,CoE,0x8010:01,1\n,,,,\n# note\n",
		  "#0 S-0-0057@3=feff()\n" },
		{ "Table\n\n DATA \tindex\tTransition\tChannel\n0x0001\ts-0-0057\tso\tb\n",
		  "#1 S-0-0057@4=0100()\n" },
	};

	for (size_t i = 0; i < ARRAY_SIZE(cases); i++)
		EXPECT_STREQ(cases[i][1], describe(cases[i][0], false));
}

TEST(mistakes_name_line_and_cause)
{
	static const char *const cases[][2] = {
		{ "<a>\n<MBoxUserCmdData>0200</MBoxUserCmdData></a>",
		  "2: MBoxUserCmdData: it has 2 bytes, and its header" },
		{ MAILBOX("020005000a000000f7ffffff", "03"),
		  "1: MBoxUserCmdData: its header announces 4294967297 bytes, but 1 follow" },
		{ MAILBOX("020005000400000000000000", "03406800"),
		  "1: MBoxUserCmdData: the message has 4 bytes" },
		{ MAILBOX("020005000800000000000000", "0340680000000000"),
		  "1: MBoxUserCmdData: the write has no data" },
		{ MAILBOX("020005000a00000000000000", "0b40010000000000fa00"),
		  "1: MBoxUserCmdData: the message is a fragment" },
		{ "<Box>" GAIN "<MBoxUserCmdDta/></Box>", "1: unknown element 'MBoxUserCmdDta'" },
		{ "<Calc><SoE>" COMMAND(57) "</SoE></Calc>", " this is no start-up list" },
		{ "<Io><Device File='a.xti'/></Io>",
		  " this is no start-up list for a drive: the project keeps devices in .xti" },
		{ COLUMNS, " this is no start-up list" },
		{ "Index,Data\n", "1: the column Transition is missing" },
		{ "Transition,Index,Data,Data\n", "1: two columns are named Data" },
		{ "Transition,Index,Data\nPS,S-0-0057,0x0001,0x0002", "2: the row has 4 cells" },
		{ COLUMNS "\nPS,SoE,S-0-0057,0x00FA (300),",
		  "3: Data: the hexadecimal and the decimal" },
		{ COLUMNS "PS,SoE,S-0-0057,0x00FA (25",
		  "2: Data: the hexadecimal and the decimal" },
		{ COLUMNS "PS,SoE,S-0-0057,0x0FA", "2: Data: '0x0FA' does not tell its size" },
		{ COLUMNS "PS,SoE,S-0-0057,25", "2: Data: '25' is neither" },
		{ COLUMNS "PS,SoE,S-0-0057,1000", "2: Data: '1000' is neither" },
		{ COLUMNS "PS,SoE,S-0-0057,04 00 ...", "2: Data: '04 00 ...' is neither" },
		{ COLUMNS "PS,SoE,S-0-0057", "2: Data: '' is neither" },
		{ COLUMNS "PS,SoE,57,0x0001", "2: Index: '57' is no IDN" },
		{ COLUMNS "PS,SoE,S-0-0057 (1),0x0001", "2: Index: '1' is no channel from A to H" },
		{ COLUMNS "PS,SEo,S-0-0057,0x0001", "2: Protocol: 'SEo' is no protocol" },
		{ "PS,SEo,S-0-0057,0x0001\nPS,SoE,S-0-0092,0x0001", "1: Protocol: 'SEo'" },
		{ "Transition,Index,Data,Channel\nPS,S-0-0057 (B),0x0001,A",
		  "2: Channel: another cell" },
		{ COLUMNS "PZ,SoE,S-0-0057,0x0001", "2: Transition: 'PZ' is no change of state" },
		{ COLUMNS "PS,SoE,S-0-0057,0x0001,\"a\nPS", "2: a quote is not closed" },
	};

	for (size_t i = 0; i < ARRAY_SIZE(cases); i++) {
		const char *message = describe(cases[i][0], false);

		EXPECT_EQ(0, strncmp(cases[i][1], message, strlen(cases[i][1])))
		TH_LOG("got %s for %s", message, cases[i][1]);
	}
}

TEST_HARNESS_MAIN
