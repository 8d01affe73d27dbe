// SPDX-License-Identifier: GPL-2.0
/*
 * Asking the drives what their telegrams can carry (S-0-0185 to S-0-0188).
 *
 * The lists are long, and CP2 serves one drive at a time. So they are read there only to
 * explain a refusal, and otherwise in CP3, for the drives that take a wrong list in silence.
 */
#include <linux/slab.h>

#include "compat.h"
#include "job.h"

/* A list that is longer is not judged. */
#define MOST_CHOICES_BYTES 2048

static void ask(struct sercos_job *job, struct sercos_drive *drive)
{
	u16 idn;

	for (idn = IDN_AT_MOST_BYTES; idn <= IDN_MDT_MOST_BYTES; idn++)
		sercos_op_may_be_refused(sercos_batch_read(job, drive, idn, ATTR_WORD, 2));
	for (idn = IDN_AT_CHOICES; idn <= IDN_MDT_CHOICES; idn++)
		sercos_op_may_be_refused(sercos_batch_read(job, drive, idn, ATTR_WORD_LIST,
							   MOST_CHOICES_BYTES));
}

static bool lists(const struct sercos_xfer *list, u16 idn)
{
	unsigned int at;

	for (at = 0; at < list->length; at += 2)
		if (get_unaligned_le16(list->data + at) == idn)
			return true;
	return false;
}

static int judge(struct sercos_failure *failure, const struct sercos_op *op)
{
	const struct sercos_xfer *xfer = op_xfer(op);
	bool is_at = xfer->idn == IDN_AT_MOST_BYTES || xfer->idn == IDN_AT_CHOICES;
	const struct sercos_mapping *mapping = is_at ? &op->drive->feedback : &op->drive->command;
	const char *what = is_at ? "feedback" : "commands";
	unsigned int i;

	if (xfer->reason || !xfer->length || xfer->length == MOST_CHOICES_BYTES)
		return 0;

	if (!attr_is_list(xfer->attribute)) {
		if (mapping->bytes <= get_unaligned_le16(xfer->data))
			return 0;
		return sercos_fail_idn(failure, SERCOS_REASON_INVALID, &op->drive->label, xfer->idn,
				       "%u bytes of %s are more than the %u that the drive takes",
				       mapping->bytes, what, get_unaligned_le16(xfer->data));
	}

	for (i = 0; i < mapping->count; i++)
		if (!lists(xfer, mapping->field[i].idn))
			return sercos_fail_idn(failure, SERCOS_REASON_INVALID, &op->drive->label,
					       mapping->field[i].idn,
					       "cannot be cyclic: " IDN_FORMAT
					       " does not list it among the drive's %s",
					       IDN_ARGS(xfer->idn), what);
	return 0;
}

int sercos_choices_check(struct sercos_job *job)
{
	struct sercos_drive *drive;
	struct sercos_op *op;
	int err;

	sercos_for_each_drive(drive, job_ring(job))
		if (sercos_drive_takes_lists(drive))
			ask(job, drive);

	err = sercos_batch_run(job);
	sercos_for_each_op(op, job)
		err = err ?: judge(job_failure(job), op);
	return err;
}

/* If @err is a drive's refusal that its lists explain, report that instead. */
int sercos_choices_explain(struct sercos_job *job, int err)
{
	struct sercos_failure *failure = job_failure(job);
	struct sercos_drive *drive = job_ring(job)->by_address[failure->address];
	struct sercos_failure *refusal;
	struct sercos_op *op;
	bool explained = false;

	if (!err || !drive || !sercos_drive_takes_lists(drive) ||
	    (failure->reason != SERCOS_REASON_REFUSED &&
	     failure->reason != SERCOS_REASON_COMMAND_FAILED))
		return err;

	refusal = kmemdup(failure, sizeof(*failure), GFP_KERNEL);
	if (!refusal)
		return err;

	ask(job, drive);
	if (!sercos_batch_run(job))
		sercos_for_each_op(op, job)
			explained = explained || judge(failure, op);

	if (explained)
		sercos_failure_append(failure, " (%s)",
				      refusal->message + strlen(drive->label.text) + 2);
	else
		*failure = *refusal;
	kfree(refusal);
	return failure->error;
}
