// SPDX-License-Identifier: GPL-2.0
/*
 * The Baumueller b maXX 4400 with the module BM4-O-SER-01.
 */
#include "procedure.h"

#define GRID 125
/* The manual says that t1min and tMTSG depend on the telegram, but not by how much. */
#define US_PER_FURTHER_IDN    5
#define CONFIGURABLE_TELEGRAM 7

enum {
	S_STATUS_SIGNALS = 26,
	S_CONTROL_SIGNALS = 27,
	S_SPEED_THRESHOLD = 125,
	S_SIGNAL_STATUS = 144,
	S_SIGNAL_CONTROL = 145,
	S_SPEED_WINDOW = 157,
	S_ON_DELAY = 206,
	S_SPEED_WINDOW_SHARE = 272,
	S_OVERLOAD_WARNING = 310, /* the first of four, as the bits of S-0-0012 */
	S_TARGET_TOO_FAST = 315,
	S_BELOW_THRESHOLD = 332,
	S_IN_COARSE_POSITION = 341,
	S_SERVICE_LOG = 373,
	S_COMMAND_LOG = 374,
	S_DIAGNOSTIC_LOG = 375,
	S_ACTIVE_TARGET = 430,
	P_IGNORE_ENABLE = MODEL_P(832),
	P_CONTROLLER_MODE = MODEL_P(1000),
};

/* S-0-0013 */
enum {
	BELOW_THRESHOLD = 0x0004,
	IN_COARSE_POSITION = 0x0800,
};

enum own_state {
	ON_FROM,
	LOGGED_STEP,
	LOGGED_COMMAND,
	LOGGED_FAULT,
};

static const struct {
	u16 mode;
	s16 controller_mode;
} modes[] = {
	{ 0x0000, 0 },	{ 0x0001, -2 }, { 0x0002, -3 }, { 0x0003, -4 }, { 0x0004, -4 },
	{ 0x0005, -4 }, { 0x000b, -4 }, { 0x000c, -4 }, { 0x000d, -4 }, { 0x0013, 1 },
	{ 0x8001, -5 }, { 0x8002, -1 }, { 0x8003, 1 },	{ 0x8004, 2 },	{ 0x8007, 6 },
};

static size_t find_mode(s64 mode)
{
	size_t i = 0;

	while (i < ARRAY_SIZE(modes) && modes[i].mode != mode)
		i++;
	return i;
}

static bool cycle_valid(u32 cycle)
{
	return !(cycle % 1000000);
}

static bool setting_valid(u16 idn, s64 number)
{
	const s64 kind = MODEL_ROTARY | MODEL_BY_PARAMETERS;

	if (idn >= S_MODE && idn <= S_LAST_MODE)
		return find_mode(number) < ARRAY_SIZE(modes);
	if (idn == S_VELOCITY_SCALING)
		return !(number & ~(kind | MODEL_PER_SECOND | MODEL_AT_LOAD));
	if (idn == S_ACCELERATION_SCALING || idn == S_TORQUE_SCALING)
		return !(number & ~kind);
	return idn == S_LANGUAGE ? number <= 1 : model_scaling_valid(idn, number);
}

static u16 check_write(struct model_drive *drive, const struct model_param *param, s64 number)
{
	u16 idn = param->idn;

	if ((idn == S_CONTROL_BIT1_IDN || idn == S_CONTROL_BIT2_IDN) && number && drive->s[idn] &&
	    number != drive->s[idn])
		return MODEL_E_INVALID;
	return setting_valid(idn, number) ? 0 : MODEL_E_INVALID;
}

static void set_view(struct model_drive *drive, u16 idn, s64 number)
{
	drive->s[idn] = number;
	model_value_of(drive, idn)->written = true;
}

static void written(struct model_drive *drive, u16 idn)
{
	s64 *s = drive->s;
	u32 rest;

	if (idn == S_VELOCITY_LIMIT) {
		set_view(drive, S_FORWARD_LIMIT, s[idn]);
		set_view(drive, S_BACKWARD_LIMIT, -s[idn]);
	} else if (idn == S_FORWARD_LIMIT || idn == S_BACKWARD_LIMIT) {
		set_view(drive, S_VELOCITY_LIMIT,
			 model_min(model_max(s[S_FORWARD_LIMIT], -s[S_BACKWARD_LIMIT]),
				   0x7fffffff));
	} else if (idn == S_SPEED_WINDOW_SHARE) {
		/* 0.01 % of a speed in 0.0001 rpm */
		s64 window = (s64)model_divide(s[idn] * s[S_TOP_SPEED], 10000, &rest) * MODEL_RPM;

		window = (s64)model_divide(window, 10000, &rest);
		set_view(drive, S_SPEED_WINDOW,
			 model_min(model_to_counts(drive, MODEL_VELOCITY, window), 0x7fffffff));
	}
}

static u16 refresh(struct model_drive *drive, const struct model_param *param)
{
	size_t mode = find_mode(drive->s[S_MODE + drive->axis.mode_number]);

	if (param->idn == P_CONTROLLER_MODE && mode < ARRAY_SIZE(modes))
		*model_number(drive, param) = modes[mode].controller_mode;
	return 0;
}

/* The newest entry comes first. Nothing is added while the master reads the list. */
static void log_change(struct model_drive *drive, u16 idn, enum own_state state, s64 event,
		       u32 entry)
{
	const struct model_service *service = &drive->service;
	struct model_value *log;

	if (event == drive->own[state] ||
	    (service->done && service->open && service->open->idn == idn))
		return;
	drive->own[state] = event;
	if (!event)
		return;
	log = model_value_of(drive, idn);
	log->length = model_min(log->length + 4, log->capacity);
	memmove(log->data + 4, log->data, log->length - 4);
	model_put(log->data, 4, entry);
}

static void keep_logs(struct model_drive *drive)
{
	const struct model_service *service = &drive->service;
	const struct model_command *command = drive->commands;
	bool failed = drive->command_count && command->status == MODEL_COMMAND_FAILED;
	u32 fault = drive->s[S_MAKER_CLASS1] ?: drive->s[S_CLASS1];

	log_change(drive, S_SERVICE_LOG, LOGGED_STEP,
		   service->status & MODEL_SERVICE_ERROR ? service->status : 0,
		   (u32)service->reply << 16 |
			   (service->open ? service->open->idn : service->word));
	log_change(drive, S_COMMAND_LOG, LOGGED_COMMAND, failed,
		   (u32)command->status << 16 | command->idn);
	log_change(drive, S_DIAGNOSTIC_LOG, LOGGED_FAULT, fault, fault << 16 | drive->phase);
}

static void pass_signals(struct model_drive *drive)
{
	const struct model_value *status = model_value_of(drive, S_STATUS_SIGNALS);
	const struct model_value *control = model_value_of(drive, S_CONTROL_SIGNALS);
	s64 *s = drive->s;

	s[S_SIGNAL_STATUS] = 0;
	for (unsigned int at = 0; at < status->length; at += 2) {
		const struct model_param *param = model_find(drive, model_get16(status->data + at));

		if (param)
			s[S_SIGNAL_STATUS] |= (*model_number(drive, param) & 1) << at / 2;
	}
	for (unsigned int at = 0; at < control->length && drive->phase == 4; at += 2) {
		const struct model_param *param =
			model_find(drive, model_get16(control->data + at));

		if (param && (param->flags & MODEL_CONTROL_SIGNAL))
			*model_number(drive, param) = s[S_SIGNAL_CONTROL] >> at / 2 & 1;
	}
}

static void report_target(struct model_drive *drive)
{
	s64 *s = drive->s, target = drive->interpolation.target;

	s[S_TARGET_TOO_FAST] = model_abs(s[S_TARGET_VELOCITY]) >
			       model_min(s[S_FORWARD_LIMIT], -s[S_BACKWARD_LIMIT]);
	if (!drive->axis.interpolating)
		return;
	*model_idn(drive, S_ACTIVE_TARGET) = target;
	if (drive->axis.limits.travel_range && s[S_REFERENCED] && !model_is_modulo(drive) &&
	    (target > s[S_HIGHEST_POSITION] || target < s[S_LOWEST_POSITION])) {
		s[S_OUTSIDE_RANGE] = 1;
		drive->class2 |= MODEL_OVERTRAVEL;
	}
}

static s64 time_for_list(const struct model_drive *drive, u16 list)
{
	s64 further = model_value_of(drive, list)->length / 2 - 1;

	if (drive->s[S_TELEGRAM] != CONFIGURABLE_TELEGRAM)
		return 0;
	return model_max(further, 0) * US_PER_FURTHER_IDN;
}

static void tick(struct model_drive *drive)
{
	const s32 *option = drive->spec.option;
	s64 *s = drive->s;

	if (drive->phase == 2) {
		s[S_T1_MIN] = option[MODEL_OPT_T1MIN] + time_for_list(drive, S_AT_LIST);
		s[S_T_MTSG] = option[MODEL_OPT_TMTSG] + time_for_list(drive, S_MDT_LIST);
	}
	s[S_AT_SPEED] = drive->trace.command_idn == S_VELOCITY_COMMAND &&
			model_abs(s[S_VELOCITY] - s[S_VELOCITY_COMMAND]) <= s[S_SPEED_WINDOW];
	s[S_BELOW_THRESHOLD] = model_abs(s[S_VELOCITY]) < s[S_SPEED_THRESHOLD];
	s[S_IN_COARSE_POSITION] = s[S_IN_POSITION];
	drive->class3 |= (s[S_AT_SPEED] ? MODEL_AT_SPEED : 0) |
			 (s[S_BELOW_THRESHOLD] ? BELOW_THRESHOLD : 0) |
			 (s[S_IN_POSITION] ? IN_COARSE_POSITION : 0);
	for (unsigned int i = 0; i < 4; i++)
		s[S_OVERLOAD_WARNING + i] = drive->class2 >> i & 1;
	/* An error takes the drive back to state 1, also where the axis is not stepped. */
	if (s[S_CLASS1] && drive->axis.state == MODEL_AXIS_OFF)
		drive->axis.powered = false;
	report_target(drive);
	pass_signals(drive);
	keep_logs(drive);
}

static void check(struct model_verdict *verdict)
{
	const struct model_drive *drive = verdict->drive;
	const s64 *s = drive->s;

	if (drive->phase == 2) {
		model_require(verdict, !((u32)s[S_T3] % GRID), S_T3, "not a multiple of 125 us");
		model_require(verdict, !((u32)s[S_T4] % GRID), S_T4, "not a multiple of 125 us");
	} else if (model_is_modulo(drive) &&
		   (s[S_POSITION_SCALING] & MODEL_KIND_MASK) == MODEL_ROTARY) {
		model_require(verdict, !((u32)s[S_MODULO] % (u32)s[S_RESOLUTION]), S_MODULO,
			      "must be a multiple of S-0-0079");
	}
}

/* State 2 is reached only with bits 15 and 14 low. */
static bool interlock(struct model_drive *drive)
{
	bool ignores_enable = model_started(drive, P_IGNORE_ENABLE) & 1;
	u16 bits = ignores_enable ? MODEL_ON : MODEL_ON | MODEL_ENABLE;
	struct model_axis *axis = &drive->axis;

	if (!drive->spec.option[MODEL_OPT_ENABLE] || !model_is_charged(drive) ||
	    (axis->state == MODEL_AXIS_OFF && (drive->s[S_CLASS1] || !drive->commanded)))
		axis->powered = false;
	else if (!(drive->control & bits))
		axis->powered = true;
	if (ignores_enable)
		drive->control |= MODEL_ENABLE;

	/* S-0-0206, in 0.1 ms, holds the set-points back after the torque has come on. */
	if (axis->state == MODEL_AXIS_OFF)
		drive->own[ON_FROM] = (s64)drive->uptime + drive->s[S_ON_DELAY] * 100000;
	if ((s64)drive->uptime < drive->own[ON_FROM])
		drive->control &= ~MODEL_RUN;
	return axis->powered;
}

static void limit(struct model_drive *drive, struct model_limits *limits)
{
	const s64 *s = drive->s;

	limits->forward = model_min(limits->forward,
				    model_from_counts(drive, MODEL_VELOCITY, s[S_FORWARD_LIMIT]));
	limits->backward = model_min(limits->backward, model_from_counts(drive, MODEL_VELOCITY,
									 -s[S_BACKWARD_LIMIT]));
}

const struct model_drive_type model_bmaxx = {
	.name = "bmaxx",
	.table = &model_bmaxx_table,
	.defaults = {
		[MODEL_OPT_T1MIN] = 80,
		[MODEL_OPT_TATMT] = 50,
		[MODEL_OPT_TMTSY] = 80,
		[MODEL_OPT_TMTSG] = 80,
		[MODEL_OPT_T5] = 10,
		[MODEL_OPT_MODE] = MODEL_MODE_VELOCITY,
		[MODEL_OPT_HOME] = 200000,
		[MODEL_OPT_MARKER] = 300000,
		[MODEL_OPT_BOOT] = 1100,
		[MODEL_OPT_JITTER] = 1,
		MODEL_PLAIN_MACHINE,
	},
	.traits = MODEL_NUMBERED_FAULTS | MODEL_ONE_COMMAND | MODEL_BASIC_ERRORS | MODEL_LATE_DATA |
		  MODEL_COLD_AT_FIRST,
	.rates = 2 + 4,
	.last_address = MODEL_MAX_DRIVES,
	.telegrams = BIT(3) | BIT(4),
	.absent_status = MODEL_FOLLOWING,
	.cycle_valid = cycle_valid,
	.check_write = check_write,
	.written = written,
	.refresh = refresh,
	.tick = tick,
	.check = check,
	.interlock = interlock,
	.limit = limit,
};
