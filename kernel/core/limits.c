// SPDX-License-Identifier: GPL-2.0
/*
 * What the guard must know of a drive before CP4: its limits in counts, its operation modes,
 * and the present values of the other IDNs in its MDT.
 */
#include "compat.h"
#include "job.h"
#include "mode.h"

#define UNIT_BYTES 16

/**
 * struct answers - what a drive has told beyond its scaling
 * @units: with its feed constant
 * @limits: with its polarities
 * @modulo: S-0-0103
 * @mode: S-0-0032 to S-0-0035
 * @modes_known: a bit for each of those that it has
 */
struct answers {
	struct sercos_drive_units units;
	struct sercos_guard_limits limits;
	u32 modulo;
	u16 mode[SERCOS_MODES];
	u8 modes_known;
};

static bool is_given(const struct sercos_drive *drive, enum sercos_limit limit)
{
	return drive->config->limits_given & BIT(limit);
}

static bool commands(const struct sercos_drive *drive, u16 idn)
{
	return sercos_mapping_find(&drive->command, idn);
}

static bool is_positioned(const struct sercos_drive *drive)
{
	return commands(drive, IDN_POSITION_COMMAND) || commands(drive, IDN_TARGET_POSITION);
}

static bool has_range(const struct sercos_drive *drive)
{
	return is_given(drive, SERCOS_LIMIT_MIN_POSITION) ||
	       is_given(drive, SERCOS_LIMIT_MAX_POSITION);
}

/* Drives differ in the sizes of these, so each is read by its own attribute. */
static void ask_number(struct sercos_job *job, struct sercos_drive *drive, u16 idn)
{
	sercos_op_may_be_refused(sercos_batch_read(job, drive, idn, 0, sizeof(u32)));
}

static void ask_feed(struct sercos_job *job, struct sercos_drive *drive)
{
	struct sercos_op *unit = sercos_batch_read(job, drive, IDN_FEED_CONSTANT, 0, UNIT_BYTES);

	if (unit)
		op_xfer(unit)->element = SERCOS_ELEMENT_UNIT;
	sercos_op_may_be_refused(unit);
	ask_number(job, drive, IDN_FEED_CONSTANT);
}

static void ask(struct sercos_job *job, struct sercos_drive *drive)
{
	unsigned int i;

	if (is_positioned(drive) || has_range(drive)) {
		ask_number(job, drive, IDN_MODULO);
		ask_number(job, drive, IDN_POSITION_POLARITY);
	}
	if (has_range(drive)) {
		ask_number(job, drive, IDN_VELOCITY_POLARITY);
		ask_number(job, drive, IDN_TORQUE_POLARITY);
	}
	if (drive->config->limits_given)
		ask_feed(job, drive);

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

/* Some drives count the feed constant like a position. Others give it a unit, as "mm/rev". */
static struct sercos_amount parse_feed_unit(const u8 *data, unsigned int length)
{
	char text[UNIT_BYTES + 1] = {};

	memcpy(text, data, min_t(unsigned int, length, UNIT_BYTES));
	length = strcspn(text, "/ ");
	if (length == 1 && text[0] == 'm')
		return (struct sercos_amount){ .magnitude = 1000, .unit = SERCOS_LIMIT_UNIT_MM };
	if (length == 2 && !strncmp(text, "mm", length))
		return (struct sercos_amount){ .magnitude = 1, .unit = SERCOS_LIMIT_UNIT_MM };
	if (length >= 2 && !strncmp(text, "inch", length))
		return (struct sercos_amount){ .magnitude = 1, .unit = SERCOS_LIMIT_UNIT_INCH };
	return (struct sercos_amount){ .unit = SERCOS_LIMIT_UNIT_COUNTS };
}

static void take_number(struct answers *answers, const struct sercos_xfer *xfer, u32 value)
{
	switch (xfer->idn) {
	case IDN_MODULO:
		answers->modulo = value;
		break;
	case IDN_POSITION_POLARITY:
		answers->limits.position_polarity = value;
		break;
	case IDN_VELOCITY_POLARITY:
		answers->limits.velocity_polarity = value;
		break;
	case IDN_TORQUE_POLARITY:
		answers->limits.torque_polarity = value;
		break;
	case IDN_FEED_CONSTANT:
		answers->units.feed = attr_type(xfer->attribute) == ATTR_FLOAT ? 0 : value;
		answers->units.feed_unit.magnitude *= attr_factor(xfer->attribute);
		answers->units.feed_unit.places = attr_places(xfer->attribute);
		break;
	}
}

static void take_answer(struct answers *answers, const struct sercos_op *op)
{
	const struct sercos_xfer *xfer = op_xfer(op);

	if (xfer->element == SERCOS_ELEMENT_UNIT) {
		answers->units.feed_unit = parse_feed_unit(op->data, xfer->length);
	} else if (sercos_idn_is_mode(xfer->idn)) {
		answers->mode[xfer->idn - IDN_PRIMARY_MODE] = get_unaligned_le16(op->data);
		answers->modes_known |= BIT(xfer->idn - IDN_PRIMARY_MODE);
	} else if (!sercos_mapping_find(&op->drive->command, xfer->idn) ||
		   xfer->capacity >= sizeof(u32)) {
		take_number(answers, xfer, get_unaligned_le32(op->data));
	}
}

static int refuse_limit(struct sercos_job *job, const struct sercos_drive *drive,
			enum sercos_limit limit, const char *why)
{
	sercos_fail_drive(job_failure(job), SERCOS_REASON_INVALID, &drive->label, "%s: %s",
			  sercos_limit_name(limit), why);
	job_failure(job)->line = drive->config->limit_line[limit];
	return job_failure(job)->error;
}

static const char *const no_unit[SCALED_QUANTITIES] = {
	"its unit does not follow from the drive's gear, feed constant and S-0-0076",
	"its unit does not follow from the drive's gear, feed constant and S-0-0044",
	"its unit is not that of the drive's S-0-0086",
};

/* *@counts stays as it is unless the ring file gives @limit. */
static int convert(struct sercos_job *job, const struct sercos_drive *drive,
		   struct answers *answers, enum sercos_limit limit, s64 *counts)
{
	const struct sercos_amount *amount = &drive->config->limit[limit];
	enum sercos_scaled quantity = sercos_limit_quantity(limit);
	bool is_size = limit != SERCOS_LIMIT_MIN_POSITION && limit != SERCOS_LIMIT_MAX_POSITION;

	if (!is_given(drive, limit))
		return 0;
	if (!sercos_convert(&answers->units, amount, quantity, counts))
		return refuse_limit(job, drive, limit, no_unit[quantity]);
	if (is_size && *counts < 1)
		return refuse_limit(job, drive, limit, "it is less than one count of the drive");
	if (!is_size && (*counts <= S32_MIN || *counts >= S32_MAX))
		return refuse_limit(job, drive, limit,
				    "it is past the drive's 32 bits of position");

	*counts = min_t(s64, *counts, S32_MAX);
	answers->limits.by_scaling |= amount->unit != SERCOS_LIMIT_UNIT_COUNTS;
	return 0;
}

/* The guard reads a limited command as a whole number with a sign. */
static int convert_rate(struct sercos_job *job, const struct sercos_drive *drive,
			struct answers *answers, enum sercos_limit limit, u16 type, u32 *result)
{
	const struct sercos_mapping *mapping = &drive->command;
	s64 counts = 0;
	unsigned int i;

	for (i = 0; is_given(drive, limit) && i < mapping->count; i++) {
		const struct sercos_mapped_idn *field = &mapping->field[i];

		if (sercos_idn_scaling_type(field->idn) != type ||
		    !(sercos_idn_moves(field->idn) || field->idn == IDN_TARGET_VELOCITY))
			continue;
		if (attr_type(field->attribute) == ATTR_FLOAT)
			return refuse_limit(job, drive, limit,
					    "the drive takes this command in floating point");
		if (convert(job, drive, answers, limit, &counts))
			return job_failure(job)->error;
	}
	*result = counts;
	return 0;
}

static int convert_step(struct sercos_job *job, const struct sercos_drive *drive,
			struct answers *answers)
{
	const struct sercos_amount *speed = &drive->config->limit[SERCOS_LIMIT_MAX_SPEED];
	u32 cycle_ns = answers->limits.cycle_ns;
	s64 step = drive->config->max_step, by_speed;

	if (!commands(drive, IDN_POSITION_COMMAND)) {
		answers->limits.max_step = step;
		return 0;
	}
	if (convert(job, drive, answers, SERCOS_LIMIT_MAX_STEP, &step))
		return job_failure(job)->error;

	if (is_given(drive, SERCOS_LIMIT_MAX_SPEED)) {
		if (!sercos_convert_to_step(&answers->units, speed, cycle_ns, &by_speed))
			return refuse_limit(job, drive, SERCOS_LIMIT_MAX_SPEED,
					    no_unit[SCALED_POSITION]);
		/* Positions are rounded, so a step at that very speed can be one count more. */
		step = min_t(s64, step ?: S32_MAX, by_speed + 1);
		answers->limits.by_scaling = true;
	}
	answers->limits.max_step = step ?: sercos_default_step(&answers->units, cycle_ns);
	return 0;
}

static int convert_range(struct sercos_job *job, const struct sercos_drive *drive,
			 struct answers *answers)
{
	enum sercos_limit given = is_given(drive, SERCOS_LIMIT_MIN_POSITION) ?
					  SERCOS_LIMIT_MIN_POSITION :
					  SERCOS_LIMIT_MAX_POSITION;
	bool motor = sercos_mapping_find(&drive->feedback, IDN_POSITION_FEEDBACK_1);
	bool external = sercos_mapping_find(&drive->feedback, IDN_POSITION_FEEDBACK_2);
	s64 least = S32_MIN, most = S32_MAX;

	if (has_range(drive) && sercos_units_are_modulo(&answers->units))
		return refuse_limit(
			job, drive, given,
			"a modulo axis has no ends to its travel; see bit 7 of S-0-0076");
	if (has_range(drive) && !motor &&
	    (!external || (drive->quirks & SERCOS_QUIRK_RAW_EXTERNAL)))
		return refuse_limit(job, drive, given, "it needs S-0-0051 among the feedback");
	if (convert(job, drive, answers, SERCOS_LIMIT_MIN_POSITION, &least) ||
	    convert(job, drive, answers, SERCOS_LIMIT_MAX_POSITION, &most))
		return job_failure(job)->error;
	if (least >= most)
		return refuse_limit(job, drive, given, "it is not below max-position");

	answers->limits.min_position = least;
	answers->limits.max_position = most;
	return 0;
}

static int convert_limits(struct sercos_job *job, const struct sercos_drive *drive,
			  struct answers *answers)
{
	struct sercos_guard_limits *limits = &answers->limits;

	limits->cycle_ns = job_ring(job)->config->slots.cycle_ns;
	if (is_positioned(drive) && sercos_units_are_modulo(&answers->units)) {
		if (!answers->modulo || answers->modulo > S32_MAX)
			return sercos_fail_idn(
				job_failure(job), SERCOS_REASON_PROTOCOL, &drive->label, IDN_MODULO,
				"S-0-0076 says that positions are modulo, but the drive gives no usable range");
		limits->modulo = answers->modulo;
	}
	if (is_given(drive, SERCOS_LIMIT_MAX_SPEED) && commands(drive, IDN_TARGET_POSITION) &&
	    !commands(drive, IDN_TARGET_VELOCITY))
		return refuse_limit(job, drive, SERCOS_LIMIT_MAX_SPEED,
				    "it needs S-0-0259 among the commands");

	if (convert_step(job, drive, answers) || convert_range(job, drive, answers) ||
	    convert_rate(job, drive, answers, SERCOS_LIMIT_MAX_SPEED, IDN_VELOCITY_SCALING,
			 &limits->max_velocity) ||
	    convert_rate(job, drive, answers, SERCOS_LIMIT_MAX_TORQUE, IDN_TORQUE_SCALING,
			 &limits->max_torque))
		return job_failure(job)->error;
	return 0;
}

static struct sercos_guard_modes tell_guard(struct sercos_job *job, struct sercos_drive *drive,
					    const struct answers *answers)
{
	struct sercos_guard_modes flawed;
	const struct sercos_op *op;
	unsigned int i;

	spin_lock_irq(&drive->ring->lock);
	for (op = job->batch.first[drive->index]; op; op = op->next) {
		const struct sercos_xfer *xfer = op_xfer(op);
		const struct sercos_mapped_idn *field =
			sercos_mapping_find(&drive->command, xfer->idn);

		if (field && !xfer->reason && xfer->element == SERCOS_ELEMENT_DATA &&
		    xfer->length == field->size)
			sercos_guard_preset(drive->guard, field, op->data);
	}
	sercos_guard_set_limits(drive->guard, &answers->limits);
	for (i = 0; i < SERCOS_MODES; i++)
		if (answers->modes_known & BIT(i))
			sercos_guard_set_mode(drive->guard, i, answers->mode[i]);
	flawed = sercos_guard_modes(drive->guard);
	spin_unlock_irq(&drive->ring->lock);
	return flawed;
}

static int take_answers(struct sercos_job *job, struct sercos_drive *drive)
{
	struct answers answers = { .units = sercos_scaling_units(drive) };
	struct sercos_guard_modes flawed;
	const struct sercos_op *op;
	u8 unmapped;

	for (op = job->batch.first[drive->index]; op; op = op->next)
		if (!op_xfer(op)->reason)
			take_answer(&answers, op);
	if (drive->quirks & SERCOS_QUIRK_FIXED_LAYOUT) {
		answers.mode[0] = drive->config->mode[0];
		answers.modes_known = BIT(0);
	}
	if (convert_limits(job, drive, &answers))
		return job_failure(job)->error;

	/* The drive's own modes matter only if someone enables it. */
	flawed = tell_guard(job, drive, &answers);
	unmapped = flawed.unmapped & drive->config->modes_given;
	if (flawed.inverted & (drive->config->modes_given | BIT(0)))
		return sercos_fail_idn(
			job_failure(job), SERCOS_REASON_INVALID, &drive->label,
			IDN_POSITION_POLARITY,
			"0x%04X inverts only one of the position command and its feedback, so the axis would jump when enabled",
			answers.limits.position_polarity);
	if (unmapped)
		return sercos_fail_idn(
			job_failure(job), SERCOS_REASON_INVALID, &drive->label,
			IDN_PRIMARY_MODE + __ffs(unmapped),
			"this position mode needs %s among the commands, and its own encoder's S-0-0051 or S-0-0053 as feedback",
			sercos_mode_kind(answers.mode[__ffs(unmapped)]) == MODE_KIND_TARGET ?
				"S-0-0258" :
				"S-0-0047");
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
