/* SPDX-License-Identifier: GPL-2.0 */
/*
 * How a drive stands against a parameter file, record by record: for diff and restore.
 */
#ifndef SERCOS_LEDGER_H
#define SERCOS_LEDGER_H

#include "backup.h"

enum outcome {
	OUTCOME_PENDING, /* it differs, or has not been looked at */
	OUTCOME_WRITTEN,
	OUTCOME_EQUAL,
	OUTCOME_SKIPPED,
	OUTCOME_REFUSED,
	OUTCOME_UNCONFIRMED, /* the work ended between its write and reading it back */
	OUTCOMES
};

/**
 * struct entry - one record
 * @param: as the file has it
 * @outcome: so far
 * @reason: for it, or NULL
 * @attribute: the drive's; 0 if it lacks the IDN
 * @wanted: the file's value in the drive's form; NULL if it has none
 * @found: the drive's value; NULL if it cannot be read
 * @before: the drive's value before the first write, likewise
 * @written: the drive has taken a write
 * @out_of_scale: it is refused because the drive shows the IDN in another unit or form
 * @unsaved: S-0-0264 has run, but does not keep it
 */
struct entry {
	const struct sercos_param *param;
	enum outcome outcome;
	char *reason;
	uint32_t attribute;
	struct sercos_value *wanted;
	struct sercos_value *found;
	struct sercos_value *before;
	bool written;
	bool out_of_scale;
	bool unsaved;
};

/**
 * struct ledger - the task of a worker
 * @section: what the file has for the drive
 * @entries: in the order of writing
 * @identity: the drive's S-0-0140
 * @firmware: its S-0-0030
 * @beside_owner: as in the crew
 * @phase: of the ring, while restore writes
 * @save_attribute: of S-0-0264; 0 if the drive lacks it
 * @saved: S-0-0264 has run
 */
struct ledger {
	const struct sercos_section *section;
	struct entry *entries;
	char *identity;
	char *firmware;
	bool beside_owner;
	unsigned int phase;
	uint32_t save_attribute;
	bool saved;
};

#define for_each_entry(entry, ledger)                    \
	for (struct entry * (entry) = (ledger)->entries; \
	     (entry) < (ledger)->entries + (ledger)->section->count; (entry)++)

#define IDN_SAVE SERCOS_S(0, 264)

/* These return an exit status. ledgers_close() must follow, whatever comes of it. */
int ledgers_load(struct invocation *call, const char *option, struct sercos_params **params,
		 const struct sercos_section **chosen);
int ledgers_open(struct crew *crew, const struct sercos_params *params,
		 const struct sercos_section *chosen, bool all);
void ledgers_close(struct crew *crew);

work_fn ledger_identify;
work_fn ledger_survey;
int entry_examine(struct worker *worker, struct entry *entry);
PRINTF_LIKE(3, 4)
void entry_settle(struct entry *entry, enum outcome outcome, const char *format, ...);
bool is_cyclic_command(const struct worker *worker, int idn);
bool ledger_is_foreign(const struct ledger *ledger);
size_t ledger_count(const struct ledger *ledger, enum outcome outcome);

/* ledger_report.c. The drive's value is that from before any write. */
void print_values(const struct entry *entry, const char *between);
json_t *json_entry(const struct entry *entry);

#endif /* SERCOS_LEDGER_H */
