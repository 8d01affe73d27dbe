// SPDX-License-Identifier: GPL-2.0
/*
 * Following a ring without taking part: its status, its cyclic values, and when to ask a drive.
 */
#include <unistd.h>

#include "monitor.h"

#define IDN_POSITION_COMMAND SERCOS_S(0, 47)
#define IDN_MOTOR_POSITION   SERCOS_S(0, 51)
#define IDN_OTHER_POSITION   SERCOS_S(0, 53)
#define IDN_FOLLOWING_ERROR  SERCOS_S(0, 189)

/* A drive may mask the change of a warning, so it is also asked without a sign. */
#define ASK_AGAIN_MS 2000
/* In CP2 all drives share one channel, which a backup needs more. */
#define ASK_AGAIN_CP2_MS 10000

#define STATUS_SIGNS (SERCOS_STATUS_STATE | SERCOS_STATUS_CLASS1 | SERCOS_STATUS_CLASS2_CHANGE)

static void collect(struct watch *watch, struct inquiry *inquiry)
{
	struct watched *drive = &watch->by_address[inquiry->address];

	pthread_join(inquiry->thread, NULL);
	inquiry->address = 0;
	if (inquiry->cancelled)
		return;
	drive->answers = inquiry->answers;
	drive->asked = false;
	drive->answered = true;
	/* Otherwise its signs have changed meanwhile. */
	if (drive->due_ms)
		drive->due_ms =
			now_ms() + (watch->ring.phase > 2 ? ASK_AGAIN_MS : ASK_AGAIN_CP2_MS);
}

/* Nothing that was learnt holds beyond a change of phase: even the drives may be others. */
static void forget(struct watch *watch)
{
	for (int i = 0; i < MOST_INQUIRIES; i++)
		watch->inquiries[i].cancelled = true;
	memset(watch->by_address, 0, sizeof(watch->by_address));
	sercos_loop_close(watch->loop);
	watch->loop = NULL;
}

static bool is_same_run(const struct sercos_ring_status *now, const struct sercos_ring_status *was)
{
	return now->running == was->running && now->changing == was->changing &&
	       now->phase == was->phase && now->generation == was->generation &&
	       now->cycle >= was->cycle;
}

static bool update_status(struct watch *watch)
{
	struct invocation *call = watch->call;
	struct sercos_ring_status ring;

	if (!call->ring && sercos_open(call->ring_id, &call->ring, &call->error))
		return false;
	watch->count =
		sercos_get_drives(call->ring, watch->drives, SERCOS_MAX_DRIVES, &call->error);
	if (watch->count < 0 || sercos_get_status(call->ring, &ring, &call->error))
		return false;

	if (!is_same_run(&ring, &watch->ring))
		forget(watch);
	watch->ring = ring;
	watch->may_read = may_use_ring(call->ring_id, R_OK);
	watch->may_ask = may_use_ring(call->ring_id, R_OK | W_OK);
	return true;
}

static void update_image(struct watch *watch)
{
	int ret = watch->loop ? sercos_loop_fetch(watch->loop, NULL) : 0;

	if (ret && ret != -EAGAIN)
		forget(watch);
	if (!watch->loop && watch->ring.phase == 4 && watch->may_read)
		sercos_observe(watch->call->ring, &watch->loop, NULL);
}

static struct reading in_unit(const struct watched *watched, int64_t counts)
{
	return (struct reading){ true, (double)counts * (watched->answers.count ?: 1) };
}

static void take_readings(struct watched *watched, struct sercos_drive *drive, uint32_t modulo)
{
	struct sercos_field *command = sercos_drive_command(drive, IDN_POSITION_COMMAND);
	struct sercos_field *error = sercos_drive_feedback(drive, IDN_FOLLOWING_ERROR);
	int64_t position = sercos_drive_position(drive);

	if (error)
		watched->following_error = in_unit(watched, sercos_field_get(error));
	if (!sercos_drive_feedback(drive, IDN_MOTOR_POSITION) &&
	    !sercos_drive_feedback(drive, IDN_OTHER_POSITION))
		return;
	watched->position = in_unit(watched, position);
	if (command && sercos_drive_is_enabled(drive) &&
	    !(sercos_drive_flags(drive) & SERCOS_FEEDBACK_TRACKING))
		watched->lag = in_unit(watched,
				       sercos_position_unwrap(position, sercos_field_sent(command),
							      modulo) -
					       position);
}

static void update_drive(struct watch *watch, const struct sercos_drive_status *status)
{
	struct sercos_drive *drive =
		watch->loop ? sercos_loop_drive(watch->loop, status->address) : NULL;
	uint32_t signs = status->stop << 16 | (status->status & STATUS_SIGNS);
	struct watched *watched = &watch->by_address[status->address];

	if (signs != watched->signs)
		watched->due_ms = 0;
	watched->signs = signs;

	/* The last words of a drive that has gone silent must not pass for its present state. */
	watched->answers.heard &= status->present;
	watched->position.known = false;
	watched->following_error.known = false;
	watched->lag.known = false;
	if (drive && status->present)
		take_readings(watched, drive, status->modulo);
}

/* Returns false, with the cause in the call's error, while the ring cannot be seen. */
bool watch_update(struct watch *watch)
{
	if (!update_status(watch)) {
		forget(watch);
		sercos_close(watch->call->ring);
		watch->call->ring = NULL;
		watch->count = 0;
		return false;
	}
	for (int i = 0; i < MOST_INQUIRIES; i++)
		if (watch->inquiries[i].address && watch->inquiries[i].ended)
			collect(watch, &watch->inquiries[i]);
	update_image(watch);
	for (int i = 0; i < watch->count; i++)
		update_drive(watch, &watch->drives[i]);
	return true;
}

/* A run-up has the service channel to itself. */
static bool can_be_asked(const struct watch *watch, int index)
{
	return !watch->passive && watch->may_ask && watch->ring.phase >= 2 &&
	       !watch->ring.changing && watch->drives[index].present;
}

/* The address of the drive that has waited longest, or 0. */
static unsigned int most_due(const struct watch *watch, int first, int count, bool again)
{
	int64_t earliest = now_ms();
	unsigned int address = 0;

	for (int i = first; i < first + count; i++) {
		const struct watched *drive = &watch->by_address[watch->drives[i].address];

		if (can_be_asked(watch, i) && !drive->asked && (again || !drive->answered) &&
		    drive->due_ms < earliest) {
			earliest = drive->due_ms;
			address = watch->drives[i].address;
		}
	}
	return address;
}

/* Starts what is due for @count drives from @first on; without @again, once for each. */
void watch_inquire(struct watch *watch, int first, int count, bool again)
{
	for (int i = 0; i < MOST_INQUIRIES; i++) {
		struct inquiry *inquiry = &watch->inquiries[i];
		unsigned int address = inquiry->address ? 0 : most_due(watch, first, count, again);
		struct watched *drive = &watch->by_address[address];

		if (!address)
			continue;
		inquiry->ring_id = watch->call->ring_id;
		inquiry->address = address;
		inquiry->answers = drive->answers;
		/* The kernel lets nobody change the scaling of positions in CP4. */
		inquiry->wants_scaling = watch->ring.phase == 4 && !drive->answers.count;
		drive->due_ms = now_ms() + ASK_AGAIN_MS;
		drive->asked = inquiry_start(inquiry);
		if (!drive->asked) {
			inquiry->address = 0;
			drive->answered = true;
			strcpy(drive->answers.failure, "not asked: no thread can be started");
		}
	}
}

bool watch_is_complete(const struct watch *watch)
{
	for (int i = 0; i < watch->count; i++)
		if (can_be_asked(watch, i) && !watch->by_address[watch->drives[i].address].answered)
			return false;
	return true;
}

void watch_end(struct watch *watch)
{
	forget(watch);
	for (int i = 0; i < MOST_INQUIRIES; i++)
		if (watch->inquiries[i].address)
			collect(watch, &watch->inquiries[i]);
}
