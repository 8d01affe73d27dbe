/* SPDX-License-Identifier: GPL-2.0 */
/*
 * Three axes in motion, for faults to strike: X (drive 1) by position, V and W by velocity.
 */
#ifndef SELFTESTS_MACHINE_H
#define SELFTESTS_MACHINE_H

#include "rig.h"

#define MACHINE_DRIVES "generic@1-3,position=123456"
#define MACHINE_AXES   3
/* Counts a cycle for X; 1,000 rpm for the others. */
#define MACHINE_STEP	 10000
#define MACHINE_VELOCITY 10000000
#define MACHINE_MAX_STEP 40000

struct sercos_drive *machine_axis(unsigned int address);
/* The keys go into [ring] and into the section of V. */
int machine_up_to(unsigned int phase, const char *ring_keys, const char *drive_keys);
/* Claim the ring or take up its new layout, enable all, and get to speed. */
int machine_go(void);
/* Both of the above; then clear the model's counts. */
int machine_start(const char *ring_keys, const char *drive_keys);
int machine_run(unsigned int cycles);
/* Keep the machine running until a request has ended, and free that. */
int machine_await(struct sercos_request *request);
/* Commit an enable for every drive in each cycle, whatever the kernel says of them. */
int machine_insist(unsigned int cycles);

/* What a drive saw since the counts were cleared. Each says why not. */
bool machine_went_on(unsigned int address);
bool machine_was_braked(unsigned int address);
bool machine_stayed_off(unsigned int address);

#endif /* SELFTESTS_MACHINE_H */
