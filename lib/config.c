// SPDX-License-Identifier: LGPL-2.1-or-later
/*
 * A configuration and its list of drives.
 */
#include <stdlib.h>

#include <sercos/text.h>

#include "ascii.h"
#include "config.h"
#include "failure.h"
#include "token.h"

struct sercos_config *sercos_config_new(void)
{
	return calloc(1, sizeof(struct sercos_config));
}

void sercos_config_free(struct sercos_config *config)
{
	if (!config)
		return;
	for (unsigned int i = 0; i < config->drive_count; i++) {
		struct config_setting *setting = config->drive[i]->first_setting, *next;

		for (; setting; setting = next) {
			next = setting->next;
			sercos_setting_free(setting);
		}
		free(config->drive[i]);
	}
	sercos_config_free_files(config);
	free(config->origin);
	free(config);
}

static void mention_line(struct sercos_error *error, unsigned int line)
{
	if (line)
		sercos_error_append(error, " (line %u)", line);
}

static int check_name(const struct sercos_config *config, const char *name,
		      struct sercos_error *error)
{
	size_t length = strlen(name);
	struct sercos_number number;

	if (length > SERCOS_MAX_NAME)
		return fail_invalid(error, "the drive name '%.*s' is longer than %d bytes",
				    utf8_fit(name, 80), name, SERCOS_MAX_NAME);
	if (sercos_text_escape(name, length, NULL, 0) != length)
		return fail_invalid(error, "the drive name '%s' is not printable UTF-8", name);
	if (*name == '-' || (is_digit(*name) && sercos_token_number(name, &number)))
		return fail_invalid(
			error,
			"the drive name '%s' looks like an address or an option: begin it with a letter",
			name);

	for (unsigned int i = 0; *name && i < config->drive_count; i++) {
		if (same_word(config->drive[i]->name, name)) {
			sercos_error_set(error, -EINVAL, "there already is a drive named '%s'",
					 config->drive[i]->name);
			mention_line(error, config->drive[i]->line);
			return -EINVAL;
		}
	}
	return 0;
}

/* Appends a drive that has no address yet. */
int sercos_config_append(struct sercos_config *config, const char *name, unsigned int line,
			 struct sercos_error *error)
{
	struct config_drive *drive;

	if (check_name(config, name, error))
		return -EINVAL;
	if (config->drive_count == SERCOS_MAX_DRIVES)
		return fail_invalid(error, "a ring has at most %d drives", SERCOS_MAX_DRIVES);
	drive = calloc(1, sizeof(*drive));
	if (!drive)
		return fail_memory(error);

	snprintf(drive->name, sizeof(drive->name), "%s", name);
	drive->line = line;
	config->drive[config->drive_count++] = drive;
	return 0;
}

static struct config_drive *find_drive(const struct sercos_config *config, unsigned int address,
				       struct sercos_error *error)
{
	for (unsigned int i = 0; i < config->drive_count; i++)
		if (drive_address(config->drive[i]) == address)
			return config->drive[i];
	sercos_error_set(error, -EINVAL, "the configuration has no drive %u", address);
	return NULL;
}

/* Refuses an address that another than @drive has. */
int sercos_config_check_address(const struct sercos_config *config,
				const struct config_drive *drive, unsigned int address,
				struct sercos_error *error)
{
	const struct config_drive *other = find_drive(config, address, NULL);

	if (!other || other == drive)
		return 0;
	sercos_error_set(error, -EINVAL, "address %u already belongs to %s%s", address,
			 other->name[0] ? "drive " : "another drive", other->name);
	mention_line(error, other->entry[KEY_ADDRESS].line);
	return -EINVAL;
}

int sercos_config_add_drive(struct sercos_config *config, unsigned int address, const char *name,
			    struct sercos_error *error)
{
	int ret;

	if (address < 1 || address > SERCOS_MAX_DRIVES)
		return fail_invalid(error, "address: %u is not within 1 to %d", address,
				    SERCOS_MAX_DRIVES);
	ret = sercos_config_check_address(config, NULL, address, error);
	if (!ret)
		ret = sercos_config_append(config, name ? name : "", 0, error);
	if (!ret)
		config->drive[config->drive_count - 1]->entry[KEY_ADDRESS] =
			(struct config_entry){ .given = true, .value = address };
	return ret;
}

int sercos_config_set(struct sercos_config *config, const char *key, const char *value,
		      struct sercos_error *error)
{
	return sercos_config_ring_key(config, key, value, 0, error);
}

int sercos_config_set_drive(struct sercos_config *config, unsigned int address, const char *key,
			    const char *value, struct sercos_error *error)
{
	struct config_drive *drive = find_drive(config, address, error);

	return drive ? sercos_config_drive_key(config, drive, key, value, 0, error) : -EINVAL;
}

int sercos_config_add_data(struct sercos_config *config, unsigned int address, uint16_t idn,
			   const void *data, size_t size, struct sercos_error *error)
{
	struct config_drive *drive = find_drive(config, address, error);

	if (!drive || sercos_config_refuse_own_idn(idn, error))
		return -EINVAL;
	return sercos_config_add_bytes(config, drive, idn, data, size, error);
}

unsigned int sercos_config_drive_count(const struct sercos_config *config)
{
	return config->drive_count;
}

unsigned int sercos_config_drive_address(const struct sercos_config *config, unsigned int index)
{
	return index < config->drive_count ? drive_address(config->drive[index]) : 0;
}

const char *sercos_config_drive_name(const struct sercos_config *config, unsigned int index)
{
	return index < config->drive_count ? config->drive[index]->name : NULL;
}

/* Puts file, line and drive before a message. A @line of 0 stands for the drive's section. */
void sercos_config_blame(const struct sercos_config *config, const struct config_drive *drive,
			 unsigned int line, struct sercos_error *error)
{
	if (!error)
		return;
	failure_of(error)->address = drive_address(drive);
	if (drive->name[0])
		sercos_error_prefix(error, "drive %s: ", drive->name);
	else if (drive_address(drive))
		sercos_error_prefix(error, "drive %u: ", drive_address(drive));
	sercos_error_locate(error, config->origin, line ? line : drive->line);
}

static int check_drive(const struct sercos_config *config, const struct config_drive *drive,
		       struct sercos_error *error)
{
	uint32_t cycle_ns = entry_or(&config->entry[KEY_CYCLE], DEFAULT_CYCLE_NS);
	struct drive_telegram telegram;

	if (!drive->entry[KEY_ADDRESS].given) {
		sercos_error_set(error, -EINVAL, "the key 'address' is missing");
		sercos_config_blame(config, drive, 0, error);
		return -EINVAL;
	}
	for (int key = KEY_CONTROL_CYCLE; key <= KEY_BUS_CYCLE; key++) {
		if (entry_or(&drive->entry[key], cycle_ns) == cycle_ns)
			continue;
		sercos_error_set(
			error, -EINVAL,
			"S-0-000%d differs from the cycle of the ring, %u%s us: set 'cycle' in [ring]",
			key - KEY_CONTROL_CYCLE + 1, cycle_ns / 1000, cycle_ns % 1000 ? ".5" : "");
		sercos_config_blame(config, drive, drive->entry[key].line, error);
		return -EINVAL;
	}
	return sercos_config_check_range(config, drive, error) ?:
		       sercos_config_telegram(config, drive, &telegram, error);
}

/* Finds the mistakes that no single key shows. */
int sercos_config_check(const struct sercos_config *config, struct sercos_error *error)
{
	if (!config->drive_count) {
		sercos_error_set(
			error, -EINVAL,
			"the ring has no drive: add a section [drive NAME] with an address");
		sercos_error_locate(error, config->origin, 0);
		return -EINVAL;
	}
	for (unsigned int i = 0; i < config->drive_count; i++)
		if (check_drive(config, config->drive[i], error))
			return -EINVAL;
	return sercos_config_check_files(config, error);
}
