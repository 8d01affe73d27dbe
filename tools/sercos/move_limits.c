// SPDX-License-Identifier: GPL-2.0
/*
 * What the drive and the ring file allow a move, so that it can be refused before the enable.
 */
#include <math.h>

#include "session.h"

/*
 * Of the range of positions, in a cycle. Half of it would look like a step backwards, and an axis
 * that catches up goes up to half as fast again.
 */
#define RANGE_SHARE	 (1.0 / 3)
#define RANGE_OF_32_BITS 0x1p32

static void lower(struct speed_limit *limit, double speed, const char *by)
{
	if (speed > 0 && speed < limit->speed)
		*limit = (struct speed_limit){ speed, by };
}

/* The magnitude of a velocity parameter, or 0 if the drive or its scaling does not tell. */
static double read_speed(const struct session *session, uint16_t idn)
{
	const struct sercos_units *units = sercos_axis_units(session->axis);
	enum sercos_unit unit = sercos_units_natural(units, SERCOS_QUANTITY_VELOCITY);
	double weight, rate;
	int64_t counts;

	if (sercos_read_int(session->call->ring, session->address, idn, &counts, NULL) ||
	    sercos_units_rate(units, unit, &rate, NULL) ||
	    sercos_units_weight(units, SERCOS_QUANTITY_VELOCITY, unit, SERCOS_SIDE_AXIS, &weight,
				NULL))
		return 0;
	return fabs((double)counts) * weight / rate * session->count;
}

/* Before the first cycle: once that has been served, the loop must not wait for anything else. */
int session_read_limits(struct session *session)
{
	struct invocation *call = session->call;

	if (sercos_get_drive(call->ring, session->address, &session->status, &call->error))
		return failed(call);
	session->bipolar_limit = read_speed(session, SERCOS_S(0, 91));
	session->forward_limit = read_speed(session, SERCOS_S(0, 38));
	session->backward_limit = read_speed(session, SERCOS_S(0, 39));
	return 0;
}

/* As the drive sees it, behind its polarity. */
static bool is_forward(const struct session *session, double distance)
{
	bool external =
		sercos_drive_flags(sercos_axis_drive(session->axis)) & SERCOS_FEEDBACK_EXTERNAL;

	return distance * sercos_units_polarity(sercos_axis_units(session->axis),
						external ? SERCOS_S(0, 53) : SERCOS_S(0, 51)) >=
	       0;
}

/* The speed of the largest velocity command that may be sent; 0 outside a velocity mode. */
double session_largest_command(const struct session *session)
{
	struct sercos_drive *drive = sercos_axis_drive(session->axis);
	uint32_t attribute = sercos_field_attribute(sercos_drive_command(drive, SERCOS_S(0, 36)));
	double most = ldexp(1, 8 * (int)sercos_attribute_size(attribute) - 1) - 1;

	return fmin(most, session->status.max_speed ?: most) * session->speed_count;
}

struct speed_limit session_speed_limit(const struct session *session, double distance)
{
	uint32_t modulo = sercos_units_modulo(sercos_axis_units(session->axis));
	double one_step = session->count * 1e9 / sercos_loop_cycle_ns(session->loop);
	double max_step = session->status.max_step;
	struct speed_limit limit = { INFINITY, "nothing" };

	lower(&limit, session->bipolar_limit, "S-0-0091");
	if (is_forward(session, distance))
		lower(&limit, session->forward_limit, "S-0-0038");
	else
		lower(&limit, session->backward_limit, "S-0-0039");
	/* Rounding may add a count to a step. */
	lower(&limit, fmax(max_step - 1, max_step / 2) * one_step,
	      "max-step or max-speed in the ring file");
	lower(&limit, (modulo ? modulo : RANGE_OF_32_BITS) * RANGE_SHARE * one_step,
	      modulo ? "at this cycle S-0-0103" : "at this cycle the range of its positions");
	lower(&limit, session->status.max_speed * session->speed_count,
	      "max-speed in the ring file");
	lower(&limit, session_largest_command(session), "the range of S-0-0036");
	return limit;
}

/*
 * An axis that is out of range may come back. In a velocity mode the kernel goes by the feedback,
 * which may end anywhere within the tolerance.
 */
int session_check_range(const struct session *session, double distance)
{
	int32_t end = distance > 0 ? session->status.max_position : session->status.min_position;
	double margin = session->speed_count > 0 ? session_tolerance(session) : -session->count / 2;
	double target = sercos_axis_position(session->axis) + distance;
	const char *unit = sercos_unit_name(session->unit);
	int places = decimal_places(session->count);
	double limit = end * session->count;

	if (distance == 0 || end == (distance > 0 ? INT32_MAX : INT32_MIN) ||
	    (distance > 0 ? limit - target : target - limit) > margin)
		return 0;
	return complain("drive %u cannot move to %.*f %s; %s in the ring file is %.*f %s%s",
			session->address, places, target, unit,
			distance > 0 ? "max-position" : "min-position", places, limit, unit,
			margin > 0 ? ", and a velocity mode needs room to settle" : "");
}
