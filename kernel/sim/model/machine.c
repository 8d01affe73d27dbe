// SPDX-License-Identifier: GPL-2.0
/*
 * The machine's switches, probes and marker pulse.
 */
#include "procedure.h"

#define FAR (1LL << 62)

const char *const model_input_names[MODEL_SWITCHES] = {
	[MODEL_HOME] = "home",
	[MODEL_PROBE1] = "probe1",
	[MODEL_PROBE2] = "probe2",
	[MODEL_LIMIT_LOW] = "limit_low",
	[MODEL_LIMIT_HIGH] = "limit_high",
};

/* The options give places in the type's first scaling, which nothing on the bus can change. */
static s64 place_of(const struct model_drive *drive, enum model_option option)
{
	return model_times(&drive->first_scaling[MODEL_POSITION].scale.to,
			   drive->spec.option[option]);
}

/**
 * model_machine_counts() - measure in the unit of the options
 * @drive: the drive
 * @distance: in the axis's unit
 *
 * Return: machine counts.
 */
s64 model_machine_counts(const struct model_drive *drive, s64 distance)
{
	return model_times(&drive->first_scaling[MODEL_POSITION].scale.from, distance);
}

static void mount(struct model_drive *drive, enum model_input input, enum model_option option,
		  bool below, s64 width)
{
	struct model_machine *machine = &drive->machine;
	s64 edge = place_of(drive, option);

	machine->from[input] = below ? -FAR : edge;
	machine->to[input] = below ? edge + 1 : width ? edge + width : FAR;
	if (drive->spec.option[option] == MODEL_ABSENT) {
		machine->from[input] = FAR;
		machine->to[input] = FAR;
	}
}

static void set_level(struct model_machine *machine, enum model_input input, bool level, s64 at)
{
	if (level == !!(machine->levels & BIT(input)))
		return;
	machine->levels ^= BIT(input);
	if (level) {
		machine->rose |= BIT(input);
		machine->rose_at[input] = at;
	} else {
		machine->fell |= BIT(input);
		machine->fell_at[input] = at;
	}
}

static void settle(struct model_machine *machine, enum model_input input)
{
	s64 at = machine->sensed;

	if (!(machine->forced & BIT(input)))
		set_level(machine, input, at >= machine->from[input] && at < machine->to[input],
			  at);
}

/**
 * model_machine_build() - put the switches where the options say
 * @drive: the drive
 */
void model_machine_build(struct model_drive *drive)
{
	s64 width = place_of(drive, MODEL_OPT_PROBE_WIDTH);
	s32 side = drive->spec.option[MODEL_OPT_HOME_SIDE];

	mount(drive, MODEL_HOME, MODEL_OPT_HOME,
	      side ? side < 0 : drive->s[S_HOMING_METHOD] & MODEL_HOME_BACKWARD, 0);
	mount(drive, MODEL_PROBE1, MODEL_OPT_PROBE1, false, width);
	mount(drive, MODEL_PROBE2, MODEL_OPT_PROBE2, false, width);
	mount(drive, MODEL_LIMIT_LOW, MODEL_OPT_LIMIT_LOW, true, 0);
	mount(drive, MODEL_LIMIT_HIGH, MODEL_OPT_LIMIT_HIGH, false, 0);
	drive->machine.marker = place_of(drive, MODEL_OPT_MARKER);
	for (int input = 0; input < MODEL_SWITCHES; input++)
		settle(&drive->machine, input);
	drive->settled = false;
}

/**
 * model_next_marker() - find the marker pulse
 * @drive: the drive
 * @position: where to start
 * @backward: the direction
 *
 * Return: the first place of the marker from @position on.
 */
s64 model_next_marker(const struct model_drive *drive, s64 position, bool backward)
{
	s64 marker = drive->machine.marker;

	return backward ? position - (u32)(position - marker) : position + (u32)(marker - position);
}

static bool crosses(s64 before, s64 now, s64 edge)
{
	return model_min(before, now) < edge && edge <= model_max(before, now);
}

/* A fast axis can pass both ends of a switch in one cycle. */
static void pass(struct model_machine *machine, enum model_input input, s64 before, s64 now)
{
	s64 from = machine->from[input], to = machine->to[input];
	bool forward = now > before;
	s64 closes = forward ? from : to, opens = forward ? to : from;

	if (crosses(before, now, closes))
		set_level(machine, input, true, closes);
	if (crosses(before, now, opens))
		set_level(machine, input, false, opens);
}

/**
 * model_machine_sense() - note the inputs that changed as the axis moved
 * @drive: the drive
 */
void model_machine_sense(struct model_drive *drive)
{
	struct model_machine *machine = &drive->machine;
	s64 before = machine->sensed, now = drive->axis.position, marker;

	if (now == before)
		return;
	machine->sensed = now;
	for (int input = 0; input < MODEL_SWITCHES; input++)
		if (!(machine->forced & BIT(input)) && machine->from[input] != FAR)
			pass(machine, input, before, now);

	marker = model_next_marker(drive, before + (now > before ? 1 : -1), now < before);
	if (now > before ? now >= marker : now <= marker) {
		machine->rose |= BIT(MODEL_MARKER);
		machine->rose_at[MODEL_MARKER] = marker;
	}
}

/**
 * model_machine_force() - hold an input, wherever the axis is
 * @drive: the drive
 * @input: a switch
 * @level: whether it is closed
 */
void model_machine_force(struct model_drive *drive, enum model_input input, bool level)
{
	drive->machine.forced |= BIT(input);
	set_level(&drive->machine, input, level, drive->axis.position);
	drive->settled = false;
}

/**
 * model_machine_release() - let an input follow the axis again
 * @drive: the drive
 * @input: a switch
 */
void model_machine_release(struct model_drive *drive, enum model_input input)
{
	drive->machine.forced &= ~BIT(input);
	settle(&drive->machine, input);
	drive->settled = false;
}
