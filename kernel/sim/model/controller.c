// SPDX-License-Identifier: GPL-2.0
/*
 * The card's registers and RAM, as the host reaches them.
 */
#include "controller.h"

/**
 * model_card_create() - build a card with its ring
 * @host: the front end's operations; copied
 * @drives: the DRIVES text
 * @has_dma: whether the card can be a bus master
 * @error: %MODEL_ERROR_SIZE bytes; receives what is wrong with @drives, else an empty string
 *
 * Return: the card, or NULL if @drives is bad or memory is short.
 */
struct model_card *model_card_create(const struct model_host *host, const char *drives,
				     bool has_dma, char *error)
{
	unsigned int count = model_parse(drives, NULL, error);
	struct model_spec *specs;
	struct model_card *card;

	if (!count)
		return NULL;
	specs = host->alloc(count * sizeof(*specs));
	card = host->alloc(sizeof(*card));
	if (specs && card) {
		card->host = *host;
		card->has_dma = has_dma;
		model_parse(drives, specs, error);
		card->fibre = model_fibre_create(&card->host, specs, count);
	}
	host->free(specs);
	if (card && card->fibre)
		return card;
	host->free(card);
	return NULL;
}

/**
 * model_card_destroy() - free a card with its ring
 * @card: the card
 */
void model_card_destroy(struct model_card *card)
{
	model_fibre_destroy(card->fibre);
	card->host.free(card);
}

/**
 * model_card_stop() - clear RUN and switch the transmitter off
 * @card: the card
 */
void model_card_stop(struct model_card *card)
{
	if (model_card_running(card))
		model_fibre_stop(card->fibre);
	card->registers[CARD_CONTROL / 4] &= ~CARD_CONTROL_RUN;
	card->in_step = false;
	card->sync_offset = 0;
}

/**
 * model_card_reset() - carry out a PCI reset
 * @card: the card
 */
void model_card_reset(struct model_card *card)
{
	model_card_stop(card);
	memset(card->registers, 0, sizeof(card->registers));
	card->message = false;
}

/**
 * model_card_gone() - find whether an access by the host reaches the card
 * @card: the card
 *
 * Return: true, having counted the access, if the card has vanished.
 */
bool model_card_gone(struct model_card *card)
{
	card->counts.late_accesses += card->vanished;
	return card->vanished;
}

static void start(struct model_card *card, u32 control)
{
	card->dma = control & CARD_CONTROL_DMA;
	card->follows = control & CARD_CONTROL_FOLLOW;
	card->registers[CARD_PUBLISH / 4] = 0;
	card->cycle = 0;
	card->event = MODEL_EVENT_MST;
	card->served = true;
	card->fresh = false;
	card->tag = 0;
	card->mdt_flags = 0;
	model_fibre_start(card->fibre, 2U << ((control & CARD_CONTROL_BAUD) >> 4));
}

/**
 * model_card_read() - read a register
 * @card: the card
 * @offset: in bytes
 *
 * Return: its value.
 */
u32 model_card_read(struct model_card *card, unsigned int offset)
{
	if (model_card_gone(card))
		return ~0U;
	card->counts.register_reads++;
	if (offset % 4 || offset >= CARD_REGISTERS_END) {
		card->counts.misuses++;
		return 0;
	}
	switch (offset) {
	case CARD_ID:
		return CARD_SIGNATURE;
	case CARD_CAPS:
		return CARD_CAPS_ALL_RATES | (card->has_dma ? CARD_CAPS_DMA : 0) |
		       (card->has_sync ? CARD_CAPS_SYNC : 0);
	case CARD_RAM_WORDS:
		return CARD_WORDS;
	case CARD_FETCH_LEAD:
		return CARD_LEAD_NS;
	case CARD_STATE:
		return model_card_running(card) ? CARD_STATE_RUNNING : 0;
	case CARD_PUBLISH:
		return 0;
	default:
		return model_register(card, offset);
	}
}

static u32 writable_bits(const struct model_card *card, unsigned int offset)
{
	switch (offset) {
	case CARD_CONTROL:
		return CARD_CONTROL_RUN | CARD_CONTROL_BAUD | CARD_CONTROL_TEST |
		       CARD_CONTROL_POWER | (card->has_dma ? CARD_CONTROL_DMA : 0) |
		       (card->has_sync ? CARD_CONTROL_FOLLOW : 0);
	case CARD_IRQ_STATUS:
	case CARD_IRQ_ENABLE:
		return CARD_IRQ_CYCLE;
	case CARD_NEXT:
		return 0xffff0000 | CARD_NEXT_BLOCK | CARD_NEXT_PHASE;
	case CARD_PUBLISH:
		return 0xfffff;
	case CARD_STATUS_PTR:
		return CARD_WORDS - 1;
	case CARD_RX_BASE:
	case CARD_TX_BASE:
		return ~7U;
	case CARD_RX_BASE_HIGH:
	case CARD_TX_BASE_HIGH:
	case CARD_TX_STRIDE:
	case CARD_CYCLE_TIME:
	case CARD_IRQ_TIME:
	case CARD_CYCLE_TIME_1:
	case CARD_IRQ_TIME_1:
		return ~0U;
	default:
		return 0;
	}
}

static bool must_not_change(const struct model_card *card, unsigned int offset)
{
	bool named = model_register(card, CARD_NEXT) & CARD_NEXT_BLOCK;
	bool block = offset >= CARD_CYCLE_TIME_1;

	if (!model_card_running(card) || offset < CARD_STATUS_PTR)
		return false;
	return offset < CARD_CYCLE_TIME || block == named ||
	       (card->cycle && block == card->block.number);
}

static void write_control(struct model_card *card, u32 value)
{
	bool was_running = model_card_running(card), run = value & CARD_CONTROL_RUN;
	u32 test = value & CARD_CONTROL_TEST;

	if (test && (run || test == CARD_CONTROL_TEST))
		card->counts.misuses++;
	if (run ? !was_running : test)
		card->power = (value & CARD_CONTROL_POWER) >> 12;
	if (!run)
		model_card_stop(card);
	else if (!was_running)
		start(card, value);
}

/**
 * model_card_write() - write a register
 * @card: the card; if this sets RUN, its first event is due at once
 * @offset: in bytes
 * @value: the value
 */
void model_card_write(struct model_card *card, unsigned int offset, u32 value)
{
	u32 writable = writable_bits(card, offset);

	if (model_card_gone(card))
		return;
	card->counts.register_writes++;
	if (!writable || (value & ~writable) ||
	    (must_not_change(card, offset) && value != model_register(card, offset)))
		card->counts.misuses++;
	if (!writable)
		return;
	value &= writable;

	if (offset == CARD_IRQ_STATUS) {
		value = model_register(card, offset) & ~value;
	} else if (offset == CARD_PUBLISH) {
		card->counts.publishes++;
		card->served = true;
		card->fresh = true;
	} else if (offset == CARD_CONTROL) {
		write_control(card, value);
	}
	card->registers[offset / 4] = value;
}

static bool within_ram(struct model_card *card, unsigned int word, unsigned int count)
{
	if (model_card_gone(card))
		return false;
	if (word <= CARD_WORDS && count <= CARD_WORDS - word)
		return true;
	card->counts.misuses++;
	return false;
}

/**
 * model_card_read_ram() - read the dual-port RAM
 * @card: the card
 * @word: the first word's address
 * @to: receives little-endian words
 * @count: how many
 */
void model_card_read_ram(struct model_card *card, unsigned int word, void *to, unsigned int count)
{
	card->counts.ram_reads += count;
	if (within_ram(card, word, count))
		memcpy(to, model_ram(card, word), 2 * (size_t)count);
	else
		memset(to, 0xff, 2 * (size_t)count);
}

/**
 * model_card_write_ram() - write the dual-port RAM
 * @card: the card
 * @word: the first word's address
 * @from: little-endian words
 * @count: how many
 */
void model_card_write_ram(struct model_card *card, unsigned int word, const void *from,
			  unsigned int count)
{
	const u8 *bytes = from;

	card->counts.ram_writes += count;
	if (!within_ram(card, word, count))
		return;
	for (size_t i = 0; model_card_running(card) && card->cycle && i < count; i++) {
		size_t at = word + i;

		if ((card->block.fixed[at / 8] & BIT(at % 8)) &&
		    model_get16(bytes + 2 * i) != model_get16(model_ram(card, at)))
			card->counts.misuses++;
	}
	memcpy(model_ram(card, word), from, 2 * (size_t)count);
}
