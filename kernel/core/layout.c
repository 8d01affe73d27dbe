// SPDX-License-Identifier: GPL-2.0
/*
 * The layout of the cycle: learn what the drives need, plan the slots, and tell the drives
 * and the card.
 */
#include <linux/slab.h>

#include "compat.h"
#include "job.h"

static void ask_attributes(struct sercos_job *job, struct sercos_drive *drive,
			   const struct sercos_mapping *mapping)
{
	unsigned int i;

	for (i = 0; i < mapping->count; i++)
		sercos_batch_read_attribute(job, drive, mapping->field[i].idn);
}

/* The size that the guard relies on, or 0. */
static unsigned int required_size(u16 idn)
{
	bool is_position = idn == IDN_POSITION_COMMAND || idn == IDN_POSITION_OFFSET ||
			   idn == IDN_POSITION_FEEDBACK_1 || idn == IDN_POSITION_FEEDBACK_2 ||
			   idn == IDN_TARGET_POSITION;

	return is_position ? sizeof(s32) : 0;
}

/* *@op is the answer for the mapping's first IDN, and is moved past the last. */
static int take_attributes(struct sercos_job *job, const struct sercos_drive *drive,
			   struct sercos_mapping *mapping, struct sercos_op **op)
{
	unsigned int i;

	for (i = 0; i < mapping->count; i++, *op = (*op)->next) {
		struct sercos_mapped_idn *field = &mapping->field[i];
		u32 attribute = get_unaligned_le32((*op)->data);
		unsigned int expected = field->size ?: required_size(field->idn);
		unsigned int size = attr_item_size(attribute);

		if (attr_is_list(attribute) || !size)
			return sercos_fail_idn(job_failure(job), SERCOS_REASON_INVALID,
					       &drive->label, field->idn,
					       "has no fixed size, so it cannot be cyclic");
		if (required_size(field->idn) && size != required_size(field->idn))
			expected = required_size(field->idn);
		if (expected && size != expected)
			return sercos_fail_idn(job_failure(job), SERCOS_REASON_INVALID,
					       &drive->label, field->idn,
					       "has %u bytes in the drive, not %u", size, expected);
		field->size = size;
		field->attribute = attribute;
	}

	if (sercos_mapping_place(mapping))
		return sercos_fail_drive(
			job_failure(job), SERCOS_REASON_INVALID, &drive->label,
			"%u bytes of cyclic data one way are more than the master's %u",
			mapping->bytes, SERCOS_MAX_CYCLIC_BYTES);
	return 0;
}

/* Also of a standard telegram's IDNs: applications want their sign and decimal places. */
static int read_sizes(struct sercos_job *job)
{
	struct sercos_ring *ring = job_ring(job);
	struct sercos_drive *drive;
	int err;

	sercos_for_each_drive(drive, ring) {
		ask_attributes(job, drive, &drive->feedback);
		ask_attributes(job, drive, &drive->command);
	}
	err = sercos_batch_run(job);

	mutex_lock(&ring->layout_lock);
	sercos_for_each_drive(drive, ring) {
		struct sercos_op *op = job->batch.first[drive->index];

		if (!err && op)
			err = take_attributes(job, drive, &drive->feedback, &op) ?:
				      take_attributes(job, drive, &drive->command, &op);
	}
	mutex_unlock(&ring->layout_lock);
	return err;
}

/* S-0-0096 names the next drive of the same slave, or the drive itself. */
static void join_slave(struct sercos_ring *ring, struct sercos_slot *slots, unsigned int index,
		       u16 arrangement)
{
	const struct sercos_drive *next = ring->by_address[arrangement & 0xff];
	u8 ours, theirs;
	unsigned int i;

	if (!next || next->index == index)
		return;

	ours = slots[index].slave ?: ring->drives[index].label.address;
	theirs = slots[next->index].slave;
	for (i = 0; i < ring->drive_count; i++)
		if (i == index || i == next->index || (theirs && slots[i].slave == theirs))
			slots[i].slave = ours;
}

static int read_needs(struct sercos_job *job, struct sercos_slot *slots)
{
	struct sercos_ring *ring = job_ring(job);
	struct sercos_drive *drive;
	struct sercos_op *op;
	int err;

	sercos_for_each_drive(drive, ring) {
		struct sercos_needs *needs = &slots[drive->index].needs;

		sercos_batch_read_word(job, drive, IDN_T1MIN, &needs->t1min);
		sercos_batch_read_word(job, drive, IDN_TATMT, &needs->tatmt);
		sercos_batch_read_word(job, drive, IDN_TMTSY, &needs->tmtsy);
		sercos_op_may_be_refused(sercos_batch_read(job, drive, IDN_SLAVE_ARRANGEMENT,
							   ATTR_WORD, 2));
		sercos_batch_read_word(job, drive, IDN_T5, &needs->t5);
		sercos_batch_read_word(job, drive, IDN_TMTSG, &needs->tmtsg);
	}
	err = sercos_batch_run(job);
	if (err)
		return err;

	sercos_for_each_op(op, job)
		if (op_xfer(op)->idn == IDN_SLAVE_ARRANGEMENT && !op_xfer(op)->reason)
			join_slave(ring, slots, op->drive->index, get_unaligned_le16(op->data));

	sercos_for_each_drive(drive, ring)
		if (slots[drive->index].slave)
			sercos_op_may_be_refused(sercos_batch_read_word(job, drive, IDN_TATAT,
									&slots[drive->index]
										 .needs.tatat));
	return sercos_batch_run(job);
}

static int plan_slots(struct sercos_job *job, struct sercos_slot *slots, void *scratch)
{
	struct sercos_failure *failure = job_failure(job);
	struct sercos_ring *ring = job_ring(job);
	struct sercos_slot_request request = ring->config->slots;
	struct sercos_slot_plan plan;
	struct sercos_drive *drive;
	int err;

	sercos_for_each_drive(drive, ring) {
		slots[drive->index].at_bytes = drive->feedback.bytes;
		slots[drive->index].mdt_bytes = drive->command.bytes;
		slots[drive->index].fixed_t3 = drive->model->fixed_t3;
		slots[drive->index].strict = drive->quirks & SERCOS_QUIRK_STRICT_T1MIN;
		request.grid =
			sercos_common_grid(request.grid, drive->config->grid ?: drive->model->grid);
	}
	err = sercos_slots_plan(&request, slots, ring->drive_count, &plan, scratch);

	mutex_lock(&ring->layout_lock);
	ring->plan = plan;
	ring->planned = !err;
	sercos_for_each_drive(drive, ring) {
		drive->slot = slots[drive->index];
		drive->needs_known = true;
	}
	mutex_unlock(&ring->layout_lock);
	if (!err)
		return 0;

	sercos_fail(failure, SERCOS_REASON_NO_FIT, "%s", "");
	sercos_slots_explain(&request, &plan, failure->message, sizeof(failure->message));
	failure->shortfall = plan.shortfall;
	failure->shortest_cycle_ns = plan.shortest_cycle_ns;
	return failure->error;
}

static void write_list(struct sercos_job *job, struct sercos_drive *drive, u16 idn,
		       const struct sercos_mapping *mapping)
{
	struct sercos_op *op;
	unsigned int i;

	op = sercos_batch_write(job, drive, idn, ATTR_WORD_LIST, mapping->count * sizeof(u16));
	for (i = 0; op && i < mapping->count; i++)
		put_unaligned_le16(mapping->field[i].idn, op->data + i * sizeof(u16));
}

static void write_telegram(struct sercos_job *job, struct sercos_drive *drive)
{
	sercos_batch_write_word(job, drive, IDN_TELEGRAM_TYPE, drive->telegram);
	if (sercos_drive_takes_lists(drive) || (drive->quirks & SERCOS_QUIRK_NEEDS_LISTS)) {
		write_list(job, drive, IDN_AT_LIST, &drive->feedback);
		write_list(job, drive, IDN_MDT_LIST, &drive->command);
	}
}

static int write_telegrams(struct sercos_job *job)
{
	struct sercos_drive *drive;

	sercos_for_each_drive(drive, job_ring(job))
		write_telegram(job, drive);
	return sercos_choices_explain(job, sercos_batch_run(job));
}

/* The telegrams are written first, as a drive's t1min and tMTSG may depend on them. */
int sercos_layout_plan(struct sercos_job *job)
{
	struct sercos_slot *slots =
		kvcalloc(job_ring(job)->drive_count, sizeof(*slots), GFP_KERNEL);
	void *scratch = kvmalloc(sercos_slots_scratch_size(), GFP_KERNEL);
	int err;

	sercos_request_set_stage(&job->request, "writing the telegrams");
	if (slots && scratch)
		err = read_sizes(job) ?: write_telegrams(job);
	else
		err = sercos_fail_memory(job_failure(job));
	if (!err) {
		sercos_request_set_stage(&job->request, "reading the drives' needs");
		err = read_needs(job, slots) ?: plan_slots(job, slots, scratch);
	}

	kvfree(scratch);
	kvfree(slots);
	return err;
}

static void write_slots(struct sercos_job *job, struct sercos_drive *drive)
{
	const struct sercos_ring *ring = job_ring(job);
	/* 62.5 us is written as 62. */
	u16 cycle = ring->config->slots.cycle_ns / NSEC_PER_USEC;

	sercos_batch_write_word(job, drive, IDN_CONTROL_CYCLE, cycle);
	sercos_batch_write_word(job, drive, IDN_BUS_CYCLE, cycle);
	sercos_batch_write_word(job, drive, IDN_T1, drive->slot.t1);
	sercos_batch_write_word(job, drive, IDN_T2, ring->plan.t2);
	sercos_batch_write_word(job, drive, IDN_T3, ring->plan.t3);
	sercos_batch_write_word(job, drive, IDN_T4, ring->plan.t4);
	sercos_batch_write_word(job, drive, IDN_RECORD_POSITION, drive->slot.record);
	sercos_batch_write_word(job, drive, IDN_MDT_LENGTH, ring->plan.mdt_length);
}

static void mark_stale(struct sercos_ring *ring, bool stale)
{
	struct sercos_drive *drive;

	spin_lock_irq(&ring->lock);
	sercos_for_each_drive(drive, ring)
		drive->layout_stale = stale;
	spin_unlock_irq(&ring->lock);
}

/* While a job runs, users cannot write the layout, so no drive turns stale meanwhile. */
int sercos_layout_write(struct sercos_job *job, bool only_stale)
{
	struct sercos_ring *ring = job_ring(job);
	struct sercos_drive *drive;
	int err;

	if (!only_stale) {
		sercos_request_set_stage(&job->request, "writing the slots");
		mark_stale(ring, true);
	}

	sercos_for_each_drive(drive, ring) {
		if (!drive->layout_stale)
			continue;
		if (only_stale)
			write_telegram(job, drive);
		write_slots(job, drive);
	}

	err = sercos_batch_run(job);
	if (!err)
		mark_stale(ring, false);
	return err;
}

int sercos_layout_prepare_card(struct sercos_job *job)
{
	struct sercos_ring *ring = job_ring(job);
	struct sercos_schedule schedule = {
		.cycle_ns = ring->config->slots.cycle_ns,
		.report_us = ring->plan.at_end,
		.mdt_us = ring->plan.t2,
		.mdt_bytes = ring->plan.mdt_length,
		.at_count = ring->drive_count,
	};
	struct sercos_drive *drive;
	struct sercos_at_slot *ats;
	int err;

	ats = kcalloc(ring->drive_count, sizeof(*ats), GFP_KERNEL);
	if (!ats)
		return sercos_fail_memory(job_failure(job));

	spin_lock_irq(&ring->lock);
	sercos_for_each_drive(drive, ring) {
		ats[drive->slot.rank] = (struct sercos_at_slot){
			.address = drive->label.address,
			.start_us = drive->slot.t1,
			.tolerance_us = DIV_ROUND_UP(ring->plan.jitter_ns, NSEC_PER_USEC) +
					ring->config->slots.margin / 2,
			.bytes = RECORD_HEADER_BYTES + drive->feedback.bytes,
		};
		ring->by_rank[drive->slot.rank] = drive;
		sercos_guard_map(drive->guard, &drive->command, &drive->feedback, drive->quirks);
	}
	spin_unlock_irq(&ring->lock);

	schedule.at = ats;
	err = ring->card.ops->prepare(ring->card.context, &schedule);
	kfree(ats);
	if (err)
		return sercos_fail(job_failure(job), SERCOS_REASON_NO_FIT,
				   "the card cannot %s the telegrams of this ring: %pe",
				   err == -ENOSPC ? "hold" : "be set up for", ERR_PTR(err));
	return 0;
}
