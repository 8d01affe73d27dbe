// SPDX-License-Identifier: LGPL-2.1-or-later
/*
 * A start-up entry as a TwinCAT project holds it, in an MBoxUserCmdData element: a header of 32
 * bytes, the mailbox message, and a comment. All is little-endian.
 */
#include <stdlib.h>

#include "failure.h"
#include "params.h"
#include "value.h"

#define HEADER_TRANSITIONS  0
#define HEADER_PROTOCOL	    2
#define HEADER_MESSAGE_SIZE 4
#define HEADER_COMMENT_SIZE 8
#define HEADER_SIZE	    32
#define PROTOCOL_SOE	    5

/* Here an attribute of four bytes lies between the SoE header and the data. */
#define SOE_CONTROL	  0
#define SOE_ELEMENTS	  1
#define SOE_IDN		  2
#define SOE_DATA	  8
#define SOE_OPCODE_BITS	  0x07
#define SOE_INCOMPLETE	  0x08
#define SOE_CHANNEL_SHIFT 5

static uint32_t transitions_of(uint16_t bits)
{
	/* Bit 14 is the start of the mailbox, which TwinCAT shows as IP. */
	static const uint32_t meaning[] = {
		SERCOS_TRANSITION_IP, SERCOS_TRANSITION_PS, SERCOS_TRANSITION_PI,
		SERCOS_TRANSITION_SP, SERCOS_TRANSITION_SO, SERCOS_TRANSITION_SI,
		SERCOS_TRANSITION_OS, SERCOS_TRANSITION_OP, SERCOS_TRANSITION_OI,
		SERCOS_TRANSITION_IB, SERCOS_TRANSITION_BI, SERCOS_TRANSITION_II,
		SERCOS_TRANSITION_PP, SERCOS_TRANSITION_SS, SERCOS_TRANSITION_IP,
	};
	uint32_t transitions = 0;

	for (size_t i = 0; i < ARRAY_SIZE(meaning); i++)
		if (bits >> i & 1)
			transitions |= meaning[i];
	return transitions;
}

static int read_message(struct startup_entry *entry, const uint8_t *message, size_t size,
			struct sercos_error *error)
{
	if (size < SOE_DATA)
		return fail_invalid(error, "the message has %zu bytes, and one of SoE at least %d",
				    size, SOE_DATA);
	if (message[SOE_CONTROL] & SOE_INCOMPLETE)
		return fail_invalid(error, "the message is a fragment, which names no IDN");

	entry->opcode = message[SOE_CONTROL] & SOE_OPCODE_BITS;
	entry->channel = message[SOE_CONTROL] >> SOE_CHANNEL_SHIFT;
	entry->elements = message[SOE_ELEMENTS];
	entry->idn = load_le(message + SOE_IDN, 2);
	if (size > SOE_DATA)
		return sercos_startup_data(entry, message + SOE_DATA, size - SOE_DATA, error);
	return sercos_startup_obstacle(entry) ? 0 : fail_invalid(error, "the write has no data");
}

/* Changes @text. Returns 1 if it has filled in @entry, 0 for another protocol, or an errno. */
int sercos_startup_mailbox(struct startup_entry *entry, char *text, struct sercos_error *error)
{
	const uint8_t *bytes = (const uint8_t *)text;
	uint64_t message, comment;
	size_t size;
	int ret = sercos_startup_unhex(text, &size, error);

	if (ret)
		return ret;
	if (size < HEADER_SIZE)
		return fail_invalid(error, "it has %zu bytes, and its header alone needs %d", size,
				    HEADER_SIZE);
	if (load_le(bytes + HEADER_PROTOCOL, 2) != PROTOCOL_SOE)
		return 0;

	message = load_le(bytes + HEADER_MESSAGE_SIZE, 4);
	comment = load_le(bytes + HEADER_COMMENT_SIZE, 4);
	size -= HEADER_SIZE;
	/* A zero may end the comment. */
	if (size != message + comment && size != message + comment + 1)
		return fail_invalid(error, "its header announces %llu bytes, but %zu follow",
				    (unsigned long long)message + comment, size);

	entry->transitions = transitions_of(load_le(bytes + HEADER_TRANSITIONS, 2));
	entry->comment = strndup(text + HEADER_SIZE + message, comment);
	if (!entry->comment)
		return fail_memory(error);
	return read_message(entry, bytes + HEADER_SIZE, message, error) ?: 1;
}
