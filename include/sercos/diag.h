/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * A drive's errors, warnings and operating state, as numbers and in words.
 */
#ifndef LIBSERCOS_DIAG_H
#define LIBSERCOS_DIAG_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#include <sercos/error.h>

#ifdef __cplusplus
extern "C" {
#endif

struct sercos_ring;

/* The diagnostic IDNs, as indices of &sercos_diagnostics.value. */
enum sercos_diagnostic {
	SERCOS_DIAGNOSTIC_CLASS1,    /* S-0-0011 */
	SERCOS_DIAGNOSTIC_INTERFACE, /* S-0-0014 */
	SERCOS_DIAGNOSTIC_MAKER1,    /* S-0-0129 */
	SERCOS_DIAGNOSTIC_CLASS2,    /* S-0-0012 */
	SERCOS_DIAGNOSTIC_MAKER2,    /* S-0-0181 */
	SERCOS_DIAGNOSTIC_CLASS3,    /* S-0-0013 */
	SERCOS_DIAGNOSTIC_MAKER3,    /* S-0-0182 */
};

/**
 * struct sercos_diagnostics - what a drive says of itself
 * @model: its kind, which chooses the words for the maker's classes; empty if unknown
 * @message: S-0-0095, safe to print; empty if it has none
 * @quirks: enum sercos_quirk bits
 * @known: a bit for each entry of @value that the drive has
 * @value: by enum sercos_diagnostic
 * @reserved: 0
 */
struct sercos_diagnostics {
	char model[32];
	char message[256];
	uint32_t quirks;
	uint32_t known;
	uint32_t value[16];
	uint32_t reserved[38];
};

/**
 * struct sercos_finding - one error, warning or state
 * @text: in words
 * @severity: its class: 1 for an error, 2 for a warning, 3 for a state
 * @idn: where it was read
 * @bit: its place there, or -1 if the IDN holds a number
 * @value: of the IDN
 * @reserved: 0
 */
struct sercos_finding {
	char text[160];
	uint32_t severity;
	uint32_t idn;
	int32_t bit;
	uint32_t value;
	uint32_t reserved[20];
};

/**
 * sercos_diagnostics_read() - read all classes through the service channel
 * @ring: the ring, in CP2 or above
 * @address: the drive
 * @diagnostics: receives them
 * @error: receives a failure. An IDN that the drive lacks is none.
 *
 * Return: 0 or a negative errno.
 */
int sercos_diagnostics_read(struct sercos_ring *ring, unsigned int address,
			    struct sercos_diagnostics *diagnostics, struct sercos_error *error);

/**
 * sercos_diagnostics_finding() - go through what the numbers say, errors first
 * @diagnostics: the numbers
 * @index: from 0
 * @finding: receives one
 *
 * Return: false past the last.
 */
bool sercos_diagnostics_finding(const struct sercos_diagnostics *diagnostics, unsigned int index,
				struct sercos_finding *finding);

/**
 * sercos_diagnostics_format() - write the findings of one class as a line
 * @diagnostics: the numbers
 * @severity: the class, 1 to 3
 * @text: receives the findings with "; " between them; empty if there are none
 * @room: of @text
 *
 * Return: the length of the whole result, as for snprintf().
 */
size_t sercos_diagnostics_format(const struct sercos_diagnostics *diagnostics,
				 unsigned int severity, char *text, size_t room);

#ifdef __cplusplus
}
#endif

#endif /* LIBSERCOS_DIAG_H */
