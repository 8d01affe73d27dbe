// SPDX-License-Identifier: GPL-2.0
/*
 * Interrupts. The proxy device can pass them on only with KVM, so they go through qtest: a
 * message as a write to the guest's bus, INTA straight to the I/O APIC.
 */
#include <errno.h>
#include <poll.h>
#include <sys/socket.h>
#include <unistd.h>

#include "function.h"

#define FLUSH_PATIENCE_MS 1000

static __printf(2, 3) void send_command(struct function *function, const char *format, ...)
{
	va_list arguments;
	char line[100];
	int length;

	va_start(arguments, format);
	length = vsnprintf(line, sizeof(line), format, arguments);
	va_end(arguments);
	/* If QEMU has gone, the main loop finds out. */
	if (send(function->qtest, line, length, MSG_NOSIGNAL) == length)
		function->unanswered++;
}

/**
 * interrupt_drive_line() - tell QEMU the level of INTA
 * @function: the function
 *
 * QEMU does not OR it with that of a device which shares the line, and which may thus lower it.
 */
void interrupt_drive_line(struct function *function)
{
	send_command(function, "set_irq_in /machine/q35/ioapic unnamed-gpio-in %d %d\n",
		     function->intx_line, function->line_level);
}

/**
 * interrupt_update() - pass on what the card signals
 * @function: the function
 */
void interrupt_update(struct function *function)
{
	struct model_card *card = function->card;
	bool level = model_card_line(card) && config_allows_intx(function);
	u64 address;
	u16 data;

	if (card->message && config_message(function, &address, &data)) {
		send_command(function, "writel 0x%llx 0x%x\n", address, data);
		card->counts.messages++;
	}
	card->message = false;

	if (level == function->line_level)
		return;
	function->line_level = level;
	interrupt_drive_line(function);
	card->counts.line_interrupts += level;
}

/**
 * interrupt_take_answers() - read what QEMU has answered
 * @function: the function, whose qtest socket is readable
 *
 * Return: false if QEMU has closed the socket.
 */
bool interrupt_take_answers(struct function *function)
{
	char text[256];
	ssize_t length = read(function->qtest, text, sizeof(text));

	if (length <= 0)
		return length < 0 && errno == EINTR;
	if (memmem(text, length, "FAIL", 4))
		fprintf(stderr, "sercos-card: QEMU refused an interrupt: %.*s", (int)length, text);
	for (ssize_t i = 0; i < length; i++)
		if (text[i] == '\n' && function->unanswered)
			function->unanswered--;
	return true;
}

/**
 * interrupt_flush() - wait until the guest's interrupt controller is up to date
 * @function: the function
 *
 * On a real bus an interrupt cannot be overtaken by the completion of a later access. Without
 * this, INTA would still be high after the guest has acknowledged it.
 */
void interrupt_flush(struct function *function)
{
	struct pollfd answers = { .fd = function->qtest, .events = POLLIN };

	while (function->unanswered && poll(&answers, 1, FLUSH_PATIENCE_MS) > 0 &&
	       interrupt_take_answers(function))
		continue;
}
