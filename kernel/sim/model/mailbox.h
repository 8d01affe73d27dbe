/* SPDX-License-Identifier: GPL-2.0 */
/*
 * The side door of the PCI card: a mailbox in BAR 2, in 32-bit words.
 *
 * Put a command with its final NUL at COMMAND and write to DOORBELL. The answer is then at REPLY.
 */
#ifndef MODEL_MAILBOX_H
#define MODEL_MAILBOX_H

#define MAILBOX_BAR	  2
#define MAILBOX_SIZE	  0x4000
#define MAILBOX_SIGNATURE 0x726f6f64

/* Byte offsets. */
enum model_mailbox {
	MAILBOX_ID = 0x0000,
	MAILBOX_DOORBELL = 0x0004,
	MAILBOX_LENGTH = 0x0008,
	MAILBOX_COMMAND = 0x0100,
	MAILBOX_COMMAND_END = 0x0200,
	MAILBOX_REPLY = 0x2000,
};

#endif /* MODEL_MAILBOX_H */
