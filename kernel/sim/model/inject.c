// SPDX-License-Identifier: GPL-2.0
/*
 * The side door's commands for working the machine and for causing faults.
 */
#include "request.h"

#define MILLION 1000000

static void do_set(struct request *request)
{
	struct model_drive *drive = take_drive(request);
	struct model_word name = model_next_word(&request->rest);
	struct model_word digits = model_next_word(&request->rest);
	enum model_option option;
	s32 value;

	request->bad_usage |= !digits.length;
	if (!complete(request))
		return;
	request->reply->error = model_parse_setting(&drive->spec, name, digits, &option, &value);
	if (request->reply->error)
		return;
	drive->spec.option[option] = value;
	model_machine_build(drive);
}

static void do_input(struct request *request)
{
	static const char *const levels[] = { "0", "1", "auto" };
	struct model_drive *drive = take_drive(request);
	unsigned int input = take_choice(request, model_input_names, MODEL_SWITCHES);
	unsigned int level = take_choice(request, levels, ARRAY_SIZE(levels));

	if (!complete(request))
		return;
	if (level <= 1)
		model_machine_force(drive, input, level);
	else
		model_machine_release(drive, input);
}

static bool fits(const struct model_param *param, s64 number)
{
	s64 span = 1LL << model_min(8LL * model_item_size(param), 62);

	if (model_is_signed(param))
		number += span / 2;
	return number >= 0 && number < span;
}

static const char *put(struct model_drive *drive, const struct model_param *param, s64 number)
{
	if (!param)
		return "no such IDN";
	if (model_is_list(param) || (param->attribute & MODEL_COMMAND))
		return "this IDN is a list or a command, not a number";
	/* The time slots and the layout of a running ring rest on these. */
	if (param->idn <= S_MDT_LIST || param->idn == S_T2)
		return "only the master or the drive itself sets this IDN";
	if (model_is_read_only(param) && param->idn != S_MAKER_CLASS3)
		return "this IDN is read-only";
	if (!fits(param, number) || model_panel_write(drive, param, number))
		return "the drive refuses this value";
	return NULL;
}

static void do_put(struct request *request)
{
	struct model_drive *drive = take_drive(request);
	const struct model_param *param = model_find(drive, take_idn(request));
	s64 number = take_number(request, -LARGEST_COUNT, LARGEST_COUNT);

	if (complete(request))
		request->reply->error = put(drive, param, number);
}

static void do_move(struct request *request)
{
	struct model_drive *drive = take_drive(request);
	s64 distance = take_number(request, -LARGEST_COUNT, LARGEST_COUNT);

	if (complete(request))
		model_axis_shift(drive, distance);
}

static void do_fault(struct request *request)
{
	struct model_drive *drive = take_drive(request);
	u16 bits = take_number(request, 0, 0xffff);
	u16 code = take_optional(request, 0xffff);

	if (!complete(request))
		return;
	drive->injected.fault_cause = bits;
	drive->injected.fault_code = code;
	model_injected_fault(drive);
}

static void do_warn(struct request *request)
{
	struct model_drive *drive = take_drive(request);
	u16 bits = take_number(request, 0, 0xffff);
	u16 code = take_optional(request, 0xffff);

	if (!complete(request))
		return;
	drive->injected.warnings = bits;
	drive->s[S_MAKER_CLASS2] = code;
	drive->settled = false;
}

static void do_freeze(struct request *request)
{
	struct model_drive *drive = take_drive(request);
	bool frozen = take_number(request, 0, 1);

	if (complete(request))
		drive->injected.frozen = frozen;
}

static void do_busy(struct request *request)
{
	struct model_drive *drive = take_drive(request);
	bool stuck = take_number(request, 0, 1);

	if (complete(request))
		drive->injected.stuck = stuck;
}

static void do_cut(struct request *request)
{
	s64 hop = take_number(request, 0, request->fibre->count);

	if (complete(request))
		model_fibre_cut(request->fibre, hop);
}

static void do_mend(struct request *request)
{
	if (!complete(request))
		return;
	request->fibre->dark = false;
	request->fibre->noise.rate = 0;
	model_fibre_cut(request->fibre, MODEL_NO_CUT);
}

static void lose(struct request *request, bool corrupt)
{
	struct model_word kind = model_next_word(&request->rest);
	struct model_loss loss = { .corrupt = corrupt };
	struct model_loss *target = &request->fibre->mst_loss;

	loss.count = take_number(request, 0, LARGEST_COUNT);
	if (model_word_is(kind, "at"))
		target = &take_station(request)->at_loss;
	else if (has_more(request))
		loss.hop = take_number(request, 0, request->fibre->count);

	if (model_word_is(kind, "mdt"))
		target = &request->fibre->mdt_loss;
	else if (!model_word_is(kind, "mst") && !model_word_is(kind, "at"))
		request->bad_usage = true;
	if (complete(request))
		*target = loss;
}

static void do_drop(struct request *request)
{
	lose(request, false);
}

static void do_corrupt(struct request *request)
{
	lose(request, true);
}

static void do_restart(struct request *request)
{
	struct model_drive *drive = take_drive(request);

	if (complete(request))
		model_drive_restart(drive);
}

static void do_swap(struct request *request)
{
	struct model_drive *drive = take_drive(request);

	if (complete(request))
		model_drive_swap(drive);
}

static void do_mute(struct request *request)
{
	struct model_drive *drive = take_drive(request);
	bool mute = take_number(request, 0, 1);

	if (complete(request))
		drive->injected.mute = mute;
}

static void do_nonsense(struct request *request)
{
	static const char *const kinds[] = { "off", "lengths", "endless", "text", "random" };
	struct model_drive *drive = take_drive(request);
	unsigned int kind = take_choice(request, kinds, ARRAY_SIZE(kinds));
	u32 seed = take_optional(request, LARGEST_COUNT);

	if (!complete(request))
		return;
	drive->injected.nonsense = kind;
	drive->injected.seed = seed;
}

static void do_noise(struct request *request)
{
	struct model_noise *noise = &request->fibre->noise;
	unsigned int hop = take_number(request, 0, request->fibre->count);
	u64 share = take_number(request, 0, MILLION);
	u32 seed = take_optional(request, LARGEST_COUNT), rest;

	if (!complete(request))
		return;
	noise->rate = model_divide(share << 32, MILLION, &rest);
	noise->hop = hop;
	noise->seed = seed;
}

static void do_dark(struct request *request)
{
	bool dark = take_number(request, 0, 1);

	if (!complete(request))
		return;
	request->fibre->dark = dark;
	model_fibre_cut(request->fibre, request->fibre->cut);
}

static void do_interrupts(struct request *request)
{
	bool working = take_number(request, 0, 1);

	if (complete(request))
		request->card->silent = !working;
}

static void do_hang(struct request *request)
{
	u32 cycles = take_number(request, 0, LARGEST_COUNT);

	if (complete(request))
		request->card->hang = cycles;
}

static void do_vanish(struct request *request)
{
	if (!complete(request))
		return;
	model_card_reset(request->card);
	request->card->vanished = true;
}

static void do_reappear(struct request *request)
{
	if (complete(request))
		request->card->vanished = false;
}

const struct model_door_command model_inject_commands[] = {
	{ "set", do_set, "usage: set DRIVE OPTION VALUE" },
	{ "input", do_input,
	  "usage: input DRIVE home|probe1|probe2|limit_low|limit_high 0|1|auto" },
	{ "put", do_put, "usage: put DRIVE IDN VALUE" },
	{ "move", do_move, "usage: move DRIVE COUNTS" },
	{ "fault", do_fault, "usage: fault DRIVE BITS [CODE]" },
	{ "warn", do_warn, "usage: warn DRIVE BITS [CODE]" },
	{ "freeze", do_freeze, "usage: freeze DRIVE 0|1" },
	{ "busy", do_busy, "usage: busy DRIVE 0|1" },
	{ "cut", do_cut, "usage: cut HOP, from 0 to the number of drives" },
	{ "mend", do_mend, "usage: mend" },
	{ "drop", do_drop, "usage: drop mst|mdt COUNT [HOP], or drop at COUNT DRIVE" },
	{ "corrupt", do_corrupt, "usage: corrupt mst|mdt COUNT [HOP], or corrupt at COUNT DRIVE" },
	{ "restart", do_restart, "usage: restart DRIVE" },
	{ "swap", do_swap, "usage: swap DRIVE" },
	{ "mute", do_mute, "usage: mute DRIVE 0|1" },
	{ "nonsense", do_nonsense, "usage: nonsense DRIVE off|lengths|endless|text|random [SEED]" },
	{ "noise", do_noise, "usage: noise HOP ERRORS_PER_MILLION [SEED]" },
	{ "dark", do_dark, "usage: dark 0|1" },
	{ "interrupts", do_interrupts, "usage: interrupts 0|1" },
	{ "hang", do_hang, "usage: hang CYCLES" },
	{ "vanish", do_vanish, "usage: vanish" },
	{ "reappear", do_reappear, "usage: reappear" },
	{},
};
