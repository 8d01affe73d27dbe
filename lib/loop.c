// SPDX-License-Identifier: LGPL-2.1-or-later
/*
 * The cycle. Nothing here allocates, and each exchange is one system call.
 */
#include <sys/ioctl.h>

#include "ascii.h"
#include "failure.h"
#include "loop.h"
#include "ring.h"

#define CLEANUP_TIMEOUT_MS 5000

int sercos_loop_fail(int number, struct sercos_error *error)
{
	switch (number) {
	case -ENETDOWN:
		return fail(error, number, "the ring is not in CP4");
	case -ESTALE:
		return fail(error, number,
			    "the ring has been run up anew, so its layout must be refreshed");
	case -ENODEV:
		return fail(error, number, "the card is gone");
	case -EINTR:
		return fail(error, number, "a signal interrupted the wait for the cycle");
	default:
		return sercos_fail_system(error, -number, "the kernel refused the cycle");
	}
}

/* Unless only a signal came, the snapshot no longer tells how the drives stand. */
static int fail_cycle(struct sercos_loop *loop, int number, struct sercos_error *error)
{
	for (unsigned int i = 0; number != -EINTR && i < loop->count; i++) {
		loop->snapshot->drive[i].flags &=
			~(SERCOS_FEEDBACK_VALID | SERCOS_FEEDBACK_ENABLED);
		sercos_drive_withdraw(loop->by_index[i]);
	}
	for (unsigned int i = 0; number != -EINTR && i <= SERCOS_MAX_DRIVES; i++)
		if (loop->by_address[i] && loop->by_address[i]->axis)
			sercos_axis_lose(loop->by_address[i]->axis);
	return sercos_loop_fail(number, error);
}

static struct sercos_cycle cycle_of(const struct sercos_loop *loop, uint32_t flags)
{
	return (struct sercos_cycle){
		.cycle = loop->snapshot->cycle,
		.generation = loop->generation,
		.flags = flags | (loop->owner ? SERCOS_CYCLE_COMMIT : 0),
	};
}

static int exchange(struct sercos_loop *loop, uint32_t flags, struct sercos_error *error)
{
	struct sercos_cycle cycle = cycle_of(loop, flags);

	return ioctl(loop->fd, SERCOS_IOC_CYCLE, &cycle) ? fail_cycle(loop, -errno, error) : 0;
}

/* Those who run ahead of the ring take a snapshot more often than it changes. */
static int take_snapshot(struct sercos_loop *loop, bool even_if_old, struct sercos_error *error)
{
	struct sercos_image *copy = &loop->copies[loop->snapshot == &loop->copies[0]];

	sercos_image_copy(loop->live, copy);
	if (!copy->drives)
		return fail_cycle(loop, -ENETDOWN, error);
	if (copy->generation != loop->generation)
		return fail_cycle(loop, -ESTALE, error);
	if (copy->cycle == loop->snapshot->cycle)
		return even_if_old ? 0 : fail(error, -EAGAIN, "there is no new feedback yet");

	loop->new_stop = false;
	for (unsigned int i = 0; i < loop->count; i++)
		loop->new_stop |= copy->drive[i].stop && !loop->snapshot->drive[i].stop;
	loop->snapshot = copy;
	for (unsigned int i = 0; i < loop->count; i++) {
		sercos_drive_follow(loop->by_index[i]);
		if (loop->by_index[i]->axis)
			sercos_axis_follow(loop->by_index[i]->axis);
	}
	return 0;
}

int sercos_loop_fetch(struct sercos_loop *loop, struct sercos_error *error)
{
	return take_snapshot(loop, false, error);
}

int sercos_loop_cycle(struct sercos_loop *loop, struct sercos_error *error)
{
	int ret;

	if (!loop->queue.lead)
		return exchange(loop, 0, error) ?: take_snapshot(loop, false, error);

	for (unsigned int i = 0; !loop->queue.filled && i < loop->count; i++)
		if (loop->by_index[i]->axis)
			sercos_axis_note_queued(loop->by_index[i]->axis);
	ret = sercos_queue_push(loop);
	return ret ? fail_cycle(loop, ret, error) : take_snapshot(loop, true, error);
}

static int refuse_queue(const struct sercos_loop *loop, struct sercos_error *error)
{
	if (loop->queue.lead)
		return fail_invalid(error,
				    "a loop with a queue is run by sercos_loop_cycle() alone");
	return 0;
}

int sercos_loop_commit(struct sercos_loop *loop, struct sercos_error *error)
{
	return refuse_queue(loop, error) ?: exchange(loop, SERCOS_CYCLE_NOWAIT, error);
}

int sercos_loop_cycle_all(struct sercos_loop *const *loops, unsigned int count,
			  struct sercos_error *error)
{
	struct sercos_group group = { .count = count };
	int failure, first = 0;

	if (!count || count > SERCOS_MAX_GROUP)
		return fail_invalid(error, "one wait serves 1 to %d rings", SERCOS_MAX_GROUP);
	for (unsigned int i = 0; i < count; i++) {
		if (refuse_queue(loops[i], error))
			return -EINVAL;
		group.member[i].cycle = cycle_of(loops[i], 0);
		group.member[i].fd = loops[i]->fd;
	}

	failure = ioctl(loops[0]->fd, SERCOS_IOC_CYCLE_GROUP, &group) ? -errno : 0;
	if (failure == -EINTR)
		return sercos_loop_fail(failure, error);

	for (unsigned int i = 0; i < count; i++) {
		struct sercos_error *report = first ? NULL : error;
		int ret = group.member[i].result;

		ret = ret ? fail_cycle(loops[i], ret, report) :
			    take_snapshot(loops[i], true, report);
		if (ret)
			sercos_error_prefix(report, "ring %u: ", loops[i]->ring->id);
		first = first ?: ret;
	}
	return first || !failure ? first : sercos_loop_fail(failure, error);
}

int sercos_loop_fd(const struct sercos_loop *loop)
{
	return loop->fd;
}

int sercos_loop_check(const struct sercos_loop *loop, struct sercos_error *error)
{
	const struct sercos_drive *stopped = NULL;

	/* Name the drive that caused it rather than one that was stopped along with it. */
	for (unsigned int i = 0; i < loop->count; i++)
		if (loop->snapshot->drive[i].stop &&
		    (!stopped || feedback_of(stopped)->stop == SERCOS_STOP_OTHER_DRIVE))
			stopped = loop->by_index[i];
	return stopped ? sercos_drive_fail_stopped(stopped, feedback_of(stopped)->stop, error) : 0;
}

static struct sercos_drive *first_that_is_not(const struct sercos_loop *loop,
					      bool (*state)(const struct sercos_drive *drive))
{
	for (unsigned int i = 0; i < loop->count; i++)
		if (!is_left_out(loop->by_index[i]) && !state(loop->by_index[i]))
			return loop->by_index[i];
	return NULL;
}

/* The kernel takes a drive that is still set to move by itself for one that is at work. */
static bool is_at_rest(const struct sercos_drive *drive)
{
	return sercos_drive_is_off(drive) && !(drive->axis && sercos_axis_is_taken(drive->axis));
}

/* Time is counted in cycles served, from a snapshot that is known to be fresh. */
static int cycle_until(struct sercos_loop *loop, bool on, unsigned int timeout_ms,
		       struct sercos_error *error)
{
	uint64_t waited_ns = 0;

	for (;;) {
		int ret = sercos_loop_cycle(loop, error);
		const struct sercos_drive *late;

		if (ret == -EINTR && !on)
			continue;
		if (!ret && on)
			ret = sercos_loop_check(loop, error);
		if (ret)
			return ret;

		late = first_that_is_not(loop, on ? sercos_drive_is_enabled : is_at_rest);
		if (!late)
			return 0;
		waited_ns += loop->snapshot->cycle_time;
		if (waited_ns > timeout_ms * 1000000ULL) {
			sercos_error_set(
				error, -ETIMEDOUT,
				"did not switch %s within %u ms; its status word is 0x%04X",
				on ? "on" : "off", timeout_ms, feedback_of(late)->status);
			sercos_drive_blame(late, error);
			return -ETIMEDOUT;
		}
	}
}

int sercos_loop_enable_all(struct sercos_loop *loop, unsigned int timeout_ms,
			   struct sercos_error *error)
{
	int ret = 0;

	for (unsigned int i = 0; !ret && i < loop->count; i++)
		if (!is_left_out(loop->by_index[i]))
			ret = sercos_drive_enable(loop->by_index[i], error);
	if (!ret)
		ret = cycle_until(loop, true, timeout_ms, error);
	if (ret)
		sercos_loop_disable_all(loop, CLEANUP_TIMEOUT_MS, NULL);
	return ret;
}

int sercos_loop_disable_all(struct sercos_loop *loop, unsigned int timeout_ms,
			    struct sercos_error *error)
{
	if (!loop->owner)
		return fail(error, -EPERM, "an observer cannot disable a drive");
	for (unsigned int i = 0; i < loop->count; i++) {
		struct sercos_drive *drive = loop->by_index[i];

		if (drive->axis)
			sercos_axis_disable(drive->axis);
		else
			sercos_drive_disable(drive);
	}
	return cycle_until(loop, false, timeout_ms, error);
}

uint64_t sercos_loop_number(const struct sercos_loop *loop)
{
	return loop->snapshot->cycle;
}

uint64_t sercos_loop_command_number(const struct sercos_loop *loop)
{
	if (!loop->queue.lead)
		return loop->snapshot->cycle;
	return loop->queue.next ? loop->queue.next : loop->snapshot->cycle + 1;
}

int64_t sercos_loop_mst_time(const struct sercos_loop *loop)
{
	return loop->snapshot->mst_time;
}

int64_t sercos_loop_interrupt_time(const struct sercos_loop *loop)
{
	return loop->snapshot->irq_time;
}

bool sercos_loop_is_in_step(const struct sercos_loop *loop)
{
	return loop->snapshot->flags & SERCOS_IMAGE_IN_STEP;
}

int64_t sercos_loop_deadline(const struct sercos_loop *loop)
{
	return loop->snapshot->deadline;
}

uint64_t sercos_loop_missed(const struct sercos_loop *loop)
{
	return loop->snapshot->missed;
}

uint32_t sercos_loop_cycle_ns(const struct sercos_loop *loop)
{
	return loop->snapshot->cycle_time;
}

unsigned int sercos_loop_drive_count(const struct sercos_loop *loop)
{
	return loop->count;
}

struct sercos_drive *sercos_loop_drive_at(struct sercos_loop *loop, unsigned int index)
{
	return index < loop->count ? loop->by_index[index] : NULL;
}

struct sercos_drive *sercos_loop_drive(struct sercos_loop *loop, unsigned int address)
{
	struct sercos_drive *drive =
		address <= SERCOS_MAX_DRIVES ? loop->by_address[address] : NULL;

	return drive && drive->index >= 0 ? drive : NULL;
}

struct sercos_drive *sercos_loop_drive_named(struct sercos_loop *loop, const char *name)
{
	for (unsigned int i = 0; *name && i < loop->count; i++)
		if (same_word(loop->by_index[i]->name, name))
			return loop->by_index[i];
	return NULL;
}
