/* SPDX-License-Identifier: GPL-2.0 OR LGPL-2.1-or-later */
/*
 * What is known of particular drives, and cannot be asked of them.
 */
#ifndef SERCOS_COMMON_QUIRKS_H
#define SERCOS_COMMON_QUIRKS_H

#include <linux/sercos_netlink.h>

#include "slots.h"
#include "telegram.h"

/* Bytes of S-0-0140 that a run-up reads. */
#define MAX_IDENTITY 32

/**
 * struct sercos_boot_value - a setting of 2 bytes that counts from the drive's next start
 * @idn: the IDN; 0 for none
 * @value: what it must be
 */
struct sercos_boot_value {
	__u16 idn;
	__s16 value;
};

/**
 * struct sercos_mode_setup - an operation mode that is selected without S-0-0032
 * @mode: the value that S-0-0032 would have
 * @value: the first selects the mode, the others connect set-point and feedback to it
 */
struct sercos_mode_setup {
	__u16 mode;
	struct sercos_boot_value value[7];
};

/**
 * struct sercos_fixed_layout - a telegram that is chosen by a parameter of the drive
 * @selector: the value of that parameter
 * @telegram: the value of S-0-0015 that goes with it
 * @setup: the mode that it is for
 * @command: the MDT's IDNs; 0 for none
 * @feedback: the AT's
 * @value: what connects the second of each
 */
struct sercos_fixed_layout {
	__u16 selector;
	__u16 telegram;
	const struct sercos_mode_setup *setup;
	__u16 command[2];
	__u16 feedback[2];
	struct sercos_boot_value value[2];
};

/* What to do about such a setting. */
#define BOOT_VALUE_ADVICE "use the maker's tool, save the boot data set, and restart the drive"

/**
 * struct sercos_model - a kind of drive. A limit of 0 is none.
 * @name: as in the ring file
 * @identity: S-0-0140 begins with one of these
 * @quirks: enum sercos_quirk
 * @grid: t3 and t4 must be multiples of this many microseconds
 * @bauds: the sum of its bit rates, in Mbit/s
 * @least_cycle: in microseconds; allowed even if it is no multiple of @cycle_step
 * @cycle_step: likewise
 * @most_cycle: likewise
 * @telegrams: a bit for each value of S-0-0015 that it takes
 * @mdt_bytes: S-0-0186, for a plan without the drive
 * @at_bytes: S-0-0185, likewise
 * @needs: likewise
 * @fast_t1min: S-0-0003 at 8 and 16 Mbit/s, likewise
 * @fixed_t3: when it takes its commands, where t3 does not decide that
 * @layout_idn: with SERCOS_QUIRK_FIXED_LAYOUT, the parameter that chooses the telegram
 * @layout: what it can choose; ends with a telegram of 0
 * @mode_setup: with that quirk, its operation modes; ends with a mode of 0
 * @cold_class1: with SERCOS_QUIRK_RESET_RESTARTS, the bits of S-0-0011 that only a restart clears
 * @cold_maker_class1: the same for S-0-0129
 * @signals: its P IDNs that can be written, but act at once; ends with 0
 * @real_time: the only IDNs that its real-time bits can carry, ending with 0; or NULL
 */
struct sercos_model {
	const char *name;
	const char *identity[4];
	__u32 quirks;
	__u16 grid;
	__u8 bauds;
	__u16 least_cycle;
	__u16 cycle_step;
	__u16 most_cycle;
	__u16 telegrams;

	__u8 mdt_bytes;
	__u8 at_bytes;
	struct sercos_needs needs;
	__u16 fast_t1min;
	struct sercos_fixed_t3 fixed_t3;

	__u16 layout_idn;
	const struct sercos_fixed_layout *layout;
	const struct sercos_mode_setup *mode_setup;
	__u16 cold_class1;
	__u16 cold_maker_class1;
	const __u16 *signals;
	const __u16 *real_time;
};

const struct sercos_model *sercos_model_at(unsigned int index);
const struct sercos_model *sercos_model_named(const char *name);
const struct sercos_model *sercos_model_identify(const char *identity);
bool sercos_model_has_signal(const struct sercos_model *model, __u16 idn);
bool sercos_model_carries(const struct sercos_model *model, __u16 idn);
bool sercos_model_has_boot_value(const struct sercos_model *model, __u16 idn);
bool sercos_model_selects_mode(const struct sercos_model *model, __u16 idn);
__u16 sercos_model_refuses(const struct sercos_model *model, __u16 grid,
			   const struct sercos_slot_request *request, char *why, size_t size);
__u16 sercos_common_grid(__u16 grid, __u16 other);

#endif /* SERCOS_COMMON_QUIRKS_H */
