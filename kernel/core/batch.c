// SPDX-License-Identifier: GPL-2.0
/*
 * A job's accesses to the drives. The cycle starts each drive's next access itself, so a
 * batch runs at the speed of the wire however late the job is woken.
 */
#include <linux/slab.h>

#include "compat.h"
#include "job.h"

static void submit(struct sercos_op *op)
{
	if (op->procedure.action)
		sercos_procedure_submit(op->drive, &op->procedure);
	else
		sercos_xfer_submit(op->drive, op_xfer(op));
}

static void op_done(struct sercos_procedure *procedure)
{
	struct sercos_op *op = container_of(procedure, struct sercos_op, procedure);
	enum sercos_reason reason = procedure->xfer.reason;
	struct sercos_batch *batch = &op->job->batch;

	op->job->request.done++;
	if (!reason && op->result)
		*op->result = get_unaligned_le16(op->data);
	if (reason && !(op->optional && reason == SERCOS_REASON_REFUSED) && !batch->failed)
		batch->failed = op;

	if (op->next && !batch->failed)
		submit(op->next);
	else if (!--batch->running || batch->failed)
		wake_up(&op->drive->ring->job_wait);
}

static void op_xfer_done(struct sercos_xfer *xfer)
{
	op_done(container_of(xfer, struct sercos_procedure, xfer));
}

void sercos_batch_free(struct sercos_batch *batch)
{
	struct sercos_op *op, *next;

	list_for_each_entry_safe(op, next, &batch->ops, node)
		kvfree(op);
	memset(batch, 0, sizeof(*batch));
	INIT_LIST_HEAD(&batch->ops);
}

static struct sercos_op *add(struct sercos_job *job, struct sercos_drive *drive, u16 idn,
			     u32 attribute, unsigned int size)
{
	struct sercos_batch *batch = &job->batch;
	struct sercos_op *op;

	if (batch->spent)
		sercos_batch_free(batch);

	op = kvzalloc(struct_size(op, data, size), GFP_KERNEL);
	if (!op) {
		batch->no_memory = true;
		return NULL;
	}

	op->job = job;
	op->drive = drive;
	op->procedure.done = op_done;
	op->procedure.xfer = (struct sercos_xfer){
		.done = op_xfer_done,
		.idn = idn,
		.element = SERCOS_ELEMENT_DATA,
		.attribute = attribute,
		.data = op->data,
		.capacity = size,
	};

	if (batch->last[drive->index])
		batch->last[drive->index]->next = op;
	else
		batch->first[drive->index] = op;
	batch->last[drive->index] = op;
	list_add_tail(&op->node, &batch->ops);
	batch->count++;
	return op;
}

struct sercos_op *sercos_batch_read(struct sercos_job *job, struct sercos_drive *drive, u16 idn,
				    u32 attribute, unsigned int capacity)
{
	return add(job, drive, idn, attribute, capacity);
}

struct sercos_op *sercos_batch_read_word(struct sercos_job *job, struct sercos_drive *drive,
					 u16 idn, u16 *result)
{
	struct sercos_op *op = add(job, drive, idn, ATTR_WORD, sizeof(*result));

	if (op)
		op->result = result;
	return op;
}

struct sercos_op *sercos_batch_read_attribute(struct sercos_job *job, struct sercos_drive *drive,
					      u16 idn)
{
	struct sercos_op *op = add(job, drive, idn, 0, sizeof(u32));

	if (op)
		op_xfer(op)->element = SERCOS_ELEMENT_ATTRIBUTE;
	return op;
}

/* The caller fills in op->data. */
struct sercos_op *sercos_batch_write(struct sercos_job *job, struct sercos_drive *drive, u16 idn,
				     u32 attribute, unsigned int length)
{
	struct sercos_op *op = add(job, drive, idn, attribute, length);

	if (op) {
		op_xfer(op)->write = true;
		op_xfer(op)->length = length;
	}
	return op;
}

void sercos_batch_write_word(struct sercos_job *job, struct sercos_drive *drive, u16 idn, u16 value)
{
	struct sercos_op *op = sercos_batch_write(job, drive, idn, ATTR_WORD, sizeof(value));

	if (op)
		put_unaligned_le16(value, op->data);
}

struct sercos_op *sercos_batch_command(struct sercos_job *job, struct sercos_drive *drive, u16 idn,
				       enum sercos_action action)
{
	struct sercos_op *op = add(job, drive, idn, 0, 0);

	if (op) {
		op->procedure.action = action;
		op->procedure.timeout_ms =
			drive->config->command_timeout_ms ?: PROCEDURE_TIMEOUT_MS;
	}
	return op;
}

void sercos_op_may_be_refused(struct sercos_op *op)
{
	if (op)
		op->optional = true;
}

static void start(struct sercos_job *job)
{
	struct sercos_ring *ring = job_ring(job);
	struct sercos_batch *batch = &job->batch;
	unsigned int i;

	spin_lock_irq(&ring->lock);
	job->request.done = 0;
	job->request.total = batch->count;
	/* A ring that a job finds not serving has a fault, or has gone. */
	for (i = 0; ring->serving && i < ring->drive_count; i++) {
		if (batch->first[i]) {
			batch->running++;
			submit(batch->first[i]);
		}
	}
	spin_unlock_irq(&ring->lock);
}

static bool has_ended(struct sercos_job *job, bool or_failed)
{
	struct sercos_ring *ring = job_ring(job);
	bool ended;

	/* With the lock, so that the cycle is done with an op before the job frees it. */
	spin_lock_irq(&ring->lock);
	ended = !job->batch.running ||
		(or_failed && (job->batch.failed || sercos_job_is_interrupted(job)));
	spin_unlock_irq(&ring->lock);
	return ended;
}

/* The first op that is cancelled fails the batch, which keeps any more from starting. */
static void cancel(struct sercos_job *job)
{
	struct sercos_ring *ring = job_ring(job);
	struct sercos_op *op;

	sercos_for_each_op(op, job) {
		spin_lock_irq(&ring->lock);
		if (op->procedure.action)
			sercos_procedure_cancel(&op->procedure);
		else
			sercos_xfer_cancel(op_xfer(op));
		spin_unlock_irq(&ring->lock);
	}
}

/* Run what was added since the last run, to the end or to the first failure. */
int sercos_batch_run(struct sercos_job *job)
{
	struct sercos_batch *batch = &job->batch;
	struct sercos_ring *ring = job_ring(job);

	if (batch->spent)
		sercos_batch_free(batch);
	batch->spent = true;
	if (batch->no_memory)
		return sercos_fail_memory(job_failure(job));

	start(job);
	wait_event_idle(ring->job_wait, has_ended(job, true));
	if (!has_ended(job, false)) {
		cancel(job);
		wait_event_idle(ring->job_wait, has_ended(job, false));
	}

	if (sercos_job_check(job))
		return job_failure(job)->error;
	if (batch->failed)
		return sercos_fail_xfer(job_failure(job), &batch->failed->drive->label,
					op_xfer(batch->failed));
	return 0;
}
