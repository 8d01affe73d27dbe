// SPDX-License-Identifier: GPL-2.0
/*
 * The run-up with drives that some errors make restart upon a reset. A restart takes the ring
 * down, so each drive gets only one, and an error that outlasts it ends the run-up.
 */
#include "compat.h"
#include "job.h"

#define CLASS1_COMMUNICATION 0x1000

/* Before the drives are built anew. Returns whether one is restarting. */
bool sercos_restart_note(struct sercos_job *job)
{
	struct sercos_drive *drive;
	bool any = false;

	sercos_for_each_drive(drive, job_ring(job)) {
		if (!READ_ONCE(drive->restarting))
			continue;
		/* A new configuration or a scan starts afresh; others complete the reset. */
		if (!job->config && job->run != sercos_job_scan)
			__set_bit(drive->label.address, job->restarted);
		job->awaited = drive->label;
		any = true;
	}
	return any;
}

static bool needs_restart(const struct sercos_model *model, u16 class1, u16 maker_class1)
{
	if (!model->cold_class1)
		return class1 & ~CLASS1_COMMUNICATION;
	return (class1 & model->cold_class1) || (maker_class1 & model->cold_maker_class1);
}

static void ask_errors(struct sercos_job *job, struct sercos_drive *drive)
{
	sercos_op_may_be_refused(sercos_batch_read(job, drive, IDN_CLASS1, ATTR_WORD, 2));
	sercos_op_may_be_refused(sercos_batch_read(job, drive, IDN_MAKER_CLASS1, ATTR_WORD, 2));
}

/* Sets in @due the drives that a reset would restart. Fails if one of them has had its restart. */
int sercos_restart_find_due(struct sercos_job *job, unsigned long *due)
{
	struct sercos_ring *ring = job_ring(job);
	struct sercos_drive *drive;
	int err;

	bitmap_zero(due, SERCOS_ADDRESSES);
	sercos_for_each_drive(drive, ring)
		if (sercos_drive_may_restart(drive))
			ask_errors(job, drive);
	err = sercos_batch_run(job);
	if (err)
		return err;

	sercos_for_each_drive(drive, ring) {
		const struct sercos_op *op = job->batch.first[drive->index];
		u16 class1, maker_class1;

		if (!op)
			continue;
		class1 = get_unaligned_le16(op->data);
		maker_class1 = get_unaligned_le16(op->next->data);
		if (!needs_restart(drive->model, class1, maker_class1))
			continue;
		if (test_bit(drive->label.address, job->restarted))
			return sercos_fail_drive(
				job_failure(job), SERCOS_REASON_STILL_FAULTY, &drive->label,
				"the error is still there after a restart of the drive (S-0-0011 is 0x%04X, S-0-0129 0x%04X); remove its cause, then run the ring up again",
				class1, maker_class1);
		__set_bit(drive->label.address, due);
	}
	return 0;
}

/* On arriving in CP2, since a run-up that ends there resets nothing. */
int sercos_restart_verify(struct sercos_job *job)
{
	DECLARE_BITMAP(due, SERCOS_ADDRESSES);

	if (job->target > CP2 || bitmap_empty(job->restarted, SERCOS_ADDRESSES))
		return 0;
	return sercos_restart_find_due(job, due);
}

/* The advice on fibres and switches is not the whole story if a drive was to come back. */
int sercos_restart_explain(struct sercos_job *job, int err)
{
	struct sercos_failure *failure = job_failure(job);

	if (err && job->awaited.address &&
	    (failure->reason == SERCOS_REASON_RING_OPEN ||
	     failure->reason == SERCOS_REASON_MISSING))
		sercos_failure_append(
			failure,
			"; this follows the reset of %s, which may not have come back from its restart",
			job->awaited.text);
	return err;
}
