/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * Reading a recording of a ring's telegrams. <linux/sercos_record.h> describes the records.
 */
#ifndef LIBSERCOS_RECORDER_H
#define LIBSERCOS_RECORDER_H

#include <stdint.h>

#include <linux/sercos_record.h>
#include <sercos/error.h>

#ifdef __cplusplus
extern "C" {
#endif

struct sercos_recorder;
struct sercos_ring;

/**
 * sercos_recorder_open() - begin to read a recording
 * @ring: the ring, with the right to write; may be closed afterwards
 * @source: the live recording, or a fault's. Waits for the cycles after a fault just now.
 * @recorder: receives a handle for one thread
 * @error: receives a failure
 *
 * Return: 0, -ENODATA if no such fault is kept, or another negative errno.
 */
int sercos_recorder_open(struct sercos_ring *ring, enum sercos_source source,
			 struct sercos_recorder **recorder, struct sercos_error *error);

/**
 * sercos_recorder_close() - stop reading
 * @recorder: the handle, or NULL
 */
void sercos_recorder_close(struct sercos_recorder *recorder);

/**
 * sercos_recorder_next() - get the next record
 * @recorder: the handle
 * @timeout_ms: how long to wait for one; negative for ever
 * @record: receives it, valid until the next call; NULL at the end of a fault's recording
 * @error: receives a failure
 *
 * Return: 0; -EAGAIN after the time-out, -EINTR after a signal, or -EPIPE if records were lost
 * because the caller was too slow, after all of which it may go on; or another negative errno.
 */
int sercos_recorder_next(struct sercos_recorder *recorder, int timeout_ms,
			 const struct sercos_record **record, struct sercos_error *error);

/**
 * sercos_recorder_fd() - get a descriptor to poll once sercos_recorder_next() has given -EAGAIN
 * @recorder: the handle
 *
 * Return: the descriptor, which stays the handle's.
 */
int sercos_recorder_fd(const struct sercos_recorder *recorder);

/**
 * sercos_idn_quantity() - tell how a cyclic IDN is scaled
 * @idn: the IDN
 *
 * A drive's record has the IDNs that sercos_units_set() needs for these.
 *
 * Return: an enum sercos_quantity, or -ENOENT if the library knows of none.
 */
int sercos_idn_quantity(uint16_t idn);

#ifdef __cplusplus
}
#endif

#endif /* LIBSERCOS_RECORDER_H */
