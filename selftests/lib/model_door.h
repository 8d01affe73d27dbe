/* SPDX-License-Identifier: GPL-2.0 */
/*
 * The simulator's side door, for tests in the guest: the same on sercos_sim and on the PCI card.
 * Documentation/simulator.rst lists the commands and keys. Needs root.
 */
#ifndef SELFTESTS_MODEL_DOOR_H
#define SELFTESTS_MODEL_DOOR_H

#include <stdbool.h>
#include <stdint.h>

/* What a failed look-up gives. No key has this value. */
#define MODEL_DOOR_NONE INT64_MIN

struct model_door;

struct model_door *model_door_open(unsigned int ring);
void model_door_close(struct model_door *door);
const char *model_door_run(struct model_door *door, const char *format, ...)
	__attribute__((format(printf, 2, 3)));
int64_t model_door_get(struct model_door *door, const char *key, const char *format, ...)
	__attribute__((format(printf, 3, 4)));
int64_t model_door_value(const char *reply, const char *key);

/* Each says why not. */
bool model_door_passes_audit(struct model_door *door);
bool model_door_shows(const char *reply, const char *key, int64_t least, int64_t most);
bool model_door_shows_braking(const char *controls, int64_t least_speed, int64_t most_speed,
			      int64_t standing);

/* A drive's "checksum" starts at 0 and takes in each set-point that differs from the last. */
static inline uint32_t model_door_checksum(uint32_t checksum, int32_t setpoint)
{
	return checksum * 31 + (uint32_t)setpoint;
}

#endif /* SELFTESTS_MODEL_DOOR_H */
