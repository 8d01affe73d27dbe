// SPDX-License-Identifier: GPL-2.0
/*
 * Latency and the shortest cycle, under load.
 */
#include <errno.h>
#include <fcntl.h>
#include <spawn.h>
#include <stdio.h>
#include <string.h>
#include <sys/wait.h>
#include <unistd.h>

#include "bench.h"

#define TEXT(number)	#number
#define TEXT_OF(number) TEXT(number)

#define PERIOD_US 250
#define SAMPLES	  4000
#define REPORT	  "/dev/shm/cyclictest"

#define SHORTEST_RING "cycle = 62.5\nwatchdog = 1000"
#define TRIAL_CYCLES  2000
#define HELD_CYCLES   200000
#define PAUSE_US      5000

/* At the loop's priority, and with the ring down, so that the model does not delay it. */
static void run_cyclictest(void)
{
	char *const arguments[] = { "cyclictest",	   "-mNq", "-p40", "-i" TEXT_OF(PERIOD_US),
				    "-l" TEXT_OF(SAMPLES), NULL };
	posix_spawn_file_actions_t files;
	int status;
	pid_t child;

	posix_spawn_file_actions_init(&files);
	posix_spawn_file_actions_addopen(&files, STDOUT_FILENO, REPORT,
					 O_WRONLY | O_CREAT | O_TRUNC, 0600);
	need(!posix_spawnp(&child, arguments[0], &files, NULL, arguments, environ) &&
		     waitpid(child, &status, 0) == child && !status,
	     "cyclictest has failed");
	posix_spawn_file_actions_destroy(&files);
	record((double)number_after(REPORT, "Max:"), "cyclictest_max_ns");
	record((double)number_after(REPORT, "Avg:"), "cyclictest_mean_ns");
	unlink(REPORT);
}

void measure_latency(void)
{
	int64_t worst = 0, sum = 0;

	must(count_start(8));
	load_start(0);
	run_cyclictest();
	load_stop();

	must(count_up(8, 4, "cycle = " TEXT_OF(PERIOD_US), ""));
	load_start(0);
	must(count_enable(0, 0));
	for (int i = 0; i < SAMPLES; i++) {
		uint64_t awaited = sercos_loop_number(rig.loop) + 1;
		int64_t latency;

		count_aim();
		must(rig_cycles(1));
		latency = read_clock(CLOCK_MONOTONIC);
		latency -= rig_key(rig_door("card"), "raised_ns");
		need(latency > 0 && sercos_loop_number(rig.loop) == awaited,
		     "the loop has fallen a cycle behind");
		worst = latency > worst ? latency : worst;
		sum += latency;
	}
	must(sercos_loop_check(rig.loop, &rig.error));
	record((double)worst, "max_ns");
	record((double)sum / SAMPLES, "mean_ns");
	record((double)sercos_loop_missed(rig.loop), "missed");
	record(load_stop(), "load_percent");
}

static unsigned int drives_that_fit(void)
{
	for (unsigned int drives = 1;; drives++) {
		int ret;

		must(count_start(drives));
		ret = count_up(drives, 4, SHORTEST_RING, "");
		if (ret == -ENOSPC) {
			rig_stop();
			return drives - 1;
		}
		must(ret);
		record(rig_status().window, "window_us_%u", drives);
		rig_stop();
	}
}

/* Returns the cycles that the master or a drive missed, or that the card's timer stretched. */
static int64_t hold(unsigned int drives, unsigned int lead, unsigned int cycles, double *load)
{
	int64_t missed;

	must(count_start(drives));
	must(count_up(drives, 4, SHORTEST_RING, ""));
	load_start(PAUSE_US);
	must(rig_claim());
	if (lead)
		must(sercos_loop_set_queue(rig.loop, lead, 0, &rig.error));

	/* Without time to commit, the drives may not even come on, so a trial ends here. */
	must(rig_cycles(TRIAL_CYCLES / 10));
	missed = (int64_t)sercos_loop_missed(rig.loop);
	if (!missed || cycles == HELD_CYCLES) {
		must(sercos_loop_enable_all(rig.loop, 5000, &rig.error));
		rig_door("clear");
		must(count_move(cycles));
		missed = (int64_t)sercos_loop_missed(rig.loop);
		missed += rig_key(rig_door("card"), "stalls");
		for (unsigned int address = 1; address <= drives; address++)
			missed += rig_seen(address, "missed_mdts");
	}
	*load = load_stop();
	rig_stop();
	return missed;
}

/* Short trials find the most drives for each way of serving them; the long run takes the best. */
void measure_shortest(void)
{
	unsigned int fit = drives_that_fit(), most[2], lead;
	double load;

	for (lead = 0; lead <= 1; lead++) {
		most[lead] = fit;
		while (most[lead] && hold(most[lead], lead, TRIAL_CYCLES, &load))
			most[lead]--;
		record(most[lead], "trial_drives_lead_%u", lead);
	}
	lead = most[1] > most[0];
	record(fit, "fit");
	record(lead, "lead");
	record(most[lead] ?: 1, "drives");
	record((double)hold(most[lead] ?: 1, lead, HELD_CYCLES, &load), "missed");
	record(HELD_CYCLES, "cycles");
	record(load, "load_percent");
}
