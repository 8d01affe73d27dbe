/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * Filling in a struct sercos_error. Every function takes NULL for it, and none allocates.
 */
#ifndef LIB_FAILURE_H
#define LIB_FAILURE_H

#include <errno.h>
#include <stdbool.h>

#include <sercos/error.h>

#include "utf8.h"

/* The arguments for "%.*s" that quote the start of a text. */
#define EXCERPT_SIZE  40
#define EXCERPT(text) utf8_fit(text, EXCERPT_SIZE), (text)

#define PRINTF_LIKE(string, first) __attribute__((format(printf, string, first)))

#define MAX_BAD_IDNS   64
#define MAX_DIAGNOSTIC 200
#define LIMIT_SIZE     160
/* Names fill a message only this far, which leaves room for what is put before or after it. */
#define NAMED_MESSAGE_SIZE 1536

/* What lies in &sercos_error.details. */
struct failure {
	uint32_t reason;
	uint32_t line;
	uint32_t shortfall;
	uint32_t shortest_cycle;
	uint16_t idn;
	uint16_t code;
	uint16_t data_status;
	uint16_t bad_idn[MAX_BAD_IDNS];
	uint8_t bad_idn_count;
	uint8_t address;
	bool has_idn;
	uint8_t missing_count;
	uint8_t unexpected_count;
	uint8_t missing[UINT8_MAX];
	uint8_t unexpected[UINT8_MAX];
	char diagnostic[4 * MAX_DIAGNOSTIC + 1];
	char limit[LIMIT_SIZE];
} __attribute__((may_alias));

static inline struct failure *failure_of(struct sercos_error *error)
{
	return (struct failure *)error->details;
}

PRINTF_LIKE(3, 4)
void sercos_error_set(struct sercos_error *error, int number, const char *format, ...);
PRINTF_LIKE(2, 3) void sercos_error_prefix(struct sercos_error *error, const char *format, ...);
PRINTF_LIKE(2, 3) void sercos_error_append(struct sercos_error *error, const char *format, ...);
void sercos_error_locate(struct sercos_error *error, const char *origin, unsigned int line);
void sercos_error_name_idn(struct sercos_error *error, unsigned int address, uint16_t idn);
int sercos_fail_system(struct sercos_error *error, int cause, const char *what);

/* For an IDN that the library has no name for. Returns its name, or NULL. */
typedef const char *idn_name_fn(uint16_t idn, void *context);
void sercos_name_idns(char *text, size_t room, idn_name_fn *name_of, void *context);

/* These give the negative errno. As macros, they let a static checker see that it is not 0. */
#define fail(error, number, ...) (sercos_error_set(error, number, __VA_ARGS__), (number))
#define fail_invalid(error, ...) fail(error, -EINVAL, __VA_ARGS__)
#define fail_memory(error)	 fail(error, -ENOMEM, "out of memory")

/* "what: the text of errno" */
static inline int fail_errno(struct sercos_error *error, const char *what)
{
	int number = sercos_fail_system(error, errno, what);

	return number < 0 ? number : -EIO;
}

#endif /* LIB_FAILURE_H */
