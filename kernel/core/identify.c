// SPDX-License-Identifier: GPL-2.0
/*
 * Finding each drive in the quirk table, and holding the configuration against its entry.
 */
#include <linux/ctype.h>

#include "compat.h"
#include "job.h"

static void adopt_model(struct sercos_drive *drive, const struct sercos_op *op)
{
	const struct sercos_drive_config *config = drive->config;
	struct sercos_ring *ring = drive->ring;

	mutex_lock(&ring->layout_lock);
	memset(drive->identity, 0, sizeof(drive->identity));
	if (!op_xfer(op)->reason)
		memcpy(drive->identity, op->data, op_xfer(op)->length);
	drive->model =
		config && config->model ? config->model : sercos_model_identify(drive->identity);

	/* The same IDNs as a list do as well as a standard telegram that the drive lacks. */
	if (config && drive->model->telegrams && !(drive->model->telegrams & BIT(drive->telegram)))
		drive->telegram = TELEGRAM_CONFIGURABLE;

	spin_lock_irq(&ring->lock);
	drive->quirks = drive->model->quirks;
	if (config)
		drive->quirks = (drive->quirks | config->quirks_on) & ~config->quirks_off;
	spin_unlock_irq(&ring->lock);
	mutex_unlock(&ring->layout_lock);
}

static int check_limits(struct sercos_job *job, const struct sercos_drive *drive)
{
	const struct sercos_slot_request *request = &job_ring(job)->config->slots;
	u16 grid = drive->config->grid ?: drive->model->grid;
	char why[160];
	u16 idn;

	idn = sercos_model_refuses(drive->model, grid, request, why, sizeof(why));
	if (idn)
		return sercos_fail_idn(job_failure(job), SERCOS_REASON_INVALID, &drive->label, idn,
				       "%s", why);
	return 0;
}

/* Without blanks at its ends, and fit for a message. @plain holds MAX_IDENTITY + 1 bytes. */
static const char *plain_identity(const char *identity, char *plain)
{
	char *at;

	strscpy(plain, identity, MAX_IDENTITY + 1);
	for (at = plain; *at; at++)
		if (!isascii(*at) || !isprint(*at))
			*at = '?';
	return strim(plain);
}

/* One maker's P IDN is another's motor current, so values for another type must not be written. */
static int check_identity(struct sercos_job *job, const struct sercos_drive *drive)
{
	char room[2][MAX_IDENTITY + 1];
	const char *wanted = plain_identity(drive->config->identity, room[0]);
	const char *found = plain_identity(drive->identity, room[1]);

	if (!*wanted || !strcasecmp(wanted, found))
		return 0;
	if (!*found)
		return sercos_fail_idn(job_failure(job), SERCOS_REASON_INVALID, &drive->label,
				       IDN_CONTROLLER_TYPE,
				       "the drive gives no type, and its parameters are for a '%s'",
				       wanted);
	return sercos_fail_idn(job_failure(job), SERCOS_REASON_INVALID, &drive->label,
			       IDN_CONTROLLER_TYPE,
			       "the drive is a '%s', but its parameters are for a '%s'", found,
			       wanted);
}

int sercos_identify(struct sercos_job *job)
{
	struct sercos_drive *drive;
	struct sercos_op *op;
	int err;

	sercos_request_set_stage(&job->request, "identifying the drives");
	sercos_for_each_drive(drive, job_ring(job))
		sercos_op_may_be_refused(sercos_batch_read(job, drive, IDN_CONTROLLER_TYPE,
							   ATTR_BYTE_LIST, MAX_IDENTITY));
	err = sercos_batch_run(job);
	if (err)
		return err;

	sercos_for_each_op(op, job) {
		adopt_model(op->drive, op);
		if (!err && op->drive->config)
			err = check_identity(job, op->drive) ?: check_limits(job, op->drive);
	}
	return err;
}

static bool carries(const struct sercos_mapping *mapping, const u16 idns[2])
{
	return mapping->count == 1 + !!idns[1] && mapping->field[0].idn == idns[0] &&
	       (!idns[1] || mapping->field[1].idn == idns[1]);
}

static bool is_configured(const struct sercos_drive *drive,
			  const struct sercos_fixed_layout *layout)
{
	return carries(&drive->command, layout->command) &&
	       carries(&drive->feedback, layout->feedback);
}

static void append_idns(struct sercos_failure *failure, const char *key, const u16 idns[2])
{
	sercos_failure_append(failure, "%s = " IDN_FORMAT, key, IDN_ARGS(idns[0]));
	if (idns[1])
		sercos_failure_append(failure, ", " IDN_FORMAT, IDN_ARGS(idns[1]));
}

static int match_layout(struct sercos_job *job, struct sercos_drive *drive, u16 selector)
{
	struct sercos_failure *failure = job_failure(job);
	const struct sercos_fixed_layout *layout;
	unsigned int listed = 0;

	for (layout = drive->model->layout; layout->telegram; layout++) {
		if (layout->selector != selector || !is_configured(drive, layout))
			continue;

		mutex_lock(&drive->ring->layout_lock);
		spin_lock_irq(&drive->ring->lock);
		drive->layout_stale |= drive->telegram != layout->telegram;
		drive->telegram = layout->telegram;
		spin_unlock_irq(&drive->ring->lock);
		mutex_unlock(&drive->ring->layout_lock);
		return 0;
	}

	sercos_fail_idn(failure, SERCOS_REASON_INVALID, &drive->label, drive->model->layout_idn,
			"0x%04X fixes another telegram than the configured one", selector);
	for (layout = drive->model->layout; layout->telegram; layout++) {
		if (layout->selector == selector) {
			append_idns(failure, listed++ ? "; or command" : ": command",
				    layout->command);
			append_idns(failure, " with feedback", layout->feedback);
		}
	}
	return failure->error;
}

static void ask_boot_values(struct sercos_job *job, struct sercos_drive *drive,
			    const struct sercos_boot_value *values, unsigned int count)
{
	unsigned int i;

	for (i = 0; i < count && values[i].idn; i++)
		sercos_batch_read(job, drive, values[i].idn, ATTR_WORD, 2);
}

/* *@op is the answer for the first of @values, and is moved past the last. */
static void judge_boot_values(struct sercos_failure *failure, const struct sercos_op **op,
			      const struct sercos_boot_value *values, unsigned int count)
{
	unsigned int i;

	for (i = 0; i < count && values[i].idn; i++, *op = (*op)->next) {
		s16 found = get_unaligned_le16((*op)->data);

		if (found == values[i].value)
			continue;
		if (failure->error)
			sercos_failure_append(failure, ",");
		else
			sercos_fail_idn(failure, SERCOS_REASON_INVALID, &(*op)->drive->label,
					values[i].idn,
					"is %d, but the configured mode and telegram need", found);
		sercos_failure_append(failure, " " IDN_FORMAT " = %d", IDN_ARGS(values[i].idn),
				      values[i].value);
	}
}

/* NULL for a drive whose layout is not fixed. The layouts that carry the same need the same. */
static const struct sercos_fixed_layout *layout_of(const struct sercos_drive *drive)
{
	const struct sercos_fixed_layout *layout = drive->model->layout;

	for (; layout && layout->telegram && (drive->quirks & SERCOS_QUIRK_FIXED_LAYOUT); layout++)
		if (is_configured(drive, layout))
			return layout;
	return NULL;
}

/* Such a drive's mode, and where its cyclic data goes, were settled when it started. */
static int check_boot_values(struct sercos_job *job)
{
	struct sercos_failure *failure = job_failure(job);
	const struct sercos_fixed_layout *layout;
	struct sercos_drive *drive;

	sercos_for_each_drive(drive, job_ring(job)) {
		layout = layout_of(drive);
		if (!layout)
			continue;
		if (drive->config->modes_given && drive->config->mode[0] != layout->setup->mode)
			return sercos_fail_idn(failure, SERCOS_REASON_INVALID, &drive->label,
					       layout->command[0],
					       "is not the set-point of the configured mode");
		ask_boot_values(job, drive, layout->setup->value, ARRAY_SIZE(layout->setup->value));
		ask_boot_values(job, drive, layout->value, ARRAY_SIZE(layout->value));
	}
	if (sercos_batch_run(job))
		return failure->error;

	sercos_for_each_drive(drive, job_ring(job)) {
		const struct sercos_op *op = job->batch.first[drive->index];

		layout = layout_of(drive);
		if (!layout)
			continue;
		judge_boot_values(failure, &op, layout->setup->value,
				  ARRAY_SIZE(layout->setup->value));
		judge_boot_values(failure, &op, layout->value, ARRAY_SIZE(layout->value));
		if (failure->error) {
			sercos_failure_append(failure, "; " BOOT_VALUE_ADVICE);
			break;
		}
	}
	return failure->error;
}

/*
 * A drive with a fixed layout cannot tell that the master means another of the same length,
 * and would take a position for a velocity.
 */
int sercos_identify_layouts(struct sercos_job *job)
{
	struct sercos_drive *drive;
	struct sercos_op *op;
	int err;

	sercos_for_each_drive(drive, job_ring(job))
		if ((drive->quirks & SERCOS_QUIRK_FIXED_LAYOUT) && drive->model->layout)
			sercos_batch_read(job, drive, drive->model->layout_idn, ATTR_WORD, 2);

	err = sercos_batch_run(job);
	sercos_for_each_op(op, job)
		err = err ?: match_layout(job, op->drive, get_unaligned_le16(op->data));
	return err ?: check_boot_values(job);
}
