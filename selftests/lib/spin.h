/* SPDX-License-Identifier: GPL-2.0 */
/*
 * A machine in mid-motion, for things to happen to: drive 1 turns, and drive 2 is disabled.
 */
#ifndef SELFTESTS_SPIN_H
#define SELFTESTS_SPIN_H

#include "model_door.h"

/* 1,000 rpm. */
#define SPIN_VELOCITY 10000000
#define SPIN_RING                                                                    \
	"[ring]\nbaud = 16\ncycle = 4000\nwatchdog = 1000\n[drive V]\naddress = 1\n" \
	"mode = velocity\n[drive Y]\naddress = 2\nmode = position\n"

/* Run the rig's ring up, claim it, get to speed, and clear the model's counts. */
int spin_up(void);

/*
 * Serve the cycle while an ordinary process runs @action. Returns what that returned, which must
 * be 0 or a negative errno. @spun receives what became of the cycle meanwhile.
 */
struct spun {
	int error;
	uint64_t missed;
};

int spin_during(int (*action)(void), struct spun *spun);

/* What drive 1 saw. Each says why not. */
bool spin_went_on(struct model_door *door);
bool spin_was_braked(struct model_door *door);

#endif /* SELFTESTS_SPIN_H */
