// SPDX-License-Identifier: LGPL-2.1-or-later
/*
 * The control and status words of a drive in the cycle.
 */
#include <string.h>

#include "failure.h"
#include "loop.h"

#define MODE_SHIFT 8
#define MAX_MODE   7
/* No status bit tells when a drive has taken bit 14, so it gets this long. */
#define STAGING_NS 10000000

static void change_control(struct sercos_drive *drive, uint16_t mask, uint16_t bits)
{
	drive->command->control = (drive->command->control & ~mask) | bits;
}

static bool is_operating(const struct sercos_feedback *feedback)
{
	return (feedback->status & SERCOS_STATUS_STATE) == SERCOS_STATUS_OPERATING;
}

/* Takes back an enable, so that only a new one can move the drive. */
void sercos_drive_withdraw(struct sercos_drive *drive)
{
	change_control(drive, ENABLE_BITS | SERCOS_CONTROL_RUN, 0);
	drive->transition = TRANSITION_NONE;
}

/* Some drives never leave "ready for power" while an enable bit is set. */
static void arm(struct sercos_drive *drive, const struct sercos_feedback *feedback)
{
	bool staged = drive->quirks & SERCOS_QUIRK_STAGED_ENABLE;
	bool has_power =
		staged ? (feedback->status & SERCOS_STATUS_STATE) == SERCOS_STATUS_POWER_ON :
			 feedback->status & SERCOS_STATUS_POWER_ON;
	/* While the kernel brakes the drive, it would take an enable for a stale one. */
	bool kernel_brakes = feedback->control & ~drive->command->control & SERCOS_CONTROL_ENABLE;

	if (!has_power || kernel_brakes || (feedback->flags & SERCOS_FEEDBACK_STALE_ENABLE)) {
		/* A drive that still brakes keeps its torque. */
		change_control(drive, is_operating(feedback) ? SERCOS_CONTROL_ON : ENABLE_BITS, 0);
		drive->transition = TRANSITION_ARMING;
		return;
	}
	change_control(drive, ENABLE_BITS, staged ? SERCOS_CONTROL_ENABLE : ENABLE_BITS);
	drive->transition = staged ? TRANSITION_STAGING : TRANSITION_NONE;
	drive->staged_ns = 0;
}

static void stage(struct sercos_drive *drive, const struct sercos_feedback *feedback)
{
	if (!(feedback->status & SERCOS_STATUS_POWER_ON)) {
		arm(drive, feedback);
	} else if (drive->staged_ns >= STAGING_NS) {
		change_control(drive, 0, ENABLE_BITS);
		drive->transition = TRANSITION_NONE;
	} else if (feedback->control & SERCOS_CONTROL_ENABLE) {
		drive->staged_ns += drive->loop->snapshot->cycle_time;
	}
}

static bool awaits_enable(const struct sercos_drive *drive)
{
	return drive->transition == TRANSITION_ARMING || drive->transition == TRANSITION_STAGING;
}

static void follow_control(struct sercos_drive *drive, const struct sercos_feedback *feedback)
{
	bool stale = feedback->flags & SERCOS_FEEDBACK_STALE_ENABLE;
	/* A stop and a reset may both have come since the last snapshot. */
	bool was_stopped = stale && (drive->command->control & SERCOS_CONTROL_ON);
	bool has_braked = drive->transition == TRANSITION_BRAKING && !is_operating(feedback) &&
			  !sercos_queue_may_switch_on(drive);

	if (feedback->stop || was_stopped || has_braked)
		sercos_drive_withdraw(drive);
	/* The kernel stops only the enables that it has seen. */
	else if (awaits_enable(drive) && drive->loop->new_stop)
		sercos_drive_disable(drive);
	else if (drive->transition == TRANSITION_ARMING)
		arm(drive, feedback);
	else if (drive->transition == TRANSITION_STAGING)
		stage(drive, feedback);
}

/* Brings the commands into line with a new snapshot, so that an enable alone moves nothing. */
void sercos_drive_follow(struct sercos_drive *drive)
{
	const struct sercos_feedback *feedback = feedback_of(drive);
	uint8_t *data = drive->command->data;

	drive->known[FIELD_POSITION] =
		drive->known[feedback->flags & SERCOS_FEEDBACK_EXTERNAL ? FIELD_EXTERNAL :
									  FIELD_MOTOR];
	if (!drive->loop->owner)
		return;
	follow_control(drive, feedback);

	for (int i = FIELD_POSITION_COMMAND; i <= FIELD_TORQUE_OFFSET; i++) {
		const struct sercos_field *field = drive->known[i];
		bool is_position = i <= FIELD_POSITION_OFFSET;

		if (field && is_position && (feedback->flags & SERCOS_FEEDBACK_TRACKING) &&
		    !sercos_queue_has_taken_position(drive))
			memcpy(data + field->offset, feedback->sent + field->offset, field->size);
		else if (field && !is_position && !(feedback->flags & SERCOS_FEEDBACK_ENABLED))
			memset(data + field->offset, 0, field->size);
	}
}

/* Puts the drive before a message. */
void sercos_drive_blame(const struct sercos_drive *drive, struct sercos_error *error)
{
	if (!error)
		return;
	failure_of(error)->address = drive->address;
	if (drive->name[0])
		sercos_error_prefix(error, "drive %u (%s) ", drive->address, drive->name);
	else
		sercos_error_prefix(error, "drive %u ", drive->address);
}

int sercos_drive_fail_stopped(const struct sercos_drive *drive, unsigned int stop,
			      struct sercos_error *error)
{
	sercos_error_set(error, -EIO, "is stopped and needs a reset: %s", sercos_stop_text(stop));
	sercos_drive_blame(drive, error);
	return -EIO;
}

int sercos_drive_fail_left_out(const struct sercos_drive *drive, struct sercos_error *error)
{
	sercos_error_set(error, -ENXIO, "is absent, and the ring runs without it");
	sercos_drive_blame(drive, error);
	return -ENXIO;
}

int sercos_drive_enable(struct sercos_drive *drive, struct sercos_error *error)
{
	struct sercos_feedback now;
	int ret;

	if (!drive->loop->owner)
		return fail(error, -EPERM, "an observer cannot enable a drive");
	ret = sercos_image_peek(drive->loop, drive->index, &now);
	if (ret)
		return sercos_loop_fail(ret, error);
	if (now.flags & SERCOS_FEEDBACK_LEFT_OUT)
		return sercos_drive_fail_left_out(drive, error);
	if (now.stop)
		return sercos_drive_fail_stopped(drive, now.stop, error);

	change_control(drive, 0, SERCOS_CONTROL_RUN);
	if ((now.flags & SERCOS_FEEDBACK_STALE_ENABLE) ||
	    (!awaits_enable(drive) && (drive->command->control & ENABLE_BITS) != ENABLE_BITS))
		arm(drive, &now);
	return 0;
}

void sercos_drive_disable(struct sercos_drive *drive)
{
	change_control(drive, SERCOS_CONTROL_ON, 0);
	drive->transition = TRANSITION_BRAKING;
}

void sercos_drive_halt(struct sercos_drive *drive)
{
	change_control(drive, SERCOS_CONTROL_RUN, 0);
}

void sercos_drive_resume(struct sercos_drive *drive)
{
	change_control(drive, 0, SERCOS_CONTROL_RUN);
}

int sercos_drive_set_mode(struct sercos_drive *drive, unsigned int mode)
{
	if (mode > MAX_MODE)
		return -EINVAL;
	change_control(drive, SERCOS_CONTROL_MODE_HIGH | SERCOS_CONTROL_MODE_LOW,
		       (mode & 3) << MODE_SHIFT | (mode & 4 ? SERCOS_CONTROL_MODE_HIGH : 0));
	return 0;
}

unsigned int sercos_drive_mode(const struct sercos_drive *drive)
{
	return (feedback_of(drive)->status & SERCOS_STATUS_MODE) >> MODE_SHIFT;
}

int sercos_drive_set_rt_bit(struct sercos_drive *drive, unsigned int bit, bool on)
{
	uint16_t mask = bit == 1 ? SERCOS_CONTROL_RT1 : SERCOS_CONTROL_RT2;

	if (bit != 1 && bit != 2)
		return -EINVAL;
	change_control(drive, mask, on ? mask : 0);
	return 0;
}

bool sercos_drive_rt_bit(const struct sercos_drive *drive, unsigned int bit)
{
	uint16_t mask = bit == 1 ? SERCOS_STATUS_RT1 : SERCOS_STATUS_RT2;

	return (bit == 1 || bit == 2) && (feedback_of(drive)->status & mask);
}

void sercos_drive_set_tracking(struct sercos_drive *drive, bool on)
{
	drive->command->flags = on ? SERCOS_COMMAND_TRACK : 0;
}

void sercos_drive_set_control(struct sercos_drive *drive, uint16_t control)
{
	drive->command->control = control;
	drive->transition = TRANSITION_NONE;
}

uint16_t sercos_drive_control(const struct sercos_drive *drive)
{
	return drive->loop->owner ? drive->command->control : feedback_of(drive)->control;
}

uint16_t sercos_drive_sent_control(const struct sercos_drive *drive)
{
	return feedback_of(drive)->control;
}

uint16_t sercos_drive_status_word(const struct sercos_drive *drive)
{
	return feedback_of(drive)->status;
}

unsigned int sercos_drive_flags(const struct sercos_drive *drive)
{
	return feedback_of(drive)->flags;
}

bool sercos_drive_is_valid(const struct sercos_drive *drive)
{
	return feedback_of(drive)->flags & SERCOS_FEEDBACK_VALID;
}

bool sercos_drive_is_enabled(const struct sercos_drive *drive)
{
	return feedback_of(drive)->flags & SERCOS_FEEDBACK_ENABLED;
}

bool sercos_drive_is_off(const struct sercos_drive *drive)
{
	const struct sercos_feedback *feedback = feedback_of(drive);

	return !is_operating(feedback) && drive->transition != TRANSITION_ARMING &&
	       !sercos_queue_may_switch_on(drive) &&
	       !((feedback->control | sercos_drive_control(drive)) & ENABLE_BITS);
}

unsigned int sercos_drive_stop_reason(const struct sercos_drive *drive)
{
	return feedback_of(drive)->stop;
}

unsigned int sercos_drive_address(const struct sercos_drive *drive)
{
	return drive->address;
}

const char *sercos_drive_name(const struct sercos_drive *drive)
{
	return drive->name;
}
