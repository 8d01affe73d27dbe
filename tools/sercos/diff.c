// SPDX-License-Identifier: GPL-2.0
/*
 * sercos diff
 */
#include "ledger.h"

enum {
	OPTION_ALL,
	OPTION_SECTION
};

static bool differs(const struct entry *entry)
{
	return entry->outcome == OUTCOME_PENDING || entry->outcome == OUTCOME_REFUSED;
}

static bool ledger_differs(const struct ledger *ledger)
{
	return ledger_is_foreign(ledger) || ledger_count(ledger, OUTCOME_PENDING) ||
	       ledger_count(ledger, OUTCOME_REFUSED);
}

static void print_differences(const struct worker *worker)
{
	const struct ledger *ledger = worker->task;

	printf("%sdrive %s%s\n", colour(stdout, COLOUR_BOLD), worker_label(worker),
	       colour(stdout, COLOUR_PLAIN));
	if (ledger_is_foreign(ledger))
		printf("S-0-0140  drive '%s', file '%s'\n", ledger->identity,
		       ledger->section->identity);
	for_each_entry(entry, ledger) {
		if (!differs(entry))
			continue;
		printf("%s  %s%sdrive ", entry->param->label, entry->param->name,
		       *entry->param->name ? ": " : "");
		print_values(entry, ", file ");
		if (entry->reason)
			printf(" (%s)", entry->reason);
		putchar('\n');
	}
}

static json_t *json_differences(const struct worker *worker)
{
	const struct ledger *ledger = worker->task;
	json_t *differences = json_array();

	for_each_entry(entry, ledger)
		if (differs(entry))
			json_array_append_new(differences, json_entry(entry));
	return json_pack("{si, ss, ss, ss, si, si, so}", "address", worker->drive.address, "name",
			 worker->drive.name, "identity", ledger->identity, "file_identity",
			 ledger->section->identity, "equal",
			 (int)ledger_count(ledger, OUTCOME_EQUAL), "skipped",
			 (int)ledger_count(ledger, OUTCOME_SKIPPED), "differences", differences);
}

static int compare(const struct invocation *call, struct crew *crew)
{
	json_t *drives;
	bool same = true;

	if (!crew_run(crew, "identifying", ledger_identify) ||
	    !crew_run(crew, "comparing", ledger_survey))
		return crew_report(crew);

	drives = call->json ? json_array() : NULL;
	for_each_worker(worker, crew) {
		same &= !ledger_differs(worker->task);
		if (call->json)
			json_array_append_new(drives, json_differences(worker));
		else if (ledger_differs(worker->task))
			print_differences(worker);
	}
	if (call->json && print_json(json_pack("{sb so}", "same", same, "drives", drives)))
		return EXIT_FAILURE;
	return same ? 0 : EXIT_FAILURE;
}

static int run_diff(struct invocation *call)
{
	const struct sercos_section *chosen = NULL;
	bool all = call->option[OPTION_ALL];
	struct sercos_params *params = NULL;
	struct crew crew = { 0 };
	int status = crew_check_arguments(call, all);

	status = status ?: ledgers_load(call, call->option[OPTION_SECTION], &params, &chosen);
	status = status ?: open_ring(call);
	status = status ?: crew_gather(&crew, call, all);
	status = status ?: ledgers_open(&crew, params, chosen, all);
	status = status ?: compare(call, &crew);
	ledgers_close(&crew);
	sercos_params_free(params);
	return status;
}

DEFINE_COMMAND(diff) = {
	.name = "diff",
	.topic = TOPIC_PARAMETERS,
	.arguments = "DRIVE FILE",
	.summary = "compare a drive with a parameter file",
	.details = "Print the settings in which the drive differs from FILE, and fail if there are any.\n"
		   "It only reads, so it may run beside an application.",
	.least_arguments = 1,
	.most_arguments = 2,
	.options = {
		[OPTION_ALL] = { "all", NULL, "in place of DRIVE: the whole ring" },
		[OPTION_SECTION] = { "section", "N", "of a file with several drives" },
	},
	.run = run_diff,
};
