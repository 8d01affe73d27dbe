/* SPDX-License-Identifier: GPL-2.0 */
/*
 * The parts of sercos scan. As in tool.h, an int is an exit status.
 */
#ifndef SERCOS_SCAN_H
#define SERCOS_SCAN_H

#include "tool.h"

#define FIRMWARE_SIZE 256

/**
 * struct census - the drives that answer
 * @ring: the ring's state
 * @scanned: every address was asked; otherwise these are the drives of a ring that runs
 * @count: entries in use of what follows
 * @drives: their states
 * @firmware: their S-0-0030, safe to print; empty if unknown
 */
struct census {
	struct sercos_ring_status ring;
	bool scanned;
	int count;
	struct sercos_drive_status drives[SERCOS_MAX_DRIVES];
	char firmware[SERCOS_MAX_DRIVES][FIRMWARE_SIZE];
};

typedef void answer_fn(int index, const struct sercos_value *value, void *context);

/* scan_census.c */
int census_take(struct invocation *call, struct census *census);
int census_ask(struct invocation *call, const struct census *census, const bool *chosen,
	       uint16_t idn, answer_fn *take, void *context);
const char *census_maker(const struct census *census, int index);

/* scan_file.c */
int check_is_new(const char *path);
int write_ring_file(struct invocation *call, const struct census *census, const char *path,
		    bool replace, unsigned int *cycle);

#endif /* SERCOS_SCAN_H */
