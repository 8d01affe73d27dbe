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
#define IDNS_IN_A_ROW 14

/* Error counters, control words and bits, enables of probes and homing, a target. */
static const uint16_t signals[IDNS_IN_A_ROW] = { S(28),	 S(29),	 S(134), S(145), S(258), S(300),
						 S(302), S(346), S(404), S(405), S(406), S(407) };

/* Each row goes before the next, and all before any other IDN. */
static const uint16_t stages[][IDNS_IN_A_ROW] = {
	/* The language of the units; and what opens a V-Regler's other P IDNs. */
	{ S(265), P(126) },
	/* Scaling types, which may reset their factors. */
	{ S(44), S(76), S(86), S(160), S(208) },
	/* What a count is worth. */
	{ S(45), S(46), S(77), S(78), S(79), S(93), S(94), S(121), S(122), S(123), S(161), S(162) },
	/* An S700's motor number, which loads the figures of that motor. */
	{ P(3046) },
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
	return sercos_model_selects_mode(model, idn) && drive->mode[0] >= 0;
}

const char *sercos_param_obstacle(const struct sercos_param *param,
				  const struct sercos_drive_status *drive)
{
	const struct params_record *record = record_of(param);
	const struct sercos_model *model = drive ? sercos_model_named(drive->model) : NULL;
	const struct sercos_model *maker = sercos_model_identify(record->section->section.identity);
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

	model = model ?: maker;
	if (drive && is_configured_mode(param->idn, drive, model))
		return "the ring file sets the mode";
	/* "model = generic" drops a drive's quirks, but does not make its brake a setting. */
	if (is_among(idn, signals) || sercos_model_has_signal(model, idn) ||
	    sercos_model_has_signal(maker, idn))
		return "it is a signal or a counter, not a setting";
	return names_long_idn(param->value) ? "it names an IDN that SERCOS II cannot address" :
					      NULL;
}
