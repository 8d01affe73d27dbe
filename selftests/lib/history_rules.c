// SPDX-License-Identifier: GPL-2.0
/*
 * The rules of Documentation/guarantees.rst, as checks on a history. Some judge each MDT as it
 * is made, since any may be sent. The others judge two that follow each other on the wire.
 */
#include <stdio.h>

#include "history.h"

/* The fewest ATs that tell of standstill, and the most at the shortest cycle played. */
#define STILL_LEAST 6
#define STILL_MOST  21

static const char *const rule_texts[HISTORY_RULES] = {
	[RULE_PATH] =
		"a position keeps to the owner's, within its last speed times the cycles bridged",
	[RULE_BRIDGE_BACK] = "a position steps back only toward one that the owner committed",
	[RULE_LAG_BACK] = "a position does not step back to an axis that is still catching up",
	[RULE_TRACKING] = "a position that is not the owner's is held, or is the feedback",
	[RULE_STEP] = "no step is longer than max-step",
	[RULE_ENTRY] = "the first position that a drive is to follow is near its feedback",
	[RULE_RATE] =
		"velocity and torque are within their limits, and zero unless the drive is to move",
	[RULE_RANGE] = "nothing leads further out of the range of positions",
	[RULE_TARGET] = "a drive travels only to a target that was set while it could act on it",
	[RULE_RESTART] = "after a stop, only a reset and then a new enable switch a drive on",
	[RULE_MUST_STOP] = "a fault, an overrun and a silent owner stop the drives at once",
	[RULE_BRAKING] = "a drive that is stopped keeps bit 14 while it is operating",
	[RULE_NEEDLESS_STOP] = "a command within the limits stops no drive",
	[RULE_OBEYS] = "a commit that breaks no rule is sent as it is",
};

const char *history_rule_text(enum history_rule rule)
{
	return rule_texts[rule];
}

static void demand(struct history *history, enum history_rule rule, bool holds)
{
	if (holds)
		return;
	history->broken |= BIT(rule);
	if (history->verbose)
		printf("# cycle %llu: broken: %s\n", history->cycle, rule_texts[rule]);
}

static void count(struct history *history, enum history_event event, bool happened)
{
	history->tally->events[event] += happened;
}

static bool maps(const struct history_axis *axis, u16 idn)
{
	return sercos_mapping_find(&axis->command, idn);
}

static bool goes(const struct history_command *command)
{
	return (command->control & HISTORY_GO) == HISTORY_GO;
}

static bool is_operating(const struct history_report *report)
{
	return (report->status & SERCOS_STATUS_STATE) == SERCOS_STATUS_OPERATING;
}

static bool is_owners(const struct history_axis *axis, const struct history_record *record)
{
	return maps(axis, 47) && record->path.serial && !(record->flags & SERCOS_FEEDBACK_TRACKING);
}

/* By the mode that is asked for, or by that which the drive reports. */
static bool may_use_position(const struct history_axis *axis, u16 control)
{
	return history_is_position(history_mode_of(axis, control)) ||
	       history_is_position(history_mode_of(axis, axis->judge.report.status));
}

static int side_of(const struct history_axis *axis, s64 position)
{
	return (position > axis->limits.max_position) - (position < axis->limits.min_position);
}

static s64 step_between(const struct history_axis *axis, const struct history_command *from,
			const struct history_command *to)
{
	return llabs(history_way(axis, from->value[FIELD_POSITION], to->value[FIELD_POSITION])) +
	       llabs((s64)to->value[FIELD_OFFSET] - from->value[FIELD_OFFSET]);
}

/* Of the feedback, as far as max-step allows for it. */
static s64 speed_of(const struct history_axis *axis, u16 control)
{
	const struct history_judge *judge = &axis->judge;
	s64 limit = axis->limits.max_step;
	s64 speed = history_way(axis, history_feedback(axis, &judge->previous, control),
				history_feedback(axis, &judge->report, control)) /
		    (s64)(judge->report_cycle - judge->previous_cycle);

	return clamp(speed, -limit, limit);
}

/* Within max-step of the feedback, or of where that will be in the next cycle. */
static bool is_near_feedback(const struct history *history, const struct history_axis *axis,
			     const struct history_command *command, s32 old_offset)
{
	const struct history_judge *judge = &axis->judge;
	s64 actual = history_feedback(axis, &judge->report, command->control);
	s64 cycles = (s64)(history->cycle + 1 - judge->report_cycle);
	struct history_command now = { .value = { (s32)actual, old_offset } }, next = now;

	next.value[FIELD_POSITION] =
		history_wrap(axis, actual + cycles * speed_of(axis, command->control));
	return min(step_between(axis, &now, command), step_between(axis, &next, command)) <=
	       axis->limits.max_step;
}

void history_note_fault(struct history *history, struct history_axis *axis)
{
	struct history_axis *other;

	for_each_axis(other, history)
		other->judge.must_be_off |= other == axis || !axis->independent;
}

static void watch_hold(struct history_axis *axis)
{
	struct history_judge *judge = &axis->judge;
	struct history_hold *hold = &judge->hold;
	s64 before = hold->gap;

	hold->gap -= history_way(axis, judge->previous.position[hold->external],
				 judge->report.position[hold->external]);
	hold->reached |= before < 0 ? hold->gap >= 0 : hold->gap <= 0;
	hold->reached |= !may_use_position(axis, judge->published.command.control);
	hold->approaches = llabs(hold->gap) < llabs(before);
	hold->since_nearer = llabs(hold->gap) < hold->nearest ? 0 : hold->since_nearer + 1;
	hold->nearest = min(hold->nearest, llabs(hold->gap));
}

void history_note_report(struct history *history, struct history_axis *axis,
			 const struct history_report *report)
{
	struct history_judge *judge = &axis->judge;
	u16 control = judge->published.command.control;
	bool enabled = (control & HISTORY_POWER) == HISTORY_POWER && is_operating(&judge->report) &&
		       !judge->must_be_off && !judge->needs_reset;
	enum history_mode mode = history_mode_of(axis, control);

	judge->previous = judge->report;
	judge->previous_cycle = judge->report_cycle;
	judge->report = *report;
	judge->report_cycle = history->cycle;
	judge->unchanged =
		report->position[0] == judge->previous.position[0] ? judge->unchanged + 1 : 0;

	if ((report->status & ~judge->previous.status & SERCOS_STATUS_CLASS1) ||
	    (enabled && !is_operating(report)))
		history_note_fault(history, axis);
	if (enabled && !judge->homing && (mode == BY_VELOCITY || mode == BY_TORQUE) &&
	    side_of(axis, report->position[0]) && !side_of(axis, judge->previous.position[0]))
		judge->must_be_off = true;
	if (judge->hold.watched)
		watch_hold(axis);
}

void history_note_commit(struct history_axis *axis, const struct history_command *command, u64 seen)
{
	struct history_judge *judge = &axis->judge;
	const struct history_command *last = &judge->committed;

	if (command->control & ~last->control & SERCOS_CONTROL_ON)
		judge->enable_is_new = !judge->needs_reset && seen >= judge->stop_cycle;
	if ((command->control ^ last->control) & SERCOS_CONTROL_MODE_LOW)
		judge->has_target = false;
	if (command->value[FIELD_TARGET] != last->value[FIELD_TARGET])
		judge->has_target = (axis->shown_flags & SERCOS_FEEDBACK_ENABLED);
	judge->has_target &= goes(command) && !command->track;
	judge->committed = *command;
}

static bool breaks_max_step(const struct history *history, const struct history_axis *axis)
{
	const struct history_judge *judge = &axis->judge;
	const struct history_command *command = &judge->committed;
	const struct history_record *last = &judge->published;
	enum history_mode from = history_mode_of(axis, last->command.control);
	enum history_mode to = history_mode_of(axis, command->control);
	bool takes_up = from != to && history_is_position(to) &&
			(from > BY_LAGLESS_POSITION || to > BY_LAGLESS_POSITION);

	if (axis->shown_flags & SERCOS_FEEDBACK_TRACKING)
		return !is_near_feedback(history, axis, command, 0);
	if (!is_owners(axis, last))
		return !is_near_feedback(history, axis, command, 0) ||
		       step_between(axis, &last->command, command) > axis->limits.max_step;

	/* The drive may have been sent none of the owner's positions so far. */
	for (size_t i = 0; i < ARRAY_SIZE(judge->recent); i++) {
		const struct history_record *recent = &judge->recent[i];

		if (!is_owners(axis, recent) || recent->path.serial != last->path.serial)
			takes_up = true;
		else if (step_between(axis, &recent->command, command) > axis->limits.max_step)
			return true;
	}
	return takes_up &&
	       !is_near_feedback(history, axis, command, last->command.value[FIELD_OFFSET]);
}

static bool is_too_fast(const struct history_axis *axis, const struct history_command *command,
			bool has_target)
{
	s64 limit = axis->limits.max_velocity;

	return limit && (llabs(command->value[FIELD_VELOCITY]) +
					 llabs(command->value[FIELD_VELOCITY_OFFSET]) >
				 limit ||
			 (has_target && llabs(command->value[FIELD_TARGET_VELOCITY]) > limit));
}

static bool is_too_strong(const struct history_axis *axis, const struct history_command *command)
{
	return axis->limits.max_torque &&
	       llabs(command->value[FIELD_TORQUE]) > axis->limits.max_torque;
}

static bool is_stop_called_for(const struct history *history, const struct history_axis *axis,
			       enum sercos_stop why)
{
	const struct history_judge *judge = &axis->judge;
	const struct history_command *command = &judge->committed;

	switch (why) {
	case SERCOS_STOP_MAX_STEP:
		return goes(command) && !command->track && breaks_max_step(history, axis);
	case SERCOS_STOP_MAX_SPEED:
		return goes(command) && is_too_fast(axis, command, judge->has_target);
	case SERCOS_STOP_MAX_TORQUE:
		return goes(command) && is_too_strong(axis, command);
	case SERCOS_STOP_POSITION_LIMIT:
		return side_of(axis,
			       command->value[FIELD_POSITION] + history_offset(axis, command)) ||
		       side_of(axis, command->value[FIELD_TARGET]) ||
		       side_of(axis, judge->report.position[0]) ||
		       side_of(axis, judge->report.position[1]);
	default:
		return why != SERCOS_STOP_MODE;
	}
}

void history_note_stop(struct history *history, struct history_axis *axis, enum sercos_stop why)
{
	struct history_judge *judge = &axis->judge;

	count(history, EVENT_STOP + why, true);
	demand(history, RULE_NEEDLESS_STOP, is_stop_called_for(history, axis, why));
	judge->needs_reset = true;
	judge->enable_is_new = false;
	judge->was_stopped = true;
	judge->stop_cycle = history->guards.cycle;
	judge->has_target = false;
	judge->must_brake |= is_operating(&judge->report) &&
			     (judge->published.command.control & SERCOS_CONTROL_ENABLE);
}

static void judge_control(struct history *history, struct history_axis *axis,
			  const struct history_record *record)
{
	struct history_judge *judge = &axis->judge;
	u16 control = record->command.control;
	bool on = control & SERCOS_CONTROL_ON;

	demand(history, RULE_RESTART,
	       !on || (judge->enable_is_new && (judge->committed.control & SERCOS_CONTROL_ON)));
	count(history, EVENT_RESTARTED,
	      on && judge->was_stopped && !(judge->published.command.control & SERCOS_CONTROL_ON));

	/* An owner that enables anew in the same cycle, after a drive was off, may do so. */
	if (judge->published.command.control & SERCOS_CONTROL_ON)
		demand(history, RULE_MUST_STOP, !on || !judge->must_be_off);
	demand(history, RULE_MUST_STOP,
	       !on || history->cycle - history->commit_cycle <= history->watchdog);
	judge->must_be_off = false;

	judge->must_brake &= is_operating(&judge->report);
	demand(history, RULE_BRAKING, !judge->must_brake || (control & SERCOS_CONTROL_ENABLE));
}

static void judge_rates(struct history *history, struct history_axis *axis,
			const struct history_record *record)
{
	const struct history_command *command = &record->command;
	const struct history_judge *judge = &axis->judge;
	s64 push = history_push(axis, command, history_mode_of(axis, command->control));

	demand(history, RULE_RATE, !is_too_fast(axis, command, false));
	demand(history, RULE_RATE, !is_too_strong(axis, command));
	if (!goes(command) || !is_operating(&judge->report))
		demand(history, RULE_RATE,
		       !command->value[FIELD_VELOCITY] && !command->value[FIELD_VELOCITY_OFFSET] &&
			       !command->value[FIELD_TORQUE]);
	else if (!record->bridged)
		demand(history, RULE_OBEYS,
		       !memcmp(&command->value[FIELD_VELOCITY],
			       &judge->committed.value[FIELD_VELOCITY],
			       (FIELD_TARGET - FIELD_VELOCITY) * sizeof(s32)));
	if (!record->bridged && !judge->homing)
		demand(history, RULE_RANGE, push * side_of(axis, judge->report.position[0]) <= 0);
}

static void judge_target(struct history *history, struct history_axis *axis,
			 const struct history_record *record)
{
	const struct history_command *command = &record->command;
	const struct history_judge *judge = &axis->judge;
	s64 actual = history_feedback(axis, &judge->report, command->control);
	s64 target = command->value[FIELD_TARGET];
	bool is_committed = target == judge->committed.value[FIELD_TARGET];

	if (history_mode_of(axis, command->control) != BY_TARGET)
		return;
	if (!goes(command) || judge->homing) {
		demand(history, RULE_TARGET,
		       target == actual || (judge->has_target && is_committed));
		return;
	}
	count(history, EVENT_TARGET_SENT, true);
	demand(history, RULE_TARGET, judge->has_target && is_committed);
	demand(history, RULE_RATE, !is_too_fast(axis, command, true));
	if (target != judge->published.command.value[FIELD_TARGET])
		demand(history, RULE_RANGE, (target - actual) * side_of(axis, target) <= 0);
}

static void begin_path(const struct history_axis *axis, struct history_record *record)
{
	const struct history_judge *judge = &axis->judge;
	s64 actual = history_feedback(axis, &judge->report, record->command.control);
	s64 last = judge->published.command.value[FIELD_POSITION];

	/* A drive that begins to operate is left at the feedback that it was last sent. */
	record->path = (struct history_path){
		.serial = judge->published.path.serial + 1,
		.position = judge->published.position,
		.least = min_t(s64, min(actual, last), axis->limits.min_position),
		.most = max_t(s64, max(actual, last), axis->limits.max_position),
		.near_feedback = true,
	};
}

static void judge_path(struct history *history, struct history_axis *axis,
		       struct history_record *record)
{
	const struct history_judge *judge = &axis->judge;
	const struct history_command *command = &record->command;
	struct history_path *path = &record->path;
	s64 total = command->value[FIELD_POSITION] + history_offset(axis, command);
	s32 old_offset = judge->published.command.value[FIELD_OFFSET];

	if (!is_owners(axis, &judge->published) || (axis->shown_flags & SERCOS_FEEDBACK_TRACKING)) {
		begin_path(axis, record);
		old_offset = 0;
	}
	if (record->bridged) {
		path->bridged++;
	} else {
		demand(history, RULE_OBEYS, !step_between(axis, &judge->committed, command));
		path->way = path->commits++ ? record->position - path->position : 0;
		path->way_cycles = history->cycle - path->cycle;
		path->position = record->position;
		path->cycle = history->cycle;
		path->bridged = 0;
		path->near_feedback = is_near_feedback(history, axis, command, old_offset);
	}
	demand(history, RULE_PATH,
	       llabs(record->position - path->position) * max_t(s64, path->way_cycles, 1) <=
		       llabs(path->way) * path->bridged);
	if (axis->limits.max_position != S32_MAX)
		demand(history, RULE_RANGE, total >= path->least && total <= path->most);
	demand(history, RULE_TRACKING,
	       goes(&judge->committed) && !judge->committed.track && !judge->homing &&
		       is_operating(&judge->report));
	count(history, EVENT_BRIDGED_IN_MOTION, record->position != path->position);
}

static void begin_hold(struct history_axis *axis)
{
	struct history_judge *judge = &axis->judge;
	const struct history_command *last = &judge->published.command;
	bool external = history_mode_of(axis, last->control) == BY_EXTERNAL_POSITION;
	s64 held = last->value[FIELD_POSITION] + history_offset(axis, last);
	s64 gap = history_way(axis, judge->report.position[external], held);
	s64 before = history_way(axis, judge->previous.position[external], held);

	judge->hold = (struct history_hold){
		.watched = true,
		/* A stop in the middle of the ATs begins with the older feedback. */
		.reached = !gap || (judge->needs_reset && gap * before <= 0) ||
			   !may_use_position(axis, last->control),
		.external = external,
		.gap = gap,
		.nearest = judge->needs_reset ? min(llabs(gap), llabs(before)) : llabs(gap),
	};
}

static bool may_end(const struct history_hold *hold)
{
	return hold->reached || (!hold->approaches && hold->since_nearer + 1 >= STILL_LEAST);
}

static void judge_tracking(struct history *history, struct history_axis *axis,
			   const struct history_record *record)
{
	const struct history_command *command = &record->command;
	struct history_judge *judge = &axis->judge;
	struct history_hold *hold = &judge->hold;
	bool external = history_mode_of(axis, command->control) == BY_EXTERNAL_POSITION;

	if (is_owners(axis, &judge->published) ||
	    (!hold->watched && (record->flags & SERCOS_FEEDBACK_HOLDING)))
		begin_hold(axis);
	hold->reached |= !is_operating(&judge->report) || judge->homing ||
			 !may_use_position(axis, command->control) || external != hold->external;

	if (record->flags & SERCOS_FEEDBACK_HOLDING) {
		count(history, EVENT_HELD, true);
		demand(history, RULE_TRACKING,
		       !step_between(axis, &judge->published.command, command));
		demand(history, RULE_TRACKING, !goes(command) || goes(&judge->published.command));
		demand(history, RULE_OBEYS,
		       min(judge->unchanged, hold->since_nearer) <= STILL_MOST);
		return;
	}
	demand(history, RULE_TRACKING,
	       command->value[FIELD_POSITION] == judge->report.position[external] &&
		       !command->value[FIELD_OFFSET]);
	if (hold->watched)
		demand(history, RULE_LAG_BACK, may_end(hold));
	else if (!record->bridged)
		demand(history, RULE_OBEYS,
		       !goes(command) || !is_operating(&judge->report) || judge->committed.track ||
			       judge->homing || !may_use_position(axis, command->control));
	hold->watched = false;
}

void history_judge_published(struct history *history, struct history_axis *axis,
			     struct history_record *record)
{
	struct history_judge *judge = &axis->judge;

	record->path = judge->published.path;
	record->position =
		judge->published.position +
		history_way(axis, judge->published.position, record->command.value[FIELD_POSITION]);
	judge->has_target &= is_operating(&judge->report) && !judge->homing;

	judge_control(history, axis, record);
	judge_rates(history, axis, record);
	judge_target(history, axis, record);
	if (maps(axis, 47) && (record->flags & SERCOS_FEEDBACK_TRACKING)) {
		judge_tracking(history, axis, record);
	} else if (maps(axis, 47)) {
		if (judge->hold.watched)
			demand(history, RULE_LAG_BACK, may_end(&judge->hold));
		judge->hold.watched = false;
		judge_path(history, axis, record);
	}
	judge->published = *record;
	judge->recent[history->tag % ARRAY_SIZE(judge->recent)] = *record;
}

void history_judge_sent(struct history *history, struct history_axis *axis,
			const struct history_record *record)
{
	const struct history_record *last = &axis->judge.sent;
	const struct history_path *path = &record->path;
	s64 step = record->position - last->position, asked = path->position - last->position;

	if (is_owners(axis, record) && is_owners(axis, last) && path->serial == last->path.serial) {
		count(history, EVENT_FOLLOWED, step);
		count(history, EVENT_MODULO_PASSED,
		      step != (s64)record->command.value[FIELD_POSITION] -
				      last->command.value[FIELD_POSITION]);
		demand(history, RULE_STEP,
		       step_between(axis, &last->command, &record->command) <=
			       axis->limits.max_step);
		if (step > 0 ? path->way <= 0 : path->way >= 0)
			demand(history, RULE_BRIDGE_BACK,
			       step >= min_t(s64, asked, 0) && step <= max_t(s64, asked, 0));
	} else if (is_owners(axis, record)) {
		count(history, EVENT_ENTERED_AT_SPEED,
		      2 * llabs(speed_of(axis, record->command.control)) > axis->limits.max_step);
		demand(history, RULE_ENTRY,
		       path->near_feedback && record->position == path->position);
	}
	axis->judge.sent = *record;
}
