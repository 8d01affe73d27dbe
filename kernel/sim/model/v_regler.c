// SPDX-License-Identifier: GPL-2.0
/*
 * The Baumueller V-Regler with its SERCOS option card. Mode, telegram and cycle are settings of
 * the controller, which the standard IDNs do not reach, and which count from its next start.
 */
#include "procedure.h"

#define SPEED_CONTROL	       (-3)
#define SYNCHRONOUS	       (-5)
#define RAMP_INPUT	       2
#define ANGLE_INPUT	       258
#define DYNAMIC_DEVIATION      0x0601
#define HOMING_SPEED	       (60 * MODEL_RPM)
#define HOMING_RATE	       (80 * MODEL_REVOLUTION)
#define FOLLOWING_WINDOW_TURNS 2
/* Bits 8 to 11: it shows neither an operation mode nor a change of class 3. */
#define UNUSED_STATUS 0x0f00

enum {
	S_STANDSTILL_CURRENT = 111,
	P_RAMP_UP = MODEL_P(3),
	P_RAMP_DOWN = MODEL_P(10),
	P_TORQUE_LIMIT = MODEL_P(53),
	P_CURRENT = MODEL_P(72),
	P_MODE = MODEL_P(122),
	P_ERROR = MODEL_P(124),
	P_SOURCE = MODEL_P(126),
	P_MONITORING_TIME = MODEL_P(128),
	P_SYNC_SLOT = MODEL_P(167),
	P_TURNS = MODEL_P(218),
	P_ANGLE = MODEL_P(219),
	P_HOMING_MODE = MODEL_P(414),
	P_FIRST_TARGET = MODEL_P(470),
	P_SECOND_TARGET = MODEL_P(472),
	P_LAYOUT = MODEL_P(480),
	P_EXTRA_SOURCE = MODEL_P(490),
};

/* P-0-0480 */
enum {
	TELEGRAM_MASK = 0x000f,
	WITH_CURRENT = 0x0100,
	WITH_TORQUE_LIMIT = 0x1000,
};

enum own_state {
	SWITCHED_ON, /* state 3 */
};

static bool cycle_valid(u32 cycle)
{
	return !(cycle % 500000);
}

static bool link_is_open(struct model_drive *drive)
{
	return (*model_idn(drive, P_SOURCE) & ~1) == 0x000c;
}

static bool resolution_valid(u32 resolution)
{
	u32 step = 1;

	for (u32 from = 1 << 15; from <= resolution && from < 1 << 22; from *= 2)
		step *= 2;
	return resolution && resolution < 1 << 22 && !(resolution % step);
}

static bool setting_valid(u16 idn, s64 number)
{
	const s64 kind = MODEL_ROTARY | MODEL_BY_PARAMETERS;

	switch (idn) {
	case S_VELOCITY_SCALING:
		return !(number & ~(kind | MODEL_PER_SECOND));
	case S_POSITION_SCALING:
		return !(number & ~(kind | MODEL_MODULO));
	case S_RESOLUTION:
		return resolution_valid(number);
	case S_MODULO:
		return number > 0 && number <= 0x7fffffff;
	case P_MODE:
		return number == SPEED_CONTROL || number == SYNCHRONOUS;
	default:
		return true;
	}
}

static u16 check_write(struct model_drive *drive, const struct model_param *param, s64 number)
{
	if (param->idn == S_VELOCITY_COMMAND)
		return MODEL_E_PROTECTED;
	if (param->idn >= MODEL_P(0) && param->idn != P_SOURCE && !link_is_open(drive))
		return MODEL_E_PROTECTED;
	return setting_valid(param->idn, number) ? 0 : MODEL_E_INVALID;
}

static void commission(struct model_drive *drive)
{
	const s32 *option = drive->spec.option;
	s32 layout = option[MODEL_OPT_LAYOUT];
	bool speed = layout ? (layout & TELEGRAM_MASK) == 3 :
			      option[MODEL_OPT_MODE] == MODEL_MODE_VELOCITY;

	model_put_number(drive, P_MODE, speed ? SPEED_CONTROL : SYNCHRONOUS);
	model_put_number(drive, P_FIRST_TARGET, speed ? RAMP_INPUT : ANGLE_INPUT);
	model_put_number(drive, P_LAYOUT, layout);
	if (layout & WITH_TORQUE_LIMIT)
		model_put_number(drive, P_SECOND_TARGET, P_TORQUE_LIMIT - MODEL_P(0));
	if (layout & WITH_CURRENT)
		model_put_number(drive, P_EXTRA_SOURCE, P_CURRENT - MODEL_P(0));
	model_put_number(drive, P_SYNC_SLOT, option[MODEL_OPT_CYCLE]);
	model_put_number(drive, P_MONITORING_TIME, option[MODEL_OPT_CYCLE] / 100);
}

/* Gives the common code what the controller has in place of the standard's IDNs. */
static void loaded(struct model_drive *drive)
{
	bool speed = model_started(drive, P_MODE) == SPEED_CONTROL;
	s64 *s = drive->s;

	for (int idn = S_MODE; idn <= S_LAST_MODE; idn++)
		s[idn] = speed ? MODEL_MODE_VELOCITY : MODEL_MODE_POSITION | MODEL_MODE_NO_LAG;
	s[S_HOMING_METHOD] = MODEL_NO_SWITCH;
	if (!(*model_idn(drive, P_HOMING_MODE) & 1))
		s[S_HOMING_METHOD] |= MODEL_HOME_BACKWARD;
	s[S_TORQUE_SCALING] = MODEL_BY_PARAMETERS;
	s[S_TORQUE_FACTOR] = 1;
	s[S_TORQUE_EXPONENT] = -2;
}

static void coarsen(s64 *number, s32 step)
{
	*number -= (s32)*number % step;
}

/* S-0-0051 stands for the controller's own count of turns and angle. */
static void set_position(struct model_drive *drive, s64 position)
{
	s64 shift = model_polar(drive, S_POSITION_POLARITY, MODEL_INVERT_FEEDBACK,
				position - model_axis_position(drive));

	drive->axis.origin += model_from_counts(drive, MODEL_POSITION, shift);
}

static void written(struct model_drive *drive, u16 idn)
{
	s64 *s = drive->s;

	if (idn == S_HOMING_METHOD)
		*model_idn(drive, P_HOMING_MODE) = s[idn] & MODEL_HOME_BACKWARD ? -1002 : -1001;
	if (idn == S_POSITION)
		set_position(drive, s[idn]);
	if (idn == S_POSITION_GAIN)
		s[idn] = model_max(6, s[idn] - (u32)s[idn] % 6);
	if (idn == S_STANDSTILL_CURRENT)
		coarsen(&s[idn], 100);
	if (idn == S_TOP_SPEED)
		coarsen(&s[idn], 10000);
	loaded(drive);
}

static u16 refresh(struct model_drive *drive, const struct model_param *param)
{
	s64 position = drive->axis.position + drive->axis.origin;
	s64 *number = model_number(drive, param);

	if (param->idn == S_CLASS1)
		*number = drive->s[S_CLASS1] & ~MODEL_COMMUNICATION;
	/* The card acknowledges a fault by itself, so the code lasts only as long as its cause. */
	if (param->idn == P_ERROR)
		*number = drive->injected.fault_cause ? drive->injected.fault_code : 0;
	if (param->idn == P_TURNS || param->idn == P_ANGLE)
		*number = position >> (param->idn == P_TURNS ? 32 : 16) & 0xffff;
	return 0;
}

static void tick(struct model_drive *drive)
{
	drive->class2 &= 0x0007;
	drive->class3 = 0;
	/* Status bit 12 is the warning itself, not its change. */
	drive->s[S_CLASS2] = drive->class2;
	drive->changes = drive->class2 ? MODEL_CLASS2_CHANGE : 0;
	drive->s[S_MONITORING_WINDOW] =
		model_to_counts(drive, MODEL_POSITION, FOLLOWING_WINDOW_TURNS * MODEL_REVOLUTION);
}

static bool layout_exists(s64 layout)
{
	return !layout || (layout & ~WITH_CURRENT) == 4 ||
	       (layout & ~(WITH_CURRENT | WITH_TORQUE_LIMIT)) == 3;
}

static void lay_out(struct model_verdict *verdict)
{
	struct model_drive *drive = verdict->drive;
	s64 layout = model_started(drive, P_LAYOUT), type = drive->s[S_TELEGRAM];
	s64 base = layout ? layout & TELEGRAM_MASK : type;

	model_require(verdict, layout_exists(layout), P_LAYOUT, "no such telegram");
	model_require(verdict, layout ? type == 7 : type == 3 || type == 4, S_TELEGRAM,
		      "is not the telegram of P-0-0480");
	model_require(verdict,
		      model_started(drive, P_FIRST_TARGET) ==
			      (base == 3 ? RAMP_INPUT : ANGLE_INPUT),
		      P_FIRST_TARGET, "does not take the set-point of this telegram");

	model_map(drive, false, base == 3 ? S_VELOCITY_COMMAND : S_POSITION_COMMAND);
	if (layout & WITH_TORQUE_LIMIT)
		model_map(drive, false, P_TORQUE_LIMIT);
	model_map(drive, true, S_POSITION);
	if (layout & WITH_CURRENT)
		model_map(drive, true, P_CURRENT);
}

static void check(struct model_verdict *verdict)
{
	struct model_drive *drive = verdict->drive;
	const s64 *s = drive->s;

	if (drive->phase == 2)
		return;
	model_require(verdict, link_is_open(drive), P_SOURCE, "must be 0x000C or 0x000D");
	model_require(verdict, model_started(drive, P_SYNC_SLOT) == s[S_CYCLE], P_SYNC_SLOT,
		      "was not the cycle time when the drive started");
	model_require(verdict, model_started(drive, P_MONITORING_TIME) * 100 == s[S_CYCLE],
		      P_MONITORING_TIME, "was not ten cycles when the drive started");
	model_require(verdict,
		      !model_is_modulo(drive) || !((u32)s[S_MODULO] % (u32)s[S_RESOLUTION]),
		      S_MODULO, "must be a multiple of S-0-0079");
}

/* The way to torque leads through the control bits 00x, then 01x. */
static bool interlock(struct model_drive *drive)
{
	u16 bits = drive->control & (MODEL_ON | MODEL_ENABLE);
	struct model_axis *axis = &drive->axis;

	if (!drive->spec.option[MODEL_OPT_ENABLE] || !model_is_charged(drive) ||
	    (axis->state == MODEL_AXIS_OFF && (drive->s[S_CLASS1] || !drive->commanded)))
		axis->powered = false;
	else if (!bits)
		axis->powered = true;

	if (!axis->powered || !bits)
		drive->own[SWITCHED_ON] = false;
	else if (bits == MODEL_ENABLE)
		drive->own[SWITCHED_ON] = true;
	return drive->own[SWITCHED_ON];
}

/* The ramp generator takes so many ms from standstill to S-0-0113, which is in 0.0001 rpm. */
static s64 ramp_rate(struct model_drive *drive, u16 idn)
{
	u32 time = *model_idn(drive, idn), rest;

	if (!time || drive->s[S_MODE] != MODEL_MODE_VELOCITY)
		return 0;
	return (s64)model_divide(model_abs(drive->s[S_TOP_SPEED]) * MODEL_RPM, 10 * time, &rest);
}

static void limit(struct model_drive *drive, struct model_limits *limits)
{
	limits->speed_up = ramp_rate(drive, P_RAMP_UP);
	limits->slow_down = ramp_rate(drive, P_RAMP_DOWN);
	limits->homing_speed = HOMING_SPEED;
	limits->homing_rate = HOMING_RATE;
}

/* A bad module code, a wrong adapter or a mute encoder outlasts every reset. */
static bool reset(struct model_drive *drive)
{
	s64 code = drive->s[S_MAKER_CLASS1] & ~0x0200;

	return (code >= 0x0801 && code <= 0x0803) || model_reset_faults(drive);
}

static u16 probe(struct model_drive *drive, u32 age)
{
	(void)age;
	model_probe(drive, 0, drive->s[S_PROBE_ENABLE], false);
	return MODEL_COMMAND_RUNNING;
}

static const struct model_procedure procedures[] = {
	{ S_RESET, .finish = reset },
	{ S_PROBE, .run = probe, .end = model_probing_end },
	{},
};

const struct model_drive_type model_v_regler = {
	.name = "v-regler",
	.table = &model_v_regler_table,
	.defaults = {
		[MODEL_OPT_T1MIN] = 20,
		[MODEL_OPT_TATMT] = 10,
		[MODEL_OPT_TMTSY] = 80,
		[MODEL_OPT_TMTSG] = 80,
		[MODEL_OPT_T5] = 80,
		[MODEL_OPT_TATAT] = 10,
		[MODEL_OPT_MODE] = MODEL_MODE_POSITION,
		[MODEL_OPT_BAUD] = 4,
		[MODEL_OPT_HOME] = 200000,
		[MODEL_OPT_MARKER] = 300000,
		[MODEL_OPT_BOOT] = 20,
		[MODEL_OPT_CHARGE] = 3000,
		[MODEL_OPT_JITTER] = 2,
		[MODEL_OPT_CYCLE] = 1000,
		[MODEL_OPT_ANY_SIGNAL] = 1,
		MODEL_PLAIN_MACHINE,
	},
	.traits = MODEL_NUMBERED_FAULTS | MODEL_ONE_COMMAND | MODEL_COUNTS_MDTS_IN_CP3,
	.rates = 2 + 4,
	.last_address = MODEL_MAX_DRIVES,
	.absent_status = MODEL_FOLLOWING | UNUSED_STATUS,
	.deviation_code = DYNAMIC_DEVIATION,
	.procedures = procedures,
	.cycle_valid = cycle_valid,
	.check_write = check_write,
	.commission = commission,
	.loaded = loaded,
	.written = written,
	.refresh = refresh,
	.tick = tick,
	.lay_out = lay_out,
	.check = check,
	.interlock = interlock,
	.limit = limit,
};
