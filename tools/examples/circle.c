// SPDX-License-Identifier: GPL-2.0
/*
 * All axes home; then the first two draw a circle, while any others advance as in a helix.
 * Usage: circle RING-FILE
 *
 * The drives must be in a position mode, with rotary scaling.
 */
#include <inttypes.h>
#include <math.h>
#include <sched.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/mman.h>

#include <sercos/sercos.h>

/* In degrees. */
#define RADIUS	  45.0
#define PITCH	  90.0
#define TOLERANCE (RADIUS / 100)

#define MOST_AXES	  8
#define MOVE_CYCLES	  2000
#define SETTLE_CYCLES	  100
#define SWITCH_TIMEOUT_MS 15000
#define HOMING_TIMEOUT_MS 60000

/* Below the kernel's interrupt threads, which have 50 and must get to run first. */
#define PRIORITY 40

/* What the feedback showed, in degrees; @angle is in radians. */
struct path {
	double home[MOST_AXES];
	double end[MOST_AXES];
	double worst_error;
	double squared_errors;
	double end_error;
	double angle;
	unsigned int samples;
	uint64_t missed;
};

static struct sercos_drive_status drives[MOST_AXES];
static struct sercos_axis *axes[MOST_AXES];
static unsigned int axis_count;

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
	struct sercos_ring_status status;
	int count = sercos_get_drives(ring, drives, MOST_AXES, error);

	if (count < 0 || sercos_get_status(ring, &status, error))
		return -1;
	if (count < 2 || count > MOST_AXES) {
		snprintf(error->message, sizeof(error->message), "a circle takes 2 to %d drives",
			 MOST_AXES);
		return -1;
	}
	axis_count = count;
	printf("ring    %u Mbit/s, cycle %g us\n", status.baud, status.cycle_ns / 1000.0);
	for (int i = 0; i < count; i++)
		printf("drive   %u (%s): %s, AT at t1 %u us\n", drives[i].address, drives[i].name,
		       drives[i].identity, drives[i].t1);
	printf("slots   t2 %u, t3 %u, t4 %u us\n", status.t2, status.t3, status.t4);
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

static int open_axes(struct sercos_loop *loop, struct sercos_error *error)
{
	for (unsigned int i = 0; i < axis_count; i++)
		if (sercos_axis_open(sercos_loop_drive_at(loop, i), &axes[i], error) ||
		    sercos_axis_set_unit(axes[i], SERCOS_QUANTITY_POSITION, SERCOS_UNIT_DEGREE,
					 error))
			return -1;
	return 0;
}

/* The requests run side by side, as each wait cycles the whole loop. */
static int ask_all(int (*request)(struct sercos_axis *axis, struct sercos_error *error),
		   unsigned int timeout_ms, struct sercos_error *error)
{
	for (unsigned int i = 0; i < axis_count; i++)
		if (request(axes[i], error))
			return -1;
	for (unsigned int i = 0; i < axis_count; i++)
		if (sercos_axis_wait(axes[i], timeout_ms, error))
			return -1;
	return 0;
}

static int draw(struct sercos_loop *loop, struct path *path, struct sercos_error *error)
{
	uint64_t first = sercos_loop_number(loop), missed = sercos_loop_missed(loop);
	double *home = path->home, *end = path->end;

	for (unsigned int i = 0; i < axis_count; i++)
		home[i] = sercos_axis_setpoint(axes[i], SERCOS_QUANTITY_POSITION);

	/* By the ring's cycle number, so that the path stays true after a missed cycle. */
	for (uint64_t step = 0; step < MOVE_CYCLES + SETTLE_CYCLES;
	     step = sercos_loop_number(loop) - first) {
		double share = smooth((double)(step + 1) / MOVE_CYCLES);

		sercos_axis_set_position(axes[0], home[0] + RADIUS * (cos(2 * M_PI * share) - 1));
		sercos_axis_set_position(axes[1], home[1] + RADIUS * sin(2 * M_PI * share));
		for (unsigned int i = 2; i < axis_count; i++)
			sercos_axis_set_position(axes[i], home[i] + PITCH * share);
		if (sercos_loop_cycle(loop, error) || sercos_loop_check(loop, error))
			return -1;

		for (unsigned int i = 0; i < axis_count; i++)
			end[i] = sercos_axis_position(axes[i]);
		measure(path, end[0] - home[0] + RADIUS, end[1] - home[1]);
	}
	path->missed = sercos_loop_missed(loop) - missed;
	return 0;
}

static int move(struct sercos_ring *ring, struct path *path, struct sercos_error *error)
{
	struct sched_param priority = { .sched_priority = PRIORITY };
	struct sercos_loop *loop;
	bool failed;

	if (sercos_claim(ring, &loop, error))
		return -1;
	failed = open_axes(loop, error);
	/* One page fault or time slice can outlast many cycles. */
	if (mlockall(MCL_CURRENT) || sched_setscheduler(0, SCHED_FIFO, &priority))
		perror("circle: warning: not real-time");

	failed = failed || ask_all(sercos_axis_enable, SWITCH_TIMEOUT_MS, error) ||
		 ask_all(sercos_axis_home, HOMING_TIMEOUT_MS, error) || draw(loop, path, error);
	if (sercos_loop_disable_all(loop, SWITCH_TIMEOUT_MS, failed ? NULL : error))
		failed = true;
	sercos_loop_close(loop);
	return failed ? -1 : 0;
}

static int judge(const struct path *path)
{
	double turns = path->angle / (2 * M_PI), end_error = path->end_error;

	for (unsigned int i = 0; i < axis_count; i++)
		printf("homed   %s, which stopped at %.4f degrees\n", drives[i].name,
		       path->home[i]);
	printf("circle  %s and %s: radius %g degrees, %.3f turns in %d cycles\n", drives[0].name,
	       drives[1].name, RADIUS, turns, MOVE_CYCLES);
	for (unsigned int i = 2; i < axis_count; i++) {
		printf("moved   %s by %.4f degrees\n", drives[i].name,
		       path->end[i] - path->home[i]);
		end_error = fmax(end_error, fabs(path->end[i] - path->home[i] - PITCH));
	}
	printf("error   path error %.4f degrees at most, %.4f rms; %.4f from the goal at the end\n",
	       path->worst_error, sqrt(path->squared_errors / path->samples), end_error);
	printf("missed  %" PRIu64 " cycles\n", path->missed);

	if (path->worst_error <= TOLERANCE && end_error <= TOLERANCE && lround(turns) == 1)
		return EXIT_SUCCESS;
	fputs("circle: the axes did not follow the circle\n", stderr);
	return EXIT_FAILURE;
}

int main(int argc, char **argv)
{
	struct sercos_ring *ring = NULL;
	struct sercos_error error;
	struct path path = { .samples = 0 };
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
