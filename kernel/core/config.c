// SPDX-License-Identifier: GPL-2.0
/*
 * Reading a configuration out of a ring-up request. The policies have checked each
 * attribute by itself; here they are checked against each other.
 */
#include <linux/slab.h>
#include <linux/vmalloc.h>

#include "netlink.h"

#define invalid(failure, ...) sercos_fail(failure, SERCOS_REASON_INVALID, __VA_ARGS__)

static struct sercos_drive_config *find_drive(struct sercos_config *config, u8 address)
{
	unsigned int i;

	for (i = 0; i < config->count; i++)
		if (config->drive[i].address == address)
			return &config->drive[i];
	return NULL;
}

static int parse_mapping(const struct nlattr *nest, int type, struct sercos_mapping *mapping,
			 const struct sercos_label *label, struct sercos_failure *failure)
{
	const struct nlattr *attr;
	int rest, err;

	nla_for_each_nested(attr, nest, rest) {
		u16 idn;

		if (nla_type(attr) != type)
			continue;

		idn = sercos_nested_uint(attr, SERCOS_A_FIELD_IDN);
		err = sercos_mapping_add(mapping, idn,
					 sercos_nested_uint(attr, SERCOS_A_FIELD_SIZE));
		if (err || !idn)
			return sercos_fail_idn(failure, SERCOS_REASON_INVALID, label, idn, "%s",
					       err == -EEXIST ? "mapped twice" :
					       err == -E2BIG  ? "more than 32 IDNs are mapped" :
					       err	      ? "the size must be 2, 4 or 8 bytes" :
								"cannot be mapped");
	}
	return 0;
}

static int parse_telegram(const struct nlattr *nest, struct sercos_drive_config *drive,
			  struct sercos_failure *failure)
{
	struct sercos_label label;
	const char *problem;

	sercos_label_init(&label, drive->address, drive->name);
	if (parse_mapping(nest, SERCOS_A_DRIVE_COMMAND, &drive->command, &label, failure) ||
	    parse_mapping(nest, SERCOS_A_DRIVE_FEEDBACK, &drive->feedback, &label, failure))
		return failure->error;

	if (drive->telegram == TELEGRAM_CONFIGURABLE)
		problem = sercos_mapping_check(&drive->command, &drive->feedback);
	else if (drive->command.count || drive->feedback.count)
		problem = "only telegram 7 takes lists of IDNs";
	else if (sercos_mapping_standard(drive->telegram, &drive->command, &drive->feedback))
		problem = "the telegram must be one of 0 to 7 and 11 to 13";
	else
		problem = NULL;

	return problem ? sercos_fail_drive(failure, SERCOS_REASON_INVALID, &label, "%s", problem) :
			 0;
}

static int parse_quirks(const struct nlattr *nest, struct sercos_drive_config *drive,
			struct sercos_failure *failure)
{
	const struct nlattr *model = nla_find_nested(nest, SERCOS_A_DRIVE_MODEL);

	drive->quirks_on = sercos_nested_uint(nest, SERCOS_A_DRIVE_QUIRKS_ON);
	drive->quirks_off = sercos_nested_uint(nest, SERCOS_A_DRIVE_QUIRKS_OFF);
	drive->grid = sercos_nested_uint(nest, SERCOS_A_DRIVE_GRID);
	drive->command_timeout_ms = sercos_nested_uint(nest, SERCOS_A_DRIVE_COMMAND_TIMEOUT);
	drive->model = model ? sercos_model_named(nla_data(model)) : NULL;
	if (model && !drive->model)
		return invalid(failure, "the model of drive %u is not in the quirk table",
			       drive->address);
	return 0;
}

void sercos_parse_number(const struct nlattr *nest, struct sercos_number *number)
{
	const struct nlattr *magnitude = nla_find_nested(nest, SERCOS_A_NUMBER_MAGNITUDE);
	const struct nlattr *ieee32 = nla_find_nested(nest, SERCOS_A_NUMBER_IEEE32);
	const struct nlattr *ieee64 = nla_find_nested(nest, SERCOS_A_NUMBER_IEEE64);

	*number = (struct sercos_number){
		.magnitude = magnitude ? nla_get_u64(magnitude) : 0,
		.ieee64 = ieee64 ? nla_get_u64(ieee64) : 0,
		.ieee32 = sercos_attr_uint(ieee32, 0),
		.places = sercos_nested_uint(nest, SERCOS_A_NUMBER_PLACES),
		.negative = !!nla_find_nested(nest, SERCOS_A_NUMBER_NEGATIVE),
		.raw = !!nla_find_nested(nest, SERCOS_A_NUMBER_RAW),
		.has_magnitude = !!magnitude,
		.has_ieee32 = !!ieee32,
		.has_ieee64 = !!ieee64,
	};
}

/* As in the ring file. */
const char *sercos_limit_name(enum sercos_limit limit)
{
	static const char *const names[SERCOS_LIMITS] = {
		[SERCOS_LIMIT_MAX_STEP] = "max-step",
		[SERCOS_LIMIT_MAX_SPEED] = "max-speed",
		[SERCOS_LIMIT_MAX_TORQUE] = "max-torque",
		[SERCOS_LIMIT_MIN_POSITION] = "min-position",
		[SERCOS_LIMIT_MAX_POSITION] = "max-position",
	};

	return names[limit];
}

enum sercos_scaled sercos_limit_quantity(enum sercos_limit limit)
{
	if (limit == SERCOS_LIMIT_MAX_SPEED)
		return SCALED_VELOCITY;
	return limit == SERCOS_LIMIT_MAX_TORQUE ? SCALED_TORQUE : SCALED_POSITION;
}

static int parse_limit(const struct nlattr *nest, struct sercos_drive_config *drive,
		       struct sercos_failure *failure)
{
	const struct nlattr *value = nla_find_nested(nest, SERCOS_A_BOUND_NUMBER);
	enum sercos_limit_unit unit = sercos_nested_uint(nest, SERCOS_A_BOUND_UNIT);
	enum sercos_limit limit = sercos_nested_uint(nest, SERCOS_A_BOUND_LIMIT);
	struct sercos_number number = {};

	if (value)
		sercos_parse_number(value, &number);
	if (!number.has_magnitude || !sercos_unit_measures(unit, sercos_limit_quantity(limit)) ||
	    (drive->limits_given & BIT(limit)))
		return invalid(failure, "%s of drive %u needs one number, in a unit that suits it",
			       sercos_limit_name(limit), drive->address);

	drive->limits_given |= BIT(limit);
	drive->limit_line[limit] = sercos_nested_uint(nest, SERCOS_A_BOUND_LINE);
	drive->limit[limit] = (struct sercos_amount){
		.magnitude = number.magnitude,
		.places = number.places,
		.negative = number.negative,
		.unit = unit,
	};
	return 0;
}

static int parse_limits(const struct nlattr *nest, struct sercos_drive_config *drive,
			struct sercos_failure *failure)
{
	const struct nlattr *attr;
	int rest;

	drive->max_step = sercos_nested_uint(nest, SERCOS_A_DRIVE_MAX_STEP);
	nla_for_each_nested(attr, nest, rest)
		if (nla_type(attr) == SERCOS_A_DRIVE_LIMIT && parse_limit(attr, drive, failure))
			return failure->error;
	if (drive->max_step && (drive->limits_given & BIT(SERCOS_LIMIT_MAX_STEP)))
		return invalid(failure, "drive %u has two values of max-step", drive->address);
	return 0;
}

static int parse_drive(const struct nlattr *nest, struct sercos_config *config,
		       struct sercos_failure *failure)
{
	struct sercos_drive_config *drive = &config->drive[config->count];
	const struct nlattr *name = nla_find_nested(nest, SERCOS_A_DRIVE_NAME);
	const struct nlattr *identity = nla_find_nested(nest, SERCOS_A_DRIVE_IDENTITY);
	unsigned int i;

	drive->address = sercos_nested_uint(nest, SERCOS_A_DRIVE_ADDRESS);
	if (!drive->address || !nla_find_nested(nest, SERCOS_A_DRIVE_TELEGRAM))
		return invalid(failure, "each drive needs an address and a telegram");
	if (find_drive(config, drive->address))
		return invalid(failure, "two drives have address %u", drive->address);
	INIT_LIST_HEAD(&drive->settings);
	config->count++;

	if (name)
		nla_strscpy(drive->name, name, sizeof(drive->name));
	for (i = 0; drive->name[i]; i++)
		if ((u8)drive->name[i] < ' ' || drive->name[i] == 0x7f)
			return invalid(failure, "the name of drive %u has a control character",
				       drive->address);

	if (identity)
		nla_memcpy(drive->identity, identity, MAX_IDENTITY);

	for (i = 0; i < SERCOS_MODES; i++) {
		const struct nlattr *mode = nla_find_nested(nest, SERCOS_A_DRIVE_PRIMARY_MODE + i);

		drive->mode[i] = sercos_attr_uint(mode, 0);
		drive->modes_given |= mode ? BIT(i) : 0;
	}
	drive->toggle_sync = !!nla_find_nested(nest, SERCOS_A_DRIVE_TOGGLE_SYNC);
	drive->presence = sercos_nested_uint(nest, SERCOS_A_DRIVE_PRESENCE);
	drive->independent = !!nla_find_nested(nest, SERCOS_A_DRIVE_INDEPENDENT);
	drive->telegram = sercos_nested_uint(nest, SERCOS_A_DRIVE_TELEGRAM);
	return parse_limits(nest, drive, failure)	  ?:
		       parse_quirks(nest, drive, failure) ?:
							    parse_telegram(nest, drive, failure);
}

static int check_setting(const struct sercos_setting *setting,
			 const struct sercos_drive_config *drive, struct sercos_failure *failure)
{
	struct sercos_label label;
	const char *problem;

	if (!drive)
		return invalid(failure, "each start-up value needs an IDN and one of the drives");

	if (sercos_idn_is_layout(setting->idn) || sercos_idn_is_mode(setting->idn))
		problem = "the master writes this itself, so it cannot be a start-up value";
	else if (setting->count > SERCOS_MAX_SETTING_ITEMS)
		problem = "a start-up list can have at most 1024 items";
	else
		return 0;

	sercos_label_init(&label, drive->address, drive->name);
	sercos_fail_idn(failure, SERCOS_REASON_INVALID, &label, setting->idn, "%s", problem);
	failure->line = setting->line;
	return failure->error;
}

/* Move each of @settings to its drive. */
static int assign_settings(struct list_head *settings, struct sercos_config *config,
			   struct sercos_failure *failure)
{
	struct sercos_drive_config *drive = NULL;
	struct sercos_setting *setting, *next;

	list_for_each_entry_safe(setting, next, settings, node) {
		if (!drive || drive->address != setting->address)
			drive = find_drive(config, setting->address);
		if (check_setting(setting, drive, failure))
			return failure->error;
		list_move_tail(&setting->node, &drive->settings);
		cond_resched();
	}
	return 0;
}

static int parse_ring(const struct genl_info *info, struct sercos_config *config,
		      struct sercos_failure *failure)
{
	struct nlattr *const *attrs = info->attrs;
	const struct nlattr *attr;
	int rest;

	config->slots = (struct sercos_slot_request){
		.baud = sercos_attr_uint(attrs[SERCOS_A_BAUD], 0),
		.cycle_ns = sercos_attr_uint(attrs[SERCOS_A_CYCLE_TIME], 0),
		.margin = sercos_attr_uint(attrs[SERCOS_A_MARGIN], 0),
		.window = sercos_attr_uint(attrs[SERCOS_A_WINDOW], 0),
		.t3 = sercos_attr_uint(attrs[SERCOS_A_T3], 0),
		.t4 = sercos_attr_uint(attrs[SERCOS_A_T4], 0),
	};
	config->watchdog = sercos_attr_uint(attrs[SERCOS_A_WATCHDOG], DEFAULT_WATCHDOG);
	config->busy_timeout_ms =
		sercos_attr_uint(attrs[SERCOS_A_BUSY_TIMEOUT], DEFAULT_BUSY_TIMEOUT_MS);
	config->fibre_m = sercos_attr_uint(attrs[SERCOS_A_FIBRE_LENGTH], DEFAULT_FIBRE_M);
	config->follow = !!attrs[SERCOS_A_FOLLOW];
	config->recover = !!attrs[SERCOS_A_RECOVER];

	if (!sercos_cycle_is_valid(config->slots.cycle_ns))
		return invalid(
			failure,
			"the cycle must be 62.5 us, 125 us or a multiple of 250 us up to 65 ms");

	sercos_for_each_attr(attr, info, rest)
		if (nla_type(attr) == SERCOS_A_DRIVE && parse_drive(attr, config, failure))
			return failure->error;
	return 0;
}

/* Returns NULL on failure. */
struct sercos_config *sercos_config_parse(const struct sk_buff *skb, const struct genl_info *info,
					  struct sercos_failure *failure)
{
	unsigned int count = sercos_count_in_message(info, SERCOS_A_DRIVE);
	struct sercos_config *config;
	LIST_HEAD(settings);

	if (!count || count > SERCOS_MAX_DRIVES) {
		invalid(failure, "a ring has 1 to %u drives", SERCOS_MAX_DRIVES);
		return NULL;
	}

	/* By the page, like the drives. */
	config = __vmalloc(struct_size(config, drive, count),
			   GFP_KERNEL_ACCOUNT | __GFP_ZERO | __GFP_NOWARN);
	if (!config) {
		sercos_fail_memory(failure);
		return NULL;
	}

	if (sercos_settings_receive(skb, info, &settings, failure) ||
	    parse_ring(info, config, failure) || assign_settings(&settings, config, failure)) {
		sercos_settings_free(&settings);
		sercos_config_free(config);
		return NULL;
	}
	return config;
}

void sercos_config_free(struct sercos_config *config)
{
	unsigned int i;

	for (i = 0; config && i < config->count; i++)
		sercos_settings_free(&config->drive[i].settings);
	kvfree(config);
}
