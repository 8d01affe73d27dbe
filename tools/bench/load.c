// SPDX-License-Identifier: GPL-2.0
/*
 * Three ordinary processes that load the CPU, the memory manager and the ring's netlink family.
 */
#include <sched.h>
#include <signal.h>
#include <stdlib.h>
#include <sys/mman.h>
#include <sys/prctl.h>
#include <sys/wait.h>
#include <unistd.h>

#include "bench.h"

#define SETTLE_US    10000
#define DRAWS	     5000
#define MAPPED_BYTES (256 << 10)

static bool compute(void)
{
	static unsigned int seed;

	for (int i = 0; i < DRAWS; i++)
		rand_r(&seed);
	return true;
}

static bool fault_pages(void)
{
	long page = sysconf(_SC_PAGESIZE);
	char *memory = mmap(NULL, MAPPED_BYTES, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS,
			    -1, 0);

	if (memory == MAP_FAILED)
		return false;
	for (long at = 0; at < MAPPED_BYTES; at += page)
		memory[at] = 1;
	return !munmap(memory, MAPPED_BYTES);
}

/* While the ring is down, the read is refused. */
static bool ask_ring(void)
{
	static struct sercos_drive_status drives[SERCOS_MAX_DRIVES];
	struct sercos_ring_status status;
	int64_t value;

	return !sercos_get_status(rig.ring, &status, NULL) &&
	       sercos_get_drives(rig.ring, drives, SERCOS_MAX_DRIVES, NULL) >= 0 &&
	       (!sercos_read_int(rig.ring, 1, S(96), &value, NULL) || !status.running);
}

static bool (*const rounds[])(void) = { compute, fault_pages, ask_ring };
static pid_t workers[ARRAY_SIZE(rounds)];
static int64_t started, spent_before;

/* Pauses of random length move the rounds across all of the cycle. */
static void work(bool (*one_round)(void), unsigned int pause_us)
{
	const struct sched_param ordinary = {};
	unsigned int seed = getpid();

	if (prctl(PR_SET_PDEATHSIG, SIGKILL) || sched_setscheduler(0, SCHED_OTHER, &ordinary))
		return;
	while (one_round())
		if (pause_us)
			usleep(rand_r(&seed) % (2 * pause_us));
}

static int64_t time_spent(void)
{
	int64_t sum = 0;

	for (size_t i = 0; i < ARRAY_SIZE(rounds); i++) {
		clockid_t clock = 0;

		need(!waitpid(workers[i], NULL, WNOHANG) &&
			     !clock_getcpuclockid(workers[i], &clock),
		     "a part of the load has failed");
		sum += read_clock(clock);
	}
	return sum;
}

/* Call it before claiming the ring. @pause_us is the mean; with 0 the CPU is never idle. */
void load_start(unsigned int pause_us)
{
	/* So that the workers find their code in memory. */
	rig_become_real_time();
	for (size_t i = 0; i < ARRAY_SIZE(rounds); i++) {
		workers[i] = fork();
		need(workers[i] >= 0, "cannot start the load");
		if (!workers[i]) {
			work(rounds[i], pause_us);
			_exit(EXIT_FAILURE);
		}
	}
	/* They begin at our priority, and must have left it before a cycle is due. */
	usleep(SETTLE_US);
	started = read_clock(CLOCK_MONOTONIC);
	spent_before = time_spent();
}

/* Returns the load's share of the time, in per cent. */
double load_stop(void)
{
	int64_t elapsed = read_clock(CLOCK_MONOTONIC) - started;
	int64_t busy = time_spent() - spent_before;

	for (size_t i = 0; i < ARRAY_SIZE(rounds); i++) {
		kill(workers[i], SIGKILL);
		waitpid(workers[i], NULL, 0);
	}
	return 100.0 * (double)busy / (double)elapsed;
}
