// SPDX-License-Identifier: GPL-2.0
/*
 * The life of a ring, from its card's arrival to the last close.
 */
#include <linux/device.h>
#include <linux/slab.h>
#include <linux/vmalloc.h>
#include <linux/xarray.h>

#include "job.h"
#include "netlink.h"

#define MAX_RINGS    64
#define DEFAULT_BAUD 4
/* The card's own watchdog protects the machine; these only have a silent card reported. */
#define WATCH_INTERVAL	  (HZ / 10)
#define MOST_SILENT_LOOKS 30

/* The registered rings. An id stays reserved, as NULL, while its ring comes and goes. */
static DEFINE_XARRAY_ALLOC(rings);

/* Finds the first ring from *@id on and takes a reference. */
struct sercos_ring *sercos_ring_get_next(unsigned long *id)
{
	struct sercos_ring *ring;

	xa_lock(&rings);
	ring = xa_find(&rings, id, ULONG_MAX, XA_PRESENT);
	if (ring)
		kref_get(&ring->kref);
	xa_unlock(&rings);
	return ring;
}

struct sercos_ring *sercos_ring_get(u32 id)
{
	struct sercos_ring *ring;

	xa_lock(&rings);
	ring = xa_load(&rings, id);
	if (ring)
		kref_get(&ring->kref);
	xa_unlock(&rings);
	return ring;
}

static enum sercos_fault look_at_card(struct sercos_ring *ring)
{
	if (ring->count != ring->watched_count) {
		ring->silent_looks = 0;
		return 0;
	}
	if (++ring->silent_looks >= MOST_SILENT_LOOKS)
		return SERCOS_FAULT_NO_INTERRUPT;
	return ring->card.ops->check(ring->card.context);
}

static void watch_card(struct work_struct *work)
{
	struct sercos_ring *ring = container_of(work, struct sercos_ring, watch_work.work);
	enum sercos_fault fault;

	spin_lock_irq(&ring->lock);
	fault = ring->running ? look_at_card(ring) : 0;
	if (fault)
		sercos_cycle_fault(ring, fault);
	if (ring->running)
		sercos_ring_watch(ring);
	sercos_resets_release(ring, NULL);
	spin_unlock_irq(&ring->lock);

	sercos_recover_if_due(ring);
}

/* Declares a fault unless the card reports a cycle soon. Called under the ring's lock. */
void sercos_ring_watch(struct sercos_ring *ring)
{
	ring->watched_count = ring->count;
	mod_delayed_work(sercos_workqueue, &ring->watch_work, WATCH_INTERVAL);
}

/**
 * sercos_ring_alloc() - make a ring for a card
 * @card: the card; copied
 *
 * Context: may sleep.
 * Return: the ring, to be freed with sercos_ring_put(), or an ERR_PTR().
 */
struct sercos_ring *sercos_ring_alloc(const struct sercos_card *card)
{
	const struct sercos_card_ops *ops = card->ops;
	struct sercos_ring *ring;

	if (!ops->start || !ops->test || !ops->stop || !ops->prepare || !ops->check ||
	    !ops->set_phase || !ops->mdt_buffer || !ops->publish)
		return ERR_PTR(-EINVAL);

	ring = kzalloc(sizeof(*ring), GFP_KERNEL);
	if (!ring)
		return ERR_PTR(-ENOMEM);

	ring->image = vmalloc_user(sizeof(*ring->image));
	if (!ring->image) {
		kfree(ring);
		return ERR_PTR(-ENOMEM);
	}

	ring->card = *card;
	get_device(card->dev);
	ring->transmitter = (struct sercos_transmitter){ DEFAULT_BAUD, DEFAULT_FIBRE_M };
	kref_init(&ring->kref);
	mutex_init(&ring->layout_lock);
	spin_lock_init(&ring->lock);
	init_waitqueue_head(&ring->owner_wait);
	init_waitqueue_head(&ring->observer_wait);
	init_waitqueue_head(&ring->job_wait);
	INIT_LIST_HEAD(&ring->resets.held);
	INIT_WORK(&ring->notify_work, sercos_notify_work);
	INIT_DELAYED_WORK(&ring->watch_work, watch_card);
	sercos_flight_init(&ring->recorder.flight);
	return ring;
}
EXPORT_SYMBOL_GPL(sercos_ring_alloc);

static void free_ring(struct kref *kref)
{
	struct sercos_ring *ring = container_of(kref, struct sercos_ring, kref);

	cancel_work_sync(&ring->notify_work);
	sercos_flight_destroy(&ring->recorder.flight);
	sercos_recording_put(ring->recorder.legend);
	kvfree(ring->drives);
	sercos_config_free(ring->config);
	vfree(ring->image);
	put_device(ring->card.dev);
	mutex_destroy(&ring->layout_lock);
	kfree(ring);
}

/**
 * sercos_ring_put() - drop a reference to a ring
 * @ring: the ring, which lives on while its device is open
 *
 * Context: may sleep.
 */
void sercos_ring_put(struct sercos_ring *ring)
{
	kref_put(&ring->kref, free_ring);
}
EXPORT_SYMBOL_GPL(sercos_ring_put);

/**
 * sercos_ring_register() - offer a ring to user space
 * @ring: from sercos_ring_alloc(). Its card's operations may be called from now on.
 *
 * Context: may sleep.
 * Return: 0 or a negative errno.
 */
int sercos_ring_register(struct sercos_ring *ring)
{
	u32 features = ring->card.features;
	int err;

	err = xa_alloc(&rings, &ring->id, NULL, XA_LIMIT(0, MAX_RINGS - 1), GFP_KERNEL);
	if (err)
		return err;
	snprintf(ring->name, sizeof(ring->name), "sercos%u", ring->id);

	ring->job_queue = alloc_ordered_workqueue("%s", WQ_HIGHPRI, ring->name);
	if (!ring->job_queue) {
		err = -ENOMEM;
		goto release_id;
	}

	ring->misc = (struct miscdevice){
		.minor = MISC_DYNAMIC_MINOR,
		.name = ring->name,
		.fops = &sercos_fops,
		.parent = ring->card.dev,
		.mode = 0660,
	};
	err = misc_register(&ring->misc);
	if (err)
		goto destroy_queue;

	/* Cannot fail: the entry is reserved. */
	xa_store(&rings, ring->id, ring, GFP_KERNEL);
	dev_info(ring->card.dev, "%s: %s, %s\n", ring->name,
		 features & SERCOS_FEATURE_DMA ? "DMA" : "dual-port RAM",
		 features & SERCOS_FEATURE_MSI ? "message interrupt" : "shared interrupt");
	sercos_notify_ring(ring, SERCOS_CMD_RING_ADD_NTF);
	return 0;

destroy_queue:
	destroy_workqueue(ring->job_queue);
release_id:
	xa_erase(&rings, ring->id);
	return err;
}
EXPORT_SYMBOL_GPL(sercos_ring_register);

/**
 * sercos_ring_unregister() - stop the drives under control, and withdraw the ring
 * @ring: the ring. Its requests and open files get ENODEV from now on.
 *
 * Context: sleeps while the drives brake. The card's operations are not called after it
 * has returned.
 */
void sercos_ring_unregister(struct sercos_ring *ring)
{
	spin_lock_irq(&ring->lock);
	WRITE_ONCE(ring->gone, true);
	sercos_cycle_end_operation(ring);
	sercos_cycle_end_service(ring, SERCOS_REASON_GONE, "the card was removed");
	spin_unlock_irq(&ring->lock);

	misc_deregister(&ring->misc);
	sercos_requests_drain(ring);
	destroy_workqueue(ring->job_queue);
	sercos_power_off(ring);

	flush_work(&ring->notify_work);
	sercos_notify_ring(ring, SERCOS_CMD_RING_DEL_NTF);
	xa_erase(&rings, ring->id);
}
EXPORT_SYMBOL_GPL(sercos_ring_unregister);

/**
 * sercos_ring_id() - get a registered ring's number
 * @ring: the ring
 *
 * Return: the N of /dev/sercosN.
 */
int sercos_ring_id(const struct sercos_ring *ring)
{
	return ring->id;
}
EXPORT_SYMBOL_GPL(sercos_ring_id);
