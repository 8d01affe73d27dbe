// SPDX-License-Identifier: GPL-2.0
/*
 * sercos move
 */
#include <math.h>

#include "session.h"

enum {
	OPTION_TO,
	OPTION_BY,
	OPTION_FOR,
	OPTION_SPEED,
	OPTION_ACCEL
};

/* Exactly one of @to, @by and @seconds is given. */
struct order {
	struct amount to;
	struct amount by;
	double seconds;
	struct pace pace;
};

static int parse_order(const struct invocation *call, struct order *order)
{
	*order = (struct order){ 0 };
	if (parse_amount(call, OPTION_TO, SERCOS_QUANTITY_POSITION, &order->to) ||
	    parse_amount(call, OPTION_BY, SERCOS_QUANTITY_POSITION, &order->by) ||
	    parse_seconds(call, OPTION_FOR, &order->seconds) ||
	    parse_pace(call, OPTION_SPEED, OPTION_ACCEL, &order->pace))
		return EXIT_USAGE;
	if (order->to.given + order->by.given + (order->seconds > 0) != 1)
		return misused(call, "say how far with one of --to, --by and --for");
	if (order->seconds > 0 && !order->pace.speed.given)
		return misused(call, "--for needs --speed");
	if (order->seconds <= 0 && order->pace.speed.value < 0)
		return misused(call, "with --to or --by the speed must be above 0");
	return 0;
}

/* The position for --to, else the distance. */
static int find_way(const struct session *session, const struct order *order, double *way)
{
	if (order->seconds <= 0)
		return session_convert(session, order->to.given ? &order->to : &order->by, way);
	if (session_convert(session, &order->pace.speed, way))
		return EXIT_FAILURE;
	*way *= order->seconds;
	return 0;
}

static int move(struct session *session, const struct order *order, struct path *path)
{
	double way, start = sercos_axis_position(session->axis);
	int ret;

	if (find_way(session, order, &way) ||
	    session_plan(session, order->to.given ? way - start : way, &order->pace, path))
		return EXIT_FAILURE;
	ret = session_run_ahead(session) ?: session_enable(session);
	if (ret)
		return ret;

	/* The axis may have shifted as it got its torque. */
	session_aim(session, path, order->to.given ? way : NAN);
	return session_travel(session, path, NULL);
}

static int run_move(struct invocation *call)
{
	struct session session;
	struct path path = { 0 };
	struct order order;
	json_t *report;
	int status;

	status = parse_order(call, &order) ?: session_open(&session, call);
	status = status ?: session_close(&session, move(&session, &order, &path));
	if (status)
		return status;

	if (!call->json) {
		print_position(&session, session.position);
		return 0;
	}
	report = json_session(&session);
	json_object_set_new(report, "start", json_position(&session, path.start));
	json_object_set_new(report, "target",
			    json_position(&session, path_position(&path, path_duration(&path))));
	json_object_set_new(report, "seconds", json_real(path_duration(&path)));
	return print_json(report);
}

DEFINE_COMMAND(move) = {
	.name = "move",
	.topic = TOPIC_MOTION,
	.arguments = "DRIVE",
	.summary = "enable an axis, move it, and disable it",
	.details = "Enable the drive, move it on a smooth profile, disable it, and print its position.\n"
		   "Numbers are in mm, inches or degrees, as the drive scales positions, and per second.\n"
		   "A unit may follow: --by 2rev --speed 300rpm. Ctrl-C brakes and disables.",
	.least_arguments = 1,
	.most_arguments = 1,
	.options = {
		[OPTION_TO] = { "to", "POS", "move to this position" },
		[OPTION_BY] = { "by", "DIST", "move by this distance" },
		[OPTION_FOR] = { "for", "SECONDS", "move at --speed, which may be negative, this long" },
		[OPTION_SPEED] = { "speed", "V", "top speed (default 10 mm/s or 360 deg/s)" },
		[OPTION_ACCEL] = { "accel", "A", "top acceleration (default: at speed after 0.2 s)" },
	},
	.run = run_move,
};
