// SPDX-License-Identifier: GPL-2.0
/*
 * The DRIVES text: TYPE@FIRST[-LAST][,OPTION=VALUE]... for each group, in fibre order.
 */
#include "drive.h"

#define QUOTED_LENGTH 48
#define FARTHEST      0x7fffffff
#define LONGEST_MS    600000

static const struct model_drive_type *const types[] = {
	&model_generic,
	&model_s700,
	&model_bmaxx,
	&model_v_regler,
};

enum option_flag {
	LIVE = 1,  /* the side door can change it */
	PLACE = 2, /* it can be "none" */
};

static const struct {
	const char *name;
	s32 least, most;
	u8 flags;
	const struct model_drive_type *only;
} options[MODEL_OPTIONS] = {
	[MODEL_OPT_T1MIN] = { "t1min", 0, 65535 },
	[MODEL_OPT_TATMT] = { "tatmt", 0, 65535 },
	[MODEL_OPT_TMTSY] = { "tmtsy", 0, 65535 },
	[MODEL_OPT_TMTSG] = { "tmtsg", 0, 65535 },
	[MODEL_OPT_T5] = { "t5", 0, 65535 },
	[MODEL_OPT_TATAT] = { "tatat", 0, 65535 },
	[MODEL_OPT_POSITION] = { "position", -0x7fffffff - 1, 0x7fffffff },
	[MODEL_OPT_MODE] = { "mode", 0, 5 },
	[MODEL_OPT_DELAY] = { "delay", 0, 65535, LIVE },
	[MODEL_OPT_BUSY] = { "busy", 0, 65535, LIVE },
	[MODEL_OPT_BAUD] = { "baud", 2, 16 },
	[MODEL_OPT_MULTIAXIS] = { "multiaxis", 0, 1 },
	[MODEL_OPT_HOME] = { "home", -FARTHEST, FARTHEST, LIVE | PLACE },
	[MODEL_OPT_HOME_SIDE] = { "home_side", -1, 1, LIVE },
	[MODEL_OPT_MARKER] = { "marker", -FARTHEST, FARTHEST, LIVE },
	[MODEL_OPT_PROBE1] = { "probe1", -FARTHEST, FARTHEST, LIVE | PLACE },
	[MODEL_OPT_PROBE2] = { "probe2", -FARTHEST, FARTHEST, LIVE | PLACE },
	[MODEL_OPT_PROBE_WIDTH] = { "probe_width", 0, FARTHEST, LIVE },
	[MODEL_OPT_LIMIT_LOW] = { "limit_low", -FARTHEST, FARTHEST, LIVE | PLACE },
	[MODEL_OPT_LIMIT_HIGH] = { "limit_high", -FARTHEST, FARTHEST, LIVE | PLACE },
	[MODEL_OPT_ENABLE] = { "enable", 0, 1, LIVE },
	[MODEL_OPT_BOOT] = { "boot", 0, LONGEST_MS, LIVE },
	[MODEL_OPT_CHARGE] = { "charge", 0, LONGEST_MS, LIVE },
	[MODEL_OPT_JITTER] = { "jitter", 0, 65535, LIVE },
	[MODEL_OPT_WARM_START] = { "warm_start", 0, LONGEST_MS, LIVE, &model_s700 },
	[MODEL_OPT_RESOLVER] = { "resolver", 0, 1, LIVE, &model_s700 },
	[MODEL_OPT_ITEM_LENGTHS] = { "item_lengths", 0, 1, LIVE, &model_bmaxx },
	[MODEL_OPT_CYCLE] = { "cycle", 1000, 65000, 0, &model_v_regler },
	[MODEL_OPT_LAYOUT] = { "layout", 0, 0x1103, 0, &model_v_regler },
	[MODEL_OPT_SYNC_BIT] = { "sync_bit", 0, 1, 0, &model_generic },
	[MODEL_OPT_ANY_SIGNAL] = { "any_signal", 0, 1, LIVE, &model_v_regler },
	[MODEL_OPT_STUCK_CHANGES] = { "stuck_changes", 0, 1, LIVE, &model_generic },
};

static __printf(2, 3) void append(char *error, const char *format, ...)
{
	size_t used = strlen(error);
	va_list arguments;

	va_start(arguments, format);
	vsnprintf(error + used, MODEL_ERROR_SIZE - used, format, arguments);
	va_end(arguments);
}

/* The sentence ends up on a terminal, so only printable characters are repeated. */
static void blame(char *error, struct model_word word)
{
	append(error, "'");
	for (int i = 0; i < word.length && i < QUOTED_LENGTH; i++)
		append(error, "%c",
		       word.text[i] >= ' ' && word.text[i] <= '~' ? word.text[i] : '?');
	append(error, "%s': ", word.length > QUOTED_LENGTH ? "..." : "");
}

static bool parse_type(struct model_word name, struct model_spec *spec, char *error)
{
	for (size_t i = 0; i < ARRAY_SIZE(types); i++) {
		if (model_word_is(name, types[i]->name)) {
			spec->type = types[i];
			memcpy(spec->option, types[i]->defaults, sizeof(spec->option));
			return true;
		}
	}
	blame(error, name);
	append(error, "unknown drive type; known:");
	for (size_t i = 0; i < ARRAY_SIZE(types); i++)
		append(error, " %s", types[i]->name);
	return false;
}

static bool has_option(const struct model_spec *spec, unsigned int option)
{
	return !options[option].only || options[option].only == spec->type;
}

static unsigned int find_option(const struct model_spec *spec, struct model_word name)
{
	unsigned int i = 0;

	while (i < MODEL_OPTIONS && !(has_option(spec, i) && model_word_is(name, options[i].name)))
		i++;
	return i;
}

static bool parse_value(unsigned int option, struct model_word digits, s64 *value)
{
	*value = MODEL_ABSENT;
	return ((options[option].flags & PLACE) && model_word_is(digits, "none")) ||
	       model_word_number(digits, options[option].least, options[option].most, value);
}

/**
 * model_parse_setting() - read an option that is to change in a live drive
 * @spec: of the drive
 * @name: of the option
 * @digits: its value
 * @option: receives which it is
 * @value: receives the value
 *
 * Return: NULL, or what is wrong.
 */
const char *model_parse_setting(const struct model_spec *spec, struct model_word name,
				struct model_word digits, enum model_option *option, s32 *value)
{
	unsigned int i = find_option(spec, name);
	s64 number;

	if (i == MODEL_OPTIONS)
		return "this drive has no such option";
	if (!(options[i].flags & LIVE))
		return "this option cannot change once the drive is on the ring";
	if (!parse_value(i, digits, &number))
		return "the option cannot have this value";
	*option = i;
	*value = (s32)number;
	return NULL;
}

static bool parse_option(struct model_word setting, struct model_spec *spec, char *error)
{
	struct model_word name, digits = setting;
	unsigned int i;
	s64 value;
	bool valid;

	model_word_split(&digits, '=', &name);
	i = find_option(spec, name);
	if (i == MODEL_OPTIONS) {
		blame(error, setting);
		append(error, "unknown option; known:");
		for (i = 0; i < MODEL_OPTIONS; i++)
			if (has_option(spec, i))
				append(error, " %s", options[i].name);
		return false;
	}

	valid = parse_value(i, digits, &value);
	if (i == MODEL_OPT_BAUD && (!valid || (value & (value - 1)))) {
		blame(error, setting);
		append(error, "baud must be 2, 4, 8 or 16");
		return false;
	}
	if (i == MODEL_OPT_BAUD && !(value & spec->type->rates)) {
		blame(error, setting);
		append(error, "a %s cannot run at this baud rate", spec->type->name);
		return false;
	}
	if (!valid) {
		blame(error, setting);
		append(error, "%s must be a whole number from %d to %d", options[i].name,
		       options[i].least, options[i].most);
		return false;
	}
	spec->option[i] = (s32)value;
	return true;
}

static bool parse_addresses(struct model_word range, s64 *first, s64 *last)
{
	struct model_word head;
	bool has_last = model_word_split(&range, '-', &head);

	return model_word_number(head, 1, MODEL_MAX_DRIVES, first) &&
	       model_word_number(has_last ? range : head, *first, MODEL_MAX_DRIVES, last);
}

/* Returns the number of drives in the group, or 0. @spec receives the first. */
static unsigned int parse_group(struct model_word group, struct model_spec *spec, char *error)
{
	struct model_word part, rest = group;
	s64 first, last;
	bool more;

	if (!model_word_split(&rest, '@', &part)) {
		blame(error, group);
		append(error, "expected TYPE@ADDRESS or TYPE@FIRST-LAST, such as generic@1-4");
		return 0;
	}
	if (!parse_type(part, spec, error))
		return 0;

	more = model_word_split(&rest, ',', &part);
	if (!parse_addresses(part, &first, &last)) {
		blame(error, group);
		append(error, "addresses run from 1 to 254, and a range from low to high");
		return 0;
	}
	if (last > spec->type->last_address) {
		blame(error, group);
		append(error, "the address of a %s ends at %d", spec->type->name,
		       spec->type->last_address);
		return 0;
	}
	while (more) {
		more = model_word_split(&rest, ',', &part);
		if (!parse_option(part, spec, error))
			return 0;
	}
	spec->address = first;
	return last - first + 1;
}

static void expand_group(const struct model_spec *group, unsigned int size,
			 struct model_spec *specs, unsigned int first)
{
	for (unsigned int i = 0; i < size; i++) {
		struct model_spec *spec = &specs[first + i];
		bool joined = group->option[MODEL_OPT_MULTIAXIS];

		*spec = *group;
		spec->address = group->address + i;
		spec->next_address = joined ? group->address + (i + 1) % size : spec->address;
		spec->slave = joined ? first : first + i;
	}
}

/**
 * model_parse() - read a DRIVES text
 * @text: the text
 * @specs: room for %MODEL_MAX_DRIVES, or NULL to check only
 * @error: %MODEL_ERROR_SIZE bytes; receives a sentence on failure, else an empty string
 *
 * Return: the number of drives, or 0 on failure.
 */
unsigned int model_parse(const char *text, struct model_spec *specs, char *error)
{
	unsigned int count = 0;

	error[0] = '\0';
	if (strnlen(text, MODEL_MAX_SPEC_TEXT) == MODEL_MAX_SPEC_TEXT) {
		append(error, "the list of drives is longer than %d bytes",
		       MODEL_MAX_SPEC_TEXT - 1);
		return 0;
	}
	for (;;) {
		struct model_word word = model_next_word(&text);
		struct model_spec group = {};
		unsigned int size;

		if (!word.length)
			break;
		size = parse_group(word, &group, error);
		if (!size)
			return 0;
		if (count + size > MODEL_MAX_DRIVES) {
			blame(error, word);
			append(error, "a ring holds at most %d drives", MODEL_MAX_DRIVES);
			return 0;
		}
		if (specs)
			expand_group(&group, size, specs, count);
		count += size;
	}
	if (!count)
		append(error, "no drives given; name some, such as generic@1-4");
	return count;
}
