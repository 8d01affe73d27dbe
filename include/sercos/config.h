/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * The configuration of a ring: read from a ring file, or built in code with the same keys.
 */
#ifndef LIBSERCOS_CONFIG_H
#define LIBSERCOS_CONFIG_H

#include <stddef.h>
#include <stdint.h>

#include <sercos/error.h>

#ifdef __cplusplus
extern "C" {
#endif

struct sercos_config;
struct sercos_section;

/**
 * sercos_config_load() - read a ring file
 * @path: the file, or "-" for standard input
 * @config: receives the configuration
 * @error: receives a failure, with file and line
 *
 * Return: 0, -EINVAL for a mistake in the file, or another negative errno.
 */
int sercos_config_load(const char *path, struct sercos_config **config, struct sercos_error *error);

/**
 * sercos_config_parse() - read a ring file from memory
 * @data: its contents
 * @size: of @data
 * @origin: what messages call the file
 * @config: receives the configuration
 * @error: receives a failure
 *
 * A parameter file that it names is looked for from the working directory.
 *
 * Return: as for sercos_config_load().
 */
int sercos_config_parse(const void *data, size_t size, const char *origin,
			struct sercos_config **config, struct sercos_error *error);

/**
 * sercos_config_new() - make an empty configuration
 *
 * Return: the configuration, or NULL if out of memory.
 */
struct sercos_config *sercos_config_new(void);

/**
 * sercos_config_free() - release a configuration
 * @config: the configuration, or NULL
 */
void sercos_config_free(struct sercos_config *config);

/**
 * sercos_config_set() - set a key of the [ring] section, or replace its value
 * @config: the configuration
 * @key: as in a ring file, such as "cycle"
 * @value: as in a ring file, such as "62.5"
 * @error: receives a failure
 *
 * Return: 0 or -EINVAL.
 */
int sercos_config_set(struct sercos_config *config, const char *key, const char *value,
		      struct sercos_error *error);

/**
 * sercos_config_add_drive() - append a drive, in position mode until a key says otherwise
 * @config: the configuration
 * @address: 1 to 254
 * @name: or NULL
 * @error: receives a failure
 *
 * Return: 0, -EINVAL or -ENOMEM.
 */
int sercos_config_add_drive(struct sercos_config *config, unsigned int address, const char *name,
			    struct sercos_error *error);

/**
 * sercos_config_set_drive() - set a key of a drive, or append a start-up value
 * @config: the configuration
 * @address: of a drive that it has
 * @key: as in a ring file, such as "mode" or "S-0-0076"
 * @value: as in a ring file
 * @error: receives a failure
 *
 * Return: 0, -EINVAL or -ENOMEM.
 */
int sercos_config_set_drive(struct sercos_config *config, unsigned int address, const char *key,
			    const char *value, struct sercos_error *error);

/**
 * sercos_config_add_data() - append a start-up value that is given as bytes
 * @config: the configuration
 * @address: of a drive that it has
 * @idn: not one that a key of the ring file stands for
 * @data: little-endian, without the length words of a list
 * @size: of @data; at most SERCOS_MAX_DATA
 * @error: receives a failure
 *
 * Return: 0, -EINVAL or -ENOMEM.
 */
int sercos_config_add_data(struct sercos_config *config, unsigned int address, uint16_t idn,
			   const void *data, size_t size, struct sercos_error *error);

/**
 * sercos_config_drive_count() - get the number of drives
 * @config: the configuration
 *
 * Return: the number.
 */
unsigned int sercos_config_drive_count(const struct sercos_config *config);

/**
 * sercos_config_drive_address() - get the address of a drive
 * @config: the configuration
 * @index: its place in the file, from 0
 *
 * Return: the address; 0 past the end.
 */
unsigned int sercos_config_drive_address(const struct sercos_config *config, unsigned int index);

/**
 * sercos_config_drive_name() - get the name of a drive
 * @config: the configuration
 * @index: its place in the file, from 0
 *
 * Return: the name, empty if it has none; NULL past the end.
 */
const char *sercos_config_drive_name(const struct sercos_config *config, unsigned int index);

/**
 * sercos_config_drive_parameters() - get the section that a drive takes from a parameter file
 * @config: the configuration
 * @index: the drive's place in the file, from 0
 *
 * If the section has another address than the drive, the user should be told.
 *
 * Return: the section, which lasts as long as @config; NULL without one, and past the end.
 */
const struct sercos_section *sercos_config_drive_parameters(const struct sercos_config *config,
							    unsigned int index);

/**
 * sercos_config_warning() - find what is allowed, but protects less than the user may think
 * @config: the configuration
 * @index: which warning, from 0
 * @warning: receives its message, with file, line and drive
 *
 * These are an operation mode that the kernel's guard does not understand, and a limit on a
 * command that the drive is not sent.
 *
 * Return: 1, or 0 past the last.
 */
int sercos_config_warning(const struct sercos_config *config, unsigned int index,
			  struct sercos_error *warning);

#ifdef __cplusplus
}
#endif

#endif /* LIBSERCOS_CONFIG_H */
