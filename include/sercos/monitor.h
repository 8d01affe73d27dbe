/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * Events of all rings. A monitor needs no rights, and is used by one thread at a time.
 */
#ifndef LIBSERCOS_MONITOR_H
#define LIBSERCOS_MONITOR_H

#include <stdint.h>

#include <sercos/error.h>
#include <sercos/ring.h>

#ifdef __cplusplus
extern "C" {
#endif

struct sercos_monitor;

/**
 * enum sercos_event_type - what has happened. Skip types that you do not know.
 * @SERCOS_EVENT_OVERRUN: events were lost because they were not read; get the status anew
 * @SERCOS_EVENT_RING_ADDED: a card has appeared
 * @SERCOS_EVENT_RING_REMOVED: a card has gone
 * @SERCOS_EVENT_RING_CHANGED: the phase has changed, or the ring has started or stopped
 * @SERCOS_EVENT_DRIVE_CHANGED: a drive was stopped, lost or reset, or reports a class 1 error
 */
enum sercos_event_type {
	SERCOS_EVENT_OVERRUN = 1,
	SERCOS_EVENT_RING_ADDED,
	SERCOS_EVENT_RING_REMOVED,
	SERCOS_EVENT_RING_CHANGED,
	SERCOS_EVENT_DRIVE_CHANGED,
};

/**
 * struct sercos_event - one event
 * @type: an enum sercos_event_type
 * @id: of the ring
 * @ring: its state, for the events of a ring
 * @drive: its state, for the events of a drive
 * @reserved: 0
 */
struct sercos_event {
	uint32_t type;
	uint32_t id;
	struct sercos_ring_status ring;
	struct sercos_drive_status drive;
	uint64_t reserved[16];
};

/**
 * sercos_monitor_open() - start to collect events
 * @monitor: receives the handle
 * @error: receives a failure
 *
 * Return: 0 or a negative errno.
 */
int sercos_monitor_open(struct sercos_monitor **monitor, struct sercos_error *error);

/**
 * sercos_monitor_close() - release a monitor
 * @monitor: the handle, or NULL
 */
void sercos_monitor_close(struct sercos_monitor *monitor);

/**
 * sercos_monitor_fd() - get a descriptor for poll()
 * @monitor: the monitor
 *
 * Return: a descriptor that is readable while an event waits.
 */
int sercos_monitor_fd(const struct sercos_monitor *monitor);

/**
 * sercos_monitor_read() - take the oldest event
 * @monitor: the monitor
 * @event: receives it
 * @timeout_ms: 0 only looks; -1 waits as long as it takes
 * @error: receives a failure
 *
 * Return: 0, -EAGAIN if none came, -EINTR, or another negative errno.
 */
int sercos_monitor_read(struct sercos_monitor *monitor, struct sercos_event *event, int timeout_ms,
			struct sercos_error *error);

#ifdef __cplusplus
}
#endif

#endif /* LIBSERCOS_MONITOR_H */
