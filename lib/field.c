// SPDX-License-Identifier: LGPL-2.1-or-later
/*
 * The cyclic data of a drive.
 */
#include "loop.h"
#include "value.h"

static struct sercos_field *find(struct sercos_drive *drive, uint16_t idn, bool is_command)
{
	for (struct sercos_field *field = drive->fields; field; field = field->next)
		if (field->idn == idn && field->is_command == is_command && field->size)
			return field;
	return NULL;
}

struct sercos_field *sercos_drive_command(struct sercos_drive *drive, uint16_t idn)
{
	return find(drive, idn, true);
}

struct sercos_field *sercos_drive_feedback(struct sercos_drive *drive, uint16_t idn)
{
	return find(drive, idn, false);
}

static bool is_mapped(const struct sercos_field *field)
{
	return field && field->size;
}

static bool is_signed(const struct sercos_field *field)
{
	return attr_type(field->attribute) == ATTR_SIGNED;
}

/* What the field holds once @bits are stored in it. */
static int64_t wrap(const struct sercos_field *field, uint64_t bits)
{
	if (is_signed(field))
		return sign_extend(bits, field->size);
	return (int64_t)(bits & (UINT64_MAX >> (64 - 8 * field->size)));
}

/* The value of a mapped field in the cyclic @data of its drive. */
int64_t sercos_field_load(const struct sercos_field *field, const uint8_t *data)
{
	return wrap(field, load_le(data + field->offset, field->size));
}

uint32_t sercos_field_attribute(const struct sercos_field *field)
{
	return is_mapped(field) ? field->attribute : 0;
}

int64_t sercos_field_sent(const struct sercos_field *field)
{
	if (!is_mapped(field) || !field->is_command)
		return 0;
	return sercos_field_load(field, feedback_of(field->drive)->sent);
}

int64_t sercos_field_get(const struct sercos_field *field)
{
	if (!is_mapped(field))
		return 0;
	if (!field->is_command)
		return sercos_field_load(field, feedback_of(field->drive)->data);
	if (!field->drive->loop->owner)
		return sercos_field_sent(field);
	return sercos_field_load(field, field->drive->command->data);
}

int sercos_field_set(struct sercos_field *field, int64_t value)
{
	if (!is_mapped(field))
		return -ENOENT;
	if (!field->is_command || !field->drive->loop->owner)
		return -EPERM;
	if (wrap(field, value) != value)
		return -ERANGE;
	store_le(field->drive->command->data + field->offset, field->size, value);
	return 0;
}

int64_t sercos_drive_position(const struct sercos_drive *drive)
{
	return sercos_field_get(drive->known[FIELD_POSITION]);
}

int64_t sercos_drive_velocity(const struct sercos_drive *drive)
{
	return sercos_field_get(drive->known[FIELD_VELOCITY]);
}

int64_t sercos_drive_torque(const struct sercos_drive *drive)
{
	return sercos_field_get(drive->known[FIELD_TORQUE]);
}

int sercos_drive_set_position(struct sercos_drive *drive, int64_t position)
{
	struct sercos_field *field = drive->known[FIELD_POSITION_COMMAND];

	return is_mapped(field) ? sercos_field_set(field, wrap(field, position)) : -ENOENT;
}

int sercos_drive_set_velocity(struct sercos_drive *drive, int64_t velocity)
{
	return sercos_field_set(drive->known[FIELD_VELOCITY_COMMAND], velocity);
}

int sercos_drive_set_torque(struct sercos_drive *drive, int64_t torque)
{
	return sercos_field_set(drive->known[FIELD_TORQUE_COMMAND], torque);
}
