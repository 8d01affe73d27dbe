// SPDX-License-Identifier: LGPL-2.1-or-later
/*
 * A parameter file as the start-up values of a drive.
 */
#include <stdlib.h>
#include <sys/stat.h>

#include <sercos/ring.h>

#include "config.h"
#include "failure.h"
#include "params.h"
#include "setting.h"
#include "value.h"

static struct config_file *new_file(const struct sercos_config *config, const char *name)
{
	size_t directory = *name == '/' ? 0 : config->directory_length;
	struct config_file *file = calloc(1, sizeof(*file) + directory + strlen(name) + 1);

	if (file && directory)
		memcpy(file->path, config->origin, directory);
	if (file)
		stpcpy(file->path + directory, name);
	return file;
}

static int load(struct config_file *file, struct sercos_error *error)
{
	struct stat status;

	/* A pipe would hold the run-up for ever. */
	if (!stat(file->path, &status) && !S_ISREG(status.st_mode))
		return fail_invalid(error, "%s is no ordinary file", file->path);
	return sercos_params_load(file->path, &file->params, error);
}

int sercos_config_name_file(struct sercos_config *config, struct config_drive *drive,
			    const char *name, struct sercos_error *error)
{
	struct config_file *file = new_file(config, name);

	if (!file)
		return fail_memory(error);
	for (const struct config_file *known = config->files; known; known = known->next) {
		if (!strcmp(known->path, file->path)) {
			drive->file = known;
			free(file);
			return 0;
		}
	}
	if (load(file, error)) {
		free(file);
		return -EINVAL;
	}
	file->next = config->files;
	config->files = file;
	drive->file = file;
	return 0;
}

void sercos_config_free_files(struct sercos_config *config)
{
	for (struct config_file *file = config->files, *next; file; file = next) {
		next = file->next;
		sercos_params_free(file->params);
		free(file);
	}
}

static const struct sercos_section *section_for(const struct config_drive *drive)
{
	const struct config_entry *number = &drive->entry[KEY_PARAMETERS_SECTION];

	if (!drive->file)
		return NULL;
	return number->given ? sercos_params_section(drive->file->params, number->value - 1) :
			       sercos_params_find(drive->file->params, drive_address(drive));
}

const struct sercos_section *sercos_config_drive_parameters(const struct sercos_config *config,
							    unsigned int index)
{
	return index < config->drive_count ? section_for(config->drive[index]) : NULL;
}

/* What the drive's S-0-0140 must begin with, as it is on the wire. Returns its size. */
size_t sercos_config_identity(const struct config_drive *drive, const void **identity)
{
	const struct sercos_section *section = section_for(drive);

	*identity = section ? section->identity : "";
	for (size_t i = 0; section && i < section->count; i++) {
		const struct sercos_param *param = section->params[i];

		if (param->idn == IDN_CONTROLLER_TYPE && param->attribute && param->value)
			*identity = param->value->data;
	}
	return strnlen(*identity, MAX_IDENTITY);
}

/* The drive may have other decimal places than the file, so numbers go as numbers if they can. */
static int fill_setting(struct config_setting *setting, const struct sercos_param *param,
			struct sercos_error *error)
{
	const struct sercos_value *value = param->value;
	bool is_text = attr_type(value->attribute) == ATTR_TEXT;
	size_t count = sercos_value_count(value);
	char item[SERCOS_ITEM_SIZE];

	setting->with_lengths = !param->attribute;
	setting->on_wire = setting->with_lengths ||
			   count > (is_text ? MAX_SETTING_TEXT : SERCOS_MAX_SETTING_ITEMS);
	/* A list of bytes may stand for a text. */
	if (setting->on_wire || is_text || attr_item_size(value->attribute) == 1) {
		setting->bytes = (char *)value->data;
		setting->size = value->size;
	}
	if (setting->on_wire || is_text || !count)
		return 0;

	setting->numbers = calloc(count, sizeof(*setting->numbers));
	if (!setting->numbers)
		return fail_memory(error);
	for (; setting->count < count; setting->count++)
		sercos_token_number(sercos_value_format_item(value, setting->count, item),
				    &setting->numbers[setting->count]);
	return 0;
}

static int each_record(const struct sercos_config *config, const struct config_drive *drive,
		       setting_fn *visit, void *context, struct sercos_error *error)
{
	const struct sercos_section *section = section_for(drive);
	struct sercos_drive_status status = { 0 };
	struct drive_telegram telegram;
	int ret = section ? sercos_config_telegram(config, drive, &telegram, error) : 0;

	if (ret || !section)
		return ret;
	snprintf(status.model, sizeof(status.model), "%s",
		 sercos_model_at(drive->entry[KEY_MODEL].value)->name);
	memcpy(status.mode, telegram.mode, sizeof(status.mode));

	for (size_t i = 0; !ret && i < section->count; i++) {
		const struct sercos_param *param = section->write_order[i];
		struct config_setting setting = {
			.line = drive->entry[KEY_PARAMETERS].line,
			.idn = param->idn,
			.unless_equal = true,
		};

		/* The kernel takes the modes from the keys alone. */
		if (sercos_param_obstacle(param, &status) || sercos_idn_is_mode(param->idn))
			continue;
		ret = fill_setting(&setting, param, error) ?: visit(drive, &setting, context);
		free(setting.numbers);
	}
	if (ret)
		sercos_config_blame(config, drive, drive->entry[KEY_PARAMETERS].line, error);
	return ret;
}

/* A drive's own values follow those of its file, and so prevail. */
int sercos_config_each_setting(const struct sercos_config *config, setting_fn *visit, void *context,
			       struct sercos_error *error)
{
	int ret = 0;

	for (unsigned int i = 0; !ret && i < config->drive_count; i++) {
		const struct config_drive *drive = config->drive[i];
		const struct config_setting *setting = drive->first_setting;

		ret = each_record(config, drive, visit, context, error);
		for (; !ret && setting; setting = setting->next)
			ret = visit(drive, setting, context);
	}
	return ret;
}

static int check_section(const struct sercos_config *config, const struct config_drive *drive,
			 struct sercos_error *error)
{
	const struct config_entry *number = &drive->entry[KEY_PARAMETERS_SECTION];
	const struct config_file *file = drive->file;

	if (section_for(drive) || (!file && !number->given))
		return 0;
	if (!file)
		sercos_error_set(error, -EINVAL, "'parameters-section' needs the key 'parameters'");
	else if (number->given)
		sercos_error_set(error, -EINVAL, "%s has the sections 1 to %u, not %u", file->path,
				 file->params->count, number->value);
	else
		sercos_error_set(
			error, -EINVAL,
			"%s has %u sections, and does not tell which is for this drive; see 'sercos params', and give 'parameters-section'",
			file->path, file->params->count);
	sercos_config_blame(config, drive, number->line ?: drive->entry[KEY_PARAMETERS].line,
			    error);
	return -EINVAL;
}

struct tally {
	size_t size;
	struct sercos_error *error;
};

static int count_setting(const struct config_drive *drive, const struct config_setting *setting,
			 void *context)
{
	struct tally *tally = context;

	(void)drive;
	tally->size += sercos_setting_size(setting->count, setting->size);
	if (tally->size <= SERCOS_MAX_SETTINGS_SIZE)
		return 0;
	return fail_invalid(tally->error, "the start-up values of a ring can take at most %d MiB",
			    SERCOS_MAX_SETTINGS_SIZE >> 20);
}

int sercos_config_check_files(const struct sercos_config *config, struct sercos_error *error)
{
	struct tally tally = { 0, error };

	for (unsigned int i = 0; i < config->drive_count; i++)
		if (check_section(config, config->drive[i], error))
			return -EINVAL;
	return sercos_config_each_setting(config, count_setting, &tally, error);
}
