// SPDX-License-Identifier: GPL-2.0
/*
 * The application of a history. It changes its mind often, and a reckless one breaks the limits.
 */
#include "dice.h"
#include "history.h"

/* Within @limit, but for a reckless owner, who also tries the very edge. */
static s32 some(const struct history *history, s64 limit)
{
	if (!history->reckless || !dice_one_in(4))
		return (s32)history_signed(limit);
	return (s32)((dice_one_in(2) ? 1 : -1) * (limit + (s64)DICE_PICK(0, 1, limit)));
}

static void change_control(const struct history_axis *axis, struct history_command *command)
{
	bool going = (command->control & HISTORY_GO) == HISTORY_GO && !command->track;
	bool barred = axis->shown_stop || (axis->shown_flags & SERCOS_FEEDBACK_STALE_ENABLE);

	if (barred && dice_one_in(3)) {
		command->control &= ~SERCOS_CONTROL_ON;
	} else if (!going && dice_one_in(6)) {
		command->control |= HISTORY_GO;
		command->track = false;
	} else if (dice_one_in(50)) {
		command->control &= ~DICE_PICK(SERCOS_CONTROL_RUN, SERCOS_CONTROL_RUN,
					       SERCOS_CONTROL_ON, HISTORY_GO);
	} else if (dice_one_in(150)) {
		command->track = true;
	}
	if (dice_one_in(60))
		command->control = (command->control & ~SERCOS_CONTROL_MODE_LOW) |
				   dice_below(HISTORY_MODES) << 8;
}

static void change_values(const struct history *history, struct history_axis *axis)
{
	struct history_owner *owner = &axis->owner;
	s32 *value = owner->command.value;
	s64 step = axis->limits.max_step;

	if (owner->steps_once)
		owner->speed = 0;
	if (dice_one_in(15)) {
		owner->speed = dice_one_in(4) ? 0 : some(history, step / (s64)DICE_PICK(1, 3, 20));
		owner->steps_once = dice_one_in(4);
		owner->runs_ahead = dice_one_in(2);
	}
	if (dice_one_in(15)) {
		value[FIELD_VELOCITY] = some(history, step - step / 8);
		value[FIELD_VELOCITY_OFFSET] = some(history, step / 8);
		value[FIELD_TORQUE] = some(history, 1000);
		value[FIELD_TARGET_VELOCITY] = abs(some(history, step));
	}
	if (dice_one_in(20))
		value[FIELD_TARGET] = history_wrap(axis, history_signed(8 * step));
	if (dice_one_in(30))
		value[FIELD_OFFSET] += (s32)history_signed(step / 8);
}

/* Where the guard has the position, start from the feedback, or from two cycles ahead of it. */
static void take_up_position(struct history_axis *axis)
{
	const struct history_judge *judge = &axis->judge;
	struct history_owner *owner = &axis->owner;
	u16 control = owner->command.control;

	owner->position = history_feedback(axis, &judge->report, control);
	owner->command.value[FIELD_OFFSET] = 0;
	if (!owner->runs_ahead || !(axis->shown_flags & SERCOS_FEEDBACK_ENABLED))
		return;

	owner->speed = history_way(axis, history_feedback(axis, &judge->previous, control),
				   owner->position) /
		       (s64)(judge->report_cycle - judge->previous_cycle);
	owner->position += 2 * owner->speed;
}

void history_owner_think(const struct history *history, struct history_axis *axis)
{
	struct history_owner *owner = &axis->owner;
	s64 cycles = history->counts_cycles ? (s64)(history->cycle - owner->cycle) : 1;

	change_control(axis, &owner->command);
	change_values(history, axis);

	if (axis->shown_flags & SERCOS_FEEDBACK_TRACKING)
		take_up_position(axis);
	else if (dice_one_in(100))
		owner->position = axis->shown_position;
	else
		owner->position += owner->speed * cycles;
	if (history->reckless && dice_one_in(100))
		owner->position += history_signed(3 * (s64)axis->limits.max_step);

	owner->cycle = history->cycle;
	owner->command.value[FIELD_POSITION] = history_wrap(axis, owner->position);
	/* A position need not be given within the modulo range. */
	if (axis->limits.modulo && dice_one_in(20))
		owner->command.value[FIELD_POSITION] -= (s32)axis->limits.modulo;
}
