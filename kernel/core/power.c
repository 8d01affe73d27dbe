// SPDX-License-Identifier: GPL-2.0
/*
 * Switching the card's transmitter on and off.
 */
#include <linux/device.h>

#include "job.h"
#include "netlink.h"

/* So that each drive has heard CP0 before the MSTs stop, even if one of them is lost. */
#define LAST_MSTS 3

static bool all_stand(struct sercos_ring *ring)
{
	struct sercos_drive *drive;

	sercos_for_each_drive(drive, ring)
		if (sercos_guard_is_braking(drive->guard) && drive->present)
			return false;
	return true;
}

/* Stop the drives under control, go to CP0 and switch the card off. Cannot fail. */
void sercos_power_off(struct sercos_ring *ring)
{
	struct sercos_drive *drive;
	bool was_running;

	spin_lock_irq(&ring->lock);
	was_running = ring->running || ring->signal;
	sercos_cycle_end_operation(ring);
	spin_unlock_irq(&ring->lock);

	if (!sercos_ring_wait(ring, all_stand, BRAKING_TIMEOUT_NS))
		dev_warn(ring->card.dev, "%s: leaving CP4 while a drive still brakes\n",
			 ring->name);

	spin_lock_irq(&ring->lock);
	sercos_cycle_end_service(ring, SERCOS_REASON_CANCELLED, "the ring was taken down");
	ring->supervised = false;
	ring->line.closed = false;
	ring->next_phase = CP0;
	spin_unlock_irq(&ring->lock);

	if (sercos_ring_wait(ring, sercos_ring_has_switched, SWITCH_TIMEOUT_NS))
		sercos_ring_wait(ring, NULL, LAST_MSTS * STARTUP_CYCLE_NS);

	spin_lock_irq(&ring->lock);
	ring->running = false;
	ring->signal = 0;
	ring->phase = CP0;
	sercos_for_each_drive(drive, ring)
		drive->present = false;
	sercos_recorder_halt(ring);
	spin_unlock_irq(&ring->lock);

	cancel_delayed_work_sync(&ring->watch_work);
	ring->card.ops->stop(ring->card.context);
	sercos_recorder_unload_tape(ring);
	if (was_running)
		sercos_notify_ring(ring, SERCOS_CMD_RING_CHANGE_NTF);
}

static int fail_card(struct sercos_job *job, int err)
{
	struct sercos_ring *ring = job_ring(job);

	spin_lock_irq(&ring->lock);
	ring->running = false;
	if (err == -ENODEV)
		sercos_cycle_fault(ring, SERCOS_FAULT_GONE);
	spin_unlock_irq(&ring->lock);

	if (err == -ENODEV)
		return sercos_job_check(job);
	return sercos_fail(job_failure(job), SERCOS_REASON_RING_FAULT,
			   "the card cannot be started: %pe", ERR_PTR(err));
}

/* Begin to send the MSTs of CP0. The card must be off. */
int sercos_power_on(struct sercos_job *job, const struct sercos_transmitter *transmitter,
		    u32 busy_timeout_ms)
{
	static const struct sercos_at_slot any_at = { .bytes = RECORD_HEADER_BYTES };
	static const struct sercos_schedule schedule = {
		.cycle_ns = STARTUP_CYCLE_NS,
		.report_us = STARTUP_REPORT_US,
		.mdt_us = STARTUP_MDT_US,
		.mdt_bytes = RECORD_HEADER_BYTES,
		.at_count = 1,
		.at = &any_at,
	};
	struct sercos_ring *ring = job_ring(job);
	int err;

	if (sercos_legend_renew(ring, transmitter->baud))
		return sercos_fail_memory(job_failure(job));

	ring->settled = false;
	spin_lock_irq(&ring->lock);
	ring->running = true;
	WRITE_ONCE(ring->fault, 0);
	ring->transmitter = *transmitter;
	ring->silent_looks = 0;
	ring->busy_timeout = (u64)busy_timeout_ms * NSEC_PER_MSEC;
	ring->announced = -1;
	ring->powered = false;
	ring->count = 0;
	ring->cycle = 0;
	sercos_guards_restart(&ring->guards);
	memset(&ring->timing, 0, sizeof(ring->timing));
	memset(&ring->line, 0, sizeof(ring->line));
	memset(&ring->ident, 0, sizeof(ring->ident));
	spin_unlock_irq(&ring->lock);

	err = ring->card.ops->start(ring->card.context, transmitter, &schedule);
	if (err)
		return fail_card(job, err);

	spin_lock_irq(&ring->lock);
	sercos_ring_watch(ring);
	spin_unlock_irq(&ring->lock);
	sercos_notify_ring(ring, SERCOS_CMD_RING_CHANGE_NTF);
	return 0;
}

int sercos_job_down(struct sercos_job *job)
{
	sercos_request_set_stage(&job->request, "stopping the drives");
	sercos_power_off(job_ring(job));
	return 0;
}

int sercos_job_test_signal(struct sercos_job *job)
{
	struct sercos_ring *ring = job_ring(job);
	const struct sercos_transmitter transmitter = {
		.baud = job->transmitter.baud ?: ring->transmitter.baud,
		.fibre_m = job->transmitter.fibre_m ?: ring->transmitter.fibre_m,
	};
	int err;

	sercos_power_off(ring);
	err = ring->card.ops->test(ring->card.context, &transmitter, job->signal);
	if (err)
		return fail_card(job, err);

	spin_lock_irq(&ring->lock);
	ring->transmitter = transmitter;
	ring->signal = job->signal;
	spin_unlock_irq(&ring->lock);
	sercos_notify_ring(ring, SERCOS_CMD_RING_CHANGE_NTF);
	return 0;
}
