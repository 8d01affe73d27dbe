/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * The inside of a configuration.
 */
#ifndef LIB_CONFIG_H
#define LIB_CONFIG_H

#include <sercos/config.h>
#include <sercos/units.h>

#include "mode.h"
#include "quirks.h"

#define DEFAULT_BAUD	 4
#define DEFAULT_CYCLE_NS 1000000
#define MODE_COUNT	 4
#define MAX_SETTING_TEXT 4096

enum ring_key {
	KEY_BAUD,
	KEY_CYCLE,
	KEY_WATCHDOG,
	KEY_BUSY_TIMEOUT,
	KEY_MARGIN,
	KEY_WINDOW,
	KEY_T3,
	KEY_T4,
	KEY_FIBRE,
	KEY_RECOVER,
	KEY_FOLLOW,
	RING_KEYS
};

enum drive_key {
	KEY_ADDRESS,
	KEY_MODE,
	KEY_MODE1,
	KEY_MODE2,
	KEY_MODE3,
	KEY_TELEGRAM,
	KEY_COMMAND,
	KEY_FEEDBACK,
	/* In the order of enum sercos_limit. */
	KEY_MAX_STEP,
	KEY_MAX_SPEED,
	KEY_MAX_TORQUE,
	KEY_MIN_POSITION,
	KEY_MAX_POSITION,
	KEY_TOGGLE_SYNC,
	KEY_PRESENCE,
	KEY_ON_FAULT,
	KEY_MODEL,
	KEY_QUIRKS,
	KEY_GRID,
	KEY_COMMAND_TIMEOUT,
	KEY_PARAMETERS,
	KEY_PARAMETERS_SECTION,
	KEY_T1MIN,
	KEY_TATMT,
	KEY_TMTSY,
	KEY_TMTSG,
	KEY_T5,
	/* Start-up values that are only compared with the cycle. */
	KEY_CONTROL_CYCLE,
	KEY_BUS_CYCLE,
	DRIVE_KEYS
};

#define LIMIT_KEYS (KEY_MAX_POSITION + 1 - KEY_MAX_STEP)

/*
 * The value of a key. A limit with a unit has a @number, and that unit as @value. Here and
 * below, @line is 0 for what was set in code.
 */
struct config_entry {
	bool given;
	unsigned int line;
	uint32_t value;
	struct sercos_number number;
};

/*
 * A start-up value: either @bytes as on the wire, or any of @bytes as a text and @numbers. The
 * other flags are those of the netlink spec.
 */
struct config_setting {
	struct config_setting *next;
	unsigned int line;
	uint16_t idn;
	bool on_wire;
	bool with_lengths;
	bool unless_equal;
	char *bytes;
	size_t size;
	struct sercos_number *numbers;
	size_t count;
};

/* A parameter file, read once however many drives name it. */
struct config_file {
	struct config_file *next;
	struct sercos_params *params;
	char path[];
};

struct config_drive {
	char name[SERCOS_MAX_NAME + 1];
	unsigned int line;
	struct config_entry entry[DRIVE_KEYS];
	struct sercos_mapping command;
	struct sercos_mapping feedback;
	struct config_setting *first_setting;
	struct config_setting *last_setting;
	const struct config_file *file;
};

/* Relative paths begin with the first @directory_length bytes of @origin. */
struct sercos_config {
	char *origin;
	size_t directory_length;
	struct config_file *files;
	struct config_entry entry[RING_KEYS];
	unsigned int setting_count;
	unsigned int drive_count;
	struct config_drive *drive[SERCOS_MAX_DRIVES];
};

/* What follows from the keys of a drive. A @mode of -1 is not written. */
struct drive_telegram {
	uint16_t type;
	int32_t mode[MODE_COUNT];
	struct sercos_mapping command;
	struct sercos_mapping feedback;
};

static inline uint32_t entry_or(const struct config_entry *entry, uint32_t fallback)
{
	return entry->given ? entry->value : fallback;
}

static inline unsigned int drive_address(const struct config_drive *drive)
{
	return drive->entry[KEY_ADDRESS].value;
}

/* The value of KEY_QUIRKS holds those to add, and above them those to take away. */
#define QUIRKS_OFF_SHIFT 16

static inline uint32_t drive_quirks_on(const struct config_drive *drive)
{
	return drive->entry[KEY_QUIRKS].value & ((1U << QUIRKS_OFF_SHIFT) - 1);
}

static inline uint32_t drive_quirks_off(const struct config_drive *drive)
{
	return drive->entry[KEY_QUIRKS].value >> QUIRKS_OFF_SHIFT;
}

int sercos_config_append(struct sercos_config *config, const char *name, unsigned int line,
			 struct sercos_error *error);
int sercos_config_check_address(const struct sercos_config *config,
				const struct config_drive *drive, unsigned int address,
				struct sercos_error *error);
int sercos_config_ring_key(struct sercos_config *config, const char *key, const char *value,
			   unsigned int line, struct sercos_error *error);
int sercos_config_drive_key(struct sercos_config *config, struct config_drive *drive,
			    const char *key, const char *value, unsigned int line,
			    struct sercos_error *error);
int sercos_config_read_number(const char *text, struct sercos_number *number,
			      struct sercos_error *error);
int sercos_config_parse_limit(unsigned int limit, const char *text, struct config_entry *entry,
			      struct sercos_error *error);
int sercos_config_check_range(const struct sercos_config *config, const struct config_drive *drive,
			      struct sercos_error *error);
uint32_t sercos_limit_unit(enum sercos_unit unit);
int sercos_config_refuse_own_idn(uint16_t idn, struct sercos_error *error);
int sercos_config_add_setting(struct sercos_config *config, struct config_drive *drive,
			      uint16_t idn, const char *value, unsigned int line,
			      struct sercos_error *error);
int sercos_config_add_bytes(struct sercos_config *config, struct config_drive *drive, uint16_t idn,
			    const void *data, size_t size, struct sercos_error *error);
void sercos_setting_free(struct config_setting *setting);

/* Returns 0 to go on, or a negative errno. */
typedef int setting_fn(const struct config_drive *drive, const struct config_setting *setting,
		       void *context);

int sercos_config_name_file(struct sercos_config *config, struct config_drive *drive,
			    const char *name, struct sercos_error *error);
int sercos_config_check_files(const struct sercos_config *config, struct sercos_error *error);
int sercos_config_each_setting(const struct sercos_config *config, setting_fn *visit, void *context,
			       struct sercos_error *error);
size_t sercos_config_identity(const struct config_drive *drive, const void **identity);
void sercos_config_free_files(struct sercos_config *config);

int sercos_config_check(const struct sercos_config *config, struct sercos_error *error);
int sercos_config_telegram(const struct sercos_config *config, const struct config_drive *drive,
			   struct drive_telegram *telegram, struct sercos_error *error);
void sercos_config_blame(const struct sercos_config *config, const struct config_drive *drive,
			 unsigned int line, struct sercos_error *error);

#endif /* LIB_CONFIG_H */
