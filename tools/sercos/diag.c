// SPDX-License-Identifier: GPL-2.0
/*
 * sercos diag
 */
#include "crew.h"

#define CLASSES 3

static const char *const class_names[CLASSES] = { "error", "warning", "state" };
static const enum colour class_colours[CLASSES] = { COLOUR_BAD, COLOUR_WARNING, COLOUR_PLAIN };

static void print_drive(const struct sercos_drive_status *drive,
			const struct sercos_diagnostics *diagnostics)
{
	const uint32_t classes = 1U << SERCOS_DIAGNOSTIC_CLASS1 | 1U << SERCOS_DIAGNOSTIC_CLASS2;
	struct sercos_finding finding;
	char idn[SERCOS_IDN_SIZE];

	printf("drive %s%s%s\n", drive_label(drive->address, drive->name),
	       *drive->identity ? ", " : "", drive->identity);
	if (drive->stop)
		printf("  %-8s %s\n", "stopped", sercos_stop_text(drive->stop));
	if ((diagnostics->known & classes) != classes)
		puts("  it does not give its errors (S-0-0011) or its warnings (S-0-0012)");
	else if (!sercos_diagnostics_format(diagnostics, 1, NULL, 0) &&
		 !sercos_diagnostics_format(diagnostics, 2, NULL, 0))
		puts("  no error, no warning");

	for (unsigned int i = 0; sercos_diagnostics_finding(diagnostics, i, &finding); i++) {
		printf("  %s%-8s%s %s  [%s", colour(stdout, class_colours[finding.severity - 1]),
		       class_names[finding.severity - 1], colour(stdout, COLOUR_PLAIN),
		       finding.text, sercos_idn_format(finding.idn, idn));
		if (finding.bit >= 0)
			printf(" bit %d", finding.bit);
		puts("]");
	}
	if (*diagnostics->message)
		printf("  %-8s %s\n", "message", diagnostics->message);
}

json_t *json_findings(const struct sercos_diagnostics *diagnostics, unsigned int severity)
{
	json_t *findings = json_array();
	struct sercos_finding finding;

	for (unsigned int i = 0; sercos_diagnostics_finding(diagnostics, i, &finding); i++)
		if (finding.severity == severity)
			json_array_append_new(findings,
					      json_pack("{ss,so,so,sI}", "text", finding.text,
							"idn", json_idn(finding.idn), "bit",
							finding.bit < 0 ? json_null() :
									  json_integer(finding.bit),
							"value", (json_int_t)finding.value));
	return findings;
}

static json_t *json_drive(const struct sercos_drive_status *drive,
			  const struct sercos_diagnostics *diagnostics)
{
	return json_pack("{si,ss,ss,ss?,ss,so,so,so}", "address", drive->address, "name",
			 drive->name, "identity", drive->identity, "stop",
			 drive->stop ? sercos_stop_text(drive->stop) : NULL, "message",
			 diagnostics->message, "errors", json_findings(diagnostics, 1), "warnings",
			 json_findings(diagnostics, 2), "states", json_findings(diagnostics, 3));
}

/* Returns how many drives there are to ask, or the negative of an exit status. */
static int find_drives(struct invocation *call, struct sercos_drive_status *drives)
{
	unsigned int address = 0;
	int status = call->argc ? open_drive(call, &address, NULL) : open_ring(call);
	int count;

	if (status)
		return -status;
	if (call->argc)
		count = sercos_get_drive(call->ring, address, drives, &call->error) ?: 1;
	else
		count = sercos_get_drives(call->ring, drives, SERCOS_MAX_DRIVES, &call->error);
	if (!count)
		return -complain("ring %u has no drives; run it up, or scan it", call->ring_id);
	return count < 0 ? -failed(call) : count;
}

static int read_diagnostics(struct worker *worker)
{
	return sercos_diagnostics_read(worker->ring, worker->drive.address, worker->task,
				       &worker->error);
}

/* A drive that does not answer is no reason to keep quiet about the others. */
static int run_diag(struct invocation *call)
{
	static struct sercos_diagnostics diagnostics[SERCOS_MAX_DRIVES];
	static struct sercos_drive_status drives[SERCOS_MAX_DRIVES];
	struct crew crew = { .only_reads = true };
	int count = find_drives(call, drives), status;
	json_t *reports;

	if (count < 0)
		return -count;
	if (crew_form(&crew, call->ring, drives, count, !call->argc))
		return EXIT_FAILURE;
	for (unsigned int i = 0; i < crew.count; i++)
		crew.workers[i].task = &diagnostics[i];
	crew_run(&crew, "reading", read_diagnostics);

	reports = json_array();
	for_each_worker(worker, &crew) {
		if (!worker->result && call->json)
			json_array_append_new(reports, json_drive(&worker->drive, worker->task));
		else if (!worker->result)
			print_drive(&worker->drive, worker->task);
	}
	status = was_interrupted() ? complain("cancelled by a signal") : crew_report(&crew);
	free(crew.workers);
	if (json_array_size(reports))
		return print_json(json_pack("{so}", "drives", reports)) ?: status;
	json_decref(reports);
	return status;
}

DEFINE_COMMAND(diag) = {
	.name = "diag",
	.topic = TOPIC_WATCHING,
	.arguments = "[DRIVE]",
	.summary = "say what is wrong with a drive",
	.details =
		"Read the errors, warnings and operating state of a drive, or of all, and give them in\n"
		"words. Nothing is reset. The exit status tells only whether they could be read.",
	.most_arguments = 1,
	.run = run_diag,
};
