// SPDX-License-Identifier: GPL-2.0
/*
 * The way up through the phases, and down again.
 *
 * Each phase has work to do on arriving in it and work to do before leaving it. A run-up
 * that stops, or fails, stays where it is; the next one goes on with what is left.
 */
#include <linux/device.h>

#include "job.h"
#include "netlink.h"

/* The standard's windows for CP1 and CP2 are not public; these suit the drives' manuals. */
#define STARTUP_REPORT_US 600
#define STARTUP_MDT_US	  1500

#define BRAKING_TIMEOUT_NS (10ULL * NSEC_PER_SEC)
#define SWITCH_TIMEOUT_NS  NSEC_PER_SEC
#define SLOTS_TIMEOUT_NS   (5ULL * NSEC_PER_SEC)
/* So that each drive has heard CP0 before the MSTs stop, even if one of them is lost. */
#define LAST_MSTS 3

static bool all_stand(struct sercos_ring *ring)
{
	struct sercos_drive *drive;

	sercos_for_each_drive(drive, ring)
		if (drive->guard.braking && drive->present)
			return false;
	return true;
}

static bool has_switched(struct sercos_ring *ring)
{
	return ring->phase == ring->next_phase && ring->announced == ring->next_phase;
}

static bool all_send(struct sercos_ring *ring)
{
	struct sercos_drive *drive;

	sercos_for_each_drive(drive, ring)
		if (!drive->valid)
			return false;
	return true;
}

/* A drive that has fallen out of the ring comes back only by way of CP0. */
static bool has_lost_a_drive(struct sercos_ring *ring)
{
	struct sercos_drive *drive;

	sercos_for_each_drive(drive, ring)
		if (ring->phase >= CP2 && !drive->present)
			return true;
	return false;
}

static bool is_operating(struct sercos_ring *ring)
{
	return ring->operating;
}

/* Stop the drives under control, go to CP0 and switch the card off. Cannot fail. */
void sercos_phase_switch_off(struct sercos_ring *ring)
{
	struct sercos_drive *drive;
	bool was_running;

	spin_lock_irq(&ring->lock);
	was_running = ring->running;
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

	if (sercos_ring_wait(ring, has_switched, SWITCH_TIMEOUT_NS))
		sercos_ring_wait(ring, NULL, LAST_MSTS * STARTUP_CYCLE_NS);

	spin_lock_irq(&ring->lock);
	ring->running = false;
	ring->phase = CP0;
	sercos_for_each_drive(drive, ring)
		drive->present = false;
	spin_unlock_irq(&ring->lock);

	ring->card.ops->stop(ring->card.context);
	if (was_running)
		sercos_notify_ring(ring, SERCOS_CMD_RING_CHANGE_NTF);
}

static int switch_on(struct sercos_job *job, unsigned int baud, u32 busy_timeout_ms)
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

	ring->settled = false;
	spin_lock_irq(&ring->lock);
	ring->running = true;
	WRITE_ONCE(ring->fault, 0);
	ring->baud = baud;
	ring->busy_timeout = (u64)busy_timeout_ms * NSEC_PER_MSEC;
	ring->announced = -1;
	ring->powered = false;
	ring->count = 0;
	ring->cycle = 0;
	ring->pace.missed = 0;
	memset(&ring->line, 0, sizeof(ring->line));
	memset(&ring->ident, 0, sizeof(ring->ident));
	sercos_ring_watch(ring);
	spin_unlock_irq(&ring->lock);

	err = ring->card.ops->start(ring->card.context, baud, &schedule);
	if (err) {
		spin_lock_irq(&ring->lock);
		ring->running = false;
		spin_unlock_irq(&ring->lock);
		return sercos_fail(job_failure(job), SERCOS_REASON_RING_FAULT,
				   "the card cannot be started: %pe", ERR_PTR(err));
	}

	sercos_notify_ring(ring, SERCOS_CMD_RING_CHANGE_NTF);
	return 0;
}

static bool is_restarting(struct sercos_ring *ring)
{
	struct sercos_drive *drive;

	sercos_for_each_drive(drive, ring)
		if (READ_ONCE(drive->restarting))
			return true;
	return false;
}

static bool was_broken_off(const struct sercos_job *job)
{
	enum sercos_reason reason = job_failure(job)->reason;

	return reason == SERCOS_REASON_RING_FAULT || reason == SERCOS_REASON_HANDSHAKE ||
	       reason == SERCOS_REASON_BUSY;
}

/* Begin anew in CP0: with @config, or to scan if that is NULL. */
static int restart(struct sercos_job *job, struct sercos_config *config)
{
	struct sercos_ring *ring = job_ring(job);

	sercos_request_set_stage(&job->request, "starting");
	sercos_phase_switch_off(ring);
	job->patient = is_restarting(ring);

	if (!config) {
		sercos_drives_clear(ring);
		return switch_on(job, job->baud ?: ring->baud, DEFAULT_BUSY_TIMEOUT_MS);
	}

	if (sercos_drives_configure(ring, config))
		return sercos_fail_memory(job_failure(job));
	job->config = NULL;
	return switch_on(job, config->slots.baud, config->busy_timeout_ms);
}

/* Set a flag that a fault clears, unless that has just happened. */
static int raise_flag(struct sercos_job *job, bool *flag)
{
	struct sercos_ring *ring = job_ring(job);

	spin_lock_irq(&ring->lock);
	*flag = !ring->fault && !ring->gone;
	spin_unlock_irq(&ring->lock);
	return sercos_job_check(job);
}

static int await_slots(struct sercos_job *job)
{
	struct sercos_ring *ring = job_ring(job);
	struct sercos_drive *drive;
	int met;

	sercos_request_set_stage(&job->request, "waiting for the ATs");
	met = sercos_job_wait(job, all_send, SLOTS_TIMEOUT_NS);
	if (met)
		return min(met, 0);

	sercos_for_each_drive(drive, ring)
		if (READ_ONCE(drive->ats_lost) || drive->index == ring->drive_count - 1)
			break;
	return sercos_fail_drive(job_failure(job), SERCOS_REASON_MISSING, &drive->label,
				 "sends no AT in its slot at %u us in CP%u", drive->slot.t1,
				 READ_ONCE(ring->phase));
}

static int lay_out(struct sercos_job *job)
{
	return sercos_identify_layouts(job) ?: sercos_layout_plan(job) ?:
	       sercos_choices_explain(job, sercos_layout_write(job, false));
}

/* The start-up values come before the layout, as they can change what the drive takes. */
static int arrive_in_cp2(struct sercos_job *job)
{
	struct sercos_ring *ring = job_ring(job);
	int err = raise_flag(job, &ring->serving) ?: sercos_identify(job);

	if (err || sercos_ring_is_scanned(ring))
		return err;
	return sercos_settings_write_modes(job) ?: sercos_settings_write(job, CP2) ?: lay_out(job);
}

static int leave_cp2(struct sercos_job *job)
{
	int err = sercos_identify_layouts(job) ?: sercos_layout_write(job, true) ?:
		  sercos_layout_prepare_card(job) ?: sercos_check_reset(job);

	return err ?: sercos_choices_explain(job, sercos_check_ready(job, CP3));
}

static int arrive_in_cp3(struct sercos_job *job)
{
	return await_slots(job) ?: raise_flag(job, &job_ring(job)->supervised) ?:
	       sercos_choices_check(job) ?: sercos_settings_write(job, CP3);
}

static int leave_cp3(struct sercos_job *job)
{
	/* In this order, as a drive may adjust its scaling during the check. */
	return sercos_check_ready(job, CP4) ?: sercos_limits_read(job);
}

/* Some drives' data counts only from the second cycle of CP4, where the image opens. */
static int arrive_in_cp4(struct sercos_job *job)
{
	int err = sercos_settings_write(job, CP4) ?:
			  await_slots(job)	  ?:
						    raise_flag(job, &job_ring(job)->opening);

	return err ?: min(sercos_job_wait(job, is_operating, SWITCH_TIMEOUT_NS), 0);
}

static const struct {
	int (*arrive)(struct sercos_job *job);
	int (*leave)(struct sercos_job *job);
} phases[] = {
	[CP0] = { sercos_find_closure },
	[CP1] = { sercos_find_drives },
	[CP2] = { arrive_in_cp2, leave_cp2 },
	[CP3] = { arrive_in_cp3, leave_cp3 },
	[CP4] = { arrive_in_cp4 },
};

static int step_up(struct sercos_job *job, enum sercos_phase phase)
{
	struct sercos_ring *ring = job_ring(job);

	ring->settled = false;
	spin_lock_irq(&ring->lock);
	if (!ring->fault)
		ring->next_phase = phase;
	spin_unlock_irq(&ring->lock);

	/* Not to be cancelled: the next job must find the ring in one phase or the other. */
	if (!sercos_ring_wait(ring, has_switched, SWITCH_TIMEOUT_NS)) {
		spin_lock_irq(&ring->lock);
		if (!ring->fault)
			sercos_cycle_fault(ring, SERCOS_FAULT_CARD);
		spin_unlock_irq(&ring->lock);
	}
	if (!READ_ONCE(ring->fault))
		sercos_notify_ring(ring, SERCOS_CMD_RING_CHANGE_NTF);
	return sercos_job_check(job);
}

static int climb_once(struct sercos_job *job)
{
	struct sercos_ring *ring = job_ring(job);
	enum sercos_phase phase = READ_ONCE(ring->phase);
	int err = sercos_job_check(job);

	while (!err) {
		if (!ring->settled) {
			err = phases[phase].arrive(job);
			ring->settled = !err;
		} else if (phase == job->target) {
			break;
		} else {
			err = phases[phase].leave ? phases[phase].leave(job) : 0;
			err = err ?: step_up(job, ++phase);
		}
	}
	return err;
}

/* Each drive may be restarted by its reset, which takes the ring down; so go round again. */
static int climb(struct sercos_job *job)
{
	struct sercos_ring *ring = job_ring(job);
	unsigned int tries = ring->drive_count;
	int err = climb_once(job);

	while (err && tries-- && was_broken_off(job) && is_restarting(ring)) {
		memset(job_failure(job), 0, sizeof(*job_failure(job)));
		err = restart(job, ring->config) ?: climb_once(job);
	}
	return err;
}

int sercos_job_up(struct sercos_job *job)
{
	return restart(job, job->config) ?: climb(job);
}

int sercos_job_phase(struct sercos_job *job)
{
	struct sercos_ring *ring = job_ring(job);
	bool has_layout = ring->drive_count && !sercos_ring_is_scanned(ring);
	bool can_go_on;

	if (job->target > CP2 && !ring->config)
		return sercos_fail(job_failure(job), SERCOS_REASON_STATE,
				   "CP%u needs a configuration: run the ring up from a ring file",
				   job->target);

	spin_lock_irq(&ring->lock);
	can_go_on = ring->running && !ring->fault && ring->phase <= job->target &&
		    (has_layout || job->target <= CP2) && !has_lost_a_drive(ring);
	spin_unlock_irq(&ring->lock);

	return (can_go_on ? 0 : restart(job, ring->config)) ?: climb(job);
}

int sercos_job_down(struct sercos_job *job)
{
	sercos_request_set_stage(&job->request, "stopping the drives");
	sercos_phase_switch_off(job_ring(job));
	return 0;
}

int sercos_job_scan(struct sercos_job *job)
{
	job->target = CP2;
	return restart(job, NULL) ?: climb(job);
}
