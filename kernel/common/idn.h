/* SPDX-License-Identifier: GPL-2.0 OR LGPL-2.1-or-later */
/*
 * What an IDN is, whichever bus carries it: its number, attribute and values.
 */
#ifndef SERCOS_COMMON_IDN_H
#define SERCOS_COMMON_IDN_H

#include "common.h"

#define IDN_SET_BITS  0x7000
#define IDN_FORMAT    "%c-%u-%04u"
#define IDN_ARGS(idn) idn_letter(idn), idn_set(idn), idn_block(idn)

static inline char idn_letter(unsigned int idn)
{
	return idn & 0x8000 ? 'P' : 'S';
}

static inline unsigned int idn_set(unsigned int idn)
{
	return idn >> 12 & 7;
}

static inline unsigned int idn_block(unsigned int idn)
{
	return idn & 0xfff;
}

/* The standard IDNs that the master itself uses. */
enum {
	IDN_CONTROL_CYCLE = 1,
	IDN_BUS_CYCLE = 2,
	IDN_T1MIN = 3,
	IDN_TATMT = 4,
	IDN_T5 = 5,
	IDN_T1 = 6,
	IDN_T4 = 7,
	IDN_T3 = 8,
	IDN_RECORD_POSITION = 9,
	IDN_MDT_LENGTH = 10,
	IDN_CLASS1 = 11,
	IDN_INTERFACE_STATUS = 14,
	IDN_TELEGRAM_TYPE = 15,
	IDN_AT_LIST = 16,
	IDN_INVALID_FOR_CP3 = 21,
	IDN_INVALID_FOR_CP4 = 22,
	IDN_MDT_LIST = 24,
	IDN_PRIMARY_MODE = 32,
	IDN_VELOCITY_COMMAND = 36,
	IDN_VELOCITY_OFFSET = 37,
	IDN_VELOCITY_FEEDBACK = 40,
	IDN_VELOCITY_POLARITY = 43,
	IDN_VELOCITY_SCALING = 44,
	IDN_VELOCITY_FACTOR = 45,
	IDN_VELOCITY_EXPONENT = 46,
	IDN_POSITION_COMMAND = 47,
	IDN_POSITION_OFFSET = 48,
	IDN_POSITION_FEEDBACK_1 = 51,
	IDN_POSITION_FEEDBACK_2 = 53,
	IDN_POSITION_POLARITY = 55,
	IDN_POSITION_SCALING = 76,
	IDN_LINEAR_FACTOR = 77,
	IDN_LINEAR_EXPONENT = 78,
	IDN_ROTARY_RESOLUTION = 79,
	IDN_TORQUE_COMMAND = 80,
	IDN_TORQUE_OFFSET = 81,
	IDN_TORQUE_FEEDBACK = 84,
	IDN_TORQUE_POLARITY = 85,
	IDN_TORQUE_SCALING = 86,
	IDN_TATAT = 87,
	IDN_TMTSY = 88,
	IDN_T2 = 89,
	IDN_TMTSG = 90,
	IDN_TORQUE_FACTOR = 93,
	IDN_TORQUE_EXPONENT = 94,
	IDN_DIAGNOSTIC = 95,
	IDN_SLAVE_ARRANGEMENT = 96,
	IDN_RESET = 99,
	IDN_MODULO = 103,
	IDN_GEAR_INPUT = 121,
	IDN_GEAR_OUTPUT = 122,
	IDN_FEED_CONSTANT = 123,
	IDN_CP3_CHECK = 127,
	IDN_CP4_CHECK = 128,
	IDN_MAKER_CLASS1 = 129,
	IDN_CONTROLLER_TYPE = 140,
	IDN_POSITION_SPINDLE = 152,
	IDN_PROBING_CYCLE = 170,
	IDN_SWITCH_SYSTEM = 172,
	IDN_AT_MOST_BYTES = 185,
	IDN_MDT_MOST_BYTES = 186,
	IDN_AT_CHOICES = 187,
	IDN_MDT_CHOICES = 188,
	IDN_TARGET_POSITION = 258,
	IDN_TARGET_VELOCITY = 259,
};

enum sercos_attr_type {
	ATTR_BINARY,
	ATTR_UNSIGNED,
	ATTR_SIGNED,
	ATTR_HEX,
	ATTR_TEXT,
	ATTR_IDN,
	ATTR_FLOAT,
};

static inline bool attr_is_list(__u32 attribute)
{
	return attribute & 0x40000;
}

static inline bool attr_is_command(__u32 attribute)
{
	return attribute & 0x80000;
}

/* Bytes in the value, or in one item of a list. 0 for the reserved length code. */
static inline unsigned int attr_item_size(__u32 attribute)
{
	unsigned int code = attribute >> 16 & 3;

	return (code || attr_is_list(attribute)) ? 1U << code : 0;
}

static inline unsigned int attr_type(__u32 attribute)
{
	return attribute >> 20 & 7;
}

static inline unsigned int attr_places(__u32 attribute)
{
	return attribute >> 24 & 15;
}

/* Some drives leave the factor 0 where they mean none. */
static inline unsigned int attr_factor(__u32 attribute)
{
	return attribute & 0xffff ? attribute & 0xffff : 1;
}

/* For phases 2 to 4. */
static inline bool attr_is_protected(__u32 attribute, unsigned int phase)
{
	return attribute >> (26 + phase) & 1;
}

/**
 * struct sercos_number - a number as a person wrote it, before its IDN's attribute is known
 * @magnitude: the digits, without sign and point
 * @ieee64: the number in double precision
 * @ieee32: the number in single precision
 * @places: how many of the digits follow the point
 * @negative: it is below zero
 * @raw: @magnitude is a bit pattern (hexadecimal, binary, an IDN), which is not scaled
 * @has_magnitude: @magnitude is valid
 * @has_ieee32: @ieee32 is valid
 * @has_ieee64: @ieee64 is valid
 */
struct sercos_number {
	__u64 magnitude;
	__u64 ieee64;
	__u32 ieee32;
	__u8 places;
	bool negative:1;
	bool raw:1;
	bool has_magnitude:1;
	bool has_ieee32:1;
	bool has_ieee64:1;
};

const char *sercos_number_encode(const struct sercos_number *number, __u32 attribute, __u8 *item);

#endif /* SERCOS_COMMON_IDN_H */
