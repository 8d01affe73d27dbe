// SPDX-License-Identifier: GPL-2.0
/*
 * Finding, reading and writing the values of a drive.
 */
#include "procedure.h"

/**
 * model_find() - look an IDN up
 * @drive: the drive
 * @idn: the IDN
 *
 * Return: its row, or NULL.
 */
const struct model_param *model_find(const struct model_drive *drive, u16 idn)
{
	const struct model_param *params = drive->spec.type->table->rows;
	unsigned int low = 0, high = drive->spec.type->table->count;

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
	return &drive->values[param - drive->spec.type->table->rows];
}

/**
 * model_value_of() - find what a drive holds for an IDN that not every type has
 * @drive: the drive
 * @idn: the IDN
 *
 * Return: its value, or NULL.
 */
struct model_value *model_value_of(const struct model_drive *drive, u16 idn)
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
	if (param->shares)
		return &drive->s[param->shares];
	if (param->idn < MODEL_DIRECT_IDNS && !(param->flags & MODEL_INERT))
		return &drive->s[param->idn];
	return &model_value(drive, param)->number;
}

/**
 * model_idn() - find a value of fixed length by its IDN
 * @drive: the drive
 * @idn: which its table has
 *
 * Return: where the value is kept.
 */
s64 *model_idn(struct model_drive *drive, u16 idn)
{
	return model_number(drive, model_find(drive, idn));
}

/**
 * model_started() - get a setting that counts only after a save and a start
 * @drive: the drive
 * @idn: which its table has
 *
 * Return: the value in force.
 */
s64 model_started(const struct model_drive *drive, u16 idn)
{
	return model_value_of(drive, idn)->started;
}

/**
 * model_list_store() - replace the items of a list
 * @drive: the drive
 * @value: the list
 * @items: copied, unless they are longer than %MODEL_SHORT_LIST: then the caller sets the data
 * @length: in bytes
 */
void model_list_store(struct model_drive *drive, struct model_value *value, const void *items,
		      u16 length)
{
	if (value->data != value->own)
		drive->pool->spare[drive->pool->count++] = value->data;
	value->data = value->own;
	value->length = length;
	if (length <= MODEL_SHORT_LIST)
		memcpy(value->own, items, length);
}

/**
 * model_refresh() - bring a parameter up to date before the master reads it
 * @drive: the drive
 * @param: a row of its table
 *
 * Return: 0 or an &enum model_error.
 */
u16 model_refresh(struct model_drive *drive, const struct model_param *param)
{
	/* The master is to adopt the drive's own set-point before it takes the axis back. */
	if (param->idn == S_POSITION_COMMAND && drive->axis.owner)
		drive->s[S_POSITION_COMMAND] = model_axis_setpoint(drive);
	return drive->spec.type->refresh ? drive->spec.type->refresh(drive, param) : 0;
}

/**
 * model_put_number() - set and save a number, with no check and no side effect
 * @drive: the drive
 * @idn: which its table has
 * @number: the value
 */
void model_put_number(struct model_drive *drive, u16 idn, s64 number)
{
	*model_idn(drive, idn) = number;
	model_save_value(drive, model_find(drive, idn));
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
	if (param->min == param->max || (param->flags & MODEL_LOOSE))
		return 0;
	if (rank(param, number) < rank(param, param->min))
		return MODEL_E_BELOW;
	return rank(param, number) > rank(param, param->max) ? MODEL_E_ABOVE : 0;
}

static void note_write(struct model_drive *drive, const struct model_param *param)
{
	struct model_value *value = model_value(drive, param);

	if (param->shares && model_find(drive, param->shares))
		model_value_of(drive, param->shares)->written = true;
	value->written = true;
	value->fresh = true;
	drive->settled = false;
	/* The check for the next phase vouched for whatever is frozen there. */
	if (drive->phase >= 2 && drive->phase < 4 &&
	    (param->attribute & (u32)MODEL_LOCKED_IN_CP2 << (drive->phase - 1)))
		drive->ready = false;
}

static u16 check_number(struct model_drive *drive, const struct model_param *param, s64 number)
{
	u16 error = check_limits(param, number);

	if (!error)
		error = drive->spec.type->check_write(drive, param, number);
	return error ?: model_signal_assign(drive, param->idn, number);
}

static void store_number(struct model_drive *drive, const struct model_param *param, s64 number)
{
	*model_number(drive, param) = number;
	note_write(drive, param);
	model_scaling_written(drive, param->idn);
	model_spindle_written(drive, param->idn);
	if (drive->spec.type->written)
		drive->spec.type->written(drive, param->idn);
	model_machine_build(drive);
}

/**
 * model_panel_write() - set and save a number at the drive itself, whatever the phase
 * @drive: the drive
 * @param: a number of its table that is no command; one that the bus cannot write is not saved
 * @number: the value
 *
 * Return: 0 or an &enum model_error.
 */
u16 model_panel_write(struct model_drive *drive, const struct model_param *param, s64 number)
{
	u16 error = check_number(drive, param, number);

	if (error)
		return error;
	store_number(drive, param, number);
	if (param->shares)
		param = model_find(drive, param->shares) ?: param;
	model_save_value(drive, param);
	return 0;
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
	u16 error = check_number(drive, param, number);

	if (!error && (param->attribute & MODEL_COMMAND))
		error = model_command_write(drive, param->idn, number);
	if (error)
		return error == MODEL_E_IGNORED ? 0 : error;

	if (param->attribute & MODEL_COMMAND)
		*model_number(drive, param) = number;
	else
		store_number(drive, param, number);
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

	model_list_store(drive, value, data, length);
	if (length > MODEL_SHORT_LIST)
		value->data = data;
	note_write(drive, param);
	model_trace_write(drive, param, length, model_get(data, model_min(length, 8), false));
	return 0;
}
