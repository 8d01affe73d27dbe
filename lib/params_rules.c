// SPDX-License-Identifier: LGPL-2.1-or-later
/*
 * Which records of a parameter file are settings, and which must be written before others.
 */
#include <sercos/idn.h>
#include <sercos/ring.h>

#include "params.h"
#include "quirks.h"
#include "value.h"

#define S(block) SERCOS_S(0, block)
#define P(block) SERCOS_P(0, block)

#define IDN_PASSWORD  S(267)
#define IDN_SET_BITS  0x7000
#define IDNS_IN_A_ROW 14

/* What can be written, but acts at once or only counts. A NULL @model is any drive. */
static const struct {
	const char *model;
	uint16_t idns[IDNS_IN_A_ROW];
} live[] = {
	/* Error counters, control words and bits, enables of probes and homing, a target. */
	{ NULL,
	  { S(28), S(29), S(134), S(145), S(258), S(300), S(302), S(346), S(404), S(405), S(406),
	    S(407) } },
	/* The brake, outputs, probe enables, cyclic values and virtual inputs. */
	{ "s700",
	  { P(3009), P(3036), P(3037), P(3038), P(3045), P(3053), P(3054), P(3055), P(3056),
	    P(3074), P(3076) } },
	/* Its own set-points, control word and probe command. */
	{ "v-regler", { P(2), P(120), P(221), P(258) } },
};

/* Each row goes before the next, and all before any other IDN. */
static const uint16_t stages[][IDNS_IN_A_ROW] = {
	/* The language of the units; and what opens a V-Regler's other P IDNs. */
	{ S(265), P(126) },
	/* Scaling types, which may reset their factors. */
	{ S(44), S(76), S(86), S(160), S(208) },
	/* What a count is worth. */
	{ S(45), S(46), S(77), S(78), S(79), S(93), S(94), S(121), S(122), S(123), S(161), S(162) },
	/* The motor's figures, which bound the limits. */
	{ S(109), S(111), S(113) },
	/* Bipolar limits, which overwrite the one-sided ones; a share, which overwrites S-0-0157. */
	{ S(91), S(92), S(138), S(272) },
};

static bool is_among(uint16_t idn, const uint16_t *row)
{
	for (size_t i = 0; i < IDNS_IN_A_ROW && row[i]; i++)
		if (row[i] == idn)
			return true;
	return false;
}

unsigned int sercos_params_stage(uint16_t idn)
{
	unsigned int stage = 0;

	while (stage < ARRAY_SIZE(stages) && !is_among(idn & ~IDN_SET_BITS, stages[stage]))
		stage++;
	return stage;
}

static bool is_live(uint16_t idn, const char *model)
{
	for (size_t i = 0; i < ARRAY_SIZE(live); i++)
		if ((!live[i].model || !strcmp(live[i].model, model)) &&
		    is_among(idn, live[i].idns))
			return true;
	return false;
}

static bool names_long_idn(const struct sercos_value *value)
{
	for (size_t i = 0; attr_type(value->attribute) == ATTR_IDN && i < sercos_value_count(value);
	     i++)
		if ((uint64_t)sercos_value_int(value, i) > UINT16_MAX)
			return true;
	return false;
}

static bool is_configured_mode(uint16_t idn, const struct sercos_drive_status *drive,
			       const struct sercos_model *model)
{
	if (sercos_idn_is_mode(idn))
		return drive->mode[idn - IDN_PRIMARY_MODE] >= 0;
	return model->mode_setup && idn == model->mode_setup->write[0].idn && drive->mode[0] >= 0;
}

const char *sercos_param_obstacle(const struct sercos_param *param,
				  const struct sercos_drive_status *drive)
{
	const struct params_record *record = record_of(param);
	const struct sercos_model *model = drive ? sercos_model_named(drive->model) : NULL;
	uint16_t idn = param->idn & ~IDN_SET_BITS;

	if (param->idn < 0)
		return "SERCOS II cannot address it";
	if (record->obstacle)
		return record->obstacle;
	if (attr_is_command(param->attribute))
		return "it is a procedure command";
	if ((param->attribute & SERCOS_ATTRIBUTE_READ_ONLY) == SERCOS_ATTRIBUTE_READ_ONLY)
		return "it is read-only";
	if (sercos_idn_is_layout(idn))
		return "the master sets it at each run-up";
	if (sercos_idn_moves(idn))
		return "it is a set-point";
	if (idn == IDN_PASSWORD)
		return "it is the password";

	model = model ?: sercos_model_identify(record->section->section.identity);
	if (drive && is_configured_mode(param->idn, drive, model))
		return "the ring file sets the mode";
	if (is_live(idn, model->name))
		return "it is a signal or a counter, not a setting";
	return names_long_idn(param->value) ? "it names an IDN that SERCOS II cannot address" :
					      NULL;
}
