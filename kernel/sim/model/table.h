/* SPDX-License-Identifier: GPL-2.0 */
/*
 * Shorthand for the parameter tables of the drive types.
 */
#ifndef MODEL_TABLE_H
#define MODEL_TABLE_H

#include "drive.h"

/* clang-format off */
#define S(number, title, bits, ...) \
	{ .idn = (number), .name = (title), .attribute = (bits), __VA_ARGS__ }
/* clang-format on */
#define P(number, ...) S(MODEL_P(number), __VA_ARGS__)

enum {
	BIN16 = MODEL_2_BYTES | MODEL_BINARY,
	HEX16 = MODEL_2_BYTES | MODEL_HEX,
	HEX32 = MODEL_4_BYTES | MODEL_HEX,
	UINT16 = MODEL_2_BYTES | MODEL_UNSIGNED,
	UINT32 = MODEL_4_BYTES | MODEL_UNSIGNED,
	UINT64 = MODEL_8_BYTES | MODEL_UNSIGNED,
	INT16 = MODEL_2_BYTES | MODEL_SIGNED,
	INT32 = MODEL_4_BYTES | MODEL_SIGNED,
	INT64 = MODEL_8_BYTES | MODEL_SIGNED,
	FLOAT32 = MODEL_4_BYTES | MODEL_FLOAT,
	FLOAT64 = MODEL_8_BYTES | MODEL_FLOAT,
	IDN = MODEL_2_BYTES | MODEL_IDNS,
	IDN_LIST = MODEL_LIST_OF_2 | MODEL_IDNS,
	TEXT = MODEL_LIST_OF_1 | MODEL_TEXT,
	COMMAND = BIN16 | MODEL_COMMAND,

	/* When it can be written; by default in CP2, CP3 and CP4. */
	NEVER = MODEL_READ_ONLY,
	CP2 = MODEL_LOCKED_IN_CP3 | MODEL_LOCKED_IN_CP4,
	CP23 = MODEL_LOCKED_IN_CP4,
	CP3 = MODEL_LOCKED_IN_CP2 | MODEL_LOCKED_IN_CP4,
	CP34 = MODEL_LOCKED_IN_CP2,
	CP4 = MODEL_LOCKED_IN_CP2 | MODEL_LOCKED_IN_CP3,
};

#define DECIMALS(count)	 ((count) << MODEL_DECIMALS_SHIFT)
#define RANGE(low, high) .min = (low), .max = (high)
#define NOT_NEGATIVE	 RANGE(0, 0x7fffffff)
#define MICROSECONDS	 .unit = "us"

#define ANY16	     RANGE(0, 0xffff)
#define ANY32	     RANGE(-0x7fffffff - 1, 0x7fffffff)
#define SAYS(text)   .first = (text), .length = sizeof(text) - 1
#define HOLDS(array) .first = (array), .length = sizeof(array)

enum {
	NEEDED = MODEL_NEEDED_IN_CP2 | MODEL_VOLATILE,
	AT = MODEL_IN_AT,
	MDT = MODEL_IN_MDT,
	STATUS = MODEL_SIGNAL,
	CONTROL = MODEL_CONTROL_SIGNAL,
	VOLATILE = MODEL_VOLATILE,
	BACKED_UP = MODEL_BACKED_UP,
	INERT = MODEL_INERT,
	LOOSE = MODEL_LOOSE,
};

#define IS(bits) .flags = (bits)

#define POSITION     .quantity = MODEL_POSITION
#define VELOCITY     .quantity = MODEL_VELOCITY
#define ACCELERATION .quantity = MODEL_ACCELERATION
#define TORQUE	     .quantity = MODEL_TORQUE

#endif /* MODEL_TABLE_H */
