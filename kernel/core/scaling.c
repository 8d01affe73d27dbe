// SPDX-License-Identifier: GPL-2.0
/*
 * Reading how a drive scales its cyclic data: for the guard's limits, and to give a recording
 * its units.
 */
#include "compat.h"
#include "job.h"

/* Each with the first IDN of the group that it belongs to. */
static const struct {
	u16 type;
	u16 idn;
} parts[] = {
	{ IDN_POSITION_SCALING, IDN_POSITION_SCALING },
	{ IDN_POSITION_SCALING, IDN_LINEAR_FACTOR },
	{ IDN_POSITION_SCALING, IDN_LINEAR_EXPONENT },
	{ IDN_POSITION_SCALING, IDN_ROTARY_RESOLUTION },
	{ IDN_VELOCITY_SCALING, IDN_VELOCITY_SCALING },
	{ IDN_VELOCITY_SCALING, IDN_VELOCITY_FACTOR },
	{ IDN_VELOCITY_SCALING, IDN_VELOCITY_EXPONENT },
	{ IDN_TORQUE_SCALING, IDN_TORQUE_SCALING },
	{ IDN_TORQUE_SCALING, IDN_TORQUE_FACTOR },
	{ IDN_TORQUE_SCALING, IDN_TORQUE_EXPONENT },
	{ IDN_GEAR_INPUT, IDN_GEAR_INPUT },
	{ IDN_GEAR_INPUT, IDN_GEAR_OUTPUT },
};

static_assert(ARRAY_SIZE(parts) == SCALING_IDNS);

static bool carries(const struct sercos_mapping *mapping, u16 type)
{
	unsigned int i;

	for (i = 0; i < mapping->count; i++)
		if (sercos_idn_scaling_type(mapping->field[i].idn) == type)
			return true;
	return false;
}

/* That of positions also tells whether the axis is linear. */
static bool is_needed(const struct sercos_drive *drive, u16 type)
{
	u8 limits = drive->config->limits_given;

	if (type == IDN_GEAR_INPUT)
		return limits || (drive->quirks & SERCOS_QUIRK_GEAR_AT_MOTOR);
	if (type == IDN_VELOCITY_SCALING && (limits & BIT(SERCOS_LIMIT_MAX_SPEED)))
		return true;
	if (type == IDN_POSITION_SCALING)
		return drive->feedback.count || drive->command.count;
	return carries(&drive->feedback, type) || carries(&drive->command, type);
}

int sercos_scaling_read(struct sercos_job *job)
{
	struct sercos_drive *drive;
	struct sercos_op *op;
	unsigned int i;
	int err;

	sercos_request_set_stage(&job->request, "reading the scaling");
	sercos_for_each_drive(drive, job_ring(job)) {
		drive->scaling.count = 0;
		/* Drives differ in the sizes of these, so each is read by its own attribute. */
		for (i = 0; i < ARRAY_SIZE(parts); i++)
			if (is_needed(drive, parts[i].type))
				sercos_op_may_be_refused(sercos_batch_read(job, drive, parts[i].idn,
									   0, sizeof(u32)));
	}
	err = sercos_batch_run(job);
	if (err)
		return err;

	sercos_for_each_op(op, job) {
		struct sercos_scaling *scaling = &op->drive->scaling;

		if (!op_xfer(op)->reason)
			scaling->item[scaling->count++] = (struct sercos_record_item){
				.value = get_unaligned_le32(op->data),
				.idn = op_xfer(op)->idn,
			};
	}
	return 0;
}

static const struct sercos_record_item *find(const struct sercos_drive *drive, u16 idn)
{
	unsigned int i;

	for (i = 0; i < drive->scaling.count; i++)
		if (drive->scaling.item[i].idn == idn)
			return &drive->scaling.item[i];
	return NULL;
}

/* 0 if the drive has no such IDN. */
static u32 value_of(const struct sercos_drive *drive, u16 idn)
{
	const struct sercos_record_item *item = find(drive, idn);

	return item ? item->value : 0;
}

static struct sercos_quantity_scaling scaling_of(const struct sercos_drive *drive, u16 type,
						 u16 factor, u16 exponent)
{
	return (struct sercos_quantity_scaling){
		.known = find(drive, type),
		.type = value_of(drive, type),
		.factor = value_of(drive, factor),
		.exponent = value_of(drive, exponent),
	};
}

/* What sercos_scaling_read() has found; the feed constant is not among it. */
struct sercos_drive_units sercos_scaling_units(const struct sercos_drive *drive)
{
	return (struct sercos_drive_units){
		.of[SCALED_POSITION] = scaling_of(drive, IDN_POSITION_SCALING, IDN_LINEAR_FACTOR,
						  IDN_LINEAR_EXPONENT),
		.of[SCALED_VELOCITY] = scaling_of(drive, IDN_VELOCITY_SCALING, IDN_VELOCITY_FACTOR,
						  IDN_VELOCITY_EXPONENT),
		.of[SCALED_TORQUE] = scaling_of(drive, IDN_TORQUE_SCALING, IDN_TORQUE_FACTOR,
						IDN_TORQUE_EXPONENT),
		.resolution = value_of(drive, IDN_ROTARY_RESOLUTION),
		.gear_input = value_of(drive, IDN_GEAR_INPUT),
		.gear_output = value_of(drive, IDN_GEAR_OUTPUT),
		.quirks = drive->quirks,
	};
}
