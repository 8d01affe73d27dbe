// SPDX-License-Identifier: GPL-2.0
#include <errno.h>
#include <poll.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include <netlink/genl/ctrl.h>
#include <netlink/genl/genl.h>

#include "wire.h"

#define MESSAGE_BYTES 131072
#define PATIENCE_MS   60000

char wire_sentence[256];
static uint32_t datagram[MESSAGE_BYTES / 4];

/* Remembered, so that a process can use it where the name does not resolve. */
static int family(void)
{
	static int id;
	struct nl_sock *sock;

	if (id)
		return id;
	sock = nl_socket_alloc();
	id = sock && !genl_connect(sock) ? genl_ctrl_resolve(sock, SERCOS_FAMILY_NAME) : -1;
	if (id < 0)
		abort();
	nl_socket_free(sock);
	return id;
}

int wire_open(void)
{
	int fd = socket(AF_NETLINK, SOCK_RAW | SOCK_CLOEXEC, NETLINK_GENERIC);
	const int on = 1, room = 64 << 20;

	if (fd < 0)
		return -errno;
	setsockopt(fd, SOL_NETLINK, NETLINK_EXT_ACK, &on, sizeof(on));
	setsockopt(fd, SOL_NETLINK, NETLINK_CAP_ACK, &on, sizeof(on));
	setsockopt(fd, SOL_SOCKET, SO_RCVBUFFORCE, &room, sizeof(room));
	return fd;
}

static struct nl_msg *message_to(int id, unsigned int command, int flags)
{
	struct nl_msg *message = nlmsg_alloc_size(MESSAGE_BYTES);
	static uint32_t sequence;

	if (!message || !genlmsg_put(message, 0, ++sequence, id, 0, NLM_F_REQUEST | flags, command,
				     SERCOS_FAMILY_VERSION))
		abort();
	return message;
}

struct nl_msg *wire_message(unsigned int command)
{
	return message_to(family(), command, NLM_F_ACK);
}

struct nl_msg *wire_request(unsigned int command, unsigned int ring, int access)
{
	struct nl_msg *message = wire_message(command);

	nla_put_u32(message, SERCOS_A_ID, ring);
	if (access >= 0)
		nla_put_u32(message, SERCOS_A_ACCESS_FD, access);
	return message;
}

int wire_send(int fd, struct nl_msg *message)
{
	const struct nlmsghdr *header = nlmsg_hdr(message);
	int ret = send(fd, header, header->nlmsg_len, 0) < 0 ? -errno : (int)header->nlmsg_seq;

	nlmsg_free(message);
	return ret;
}

static bool is_last(const struct nlmsghdr *header)
{
	return header->nlmsg_type == NLMSG_ERROR || header->nlmsg_type == NLMSG_DONE;
}

static int receive(int fd, int timeout_ms, int *result, void (*take)(struct nlmsghdr *header))
{
	struct pollfd readable = { .fd = fd, .events = POLLIN };

	while (poll(&readable, 1, timeout_ms) > 0) {
		int left = (int)recv(fd, datagram, sizeof(datagram), 0);
		struct nlmsghdr *header = (struct nlmsghdr *)datagram;
		struct nlattr *sentence;

		if (left < 0)
			return -errno;
		for (; nlmsg_ok(header, left) && !is_last(header);
		     header = nlmsg_next(header, &left))
			if (take)
				take(header);
		if (!nlmsg_ok(header, left))
			continue;

		*result = *(int *)nlmsg_data(header);
		sentence = nlmsg_find_attr(header, sizeof(struct nlmsgerr), NLMSGERR_ATTR_MSG);
		wire_sentence[0] = '\0';
		if (sentence)
			nla_strlcpy(wire_sentence, sentence, sizeof(wire_sentence));
		return (int)header->nlmsg_seq;
	}
	return 0;
}

int wire_receive(int fd, int timeout_ms, int *result)
{
	return receive(fd, timeout_ms, result, NULL);
}

static int call(struct nl_msg *message, void (*take)(struct nlmsghdr *header))
{
	int fd = wire_open(), result = -ETIME;
	int ret = wire_send(fd, message);

	if (ret > 0)
		ret = receive(fd, PATIENCE_MS, &result, take);
	close(fd);
	return ret < 0 ? ret : result;
}

int wire_call(struct nl_msg *message)
{
	return call(message, NULL);
}

/* Of the command whose policy is being read. The first is that of the command itself. */
static struct wire_rule (*policies)[WIRE_TYPES];

static void take_detail(struct wire_rule *rule, struct nlattr *detail)
{
	switch (nla_type(detail)) {
	case NL_POLICY_TYPE_ATTR_TYPE:
		rule->kind = nla_get_u32(detail);
		break;
	case NL_POLICY_TYPE_ATTR_MIN_VALUE_S:
	case NL_POLICY_TYPE_ATTR_MIN_VALUE_U:
		rule->min = nla_get_u64(detail);
		break;
	case NL_POLICY_TYPE_ATTR_MAX_VALUE_S:
	case NL_POLICY_TYPE_ATTR_MAX_VALUE_U:
		rule->max = nla_get_u64(detail);
		break;
	case NL_POLICY_TYPE_ATTR_MAX_LENGTH:
		rule->max = nla_get_u32(detail);
		break;
	case NL_POLICY_TYPE_ATTR_POLICY_IDX:
		if (nla_get_u32(detail) >= WIRE_POLICIES)
			abort();
		rule->nested = policies[nla_get_u32(detail)];
		break;
	default:
		break;
	}
}

/* Each message holds one attribute's rule, nested in its type, nested in its policy's index. */
static void take_rule(struct nlmsghdr *header)
{
	struct nlattr *outer = nlmsg_find_attr(header, GENL_HDRLEN, CTRL_ATTR_POLICY);
	struct nlattr *policy, *attribute, *detail;
	int left;

	if (!outer)
		return;
	policy = nla_data(outer);
	attribute = nla_data(policy);
	if (nla_type(policy) >= WIRE_POLICIES || nla_type(attribute) >= WIRE_TYPES)
		abort();
	nla_for_each_nested(detail, attribute, left)
		take_detail(&policies[nla_type(policy)][nla_type(attribute)], detail);
}

const struct wire_rule *wire_policy(unsigned int command)
{
	struct nl_msg *message = message_to(GENL_ID_CTRL, CTRL_CMD_GETPOLICY, NLM_F_DUMP);

	policies = calloc(WIRE_POLICIES, sizeof(*policies));
	if (!policies)
		abort();
	nla_put_u16(message, CTRL_ATTR_FAMILY_ID, family());
	nla_put_u32(message, CTRL_ATTR_OP, command);
	if (!call(message, take_rule))
		return policies[0];
	free(policies);
	return NULL;
}

size_t wire_integer_size(const struct wire_rule *rule)
{
	if (rule->kind < NL_ATTR_TYPE_U8 || rule->kind > NL_ATTR_TYPE_S64)
		return 0;
	return 1U << (rule->kind - NL_ATTR_TYPE_U8) % 4;
}
