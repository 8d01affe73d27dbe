// SPDX-License-Identifier: GPL-2.0
/*
 * Where a drive's values come from: the factory, and its non-volatile memory.
 */
#include "drive.h"

/* What the common code works with in a drive whose table lacks these IDNs. */
static const struct {
	u16 idn;
	s32 value;
} fallbacks[] = {
	{ S_POSITION_FACTOR, 1 },
	{ S_POSITION_EXPONENT, -7 },
	{ S_CLASS2_MASK, 0xffff },
	{ S_GEAR_INPUT, 1 },
	{ S_GEAR_OUTPUT, 1 },
	{ S_FEED, 100000 },
	{ S_STANDSTILL_WINDOW, 10000 },
	{ S_AT_LIMIT, MODEL_MAX_CYCLIC_BYTES },
	{ S_MDT_LIMIT, MODEL_MAX_CYCLIC_BYTES },
};

static bool is_writable_in(const struct model_param *param, u32 lock)
{
	return !(param->attribute & (MODEL_COMMAND | lock));
}

static bool is_setting(const struct model_param *param)
{
	return !model_is_read_only(param) && !(param->attribute & MODEL_COMMAND);
}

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
	case S_BACKUP_IDNS:
		return (param->flags & MODEL_BACKED_UP) ||
		       (is_setting(param) && !(param->flags & MODEL_VOLATILE));
	case S_CP2_WRITABLE:
		return is_writable_in(param, MODEL_LOCKED_IN_CP2);
	case S_CP3_WRITABLE:
		return is_writable_in(param, MODEL_LOCKED_IN_CP3);
	default:
		return idn == S_ALL_IDNS;
	}
}

static bool is_drawn_from_table(const struct model_param *param)
{
	return model_is_list(param) && !param->capacity && !param->first;
}

static size_t own_room(const struct model_table *table, const struct model_param *param)
{
	if (is_drawn_from_table(param))
		return 2 * (size_t)table->count;
	return model_min(param->capacity ?: param->length, MODEL_SHORT_LIST);
}

static size_t saved_room(const struct model_table *table, const struct model_param *param)
{
	return model_is_read_only(param) ? 0 : own_room(table, param);
}

/**
 * model_values_size() - measure the values of one drive
 * @table: its parameters
 *
 * Return: the bytes that model_values_init() needs.
 */
size_t model_values_size(const struct model_table *table)
{
	size_t size = table->count * sizeof(struct model_value);

	for (unsigned int i = 0; i < table->count; i++)
		size += own_room(table, &table->rows[i]) + saved_room(table, &table->rows[i]);
	return size;
}

/**
 * model_values_init() - share out the room for a drive's values
 * @drive: the drive
 * @memory: model_values_size() zeroed bytes
 */
void model_values_init(struct model_drive *drive, void *memory)
{
	const struct model_table *table = drive->spec.type->table;
	u8 *room;

	drive->values = memory;
	room = (u8 *)(drive->values + table->count);
	for (unsigned int i = 0; i < table->count; i++) {
		struct model_value *value = &drive->values[i];

		value->own = room;
		value->data = room;
		room += own_room(table, &table->rows[i]) + saved_room(table, &table->rows[i]);
	}
}

/* The saved copy of a list lies behind the drive's own room for it. */
static u8 *saved_list(const struct model_drive *drive, const struct model_param *param)
{
	return model_value(drive, param)->own + own_room(drive->spec.type->table, param);
}

static void set_default(struct model_drive *drive, const struct model_param *param)
{
	const struct model_table *table = drive->spec.type->table;
	struct model_value *value = model_value(drive, param);

	value->written = false;
	value->fresh = false;
	if (!model_is_list(param)) {
		if (!param->shares)
			*model_number(drive, param) = param->initial;
		return;
	}
	model_list_store(drive, value, param->first ?: "", param->length);
	for (size_t i = 0; param->first && model_item_size(param) == 2 && i < param->length / 2U;
	     i++)
		model_put16(value->data + 2 * i, ((const u16 *)param->first)[i]);
	for (unsigned int i = 0; is_drawn_from_table(param) && i < table->count; i++) {
		if (is_member(param->idn, &table->rows[i])) {
			model_put16(value->data + value->length, table->rows[i].idn);
			value->length += 2;
		}
	}
	value->capacity = param->capacity ?: value->length;
}

/**
 * model_save_value() - copy one value to the non-volatile memory
 * @drive: the drive
 * @param: a row of its table; what is no setting, and a long list, is passed over
 */
void model_save_value(struct model_drive *drive, const struct model_param *param)
{
	struct model_value *value = model_value(drive, param);

	if (!is_setting(param) || param->shares || value->length > MODEL_SHORT_LIST)
		return;
	value->saved_written = value->written;
	if (model_is_list(param)) {
		memcpy(saved_list(drive, param), value->data, value->length);
		value->saved = value->length;
	} else {
		value->saved = *model_number(drive, param);
	}
}

static void load_value(struct model_drive *drive, const struct model_param *param)
{
	struct model_value *value = model_value(drive, param);

	if (!is_setting(param) || param->shares)
		return;
	value->written = value->saved_written;
	if (model_is_list(param))
		model_list_store(drive, value, saved_list(drive, param), value->saved);
	else
		*model_number(drive, param) = value->saved;
}

static void apply_all(struct model_drive *drive)
{
	drive->ready = false;
	if (drive->spec.type->loaded)
		drive->spec.type->loaded(drive);
	model_scaling_update(drive);
	model_signals_connect(drive);
	model_machine_build(drive);
}

static void set_all_defaults(struct model_drive *drive)
{
	const struct model_table *table = drive->spec.type->table;

	for (size_t i = 0; i < ARRAY_SIZE(fallbacks); i++)
		drive->s[fallbacks[i].idn] = fallbacks[i].value;
	for (unsigned int i = 0; i < table->count; i++)
		set_default(drive, &table->rows[i]);
}

/**
 * model_memory_format() - fill the non-volatile memory as a new drive has it
 * @drive: the drive, which is to be powered up next
 */
void model_memory_format(struct model_drive *drive)
{
	const struct model_drive_type *type = drive->spec.type;

	set_all_defaults(drive);
	drive->s[S_MODE] = drive->spec.option[MODEL_OPT_MODE];
	for (unsigned int i = 0; i < type->table->count; i++)
		model_save_value(drive, &type->table->rows[i]);
	if (type->commission)
		type->commission(drive);
	model_memory_start(drive);
	if (type->loaded)
		type->loaded(drive);
	model_scaling_init(drive);
}

/**
 * model_memory_start() - put into force the saved settings that count only from a start
 * @drive: the drive
 */
void model_memory_start(struct model_drive *drive)
{
	for (unsigned int i = 0; i < drive->spec.type->table->count; i++)
		drive->values[i].started = drive->values[i].saved;
}

/**
 * model_memory_boot() - give each parameter its value at power-up
 * @drive: the drive
 */
void model_memory_boot(struct model_drive *drive)
{
	const struct model_table *table = drive->spec.type->table;
	const s32 *option = drive->spec.option;

	set_all_defaults(drive);
	for (unsigned int i = 0; i < table->count; i++)
		load_value(drive, &table->rows[i]);
	drive->s[S_T1_MIN] = option[MODEL_OPT_T1MIN];
	drive->s[S_T_ATMT] = option[MODEL_OPT_TATMT];
	drive->s[S_T_MTSY] = option[MODEL_OPT_TMTSY];
	drive->s[S_T_MTSG] = option[MODEL_OPT_TMTSG];
	drive->s[S_T5] = option[MODEL_OPT_T5];
	drive->s[S_T_ATAT] = option[MODEL_OPT_TATAT];
	drive->s[S_SLAVE] = drive->spec.address << 8 | drive->spec.next_address;
	model_memory_start(drive);
	apply_all(drive);
}

/**
 * model_load_defaults() - carry out S-0-0262, which leaves the non-volatile memory alone
 * @drive: the drive
 *
 * Return: true.
 */
bool model_load_defaults(struct model_drive *drive)
{
	const struct model_table *table = drive->spec.type->table;

	for (unsigned int i = 0; i < table->count; i++) {
		const struct model_param *param = &table->rows[i];
		/* From CP3 on the ring depends on the slots, the telegrams and their mode. */
		bool in_use = param->idn <= S_MODE || param->idn == S_T2;

		if (is_setting(param) && (drive->phase == 2 || !in_use))
			set_default(drive, param);
	}
	apply_all(drive);
	return true;
}

static void for_backup_set(struct model_drive *drive,
			   void (*visit)(struct model_drive *, const struct model_param *))
{
	const struct model_value *list = model_value_of(drive, S_BACKUP_IDNS);

	for (unsigned int i = 0; i < list->length; i += 2) {
		const struct model_param *param = model_find(drive, model_get16(list->data + i));

		if (param && param->idn != S_BACKUP_IDNS)
			visit(drive, param);
	}
}

/**
 * model_load_saved() - carry out S-0-0263
 * @drive: a drive with S-0-0192
 *
 * Return: true.
 */
bool model_load_saved(struct model_drive *drive)
{
	for_backup_set(drive, load_value);
	apply_all(drive);
	return true;
}

/**
 * model_save() - carry out S-0-0264
 * @drive: a drive with S-0-0192
 *
 * Return: true.
 */
bool model_save(struct model_drive *drive)
{
	for_backup_set(drive, model_save_value);
	model_save_value(drive, model_find(drive, S_BACKUP_IDNS));
	return true;
}
