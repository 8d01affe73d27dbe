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

static int check_mode(const struct session *session)
{
	enum sercos_unit speed_unit = habit_of(session->unit).speed_unit;

	if (!by_velocity(session) &&
	    sercos_axis_controls(session->axis) != SERCOS_CONTROLS_POSITION)
		return complain("drive %u is in neither a position nor a velocity mode",
				session->address);
	if (isnan(sercos_axis_position(session->axis)))
		return complain("drive %u sends no position; add S-0-0051 to its feedback",
				session->address);
	if (by_velocity(session) &&
	    (speed_unit == SERCOS_UNIT_COUNTS ||
	     sercos_axis_set_unit(session->axis, SERCOS_QUANTITY_VELOCITY, speed_unit, NULL)))
		return complain(
			"drive %u is in a velocity mode, and S-0-0044 and S-0-0076 do not relate its speed to its position",
			session->address);
	return 0;
}

static int check_speed(const struct session *session, double speed, double limit, const char *what)
{
	const char *unit = sercos_unit_name(session->unit);

	if (limit <= 0 || speed <= limit * (1 + 1e-9))
		return 0;
	return complain("drive %u cannot move at %g %s/s; %s allows %g %s/s", session->address,
			speed, unit, what, limit, unit);
}

/* The path begins at 0; session_aim() moves it to where the axis stands once it is enabled. */
int session_plan(const struct session *session, double distance, const struct pace *pace,
		 struct path *path)
{
	double speed = habit_of(session->unit).speed, acceleration;
	double step_limit = session->step_limit;

	if (check_mode(session))
		return EXIT_FAILURE;
	/* Rounding may add a count to a step. */
	if (step_limit > 0)
		step_limit = fmax(step_limit - session->count * 1e9 /
						       sercos_loop_cycle_ns(session->loop),
				  step_limit / 2);
	if (step_limit > 0)
		speed = fmin(speed, step_limit / 2);
	if (session->drive_limit > 0)
		speed = fmin(speed, session->drive_limit / 2);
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
	return check_speed(session, fabs(path->speed), session->drive_limit, "S-0-0091") ||
	       check_speed(session, fabs(path->speed), step_limit, "its max-step");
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
	sercos_axis_set_velocity(session->axis, (next - path_position(path, time)) / cycle +
							fmax(fmin(correction, most), -most));
}

/* 1 while the axis is still on its way. */
static int check_arrival(struct session *session, const struct path *path, double time)
{
	double late = time - path_duration(path), target = path_position(path, time);
	double off = fabs(sercos_axis_position(session->axis) - target);

	if (late < 0)
		return 1;
	if (off < session->count * 0.51 ||
	    (late > EXACT_S && off <= fmax(habit_of(session->unit).tolerance, 2 * session->count)))
		return 0;
	if (late < SETTLE_S)
		return 1;
	return session_fail(session, -ETIMEDOUT, "is still %g %s from its target", off,
			    sercos_unit_name(session->unit));
}

/* Time is the ring's, so that a missed cycle bends nothing. */
int session_travel(struct session *session, struct path *path, verdict_fn *judge)
{
	double cycle = sercos_loop_cycle_ns(session->loop) / 1e9;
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
