// SPDX-License-Identifier: GPL-2.0
/*
 * For selftests/run: audit the simulated rings whose ids are given, and fail on any finding.
 */
#include <stdio.h>
#include <stdlib.h>

#include "model_door.h"

int main(int argc, char **argv)
{
	int status = EXIT_SUCCESS;

	for (int i = 1; i < argc; i++) {
		struct model_door *door = model_door_open(strtoul(argv[i], NULL, 10));

		if (!door)
			fprintf(stderr, "# ring %s cannot be audited: %m\n", argv[i]);
		if (!door || !model_door_passes_audit(door))
			status = EXIT_FAILURE;
		model_door_close(door);
	}
	return status;
}
