/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * IDN numbers, their names, and the parts of an attribute.
 */
#ifndef LIBSERCOS_IDN_H
#define LIBSERCOS_IDN_H

#include <stdint.h>

#include <sercos/error.h>

#ifdef __cplusplus
extern "C" {
#endif

/* S-0-0047 is SERCOS_S(0, 47). A leading zero would make the block octal. */
#define SERCOS_S(set, block) ((uint16_t)((set) << 12 | (block)))
#define SERCOS_P(set, block) ((uint16_t)(0x8000 | (set) << 12 | (block)))

/* Bytes in "S-0-0047". */
#define SERCOS_IDN_SIZE 9

/* Bits of an attribute. */
#define SERCOS_ATTRIBUTE_LIST	       0x00040000U
#define SERCOS_ATTRIBUTE_COMMAND       0x00080000U
#define SERCOS_ATTRIBUTE_PROTECTED_CP2 0x10000000U
#define SERCOS_ATTRIBUTE_PROTECTED_CP3 0x20000000U
#define SERCOS_ATTRIBUTE_PROTECTED_CP4 0x40000000U
/* An IDN is read-only if it has all of these. */
#define SERCOS_ATTRIBUTE_READ_ONLY 0x70000000U

/* How an IDN's value is shown. */
enum sercos_type {
	SERCOS_TYPE_BINARY,
	SERCOS_TYPE_UNSIGNED,
	SERCOS_TYPE_SIGNED,
	SERCOS_TYPE_HEX,
	SERCOS_TYPE_TEXT,
	SERCOS_TYPE_IDN,
	SERCOS_TYPE_FLOAT,
	SERCOS_TYPE_RESERVED,
};

/**
 * sercos_idn_parse() - read the name of an IDN
 * @text: "S-0-0047", "p-0-19", "S-47", "S47", or the 16-bit number
 * @idn: receives the IDN
 * @error: receives a failure
 *
 * Return: 0 or -EINVAL.
 */
int sercos_idn_parse(const char *text, uint16_t *idn, struct sercos_error *error);

/**
 * sercos_idn_format() - write the name of an IDN
 * @idn: the IDN
 * @text: receives SERCOS_IDN_SIZE bytes
 *
 * Return: @text.
 */
char *sercos_idn_format(uint16_t idn, char *text);

/**
 * sercos_idn_text() - say what a standard IDN is for
 * @idn: the IDN, of any parameter set
 *
 * Return: a static text, or NULL if the library does not know the IDN.
 */
const char *sercos_idn_text(uint16_t idn);

/**
 * sercos_attribute_type() - get the display type from an attribute
 * @attribute: element 3 of an IDN
 *
 * Return: the type.
 */
enum sercos_type sercos_attribute_type(uint32_t attribute);

/**
 * sercos_attribute_size() - get the size of a value, or of one item of a list
 * @attribute: element 3 of an IDN
 *
 * Return: 1, 2, 4 or 8 bytes; 0 if the attribute is not valid.
 */
unsigned int sercos_attribute_size(uint32_t attribute);

/**
 * sercos_attribute_places() - get the number of decimal places
 * @attribute: element 3 of an IDN
 *
 * Return: 0 to 15.
 */
unsigned int sercos_attribute_places(uint32_t attribute);

#ifdef __cplusplus
}
#endif

#endif /* LIBSERCOS_IDN_H */
