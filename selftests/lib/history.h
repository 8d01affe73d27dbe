/* SPDX-License-Identifier: GPL-2.0 */
/*
 * A random history of a ring, played against the guard on the host.
 *
 * history.c is the card and the interrupt, history_plant.c the drives, and history_owner.c the
 * application. history_rules.c judges. It sees what was committed, reported and sent, and the
 * flags that an application sees, but nothing of the guard's inside.
 */
#ifndef SELFTESTS_HISTORY_H
#define SELFTESTS_HISTORY_H

#include "guard.h"

#define HISTORY_AXES  3
#define HISTORY_MODES 4
#define PLANT_DELAYS  5

#define HISTORY_POWER (SERCOS_CONTROL_ON | SERCOS_CONTROL_ENABLE)
#define HISTORY_GO    (HISTORY_POWER | SERCOS_CONTROL_RUN)

enum history_mode {
	BY_POSITION,
	BY_LAGLESS_POSITION,
	BY_EXTERNAL_POSITION,
	BY_VELOCITY,
	BY_TORQUE,
	BY_TARGET,
	HISTORY_MODE_KINDS
};

enum history_field {
	FIELD_POSITION,
	FIELD_OFFSET,
	FIELD_VELOCITY,
	FIELD_VELOCITY_OFFSET,
	FIELD_TORQUE,
	FIELD_TARGET,
	FIELD_TARGET_VELOCITY,
	HISTORY_FIELDS
};

/* Each can be broken. */
enum history_rule {
	RULE_PATH,
	RULE_BRIDGE_BACK,
	RULE_LAG_BACK,
	RULE_TRACKING,
	RULE_STEP,
	RULE_ENTRY,
	RULE_RATE,
	RULE_RANGE,
	RULE_TARGET,
	RULE_RESTART,
	RULE_MUST_STOP,
	RULE_BRAKING,
	RULE_NEEDLESS_STOP,
	RULE_OBEYS,
	HISTORY_RULES
};

/* Each must happen, or the rules would have had nothing to judge. */
enum history_event {
	EVENT_FOLLOWED,
	EVENT_BRIDGED_IN_MOTION,
	EVENT_TWO_LATE_INTERRUPTS,
	EVENT_QUEUE_UNDERRUN,
	EVENT_MODULO_PASSED,
	EVENT_HELD,
	EVENT_ENTERED_AT_SPEED,
	EVENT_TARGET_SENT,
	EVENT_RESTARTED,
	/* And each enum sercos_stop. */
	EVENT_STOP,
	HISTORY_EVENTS = EVENT_STOP + SERCOS_STOP_POSITION_LIMIT + 1
};

/* A command record. A field that is not mapped is 0. */
struct history_command {
	u16 control;
	bool track;
	s32 value[HISTORY_FIELDS];
};

/* An AT. */
struct history_report {
	u16 status;
	s32 position[2];
};

/* The owner's positions since the guard last ended its tracking, counting whole turns. */
struct history_path {
	unsigned int serial;
	unsigned int commits;
	s64 position;
	u64 cycle;
	s64 way;
	u64 way_cycles;
	unsigned int bridged;
	s64 least;
	s64 most;
	bool near_feedback;
};

/* A drive's part of an MDT, and how things stood when that was made. */
struct history_record {
	struct history_command command;
	u16 flags;
	bool bridged;
	s64 position;
	struct history_path path;
};

struct history_plant {
	struct history_command received[PLANT_DELAYS];
	unsigned int delay;
	unsigned int sluggishness;
	s64 deceleration;
	s32 noise;
	s64 external_shift;
	s64 position;
	s64 speed;
	unsigned int mode;
	bool operating;
	bool has_error;
	bool has_power;
	bool homes;
};

struct history_owner {
	struct history_command command;
	s64 position;
	s64 speed;
	u64 cycle;
	bool steps_once;
	bool runs_ahead;
};

/* The way of a position command from the owner's to the feedback. */
struct history_hold {
	bool watched;
	bool reached;
	bool external;
	bool approaches;
	s64 gap;
	s64 nearest;
	unsigned int since_nearer;
};

struct history_judge {
	struct history_report report;
	struct history_report previous;
	u64 report_cycle;
	u64 previous_cycle;
	unsigned int unchanged;
	struct history_command committed;
	struct history_record published;
	struct history_record recent[8];
	struct history_record sent;
	struct history_hold hold;
	bool needs_reset;
	bool enable_is_new;
	bool was_stopped;
	u64 stop_cycle;
	bool must_be_off;
	bool must_brake;
	bool has_target;
	bool homing;
};

struct history_axis {
	struct sercos_guard *guard;
	struct sercos_guard_limits limits;
	enum history_mode mode[HISTORY_MODES];
	struct sercos_mapping command;
	struct sercos_mapping feedback;
	bool independent;
	unsigned int ats_lost;
	u16 shown_flags;
	enum sercos_stop shown_stop;
	s32 shown_position;
	struct history_plant plant;
	struct history_owner owner;
	struct history_judge judge;
	struct history_record record[8];
};

/**
 * struct history_tally - over many histories
 * @broken: how many broke each rule
 * @first_seed: the first that did
 * @events: how often each happened
 */
struct history_tally {
	u64 broken[HISTORY_RULES];
	u64 first_seed[HISTORY_RULES];
	u64 events[HISTORY_EVENTS];
};

struct history {
	struct sercos_guards guards;
	struct history_axis axis[HISTORY_AXES];
	unsigned int count;
	unsigned int watchdog;
	u64 cycle;
	u64 commit_cycle;
	u8 tag;
	u8 sent_tag;
	bool reckless;
	bool counts_cycles;
	bool verbose;
	unsigned int broken;
	struct history_tally *tally;
};

#define for_each_axis(each, history) \
	for ((each) = (history)->axis; (each) < (history)->axis + (history)->count; (each)++)

static inline enum history_mode history_mode_of(const struct history_axis *axis, u16 word)
{
	return axis->mode[word >> 8 & 3];
}

static inline bool history_is_position(enum history_mode mode)
{
	return mode <= BY_EXTERNAL_POSITION;
}

/* history.c. With @verbose, every MDT is printed. */
void history_play(u64 seed, struct history_tally *tally, bool verbose);
s64 history_signed(s64 size);
s32 history_wrap(const struct history_axis *axis, s64 position);
s64 history_way(const struct history_axis *axis, s64 from, s64 to);
s32 history_feedback(const struct history_axis *axis, const struct history_report *report,
		     u16 control);
s64 history_offset(const struct history_axis *axis, const struct history_command *command);
s64 history_push(const struct history_axis *axis, const struct history_command *command,
		 enum history_mode mode);

/* history_plant.c */
void history_plant_start(struct history_axis *axis);
struct history_report history_plant_report(const struct history_axis *axis);
void history_plant_step(struct history_axis *axis, const struct history_command *command);

/* history_owner.c */
void history_owner_think(const struct history *history, struct history_axis *axis);

/* history_rules.c */
const char *history_rule_text(enum history_rule rule);
void history_note_report(struct history *history, struct history_axis *axis,
			 const struct history_report *report);
void history_note_fault(struct history *history, struct history_axis *axis);
void history_note_commit(struct history_axis *axis, const struct history_command *command,
			 u64 seen);
void history_note_stop(struct history *history, struct history_axis *axis, enum sercos_stop why);
void history_judge_published(struct history *history, struct history_axis *axis,
			     struct history_record *record);
void history_judge_sent(struct history *history, struct history_axis *axis,
			const struct history_record *record);

#endif /* SELFTESTS_HISTORY_H */
