// SPDX-License-Identifier: GPL-2.0
#include <errno.h>
#include <stdio.h>
#include <stdlib.h>

#include "rig_axis.h"

#define WAIT_MS	      30000
#define SETTLE_CYCLES 200

struct sercos_axis *x;

bool rig_is_about(double expected, double seen, double tolerance)
{
	if (fabs(seen - expected) <= tolerance)
		return true;
	printf("# %.10g is not within %g of %.10g\n", seen, tolerance, expected);
	return false;
}

/* A new card with @drives in CP4. @keys follow the address of drive 1 in the ring file. */
int rig_open_axis(const char *drives, const char *keys)
{
	int err;

	rig_stop();
	err = rig_start(drives) ?: rig_up(RING_4MBIT DRIVE_X "%s\n", keys);
	err = err ?: rig_claim();
	err = err ?: sercos_axis_open(sercos_loop_drive(rig.loop, 1), &x, &rig.error);
	return err ?: rig_cycles(1);
}

int rig_wait(struct sercos_axis *axis)
{
	return sercos_axis_wait(axis, WAIT_MS, &rig.error);
}

int rig_enable(struct sercos_axis *axis)
{
	return FINISH(axis, sercos_axis_enable(axis, &rig.error));
}

int rig_disable(struct sercos_axis *axis)
{
	sercos_axis_disable(axis);
	return rig_wait(axis);
}

int rig_cancel(struct sercos_axis *axis)
{
	sercos_axis_cancel(axis);
	return rig_wait(axis);
}

static int cycle_after(struct sercos_axis *axis, int command_result)
{
	if (command_result)
		return rig_wait(axis) ?: command_result;
	return rig_cycles(1);
}

/* From rest to rest, and a while for the axis to get there. */
int rig_glide(struct sercos_axis *axis, double distance, unsigned int cycles)
{
	double start = sercos_axis_setpoint(axis, SERCOS_QUANTITY_POSITION);
	int err = 0;

	for (unsigned int i = 1; !err && i <= cycles; i++) {
		double position = start + distance * (1 - cos(M_PI * i / cycles)) / 2;

		err = cycle_after(axis, sercos_axis_set_position(axis, position));
	}
	return err ?: rig_cycles(SETTLE_CYCLES);
}

/* By @step in each cycle. */
int rig_coast(struct sercos_axis *axis, double step, unsigned int cycles)
{
	double position = sercos_axis_setpoint(axis, SERCOS_QUANTITY_POSITION);
	int err = 0;

	while (!err && cycles--) {
		position += step;
		err = cycle_after(axis, sercos_axis_set_position(axis, position));
	}
	return err;
}

int rig_turn(struct sercos_axis *axis, double velocity, unsigned int cycles)
{
	return cycle_after(axis, sercos_axis_set_velocity(axis, velocity)) ?: rig_cycles(cycles);
}

const char *rig_words(struct sercos_axis *axis, unsigned int severity)
{
	static char text[1024];

	sercos_diagnostics_format(sercos_axis_diagnostics(axis, NULL), severity, text,
				  sizeof(text));
	return text;
}

/* Of drive 1, through the side door, so that the loop need not wait. */
int64_t rig_value(uint16_t idn)
{
	char name[SERCOS_IDN_SIZE];

	return rig_key(rig_door("get 1 %s", sercos_idn_format(idn, name)), "value");
}

/* Writes @counts to drive 1, and gives what is read back as a person sees it. */
const char *rig_shown(uint16_t idn, int64_t counts)
{
	static char text[SERCOS_ITEM_SIZE];
	struct sercos_value *value;

	if (sercos_write_int(rig.ring, 1, idn, counts, &rig.error) ||
	    sercos_read(rig.ring, 1, idn, SERCOS_ELEMENT_DATA, &value, &rig.error))
		return rig.error.message;
	sercos_value_format_item(value, 0, text);
	sercos_value_free(value);
	return text;
}

/* Of drive 1; 0 if it cannot be read. */
uint32_t rig_attribute(uint16_t idn)
{
	struct sercos_value *value;
	uint32_t attribute;

	if (sercos_read(rig.ring, 1, idn, SERCOS_ELEMENT_DATA, &value, &rig.error))
		return 0;
	attribute = sercos_value_attribute(value);
	sercos_value_free(value);
	return attribute;
}
