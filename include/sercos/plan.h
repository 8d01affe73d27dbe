/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * Time slots, worked out offline. Times are in microseconds from the end of the MST.
 */
#ifndef LIBSERCOS_PLAN_H
#define LIBSERCOS_PLAN_H

#include <stdint.h>

#include <sercos/config.h>
#include <sercos/ring.h>

#ifdef __cplusplus
extern "C" {
#endif

/**
 * struct sercos_plan - the times that all drives share; allocated by the library, and may grow
 * @cycle_ns: the cycle time
 * @baud: Mbit/s
 * @drive_count: see sercos_plan_drive()
 * @at_end: the last AT has ended
 * @t2: start of the MDT
 * @t3: commands take effect
 * @t4: feedback is captured
 * @mdt_length: bytes in the data field of the MDT
 * @mdt_ns: longest duration of the MDT
 * @jitter_ns: allowed for each telegram
 * @mst_ns: longest duration of the MST, which ends with the cycle; since 0.2
 */
struct sercos_plan {
	uint32_t cycle_ns;
	uint32_t baud;
	uint32_t drive_count;
	uint32_t at_end;
	uint32_t t2;
	uint32_t t3;
	uint32_t t4;
	uint32_t mdt_length;
	uint32_t mdt_ns;
	uint32_t jitter_ns;
	uint32_t mst_ns;
};

/**
 * struct sercos_planned_drive - one drive of a plan; allocated by the library, and may grow
 * @name: empty if it has none
 * @address: its address
 * @telegram: S-0-0015
 * @t1: start of its AT
 * @at_ns: longest duration of its AT
 * @record: S-0-0009, the position of its record in the MDT
 * @command: what the MDT carries to it
 * @feedback: what its AT carries
 */
struct sercos_planned_drive {
	char name[SERCOS_MAX_NAME + 1];
	uint32_t address;
	uint32_t telegram;
	uint32_t t1;
	uint32_t at_ns;
	uint32_t record;
	struct sercos_layout command;
	struct sercos_layout feedback;
};

/**
 * sercos_plan_new() - work out the time slots of a ring; needs no kernel module
 * @config: the ring, with the timing needs of its drives
 * @plan: receives the plan
 * @error: receives a failure, with shortfall and shortest cycle
 *
 * Return: 0, -ENOSPC if the ring does not fit, -EINVAL or -ENOMEM.
 */
int sercos_plan_new(const struct sercos_config *config, struct sercos_plan **plan,
		    struct sercos_error *error);

/**
 * sercos_plan_free() - release a plan
 * @plan: the plan, or NULL
 */
void sercos_plan_free(struct sercos_plan *plan);

/**
 * sercos_plan_drive() - get one drive of a plan
 * @plan: the plan
 * @index: its place in the configuration
 *
 * Return: the drive; NULL past the end.
 */
const struct sercos_planned_drive *sercos_plan_drive(const struct sercos_plan *plan,
						     unsigned int index);

#ifdef __cplusplus
}
#endif

#endif /* LIBSERCOS_PLAN_H */
