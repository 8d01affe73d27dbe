/* SPDX-License-Identifier: GPL-2.0 */
/*
 * Registers and RAM structures, as specified in Documentation/card.rst.
 */
#ifndef SERCON_REGS_H
#define SERCON_REGS_H

#include <linux/bitfield.h>
#include <linux/bits.h>
#include <linux/types.h>

#define SERCON_ID	     0x00
#define SERCON_ID_REVISION_1 0x5e2c0001

#define SERCON_CAPS	  0x04
#define SERCON_CAPS_DMA	  BIT(0)
#define SERCON_CAPS_BAUDS GENMASK(11, 8)
#define SERCON_CAPS_SYNC  BIT(16)

#define SERCON_RAM_WORDS  0x08
#define SERCON_FETCH_LEAD 0x0c

#define SERCON_CONTROL	      0x10
#define SERCON_CONTROL_RUN    BIT(0)
#define SERCON_CONTROL_DMA    BIT(1)
#define SERCON_CONTROL_BAUD   GENMASK(5, 4)
#define SERCON_CONTROL_LIGHT  BIT(8)
#define SERCON_CONTROL_ZEROS  BIT(9)
#define SERCON_CONTROL_POWER  GENMASK(13, 12)
#define SERCON_CONTROL_FOLLOW BIT(16)

#define SERCON_METRES_PER_POWER_STEP 15

#define SERCON_STATE	     0x14
#define SERCON_STATE_RUNNING BIT(0)

#define SERCON_IRQ_STATUS 0x18
#define SERCON_IRQ_ENABLE 0x1c
#define SERCON_IRQ_CYCLE  BIT(0)

#define SERCON_NEXT	     0x20
#define SERCON_NEXT_PHASE    GENMASK(2, 0)
#define SERCON_NEXT_BLOCK    BIT(8)
#define SERCON_NEXT_WATCHDOG GENMASK(31, 16)

#define SERCON_PUBLISH	      0x24
#define SERCON_PUBLISH_ADR    GENMASK(7, 0)
#define SERCON_PUBLISH_TAG    GENMASK(15, 8)
#define SERCON_PUBLISH_BUFFER GENMASK(17, 16)
#define SERCON_PUBLISH_BLOCK  BIT(18)
#define SERCON_PUBLISH_FINAL  BIT(19)

#define SERCON_STATUS_PTR	 0x28
#define SERCON_RX_BASE		 0x30
#define SERCON_TX_BASE		 0x38
#define SERCON_TX_STRIDE	 0x40
#define SERCON_CYCLE_TIME(block) (0x50 + 8 * (block))
#define SERCON_IRQ_TIME(block)	 (0x54 + 8 * (block))

/* What every register of a card that has gone reads as. */
#define SERCON_ABSENT 0xffffffff

/* The dual-port RAM, in words. */
#define SERCON_RAM_MIN_WORDS	2048
#define SERCON_RAM_MAX_WORDS	65536
#define SERCON_RAM_COMPT(block) (block)
#define SERCON_RAM_FIXED_WORDS	11

#define SERCON_HEADER_ADR      GENMASK(7, 0)
#define SERCON_HEADER_DMA      BIT(8)
#define SERCON_HEADER_DBUF     BIT(9)
#define SERCON_HEADER_ACHK     BIT(11)
#define SERCON_HEADER_TCHK     BIT(12)
#define SERCON_HEADER_RECEIVE  BIT(14)
#define SERCON_HEADER_TRANSMIT BIT(15)
#define SERCON_END_MARKER      0

#define SERCON_CONTAINER_MAX_WORDS 1023U
#define SERCON_CONTAINER_LASTDC	   BIT(15)

#define SERCON_DMA_BUFFERS 4
#define SERCON_RAM_BUFFERS 2

/* The status block; two bytes for each AT follow it. */
struct sercon_status {
	__le32 begin;
	__le32 end;
	__le64 mst_stamp;
	__le64 irq_stamp;
	__le16 flags;
	u8 phase;
	u8 tag;
	__le32 reserved;
};

#define SERCON_FLAG_MST_OK    BIT(0)
#define SERCON_FLAG_MDT_SENT  BIT(1)
#define SERCON_FLAG_MDT_OK    BIT(2)
#define SERCON_FLAG_DARK      BIT(3)
#define SERCON_FLAG_WATCHDOG  BIT(5)
#define SERCON_FLAG_BAD_BLOCK BIT(6)
#define SERCON_FLAG_IN_STEP   BIT(7)

#define SERCON_STATUS_PHASE GENMASK(2, 0)

#endif /* SERCON_REGS_H */
