// SPDX-License-Identifier: GPL-2.0
/*
 * The cables from one simulated card's sync output to another's input.
 */
#include <linux/list.h>

#include "sim.h"

/* Guards the list and each card's pulse. Nests within a card's lock. */
static DEFINE_RAW_SPINLOCK(sim_cable_lock);
static LIST_HEAD(sim_cards);

static struct sercos_sim *sim_find(int ring)
{
	struct sercos_sim *sim;

	list_for_each_entry(sim, &sim_cards, node)
		if (READ_ONCE(sim->ring) == ring)
			return sim;
	return NULL;
}

/**
 * sercos_sim_cable_plug() - offer a card's sync output, and connect its input
 * @sim: a card without a driver yet
 * @leader: the ring whose card it follows, or -1
 *
 * Return: false, having done nothing, if no simulated card has that ring.
 */
bool sercos_sim_cable_plug(struct sercos_sim *sim, int leader)
{
	bool found;

	sim->leader = leader;
	raw_spin_lock_irq(&sim_cable_lock);
	found = leader < 0 || sim_find(leader);
	if (found)
		list_add(&sim->node, &sim_cards);
	raw_spin_unlock_irq(&sim_cable_lock);
	return found;
}

/**
 * sercos_sim_cable_unplug() - undo sercos_sim_cable_plug(); its followers get no more pulses
 * @sim: the card
 */
void sercos_sim_cable_unplug(struct sercos_sim *sim)
{
	raw_spin_lock_irq(&sim_cable_lock);
	list_del(&sim->node);
	raw_spin_unlock_irq(&sim_cable_lock);
}

/**
 * sercos_sim_cable_receive() - show a card its leader's last pulse
 * @sim: the card
 *
 * Context: with the card's lock held.
 */
void sercos_sim_cable_receive(struct sercos_sim *sim)
{
	struct sercos_sim *leader;

	if (sim->leader < 0)
		return;
	raw_spin_lock(&sim_cable_lock);
	leader = sim_find(sim->leader);
	if (leader && leader != sim)
		sim->card->sync_input = leader->pulse;
	raw_spin_unlock(&sim_cable_lock);
}

/**
 * sercos_sim_cable_send() - pass a card's last pulse on
 * @sim: the card
 *
 * Context: with the card's lock held.
 */
void sercos_sim_cable_send(struct sercos_sim *sim)
{
	if (sim->pulse.time == sim->card->sync_output.time)
		return;
	raw_spin_lock(&sim_cable_lock);
	sim->pulse = sim->card->sync_output;
	raw_spin_unlock(&sim_cable_lock);
}
