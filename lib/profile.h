/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * The IDNs of the drive profile that an axis needs beyond those of the bus, and asking for one
 * that a drive may lack.
 */
#ifndef LIB_PROFILE_H
#define LIB_PROFILE_H

#include <sercos/service.h>

#include "failure.h"
#include "idn.h"

enum {
	IDN_CLASS2 = 12,
	IDN_CLASS3 = 13,
	IDN_ALL_COMMANDS = 25,
	IDN_SWITCH_FLAGS = 59,
	IDN_FIRST_SWITCH_POINT = 60,
	IDN_CLASS2_MASK = 97,
	IDN_CLASS3_MASK = 98,
	IDN_FIRST_PROBE_VALUE = 130,
	IDN_PARKING = 139,
	IDN_MARKER_SEARCH = 146,
	IDN_DRIVE_HOMING = 148,
	IDN_POSITIVE_STOP = 149,
	IDN_SPINDLE_ANGLE = 153,
	IDN_ACCELERATION_SCALING = 160,
	IDN_ACCELERATION_FACTOR = 161,
	IDN_ACCELERATION_EXPONENT = 162,
	IDN_PROBE_EDGES = 169,
	IDN_FIND_DISPLACEMENT = 171,
	IDN_APPLY_DISPLACEMENT = 172,
	IDN_MARKER_POSITION = 173,
	IDN_PROBE_STATUS = 179,
	IDN_MAKER_CLASS2 = 181,
	IDN_MAKER_CLASS3 = 182,
	IDN_NEW_COORDINATES = 197,
	IDN_INITIAL_COORDINATE = 198,
	IDN_SHIFT_COORDINATES = 199,
	IDN_ON_DELAY = 206,
	IDN_DEFAULTS_LOAD = 262,
	IDN_MEMORY_LOAD = 263,
	IDN_MEMORY_SAVE = 264,
	IDN_CONTROL_BIT_1_SIGNAL = 301,
	IDN_CONTROL_BIT_2_SIGNAL = 303,
	IDN_STATUS_BIT_1_SIGNAL = 305,
	IDN_STATUS_BIT_2_SIGNAL = 307,
	IDN_IN_POSITION = 336,
	IDN_HOME_SWITCH = 400,
	IDN_FEEDBACK_REFERENCED = 403,
	IDN_COMMAND_REFERENCED = 404,
	IDN_FIRST_PROBE_ENABLE = 405,
	IDN_HOMING_ENABLE = 407,
	IDN_MARKER_LATCHED = 408,
	IDN_FIRST_PROBE_LATCHED = 409,
	IDN_ABSOLUTE_POSITION = 447,
};

/* The drive answered, and said no. */
static inline bool was_refused(int ret, const struct sercos_error *cause)
{
	return ret < 0 && sercos_error_reason(cause) == SERCOS_REASON_REFUSED;
}

/* Passes the result of a call on, unless it is a refusal. */
static inline int sercos_unless_refused(int ret, const struct sercos_error *cause,
					struct sercos_error *error)
{
	if (ret >= 0 || was_refused(ret, cause))
		return 0;
	if (error)
		*error = *cause;
	return ret;
}

int sercos_read_optional(struct sercos_ring *ring, unsigned int address, uint16_t idn,
			 int64_t *counts, struct sercos_error *error);
int sercos_check_command(struct sercos_ring *ring, unsigned int address, uint16_t idn,
			 const char *purpose, struct sercos_error *error);

#endif /* LIB_PROFILE_H */
