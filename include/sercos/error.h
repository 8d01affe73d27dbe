/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * Failures. A call that can fail returns a negative errno and describes the failure in its last
 * argument, which may be NULL and is left alone on success.
 */
#ifndef LIBSERCOS_ERROR_H
#define LIBSERCOS_ERROR_H

#include <stddef.h>
#include <stdint.h>

#include <linux/sercos_netlink.h>

#ifdef __cplusplus
extern "C" {
#endif

/**
 * struct sercos_error - a failure; lives on the caller's stack and needs no set-up or release
 * @number: the negative errno that the call returned
 * @message: one line of UTF-8 without control characters
 * @details: private; see the functions below
 */
struct sercos_error {
	int number;
	char message[2044];
	uint64_t details[256];
};

/**
 * sercos_error_reason() - get the kind of a failure
 * @error: filled by a failed call
 *
 * Return: an enum sercos_reason, or 0 if the errno says all.
 */
int sercos_error_reason(const struct sercos_error *error);

/**
 * sercos_error_address() - get the drive concerned
 * @error: filled by a failed call
 *
 * Return: its address, or 0.
 */
int sercos_error_address(const struct sercos_error *error);

/**
 * sercos_error_idn() - get the IDN concerned
 * @error: filled by a failed call
 *
 * Return: the IDN, or -1.
 */
int sercos_error_idn(const struct sercos_error *error);

/**
 * sercos_error_code() - get the service channel error code that the drive sent
 * @error: filled by a failed call
 *
 * Return: the code, or 0.
 */
int sercos_error_code(const struct sercos_error *error);

/**
 * sercos_error_data_status() - get the data status of a procedure command that failed
 * @error: filled by a failed call
 *
 * Return: SERCOS_EXEC_* bits, or 0.
 */
int sercos_error_data_status(const struct sercos_error *error);

/**
 * sercos_error_line() - get the line of the ring file concerned
 * @error: filled by a failed call
 *
 * Return: the line, counted from 1, or 0.
 */
unsigned int sercos_error_line(const struct sercos_error *error);

/**
 * sercos_error_bad_idns() - get the IDNs that a drive's phase check objected to
 * @error: filled by a failed call
 * @idns: receives a pointer into @error
 *
 * Return: how many there are.
 */
size_t sercos_error_bad_idns(const struct sercos_error *error, const uint16_t **idns);

/**
 * sercos_error_diagnostic() - get the drive's diagnostic text, S-0-0095
 * @error: filled by a failed call
 *
 * Return: the text, safe to print; empty if there is none.
 */
const char *sercos_error_diagnostic(const struct sercos_error *error);

/**
 * sercos_error_limit() - get the limit that a refused value broke
 * @error: filled by a failed call that blocks, which has asked the drive for the limit
 *
 * Return: words such as "the maximum is 10.0 V", which the message has too; or an empty text.
 */
const char *sercos_error_limit(const struct sercos_error *error);

/**
 * sercos_error_missing() - get the configured drives that did not answer
 * @error: filled by a failed call
 * @addresses: receives a pointer into @error
 *
 * Return: how many there are.
 */
size_t sercos_error_missing(const struct sercos_error *error, const uint8_t **addresses);

/**
 * sercos_error_unexpected() - get the drives that answered but are not configured
 * @error: filled by a failed call
 * @addresses: receives a pointer into @error
 *
 * Return: how many there are.
 */
size_t sercos_error_unexpected(const struct sercos_error *error, const uint8_t **addresses);

/**
 * sercos_error_shortfall() - get by how much a cycle is too short
 * @error: filled by a failed call
 *
 * Return: microseconds, or 0.
 */
uint32_t sercos_error_shortfall(const struct sercos_error *error);

/**
 * sercos_error_shortest_cycle() - get the shortest cycle that a refused ring would fit
 * @error: filled by a failed call
 *
 * Return: nanoseconds, or 0.
 */
uint32_t sercos_error_shortest_cycle(const struct sercos_error *error);

/**
 * sercos_code_text() - put a service channel error code into words
 * @code: as a drive sends it
 *
 * Return: a static text, never NULL.
 */
const char *sercos_code_text(unsigned int code);

/**
 * sercos_stop_text() - say why the kernel stopped a drive
 * @stop: an enum sercos_stop
 *
 * Return: a static text, never NULL.
 */
const char *sercos_stop_text(unsigned int stop);

/**
 * sercos_fault_text() - say why a ring stopped by itself
 * @fault: an enum sercos_fault
 *
 * Return: a static text, never NULL.
 */
const char *sercos_fault_text(unsigned int fault);

#ifdef __cplusplus
}
#endif

#endif /* LIBSERCOS_ERROR_H */
