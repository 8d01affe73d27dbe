// SPDX-License-Identifier: GPL-2.0
/*
 * What the guard knows of a drive's ways to move: where its commands lie in the telegrams,
 * its operation modes, and the procedure commands that take the axis from the owner.
 */
#include "compat.h"
#include "ring.h"

/* Of S-0-0032 to S-0-0035. Any but a plain torque or velocity mode may use the position. */
#define MODE_KIND	       0x8007
#define MODE_NOT_CYCLIC	       0x4000
#define MODE_TORQUE	       1
#define MODE_VELOCITY	       2
#define MODE_MOTOR_POSITION    3
#define MODE_EXTERNAL_POSITION 4
#define MODE_BOTH_POSITIONS    5

/* S-0-0055. */
#define INVERT_COMMAND	BIT(0)
#define INVERT_MOTOR	BIT(2)
#define INVERT_EXTERNAL BIT(3)

/*
 * The drive ignores the position command during homing, positive stop, spindle positioning,
 * setting and shifting the coordinate system, and setting the absolute position. It does
 * not while it switches to the referenced system, though its feedback jumps.
 */
static const u16 own_moves[] = { IDN_SWITCH_SYSTEM, 148, 149, 152, 197, 199, 447 };
#define IGNORING_MOVES (~BIT(0))

void sercos_modes_init(struct sercos_drive *drive)
{
	struct sercos_guard *guard = &drive->guard;

	guard->position_at = UNMAPPED;
	guard->offset_at = UNMAPPED;
	guard->motor_at = UNMAPPED;
	guard->external_at = UNMAPPED;
	guard->position_modes = 0xff;
}

static u8 offset_of(const struct sercos_mapping *mapping, u16 idn)
{
	const struct sercos_mapped_idn *field = sercos_mapping_find(mapping, idn);

	return field ? field->offset : UNMAPPED;
}

/* Find the commands that can move the drive, once the layout is known. */
void sercos_modes_map(struct sercos_drive *drive)
{
	static const u16 efforts[] = { IDN_VELOCITY_COMMAND, IDN_VELOCITY_OFFSET,
				       IDN_TORQUE_COMMAND, IDN_TORQUE_OFFSET };
	struct sercos_guard *guard = &drive->guard;
	unsigned int i;

	guard->position_at = offset_of(&drive->command, IDN_POSITION_COMMAND);
	guard->offset_at = offset_of(&drive->command, IDN_POSITION_OFFSET);
	guard->motor_at = offset_of(&drive->feedback, IDN_POSITION_FEEDBACK_1);
	guard->external_at = offset_of(&drive->feedback, IDN_POSITION_FEEDBACK_2);

	guard->effort_count = 0;
	for (i = 0; i < ARRAY_SIZE(efforts); i++) {
		const struct sercos_mapped_idn *field =
			sercos_mapping_find(&drive->command, efforts[i]);

		if (field) {
			guard->effort[guard->effort_count].offset = field->offset;
			guard->effort[guard->effort_count++].size = field->size;
		}
	}
}

static void assign(u8 *bits, unsigned int index, bool value)
{
	*bits = value ? *bits | BIT(index) : *bits & ~BIT(index);
}

/* A command that followed such a feedback would send the axis from p to -p. */
static bool is_mirrored(const struct sercos_guard *guard, bool external)
{
	u16 feedback = external || guard->motor_at == UNMAPPED ? INVERT_EXTERNAL : INVERT_MOTOR;

	return !(guard->polarity & INVERT_COMMAND) != !(guard->polarity & feedback);
}

/* The drive's operation mode @index is @mode. The layout must be known. */
void sercos_modes_set(struct sercos_drive *drive, unsigned int index, u16 mode)
{
	struct sercos_guard *guard = &drive->guard;
	u16 kind = mode & MODE_KIND;
	bool is_position = kind >= MODE_MOTOR_POSITION && kind <= MODE_BOTH_POSITIONS;
	bool external = kind == MODE_EXTERNAL_POSITION;
	bool sighted;

	if ((drive->quirks & SERCOS_QUIRK_ACTIVE_FEEDBACK) && guard->motor_at != UNMAPPED)
		external = false;
	sighted = guard->position_at != UNMAPPED &&
		  (external ? guard->external_at : guard->motor_at) != UNMAPPED;

	assign(&guard->position_modes, index, kind != MODE_TORQUE && kind != MODE_VELOCITY);
	assign(&guard->external_modes, index, external && guard->external_at != UNMAPPED);
	assign(&guard->blind_modes, index, is_position && !sighted && !(mode & MODE_NOT_CYCLIC));
	assign(&guard->mirrored_modes, index,
	       (guard->position_modes & BIT(index)) && (mode || !index) &&
		       is_mirrored(guard, external));
}

static int find_own_move(u16 idn)
{
	unsigned int i;

	for (i = 0; i < ARRAY_SIZE(own_moves); i++)
		if (own_moves[i] == idn)
			return i;
	return -1;
}

bool sercos_modes_is_own_move(u16 idn)
{
	return find_own_move(idn) >= 0;
}

/* One of those that is set, or 0. */
u16 sercos_modes_own_move(const struct sercos_drive *drive)
{
	return drive->guard.own_moves ? own_moves[__ffs(drive->guard.own_moves)] : 0;
}

/* A write has ended, whoever made it. One that was broken off may have taken effect. */
void sercos_modes_note_write(struct sercos_drive *drive, const struct sercos_xfer *xfer)
{
	int move = find_own_move(xfer->idn);
	u16 value;

	if (xfer->element != SERCOS_ELEMENT_DATA || xfer->length != sizeof(value) ||
	    xfer->stage != XFER_DATA || sercos_xfer_was_declined(xfer))
		return;
	value = get_unaligned_le16(xfer->data);

	if (move >= 0 && ((value & COMMAND_SET) || !xfer->reason))
		assign(&drive->guard.own_moves, move, value & COMMAND_SET);
	drive->guard.self_driven = drive->guard.own_moves & IGNORING_MOVES;
	drive->guard.steady = false;

	if (!sercos_idn_is_mode(xfer->idn) || (drive->quirks & SERCOS_QUIRK_FIXED_LAYOUT))
		return;
	if (xfer->reason)
		drive->guard.position_modes |= BIT(xfer->idn - IDN_PRIMARY_MODE);
	else
		sercos_modes_set(drive, xfer->idn - IDN_PRIMARY_MODE, value);
}
