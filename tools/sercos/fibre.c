// SPDX-License-Identifier: GPL-2.0
/*
 * sercos fibre: the error counters of card and drives, and the hop that they point to.
 */
#include <inttypes.h>

#include "crew.h"

#define NAME_WIDTH 12

struct survey {
	struct sercos_ring_status ring;
	struct sercos_drive_status drives[SERCOS_MAX_DRIVES];
	int64_t msts[SERCOS_MAX_DRIVES];
	int64_t mdts[SERCOS_MAX_DRIVES];
	enum side sides[SERCOS_MAX_DRIVES];
	int count;
	bool masters_lost;
	bool ats_lost;
	bool fell;
};

static int read_counter(struct sercos_ring *ring, unsigned int address, uint16_t idn,
			int64_t *count, struct sercos_error *error)
{
	int ret = sercos_read_int(ring, address, idn, count, error);

	if (ret)
		*count = NOT_COUNTED;
	return ret && sercos_error_reason(error) != SERCOS_REASON_REFUSED ? ret : 0;
}

/* The telegrams that a drive has missed. Returns a negative errno, and reports nothing. */
int read_losses(struct sercos_ring *ring, unsigned int address, int64_t *msts, int64_t *mdts,
		struct sercos_error *error)
{
	return read_counter(ring, address, SERCOS_S(0, 28), msts, error) ?:
		       read_counter(ring, address, SERCOS_S(0, 29), mdts, error);
}

/* When a ring falls, the master's last cycle has no MDT, wherever the fault lay. */
static enum side side_by_counters(int64_t msts, int64_t mdts, unsigned int phase)
{
	int64_t explained = phase < 3 ? 1 : 0;

	if (msts == NOT_COUNTED && mdts == NOT_COUNTED)
		return SIDE_UNKNOWN;
	return msts > 0 || mdts > explained ? SIDE_BEHIND : SIDE_BEFORE;
}

static int read_drive(struct worker *worker)
{
	struct survey *survey = worker->task;
	int i = 0;

	while (survey->drives[i].address != worker->drive.address)
		i++;
	return read_losses(worker->ring, worker->drive.address, &survey->msts[i], &survey->mdts[i],
			   &worker->error);
}

static int read_drives(struct invocation *call, struct survey *survey)
{
	struct crew crew = { .only_reads = true };
	int status = crew_form(&crew, call->ring, survey->drives, survey->count, true);

	for (int i = 0; i < survey->count; i++) {
		survey->msts[i] = NOT_COUNTED;
		survey->mdts[i] = NOT_COUNTED;
	}
	for (unsigned int i = 0; i < crew.count; i++)
		crew.workers[i].task = survey;
	if (!status && !crew_run(&crew, "reading", read_drive))
		status = was_interrupted() ? complain("cancelled by a signal") : crew_report(&crew);
	free(crew.workers);
	return status;
}

static int take_survey(struct invocation *call, struct survey *survey)
{
	survey->count =
		sercos_get_drives(call->ring, survey->drives, SERCOS_MAX_DRIVES, &call->error);
	if (survey->count < 0 || sercos_get_status(call->ring, &survey->ring, &call->error))
		return failed(call);
	if (survey->ring.phase < 2)
		return complain(
			"the drives' counters need the ring in CP2 or above: use 'sercos phase 2', which does not clear them");

	if (read_drives(call, survey))
		return EXIT_FAILURE;

	survey->masters_lost = survey->ring.mst_errors || survey->ring.mdt_errors;
	for (int i = 0; i < survey->count; i++) {
		const struct sercos_drive_status *drive = &survey->drives[i];

		survey->sides[i] =
			side_by_counters(survey->msts[i], survey->mdts[i], survey->ring.phase);
		survey->fell |= survey->mdts[i] > 0;
		survey->masters_lost |= survey->sides[i] == SIDE_BEHIND;
		survey->ats_lost |= drive->at_errors > 0;
	}
	return 0;
}

json_t *json_counter(int64_t count)
{
	return count == NOT_COUNTED ? json_null() : json_integer(count);
}

static int print_survey_json(const struct survey *survey, const char *place)
{
	json_t *list = json_array();

	for (int i = 0; i < survey->count; i++)
		json_array_append_new(list, json_pack("{s:i, s:s, s:o, s:o, s:I}", "address",
						      survey->drives[i].address, "name",
						      survey->drives[i].name, "mst_errors",
						      json_counter(survey->msts[i]), "mdt_errors",
						      json_counter(survey->mdts[i]), "at_errors",
						      (json_int_t)survey->drives[i].at_errors));
	return print_json(json_pack("{sI sI ss? so}", "mst_errors",
				    (json_int_t)survey->ring.mst_errors, "mdt_errors",
				    (json_int_t)survey->ring.mdt_errors, "place", place, "drives",
				    list));
}

static void print_counter(int64_t count)
{
	if (count == NOT_COUNTED)
		printf("  %9s", "-");
	else
		printf("  %9" PRId64, count);
}

static void print_survey(const struct survey *survey, const char *place)
{
	printf("address  %-*s  lost MSTs  lost MDTs   lost ATs\n", NAME_WIDTH, "name");
	for (int i = 0; i < survey->count; i++) {
		printf("%7u  ", survey->drives[i].address);
		print_name(survey->drives[i].name, NAME_WIDTH);
		print_counter(survey->msts[i]);
		print_counter(survey->mdts[i]);
		printf("  %9" PRIu64 "\n", survey->drives[i].at_errors);
	}
	printf("   card  %*s  %9" PRIu64 "  %9" PRIu64 "\n\n", NAME_WIDTH, "",
	       survey->ring.mst_errors, survey->ring.mdt_errors);
	if (place)
		printf("telegrams are first lost %s\n", place);
	else if (survey->fell)
		puts("these counters point to no hop: a ring that falls costs each drive one MDT");
	else if (survey->ats_lost)
		puts("only ATs were lost, which points to no hop: look at their drives first");
	else
		puts("no telegram was lost, as far as these counters go");
}

static int run_fibre(struct invocation *call)
{
	static struct survey survey;
	char *place = NULL;
	int status = 0;

	if (open_ring(call) || take_survey(call, &survey))
		return EXIT_FAILURE;
	if (survey.masters_lost) {
		place = describe_place(survey.drives, survey.sides, survey.count);
		if (!place)
			return complain("out of memory");
	}

	clear_progress();
	if (call->json)
		status = print_survey_json(&survey, place);
	else
		print_survey(&survey, place);
	free(place);
	return status;
}

DEFINE_COMMAND(fibre) = {
	.name = "fibre",
	.topic = TOPIC_WATCHING,
	.arguments = "",
	.summary = "find a weak fibre by the error counters",
	.details =
		"Show the telegrams that the card and each drive (S-0-0028, S-0-0029) have lost, and\n"
		"the hop at which the losses begin. The ring keeps running.",
	.run = run_fibre,
};
