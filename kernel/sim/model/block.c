// SPDX-License-Identifier: GPL-2.0
/*
 * Transmission blocks in the dual-port RAM: telegram headers and data containers.
 */
#include "controller.h"

/* A walk along the containers of one telegram. Sizes and offsets are in bytes. */
struct walk {
	const struct model_header *header;
	u32 next_word;
	u32 covered;
	bool finished;

	u32 control_word;
	u32 buffer_word;
	u32 position;
	u32 size;
};

static u16 ram_word(struct model_card *card, u32 word)
{
	return model_get16(model_ram(card, word));
}

static struct walk first_container(const struct model_header *header)
{
	return (struct walk){ .header = header, .next_word = header->word + CARD_HEADER_WORDS };
}

/* The host can scribble at any time, so each walk checks all bounds anew. */
static bool next_container(struct model_card *card, struct walk *walk)
{
	u16 kind = walk->header->control;
	u32 buffers = kind & CARD_HEADER_DMA ? 0 : kind & CARD_HEADER_DBUF ? 2 : 1;
	bool receives = kind & CARD_HEADER_RECEIVE;
	u16 control;

	walk->control_word = walk->next_word;
	walk->buffer_word = walk->control_word + 1 + receives;
	if (walk->finished || walk->buffer_word > CARD_WORDS)
		return false;

	control = ram_word(card, walk->control_word);
	walk->size = 2 * (control & CARD_CONTAINER_LEN);
	walk->position = receives ? 2U * ram_word(card, walk->control_word + 1) : walk->covered;
	walk->next_word = walk->buffer_word + buffers * walk->size / 2;
	walk->covered += walk->size;
	if (!walk->size || (control & ~(CARD_CONTAINER_LEN | CARD_CONTAINER_LAST)) ||
	    walk->next_word > CARD_WORDS || walk->covered > walk->header->length ||
	    walk->position + walk->size > walk->header->length)
		return false;
	walk->finished = control & CARD_CONTAINER_LAST;
	return true;
}

static void fix_words(struct model_block *block, u32 first, u32 end)
{
	for (; first < end; first++)
		block->fixed[first / 8] |= BIT(first % 8);
}

/* Returns the word after the header's last container, or 0 if anything is malformed. */
static u32 load_header(struct model_card *card, u32 word, struct model_header *header)
{
	bool by_dma, transmits;
	struct walk walk;

	if (word + CARD_HEADER_WORDS > CARD_WORDS)
		return 0;
	*header = (struct model_header){
		.word = word,
		.control = ram_word(card, word),
		.time = ram_word(card, word + CARD_HEADER_TIME) * MODEL_NS_PER_US,
		.window = ram_word(card, word + CARD_HEADER_WINDOW) * MODEL_NS_PER_US,
		.length = 2 * ram_word(card, word + CARD_HEADER_LENGTH),
		.offset = 2 * ram_word(card, word + CARD_HEADER_OFFSET),
	};
	by_dma = header->control & CARD_HEADER_DMA;
	transmits = header->control & CARD_HEADER_TRANSMIT;
	if ((by_dma && !card->dma) ||
	    !!(header->control & CARD_HEADER_DBUF) != (transmits && !by_dma) ||
	    header->time >= card->block.cycle_time || header->length > MODEL_MAX_MDT_DATA)
		return 0;

	fix_words(&card->block, word, word + CARD_HEADER_WORDS);
	walk = first_container(header);
	while (next_container(card, &walk))
		fix_words(&card->block, walk.control_word, walk.buffer_word);
	return walk.finished && walk.covered == header->length ? walk.next_word : 0;
}

static bool load_headers(struct model_card *card, u32 word)
{
	struct model_block *block = &card->block;
	u32 earliest = 0;

	while (word >= CARD_FIXED_WORDS && word < CARD_WORDS) {
		u16 kind = ram_word(card, word) & CARD_HEADER_KIND;

		if (!ram_word(card, word)) {
			fix_words(block, word, word + 1);
			return !block->transmits || block->transmit.time >= CARD_LEAD_NS;
		}
		if (block->transmits)
			return false;

		if (kind == CARD_HEADER_TRANSMIT) {
			block->transmits = true;
			word = load_header(card, word, &block->transmit);
		} else if (kind == CARD_HEADER_RECEIVE && block->receive_count < MODEL_MAX_DRIVES) {
			struct model_header *header = &block->receive[block->receive_count++];

			word = load_header(card, word, header);
			if (header->time < earliest)
				return false;
			earliest = header->time;
		} else {
			return false;
		}
	}
	return false;
}

/**
 * model_block_load() - take a transmission block into use
 * @card: the card
 * @number: 0 or 1
 *
 * Return: whether the block is well formed.
 */
bool model_block_load(struct model_card *card, unsigned int number)
{
	struct model_block *block = &card->block;

	block->number = number;
	block->cycle_time = model_register(card, number ? CARD_CYCLE_TIME_1 : CARD_CYCLE_TIME);
	block->irq_time = model_register(card, number ? CARD_IRQ_TIME_1 : CARD_IRQ_TIME);
	block->receive_count = 0;
	block->transmits = false;
	memset(block->fixed, 0, sizeof(block->fixed));
	fix_words(block, number, number + 1);
	if (block->cycle_time < CARD_SHORTEST_CYCLE || block->cycle_time > CARD_LONGEST_CYCLE ||
	    block->irq_time >= block->cycle_time || !load_headers(card, ram_word(card, number)))
		return false;

	memset(block->first, MODEL_NO_HEADER, sizeof(block->first));
	for (unsigned int i = block->receive_count; i--;) {
		struct model_header *header = &block->receive[i];
		unsigned int address = header->control & CARD_HEADER_ADR;

		if (!(header->control & CARD_HEADER_ACHK))
			address = MODEL_ANY_ADDRESS;
		header->next = block->first[address];
		block->first[address] = i;
	}
	return true;
}

/**
 * model_block_store() - spread received data over a header's containers
 * @card: the card
 * @header: a receive header without DMA
 * @data: as long as the header says
 */
void model_block_store(struct model_card *card, const struct model_header *header, const u8 *data)
{
	struct walk walk = first_container(header);

	while (next_container(card, &walk))
		memcpy(model_ram(card, walk.buffer_word), data + walk.position, walk.size);
}

/**
 * model_block_gather() - collect the MDT from its containers
 * @card: the card, whose transmit header has no DMA
 * @buffer: 0 or 1
 * @data: receives as much as the header says
 */
void model_block_gather(struct model_card *card, unsigned int buffer, u8 *data)
{
	struct walk walk = first_container(&card->block.transmit);

	while (next_container(card, &walk))
		memcpy(data + walk.position,
		       model_ram(card, walk.buffer_word + buffer * walk.size / 2), walk.size);
}
