/* SPDX-License-Identifier: GPL-2.0 */
/*
 * What a backup holds of a drive, between reading it and writing the file.
 */
#ifndef SERCOS_BACKUP_H
#define SERCOS_BACKUP_H

#include "crew.h"
#include "outfile.h"

#define IDN_COUNT	0x10000
#define IDN_FIRMWARE	SERCOS_S(0, 30)
#define IDN_IDENTITY	SERCOS_S(0, 140)
#define IDN_BACKUP_LIST SERCOS_S(0, 192)

/* Where the IDNs of a backup come from. */
enum source {
	SOURCE_LIST = 1,
	SOURCE_WRITABLE = 2,
	SOURCE_PROBE = 4,
	SOURCE_AUTOMATIC = 8,
};

/* One IDN. A limit may be NULL; so is @value if the drive refused it with the code @refusal. */
struct record {
	struct record *next;
	uint16_t idn;
	int refusal;
	char *name;
	char *unit;
	struct sercos_value *minimum;
	struct sercos_value *maximum;
	struct sercos_value *value;
};

/**
 * struct backup - the task of a worker
 * @sources: enum source bits: those asked for, then those used
 * @last_probed: the block at which a probe of the P range ends
 * @firmware: S-0-0030
 * @identity: S-0-0140
 * @motor: S-0-0141
 * @records: in the order of the file
 * @count: of those that have a value
 */
struct backup {
	unsigned int sources;
	unsigned int last_probed;
	char *firmware;
	char *identity;
	char *motor;
	struct record *records;
	unsigned int count;
};

/* The drives that are being backed up. @all says that they are the whole ring. */
struct backup_scope {
	const struct crew *crew;
	bool all;
};

judge_fn backup_judge;
work_fn backup_read;
void backup_release(struct backup *backup);

/* Returns an exit status. */
int backup_write(struct invocation *call, const struct crew *crew, FILE *out);

bool is_text(const struct sercos_value *value);
bool same_value(const struct sercos_value *a, const struct sercos_value *b);

#endif /* SERCOS_BACKUP_H */
