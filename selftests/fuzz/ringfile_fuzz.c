// SPDX-License-Identifier: GPL-2.0
/*
 * Any bytes are either refused in printable words, or a ring; and a ring either does not fit,
 * or has its telegrams apart and within the cycle.
 */
#include "target.h"

static void check_plan(const struct sercos_plan *plan)
{
	REQUIRE(plan->at_end <= plan->t2);
	REQUIRE(plan->t2 * 1000ULL + plan->mdt_ns <= plan->cycle_ns);
	REQUIRE(plan->t2 < plan->t3);

	for (unsigned int i = 0; i < plan->drive_count; i++) {
		const struct sercos_planned_drive *drive = sercos_plan_drive(plan, i);
		uint64_t end = drive->t1 * 1000ULL + drive->at_ns;

		REQUIRE(is_printable(drive->name));
		REQUIRE(end <= plan->t2 * 1000ULL);
		REQUIRE(drive->record < plan->mdt_length);
		for (unsigned int j = 0; j < plan->drive_count; j++) {
			const struct sercos_planned_drive *other = sercos_plan_drive(plan, j);

			REQUIRE(i == j || other->address != drive->address);
			REQUIRE(i == j || other->t1 < drive->t1 || other->t1 * 1000ULL >= end);
		}
	}
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
	struct sercos_error error = {};
	struct sercos_config *config;
	struct sercos_plan *plan;
	int err;

	err = sercos_config_parse(data, size, "fuzz.ini", &config, &error);
	if (err) {
		require_explained(err, &error);
		return 0;
	}

	err = sercos_plan_new(config, &plan, &error);
	if (err) {
		require_explained(err, &error);
	} else {
		REQUIRE(plan->drive_count == sercos_config_drive_count(config));
		check_plan(plan);
		sercos_plan_free(plan);
	}
	sercos_config_free(config);
	return 0;
}
