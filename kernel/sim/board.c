// SPDX-License-Identifier: GPL-2.0
/*
 * The simulated card's platform device, and its board driver.
 */
#include <linux/debugfs.h>
#include <linux/dma-mapping.h>
#include <linux/platform_device.h>
#include <linux/slab.h>

#include "sim.h"

#define DRIVER_NAME "sercos_sim"

static struct sercos_sim *sim_of(struct device *dev)
{
	return *(struct sercos_sim **)dev_get_platdata(dev);
}

static void sim_set_released(struct sercos_sim *sim, bool released)
{
	raw_spin_lock_irq(&sim->lock);
	sim->card->released = released;
	raw_spin_unlock_irq(&sim->lock);
}

static void sim_unbind(void *data)
{
	struct sercos_sim *sim = data;

	debugfs_remove(sim->door);
	WRITE_ONCE(sim->ring, -ENODEV);
	sercon_unregister(sim->chip);
	sim_set_released(sim, true);
}

static int sim_bind(struct sercos_sim *sim, struct platform_device *pdev)
{
	const struct sercon_board board = {
		.dev = &pdev->dev,
		.ops = &sercos_sim_board_ops,
		.context = sim,
		.irq = sim->irq,
		.irq_is_message = true,
	};
	int err;

	sim->pdev = pdev;
	err = dma_coerce_mask_and_coherent(&pdev->dev, DMA_BIT_MASK(64));
	if (err)
		return err;
	sim_set_released(sim, false);
	sim->chip = sercon_register(&board);
	if (IS_ERR(sim->chip))
		return PTR_ERR(sim->chip);
	WRITE_ONCE(sim->ring, sercon_ring_id(sim->chip));
	sim->door = sercos_sim_door_create(sim);
	return devm_add_action_or_reset(&pdev->dev, sim_unbind, sim);
}

static int sim_probe(struct platform_device *pdev)
{
	struct sercos_sim *sim;

	/* Any platform device can be pushed onto a driver through driver_override. */
	if (strcmp(pdev->name, DRIVER_NAME))
		return -ENODEV;
	sim = sim_of(&pdev->dev);
	sim->probe_error = sim_bind(sim, pdev);
	return sim->probe_error;
}

static struct platform_driver sim_driver = {
	.probe = sim_probe,
	.driver = {
		.name = DRIVER_NAME,
		/* Whoever switches a card on is told how its probe went. */
		.probe_type = PROBE_FORCE_SYNCHRONOUS,
	},
};

/**
 * sercos_sim_create() - plug a simulated card in
 * @setup: what to make
 * @error: %MODEL_ERROR_SIZE bytes; receives what is wrong with @setup
 *
 * Return: the card with its driver bound, or an ERR_PTR().
 */
struct sercos_sim *sercos_sim_create(const struct sercos_sim_setup *setup, char *error)
{
	struct platform_device *pdev;
	struct sercos_sim *sim;
	int err;

	sim = kzalloc(sizeof(*sim), GFP_KERNEL);
	if (!sim)
		return ERR_PTR(-ENOMEM);
	sim->ring = -ENODEV;
	sim->probe_error = -ENXIO;
	err = sercos_sim_hardware_init(sim, setup, error);
	if (err)
		goto free;

	pdev = platform_device_register_data(NULL, DRIVER_NAME, PLATFORM_DEVID_AUTO, &sim,
					     sizeof(struct sercos_sim *));
	if (IS_ERR(pdev)) {
		err = PTR_ERR(pdev);
		goto exit_hardware;
	}
	err = sim->probe_error;
	if (!err)
		return sim;

	platform_device_unregister(pdev);
exit_hardware:
	sercos_sim_hardware_exit(sim);
free:
	kfree(sim);
	return ERR_PTR(err);
}

/* The counters go with the card, so what nobody has asked for is left in the log. */
static void sim_last_audit(struct sercos_sim *sim)
{
	struct model_findings findings;
	bool found;

	raw_spin_lock_irq(&sim->lock);
	found = model_audit(sim->card->fibre, &findings);
	raw_spin_unlock_irq(&sim->lock);
	for (int kind = 0; found && kind < MODEL_FINDINGS; kind++)
		if (findings.count[kind])
			dev_warn(&sim->pdev->dev, "the simulator counted %s=%lld\n",
				 model_finding_names[kind], findings.count[kind]);
}

/**
 * sercos_sim_destroy() - pull a simulated card out
 * @sim: from sercos_sim_create()
 */
void sercos_sim_destroy(struct sercos_sim *sim)
{
	platform_device_del(sim->pdev);
	sim_last_audit(sim);
	sercos_sim_hardware_exit(sim);
	platform_device_put(sim->pdev);
	kfree(sim);
}

/**
 * sercos_sim_driver_register() - register the board driver
 *
 * Return: 0 or a negative errno.
 */
int sercos_sim_driver_register(void)
{
	return platform_driver_register(&sim_driver);
}

/**
 * sercos_sim_driver_unregister() - unregister the board driver
 */
void sercos_sim_driver_unregister(void)
{
	platform_driver_unregister(&sim_driver);
}
