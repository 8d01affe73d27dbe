/* SPDX-License-Identifier: GPL-2.0 */
/*
 * The netlink family without the library, for requests that the library would never make.
 */
#ifndef SELFTESTS_WIRE_H
#define SELFTESTS_WIRE_H

#include <stdbool.h>
#include <stdint.h>

#include <netlink/attr.h>
#include <netlink/msg.h>

#include <linux/sercos_netlink.h>

#define WIRE_TYPES    128
#define WIRE_POLICIES 64

/* The kernel's policy for one attribute. */
struct wire_rule {
	uint32_t kind;	   /* NL_ATTR_TYPE_*; 0 without a policy */
	uint64_t min, max; /* of the value, or of the length; 0 if not stated */
	const struct wire_rule *nested;
};

/* A socket, or a negative errno. */
int wire_open(void);
/* With a sequence number of its own. */
struct nl_msg *wire_message(unsigned int command);
/* Begun with the ring's id, and with @access unless that is negative. */
struct nl_msg *wire_request(unsigned int command, unsigned int ring, int access);
/* Frees @message. Returns its sequence number, or a negative errno. */
int wire_send(int fd, struct nl_msg *message);
/* Returns the sequence number of the next acknowledgement, 0 if none comes, or a negative errno. */
int wire_receive(int fd, int timeout_ms, int *result);
/* The result of one request on a socket of its own. */
int wire_call(struct nl_msg *message);
/* The sentence of the last acknowledgement. */
extern char wire_sentence[256];

/* WIRE_TYPES rules as the kernel reports them, or NULL if it has none for @command. */
const struct wire_rule *wire_policy(unsigned int command);
/* The size of an integer attribute, or 0. */
size_t wire_integer_size(const struct wire_rule *rule);

#endif /* SELFTESTS_WIRE_H */
