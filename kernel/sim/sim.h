/* SPDX-License-Identifier: GPL-2.0 */
/*
 * sercos_sim: the model as a board on the platform bus.
 */
#ifndef SERCOS_SIM_H
#define SERCOS_SIM_H

#include <linux/hrtimer.h>
#include <linux/sercos/sercon.h>
#include <linux/spinlock.h>

#include "model/controller.h"

struct dentry;
struct platform_device;

/**
 * struct sercos_sim - a live simulated card
 * @lock: guards @card, @due and @raising_cpu. Raw, as the card's clock is a hard interrupt.
 * @card: the model
 * @timer: runs while the card does
 * @due: when the card's next event is
 * @raising_cpu: the CPU that is about to raise the interrupt, or -1
 * @irq: the card's interrupt
 * @pdev: the card's device
 * @probe_error: why the driver did not bind
 * @ring: the ring's id, or negative while no driver is bound
 * @chip: the controller driver's handle
 * @door: the side door in debugfs
 */
struct sercos_sim {
	raw_spinlock_t lock;
	struct model_card *card;
	struct hrtimer timer;
	ktime_t due;
	int raising_cpu;
	unsigned int irq;
	struct platform_device *pdev;
	int probe_error;
	int ring;
	struct sercon *chip;
	struct dentry *door;
};

/* board.c */
struct sercos_sim *sercos_sim_create(const char *drives, bool dma, char *error);
void sercos_sim_destroy(struct sercos_sim *sim);
int sercos_sim_driver_register(void);
void sercos_sim_driver_unregister(void);

/* hardware.c */
extern const struct sercon_board_ops sercos_sim_board_ops;
int sercos_sim_hardware_init(struct sercos_sim *sim, const char *drives, bool dma, char *error);
void sercos_sim_hardware_exit(struct sercos_sim *sim);

/* debugfs.c */
void sercos_sim_debugfs_init(void);
void sercos_sim_debugfs_exit(void);
struct dentry *sercos_sim_door_create(struct sercos_sim *sim);

#endif /* SERCOS_SIM_H */
