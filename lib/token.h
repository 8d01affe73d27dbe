/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * The one reader of numbers, IDNs and lists, for ring files and for values.
 */
#ifndef LIB_TOKEN_H
#define LIB_TOKEN_H

#include <sercos/error.h>

#include "idn.h"

#define TOKEN_SIZE    128
#define LONG_IDN_SIZE sizeof("S-0-0000.255.255")

int sercos_token_next(const char **cursor, char *token, struct sercos_error *error);
bool sercos_token_number(const char *token, struct sercos_number *number);
bool sercos_token_idn(const char *token, uint16_t *idn);
bool sercos_token_long_idn(const char *token, uint32_t *idn);
bool sercos_token_idn_number(const char *token, struct sercos_number *number);
char *sercos_long_idn_format(uint32_t idn, char *text);
const char *sercos_find_decimal_comma(const char *text);
int sercos_refuse_decimal_comma(const char *text, struct sercos_error *error);

/* Bytes in a standard IDN that is often cyclic, else 0. */
unsigned int sercos_idn_usual_size(uint16_t idn);

#endif /* LIB_TOKEN_H */
