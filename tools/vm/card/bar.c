// SPDX-License-Identifier: GPL-2.0
/*
 * Accesses to the BARs: registers and RAM in BAR 0, and the mailbox.
 */
#include "function.h"

#define RAM_OFFSET 0x20000

_Static_assert(MAILBOX_COMMAND_END - MAILBOX_COMMAND == MODEL_COMMAND_SIZE, "command area");
_Static_assert(MAILBOX_SIZE - MAILBOX_REPLY == MODEL_REPLY_SIZE, "reply area");

static bool access_allowed(struct model_card *card, u32 offset, u32 size)
{
	if ((size == 4 || (size == 2 && offset >= RAM_OFFSET)) && !(offset % size))
		return true;
	card->counts.misuses++;
	return false;
}

/**
 * bar_read() - serve a memory read
 * @function: the function
 * @address: on the bus
 * @size: in bytes
 *
 * Return: the value; all ones if the card does not take the access.
 */
u64 bar_read(struct function *function, u64 address, u32 size)
{
	u32 offset = 0;
	int bar = config_decode(function, address, &offset);
	u8 bytes[4];

	if (bar == MAILBOX_BAR && size && size <= 8 && offset + size <= MAILBOX_SIZE)
		return offset == MAILBOX_ID ? MAILBOX_SIGNATURE :
					      model_get(function->mailbox + offset, size, false);
	if (bar || !access_allowed(function->card, offset, size))
		return ~0ULL;
	if (offset < RAM_OFFSET)
		return model_card_read(function->card, offset);
	model_card_read_ram(function->card, (offset - RAM_OFFSET) / 2, bytes, size / 2);
	return model_get(bytes, size, false);
}

static void write_mailbox(struct function *function, u32 offset, u32 size, u64 value)
{
	char *text = (char *)function->mailbox;
	struct model_reply reply;

	if (offset >= MAILBOX_COMMAND && size <= 8 && offset + size <= MAILBOX_COMMAND_END)
		model_put(function->mailbox + offset, size, value);
	if (offset != MAILBOX_DOORBELL)
		return;
	text[MAILBOX_COMMAND_END - 1] = '\0';
	model_door_execute(function->card, text + MAILBOX_COMMAND, &reply);
	model_put(function->mailbox + MAILBOX_LENGTH, 4,
		  model_reply_text(&reply, text + MAILBOX_REPLY));
}

static void write_register(struct function *function, u32 offset, u32 value)
{
	bool was_running = model_card_running(function->card);

	model_card_write(function->card, offset, value);
	if (!was_running && model_card_running(function->card))
		pace_start(function);
	if (offset == CARD_PUBLISH)
		pace_published(function, value & CARD_PUBLISH_FINAL);
}

/**
 * bar_write() - serve a memory write
 * @function: the function
 * @address: on the bus
 * @size: in bytes
 * @value: the value
 */
void bar_write(struct function *function, u64 address, u32 size, u64 value)
{
	u32 offset = 0;
	int bar = config_decode(function, address, &offset);
	u8 bytes[4];

	if (bar == MAILBOX_BAR)
		write_mailbox(function, offset, size, value);
	if (bar || !access_allowed(function->card, offset, size))
		return;
	if (offset < RAM_OFFSET) {
		write_register(function, offset, value);
		return;
	}
	model_put(bytes, size, value);
	model_card_write_ram(function->card, (offset - RAM_OFFSET) / 2, bytes, size / 2);
}
