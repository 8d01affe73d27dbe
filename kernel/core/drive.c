// SPDX-License-Identifier: GPL-2.0
/*
 * A ring's set of drives.
 */
#include <linux/slab.h>

#include "ring.h"

static void init_drive(struct sercos_ring *ring, struct sercos_drive *drive, unsigned int index,
		       u8 address, struct sercos_drive_config *config)
{
	drive->ring = ring;
	drive->index = index;
	drive->config = config;
	sercos_label_init(&drive->label, address, config ? config->name : "");
	sercos_channel_init(&drive->channel);
	drive->model = sercos_model_at(0);
	if (config) {
		drive->telegram = config->telegram;
		drive->command = config->command;
		drive->feedback = config->feedback;
	}
	sercos_guard_init(drive);
}

/* The ring must be below CP2, so that nothing is queued on the old drives. */
static void replace(struct sercos_ring *ring, struct sercos_config *config,
		    struct sercos_drive *drives, unsigned int count)
{
	struct sercos_drive *drive;

	mutex_lock(&ring->layout_lock);
	spin_lock_irq(&ring->lock);
	swap(ring->config, config);
	swap(ring->drives, drives);
	ring->drive_count = count;
	ring->planned = false;
	memset(ring->by_address, 0, sizeof(ring->by_address));
	sercos_for_each_drive(drive, ring)
		ring->by_address[drive->label.address] = drive;
	spin_unlock_irq(&ring->lock);
	mutex_unlock(&ring->layout_lock);

	kvfree(drives);
	if (config != ring->config)
		sercos_config_free(config);
}

/* Start afresh with the drives of @config, which the ring then owns unless this fails. */
int sercos_drives_configure(struct sercos_ring *ring, struct sercos_config *config)
{
	struct sercos_setting *setting;
	struct sercos_drive *drives;
	unsigned int i;

	drives = kvcalloc(config->count, sizeof(*drives), GFP_KERNEL);
	if (!drives)
		return -ENOMEM;

	for (i = 0; i < config->count; i++) {
		init_drive(ring, &drives[i], i, config->drive[i].address, &config->drive[i]);
		list_for_each_entry(setting, &config->drive[i].settings, node)
			setting->written = false;
	}
	replace(ring, config, drives, config->count);
	return 0;
}

/* Start afresh with the drives that a scan found. The configuration is kept for later. */
int sercos_drives_adopt(struct sercos_ring *ring, const unsigned long *addresses)
{
	unsigned int address, count = 0;
	struct sercos_drive *drives;

	drives = kvcalloc(bitmap_weight(addresses, SERCOS_ADDRESSES), sizeof(*drives), GFP_KERNEL);
	if (!drives)
		return -ENOMEM;

	for_each_set_bit(address, addresses, SERCOS_ADDRESSES) {
		init_drive(ring, &drives[count], count, address, NULL);
		drives[count++].present = true;
	}
	replace(ring, ring->config, drives, count);
	return 0;
}

void sercos_drives_clear(struct sercos_ring *ring)
{
	replace(ring, ring->config, NULL, 0);
}

/* The first that is asked to be on, or NULL. Called under the ring's lock. */
struct sercos_drive *sercos_drives_find_enabled(const struct sercos_ring *ring)
{
	struct sercos_drive *drive;

	sercos_for_each_drive(drive, ring)
		if (drive->guard.asked & SERCOS_CONTROL_ON)
			return drive;
	return NULL;
}

/* Have listeners told. Called under the ring's lock. */
void sercos_drive_changed(struct sercos_drive *drive)
{
	drive->changed = true;
	queue_work(sercos_workqueue, &drive->ring->notify_work);
}

/*
 * A user is about to write @idn: stop relying on what the run-up put there. Called under
 * the ring's lock.
 */
void sercos_drive_note_write(struct sercos_drive *drive, u16 idn)
{
	if (sercos_idn_is_layout(idn))
		drive->layout_stale = true;
	else if (sercos_idn_is_mode(idn))
		drive->guard.position_modes |= BIT(idn - IDN_PRIMARY_MODE);
	else if (idn == drive->channel.command_set)
		drive->channel.command_set = 0;
}
