// SPDX-License-Identifier: GPL-2.0
/*
 * Given the ring that a commercial master was recorded starting, ours sends the same MSTs
 * and ID requests and writes the same layout. All that is expected comes from the recording.
 */
#include "rig_harness.h"

#define DRIVES	  4
#define RECORDING "../shared/capture/fc7502-startup.txt"

/* The recorded master's writes of element 7, by drive and IDN. */
struct recorded_value {
	unsigned int count;
	uint16_t word[8];
};

static struct {
	char mst[5][16];
	char id_request[DRIVES + 1][16];
	struct recorded_value value[DRIVES + 1][25];
} recording;

static void note_step(unsigned int address, uint16_t control, uint16_t word)
{
	static uint16_t last_control[DRIVES + 1], open_idn[DRIVES + 1];
	bool is_new = (control ^ last_control[address]) & 1;
	struct recorded_value *value;

	last_control[address] = control;
	if (is_new && (control & 0x3a) == 0x0a)
		open_idn[address] = word;
	if (!is_new || (control & 0x3a) != 0x3a || open_idn[address] > S(24))
		return;

	value = &recording.value[address][open_idn[address]];
	if (value->count < ARRAY_SIZE(value->word))
		value->word[value->count++] = word;
}

static uint16_t word_at(const char *hex)
{
	char digits[5] = { hex[2], hex[3], hex[0], hex[1] };

	return strtoul(digits, NULL, 16);
}

static bool read_recording(void)
{
	unsigned int phase = 0;
	char line[256];
	FILE *file;

	snprintf(line, sizeof(line), "%s/" RECORDING, getenv("SERCOS_SRC") ?: ".");
	file = fopen(line, "r");
	while (file && fgets(line, sizeof(line), file) && strchr(line, '\t')) {
		const char *hex = strtok(strchr(line, '\t'), "\t");
		unsigned int address = word_at(hex) & 0xff;

		if (strlen(hex) == 8) {
			phase = (word_at(hex) >> 8) % ARRAY_SIZE(recording.mst);
			snprintf(recording.mst[phase], sizeof(recording.mst[0]), "%s", hex);
		} else if (phase == 1 && address <= DRIVES) {
			snprintf(recording.id_request[address], sizeof(recording.id_request[0]),
				 "%s", hex);
		} else if (phase == 2 && address <= DRIVES) {
			note_step(address, word_at(hex + 2), word_at(hex + 6));
		}
	}
	return file && !fclose(file);
}

/* Our MSTs and our MDTs of CP1, each once, in order of their first appearance. */
static void list_telegrams(char *msts, char *requests)
{
	int64_t entries = rig_key(rig_door("ring"), "log_entries");
	bool in_cp1 = false;

	for (int64_t entry = 0; entry < entries; entry++) {
		const char *bytes = strstr(rig_door("log %d", (int)entry), "bytes=") + 6;
		char hex[24];

		snprintf(hex, sizeof(hex), "%.*s ", (int)strcspn(bytes, "\n "), bytes);
		if (strlen(hex) == 9) {
			in_cp1 = !strncmp(hex, "ff01", 4);
			if (!strstr(msts, hex))
				stpcpy(msts + strlen(msts), hex);
		} else if (in_cp1 && !strstr(requests, hex)) {
			stpcpy(requests + strlen(requests), hex);
		}
	}
}

static void expect_value(struct __test_metadata *_metadata, unsigned int address, uint16_t idn)
{
	const struct recorded_value *value = &recording.value[address][idn];
	const char *seen = rig_door("get %u S-0-%u", address, idn);

	ASSERT_LT(0, value->count);
	if (value->count == 1) {
		EXPECT_EQ(value->word[0], rig_key(seen, "value")) TH_LOG("S-0-%04u", idn);
		return;
	}

	EXPECT_EQ(value->word[0], rig_key(seen, "length"));
	for (unsigned int i = 2; i < value->count; i++) {
		seen = strchr(seen, '\n') + 1;
		EXPECT_EQ(value->word[i], rig_key(seen, "item")) TH_LOG("S-0-%04u", idn);
	}
}

RIG_FIXTURE(recorded_ring, "generic@1-4")

RIG_TEST(recorded_ring, our_master_does_as_the_recorded_one)
{
	static const uint16_t layout[] = { 1, 2, 9, 10, 15, 16, 24 };
	static char msts[4096], requests[8192], expected[256];

	if (!read_recording())
		SKIP(return, "no " RECORDING);

	ASSERT_OK(rig_up(RIG_RECORDED_RING));
	list_telegrams(msts, requests);

	snprintf(expected, sizeof(expected), "%s %s %s %s %s ", recording.mst[0], recording.mst[1],
		 recording.mst[2], recording.mst[3], recording.mst[4]);
	EXPECT_STREQ(expected, msts);
	snprintf(expected, sizeof(expected), "%s %s %s %s ", recording.id_request[1],
		 recording.id_request[2], recording.id_request[3], recording.id_request[4]);
	EXPECT_STREQ(expected, requests);

	for (unsigned int address = 1; address <= DRIVES; address++)
		for (size_t i = 0; i < ARRAY_SIZE(layout); i++)
			expect_value(_metadata, address, layout[i]);
}

TEST_HARNESS_MAIN
