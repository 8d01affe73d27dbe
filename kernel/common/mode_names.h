/* SPDX-License-Identifier: GPL-2.0 OR LGPL-2.1-or-later */
/*
 * The operation modes, by the names that a ring file has for them.
 */
#ifndef SERCOS_COMMON_MODE_NAMES_H
#define SERCOS_COMMON_MODE_NAMES_H

#include "common.h"

#define MODE_TEXT_SIZE 64

/**
 * struct sercos_mode_name - an operation mode that has a name
 * @name: in a ring file
 * @value: of S-0-0032 to S-0-0035
 */
struct sercos_mode_name {
	const char *name;
	__u16 value;
};

const struct sercos_mode_name *sercos_mode_name_at(unsigned int index);
const char *sercos_mode_format(__u16 mode, char *text);

#endif /* SERCOS_COMMON_MODE_NAMES_H */
