// SPDX-License-Identifier: GPL-2.0
/*
 * The commands of a run-up: the reset, and the checks that let a drive into CP3 and CP4.
 */
#include <linux/slab.h>

#include "compat.h"
#include "job.h"

/* Add to a failed command's report what the drive has to say, as far as it will. */
static int explain(struct sercos_job *job, struct sercos_drive *drive, u16 command, u16 list)
{
	struct sercos_failure *failure = job_failure(job);
	struct sercos_op *idns = NULL, *text;
	struct sercos_failure *original;
	unsigned int i;

	original = kmemdup(failure, sizeof(*failure), GFP_KERNEL);
	if (!original)
		return failure->error;

	if (list)
		idns = sercos_batch_read(job, drive, list, ATTR_WORD_LIST,
					 sizeof(failure->bad_idns));
	text = sercos_batch_read(job, drive, IDN_DIAGNOSTIC, ATTR_BYTE_LIST,
				 sizeof(failure->diagnostic));
	sercos_op_may_be_refused(idns);
	sercos_op_may_be_refused(text);
	sercos_batch_command(job, drive, command, SERCOS_ACTION_CANCEL);
	sercos_batch_run(job);
	*failure = *original;
	kfree(original);

	for (i = 0; idns && !op_xfer(idns)->reason && i < op_xfer(idns)->length / 2; i++) {
		u16 idn = get_unaligned_le16(idns->data + 2 * i);

		if (!i)
			sercos_failure_append(failure, "; " IDN_FORMAT " names", IDN_ARGS(list));
		sercos_failure_append(failure, "%s " IDN_FORMAT, i ? "," : "", IDN_ARGS(idn));
		failure->bad_idns[failure->bad_idn_count++] = idn;
	}

	if (text && !op_xfer(text)->reason && op_xfer(text)->length) {
		failure->diagnostic_length = op_xfer(text)->length;
		memcpy(failure->diagnostic, text->data, failure->diagnostic_length);
		sercos_failure_append(failure, "; S-0-0095 says \"");
		sercos_failure_append_text(failure, failure->diagnostic,
					   strnlen(failure->diagnostic,
						   failure->diagnostic_length));
		sercos_failure_append(failure, "\"");
	}
	return failure->error;
}

static void add_command(struct sercos_job *job, struct sercos_drive *drive, u16 command)
{
	struct sercos_op *op = sercos_batch_command(job, drive, command, SERCOS_ACTION_RUN);

	if (op)
		op->procedure.keep_failed = true;
}

/* @list is the IDN that names the causes of a failure, or 0. */
static int run_commands(struct sercos_job *job, u16 command, u16 list)
{
	int err = sercos_batch_run(job);

	if (err && job_failure(job)->reason == SERCOS_REASON_COMMAND_FAILED)
		return explain(job, job->batch.failed->drive, command, list);
	return err;
}

static int run_everywhere(struct sercos_job *job, u16 command, u16 list)
{
	struct sercos_drive *drive;

	sercos_for_each_drive(drive, job_ring(job))
		add_command(job, drive, command);
	return run_commands(job, command, list);
}

/* One at a time, so that it is known which drive has restarted when the ring breaks. */
static int restart_those_due(struct sercos_job *job)
{
	DECLARE_BITMAP(due, SERCOS_ADDRESSES);
	int err = sercos_restart_find_due(job, due);
	struct sercos_drive *drive;

	sercos_for_each_drive(drive, job_ring(job)) {
		if (!err && test_bit(drive->label.address, due)) {
			add_command(job, drive, IDN_RESET);
			err = run_commands(job, IDN_RESET, 0);
		}
	}
	return err;
}

/* The reset erases the record of how a drive lost the ring, so that is saved first. */
static int save_interface_status(struct sercos_job *job)
{
	struct sercos_ring *ring = job_ring(job);
	struct sercos_drive *drive;
	struct sercos_op *op;
	int err;

	/* A second attempt would find only what the reset of the first has left. */
	if (READ_ONCE(ring->last_fault))
		return 0;

	sercos_for_each_drive(drive, ring)
		if (READ_ONCE(ring->unexplained) ||
		    (READ_ONCE(drive->status) & SERCOS_STATUS_CLASS1))
			sercos_op_may_be_refused(sercos_batch_read(job, drive, IDN_INTERFACE_STATUS,
								   ATTR_WORD, 2));
	err = sercos_batch_run(job);

	mutex_lock(&ring->layout_lock);
	sercos_for_each_op(op, job)
		op->drive->interface_status = get_unaligned_le16(op->data);
	spin_lock_irq(&ring->lock);
	if (!err && ring->unexplained) {
		ring->last_fault = ring->unexplained;
		ring->unexplained = 0;
	}
	spin_unlock_irq(&ring->lock);
	mutex_unlock(&ring->layout_lock);
	return err;
}

int sercos_check_reset(struct sercos_job *job)
{
	int err;

	sercos_request_set_stage(&job->request, "resetting errors (S-0-0099)");
	err = save_interface_status(job) ?: restart_those_due(job);
	return err ?: run_everywhere(job, IDN_RESET, 0);
}

/* Ask every drive whether it is ready for @phase, CP3 or CP4. */
int sercos_check_ready(struct sercos_job *job, enum sercos_phase phase)
{
	if (phase == CP3) {
		sercos_request_set_stage(&job->request, "checking for CP3 (S-0-0127)");
		return run_everywhere(job, IDN_CP3_CHECK, IDN_INVALID_FOR_CP3);
	}

	sercos_request_set_stage(&job->request, "checking for CP4 (S-0-0128)");
	return run_everywhere(job, IDN_CP4_CHECK, IDN_INVALID_FOR_CP4);
}
