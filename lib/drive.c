// SPDX-License-Identifier: LGPL-2.1-or-later
/*
 * The control and status words of a drive in the cycle.
 */
#include <string.h>

#include "failure.h"
#include "loop.h"

#define MODE_SHIFT 8
#define MAX_MODE   7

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

static void follow_control(struct sercos_drive *drive, const struct sercos_feedback *feedback)
{
	bool stale = feedback->flags & SERCOS_FEEDBACK_STALE_ENABLE;
	/* A stop and a reset may both have come since the last snapshot. */
	bool was_stopped = stale && (drive->command->control & SERCOS_CONTROL_ON);
	bool has_braked = drive->transition == TRANSITION_BRAKING && !is_operating(feedback);

	if (feedback->stop || was_stopped || has_braked) {
		sercos_drive_withdraw(drive);
	} else if (drive->transition == TRANSITION_ARMING && !stale) {
		change_control(drive, ENABLE_BITS, ENABLE_BITS);
		drive->transition = TRANSITION_NONE;
	}
}

/* Brings the commands into line with a new snapshot, so that an enable alone moves nothing. */
void sercos_drive_follow(struct sercos_drive *drive)
{
	const struct sercos_feedback *feedback = feedback_of(drive);
	uint8_t *data = drive->command->data;

	if (!drive->loop->owner)
		return;
	follow_control(drive, feedback);

	for (int i = FIELD_POSITION_COMMAND; i <= FIELD_TORQUE_OFFSET; i++) {
		const struct sercos_field *field = drive->known[i];
		bool is_position = i <= FIELD_POSITION_OFFSET;

		if (field && is_position && (feedback->flags & SERCOS_FEEDBACK_TRACKING))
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

int sercos_drive_enable(struct sercos_drive *drive, struct sercos_error *error)
{
	struct sercos_feedback now;
	bool stale;
	int ret;

	if (!drive->loop->owner)
		return fail(error, -EPERM, "an observer cannot enable a drive");
	ret = sercos_image_peek(drive->loop, drive->index, &now);
	if (ret)
		return sercos_loop_fail(ret, error);
	if (now.stop)
		return sercos_drive_fail_stopped(drive, now.stop, error);

	stale = now.flags & SERCOS_FEEDBACK_STALE_ENABLE;
	drive->transition = stale ? TRANSITION_ARMING : TRANSITION_NONE;
	change_control(drive, ENABLE_BITS, SERCOS_CONTROL_RUN | (stale ? 0 : ENABLE_BITS));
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
