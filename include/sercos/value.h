/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * The value of an IDN: bytes as on the wire, and the attribute that gives them meaning.
 */
#ifndef LIBSERCOS_VALUE_H
#define LIBSERCOS_VALUE_H

#include <stddef.h>
#include <stdint.h>

#include <sercos/error.h>

#ifdef __cplusplus
extern "C" {
#endif

struct sercos_value;

/* Bytes that hold any one item as text. */
#define SERCOS_ITEM_SIZE 72

/**
 * sercos_value_new() - make a value from bytes
 * @attribute: of the IDN
 * @data: little-endian, without the length words of a list
 * @size: of @data; at most SERCOS_MAX_DATA
 * @value: receives the value
 * @error: receives a failure
 *
 * Return: 0, -EINVAL if @size does not suit @attribute, or -ENOMEM.
 */
int sercos_value_new(uint32_t attribute, const void *data, size_t size, struct sercos_value **value,
		     struct sercos_error *error);

/**
 * sercos_value_parse() - make a value from what a person wrote
 * @attribute: of the IDN
 * @text: a text, or numbers and IDNs parted by blanks or commas. Decimal numbers are in the
 *	unit that the IDN is shown in and are never rounded; 0x and 0b give bit patterns.
 * @value: receives the value
 * @error: receives a failure
 *
 * Return: 0, -EINVAL or -ENOMEM.
 */
int sercos_value_parse(uint32_t attribute, const char *text, struct sercos_value **value,
		       struct sercos_error *error);

/**
 * sercos_value_free() - release a value
 * @value: the value, or NULL
 */
void sercos_value_free(struct sercos_value *value);

/**
 * sercos_value_attribute() - get the attribute that describes a value
 * @value: the value
 *
 * Return: that of the IDN; for a name, unit, attribute or data status, one that suits it.
 */
uint32_t sercos_value_attribute(const struct sercos_value *value);

/**
 * sercos_value_data() - get the bytes of a value
 * @value: the value
 *
 * Return: sercos_value_size() bytes, little-endian, followed by a 0.
 */
const void *sercos_value_data(const struct sercos_value *value);

/**
 * sercos_value_size() - get the size of a value
 * @value: the value
 *
 * Return: bytes, without the length words of a list.
 */
size_t sercos_value_size(const struct sercos_value *value);

/**
 * sercos_value_max_size() - get how long a list or text may be
 * @value: the value
 *
 * Return: bytes as the drive stated them, or 0 if it did not.
 */
size_t sercos_value_max_size(const struct sercos_value *value);

/**
 * sercos_value_count() - get the number of items
 * @value: the value
 *
 * Return: 1 unless it is a list or text.
 */
size_t sercos_value_count(const struct sercos_value *value);

/**
 * sercos_value_int() - get an item in counts, without factor and decimal places
 * @value: the value
 * @index: of the item
 *
 * Return: the item, sign-extended if its type is signed; 0 past the end.
 */
int64_t sercos_value_int(const struct sercos_value *value, size_t index);

/**
 * sercos_value_real() - get an item in the unit that it is shown in
 * @value: the value
 * @index: of the item
 *
 * Return: the item; 0 past the end.
 */
double sercos_value_real(const struct sercos_value *value, size_t index);

/**
 * sercos_value_format_item() - write one item as text, exactly
 * @value: the value
 * @index: of the item
 * @text: receives up to SERCOS_ITEM_SIZE bytes; empty past the end
 *
 * Return: @text.
 */
char *sercos_value_format_item(const struct sercos_value *value, size_t index, char *text);

/**
 * sercos_value_format() - write a value as text that is safe to print
 * @value: the value
 *
 * Return: a string for free(), with ", " between items; NULL if out of memory.
 */
char *sercos_value_format(const struct sercos_value *value);

#ifdef __cplusplus
}
#endif

#endif /* LIBSERCOS_VALUE_H */
