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
 * struct sercos_sim_setup - what a card is made from
 * @drives: the DRIVES text
 * @dma: whether the card can be a bus master
 * @follows: the ring whose card feeds its sync input, or -1
 * @ppm: how much faster its clock is than the host's
 */
struct sercos_sim_setup {
	const char *drives;
	bool dma;
	int follows;
	int ppm;
};

/**
 * struct sercos_sim - a live simulated card
 * @lock: guards @card, @due, @ticked and @raising_cpu. Raw, as the card's clock is a hard
 *	interrupt.
 * @card: the model
 * @timer: runs while the card does
 * @due: when the card's next event is
 * @ticked: when the model had done its last event
 * @raising_cpu: the CPU that is about to raise the interrupt, or -1
 * @irq: the card's interrupt
 * @irq_thread: its handler's thread, if it has one; only ever compared. Under @lock.
 * @irq_runtime: the CPU time of that thread that has been counted
 * @node: among all cards, for the sync cables
 * @leader: the ring that it follows, or -1
 * @pulse: its sync output, as other cards see it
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
	ktime_t ticked;
	int raising_cpu;
	unsigned int irq;
	struct task_struct *irq_thread;
	u64 irq_runtime;
	struct list_head node;
	int leader;
	struct model_pulse pulse;
	struct platform_device *pdev;
	int probe_error;
	int ring;
	struct sercon *chip;
	struct dentry *door;
};

/* board.c */
struct sercos_sim *sercos_sim_create(const struct sercos_sim_setup *setup, char *error);
void sercos_sim_destroy(struct sercos_sim *sim);
int sercos_sim_driver_register(void);
void sercos_sim_driver_unregister(void);

/* hardware.c */
extern const struct sercon_board_ops sercos_sim_board_ops;
int sercos_sim_hardware_init(struct sercos_sim *sim, const struct sercos_sim_setup *setup,
			     char *error);
void sercos_sim_hardware_exit(struct sercos_sim *sim);

/* cable.c */
bool sercos_sim_cable_plug(struct sercos_sim *sim, int leader);
void sercos_sim_cable_unplug(struct sercos_sim *sim);
void sercos_sim_cable_receive(struct sercos_sim *sim);
void sercos_sim_cable_send(struct sercos_sim *sim);

/* debugfs.c */
void sercos_sim_debugfs_init(void);
void sercos_sim_debugfs_exit(void);
struct dentry *sercos_sim_door_create(struct sercos_sim *sim);

#endif /* SERCOS_SIM_H */
