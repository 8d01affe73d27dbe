// SPDX-License-Identifier: GPL-2.0
/*
 * sercos restore
 */
#include <signal.h>
#include <strings.h>

#include "restore.h"

enum {
	OPTION_ALL,
	OPTION_SECTION,
	OPTION_DRY_RUN,
	OPTION_SAVE,
	OPTION_FORCE
};

static int check_drive(const struct restore *restore, const struct worker *worker)
{
	const struct ledger *ledger = worker->task;
	const struct sercos_section *section = ledger->section;

	if (drive_is_on(&worker->drive))
		return complain("drive %s is enabled; disable it first. Nothing was written",
				worker_label(worker));
	if (ledger_is_foreign(ledger) && !restore->call->option[OPTION_FORCE])
		return complain(
			"drive %s is a '%s', but the file is from a '%s'; --force restores it all the same. Nothing was written",
			worker_label(worker), ledger->identity, section->identity);

	if (!*section->identity)
		remark("the file does not say which type of drive it is for; drive %s is a '%s'",
		       worker_label(worker), ledger->identity);
	else if (*section->firmware && strcasecmp(section->firmware, ledger->firmware) != 0)
		remark("drive %s has the firmware '%s', and the file is from '%s'",
		       worker_label(worker), ledger->firmware, section->firmware);
	if (section->address && section->address != worker->drive.address)
		remark("the file is from drive %s, not from drive %s",
		       drive_label(section->address, section->name), worker_label(worker));
	return 0;
}

/* Whether it can change the unit or the form of other IDNs; S-0-0265 is the units' language. */
static bool is_scaling(int idn)
{
	static const uint16_t blocks[] = { 44, 45, 46,	76,  77,  78,  79, 86,
					   93, 94, 160, 161, 162, 208, 265 };

	for (size_t i = 0; i < ARRAY_SIZE(blocks); i++)
		if (idn == SERCOS_S(0, blocks[i]))
			return true;
	return false;
}

/* A value in another unit than the drive's may suit it once the scaling is that of the file. */
static void await_scaling(struct ledger *ledger)
{
	bool rescales = false;

	for_each_entry(entry, ledger) {
		if (rescales && entry->out_of_scale)
			entry_settle(entry, OUTCOME_PENDING, "it follows the new scaling");
		rescales |= entry->outcome == OUTCOME_PENDING && is_scaling(entry->param->idn);
	}
}

/* All that can be found out without writing. */
static int prepare(struct restore *restore)
{
	struct crew *crew = &restore->crew;
	int status = 0;

	if (!crew_run(crew, "identifying", ledger_identify))
		return crew_report(crew);
	for_each_worker(worker, crew)
		status = check_drive(restore, worker) ?: status;
	if (status)
		return status;

	if (!crew_run(crew, "comparing", ledger_survey)) {
		crew_report(crew);
		return complain("nothing was written");
	}
	for_each_worker(worker, crew)
		await_scaling(worker->task);
	return restore_check_phase(restore);
}

static int carry_out(struct restore *restore)
{
	bool cut = !restore->dry_run && restore_in_phases(restore);

	sercos_get_status(restore->call->ring, &restore->ring, NULL);
	return restore_report(restore, cut);
}

static int run_restore(struct invocation *call)
{
	struct restore restore = {
		.call = call,
		.dry_run = call->option[OPTION_DRY_RUN],
		.save = call->option[OPTION_SAVE],
	};
	const struct sercos_section *chosen = NULL;
	bool all = call->option[OPTION_ALL];
	struct sercos_params *params = NULL;
	int status = crew_check_arguments(call, all);

	/* A reader that has gone must not end the work half done. */
	signal(SIGPIPE, SIG_IGN);
	status = status ?: ledgers_load(call, call->option[OPTION_SECTION], &params, &chosen);
	status = status ?: open_ring(call);
	status = status ?: restore_take_ring(&restore);
	status = status ?: crew_gather(&restore.crew, call, all);
	status = status ?: ledgers_open(&restore.crew, params, chosen, all);
	status = status ?: prepare(&restore);
	status = status ?: carry_out(&restore);

	sercos_loop_close(restore.claim);
	ledgers_close(&restore.crew);
	sercos_params_free(params);
	return status;
}

DEFINE_COMMAND(restore) = {
	.name = "restore",
	.topic = TOPIC_PARAMETERS,
	.arguments = "DRIVE FILE",
	.summary = "write a parameter file to a drive",
	.details = "Check FILE (.par or a TwinCAT start-up list) and the drive's type, write what differs, read\n"
		   "it back, and report each IDN. The drive must be disabled. If a value needs another phase,\n"
		   "the whole ring goes there and comes back. After a failure, run it again.",
	.least_arguments = 1,
	.most_arguments = 2,
	.options = {
		[OPTION_ALL] = { "all", NULL, "in place of DRIVE: the whole ring" },
		[OPTION_SECTION] = { "section", "N", "of a file with several drives" },
		[OPTION_DRY_RUN] = { "dry-run", NULL, "only report what would be written" },
		[OPTION_SAVE] = { "save", NULL, "then run S-0-0264, so that the drive keeps the values" },
		[OPTION_FORCE] = { "force", NULL, "also if the file is from another type of drive" },
	},
	.run = run_restore,
};
