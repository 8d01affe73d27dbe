// SPDX-License-Identifier: GPL-2.0
/* Move the first axis of a ring file by 100,000 counts, smoothly. Usage: minimal RING-FILE */
#include <math.h>
#include <sched.h>
#include <stdio.h>
#include <sys/mman.h>

#include <sercos/sercos.h>

int main(int argc, char **argv)
{
	struct sercos_error error = { .message = "usage: minimal RING-FILE" };
	struct sched_param priority = { .sched_priority = 40 };
	struct sercos_ring *ring;
	struct sercos_loop *loop;

	if (mlockall(MCL_CURRENT | MCL_FUTURE) || sched_setscheduler(0, SCHED_FIFO, &priority))
		perror("warning: not real-time");
	if (argc != 2 || sercos_open(0, &ring, &error) || sercos_up_file(ring, argv[1], &error) ||
	    sercos_claim(ring, &loop, &error) || sercos_loop_enable_all(loop, 5000, &error))
		goto fail;

	struct sercos_drive *axis = sercos_loop_drive_at(loop, 0);
	int64_t start = sercos_drive_position(axis);

	for (int i = 1; i <= 500; i++) {
		sercos_drive_set_position(axis, start + lround(50000 * (1 - cos(M_PI * i / 500))));
		if (sercos_loop_cycle(loop, &error) || sercos_loop_check(loop, &error))
			goto fail;
	}
	if (!sercos_loop_disable_all(loop, 5000, &error))
		return 0;
fail:
	fprintf(stderr, "%s\n", error.message);
	return 1;
}
