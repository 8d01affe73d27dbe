/* SPDX-License-Identifier: GPL-2.0 OR LGPL-2.1-or-later */
/*
 * The value of an operation mode, S-0-0032 to S-0-0035.
 */
#ifndef SERCOS_COMMON_MODE_H
#define SERCOS_COMMON_MODE_H

#include "common.h"

/* The control loop that the drive closes. */
#define MODE_LOOP	       0x0007
#define MODE_TORQUE	       1
#define MODE_VELOCITY	       2
#define MODE_POSITION	       3
#define MODE_POSITION_EXTERNAL 4
#define MODE_POSITION_BOTH     5

#define MODE_LAGLESS 0x0008
/* Where the loop's command comes from, if not from the master. */
#define MODE_SOURCE	   0x03f0
#define MODE_INTERPOLATION 0x0010
#define MODE_NOT_CYCLIC	   0x4000
#define MODE_MAKERS_OWN	   0x8000

/**
 * enum sercos_mode_kind - which cyclic command moves a drive
 * @MODE_KIND_NONE: the mode is not set
 * @MODE_KIND_TORQUE: S-0-0080, the torque command
 * @MODE_KIND_VELOCITY: S-0-0036, the velocity command
 * @MODE_KIND_POSITION: S-0-0047, the position command
 * @MODE_KIND_TARGET: S-0-0258, a target position to which the drive makes its own way
 * @MODE_KIND_UNKNOWN: none of these, as far as the master can tell
 */
enum sercos_mode_kind {
	MODE_KIND_NONE,
	MODE_KIND_TORQUE,
	MODE_KIND_VELOCITY,
	MODE_KIND_POSITION,
	MODE_KIND_TARGET,
	MODE_KIND_UNKNOWN,
};

/* 0 for a maker's own mode, whose bits may mean anything. */
static inline unsigned int sercos_mode_loop(__u16 mode)
{
	return mode & MODE_MAKERS_OWN ? 0 : mode & MODE_LOOP;
}

static inline bool sercos_mode_controls_position(__u16 mode)
{
	return sercos_mode_loop(mode) >= MODE_POSITION &&
	       sercos_mode_loop(mode) <= MODE_POSITION_BOTH;
}

static inline enum sercos_mode_kind sercos_mode_kind(__u16 mode)
{
	unsigned int source = mode & (MODE_SOURCE | MODE_NOT_CYCLIC);

	if (!mode)
		return MODE_KIND_NONE;
	if (sercos_mode_controls_position(mode) && source == MODE_INTERPOLATION)
		return MODE_KIND_TARGET;
	if (source)
		return MODE_KIND_UNKNOWN;
	if (sercos_mode_controls_position(mode))
		return MODE_KIND_POSITION;
	if (sercos_mode_loop(mode) == MODE_VELOCITY)
		return MODE_KIND_VELOCITY;
	return sercos_mode_loop(mode) == MODE_TORQUE ? MODE_KIND_TORQUE : MODE_KIND_UNKNOWN;
}

#endif /* SERCOS_COMMON_MODE_H */
