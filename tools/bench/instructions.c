// SPDX-License-Identifier: GPL-2.0
/*
 * The driver's instructions in a cycle, and how its time and memory grow with the ring.
 * A nanosecond of the guest is an instruction.
 */
#include <glob.h>
#include <sys/ioctl.h>
#include <unistd.h>

#include "bench.h"

/* Long enough for 254 drives, and for their model. */
#define RING	       "cycle = 8000\nwindow = 500"
#define CYCLES	       50
#define STEADY_SECONDS 4

/* In the owner's ordinary way, the handler has to wake it. */
static void serve_woken(void)
{
	must(count_move(1));
}

/* Here it has not, and the system call ends with the commit. */
static void serve_by_timer(void)
{
	int64_t next = sercos_loop_interrupt_time(rig.loop) + sercos_loop_cycle_ns(rig.loop);
	int64_t wake =
		next + (sercos_loop_deadline(rig.loop) - sercos_loop_interrupt_time(rig.loop)) / 2;
	const struct timespec time = { wake / 1000000000, wake % 1000000000 };

	count_aim();
	must(sercos_loop_commit(rig.loop, &rig.error));
	clock_nanosleep(CLOCK_MONOTONIC, TIMER_ABSTIME, &time, NULL);
	must(sercos_loop_fetch(rig.loop, &rig.error));
}

/* What the probes add: the time of a call that the driver refuses at once. */
static int64_t probe_cost(void)
{
	int64_t cost;

	probe_place("sercos_ioctl");
	probe_start();
	for (int i = 0; i < CYCLES; i++)
		ioctl(sercos_loop_fd(rig.loop), _IO(SERCOS_IOC_MAGIC, 0));
	probe_stop();
	cost = probe_median();
	probe_remove();
	return cost;
}

static void switch_on(void)
{
	must(sercos_loop_enable_all(rig.loop, 5000, &rig.error));
	must(count_move(5));
	rig_door("clear");
}

static void switch_off(void)
{
	must(sercos_loop_check(rig.loop, &rig.error));
	must(sercos_loop_disable_all(rig.loop, 5000, &rig.error));
}

/* Less the time within the model's registers, which the card counts. */
static int64_t time_function(const char *function, bool is_handler, void (*serve)(void))
{
	int64_t model, span;
	const char *card;

	probe_place(function);
	switch_on();
	probe_start();
	for (int i = 0; i < CYCLES; i++)
		serve();
	card = rig_door("card");
	model = rig_key(card, "handler_accessor_ns");
	if (!is_handler)
		model = rig_key(card, "accessor_ns") - model;
	need(rig_key(card, "stale_fetches") == 0 && rig_key(card, "publishes") == 2LL * CYCLES,
	     "not every cycle had its commit");
	probe_stop();
	switch_off();
	span = probe_median();
	probe_remove();
	return span - model / CYCLES;
}

static int64_t handler_time(void)
{
	const char *card = rig_door("card");

	return rig_key(card, "handler_ns") - rig_key(card, "handler_accessor_ns");
}

/* All the CPU time of a cycle: with the scheduler, the system call, the library and the loop. */
static int64_t time_whole_cycle(void)
{
	int64_t spent;

	switch_on();
	spent = -read_clock(CLOCK_THREAD_CPUTIME_ID);
	must(count_move(CYCLES));
	spent += read_clock(CLOCK_THREAD_CPUTIME_ID) + handler_time();
	switch_off();
	return spent / CYCLES;
}

static void record_cycle(unsigned int drives)
{
	int64_t cost, handler;

	must(rig_claim());
	cost = probe_cost();
	handler = time_function("sercon_interrupt", true, serve_woken);
	record((double)(handler - cost), "handler_%u", drives);
	record((double)(handler - time_function("sercon_interrupt", true, serve_by_timer)),
	       "wake_up_%u", drives);
	record((double)(time_function("sercos_ioctl", false, serve_by_timer) - cost), "commit_%u",
	       drives);
	record((double)time_whole_cycle(), "whole_%u", drives);
}

void measure_instructions(void)
{
	static const unsigned int sizes[] = { 1, 8, 32, 254 };

	for (size_t i = 0; i < ARRAY_SIZE(sizes); i++) {
		must(count_start(sizes[i]));
		must(count_up(sizes[i], 4, RING, ""));
		record_cycle(sizes[i]);
		rig_stop();
	}
}

/* Large blocks of kmalloc() count as slab too. */
static int64_t kernel_kib_now(void)
{
	glob_t caches;

	need(!glob("/sys/kernel/slab/*/shrink", 0, NULL, &caches), "cannot find the slab caches");
	for (size_t i = 0; i < caches.gl_pathc; i++)
		write_file(caches.gl_pathv[i], "1");
	globfree(&caches);
	write_file("/proc/sys/vm/stat_refresh", "1");
	return number_after("/proc/meminfo", "SUnreclaim:") +
	       number_after("/proc/meminfo", "VmallocUsed:");
}

/* The kernel frees much with a delay, and looking allocates. So take the least figure. */
static int64_t kernel_kib(void)
{
	int64_t least = kernel_kib_now();

	for (int steady = 0; steady < STEADY_SECONDS; steady++) {
		int64_t kib;

		sleep(1);
		kib = kernel_kib_now();
		if (kib < least) {
			least = kib;
			steady = 0;
		}
	}
	return least;
}

/* The model has all its memory once the card is there. */
void measure_scale(void)
{
	rig_become_real_time();
	for (unsigned int drives = 25; drives <= 250; drives *= 10) {
		int64_t before, start;

		must(count_start(drives));
		before = kernel_kib();
		start = read_clock(CLOCK_MONOTONIC);
		must(count_up(drives, 4, RING, ""));
		record((double)(read_clock(CLOCK_MONOTONIC) - start), "run_up_ns_%u", drives);
		record((double)handler_time(), "run_up_handler_ns_%u", drives);
		record((double)(kernel_kib() - before), "kib_%u", drives);
		record_cycle(drives);
		rig_stop();
	}
}
