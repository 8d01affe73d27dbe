// SPDX-License-Identifier: LGPL-2.1-or-later
/*
 * Consistent reads of the feedback area, which the kernel guards with a sequence count.
 */
#include <errno.h>
#include <string.h>
#include <time.h>

#include "loop.h"

#define SPINS_BEFORE_SLEEP 100000
#define SLEEP_NS	   20000

static uint32_t read_begin(const struct sercos_image *live)
{
	for (unsigned int spins = 0;; spins++) {
		uint32_t sequence = __atomic_load_n(&live->sequence, __ATOMIC_ACQUIRE);

		if (!(sequence & 1))
			return sequence;
		/* On a real-time kernel this thread may have preempted the writer. */
		if (spins >= SPINS_BEFORE_SLEEP)
			nanosleep(&(struct timespec){ .tv_nsec = SLEEP_NS }, NULL);
	}
}

static bool read_is_torn(const struct sercos_image *live, uint32_t sequence)
{
	__atomic_thread_fence(__ATOMIC_ACQUIRE);
	return __atomic_load_n(&live->sequence, __ATOMIC_RELAXED) != sequence;
}

/* Copies the header and the drives in use. */
void sercos_image_copy(const struct sercos_image *live, struct sercos_image *copy)
{
	uint32_t sequence;

	do {
		sequence = read_begin(live);
		memcpy(copy, live, offsetof(struct sercos_image, reserved));
		if (copy->drives > SERCOS_MAX_DRIVES)
			copy->drives = SERCOS_MAX_DRIVES;
		memcpy(copy->drive, live->drive, copy->drives * sizeof(*copy->drive));
	} while (read_is_torn(live, sequence));
}

/* Gets one drive as it is now, not as of the snapshot. Returns 0, -ENETDOWN or -ESTALE. */
int sercos_image_peek(const struct sercos_loop *loop, int index, struct sercos_feedback *feedback)
{
	const struct sercos_image *live = loop->live;
	uint32_t sequence;
	int ret;

	do {
		sequence = read_begin(live);
		ret = 0;
		if (!live->drives)
			ret = -ENETDOWN;
		else if (live->generation != loop->generation || index < 0)
			ret = -ESTALE;
		else
			*feedback = live->drive[index];
	} while (read_is_torn(live, sequence));
	return ret;
}

/* Gets the ring's present cycle. Returns whether the ring still runs with the loop's layout. */
bool sercos_image_cycle(const struct sercos_loop *loop, __u64 *cycle)
{
	const struct sercos_image *live = loop->live;
	uint32_t sequence;
	bool alive;

	do {
		sequence = read_begin(live);
		alive = live->drives && live->generation == loop->generation;
		*cycle = live->cycle;
	} while (read_is_torn(live, sequence));
	return alive;
}
