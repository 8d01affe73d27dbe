// SPDX-License-Identifier: GPL-2.0
/*
 * Two axes draw a circle. Usage: circle RING-FILE
 *
 * The first two drives of the file must be in position mode, with counts of 0.0001 degree.
 */
#include <inttypes.h>
#include <math.h>
#include <sched.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/mman.h>

#include <sercos/sercos.h>

#define COUNTS_PER_DEGREE 10000.0
#define RADIUS		  (45 * COUNTS_PER_DEGREE)
#define TOLERANCE	  (RADIUS / 100)
#define MOVE_CYCLES	  2000
#define SETTLE_CYCLES	  100
#define SWITCH_TIMEOUT_MS 5000

/* Below the kernel's interrupt threads, which have 50 and must get to run first. */
#define PRIORITY 40

/* What the feedback showed, in counts and radians. */
struct path {
	double worst_error;
	double squared_errors;
	double end_error;
	double angle;
	unsigned int samples;
	uint64_t missed;
};

/* Phase changes come as events; the progress callback is a good moment to fetch them. */
static int print_phases(const struct sercos_progress *progress, void *context)
{
	static int shown = -1;
	struct sercos_event event;

	(void)progress;
	while (!sercos_monitor_read(context, &event, 0, NULL)) {
		if (event.type != SERCOS_EVENT_RING_CHANGED || event.id || !event.ring.running ||
		    (int)event.ring.phase == shown || (shown < 0 && event.ring.phase))
			continue;
		shown = (int)event.ring.phase;
		printf("phase   CP%d at cycle %" PRIu64 "\n", shown, event.ring.cycle);
	}
	return 0;
}

static int run_up(struct sercos_ring *ring, const char *file, struct sercos_error *error)
{
	struct sercos_ring_status status;
	struct sercos_monitor *monitor;
	int ret;

	if (sercos_get_status(ring, &status, error) || sercos_monitor_open(&monitor, error))
		return -1;
	printf("card    %s: %s, %s\n", status.card,
	       status.features & SERCOS_FEATURE_DMA ? "DMA" : "dual-port RAM",
	       status.features & SERCOS_FEATURE_MSI ? "MSI" : "interrupt line");

	sercos_set_progress(ring, print_phases, monitor);
	ret = sercos_up_file(ring, file, error);
	sercos_set_progress(ring, NULL, NULL);
	print_phases(NULL, monitor);
	sercos_monitor_close(monitor);
	return ret;
}

static int print_slots(struct sercos_ring *ring, struct sercos_error *error)
{
	struct sercos_drive_status drives[2];
	struct sercos_ring_status status;
	int count = sercos_get_drives(ring, drives, 2, error);

	if (count < 0 || sercos_get_status(ring, &status, error))
		return -1;
	if (count < 2) {
		snprintf(error->message, sizeof(error->message), "a circle takes two drives");
		return -1;
	}
	printf("ring    %u Mbit/s, cycle %g us\n", status.baud, status.cycle_ns / 1000.0);
	printf("slots   t1 %u (%s) and %u (%s), t2 %u, t3 %u, t4 %u us\n", drives[0].t1,
	       drives[0].name, drives[1].t1, drives[1].name, status.t2, status.t3, status.t4);
	return 0;
}

/* From 0 to 1, with neither speed nor acceleration at the ends. */
static double smooth(double time)
{
	return time >= 1 ? 1 : time * time * time * (10 - 15 * time + 6 * time * time);
}

/* @x and @y count from the centre. */
static void measure(struct path *path, double x, double y)
{
	double error = fabs(hypot(x, y) - RADIUS);

	path->worst_error = fmax(path->worst_error, error);
	path->squared_errors += error * error;
	path->end_error = hypot(x - RADIUS, y);
	path->angle += remainder(atan2(y, x) - path->angle, 2 * M_PI);
	path->samples++;
}

static int draw(struct sercos_loop *loop, struct path *path, struct sercos_error *error)
{
	struct sercos_drive *x = sercos_loop_drive_at(loop, 0), *y = sercos_loop_drive_at(loop, 1);
	int64_t centre_x = sercos_drive_position(x) - lround(RADIUS);
	int64_t centre_y = sercos_drive_position(y);
	uint64_t first = sercos_loop_number(loop), missed = sercos_loop_missed(loop);

	/* By the ring's cycle number, so that the path stays true after a missed cycle. */
	for (uint64_t step = 0; step < MOVE_CYCLES + SETTLE_CYCLES;
	     step = sercos_loop_number(loop) - first) {
		double angle = 2 * M_PI * smooth((double)(step + 1) / MOVE_CYCLES);

		sercos_drive_set_position(x, centre_x + lround(RADIUS * cos(angle)));
		sercos_drive_set_position(y, centre_y + lround(RADIUS * sin(angle)));
		if (sercos_loop_cycle(loop, error) || sercos_loop_check(loop, error))
			return -1;
		/* The difference is right even where the drive's 32-bit count wraps. */
		if (sercos_drive_is_valid(x) && sercos_drive_is_valid(y))
			measure(path, (int32_t)(sercos_drive_position(x) - centre_x),
				(int32_t)(sercos_drive_position(y) - centre_y));
	}
	path->missed = sercos_loop_missed(loop) - missed;
	return 0;
}

static int move(struct sercos_ring *ring, struct path *path, struct sercos_error *error)
{
	struct sched_param priority = { .sched_priority = PRIORITY };
	struct sercos_loop *loop;
	int ret;

	if (sercos_claim(ring, &loop, error))
		return -1;
	/* One page fault or time slice can outlast many cycles. */
	if (mlockall(MCL_CURRENT | MCL_FUTURE) || sched_setscheduler(0, SCHED_FIFO, &priority))
		perror("circle: warning: not real-time");

	ret = sercos_loop_enable_all(loop, SWITCH_TIMEOUT_MS, error);
	if (!ret)
		ret = draw(loop, path, error);
	if (sercos_loop_disable_all(loop, SWITCH_TIMEOUT_MS, ret ? NULL : error))
		ret = -1;
	sercos_loop_close(loop);
	return ret;
}

static int judge(const struct path *path)
{
	double turns = path->angle / (2 * M_PI);

	printf("circle  radius %g degrees, %.3f turns in %d cycles\n", RADIUS / COUNTS_PER_DEGREE,
	       turns, MOVE_CYCLES);
	printf("error   path error %.4f degrees at most, %.4f rms; %.4f from the start at the end\n",
	       path->worst_error / COUNTS_PER_DEGREE,
	       sqrt(path->squared_errors / path->samples) / COUNTS_PER_DEGREE,
	       path->end_error / COUNTS_PER_DEGREE);
	printf("missed  %" PRIu64 " cycles\n", path->missed);

	if (path->worst_error <= TOLERANCE && path->end_error <= TOLERANCE && lround(turns) == 1)
		return EXIT_SUCCESS;
	fputs("circle: the axes did not follow the circle\n", stderr);
	return EXIT_FAILURE;
}

int main(int argc, char **argv)
{
	struct sercos_ring *ring = NULL;
	struct sercos_error error;
	struct path path = { 0 };
	bool failed;

	if (argc != 2) {
		fputs("usage: circle RING-FILE\n", stderr);
		return 2;
	}
	setvbuf(stdout, NULL, _IOLBF, 0);

	failed = sercos_open(0, &ring, &error) || run_up(ring, argv[1], &error) ||
		 print_slots(ring, &error) || move(ring, &path, &error) ||
		 sercos_down(ring, &error);
	sercos_close(ring);
	if (!failed)
		return judge(&path);
	fprintf(stderr, "circle: %s\n", error.message);
	return EXIT_FAILURE;
}
