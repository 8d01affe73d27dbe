// SPDX-License-Identifier: GPL-2.0 OR LGPL-2.1-or-later
/*
 * The quirk table. Its facts come from the makers' manuals; Documentation/drives/ has a
 * page for each entry.
 */
#include "quirks.h"

#define S(number)    (number)
#define P(number)    (0x8000 | (number))
#define TYPE(number) (1U << (number))

#define IDN_BAUD_RATES 376

/* Speed control through the ramp generator; synchronous operation, one to one, by the angle. */
static const struct sercos_mode_setup v_regler_modes[] = {
	{ 2, { { P(122), -3 }, { P(470), 2 }, { P(486), 218 }, { P(488), 219 } } },
	{ 3,
	  { { P(122), -5 },
	    { P(251), 3 },
	    { P(255), 1 },
	    { P(256), 1 },
	    { P(470), 258 },
	    { P(486), 218 },
	    { P(488), 219 } } },
	{},
};

#define BY_SPEED (&v_regler_modes[0])
#define BY_ANGLE (&v_regler_modes[1])

static const struct sercos_fixed_layout v_regler_layouts[] = {
	{ 0x0000, 3, BY_SPEED, { S(36) }, { S(51) }, { { P(472), 6 } } },
	{ 0x0000, 4, BY_ANGLE, { S(47) }, { S(51) }, { { P(472), 6 } } },
	{ 0x0003, 7, BY_SPEED, { S(36) }, { S(51) }, { { P(472), 6 } } },
	{ 0x0004, 7, BY_ANGLE, { S(47) }, { S(51) }, { { P(472), 6 } } },
	{ 0x0103, 7, BY_SPEED, { S(36) }, { S(51), P(72) }, { { P(472), 6 }, { P(490), 72 } } },
	{ 0x0104, 7, BY_ANGLE, { S(47) }, { S(51), P(72) }, { { P(472), 6 }, { P(490), 72 } } },
	{ 0x1003, 7, BY_SPEED, { S(36), P(53) }, { S(51) }, { { P(472), 53 } } },
	{ 0x1103,
	  7,
	  BY_SPEED,
	  { S(36), P(53) },
	  { S(51), P(72) },
	  { { P(472), 53 }, { P(490), 72 } } },
	{},
};

/* The brake, outputs, probe enables, cyclic values and virtual inputs. */
static const __u16 s700_signals[] = { P(3009), P(3036), P(3037), P(3038), P(3045), P(3053),
				      P(3054), P(3055), P(3056), P(3074), P(3076), 0 };

/*
 * The masks, which an axis opens; the controller's set-points, positions and target; and the
 * mode, which follows S-0-0032.
 */
static const __u16 bmaxx_signals[] = { S(97),	S(98),	 P(331),  P(370),  P(391),
				       P(392),	P(401),	 P(402),  P(600),  P(1000),
				       P(1040), P(1171), P(1179), P(1430), 0 };

/* Positions that it lets be written; its own set-points, control word and probe command. */
static const __u16 v_regler_signals[] = { S(51),  S(130), S(131), P(2),	  P(4),	  P(6),
					  P(120), P(218), P(219), P(221), P(258), 0 };

static const __u16 v_regler_real_time[] = { S(401), S(403), S(409), S(410), 0 };

static const struct sercos_model models[] = {
	{
		/* Any other drive. For a plan, each need is the largest of those below. */
		.name = "",
		.needs = { .t1min = 80, .tatmt = 50, .t5 = 200, .tmtsy = 80, .tmtsg = 80 },
		.fast_t1min = 80,
	},
	{
		/* A quick drive that keeps to the standard. Only a ring file selects it. */
		.name = "generic",
		.needs = { .t1min = 4, .tatmt = 2, .t5 = 10, .tmtsy = 2, .tmtsg = 2 },
		.fast_t1min = 4,
	},
	{
		.name = "s700",
		/* The manual's one example is "SR 303"; the rest go by the series' names. */
		.identity = { "SR 3", "SR 7", "S3", "S7" },
		.quirks = SERCOS_QUIRK_STRICT_T1MIN | SERCOS_QUIRK_RESET_RESTARTS |
			  SERCOS_QUIRK_ENDLESS_COMMANDS | SERCOS_QUIRK_HARDWARE_ENABLE |
			  SERCOS_QUIRK_ACTIVE_FEEDBACK | SERCOS_QUIRK_NEEDS_LISTS |
			  SERCOS_QUIRK_OWN_RESOLUTION | SERCOS_QUIRK_GEAR_AT_MOTOR |
			  SERCOS_QUIRK_RAW_EXTERNAL,
		.least_cycle = 500,
		.cycle_step = 1000,
		.most_cycle = 8000,
		.telegrams = TYPE(2) | TYPE(3) | TYPE(4) | TYPE(5) | TYPE(7) | TYPE(11) | TYPE(12) |
			     TYPE(13),
		.mdt_bytes = 12,
		.at_bytes = 24,
		.needs = { .t1min = 12, .tatmt = 12, .t5 = 200, .tmtsy = 50, .tmtsg = 50 },
		.fast_t1min = 4,
		.fixed_t3 = { .cycle = 500, .t3 = 450 },
		.cold_class1 = 0x04f4,
		.cold_maker_class1 = 0x00eb,
		.signals = s700_signals,
	},
	{
		.name = "bmaxx",
		.identity = { "Baumueller b maXX" },
		.quirks = SERCOS_QUIRK_COUNTED_LISTS | SERCOS_QUIRK_ONE_COMMAND |
			  SERCOS_QUIRK_ENDLESS_COMMANDS | SERCOS_QUIRK_NUMBERED_ERRORS,
		.grid = 125,
		.bauds = 2 + 4,
		.least_cycle = 1000,
		.cycle_step = 1000,
		.most_cycle = 65000,
		.telegrams = TYPE(3) | TYPE(4) | TYPE(7),
		.mdt_bytes = 20,
		.at_bytes = 20,
		.needs = { .t1min = 80, .tatmt = 50, .t5 = 10, .tmtsy = 80, .tmtsg = 80 },
		.fast_t1min = 80,
		.signals = bmaxx_signals,
	},
	{
		.name = "v-regler",
		/* The maker spells its tag both ways. */
		.identity = { "BMN-V-Regler", "BNM-V-Regler" },
		.quirks = SERCOS_QUIRK_FIXED_LAYOUT | SERCOS_QUIRK_ONE_COMMAND |
			  SERCOS_QUIRK_ENDLESS_COMMANDS | SERCOS_QUIRK_STAGED_ENABLE |
			  SERCOS_QUIRK_NUMBERED_ERRORS,
		.bauds = 2 + 4,
		.least_cycle = 1000,
		.cycle_step = 500,
		.most_cycle = 65000,
		/* Its manual gives no tMTSY and tMTSG; these are the b maXX's. */
		.needs = { .t1min = 20, .tatmt = 10, .t5 = 80, .tmtsy = 80, .tmtsg = 80 },
		.fast_t1min = 20,
		.layout_idn = P(480),
		.layout = v_regler_layouts,
		.mode_setup = v_regler_modes,
		.signals = v_regler_signals,
		.real_time = v_regler_real_time,
	},
};

/**
 * sercos_model_at() - go through the table
 * @index: 0 for the entry that stands for any unknown drive
 *
 * Return: the entry, or NULL past the last.
 */
const struct sercos_model *sercos_model_at(unsigned int index)
{
	return index < ARRAY_SIZE(models) ? &models[index] : NULL;
}

/**
 * sercos_model_named() - look an entry up by its name
 * @name: the name
 *
 * Return: the entry, or NULL.
 */
const struct sercos_model *sercos_model_named(const char *name)
{
	unsigned int i;

	for (i = 1; i < ARRAY_SIZE(models); i++)
		if (!strcmp(models[i].name, name))
			return &models[i];
	return NULL;
}

/**
 * sercos_model_identify() - find the entry for a drive
 * @identity: its S-0-0140
 *
 * Return: the entry; that for unknown drives if no other matches.
 */
const struct sercos_model *sercos_model_identify(const char *identity)
{
	unsigned int i, n;

	for (i = 1; i < ARRAY_SIZE(models); i++) {
		const char *const *prefix = models[i].identity;

		for (n = 0; n < ARRAY_SIZE(models[i].identity) && prefix[n]; n++)
			if (!strncmp(identity, prefix[n], strlen(prefix[n])))
				return &models[i];
	}
	return models;
}

static bool is_listed(__u16 idn, const __u16 *list)
{
	for (; list && *list; list++)
		if (*list == idn)
			return true;
	return false;
}

/**
 * sercos_model_has_signal() - tell whether a maker's IDN acts at once, and so is no setting
 * @model: the kind of drive
 * @idn: the IDN, of any parameter set
 *
 * Return: true if a parameter file must not write it.
 */
bool sercos_model_has_signal(const struct sercos_model *model, __u16 idn)
{
	return is_listed(idn & ~IDN_SET_BITS, model->signals);
}

/**
 * sercos_model_carries() - tell whether a real-time bit may be given a signal
 * @model: the kind of drive
 * @idn: the signal
 *
 * Return: false if the drive would refuse it, or worse, take and ignore it.
 */
bool sercos_model_carries(const struct sercos_model *model, __u16 idn)
{
	return !model->real_time || is_listed(idn, model->real_time);
}

static bool is_among(__u16 idn, const struct sercos_boot_value *values, size_t count)
{
	while (count--)
		if (values[count].idn && values[count].idn == idn)
			return true;
	return false;
}

/**
 * sercos_model_has_boot_value() - tell whether a maker's IDN sets up the mode or the telegram
 * @model: the kind of drive
 * @idn: the IDN
 *
 * The drive takes such a value only at its next start, but shows it at once. After a write, the
 * master could thus no longer tell what the drive makes of a set-point.
 *
 * Return: true if the master must not change it.
 */
bool sercos_model_has_boot_value(const struct sercos_model *model, __u16 idn)
{
	const struct sercos_fixed_layout *layout;

	for (layout = model->layout; layout && layout->telegram; layout++)
		if (idn == model->layout_idn ||
		    is_among(idn, layout->value, ARRAY_SIZE(layout->value)) ||
		    is_among(idn, layout->setup->value, ARRAY_SIZE(layout->setup->value)))
			return true;
	return false;
}

/**
 * sercos_model_selects_mode() - tell whether a maker's IDN takes the place of S-0-0032
 * @model: the kind of drive
 * @idn: the IDN
 *
 * Return: true if it does.
 */
bool sercos_model_selects_mode(const struct sercos_model *model, __u16 idn)
{
	return model->mode_setup && idn == model->mode_setup->value[0].idn;
}

static bool takes_cycle(const struct sercos_model *model, __u32 cycle_ns)
{
	__u32 cycle = cycle_ns / 1000;

	return !model->cycle_step || cycle == model->least_cycle ||
	       (cycle > model->least_cycle && cycle <= model->most_cycle &&
		cycle % model->cycle_step == 0);
}

/**
 * sercos_model_refuses() - check a ring's rate and times against a kind of drive
 * @model: the kind
 * @grid: its grid for t3 and t4, or 0
 * @request: the ring
 * @why: receives a sentence if the drive cannot run so
 * @size: of @why
 *
 * These drives advertise more than they can do, so they cannot be asked.
 *
 * Return: 0, or the IDN concerned.
 */
__u16 sercos_model_refuses(const struct sercos_model *model, __u16 grid,
			   const struct sercos_slot_request *request, char *why, size_t size)
{
	if (model->bauds && !(model->bauds & request->baud)) {
		snprintf(why, size, "a %s runs at up to %u Mbit/s, not at %u", model->name,
			 model->bauds / 2U + 1, request->baud);
		return IDN_BAUD_RATES;
	}
	if (!takes_cycle(model, request->cycle_ns)) {
		snprintf(
			why, size,
			"a %s cannot run a cycle of %u us; it takes %u us and, up to %u us, the longer multiples of %u us",
			model->name, request->cycle_ns / 1000, model->least_cycle,
			model->most_cycle, model->cycle_step);
		return IDN_BUS_CYCLE;
	}
	if (grid && (request->t3 % grid || request->t4 % grid)) {
		snprintf(why, size, "t3 and t4 must be multiples of %u us for this drive", grid);
		return request->t3 % grid ? IDN_T3 : IDN_T4;
	}
	return 0;
}

/**
 * sercos_common_grid() - combine the grids of two drives
 * @grid: microseconds, or 0 for none
 * @other: likewise
 *
 * Return: the finest grid that lies on both, or 65535 if that is coarser than any cycle.
 */
__u16 sercos_common_grid(__u16 grid, __u16 other)
{
	__u32 common = grid;

	if (!grid || !other)
		return grid + other;
	while (common % other && common <= 0xffff)
		common += grid;
	return common > 0xffff ? 0xffff : common;
}
