// SPDX-License-Identifier: GPL-2.0
/*
 * sercos backup
 */
#include "backup.h"

/* As far as the manual of the V-Regler says to ask. */
#define USUAL_LAST_PROBED 700
#define LAST_BLOCK	  4095

enum {
	OPTION_ALL,
	OPTION_SET,
	OPTION_PROBE,
	OPTION_FORCE
};

/* In the order of the bits of enum source. */
static const struct {
	const char *name;
	const char *words;
} sets[] = {
	{ "list", "S-0-0192" },
	{ "writable", "the writable IDNs of S-0-0017" },
	{ "probe", "a probe" },
};

static int parse_choice(const struct invocation *call, struct backup *choice)
{
	const char *set = call->option[OPTION_SET], *last = call->option[OPTION_PROBE];

	*choice = (struct backup){ .sources = set ? 0 : SOURCE_AUTOMATIC,
				   .last_probed = USUAL_LAST_PROBED };
	for (size_t i = 0; set && i < ARRAY_SIZE(sets); i++)
		if (!strcmp(set, sets[i].name))
			choice->sources = 1U << i;
	if (!choice->sources)
		return misused(call, "the set must be list, writable or probe, not '%s'", set);
	if (!last)
		return 0;
	choice->sources |= SOURCE_PROBE;
	return parse_number(call, "the end of the probe", last, LAST_BLOCK, &choice->last_probed);
}

static json_t *json_backup(const struct worker *worker)
{
	const struct backup *backup = worker->task;
	json_t *sources = json_array(), *unread = json_array();

	for (size_t i = 0; i < ARRAY_SIZE(sets); i++)
		if (backup->sources & 1U << i)
			json_array_append_new(sources, json_string(sets[i].name));
	for (const struct record *record = backup->records; record; record = record->next)
		if (!record->value)
			json_array_append_new(unread, json_pack("{so ss}", "idn",
								json_idn(record->idn), "reason",
								sercos_code_text(record->refusal)));
	return json_pack("{si, ss, ss, si, so, so}", "address", worker->drive.address, "name",
			 worker->drive.name, "identity", backup->identity, "count", backup->count,
			 "sets", sources, "unreadable", unread);
}

static void print_backup(const struct worker *worker)
{
	const struct backup *backup = worker->task;
	const char *lead = "from";

	printf("drive %s: %u parameters", worker_label(worker), backup->count);
	for (size_t i = 0; i < ARRAY_SIZE(sets); i++) {
		if (backup->sources & 1U << i) {
			printf(" %s %s", lead, sets[i].words);
			lead = "and";
		}
	}
	putchar('\n');
}

static int report(const struct invocation *call, const struct crew *crew, bool prints)
{
	json_t *drives = json_array();
	char idn[SERCOS_IDN_SIZE];

	for_each_worker(worker, crew) {
		const struct backup *backup = worker->task;

		for (const struct record *record = backup->records; record; record = record->next)
			if (!record->value)
				remark("drive %s, %s: left out, as the drive refuses to read it (%s)",
				       worker_label(worker), sercos_idn_format(record->idn, idn),
				       sercos_code_text(record->refusal));
		if (call->json)
			json_array_append_new(drives, json_backup(worker));
		else if (prints)
			print_backup(worker);
	}
	if (call->json)
		return print_json(json_pack("{so}", "drives", drives));
	json_decref(drives);
	return 0;
}

static int back_up(struct invocation *call, struct crew *crew, const char *path)
{
	const struct backup_scope scope = { crew, call->option[OPTION_ALL] };
	judge_fn *judge = call->option[OPTION_FORCE] ? NULL : backup_judge;
	struct outfile file;
	bool prints;
	int status;

	/* Fail early, yet leave no temporary file behind if the tool is killed while it reads. */
	if (outfile_open_judged(&file, path, judge, &scope))
		return EXIT_FAILURE;
	if (file.temporary)
		outfile_discard(&file);

	status = crew_run(crew, "reading", backup_read) ? 0 : crew_report(crew);
	if (!status && !file.stream)
		status = outfile_open_judged(&file, path, judge, &scope);
	if (status || backup_write(call, crew, file.stream)) {
		outfile_discard(&file);
		return complain("no backup was written");
	}
	prints = file.stream != stdout;
	return outfile_commit(&file) ?: report(call, crew, prints);
}

static int run_backup(struct invocation *call)
{
	static struct backup backups[SERCOS_MAX_DRIVES];
	const char *path = call->argv[call->argc - 1];
	bool all = call->option[OPTION_ALL];
	struct crew crew = { 0 };
	struct backup choice;
	int status;

	if (crew_check_arguments(call, all) || parse_choice(call, &choice))
		return EXIT_USAGE;
	if (call->json && outfile_is_stdout(path))
		return misused(call, "the backup and --json cannot share standard output");

	status = open_ring(call) ?: crew_gather(&crew, call, all);
	for (unsigned int i = 0; i < crew.count; i++) {
		backups[i] = choice;
		crew.workers[i].task = &backups[i];
	}
	status = status ?: back_up(call, &crew, path);
	for (unsigned int i = 0; i < crew.count; i++)
		backup_release(&backups[i]);
	free(crew.workers);
	return status;
}

DEFINE_COMMAND(backup) = {
	.name = "backup",
	.topic = TOPIC_PARAMETERS,
	.arguments = "DRIVE FILE",
	.summary = "save a drive's parameters in a file",
	.details = "Write all that a replacement drive needs as SERCOS-ASCII (.par); - is standard output.\n"
		   "It only reads, so it may run beside an application. FILE is replaced whole or not at all.",
	.least_arguments = 1,
	.most_arguments = 2,
	.options = {
		[OPTION_ALL] = { "all", NULL, "in place of DRIVE: the whole ring, in one file" },
		[OPTION_SET] = { "set", "SET", "only list (S-0-0192), writable (of S-0-0017) or probe" },
		[OPTION_PROBE] = { "probe", "N", "also ask for every P IDN up to P-0-N" },
		[OPTION_FORCE] = { "force", NULL, "replace a file that is damaged, no backup, or holds other drives too" },
	},
	.run = run_backup,
};
