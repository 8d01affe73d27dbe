// SPDX-License-Identifier: GPL-2.0
/*
 * Resets: a run-up if the ring needs one, and then one drive after the other, as the reset of
 * some drives restarts them and so breaks the ring.
 */
#include <errno.h>

#include "component.h"

static bool rises(bool level, bool *was_high)
{
	bool edge = level && !*was_high;

	*was_high = level;
	return edge;
}

/* Before the feedback is taken, so that a run-up which has ended shows in that. */
void reset_take_requests(struct ring *ring)
{
	struct resetting *resetting = &ring->resetting;
	bool all = rises(*ring->pin->reset, &resetting->was_high);

	resetting->running_up = keeper_is_at(ring, CHORE_RUN_UP);
	if (all)
		*ring->pin->margin_min = *ring->pin->margin;
	for_each_drive(drive, ring) {
		if ((rises(*drive->pin->reset, &drive->reset_was_high) || all) && drive->fault) {
			drive->reset_wanted = true;
			resetting->ran_up = false;
		}
	}
}

static void want_all(struct ring *ring, bool wanted)
{
	for_each_drive(drive, ring)
		drive->reset_wanted = wanted && drive->fault;
}

/* The ring has left CP4. If a reset did that, it also has to clear the faults that follow. */
void reset_note_loss(struct ring *ring)
{
	if (ring->resetting.drive || keeper_is_at(ring, CHORE_RUN_UP))
		want_all(ring, true);
	else
		keeper_ask(ring, CHORE_EXPLAIN);
}

static bool has_ended(struct ring *ring, struct drive *drive)
{
	int ret = sercos_axis_result(drive->axis, &ring->error);

	if (ret == -EINPROGRESS)
		return false;
	if (ret) {
		ring_say_error(ring);
		drive->reset_wanted = false;
	}
	if (!ring->online)
		want_all(ring, false);
	return true;
}

/* A drive that was lost comes back only by a run-up, for which none is switched off. */
static bool needs_run_up(const struct ring *ring)
{
	bool lost = !ring->online;

	for_each_drive(drive, ring) {
		if (drive->on)
			return false;
		lost |= drive->axis && drive->reset_wanted &&
			(sercos_axis_state(drive->axis) == SERCOS_AXIS_OFFLINE ||
			 (ring->fresh && !sercos_drive_is_valid(drive->handle)));
	}
	return lost;
}

static void serve(struct ring *ring, struct drive *drive)
{
	enum sercos_axis_state state =
		drive->axis ? sercos_axis_state(drive->axis) : SERCOS_AXIS_NOT_READY;

	if (drive->tasks.running)
		return;
	if (state != SERCOS_AXIS_FAULT && state != SERCOS_AXIS_OFFLINE) {
		drive->fault = ring->wrong_period;
		drive->unexplained = false;
		drive->reset_wanted = false;
	} else if (sercos_axis_reset(drive->axis, &ring->error)) {
		ring_say_error(ring);
		drive->reset_wanted = false;
	} else {
		drive->unexplained = false;
		ring->resetting.drive = drive;
	}
}

static struct drive *next_to_reset(const struct ring *ring)
{
	for_each_drive(drive, ring)
		if (drive->reset_wanted)
			return drive;
	return NULL;
}

void reset_follow(struct ring *ring)
{
	struct resetting *resetting = &ring->resetting;
	struct drive *drive;

	if (resetting->running_up || (resetting->drive && !has_ended(ring, resetting->drive)))
		return;
	resetting->drive = NULL;
	drive = next_to_reset(ring);
	if (!drive)
		return;

	if (!resetting->ran_up && needs_run_up(ring)) {
		resetting->ran_up = true;
		keeper_ask(ring, CHORE_RUN_UP);
	} else if (ring->online) {
		serve(ring, drive);
	} else {
		want_all(ring, false);
	}
}
