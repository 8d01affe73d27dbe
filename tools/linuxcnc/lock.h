/* SPDX-License-Identifier: GPL-2.0 */
/*
 * A phase-locked loop that keeps a periodic thread at one place in the ring's cycle.
 */
#ifndef LINUXCNC_LOCK_H
#define LINUXCNC_LOCK_H

#include <stdbool.h>
#include <stdint.h>

/**
 * struct lock - starts as all zeros. Times are in ns.
 * @drift: how much longer the ring's cycle is than the thread's period
 * @good: periods in a row at the right place
 * @locked: there have been enough of them
 * @steering: the thread has been given a correction
 */
struct lock {
	double drift;
	unsigned int good;
	bool locked;
	bool steering;
};

long lock_phase(int64_t time, int64_t target, long period);
long lock_steer(struct lock *lock, long error, long period);
void lock_judge(struct lock *lock, bool good);

#endif /* LINUXCNC_LOCK_H */
