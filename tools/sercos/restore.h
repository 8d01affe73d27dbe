/* SPDX-License-Identifier: GPL-2.0 */
/*
 * What the parts of sercos restore share. As in tool.h, an int is an exit status.
 */
#ifndef SERCOS_RESTORE_H
#define SERCOS_RESTORE_H

#include "ledger.h"

/**
 * struct restore - a restore of one drive or of all
 * @call: the command line
 * @crew: a worker for each drive, with its ledger
 * @claim: keeps applications away meanwhile; NULL if one owns the ring, and in a dry run
 * @ring: its state, as of the last change of phase
 * @first_phase: where the ring is to be again at the end
 * @dry_run: nothing is to be written
 * @save: S-0-0264 is to be run
 */
struct restore {
	struct invocation *call;
	struct crew crew;
	struct sercos_loop *claim;
	struct sercos_ring_status ring;
	unsigned int first_phase;
	bool dry_run;
	bool save;
};

/* restore_write.c */
work_fn restore_write;
work_fn restore_save;
bool entry_is_writable(const struct worker *worker, const struct entry *entry, unsigned int phase);
void entry_note_write(struct entry *entry);
bool may_save(const struct ledger *ledger, unsigned int phase);
bool drive_is_on(const struct sercos_drive_status *drive);

/* restore_detour.c */
int restore_detour(struct worker *worker, struct entry *entry, int refusal);

/* restore_phase.c */
int restore_take_ring(struct restore *restore);
int restore_check_phase(const struct restore *restore);
int restore_in_phases(struct restore *restore);

/* restore_report.c. @cut says that the work ended early. */
int restore_report(const struct restore *restore, bool cut);

#endif /* SERCOS_RESTORE_H */
