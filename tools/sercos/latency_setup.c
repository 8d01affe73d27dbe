// SPDX-License-Identifier: GPL-2.0
/*
 * What sercos latency finds set wrong on this PC. What cannot be read is not judged.
 */
#include <glob.h>
#include <sched.h>
#include <stdarg.h>
#include <sys/utsname.h>
#include <unistd.h>

#include "latency.h"

#define CPUS "/sys/devices/system/cpu/"
/* An idle state may take this part of the cycle to end. */
#define IDLE_SHARE 20

struct survey {
	const struct conditions *conditions;
	json_t *findings;
	cpu_set_t cpus;
	int owner_priority;
	char line[4096];
};

static PRINTF_LIKE(3, 4) void find(struct survey *survey, const char *id, const char *format, ...)
{
	va_list args;

	va_start(args, format);
	json_array_append_new(survey->findings,
			      json_pack("{ss so}", "id", id, "text", json_vsprintf(format, args)));
	va_end(args);
}

/* The rest of a file's first line that begins with @label, until the next call; or NULL. */
static PRINTF_LIKE(3, 4) const
	char *look_up(struct survey *survey, const char *label, const char *format, ...)
{
	char path[PATH_MAX], *rest = NULL;
	va_list args;
	FILE *file;

	va_start(args, format);
	vsnprintf(path, sizeof(path), format, args);
	va_end(args);

	file = fopen(path, "re");
	if (!file)
		return NULL;
	while (!rest && fgets(survey->line, sizeof(survey->line), file))
		if (!strncmp(survey->line, label, strlen(label)))
			rest = survey->line + strlen(label);
	fclose(file);
	if (rest)
		rest[strcspn(rest, "\n")] = '\0';
	return rest;
}

static long number_or(const char *text, long otherwise)
{
	return text ? strtol(text, NULL, 10) : otherwise;
}

/* 0 for an ordinary thread, -1 for one that has gone. */
static int priority_of(pid_t thread)
{
	struct sched_param parameters;

	return sched_getparam(thread, &parameters) ? -1 : parameters.sched_priority;
}

static void check_kernel(struct survey *survey)
{
	struct utsname kernel;
	const char *text;

	if (!uname(&kernel) && !strstr(kernel.version, "PREEMPT_RT") &&
	    !number_or(look_up(survey, "", "/sys/kernel/realtime"), 0))
		find(survey, "no-preempt-rt",
		     "the kernel lacks PREEMPT_RT, so nothing bounds the latency: boot a real-time kernel, or queue the set-points");

	if (number_or(look_up(survey, "", "/proc/sys/kernel/sched_rt_runtime_us"), -1) >= 0)
		find(survey, "rt-throttling",
		     "real-time threads are paused if they keep a CPU busy, as a spinning loop does: sysctl kernel.sched_rt_runtime_us=-1");

	text = look_up(survey, "",
		       "/sys/devices/system/clocksource/clocksource0/current_clocksource");
	if (text && (!strcmp(text, "hpet") || !strcmp(text, "acpi_pm") || !strcmp(text, "jiffies")))
		find(survey, "slow-clock",
		     "the clock source is %s, which is slow or coarse: see in the kernel's log why it is not the TSC",
		     text);
}

static void check_thread(struct survey *survey)
{
	const struct conditions *conditions = survey->conditions;

	if (conditions->priority_error)
		find(survey, "no-fifo",
		     "SCHED_FIFO at priority %u was refused (%s): raise rtprio in /etc/security/limits.conf",
		     conditions->priority, strerror(conditions->priority_error));
	if (conditions->lock_error)
		find(survey, "unlocked-memory",
		     "memory could not be locked (%s): raise memlock in /etc/security/limits.conf",
		     strerror(conditions->lock_error));
	if (CPU_COUNT(&survey->cpus) > 1)
		find(survey, "not-pinned",
		     "the loop may move between %d CPUs: give it one, here with --cpu",
		     CPU_COUNT(&survey->cpus));
}

static bool check_governor(struct survey *survey, int cpu)
{
	const char *governor = look_up(survey, "", CPUS "cpu%d/cpufreq/scaling_governor", cpu);

	if (!governor || !strcmp(governor, "performance"))
		return true;
	find(survey, "cpu-governor",
	     "CPU %d changes its speed: cpupower frequency-set --governor performance", cpu);
	return false;
}

static bool check_idle_states(struct survey *survey, int cpu)
{
	long most_us = survey->conditions->cycle_ns / 1000 / IDLE_SHARE;

	for (int state = 0;; state++) {
		long us = number_or(look_up(survey, "", CPUS "cpu%d/cpuidle/state%d/latency", cpu,
					    state),
				    -1);

		if (us < 0)
			return true;
		if (us <= most_us ||
		    number_or(look_up(survey, "", CPUS "cpu%d/cpuidle/state%d/disable", cpu, state),
			      0))
			continue;
		find(survey, "deep-idle",
		     "CPU %d may take %ld us to wake from idle state %d: cpupower idle-set --disable-by-latency %ld",
		     cpu, us, state, most_us + 1);
		return false;
	}
}

/* Each fault is named for the first CPU that has it. */
static void check_cpus(struct survey *survey)
{
	bool steady = true, awake = true;

	for (int cpu = 0; cpu < CPU_SETSIZE; cpu++) {
		if (!CPU_ISSET(cpu, &survey->cpus))
			continue;
		steady = steady && check_governor(survey, cpu);
		awake = awake && check_idle_states(survey, cpu);
	}
}

/* Calls @visit with the number that ends each path that matches. */
static void visit_tasks(struct survey *survey, const char *pattern,
			void (*visit)(struct survey *survey, pid_t task))
{
	glob_t tasks;

	if (glob(pattern, GLOB_NOSORT, NULL, &tasks))
		return;
	for (size_t i = 0; i < tasks.gl_pathc; i++)
		visit(survey, (pid_t)number_or(strrchr(tasks.gl_pathv[i], '/') + 1, 0));
	globfree(&tasks);
}

static void note_owner_thread(struct survey *survey, pid_t thread)
{
	int priority = priority_of(thread);

	if (priority > survey->owner_priority)
		survey->owner_priority = priority;
}

static void check_owner(struct survey *survey, unsigned int owner)
{
	char threads[64];

	snprintf(threads, sizeof(threads), "/proc/%u/task/[0-9]*", owner);
	visit_tasks(survey, threads, note_owner_thread);
	if (!survey->owner_priority)
		find(survey, "owner-no-fifo",
		     "the ring's owner, process %u, has no real-time thread: it needs SCHED_FIFO unless it queues its set-points",
		     owner);
	if (!number_or(look_up(survey, "VmLck:", "/proc/%u/status", owner), 1))
		find(survey, "owner-unlocked-memory",
		     "the ring's owner, process %u, has locked no memory: it needs mlockall()",
		     owner);
}

/* A card that does not tell its interrupt may have any of the driver's. */
static bool is_of_card(struct survey *survey, long irq)
{
	return irq == number_or(look_up(survey, "", "/sys/class/misc/sercos%u/device/irq",
					survey->conditions->ring->id),
				irq);
}

static void check_irq_thread(struct survey *survey, pid_t task)
{
	const char *name = look_up(survey, "irq/", "/proc/%d/comm", task);
	int loop = (int)survey->conditions->priority, priority;
	long irq = number_or(name, -1);

	if (!name || !strstr(name, "-sercon") || !is_of_card(survey, irq))
		return;
	priority = priority_of(task);
	if (survey->owner_priority > loop)
		loop = survey->owner_priority;
	if (priority >= 0 && priority <= loop)
		find(survey, "irq-priority",
		     "the thread of interrupt %ld has priority %d, not above the loop's %d: lower that, or chrt --fifo --pid %d %d",
		     irq, priority, loop,
		     loop < 50 ? 50 :
		     loop < 99 ? loop + 1 :
				 99,
		     task);
}

/* @list is like "0-2,5". */
static bool shares_a_cpu(const char *list, const cpu_set_t *cpus)
{
	for (char *end; *list; list = end + !!*end) {
		long first = strtol(list, &end, 10);
		long last = *end == '-' ? strtol(end + 1, &end, 10) : first;

		for (long cpu = first; cpu <= last && cpu < CPU_SETSIZE; cpu++)
			if (CPU_ISSET(cpu, cpus))
				return true;
	}
	return false;
}

static void check_irq_affinity(struct survey *survey, pid_t irq)
{
	char handler[64];
	const char *list;

	snprintf(handler, sizeof(handler), "/proc/irq/%d/sercon", irq);
	if (access(handler, F_OK) || !is_of_card(survey, irq))
		return;
	list = look_up(survey, "", "/proc/irq/%d/effective_affinity_list", irq);
	if (list && *list && !shares_a_cpu(list, &survey->cpus))
		find(survey, "irq-affinity",
		     "interrupt %d goes to CPU %s, where the loop does not run: write the loop's CPU to /proc/irq/%d/smp_affinity_list, and keep irqbalance from it",
		     irq, list, irq);
}

json_t *find_wrong_settings(const struct conditions *conditions)
{
	struct survey survey = { conditions, json_array(), .owner_priority = -1 };
	const struct sercos_ring_status *ring = conditions->ring;

	sched_getaffinity(0, sizeof(survey.cpus), &survey.cpus);
	check_kernel(&survey);
	check_thread(&survey);
	check_cpus(&survey);
	if (ring && ring->owner)
		check_owner(&survey, ring->owner);
	if (ring) {
		visit_tasks(&survey, "/proc/[0-9]*", check_irq_thread);
		visit_tasks(&survey, "/proc/irq/[0-9]*", check_irq_affinity);
	}
	return survey.findings;
}
