// SPDX-License-Identifier: GPL-2.0
/*
 * The two functions of a ring in the servo thread: one takes the feedback and keeps the thread
 * in its place in the cycle, the other commits the commands.
 */
#include <errno.h>
#include <math.h>
#include <time.h>

#include "component.h"

static int64_t now(void)
{
	struct timespec time;

	clock_gettime(CLOCK_MONOTONIC, &time);
	return time.tv_sec * 1000000000LL + time.tv_nsec;
}

/* A ring fault is an amplifier fault of every drive. */
static void go_offline(struct ring *ring)
{
	if (!ring->online)
		return;
	ring->online = false;
	ring->committing = false;
	lock_judge(&ring->lock, false);
	atomic_store(&ring->keeper.phase, 0);
	for_each_drive(drive, ring)
		if (drive->axis)
			drive_latch(drive);
	reset_note_loss(ring);
}

static void fetch(struct ring *ring)
{
	int ret = sercos_loop_fetch(ring->loop, NULL);

	ring->fresh = !ret;
	if (!ret)
		ring->online = true;
	else if (ret != -EAGAIN)
		go_offline(ring);

	if (ret == -ESTALE) {
		ring->lent = true;
		keeper_ask(ring, CHORE_REFRESH);
	}
}

/* Unless the keeper has it, or has just got it. */
static bool take_loop(struct ring *ring)
{
	if (keeper_is_at(ring, CHORE_REFRESH))
		return false;
	if (ring->lent) {
		ring->lent = false;
		ring->online = true;
		for_each_drive(drive, ring)
			if (drive->axis)
				motion_resume(drive);
	}
	fetch(ring);
	return !ring->lent;
}

static bool has_the_period(struct ring *ring, long period)
{
	long cycle = sercos_loop_cycle_ns(ring->loop);

	if (period != cycle && !ring->wrong_period)
		ring_say(
			ring,
			"the thread's period is %ld ns, but the ring's cycle %ld ns; make them equal",
			period, cycle);
	ring->wrong_period = period != cycle;
	return !ring->wrong_period;
}

/* Of the rings in one thread, only the first can set its pace. */
static bool steers(const struct ring *ring)
{
	for (const struct ring *other = ring->previous; other; other = other->previous)
		if (other->task == ring->task && *other->pin->lock)
			return false;
	return true;
}

/* The reference is when the period was due, so the thread's own latency does not enter. */
static void keep_time(struct ring *ring, long period)
{
	int64_t interrupt = sercos_loop_interrupt_time(ring->loop);
	int64_t start = rtapi_task_pll_get_reference();
	long error = lock_phase(start, interrupt + *ring->pin->offset, period);

	*ring->pin->lock_error = (int32_t)error;
	if (!*ring->pin->lock) {
		if (ring->lock.steering)
			rtapi_task_pll_set_correction(0);
		ring->lock = (struct lock){ 0 };
	} else if (steers(ring)) {
		rtapi_task_pll_set_correction(lock_steer(&ring->lock, error, period));
		/* The phase alone does not tell a thread that answers the cycle before. */
		if (ring->fresh && start >= sercos_loop_deadline(ring->loop))
			lock_judge(&ring->lock, false);
	} else {
		lock_judge(&ring->lock, sercos_loop_is_in_step(ring->loop) && start > interrupt &&
						start < sercos_loop_deadline(ring->loop));
	}
}

static void count(struct ring *ring)
{
	uint64_t cycle = sercos_loop_number(ring->loop);

	if (ring->committing && cycle != ring->cycle + 1)
		++*ring->pin->slips;
	ring->cycle = cycle;
	*ring->pin->cycle = cycle;
	*ring->pin->missed = sercos_loop_missed(ring->loop);
}

static void publish(struct ring *ring)
{
	bool fault = !ring->online || ring->wrong_period;

	for_each_drive(drive, ring) {
		*drive->pin->fault = drive->fault;
		fault |= drive->fault;
	}
	*ring->pin->fault = fault;
	*ring->pin->ready = !fault && ring_is_in_time(ring);
	*ring->pin->locked = ring->lock.locked;
	keeper_publish(ring);
}

void cycle_read(void *context, long period)
{
	struct ring *ring = context;

	ring->task = rtapi_task_self();
	reset_take_requests(ring);
	if (take_loop(ring)) {
		if (ring->online && has_the_period(ring, period)) {
			keep_time(ring, period);
			count(ring);
		} else if (ring->lock.steering) {
			rtapi_task_pll_set_correction(lround(ring->lock.drift));
		}
		for_each_drive(drive, ring)
			drive_read(drive);
		reset_follow(ring);
	}
	publish(ring);
}

/* Not before the thread has its place, so that the way there counts as no missed cycles. */
static void commit(struct ring *ring)
{
	bool first = !ring->committing;
	int32_t margin;

	if (first && !ring_is_in_time(ring))
		return;
	ring->committing = true;
	if (sercos_loop_commit(ring->loop, NULL)) {
		go_offline(ring);
		return;
	}

	margin = (int32_t)fmax((double)(sercos_loop_deadline(ring->loop) - now()), INT32_MIN);
	*ring->pin->margin = margin;
	if (first || margin < *ring->pin->margin_min)
		*ring->pin->margin_min = margin;
}

void cycle_write(void *context, long period)
{
	struct ring *ring = context;
	bool enabling = false;

	(void)period;
	/* An interrupt that was late may have come by now, and its cycle can still be served. */
	if (ring->committing && !ring->fresh)
		fetch(ring);

	for_each_drive(drive, ring) {
		drive_write(drive);
		enabling |= *drive->pin->enable && !*drive->pin->enabled &&
			    (drive->on || drive->may_enable);
	}
	*ring->pin->enabling = enabling;
	*ring->pin->inhibit = enabling || !*ring->pin->ready;
	if (ring->online)
		commit(ring);
}
