/* SPDX-License-Identifier: GPL-2.0 */
/*
 * Jobs: the requests that change a ring's phase. They run on the ring's work queue, one at
 * a time, and sleep while the cycle does what they have set up.
 *
 * A function here that fails has filled in the job's failure, and returns its errno.
 */
#ifndef SERCOS_JOB_H
#define SERCOS_JOB_H

#include "request.h"

/**
 * struct sercos_op - one access to a drive within a batch
 * @procedure: the command; or, if it has no action, only its transfer
 * @job: whose batch it is in
 * @drive: where it goes
 * @node: in the batch
 * @next: the next for the same drive
 * @optional: the drive may refuse it without failing the batch
 * @result: receives a 2-byte value that was read
 * @data: the value
 */
struct sercos_op {
	struct sercos_procedure procedure;
	struct sercos_job *job;
	struct sercos_drive *drive;
	struct list_head node;
	struct sercos_op *next;
	bool optional;
	u16 *result;
	u8 data[];
};

/**
 * struct sercos_batch - accesses that run in order for each drive, all drives at once
 * @ops: all of them
 * @first: for each drive, by index
 * @last: likewise
 * @count: of @ops
 * @spent: it has been run; the next addition begins a new batch
 * @no_memory: an addition failed
 * @running: drives that have one under way. This and @failed are under the ring's lock.
 * @failed: the first that failed
 */
struct sercos_batch {
	struct list_head ops;
	struct sercos_op *first[SERCOS_MAX_DRIVES];
	struct sercos_op *last[SERCOS_MAX_DRIVES];
	unsigned int count;
	bool spent;
	bool no_memory;
	unsigned int running;
	struct sercos_op *failed;
};

/**
 * struct sercos_job - a job
 * @request: the request that it answers
 * @work: on the ring's queue
 * @run: what it does
 * @config: for a run-up, until the ring takes it
 * @target: the phase to stop in
 * @transmitter: for a scan or a test signal; 0 for what was used last
 * @signal: the test signal
 * @reached: the phase at its end
 * @unasked: the ring is recovering by itself
 * @patient: a drive is restarting, so the ring may take long to close
 * @awaited: the last drive that was; its address is 0 if there is none
 * @restarted: the addresses of the drives that have had their restart
 * @found: the addresses that a scan found
 * @batch: its accesses to the drives
 */
struct sercos_job {
	struct sercos_request request;
	struct work_struct work;
	int (*run)(struct sercos_job *job);
	struct sercos_config *config;
	enum sercos_phase target;
	struct sercos_transmitter transmitter;
	enum sercos_signal signal;
	enum sercos_phase reached;
	bool unasked;
	bool patient;
	struct sercos_label awaited;
	DECLARE_BITMAP(restarted, SERCOS_ADDRESSES);
	DECLARE_BITMAP(found, SERCOS_ADDRESSES);
	struct sercos_batch batch;
};

/* The failure of a job, and the ring that it works on. */
#define job_failure(job) (&(job)->request.failure)
#define job_ring(job)	 ((job)->request.ring)

/* Evaluated under the ring's lock. */
typedef bool sercos_condition(struct sercos_ring *ring);

#define SWITCH_TIMEOUT_NS NSEC_PER_SEC
/* In a row, for the ring to count as closed. */
#define CLOSING_MSTS 10

/* job.c */
bool sercos_ring_has_switched(struct sercos_ring *ring);
bool sercos_job_is_interrupted(const struct sercos_job *job);
int sercos_job_check(struct sercos_job *job);
bool sercos_ring_wait(struct sercos_ring *ring, sercos_condition *condition, u64 timeout_ns);
int sercos_job_wait(struct sercos_job *job, sercos_condition *condition, u64 timeout_ns);

/* batch.c. An addition returns NULL if memory is short, which fails the run. */
struct sercos_op *sercos_batch_read(struct sercos_job *job, struct sercos_drive *drive, u16 idn,
				    u32 attribute, unsigned int capacity);
struct sercos_op *sercos_batch_read_word(struct sercos_job *job, struct sercos_drive *drive,
					 u16 idn, u16 *result);
struct sercos_op *sercos_batch_read_attribute(struct sercos_job *job, struct sercos_drive *drive,
					      u16 idn);
struct sercos_op *sercos_batch_write(struct sercos_job *job, struct sercos_drive *drive, u16 idn,
				     u32 attribute, unsigned int length);
void sercos_batch_write_word(struct sercos_job *job, struct sercos_drive *drive, u16 idn,
			     u16 value);
struct sercos_op *sercos_batch_command(struct sercos_job *job, struct sercos_drive *drive, u16 idn,
				       enum sercos_action action);
void sercos_op_may_be_refused(struct sercos_op *op);
int sercos_batch_run(struct sercos_job *job);
void sercos_batch_free(struct sercos_batch *batch);

/* The results stay until the next addition. */
#define sercos_for_each_op(op, job) list_for_each_entry(op, &(job)->batch.ops, node)
#define op_xfer(op)		    (&(op)->procedure.xfer)

/* power.c */
int sercos_power_on(struct sercos_job *job, const struct sercos_transmitter *transmitter,
		    u32 busy_timeout_ms);
void sercos_power_off(struct sercos_ring *ring);
int sercos_job_down(struct sercos_job *job);
int sercos_job_test_signal(struct sercos_job *job);

/* phase.c */
bool sercos_ring_has_lost_a_drive(struct sercos_ring *ring);
int sercos_job_switch(struct sercos_job *job, enum sercos_phase phase);
int sercos_job_up(struct sercos_job *job);
int sercos_job_phase(struct sercos_job *job);
int sercos_job_scan(struct sercos_job *job);

/* recover.c */
void sercos_recover_note(struct sercos_job *job);
void sercos_recover_if_due(struct sercos_ring *ring);

/* restart.c */
bool sercos_restart_note(struct sercos_job *job);
int sercos_restart_find_due(struct sercos_job *job, unsigned long *due);
int sercos_restart_verify(struct sercos_job *job);
int sercos_restart_explain(struct sercos_job *job, int err);

/* nl_phase.c */
struct sercos_job *sercos_job_new_own(struct sercos_ring *ring);
void sercos_job_queue(struct sercos_job *job);

/* find.c */
int sercos_find_closure(struct sercos_job *job);
int sercos_find_drives(struct sercos_job *job);

/* identify.c */
int sercos_identify(struct sercos_job *job);
int sercos_identify_layouts(struct sercos_job *job);

/* choices.c */
int sercos_choices_check(struct sercos_job *job);
int sercos_choices_explain(struct sercos_job *job, int err);

/* layout.c */
int sercos_layout_plan(struct sercos_job *job);
int sercos_layout_write(struct sercos_job *job, bool only_stale);
int sercos_layout_prepare_card(struct sercos_job *job);

/* settings.c */
int sercos_settings_write_modes(struct sercos_job *job);
int sercos_settings_write(struct sercos_job *job);

/* check.c */
int sercos_check_reset(struct sercos_job *job);
int sercos_check_ready(struct sercos_job *job, enum sercos_phase phase);

/* scaling.c */
int sercos_scaling_read(struct sercos_job *job);
struct sercos_drive_units sercos_scaling_units(const struct sercos_drive *drive);

/* limits.c */
int sercos_limits_read(struct sercos_job *job);

#endif /* SERCOS_JOB_H */
