// SPDX-License-Identifier: GPL-2.0
/*
 * The drives of a history: late to obey, with a following error, a ramp and a noisy encoder.
 */
#include "dice.h"
#include "history.h"

void history_plant_start(struct history_axis *axis)
{
	struct history_plant *plant = &axis->plant;
	s64 step = axis->limits.max_step;

	plant->delay = dice_below(PLANT_DELAYS);
	plant->sluggishness = DICE_PICK(1, 2, 5, 10);
	plant->deceleration = step / (s64)DICE_PICK(2, 10, 40);
	plant->noise = dice_one_in(3);
	plant->external_shift = history_signed(3 * step);
	plant->position = history_signed(6 * step);
	if (axis->limits.max_position == S32_MAX && dice_one_in(4))
		plant->position += S32_MAX;
	plant->has_power = true;
}

struct history_report history_plant_report(const struct history_axis *axis)
{
	const struct history_plant *plant = &axis->plant;
	s64 position = plant->position + (plant->noise ? history_signed(plant->noise) : 0);

	return (struct history_report){
		.status = (plant->operating ? SERCOS_STATUS_OPERATING : SERCOS_STATUS_POWER_ON) |
			  (plant->has_error ? SERCOS_STATUS_CLASS1 : 0) | plant->mode << 8,
		.position = { history_wrap(axis, position),
			      history_wrap(axis, position + plant->external_shift) },
	};
}

static s64 followed_speed(const struct history_axis *axis, const struct history_command *command)
{
	const struct history_plant *plant = &axis->plant;
	enum history_mode mode = axis->mode[plant->mode];
	s64 from = plant->position + (mode == BY_EXTERNAL_POSITION ? plant->external_shift : 0);
	s64 way, limit;

	switch (mode) {
	case BY_VELOCITY:
		return history_push(axis, command, mode);
	case BY_TORQUE:
		return plant->speed +
		       history_push(axis, command, mode) * plant->deceleration / 1000;
	case BY_TARGET:
		way = history_way(axis, from, command->value[FIELD_TARGET]);
		limit = llabs(command->value[FIELD_TARGET_VELOCITY]);
		return clamp(way, -limit, limit);
	default:
		way = history_way(axis, from,
				  command->value[FIELD_POSITION] + history_offset(axis, command));
		return mode == BY_LAGLESS_POSITION ? way : way / (s64)plant->sluggishness;
	}
}

/* The control word acts after the drive's delay, the values at once. */
void history_plant_step(struct history_axis *axis, const struct history_command *command)
{
	struct history_plant *plant = &axis->plant;
	s64 fastest = axis->limits.max_step + axis->limits.max_step / 4;
	u16 control;

	memmove(plant->received + 1, plant->received, plant->delay * sizeof(*command));
	plant->received[0] = *command;
	control = plant->received[plant->delay].control;
	plant->mode = control >> 8 & 3;

	if (plant->has_error || !plant->has_power || !(control & SERCOS_CONTROL_ENABLE))
		plant->operating = false;
	else if (control & SERCOS_CONTROL_ON)
		plant->operating = true;
	else
		plant->operating &= plant->speed != 0;

	if (!plant->operating || (control & HISTORY_GO) != HISTORY_GO)
		plant->speed -= clamp(plant->speed, -plant->deceleration, plant->deceleration);
	else if (plant->homes)
		plant->speed = plant->deceleration;
	else
		plant->speed = followed_speed(axis, command);
	plant->speed = clamp(plant->speed, -fastest, fastest);
	plant->position += plant->speed;
}
