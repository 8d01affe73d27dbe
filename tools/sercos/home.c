// SPDX-License-Identifier: GPL-2.0
/*
 * sercos home
 */
#include <math.h>

#include "session.h"

#define DEFAULT_TIMEOUT_S 120
/* After the search, the marker's position may still be on its way. */
#define FETCH_S 1

enum {
	OPTION_TIMEOUT,
	OPTION_SEARCH,
	OPTION_SPEED,
	OPTION_ACCEL,
	OPTION_SET
};

struct order {
	double timeout;
	struct amount search;
	struct amount set;
	struct pace pace;
};

static int parse_order(const struct invocation *call, struct order *order)
{
	order->timeout = DEFAULT_TIMEOUT_S;
	if (parse_seconds(call, OPTION_TIMEOUT, &order->timeout) ||
	    parse_amount(call, OPTION_SEARCH, SERCOS_QUANTITY_POSITION, &order->search) ||
	    parse_amount(call, OPTION_SET, SERCOS_QUANTITY_POSITION, &order->set) ||
	    parse_pace(call, OPTION_SPEED, OPTION_ACCEL, &order->pace))
		return EXIT_USAGE;
	if (order->search.given && order->set.given)
		return misused(call, "give either --search or --set");
	if (!order->search.given && (order->pace.speed.given || order->pace.acceleration.given))
		return misused(
			call,
			"--speed and --accel go with --search; a drive homes at S-0-0041 and S-0-0042");
	if (order->pace.speed.value < 0)
		return misused(call, "the speed must be above 0; --search gives the direction");
	return 0;
}

static int home_by_drive(struct session *session, const struct order *order)
{
	int ret = session_enable(session);

	ret = ret ?: sercos_axis_home(session->axis, &session->call->error);
	return ret ?: session_wait(session, order->timeout);
}

static enum verdict until_marker(struct session *session)
{
	return sercos_axis_is_armed(session->axis) ? GO_ON : BRAKE_GENTLY;
}

static int home_by_master(struct session *session, const struct order *order)
{
	struct sercos_error *error = &session->call->error;
	struct sercos_axis *axis = session->axis;
	struct path path;
	double distance;
	int ret;

	if (session_convert(session, &order->search, &distance) ||
	    session_plan(session, distance, &order->pace, &path))
		return EXIT_FAILURE;
	ret = session_enable(session) ?: sercos_axis_find_marker(axis, error);
	while (!ret && sercos_axis_job(axis) && !sercos_axis_is_armed(axis))
		ret = session_cycle(session);
	if (ret)
		return ret;

	session_aim(session, &path, NAN);
	ret = session_travel(session, &path, until_marker);
	if (ret)
		return ret;
	ret = session_wait(session, FETCH_S);
	if (ret == -ETIMEDOUT)
		return session_fail(session, ret, "found no marker within %g %s", distance,
				    sercos_unit_name(session->unit));
	ret = ret ?: sercos_axis_reference(axis, error);
	return ret ?: session_wait(session, order->timeout);
}

static int set_coordinate(struct session *session, const struct order *order)
{
	double position;

	if (session_convert(session, &order->set, &position))
		return EXIT_FAILURE;
	return sercos_axis_set_coordinate(session->axis, position, &session->call->error) ?:
		       session_wait(session, order->timeout);
}

static int run_home(struct invocation *call)
{
	struct session session;
	struct order order;
	json_t *report;
	bool homed;
	int status = parse_order(call, &order) ?: session_open(&session, call);

	if (status)
		return status;
	if (order.search.given)
		status = home_by_master(&session, &order);
	else if (order.set.given)
		status = set_coordinate(&session, &order);
	else
		status = home_by_drive(&session, &order);
	homed = sercos_axis_is_homed(session.axis);
	status = session_close(&session, status);
	if (status)
		return status;

	if (!call->json) {
		print_position(&session, session.position);
		return 0;
	}
	report = json_session(&session);
	json_object_set_new(report, "homed", json_boolean(homed));
	return print_json(report);
}

DEFINE_COMMAND(home) = {
	.name = "home",
	.topic = TOPIC_MOTION,
	.arguments = "DRIVE",
	.summary = "find an axis's reference point",
	.details = "Enable the drive, let it home by its own parameters (S-0-0148), disable it, and\n"
		   "print its position. Numbers are as for 'sercos move'. Ctrl-C brakes and disables.",
	.least_arguments = 1,
	.most_arguments = 1,
	.options = {
		[OPTION_TIMEOUT] = { "timeout", "SECONDS", "how long the drive may take (default 120)" },
		[OPTION_SEARCH] = { "search", "DIST", "instead, move up to this far to find the marker" },
		[OPTION_SPEED] = { "speed", "V", "top speed of that search" },
		[OPTION_ACCEL] = { "accel", "A", "its top acceleration" },
		[OPTION_SET] = { "set", "POS", "instead, call the present place this; nothing moves" },
	},
	.run = run_home,
};
