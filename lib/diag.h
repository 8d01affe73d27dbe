/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * Reading diagnostics in parts, and the words for them.
 */
#ifndef LIB_DIAG_H
#define LIB_DIAG_H

#include <sercos/diag.h>
#include <sercos/ring.h>

#define DIAGNOSTICS	(SERCOS_DIAGNOSTIC_MAKER3 + 1)
#define DIAGNOSTIC_BITS 16

/* Sets of classes. */
#define CLASS(severity) (1U << (severity))
#define ALL_CLASSES	(CLASS(1) | CLASS(2) | CLASS(3))

void sercos_diagnostics_begin(struct sercos_diagnostics *diagnostics,
			      const struct sercos_drive_status *status);
int sercos_diagnostics_update(struct sercos_ring *ring, unsigned int address, unsigned int classes,
			      struct sercos_diagnostics *diagnostics, struct sercos_error *error);
void sercos_diagnostics_explain(struct sercos_ring *ring, struct sercos_error *error);

/* Both give NULL if there are no words for it. */
const char *sercos_bit_words(const char *model, enum sercos_diagnostic which, unsigned int bit);
const char *sercos_code_words(const char *model, enum sercos_diagnostic which, uint32_t code);

#endif /* LIB_DIAG_H */
