/* SPDX-License-Identifier: GPL-2.0 */
/*
 * A drive on a ring, from one start in CP0 to the next.
 */
#ifndef SERCOS_DRIVE_H
#define SERCOS_DRIVE_H

#include "compat.h"
#include "config.h"
#include "guard.h"
#include "service.h"

/* The card may be this many MDTs behind, see &sercos_card_ops.publish. */
#define SERCOS_TAGS  4
#define SCALING_IDNS 12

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
 * @leftovers: the commands to clear when the owner goes
 * @guard: its control word and commands, as the guard lets them pass
 * @toggled: the control bits that change in every cycle from CP3 on
 * @status: its last valid status word
 * @valid: this cycle's AT arrived
 * @present: it answers
 * @changed: listeners have yet to be told of it
 * @restarting: it was sent a reset that may restart it, and has not answered since
 * @restarted_on_request: that was a user's reset, which has thus been carried out
 * @layout_stale: someone has overwritten an IDN of the layout in it
 * @ats_lost: in a row
 * @at_errors: in all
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
	struct sercos_leftovers leftovers;
	struct sercos_guard *guard;
	u16 toggled;
	u16 status;
	bool valid;
	bool present;
	bool changed;
	bool restarting;
	bool restarted_on_request;
	bool layout_stale;
	unsigned int ats_lost;
	u64 at_errors;
	u8 feedback_data[SERCOS_MAX_CYCLIC_BYTES];
};

/* Only a reset that has an error to clear can restart it. */
static inline bool sercos_drive_may_restart(const struct sercos_drive *drive)
{
	return (drive->quirks & SERCOS_QUIRK_RESET_RESTARTS) &&
	       (READ_ONCE(drive->status) & SERCOS_STATUS_CLASS1);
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
bool sercos_drives_any_restarts(const struct sercos_ring *ring);
struct sercos_drive *sercos_drives_find_listed(const struct sercos_ring *ring, u8 address);
void sercos_drive_changed(struct sercos_drive *drive);
void sercos_drive_note_write(struct sercos_drive *drive, u16 idn);

#endif /* SERCOS_DRIVE_H */
