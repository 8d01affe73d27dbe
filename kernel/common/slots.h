/* SPDX-License-Identifier: GPL-2.0 OR LGPL-2.1-or-later */
/*
 * Time slots. Times are in microseconds from the end of the MST unless their name says ns.
 */
#ifndef SERCOS_COMMON_SLOTS_H
#define SERCOS_COMMON_SLOTS_H

#include "common.h"

/**
 * struct sercos_needs - the time that a drive asks for
 * @t1min: S-0-0003, earliest start of its AT
 * @tatmt: S-0-0004, from the end of its AT to the MDT
 * @t5: S-0-0005, from the capture of feedback to the end of the next MST
 * @tatat: S-0-0087, between two ATs of one slave
 * @tmtsy: S-0-0088, from the end of the MDT to the MST
 * @tmtsg: S-0-0090, from the end of the MDT to having the commands ready
 */
struct sercos_needs {
	__u16 t1min;
	__u16 tatmt;
	__u16 t5;
	__u16 tatat;
	__u16 tmtsy;
	__u16 tmtsg;
};

/**
 * struct sercos_fixed_t3 - an instant at which a drive takes its commands, whatever t3 is
 * @cycle: the one cycle time for which this holds; 0 for none
 * @t3: the instant
 */
struct sercos_fixed_t3 {
	__u16 cycle;
	__u16 t3;
};

/**
 * struct sercos_slot - one drive in a plan
 * @needs: in
 * @fixed_t3: in
 * @at_bytes: in; cyclic data in its AT, at most SERCOS_MAX_CYCLIC_BYTES
 * @mdt_bytes: in; cyclic data in its record of the MDT, likewise
 * @slave: in; the same number, not 0, for the drives of one multi-axis slave
 * @strict: in; its AT must start after t1min, not at it
 * @rank: out; 0 for the first AT of the cycle
 * @t1: out; start of its AT
 * @record: out; S-0-0009. Records are in the order of the array.
 */
struct sercos_slot {
	struct sercos_needs needs;
	struct sercos_fixed_t3 fixed_t3;
	__u16 at_bytes;
	__u16 mdt_bytes;
	__u8 slave;
	bool strict;
	__u8 rank;
	__u16 t1;
	__u16 record;
};

/**
 * struct sercos_slot_request - what the user asks of a plan
 * @cycle_ns: see sercos_cycle_is_valid()
 * @baud: Mbit/s
 * @margin: added to each gap between telegrams
 * @window: least time from the end of the last AT to the MDT
 * @t3: 0 for as late as possible
 * @t4: 0 for as late as possible
 * @grid: t3 and t4 are multiples of this, unless they are given; 0 for no grid
 */
struct sercos_slot_request {
	__u32 cycle_ns;
	__u8 baud;
	__u16 margin;
	__u16 window;
	__u16 t3;
	__u16 t4;
	__u16 grid;
};

enum sercos_misfit {
	MISFIT_TELEGRAMS = 1,
	MISFIT_T5,
	MISFIT_GIVEN_T3,
	MISFIT_GIVEN_T4,
};

/**
 * struct sercos_slot_plan - the times that all drives share, or why there are none
 * @t2: start of the MDT
 * @t3: commands take effect
 * @t4: feedback is captured
 * @at_end: the last AT has ended, jitter included
 * @mdt_length: S-0-0010
 * @jitter_ns: allowed for each telegram
 * @misfit: what does not fit; 0 if all does, and only then are the times above valid
 * @shortfall: by how much
 * @shortest_cycle_ns: the shortest that fits with t3 and t4 left free, or 0 if none does.
 *	Set only with @misfit.
 */
struct sercos_slot_plan {
	__u16 t2;
	__u16 t3;
	__u16 t4;
	__u16 at_end;
	__u16 mdt_length;
	__u16 jitter_ns;
	enum sercos_misfit misfit;
	__u32 shortfall;
	__u32 shortest_cycle_ns;
};

bool sercos_baud_is_valid(unsigned int baud);
bool sercos_cycle_is_valid(__u32 cycle_ns);
__u32 sercos_telegram_ns(unsigned int baud, unsigned int data_bytes);
size_t sercos_slots_scratch_size(void);
int sercos_slots_plan(const struct sercos_slot_request *request, struct sercos_slot *slots,
		      unsigned int count, struct sercos_slot_plan *plan, void *scratch);
void sercos_slots_explain(const struct sercos_slot_request *request,
			  const struct sercos_slot_plan *plan, char *text, size_t size);

#endif /* SERCOS_COMMON_SLOTS_H */
