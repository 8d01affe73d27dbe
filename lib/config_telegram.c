// SPDX-License-Identifier: LGPL-2.1-or-later
/*
 * Choose the telegram of a drive from its modes and lists.
 */
#include "config.h"
#include "failure.h"
#include "mode_names.h"

/* What an operation mode needs, and the telegram type that has just that. */
static const struct mode_data {
	uint16_t type;
	uint16_t command;
	uint16_t feedback[3];
} mode_data[] = {
	[MODE_TORQUE] = { TELEGRAM_CONFIGURABLE,
			  IDN_TORQUE_COMMAND,
			  { IDN_POSITION_FEEDBACK_1, IDN_VELOCITY_FEEDBACK, IDN_TORQUE_FEEDBACK } },
	[MODE_VELOCITY] = { 3, IDN_VELOCITY_COMMAND, { IDN_POSITION_FEEDBACK_1 } },
	[MODE_POSITION] = { 4, IDN_POSITION_COMMAND, { IDN_POSITION_FEEDBACK_1 } },
	[MODE_POSITION_EXTERNAL] = { 12, IDN_POSITION_COMMAND, { IDN_POSITION_FEEDBACK_2 } },
	[MODE_POSITION_BOTH] = { TELEGRAM_CONFIGURABLE,
				 IDN_POSITION_COMMAND,
				 { IDN_POSITION_FEEDBACK_1, IDN_POSITION_FEEDBACK_2 } },
};

/* NULL for no mode, a maker's own, and one that takes commands through the service channel. */
static const struct mode_data *data_of(int32_t mode)
{
	unsigned int loop = mode < 0 || (mode & MODE_NOT_CYCLIC) ? 0 : sercos_mode_loop(mode);

	return loop && loop <= MODE_POSITION_BOTH ? &mode_data[loop] : NULL;
}

/* An IDN that is there already is not added again. */
static void add_data(struct drive_telegram *telegram, const struct mode_data *data)
{
	bool first = !telegram->command.count;

	telegram->type = first || telegram->type == data->type ? data->type : TELEGRAM_CONFIGURABLE;
	sercos_mapping_add(&telegram->command, data->command, 0);
	for (size_t i = 0; i < ARRAY_SIZE(data->feedback) && data->feedback[i]; i++)
		sercos_mapping_add(&telegram->feedback, data->feedback[i], 0);
}

/* The feedback of the position loop, with a target and a speed in place of its command. */
static void add_target(struct drive_telegram *telegram, struct mode_data data)
{
	data.type = TELEGRAM_CONFIGURABLE;
	data.command = IDN_TARGET_POSITION;
	add_data(telegram, &data);
	sercos_mapping_add(&telegram->command, IDN_TARGET_VELOCITY, 0);
}

static void derive_from_modes(const struct config_drive *drive, struct drive_telegram *telegram)
{
	for (int i = 0; i < MODE_COUNT; i++) {
		const struct mode_data *data = data_of(telegram->mode[i]);

		if (data && sercos_mode_kind(telegram->mode[i]) == MODE_KIND_TARGET)
			add_target(telegram, *data);
		else if (data)
			add_data(telegram, data);
	}

	/* Where the drive keeps its own mode, the commands tell which feedback is of use. */
	for (int mode = MODE_POSITION; !data_of(telegram->mode[0]) && mode >= MODE_TORQUE; mode--)
		if (sercos_mapping_find(&drive->command, mode_data[mode].command))
			add_data(telegram, &mode_data[mode]);
}

static bool same_idns(const struct sercos_mapping *a, const struct sercos_mapping *b)
{
	for (unsigned int i = 0; i < a->count && i < b->count; i++)
		if (a->field[i].idn != b->field[i].idn)
			return false;
	return a->count == b->count;
}

/* These return the key to blame, or -1 if all is well. */
static int use_standard(const struct config_drive *drive, struct drive_telegram *telegram,
			struct sercos_error *error)
{
	sercos_mapping_standard(telegram->type, &telegram->command, &telegram->feedback);
	if ((!drive->command.count || same_idns(&drive->command, &telegram->command)) &&
	    (!drive->feedback.count || same_idns(&drive->feedback, &telegram->feedback)))
		return -1;
	sercos_error_set(
		error, -EINVAL,
		"telegram %u has fixed contents, which differ from the given lists: use telegram 7 or leave the key out",
		telegram->type);
	return KEY_TELEGRAM;
}

static int choose(const struct config_drive *drive, struct drive_telegram *telegram,
		  struct sercos_error *error)
{
	const struct config_entry *entry = drive->entry;
	bool by_mode = !entry[KEY_TELEGRAM].given && !entry[KEY_COMMAND].given;
	char mode[MODE_TEXT_SIZE];

	for (int i = 0; i < MODE_COUNT; i++)
		telegram->mode[i] =
			entry[KEY_MODE + i].given ? (int32_t)entry[KEY_MODE + i].value : -1;
	if (by_mode && !entry[KEY_MODE].given)
		telegram->mode[0] = MODE_POSITION;
	if (by_mode && !data_of(telegram->mode[0])) {
		sercos_error_set(
			error, -EINVAL,
			"mode %s does not tell what the telegram must carry: add the key 'telegram' or 'command'",
			sercos_mode_format(telegram->mode[0], mode));
		return KEY_MODE;
	}

	derive_from_modes(drive, telegram);
	if (entry[KEY_COMMAND].given || entry[KEY_FEEDBACK].given)
		telegram->type = TELEGRAM_CONFIGURABLE;
	telegram->type = entry_or(&entry[KEY_TELEGRAM], telegram->type);
	if (telegram->type != TELEGRAM_CONFIGURABLE)
		return use_standard(drive, telegram, error);

	if (entry[KEY_COMMAND].given)
		telegram->command = drive->command;
	if (entry[KEY_FEEDBACK].given)
		telegram->feedback = drive->feedback;
	return -1;
}

int sercos_config_telegram(const struct sercos_config *config, const struct config_drive *drive,
			   struct drive_telegram *telegram, struct sercos_error *error)
{
	const char *problem;
	int key;

	memset(telegram, 0, sizeof(*telegram));
	key = choose(drive, telegram, error);
	problem = key < 0 ? sercos_mapping_check(&telegram->command, &telegram->feedback) : NULL;
	if (problem) {
		sercos_error_set(error, -EINVAL, "%s", problem);
		key = drive->entry[KEY_FEEDBACK].given ? KEY_FEEDBACK : KEY_COMMAND;
	}
	if (key < 0)
		return 0;
	sercos_config_blame(config, drive, drive->entry[key].line, error);
	return -EINVAL;
}
