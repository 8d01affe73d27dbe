/* SPDX-License-Identifier: GPL-2.0 */
/*
 * The audit: what a correct master never causes, summed up so that a test cannot overlook it.
 * Clearing the counters hides nothing from it.
 */
#ifndef MODEL_AUDIT_H
#define MODEL_AUDIT_H

#include "base.h"

/* Violations are counted for the ring, the others for each drive. */
enum model_finding {
	MODEL_VIOLATIONS,
	MODEL_EARLY_STEPS,
	MODEL_TORQUE_CUTS,
	MODEL_UNASKED_TRAVEL,
	MODEL_FINDINGS
};

/**
 * struct model_audit - the state of the audit for one counter
 * @offset: added to the counter, gives what has come since the last audit
 * @expected: the test causes this on purpose
 */
struct model_audit {
	s64 offset;
	bool expected;
};

/**
 * struct model_findings - the result of an audit
 * @count: what was not expected, by &enum model_finding
 * @address: the first drive along the fibre that has a share in it, or -1
 */
struct model_findings {
	s64 count[MODEL_FINDINGS];
	int address;
};

struct model_fibre;

extern const char *const model_finding_names[MODEL_FINDINGS];

void model_audit_before_clear(struct model_fibre *fibre);
bool model_audit(struct model_fibre *fibre, struct model_findings *findings);

#endif /* MODEL_AUDIT_H */
