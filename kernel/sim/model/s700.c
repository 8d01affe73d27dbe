// SPDX-License-Identifier: GPL-2.0
/*
 * The Kollmorgen S700: what it accepts, how it is enabled, and what it says about itself.
 */
#include "s700.h"

#define ENABLE_DELAY (2 * MODEL_NS_PER_MS)
#define UNDERVOLTAGE 0x0200
#define SSI_HOMING   8

/* S-0-0129 */
enum {
	LIMIT_SWITCH = 0x0004,
	NO_SUPPLY = 0x0010,
	STEP_TOO_LARGE = 0x0400,
	NO_HARDWARE_ENABLE = 0x0800,
};

/* S-0-0182 */
enum {
	HARDWARE_ENABLE = 0x1,
	WARM_START = 0x2,
};

static bool cycle_valid(u32 cycle)
{
	return cycle == 500000 || !(cycle % 1000000);
}

static u32 sync_instant(const struct model_drive *drive)
{
	return drive->s[S_CYCLE] == 500 ? 450000 : 0;
}

static bool is_one_of(s64 number, const u8 *values, size_t count)
{
	return number <= 0xff && memchr(values, (int)number, count);
}

static bool setting_valid(const struct model_drive *drive, u16 idn, s64 number)
{
	static const u8 modes[] = { 1, 2, 3, 4, 11, 12 };
	static const u8 velocities[] = { 0x01, 0x02, 0x09, 0x0a, 0x41, 0x42, 0x49, 0x4a };
	static const u8 positions[] = { 0x01, 0x02, 0x09, 0x0a, 0x41, 0x49, 0x4a,
					0x81, 0x82, 0x89, 0x8a, 0xc1, 0xc9 };

	switch (idn) {
	case S_MODE:
	case S_MODE + 1:
		return is_one_of(number, modes, sizeof(modes)) || (idn != S_MODE && !number);
	case S_VELOCITY_SCALING:
		return is_one_of(number, velocities, sizeof(velocities));
	case S_POSITION_SCALING:
		return is_one_of(number, positions, sizeof(positions));
	case S_ACCELERATION_SCALING:
		return !number || (number & ~MODEL_BY_PARAMETERS) == MODEL_ROTARY;
	case S_VELOCITY_POLARITY:
	case S_POSITION_POLARITY:
		return !(number & 2);
	case S_GEAR_INPUT:
	case S_GEAR_OUTPUT:
		return number <= 100 * drive->s[S_GEAR_INPUT + S_GEAR_OUTPUT - idn] &&
		       100 * number >= drive->s[S_GEAR_INPUT + S_GEAR_OUTPUT - idn];
	default:
		return true;
	}
}

static u16 check_write(struct model_drive *drive, const struct model_param *param, s64 number)
{
	u16 idn = param->idn;

	if (idn == S_POSITION_COMMAND ||
	    (idn >= S_TORQUE_COMMAND && idn <= S_NEGATIVE_TORQUE_LIMIT))
		return MODEL_E_IGNORED;
	if (!setting_valid(drive, idn, number))
		return MODEL_E_INVALID;
	if ((idn == S_VELOCITY_LIMIT && number > drive->s[S_TOP_SPEED]) ||
	    (idn == S_FORWARD_LIMIT && number > drive->s[S_VELOCITY_LIMIT]))
		return MODEL_E_ABOVE;
	if (idn == S_BACKWARD_LIMIT && -number > drive->s[S_VELOCITY_LIMIT])
		return MODEL_E_BELOW;
	return model_s700_check_io(drive, idn, number);
}

static bool needs_start(u16 idn)
{
	return idn == S_ACCELERATION_SCALING || (idn >= P_INPUT_MODE && idn < P_OUTPUT_TRIGGER) ||
	       idn == P_FEEDBACK_TYPE || idn == P_EMULATION || idn == P_SWITCHES_ON;
}

static void written(struct model_drive *drive, u16 idn)
{
	s64 *s = drive->s;

	if (needs_start(idn) && *model_idn(drive, idn) != model_started(drive, idn))
		drive->own[S700_IS_WARM] = false;
	if (idn == S_POSITION_POLARITY &&
	    ((s[idn] ^ model_started(drive, idn)) & MODEL_TRAVEL_RANGE_ON))
		drive->own[S700_IS_WARM] = false;
	if (idn == S_POSITION_SCALING && model_is_modulo(drive) != drive->own[S700_WAS_MODULO])
		drive->own[S700_IS_WARM] = false;

	if (idn == S_VELOCITY_LIMIT) {
		s[S_FORWARD_LIMIT] = s[idn];
		s[S_BACKWARD_LIMIT] = -s[idn];
		model_value_of(drive, S_FORWARD_LIMIT)->written = true;
		model_value_of(drive, S_BACKWARD_LIMIT)->written = true;
	}
	if (idn == P_MOTOR_NUMBER && *model_idn(drive, idn)) {
		*model_idn(drive, S_MOTOR_PEAK) = 4000;
		*model_idn(drive, S_MOTOR_STALL) = 2000;
	}
	if (idn == S_EXTERNAL_LINES)
		s[S_MULTIPLICATION] = model_max(1, (u32)s[S_RESOLUTION] / (4 * (u32)s[idn]));
	model_s700_io_written(drive, idn);
}

static void commission(struct model_drive *drive)
{
	if (drive->spec.option[MODEL_OPT_RESOLVER])
		model_put_number(drive, P_FEEDBACK_TYPE, S700_RESOLVER);
}

static void loaded(struct model_drive *drive)
{
	s64 type = model_started(drive, S_ACCELERATION_SCALING);

	/* The factory's value is a reserved code; its other values are times. */
	drive->s[S_ACCELERATION_SCALING] = type == MODEL_LINEAR ? 0 : type;
	if (drive->spec.option[MODEL_OPT_BAUD] >= 8 &&
	    drive->s[S_T1_MIN] == model_s700.defaults[MODEL_OPT_T1MIN])
		drive->s[S_T1_MIN] = 4;
}

static u16 diagnostic_number(const struct model_drive *drive)
{
	u16 class1 = drive->s[S_CLASS1], maker = drive->s[S_MAKER_CLASS1];

	if (drive->axis.parked)
		return 0xc;
	if (maker & NO_HARDWARE_ENABLE)
		return 9;
	if (class1 & MODEL_COMMUNICATION)
		return 6;
	if ((class1 & UNDERVOLTAGE) || (maker & NO_SUPPLY))
		return 7;
	if (maker & STEP_TOO_LARGE)
		return 8;
	if (class1)
		return class1 & MODEL_OVERTRAVEL ? 0xb : 0xa;
	if (drive->phase < 4)
		return 1;
	return drive->axis.state != MODEL_AXIS_OFF ? 5 : drive->axis.powered ? 4 : 3;
}

static u16 saved_checksum(const struct model_drive *drive)
{
	u32 sum = 0;

	for (unsigned int i = 0; i < model_s700_table.count; i++)
		sum = sum * 31 + (u32)drive->values[i].saved;
	return sum ^ sum >> 16;
}

static u16 refresh(struct model_drive *drive, const struct model_param *param)
{
	s64 *number = model_number(drive, param);

	switch (param->idn) {
	case S_VELOCITY_LIMIT:
		return drive->s[S_FORWARD_LIMIT] + drive->s[S_BACKWARD_LIMIT] ? MODEL_E_INVALID : 0;
	case S_HOMING_METHOD:
		return *model_idn(drive, P_HOMING_MODE) == SSI_HOMING ? MODEL_E_INVALID : 0;
	case S_MAKER_CLASS2:
	case S_MAKER_CLASS3:
		drive->own[S700_MAKER_CHANGES] &= ~(1 << (param->idn - S_MAKER_CLASS2));
		return 0;
	case S_DIAGNOSTIC_NUMBER:
		*number = diagnostic_number(drive);
		return 0;
	case P_CHECKSUM:
		*number = saved_checksum(drive);
		return 0;
	case P_DISTORTIONS:
		*number = drive->s[S_MST_ERRORS] + drive->s[S_MDT_ERRORS];
		return 0;
	default:
		return 0;
	}
}

/* Bit 15 of a class tells of an unread change in the maker's class, not of its value. */
static void note_maker_change(struct model_drive *drive, unsigned int index, u16 *class)
{
	s64 *seen = &drive->own[S700_SEEN_CLASS2 + index], now = drive->s[S_MAKER_CLASS2 + index];

	if (*seen != now)
		drive->own[S700_MAKER_CHANGES] |= 1 << index;
	*seen = now;
	*class &= ~MODEL_MAKERS_BIT;
	if (drive->own[S700_MAKER_CHANGES] & 1 << index)
		*class |= MODEL_MAKERS_BIT;
}

static void tick(struct model_drive *drive)
{
	s64 *s = drive->s;
	bool reset_is_a_bit = s[S_CONTROL_BIT1_IDN] == S_RESET || s[S_CONTROL_BIT2_IDN] == S_RESET;

	s[S_MAKER_CLASS3] = (drive->spec.option[MODEL_OPT_ENABLE] ? HARDWARE_ENABLE : 0) |
			    (drive->own[S700_WARM_UNTIL] ? WARM_START : 0);
	note_maker_change(drive, 0, &drive->class2);
	note_maker_change(drive, 1, &drive->class3);
	if (model_input(drive, MODEL_LIMIT_LOW) || model_input(drive, MODEL_LIMIT_HIGH))
		drive->class2 |= MODEL_OVERTRAVEL;

	if ((s[S_POSITION_SCALING] & MODEL_KIND_MASK) == MODEL_LINEAR)
		s[S_EXTERNAL_POSITION] = (s32)model_machine_counts(drive, drive->axis.position);
	s[S_VELOCITY_ERROR] = 0;
	if (drive->trace.command_idn == S_VELOCITY_COMMAND)
		s[S_VELOCITY_ERROR] = model_limit(s[S_VELOCITY_COMMAND] - s[S_VELOCITY], 0x7fff);

	drive->signals_held = drive->phase < 4 || (s[S_CYCLE] == 500 && (drive->cycle & 1));
	if (reset_is_a_bit && s[S_RESET] == 1 && !drive->own[S700_RESET_LEVEL])
		model_s700_reset(drive);
	drive->own[S700_RESET_LEVEL] = s[S_RESET];
	model_s700_io_tick(drive);
}

/* In position mode too high a speed is a fault, and so is a first set-point far from the axis. */
static void watch_step(struct model_drive *drive)
{
	const struct model_axis *axis = &drive->axis;
	s64 *s = drive->s, step;

	if (axis->owner || model_mode_command(model_selected_mode(drive)) != S_POSITION_COMMAND)
		return;
	step = model_distance(drive, axis->tracking ? axis->command : model_axis_setpoint(drive),
			      s[S_POSITION_COMMAND]);
	step = model_polar(drive, S_POSITION_POLARITY, MODEL_INVERT_COMMAND, step);
	/* A count is allowed for the rounding of a set-point at the very limit. */
	if (model_abs(step) > 1 &&
	    model_times(&axis->travel.from,
			model_from_counts(drive, MODEL_POSITION, model_abs(step) - 1)) >
		    model_from_counts(drive, MODEL_VELOCITY,
				      step > 0 ? s[S_FORWARD_LIMIT] : -s[S_BACKWARD_LIMIT]))
		model_maker_fault(drive, MODEL_MAKERS_BIT, STEP_TOO_LARGE,
				  "F28: the position command step is too large");
}

static bool interlock(struct model_drive *drive)
{
	bool wanted = (drive->control & MODEL_ON) && (drive->control & MODEL_ENABLE);
	bool running = drive->axis.state != MODEL_AXIS_OFF;

	if (!drive->spec.option[MODEL_OPT_ENABLE] &&
	    (running || (wanted && !*model_idn(drive, P_ANY_ENABLE_ORDER))))
		model_maker_fault(drive, MODEL_MAKERS_BIT, NO_HARDWARE_ENABLE,
				  "F29: enabled without the hardware enable");
	if (!(drive->control & MODEL_ENABLE))
		drive->own[S700_ENABLE_FROM] = (s64)(drive->uptime + ENABLE_DELAY);
	drive->axis.powered = model_is_charged(drive);
	if (!drive->axis.powered || (s64)drive->uptime <= drive->own[S700_ENABLE_FROM])
		return false;
	if (wanted && (drive->control & MODEL_RUN) && !drive->s[S_CLASS1] && !drive->axis.parked)
		watch_step(drive);
	return true;
}

/* The factory's ramps are steeper than the motor can follow, and some are out of range. */
static s64 rate_of(struct model_drive *drive, u16 idn, s64 top_speed)
{
	s64 counts = model_abs(*model_idn(drive, idn));
	u32 rest;

	if (!model_value_of(drive, idn)->written || !counts)
		return 0;
	if (drive->s[S_ACCELERATION_SCALING])
		return model_from_counts(drive, MODEL_ACCELERATION, counts);
	return (s64)model_divide(1000 * model_min(top_speed, 1LL << 44), counts, &rest);
}

static void limit(struct model_drive *drive, struct model_limits *limits)
{
	s64 top = limits->forward, *s = drive->s;
	u32 rest;

	limits->forward = model_from_counts(drive, MODEL_VELOCITY, s[S_FORWARD_LIMIT]);
	limits->backward = model_from_counts(drive, MODEL_VELOCITY, -s[S_BACKWARD_LIMIT]);
	limits->speed_up = rate_of(drive, S_SPEED_UP, top);
	limits->slow_down = rate_of(drive, S_SLOW_DOWN, top);
	limits->halt = limits->slow_down;
	limits->stop = rate_of(drive, P_STOP_RAMP, top);
	limits->homing_rate = rate_of(drive, S_HOMING_ACCELERATION, top);
	limits->homing_speed =
		(s64)model_divide(model_min(limits->homing_speed, 1LL << 44) * s[S_OVERRIDE], 10000,
				  &rest);
	limits->travel_range =
		drive->own[S700_FORCED_RANGE] ||
		(model_started(drive, S_POSITION_POLARITY) & MODEL_TRAVEL_RANGE_ON) ||
		(model_started(drive, P_SOFTWARE_LIMITS) & 3);
}

static void overtravel(struct model_drive *drive)
{
	if (*model_idn(drive, P_LIMIT_FAULTS))
		model_maker_fault(drive, MODEL_MAKERS_BIT, LIMIT_SWITCH,
				  "F24: the axis ran onto a limit switch");
}

static u16 set_absolute(struct model_drive *drive, u32 age)
{
	(void)age;
	return model_set_coordinate(drive, S_SET_ABSOLUTE, 0);
}

static void end_set_absolute(struct model_drive *drive)
{
	model_axis_release(drive, S_SET_ABSOLUTE);
}

static const struct model_procedure procedures[] = {
	{ S_RESET, .finish = model_s700_reset },
	{ S_CP4_CHECK, .start = model_s700_check_start, .run = model_s700_check_run,
	  .end = model_s700_check_end },
	{ S_FIND_MARKER, .start = model_marker_start, .run = model_s700_find_marker },
	{ S_HOME, .start = model_homing_start, .run = model_s700_home, .end = model_homing_end },
	{ S_PROBE, .run = model_s700_probe, .end = model_probing_end },
	{ S_DISPLACE, .start = model_s700_displace, .run = model_referencing_run,
	  .end = model_referencing_end },
	{ S_LOAD_DEFAULTS, .finish = model_s700_load_defaults },
	{ S_SAVE, .finish = model_s700_save },
	{ S_SET_ABSOLUTE, .run = set_absolute, .end = end_set_absolute },
	{},
};

const struct model_drive_type model_s700 = {
	.name = "s700",
	.table = &model_s700_table,
	.defaults = {
		[MODEL_OPT_T1MIN] = 12,
		[MODEL_OPT_TATMT] = 12,
		[MODEL_OPT_TMTSY] = 50,
		[MODEL_OPT_TMTSG] = 50,
		[MODEL_OPT_T5] = 200,
		[MODEL_OPT_MODE] = MODEL_MODE_POSITION,
		[MODEL_OPT_BAUD] = 4,
		[MODEL_OPT_HOME] = -50000,
		[MODEL_OPT_MARKER] = -100000,
		[MODEL_OPT_BOOT] = 20,
		[MODEL_OPT_WARM_START] = 100,
		MODEL_PLAIN_MACHINE,
	},
	.traits = MODEL_STEP_DOWN_FAULT | MODEL_EARLY_CYCLE_2MS | MODEL_FEED_IN_COUNTS |
		  MODEL_GEAR_AT_MOTOR | MODEL_RAMP_TIMES | MODEL_ONE_RESOLUTION,
	.rates = 2 + 4 + 8 + 16,
	.last_address = 63,
	.telegrams = BIT(2) | BIT(3) | BIT(4) | BIT(5) | BIT(11) | BIT(12) | BIT(13),
	.absent_status = MODEL_FOLLOWING,
	.absent_class3 = MODEL_AT_SPEED | MODEL_AT_STANDSTILL,
	.procedures = procedures,
	.cycle_valid = cycle_valid,
	.sync_instant = sync_instant,
	.check_write = check_write,
	.commission = commission,
	.loaded = loaded,
	.written = written,
	.refresh = refresh,
	.tick = tick,
	.check = model_s700_check,
	.interlock = interlock,
	.limit = limit,
	.overtravel = overtravel,
};
