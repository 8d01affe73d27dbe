/* SPDX-License-Identifier: GPL-2.0 OR LGPL-2.1-or-later */
/*
 * The values of the IDNs that scale a drive's data.
 */
#ifndef SERCOS_COMMON_SCALING_H
#define SERCOS_COMMON_SCALING_H

/* The bits of a scaling type: S-0-0044, S-0-0076, S-0-0086 or S-0-0160. */
#define TYPE_KIND	   0x07
#define TYPE_BY_PARAMETERS 0x08
#define TYPE_INCH	   0x10
#define TYPE_PER_SECOND	   0x20
#define TYPE_AT_LOAD	   0x40
#define TYPE_MODULO	   0x80

/* The bits of a polarity: S-0-0043, S-0-0055 or S-0-0085. Only positions have the last. */
#define INVERTS_COMMAND	   0x1
#define INVERTS_OFFSET	   0x2
#define INVERTS_FEEDBACK   0x4
#define INVERTS_FEEDBACK_2 0x8

/* Counts in a turn, unless the scaling is by parameters. */
#define PREFERRED_RESOLUTION 3600000
/* Past this power of ten, a scaling is taken for nonsense. */
#define LARGEST_EXPONENT 32

#endif /* SERCOS_COMMON_SCALING_H */
