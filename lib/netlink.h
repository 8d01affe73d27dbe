/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * The sockets and attributes of the generic netlink family.
 */
#ifndef LIB_NETLINK_H
#define LIB_NETLINK_H

#include <netlink/attr.h>
#include <netlink/genl/genl.h>
#include <netlink/msg.h>

#include <sercos/ring.h>

/* A message under construction. After a failure the rest is skipped, so check once, at the end. */
struct message {
	struct nl_msg *msg;
	bool failed;
};

int sercos_nl_resolve(int *group, struct sercos_error *error);
int sercos_nl_socket(struct sercos_error *error);
int sercos_nl_send(int fd, struct message *message, uint32_t sequence, struct sercos_error *error);
int sercos_nl_receive(int fd, struct nlmsghdr **datagram);

void sercos_nl_begin(struct message *message, int family, int command, int flags, size_t room);
void sercos_nl_put(struct message *message, int type, const void *data, size_t size);
struct nlattr *sercos_nl_nest(struct message *message, int type);
void sercos_nl_end_nest(struct message *message, struct nlattr *nest);

static inline void put_flag(struct message *message, int type)
{
	sercos_nl_put(message, type, "", 0);
}

static inline void put_u8(struct message *message, int type, uint8_t value)
{
	sercos_nl_put(message, type, &value, sizeof(value));
}

static inline void put_u16(struct message *message, int type, uint16_t value)
{
	sercos_nl_put(message, type, &value, sizeof(value));
}

static inline void put_u32(struct message *message, int type, uint32_t value)
{
	sercos_nl_put(message, type, &value, sizeof(value));
}

static inline void put_u64(struct message *message, int type, uint64_t value)
{
	sercos_nl_put(message, type, &value, sizeof(value));
}

/* Both take NULL for an absent attribute, and then give 0 or an empty text. */
uint64_t sercos_nl_uint(const struct nlattr *attr);
void sercos_nl_text(const struct nlattr *attr, char *text, size_t room);

/* From a reply or notification of ring-get and of drive-get. */
void sercos_parse_ring(struct nlmsghdr *header, struct sercos_ring_status *status);
void sercos_parse_drive(struct nlmsghdr *header, struct sercos_drive_status *status);

#endif /* LIB_NETLINK_H */
