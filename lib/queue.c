// SPDX-License-Identifier: LGPL-2.1-or-later
/*
 * Running ahead of the ring, through the kernel's set-point queue.
 */
#include <string.h>
#include <sys/ioctl.h>
#include <sys/mman.h>

#include "failure.h"
#include "loop.h"

#define LONGEST_LEAD_NS 1000000000ULL
/* The longest watchdog. Whoever is further behind has nothing left to catch up with. */
#define MOST_BEHIND 1000
/* Until the slowest drive shows an enable. */
#define SWITCH_ON_CYCLES 8
#define FOLLOW_BITS	 (ENABLE_BITS | SERCOS_CONTROL_RUN)

static size_t queue_bytes(const struct loop_queue *queue)
{
	return (size_t)queue->depth * queue->slot_bytes;
}

void sercos_queue_unmap(struct sercos_loop *loop)
{
	if (loop->queue.slots)
		munmap(loop->queue.slots, queue_bytes(&loop->queue));
	loop->queue.slots = NULL;
}

static int tell_kernel(struct sercos_loop *loop, uint32_t depth, struct sercos_error *error)
{
	const struct sercos_queue_setup setup = { .generation = loop->generation, .depth = depth };

	if (!ioctl(loop->fd, SERCOS_IOC_QUEUE, &setup))
		return 0;
	if (errno == EBUSY)
		return fail(error, -EBUSY,
			    "the queue can be changed only while all drives are off");
	return sercos_loop_fail(-errno, error);
}

int sercos_loop_set_queue(struct sercos_loop *loop, unsigned int lead, unsigned int flags,
			  struct sercos_error *error)
{
	struct loop_queue queue = { .lead = lead, .flags = flags, .depth = lead ? 2 : 0 };
	int ret;

	if (!loop->owner)
		return fail(error, -EPERM, "an observer has no set-points to queue");
	if ((flags & ~SERCOS_QUEUE_SPIN) || (flags && !lead))
		return fail_invalid(error, "the flags 0x%X do not suit a lead of %u", flags, lead);
	if ((uint64_t)lead * loop->snapshot->cycle_time > LONGEST_LEAD_NS)
		return fail_invalid(error, "a lead of %u cycles is more than a second", lead);

	/* The slot that is being played must not be the one that is being filled. */
	while (lead && queue.depth <= lead)
		queue.depth *= 2;
	queue.slot_bytes = SERCOS_QUEUE_SLOT_BYTES(loop->count);
	ret = tell_kernel(loop, queue.depth, error);
	if (ret)
		return ret;

	sercos_queue_unmap(loop);
	if (lead)
		queue.slots = mmap(NULL, queue_bytes(&queue), PROT_READ | PROT_WRITE,
				   MAP_SHARED | MAP_POPULATE, loop->fd, SERCOS_MMAP_QUEUE);
	if (queue.slots == MAP_FAILED) {
		ret = fail_errno(error, "cannot map the queue");
		tell_kernel(loop, 0, NULL);
		queue = (struct loop_queue){ 0 };
	}
	loop->queue = queue;
	for (unsigned int i = 0; i < loop->count; i++) {
		loop->by_index[i]->queued_on = 0;
		loop->by_index[i]->queued_idle = 0;
		loop->by_index[i]->queued_tracking = 0;
	}
	return ret;
}

/* Whether the snapshot is too old to show an enable that was queued. */
bool sercos_queue_may_switch_on(const struct sercos_drive *drive)
{
	return drive->queued_on &&
	       drive->loop->snapshot->cycle <= drive->queued_on + SWITCH_ON_CYCLES;
}

/* Whether the queue already goes on from where the kernel, as of the snapshot, still tracks. */
bool sercos_queue_has_taken_position(const struct sercos_drive *drive)
{
	return drive->loop->snapshot->cycle <= drive->queued_tracking + 1 &&
	       drive->queued_tracking + 1 < drive->loop->queue.next;
}

/* An axis may move before an enable or a resume arrives, so the kernel says where it starts. */
static void note_queued(struct sercos_drive *drive, struct sercos_command *command, uint64_t cycle)
{
	uint16_t flags = feedback_of(drive)->flags;

	if (command->control & SERCOS_CONTROL_ON)
		drive->queued_on = cycle;
	if ((command->control & FOLLOW_BITS) != FOLLOW_BITS || command->flags)
		drive->queued_idle = cycle;

	if (drive->loop->snapshot->cycle <= drive->queued_idle ||
	    !(flags & SERCOS_FEEDBACK_ENABLED) || (flags & SERCOS_FEEDBACK_HOLDING)) {
		command->flags |= SERCOS_COMMAND_TRACK;
		drive->queued_tracking = cycle;
	}
}

static void fill_slot(struct sercos_loop *loop, uint64_t cycle)
{
	struct sercos_queue_slot *slot = slot_of(&loop->queue, cycle);
	struct sercos_command *commands = (struct sercos_command *)(slot + 1);

	memcpy(commands, loop->commands, loop->count * sizeof(*commands));
	for (unsigned int i = 0; i < loop->count; i++)
		note_queued(loop->by_index[i], &commands[i], cycle);
	slot->seen = loop->snapshot->cycle;
	__atomic_store_n(&slot->cycle, cycle, __ATOMIC_RELEASE);
}

/* Returns 0 once the ring has reached @cycle, or a negative errno. */
static int await_cycle(const struct sercos_loop *loop, uint64_t cycle)
{
	for (;;) {
		struct sercos_cycle wait = { .generation = loop->generation };
		bool alive = sercos_image_cycle(loop, &wait.cycle);

		if (alive && wait.cycle >= cycle)
			return 0;
		if ((!alive || !(loop->queue.flags & SERCOS_QUEUE_SPIN)) &&
		    ioctl(loop->fd, SERCOS_IOC_CYCLE, &wait))
			return -errno;
	}
}

/* Queue the commands, and wait until there is room for the next. Returns 0 or a negative errno. */
int sercos_queue_push(struct sercos_loop *loop)
{
	struct loop_queue *queue = &loop->queue;
	__u64 now;
	int ret;

	if (!queue->filled && sercos_image_cycle(loop, &now)) {
		/* A slot for the past is not played; but it keeps the path in step with the time. */
		if (!queue->next || queue->next + MOST_BEHIND < now)
			queue->next = now + 1;
		fill_slot(loop, queue->next++);
		queue->filled = true;
	}

	ret = await_cycle(loop, queue->next > queue->lead ? queue->next - queue->lead : 0);
	/* After a signal the call is repeated, which must not queue the commands twice. */
	queue->filled = ret == -EINTR;
	return ret;
}
