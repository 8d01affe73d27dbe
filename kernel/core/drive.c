// SPDX-License-Identifier: GPL-2.0
/*
 * A ring's set of drives.
 */
#include <linux/slab.h>
#include <linux/vmalloc.h>

#include "ring.h"

/* By the page: kmalloc() would round a large ring up to nearly twice its size. */
static struct sercos_drive *alloc_drives(unsigned int count)
{
	return __vmalloc(array_size(count, sizeof(struct sercos_drive)),
			 GFP_KERNEL | __GFP_ZERO | __GFP_NOWARN);
}

static void init_drive(struct sercos_ring *ring, struct sercos_drive *drives, unsigned int index,
		       u8 address, struct sercos_drive_config *config)
{
	struct sercos_drive *drive = &drives[index];

	drive->ring = ring;
	drive->index = index;
	drive->place = index;
	drive->config = config;
	sercos_label_init(&drive->label, address, config ? config->name : "");
	sercos_channel_init(&drive->channel);
	sercos_modes_init(drive);
	drive->model = sercos_model_at(0);
	drive->guard.tracking = true;
	/* An owner from before this run-up may still hold an enable. */
	drive->guard.wants_on = true;
	drive->guard.stale_enable = true;
	if (config) {
		drive->telegram = config->telegram;
		drive->command = config->command;
		drive->feedback = config->feedback;
		drive->guard.max_step = config->max_step;
	}
}

/* The ring must be below CP2, so that nothing is queued on the old drives. */
static void replace(struct sercos_ring *ring, struct sercos_config *config,
		    struct sercos_drive *drives, unsigned int count, unsigned int listed)
{
	struct sercos_drive *drive;

	mutex_lock(&ring->layout_lock);
	spin_lock_irq(&ring->lock);
	swap(ring->config, config);
	swap(ring->drives, drives);
	ring->drive_count = count;
	ring->drives_end = ring->drives + count;
	ring->listed_count = listed;
	ring->planned = false;
	ring->last_fault = 0;
	memset(ring->by_address, 0, sizeof(ring->by_address));
	sercos_for_each_drive(drive, ring)
		ring->by_address[drive->label.address] = drive;
	spin_unlock_irq(&ring->lock);
	mutex_unlock(&ring->layout_lock);

	kvfree(drives);
	if (config != ring->config)
		sercos_config_free(config);
}

static enum sercos_stop standing_stop(const struct sercos_ring *ring, u8 address)
{
	const struct sercos_drive *old = sercos_drives_find_listed(ring, address);

	return old && !old->restarted_on_request ? READ_ONCE(old->guard.stop) : 0;
}

static int build(struct sercos_ring *ring, struct sercos_config *config,
		 const unsigned long *left_out, bool keep_stops)
{
	unsigned int count = config->count - bitmap_weight(left_out, SERCOS_ADDRESSES);
	unsigned int place, next_in = 0, next_out = count;
	struct sercos_setting *setting;
	struct sercos_drive *drives;

	drives = alloc_drives(config->count);
	if (!drives)
		return -ENOMEM;

	for (place = 0; place < config->count; place++) {
		struct sercos_drive_config *wanted = &config->drive[place];
		unsigned int index = test_bit(wanted->address, left_out) ? next_out++ : next_in++;

		init_drive(ring, drives, index, wanted->address, wanted);
		drives[index].place = place;
		if (keep_stops)
			drives[index].guard.stop = standing_stop(ring, wanted->address);
		list_for_each_entry(setting, &wanted->settings, node)
			setting->written = false;
	}
	replace(ring, config, drives, count, config->count);
	return 0;
}

/* Start afresh with the drives of @config, which the ring then owns unless this fails. */
int sercos_drives_configure(struct sercos_ring *ring, struct sercos_config *config, bool keep_stops)
{
	DECLARE_BITMAP(none, SERCOS_ADDRESSES) = {};

	return build(ring, config, none, keep_stops);
}

/* Go on without the configured drives at @addresses. */
int sercos_drives_leave_out(struct sercos_ring *ring, const unsigned long *addresses)
{
	return build(ring, ring->config, addresses, true);
}

/* Start afresh with the drives that a scan found. The configuration is kept for later. */
int sercos_drives_adopt(struct sercos_ring *ring, const unsigned long *addresses)
{
	unsigned int address, count = 0;
	struct sercos_drive *drives;

	drives = alloc_drives(bitmap_weight(addresses, SERCOS_ADDRESSES));
	if (!drives)
		return -ENOMEM;

	for_each_set_bit(address, addresses, SERCOS_ADDRESSES) {
		init_drive(ring, drives, count, address, NULL);
		drives[count++].present = true;
	}
	replace(ring, ring->config, drives, count, count);
	return 0;
}

void sercos_drives_clear(struct sercos_ring *ring)
{
	replace(ring, ring->config, NULL, 0, 0);
}

/* Unlike ring->by_address, this also finds a drive that was left out. */
struct sercos_drive *sercos_drives_find_listed(const struct sercos_ring *ring, u8 address)
{
	struct sercos_drive *drive;

	sercos_for_each_left_out(drive, ring)
		if (drive->label.address == address)
			return drive;
	return ring->by_address[address];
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
	else if (idn == drive->channel.command_set)
		drive->channel.command_set = 0;
}
