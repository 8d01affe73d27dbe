// SPDX-License-Identifier: GPL-2.0
/*
 * Putting failures into words and attributes. The words are printable ASCII whatever a
 * drive or a ring file said, since they end up in terminals and in the kernel's log.
 */
#include <linux/string_helpers.h>
#include <net/netlink.h>

#include "failure.h"
#include "service.h"

static const u8 reason_errno[] = {
	[SERCOS_REASON_INVALID] = EINVAL,	[SERCOS_REASON_STATE] = EBUSY,
	[SERCOS_REASON_CANCELLED] = ECANCELED,	[SERCOS_REASON_RING_OPEN] = ENOLINK,
	[SERCOS_REASON_RING_FAULT] = ENETDOWN,	[SERCOS_REASON_MISSING] = ENXIO,
	[SERCOS_REASON_DUPLICATE] = EADDRINUSE, [SERCOS_REASON_NO_FIT] = ENOSPC,
	[SERCOS_REASON_REFUSED] = EREMOTEIO,	[SERCOS_REASON_HANDSHAKE] = ETIMEDOUT,
	[SERCOS_REASON_BUSY] = ETIMEDOUT,	[SERCOS_REASON_PROTOCOL] = EPROTO,
	[SERCOS_REASON_COMMAND_FAILED] = EIO,	[SERCOS_REASON_COMMAND_TIMEOUT] = ETIMEDOUT,
	[SERCOS_REASON_VALUE] = EINVAL,		[SERCOS_REASON_STILL_FAULTY] = EBUSY,
	[SERCOS_REASON_GONE] = ENODEV,		[SERCOS_REASON_RESTARTED] = ENETRESET,
	[SERCOS_REASON_NO_SYNC] = ENOLINK,
};

static void escape(char *to, size_t room, const char *text, size_t length)
{
	size_t used = string_escape_mem(text, length, to, room - 1, ESCAPE_HEX | ESCAPE_NAP, NULL);

	to[min(used, room - 1)] = '\0';
}

void sercos_label_init(struct sercos_label *label, u8 address, const char *name)
{
	char escaped[4 * SERCOS_MAX_NAME + 1];

	escape(escaped, sizeof(escaped), name, strlen(name));
	label->address = address;
	scnprintf(label->text, sizeof(label->text), *name ? "drive %u (%s)" : "drive %u%s", address,
		  escaped);
}

static __printf(2, 0) void append(struct sercos_failure *failure, const char *format, va_list args)
{
	size_t used = strlen(failure->message);

	vscnprintf(failure->message + used, sizeof(failure->message) - used, format, args);
}

void sercos_failure_append(struct sercos_failure *failure, const char *format, ...)
{
	va_list args;

	va_start(args, format);
	append(failure, format, args);
	va_end(args);
}

/* For text from a drive. */
void sercos_failure_append_text(struct sercos_failure *failure, const char *text, size_t length)
{
	size_t used = strlen(failure->message);

	escape(failure->message + used, sizeof(failure->message) - used, text, length);
}

static void begin(struct sercos_failure *failure, enum sercos_reason reason,
		  const struct sercos_label *label)
{
	memset(failure, 0, sizeof(*failure));
	failure->reason = reason;
	failure->error = -reason_errno[reason];
	if (label) {
		failure->address = label->address;
		sercos_failure_append(failure, "%s: ", label->text);
	}
}

int sercos_fail(struct sercos_failure *failure, enum sercos_reason reason, const char *format, ...)
{
	va_list args;

	begin(failure, reason, NULL);
	va_start(args, format);
	append(failure, format, args);
	va_end(args);
	return failure->error;
}

int sercos_fail_drive(struct sercos_failure *failure, enum sercos_reason reason,
		      const struct sercos_label *label, const char *format, ...)
{
	va_list args;

	begin(failure, reason, label);
	va_start(args, format);
	append(failure, format, args);
	va_end(args);
	return failure->error;
}

int sercos_fail_idn(struct sercos_failure *failure, enum sercos_reason reason,
		    const struct sercos_label *label, u16 idn, const char *format, ...)
{
	va_list args;

	begin(failure, reason, label);
	failure->has_idn = true;
	failure->idn = idn;
	sercos_failure_append(failure, IDN_FORMAT ": ", IDN_ARGS(idn));
	va_start(args, format);
	append(failure, format, args);
	va_end(args);
	return failure->error;
}

int sercos_fail_memory(struct sercos_failure *failure)
{
	memset(failure, 0, sizeof(*failure));
	sercos_failure_append(failure, "the kernel is out of memory");
	failure->error = -ENOMEM;
	return failure->error;
}

int sercos_fail_xfer(struct sercos_failure *failure, const struct sercos_label *label,
		     const struct sercos_xfer *xfer)
{
	sercos_fail_idn(failure, xfer->reason, label, xfer->idn, "%s", xfer->why);

	switch (xfer->reason) {
	case SERCOS_REASON_REFUSED:
		failure->code = xfer->code;
		sercos_failure_append(failure, " with error 0x%04X", xfer->code);
		break;
	case SERCOS_REASON_COMMAND_FAILED:
	case SERCOS_REASON_COMMAND_TIMEOUT:
		failure->data_status = xfer->data_status;
		sercos_failure_append(failure, " (data status 0x%04X)", xfer->data_status);
		break;
	case SERCOS_REASON_STATE:
		if (xfer->code)
			sercos_failure_append(failure, " " IDN_FORMAT " first",
					      IDN_ARGS(xfer->code));
		break;
	case SERCOS_REASON_VALUE:
		sercos_failure_append(failure, " (%u bytes given, attribute 0x%08X)", xfer->length,
				      xfer->attribute);
		break;
	default:
		break;
	}
	return failure->error;
}

static int put_addresses(struct sk_buff *skb, int type, const unsigned long *addresses)
{
	unsigned int address;

	for_each_set_bit(address, addresses, SERCOS_ADDRESSES)
		if (nla_put_u8(skb, type, address))
			return -EMSGSIZE;
	return 0;
}

static int put_if_set(struct sk_buff *skb, int type, u32 value)
{
	return value ? nla_put_u32(skb, type, value) : 0;
}

int sercos_failure_put(struct sk_buff *skb, const struct sercos_failure *failure)
{
	struct nlattr *nest = nla_nest_start(skb, SERCOS_A_FAILURE);
	unsigned int i;

	if (!nest || nla_put_u32(skb, SERCOS_A_FAILURE_REASON, failure->reason) ||
	    (failure->address && nla_put_u8(skb, SERCOS_A_FAILURE_ADDRESS, failure->address)) ||
	    (failure->has_idn && nla_put_u16(skb, SERCOS_A_FAILURE_IDN, failure->idn)) ||
	    (failure->code && nla_put_u16(skb, SERCOS_A_FAILURE_CODE, failure->code)) ||
	    (failure->data_status &&
	     nla_put_u16(skb, SERCOS_A_FAILURE_DATA_STATUS, failure->data_status)) ||
	    put_if_set(skb, SERCOS_A_FAILURE_LINE, failure->line) ||
	    put_if_set(skb, SERCOS_A_FAILURE_SHORTFALL, failure->shortfall) ||
	    put_if_set(skb, SERCOS_A_FAILURE_SHORTEST_CYCLE, failure->shortest_cycle_ns) ||
	    (failure->diagnostic_length &&
	     nla_put(skb, SERCOS_A_FAILURE_DIAGNOSTIC, failure->diagnostic_length,
		     failure->diagnostic)) ||
	    put_addresses(skb, SERCOS_A_FAILURE_MISSING, failure->missing) ||
	    put_addresses(skb, SERCOS_A_FAILURE_UNEXPECTED, failure->unexpected))
		return -EMSGSIZE;

	for (i = 0; i < failure->bad_idn_count; i++)
		if (nla_put_u16(skb, SERCOS_A_FAILURE_BAD_IDN, failure->bad_idns[i]))
			return -EMSGSIZE;

	nla_nest_end(skb, nest);
	return 0;
}
