// SPDX-License-Identifier: LGPL-2.1-or-later
/*
 * Sending and receiving. libnl finds the family and handles attributes; the sockets are plain
 * ones, because libnl allows a process only 1024 of its own.
 */
#include <stdlib.h>
#include <string.h>
#include <sys/socket.h>
#include <unistd.h>

#include <netlink/genl/ctrl.h>

#include <sercos/text.h>

#include "failure.h"
#include "netlink.h"

#define HEADER_ROOM 256
/* Above all process ids, and below the ports that the kernel picks. */
#define FIRST_PORT 0x40000000U

/* Returns the id of the family. @group, unless NULL, receives that of the monitor group. */
int sercos_nl_resolve(int *group, struct sercos_error *error)
{
	struct nl_sock *sock = nl_socket_alloc();
	int family;

	if (!sock)
		return fail_memory(error);
	family = genl_connect(sock);
	if (family >= 0)
		family = genl_ctrl_resolve(sock, SERCOS_FAMILY_NAME);
	if (family >= 0 && group) {
		*group = genl_ctrl_resolve_grp(sock, SERCOS_FAMILY_NAME, SERCOS_MCGRP_MONITOR);
		family = *group < 0 ? *group : family;
	}
	nl_socket_free(sock);

	if (family == -NLE_OBJ_NOTFOUND)
		return fail(
			error, -ENOENT,
			"the sercos kernel module is not loaded (or this is a container): run 'modprobe sercon_pci' for a card, or 'modprobe sercos_sim' for the simulator");
	if (family < 0)
		return fail(error, -EIO, "cannot reach the kernel through netlink: %s",
			    nl_geterror(family));
	return family;
}

/*
 * Left to itself, the kernel hands out the port of a socket that another thread is still
 * closing, and the end of that close would cancel the new socket's request.
 */
static int bind_to_fresh_port(int fd)
{
	struct sockaddr_nl local = { .nl_family = AF_NETLINK };
	uint64_t cookie = 0;
	socklen_t size = sizeof(cookie);

	if (!getsockopt(fd, SOL_SOCKET, SO_COOKIE, &cookie, &size)) {
		local.nl_pid = FIRST_PORT + cookie % FIRST_PORT;
		if (!bind(fd, (struct sockaddr *)&local, sizeof(local)))
			return 0;
	}
	local.nl_pid = 0;
	return bind(fd, (struct sockaddr *)&local, sizeof(local));
}

int sercos_nl_socket(struct sercos_error *error)
{
	int fd = socket(AF_NETLINK, SOCK_RAW | SOCK_CLOEXEC, NETLINK_GENERIC);
	int on = 1, ret;

	if (fd >= 0 && !setsockopt(fd, SOL_NETLINK, NETLINK_EXT_ACK, &on, sizeof(on)) &&
	    !setsockopt(fd, SOL_NETLINK, NETLINK_CAP_ACK, &on, sizeof(on)) &&
	    !bind_to_fresh_port(fd))
		return fd;

	ret = fail_errno(error, "cannot open a netlink socket");
	if (fd >= 0)
		close(fd);
	return ret;
}

static int send_whole(int fd, const struct nlmsghdr *header, struct sercos_error *error)
{
	int size = (int)header->nlmsg_len;

	if (send(fd, header, size, 0) >= 0)
		return 0;
	if (errno == EMSGSIZE) {
		/* Only an administrator may go past the system's limit. */
		if (setsockopt(fd, SOL_SOCKET, SO_SNDBUFFORCE, &size, sizeof(size)))
			setsockopt(fd, SOL_SOCKET, SO_SNDBUF, &size, sizeof(size));
		if (send(fd, header, size, 0) >= 0)
			return 0;
	}
	if (errno == EMSGSIZE)
		return fail(
			error, -EMSGSIZE,
			"the request has %d bytes, more than a socket may send: raise the sysctl net.core.wmem_max to that",
			size);
	return fail_errno(error, "cannot send to the kernel");
}

/* Releases @message, whatever comes of it. */
int sercos_nl_send(int fd, struct message *message, uint32_t sequence, struct sercos_error *error)
{
	int ret;

	if (message->failed) {
		ret = fail_memory(error);
	} else {
		nlmsg_hdr(message->msg)->nlmsg_seq = sequence;
		ret = send_whole(fd, nlmsg_hdr(message->msg), error);
	}
	nlmsg_free(message->msg);
	return ret;
}

/* Never waits. Returns the size of a datagram for free(), or a negative errno. */
int sercos_nl_receive(int fd, struct nlmsghdr **datagram)
{
	for (;;) {
		ssize_t size = recv(fd, NULL, 0, MSG_PEEK | MSG_TRUNC | MSG_DONTWAIT);
		struct sockaddr_nl sender = { .nl_pid = UINT32_MAX };
		socklen_t length = sizeof(sender);
		int cause;

		*datagram = NULL;
		if (size < 0)
			return -errno;
		*datagram = malloc(size + 1);
		if (!*datagram)
			return -ENOMEM;
		size = recvfrom(fd, *datagram, size, MSG_DONTWAIT, (struct sockaddr *)&sender,
				&length);
		if (size >= 0 && !sender.nl_pid)
			return (int)size;

		cause = errno;
		free(*datagram);
		*datagram = NULL;
		if (size < 0)
			return -cause;
	}
}

/* @room is for attributes beyond the handful of small ones that any request has. */
void sercos_nl_begin(struct message *message, int family, int command, int flags, size_t room)
{
	message->msg = nlmsg_alloc_size(HEADER_ROOM + room);
	message->failed =
		!message->msg || !genlmsg_put(message->msg, 0, 0, family, 0, NLM_F_REQUEST | flags,
					      command, SERCOS_FAMILY_VERSION);
}

void sercos_nl_put(struct message *message, int type, const void *data, size_t size)
{
	if (!message->failed && nla_put(message->msg, type, (int)size, data))
		message->failed = true;
}

struct nlattr *sercos_nl_nest(struct message *message, int type)
{
	struct nlattr *nest = NULL;

	if (!message->failed)
		nest = nla_nest_start(message->msg, type | NLA_F_NESTED);
	message->failed = !nest;
	return nest;
}

/* Not nla_nest_end(), which drops an empty nest: that of a number beyond all formats is one. */
void sercos_nl_end_nest(struct message *message, struct nlattr *nest)
{
	if (!message->failed)
		nest->nla_len = (char *)nlmsg_tail(nlmsg_hdr(message->msg)) - (char *)nest;
}

uint64_t sercos_nl_uint(const struct nlattr *attr)
{
	switch (attr ? nla_len(attr) : 0) {
	case sizeof(uint8_t):
		return nla_get_u8(attr);
	case sizeof(uint16_t):
		return nla_get_u16(attr);
	case sizeof(uint32_t):
		return nla_get_u32(attr);
	case sizeof(uint64_t):
		return nla_get_u64(attr);
	default:
		return 0;
	}
}

void sercos_nl_text(const struct nlattr *attr, char *text, size_t room)
{
	const char *data = attr ? nla_data(attr) : "";

	sercos_text_escape(data, attr ? strnlen(data, nla_len(attr)) : 0, text, room);
}
