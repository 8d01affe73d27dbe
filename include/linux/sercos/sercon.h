/* SPDX-License-Identifier: GPL-2.0 */
/*
 * What a board driver needs to put a SERCON-style controller to work.
 */
#ifndef _LINUX_SERCOS_SERCON_H
#define _LINUX_SERCOS_SERCON_H

#include <linux/interrupt.h>
#include <linux/types.h>

struct device;
struct sercon;

/**
 * struct sercon_board_ops - how a board reaches its controller
 * @read: read the 32-bit register at byte offset @reg
 * @write: write a register, ordered after earlier writes to the RAM and to DMA memory
 * @read_ram: copy @count words out of the dual-port RAM, from word address @word
 * @write_ram: copy @count words into the dual-port RAM
 * @allow_dma: optional; let the controller master the bus, now that it is known to be stopped
 *
 * The first four are required. They are called with a spinlock_t held and must not sleep.
 */
struct sercon_board_ops {
	u32 (*read)(void *board, unsigned int reg);
	void (*write)(void *board, unsigned int reg, u32 value);
	void (*read_ram)(void *board, unsigned int word, __le16 *to, unsigned int count);
	void (*write_ram)(void *board, unsigned int word, const __le16 *from, unsigned int count);
	void (*allow_dma)(struct device *dev);
};

/**
 * struct sercon_board - a controller as its board found it
 * @dev: the device, with its DMA mask set; parent of the ring's device
 * @ops: register and RAM access
 * @context: first argument of each of @ops
 * @irq: the interrupt, which the controller driver requests
 * @irq_is_message: @irq is the card's alone and needs no acknowledgment, as with MSI.
 *	Otherwise it is taken to be level-triggered and shared.
 */
struct sercon_board {
	struct device *dev;
	const struct sercon_board_ops *ops;
	void *context;
	unsigned int irq;
	bool irq_is_message;
};

struct sercon *sercon_register(const struct sercon_board *board);
void sercon_unregister(struct sercon *chip);
int sercon_ring_id(const struct sercon *chip);

#endif /* _LINUX_SERCOS_SERCON_H */
