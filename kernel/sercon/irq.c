// SPDX-License-Identifier: GPL-2.0
/*
 * The cycle interrupt: take a consistent copy of what the card delivered, and report it.
 */
#include <linux/build_bug.h>
#include <linux/string.h>

#include "chip.h"

/* The card's clock may be slower than the host's by 976 ppm; NTP alone slews that by up to 500. */
#define CLOCK_DRIFT_SHIFT 10

/* The card's results are handed to the core as they are. */
static_assert(sizeof(struct sercos_at_report) == 2 && SERCOS_AT_MISTIMED == 4);
static_assert(sizeof(struct sercon_status) == 32);

static u32 read_count(struct sercon *chip, unsigned int offset)
{
	__le32 count;

	if (chip->dma)
		return le32_to_cpu(READ_ONCE(*(__le32 *)(chip->rx + offset)));

	sercon_read_ram(chip, SERCON_STATUS_WORD + offset / 2, &count, 2);
	return le32_to_cpu(count);
}

static const struct sercon_block *copy_cycle(struct sercon *chip)
{
	struct sercon_status *status = chip->snapshot;
	const struct sercon_block *block;
	size_t data;

	if (chip->dma)
		memcpy(status, chip->rx, sizeof(*status));
	else
		sercon_read_ram(chip, SERCON_STATUS_WORD, status, sizeof(*status) / 2);

	block = &chip->block[sercon_block_of(FIELD_GET(SERCON_STATUS_PHASE, status->phase))];
	data = SERCON_AT_DATA_OFFSET(block->at_count);

	if (chip->dma) {
		memcpy(chip->snapshot + sizeof(*status), chip->rx + sizeof(*status),
		       data - sizeof(*status) + 2 * block->at_words);
	} else {
		sercon_read_ram(chip, SERCON_STATUS_WORD + sizeof(*status) / 2, status + 1,
				block->at_count);
		sercon_block_get_ats(chip, block, chip->snapshot + data);
	}
	return block;
}

/*
 * Latency only ever makes an interrupt look later, so the least difference seen between
 * the two clocks is the truest. It is let creep upward to follow a slow card.
 */
static void compare_clocks(struct sercon *chip, const struct sercon_status *status, ktime_t now)
{
	u64 stamp = le64_to_cpu(status->irq_stamp);
	s64 seen = now - stamp;

	chip->clock_offset += (stamp - chip->last_stamp) >> CLOCK_DRIFT_SHIFT;
	chip->last_stamp = stamp;
	if (!chip->clock_known || seen < chip->clock_offset)
		chip->clock_offset = seen;
	chip->clock_known = true;
}

static enum sercos_fault fault_of(u16 flags)
{
	if (flags == lower_16_bits(SERCON_ABSENT))
		return SERCOS_FAULT_GONE;
	if (flags & SERCON_FLAG_BAD_BLOCK)
		return SERCOS_FAULT_CARD;
	return flags & SERCON_FLAG_WATCHDOG ? SERCOS_FAULT_HOST_LATE : 0;
}

static void report_cycle(struct sercon *chip)
{
	u32 count = read_count(chip, offsetof(struct sercon_status, end));
	const struct sercon_status *status = chip->snapshot;
	const struct sercon_block *block;
	struct sercos_report report;
	u16 flags;

	if (count == chip->last_count)
		return;

	dma_rmb(); /* the card wrote END last */
	block = copy_cycle(chip);
	dma_rmb(); /* and writes BEGIN first */

	/* The next cycle overtook this late handler; its interrupt will follow. */
	if (read_count(chip, offsetof(struct sercon_status, begin)) != count)
		return;
	chip->last_count = count;

	compare_clocks(chip, status, ktime_get());
	flags = le16_to_cpu(status->flags);
	report = (struct sercos_report){
		.count = count,
		.mst_time = le64_to_cpu(status->mst_stamp) + chip->clock_offset,
		.irq_time = le64_to_cpu(status->irq_stamp) + chip->clock_offset,
		.phase = FIELD_GET(SERCON_STATUS_PHASE, status->phase),
		.tag = status->tag,
		.mst_ok = flags & SERCON_FLAG_MST_OK,
		.mdt_lost = (flags & SERCON_FLAG_MDT_SENT) && !(flags & SERCON_FLAG_MDT_OK),
		.dark = flags & SERCON_FLAG_DARK,
		.in_step = flags & SERCON_FLAG_IN_STEP,
		.fault = fault_of(flags),
		.at = chip->snapshot + sizeof(*status),
		.at_data = chip->snapshot + SERCON_AT_DATA_OFFSET(block->at_count),
	};
	sercos_ring_report(chip->ring, &report);
}

irqreturn_t sercon_interrupt(int irq, void *context)
{
	struct sercon *chip = context;

	if (!chip->board.irq_is_message) {
		u32 pending = sercon_read(chip, SERCON_IRQ_STATUS);

		if (pending == SERCON_ABSENT || !(pending & SERCON_IRQ_CYCLE))
			return IRQ_NONE;
		sercon_write(chip, SERCON_IRQ_STATUS, SERCON_IRQ_CYCLE);
	}

	/* Pairs with sercon_start(), which has laid out the block and reset the counts. */
	if (smp_load_acquire(&chip->running))
		report_cycle(chip);
	return IRQ_HANDLED;
}
