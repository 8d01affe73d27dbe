// SPDX-License-Identifier: GPL-2.0
/*
 * sercos probe
 */
#include <math.h>
#include <strings.h>

#include "session.h"

#define DEFAULT_TIMEOUT_S 60
#define MOST_EDGES	  1000
/* For the drive's answers, which are not part of the wait for an edge. */
#define SERVICE_S 30
/* After a move, an edge at its very end may still be on its way. */
#define LINGER_S 0.05

enum {
	OPTION_INPUT,
	OPTION_EDGE,
	OPTION_COUNT,
	OPTION_TIMEOUT,
	OPTION_BY,
	OPTION_SPEED,
	OPTION_ACCEL
};

struct order {
	unsigned int input;
	bool falling;
	unsigned int count;
	double timeout;
	struct amount by;
	struct pace pace;
};

struct findings {
	unsigned int count;
	double position[MOST_EDGES];
};

static int parse_order(const struct invocation *call, struct order *order)
{
	const char *input = call->option[OPTION_INPUT] ?: "1";
	const char *edge = call->option[OPTION_EDGE] ?: "rising";

	*order = (struct order){ .timeout = DEFAULT_TIMEOUT_S };
	if (strcmp(input, "1") != 0 && strcmp(input, "2") != 0)
		return misused(call, "the input is 1 or 2, not '%s'", input);
	order->input = *input - '0';
	order->falling = !strcasecmp(edge, "falling");
	if (!order->falling && strcasecmp(edge, "rising") != 0)
		return misused(call, "the edge is rising or falling, not '%s'", edge);

	if (parse_number(call, "the count", call->option[OPTION_COUNT] ?: "1", MOST_EDGES,
			 &order->count) ||
	    parse_seconds(call, OPTION_TIMEOUT, &order->timeout) ||
	    parse_amount(call, OPTION_BY, SERCOS_QUANTITY_POSITION, &order->by) ||
	    parse_pace(call, OPTION_SPEED, OPTION_ACCEL, &order->pace))
		return EXIT_USAGE;
	if (!order->count)
		return misused(call, "the count must be at least 1");
	if (order->by.given && (order->count > 1 || call->option[OPTION_TIMEOUT]))
		return misused(
			call,
			"a move ends at the first edge, or after --by; it has no count or time-out");
	if (!order->by.given && (order->pace.speed.given || order->pace.acceleration.given))
		return misused(call, "--speed and --accel go with --by");
	if (order->pace.speed.value < 0)
		return misused(call, "the speed must be above 0; --by gives the direction");
	return 0;
}

static unsigned int edge_of(const struct order *order)
{
	return (order->falling ? SERCOS_PROBE1_FALLING : SERCOS_PROBE1_RISING)
	       << 2 * (order->input - 1);
}

/* -ETIMEDOUT, without a message, if no edge comes in time. */
static int take_edge(struct session *session, const struct order *order, double seconds,
		     struct findings *findings)
{
	double cycle = sercos_loop_cycle_ns(session->loop) / 1e9;
	uint64_t first = sercos_loop_number(session->loop);

	while (isnan(sercos_axis_probed(session->axis, edge_of(order)))) {
		double waited = (double)(sercos_loop_number(session->loop) - first) * cycle;
		int ret = session_cycle(session);

		if (ret)
			return ret;
		if (waited > seconds + (sercos_axis_tripped(session->axis) ? SERVICE_S : 0))
			return -ETIMEDOUT;
	}
	findings->position[findings->count++] = sercos_axis_probed(session->axis, edge_of(order));
	return 0;
}

static int arm(struct session *session, const struct order *order)
{
	return sercos_axis_probe(session->axis, edge_of(order), &session->call->error) ?:
		       session_wait(session, SERVICE_S);
}

static int watch(struct session *session, const struct order *order, struct findings *findings)
{
	int ret = arm(session, order);

	while (!ret) {
		ret = take_edge(session, order, order->timeout, findings);
		if (ret == -ETIMEDOUT)
			return session_fail(session, ret, "saw %u of %u edges, then none for %g s",
					    findings->count, order->count, order->timeout);
		if (ret || findings->count == order->count)
			break;
		sercos_axis_rearm(session->axis);
		ret = session_wait(session, SERVICE_S);
	}
	return ret;
}

static enum verdict until_edge(struct session *session)
{
	return sercos_axis_tripped(session->axis) ? LEAVE_PATH : GO_ON;
}

/* A probe's tip has little travel to spare, so the drive brakes as hard as it can. */
static int approach(struct session *session, const struct order *order, struct findings *findings)
{
	struct path path;
	double distance;
	int ret;

	if (session_convert(session, &order->by, &distance) ||
	    session_plan(session, distance, &order->pace, &path))
		return EXIT_FAILURE;
	ret = arm(session, order) ?: session_enable(session);
	if (ret)
		return ret;

	session_aim(session, &path, NAN);
	ret = session_travel(session, &path, until_edge) ?: session_disable(session);
	if (ret)
		return ret;
	ret = take_edge(session, order, LINGER_S, findings);
	if (ret == -ETIMEDOUT)
		return session_fail(session, ret, "saw no edge within %g %s", distance,
				    sercos_unit_name(session->unit));
	return ret;
}

static int report_in_json(const struct session *session, const struct order *order,
			  const struct findings *findings)
{
	json_t *report = json_session(session), *latched = json_array();

	for (unsigned int i = 0; i < findings->count; i++)
		json_array_append_new(latched, json_position(session, findings->position[i]));
	json_object_set_new(report, "input", json_integer(order->input));
	json_object_set_new(report, "edge", json_string(order->falling ? "falling" : "rising"));
	json_object_set_new(report, "latched", latched);
	return print_json(report);
}

static int run_probe(struct invocation *call)
{
	struct findings findings = { 0 };
	struct session session;
	struct order order;
	int status = parse_order(call, &order) ?: session_open(&session, call);

	if (status)
		return status;
	status = session_close(&session, order.by.given ? approach(&session, &order, &findings) :
							  watch(&session, &order, &findings));

	/* What was measured before a failure is still worth having. */
	if (call->json && findings.count)
		return report_in_json(&session, &order, &findings) ?: status;
	for (unsigned int i = 0; i < findings.count; i++)
		print_position(&session, findings.position[i]);
	return status;
}

DEFINE_COMMAND(probe) = {
	.name = "probe",
	.topic = TOPIC_MOTION,
	.arguments = "DRIVE",
	.summary = "latch the position at a probe input",
	.details = "Arm a probe input (S-0-0170) and print the position at its next edge. The drive stays\n"
		   "disabled, unless --by moves it towards the edge. Numbers are as for 'sercos move'.",
	.least_arguments = 1,
	.most_arguments = 1,
	.options = {
		[OPTION_INPUT] = { "input", "N", "probe 1 (default) or 2" },
		[OPTION_EDGE] = { "edge", "E", "rising (default) or falling" },
		[OPTION_COUNT] = { "count", "N", "arm again until so many edges have come, up to 1000" },
		[OPTION_TIMEOUT] = { "timeout", "SECONDS", "how long to wait for each (default 60)" },
		[OPTION_BY] = { "by", "DIST", "move up to this far, and brake at the edge" },
		[OPTION_SPEED] = { "speed", "V", "top speed of that move" },
		[OPTION_ACCEL] = { "accel", "A", "its top acceleration" },
	},
	.run = run_probe,
};
