/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * The inside of a loop, its drives and their fields.
 */
#ifndef LIB_LOOP_H
#define LIB_LOOP_H

#include <sys/types.h>

#include <sercos/axis.h>
#include <sercos/loop.h>
#include <sercos/ring.h>

#define ENABLE_BITS (SERCOS_CONTROL_ON | SERCOS_CONTROL_ENABLE)

/* A cyclic IDN. It outlives a new layout that lacks it, with a @size of 0. */
struct sercos_field {
	struct sercos_field *next;
	struct sercos_drive *drive;
	uint32_t attribute;
	uint16_t idn;
	uint8_t size;
	uint8_t offset;
	bool is_command;
};

/* The IDNs that the cycle touches, so that it need not search for them. */
enum known_field {
	FIELD_POSITION_COMMAND,
	FIELD_POSITION_OFFSET,
	FIELD_VELOCITY_COMMAND,
	FIELD_VELOCITY_OFFSET,
	FIELD_TORQUE_COMMAND,
	FIELD_TORQUE_OFFSET,
	FIELD_MOTOR,
	FIELD_EXTERNAL,
	/* Whichever of the two the position command refers to in this cycle. */
	FIELD_POSITION,
	FIELD_VELOCITY,
	FIELD_TORQUE,
	KNOWN_FIELDS
};

enum transition {
	TRANSITION_NONE,
	/* Enabled, but the kernel must first see the enable bits low, and the drive have power. */
	TRANSITION_ARMING,
	/* Enabled, with bit 14 alone for a drive that needs it before bit 15. */
	TRANSITION_STAGING,
	/* Disabled, with bit 14 kept while the drive brakes. */
	TRANSITION_BRAKING,
};

/**
 * struct sercos_drive - one drive of a loop
 * @loop: whose it is
 * @command: its entry in the command area; @unsent for an observer and while @index is -1
 * @index: its place in the image, or -1 if the present layout lacks it
 * @transition: what the next snapshots are to complete
 * @staged_ns: how long it has had bit 14 alone
 * @queued_on: the last cycle for which it was queued as on, or 0
 * @queued_idle: the last for which it was queued as not following its commands
 * @queued_tracking: the last for which it was queued with SERCOS_COMMAND_TRACK
 * @quirks: enum sercos_quirk bits
 * @axis: what is built on it, or NULL
 * @address: its address
 * @name: its name
 * @fields: all that it has ever had
 * @known: those of the present layout that have a shorthand, else NULL
 * @unsent: commands that go nowhere
 */
struct sercos_drive {
	struct sercos_loop *loop;
	struct sercos_command *command;
	int index;
	enum transition transition;
	uint32_t staged_ns;
	uint64_t queued_on;
	uint64_t queued_idle;
	uint64_t queued_tracking;
	uint32_t quirks;
	struct sercos_axis *axis;
	unsigned int address;
	char name[SERCOS_MAX_NAME + 1];
	struct sercos_field *fields;
	struct sercos_field *known[KNOWN_FIELDS];
	struct sercos_command unsent;
};

/**
 * struct loop_queue - the set-point queue
 * @lead: as given to sercos_loop_set_queue(); 0 for none
 * @flags: likewise
 * @slots: the mapping, or NULL
 * @depth: slots in it
 * @slot_bytes: from one to the next
 * @next: the cycle that the next commands are for; 0 before the first
 * @filled: they have been queued, and only the wait is left
 */
struct loop_queue {
	unsigned int lead;
	unsigned int flags;
	void *slots;
	uint32_t depth;
	size_t slot_bytes;
	uint64_t next;
	bool filled;
};

/**
 * struct sercos_loop - a view of the cycle
 * @ring: whose it is
 * @fd: the device; the owner borrows that of @ring, so that its requests count as the owner's
 * @owner: it has claimed the ring
 * @process: that has opened it
 * @generation: of the layout in use
 * @count: drives in that layout
 * @new_stop: the snapshot shows a stop that the one before did not
 * @live: the feedback area
 * @commands: the command area, or NULL
 * @queue: where they go in place of a commit
 * @snapshot: one of @copies; the other takes a copy that may turn out torn
 * @by_index: the drives of the layout
 * @by_address: all drives that the loop has ever had
 * @copies: see @snapshot
 */
struct sercos_loop {
	struct sercos_ring *ring;
	int fd;
	bool owner;
	pid_t process;
	uint32_t generation;
	unsigned int count;
	bool new_stop;
	const struct sercos_image *live;
	struct sercos_command *commands;
	struct loop_queue queue;
	struct sercos_image *snapshot;
	struct sercos_drive *by_index[SERCOS_MAX_DRIVES];
	struct sercos_drive *by_address[SERCOS_MAX_DRIVES + 1];
	struct sercos_image copies[2];
};

static inline const struct sercos_feedback *feedback_of(const struct sercos_drive *drive)
{
	static const struct sercos_feedback none;

	return drive->index < 0 ? &none : &drive->loop->snapshot->drive[drive->index];
}

static inline struct sercos_queue_slot *slot_of(const struct loop_queue *queue, uint64_t cycle)
{
	return (void *)((char *)queue->slots + (cycle & (queue->depth - 1)) * queue->slot_bytes);
}

static inline bool is_left_out(const struct sercos_drive *drive)
{
	return feedback_of(drive)->flags & SERCOS_FEEDBACK_LEFT_OUT;
}

void sercos_image_copy(const struct sercos_image *live, struct sercos_image *copy);
int sercos_image_peek(const struct sercos_loop *loop, int index, struct sercos_feedback *feedback);
bool sercos_image_cycle(const struct sercos_loop *loop, __u64 *cycle);
int sercos_queue_push(struct sercos_loop *loop);
bool sercos_queue_may_switch_on(const struct sercos_drive *drive);
bool sercos_queue_has_taken_position(const struct sercos_drive *drive);
void sercos_queue_unmap(struct sercos_loop *loop);
int sercos_loop_fail(int number, struct sercos_error *error);

int64_t sercos_field_load(const struct sercos_field *field, const uint8_t *data);

void sercos_drive_follow(struct sercos_drive *drive);
void sercos_drive_withdraw(struct sercos_drive *drive);
int sercos_drive_fail_stopped(const struct sercos_drive *drive, unsigned int stop,
			      struct sercos_error *error);
int sercos_drive_fail_left_out(const struct sercos_drive *drive, struct sercos_error *error);
void sercos_drive_blame(const struct sercos_drive *drive, struct sercos_error *error);

void sercos_axis_follow(struct sercos_axis *axis);
bool sercos_axis_is_taken(const struct sercos_axis *axis);
void sercos_axis_note_queued(struct sercos_axis *axis);
void sercos_axis_lose(struct sercos_axis *axis);
bool sercos_axis_end_reset(struct sercos_axis *axis);
int sercos_axis_reload(struct sercos_axis *axis, struct sercos_error *error);

#endif /* LIB_LOOP_H */
