// SPDX-License-Identifier: GPL-2.0
/*
 * Driver for a SERCON-style SERCOS II controller: set-up, and the operations that the core
 * calls. It knows registers and buffers, and no rule of the bus.
 */
#include <linux/device.h>
#include <linux/dma-mapping.h>
#include <linux/iopoll.h>
#include <linux/log2.h>
#include <linux/module.h>
#include <linux/slab.h>
#include <linux/suspend.h>

#include "chip.h"

#define STOP_TIMEOUT_US 100000

static bool use_dma = true;
module_param_named(dma, use_dma, bool, 0644);
MODULE_PARM_DESC(dma, "Use DMA if the card can; read when a card is probed (default: yes)");

static void write_bus_address(struct sercon *chip, unsigned int reg, dma_addr_t address)
{
	sercon_write(chip, reg, lower_32_bits(address));
	sercon_write(chip, reg + 4, upper_32_bits(address));
}

static void switch_off(struct sercon *chip)
{
	u32 state;

	sercon_write(chip, SERCON_CONTROL, 0);
	sercon_write(chip, SERCON_IRQ_ENABLE, 0);
	if (read_poll_timeout(sercon_read, state, !state || state == SERCON_ABSENT, 100,
			      STOP_TIMEOUT_US, false, chip, SERCON_STATE))
		dev_err(chip->board.dev, "the card does not stop (state %#x)\n", state);
	sercon_write(chip, SERCON_IRQ_STATUS, SERCON_IRQ_CYCLE);
}

static u32 transmitter_bits(const struct sercos_transmitter *transmitter)
{
	u32 power = (transmitter->fibre_m - 1) / SERCON_METRES_PER_POWER_STEP;

	power = min_t(u32, power, FIELD_MAX(SERCON_CONTROL_POWER));
	return FIELD_PREP(SERCON_CONTROL_BAUD, ilog2(transmitter->baud) - 1) |
	       FIELD_PREP(SERCON_CONTROL_POWER, power) |
	       (transmitter->follow ? SERCON_CONTROL_FOLLOW : 0);
}

static int check_usable(struct sercon *chip)
{
	if (chip->suspended)
		return -EAGAIN;
	return sercon_read(chip, SERCON_ID) == SERCON_ID_REVISION_1 ? 0 : -ENODEV;
}

/* Sets up everything anew, so that nothing has to be restored after a suspend or a reset. */
static int switch_on(struct sercon *chip, u32 control, const struct sercos_schedule *schedule)
{
	static const __le16 zeros[sizeof(struct sercon_status) / 2];
	int err;

	sercon_write_ram(chip, 0, zeros, SERCON_RAM_FIXED_WORDS);
	err = sercon_block_write(chip, 0, schedule);
	if (err)
		return err;

	if (chip->dma) {
		memset(chip->rx, 0, sizeof(struct sercon_status));
		write_bus_address(chip, SERCON_RX_BASE, chip->rx_bus);
		write_bus_address(chip, SERCON_TX_BASE, chip->tx_bus);
		sercon_write(chip, SERCON_TX_STRIDE, SERCON_TX_BYTES);
		control |= SERCON_CONTROL_DMA;
	} else {
		sercon_write_ram(chip, SERCON_STATUS_WORD, zeros, ARRAY_SIZE(zeros));
		sercon_write(chip, SERCON_STATUS_PTR, SERCON_STATUS_WORD);
	}

	chip->last_count = 0;
	chip->clock_known = false;
	/* Pairs with sercon_interrupt(), which a shared line can call at any time. */
	smp_store_release(&chip->running, true);

	sercon_write(chip, SERCON_NEXT, 0);
	sercon_write(chip, SERCON_IRQ_ENABLE, SERCON_IRQ_CYCLE);
	sercon_write(chip, SERCON_CONTROL, control | SERCON_CONTROL_RUN);
	return 0;
}

static int sercon_start(void *card, const struct sercos_transmitter *transmitter,
			const struct sercos_schedule *schedule)
{
	struct sercon *chip = card;
	int err;

	mutex_lock(&chip->power_lock);
	err = check_usable(chip);
	if (!err)
		err = switch_on(chip, transmitter_bits(transmitter), schedule);
	mutex_unlock(&chip->power_lock);
	return err;
}

static int sercon_test(void *card, const struct sercos_transmitter *transmitter,
		       enum sercos_signal signal)
{
	u32 test = signal == SERCOS_SIGNAL_LIGHT ? SERCON_CONTROL_LIGHT : SERCON_CONTROL_ZEROS;
	struct sercon *chip = card;
	int err;

	mutex_lock(&chip->power_lock);
	err = check_usable(chip);
	chip->testing = !err;
	if (!err)
		sercon_write(chip, SERCON_CONTROL, transmitter_bits(transmitter) | test);
	mutex_unlock(&chip->power_lock);
	return err;
}

static enum sercos_fault sercon_check(void *card)
{
	u32 state = sercon_read(card, SERCON_STATE);

	if (state == SERCON_ABSENT)
		return SERCOS_FAULT_GONE;
	return state & SERCON_STATE_RUNNING ? 0 : SERCOS_FAULT_NO_INTERRUPT;
}

static void sercon_stop(void *card)
{
	struct sercon *chip = card;

	mutex_lock(&chip->power_lock);
	if (chip->running || chip->testing) {
		chip->testing = false;
		WRITE_ONCE(chip->running, false);
		switch_off(chip);
		synchronize_irq(chip->board.irq);
	}
	mutex_unlock(&chip->power_lock);
}

static int sercon_prepare(void *card, const struct sercos_schedule *schedule)
{
	return sercon_block_write(card, 1, schedule);
}

static void sercon_set_phase(void *card, unsigned int phase, unsigned int watchdog)
{
	watchdog = min_t(unsigned int, watchdog, FIELD_MAX(SERCON_NEXT_WATCHDOG));
	sercon_write(card, SERCON_NEXT,
		     FIELD_PREP(SERCON_NEXT_PHASE, phase) |
			     FIELD_PREP(SERCON_NEXT_BLOCK, sercon_block_of(phase)) |
			     FIELD_PREP(SERCON_NEXT_WATCHDOG, watchdog));
}

static u8 *sercon_mdt_buffer(void *card)
{
	struct sercon *chip = card;

	return chip->dma ? chip->tx + chip->tx_next * SERCON_TX_BYTES : chip->tx;
}

static void sercon_publish(void *card, const struct sercos_mdt *mdt)
{
	unsigned int block = sercon_block_of(mdt->phase);
	struct sercon *chip = card;
	unsigned int buffer = chip->tx_next;

	if (chip->dma) {
		chip->tx_next = (buffer + 1) % SERCON_DMA_BUFFERS;
	} else {
		chip->tx_next = (buffer + 1) % SERCON_RAM_BUFFERS;
		if (mdt->address)
			sercon_block_put_mdt(chip, &chip->block[block], buffer);
	}

	sercon_write(chip, SERCON_PUBLISH,
		     FIELD_PREP(SERCON_PUBLISH_ADR, mdt->address) |
			     FIELD_PREP(SERCON_PUBLISH_TAG, mdt->tag) |
			     FIELD_PREP(SERCON_PUBLISH_BUFFER, buffer) |
			     FIELD_PREP(SERCON_PUBLISH_BLOCK, block) |
			     FIELD_PREP(SERCON_PUBLISH_FINAL, mdt->final));
}

static const struct sercos_card_ops sercon_ops = {
	.start = sercon_start,
	.test = sercon_test,
	.stop = sercon_stop,
	.prepare = sercon_prepare,
	.check = sercon_check,
	.set_phase = sercon_set_phase,
	.mdt_buffer = sercon_mdt_buffer,
	.publish = sercon_publish,
};

static int prepare_sleep(struct sercon *chip)
{
	bool busy;

	mutex_lock(&chip->power_lock);
	busy = chip->testing || (chip->running && !sercon_check(chip));
	chip->suspended = !busy;
	mutex_unlock(&chip->power_lock);

	if (!busy)
		return 0;
	dev_err(chip->board.dev, "cannot suspend while ring %d runs\n", sercon_ring_id(chip));
	return -EBUSY;
}

/* A device's own suspend callback is too late to refuse: the owner is frozen by then. */
static int power_event(struct notifier_block *block, unsigned long event, void *unused)
{
	struct sercon *chip = container_of(block, struct sercon, power_notifier);

	if (event == PM_SUSPEND_PREPARE || event == PM_HIBERNATION_PREPARE ||
	    event == PM_RESTORE_PREPARE)
		return notifier_from_errno(prepare_sleep(chip));

	mutex_lock(&chip->power_lock);
	chip->suspended = false;
	mutex_unlock(&chip->power_lock);
	return NOTIFY_OK;
}

static int identify(struct sercon *chip, struct sercos_card *card)
{
	u32 id = sercon_read(chip, SERCON_ID);
	struct device *dev = chip->board.dev;
	u32 caps;

	if (id != SERCON_ID_REVISION_1)
		return dev_err_probe(dev, -ENODEV, "unknown controller %#010x\n", id);

	chip->ram_words = sercon_read(chip, SERCON_RAM_WORDS);
	if (chip->ram_words < SERCON_RAM_MIN_WORDS || chip->ram_words > SERCON_RAM_MAX_WORDS)
		return dev_err_probe(dev, -ENODEV, "impossible RAM size %u\n", chip->ram_words);

	caps = sercon_read(chip, SERCON_CAPS);
	chip->dma = READ_ONCE(use_dma) && (caps & SERCON_CAPS_DMA);
	*card = (struct sercos_card){
		.dev = dev,
		.ops = &sercon_ops,
		.context = chip,
		.bauds = 2 * FIELD_GET(SERCON_CAPS_BAUDS, caps),
		.features = (chip->dma ? SERCOS_FEATURE_DMA : 0) |
			    (chip->board.irq_is_message ? SERCOS_FEATURE_MSI : 0) |
			    (caps & SERCON_CAPS_SYNC ? SERCOS_FEATURE_SYNC : 0),
		.fetch_lead_ns = sercon_read(chip, SERCON_FETCH_LEAD),
	};
	return 0;
}

static int alloc_buffers(struct sercon *chip)
{
	struct device *dev = chip->board.dev;

	chip->snapshot = kvzalloc(SERCON_RX_BYTES, GFP_KERNEL);
	if (chip->dma) {
		chip->rx = dma_alloc_coherent(dev, SERCON_RX_BYTES, &chip->rx_bus, GFP_KERNEL);
		chip->tx = dma_alloc_coherent(dev, SERCON_DMA_BUFFERS * SERCON_TX_BYTES,
					      &chip->tx_bus, GFP_KERNEL);
	} else {
		chip->tx = kvzalloc(SERCON_TX_BYTES, GFP_KERNEL);
	}
	return chip->snapshot && chip->tx && (chip->rx || !chip->dma) ? 0 : -ENOMEM;
}

static void free_chip(struct sercon *chip)
{
	struct device *dev = chip->board.dev;

	if (!chip->dma)
		kvfree(chip->tx);
	else if (chip->tx)
		dma_free_coherent(dev, SERCON_DMA_BUFFERS * SERCON_TX_BYTES, chip->tx,
				  chip->tx_bus);
	if (chip->rx)
		dma_free_coherent(dev, SERCON_RX_BYTES, chip->rx, chip->rx_bus);
	kvfree(chip->snapshot);
	mutex_destroy(&chip->power_lock);
	kfree(chip);
}

/**
 * sercon_register() - take a controller into use, and offer its ring
 * @board: how to reach it; copied
 *
 * Context: may sleep.
 * Return: the controller, or an ERR_PTR().
 */
struct sercon *sercon_register(const struct sercon_board *board)
{
	const struct sercon_board_ops *ops = board->ops;
	struct sercos_card card;
	struct sercon *chip;
	int err;

	if (!ops->read || !ops->write || !ops->read_ram || !ops->write_ram)
		return ERR_PTR(-EINVAL);

	chip = kzalloc(sizeof(*chip), GFP_KERNEL);
	if (!chip)
		return ERR_PTR(-ENOMEM);
	chip->board = *board;
	mutex_init(&chip->power_lock);

	err = identify(chip, &card);
	if (err)
		goto free_chip;

	/* An earlier kernel may have left it running. */
	switch_off(chip);
	if (ops->allow_dma)
		ops->allow_dma(board->dev);

	err = alloc_buffers(chip);
	if (err)
		goto free_chip;

	chip->ring = sercos_ring_alloc(&card);
	if (IS_ERR(chip->ring)) {
		err = PTR_ERR(chip->ring);
		goto free_chip;
	}

	err = request_irq(board->irq, sercon_interrupt, board->irq_is_message ? 0 : IRQF_SHARED,
			  KBUILD_MODNAME, chip);
	if (err)
		goto put_ring;

	chip->power_notifier.notifier_call = power_event;
	err = register_pm_notifier(&chip->power_notifier);
	if (err)
		goto free_irq;

	err = sercos_ring_register(chip->ring);
	if (err)
		goto unregister_notifier;
	return chip;

unregister_notifier:
	unregister_pm_notifier(&chip->power_notifier);
free_irq:
	free_irq(board->irq, chip);
put_ring:
	sercos_ring_put(chip->ring);
free_chip:
	free_chip(chip);
	return ERR_PTR(err);
}
EXPORT_SYMBOL_GPL(sercon_register);

/**
 * sercon_unregister() - stop the drives and the ring, and let go of the controller
 * @chip: from sercon_register(); freed
 *
 * Context: sleeps while the drives brake. The board's operations and interrupt must work
 * until it returns, unless the card has gone.
 */
void sercon_unregister(struct sercon *chip)
{
	sercos_ring_unregister(chip->ring);
	unregister_pm_notifier(&chip->power_notifier);
	free_irq(chip->board.irq, chip);
	sercos_ring_put(chip->ring);
	free_chip(chip);
}
EXPORT_SYMBOL_GPL(sercon_unregister);

/**
 * sercon_ring_id() - get the number of a controller's ring
 * @chip: the controller
 *
 * Return: the N of /dev/sercosN.
 */
int sercon_ring_id(const struct sercon *chip)
{
	return sercos_ring_id(chip->ring);
}
EXPORT_SYMBOL_GPL(sercon_ring_id);

MODULE_DESCRIPTION("SERCON-style SERCOS II controller");
MODULE_LICENSE("GPL");
