// SPDX-License-Identifier: GPL-2.0
#include "drive.h"

/* Whether @param belongs in the list @idn, for the lists that are drawn from the table. */
static bool is_member(u16 idn, const struct model_param *param)
{
	switch (idn) {
	case S_CP2_IDNS:
		return param->flags & MODEL_NEEDED_IN_CP2;
	case S_CP3_IDNS:
		return param->flags & MODEL_NEEDED_IN_CP3;
	case S_ALL_COMMANDS:
		return param->attribute & MODEL_COMMAND;
	case S_AT_IDNS:
		return param->flags & MODEL_IN_AT;
	case S_MDT_IDNS:
		return param->flags & MODEL_IN_MDT;
	default:
		return idn == S_ALL_IDNS;
	}
}

static bool is_drawn_from_table(const struct model_param *param)
{
	return model_is_list(param) && !param->capacity && !param->text;
}

static size_t own_room(const struct model_drive_type *type, const struct model_param *param)
{
	if (is_drawn_from_table(param))
		return 2 * (size_t)type->param_count;
	if (model_is_read_only(param))
		return param->capacity ?: param->text ? strlen(param->text) : 0;
	return model_min(param->capacity, MODEL_SHORT_LIST);
}

/**
 * model_values_size() - measure the values of one drive
 * @type: its type
 *
 * Return: the bytes that model_values_init() needs.
 */
size_t model_values_size(const struct model_drive_type *type)
{
	size_t size = type->param_count * sizeof(struct model_value);

	for (unsigned int i = 0; i < type->param_count; i++)
		size += own_room(type, &type->params[i]);
	return size;
}

static void init_list(const struct model_drive_type *type, const struct model_param *param,
		      struct model_value *value)
{
	if (param->text) {
		value->length = strlen(param->text);
		memcpy(value->data, param->text, value->length);
	} else if (is_drawn_from_table(param)) {
		for (unsigned int i = 0; i < type->param_count; i++) {
			if (is_member(param->idn, &type->params[i])) {
				model_put16(value->data + value->length, type->params[i].idn);
				value->length += 2;
			}
		}
	}
	value->capacity = param->capacity ?: value->length;
}

/**
 * model_values_init() - give each parameter its first value
 * @drive: the drive
 * @memory: model_values_size() zeroed bytes
 */
void model_values_init(struct model_drive *drive, void *memory)
{
	const struct model_drive_type *type = drive->spec.type;
	u8 *room;

	drive->values = memory;
	room = (u8 *)(drive->values + type->param_count);
	for (unsigned int i = 0; i < type->param_count; i++) {
		const struct model_param *param = &type->params[i];
		struct model_value *value = &drive->values[i];

		if (model_is_list(param)) {
			value->own = room;
			value->data = room;
			room += own_room(type, param);
			init_list(type, param, value);
		} else {
			*model_number(drive, param) = param->initial;
		}
	}
}

/**
 * model_find() - look an IDN up
 * @drive: the drive
 * @idn: the IDN
 *
 * Return: its row, or NULL.
 */
const struct model_param *model_find(const struct model_drive *drive, u16 idn)
{
	const struct model_param *params = drive->spec.type->params;
	unsigned int low = 0, high = drive->spec.type->param_count;

	while (low < high) {
		unsigned int middle = (low + high) / 2;

		if (params[middle].idn == idn)
			return &params[middle];
		if (params[middle].idn < idn)
			low = middle + 1;
		else
			high = middle;
	}
	return NULL;
}

/**
 * model_value() - find what a drive holds for a row
 * @drive: the drive
 * @param: a row of its table
 *
 * Return: the value.
 */
struct model_value *model_value(const struct model_drive *drive, const struct model_param *param)
{
	return &drive->values[param - drive->spec.type->params];
}

/**
 * model_list() - find a list that not every type of drive has
 * @drive: the drive
 * @idn: the list
 *
 * Return: its value, or NULL.
 */
struct model_value *model_list(const struct model_drive *drive, u16 idn)
{
	const struct model_param *param = model_find(drive, idn);

	return param ? model_value(drive, param) : NULL;
}

/**
 * model_number() - find a value of fixed length
 * @drive: the drive
 * @param: a row of its table
 *
 * Return: where the value is kept.
 */
s64 *model_number(struct model_drive *drive, const struct model_param *param)
{
	if (param->idn < MODEL_DIRECT_IDNS)
		return &drive->s[param->idn];
	return &model_value(drive, param)->number;
}

/**
 * model_may_write() - check the write protection of operation data
 * @drive: the drive, in CP2 or above
 * @param: a row of its table
 *
 * Return: 0 or an &enum model_error.
 */
u16 model_may_write(struct model_drive *drive, const struct model_param *param)
{
	if (model_is_read_only(param))
		return MODEL_E_READ_ONLY;
	if (param->attribute & (u32)MODEL_LOCKED_IN_CP2 << (drive->phase - 2))
		return MODEL_E_PROTECTED;
	if (drive->phase >= 3 && model_layout_has(&drive->mdt, param->idn))
		return MODEL_E_CYCLIC;
	return 0;
}

/* Floats are ordered like sign and magnitude integers, with the NaNs beyond the infinities. */
static s64 rank(const struct model_param *param, s64 number)
{
	u64 sign = model_item_size(param) == 8 ? 1ULL << 63 : 1ULL << 31;

	if ((param->attribute & MODEL_FORMAT_MASK) != MODEL_FLOAT || !(number & sign))
		return number;
	return -(s64)(number & (sign - 1));
}

static u16 check_limits(const struct model_param *param, s64 number)
{
	if (param->min == param->max)
		return 0;
	if (rank(param, number) < rank(param, param->min))
		return MODEL_E_BELOW;
	return rank(param, number) > rank(param, param->max) ? MODEL_E_ABOVE : 0;
}

static void note_write(struct model_drive *drive, const struct model_param *param)
{
	struct model_value *value = model_value(drive, param);

	value->written = true;
	value->fresh = true;
	drive->settled = false;
	/* The check for the next phase vouched for whatever is frozen there. */
	if (drive->phase < 4 && (param->attribute & (u32)MODEL_LOCKED_IN_CP2 << (drive->phase - 1)))
		drive->ready = false;
}

/**
 * model_write_number() - take a value of fixed length from the master
 * @drive: the drive
 * @param: a row of its table
 * @number: the value
 *
 * Return: 0 or an &enum model_error.
 */
u16 model_write_number(struct model_drive *drive, const struct model_param *param, s64 number)
{
	u16 error = check_limits(param, number);

	if (!error)
		error = drive->spec.type->check_write(drive, param, number);
	if (!error)
		error = model_signal_assign(drive, param->idn, number);
	if (!error && (param->attribute & MODEL_COMMAND))
		error = model_command_write(drive, param->idn, number);
	if (error)
		return error;

	*model_number(drive, param) = number;
	if (!(param->attribute & MODEL_COMMAND))
		note_write(drive, param);
	model_scaling_written(drive, param->idn);
	model_trace_write(drive, param, model_item_size(param), number);
	return 0;
}

/**
 * model_write_list() - take a list from the master
 * @drive: the drive
 * @param: a row of its table
 * @data: the items. Above %MODEL_SHORT_LIST a buffer of the pool, which success takes over.
 * @length: in bytes, within the capacity
 *
 * Return: 0 or an &enum model_error.
 */
u16 model_write_list(struct model_drive *drive, const struct model_param *param, u8 *data,
		     u16 length)
{
	struct model_value *value = model_value(drive, param);
	unsigned int size = model_item_size(param);

	for (unsigned int i = 0; param->min != param->max && i < length; i += size) {
		u16 error = check_limits(param, model_get(data + i, size, model_is_signed(param)));

		if (error)
			return error;
	}

	if (value->data != value->own)
		drive->pool->spare[drive->pool->count++] = value->data;
	value->data = length > MODEL_SHORT_LIST ? data : memcpy(value->own, data, length);
	value->length = length;
	note_write(drive, param);
	model_trace_write(drive, param, length, model_get(data, model_min(length, 8), false));
	return 0;
}
