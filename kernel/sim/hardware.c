// SPDX-License-Identifier: GPL-2.0
/*
 * What the model lacks to be a card: a clock, an interrupt, and a way into memory.
 */
#include <linux/dma-direct.h>
#include <linux/highmem.h>
#include <linux/interrupt.h>
#include <linux/irq.h>
#include <linux/irqdesc.h>
#include <linux/platform_device.h>
#include <linux/sched/clock.h>
#include <linux/slab.h>
#include <linux/version.h>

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
		if (card->event == MODEL_EVENT_MST)
			sercos_sim_cable_receive(sim);
		sim->due = ktime_add_ns(sim->due, model_card_step(card, ktime_to_ns(sim->due),
								  ktime_to_ns(now)));
		sercos_sim_cable_send(sim);
	}
}

/* Returns the thread that runs the handler, as on PREEMPT_RT, and its CPU time so far. */
static struct task_struct *sim_irq_thread(struct sercos_sim *sim, u64 *runtime)
{
	struct irq_desc *desc = irq_data_to_desc(irq_get_irq_data(sim->irq));
	struct task_struct *thread;

	raw_spin_lock(&desc->lock);
	thread = desc->action ? desc->action->thread : NULL;
	*runtime = thread ? READ_ONCE(thread->se.sum_exec_runtime) : 0;
	raw_spin_unlock(&desc->lock);
	return thread;
}

static void sim_raise(struct sercos_sim *sim)
{
	u64 runtime, spent;
	struct task_struct *thread = sim_irq_thread(sim, &runtime);

	spent = local_clock();
	generic_handle_irq(sim->irq);
	spent = local_clock() - spent;

	raw_spin_lock(&sim->lock);
	if (thread == sim->irq_thread && runtime > sim->irq_runtime)
		spent += runtime - sim->irq_runtime;
	sim->card->counts.handler_ns += spent;
	sim->irq_thread = thread;
	sim->irq_runtime = runtime;
	sim->raising_cpu = -1;
	raw_spin_unlock(&sim->lock);
}

static enum hrtimer_restart sim_tick(struct hrtimer *timer)
{
	struct sercos_sim *sim = container_of(timer, struct sercos_sim, timer);
	struct model_card *card = sim->card;
	bool interrupts;
	s64 host_delay;

	raw_spin_lock(&sim->lock);
	/* A real card's interrupt would have met this delay too, but none of the model's work. */
	host_delay = ktime_sub(ktime_get(), max(sim->due, sim->ticked));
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
	sim->ticked = ktime_get();
	if (interrupts)
		card->counts.raised_ns = sim->ticked - host_delay;
	raw_spin_unlock(&sim->lock);

	if (interrupts)
		sim_raise(sim);
	return HRTIMER_NORESTART;
}

/* A benchmark takes the model's time out of the driver's. */
static void sim_count_access(struct sercos_sim *sim, u64 start)
{
	struct model_card_counts *counts = &sim->card->counts;
	u64 spent = local_clock() - start;

	counts->accessor_ns += spent;
	if (current == sim->irq_thread || sim->raising_cpu == smp_processor_id())
		counts->handler_accessor_ns += spent;
}

static u32 sim_read(void *board, unsigned int reg)
{
	struct sercos_sim *sim = board;
	unsigned long flags;
	u32 value;
	u64 start;

	raw_spin_lock_irqsave(&sim->lock, flags);
	start = local_clock();
	value = model_card_read(sim->card, reg);
	/* STATE reads 0 only after the last interrupt. On that CPU we are in its handler. */
	if (reg == CARD_STATE && sim->raising_cpu >= 0 && sim->raising_cpu != smp_processor_id())
		value |= CARD_STATE_DMA_BUSY;
	sim_count_access(sim, start);
	raw_spin_unlock_irqrestore(&sim->lock, flags);
	return value;
}

static void sim_write(void *board, unsigned int reg, u32 value)
{
	struct sercos_sim *sim = board;
	unsigned long flags;
	bool was_running;
	u64 start;

	raw_spin_lock_irqsave(&sim->lock, flags);
	start = local_clock();
	was_running = model_card_running(sim->card);
	model_card_write(sim->card, reg, value);
	if (!was_running && model_card_running(sim->card)) {
		sim->due = ktime_get();
		hrtimer_start(&sim->timer, sim->due, HRTIMER_MODE_ABS_HARD);
	} else if (was_running && !model_card_running(sim->card)) {
		hrtimer_try_to_cancel(&sim->timer);
	}
	sim_count_access(sim, start);
	raw_spin_unlock_irqrestore(&sim->lock, flags);
}

static void sim_read_ram(void *board, unsigned int word, __le16 *to, unsigned int count)
{
	struct sercos_sim *sim = board;
	unsigned long flags;
	u64 start;

	raw_spin_lock_irqsave(&sim->lock, flags);
	start = local_clock();
	model_card_read_ram(sim->card, word, to, count);
	sim_count_access(sim, start);
	raw_spin_unlock_irqrestore(&sim->lock, flags);
}

static void sim_write_ram(void *board, unsigned int word, const __le16 *from, unsigned int count)
{
	struct sercos_sim *sim = board;
	unsigned long flags;
	u64 start;

	raw_spin_lock_irqsave(&sim->lock, flags);
	start = local_clock();
	model_card_write_ram(sim->card, word, from, count);
	sim_count_access(sim, start);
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
 * @setup: what to make
 * @error: %MODEL_ERROR_SIZE bytes; receives what is wrong with @setup
 *
 * Return: 0 or a negative errno.
 */
int sercos_sim_hardware_init(struct sercos_sim *sim, const struct sercos_sim_setup *setup,
			     char *error)
{
	const struct model_host host = {
		.context = sim,
		.alloc = sim_alloc,
		.free = sim_free,
		.dma_read = sim_dma_read,
		.dma_write = sim_dma_write,
	};
	int irq;

	sim->card = model_card_create(&host, setup->drives, setup->dma, error);
	if (!sim->card)
		return error[0] ? -EINVAL : -ENOMEM;
	sim->card->uses_messages = true;
	sim->card->has_sync = true;
	sim->card->ppm = setup->ppm;
	if (!sercos_sim_cable_plug(sim, setup->follows)) {
		snprintf(error, MODEL_ERROR_SIZE,
			 "cannot follow ring %d: it is no live simulated card", setup->follows);
		model_card_destroy(sim->card);
		return -EINVAL;
	}

	irq = irq_alloc_desc_from(1, NUMA_NO_NODE);
	if (irq < 0) {
		sercos_sim_cable_unplug(sim);
		model_card_destroy(sim->card);
		return irq;
	}
	sim->irq = irq;
	irq_set_chip_and_handler(irq, &sim_irq_chip, handle_simple_irq);
	irq_modify_status(irq, IRQ_NOREQUEST | IRQ_NOAUTOEN, IRQ_NOPROBE);

	raw_spin_lock_init(&sim->lock);
	sim->raising_cpu = -1;
#if LINUX_VERSION_CODE < KERNEL_VERSION(6, 13, 0)
	hrtimer_init(&sim->timer, CLOCK_MONOTONIC, HRTIMER_MODE_ABS_HARD);
	sim->timer.function = sim_tick;
#else
	hrtimer_setup(&sim->timer, sim_tick, CLOCK_MONOTONIC, HRTIMER_MODE_ABS_HARD);
#endif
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
	sercos_sim_cable_unplug(sim);
	irq_set_chip_and_handler(sim->irq, NULL, NULL);
	irq_free_desc(sim->irq);
	model_card_destroy(sim->card);
}
