/* SPDX-License-Identifier: GPL-2.0 OR LGPL-2.1-or-later */
/*
 * The measure of start-up values, by which the library refuses what the kernel would.
 */
#ifndef SERCOS_SETTING_H
#define SERCOS_SETTING_H

#include "common.h"

/* What a value counts towards SERCOS_MAX_SETTINGS_SIZE; no less than the kernel keeps of it. */
static inline size_t sercos_setting_size(size_t numbers, size_t bytes)
{
	return 64 + 32 * numbers + bytes;
}

#endif /* SERCOS_SETTING_H */
