// SPDX-License-Identifier: GPL-2.0
/*
 * A pin for each cyclic IDN, in the drive's counts; but none for the three commands that have
 * pins in machine units.
 */
#include <errno.h>
#include <math.h>
#include <stdio.h>

#include "component.h"

/* It lies in HAL's memory, as @pin must. */
struct field {
	union {
		hal_s32_t *s32;
		hal_u32_t *u32;
		hal_float_t *real;
	} pin;
	struct sercos_field *handle;
	hal_type_t type;
	uint16_t idn;
	uint8_t size;
	bool is_float;
	bool is_signed;
	bool is_command;
};

/* The bits of a floating-point IDN. */
union bits {
	float single;
	double twice;
	uint32_t u32;
	int64_t s64;
};

static double to_number(const struct field *field, int64_t value)
{
	union bits narrow = { .u32 = value }, wide = { .s64 = value };

	if (!field->is_float)
		return field->is_signed ? (double)value : (double)(uint64_t)value;
	return field->size == sizeof(float) ? narrow.single : wide.twice;
}

static int set_number(const struct field *field, double number)
{
	double least = field->is_signed ? -0x1p63 : 0, beyond = field->is_signed ? 0x1p63 : 0x1p64;
	union bits bits = { .twice = number };

	if (field->is_float && field->size == sizeof(float)) {
		bits.single = (float)number;
		return isfinite(bits.single) ? sercos_field_set(field->handle, bits.u32) : -ERANGE;
	}
	if (field->is_float)
		return isfinite(number) ? sercos_field_set(field->handle, bits.s64) : -ERANGE;

	number = round(number);
	if (!(number >= least && number < beyond))
		return -ERANGE;
	return sercos_field_set(field->handle,
				field->is_signed ? (int64_t)number : (int64_t)(uint64_t)number);
}

static void show(const struct field *field)
{
	int64_t value = sercos_field_get(field->handle);

	if (field->type == HAL_S32)
		*field->pin.s32 = (int32_t)value;
	else if (field->type == HAL_U32)
		*field->pin.u32 = value;
	else
		*field->pin.real = to_number(field, value);
}

static double asked(const struct field *field)
{
	if (field->type == HAL_FLOAT)
		return *field->pin.real;
	return field->type == HAL_S32 ? (double)*field->pin.s32 : (double)*field->pin.u32;
}

/* A command starts as the drive's own value: a limit that nobody wires must not become 0. */
static int add(struct drive *drive, const struct sercos_layout_item *item, bool is_command)
{
	enum sercos_type type = sercos_attribute_type(item->attribute);
	struct field *field = &drive->fields[drive->field_count++];
	char idn[SERCOS_IDN_SIZE], name[SERCOS_IDN_SIZE + sizeof("-cmd")];
	int ret;

	*field = (struct field){
		.handle = is_command ? sercos_drive_command(drive->handle, item->idn) :
				       sercos_drive_feedback(drive->handle, item->idn),
		.type = type == SERCOS_TYPE_SIGNED ? HAL_S32 : HAL_U32,
		.idn = item->idn,
		.size = item->size,
		.is_float = type == SERCOS_TYPE_FLOAT,
		.is_signed = type == SERCOS_TYPE_SIGNED,
		.is_command = is_command,
	};
	if (field->is_float || field->size > sizeof(int32_t))
		field->type = HAL_FLOAT;

	sercos_idn_format(item->idn, idn);
	snprintf(name, sizeof(name), "%c%s-%s", *idn == 'S' ? 's' : 'p', idn + 1,
		 is_command ? "cmd" : "fb");
	ret = pins_add(drive->ring->component, drive->prefix, name, field->type,
		       is_command ? HAL_IN : HAL_OUT, &field->pin);
	if (!ret)
		show(field);
	return ret;
}

static bool has_own_pin(uint16_t idn)
{
	return idn == SERCOS_S(0, 47) || idn == SERCOS_S(0, 36) || idn == SERCOS_S(0, 80);
}

int fields_open(struct drive *drive, const struct sercos_drive_status *status)
{
	const struct sercos_layout *command = &status->command, *feedback = &status->feedback;
	int ret = 0;

	drive->fields =
		hal_malloc((long)((command->count + feedback->count) * sizeof(struct field)));
	if (!drive->fields)
		return -ENOMEM;
	for (unsigned int i = 0; !ret && i < command->count; i++)
		if (!has_own_pin(command->item[i].idn))
			ret = add(drive, &command->item[i], true);
	for (unsigned int i = 0; !ret && i < feedback->count; i++)
		ret = add(drive, &feedback->item[i], false);
	return ret;
}

void fields_read(struct drive *drive)
{
	for (unsigned int i = 0; i < drive->field_count; i++)
		if (!drive->fields[i].is_command)
			show(&drive->fields[i]);
}

static bool is_probe_enable(uint16_t idn)
{
	return idn == SERCOS_S(0, 405) || idn == SERCOS_S(0, 406);
}

/* A value that does not fit is not sent, and is a fault if the drive is on. */
void fields_write(struct drive *drive)
{
	char idn[SERCOS_IDN_SIZE];

	for (unsigned int i = 0; i < drive->field_count; i++) {
		const struct field *field = &drive->fields[i];

		if (!field->is_command ||
		    (drive->tasks.running == TASK_PROBE && is_probe_enable(field->idn)))
			continue;
		if (set_number(field, asked(field)) == -ERANGE && drive->on)
			drive_fail(drive, "was disabled: %s cannot hold %g",
				   sercos_idn_format(field->idn, idn), asked(field));
	}
}
