/* SPDX-License-Identifier: GPL-2.0 */
/*
 * Why a request failed: a sentence for people, and the details for programs.
 */
#ifndef SERCOS_FAILURE_H
#define SERCOS_FAILURE_H

#include <linux/bitmap.h>
#include <linux/sercos/card.h>

#include "faults.h"

#define FAILURE_MAX_BAD_IDNS   64
#define FAILURE_MAX_DIAGNOSTIC 200
#define FAILURE_MAX_MESSAGE    1024

/* Bits in a set of addresses. */
#define SERCOS_ADDRESSES 256

struct sercos_xfer;
struct sk_buff;

/* "drive 3 (X)", with room for a name whose every byte is escaped. */
struct sercos_label {
	u8 address;
	char text[16 + 4 * SERCOS_MAX_NAME];
};

/* The details are those of the failure attribute in the netlink spec; 0 means none. */
struct sercos_failure {
	int error;
	enum sercos_reason reason;
	u8 address;
	bool has_idn;
	u16 idn;
	u16 code;
	u16 data_status;
	u32 line;
	u32 shortfall;
	u32 shortest_cycle_ns;
	unsigned int bad_idn_count;
	u16 bad_idns[FAILURE_MAX_BAD_IDNS];
	unsigned int diagnostic_length;
	char diagnostic[FAILURE_MAX_DIAGNOSTIC];
	DECLARE_BITMAP(missing, SERCOS_ADDRESSES);
	DECLARE_BITMAP(unexpected, SERCOS_ADDRESSES);
	char message[FAILURE_MAX_MESSAGE];
};

/* The drive did not answer; it did not say no. */
static inline bool sercos_reason_is_silence(enum sercos_reason reason)
{
	return reason == SERCOS_REASON_RING_FAULT || reason == SERCOS_REASON_MISSING ||
	       reason == SERCOS_REASON_HANDSHAKE || reason == SERCOS_REASON_BUSY;
}

void sercos_label_init(struct sercos_label *label, u8 address, const char *name);

/* These return the negative errno that goes with the reason. */
__printf(3, 4) int sercos_fail(struct sercos_failure *failure, enum sercos_reason reason,
			       const char *format, ...);
__printf(4, 5) int sercos_fail_drive(struct sercos_failure *failure, enum sercos_reason reason,
				     const struct sercos_label *label, const char *format, ...);
__printf(5, 6) int sercos_fail_idn(struct sercos_failure *failure, enum sercos_reason reason,
				   const struct sercos_label *label, u16 idn, const char *format,
				   ...);
int sercos_fail_xfer(struct sercos_failure *failure, const struct sercos_label *label,
		     const struct sercos_xfer *xfer);
int sercos_fail_memory(struct sercos_failure *failure);

__printf(2, 3) void sercos_failure_append(struct sercos_failure *failure, const char *format, ...);
void sercos_failure_append_text(struct sercos_failure *failure, const char *text, size_t length);
int sercos_failure_put(struct sk_buff *skb, const struct sercos_failure *failure);

#endif /* SERCOS_FAILURE_H */
