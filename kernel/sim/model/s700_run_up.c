// SPDX-License-Identifier: GPL-2.0
/*
 * The Kollmorgen S700's way up to CP4: its checks, its warm start and its reset.
 */
#include "s700.h"

#define EXTERNAL_MODE	 4
#define EXTERNAL_SCALING (MODEL_ROTARY | MODEL_BY_PARAMETERS | MODEL_AT_LOAD)
#define MOST_TURNS	 1024
#define FINE_RESOLUTION	 (1 << 20)

/* The bits of S-0-0011 and S-0-0129 that only a cold start clears. */
#define COLD_CLASS1	  0x04f4
#define COLD_MAKER_CLASS1 0x00eb

static void check_slots(struct model_verdict *verdict)
{
	const s64 *s = verdict->drive->s;

	model_require(verdict, s[S_CONTROL_CYCLE] == s[S_CYCLE], S_CONTROL_CYCLE,
		      "must equal S-0-0002");
	model_require(verdict, s[S_T1] > s[S_T1_MIN], S_T1, "the AT must start after t1min");
}

static void default_instants(struct model_drive *drive)
{
	s64 *s = drive->s;

	if (!model_value_of(drive, S_T3)->fresh)
		s[S_T3] = s[S_CYCLE];
	if (!model_value_of(drive, S_T4)->fresh)
		s[S_T4] = model_max(0, s[S_CYCLE] - s[S_T5]);
}

static bool is_linear(const struct model_drive *drive)
{
	return (drive->s[S_POSITION_SCALING] & MODEL_KIND_MASK) == MODEL_LINEAR;
}

static void check_scaling(struct model_verdict *verdict)
{
	const struct model_drive *drive = verdict->drive;
	const s64 *s = drive->s;
	s64 turn = is_linear(drive) ? s[S_FEED] : s[S_RESOLUTION];
	s64 primary = s[S_MODE] & MODEL_MODE_MASK, secondary = s[S_MODE + 1] & MODEL_MODE_MASK;

	model_require(verdict,
		      primary == secondary || model_min(primary, secondary) < MODEL_MODE_POSITION,
		      S_MODE + 1, "mixes motor and external encoder with S-0-0032");
	if (!model_is_modulo(drive))
		return;
	model_require(verdict, s[S_GEAR_INPUT] == s[S_GEAR_OUTPUT], S_GEAR_INPUT,
		      "a gear does not go with modulo");
	model_require(verdict, turn >= FINE_RESOLUTION || s[S_MODULO] < MOST_TURNS * turn, S_MODULO,
		      "must be less than 1024 turns");
	model_require(verdict, !((u32)s[S_MODULO] % (u32)turn), S_MODULO,
		      "must be a multiple of the resolution");
}

/**
 * model_s700_check() - the S700's part of both transition checks
 * @verdict: of the check under way
 */
void model_s700_check(struct model_verdict *verdict)
{
	struct model_drive *drive = verdict->drive;

	if (drive->phase == 2) {
		default_instants(drive);
		check_slots(verdict);
		return;
	}
	check_scaling(verdict);
	model_require(verdict, !drive->s[S_CLASS1] || drive->axis.parked, S_CLASS1,
		      "a fault has not been reset");
}

/* What the run-up changes unasked. */
static void adjust_settings(struct model_drive *drive)
{
	s64 *s = drive->s;
	s64 resolution = s[S_RESOLUTION], range = model_min(MOST_TURNS * s[S_FEED], 0x7fffffff);

	if ((s[S_MODE] & MODEL_MODE_MASK) == EXTERNAL_MODE ||
	    (s[S_MODE + 1] & MODEL_MODE_MASK) == EXTERNAL_MODE)
		s[S_POSITION_SCALING] = EXTERNAL_SCALING | (s[S_POSITION_SCALING] & MODEL_MODULO);
	if (!is_linear(drive) && (resolution < 1 << 16 || (resolution & (resolution - 1))))
		s[S_POSITION_SCALING] |= MODEL_MODULO;
	model_scaling_update(drive);

	drive->own[S700_FORCED_RANGE] = is_linear(drive) && !model_is_modulo(drive);
	if (!drive->own[S700_FORCED_RANGE])
		return;
	s[S_POSITION_POLARITY] |= MODEL_TRAVEL_RANGE_ON;
	if (!s[S_HIGHEST_POSITION] && !s[S_LOWEST_POSITION]) {
		s[S_HIGHEST_POSITION] = range;
		s[S_LOWEST_POSITION] = -range;
	}
	s[S_HIGHEST_POSITION] = model_limit(s[S_HIGHEST_POSITION], range);
	s[S_LOWEST_POSITION] = model_limit(s[S_LOWEST_POSITION], range);
}

/**
 * model_s700_check_start() - begin S-0-0128, with a warm start if one is due
 * @drive: the drive
 */
void model_s700_check_start(struct model_drive *drive)
{
	u64 duration = drive->spec.option[MODEL_OPT_WARM_START] * MODEL_NS_PER_MS;

	if (!drive->own[S700_IS_WARM])
		drive->own[S700_WARM_UNTIL] = (s64)(drive->uptime + duration);
}

/**
 * model_s700_check_run() - spend a cycle on S-0-0128
 * @drive: the drive
 * @age: of the command
 *
 * Return: an &enum model_command_status.
 */
u16 model_s700_check_run(struct model_drive *drive, u32 age)
{
	if (age < MODEL_SHORT_COMMAND || (s64)drive->uptime < drive->own[S700_WARM_UNTIL])
		return MODEL_COMMAND_RUNNING;
	if (drive->own[S700_WARM_UNTIL]) {
		model_memory_start(drive);
		drive->spec.type->loaded(drive);
		drive->own[S700_IS_WARM] = true;
		drive->own[S700_WAS_MODULO] = model_is_modulo(drive);
	}
	drive->own[S700_WARM_UNTIL] = 0;
	adjust_settings(drive);
	return model_outcome(model_check_cp4(drive));
}

/**
 * model_s700_check_end() - cancel S-0-0128; a warm start that was cut short stays due
 * @drive: the drive
 */
void model_s700_check_end(struct model_drive *drive)
{
	drive->own[S700_WARM_UNTIL] = 0;
}

/**
 * model_s700_reset() - carry out S-0-0099, which may restart the drive
 * @drive: the drive
 *
 * Return: false if that is needed and P-0-3016 forbids it.
 */
bool model_s700_reset(struct model_drive *drive)
{
	if (drive->phase == 4 && (drive->control & MODEL_ON) && (drive->control & MODEL_ENABLE))
		return true;
	if (!(drive->s[S_CLASS1] & COLD_CLASS1) && !(drive->s[S_MAKER_CLASS1] & COLD_MAKER_CLASS1))
		return model_reset_faults(drive);
	drive->must_restart = !*model_idn(drive, P_NO_COLD_START);
	return drive->must_restart;
}

/**
 * model_s700_load_defaults() - carry out S-0-0262
 * @drive: the drive
 *
 * Return: true.
 */
bool model_s700_load_defaults(struct model_drive *drive)
{
	drive->own[S700_IS_WARM] = false;
	return model_load_defaults(drive);
}

/**
 * model_s700_save() - carry out S-0-0264
 * @drive: the drive
 *
 * Return: true.
 */
bool model_s700_save(struct model_drive *drive)
{
	struct model_value *resolution = model_value_of(drive, S_RESOLUTION);
	struct model_value *acceleration = model_value_of(drive, S_ACCELERATION_SCALING);
	s64 old_resolution = resolution->saved, old_acceleration = acceleration->saved;
	const s64 storable = 1 << 16 | 1 << 20 | 1 << 24 | 1 << 28;

	model_save(drive);
	if ((resolution->saved & (resolution->saved - 1)) || !(resolution->saved & storable))
		resolution->saved = old_resolution;
	if (acceleration->saved & MODEL_BY_PARAMETERS)
		acceleration->saved = old_acceleration;
	return true;
}
