// SPDX-License-Identifier: GPL-2.0
/*
 * What the run-up tells the guard of a drive: where its commands lie in the telegrams, its
 * limits, and then its operation modes.
 */
#include "guard_state.h"
#include "mode.h"

/* The bytes that each drive needs in the memory given to the next two. */
size_t sercos_guard_size(void)
{
	return sizeof(struct guard_state);
}

/* Set up entry @index of @memory. Until sercos_guards_attach(), no lock is needed. */
struct sercos_guard *sercos_guard_init(struct sercos_guards *guards, void *memory,
				       unsigned int index, const struct sercos_guard_drive *drive)
{
	struct guard_state *state = (struct guard_state *)memory + index;

	memset(state, 0, sizeof(*state));
	state->out.context = drive->context;
	state->out.stop = drive->stop;
	state->out.limits.max_step = drive->max_step;
	state->out.limits.min_position = S32_MIN;
	state->out.limits.max_position = S32_MAX;
	state->guards = guards;
	state->place = drive->place;
	state->independent = drive->independent;
	state->layout.position = UNMAPPED;
	state->layout.offset = UNMAPPED;
	state->layout.target = UNMAPPED;
	memset(state->layout.encoder, UNMAPPED, sizeof(state->layout.encoder));
	state->modes.position = U8_MAX;
	state->tracking = true;
	/* An owner from before this run-up may still hold an enable. */
	state->wants_on = true;
	state->stale_enable = true;
	return &state->out;
}

/* Guard the first @count drives of @memory from now on. */
void sercos_guards_attach(struct sercos_guards *guards, const struct sercos_guard_ops *ops,
			  void *memory, unsigned int count, unsigned int watchdog)
{
	guards->ops = ops;
	guards->first = memory;
	guards->end = guards->first + count;
	guards->watchdog = watchdog;
}

static u8 offset_of(const struct sercos_mapping *mapping, u16 idn)
{
	const struct sercos_mapped_idn *field = sercos_mapping_find(mapping, idn);

	return field ? field->offset : UNMAPPED;
}

static struct guard_field field_of(const struct sercos_mapping *mapping, u16 idn)
{
	const struct sercos_mapped_idn *field = sercos_mapping_find(mapping, idn);

	return field ? (struct guard_field){ field->offset, field->size } : (struct guard_field){};
}

/* Positions must have 32 bits. */
void sercos_guard_map(struct sercos_guard *guard, const struct sercos_mapping *command,
		      const struct sercos_mapping *feedback, u32 quirks)
{
	state_of(guard)->layout = (struct guard_layout){
		.command_bytes = command->bytes,
		.position = offset_of(command, IDN_POSITION_COMMAND),
		.offset = offset_of(command, IDN_POSITION_OFFSET),
		.target = offset_of(command, IDN_TARGET_POSITION),
		.encoder[ENCODER_MOTOR] = offset_of(feedback, IDN_POSITION_FEEDBACK_1),
		.encoder[ENCODER_EXTERNAL] = offset_of(feedback, IDN_POSITION_FEEDBACK_2),
		.rate[RATE_VELOCITY] = field_of(command, IDN_VELOCITY_COMMAND),
		.rate[RATE_VELOCITY_OFFSET] = field_of(command, IDN_VELOCITY_OFFSET),
		.rate[RATE_TORQUE] = field_of(command, IDN_TORQUE_COMMAND),
		.rate[RATE_TORQUE_OFFSET] = field_of(command, IDN_TORQUE_OFFSET),
		.target_velocity = field_of(command, IDN_TARGET_VELOCITY),
		.active_feedback = quirks & SERCOS_QUIRK_ACTIVE_FEEDBACK,
		.fixed_modes = quirks & SERCOS_QUIRK_FIXED_LAYOUT,
	};
}

/* Send @value in @field until the owner commits another. Not for a command that moves the axis. */
void sercos_guard_preset(struct sercos_guard *guard, const struct sercos_mapped_idn *field,
			 const u8 *value)
{
	memcpy(guard->command + field->offset, value, field->size);
}

/* Called while the drive is off, and before sercos_guard_set_mode(). */
void sercos_guard_set_limits(struct sercos_guard *guard, const struct sercos_guard_limits *limits)
{
	guard->limits = *limits;
	/* A drive takes the shorter way round, so a longer step would turn it backward. */
	if (limits->modulo)
		guard->limits.max_step = min(limits->max_step, (limits->modulo - 1) / 2);
}

static void assign(u8 *bits, unsigned int index, bool value)
{
	*bits = value ? *bits | BIT(index) : *bits & ~BIT(index);
}

/* A command that followed such a feedback would send the axis from p to -p. */
static bool is_inverted(const struct guard_state *state, bool external)
{
	u16 polarity = state->out.limits.position_polarity;

	external |= state->layout.encoder[ENCODER_MOTOR] == UNMAPPED;
	return !(polarity & INVERTS_COMMAND) !=
	       !(polarity & (external ? INVERTS_FEEDBACK_2 : INVERTS_FEEDBACK));
}

/* The drive's operation mode @index is @mode. */
void sercos_guard_set_mode(struct sercos_guard *guard, unsigned int index, u16 mode)
{
	struct guard_state *state = state_of(guard);
	const struct guard_layout *layout = &state->layout;
	enum sercos_mode_kind kind = sercos_mode_kind(mode);
	unsigned int loop = sercos_mode_loop(mode);
	struct guard_modes *modes = &state->modes;
	bool external = loop == MODE_POSITION_EXTERNAL;
	bool target = kind == MODE_KIND_TARGET;
	bool positions = loop != MODE_TORQUE && loop != MODE_VELOCITY;
	bool mapped;

	if (layout->active_feedback && layout->encoder[ENCODER_MOTOR] != UNMAPPED)
		external = false;
	mapped = (target ? layout->target : layout->position) != UNMAPPED &&
		 layout->encoder[external] != UNMAPPED;

	assign(&modes->position, index, positions && !target);
	assign(&modes->plain, index, kind == MODE_KIND_POSITION);
	assign(&modes->target, index, target);
	assign(&modes->velocity, index, loop == MODE_VELOCITY);
	assign(&modes->torque, index, loop == MODE_TORQUE);
	assign(&modes->external, index, external && layout->encoder[ENCODER_EXTERNAL] != UNMAPPED);
	assign(&modes->flawed.unmapped, index,
	       sercos_mode_controls_position(mode) && !(mode & MODE_NOT_CYCLIC) && !mapped);
	assign(&modes->flawed.inverted, index,
	       positions && (mode || !index) && is_inverted(state, external) &&
		       (layout->position != UNMAPPED || layout->target != UNMAPPED));
	assign(&modes->flawed.unknown, index, kind == MODE_KIND_UNKNOWN);
}

struct sercos_guard_modes sercos_guard_modes(const struct sercos_guard *guard)
{
	return state_of(guard)->modes.flawed;
}

/* Does the first mode that may use the position command refer to S-0-0053? */
bool sercos_guard_prefers_external(const struct sercos_guard *guard)
{
	const struct guard_modes *modes = &state_of(guard)->modes;

	/* Modes 4 to 7 are never known, and so count as such: there always is one. */
	return modes->external & BIT(__ffs(modes->position));
}
