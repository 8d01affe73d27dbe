/* SPDX-License-Identifier: GPL-2.0 */
/*
 * A recording of the rig's ring, read into memory.
 */
#ifndef SELFTESTS_PLAYBACK_H
#define SELFTESTS_PLAYBACK_H

#include "rig.h"

#define PLAYBACK_CYCLES 8192

/* What was read last. @ring and @drive, by address, are the last layout in it. */
extern struct playback {
	const struct sercos_fault_record *fault;
	const struct sercos_ring_record *ring;
	const struct sercos_drive_record *drive[SERCOS_MAX_DRIVES + 1];
	unsigned int count;
	const struct sercos_cycle_record *cycle[PLAYBACK_CYCLES];
} playback;

/* Read all that is there, and close @recorder. Each returns 0 or a negative errno. */
int playback_read(struct sercos_recorder *recorder);
int playback_fault(enum sercos_source source);

/* The cycle that lies @offset after the fault's; NULL if it has no record. */
const struct sercos_cycle_record *playback_at(int offset);
/* How many cycles are missing between the first and the last. */
unsigned int playback_lost(void);

/* Of a cycle of CP3 or CP4. An IDN must have 4 bytes; one that is not mapped ends the case. */
unsigned int playback_result(const struct sercos_cycle_record *cycle, unsigned int address);
uint16_t playback_control(const struct sercos_cycle_record *cycle, unsigned int address);
uint16_t playback_status(const struct sercos_cycle_record *cycle, unsigned int address);
int32_t playback_value(const struct sercos_cycle_record *cycle, unsigned int address, uint16_t idn);

#endif /* SELFTESTS_PLAYBACK_H */
