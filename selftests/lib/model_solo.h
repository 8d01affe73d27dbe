/* SPDX-License-Identifier: GPL-2.0 */
/*
 * The bench with one drive of any type at address 1, at 4 Mbit/s and 1 ms.
 *
 * IDNs are plain numbers here, as in the manuals. Each test case has a process of its own.
 */
#ifndef SELFTESTS_MODEL_SOLO_H
#define SELFTESTS_MODEL_SOLO_H

#include "model_bench.h"

#define P(number) MODEL_P(number)
#define TURN	  3600000
#define RPM	  10000
#define DONE	  MODEL_COMMAND_DONE
#define RUNNING	  MODEL_COMMAND_RUNNING
#define FAILED	  MODEL_COMMAND_FAILED

/* A case may change @slots and the IDNs of the cyclic data before solo_configure(). */
extern struct solo {
	struct bench *bench;
	struct model_drive *drive;
	struct bench_slots slots;
	u16 mode;
	u16 command;
	u16 feedback;
} solo;

/* Each of these takes the drive on from wherever the one before left it. */
bool solo_start(const char *drives);
bool solo_restart(void);
bool solo_configure(void);
bool solo_to_cp4(void);
bool solo_enable(void);

void solo_use_velocity(void);
u16 solo_set(u16 idn, s64 value);
s64 solo_get(u16 idn);
u16 solo_try(u16 idn, unsigned int element);
bool solo_lists(u16 list, u16 idn);
u16 solo_await(u16 idn, unsigned int cycles);
u16 solo_exec(u16 idn);
void solo_run(unsigned int cycles);
void solo_control(u16 bits, unsigned int cycles);
void solo_command(s64 value);
void solo_move(s64 distance, s64 step);
bool solo_take_back(u16 idn);
s64 solo_feedback(void);
u16 solo_status(void);
s64 solo_seen(const char *key);
__printf(1, 2) bool solo_door(const char *format, ...);

#define SET(idn, value)			    ASSERT_EQ(0, solo_set(idn, value))
#define DOOR(...)			    ASSERT_TRUE(solo_door(__VA_ARGS__))
#define EXPECT_NEAR(expected, seen, margin) EXPECT_GE(margin, model_abs((seen) - (expected)))

#endif /* SELFTESTS_MODEL_SOLO_H */
