// SPDX-License-Identifier: GPL-2.0
/*
 * A long recording by sercos scope, beside an application that moves all drives.
 */
#include <fcntl.h>
#include <spawn.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/resource.h>
#include <sys/wait.h>
#include <unistd.h>

#include "bench.h"

#define DRIVES 8
#define CYCLES 100000
#define CSV    "/dev/shm/scope.csv"
#define ARM_US 500000
#define SOME   100

/* An ordinary process, which begins to record when the first drive is switched on. */
static pid_t start_scope(void)
{
	char *const arguments[] = { "sercos", "scope", "--trigger", "1:on",
				    "--pre",  "0",     "--cycles",  TEXT_OF(CYCLES),
				    "--csv",  CSV,     "--svg",	    "/dev/shm/scope.svg",
				    NULL };
	posix_spawn_file_actions_t files;
	pid_t child;

	posix_spawn_file_actions_init(&files);
	posix_spawn_file_actions_addopen(&files, STDOUT_FILENO, "/dev/null", O_WRONLY, 0);
	posix_spawn_file_actions_adddup2(&files, STDOUT_FILENO, STDERR_FILENO);
	need(!posix_spawnp(&child, arguments[0], &files, NULL, arguments, environ),
	     "cannot start sercos scope");
	posix_spawn_file_actions_destroy(&files);
	usleep(ARM_US);
	return child;
}

/* By the numbers of the cycles, and not by what the scope says of itself. */
static void count_rows(void)
{
	unsigned long long first = 0, last = 0, rows = 0;
	FILE *file = fopen(CSV, "r");
	char line[4096];

	need(file && fgets(line, sizeof(line), file), "the scope has written no CSV");
	while (fgets(line, sizeof(line), file)) {
		last = strtoull(line, NULL, 10);
		if (!rows++)
			first = last;
	}
	record((double)rows, "rows");
	record((double)(last - first + 1 - rows), "lost");
	record((double)ftell(file), "csv_bytes");
	fclose(file);
	unlink(CSV);
}

void measure_scope(void)
{
	struct rusage usage;
	int64_t start;
	pid_t scope;
	int status;

	must(count_start(DRIVES));
	must(count_up(DRIVES, 4, "cycle = 250", ""));
	scope = start_scope();
	start = read_clock(CLOCK_MONOTONIC);
	must(count_enable(0, 0));
	while (!wait4(scope, &status, WNOHANG, &usage))
		must(count_move(SOME));
	must(sercos_loop_check(rig.loop, &rig.error));

	record(CYCLES, "cycles");
	record((double)sercos_loop_missed(rig.loop), "missed");
	record(model_saw_a_miss(DRIVES), "model_saw_a_miss");
	record(((double)(usage.ru_utime.tv_sec + usage.ru_stime.tv_sec) * 1e6 +
		(double)(usage.ru_utime.tv_usec + usage.ru_stime.tv_usec)) *
		       1e5 / (double)(read_clock(CLOCK_MONOTONIC) - start),
	       "cpu_percent");
	record((double)usage.ru_maxrss, "rss_kib");
	need(!status, "sercos scope has failed");
	count_rows();
}
