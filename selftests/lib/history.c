// SPDX-License-Identifier: GPL-2.0
/*
 * The course of a history: its ring, and the order of interrupt, commit and fetch in each cycle.
 */
#include <stdio.h>

#include "dice.h"
#include "history.h"

#define CYCLES 200
#define HOMING 148

static const u16 field_idns[HISTORY_FIELDS] = { 47, 48, 36, 37, 80, 258, 259 };
static const u16 mode_values[HISTORY_MODE_KINDS] = { 0x03, 0x0b, 0x04, 0x02, 0x01, 0x13 };

/* One in so many; 0 for never. */
struct odds {
	u32 late_interrupt;
	u32 lost_interrupt;
	u32 late_commit;
	u32 absent_commit;
	u32 lost_at;
	u32 mishap;
};

struct player {
	struct history history;
	struct odds odds;
	bool queued;
	u64 handled;
	u8 reported_tag;
	bool was_late;
};

static bool happens(u32 odds)
{
	return odds && dice_one_in(odds);
}

/* From -@size to @size. */
s64 history_signed(s64 size)
{
	return (s64)(dice_bits() % (2 * size + 1)) - size;
}

s32 history_wrap(const struct history_axis *axis, s64 position)
{
	s64 modulo = axis->limits.modulo;

	return modulo ? (s32)((position % modulo + modulo) % modulo) : (s32)(u32)position;
}

/* As a drive takes it: the shorter way round. */
s64 history_way(const struct history_axis *axis, s64 from, s64 to)
{
	s64 modulo = axis->limits.modulo, way;

	if (!modulo)
		return history_wrap(axis, to - from);
	way = (s64)history_wrap(axis, to) - history_wrap(axis, from);
	if (2 * llabs(way) <= modulo)
		return way;
	return way < 0 ? way + modulo : way - modulo;
}

s32 history_feedback(const struct history_axis *axis, const struct history_report *report,
		     u16 control)
{
	return report->position[history_mode_of(axis, control) == BY_EXTERNAL_POSITION];
}

/* Bit 0 of a polarity inverts the command, bit 1 its additive part, and bit 2 the feedback. */
static s64 polar(s64 value, u16 polarity, unsigned int bit)
{
	return polarity >> bit & 1 ? -value : value;
}

s64 history_offset(const struct history_axis *axis, const struct history_command *command)
{
	u16 polarity = axis->limits.position_polarity;

	return polar(polar(command->value[FIELD_OFFSET], polarity, 1), polarity, 0);
}

/* The velocity or torque, in the direction in which the position feedback grows. */
s64 history_push(const struct history_axis *axis, const struct history_command *command,
		 enum history_mode mode)
{
	const struct sercos_guard_limits *limits = &axis->limits;
	s64 push = 0;

	if (mode == BY_TORQUE)
		push = polar(command->value[FIELD_TORQUE], limits->torque_polarity, 0);
	else if (mode == BY_VELOCITY)
		push = polar(command->value[FIELD_VELOCITY], limits->velocity_polarity, 0) +
		       polar(command->value[FIELD_VELOCITY_OFFSET], limits->velocity_polarity, 1);
	return polar(push, limits->position_polarity, 2);
}

static void stopped(struct sercos_guard *guard, const struct sercos_guard_stop *stop)
{
	struct history *history = guard->context;
	struct history_axis *axis;

	for_each_axis(axis, history)
		if (axis->guard == guard)
			history_note_stop(history, axis, stop->why);
}

static void switched_on(struct sercos_guard *guard)
{
	(void)guard;
}

static void choose_limits(struct history_axis *axis, u32 cycle_ns)
{
	struct sercos_guard_limits *limits = &axis->limits;
	s64 step = (s64)DICE_PICK(50, 1000, 20000, 360000, 1 << 24);

	*limits = (struct sercos_guard_limits){
		.cycle_ns = cycle_ns,
		.modulo = dice_one_in(3) ? step * DICE_PICK(3, 10, 100) + dice_below(2) : 0,
		.max_step = step,
		.max_velocity = dice_one_in(2) ? step : 0,
		.max_torque = dice_one_in(2) ? 1000 : 0,
		.min_position = S32_MIN,
		.max_position = S32_MAX,
		.position_polarity = DICE_PICK(0, 0, 0x2, 0xd, 0xf),
		.velocity_polarity = dice_below(4),
		.torque_polarity = dice_below(2),
	};
	if (!limits->modulo && dice_one_in(3)) {
		limits->min_position = (s32)(-step * (1 + dice_below(10)));
		limits->max_position = (s32)(step * (1 + dice_below(10)));
	}
}

static void choose_modes(struct history_axis *axis)
{
	static const enum history_field needs[HISTORY_MODE_KINDS] = {
		[BY_VELOCITY] = FIELD_VELOCITY,
		[BY_TORQUE] = FIELD_TORQUE,
		[BY_TARGET] = FIELD_TARGET,
	};
	unsigned int mapped = 0;

	for (unsigned int i = 0; i < HISTORY_MODES; i++) {
		axis->mode[i] =
			!i && !dice_one_in(4) ? dice_below(2) : dice_below(HISTORY_MODE_KINDS);
		mapped |= BIT(needs[axis->mode[i]]);
	}
	if ((mapped & BIT(FIELD_POSITION)) && dice_one_in(5))
		mapped |= BIT(FIELD_OFFSET);
	if (dice_one_in(3))
		mapped |= BIT(FIELD_VELOCITY_OFFSET);
	if (mapped & BIT(FIELD_TARGET))
		mapped |= BIT(FIELD_TARGET_VELOCITY);

	for (unsigned int i = 0; i < HISTORY_FIELDS; i++)
		if (mapped & BIT(i))
			sercos_mapping_add(&axis->command, field_idns[i],
					   i == FIELD_TORQUE ? 2 : 4);
	sercos_mapping_place(&axis->command);
	sercos_mapping_add(&axis->feedback, 51, 4);
	sercos_mapping_add(&axis->feedback, 53, 4);
	sercos_mapping_place(&axis->feedback);
}

static void set_up(struct player *player, void *memory)
{
	static const struct sercos_guard_ops ops = { stopped, switched_on };
	struct history *history = &player->history;
	u32 cycle_ns = DICE_PICK(500000, 1000000, 4000000);

	history->count = DICE_PICK(1, 1, 2, HISTORY_AXES);
	history->watchdog = DICE_PICK(1, 3, 3, 10, 50, 50);
	history->reckless = dice_one_in(3);
	history->counts_cycles = dice_one_in(2);
	player->queued = dice_one_in(4);
	player->odds = (struct odds){
		.late_interrupt = DICE_PICK(0, 0, 2, 20),
		.lost_interrupt = DICE_PICK(0, 0, 0, 50),
		.late_commit = DICE_PICK(0, 2, 20),
		.absent_commit = DICE_PICK(0, 2, 20),
		.lost_at = DICE_PICK(0, 0, 30),
		.mishap = DICE_PICK(0, 0, 200),
	};

	for (unsigned int i = 0; i < history->count; i++) {
		struct history_axis *axis = &history->axis[i];
		const struct sercos_guard_drive drive = {
			.context = history,
			.place = i,
			.independent = dice_one_in(4),
		};

		axis->independent = drive.independent;
		choose_limits(axis, cycle_ns);
		choose_modes(axis);
		history_plant_start(axis);
		axis->guard = sercos_guard_init(&history->guards, memory, i, &drive);
		sercos_guard_map(axis->guard, &axis->command, &axis->feedback, 0);
		sercos_guard_set_limits(axis->guard, &axis->limits);
		for (unsigned int mode = 0; mode < HISTORY_MODES; mode++)
			sercos_guard_set_mode(axis->guard, mode, mode_values[axis->mode[mode]]);
	}
	sercos_guards_attach(&history->guards, &ops, memory, history->count, history->watchdog);
	sercos_guards_claim(&history->guards);
}

static void encode(const struct history_axis *axis, struct history_command *command, u8 *data)
{
	for (unsigned int i = 0; i < HISTORY_FIELDS; i++) {
		const struct sercos_mapped_idn *field =
			sercos_mapping_find(&axis->command, field_idns[i]);

		if (!field)
			command->value[i] = 0;
		else if (field->size == 2)
			put_unaligned_le16(command->value[i], data + field->offset);
		else
			put_unaligned_le32(command->value[i], data + field->offset);
	}
}

static struct history_command decode(const struct history_axis *axis)
{
	struct history_command command = { .control = axis->guard->control };

	for (unsigned int i = 0; i < HISTORY_FIELDS; i++) {
		const struct sercos_mapped_idn *field =
			sercos_mapping_find(&axis->command, field_idns[i]);
		const u8 *data = axis->guard->command + (field ? field->offset : 0);

		if (field)
			command.value[i] = field->size == 2 ? (s16)get_unaligned_le16(data) :
							      (s32)get_unaligned_le32(data);
	}
	return command;
}

static void publish(struct history *history, bool bridged)
{
	struct history_axis *axis;

	history->tag++;
	for_each_axis(axis, history) {
		struct history_record *record = &axis->record[history->tag % 8];

		*record = (struct history_record){
			.command = decode(axis),
			.flags = axis->guard->flags,
			.bridged = bridged,
		};
		history_judge_published(history, axis, record);
	}
}

static void commit(struct player *player)
{
	struct history *history = &player->history;
	u64 age = player->queued ? min_t(u64, history->cycle, 3) : 0;
	struct sercos_command commands[HISTORY_AXES];
	struct history_axis *axis;

	for_each_axis(axis, history) {
		struct sercos_command *to = &commands[axis - history->axis];
		struct history_command command;

		history_owner_think(history, axis);
		command = axis->owner.command;
		to->control = command.control;
		to->flags = command.track ? SERCOS_COMMAND_TRACK : 0;
		encode(axis, &command, to->data);
		history_note_commit(axis, &command, history->cycle - age);
	}
	history->commit_cycle = history->cycle;
	sercos_guards_commit(&history->guards, commands, history->cycle - age, history->tag + 1);
	publish(history, false);
}

static void receive(struct player *player, struct history_axis *axis,
		    const struct history_report *report)
{
	u8 data[2 * sizeof(s32)];

	if (player->handled && happens(player->odds.lost_at)) {
		if (++axis->ats_lost == 2) {
			history_note_fault(&player->history, axis);
			sercos_guard_fault(axis->guard, SERCOS_STOP_LOST);
		}
		return;
	}
	axis->ats_lost = 0;
	put_unaligned_le32(report->position[0], data);
	put_unaligned_le32(report->position[1], data + sizeof(s32));
	history_note_report(&player->history, axis, report);
	sercos_guard_receive(axis->guard, report->status, data);
}

static void interrupt(struct player *player, const struct history_report *reports)
{
	struct history *history = &player->history;
	struct history_axis *axis;

	sercos_guards_begin_cycle(&history->guards, history->cycle, true);
	for_each_axis(axis, history)
		receive(player, axis, &reports[axis - history->axis]);
	sercos_guards_review(&history->guards, player->reported_tag,
			     history->cycle - player->handled);
	player->handled = history->cycle;

	for_each_axis(axis, history) {
		axis->shown_flags = axis->guard->flags;
		axis->shown_stop = axis->guard->stop;
		axis->shown_position = decode(axis).value[FIELD_POSITION];
	}
	if (player->queued && !happens(player->odds.absent_commit)) {
		commit(player);
		return;
	}
	history->tally->events[EVENT_QUEUE_UNDERRUN] += player->queued;
	sercos_guards_bridge(&history->guards, history->tag + 1);
	publish(history, true);
}

static void reset(struct history_axis *axis)
{
	unsigned int stops = sercos_guard_stop_count(axis->guard);

	if (sercos_guard_refuse_reset(axis->guard))
		return;
	axis->plant.has_error = false;
	if (!sercos_guard_reset(axis->guard, axis->judge.report.status, stops))
		axis->judge.needs_reset = false;
}

static void set_homing(struct history_axis *axis, bool set)
{
	const struct sercos_guard_write write = { .idn = HOMING, .sets_command = set };

	if (sercos_guard_refuse_write(axis->guard, &write))
		return;
	axis->plant.homes = set;
	axis->judge.homing = set;
	sercos_guard_note_write(axis->guard, HOMING, set ? 3 : 0, true);
}

static void change_owner(struct history *history)
{
	struct history_axis *axis;

	for_each_axis(axis, history)
		axis->judge.must_be_off = true;
	sercos_guards_leave(&history->guards);
	sercos_guards_stop(&history->guards, SERCOS_STOP_OWNER_GONE);
	sercos_guards_claim(&history->guards);
	for_each_axis(axis, history) {
		axis->owner = (struct history_owner){ .cycle = history->cycle };
		axis->judge.committed.control = 0;
	}
}

/* What goes through the service channel, or befalls the machine. */
static void meddle(struct player *player)
{
	struct history_axis *axis;

	for_each_axis(axis, &player->history) {
		if (axis->shown_stop && dice_one_in(4))
			reset(axis);
		if (dice_one_in(axis->plant.homes ? 8 : 300))
			set_homing(axis, !axis->plant.homes);
		axis->plant.has_error |= happens(player->odds.mishap);
		axis->plant.has_power = !happens(player->odds.mishap);
	}
	if (happens(player->odds.mishap))
		change_owner(&player->history);
}

static void fetch(struct history *history)
{
	struct history_axis *axis;

	history->sent_tag = history->tag;
	for_each_axis(axis, history) {
		const struct history_record *record = &axis->record[history->tag % 8];

		if (history->verbose)
			printf("# cycle %llu axis %td: status %04x at %d; committed %04x %d; %s %04x %d, flags %x\n",
			       history->cycle, axis - history->axis, axis->judge.report.status,
			       axis->judge.report.position[0], axis->judge.committed.control,
			       axis->judge.committed.value[FIELD_POSITION],
			       record->bridged ? "bridged" : "sent", record->command.control,
			       record->command.value[FIELD_POSITION], record->flags);
		history_judge_sent(history, axis, record);
		history_plant_step(axis, &record->command);
	}
}

static void play_cycle(struct player *player)
{
	struct history *history = &player->history;
	bool lost = player->handled && happens(player->odds.lost_interrupt);
	bool late = player->handled && happens(player->odds.late_interrupt);
	bool commits = !lost && !player->queued && !happens(player->odds.absent_commit);
	bool commits_late = late || happens(player->odds.late_commit);
	struct history_report reports[HISTORY_AXES] = {};

	history->cycle++;
	player->reported_tag = history->sent_tag;
	for (unsigned int i = 0; i < history->count; i++)
		reports[i] = history_plant_report(&history->axis[i]);
	history->tally->events[EVENT_TWO_LATE_INTERRUPTS] += late && player->was_late;
	player->was_late = late;

	if (!lost && !late)
		interrupt(player, reports);
	if (commits && !commits_late)
		commit(player);
	fetch(history);
	if (!lost && late)
		interrupt(player, reports);
	if (commits && commits_late)
		commit(player);
	meddle(player);
}

void history_play(u64 seed, struct history_tally *tally, bool verbose)
{
	struct player *player = calloc(1, sizeof(*player));
	void *memory = malloc(HISTORY_AXES * sercos_guard_size());

	if (!player || !memory)
		abort();
	dice_seed(seed);
	player->history.tally = tally;
	player->history.verbose = verbose;
	set_up(player, memory);
	while (player->history.cycle < CYCLES)
		play_cycle(player);

	for (unsigned int rule = 0; rule < HISTORY_RULES; rule++)
		if ((player->history.broken & BIT(rule)) && !tally->broken[rule]++)
			tally->first_seed[rule] = seed;
	free(memory);
	free(player);
}
