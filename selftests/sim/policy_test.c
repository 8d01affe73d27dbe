// SPDX-License-Identifier: GPL-2.0
/*
 * Every attribute of every command, at any depth, either has a policy that bounds it or is refused.
 */
#include "rig_harness.h"
#include "wire.h"

#define MAX_DEPTH 4
/* So that a request which passes its policy ends there, and in another way. */
#define NO_RING 9999

struct place {
	unsigned int command;
	unsigned int depth;
	int nests[MAX_DEPTH];
};

static unsigned int rules_seen;

static int offer(const struct place *place, int type, const void *data, size_t size)
{
	struct nl_msg *message = wire_message(place->command);
	struct nlattr *nests[MAX_DEPTH];

	if (place->command != SERCOS_CMD_REQUEST_CANCEL)
		nla_put_u32(message, SERCOS_A_ID, NO_RING);
	for (unsigned int i = 0; i < place->depth; i++)
		nests[i] = nla_nest_start(message, place->nests[i] | NLA_F_NESTED);
	nla_put(message, type, (int)size, data);
	for (unsigned int i = place->depth; i--;)
		nla_nest_end(message, nests[i]);
	return wire_call(message);
}

static bool is_refused(const struct place *place, int type, const void *data, size_t size)
{
	int result = offer(place, type, data, size);

	return (result == -EINVAL || result == -ERANGE) && !strstr(wire_sentence, "no such");
}

/* Returns NULL, or what is wrong. */
static const char *judge(const struct place *place, int type, const struct wire_rule *rule)
{
	static uint8_t bytes[UINT16_MAX];
	size_t size = wire_integer_size(rule);
	uint64_t beyond = rule->max + 1;

	memset(bytes, 'x', sizeof(bytes));
	if (!rule->kind)
		return is_refused(place, type, bytes, 4) ? NULL : "is taken without a policy";
	rules_seen++;

	if (rule->kind == NL_ATTR_TYPE_NESTED)
		return rule->nested ? NULL : "has no policy for its contents";
	if (rule->kind == NL_ATTR_TYPE_FLAG)
		return is_refused(place, type, bytes, 4) ? NULL : "is a flag that takes a value";
	if (!size) {
		if (!rule->max)
			return "has no greatest length";
		bytes[beyond] = '\0';
		return is_refused(place, type, bytes, beyond + 1) ? NULL : "may be too long";
	}

	if (is_refused(place, type, &rule->max, size))
		return "does not take its greatest value";
	if (!is_refused(place, type, &rule->max, size - 1))
		return "may be too short";
	if (size < sizeof(beyond) && !(beyond >> 8 * size) &&
	    !is_refused(place, type, &beyond, size))
		return "may be too great";
	return NULL;
}

static void walk(struct __test_metadata *_metadata, struct place place,
		 const struct wire_rule *rules)
{
	for (int type = 1; type <= SERCOS_A_MAX + 1; type++) {
		const char *wrong = judge(&place, type, &rules[type]);
		struct place inner = place;

		EXPECT_EQ(NULL, wrong)
		TH_LOG("command %u, depth %u: attribute %d %s", place.command, place.depth, type,
		       wrong);
		if (!rules[type].nested)
			continue;
		ASSERT_GT(MAX_DEPTH, place.depth);
		inner.nests[inner.depth++] = type;
		walk(_metadata, inner, rules[type].nested);
	}
}

RIG_FIXTURE(policy, NULL)

RIG_TEST(policy, covers_every_attribute)
{
	for (unsigned int command = 0; command <= SERCOS_CMD_MAX + 1; command++) {
		const struct wire_rule *rules = wire_policy(command);

		if (rules)
			walk(_metadata, (struct place){ .command = command }, rules);
		else
			EXPECT_EQ(-EOPNOTSUPP, wire_call(wire_message(command)));
	}
	TH_LOG("%u rules", rules_seen);
	EXPECT_LT(SERCOS_A_MAX, rules_seen);
}

TEST_HARNESS_MAIN
