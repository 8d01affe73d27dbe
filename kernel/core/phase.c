// SPDX-License-Identifier: GPL-2.0
/*
 * The way up through the phases, and down again.
 *
 * Each phase has work to do on arriving in it and work to do before leaving it. A run-up
 * that stops, or fails, stays where it is; the next one goes on with what is left.
 */
#include "job.h"
#include "netlink.h"

#define MOST_STEPS 5
/* A card moves its MST by a 1024th of the cycle, and at most this, each time. */
#define MOST_SLEW_NS	 4000
#define SLOTS_TIMEOUT_NS (5ULL * NSEC_PER_SEC)

static bool all_send(struct sercos_ring *ring)
{
	struct sercos_drive *drive;

	sercos_for_each_drive(drive, ring)
		if (!drive->valid)
			return false;
	return true;
}

/* A drive that has fallen out of the ring comes back only by way of CP0. */
bool sercos_ring_has_lost_a_drive(struct sercos_ring *ring)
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

/* Begin anew in CP0: with @config, or to scan if that is NULL. */
static int restart(struct sercos_job *job, struct sercos_config *config)
{
	struct sercos_ring *ring = job_ring(job);
	struct sercos_transmitter transmitter = ring->transmitter;

	sercos_request_set_stage(&job->request, "starting");
	sercos_power_off(ring);
	job->patient = sercos_restart_note(job);

	if (!config) {
		sercos_drives_clear(ring);
		transmitter.baud = job->transmitter.baud ?: transmitter.baud;
		return sercos_power_on(job, &transmitter, DEFAULT_BUSY_TIMEOUT_MS);
	}

	/* A run-up resets every drive, but only if someone asked for a run-up. */
	if (sercos_drives_configure(ring, config, job->unasked || job->patient))
		return sercos_fail_memory(job_failure(job));
	job->config = NULL;
	transmitter =
		(struct sercos_transmitter){ config->slots.baud, config->fibre_m, config->follow };
	return sercos_power_on(job, &transmitter, config->busy_timeout_ms);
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
		if (READ_ONCE(drive->ats_lost))
			return sercos_fail_drive(job_failure(job), SERCOS_REASON_MISSING,
						 &drive->label,
						 "sends no AT in its slot at %u us in CP%u",
						 drive->slot.t1, READ_ONCE(ring->phase));
	return sercos_fail(job_failure(job), SERCOS_REASON_MISSING,
			   "the ATs of all drives did not come in time in CP%u",
			   READ_ONCE(ring->phase));
}

static int open_service(struct sercos_job *job)
{
	return raise_flag(job, &job_ring(job)->serving) ?: sercos_identify(job);
}

/* The start-up values come before the layout, as they can change what the drive takes. */
static int configure(struct sercos_job *job)
{
	int err;

	if (sercos_ring_is_scanned(job_ring(job)))
		return 0;

	err = sercos_settings_write_modes(job) ?: sercos_settings_write(job);
	if (!err)
		err = sercos_identify_layouts(job) ?: sercos_layout_plan(job);
	return err ?: sercos_choices_explain(job, sercos_layout_write(job, false));
}

static int restore_layout(struct sercos_job *job)
{
	return sercos_identify_layouts(job) ?: sercos_layout_write(job, true);
}

static int describe(struct sercos_job *job)
{
	struct sercos_ring *ring = job_ring(job);

	if (sercos_legend_renew(ring, ring->transmitter.baud))
		return sercos_fail_memory(job_failure(job));
	return 0;
}

static int prepare_recorder(struct sercos_job *job)
{
	if (sercos_recorder_load_tape(job_ring(job)))
		return sercos_fail_memory(job_failure(job));
	return describe(job);
}

static int check_for_cp3(struct sercos_job *job)
{
	return sercos_choices_explain(job, sercos_check_ready(job, CP3));
}

static int check_for_cp4(struct sercos_job *job)
{
	return sercos_check_ready(job, CP4);
}

static int supervise(struct sercos_job *job)
{
	return raise_flag(job, &job_ring(job)->supervised);
}

static bool is_in_step(struct sercos_ring *ring)
{
	return ring->line.in_step;
}

static int get_in_step(struct sercos_job *job)
{
	const struct sercos_config *config = job_ring(job)->config;
	u32 cycle_ns = config->slots.cycle_ns;
	u32 cycles = max(1024U, cycle_ns / MOST_SLEW_NS);
	int met;

	if (!config->follow)
		return 0;

	/* Twice what the longest way, half a cycle, takes. */
	sercos_request_set_stage(&job->request, "getting in step with the sync input");
	met = sercos_job_wait(job, is_in_step, (u64)cycles * cycle_ns);
	if (met)
		return min(met, 0);
	return sercos_fail(
		job_failure(job), SERCOS_REASON_NO_SYNC,
		"the ring does not get in step with its sync input; check the cable, and that the leading ring is in CP3 or CP4 with the same cycle");
}

/* Some drives' data counts only from the second cycle of CP4, where the image opens. */
static int open_image(struct sercos_job *job)
{
	int err = raise_flag(job, &job_ring(job)->opening);

	return err ?: min(sercos_job_wait(job, is_operating, SWITCH_TIMEOUT_NS), 0);
}

typedef int step_fn(struct sercos_job *job);

static step_fn *const on_arriving[][MOST_STEPS] = {
	[CP0] = { sercos_find_closure },
	[CP1] = { sercos_find_drives },
	[CP2] = { open_service, configure, sercos_restart_verify },
	[CP3] = { await_slots, supervise, sercos_choices_check, sercos_settings_write,
		  get_in_step },
	[CP4] = { sercos_settings_write, await_slots, open_image },
};

static step_fn *const before_leaving[][MOST_STEPS] = {
	[CP2] = { restore_layout, sercos_layout_prepare_card, prepare_recorder, sercos_check_reset,
		  check_for_cp3 },
	/* In this order, as a drive may adjust its scaling during the check. */
	[CP3] = { check_for_cp4, sercos_scaling_read, sercos_limits_read, describe },
};

static int take_steps(struct sercos_job *job, step_fn *const *steps)
{
	unsigned int i;
	int err = 0;

	for (i = 0; !err && i < MOST_STEPS && steps[i]; i++)
		err = steps[i](job);
	return err;
}

/* Go to the next phase, or from CP1 back to CP0. */
int sercos_job_switch(struct sercos_job *job, enum sercos_phase phase)
{
	struct sercos_ring *ring = job_ring(job);

	ring->settled = false;
	spin_lock_irq(&ring->lock);
	if (!ring->fault)
		ring->next_phase = phase;
	spin_unlock_irq(&ring->lock);

	/* Not to be cancelled: the next job must find the ring in one phase or the other. */
	if (!sercos_ring_wait(ring, sercos_ring_has_switched, SWITCH_TIMEOUT_NS)) {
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

	while (!err && !(ring->settled && phase == job->target)) {
		if (ring->settled) {
			err = take_steps(job, before_leaving[phase]);
			err = err ?: sercos_job_switch(job, phase + 1);
			phase++;
		} else {
			err = take_steps(job, on_arriving[phase]);
			ring->settled = !err;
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

	while (err && tries-- && sercos_reason_is_silence(job_failure(job)->reason) &&
	       sercos_drives_any_restarts(ring)) {
		memset(job_failure(job), 0, sizeof(*job_failure(job)));
		err = restart(job, ring->config) ?: climb_once(job);
	}
	return sercos_restart_explain(job, err);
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
	can_go_on = !job->unasked && ring->running && !ring->fault && ring->phase <= job->target &&
		    (has_layout || job->target <= CP2) && !sercos_ring_has_lost_a_drive(ring);
	spin_unlock_irq(&ring->lock);

	return (can_go_on ? 0 : restart(job, ring->config)) ?: climb(job);
}

int sercos_job_scan(struct sercos_job *job)
{
	job->target = CP2;
	return restart(job, NULL) ?: climb(job);
}
