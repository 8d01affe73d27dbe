// SPDX-License-Identifier: LGPL-2.1-or-later
/*
 * What in a ring file is allowed, but protects less than its author may think.
 */
#include "config.h"
#include "failure.h"
#include "mode_names.h"

static bool commands(const struct drive_telegram *telegram, uint16_t idn)
{
	return sercos_mapping_find(&telegram->command, idn);
}

/* Returns true if @key calls for a warning, and then sets its words. */
static bool warns(const struct drive_telegram *telegram, enum drive_key key,
		  struct sercos_error *warning)
{
	char mode[MODE_TEXT_SIZE];

	switch (key) {
	case KEY_MODE ... KEY_MODE3:
		if (sercos_mode_kind(telegram->mode[key - KEY_MODE]) != MODE_KIND_UNKNOWN)
			return false;
		sercos_error_set(
			warning, 0,
			"the guard does not understand operation mode %s: once enabled, the drive may move without a command, and past the limits",
			sercos_mode_format(telegram->mode[key - KEY_MODE], mode));
		return true;
	case KEY_MAX_SPEED:
		if (commands(telegram, IDN_POSITION_COMMAND) ||
		    commands(telegram, IDN_VELOCITY_COMMAND) ||
		    commands(telegram, IDN_TARGET_VELOCITY))
			return false;
		sercos_error_set(
			warning, 0,
			"max-speed has no position or velocity command to limit; the drive's own limit is S-0-0091");
		return true;
	case KEY_MAX_TORQUE:
		if (commands(telegram, IDN_TORQUE_COMMAND) || commands(telegram, IDN_TORQUE_OFFSET))
			return false;
		sercos_error_set(
			warning, 0,
			"max-torque has no torque command to limit; the drive's own limit is S-0-0092");
		return true;
	default:
		return false;
	}
}

int sercos_config_warning(const struct sercos_config *config, unsigned int index,
			  struct sercos_error *warning)
{
	for (unsigned int i = 0; i < config->drive_count; i++) {
		const struct config_drive *drive = config->drive[i];
		struct drive_telegram telegram;

		if (sercos_config_telegram(config, drive, &telegram, NULL))
			continue;
		for (int key = 0; key < DRIVE_KEYS; key++) {
			if (!drive->entry[key].given || !warns(&telegram, key, warning) || index--)
				continue;
			sercos_config_blame(config, drive, drive->entry[key].line, warning);
			return 1;
		}
	}
	return 0;
}
