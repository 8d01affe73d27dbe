/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * A drive's non-volatile memory. These calls block; most drives take them only before CP4.
 */
#ifndef LIBSERCOS_MEMORY_H
#define LIBSERCOS_MEMORY_H

#include <sercos/error.h>

#ifdef __cplusplus
extern "C" {
#endif

struct sercos_ring;

/**
 * sercos_memory_defaults() - replace the working parameters by the maker's, with S-0-0262
 * @ring: the ring, in CP2 or CP3
 * @address: the drive
 * @error: receives a failure
 *
 * This also drops what the run-up wrote, so run the ring up anew afterwards.
 *
 * Return: 0, -EOPNOTSUPP if the drive lacks the command, -EBUSY in a phase that does not allow
 * it, or another negative errno.
 */
int sercos_memory_defaults(struct sercos_ring *ring, unsigned int address,
			   struct sercos_error *error);

/**
 * sercos_memory_load() - replace the working parameters by the saved ones, with S-0-0263
 * @ring: the ring, in CP2 or CP3. Run it up anew afterwards.
 * @address: the drive
 * @error: receives a failure
 *
 * Return: as for sercos_memory_defaults().
 */
int sercos_memory_load(struct sercos_ring *ring, unsigned int address, struct sercos_error *error);

/**
 * sercos_memory_save() - save the working parameters that S-0-0192 lists, with S-0-0264
 * @ring: the ring
 * @address: the drive
 * @error: receives a failure
 *
 * Return: as for sercos_memory_defaults().
 */
int sercos_memory_save(struct sercos_ring *ring, unsigned int address, struct sercos_error *error);

#ifdef __cplusplus
}
#endif

#endif /* LIBSERCOS_MEMORY_H */
