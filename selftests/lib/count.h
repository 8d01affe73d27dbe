/* SPDX-License-Identifier: GPL-2.0 */
/*
 * What the master costs in system calls, accesses to the card and ring cycles. The tests assert
 * these counts, and the benchmark prints them.
 *
 * An int is a count, or a negative errno with its message in rig.error.
 */
#ifndef SELFTESTS_COUNT_H
#define SELFTESTS_COUNT_H

#include <stdint.h>

struct card_accesses {
	int64_t reads;
	int64_t writes;
};

struct run_up_cycles {
	int64_t in_cp2;
	int64_t before_cp4;
};

/* A new card with generic drives 1 to @drives, and the run-up of its ring at 16 Mbit/s. */
int count_start(unsigned int drives);
int count_up(unsigned int drives, unsigned int phase, const char *ring_keys,
	     const char *drive_keys);
/* Claim the ring, with @lead and @flags for its queue, and switch all drives on. */
int count_enable(unsigned int lead, unsigned int flags);
/* Give every drive a new position; the same followed by a cycle, so many times. */
void count_aim(void);
int count_move(unsigned int cycles);

/* These take a ring in CP4 that has no owner yet. */
int count_system_calls(unsigned int cycles, unsigned int lead, unsigned int flags);
int count_accesses(unsigned int cycles, struct card_accesses *accesses);
/* Most cycles from a feedback to the MDT that answers it. Drive 1 must send P-0-0019. */
int count_answer_delay(unsigned int lead);

/* Most cycles from the request for a 2-byte IDN of known attribute to its value. */
int count_short_read(void);
/* Cycles for drives 1 to @drives to send a list at once; @words receives its length. */
int count_list_read(unsigned int drives, uint16_t idn, unsigned int *words);
/* Makes its own card, with the ring that a Beckhoff FC7502 was recorded starting. */
int count_recorded_run_up(struct run_up_cycles *cycles);

#endif /* SELFTESTS_COUNT_H */
