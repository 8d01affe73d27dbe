// SPDX-License-Identifier: GPL-2.0
/*
 * What the model lacks to be a card: a clock, an interrupt, and a way into memory.
 */
#include <linux/dma-direct.h>
#include <linux/highmem.h>
#include <linux/irq.h>
#include <linux/platform_device.h>
#include <linux/slab.h>

#include "sim.h"

#define EVENTS_PER_CYCLE 3

static void *sim_alloc(size_t size)
{
	return kvzalloc(size, GFP_KERNEL);
}

static void sim_free(void *memory)
{
	kvfree(memory);
}

/* No IOMMU stands before the platform device, so its bus addresses are direct ones. */
static bool sim_dma_copy(struct sercos_sim *sim, u64 address, u8 *to, const u8 *from, size_t size)
{
	phys_addr_t physical = dma_to_phys(&sim->pdev->dev, address);
	size_t done, part;

	for (done = 0; done < size; done += part) {
		unsigned long pfn = PHYS_PFN(physical + done);
		size_t offset = offset_in_page(physical + done);

		if (!pfn_valid(pfn) || PageReserved(pfn_to_page(pfn)))
			return false;
		part = min_t(size_t, size - done, PAGE_SIZE - offset);
		if (to)
			memcpy_from_page(to + done, pfn_to_page(pfn), offset, part);
		else
			memcpy_to_page(pfn_to_page(pfn), offset, from + done, part);
	}
	return true;
}

static bool sim_dma_read(void *context, u64 address, void *to, size_t size)
{
	return sim_dma_copy(context, address, to, NULL, size);
}

static bool sim_dma_write(void *context, u64 address, const void *from, size_t size)
{
	/* Pairs with the driver's dma_rmb() between END, the data and BEGIN. */
	dma_wmb();
	return sim_dma_copy(context, address, NULL, from, size);
}

static void sim_run_due_events(struct sercos_sim *sim)
{
	struct model_card *card = sim->card;
	unsigned int i;

	for (i = 0; i < EVENTS_PER_CYCLE && model_card_running(card) && !card->message; i++) {
		ktime_t now = ktime_get();

		if (ktime_before(now, sim->due))
			break;
		/*
		 * After a stall of the whole machine the ring goes on from where it was. Catching
		 * up would pass cycles that the host had no chance to serve.
		 */
		if (card->cycle && ktime_to_ns(ktime_sub(now, sim->due)) > card->block.cycle_time) {
			card->counts.stalls++;
			sim->due = now;
		}
		sim->due = ktime_add_ns(sim->due, model_card_step(card, ktime_to_ns(sim->due),
								  ktime_to_ns(now)));
	}
}

static enum hrtimer_restart sim_tick(struct hrtimer *timer)
{
	struct sercos_sim *sim = container_of(timer, struct sercos_sim, timer);
	struct model_card *card = sim->card;
	bool interrupts;

	raw_spin_lock(&sim->lock);
	sim_run_due_events(sim);
	interrupts = card->message;
	card->message = false;
	if (interrupts) {
		card->counts.messages++;
		sim->raising_cpu = smp_processor_id();
	}
	/* Not HRTIMER_RESTART: another CPU may stop and start the card once the lock is free. */
	if (model_card_running(card))
		hrtimer_start(timer, sim->due, HRTIMER_MODE_ABS_HARD);
	raw_spin_unlock(&sim->lock);

	if (interrupts) {
		generic_handle_irq(sim->irq);
		raw_spin_lock(&sim->lock);
		sim->raising_cpu = -1;
		raw_spin_unlock(&sim->lock);
	}
	return HRTIMER_NORESTART;
}

static u32 sim_read(void *board, unsigned int reg)
{
	struct sercos_sim *sim = board;
	unsigned long flags;
	u32 value;

	raw_spin_lock_irqsave(&sim->lock, flags);
	value = model_card_read(sim->card, reg);
	/* STATE reads 0 only after the last interrupt. On that CPU we are in its handler. */
	if (reg == CARD_STATE && sim->raising_cpu >= 0 && sim->raising_cpu != smp_processor_id())
		value |= CARD_STATE_DMA_BUSY;
	raw_spin_unlock_irqrestore(&sim->lock, flags);
	return value;
}

static void sim_write(void *board, unsigned int reg, u32 value)
{
	struct sercos_sim *sim = board;
	unsigned long flags;
	bool was_running;

	raw_spin_lock_irqsave(&sim->lock, flags);
	was_running = model_card_running(sim->card);
	model_card_write(sim->card, reg, value);
	if (!was_running && model_card_running(sim->card)) {
		sim->due = ktime_get();
		hrtimer_start(&sim->timer, sim->due, HRTIMER_MODE_ABS_HARD);
	} else if (was_running && !model_card_running(sim->card)) {
		hrtimer_try_to_cancel(&sim->timer);
	}
	raw_spin_unlock_irqrestore(&sim->lock, flags);
}

static void sim_read_ram(void *board, unsigned int word, __le16 *to, unsigned int count)
{
	struct sercos_sim *sim = board;
	unsigned long flags;

	raw_spin_lock_irqsave(&sim->lock, flags);
	model_card_read_ram(sim->card, word, to, count);
	raw_spin_unlock_irqrestore(&sim->lock, flags);
}

static void sim_write_ram(void *board, unsigned int word, const __le16 *from, unsigned int count)
{
	struct sercos_sim *sim = board;
	unsigned long flags;

	raw_spin_lock_irqsave(&sim->lock, flags);
	model_card_write_ram(sim->card, word, from, count);
	raw_spin_unlock_irqrestore(&sim->lock, flags);
}

const struct sercon_board_ops sercos_sim_board_ops = {
	.read = sim_read,
	.write = sim_write,
	.read_ram = sim_read_ram,
	.write_ram = sim_write_ram,
};

/* handle_simple_irq() holds back a disabled interrupt by itself. */
static void sim_irq_nothing(struct irq_data *data)
{
}

static const struct irq_chip sim_irq_chip = {
	.name = "sercos_sim",
	.irq_mask = sim_irq_nothing,
	.irq_unmask = sim_irq_nothing,
};

/**
 * sercos_sim_hardware_init() - build the model, its timer and its interrupt
 * @sim: zeroed
 * @drives: the DRIVES text
 * @dma: whether the card can be a bus master
 * @error: %MODEL_ERROR_SIZE bytes; receives what is wrong with @drives
 *
 * Return: 0 or a negative errno.
 */
int sercos_sim_hardware_init(struct sercos_sim *sim, const char *drives, bool dma, char *error)
{
	const struct model_host host = {
		.context = sim,
		.alloc = sim_alloc,
		.free = sim_free,
		.dma_read = sim_dma_read,
		.dma_write = sim_dma_write,
	};
	int irq;

	sim->card = model_card_create(&host, drives, dma, error);
	if (!sim->card)
		return error[0] ? -EINVAL : -ENOMEM;
	sim->card->uses_messages = true;

	irq = irq_alloc_desc_from(1, NUMA_NO_NODE);
	if (irq < 0) {
		model_card_destroy(sim->card);
		return irq;
	}
	sim->irq = irq;
	irq_set_chip_and_handler(irq, &sim_irq_chip, handle_simple_irq);
	irq_modify_status(irq, IRQ_NOREQUEST | IRQ_NOAUTOEN, IRQ_NOPROBE);

	raw_spin_lock_init(&sim->lock);
	sim->raising_cpu = -1;
	hrtimer_init(&sim->timer, CLOCK_MONOTONIC, HRTIMER_MODE_ABS_HARD);
	sim->timer.function = sim_tick;
	return 0;
}

/**
 * sercos_sim_hardware_exit() - undo sercos_sim_hardware_init()
 * @sim: a card without a driver
 */
void sercos_sim_hardware_exit(struct sercos_sim *sim)
{
	sim_write(sim, CARD_CONTROL, 0);
	hrtimer_cancel(&sim->timer);
	irq_set_chip_and_handler(sim->irq, NULL, NULL);
	irq_free_desc(sim->irq);
	model_card_destroy(sim->card);
}
