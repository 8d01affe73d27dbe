// SPDX-License-Identifier: GPL-2.0
/*
 * Writing the operation modes and the start-up values.
 *
 * A value is encoded by an attribute that is read just before it is written, since an
 * earlier value (a scaling type, say) may have changed its decimal places.
 */
#include <linux/slab.h>

#include "compat.h"
#include "job.h"

#define ERROR_PROTECTED_NOW 0x7005

/* Where one drive is in its list of settings. */
struct cursor {
	struct sercos_setting *setting;
	u32 attribute;
};

/* For a drive on which S-0-0032 does nothing. */
static int add_mode_setup(struct sercos_job *job, struct sercos_drive *drive)
{
	const struct sercos_mode_setup *setup = drive->model->mode_setup;
	const struct sercos_drive_config *config = drive->config;
	bool plain = drive->command.count == 1 && drive->feedback.count == 1;
	unsigned int i;

	if (config->modes_given & ~BIT(0))
		return sercos_fail_idn(job_failure(job), SERCOS_REASON_INVALID, &drive->label,
				       IDN_PRIMARY_MODE + __ffs(config->modes_given & ~BIT(0)),
				       "the drive has no secondary operation modes");
	if (!setup || !config->modes_given)
		return 0;

	while (setup->mode && setup->mode != config->mode[0])
		setup++;
	if (!setup->mode)
		return sercos_fail_idn(job_failure(job), SERCOS_REASON_INVALID, &drive->label,
				       IDN_PRIMARY_MODE, "a %s has no operation mode %u",
				       drive->model->name, config->mode[0]);

	for (i = 0; i < (plain ? ARRAY_SIZE(setup->write) : 1) && setup->write[i].idn; i++)
		sercos_batch_write_word(job, drive, setup->write[i].idn, setup->write[i].value);
	return 0;
}

static void add_modes(struct sercos_job *job, struct sercos_drive *drive)
{
	unsigned int i;

	for (i = 0; i < SERCOS_MODES; i++)
		if (drive->config->modes_given & BIT(i))
			sercos_batch_write_word(job, drive, IDN_PRIMARY_MODE + i,
						drive->config->mode[i]);
}

int sercos_settings_write_modes(struct sercos_job *job)
{
	struct sercos_failure *failure = job_failure(job);
	struct sercos_drive *drive;

	sercos_for_each_drive(drive, job_ring(job)) {
		if (!(drive->quirks & SERCOS_QUIRK_FIXED_LAYOUT))
			add_modes(job, drive);
		else if (add_mode_setup(job, drive))
			return failure->error;
	}

	if (sercos_batch_run(job) && failure->code && sercos_idn_is_mode(failure->idn))
		sercos_failure_append(failure, "; it does not take operation mode %u",
				      get_unaligned_le16(job->batch.failed->data));
	return failure->error;
}

static bool advance(const struct sercos_drive *drive, struct cursor *cursor)
{
	struct list_head *settings = &drive->config->settings;
	struct sercos_setting *setting = list_prepare_entry(cursor->setting, settings, node);

	list_for_each_entry_continue(setting, settings, node) {
		if (!setting->written) {
			cursor->setting = setting;
			return true;
		}
	}
	return false;
}

/* Returns NULL, or what is wrong with the value. */
static const char *add_write(struct sercos_job *job, struct sercos_drive *drive,
			     const struct sercos_setting *setting, u32 attribute)
{
	unsigned int i, size = attr_item_size(attribute);
	const char *problem = NULL;
	struct sercos_op *op;

	if (attr_is_command(attribute))
		return "would work a procedure command, which a ring file may not";

	if (setting->raw || (attr_type(attribute) == ATTR_TEXT && attr_is_list(attribute))) {
		if (!setting->bytes && setting->count)
			return "is not a text";
		op = sercos_batch_write(job, drive, setting->idn, attribute, setting->length);
		if (op && setting->length)
			memcpy(op->data, setting->bytes, setting->length);
	} else {
		if (setting->length && !setting->count)
			return "is not a number";
		if (!attr_is_list(attribute) && setting->count != 1)
			return "must be one number";
		op = sercos_batch_write(job, drive, setting->idn, attribute, size * setting->count);
		for (i = 0; op && !problem && i < setting->count; i++)
			problem = sercos_number_encode(&setting->number[i], attribute,
						       op->data + i * size);
	}

	/* It is seen afterwards whether a later phase may take it. */
	sercos_op_may_be_refused(op);
	return problem;
}

static bool is_due(u32 attribute, enum sercos_phase phase)
{
	enum sercos_phase later;

	if (!attr_is_protected(attribute, phase))
		return true;
	for (later = phase + 1; later <= CP4; later++)
		if (!attr_is_protected(attribute, later))
			return false;
	/* No phase is left that allows it; the drive will say so. */
	return true;
}

static int blame(struct sercos_job *job, const struct cursor *cursors)
{
	struct sercos_failure *failure = job_failure(job);
	const struct sercos_drive *drive = job_ring(job)->by_address[failure->address];

	if (drive && cursors[drive->index].setting)
		failure->line = cursors[drive->index].setting->line;
	return failure->error;
}

/* Some drives protect an IDN in a phase for which its attribute does not say so. */
static bool may_succeed_later(const struct sercos_xfer *xfer, enum sercos_phase phase)
{
	return xfer->code == ERROR_PROTECTED_NOW && phase < CP4 &&
	       !(attr_is_protected(xfer->attribute, phase + 1) &&
		 attr_is_protected(xfer->attribute, CP4));
}

/* Write the value that each drive's cursor is at, if its attribute was just read. */
static int write_round(struct sercos_job *job, struct cursor *cursors, enum sercos_phase phase)
{
	struct sercos_drive *drive;
	struct sercos_op *op;
	int err;

	sercos_for_each_drive(drive, job_ring(job)) {
		struct cursor *cursor = &cursors[drive->index];
		const char *problem;

		if (!cursor->attribute || !is_due(cursor->attribute, phase))
			continue;
		problem = add_write(job, drive, cursor->setting, cursor->attribute);
		if (problem)
			return sercos_fail_idn(job_failure(job), SERCOS_REASON_VALUE, &drive->label,
					       cursor->setting->idn, "the value %s", problem);
	}
	err = sercos_batch_run(job);
	if (err)
		return err;

	sercos_for_each_op(op, job) {
		if (!op_xfer(op)->reason)
			cursors[op->drive->index].setting->written = true;
		else if (!may_succeed_later(op_xfer(op), phase))
			return sercos_fail_xfer(job_failure(job), &op->drive->label, op_xfer(op));
	}
	return 0;
}

/* Move each cursor on and read its attribute. Returns how many were read, or an errno. */
static int read_round(struct sercos_job *job, struct cursor *cursors)
{
	struct sercos_drive *drive;
	struct sercos_op *op;
	int err;

	sercos_for_each_drive(drive, job_ring(job)) {
		struct cursor *cursor = &cursors[drive->index];

		cursor->attribute = 0;
		if (advance(drive, cursor))
			sercos_batch_read_attribute(job, drive, cursor->setting->idn);
	}
	err = sercos_batch_run(job);
	if (err)
		return err;

	sercos_for_each_op(op, job) {
		cursors[op->drive->index].attribute = get_unaligned_le32(op->data);
		if (!attr_item_size(cursors[op->drive->index].attribute))
			return sercos_fail_idn(job_failure(job), SERCOS_REASON_PROTOCOL,
					       &op->drive->label, op_xfer(op)->idn,
					       "the drive's attribute gives no data length");
	}
	return job->batch.count;
}

/* Write, in order, the values that are still to be written and that the phase allows. */
int sercos_settings_write(struct sercos_job *job)
{
	enum sercos_phase phase = READ_ONCE(job_ring(job)->phase);
	struct cursor *cursors = kcalloc(job_ring(job)->drive_count, sizeof(*cursors), GFP_KERNEL);
	int ret;

	if (!cursors)
		return sercos_fail_memory(job_failure(job));

	sercos_request_set_stage(&job->request, "writing start-up values");
	do {
		ret = read_round(job, cursors);
		if (ret > 0)
			ret = write_round(job, cursors, phase) ?: 1;
	} while (ret > 0);

	ret = ret ? blame(job, cursors) : 0;
	kfree(cursors);
	return ret;
}
