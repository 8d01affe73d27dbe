// SPDX-License-Identifier: GPL-2.0
/*
 * sercos latency: how late this PC wakes a cyclic loop.
 */
#include <sched.h>
#include <sys/mman.h>

#include "latency.h"
#include "session.h"

#define DEFAULT_SECONDS	  10
#define DEFAULT_PRIORITY  40
#define DEFAULT_CYCLE_US  1000
#define SHORTEST_CYCLE_US 62.5
#define LONGEST_CYCLE_US  65000

enum {
	DURATION,
	CLAIM,
	TIMER,
	CYCLE,
	PRIORITY,
	CPU,
};

struct trial {
	struct invocation *call;
	struct sercos_ring_status ring;
	struct sercos_loop *loop;
	struct conditions conditions;
	struct tally tally;
	double seconds;
};

static int parse_cycle(const struct invocation *call, uint32_t *cycle_ns)
{
	const char *text = call->option[CYCLE];
	char *end = "";
	double us = text ? strtod(text, &end) : DEFAULT_CYCLE_US;

	if (*end || !(us >= SHORTEST_CYCLE_US && us <= LONGEST_CYCLE_US))
		return misused(call, "--cycle must be %g to %d us, not '%s'", SHORTEST_CYCLE_US,
			       LONGEST_CYCLE_US, text);
	*cycle_ns = (uint32_t)(us * 1000);
	return 0;
}

static int pin(const struct invocation *call)
{
	unsigned int cpu;
	cpu_set_t set;

	if (parse_number(call, "the CPU", call->option[CPU], CPU_SETSIZE - 1, &cpu))
		return EXIT_USAGE;
	CPU_ZERO(&set);
	CPU_SET(cpu, &set);
	if (sched_setaffinity(0, sizeof(set), &set))
		return complain("CPU %u is not there, or not open to this process", cpu);
	return 0;
}

static int take_options(struct trial *trial)
{
	const struct invocation *call = trial->call;
	const char *const *option = call->option;

	if ((option[TIMER] || option[CYCLE]) && (option[CLAIM] || call->ring_given))
		return misused(call, "--timer and --cycle measure without a ring, so not with %s",
			       option[CLAIM] ? "--claim" : "--ring");
	if (parse_seconds(call, DURATION, &trial->seconds) ||
	    parse_cycle(call, &trial->conditions.cycle_ns) ||
	    (option[PRIORITY] &&
	     parse_number(call, "the priority", option[PRIORITY], 99, &trial->conditions.priority)))
		return EXIT_USAGE;
	return option[CPU] ? pin(call) : 0;
}

/* Leaves the trial to the timer if no ring is in CP4, and none was asked for. */
static int join_ring(struct trial *trial)
{
	struct invocation *call = trial->call;
	bool needed = call->ring_given || call->option[CLAIM];
	int ret = sercos_open(call->ring_id, &call->ring, &call->error);

	if (!needed && (ret == -ENOENT || ret == -ENODEV))
		return 0;
	if (ret || sercos_get_status(call->ring, &trial->ring, &call->error))
		return failed(call);
	if (trial->ring.phase < 4)
		return needed ? fail_not_in_cp4(call) : 0;

	if (call->option[CLAIM] ? sercos_claim(call->ring, &trial->loop, &call->error) :
				  sercos_observe(call->ring, &trial->loop, &call->error))
		return failed(call);
	trial->conditions.ring = &trial->ring;
	trial->conditions.cycle_ns = trial->ring.cycle_ns;
	/* So as not to get ahead of an application at the usual priority. */
	if (trial->ring.owned && !call->option[PRIORITY])
		trial->conditions.priority--;
	return 0;
}

static int set_priority(unsigned int priority)
{
	const struct sched_param parameters = { .sched_priority = (int)priority };

	return sched_setscheduler(0, priority ? SCHED_FIFO : SCHED_OTHER, &parameters) ? errno : 0;
}

static bool goes_on(const struct trial *trial)
{
	double cycles = (double)(trial->tally.samples + trial->tally.skipped);

	return !was_interrupted() &&
	       cycles * trial->conditions.cycle_ns < trial->seconds * NS_PER_S;
}

/* A period's deadline is its end. */
static void follow_timer(struct trial *trial)
{
	int64_t cycle = trial->conditions.cycle_ns, due = now_ns() + cycle;

	while (goes_on(trial)) {
		const struct timespec time = { due / NS_PER_S, due % NS_PER_S };
		int64_t latency;

		if (clock_nanosleep(CLOCK_MONOTONIC, TIMER_ABSTIME, &time, NULL))
			continue;
		latency = now_ns() - due;
		tally_add(&trial->tally, latency, cycle - latency, latency / cycle);
		due += (latency / cycle + 1) * cycle;
	}
}

static int follow_ring(struct trial *trial)
{
	struct sercos_loop *loop = trial->loop;
	/* The first call may find a cycle that began long ago. */
	int ret = sercos_loop_cycle(loop, &trial->call->error);

	while ((!ret || ret == -EINTR) && goes_on(trial)) {
		uint64_t awaited = sercos_loop_number(loop) + 1, skipped;
		int64_t woken;

		ret = sercos_loop_cycle(loop, &trial->call->error);
		woken = now_ns();
		if (ret)
			continue;
		/* Who oversleeps gets a newer snapshot, but is late for the one that was awaited. */
		skipped = sercos_loop_number(loop) - awaited;
		woken += (int64_t)skipped * trial->conditions.cycle_ns;
		tally_add(&trial->tally, woken - sercos_loop_interrupt_time(loop),
			  sercos_loop_deadline(loop) - woken, skipped);
	}
	return ret == -EINTR ? 0 : ret;
}

static const char *role_of(const struct trial *trial)
{
	if (!trial->conditions.ring)
		return "timer";
	return trial->call->option[CLAIM] ? "owner" : "observer";
}

static int report(const struct trial *trial)
{
	const struct conditions *conditions = &trial->conditions;
	unsigned int priority = conditions->priority_error ? 0 : conditions->priority;
	json_t *findings = find_wrong_settings(conditions), *finding, *object;
	size_t i;

	if (trial->call->json) {
		object = json_pack("{ss so? s:i, s:i, so}", "source", role_of(trial), "ring",
				   conditions->ring ? json_integer(trial->ring.id) : NULL,
				   "cycle_ns", conditions->cycle_ns, "priority", priority,
				   "findings", findings);
		json_object_update_new(object, tally_json(&trial->tally));
		return print_json(object);
	}

	if (conditions->ring)
		printf("As %s of ring %u", role_of(trial), trial->ring.id);
	else
		printf("On a timer, not a ring");
	printf(", every %g us, at priority %u:\n\n", conditions->cycle_ns / 1000.0, priority);
	tally_print(&trial->tally);
	puts(json_array_size(findings) ? "\nSet wrong:" : "\nNothing was found set wrong.");
	json_array_foreach(findings, i, finding)
		printf("- %s\n", json_string_value(json_object_get(finding, "text")));
	json_decref(findings);
	return 0;
}

static int run_latency(struct invocation *call)
{
	struct trial trial = {
		.call = call,
		.conditions.priority = DEFAULT_PRIORITY,
		.seconds = DEFAULT_SECONDS,
	};
	int status = take_options(&trial), ret = 0;

	if (!status && !call->option[TIMER] && !call->option[CYCLE])
		status = join_ring(&trial);
	if (status)
		return status;

	catch_signals();
	trial.conditions.lock_error = mlockall(MCL_CURRENT) ? errno : 0;
	trial.conditions.priority_error = set_priority(trial.conditions.priority);
	if (trial.loop)
		ret = follow_ring(&trial);
	else
		follow_timer(&trial);
	sercos_loop_close(trial.loop);
	set_priority(0);

	/* What was measured before a ring failed may tell why it did. */
	if (trial.tally.samples)
		status = report(&trial);
	else if (!ret)
		status = complain("a signal came before the first cycle");
	if (ret == -ENETDOWN)
		return fail_not_in_cp4(call);
	return ret ? failed(call) : status;
}

DEFINE_COMMAND(latency) = {
	.name = "latency",
	.topic = TOPIC_TESTING,
	.arguments = "",
	.summary = "measure how late this PC wakes a cyclic loop",
	.details =
		"Measure the wake-up latency and the margin to the deadline, draw a histogram, and name\n"
		"what is set wrong. Observes the ring if it is in CP4, and uses a timer otherwise. No\n"
		"drive is enabled. Ctrl-C ends the measurement early.",
	.options = {
		[DURATION] = { "duration", "SECONDS", "how long (default 10)" },
		[CLAIM] = { "claim", NULL, "own the ring and commit in each cycle" },
		[TIMER] = { "timer", NULL, "use a timer even if there is a ring" },
		[CYCLE] = { "cycle", "US", "the timer's period (default 1000); implies --timer" },
		[PRIORITY] = { "priority", "N", "under SCHED_FIFO (default 40); 0 for none" },
		[CPU] = { "cpu", "N", "run on that CPU alone" },
	},
	.run = run_latency,
};
