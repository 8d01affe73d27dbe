/* SPDX-License-Identifier: GPL-2.0 */
/*
 * The controller driver's state.
 */
#ifndef SERCON_CHIP_H
#define SERCON_CHIP_H

#include <linux/mutex.h>
#include <linux/notifier.h>
#include <linux/sercos/card.h>
#include <linux/sercos/sercon.h>

#include "regs.h"

/* Transmission block 0 serves CP0 to CP2, block 1 CP3 and CP4. */
#define SERCON_BLOCKS 2

/* Where this driver puts things in the RAM. */
#define SERCON_BLOCK0_WORD 16
#define SERCON_STATUS_WORD 64
#define SERCON_BLOCK1_WORD 384

/* The receive area: the status block, the result of each AT, then their data. */
#define SERCON_AT_DATA_OFFSET(ats) ALIGN(sizeof(struct sercon_status) + 2 * (ats), 8)

#define SERCON_RX_BYTES (SERCON_AT_DATA_OFFSET(SERCOS_MAX_DRIVES) + SERCOS_MAX_TELEGRAM_BYTES)
#define SERCON_TX_BYTES ALIGN(SERCOS_MAX_TELEGRAM_BYTES, 64)

/**
 * struct sercon_block - where a transmission block keeps its data
 * @at_count: its receive headers
 * @at_words: the data of all of them
 * @mdt_words: the data of its MDT
 * @mdt_word: without DMA, the address of the MDT's first container
 * @at: without DMA, the address and length of each AT's buffer
 */
struct sercon_block {
	unsigned int at_count;
	unsigned int at_words;
	unsigned int mdt_words;
	unsigned int mdt_word;
	struct {
		u16 word;
		u16 words;
	} at[SERCOS_MAX_DRIVES];
};

/**
 * struct sercon - one controller
 * @board: how to reach it
 * @ring: the core's side
 * @ram_words: size of its RAM
 * @dma: it runs with DMA
 * @power_notifier: refuses a suspend while the card sends
 * @power_lock: orders starting against suspending; guards @suspended and @testing, and writes
 *	to @running
 * @suspended: it must not be started
 * @testing: it sends a test signal
 * @running: its interrupts are wanted
 * @block: written only while that block is not in use
 * @tx: with DMA the transmit buffers, else one to assemble the MDT in
 * @tx_bus: their bus address
 * @tx_next: the buffer to publish next; under the core's lock
 * @rx: with DMA, the receive area
 * @rx_bus: its bus address
 * @snapshot: one cycle's copy of the receive area. This and the rest are the interrupt
 *	handler's alone while @running.
 * @last_count: of the last cycle reported
 * @last_stamp: the card's clock then
 * @clock_offset: from the card's clock to the host's
 * @clock_known: @clock_offset is valid
 */
struct sercon {
	struct sercon_board board;
	struct sercos_ring *ring;
	unsigned int ram_words;
	bool dma;

	struct notifier_block power_notifier;
	struct mutex power_lock; /* the state of the transmitter */
	bool suspended;
	bool testing;
	bool running;
	struct sercon_block block[SERCON_BLOCKS];

	void *tx;
	dma_addr_t tx_bus;
	unsigned int tx_next;
	void *rx;
	dma_addr_t rx_bus;

	void *snapshot;
	u32 last_count;
	u64 last_stamp;
	s64 clock_offset;
	bool clock_known;
};

static inline u32 sercon_read(struct sercon *chip, unsigned int reg)
{
	return chip->board.ops->read(chip->board.context, reg);
}

static inline void sercon_write(struct sercon *chip, unsigned int reg, u32 value)
{
	chip->board.ops->write(chip->board.context, reg, value);
}

static inline void sercon_read_ram(struct sercon *chip, unsigned int word, void *to,
				   unsigned int words)
{
	chip->board.ops->read_ram(chip->board.context, word, to, words);
}

static inline void sercon_write_ram(struct sercon *chip, unsigned int word, const void *from,
				    unsigned int words)
{
	chip->board.ops->write_ram(chip->board.context, word, from, words);
}

static inline unsigned int sercon_block_of(unsigned int phase)
{
	return phase >= SERCOS_FIRST_CYCLIC_PHASE;
}

int sercon_block_write(struct sercon *chip, unsigned int index,
		       const struct sercos_schedule *schedule);
void sercon_block_put_mdt(struct sercon *chip, const struct sercon_block *block,
			  unsigned int buffer);
void sercon_block_get_ats(struct sercon *chip, const struct sercon_block *block, __le16 *to);

irqreturn_t sercon_interrupt(int irq, void *context);

#endif /* SERCON_CHIP_H */
