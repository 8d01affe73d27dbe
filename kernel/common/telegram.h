/* SPDX-License-Identifier: GPL-2.0 OR LGPL-2.1-or-later */
/*
 * What a drive's cyclic telegrams carry.
 */
#ifndef SERCOS_COMMON_TELEGRAM_H
#define SERCOS_COMMON_TELEGRAM_H

#include "idn.h"

/* The control or status word and the service word, which precede the cyclic data. */
#define RECORD_HEADER_BYTES 4
/* The telegram type whose contents S-0-0016 and S-0-0024 list. */
#define TELEGRAM_CONFIGURABLE 7

/**
 * struct sercos_mapped_idn - one IDN in a telegram
 * @attribute: as read from the drive, else 0
 * @idn: its number
 * @size: in bytes; 0 while unknown
 * @offset: within the cyclic data
 */
struct sercos_mapped_idn {
	__u32 attribute;
	__u16 idn;
	__u8 size;
	__u8 offset;
};

/**
 * struct sercos_mapping - a drive's cyclic data in one direction
 * @count: entries of @field in use
 * @bytes: the sum of their sizes
 * @field: in the order of the telegram
 */
struct sercos_mapping {
	__u16 count;
	__u16 bytes;
	struct sercos_mapped_idn field[SERCOS_MAX_CYCLIC_IDNS];
};

int sercos_mapping_standard(unsigned int type, struct sercos_mapping *command,
			    struct sercos_mapping *feedback);
int sercos_mapping_add(struct sercos_mapping *mapping, __u16 idn, __u8 size);
int sercos_mapping_place(struct sercos_mapping *mapping);
const struct sercos_mapped_idn *sercos_mapping_find(const struct sercos_mapping *mapping,
						    __u16 idn);
const char *sercos_mapping_check(const struct sercos_mapping *command,
				 const struct sercos_mapping *feedback);
bool sercos_idn_is_layout(__u16 idn);
bool sercos_idn_moves(__u16 idn);
__u16 sercos_idn_scaling_type(__u16 idn);

/* The primary and the first three secondary operation modes. */
static inline bool sercos_idn_is_mode(__u16 idn)
{
	return idn >= IDN_PRIMARY_MODE && idn <= IDN_PRIMARY_MODE + 3;
}

#endif /* SERCOS_COMMON_TELEGRAM_H */
