/* SPDX-License-Identifier: GPL-2.0 */
/*
 * The pins that every ring and every drive has. Documentation/linuxcnc.rst describes them.
 */
#ifndef LINUXCNC_PINS_H
#define LINUXCNC_PINS_H

#include <rtapi.h>

#include <hal.h>

struct ring_pins {
	hal_bit_t *reset;
	hal_bit_t *lock;
	hal_s32_t *offset;

	hal_u32_t *phase;
	hal_bit_t *ready;
	hal_bit_t *fault;
	hal_bit_t *enabling;
	hal_bit_t *inhibit;
	hal_bit_t *locked;
	hal_s32_t *lock_error;
	hal_s32_t *margin;
	hal_s32_t *margin_min;
	hal_u32_t *cycle;
	hal_u32_t *missed;
	hal_u32_t *slips;
	hal_u32_t *mst_errors;
	hal_u32_t *mdt_errors;
};

struct drive_pins {
	hal_bit_t *enable;
	hal_bit_t *reset;
	hal_bit_t *enabled;
	hal_bit_t *ready;
	hal_bit_t *fault;
	hal_bit_t *warning;
	hal_u32_t *status_word;
	hal_u32_t *class1;
	hal_u32_t *error_code;
	hal_u32_t *at_errors;

	hal_float_t *scale;
	hal_u32_t *mode;
	hal_u32_t *mode_fb;
	hal_float_t *pos_cmd;
	hal_float_t *vel_cmd;
	hal_float_t *torque_cmd;
	hal_float_t *pos_fb;
	hal_float_t *vel_fb;
	hal_float_t *torque_fb;

	hal_bit_t *index_enable;
	hal_bit_t *index_armed;
	hal_bit_t *drive_homing;
	hal_bit_t *home;
	hal_bit_t *homing;
	hal_bit_t *homed;

	hal_bit_t *probe_enable;
	hal_u32_t *probe_number;
	hal_bit_t *probe_falling;
	hal_bit_t *probe_armed;
	hal_bit_t *probe_tripped;
	hal_bit_t *probe_valid;
	hal_float_t *probe_pos;

	hal_bit_t *rt_control[2];
	hal_bit_t *rt_status[2];
};

/* The most that follows the prefix of a drive in the name of a pin. */
#define LONGEST_DRIVE_PIN (sizeof(".probe-tripped") - 1)

int pins_add(int component, const char *prefix, const char *name, hal_type_t type,
	     hal_pin_dir_t direction, void *pointer);
struct ring_pins *pins_of_ring(int component, const char *prefix);
struct drive_pins *pins_of_drive(int component, const char *prefix);

#endif /* LINUXCNC_PINS_H */
