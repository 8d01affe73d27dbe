// SPDX-License-Identifier: LGPL-2.1-or-later
/*
 * The keys of a ring file and their values.
 */
#include <stdlib.h>

#include <sercos/idn.h>
#include <sercos/params.h>

#include "ascii.h"
#include "config.h"
#include "failure.h"
#include "mode_names.h"
#include "suggest.h"
#include "token.h"

struct key;

typedef int parse_fn(const struct key *key, const char *text, uint32_t *value,
		     struct sercos_error *error);

/*
 * @idn, unless 0, is a start-up value that stands for the key. Lists, and limits that need a
 * unit, have no @parse.
 */
struct key {
	const char *name;
	parse_fn *parse;
	uint32_t least;
	uint32_t most;
	uint16_t idn;
	const char *const *words;
};

int sercos_config_read_number(const char *text, struct sercos_number *number,
			      struct sercos_error *error)
{
	const char *digits = text + (*text == '-' || *text == '+'), *point = strchr(text, '.');

	if (!is_digit(*digits) || !sercos_token_number(text, number))
		return fail_invalid(error, "'%.*s' is no number; give one, without a unit",
				    EXCERPT(text));
	/* Unless it begins with a zero, this may as well be a thousand times more. */
	if (point && strspn(point + 1, DIGITS) == 3 && point - digits <= 3 && *digits != '0')
		return fail_invalid(
			error,
			"'%.*s' may have a thousands separator: write it without, or with fewer decimals",
			EXCERPT(text));
	return 0;
}

static int parse_integer(const struct key *key, const char *text, uint32_t *value,
			 struct sercos_error *error)
{
	struct sercos_number number;

	if (sercos_config_read_number(text, &number, error))
		return -EINVAL;
	if (!number.has_magnitude || number.places || (number.negative && number.magnitude) ||
	    number.magnitude < key->least || number.magnitude > key->most)
		return fail_invalid(error, "%.*s is no whole number from %u to %u", EXCERPT(text),
				    key->least, key->most);
	*value = number.magnitude;
	return 0;
}

static int parse_baud(const struct key *key, const char *text, uint32_t *value,
		      struct sercos_error *error)
{
	if (parse_integer(key, text, value, NULL) || !sercos_baud_is_valid(*value))
		return fail_invalid(error, "'%.*s' is not one of 2, 4, 8 and 16 (Mbit/s)",
				    EXCERPT(text));
	return 0;
}

/* From microseconds to nanoseconds. */
static int parse_cycle(const struct key *key, const char *text, uint32_t *value,
		       struct sercos_error *error)
{
	struct sercos_number number;

	if (sercos_config_read_number(text, &number, error))
		return -EINVAL;
	*value = 0;
	if (number.has_magnitude && !number.negative && number.places <= 1 &&
	    number.magnitude <= key->most)
		*value = number.magnitude * (number.places ? 100 : 1000);
	if (!sercos_cycle_is_valid(*value))
		return fail_invalid(
			error,
			"%.*s us is not allowed: use 62.5, 125, or a multiple of 250 up to 65000",
			EXCERPT(text));
	return 0;
}

static int parse_telegram(const struct key *key, const char *text, uint32_t *value,
			  struct sercos_error *error)
{
	struct sercos_mapping command, feedback;

	if (parse_integer(key, text, value, NULL) ||
	    (*value != TELEGRAM_CONFIGURABLE &&
	     sercos_mapping_standard(*value, &command, &feedback)))
		return fail_invalid(error, "'%.*s' is not one of 0 to 7 and 11 to 13",
				    EXCERPT(text));
	return 0;
}

static int parse_mode(const struct key *key, const char *text, uint32_t *value,
		      struct sercos_error *error)
{
	struct suggestion nearest = { .typed = text };

	if (is_digit(*text))
		return parse_integer(key, text, value, error);
	for (unsigned int i = 0; sercos_mode_name_at(i); i++) {
		*value = sercos_mode_name_at(i)->value;
		if (sercos_suggest(&nearest, sercos_mode_name_at(i)->name))
			return 0;
	}
	return fail_invalid(error, "'%.*s' is no operation mode; the nearest is '%s'",
			    EXCERPT(text), nearest.best);
}

/* The value is the place of @text among the words that @word_at gives. */
static int parse_choice(const char *(*word_at)(const struct key *key, unsigned int index),
			const struct key *key, const char *text, uint32_t *value,
			struct sercos_error *error)
{
	struct suggestion nearest = { .typed = text };

	for (*value = key->least; word_at(key, *value); (*value)++)
		if (sercos_suggest(&nearest, word_at(key, *value)))
			return 0;

	sercos_error_set(error, -EINVAL, "'%.*s' is not one of", EXCERPT(text));
	for (unsigned int i = key->least; word_at(key, i); i++)
		sercos_error_append(error, "%s %s", i > key->least ? "," : "", word_at(key, i));
	return -EINVAL;
}

static const char *model_name(const struct key *key, unsigned int index)
{
	(void)key;
	return sercos_model_at(index) ? sercos_model_at(index)->name : NULL;
}

static int parse_model(const struct key *key, const char *text, uint32_t *value,
		       struct sercos_error *error)
{
	return parse_choice(model_name, key, text, value, error);
}

static const char *listed_word(const struct key *key, unsigned int index)
{
	return key->words[index];
}

static int parse_word(const struct key *key, const char *text, uint32_t *value,
		      struct sercos_error *error)
{
	return parse_choice(listed_word, key, text, value, error);
}

/* Names, each with "no-" before it to take the quirk away. */
static int parse_quirks(const struct key *key, const char *text, uint32_t *value,
			struct sercos_error *error)
{
	char token[TOKEN_SIZE];
	uint32_t bit;
	int ret;

	*value = 0;
	while ((ret = sercos_token_next(&text, token, error)) > 0) {
		bool off = to_lower(token[0]) == 'n' && to_lower(token[1]) == 'o' &&
			   (token[2] == '-' || token[2] == '_');

		if (parse_word(key, token + (off ? 3 : 0), &bit, error))
			return -EINVAL;
		*value |= 1U << (bit + (off ? QUIRKS_OFF_SHIFT : 0));
	}
	return ret;
}

/* The file is read once the key is known to be right. */
static int parse_path(const struct key *key, const char *text, uint32_t *value,
		      struct sercos_error *error)
{
	(void)key;
	*value = 0;
	return strcmp(text, "-") ? 0 : fail_invalid(error, "name a file, not standard input");
}

/* Each in the order of its values or bits. */
static const char *const yes_or_no[] = { "no", "yes", NULL };
static const char *const presences[] = { "required", "optional", "absent", NULL };
static const char *const fault_scopes[] = { "stop-all", "stop-alone", NULL };
static const char *const quirk_names[QUIRKS_OFF_SHIFT + 1] = {
	"strict-t1min",	   "counted-lists",    "fixed-layout",	  "one-command",
	"reset-restarts",  "endless-commands", "hardware-enable", "staged-enable",
	"numbered-errors", "active-feedback",  "needs-lists",	  "own-resolution",
	"gear-at-motor",   "raw-external",
};

static const struct key ring_keys[RING_KEYS] = {
	[KEY_BAUD] = { "baud", parse_baud, 2, 16, 0, NULL },
	[KEY_CYCLE] = { "cycle", parse_cycle, 0, 65000, 0, NULL },
	[KEY_WATCHDOG] = { "watchdog", parse_integer, 1, 1000, 0, NULL },
	[KEY_BUSY_TIMEOUT] = { "busy-timeout", parse_integer, 1, 600000, 0, NULL },
	[KEY_MARGIN] = { "margin", parse_integer, 0, 65000, 0, NULL },
	[KEY_WINDOW] = { "window", parse_integer, 0, 65000, 0, NULL },
	[KEY_T3] = { "t3", parse_integer, 1, 65000, 0, NULL },
	[KEY_T4] = { "t4", parse_integer, 1, 65000, 0, NULL },
	[KEY_FIBRE] = { "fibre-length", parse_integer, 1, SERCOS_MAX_FIBRE_LENGTH, 0, NULL },
	[KEY_RECOVER] = { "recover", parse_word, 0, 0, 0, yes_or_no },
	[KEY_FOLLOW] = { "follow", parse_word, 0, 0, 0, yes_or_no },
};

static const struct key drive_keys[DRIVE_KEYS] = {
	[KEY_ADDRESS] = { "address", parse_integer, 1, SERCOS_MAX_DRIVES, 0, NULL },
	[KEY_MODE] = { "mode", parse_mode, 0, UINT16_MAX, IDN_PRIMARY_MODE, NULL },
	[KEY_MODE1] = { "mode1", parse_mode, 0, UINT16_MAX, IDN_PRIMARY_MODE + 1, NULL },
	[KEY_MODE2] = { "mode2", parse_mode, 0, UINT16_MAX, IDN_PRIMARY_MODE + 2, NULL },
	[KEY_MODE3] = { "mode3", parse_mode, 0, UINT16_MAX, IDN_PRIMARY_MODE + 3, NULL },
	[KEY_TELEGRAM] = { "telegram", parse_telegram, 0, UINT16_MAX, IDN_TELEGRAM_TYPE, NULL },
	[KEY_COMMAND] = { "command", NULL, 0, 0, IDN_MDT_LIST, NULL },
	[KEY_FEEDBACK] = { "feedback", NULL, 0, 0, IDN_AT_LIST, NULL },
	[KEY_MAX_STEP] = { "max-step", parse_integer, 1, INT32_MAX, 0, NULL },
	[KEY_MAX_SPEED] = { "max-speed", NULL, 0, 0, 0, NULL },
	[KEY_MAX_TORQUE] = { "max-torque", NULL, 0, 0, 0, NULL },
	[KEY_MIN_POSITION] = { "min-position", NULL, 0, 0, 0, NULL },
	[KEY_MAX_POSITION] = { "max-position", NULL, 0, 0, 0, NULL },
	[KEY_TOGGLE_SYNC] = { "toggle-sync", parse_word, 0, 0, 0, yes_or_no },
	[KEY_MODEL] = { "model", parse_model, 1, 0, 0, NULL },
	[KEY_PRESENCE] = { "presence", parse_word, 0, 0, 0, presences },
	[KEY_ON_FAULT] = { "on-fault", parse_word, 0, 0, 0, fault_scopes },
	[KEY_QUIRKS] = { "quirks", parse_quirks, 0, 0, 0, quirk_names },
	[KEY_GRID] = { "grid", parse_integer, 1, 1000, 0, NULL },
	[KEY_COMMAND_TIMEOUT] = { "command-timeout", parse_integer, 1, 86400000, 0, NULL },
	[KEY_PARAMETERS] = { "parameters", parse_path, 0, 0, 0, NULL },
	[KEY_PARAMETERS_SECTION] = { "parameters-section", parse_integer, 1, SERCOS_MAX_SECTIONS, 0,
				     NULL },
	[KEY_T1MIN] = { "t1min", parse_integer, 0, 65000, 0, NULL },
	[KEY_TATMT] = { "tatmt", parse_integer, 0, 65000, 0, NULL },
	[KEY_TMTSY] = { "tmtsy", parse_integer, 0, 65000, 0, NULL },
	[KEY_TMTSG] = { "tmtsg", parse_integer, 0, 65000, 0, NULL },
	[KEY_T5] = { "t5", parse_integer, 0, 65000, 0, NULL },
	[KEY_CONTROL_CYCLE] = { NULL, parse_cycle, 0, 65000, IDN_CONTROL_CYCLE, NULL },
	[KEY_BUS_CYCLE] = { NULL, parse_cycle, 0, 65000, IDN_BUS_CYCLE, NULL },
};

/* One item of a list: an IDN, and perhaps its size after a colon. */
static int add_mapped_idn(struct sercos_mapping *mapping, char *token, struct sercos_error *error)
{
	char *colon = strchr(token, ':');
	unsigned int size = 0;
	uint16_t idn;
	int ret;

	if (colon) {
		if (strlen(colon) != 2 || !strchr("248", colon[1]))
			return fail_invalid(error, "the size in '%s' must be 2, 4 or 8 bytes",
					    token);
		size = colon[1] - '0';
		*colon = 0;
	}
	if (sercos_idn_parse(token, &idn, error))
		return -EINVAL;

	ret = sercos_mapping_add(mapping, idn, size);
	if (ret == -EEXIST)
		return fail_invalid(error, IDN_FORMAT " is listed twice", IDN_ARGS(idn));
	if (ret)
		return fail_invalid(error, "a telegram holds at most %d IDNs",
				    SERCOS_MAX_CYCLIC_IDNS);
	if (sercos_mapping_place(mapping))
		return fail_invalid(error, "a telegram holds at most %d bytes",
				    SERCOS_MAX_CYCLIC_BYTES);
	return 0;
}

static int parse_mapping(const char *text, struct sercos_mapping *mapping,
			 struct sercos_error *error)
{
	char token[TOKEN_SIZE];
	int ret;

	while ((ret = sercos_token_next(&text, token, error)) > 0)
		if (add_mapped_idn(mapping, token, error))
			return -EINVAL;
	return ret;
}

static char *unquote(const char *text)
{
	size_t length = strlen(text);

	if (length >= 2 && text[0] == '"' && text[length - 1] == '"')
		return strndup(text + 1, length - 2);
	return strdup(text);
}

/* The enum sercos_limit that @text gives with a unit, or -1. A bare max-step is in counts. */
static int limit_of(const struct key *key, const char *text)
{
	struct sercos_number bare;

	for (int limit = 0; limit < LIMIT_KEYS; limit++)
		if (key == &drive_keys[KEY_MAX_STEP + limit])
			return key->parse && (!*text || sercos_token_number(text, &bare)) ? -1 :
											    limit;
	return -1;
}

/* Checks a value without storing it. A file may give a key once; code may replace it. */
static int parse_entry(const struct key *key, const char *typed, const char *text,
		       const struct config_entry *old, struct config_entry *entry,
		       struct sercos_mapping *mapping, struct sercos_error *error)
{
	char *bare;
	int ret;

	if (old->given && entry->line)
		return fail_invalid(error, "%s: this was already set in line %u", typed, old->line);

	bare = unquote(text);
	if (!bare)
		return fail_memory(error);
	if (key->parse != parse_path && sercos_refuse_decimal_comma(bare, error))
		ret = -EINVAL;
	else if (limit_of(key, bare) >= 0)
		ret = sercos_config_parse_limit(limit_of(key, bare), bare, entry, error);
	else if (!key->parse)
		ret = parse_mapping(bare, mapping, error);
	else if (!*bare)
		ret = fail_invalid(error, "the value is missing");
	else
		ret = key->parse(key, bare, &entry->value, error);
	free(bare);
	if (ret)
		sercos_error_prefix(error, "%s: ", typed);
	return ret;
}

static int find_key(const struct key *keys, int count, struct suggestion *nearest)
{
	for (int i = 0; i < count; i++)
		if (keys[i].name && sercos_suggest(nearest, keys[i].name))
			return i;
	return -1;
}

static int find_key_of_idn(uint16_t idn)
{
	for (int i = 0; idn && i < DRIVE_KEYS; i++)
		if (drive_keys[i].idn == idn)
			return i;
	return -1;
}

static int fail_unknown(const struct suggestion *nearest, struct sercos_error *error)
{
	return fail_invalid(error, "unknown key '%.*s'; the nearest is '%s'",
			    EXCERPT(nearest->typed), nearest->best);
}

int sercos_config_ring_key(struct sercos_config *config, const char *key, const char *value,
			   unsigned int line, struct sercos_error *error)
{
	struct suggestion nearest = { .typed = key }, other = nearest;
	struct config_entry entry = { .given = true, .line = line };
	int index = find_key(ring_keys, RING_KEYS, &nearest);
	struct sercos_mapping unused = { 0 };
	uint16_t idn;

	if (index < 0 &&
	    (find_key(drive_keys, DRIVE_KEYS, &other) >= 0 || sercos_token_idn(key, &idn)))
		return fail_invalid(error, "the key '%s' belongs in a section [drive NAME]", key);
	if (index < 0)
		return fail_unknown(&nearest, error);

	if (parse_entry(&ring_keys[index], key, value, &config->entry[index], &entry, &unused,
			error))
		return -EINVAL;
	config->entry[index] = entry;
	return 0;
}

/* Refuses a start-up value for an IDN that the master writes itself. */
int sercos_config_refuse_own_idn(uint16_t idn, struct sercos_error *error)
{
	const char *advice =
		"the master works it out; the keys 'margin' and 'window' in [ring] move the time slots";
	int index = find_key_of_idn(idn);

	if (index >= 0)
		return fail_invalid(error, IDN_FORMAT " cannot be given so: use the key '%s'",
				    IDN_ARGS(idn),
				    drive_keys[index].name ? drive_keys[index].name : "cycle");
	if (!sercos_idn_is_layout(idn))
		return 0;

	if (idn == IDN_T3)
		advice = "use the key 't3' in [ring]";
	else if (idn == IDN_T4)
		advice = "use the key 't4' in [ring]";
	else if (idn == IDN_RECORD_POSITION || idn == IDN_MDT_LENGTH)
		advice =
			"the master works it out from the order of the drives and the key 'command'";
	return fail_invalid(error, IDN_FORMAT " cannot be a start-up value: %s", IDN_ARGS(idn),
			    advice);
}

static int find_named_drive_key(const char *key, struct sercos_error *error)
{
	struct suggestion nearest = { .typed = key }, other = nearest;
	int index = find_key(drive_keys, DRIVE_KEYS, &nearest);
	uint16_t idn;

	if (index >= 0)
		return index;
	if (find_key(ring_keys, RING_KEYS, &other) >= 0)
		return fail_invalid(error, "the key '%s' belongs in the section [ring]", key);
	if (*key && strchr("SsPp", *key) && (key[1] == '-' || is_digit(key[1])) &&
	    sercos_idn_parse(key, &idn, error))
		return -EINVAL;
	return fail_unknown(&nearest, error);
}

static int name_file(struct sercos_config *config, struct config_drive *drive, const char *value,
		     struct sercos_error *error)
{
	char *name = unquote(value);
	int ret = name ? sercos_config_name_file(config, drive, name, error) : fail_memory(error);

	free(name);
	return ret;
}

int sercos_config_drive_key(struct sercos_config *config, struct config_drive *drive,
			    const char *key, const char *value, unsigned int line,
			    struct sercos_error *error)
{
	struct config_entry entry = { .given = true, .line = line };
	struct sercos_mapping mapping = { 0 };
	uint16_t idn;
	int index;

	if (sercos_token_idn(key, &idn)) {
		index = find_key_of_idn(idn);
		if (index < 0 && !sercos_config_refuse_own_idn(idn, error))
			return sercos_config_add_setting(config, drive, idn, value, line, error);
	} else {
		index = find_named_drive_key(key, error);
	}
	if (index < 0 || parse_entry(&drive_keys[index], key, value, &drive->entry[index], &entry,
				     &mapping, error))
		return -EINVAL;
	if (index == KEY_ADDRESS && sercos_config_check_address(config, drive, entry.value, error))
		return -EINVAL;
	if (index == KEY_PARAMETERS && name_file(config, drive, value, error))
		return -EINVAL;

	drive->entry[index] = entry;
	if (index == KEY_COMMAND)
		drive->command = mapping;
	else if (index == KEY_FEEDBACK)
		drive->feedback = mapping;
	return 0;
}
