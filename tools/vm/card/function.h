/* SPDX-License-Identifier: GPL-2.0 */
/*
 * sercos-card: the model as a PCI function that QEMU's x-pci-proxy-dev talks to.
 */
#ifndef SERCOS_CARD_FUNCTION_H
#define SERCOS_CARD_FUNCTION_H

#include "door.h"
#include "mailbox.h"

#define CONFIG_SIZE    256
#define MEMORY_REGIONS 8

/* A piece of the guest's memory, mapped here. */
struct region {
	u64 address;
	u64 size;
	u8 *memory;
};

/* What the ring is waiting for after an interrupt. */
enum hold {
	HOLD_NONE,
	HOLD_FOR_PUBLISH,
	HOLD_FOR_FINAL,
};

/**
 * struct function - the PCI function
 * @card: the model
 * @proxy: the socket for configuration and BAR accesses
 * @qtest: the socket for interrupts
 * @has_msi: it offers the MSI capability
 * @intx_line: the input of the I/O APIC that INTA is wired to
 * @line_level: what that input was last set to
 * @unanswered: commands on @qtest that QEMU has yet to answer
 * @config: the configuration space
 * @writable: its bits that can be written
 * @regions: the guest's memory
 * @due: the host's time at which the card's next event may happen
 * @hold: what that event also waits for
 * @hold_until: when it stops waiting
 * @renewed: when the level of INTA was last sent
 * @guest_is_dead: an interrupt went unanswered, and nothing was published since
 * @mailbox: the contents of BAR 2
 */
struct function {
	struct model_card *card;
	int proxy;
	int qtest;
	bool has_msi;
	int intx_line;
	bool line_level;
	unsigned int unanswered;
	u8 config[CONFIG_SIZE];
	u8 writable[CONFIG_SIZE];
	struct region regions[MEMORY_REGIONS];
	u64 due;
	enum hold hold;
	u64 hold_until;
	u64 renewed;
	bool guest_is_dead;
	u8 mailbox[MAILBOX_SIZE];
};

/* config.c */
void config_reset(struct function *function);
u32 config_read(struct function *function, u32 offset, u32 size);
void config_write(struct function *function, u32 offset, u32 size, u32 value);
int config_decode(const struct function *function, u64 address, u32 *offset);
bool config_is_master(const struct function *function);
bool config_allows_intx(const struct function *function);
bool config_message(const struct function *function, u64 *address, u16 *data);

/* bar.c */
u64 bar_read(struct function *function, u64 address, u32 size);
void bar_write(struct function *function, u64 address, u32 size, u64 value);

/* memory.c */
bool memory_map(struct function *function, const struct region *wanted, const u64 *offsets,
		const int *fds, unsigned int count);
bool memory_read(void *context, u64 address, void *to, size_t size);
bool memory_write(void *context, u64 address, const void *from, size_t size);

/* interrupt.c */
void interrupt_drive_line(struct function *function);
void interrupt_update(struct function *function);
bool interrupt_take_answers(struct function *function);
void interrupt_flush(struct function *function);

/* pace.c */
void pace_start(struct function *function);
void pace_published(struct function *function, bool final);
s64 pace_run(struct function *function);

/* proxy.c */
int proxy_serve(struct function *function);

#endif /* SERCOS_CARD_FUNCTION_H */
