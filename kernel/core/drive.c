// SPDX-License-Identifier: GPL-2.0
/*
 * A ring's set of drives.
 */
#include <linux/slab.h>
#include <linux/vmalloc.h>

#include "ring.h"
#include "trace.h"

static void drive_stopped(struct sercos_guard *guard, const struct sercos_guard_stop *stop)
{
	struct sercos_drive *drive = guard->context;
	const struct sercos_cause cause = {
		.stop = stop->why,
		.address = drive->label.address,
		.refused = stop->refused,
	};

	/* That follows a fault of the ring, or was asked for. */
	if (stop->why != SERCOS_STOP_RING_DOWN)
		sercos_flight_note(drive->ring, cause, stop->was_on);
	trace_sercos_fault(drive->ring, drive->label.address, stop->why);
	sercos_drive_changed(drive);
}

static void drive_switched_on(struct sercos_guard *guard)
{
	struct sercos_drive *drive = guard->context;

	drive->ring->recorder.flight.held = false;
}

static const struct sercos_guard_ops guard_ops = {
	.stopped = drive_stopped,
	.switched_on = drive_switched_on,
};

/*
 * The guard's memory follows the @count drives. By the page: kmalloc() would round a large ring
 * up to nearly twice its size.
 */
static struct sercos_drive *alloc_drives(unsigned int count)
{
	return __vmalloc(array_size(count, sizeof(struct sercos_drive) + sercos_guard_size()),
			 GFP_KERNEL | __GFP_ZERO | __GFP_NOWARN);
}

static void init_drive(struct sercos_ring *ring, struct sercos_drive *drive, unsigned int index,
		       u8 address, struct sercos_drive_config *config)
{
	drive->ring = ring;
	drive->index = index;
	drive->place = index;
	drive->config = config;
	sercos_label_init(&drive->label, address, config ? config->name : "");
	sercos_channel_init(&drive->channel);
	drive->model = sercos_model_at(0);
	if (config) {
		drive->telegram = config->telegram;
		drive->command = config->command;
		drive->feedback = config->feedback;
		drive->toggled = config->toggle_sync ? SERCOS_CONTROL_SYNC : 0;
	}
}

static void init_guard(struct sercos_drive *drive, void *memory, enum sercos_stop stop)
{
	const struct sercos_guard_drive guarded = {
		.context = drive,
		.place = drive->place,
		.independent = drive->config && drive->config->independent,
		.stop = stop,
		.max_step = drive->config ? drive->config->max_step : 0,
	};

	drive->guard = sercos_guard_init(&drive->ring->guards, memory, drive->index, &guarded);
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
	sercos_guards_attach(&ring->guards, &guard_ops, ring->drives + listed, count,
			     ring->config ? ring->config->watchdog : 0);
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

	return old && !old->restarted_on_request ? READ_ONCE(old->guard->stop) : 0;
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

		init_drive(ring, &drives[index], index, wanted->address, wanted);
		drives[index].place = place;
		init_guard(&drives[index], drives + config->count,
			   keep_stops ? standing_stop(ring, wanted->address) : 0);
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
	unsigned int total = bitmap_weight(addresses, SERCOS_ADDRESSES);
	unsigned int address, count = 0;
	struct sercos_drive *drives;

	drives = alloc_drives(total);
	if (!drives)
		return -ENOMEM;

	for_each_set_bit(address, addresses, SERCOS_ADDRESSES) {
		init_drive(ring, &drives[count], count, address, NULL);
		init_guard(&drives[count], drives + total, 0);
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
		if (sercos_guard_is_on(drive->guard))
			return drive;
	return NULL;
}

/* Whether a reset may be restarting one. */
bool sercos_drives_any_restarts(const struct sercos_ring *ring)
{
	struct sercos_drive *drive;

	sercos_for_each_drive(drive, ring)
		if (READ_ONCE(drive->restarting))
			return true;
	return false;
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
