// SPDX-License-Identifier: GPL-2.0
/*
 * Requests made up from the kernel's own policies: mostly plausible, so that they get far, and
 * sometimes damaged. Each must be answered once, none may move a drive, and the ring must work
 * afterwards.
 */
#include <linux/genetlink.h>

#include "dice.h"
#include "rig_harness.h"
#include "wire.h"

#define BURSTS	    12
#define BURST	    60
#define PATIENCE_MS 30000

static const struct wire_rule *policies[SERCOS_CMD_MAX + 1];
static unsigned int accepted, reached_the_ring;
/* The sequence numbers of a burst that are not yet answered, or 0. */
static int open_requests[2 * BURST];
/* One in this many choices is a wild one. */
static unsigned int tameness;

static uint64_t some_idn(void)
{
	if (dice_one_in(2))
		return DICE_PICK(36, 40, 47, 51, 80, 84, 99, 127, 128, P(19), P(35), P(40), P(100));
	return dice_one_in(2) ? dice_below(200) : P(dice_below(60));
}

/* @parent is the type of the nest, or 0. Returns false for an attribute that has no usual value. */
static bool usual_value(int parent, int type, uint64_t *value)
{
	if (parent == SERCOS_A_DRIVE_COMMAND || parent == SERCOS_A_DRIVE_FEEDBACK) {
		*value = type == SERCOS_A_FIELD_IDN ? some_idn() : DICE_PICK(0, 2, 4, 8);
		return true;
	}
#define AT(nest, attribute) ((nest) << 8 | (attribute))
	switch (AT(parent, type)) {
	case SERCOS_A_ID:
		*value = rig.id;
		return true;
	case SERCOS_A_BAUD:
		*value = DICE_PICK(2, 4, 8, 16);
		return true;
	case SERCOS_A_CYCLE_TIME:
		*value = DICE_PICK(500000, 1000000, 2000000, 65000000);
		return true;
	case SERCOS_A_PHASE:
		*value = dice_below(5);
		return true;
	case SERCOS_A_REQUEST:
		*value = open_requests[dice_below(BURST)];
		return true;
	case SERCOS_A_ADDRESS:
	case AT(SERCOS_A_DRIVE, SERCOS_A_DRIVE_ADDRESS):
	case AT(SERCOS_A_SETTING, SERCOS_A_SETTING_ADDRESS):
		*value = 1 + dice_below(2);
		return true;
	case SERCOS_A_IDN:
	case AT(SERCOS_A_SETTING, SERCOS_A_SETTING_IDN):
		*value = some_idn();
		return true;
	case AT(SERCOS_A_DRIVE, SERCOS_A_DRIVE_TELEGRAM):
		*value = dice_one_in(2) ? 7 : dice_below(16);
		return true;
	default:
		return false;
	}
}

static void put_attributes(struct nl_msg *message, int parent, const struct wire_rule *rules);

static void put_bytes(struct nl_msg *message, int type, const struct wire_rule *rule)
{
	static uint8_t bytes[UINT16_MAX];
	size_t size =
		dice_one_in(20) ? rule->max + dice_below(2) : DICE_PICK(0, 1, 2, 2, 4, 4, 8, 30);

	dice_fill(bytes, size);
	if (rule->kind != NL_ATTR_TYPE_BINARY && !dice_one_in(tameness)) {
		for (size_t i = 0; i < size; i++)
			bytes[i] = 'a' + bytes[i] % 26;
		bytes[size++] = '\0';
	}
	nla_put(message, type, (int)size, bytes);
}

static void put_attribute(struct nl_msg *message, int parent, int type,
			  const struct wire_rule *rule)
{
	size_t size = wire_integer_size(rule);
	struct nlattr *nest;
	uint64_t value;

	if (size) {
		if (dice_one_in(tameness))
			value = dice_edge();
		else if (!usual_value(parent, type, &value))
			value = DICE_PICK(rule->min, rule->min + dice_below(4), rule->max,
					  dice_edge() % (rule->max | 1));
		nla_put(message, type, (int)size, &value);
	} else if (rule->nested) {
		nest = nla_nest_start(message, type | NLA_F_NESTED);
		if (!nest)
			return;
		put_attributes(message, type, rule->nested);
		nla_nest_end(message, nest);
	} else if (rule->kind == NL_ATTR_TYPE_FLAG) {
		nla_put_flag(message, type);
	} else {
		put_bytes(message, type, rule);
	}
}

static void put_attributes(struct nl_msg *message, int parent, const struct wire_rule *rules)
{
	for (int type = 1; type < WIRE_TYPES; type++) {
		unsigned int count;
		uint64_t value;

		if (!rules[type].kind)
			continue;
		if (usual_value(parent, type, &value) || (!parent && type == SERCOS_A_DRIVE))
			count = dice_one_in(tameness) ? dice_below(4) : 1;
		else if (rules[type].nested || rules[type].kind == NL_ATTR_TYPE_BINARY)
			count = DICE_PICK(0, 0, 0, 1, 1, 2);
		else
			count = dice_one_in(6);
		while (count--)
			put_attribute(message, parent, type, &rules[type]);
	}
}

/* The headers stay whole, so that it remains one request, and one to this family. */
static void damage(struct nlmsghdr *header)
{
	uint8_t *attributes = (uint8_t *)nlmsg_data(header) + GENL_HDRLEN;
	uint32_t size = nlmsg_datalen(header) - GENL_HDRLEN;

	if (size && dice_one_in(3))
		header->nlmsg_len -= dice_below(size);
	else if (size)
		attributes[dice_below(size)] ^= 1 << dice_below(8);
}

static struct nl_msg *make_up_request(void)
{
	struct nl_msg *message;
	unsigned int command;

	/* What ends the ring's service is rarer, or little else would get through. */
	do
		command = dice_below(SERCOS_CMD_MAX + 1);
	while (!policies[command] || (!policies[command][SERCOS_A_ADDRESS].kind &&
				      command != SERCOS_CMD_RING_UP && !dice_one_in(5)));

	tameness = DICE_PICK(4, 30, 1000);
	message = wire_message(command);
	put_attributes(message, 0, policies[command]);
	if (dice_one_in(8))
		damage(nlmsg_hdr(message));
	if (dice_one_in(20))
		nlmsg_hdr(message)->nlmsg_flags |= NLM_F_DUMP;
	return message;
}

/* Take one answer. Returns whether one came. */
static bool take_answer(struct __test_metadata *_metadata, int fd, int timeout_ms)
{
	int result, sequence = wire_receive(fd, timeout_ms, &result);
	size_t i = 0;

	ASSERT_LE(0, sequence);
	if (!sequence)
		return false;
	while (i < ARRAY_SIZE(open_requests) && open_requests[i] != sequence)
		i++;
	ASSERT_GT(ARRAY_SIZE(open_requests), i) TH_LOG("a second answer to %d", sequence);
	open_requests[i] = 0;

	EXPECT_LE(result, 0);
	for (const char *letter = wire_sentence; *letter; letter++)
		ASSERT_TRUE(*letter >= ' ' && *letter <= '~');
	accepted += !result;
	reached_the_ring += result == -EREMOTEIO;
	return true;
}

static void cancel_the_rest(struct __test_metadata *_metadata, int fd)
{
	for (size_t i = 0; i < BURST; i++) {
		struct nl_msg *cancel;

		if (!open_requests[i])
			continue;
		cancel = wire_message(SERCOS_CMD_REQUEST_CANCEL);
		nla_put_u32(cancel, SERCOS_A_REQUEST, open_requests[i]);
		open_requests[BURST + i] = wire_send(fd, cancel);
	}
	for (size_t i = 0; i < ARRAY_SIZE(open_requests); i++) {
		while (open_requests[i] && take_answer(_metadata, fd, PATIENCE_MS))
			continue;
		ASSERT_EQ(0, open_requests[i]) TH_LOG("no answer to this request");
	}
}

static void play_burst(struct __test_metadata *_metadata)
{
	int fd = wire_open();

	memset(open_requests, 0, sizeof(open_requests));
	for (size_t i = 0; i < BURST; i++) {
		int wait_ms = DICE_PICK(0, 0, 0, 2, 10, 50);

		open_requests[i] = wire_send(fd, make_up_request());
		ASSERT_LT(0, open_requests[i]);
		while (open_requests[i] && take_answer(_metadata, fd, wait_ms))
			continue;
	}
	if (!dice_one_in(4))
		cancel_the_rest(_metadata, fd);
	close(fd);
}

RIG_FIXTURE(netlink, "generic@1-2")

RIG_TEST(netlink, made_up_requests)
{
	dice_start();
	for (unsigned int command = 0; command <= SERCOS_CMD_MAX; command++)
		policies[command] = wire_policy(command);

	for (int burst = 0; burst < BURSTS; burst++) {
		/* New drives, since made-up values may have made the last ones refuse a run-up. */
		rig_stop();
		ASSERT_OK(rig_start("generic@1-2"));
		ASSERT_OK(rig_up_to(DICE_PICK(0, 2, 2, 3, 4, 4), RING_1MS AXES_XY));
		play_burst(_metadata);

		ASSERT_OK(sercos_down(rig.ring, &rig.error));
		ASSERT_OK(rig_up_to(1, RING_1MS AXES_XY));
		EXPECT_EQ(1, rig_seen(1, "phase"));
		EXPECT_EQ(0, rig_seen(1, "enables") + rig_seen(2, "enables"));
		EXPECT_EQ(0, rig_key(rig_door("card"), "misuses"));
		EXPECT_EQ(0, rig_key(rig_door("card"), "dma_errors"));
	}
	TH_LOG("of %d requests, %u succeeded and a drive refused %u", BURSTS * BURST, accepted,
	       reached_the_ring);
	EXPECT_LT(0, reached_the_ring);
}

TEST_HARNESS_MAIN
