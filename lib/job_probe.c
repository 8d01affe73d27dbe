// SPDX-License-Identifier: LGPL-2.1-or-later
/*
 * Probing: arming, the edges as the cycle sees them, and their positions.
 */
#include <math.h>

#include "axis.h"

#define PROBES	  2
#define ALL_EDGES 0xf

#define COMMAND_START_MS 10
#define RELEASE_MS	 5
#define EDGE_POLL_MS	 10
#define COMMAND_POLL_MS	 200

enum news {
	NEWS_NONE,
	NEWS_REARM,
};

/* The worker's own. @enable_bit is 0 for a probe that is not on a real-time bit. */
struct wiring {
	unsigned int edges;
	unsigned int enable_bit[PROBES];
	unsigned int known;
};

static unsigned int edges_of(unsigned int probe)
{
	return (SERCOS_PROBE1_RISING | SERCOS_PROBE1_FALLING) << 2 * probe;
}

static unsigned int edges_asked(const struct sercos_axis *axis)
{
	return axis->job.argument[0];
}

/* Notes where the axis is, so that a latched position finds its turn of a modulo range. */
static void trip(struct sercos_axis *axis, unsigned int edges)
{
	struct probing *probing = &axis->probing;

	for (int i = 0; i < PROBE_EDGES; i++)
		if (edges & edges_asked(axis) & ~probing->tripped & 1U << i)
			probing->position[i] = axis->motion.position;
	probing->tripped |= edges & edges_asked(axis);
}

static void latch(struct sercos_axis *axis, unsigned int edge, int64_t counts)
{
	struct probing *probing = &axis->probing;

	probing->position[edge] =
		sercos_position_unwrap(probing->position[edge], counts, axis->modulo);
	probing->known |= 1U << edge;
}

void sercos_probing_follow(struct sercos_axis *axis)
{
	const struct probing *probing = &axis->probing;

	if (sercos_axis_job(axis) != SERCOS_JOB_PROBE || !sercos_axis_is_armed(axis))
		return;
	trip(axis, sercos_field_get(probing->status));
	for (unsigned int i = 0; i < 2; i++)
		if (sercos_drive_rt_bit(axis->drive, i + 1))
			trip(axis, probing->edge_of[i]);

	/* A drive stores the value before it signals the edge, so the same AT has both. */
	for (unsigned int i = 0; i < PROBE_EDGES; i++)
		if (probing->value[i] && (probing->tripped & ~probing->known & 1U << i))
			latch(axis, i, sercos_field_get(probing->value[i]));
}

static int arm(struct sercos_axis *axis)
{
	struct job *job = &axis->job;

	axis->probing.status = sercos_drive_feedback(axis->drive, IDN_PROBE_STATUS);
	for (int i = 0; i < PROBE_EDGES; i++)
		axis->probing.value[i] =
			sercos_drive_feedback(axis->drive, IDN_FIRST_PROBE_VALUE + i);
	for (int i = 0; i < 2; i++) {
		uint16_t signal = job->status_bit[i].signal;

		axis->probing.edge_of[i] = signal ? 1U << (signal - IDN_FIRST_PROBE_LATCHED) : 0;
	}
	job->armed = true;
	job->established = true;
	return 0;
}

static int await_news(struct sercos_axis *axis)
{
	const struct probing *probing = &axis->probing;
	unsigned int signalled =
		probing->status ? ALL_EDGES : probing->edge_of[0] | probing->edge_of[1];
	bool must_poll = edges_asked(axis) & ~signalled & ~probing->known;

	if (!axis->job.armed)
		return NEWS_REARM;
	if (probing->tripped & ~probing->known)
		return NEWS_NONE;
	return axis->job.step_ns >= (must_poll ? EDGE_POLL_MS : COMMAND_POLL_MS) * MS ?
		       NEWS_NONE :
		       -EINPROGRESS;
}

static int publish(struct sercos_axis *axis)
{
	const struct job *job = &axis->job;

	if (!job->armed)
		return 0;
	trip(axis, 1U << job->bit);
	latch(axis, job->bit, job->value);
	return 0;
}

/* 1 if the MDT carries the enable @job.idn, which has then been set. */
static int set_cyclic_enable(struct sercos_axis *axis)
{
	return !sercos_field_set(sercos_drive_command(axis->drive, axis->job.idn), axis->job.value);
}

static int set_enable(struct sercos_axis *axis, const struct wiring *wiring, unsigned int probe,
		      bool on)
{
	struct job *job = &axis->job;
	int ret;

	if (wiring->enable_bit[probe])
		return sercos_job_set_bit(axis, wiring->enable_bit[probe], on);
	job->idn = IDN_FIRST_PROBE_ENABLE + probe;
	job->value = on;
	ret = sercos_job_await(axis, set_cyclic_enable);
	if (ret)
		return ret < 0 ? ret : sercos_job_pause(axis, RELEASE_MS);
	return sercos_job_write(axis, job->idn, on);
}

static int set_enables(struct sercos_axis *axis, const struct wiring *wiring, bool on)
{
	int ret = 0;

	for (unsigned int probe = 0; !ret && probe < PROBES; probe++)
		if (wiring->edges & edges_of(probe))
			ret = set_enable(axis, wiring, probe, on);
	return ret;
}

static int is_cyclic(struct sercos_axis *axis)
{
	return sercos_drive_command(axis->drive, axis->job.idn) != NULL;
}

static int wire(struct sercos_axis *axis, struct wiring *wiring)
{
	int ret = 0;

	for (int i = 0; ret >= 0 && i < PROBE_EDGES; i++)
		if (wiring->edges & 1U << i)
			ret = sercos_job_borrow_status_bit(axis, IDN_FIRST_PROBE_LATCHED + i);

	for (unsigned int probe = 0; ret >= 0 && probe < PROBES; probe++) {
		axis->job.idn = IDN_FIRST_PROBE_ENABLE + probe;
		ret = wiring->edges & edges_of(probe) ? sercos_job_await(axis, is_cyclic) : 1;
		if (ret)
			continue;
		ret = sercos_job_borrow_control_bit(axis, axis->job.idn);
		wiring->enable_bit[probe] = ret > 0 ? ret : 0;
	}
	return ret < 0 ? ret : 0;
}

static int fetch_positions(struct sercos_axis *axis, struct wiring *wiring)
{
	struct job *job = &axis->job;
	int64_t latched = 0;
	int ret = sercos_job_read(axis, IDN_PROBE_STATUS, &latched);

	latched &= wiring->edges & ~wiring->known;
	if (!ret && !latched)
		ret = sercos_job_poll(axis, IDN_PROBING_CYCLE);

	for (unsigned int i = 0; ret >= 0 && i < PROBE_EDGES; i++) {
		if (!(latched & 1U << i))
			continue;
		job->bit = i;
		ret = sercos_job_read(axis, IDN_FIRST_PROBE_VALUE + i, &job->value) ?:
			      sercos_job_step(axis, publish);
		wiring->known |= 1U << i;
	}
	return ret < 0 ? ret : 0;
}

/* One arming. Returns 0 when the next is asked for. */
static int watch_edges(struct sercos_axis *axis, struct wiring *wiring)
{
	int ret = set_enables(axis, wiring, true) ?: sercos_job_await(axis, arm);

	wiring->known = 0;
	while (!ret) {
		ret = sercos_job_await(axis, await_news);
		if (ret == NEWS_REARM)
			return set_enables(axis, wiring, false) ?:
								  sercos_job_pause(axis, RELEASE_MS);
		ret = ret ?: fetch_positions(axis, wiring);
	}
	return ret;
}

/* The enables must rise after the command has begun. */
static int run_probe(struct sercos_axis *axis)
{
	struct wiring wiring = { .edges = edges_asked(axis) };
	int ret = sercos_job_offers(axis, IDN_PROBING_CYCLE, "probe");

	ret = ret ?: sercos_job_check_probes(axis, wiring.edges);
	ret = ret ?: sercos_job_lend(axis, IDN_PROBE_EDGES, wiring.edges);
	ret = ret ?: wire(axis, &wiring);
	ret = ret ?: set_enables(axis, &wiring, false);
	if (ret)
		return ret;

	ret = sercos_job_launch(axis, IDN_PROBING_CYCLE) ?:
							   sercos_job_pause(axis, COMMAND_START_MS);
	if (!ret && sercos_job_poll(axis, IDN_PROBING_CYCLE) < 0)
		ret = axis->job.error.number;
	while (!ret)
		ret = watch_edges(axis, &wiring);
	return sercos_job_clear(axis, IDN_PROBING_CYCLE, ret);
}

static void forget_edges(struct sercos_axis *axis)
{
	axis->probing.tripped = 0;
	axis->probing.known = 0;
}

int sercos_axis_probe(struct sercos_axis *axis, unsigned int edges, struct sercos_error *error)
{
	static const struct job_type type = { SERCOS_JOB_PROBE, "probing", .run = run_probe };
	int ret = sercos_job_check(axis, &type, error);

	if (ret)
		return ret;
	if (!edges || (edges & ~ALL_EDGES))
		return fail_invalid(error, "0x%X is no set of probe edges", edges);
	forget_edges(axis);
	axis->job.argument[0] = edges;
	sercos_job_start(axis, &type);
	return 0;
}

int sercos_axis_rearm(struct sercos_axis *axis)
{
	if (sercos_axis_job(axis) != SERCOS_JOB_PROBE || !sercos_axis_is_armed(axis))
		return -EAGAIN;
	forget_edges(axis);
	axis->job.armed = false;
	axis->job.established = false;
	return 0;
}

unsigned int sercos_axis_tripped(const struct sercos_axis *axis)
{
	return axis->probing.tripped;
}

double sercos_axis_probed(const struct sercos_axis *axis, unsigned int edge)
{
	if ((edge & (edge - 1)) || !(axis->probing.known & edge))
		return NAN;
	return (double)axis->probing.position[__builtin_ctz(edge)] *
	       axis->weight[SERCOS_QUANTITY_POSITION];
}
