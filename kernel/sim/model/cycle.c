// SPDX-License-Identifier: GPL-2.0
/*
 * The card's cycle: MST, delivery and fetch.
 *
 * The drives do their work at the MST and at the fetch. Delivery only copies, so that the model
 * takes next to nothing from the host's window between the two.
 */
#include "controller.h"

static u64 bus_address(const struct model_card *card, unsigned int offset)
{
	return model_register(card, offset) | (u64)model_register(card, offset + 4) << 32;
}

static bool may_dma(struct model_card *card)
{
	card->counts.late_dma += card->released;
	return !card->released;
}

static void write_to_host(struct model_card *card, u32 offset, const u8 *from, size_t size)
{
	card->counts.dma_writes++;
	if (!may_dma(card) ||
	    !card->host.dma_write(card->host.context, bus_address(card, CARD_RX_BASE) + offset,
				  from, size))
		card->counts.dma_errors++;
}

static void write_status(struct model_card *card, u32 offset, size_t size)
{
	size_t word = model_register(card, CARD_STATUS_PTR) + offset / 2;

	if (card->dma)
		write_to_host(card, offset, card->status + offset, size);
	else if (word + size / 2 <= CARD_WORDS)
		memcpy(model_ram(card, word), card->status + offset, size);
	else
		card->counts.misuses++;
}

static void store_telegram(struct model_card *card, const struct model_header *header)
{
	const struct model_frame *at = header->received;
	u8 *control = model_ram(card, header->word);

	if (!at) {
		model_put16(control, model_get16(control) & ~CARD_HEADER_VAL);
		return;
	}
	model_put16(control, (header->control & ~CARD_HEADER_ADR) | CARD_HEADER_VAL | at->bytes[0]);
	if (header->control & CARD_HEADER_DMA)
		write_to_host(card, header->offset, model_frame_data(at), at->length);
	else
		model_block_store(card, header, model_frame_data(at));
}

static void deliver(struct model_card *card, unsigned int headers, u64 now)
{
	u16 flags = model_get16(card->status + CARD_STATUS_FLAGS);
	struct model_fibre *fibre = card->fibre;

	if (fibre->light_seen & MODEL_DARK)
		flags |= CARD_DARK;
	if (fibre->light_seen & MODEL_DISTORTED)
		flags |= CARD_DISTORTED;
	fibre->light_seen = fibre->light;
	model_put16(card->status + CARD_STATUS_FLAGS, flags);
	model_put(card->status + CARD_STATUS_BEGIN, 4, card->cycle);
	model_put(card->status + CARD_STATUS_END, 4, card->cycle);
	model_put(card->status + CARD_STATUS_IRQ_STAMP, 8, model_card_clock(card, now));

	write_status(card, CARD_STATUS_BEGIN, 4);
	for (unsigned int i = 0; i < headers; i++)
		store_telegram(card, &card->block.receive[i]);
	write_status(card, CARD_STATUS_MST_STAMP,
		     CARD_STATUS_RESULTS - CARD_STATUS_MST_STAMP + 2 * headers);
	write_status(card, CARD_STATUS_END, 4);

	card->counts.interrupts++;
	if (card->silent || card->hang) {
		card->hang -= !!card->hang;
		card->counts.withheld++;
		return;
	}
	card->registers[CARD_IRQ_STATUS / 4] |= CARD_IRQ_CYCLE;
	if (model_register(card, CARD_IRQ_ENABLE) & CARD_IRQ_CYCLE)
		card->message = true;
}

static void give_up(struct model_card *card, u16 reason, u64 now)
{
	model_card_stop(card);
	/* A host that hangs finds this last interrupt pending when it wakes. */
	card->hang = 0;
	model_put16(card->status + CARD_STATUS_FLAGS, reason);
	deliver(card, 0, now);
}

static enum model_result judge(const struct model_header *header, const struct model_frame *at)
{
	if (!model_frame_intact(at))
		return CARD_BAD_CHECK_SUM;
	if (at->length != header->length)
		return CARD_BAD_LENGTH;
	if ((header->control & CARD_HEADER_TCHK) &&
	    model_abs((s64)at->start - header->time) > header->window)
		return CARD_BAD_TIME;
	return CARD_INTACT;
}

static void receive(struct model_card *card)
{
	u8 *results = card->status + CARD_STATUS_RESULTS;
	const struct model_fibre *fibre = card->fibre;
	struct model_block *block = &card->block;

	memcpy(block->unfilled, block->first, sizeof(block->unfilled));
	for (size_t i = 0; i < block->receive_count; i++) {
		block->receive[i].received = NULL;
		model_put16(results + 2 * i, CARD_NOTHING << 8);
	}

	for (unsigned int i = 0; i < fibre->at_count; i++) {
		const struct model_frame *at = fibre->ats[i];
		unsigned int address = at->bytes[0];
		enum model_result result;
		size_t index;

		if (block->unfilled[address] == MODEL_NO_HEADER)
			address = MODEL_ANY_ADDRESS;
		index = block->unfilled[address];
		if (index == MODEL_NO_HEADER || model_frame_end(at, fibre->baud) > block->irq_time)
			continue;
		block->unfilled[address] = block->receive[index].next;

		result = judge(&block->receive[index], at);
		model_put16(results + 2 * index, result << 8 | at->bytes[0]);
		if (result == CARD_INTACT)
			block->receive[index].received = at;
	}
}

static void send_mst(struct model_card *card, unsigned int phase, u64 stamp)
{
	u8 bytes[MODEL_FRAME_OVERHEAD + 1] = { MODEL_BROADCAST, phase };
	struct model_frame mst = { .bytes = bytes, .length = 1 };
	u8 *errors = model_ram(card, CARD_NMSTERR);
	u16 flags = card->mdt_flags;

	model_frame_seal(&mst);
	if (model_fibre_mst(card->fibre, &mst, card->block.cycle_time))
		flags |= CARD_MST_OK;
	else if (model_get16(errors) < 0xffff)
		model_put16(errors, model_get16(errors) + 1);

	model_sync_mst(card, stamp);
	if (card->in_step)
		flags |= CARD_IN_STEP;
	model_put(card->status + CARD_STATUS_MST_STAMP, 8, model_card_clock(card, stamp));
	model_put16(card->status + CARD_STATUS_FLAGS, flags);
	card->status[CARD_STATUS_PHASE] = phase | card->block.number << 7;
	card->status[CARD_STATUS_TAG] = card->tag;
	card->mdt_flags = 0;
}

static void begin_cycle(struct model_card *card, u64 due, u64 now)
{
	u32 next = model_register(card, CARD_NEXT);
	unsigned int number = !!(next & CARD_NEXT_BLOCK);
	bool first = !card->fibre->cycle_time;
	u32 watchdog = next >> 16;

	card->cycle++;
	card->time = 0;
	card->idle_cycles = card->served ? 0 : card->idle_cycles + 1;
	card->served = false;
	if (watchdog && card->idle_cycles >= watchdog) {
		card->counts.watchdog_stops++;
		give_up(card, CARD_WATCHDOG, now);
	} else if ((first || number != card->block.number) && !model_block_load(card, number)) {
		card->counts.bad_blocks++;
		give_up(card, CARD_BAD_BLOCK, now);
	} else {
		send_mst(card, next & CARD_NEXT_PHASE, due);
		receive(card);
		card->irq_due = true;
		card->fetch_due = card->block.transmits;
	}
}

static bool read_mdt(struct model_card *card, unsigned int buffer, u8 *data)
{
	const struct model_header *header = &card->block.transmit;
	u64 address;

	if (!(header->control & CARD_HEADER_DMA)) {
		card->counts.misuses += buffer > 1;
		model_block_gather(card, buffer & 1, data);
		return true;
	}
	address = bus_address(card, CARD_TX_BASE) +
		  (u64)buffer * model_register(card, CARD_TX_STRIDE);
	card->counts.dma_reads++;
	if (may_dma(card) && card->host.dma_read(card->host.context, address, data, header->length))
		return true;
	card->counts.dma_errors++;
	return false;
}

static void fetch(struct model_card *card)
{
	u32 publish = model_register(card, CARD_PUBLISH);
	struct model_frame mdt = {
		.bytes = card->mdt_bytes,
		.length = card->block.transmit.length,
		.start = card->block.transmit.time,
	};
	bool complete;

	card->counts.stale_fetches += !card->fresh;
	card->fresh = false;
	card->tag = publish >> 8 & 0xff;
	mdt.bytes[0] = publish & 0xff;
	if (!mdt.bytes[0] || !!(publish & CARD_PUBLISH_BLOCK) != card->block.number)
		return;

	complete = read_mdt(card, publish >> 16 & 3, model_frame_data(&mdt));
	model_frame_seal(&mdt);
	if (!complete)
		model_frame_spoil(&mdt);
	card->mdt_flags = CARD_MDT_SENT | (model_fibre_mdt(card->fibre, &mdt) ? CARD_MDT_OK : 0);
}

/* In a tight plan the fetch can come before the interrupt. */
static u32 schedule_next(struct model_card *card)
{
	const struct model_block *block = &card->block;
	u32 fetch_time = block->transmit.time - CARD_LEAD_NS;
	s64 previous = model_host_time(card, card->time), pull = 0;

	if (card->irq_due && (!card->fetch_due || block->irq_time <= fetch_time)) {
		card->event = MODEL_EVENT_IRQ;
		card->time = block->irq_time;
	} else if (card->fetch_due) {
		card->event = MODEL_EVENT_FETCH;
		card->time = fetch_time;
	} else {
		card->event = MODEL_EVENT_MST;
		card->time = block->cycle_time;
		pull = card->pull;
	}
	return model_max(0, model_host_time(card, card->time) + pull - previous);
}

/**
 * model_card_step() - carry out the next event
 * @card: a running card; it may have stopped itself afterwards
 * @due: the front end's clock, in ns, when the event should have happened
 * @now: the same clock now
 *
 * Return: ns from this event to the next.
 */
u32 model_card_step(struct model_card *card, u64 due, u64 now)
{
	switch (card->event) {
	case MODEL_EVENT_MST:
		begin_cycle(card, due, now);
		break;
	case MODEL_EVENT_IRQ:
		card->irq_due = false;
		deliver(card, card->block.receive_count, now);
		break;
	case MODEL_EVENT_FETCH:
		card->fetch_due = false;
		fetch(card);
		break;
	}
	return model_card_running(card) ? schedule_next(card) : 0;
}
