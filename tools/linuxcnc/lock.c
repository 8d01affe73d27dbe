// SPDX-License-Identifier: GPL-2.0
#include <math.h>
#include <stdlib.h>

#include "lock.h"

/* Critically damped, with a time constant of 16 periods. */
#define PROPORTIONAL (1.0 / 8)
#define INTEGRAL     (1.0 / 256)

/* As shares of the period. LinuxCNC changes a period by no more than the first. */
#define MOST_CORRECTION 0.01
#define LOCKS_WITHIN	0.005
#define HOLDS_WITHIN	0.05

#define PERIODS_TO_LOCK 100

/* By how much @time is later than the nearest instant that is whole periods from @target. */
long lock_phase(int64_t time, int64_t target, long period)
{
	long phase = (time - target) % period;

	if (phase >= period / 2)
		return phase - period;
	return phase < -period / 2 ? phase + period : phase;
}

void lock_judge(struct lock *lock, bool good)
{
	if (!good)
		lock->good = 0;
	else if (lock->good < PERIODS_TO_LOCK)
		lock->good++;
	lock->locked = lock->good == PERIODS_TO_LOCK;
}

/* Returns what to add to the next period, if this one began late by @error. */
long lock_steer(struct lock *lock, long error, long period)
{
	double limit = MOST_CORRECTION * (double)period;
	double correction = lock->drift - PROPORTIONAL * (double)error;

	lock->steering = true;
	lock_judge(lock, (double)labs(error) <=
				 (lock->locked ? HOLDS_WITHIN : LOCKS_WITHIN) * (double)period);
	if (fabs(correction) > limit)
		return lround(copysign(limit, correction));
	lock->drift -= INTEGRAL * (double)error;
	return lround(correction);
}
