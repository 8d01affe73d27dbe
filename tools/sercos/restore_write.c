// SPDX-License-Identifier: GPL-2.0
/*
 * Writing what differs to one drive, in the phase that the ring is in.
 *
 * The file's order of writing knows the standard's dependencies. A drive has more: limits that
 * bound each other, IDNs that share a variable. So all is compared again after a round of writes,
 * until a round finds nothing to improve.
 */
#include "restore.h"

#define MOST_ROUNDS 4

#define IDN_POLARITY	  SERCOS_S(0, 55)
#define IDN_POSITION_TYPE SERCOS_S(0, 76)
#define IDN_RESOLUTION	  SERCOS_S(0, 79)
#define IDN_MODULO	  SERCOS_S(0, 103)

static bool is_protected(uint32_t attribute, unsigned int phase)
{
	return attribute & SERCOS_ATTRIBUTE_PROTECTED_CP2 << (phase - 2);
}

bool entry_is_writable(const struct worker *worker, const struct entry *entry, unsigned int phase)
{
	int idn = entry->param->idn;

	if (is_protected(entry->attribute, phase))
		return false;
	/* Its own parameters choose its telegram and mode, and only a run-up checks them. */
	if ((worker->drive.quirks & SERCOS_QUIRK_FIXED_LAYOUT) && idn >= SERCOS_P(0, 0))
		return phase == 2 || is_protected(entry->attribute, 2);
	/* The kernel takes the first value of a cyclic command from the drive, before CP4. */
	if (is_cyclic_command(worker, idn))
		return phase < 4;
	/* Its guard rests on these. */
	return phase < 4 || !(idn == IDN_POLARITY || idn == IDN_MODULO ||
			      (idn >= IDN_POSITION_TYPE && idn <= IDN_RESOLUTION));
}

bool may_save(const struct ledger *ledger, unsigned int phase)
{
	return ledger->save_attribute && !is_protected(ledger->save_attribute, phase);
}

/* Also while it brakes. */
bool drive_is_on(const struct sercos_drive_status *drive)
{
	return drive->enabled || (drive->control & (SERCOS_CONTROL_ON | SERCOS_CONTROL_ENABLE));
}

/* An application that owns the ring may enable the drive at any time. */
static int check_is_off(struct worker *worker)
{
	struct sercos_drive_status now;
	int ret = sercos_get_drive(worker->ring, worker->drive.address, &now, &worker->error);

	if (!ret && drive_is_on(&now))
		return worker_fail(worker, -EBUSY,
				   "it was enabled meanwhile, so the restore stopped");
	return ret;
}

static int put(struct worker *worker, struct entry *entry)
{
	int ret = sercos_write(worker->ring, worker->drive.address, entry->param->idn,
			       SERCOS_ELEMENT_DATA, sercos_value_data(entry->wanted),
			       sercos_value_size(entry->wanted), &worker->error);

	return ret && sercos_error_code(&worker->error) ? restore_detour(worker, entry, ret) : ret;
}

/* Whether the write certainly changed nothing. */
static bool was_refused(const struct sercos_error *error)
{
	int reason = sercos_error_reason(error);

	return reason == SERCOS_REASON_REFUSED || reason == SERCOS_REASON_VALUE;
}

static void note_other_value(struct entry *entry)
{
	char *text = entry->found ? sercos_value_format(entry->found) : NULL;

	entry_settle(entry, OUTCOME_REFUSED, "the drive took it, but now has %s",
		     text && strlen(text) < SERCOS_ITEM_SIZE ? text : "another value");
	free(text);
}

/* The drive's value has changed, or may have. */
void entry_note_write(struct entry *entry)
{
	if (!entry->written) {
		entry->before = entry->found;
		entry->found = NULL;
	}
	entry->written = true;
	entry_settle(entry, OUTCOME_UNCONFIRMED, "the restore was cut before it was read back");
}

static int write_entry(struct worker *worker, struct entry *entry)
{
	int code, ret = check_is_off(worker);

	if (ret)
		return ret;
	ret = put(worker, entry);
	if (ret && was_refused(&worker->error)) {
		const char *limit = sercos_error_limit(&worker->error);

		code = sercos_error_code(&worker->error);
		if (code)
			entry_settle(entry, OUTCOME_REFUSED, "%s (error 0x%04X)%s%s",
				     sercos_code_text(code), code, *limit ? "; " : "", limit);
		else
			entry_settle(entry, OUTCOME_REFUSED, "%s", worker->error.message);
		return 0;
	}

	entry_note_write(entry);
	ret = ret ?: entry_examine(worker, entry);
	if (!ret && entry->outcome == OUTCOME_PENDING)
		note_other_value(entry);
	return ret;
}

/* A refusal from a lower phase keeps its reason where no new attempt can follow. */
static bool is_final(const struct worker *worker, const struct entry *entry)
{
	const struct ledger *ledger = worker->task;

	return entry->outcome == OUTCOME_SKIPPED ||
	       (entry->outcome == OUTCOME_REFUSED && !entry->out_of_scale &&
		!entry_is_writable(worker, entry, ledger->phase));
}

/* Returns how many values it put right, or a negative errno. */
static int write_round(struct worker *worker, struct ledger *ledger)
{
	int improved = 0;

	worker->total += ledger->section->count;
	for_each_entry(entry, ledger) {
		int ret = worker_step(worker);

		if (!ret && !is_final(worker, entry))
			ret = entry_examine(worker, entry);
		if (!ret && entry->outcome == OUTCOME_PENDING &&
		    entry_is_writable(worker, entry, ledger->phase)) {
			ret = write_entry(worker, entry);
			improved += entry->outcome == OUTCOME_WRITTEN;
		}
		if (ret)
			return ret;
	}
	return improved;
}

int restore_write(struct worker *worker)
{
	struct ledger *ledger = worker->task;
	int ret = 1;

	for (int round = 0; ret > 0 && round < MOST_ROUNDS; round++)
		ret = write_round(worker, ledger);
	if (ret <= 0)
		return ret;

	ret = ledger_survey(worker);
	for_each_entry(entry, ledger)
		if (entry->outcome == OUTCOME_PENDING &&
		    entry_is_writable(worker, entry, ledger->phase))
			entry_settle(
				entry, OUTCOME_REFUSED,
				"it does not stay so; another value of the file may overwrite it");
	return ret;
}

static bool is_listed(const struct sercos_value *list, int idn)
{
	for (size_t i = 0; i < sercos_value_count(list); i++)
		if (sercos_value_int(list, i) == idn)
			return true;
	return false;
}

/* Runs S-0-0264 once all is right, and only if the phase allows it. */
int restore_save(struct worker *worker)
{
	struct ledger *ledger = worker->task;
	struct sercos_value *list;
	int ret;

	if (ledger->saved || !may_save(ledger, ledger->phase) ||
	    ledger_count(ledger, OUTCOME_PENDING) || ledger_count(ledger, OUTCOME_REFUSED))
		return 0;
	ret = worker_step(worker) ?: check_is_off(worker);
	ret = ret   ?:
		      sercos_exec(worker->ring, worker->drive.address, IDN_SAVE, SERCOS_ACTION_RUN,
				  0, &worker->error);
	if (ret < 0)
		return ret;
	ledger->saved = true;

	/* A value that is equal counts too, as an earlier restore may have written it. */
	ret = worker_read(worker, IDN_BACKUP_LIST, SERCOS_ELEMENT_DATA, &list);
	for_each_entry(entry, ledger)
		entry->unsaved = list && entry->outcome != OUTCOME_SKIPPED &&
				 !is_listed(list, entry->param->idn);
	sercos_value_free(list);
	return ret;
}
