// SPDX-License-Identifier: GPL-2.0
#include "fibre.h"

const char *const model_finding_names[MODEL_FINDINGS] = {
	[MODEL_VIOLATIONS] = "violations",
	[MODEL_EARLY_STEPS] = "early_steps",
	[MODEL_TORQUE_CUTS] = "torque_cuts",
	[MODEL_UNASKED_TRAVEL] = "unasked_travel",
};

static s64 drive_counter(const struct model_drive *drive, enum model_finding kind)
{
	switch (kind) {
	case MODEL_EARLY_STEPS:
		return drive->trace.early_steps;
	case MODEL_TORQUE_CUTS:
		return drive->trace.torque_cuts;
	case MODEL_UNASKED_TRAVEL:
		return model_machine_counts(drive, drive->trace.unasked_travel);
	default:
		return 0;
	}
}

/* The travel saturates, and so must a sum of several. */
static s64 sum(s64 a, s64 b)
{
	return model_min(a + model_min(b, 1LL << 61), 1LL << 61);
}

/**
 * model_audit_before_clear() - keep what the counters hold, as they are about to be cleared
 * @fibre: the ring
 */
void model_audit_before_clear(struct model_fibre *fibre)
{
	fibre->audit.offset += model_violation_count(fibre);
	for (unsigned int i = 0; i < fibre->count; i++) {
		struct model_station *station = &fibre->stations[i];

		for (int kind = 0; kind < MODEL_FINDINGS; kind++)
			station->audit[kind].offset = sum(station->audit[kind].offset,
							  drive_counter(station->drive, kind));
	}
}

/* Returns what has come unexpectedly since the last audit, and begins the next. */
static s64 settle(struct model_audit *audit, s64 counter)
{
	s64 found = audit->expected ? 0 : sum(audit->offset, counter);

	*audit = (struct model_audit){ .offset = -sum(0, counter) };
	return found;
}

/**
 * model_audit() - collect what has been counted since the last audit, and was not expected
 * @fibre: the ring; afterwards it expects nothing
 * @findings: receives the result
 *
 * Return: whether there is any finding.
 */
bool model_audit(struct model_fibre *fibre, struct model_findings *findings)
{
	*findings = (struct model_findings){ .address = -1 };
	findings->count[MODEL_VIOLATIONS] = settle(&fibre->audit, model_violation_count(fibre));

	for (unsigned int i = 0; i < fibre->count; i++) {
		struct model_station *station = &fibre->stations[i];

		for (int kind = 0; kind < MODEL_FINDINGS; kind++) {
			s64 found =
				settle(&station->audit[kind], drive_counter(station->drive, kind));

			findings->count[kind] = sum(findings->count[kind], found);
			if (found && findings->address < 0)
				findings->address = station->drive->spec.address;
		}
	}
	return findings->count[MODEL_VIOLATIONS] || findings->address >= 0;
}
