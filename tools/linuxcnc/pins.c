// SPDX-License-Identifier: GPL-2.0
/*
 * The names of the pins. People's HAL files depend on them: add, but never change.
 */
#include <errno.h>
#include <stddef.h>
#include <stdio.h>

#include "component.h"

#define OF_RING(member)	 offsetof(struct ring_pins, member)
#define OF_DRIVE(member) offsetof(struct drive_pins, member)

struct pin {
	const char *name;
	hal_type_t type;
	hal_pin_dir_t direction;
	size_t offset;
};

static const struct pin ring_pins[] = {
	{ "reset", HAL_BIT, HAL_IN, OF_RING(reset) },
	{ "lock", HAL_BIT, HAL_IN, OF_RING(lock) },
	{ "offset", HAL_S32, HAL_IN, OF_RING(offset) },
	{ "phase", HAL_U32, HAL_OUT, OF_RING(phase) },
	{ "ready", HAL_BIT, HAL_OUT, OF_RING(ready) },
	{ "fault", HAL_BIT, HAL_OUT, OF_RING(fault) },
	{ "enabling", HAL_BIT, HAL_OUT, OF_RING(enabling) },
	{ "inhibit", HAL_BIT, HAL_OUT, OF_RING(inhibit) },
	{ "locked", HAL_BIT, HAL_OUT, OF_RING(locked) },
	{ "lock-error", HAL_S32, HAL_OUT, OF_RING(lock_error) },
	{ "margin", HAL_S32, HAL_OUT, OF_RING(margin) },
	{ "margin-min", HAL_S32, HAL_OUT, OF_RING(margin_min) },
	{ "cycle", HAL_U32, HAL_OUT, OF_RING(cycle) },
	{ "missed", HAL_U32, HAL_OUT, OF_RING(missed) },
	{ "slips", HAL_U32, HAL_OUT, OF_RING(slips) },
	{ "mst-errors", HAL_U32, HAL_OUT, OF_RING(mst_errors) },
	{ "mdt-errors", HAL_U32, HAL_OUT, OF_RING(mdt_errors) },
};

static const struct pin drive_pins[] = {
	{ "enable", HAL_BIT, HAL_IN, OF_DRIVE(enable) },
	{ "reset", HAL_BIT, HAL_IN, OF_DRIVE(reset) },
	{ "enabled", HAL_BIT, HAL_OUT, OF_DRIVE(enabled) },
	{ "ready", HAL_BIT, HAL_OUT, OF_DRIVE(ready) },
	{ "fault", HAL_BIT, HAL_OUT, OF_DRIVE(fault) },
	{ "warning", HAL_BIT, HAL_OUT, OF_DRIVE(warning) },
	{ "status-word", HAL_U32, HAL_OUT, OF_DRIVE(status_word) },
	{ "class1", HAL_U32, HAL_OUT, OF_DRIVE(class1) },
	{ "error-code", HAL_U32, HAL_OUT, OF_DRIVE(error_code) },
	{ "at-errors", HAL_U32, HAL_OUT, OF_DRIVE(at_errors) },
	{ "scale", HAL_FLOAT, HAL_IN, OF_DRIVE(scale) },
	{ "mode", HAL_U32, HAL_IN, OF_DRIVE(mode) },
	{ "mode-fb", HAL_U32, HAL_OUT, OF_DRIVE(mode_fb) },
	{ "pos-cmd", HAL_FLOAT, HAL_IN, OF_DRIVE(pos_cmd) },
	{ "vel-cmd", HAL_FLOAT, HAL_IN, OF_DRIVE(vel_cmd) },
	{ "torque-cmd", HAL_FLOAT, HAL_IN, OF_DRIVE(torque_cmd) },
	{ "pos-fb", HAL_FLOAT, HAL_OUT, OF_DRIVE(pos_fb) },
	{ "vel-fb", HAL_FLOAT, HAL_OUT, OF_DRIVE(vel_fb) },
	{ "torque-fb", HAL_FLOAT, HAL_OUT, OF_DRIVE(torque_fb) },
	{ "index-enable", HAL_BIT, HAL_IO, OF_DRIVE(index_enable) },
	{ "index-armed", HAL_BIT, HAL_OUT, OF_DRIVE(index_armed) },
	{ "drive-homing", HAL_BIT, HAL_IN, OF_DRIVE(drive_homing) },
	{ "home", HAL_BIT, HAL_IN, OF_DRIVE(home) },
	{ "homing", HAL_BIT, HAL_OUT, OF_DRIVE(homing) },
	{ "homed", HAL_BIT, HAL_OUT, OF_DRIVE(homed) },
	{ "probe-enable", HAL_BIT, HAL_IN, OF_DRIVE(probe_enable) },
	{ "probe-number", HAL_U32, HAL_IN, OF_DRIVE(probe_number) },
	{ "probe-falling", HAL_BIT, HAL_IN, OF_DRIVE(probe_falling) },
	{ "probe-armed", HAL_BIT, HAL_OUT, OF_DRIVE(probe_armed) },
	{ "probe-tripped", HAL_BIT, HAL_OUT, OF_DRIVE(probe_tripped) },
	{ "probe-valid", HAL_BIT, HAL_OUT, OF_DRIVE(probe_valid) },
	{ "probe-pos", HAL_FLOAT, HAL_OUT, OF_DRIVE(probe_pos) },
	{ "rt-control-1", HAL_BIT, HAL_IN, OF_DRIVE(rt_control[0]) },
	{ "rt-control-2", HAL_BIT, HAL_IN, OF_DRIVE(rt_control[1]) },
	{ "rt-status-1", HAL_BIT, HAL_OUT, OF_DRIVE(rt_status[0]) },
	{ "rt-status-2", HAL_BIT, HAL_OUT, OF_DRIVE(rt_status[1]) },
};

/* @pointer is where HAL keeps the address of the value, and lies in memory from hal_malloc(). */
int pins_add(int component, const char *prefix, const char *name, hal_type_t type,
	     hal_pin_dir_t direction, void *pointer)
{
	char whole[HAL_NAME_LEN + 1];

	if (snprintf(whole, sizeof(whole), "%s.%s", prefix, name) > HAL_NAME_LEN)
		return -ENAMETOOLONG;
	return hal_pin_new(whole, type, direction, pointer, component);
}

static void *add_all(int component, const char *prefix, const struct pin *pins, size_t count)
{
	char *pointers = hal_malloc((long)(count * sizeof(void *)));

	for (const struct pin *pin = pins; pointers && pin < pins + count; pin++)
		if (pins_add(component, prefix, pin->name, pin->type, pin->direction,
			     pointers + pin->offset))
			return NULL;
	return pointers;
}

_Static_assert(ARRAY_SIZE(ring_pins) * sizeof(void *) == sizeof(struct ring_pins) &&
		       ARRAY_SIZE(drive_pins) * sizeof(void *) == sizeof(struct drive_pins),
	       "each member needs a name");

/* Both return NULL after HAL has said why. */
struct ring_pins *pins_of_ring(int component, const char *prefix)
{
	struct ring_pins *pin = add_all(component, prefix, ring_pins, ARRAY_SIZE(ring_pins));

	if (pin)
		*pin->lock = true;
	return pin;
}

struct drive_pins *pins_of_drive(int component, const char *prefix)
{
	struct drive_pins *pin = add_all(component, prefix, drive_pins, ARRAY_SIZE(drive_pins));

	if (pin) {
		*pin->scale = 1;
		*pin->probe_number = 1;
	}
	return pin;
}
