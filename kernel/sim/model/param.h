/* SPDX-License-Identifier: GPL-2.0 */
/*
 * A drive's parameters: the constant table of its type, and the values of one drive.
 */
#ifndef MODEL_PARAM_H
#define MODEL_PARAM_H

#include "protocol.h"

#define MODEL_SHORT_LIST   256
#define MODEL_LONG_LIST	   65532
#define MODEL_LONG_BUFFERS 16

struct model_drive;
struct model_table;

enum model_param_flag {
	MODEL_IN_AT = 0x01,
	MODEL_IN_MDT = 0x02,
	MODEL_NEEDED_IN_CP2 = 0x04, /* to be written in each run-up */
	MODEL_NEEDED_IN_CP3 = 0x08,
	MODEL_SIGNAL = 0x10,	     /* can be assigned to a real-time status bit */
	MODEL_CONTROL_SIGNAL = 0x20, /* to a control bit */
	MODEL_VOLATILE = 0x40,	     /* a setting that a derived S-0-0192 leaves out */
	MODEL_BACKED_UP = 0x80,	     /* no setting, yet in S-0-0192 */
	MODEL_INERT = 0x100,	     /* the common code does not see this value */
	MODEL_LOOSE = 0x200,	     /* the limits are shown but not enforced */
};

enum model_quantity {
	MODEL_UNSCALED,
	MODEL_POSITION,
	MODEL_VELOCITY,
	MODEL_ACCELERATION,
	MODEL_TORQUE,
	MODEL_QUANTITIES
};

/**
 * struct model_param - a row of a drive type's table
 * @idn: the rows are in rising order of this
 * @capacity: of a list, in bytes
 * @length: of @first, in bytes
 * @shares: an IDN below %MODEL_DIRECT_IDNS that holds the same variable, or 0
 * @attribute: element 3; a conversion factor of 0 reads as 1
 * @flags: &enum model_param_flag
 * @quantity: if scaled, its unit, factor and decimal places follow the scaling in force
 * @name: element 2
 * @unit: element 4, or NULL
 * @first: the first value of a list, as text or as an array of u16. Without this and @capacity,
 *         the list is drawn from the table.
 * @initial: the first value of a number; if scaled, in the type's first scaling
 * @min: element 5. There are no limits if it equals @max.
 * @max: element 6
 */
struct model_param {
	u16 idn;
	u16 capacity;
	u16 length;
	u16 shares;
	u32 attribute;
	u16 flags;
	u8 quantity;
	const char *name;
	const char *unit;
	const void *first;
	s64 initial;
	s64 min;
	s64 max;
};

/**
 * struct model_value - what one drive holds for a row
 * @number: use model_number(), as the common standard IDNs are kept elsewhere
 * @saved: the number in the non-volatile memory, or the length of the list there
 * @started: @saved, as it was at the last start
 * @data: of a list: @own, or a buffer of the pool
 * @own: the drive's own room for the list
 * @length: of the list, in bytes
 * @capacity: the longest it can be
 * @written: by the master, ever
 * @saved_written: @written, as it was saved
 * @fresh: written since the drive was last in CP0
 */
struct model_value {
	s64 number;
	s64 saved;
	s64 started;
	u8 *data;
	u8 *own;
	u16 length;
	u16 capacity;
	bool written;
	bool saved_written;
	bool fresh;
};

/* Buffers for lists above MODEL_SHORT_LIST, which the drives of a ring share. */
struct model_pool {
	u8 *spare[MODEL_LONG_BUFFERS];
	unsigned int count;
};

static inline bool model_is_list(const struct model_param *param)
{
	return param->attribute & MODEL_LIST_OF_1;
}

static inline bool model_is_signed(const struct model_param *param)
{
	return (param->attribute & MODEL_FORMAT_MASK) == MODEL_SIGNED;
}

static inline bool model_is_read_only(const struct model_param *param)
{
	return (param->attribute & MODEL_READ_ONLY) == MODEL_READ_ONLY;
}

/* Bytes of the value, or of one item of a list. */
static inline unsigned int model_item_size(const struct model_param *param)
{
	return 1U << (param->attribute >> 16 & 3);
}

/* memory.c */
size_t model_values_size(const struct model_table *table);
void model_values_init(struct model_drive *drive, void *memory);
void model_memory_format(struct model_drive *drive);
void model_memory_start(struct model_drive *drive);
void model_memory_boot(struct model_drive *drive);
void model_save_value(struct model_drive *drive, const struct model_param *param);
bool model_load_defaults(struct model_drive *drive);
bool model_load_saved(struct model_drive *drive);
bool model_save(struct model_drive *drive);

/* param.c */
const struct model_param *model_find(const struct model_drive *drive, u16 idn);
struct model_value *model_value(const struct model_drive *drive, const struct model_param *param);
struct model_value *model_value_of(const struct model_drive *drive, u16 idn);
s64 *model_number(struct model_drive *drive, const struct model_param *param);
s64 *model_idn(struct model_drive *drive, u16 idn);
s64 model_started(const struct model_drive *drive, u16 idn);
void model_list_store(struct model_drive *drive, struct model_value *value, const void *items,
		      u16 length);
u16 model_refresh(struct model_drive *drive, const struct model_param *param);
void model_put_number(struct model_drive *drive, u16 idn, s64 number);
u16 model_panel_write(struct model_drive *drive, const struct model_param *param, s64 number);
u16 model_may_write(struct model_drive *drive, const struct model_param *param);
u16 model_write_number(struct model_drive *drive, const struct model_param *param, s64 number);
u16 model_write_list(struct model_drive *drive, const struct model_param *param, u8 *data,
		     u16 length);

#endif /* MODEL_PARAM_H */
