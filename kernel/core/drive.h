/* SPDX-License-Identifier: GPL-2.0 */
/*
 * A drive on a ring, from one start in CP0 to the next.
 */
#ifndef SERCOS_DRIVE_H
#define SERCOS_DRIVE_H

#include "compat.h"
#include "config.h"
#include "service.h"

/* The card may be this many MDTs behind, see &sercos_card_ops.publish. */
#define SERCOS_TAGS  4
#define SCALING_IDNS 10
/* The offset of an IDN that is not mapped. */
#define UNMAPPED 0xff

/**
 * struct sercos_guard - what keeps a drive from moving unasked
 * @asked: the owner's control bits, as far as they were accepted
 * @control: the control bits to send
 * @stop: 0, or why the drive must be reset before it moves again
 * @stops: counts the stops, so that a reset can tell whether it has seen the last
 * @switched_off: the cycle in which the kernel last took back, or forestalled, an enable
 * @braking: it is being stopped and has not yet switched its torque off
 * @settling: ATs until its status can be trusted to show an enable from just before the stop
 * @enabled: it was asked to be on, and is operating
 * @wants_on: the owner's last commit had SERCOS_CONTROL_ON
 * @stale_enable: and that dates from before a stop, a reset or this run-up
 * @asked_track: the owner's last commit had SERCOS_COMMAND_TRACK
 * @tracking: the position command is taken from the feedback
 * @flags: those that the image shows of the above
 * @steady: it follows its commands, and none is overridden. Until the status or the control
 *	word changes, there is then nothing to do but to check the position's step.
 * @own_moves: a bit for each procedure command that is set, and that moves the axis or
 *	shifts its coordinates
 * @self_driven: during one of those, the drive ignores the position command
 * @position_modes: a bit for each operation mode that is, or may be, position control
 * @external_modes: for each in which the position command refers to S-0-0053
 * @blind_modes: for each that is position control by values which the telegrams lack
 * @mirrored_modes: for each whose feedback has the other sign than the position command
 * @polarity: S-0-0055
 * @position_at: offset of the position command
 * @offset_at: of the additive position command
 * @motor_at: of S-0-0051
 * @external_at: of S-0-0053
 * @effort_count: entries of @effort
 * @effort: the velocity and torque commands
 * @max_step: limit of the position command's change in a cycle
 * @modulo: the range of positions, 0 for all 32 bits
 * @position: the position command that was sent last
 * @step: its change from the one before
 * @refused: the last one that was refused
 * @published: the position command of each MDT that the card may yet send, by tag
 */
struct sercos_guard {
	u16 asked;
	u16 control;
	enum sercos_stop stop;
	unsigned int stops;
	u64 switched_off;
	bool braking;
	u8 settling;
	bool enabled;
	bool wants_on;
	bool stale_enable;
	bool asked_track;
	bool tracking;
	u16 flags;
	bool steady;
	u8 own_moves;
	bool self_driven;
	u8 position_modes;
	u8 external_modes;
	u8 blind_modes;
	u8 mirrored_modes;
	u16 polarity;

	u8 position_at;
	u8 offset_at;
	u8 motor_at;
	u8 external_at;
	u8 effort_count;
	struct {
		u8 offset;
		u8 size;
	} effort[4];
	u32 max_step;
	u32 modulo;

	s32 position;
	s32 step;
	s32 refused;
	s32 published[SERCOS_TAGS];
};

/**
 * struct sercos_scaling - the IDNs that scale a drive's cyclic data
 * @count: entries of @item in use
 * @item: those that the drive has
 */
struct sercos_scaling {
	unsigned int count;
	struct sercos_record_item item[SCALING_IDNS];
};

/**
 * struct sercos_drive - a drive
 * @ring: its ring
 * @config: what the user said of it; NULL if a scan found it
 * @label: its address, and how messages name it
 * @index: its place in the ring's drives
 * @place: its place in the configuration and in the process image
 * @identity: its S-0-0140. This and the next eight are written by the run-up, in CP2,
 *	under the ring's layout_lock.
 * @model: its entry in the quirk table
 * @quirks: those in force; also under the ring's lock
 * @interface_status: its S-0-0014 from before the reset, or 0
 * @telegram: its S-0-0015
 * @command: what its record in the MDT carries
 * @feedback: what its AT carries
 * @slot: its timing needs and its slot
 * @needs_known: @slot has the needs
 * @scaling: as of the end of CP3; only jobs use it
 * @channel: its service channel. This and the rest are under the ring's lock.
 * @guard: its state as an axis
 * @status: its last valid status word
 * @valid: this cycle's AT arrived
 * @present: it answers
 * @changed: listeners have yet to be told of it
 * @restarting: it was sent a reset that may restart it, and has not answered since
 * @restarted_on_request: that was a user's reset, which has thus been carried out
 * @layout_stale: someone has overwritten an IDN of the layout in it
 * @ats_lost: in a row
 * @at_errors: in all
 * @command_data: the cyclic data to send
 * @feedback_data: the cyclic data last received
 */
struct sercos_drive {
	struct sercos_ring *ring;
	struct sercos_drive_config *config;
	struct sercos_label label;
	unsigned int index;
	unsigned int place;

	char identity[MAX_IDENTITY + 1];
	const struct sercos_model *model;
	u32 quirks;
	u16 interface_status;
	u16 telegram;
	struct sercos_mapping command;
	struct sercos_mapping feedback;
	struct sercos_slot slot;
	bool needs_known;
	struct sercos_scaling scaling;

	struct sercos_channel channel;
	struct sercos_guard guard;
	u16 status;
	bool valid;
	bool present;
	bool changed;
	bool restarting;
	bool restarted_on_request;
	bool layout_stale;
	unsigned int ats_lost;
	u64 at_errors;
	u8 command_data[SERCOS_MAX_CYCLIC_BYTES];
	u8 feedback_data[SERCOS_MAX_CYCLIC_BYTES];
};

static inline bool sercos_drive_is_operating(const struct sercos_drive *drive)
{
	return (drive->status & SERCOS_STATUS_STATE) == SERCOS_STATUS_OPERATING;
}

/* Cyclic data is a few words, for which a call of memcpy() costs several times the copy. */
static __always_inline void sercos_copy_cyclic(u8 *to, const u8 *from, unsigned int bytes)
{
	if (bytes & 2)
		put_unaligned(get_unaligned((const u16 *)(from + bytes - 2)),
			      (u16 *)(to + bytes - 2));
	for (bytes &= ~3; bytes; bytes -= 4)
		put_unaligned(get_unaligned((const u32 *)(from + bytes - 4)),
			      (u32 *)(to + bytes - 4));
}

/* The commands are about to go to the card under @tag. */
static inline void sercos_guard_publish(struct sercos_drive *drive, u8 tag)
{
	struct sercos_guard *guard = &drive->guard;

	if (guard->position_at != UNMAPPED)
		guard->published[tag % SERCOS_TAGS] =
			get_unaligned_le32(drive->command_data + guard->position_at);
}

/* S-0-0016 and S-0-0024 say what its telegrams carry. */
static inline bool sercos_drive_takes_lists(const struct sercos_drive *drive)
{
	return drive->telegram == TELEGRAM_CONFIGURABLE &&
	       !(drive->quirks & SERCOS_QUIRK_FIXED_LAYOUT);
}

int sercos_drives_configure(struct sercos_ring *ring, struct sercos_config *config,
			    bool keep_stops);
int sercos_drives_leave_out(struct sercos_ring *ring, const unsigned long *addresses);
int sercos_drives_adopt(struct sercos_ring *ring, const unsigned long *addresses);
void sercos_drives_clear(struct sercos_ring *ring);
struct sercos_drive *sercos_drives_find_enabled(const struct sercos_ring *ring);
struct sercos_drive *sercos_drives_find_listed(const struct sercos_ring *ring, u8 address);
void sercos_drive_changed(struct sercos_drive *drive);
void sercos_drive_note_write(struct sercos_drive *drive, u16 idn);

/* modes.c; all but the first under the ring's lock */
void sercos_modes_init(struct sercos_drive *drive);
void sercos_modes_map(struct sercos_drive *drive);
void sercos_modes_set(struct sercos_drive *drive, unsigned int index, u16 mode);
void sercos_modes_note_write(struct sercos_drive *drive, const struct sercos_xfer *xfer);
bool sercos_modes_is_own_move(u16 idn);
u16 sercos_modes_own_move(const struct sercos_drive *drive);

/* guard.c; under the ring's lock */
void sercos_guard_observe(struct sercos_drive *drive, u16 previous_status);
void sercos_guard_begin_cycle(struct sercos_ring *ring, u8 sent_tag);
void sercos_guard_bridge(struct sercos_ring *ring);
void sercos_guard_commit(struct sercos_ring *ring, const struct sercos_command *commands, u64 seen);
void sercos_guard_fault(struct sercos_drive *drive, enum sercos_stop why);
void sercos_guard_stop_all(struct sercos_ring *ring, enum sercos_stop why);
const char *sercos_guard_reset(struct sercos_drive *drive, unsigned int stops);

#endif /* SERCOS_DRIVE_H */
