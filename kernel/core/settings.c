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
#include "mode_names.h"

#define ERROR_PROTECTED_NOW 0x7005
#define LENGTH_WORDS	    4

/**
 * struct cursor - where one drive is in its list of settings
 * @setting: the one in hand
 * @attribute: of its IDN; 0 if there is nothing to do for it
 * @bytes: its value, unless that is to be encoded from its numbers
 * @length: of the value on the wire
 */
struct cursor {
	struct sercos_setting *setting;
	u32 attribute;
	const u8 *bytes;
	unsigned int length;
};

/* For a drive on which S-0-0032 does nothing. Its mode is checked with its telegram. */
static int check_own_mode(struct sercos_job *job, const struct sercos_drive *drive)
{
	const struct sercos_mode_setup *setup = drive->model->mode_setup;
	const struct sercos_drive_config *config = drive->config;
	char mode[MODE_TEXT_SIZE];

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
				       IDN_PRIMARY_MODE, "a %s has no operation mode %s",
				       drive->model->name,
				       sercos_mode_format(config->mode[0], mode));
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
	char mode[MODE_TEXT_SIZE];

	sercos_for_each_drive(drive, job_ring(job)) {
		if (!(drive->quirks & SERCOS_QUIRK_FIXED_LAYOUT))
			add_modes(job, drive);
		else if (check_own_mode(job, drive))
			return failure->error;
	}

	if (sercos_batch_run(job) && failure->code && sercos_idn_is_mode(failure->idn))
		sercos_failure_append(failure, "; it was sent operation mode %s",
				      sercos_mode_format(get_unaligned_le16(job->batch.failed
										    ->data),
							 mode));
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

static bool is_text(u32 attribute)
{
	return attr_type(attribute) == ATTR_TEXT && attr_is_list(attribute);
}

/* Fills in the cursor's @bytes and @length. Returns NULL, or what is wrong with the value. */
static const char *measure(struct cursor *cursor)
{
	const struct sercos_setting *setting = cursor->setting;
	u32 attribute = cursor->attribute;

	cursor->bytes = setting->bytes;
	cursor->length = setting->length;
	if (attr_is_command(attribute))
		return "would work a procedure command, which a ring file may not";

	if (setting->with_lengths && attr_is_list(attribute)) {
		if (setting->length < LENGTH_WORDS ||
		    get_unaligned_le16(setting->bytes) > setting->length - LENGTH_WORDS)
			return "does not begin with the length of the list";
		cursor->bytes += LENGTH_WORDS;
		cursor->length = get_unaligned_le16(setting->bytes);
		return NULL;
	}
	if (setting->raw || is_text(attribute))
		return !setting->bytes && setting->count ? "is not a text" : NULL;

	cursor->bytes = NULL;
	cursor->length = attr_item_size(attribute) * setting->count;
	if (setting->length && !setting->count)
		return "is not a number";
	return !attr_is_list(attribute) && setting->count != 1 ? "must be one number" : NULL;
}

static bool is_boot_value(const struct sercos_drive *drive, const struct cursor *cursor)
{
	return (drive->quirks & SERCOS_QUIRK_FIXED_LAYOUT) &&
	       sercos_model_has_boot_value(drive->model, cursor->setting->idn);
}

/* Returns NULL, or what is wrong with the value. */
static const char *add_write(struct sercos_job *job, struct sercos_drive *drive,
			     struct cursor *cursor)
{
	const struct sercos_setting *setting = cursor->setting;
	unsigned int i, size = attr_item_size(cursor->attribute);
	const char *problem = measure(cursor);
	struct sercos_op *op;

	if (problem)
		return problem;
	if (is_boot_value(drive, cursor))
		return "is not the drive's, and counts only from its start: " BOOT_VALUE_ADVICE;
	op = sercos_batch_write(job, drive, setting->idn, cursor->attribute, cursor->length);
	if (op && cursor->bytes)
		memcpy(op->data, cursor->bytes, cursor->length);
	for (i = 0; op && !cursor->bytes && !problem && i < setting->count; i++)
		problem = sercos_number_encode(&setting->number[i], cursor->attribute,
					       op->data + i * size);

	/* It is seen afterwards whether a later phase may take it. */
	sercos_op_may_be_refused(op);
	return problem;
}

static bool drive_has(const struct cursor *cursor, const struct sercos_xfer *read)
{
	unsigned int i, size = attr_item_size(cursor->attribute), length = read->length;
	u8 item[sizeof(u64)];

	/* Drives pad texts with zeros. */
	while (is_text(cursor->attribute) && length > cursor->length && !read->data[length - 1])
		length--;
	if (read->reason || length != cursor->length)
		return false;
	if (cursor->bytes)
		return !memcmp(cursor->bytes, read->data, length);

	for (i = 0; i < cursor->setting->count; i++)
		if (sercos_number_encode(&cursor->setting->number[i], cursor->attribute, item) ||
		    memcmp(item, read->data + i * size, size))
			return false;
	return true;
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

static void pass_over(struct cursor *cursor)
{
	cursor->setting->written = true;
	cursor->attribute = 0;
}

/* Only here is the make certain: neither a ring file nor a start-up list need name it. */
static bool is_setting(const struct sercos_drive *drive, const struct cursor *cursor)
{
	u32 attribute = cursor->attribute;
	u16 idn = cursor->setting->idn;

	if (sercos_model_has_signal(drive->model, idn) ||
	    (sercos_model_selects_mode(drive->model, idn) && drive->config->modes_given))
		return false;
	return !attr_is_command(attribute) &&
	       !(attr_is_protected(attribute, CP2) && attr_is_protected(attribute, CP3) &&
		 attr_is_protected(attribute, CP4));
}

/* A drive may refuse its own default, or restart for a write that changes nothing. */
static int compare_round(struct sercos_job *job, struct cursor *cursors, enum sercos_phase phase)
{
	struct sercos_drive *drive;
	struct sercos_op *op;
	int err;

	sercos_for_each_drive(drive, job_ring(job)) {
		struct cursor *cursor = &cursors[drive->index];

		if (!cursor->attribute || !is_due(cursor->attribute, phase) ||
		    !(cursor->setting->unless_equal || is_boot_value(drive, cursor)))
			continue;
		if (cursor->setting->unless_equal && !is_setting(drive, cursor))
			pass_over(cursor);
		else if (!measure(cursor))
			/* With room for one more item, by which a longer list shows. */
			sercos_op_may_be_refused(sercos_batch_read(job, drive, cursor->setting->idn,
								   cursor->attribute,
								   cursor->length + sizeof(u64)));
	}
	err = sercos_batch_run(job);
	if (err)
		return err;

	sercos_for_each_op(op, job)
		if (drive_has(&cursors[op->drive->index], op_xfer(op)))
			pass_over(&cursors[op->drive->index]);
	return 0;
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
		problem = add_write(job, drive, cursor);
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
			ret = compare_round(job, cursors, phase)       ?:
				      write_round(job, cursors, phase) ?:
									 1;
	} while (ret > 0);

	ret = ret ? blame(job, cursors) : 0;
	kfree(cursors);
	return ret;
}
