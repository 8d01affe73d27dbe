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
struct model_drive_type;

enum model_param_flag {
	MODEL_IN_AT = 0x01,
	MODEL_IN_MDT = 0x02,
	MODEL_NEEDED_IN_CP2 = 0x04, /* to be written in each run-up */
	MODEL_NEEDED_IN_CP3 = 0x08,
	MODEL_SIGNAL = 0x10, /* can be assigned to a real-time bit */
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
 * @attribute: element 3; a conversion factor of 0 reads as 1
 * @flags: &enum model_param_flag
 * @quantity: if scaled, its unit, factor and decimal places follow the scaling in force
 * @name: element 2
 * @unit: element 4, or NULL
 * @text: the first value of a text
 * @initial: the first value of a number; if scaled, in the type's first scaling
 * @min: element 5. There are no limits if it equals @max.
 * @max: element 6
 */
struct model_param {
	u16 idn;
	u16 capacity;
	u32 attribute;
	u8 flags;
	u8 quantity;
	const char *name;
	const char *unit;
	const char *text;
	s64 initial;
	s64 min;
	s64 max;
};

/**
 * struct model_value - what one drive holds for a row
 * @number: use model_number(), as the common standard IDNs are kept elsewhere
 * @data: of a list: @own, or a buffer of the pool
 * @own: the drive's own room for the list
 * @length: of the list, in bytes
 * @capacity: the longest it can be
 * @written: by the master, ever
 * @fresh: written since the drive was last in CP0
 */
struct model_value {
	s64 number;
	u8 *data;
	u8 *own;
	u16 length;
	u16 capacity;
	bool written;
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

size_t model_values_size(const struct model_drive_type *type);
void model_values_init(struct model_drive *drive, void *memory);
const struct model_param *model_find(const struct model_drive *drive, u16 idn);
struct model_value *model_value(const struct model_drive *drive, const struct model_param *param);
struct model_value *model_list(const struct model_drive *drive, u16 idn);
s64 *model_number(struct model_drive *drive, const struct model_param *param);
u16 model_may_write(struct model_drive *drive, const struct model_param *param);
u16 model_write_number(struct model_drive *drive, const struct model_param *param, s64 number);
u16 model_write_list(struct model_drive *drive, const struct model_param *param, u8 *data,
		     u16 length);

#endif /* MODEL_PARAM_H */
