/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * The inside of an axis.
 *
 * Two threads share it without a lock. The loop's thread owns all that is not marked otherwise,
 * and alone touches the drive. The worker uses the service channel, and runs a job as straight
 * code; for what must happen in the cycle it posts a step and sleeps until the loop has run it.
 * Plain data changes hands only with the atomic flags below.
 */
#ifndef LIB_AXIS_H
#define LIB_AXIS_H

#include <pthread.h>
#include <semaphore.h>
#include <stdatomic.h>

#include <sercos/job.h>

#include "diag.h"
#include "loop.h"
#include "profile.h"
#include "ring.h"
#include "units.h"

#define AXIS_MODES  4
#define PROBE_EDGES 4
#define MS	    1000000ULL

/* How long an axis may take to get its torque, to lose it, or to stand. */
#define SWITCH_TIMEOUT_MS 10000

/* Asked of the worker before an enable; with CLASS(3) it learns of the hardware enable. */
#define CHECK_ENABLE CLASS(0)

/* A job runs in the worker. A step runs with each snapshot while it returns -EINPROGRESS. */
typedef int axis_fn(struct sercos_axis *axis);

/**
 * struct job_type - what is constant about a job
 * @kind: its public name
 * @name: in words
 * @run: the job
 * @needs_torque: it starts only on an axis that follows, and ends with a halt or disable
 * @takes_axis: the application's commands do not count while it runs
 * @despite_faults: it neither waits for a reset nor ends with a stop
 */
struct job_type {
	enum sercos_job kind;
	const char *name;
	axis_fn *run;
	bool needs_torque;
	bool takes_axis;
	bool despite_faults;
};

/* A real-time bit that a job has borrowed; @signal is 0 if it has not. */
struct borrowed_bit {
	uint16_t signal;
	uint16_t before;
};

/**
 * struct job - the job in hand
 * @type: or NULL. Constant from @posted until the loop has seen @ended.
 * @posted: for the worker to begin
 * @ended: the worker has left @result and @error
 * @step: for the loop to run; it clears this when it has left @step_result
 * @step_breaks: @broken ends @step
 * @step_result: what @step returned last
 * @step_ns: ring time since @step was posted
 * @broken: the errno with which the job is to end, or 0
 * @established: a lasting job has done what it is for
 * @armed: the drive waits for a marker or edge
 * @halts: the job keeps the drive halted
 * @lowest: of the places where the axis has been during the job, in continuous counts
 * @highest: likewise
 * @idn: argument of the job; like all below, it belongs to the worker but during a step
 * @argument: of the job, in counts
 * @value: passed to or from a step
 * @bit: likewise
 * @was_low: status bit @bit has been seen low
 * @control_bit: real-time control bits 1 and 2
 * @status_bit: real-time status bits 1 and 2
 * @lent_idn: a setting that holds the argument of the job's command, or 0
 * @lent_before: its own value
 * @result: of the job
 * @error: for @result
 */
struct job {
	const struct job_type *type;
	atomic_bool posted;
	atomic_bool ended;

	_Atomic(axis_fn *) step;
	bool step_breaks;
	int step_result;
	uint64_t step_ns;
	int broken;
	bool established;
	bool armed;
	bool halts;
	int64_t lowest;
	int64_t highest;

	uint16_t idn;
	int64_t argument[2];
	int64_t value;
	unsigned int bit;
	bool was_low;
	struct borrowed_bit control_bit[2];
	struct borrowed_bit status_bit[2];
	uint16_t lent_idn;
	int64_t lent_before;
	int result;
	struct sercos_error error;
};

/**
 * struct probing - the state of the probes; the worker uses it only during its steps
 * @status: S-0-0179 in the AT, or NULL
 * @value: likewise S-0-0130 to S-0-0133
 * @edge_of: the edge that each real-time status bit signals, or 0
 * @tripped: edges that have come
 * @known: those whose @position is the latched one; for the others it is where they were seen
 * @position: continuous counts
 */
struct probing {
	const struct sercos_field *status;
	const struct sercos_field *value[PROBE_EDGES];
	unsigned int edge_of[2];
	unsigned int tripped;
	unsigned int known;
	int64_t position[PROBE_EDGES];
};

/**
 * struct watch - keeping the diagnostics fresh
 * @wanted: classes to ask for next
 * @pending: classes that the worker has been asked for
 * @asked: the same, until the worker takes them
 * @answered: the worker has left @fetched and @failed
 * @failed: the last fetch did
 * @quiet_ns: since the last answer
 * @poll_ms: how long that must be for a change bit that stays set
 * @status: the status word last seen
 * @changes: of @current
 * @current: what the application sees
 * @fetched: the worker's copy
 */
struct watch {
	unsigned int wanted;
	unsigned int pending;
	atomic_uint asked;
	atomic_bool answered;
	bool failed;
	uint64_t quiet_ns;
	unsigned int poll_ms;
	uint16_t status;
	unsigned int changes;
	struct sercos_diagnostics current;
	struct sercos_diagnostics fetched;
};

/**
 * struct motion - where the axis is, in continuous counts
 * @source: the field that @position comes from
 * @position: the feedback
 * @step: its last change in a cycle
 * @cycle: of @position
 * @sent: the position command that was last sent
 * @sent_step: its last change in a cycle
 * @sent_cycle: of @sent
 * @queued: the position command that was last queued, or @sent if that is newer
 * @anchor: where the axis was when it last moved by more than @noise
 * @noise: what does not count as motion
 * @still_ns: since @anchor was set
 */
struct motion {
	const struct sercos_field *source;
	int64_t position;
	double step;
	uint64_t cycle;
	int64_t sent;
	double sent_step;
	uint64_t sent_cycle;
	int64_t queued;
	int64_t anchor;
	int64_t noise;
	uint64_t still_ns;
};

/* What the application has asked for, and the axis has not reached yet. */
enum aim {
	AIM_NONE,
	AIM_CHECK_ENABLE,
	AIM_ENABLE,
	AIM_ON_DELAY,
	AIM_DISABLE,
	AIM_HALT,
	AIM_RESUME,
};

/**
 * struct sercos_axis - a drive in the units of its machine
 * @drive: whose it is
 * @ring: a copy of the loop's handle, without its progress callback; the worker's
 * @address: of @drive
 * @units: its scaling
 * @modulo: the range of its positions, or 0
 * @on_delay_ns: how long the drive ignores its commands after its torque has come on
 * @kind: of each operation mode
 * @external_modes: a bit for each mode whose position command refers to S-0-0053
 * @unit: of each quantity
 * @weight: one count in that unit
 * @rate: one count of position per second in the unit of velocity, or NAN
 * @online: the last snapshot came, and holds the drive
 * @halted: by the application
 * @aim: see &enum aim
 * @aim_ns: ring time since @aim was set
 * @switching: the drive has not reported the mode asked for
 * @switch_ns: ring time since it was asked
 * @failure: of the last request; its number is 0 if there is none
 * @failed_by_stop: the kernel's stop says more about @failure
 * @homed: S-0-0403, as the worker read it last
 * @foreign_command: another's command that had control of the axis when last looked at, or 0
 * @has_marker: @marker is valid
 * @marker: continuous counts
 * @motion: see there
 * @watch: see there
 * @probing: see there
 * @job: see there
 * @worker: the thread, if @has_worker
 * @has_worker: it runs
 * @process: where it runs; a child of that has a copy of the axis, but not the thread
 * @wake: posted whenever there is something for the worker
 * @quit: the worker is to end, and no step will run any more
 * @abandon: it is not even to wait for a reset
 */
struct sercos_axis {
	struct sercos_drive *drive;
	struct sercos_ring ring;
	unsigned int address;
	struct sercos_units units;
	uint32_t modulo;
	uint64_t on_delay_ns;
	enum sercos_control_kind kind[AXIS_MODES];
	unsigned int external_modes;
	enum sercos_unit unit[QUANTITIES];
	double weight[QUANTITIES];
	double rate;

	bool online;
	bool halted;
	enum aim aim;
	uint64_t aim_ns;
	bool switching;
	uint64_t switch_ns;
	struct sercos_error failure;
	bool failed_by_stop;
	atomic_bool homed;
	atomic_int foreign_command;
	bool has_marker;
	int64_t marker;
	struct motion motion;
	struct watch watch;
	struct probing probing;
	struct job job;

	pthread_t worker;
	bool has_worker;
	pid_t process;
	sem_t wake;
	atomic_bool quit;
	atomic_bool abandon;
};

static inline uint64_t cycle_ns(const struct sercos_axis *axis)
{
	return axis->drive->loop->snapshot->cycle_time;
}

static inline bool job_has_axis(const struct sercos_axis *axis)
{
	return axis->job.type && axis->job.type->takes_axis;
}

/* Until this ends, the cause of a fault, or that there is none any more, is not known. */
static inline bool reads_class1(const struct sercos_axis *axis)
{
	return axis->online && axis->has_worker &&
	       ((axis->watch.wanted | axis->watch.pending) & CLASS(1));
}

/* axis_state.c */
PRINTF_LIKE(4, 5)
int sercos_axis_refuse(const struct sercos_axis *axis, struct sercos_error *error, int number,
		       const char *format, ...);
int sercos_axis_fail_stopped(const struct sercos_axis *axis, struct sercos_error *error);
int sercos_axis_fail_offline(const struct sercos_axis *axis, struct sercos_error *error);
void sercos_axis_apply_halt(struct sercos_axis *axis);

/* axis_motion.c */
void sercos_motion_rebase(struct sercos_axis *axis);
void sercos_motion_follow(struct sercos_axis *axis);
bool sercos_motion_stands(const struct sercos_axis *axis);
bool sercos_motion_is_positioning(const struct sercos_axis *axis);
void sercos_motion_zero_efforts(struct sercos_axis *axis);
int sercos_motion_counts(const struct sercos_axis *axis, double position, int64_t *counts);

/* axis_worker.c */
int sercos_worker_start(struct sercos_axis *axis, struct sercos_error *error);
void sercos_worker_stop(struct sercos_axis *axis);
void sercos_watch_follow(struct sercos_axis *axis);
int sercos_axis_read_foreign(struct sercos_axis *axis, struct sercos_error *error);
void sercos_axis_read_homed(struct sercos_axis *axis);

/* job.c, in the loop */
int sercos_job_check(const struct sercos_axis *axis, const struct job_type *type,
		     struct sercos_error *error);
void sercos_job_start(struct sercos_axis *axis, const struct job_type *type);
int sercos_job_begin(struct sercos_axis *axis, const struct job_type *type,
		     struct sercos_error *error);
int sercos_job_counts(const struct sercos_axis *axis, double position, int64_t *counts,
		      struct sercos_error *error);
void sercos_job_break(struct sercos_axis *axis, int number);
void sercos_job_follow(struct sercos_axis *axis);
void sercos_probing_follow(struct sercos_axis *axis);

/* In the worker. A failure is in &job.error. */
int sercos_job_step(struct sercos_axis *axis, axis_fn *step);
int sercos_job_await(struct sercos_axis *axis, axis_fn *step);
int sercos_job_pause(struct sercos_axis *axis, unsigned int ms);
int sercos_job_offers(struct sercos_axis *axis, uint16_t idn, const char *purpose);
int sercos_job_check_marker(struct sercos_axis *axis);
int sercos_job_check_probes(struct sercos_axis *axis, unsigned int edges);
int sercos_job_read(struct sercos_axis *axis, uint16_t idn, int64_t *counts);
int sercos_job_write(struct sercos_axis *axis, uint16_t idn, int64_t counts);
int sercos_job_lend(struct sercos_axis *axis, uint16_t idn, int64_t counts);
int sercos_job_launch(struct sercos_axis *axis, uint16_t idn);
int sercos_job_poll(struct sercos_axis *axis, uint16_t idn);
int sercos_job_complete(struct sercos_axis *axis, uint16_t idn, unsigned int status_bit);
int sercos_job_hold(struct sercos_axis *axis, uint16_t idn);
int sercos_job_clear(struct sercos_axis *axis, uint16_t idn, int result);
int sercos_job_borrow_control_bit(struct sercos_axis *axis, uint16_t signal);
int sercos_job_borrow_status_bit(struct sercos_axis *axis, uint16_t signal);
int sercos_job_set_bit(struct sercos_axis *axis, unsigned int bit, bool on);
void sercos_job_return_bits(struct sercos_axis *axis);

#endif /* LIB_AXIS_H */
