/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * Parameter files: SERCOS-ASCII (.par) and TwinCAT start-up lists.
 */
#ifndef LIBSERCOS_PARAMS_H
#define LIBSERCOS_PARAMS_H

#include <stddef.h>
#include <stdint.h>

#include <sercos/error.h>
#include <sercos/value.h>

#ifdef __cplusplus
extern "C" {
#endif

struct sercos_drive_status;
struct sercos_params;

/* Sections in the largest file that the library reads. */
#define SERCOS_MAX_SECTIONS 254

enum sercos_params_format {
	SERCOS_PARAMS_ASCII = 1,
	SERCOS_PARAMS_TWINCAT,
};

/*
 * The changes of an EtherCAT state at which a start-up entry is sent, as bits. The letters stand
 * for Init, Pre-Operational, Safe-Operational, Operational and Bootstrap.
 */
enum sercos_transition {
	SERCOS_TRANSITION_IP = 0x0001,
	SERCOS_TRANSITION_PS = 0x0002,
	SERCOS_TRANSITION_SO = 0x0004,
	SERCOS_TRANSITION_II = 0x0008,
	SERCOS_TRANSITION_PP = 0x0010,
	SERCOS_TRANSITION_SS = 0x0020,
	SERCOS_TRANSITION_PI = 0x0040,
	SERCOS_TRANSITION_SP = 0x0080,
	SERCOS_TRANSITION_SI = 0x0100,
	SERCOS_TRANSITION_OS = 0x0200,
	SERCOS_TRANSITION_OP = 0x0400,
	SERCOS_TRANSITION_OI = 0x0800,
	SERCOS_TRANSITION_IB = 0x1000,
	SERCOS_TRANSITION_BI = 0x2000,
};

/* For &sercos_section.flags: 'sercos backup' wrote the section. */
#define SERCOS_SECTION_BACKUP 0x1

/**
 * struct sercos_param - one record of a file; allocated by the library, and may grow
 * @label: the IDN in writing, such as "S-0-0047" or "S-0-0601.1.11"
 * @name: safe to print; empty if the file has none
 * @unit: likewise
 * @minimum: or NULL
 * @maximum: or NULL
 * @value: NULL if the record has none. Without an @attribute, it is the file's bytes as they are.
 * @idn: -1 if SERCOS II cannot address it
 * @attribute: as the file gives it; 0 in a TwinCAT list
 * @line: where the record begins
 * @transitions: in a TwinCAT list, bits of enum sercos_transition; else 0
 */
struct sercos_param {
	const char *label;
	const char *name;
	const char *unit;
	const struct sercos_value *minimum;
	const struct sercos_value *maximum;
	const struct sercos_value *value;
	int32_t idn;
	uint32_t attribute;
	uint32_t line;
	uint32_t transitions;
};

/**
 * struct sercos_section - the records for one drive; allocated by the library, and may grow
 * @name: of the axis or channel. This and the other texts are safe to print, and may be empty.
 * @date: as its writer put it
 * @firmware: the drive's S-0-0030
 * @identity: its S-0-0140
 * @params: in the order of the file
 * @write_order: the same, each after those that it depends on
 * @count: entries of both
 * @address: of the drive, or 0 if the file does not tell
 * @line: where the section begins
 * @channel: in a TwinCAT list, which drive of the device it is for, from 0
 * @flags: SERCOS_SECTION_BACKUP or 0
 */
struct sercos_section {
	const char *name;
	const char *date;
	const char *firmware;
	const char *identity;
	const struct sercos_param *const *params;
	const struct sercos_param *const *write_order;
	size_t count;
	uint32_t address;
	uint32_t line;
	uint32_t channel;
	uint32_t flags;
};

/**
 * sercos_params_load() - read and check a parameter file; its contents tell the format
 * @path: the file, or "-" for standard input
 * @params: receives what it holds
 * @error: receives a failure, with file and line
 *
 * Return: 0, -EINVAL for a mistake in the file, or another negative errno.
 */
int sercos_params_load(const char *path, struct sercos_params **params, struct sercos_error *error);

/**
 * sercos_params_parse() - read and check a parameter file from memory
 * @data: its contents, in any encoding that sercos_text_decode() takes
 * @size: of @data
 * @origin: what messages call the file
 * @params: receives what it holds
 * @error: receives a failure
 *
 * Return: as for sercos_params_load().
 */
int sercos_params_parse(const void *data, size_t size, const char *origin,
			struct sercos_params **params, struct sercos_error *error);

/**
 * sercos_params_free() - release a parameter file, with its sections and records
 * @params: the file, or NULL
 */
void sercos_params_free(struct sercos_params *params);

/**
 * sercos_params_format() - get the format of a file
 * @params: the file
 *
 * Return: the format.
 */
enum sercos_params_format sercos_params_format(const struct sercos_params *params);

/**
 * sercos_params_count() - get the number of sections
 * @params: the file
 *
 * Return: 1 to SERCOS_MAX_SECTIONS.
 */
unsigned int sercos_params_count(const struct sercos_params *params);

/**
 * sercos_params_section() - get a section
 * @params: the file
 * @index: its place in the file, from 0
 *
 * Return: the section; NULL past the end.
 */
const struct sercos_section *sercos_params_section(const struct sercos_params *params,
						   unsigned int index);

/**
 * sercos_params_find() - get the section that is meant for a drive
 * @params: the file
 * @address: of the drive
 *
 * Return: the only section, or the only one with that address; else NULL.
 */
const struct sercos_section *sercos_params_find(const struct sercos_params *params,
						unsigned int address);

/**
 * sercos_transition_name() - get the two letters of a change of state
 * @transition: one bit of enum sercos_transition
 *
 * Return: a static text such as "PS"; NULL for any other value.
 */
const char *sercos_transition_name(uint32_t transition);

/**
 * sercos_param_obstacle() - tell whether a record is a setting that may be written to a drive
 * @param: a record of a file
 * @drive: that it is meant for; NULL to go by the identity in the file
 *
 * Commands, set-points, outputs, the layout of the cycle and the modes that the ring file gives
 * are no settings, among others.
 *
 * Return: NULL if it is; else a static text that says why not.
 */
const char *sercos_param_obstacle(const struct sercos_param *param,
				  const struct sercos_drive_status *drive);

/**
 * sercos_param_convert() - put the value of a record into the form that a drive has for the IDN
 * @param: a record of a file
 * @attribute: as read from the drive
 * @value: receives the same numbers or text, never rounded, for sercos_value_free()
 * @error: receives a failure
 *
 * Return: 0, -EINVAL if the value does not suit @attribute, or -ENOMEM.
 */
int sercos_param_convert(const struct sercos_param *param, uint32_t attribute,
			 struct sercos_value **value, struct sercos_error *error);

#ifdef __cplusplus
}
#endif

#endif /* LIBSERCOS_PARAMS_H */
