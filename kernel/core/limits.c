// SPDX-License-Identifier: GPL-2.0
/*
 * What the guard must know of a drive before CP4: the range of its positions, how far one
 * cycle may take it, its operation modes, and the present values of the other IDNs in
 * its MDT.
 */
#include <linux/math64.h>

#include "compat.h"
#include "job.h"

/* S-0-0076. */
#define SCALING_KIND	      GENMASK(2, 0)
#define SCALING_LINEAR	      1
#define SCALING_ROTARY	      2
#define SCALING_BY_PARAMETERS BIT(3)
#define SCALING_INCH	      BIT(4)
#define SCALING_MODULO	      BIT(7)

#define PREFERRED_COUNTS_PER_TURN 3600000
#define PREFERRED_EXPONENT_METRE  (-7)
#define PREFERRED_EXPONENT_INCH	  (-6)
/* Assumed of a drive that does not scale its positions. */
#define UNSCALED_COUNTS_PER_TURN BIT(20)

/* The speeds that the default max-step allows. */
#define TURNS_PER_SECOND  100
#define METRES_PER_SECOND 5
#define INCHES_PER_SECOND 200

struct scaling {
	u32 type;
	u32 resolution;
	u32 factor;
	s16 exponent;
	u32 modulo;
};

static u64 linear_counts_per_second(const struct scaling *scaling)
{
	bool inch = scaling->type & SCALING_INCH;
	u64 counts = inch ? INCHES_PER_SECOND : METRES_PER_SECOND;
	int exponent = inch ? PREFERRED_EXPONENT_INCH : PREFERRED_EXPONENT_METRE;
	u32 factor = 1;

	if ((scaling->type & SCALING_BY_PARAMETERS) && scaling->factor) {
		exponent = max_t(int, scaling->exponent, -12);
		factor = scaling->factor;
	}
	for (; exponent < 0; exponent++)
		counts *= 10;
	return div_u64(counts, factor);
}

static u32 default_max_step(const struct scaling *scaling, u32 cycle_ns)
{
	u64 per_second = (u64)TURNS_PER_SECOND * UNSCALED_COUNTS_PER_TURN;
	u64 step;

	if ((scaling->type & SCALING_KIND) == SCALING_LINEAR)
		per_second = linear_counts_per_second(scaling);
	else if ((scaling->type & SCALING_KIND) == SCALING_ROTARY)
		per_second = (u64)TURNS_PER_SECOND *
			     ((scaling->type & SCALING_BY_PARAMETERS) && scaling->resolution ?
				      scaling->resolution :
				      PREFERRED_COUNTS_PER_TURN);

	step = mul_u64_u32_div(per_second, cycle_ns, NSEC_PER_SEC);
	return clamp_t(u64, step, 1, S32_MAX / 2);
}

/* The guard has no use for the positions of a drive that is not sent any. */
static struct scaling position_scaling(const struct sercos_drive *drive)
{
	if (drive->guard.position_at == UNMAPPED)
		return (struct scaling){};

	return (struct scaling){
		.type = sercos_scaling_get(drive, IDN_POSITION_SCALING),
		.resolution = sercos_scaling_get(drive, IDN_ROTARY_RESOLUTION),
		.factor = sercos_scaling_get(drive, IDN_LINEAR_FACTOR),
		.exponent = sercos_scaling_get(drive, IDN_LINEAR_EXPONENT),
	};
}

static void ask(struct sercos_job *job, struct sercos_drive *drive)
{
	static const u16 range_idns[] = { IDN_MODULO, IDN_POSITION_POLARITY };
	unsigned int i;

	for (i = 0; drive->guard.position_at != UNMAPPED && i < ARRAY_SIZE(range_idns); i++)
		sercos_op_may_be_refused(sercos_batch_read(job, drive, range_idns[i], 0,
							   sizeof(u32)));

	/* After the polarity, by which they are judged. */
	for (i = 0; !(drive->quirks & SERCOS_QUIRK_FIXED_LAYOUT) && i < SERCOS_MODES; i++)
		sercos_op_may_be_refused(sercos_batch_read(job, drive, IDN_PRIMARY_MODE + i,
							   ATTR_WORD, sizeof(u16)));

	/* A torque limit that started as 0 would leave the drive unable to brake. */
	for (i = 0; i < drive->command.count; i++) {
		const struct sercos_mapped_idn *field = &drive->command.field[i];

		if (!sercos_idn_moves(field->idn))
			sercos_op_may_be_refused(sercos_batch_read(job, drive, field->idn,
								   field->attribute, field->size));
	}
}

static void take_answer(struct sercos_drive *drive, const struct sercos_op *op,
			struct scaling *scaling)
{
	const struct sercos_xfer *xfer = op_xfer(op);
	const struct sercos_mapped_idn *field = sercos_mapping_find(&drive->command, xfer->idn);

	if (field && xfer->length == field->size)
		memcpy(drive->command_data + field->offset, op->data, field->size);

	if (sercos_idn_is_mode(xfer->idn))
		sercos_modes_set(drive, xfer->idn - IDN_PRIMARY_MODE, get_unaligned_le16(op->data));

	if (xfer->capacity < sizeof(u32))
		return;
	if (xfer->idn == IDN_MODULO)
		scaling->modulo = get_unaligned_le32(op->data);
	else if (xfer->idn == IDN_POSITION_POLARITY)
		drive->guard.polarity = get_unaligned_le16(op->data);
}

static int take_answers(struct sercos_job *job, struct sercos_drive *drive)
{
	struct scaling scaling = position_scaling(drive);
	struct sercos_guard *guard = &drive->guard;
	struct sercos_ring *ring = job_ring(job);
	const struct sercos_op *op;
	bool mirrored;
	u8 blind;

	spin_lock_irq(&ring->lock);
	for (op = job->batch.first[drive->index]; op; op = op->next)
		if (!op_xfer(op)->reason)
			take_answer(drive, op, &scaling);
	if (drive->quirks & SERCOS_QUIRK_FIXED_LAYOUT)
		sercos_modes_set(drive, 0, drive->config->mode[0]);

	/* The drive's own modes matter only if someone enables it. */
	blind = guard->blind_modes & drive->config->modes_given;
	mirrored = guard->mirrored_modes & (drive->config->modes_given | BIT(0));
	guard->modulo =
		(scaling.type & SCALING_MODULO) && scaling.modulo <= S32_MAX ? scaling.modulo : 0;
	if (guard->position_at != UNMAPPED && !drive->config->max_step)
		guard->max_step = default_max_step(&scaling, ring->config->slots.cycle_ns);
	spin_unlock_irq(&ring->lock);

	if ((scaling.type & SCALING_MODULO) && !guard->modulo)
		return sercos_fail_idn(
			job_failure(job), SERCOS_REASON_PROTOCOL, &drive->label, IDN_MODULO,
			"S-0-0076 says that positions are modulo, but the drive gives no usable range");
	if (mirrored)
		return sercos_fail_idn(
			job_failure(job), SERCOS_REASON_INVALID, &drive->label,
			IDN_POSITION_POLARITY,
			"0x%04X inverts only one of the position command and its feedback, so the axis would jump when enabled",
			guard->polarity);
	if (blind)
		return sercos_fail_idn(
			job_failure(job), SERCOS_REASON_INVALID, &drive->label,
			IDN_PRIMARY_MODE + __ffs(blind),
			"this position mode needs S-0-0047 among the commands, and its own encoder's S-0-0051 or S-0-0053 as feedback");
	return 0;
}

int sercos_limits_read(struct sercos_job *job)
{
	struct sercos_drive *drive;
	int err;

	sercos_for_each_drive(drive, job_ring(job))
		ask(job, drive);

	err = sercos_batch_run(job);
	sercos_for_each_drive(drive, job_ring(job))
		err = err ?: take_answers(job, drive);
	return err;
}
