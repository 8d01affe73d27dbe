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

#define PERIOD_US 250
#define SAMPLES	  4000
#define REPORT	  "/dev/shm/cyclictest"

#define SHORTEST_RING "cycle = 62.5\nwatchdog = 1000"
#define FIRST_CYCLES  20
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

/* By a drive, or by the card's timer, which then stretches the cycle. */
bool model_saw_a_miss(unsigned int drives)
{
	bool missed = rig_key(rig_door("card"), "stalls");

	for (unsigned int address = 1; address <= drives; address++)
		missed |= rig_seen(address, "missed_mdts") != 0;
	return missed;
}

/* Records how many cycles pass until the first miss. */
static bool holds(unsigned int drives, unsigned int lead)
{
	unsigned int cycles = 0;

	must(count_start(drives));
	must(count_up(drives, 4, SHORTEST_RING, ""));
	load_start(PAUSE_US);
	must(rig_claim());
	if (lead)
		must(sercos_loop_set_queue(rig.loop, lead, 0, &rig.error));

	/* Without time to commit, the drives would not even come on. */
	must(rig_cycles(FIRST_CYCLES));
	if (!sercos_loop_missed(rig.loop))
		must(sercos_loop_enable_all(rig.loop, 5000, &rig.error));
	for (; cycles < HELD_CYCLES && !sercos_loop_missed(rig.loop); cycles++)
		must(count_move(1));
	if (cycles == HELD_CYCLES && (sercos_loop_missed(rig.loop) || model_saw_a_miss(drives)))
		cycles = 0;

	record(cycles, "held_%u_lead_%u", drives, lead);
	record(load_stop(), "load_percent");
	rig_stop();
	return cycles == HELD_CYCLES;
}

/* From a full ring downward, each size first in the same cycle and then through the queue. */
void measure_shortest(void)
{
	unsigned int drives = drives_that_fit(), lead = 0;

	record(HELD_CYCLES, "cycles");
	record(drives, "fit");
	while (drives && !holds(drives, lead)) {
		drives -= lead;
		lead = !lead;
	}
	record(drives, "drives");
	record(lead, "lead");
}
