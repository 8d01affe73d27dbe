// SPDX-License-Identifier: LGPL-2.1-or-later
/*
 * The cyclic values of an axis, and switching its operation mode.
 */
#include <math.h>
#include <stdlib.h>

#include "axis.h"

#define STILL_MS	20
#define MODE_TIMEOUT_MS 100
/* Over a longer gap between snapshots, the last speed says nothing. */
#define MOST_CYCLES_PREDICTED 100
/* Doubles hold whole numbers up to 2^53. */
#define LARGEST_COUNT 9e15

static struct sercos_field *field_of(const struct sercos_axis *axis, enum known_field which)
{
	struct sercos_field *field = axis->drive->known[which];

	return field && field->size ? field : NULL;
}

/* -1 if the field counts against the direction in which the position grows. */
static int direction(const struct sercos_axis *axis, const struct sercos_field *field)
{
	const struct sercos_field *position = field_of(axis, FIELD_POSITION);

	return sercos_units_polarity(&axis->units, field->idn) *
	       sercos_units_polarity(&axis->units,
				     position ? position->idn : IDN_POSITION_FEEDBACK_1);
}

static double get(const struct sercos_axis *axis, enum known_field which,
		  enum sercos_quantity quantity)
{
	const struct sercos_field *field = field_of(axis, which);

	if (!field)
		return NAN;
	return (double)sercos_field_get(field) * direction(axis, field) * axis->weight[quantity];
}

static int put(struct sercos_axis *axis, enum known_field which, enum sercos_quantity quantity,
	       double value)
{
	struct sercos_field *field = field_of(axis, which);
	double counts = value / axis->weight[quantity];

	if (!field)
		return -ENOENT;
	if (!(fabs(counts) < LARGEST_COUNT))
		return -ERANGE;
	return sercos_field_set(field, llround(counts) * direction(axis, field));
}

enum sercos_control_kind sercos_axis_mode_controls(const struct sercos_axis *axis,
						   unsigned int mode)
{
	return mode < AXIS_MODES ? axis->kind[mode] : SERCOS_CONTROLS_OTHER;
}

/* @mode is a place among the ring file's modes, not a value of S-0-0032. */
static const char *mode_words(const struct sercos_axis *axis, unsigned int mode)
{
	switch (mode < AXIS_MODES ? axis->kind[mode] : SERCOS_CONTROLS_OTHER) {
	case SERCOS_CONTROLS_POSITION:
		return "position control";
	case SERCOS_CONTROLS_VELOCITY:
		return "velocity control";
	case SERCOS_CONTROLS_TORQUE:
		return "torque control";
	default:
		return "of another kind";
	}
}

static unsigned int asked_mode(const struct sercos_axis *axis)
{
	return (sercos_drive_control(axis->drive) & SERCOS_CONTROL_MODE_LOW) >> 8;
}

static bool follows(const struct sercos_axis *axis)
{
	return sercos_axis_state(axis) == SERCOS_AXIS_FOLLOWING;
}

static bool may_use_position(enum sercos_control_kind kind)
{
	return kind != SERCOS_CONTROLS_TORQUE && kind != SERCOS_CONTROLS_VELOCITY;
}

/* The mode that is asked for, or still in force, acts on the position command. */
bool sercos_motion_is_positioning(const struct sercos_axis *axis)
{
	return field_of(axis, FIELD_POSITION_COMMAND) &&
	       (may_use_position(sercos_axis_mode_controls(axis, asked_mode(axis))) ||
		may_use_position(sercos_axis_controls(axis)));
}

bool sercos_motion_stands(const struct sercos_axis *axis)
{
	return axis->motion.still_ns >= STILL_MS * MS;
}

void sercos_motion_zero_efforts(struct sercos_axis *axis)
{
	sercos_drive_set_velocity(axis->drive, 0);
	sercos_drive_set_torque(axis->drive, 0);
}

int sercos_motion_counts(const struct sercos_axis *axis, double position, int64_t *counts)
{
	position /= axis->weight[SERCOS_QUANTITY_POSITION];
	if (!(fabs(position) < LARGEST_COUNT))
		return -ERANGE;
	*counts = llround(position);
	return 0;
}

/* Begins the continuous position anew from the drive's count. */
void sercos_motion_rebase(struct sercos_axis *axis)
{
	int64_t sent = sercos_field_sent(field_of(axis, FIELD_POSITION_COMMAND));
	int64_t position = sercos_drive_position(axis->drive);
	uint64_t cycle = sercos_loop_number(axis->drive->loop);

	axis->motion = (struct motion){
		.source = field_of(axis, FIELD_POSITION),
		.position = position,
		.cycle = cycle,
		.sent = sercos_position_unwrap(position, sent, axis->modulo),
		.sent_cycle = cycle,
		.anchor = position,
		.noise = axis->motion.noise,
	};
	axis->motion.queued = axis->motion.sent;
	axis->has_marker = false;
}

/* The position command that the next one must be less than half a range from. */
static int64_t last_command(const struct sercos_axis *axis)
{
	return axis->drive->loop->queue.lead ? axis->motion.queued : axis->motion.sent;
}

static int64_t next_command(const struct sercos_axis *axis)
{
	return sercos_position_unwrap(last_command(axis),
				      sercos_field_get(field_of(axis, FIELD_POSITION_COMMAND)),
				      axis->modulo);
}

void sercos_axis_note_queued(struct sercos_axis *axis)
{
	axis->motion.queued = next_command(axis);
}

/*
 * How far a position that changed by @step a cycle has gone since @cycle. The last cycle counts
 * only while the axis turns freely. Otherwise its step is known to be short, and the one before
 * may have been a change of coordinates.
 */
static int64_t predict(const struct sercos_axis *axis, double step, uint64_t cycle)
{
	uint64_t cycles = sercos_loop_number(axis->drive->loop) - cycle;
	bool turns_freely = !may_use_position(sercos_axis_controls(axis)) && !job_has_axis(axis);

	if (!cycles || cycles > MOST_CYCLES_PREDICTED)
		return 0;
	return llround(step * (double)(turns_freely ? cycles : cycles - 1));
}

static bool plays_queue(const struct sercos_axis *axis)
{
	return axis->drive->loop->queue.lead && field_of(axis, FIELD_POSITION_COMMAND) &&
	       !(sercos_drive_flags(axis->drive) & SERCOS_FEEDBACK_TRACKING);
}

/* The position command in one of the last &loop_queue.depth slots. */
static int64_t queued_at(const struct sercos_axis *axis, uint64_t cycle)
{
	const struct sercos_drive *drive = axis->drive;
	const struct sercos_command *commands = (void *)(slot_of(&drive->loop->queue, cycle) + 1);

	return sercos_field_load(field_of(axis, FIELD_POSITION_COMMAND),
				 commands[drive->index].data);
}

/* How far the queue has taken the position command in the cycles that the loop did not see. */
static int64_t replay(const struct sercos_axis *axis)
{
	const struct sercos_loop *loop = axis->drive->loop;
	int64_t position = axis->motion.sent;

	for (uint64_t cycle = axis->motion.sent_cycle;
	     cycle + 1 < sercos_loop_number(loop) && cycle < loop->queue.next; cycle++)
		if (cycle + loop->queue.depth >= loop->queue.next)
			position = sercos_position_unwrap(position, queued_at(axis, cycle),
							  axis->modulo);
	return position - axis->motion.sent;
}

/* @counts may hide whole ranges, so it is taken to be nearest to @way from @position. */
static void advance(const struct sercos_axis *axis, int64_t counts, int64_t way, int64_t *position,
		    double *step, uint64_t *cycle)
{
	uint64_t now = sercos_loop_number(axis->drive->loop);
	int64_t next = sercos_position_unwrap(*position + way, counts, axis->modulo);

	if (now == *cycle)
		return;
	*step = (double)(next - *position) / (double)(now - *cycle);
	*position = next;
	*cycle = now;
}

static void follow_positions(struct sercos_axis *axis)
{
	int64_t sent = sercos_field_sent(field_of(axis, FIELD_POSITION_COMMAND));
	struct motion *motion = &axis->motion;
	int64_t way = predict(axis, motion->step, motion->cycle);
	int64_t sent_way = predict(axis, motion->sent_step, motion->sent_cycle);

	if (plays_queue(axis) && motion->sent_cycle + 1 < sercos_loop_number(axis->drive->loop)) {
		sent_way = replay(axis);
		way = sent_way;
	}
	if (sercos_drive_is_valid(axis->drive))
		advance(axis, sercos_drive_position(axis->drive), way, &motion->position,
			&motion->step, &motion->cycle);
	advance(axis, sent, sent_way, &motion->sent, &motion->sent_step, &motion->sent_cycle);

	if (!(sercos_drive_flags(axis->drive) & SERCOS_FEEDBACK_TRACKING))
		return;
	motion->sent = sercos_position_unwrap(motion->position, sent, axis->modulo);
	motion->sent_step = 0;
	if (!sercos_queue_has_taken_position(axis->drive))
		motion->queued = motion->sent;
}

static void follow_switch(struct sercos_axis *axis)
{
	enum sercos_control_kind now = sercos_axis_controls(axis);

	axis->switch_ns += cycle_ns(axis);
	if (!follows(axis)) {
		axis->switching = false;
	} else if (sercos_axis_mode(axis) == asked_mode(axis)) {
		axis->switching = false;
		if (now != SERCOS_CONTROLS_VELOCITY)
			sercos_drive_set_velocity(axis->drive, 0);
		if (now != SERCOS_CONTROLS_TORQUE)
			sercos_drive_set_torque(axis->drive, 0);
	} else if (axis->switch_ns > MODE_TIMEOUT_MS * MS + 4 * cycle_ns(axis)) {
		sercos_axis_disable(axis);
		sercos_axis_refuse(axis, &axis->failure, -ETIMEDOUT,
				   "did not switch to operation mode %u (%s), and was disabled",
				   asked_mode(axis), mode_words(axis, asked_mode(axis)));
	} else if (now == SERCOS_CONTROLS_POSITION) {
		sercos_drive_set_position(axis->drive,
					  axis->motion.sent + llround(axis->motion.sent_step));
	}
}

void sercos_motion_follow(struct sercos_axis *axis)
{
	struct motion *motion = &axis->motion;

	if (motion->source != field_of(axis, FIELD_POSITION))
		sercos_motion_rebase(axis);
	follow_positions(axis);

	motion->still_ns += cycle_ns(axis);
	if (llabs(motion->position - motion->anchor) > motion->noise) {
		motion->anchor = motion->position;
		motion->still_ns = 0;
	}

	/* Otherwise the end of a halt would bring the old speed back at once. */
	if (!(sercos_drive_control(axis->drive) & SERCOS_CONTROL_RUN))
		sercos_motion_zero_efforts(axis);
	if (axis->switching)
		follow_switch(axis);
}

double sercos_axis_position(const struct sercos_axis *axis)
{
	if (!field_of(axis, FIELD_POSITION))
		return NAN;
	return (double)axis->motion.position * axis->weight[SERCOS_QUANTITY_POSITION];
}

double sercos_axis_velocity(const struct sercos_axis *axis)
{
	if (field_of(axis, FIELD_VELOCITY) || !field_of(axis, FIELD_POSITION))
		return get(axis, FIELD_VELOCITY, SERCOS_QUANTITY_VELOCITY);
	return axis->motion.step * 1e9 / (double)cycle_ns(axis) * axis->rate;
}

double sercos_axis_torque(const struct sercos_axis *axis)
{
	return get(axis, FIELD_TORQUE, SERCOS_QUANTITY_TORQUE);
}

double sercos_axis_setpoint(const struct sercos_axis *axis, enum sercos_quantity quantity)
{
	const struct sercos_field *position = field_of(axis, FIELD_POSITION_COMMAND);

	if (quantity == SERCOS_QUANTITY_VELOCITY)
		return get(axis, FIELD_VELOCITY_COMMAND, quantity);
	if (quantity == SERCOS_QUANTITY_TORQUE)
		return get(axis, FIELD_TORQUE_COMMAND, quantity);
	if (quantity != SERCOS_QUANTITY_POSITION || !position)
		return NAN;
	return (double)next_command(axis) * axis->weight[quantity];
}

/* Holding the last command instead would stop a fast axis dead, or let it run on. */
static int reject(struct sercos_axis *axis, enum sercos_quantity quantity, double value)
{
	sercos_axis_disable(axis);
	return sercos_axis_refuse(axis, &axis->failure, -ERANGE,
				  "was disabled: a %s command of %g %s is out of range",
				  sercos_quantity_name(quantity), value,
				  sercos_unit_name(axis->unit[quantity]));
}

int sercos_axis_set_position(struct sercos_axis *axis, double position)
{
	int64_t half_range = axis->modulo ? (axis->modulo + 1LL) / 2 : 1LL << 31;
	int64_t counts;

	if (!field_of(axis, FIELD_POSITION_COMMAND))
		return -ENOENT;
	if (!follows(axis) || !sercos_motion_is_positioning(axis))
		return -EAGAIN;
	if (sercos_motion_counts(axis, position, &counts) ||
	    llabs(counts - last_command(axis)) >= half_range)
		return reject(axis, SERCOS_QUANTITY_POSITION, position);
	return sercos_drive_set_position(axis->drive, sercos_position_wrap(counts, axis->modulo));
}

static int set_effort(struct sercos_axis *axis, enum known_field which,
		      enum sercos_quantity quantity, double value)
{
	if (!field_of(axis, which))
		return -ENOENT;
	if (!follows(axis))
		return -EAGAIN;
	return put(axis, which, quantity, value) ? reject(axis, quantity, value) : 0;
}

int sercos_axis_set_velocity(struct sercos_axis *axis, double velocity)
{
	return set_effort(axis, FIELD_VELOCITY_COMMAND, SERCOS_QUANTITY_VELOCITY, velocity);
}

int sercos_axis_set_torque(struct sercos_axis *axis, double torque)
{
	return set_effort(axis, FIELD_TORQUE_COMMAND, SERCOS_QUANTITY_TORQUE, torque);
}

unsigned int sercos_axis_mode(const struct sercos_axis *axis)
{
	return sercos_drive_mode(axis->drive);
}

enum sercos_control_kind sercos_axis_controls(const struct sercos_axis *axis)
{
	return sercos_axis_mode_controls(axis, sercos_axis_mode(axis));
}

/*
 * Feedback is a cycle old when it is read, and a command acts a cycle later. So the position
 * starts one step ahead, and the application adds the other.
 */
static int start_from_motion(struct sercos_axis *axis, enum sercos_control_kind kind)
{
	const struct motion *motion = &axis->motion;
	double velocity = sercos_axis_velocity(axis);

	switch (kind) {
	case SERCOS_CONTROLS_POSITION:
		return sercos_drive_set_position(axis->drive,
						 sercos_position_wrap(motion->position +
									      llround(motion->step),
								      axis->modulo));
	case SERCOS_CONTROLS_VELOCITY:
		if (isnan(velocity) && field_of(axis, FIELD_POSITION) && sercos_motion_stands(axis))
			velocity = 0;
		return put(axis, FIELD_VELOCITY_COMMAND, SERCOS_QUANTITY_VELOCITY, velocity);
	case SERCOS_CONTROLS_TORQUE:
		return put(axis, FIELD_TORQUE_COMMAND, SERCOS_QUANTITY_TORQUE,
			   sercos_axis_torque(axis));
	default:
		return 0;
	}
}

static bool changes_encoder(const struct sercos_axis *axis, unsigned int mode)
{
	const struct sercos_field *encoder =
		field_of(axis, axis->external_modes & 1U << mode ? FIELD_EXTERNAL : FIELD_MOTOR);

	return axis->kind[mode] == SERCOS_CONTROLS_POSITION && encoder &&
	       encoder != axis->motion.source;
}

int sercos_axis_set_mode(struct sercos_axis *axis, unsigned int mode, struct sercos_error *error)
{
	if (mode >= AXIS_MODES || axis->kind[mode] == SERCOS_CONTROLS_NOTHING)
		return sercos_axis_refuse(axis, error, -EINVAL,
					  "has no operation mode %u in the ring file", mode);
	if (mode == asked_mode(axis))
		return 0;
	if (job_has_axis(axis) || axis->switching)
		return sercos_axis_refuse(axis, error, -EBUSY, "cannot switch its mode during %s",
					  axis->switching ? "another switch" :
							    axis->job.type->name);
	if (follows(axis) && axis->drive->loop->queue.lead)
		return sercos_axis_refuse(
			axis, error, -EBUSY,
			"must be halted for mode %u (%s) while set-points are queued", mode,
			mode_words(axis, mode));
	if (follows(axis) && changes_encoder(axis, mode))
		return sercos_axis_refuse(
			axis, error, -EDOM,
			"must be halted for mode %u (%s), which uses another encoder", mode,
			mode_words(axis, mode));
	if (follows(axis) && axis->kind[mode] != sercos_axis_controls(axis) &&
	    start_from_motion(axis, axis->kind[mode]))
		return sercos_axis_refuse(
			axis, error, -EDOM,
			"cannot enter mode %u (%s) without a jump: its telegrams lack that mode's command or feedback",
			mode, mode_words(axis, mode));

	sercos_drive_set_mode(axis->drive, mode);
	axis->failure.number = 0;
	axis->switching = follows(axis);
	axis->switch_ns = 0;
	return 0;
}
