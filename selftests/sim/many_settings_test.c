// SPDX-License-Identifier: GPL-2.0
/*
 * Start-up values that no single message holds, from a user who is not root.
 */
#include "rig_harness.h"
#include "wire.h"

#define NOBODY	   65534
#define LONG_LIST  P(35)
#define LIST_BYTES (SERCOS_MAX_CHUNK + 10)

static struct sercos_config *config;

RIG_FIXTURE(settings, "generic@1-2")

/* The ring stays open, as for a member of its group. */
static int run_up_as_nobody(void)
{
	int ret = seteuid(NOBODY) ?: sercos_up(rig.ring, config, 4, &rig.error);

	sercos_config_free(config);
	return seteuid(0) ?: ret;
}

/* Absent drives have most of the values, which so take no time. */
static void configure(struct __test_metadata *_metadata, unsigned int absent, const char *for_y)
{
	const char *source = getenv("SERCOS_SRC");
	char *text;
	size_t size;
	FILE *ini = open_memstream(&text, &size);

	fputs("[ring]\nbaud = 16\ncycle = 2000\n[drive X]\naddress = 1\nS-0-0057 = 0.1234\n", ini);
	for (unsigned int i = 0; i < absent; i++) {
		fprintf(ini, "[drive A%u]\naddress = %u\npresence = absent\n", i, 3 + i);
		fprintf(ini, "parameters = %s/selftests/host/formats/backup-1.par\n", source);
	}
	fprintf(ini, "[drive Y]\naddress = 2\n%s\n", for_y);
	fclose(ini);
	ASSERT_OK(sercos_config_parse(text, size, "test.ini", &config, &rig.error));
	free(text);
}

static void expect_run_up_with(struct __test_metadata *_metadata, unsigned int backups)
{
	configure(_metadata, backups, "S-0-0057 = 0.5678");
	ASSERT_OK(run_up_as_nobody());
	EXPECT_EQ(1234, rig_read(1, S(57)));
	EXPECT_EQ(5678, rig_read(2, S(57)));
}

RIG_TEST(settings, more_than_a_socket_sends)
{
	expect_run_up_with(_metadata, 90);
}

RIG_TEST(settings, more_than_a_message_may_have)
{
	expect_run_up_with(_metadata, 150);
}

RIG_TEST(settings, a_refusal_still_names_its_line)
{
	configure(_metadata, 150, "S-0-0057 = many");
	EXPECT_FAILS(EINVAL, run_up_as_nobody());
	EXPECT_SAYS("test.ini:609: ");
}

RIG_TEST(settings, a_list_longer_than_an_attribute)
{
	FILE *file = fopen("long.xml", "w");
	struct sercos_value *value;
	const uint8_t *bytes;

	ASSERT_NE(NULL, file);
	fprintf(file, "<SoE><InitCmd><IDN>%u</IDN><Data>%02x%02xfcff", LONG_LIST, LIST_BYTES & 0xff,
		LIST_BYTES >> 8);
	for (int i = 0; i < LIST_BYTES; i++)
		fprintf(file, "%02x", i % 251);
	fputs("</Data></InitCmd></SoE>", file);
	fclose(file);

	configure(_metadata, 0, "parameters = long.xml");
	ASSERT_OK(run_up_as_nobody());
	ASSERT_OK(sercos_read(rig.ring, 2, LONG_LIST, SERCOS_ELEMENT_DATA, &value, &rig.error));
	ASSERT_EQ(LIST_BYTES, sercos_value_size(value));
	bytes = sercos_value_data(value);
	for (int i = 0; i < LIST_BYTES; i++)
		ASSERT_EQ(i % 251, bytes[i]);
	sercos_value_free(value);
}

/* One value of so many numbers, or with none the continuation of a value. */
static int send_one(int fd, unsigned int ahead, unsigned int numbers)
{
	struct nl_msg *message = wire_request(SERCOS_CMD_RING_SETTINGS, rig.id, -1);
	struct nlattr *nest;
	int result = 1;

	nla_put_u32(message, SERCOS_A_SETTINGS_AHEAD, ahead);
	nest = nla_nest_start(message, SERCOS_A_SETTING | NLA_F_NESTED);
	nla_put_u8(message, SERCOS_A_SETTING_ADDRESS, 1);
	nla_put_u16(message, SERCOS_A_SETTING_IDN, S(57));
	for (unsigned int i = 0; i < numbers; i++)
		nla_put(message, SERCOS_A_SETTING_NUMBER | NLA_F_NESTED, 0, NULL);
	if (!numbers) {
		nla_put_u16(message, SERCOS_A_SETTING_DATA, 0);
		nla_put_flag(message, SERCOS_A_SETTING_CONTINUED);
	}
	nla_nest_end(message, nest);
	wire_send(fd, message);
	wire_receive(fd, 1000, &result);
	return result;
}

RIG_TEST(settings, none_gets_lost_on_the_way)
{
	int fd = wire_open(), other = wire_open();

	EXPECT_EQ(-EINVAL, send_one(fd, 0, 0));
	ASSERT_EQ(0, send_one(fd, 0, 1));
	EXPECT_EQ(-EINVAL, send_one(other, 1, 1));
	ASSERT_EQ(0, send_one(fd, 1, 1));
	EXPECT_EQ(-EINVAL, send_one(fd, 3, 1));
	EXPECT_EQ(-EINVAL, send_one(fd, 2, 1));
	ASSERT_EQ(0, send_one(fd, 0, 1));
	EXPECT_EQ(-EINVAL, send_one(fd, 1, 0));
}

RIG_TEST(settings, what_waits_is_limited)
{
	unsigned int taken = 0;
	int fd[5];

	for (size_t i = 0; i < ARRAY_SIZE(fd); i++) {
		fd[i] = wire_open();
		EXPECT_EQ(i < 4 ? 0 : -EAGAIN, send_one(fd[i], 0, 1));
	}
	close(fd[0]);
	while (taken < 3000 && !send_one(fd[4], taken, 1022))
		taken++;
	EXPECT_EQ(SERCOS_MAX_SETTINGS_SIZE / (64 + 32 * 1022), taken);
	EXPECT_NE(NULL, strstr(wire_sentence, "64 MiB"));
}

TEST_HARNESS_MAIN
