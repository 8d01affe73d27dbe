// SPDX-License-Identifier: GPL-2.0
/*
 * What a restore did with each IDN, and what is left to do.
 */
#include "restore.h"

#define LABEL_WIDTH   8
#define OUTCOME_WIDTH 11

static const struct {
	const char *key;
	const char *words;
	enum colour colour;
} outcomes[OUTCOMES] = {
	[OUTCOME_PENDING] = { "pending", "not written", COLOUR_WARNING },
	[OUTCOME_WRITTEN] = { "written", "written", COLOUR_GOOD },
	[OUTCOME_EQUAL] = { "equal", "equal", COLOUR_PLAIN },
	[OUTCOME_SKIPPED] = { "skipped", "skipped", COLOUR_NOTE },
	[OUTCOME_REFUSED] = { "refused", "refused", COLOUR_BAD },
	[OUTCOME_UNCONFIRMED] = { "unconfirmed", "unconfirmed", COLOUR_WARNING },
};

static const char *outcome_words(const struct restore *restore, enum outcome outcome)
{
	return restore->dry_run && outcome == OUTCOME_PENDING ? "to write" :
								outcomes[outcome].words;
}

static void explain(const struct restore *restore, const struct worker *worker, bool cut)
{
	const struct ledger *ledger = worker->task;

	for_each_entry(entry, ledger) {
		if (entry->unsaved && entry->outcome != OUTCOME_PENDING && !entry->reason)
			entry_settle(entry, entry->outcome, "saving (S-0-0264) does not keep it");
		if (entry->outcome != OUTCOME_PENDING || entry->reason)
			continue;
		if (cut)
			entry_settle(entry, OUTCOME_PENDING, "the restore was cut before it");
		else if (!restore->ring.planned && !entry_is_writable(worker, entry, 2))
			entry_settle(entry, OUTCOME_PENDING,
				     "it needs a higher phase: run the ring up, and restore again");
		else if (!restore->dry_run && entry->written)
			entry_settle(entry, OUTCOME_REFUSED, "it differs again after the run-up");
		else if (!restore->dry_run)
			entry_settle(entry, OUTCOME_REFUSED, "it cannot be written in CP%u",
				     restore->ring.phase);
	}
}

static void print_entry(const struct restore *restore, const struct entry *entry)
{
	const struct sercos_param *param = entry->param;

	printf("%-*s  %s%-*s%s  %s", LABEL_WIDTH, param->label,
	       colour(stdout, outcomes[entry->outcome].colour), OUTCOME_WIDTH,
	       outcome_words(restore, entry->outcome), colour(stdout, COLOUR_PLAIN), param->name);
	if (entry->outcome != OUTCOME_EQUAL && entry->outcome != OUTCOME_SKIPPED) {
		fputs(*param->name ? ": " : "", stdout);
		print_values(entry, " -> ");
	}
	if (entry->reason)
		printf(" (%s)", entry->reason);
	putchar('\n');
}

static void print_saving(const struct restore *restore, const struct worker *worker)
{
	const struct ledger *ledger = worker->task;

	if (ledger->saved)
		printf("drive %s: saved with S-0-0264 (command: save the parameters)\n",
		       worker_label(worker));
	else if (ledger_count(ledger, OUTCOME_WRITTEN) && ledger->save_attribute && !restore->save)
		printf("drive %s: not saved; to keep the values at power-off, restore with --save, which runs the command to save (S-0-0264)\n",
		       worker_label(worker));
}

static void print_summary(const struct restore *restore, const struct worker *worker)
{
	const char *lead = ":";

	printf("drive %s", worker_label(worker));
	for (enum outcome outcome = 0; outcome < OUTCOMES; outcome++) {
		size_t count = ledger_count(worker->task, outcome);

		if (count || (outcome != OUTCOME_PENDING && outcome != OUTCOME_UNCONFIRMED)) {
			printf("%s %zu %s", lead, count, outcome_words(restore, outcome));
			lead = ",";
		}
	}
	putchar('\n');
	print_saving(restore, worker);
}

static void print_report(const struct restore *restore)
{
	for_each_worker(worker, &restore->crew) {
		const struct ledger *ledger = worker->task;

		if (restore->crew.count > 1)
			printf("%sdrive %s%s\n", colour(stdout, COLOUR_BOLD), worker_label(worker),
			       colour(stdout, COLOUR_PLAIN));
		for_each_entry(entry, ledger)
			print_entry(restore, entry);
		putchar('\n');
	}
	for_each_worker(worker, &restore->crew)
		print_summary(restore, worker);
	printf("%sring %u is in CP%u\n", restore->dry_run ? "nothing was written; " : "",
	       restore->call->ring_id, restore->ring.phase);
}

static json_t *json_ledger(const struct worker *worker)
{
	const struct ledger *ledger = worker->task;
	json_t *entries = json_array();
	json_t *object = json_pack("{si ss sb}", "address", worker->drive.address, "name",
				   worker->drive.name, "saved", ledger->saved);

	for (enum outcome outcome = 0; outcome < OUTCOMES; outcome++)
		json_object_set_new(object, outcomes[outcome].key,
				    json_integer((json_int_t)ledger_count(ledger, outcome)));
	for_each_entry(entry, ledger) {
		json_t *item = json_entry(entry);

		json_object_set_new(item, "result", json_string(outcomes[entry->outcome].key));
		json_array_append_new(entries, item);
	}
	json_object_set_new(object, "parameters", entries);
	return object;
}

static void warn_of_loss(const struct restore *restore, const struct worker *worker)
{
	const struct ledger *ledger = worker->task;
	unsigned int unsaved = 0;

	for_each_entry(entry, ledger)
		unsaved += entry->unsaved;
	if (unsaved)
		remark("drive %s: S-0-0264 keeps only the IDNs of S-0-0192, which lacks %u of the file's; for those, save with the maker's tool, or name the file in the ring file",
		       worker_label(worker), unsaved);
	else if (!ledger->save_attribute &&
		 (restore->save || ledger_count(ledger, OUTCOME_WRITTEN)))
		remark("drive %s has no S-0-0264; to keep the values at power-off, save with the maker's tool, or name the file in the ring file",
		       worker_label(worker));
}

static bool is_complete(const struct restore *restore, const struct ledger *ledger)
{
	return !ledger_count(ledger, OUTCOME_REFUSED) &&
	       (restore->dry_run || !ledger_count(ledger, OUTCOME_PENDING));
}

static int conclude(const struct restore *restore, const struct worker *worker)
{
	const struct ledger *ledger = worker->task;

	warn_of_loss(restore, worker);
	if (!is_complete(restore, ledger))
		return complain("drive %s: not all of the file %s restored%s", worker_label(worker),
				restore->dry_run ? "would be" : "was",
				restore->save && !ledger->saved ? ", so nothing is saved" : "");
	if (restore->save && !restore->dry_run && ledger->save_attribute && !ledger->saved)
		return complain("drive %s: not saved, as S-0-0264 cannot run in CP%u",
				worker_label(worker), restore->ring.phase);
	return 0;
}

int restore_report(const struct restore *restore, bool cut)
{
	json_t *drives = restore->call->json ? json_array() : NULL;
	bool complete = !cut;
	int status = 0;

	for_each_worker(worker, &restore->crew) {
		explain(restore, worker, cut);
		complete &= is_complete(restore, worker->task);
		if (drives)
			json_array_append_new(drives, json_ledger(worker));
	}
	clear_progress();
	if (restore->call->json)
		status = print_json(json_pack("{sb sb si so}", "complete", complete, "dry_run",
					      restore->dry_run, "phase", restore->ring.phase,
					      "drives", drives));
	else
		print_report(restore);
	fflush(stdout);

	if (cut)
		return complain(
			"the restore was cut short; mend the cause, and run it again to complete it");
	for_each_worker(worker, &restore->crew)
		status = conclude(restore, worker) ?: status;
	return status;
}
