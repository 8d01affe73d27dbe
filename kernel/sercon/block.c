// SPDX-License-Identifier: GPL-2.0
/*
 * Transmission blocks in the dual-port RAM: laying them out and, for a card without DMA,
 * moving the telegrams through their containers.
 */
#include <linux/minmax.h>

#include "chip.h"

/* Goes on counting past @end, so that one test at the finish tells whether the block fits. */
struct cursor {
	struct sercon *chip;
	unsigned int word;
	unsigned int end;
};

static void put_word(struct cursor *cursor, u16 value)
{
	__le16 word = cpu_to_le16(value);

	if (cursor->word < cursor->end)
		sercon_write_ram(cursor->chip, cursor->word, &word, 1);
	cursor->word++;
}

static void put_header(struct cursor *cursor, u16 control, u16 time, u16 window, u16 words,
		       u16 offset)
{
	put_word(cursor, control | (cursor->chip->dma ? SERCON_HEADER_DMA : 0));
	put_word(cursor, time);
	put_word(cursor, window);
	put_word(cursor, words);
	put_word(cursor, offset);
}

static void put_ats(struct cursor *cursor, struct sercon_block *block,
		    const struct sercos_schedule *schedule)
{
	unsigned int data = SERCON_AT_DATA_OFFSET(schedule->at_count) / 2;
	unsigned int i;

	block->at_count = schedule->at_count;
	block->at_words = 0;
	for (i = 0; i < schedule->at_count; i++) {
		const struct sercos_at_slot *at = &schedule->at[i];
		u16 control = SERCON_HEADER_RECEIVE | FIELD_PREP(SERCON_HEADER_ADR, at->address);
		u16 words = at->bytes / 2;

		if (at->address)
			control |= SERCON_HEADER_ACHK | SERCON_HEADER_TCHK;
		put_header(cursor, control, at->start_us, at->tolerance_us, words,
			   data + block->at_words);
		put_word(cursor, words | SERCON_CONTAINER_LASTDC);
		put_word(cursor, 0);

		block->at[i].word = cursor->word;
		block->at[i].words = words;
		block->at_words += words;
		if (!cursor->chip->dma)
			cursor->word += words;
	}
}

static void put_mdt(struct cursor *cursor, struct sercon_block *block,
		    const struct sercos_schedule *schedule)
{
	unsigned int left = schedule->mdt_bytes / 2;
	bool dma = cursor->chip->dma;

	put_header(cursor, SERCON_HEADER_TRANSMIT | (dma ? 0 : SERCON_HEADER_DBUF),
		   schedule->mdt_us, 0, left, 0);
	block->mdt_word = cursor->word;
	block->mdt_words = left;
	while (left) {
		unsigned int words = min(left, SERCON_CONTAINER_MAX_WORDS);

		left -= words;
		put_word(cursor, words | (left ? 0 : SERCON_CONTAINER_LASTDC));
		if (!dma)
			cursor->word += SERCON_RAM_BUFFERS * words;
	}
}

/* The block must not be in use. Returns -ENOSPC if the RAM is too small for it. */
int sercon_block_write(struct sercon *chip, unsigned int index,
		       const struct sercos_schedule *schedule)
{
	unsigned int first = index ? SERCON_BLOCK1_WORD : SERCON_BLOCK0_WORD;
	struct cursor cursor = {
		.chip = chip,
		.word = SERCON_RAM_COMPT(index),
		.end = index ? chip->ram_words : SERCON_STATUS_WORD,
	};

	put_word(&cursor, first);
	cursor.word = first;
	put_ats(&cursor, &chip->block[index], schedule);
	put_mdt(&cursor, &chip->block[index], schedule);
	put_word(&cursor, SERCON_END_MARKER);
	if (cursor.word > cursor.end)
		return -ENOSPC;

	sercon_write(chip, SERCON_CYCLE_TIME(index), schedule->cycle_ns);
	sercon_write(chip, SERCON_IRQ_TIME(index), schedule->report_us * NSEC_PER_USEC);
	return 0;
}

/* Spread the MDT in chip->tx over one of the two buffers of each container. */
void sercon_block_put_mdt(struct sercon *chip, const struct sercon_block *block,
			  unsigned int buffer)
{
	unsigned int left = block->mdt_words;
	unsigned int container = block->mdt_word;
	const __le16 *from = chip->tx;

	while (left) {
		unsigned int words = min(left, SERCON_CONTAINER_MAX_WORDS);

		sercon_write_ram(chip, container + 1 + buffer * words, from, words);
		container += 1 + SERCON_RAM_BUFFERS * words;
		from += words;
		left -= words;
	}
}

/* Gather the ATs from their containers, as DMA would have delivered them. */
void sercon_block_get_ats(struct sercon *chip, const struct sercon_block *block, __le16 *to)
{
	unsigned int i;

	for (i = 0; i < block->at_count; i++) {
		sercon_read_ram(chip, block->at[i].word, to, block->at[i].words);
		to += block->at[i].words;
	}
}
