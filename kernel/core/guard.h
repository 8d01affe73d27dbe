/* SPDX-License-Identifier: GPL-2.0 */
/*
 * The guard: nothing moves unasked. Every command passes through it on its way to the drives,
 * whatever the owner does or fails to do. Documentation/guarantees.rst states its rules.
 *
 * It knows neither ring nor card, takes no lock and allocates nothing, so it also builds on the
 * host. In the kernel every call is made under the ring's lock. A cycle goes:
 *
 *	sercos_guards_begin_cycle()
 *	sercos_guard_receive()		for each drive whose AT came
 *	sercos_guards_review()		the results now say what to show the owner
 *	sercos_guards_bridge()		they now say what to send if the owner is late
 *	sercos_guards_commit()		and now what to send instead
 *
 * Only the guard*.c files write the structures below. The rest of its state is private to them.
 */
#ifndef SERCOS_GUARD_H
#define SERCOS_GUARD_H

#include <linux/sercos_netlink.h>

#include "portable.h"
#include "telegram.h"

/**
 * struct sercos_guard_limits - what bounds a drive's commands, in its own counts
 * @cycle_ns: the cycle time
 * @modulo: the range of positions, 0 for all 32 bits
 * @max_step: of the position command in a cycle
 * @max_velocity: of the velocity commands, or 0
 * @max_torque: of the torque commands, or 0
 * @min_position: S32_MIN for none
 * @max_position: S32_MAX for none
 * @position_polarity: S-0-0055
 * @velocity_polarity: S-0-0043
 * @torque_polarity: S-0-0085
 * @by_scaling: some were worked out from the drive's scaling, gear and feed constant
 */
struct sercos_guard_limits {
	u32 cycle_ns;
	u32 modulo;
	u32 max_step;
	u32 max_velocity;
	u32 max_torque;
	s32 min_position;
	s32 max_position;
	u16 position_polarity;
	u16 velocity_polarity;
	u16 torque_polarity;
	bool by_scaling;
};

/**
 * struct sercos_guard - the guard's results for one drive
 * @context: the caller's
 * @control: the control word to send, without the service channel's bits
 * @flags: the SERCOS_FEEDBACK_* bits that tell of the guard's state
 * @stop: 0, or why the drive must be reset before it moves again
 * @limits: those in force
 * @command: the cyclic data to send
 */
struct sercos_guard {
	void *context;
	u16 control;
	u16 flags;
	enum sercos_stop stop;
	struct sercos_guard_limits limits;
	u8 command[SERCOS_MAX_CYCLIC_BYTES];
};

/**
 * struct sercos_guard_stop - a stop, as the guard reports it
 * @why: its cause
 * @was_on: the drive was asked to be on
 * @refused: for a broken limit, the command that was not sent; else 0
 */
struct sercos_guard_stop {
	enum sercos_stop why;
	bool was_on;
	s32 refused;
};

/**
 * struct sercos_guard_ops - what the guard tells its user
 * @stopped: it has stopped a drive
 * @switched_on: it has accepted an enable
 */
struct sercos_guard_ops {
	void (*stopped)(struct sercos_guard *guard, const struct sercos_guard_stop *stop);
	void (*switched_on)(struct sercos_guard *guard);
};

struct guard_state;

/**
 * struct sercos_guards - the guard of one ring
 * @ops: its callbacks
 * @first: the drives that take part
 * @end: just past them
 * @watchdog: misses in a row that stop the drives
 * @cycle: the present one
 * @operational: the drives may be enabled in this phase
 * @oldest: the tag of the last MDT that the card is known to have sent
 * @newest: the tag of the last one that it was given
 * @joined: the owner has begun to commit
 * @due: the owner owes an answer to this cycle's feedback
 * @committed: it has given it
 * @misses: cycles in a row without an answer in time
 * @missed: all of them since the run-up
 */
struct sercos_guards {
	const struct sercos_guard_ops *ops;
	struct guard_state *first;
	struct guard_state *end;
	unsigned int watchdog;
	u64 cycle;
	bool operational;
	u8 oldest;
	u8 newest;
	bool joined;
	bool due;
	bool committed;
	unsigned int misses;
	u64 missed;
};

/**
 * struct sercos_guard_drive - what the guard is told of a drive at first
 * @context: for &sercos_guard.context
 * @place: the index of its commands in the owner's command area
 * @independent: its faults do not stop the others
 * @stop: 0, or a stop from before that has not been reset
 * @max_step: 0, or what stands until sercos_guard_set_limits()
 */
struct sercos_guard_drive {
	void *context;
	unsigned int place;
	bool independent;
	enum sercos_stop stop;
	u32 max_step;
};

/**
 * struct sercos_guard_modes - a bit for each operation mode of a drive that
 * @unmapped: lacks its command or its feedback in the telegrams
 * @inverted: has a feedback of the other sign than its position command
 * @unknown: may move the axis by something that the guard does not check
 */
struct sercos_guard_modes {
	u8 unmapped;
	u8 inverted;
	u8 unknown;
};

/**
 * struct sercos_guard_write - a request on the service channel that is about to begin
 * @idn: what it changes
 * @sets_value: it writes to @idn
 * @sets_command: if @idn is a procedure command, this sets it
 * @by_owner: the owner of the ring asks for it
 * @limits_stand: the guard has its limits, or is about to get them
 */
struct sercos_guard_write {
	u16 idn;
	bool sets_value;
	bool sets_command;
	bool by_owner;
	bool limits_stand;
};

/* guard_setup.c */
size_t sercos_guard_size(void);
struct sercos_guard *sercos_guard_init(struct sercos_guards *guards, void *memory,
				       unsigned int index, const struct sercos_guard_drive *drive);
void sercos_guards_attach(struct sercos_guards *guards, const struct sercos_guard_ops *ops,
			  void *memory, unsigned int count, unsigned int watchdog);
void sercos_guard_map(struct sercos_guard *guard, const struct sercos_mapping *command,
		      const struct sercos_mapping *feedback, u32 quirks);
void sercos_guard_preset(struct sercos_guard *guard, const struct sercos_mapped_idn *field,
			 const u8 *value);
void sercos_guard_set_limits(struct sercos_guard *guard, const struct sercos_guard_limits *limits);
void sercos_guard_set_mode(struct sercos_guard *guard, unsigned int index, u16 mode);
struct sercos_guard_modes sercos_guard_modes(const struct sercos_guard *guard);
bool sercos_guard_prefers_external(const struct sercos_guard *guard);

/* guard_cycle.c */
void sercos_guards_restart(struct sercos_guards *guards);
void sercos_guards_begin_cycle(struct sercos_guards *guards, u64 cycle, bool operational);
void sercos_guards_review(struct sercos_guards *guards, u8 sent_tag, u32 elapsed);
void sercos_guards_bridge(struct sercos_guards *guards, u8 tag);
void sercos_guards_commit(struct sercos_guards *guards, const struct sercos_command *commands,
			  u64 seen, u8 tag);
void sercos_guards_claim(struct sercos_guards *guards);
void sercos_guards_join(struct sercos_guards *guards);
void sercos_guards_expect(struct sercos_guards *guards);
void sercos_guards_leave(struct sercos_guards *guards);

/* guard.c */
void sercos_guard_receive(struct sercos_guard *guard, u16 status, const u8 *feedback);
void sercos_guard_fault(struct sercos_guard *guard, enum sercos_stop why);
void sercos_guards_stop(struct sercos_guards *guards, enum sercos_stop why);
bool sercos_guard_is_on(const struct sercos_guard *guard);
bool sercos_guard_is_braking(const struct sercos_guard *guard);

/* guard_service.c */
const char *sercos_guard_refuse_write(const struct sercos_guard *guard,
				      const struct sercos_guard_write *write);
void sercos_guard_note_write(struct sercos_guard *guard, u16 idn, u16 value, bool certain);
u16 sercos_guard_own_move(const struct sercos_guard *guard);
unsigned int sercos_guard_stop_count(const struct sercos_guard *guard);
const char *sercos_guard_refuse_reset(const struct sercos_guard *guard);
const char *sercos_guard_reset(struct sercos_guard *guard, u16 status, unsigned int stop_count);

#endif /* SERCOS_GUARD_H */
