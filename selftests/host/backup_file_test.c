// SPDX-License-Identifier: GPL-2.0
/*
 * Whatever a drive holds, its backup gives the same bytes again.
 */
#include "../../tools/sercos/backup_file.c" /* NOLINT(bugprone-suspicious-include) */
#include "complaint.h"
#include "dice.h"
#include "kselftest_harness.h"

#define RECORDS 40

int failed(const struct invocation *call)
{
	return complain("%s", call->error.message);
}

const char *format_drive(unsigned int address, const char *name, char *text)
{
	snprintf(text, DRIVE_LABEL_SIZE, "%u (%s)", address, name);
	return text;
}

/* Among them, all that has a meaning in the format. */
static char *any_words(void)
{
	static char *const words[] = {
		"",
		"Gain",
		"|",
		"--",
		"SERCOS-ASCII",
		"12",
		"°C",
		"Größe",
		"速度",
		"a | b",
		"0",
		"00000000000100010000000000000001",
		"S-0-0001",
		"\u00a0",
		"<a>",
		"ß²",
	};

	return words[dice_below(ARRAY_SIZE(words))];
}

static struct sercos_value *any_value(uint32_t attribute)
{
	size_t item = sercos_attribute_size(attribute);
	size_t size = attribute & SERCOS_ATTRIBUTE_LIST ? item * DICE_PICK(0, 1, 2, 3, 5, 8) : item;
	bool is_plain = dice_one_in(2);
	struct sercos_value *value;
	uint8_t data[64];

	for (size_t at = 0; at < size; at += item) {
		uint64_t bits = is_plain ? DICE_PICK(' ', '|', 'a', '1', 0, 2, 4) : dice_edge();

		memcpy(data + at, &bits, item);
	}
	return sercos_value_new(attribute, data, size, &value, NULL) ? NULL : value;
}

static struct sercos_value *any_limit(uint32_t attribute)
{
	uint32_t single = attribute & ~SERCOS_ATTRIBUTE_LIST;

	if (dice_one_in(2) || sercos_attribute_type(attribute) == SERCOS_TYPE_TEXT)
		return NULL;
	return any_value(single & SIZE_BITS ? single : single | 0x10000);
}

static void fill_record(struct record *record, uint16_t idn)
{
	uint32_t attribute = DICE_PICK(0, 0, 1, 3, 4, 15) << 24 | dice_below(8) << TYPE_SHIFT |
			     (1 + dice_below(7)) << 16 | DICE_PICK(1, 1, 1, 0, 25, 0xffff);

	*record = (struct record){
		.idn = idn,
		.name = any_words(),
		.unit = any_words(),
		.minimum = any_limit(attribute),
		.maximum = any_limit(attribute),
		.value = any_value(attribute),
	};
}

static bool has_the_bytes(const struct sercos_param *param, const struct record *record)
{
	const uint8_t *bytes = sercos_value_data(record->value);
	size_t size = sercos_value_size(param->value);

	for (size_t i = size; i < sercos_value_size(record->value); i++)
		if (bytes[i] || !is_text(record->value))
			return false;
	return param->idn == record->idn && size <= sercos_value_size(record->value) &&
	       !memcmp(bytes, sercos_value_data(param->value), size);
}

static void back_up_any_drive(struct __test_metadata *_metadata)
{
	struct record records[RECORDS];
	struct backup backup = { .firmware = any_words(),
				 .identity = "",
				 .motor = any_words(),
				 .records = records,
				 .count = RECORDS };
	struct worker worker = { .drive.address = 1 + dice_below(254), .task = &backup };
	const struct crew crew = { .workers = &worker, .count = 1 };
	struct invocation call = { 0 };
	struct sercos_params *params;
	size_t size;
	char *text;
	FILE *out = open_memstream(&text, &size);

	snprintf(worker.drive.name, sizeof(worker.drive.name), "%s", any_words());
	for (int i = 0; i < RECORDS; i++) {
		fill_record(&records[i], SERCOS_P(0, i));
		records[i].next = i + 1 < RECORDS ? &records[i + 1] : NULL;
	}
	ASSERT_EQ(0, backup_write(&call, &crew, out)) TH_LOG("%s", complaint);
	fclose(out);
	ASSERT_EQ(0, sercos_params_parse(text, size, "f", &params, NULL));
	ASSERT_EQ(worker.drive.address, sercos_params_section(params, 0)->address);

	for (int i = 0; i < RECORDS; i++) {
		ASSERT_TRUE(has_the_bytes(sercos_params_section(params, 0)->params[i],
					  &records[i]));
		sercos_value_free(records[i].minimum);
		sercos_value_free(records[i].maximum);
		sercos_value_free(records[i].value);
	}
	sercos_params_free(params);
	free(text);
}

TEST(any_value_comes_back)
{
	dice_start();
	for (int round = 0; round < 300; round++)
		back_up_any_drive(_metadata);
}

static size_t sections_in(const char *text, size_t size)
{
	struct sercos_params *params;
	size_t count;

	if (sercos_params_parse(text, size, "f", &params, NULL))
		return 0;
	count = sercos_params_count(params);
	sercos_params_free(params);
	return count;
}

/* Of drives without S-0-0140, which is the harder case. */
static char *back_up_three_drives(size_t *size)
{
	struct record record = { .idn = SERCOS_P(0, 1), .name = "Gain", .unit = "" };
	struct backup backup = {
		.firmware = "", .identity = "", .motor = "", .records = &record, .count = 1
	};
	struct worker workers[3] = { 0 };
	const struct crew crew = { .workers = workers, .count = ARRAY_SIZE(workers) };
	struct invocation call = { 0 };
	char *text;
	FILE *out = open_memstream(&text, size);

	for (unsigned int i = 0; i < crew.count; i++) {
		workers[i].drive.address = i + 1;
		workers[i].task = &backup;
	}
	if (sercos_value_parse(0x00110001, "12345", &record.value, NULL) ||
	    backup_write(&call, &crew, out))
		abort();
	fclose(out);
	sercos_value_free(record.value);
	return text;
}

TEST(a_backup_that_has_lost_a_value_is_refused)
{
	size_t size;
	char *text = back_up_three_drives(&size), *twice;
	char *second = strstr(text + 1, MAGIC), *third = strstr(second + 1, MAGIC);
	size_t last_value_end = strstr(third, "12345") + 5 - text;

	ASSERT_EQ(3, sections_in(text, size));
	for (size_t cut = 0; cut <= last_value_end; cut++) {
		EXPECT_EQ(0, sections_in(text, cut)) TH_LOG("the first %zu bytes", cut);
		EXPECT_EQ(0, sections_in(text + cut + 1, size - cut - 1))
		TH_LOG("from %zu", cut + 1);
	}

	ASSERT_LT(0, asprintf(&twice, "%s%s", text, text));
	EXPECT_EQ(6, sections_in(twice, 2 * size));
	memmove(second, third, strlen(third) + 1);
	EXPECT_EQ(0, sections_in(text, strlen(text)));
	free(twice);
	free(text);
}

TEST_HARNESS_MAIN
