// SPDX-License-Identifier: GPL-2.0
/*
 * Planning a move within an axis's limits, and leading the axis along it.
 */
#include <math.h>

#include "session.h"

#define RAMP_S 0.2
/* How long the program may be kept waiting; also how late a Ctrl-C reaches the drive. */
#define LEAD_NS 200000000
/* The position loop for a drive in a velocity mode: its gain in 1/s, and in each cycle at most. */
#define GAIN	       10.0
#define GAIN_PER_CYCLE 0.1
/* From a command to the feedback that shows it. */
#define DELAY_CYCLES 2
/* How long to wait for the very count, and for the tolerance. */
#define EXACT_S	 1.0
#define SETTLE_S 10.0

struct habit {
	enum sercos_unit speed_unit;
	double speed;
	double tolerance;
};

static struct habit habit_of(enum sercos_unit unit)
{
	switch (unit) {
	case SERCOS_UNIT_MM:
		return (struct habit){ SERCOS_UNIT_MM_PER_S, 10, 0.01 };
	case SERCOS_UNIT_INCH:
		return (struct habit){ SERCOS_UNIT_INCH_PER_S, 0.4, 0.0004 };
	case SERCOS_UNIT_DEGREE:
		return (struct habit){ SERCOS_UNIT_DEGREE_PER_S, 360, 0.1 };
	default:
		return (struct habit){ SERCOS_UNIT_COUNTS, 10000, 10 };
	}
}

static bool by_velocity(const struct session *session)
{
	return sercos_axis_controls(session->axis) == SERCOS_CONTROLS_VELOCITY;
}

static double cycle_of(const struct session *session)
{
	return sercos_loop_cycle_ns(session->loop) / 1e9;
}

/* How near to its target the axis must come. */
double session_tolerance(const struct session *session)
{
	return fmax(habit_of(session->unit).tolerance, 2 * session->count);
}

static int prepare_velocity(struct session *session)
{
	const struct sercos_units *units = sercos_axis_units(session->axis);
	enum sercos_unit unit = habit_of(session->unit).speed_unit;
	struct sercos_error *error = &session->call->error;

	if (unit == SERCOS_UNIT_COUNTS ||
	    sercos_axis_set_unit(session->axis, SERCOS_QUANTITY_VELOCITY, unit, NULL) ||
	    sercos_units_weight(units, SERCOS_QUANTITY_VELOCITY, unit, SERCOS_SIDE_AXIS,
				&session->speed_count, NULL))
		return complain(
			"drive %u is in a velocity mode, and S-0-0044 and S-0-0076 do not relate its speed to its position",
			session->address);
	if (sercos_units_check(units, SERCOS_S(0, 36), error))
		return complain("drive %u is in a velocity mode, and %s", session->address,
				error->message);
	if (session->speed_count * cycle_of(session) * DELAY_CYCLES > session_tolerance(session))
		return complain(
			"drive %u cannot stop within %g %s, as its velocity command counts in %g %s; choose a finer velocity scaling with S-0-0045 and S-0-0046",
			session->address, session_tolerance(session),
			sercos_unit_name(session->unit), session->speed_count,
			sercos_unit_name(unit));
	return 0;
}

static int prepare_mode(struct session *session)
{
	if (!by_velocity(session) &&
	    sercos_axis_controls(session->axis) != SERCOS_CONTROLS_POSITION)
		return complain("drive %u is in neither a position nor a velocity mode",
				session->address);
	if (isnan(sercos_axis_position(session->axis)))
		return complain("drive %u sends no position; add S-0-0051 to its feedback",
				session->address);
	return by_velocity(session) ? prepare_velocity(session) : 0;
}

/* The path begins at 0; session_aim() moves it to where the axis stands once it is enabled. */
int session_plan(struct session *session, double distance, const struct pace *pace,
		 struct path *path)
{
	const char *unit = sercos_unit_name(session->unit);
	struct speed_limit limit;
	double speed, acceleration;

	if (prepare_mode(session) || session_check_range(session, distance))
		return EXIT_FAILURE;
	limit = session_speed_limit(session, distance);
	speed = fmin(habit_of(session->unit).speed, limit.speed / 2);
	if (pace->speed.given && session_convert(session, &pace->speed, &speed))
		return EXIT_FAILURE;

	speed = fabs(speed);
	acceleration = M_PI * speed / (2 * RAMP_S);
	if (pace->acceleration.given &&
	    session_convert(session, &pace->acceleration, &acceleration))
		return EXIT_FAILURE;
	*path = path_plan(0, distance, speed, acceleration);

	if (!(path_duration(path) <= LONGEST_S))
		return complain("the move would take longer than a day");
	if (fabs(path->speed) > limit.speed * (1 + 1e-9))
		return complain("drive %u cannot move at %g %s/s; %s allows %g %s/s",
				session->address, fabs(path->speed), unit, limit.by, limit.speed,
				unit);
	return 0;
}

/* A velocity mode closes its position loop through this program, which must then be on time. */
int session_run_ahead(struct session *session)
{
	unsigned int lead = LEAD_NS / sercos_loop_cycle_ns(session->loop);

	if (by_velocity(session))
		return 0;
	return sercos_loop_set_queue(session->loop, lead, 0, &session->call->error);
}

/* Lets @path start at the axis, and end at @target unless that is NAN. Its pace never rises. */
void session_aim(const struct session *session, struct path *path, double target)
{
	double speed = fabs(path->speed);

	path->start = by_velocity(session) ?
			      sercos_axis_position(session->axis) :
			      sercos_axis_setpoint(session->axis, SERCOS_QUANTITY_POSITION);
	if (!isnan(target) && speed > 0)
		*path = path_plan(path->start, target - path->start, speed,
				  M_PI * speed / (2 * path->ramp));
}

/* What rounding takes from one command is added to the next, or a small one would be lost. */
static void command_velocity(struct session *session, double velocity)
{
	double most = session_largest_command(session), rounded;

	velocity = fmax(fmin(velocity + session->owed, most), -most);
	rounded = round(velocity / session->speed_count) * session->speed_count;
	session->owed = velocity - rounded;
	sercos_axis_set_velocity(session->axis, rounded);
}

static void command(struct session *session, const struct path *path, double time, double cycle)
{
	double next = path_position(path, time + cycle), most = fabs(path->speed) / 2;
	double error = path_position(path, time - (DELAY_CYCLES - 1) * cycle) -
		       sercos_axis_position(session->axis);
	double correction = error * fmin(GAIN, GAIN_PER_CYCLE / cycle);

	if (!by_velocity(session)) {
		sercos_axis_set_position(session->axis, next);
		return;
	}
	/* Bounded, so that an axis that was held back does not race to catch up. */
	command_velocity(session, (next - path_position(path, time)) / cycle +
					  fmax(fmin(correction, most), -most));
}

/* 1 while the axis is still on its way. */
static int check_arrival(struct session *session, const struct path *path, double time)
{
	double late = time - path_duration(path), target = path_position(path, time);
	double off = fabs(sercos_axis_position(session->axis) - target);

	if (late < 0)
		return 1;
	if (off < session->count * 0.51 || (late > EXACT_S && off <= session_tolerance(session)))
		return 0;
	if (late < SETTLE_S)
		return 1;
	return session_fail(session, -ETIMEDOUT, "is still %g %s from its target", off,
			    sercos_unit_name(session->unit));
}

/* Time is the ring's, so that a missed cycle bends nothing. */
int session_travel(struct session *session, struct path *path, verdict_fn *judge)
{
	double cycle = cycle_of(session);
	uint64_t first = sercos_loop_command_number(session->loop);

	for (;;) {
		double time = (double)(sercos_loop_command_number(session->loop) - first) * cycle;
		double seen = (double)(int64_t)(sercos_loop_number(session->loop) - first) * cycle;
		enum verdict verdict = judge ? judge(session) : GO_ON;
		int ret;

		if (verdict == LEAVE_PATH)
			return 0;
		if (verdict == BRAKE_GENTLY)
			path_cut_short(path, time);
		ret = check_arrival(session, path, seen);
		if (ret <= 0) {
			sercos_axis_set_velocity(session->axis, 0);
			return ret;
		}
		command(session, path, time, cycle);
		ret = session_cycle(session);
		if (ret)
			return ret;
	}
}
