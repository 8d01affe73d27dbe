/* SPDX-License-Identifier: GPL-2.0 */
/*
 * Axes on the rig. An int is 0 or a negative errno, with the words in rig.error.
 */
#ifndef SELFTESTS_RIG_AXIS_H
#define SELFTESTS_RIG_AXIS_H

#include <math.h>

#include "rig.h"

#define RING_4MBIT "[ring]\nbaud = 4\ncycle = 1000\n"
#define DRIVE_X	   "[drive X]\naddress = 1\n"

/* The real drives without their seconds of waiting at power-up. */
#define QUICK_S700     "s700@1,warm_start=10"
#define QUICK_BMAXX    "bmaxx@1,boot=0"
#define QUICK_V_REGLER "v-regler@1,charge=0"

#define EXPECT_ABOUT(expected, seen, tolerance) EXPECT_TRUE(rig_is_about(expected, seen, tolerance))
/* A request, and the wait for its result. */
#define FINISH(axis, call) ((call) ?: rig_wait(axis))

/* Drive 1, after rig_open_axis(). */
extern struct sercos_axis *x;

bool rig_is_about(double expected, double seen, double tolerance);
int rig_open_axis(const char *drives, const char *keys);
int rig_wait(struct sercos_axis *axis);
int rig_enable(struct sercos_axis *axis);
int rig_disable(struct sercos_axis *axis);
int rig_cancel(struct sercos_axis *axis);
int rig_glide(struct sercos_axis *axis, double distance, unsigned int cycles);
int rig_coast(struct sercos_axis *axis, double step, unsigned int cycles);
int rig_turn(struct sercos_axis *axis, double velocity, unsigned int cycles);
const char *rig_words(struct sercos_axis *axis, unsigned int severity);
int64_t rig_value(uint16_t idn);
const char *rig_shown(uint16_t idn, int64_t counts);
uint32_t rig_attribute(uint16_t idn);

#endif /* SELFTESTS_RIG_AXIS_H */
