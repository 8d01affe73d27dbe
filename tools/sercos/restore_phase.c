// SPDX-License-Identifier: GPL-2.0
/*
 * Taking the ring through the phases in which the values of a restore can be written.
 */
#include "restore.h"

static struct sercos_drive_status drives[SERCOS_MAX_DRIVES];

/* A change of phase takes every drive of the ring out of control. */
static int check_all_are_off(struct invocation *call)
{
	int count = sercos_get_drives(call->ring, drives, SERCOS_MAX_DRIVES, &call->error);

	for (int i = 0; i < count; i++)
		if (drive_is_on(&drives[i]))
			return complain(
				"drive %s is enabled or still brakes, and the ring would have to change its phase",
				drive_label(drives[i].address, drives[i].name));
	return count < 0 ? failed(call) : 0;
}

static int go_to(struct restore *restore, unsigned int phase)
{
	struct invocation *call = restore->call;
	int ret;

	if (check_all_are_off(call))
		return EXIT_FAILURE;
	ret = sercos_set_phase(call->ring, phase, &call->error);
	if (sercos_get_status(call->ring, &restore->ring, ret ? NULL : &call->error))
		return failed(call);
	if (!ret)
		return 0;
	if (phase > 2 || restore->ring.phase != 2 || restore->ring.fault || was_interrupted())
		return failed(call);

	/* A new drive may not suit the ring file until it has its parameters. */
	remark("%s", call->error.message);
	return 0;
}

static bool is_serving(const struct restore *restore)
{
	int count = sercos_get_drives(restore->call->ring, drives, SERCOS_MAX_DRIVES, NULL);

	for (int i = 0; i < count; i++)
		if (!drives[i].present && !drives[i].left_out)
			return false;
	return restore->ring.phase >= 2 && !restore->ring.fault;
}

/* Claims the ring unless an application has, and takes one that is down or broken to CP2. */
int restore_take_ring(struct restore *restore)
{
	struct invocation *call = restore->call;
	int ret = restore->dry_run ? 0 : sercos_claim(call->ring, &restore->claim, &call->error);

	if ((ret && ret != -EBUSY) || sercos_get_status(call->ring, &restore->ring, &call->error))
		return failed(call);
	if (restore->ring.changing)
		return complain("ring %u is changing its phase; wait for that to end",
				call->ring_id);
	if (restore->claim && !is_serving(restore) && go_to(restore, 2))
		return EXIT_FAILURE;
	restore->first_phase = restore->ring.phase;
	return 0;
}

static bool is_open(const struct entry *entry)
{
	return entry->outcome == OUTCOME_PENDING;
}

/* The first open entry that @phase does not take, but one of the phases @from to @to does. */
static const struct entry *waiting_for(const struct worker *worker, unsigned int phase,
				       unsigned int from, unsigned int to)
{
	const struct ledger *ledger = worker->task;

	for_each_entry(entry, ledger) {
		if (!is_open(entry) || entry_is_writable(worker, entry, phase))
			continue;
		for (unsigned int other = from; other <= to; other++)
			if (entry_is_writable(worker, entry, other))
				return entry;
	}
	return NULL;
}

/* The IDN for which the ring must step down, or NULL. */
static const char *needs_step_down(const struct restore *restore, const struct worker *worker)
{
	const struct ledger *ledger = worker->task;
	unsigned int phase = restore->ring.phase;
	const struct entry *entry = waiting_for(worker, phase, 2, phase - 1);

	if (entry)
		return entry->param->label;
	return restore->save && !may_save(ledger, phase) && may_save(ledger, 2) ? "S-0-0264" : NULL;
}

/* Half a restore, such as limits without their scaling, is worse than none. */
int restore_check_phase(const struct restore *restore)
{
	for_each_worker(worker, &restore->crew) {
		const char *idn = needs_step_down(restore, worker);

		if (idn && restore->ring.owned && !restore->claim)
			return complain(
				"drive %s, %s: this needs the ring in CP2, but an application owns it; end that first. Nothing was written",
				worker_label(worker), idn);
		if (idn && restore->dry_run) {
			remark("the ring would go to CP2 and back, for %s of drive %s", idn,
			       worker_label(worker));
			break;
		}
	}
	return 0;
}

/* 0 if the ring is to stay where it is. Without a ring file, it cannot leave CP2. */
static unsigned int next_phase(const struct restore *restore)
{
	unsigned int now = restore->ring.phase;

	for (unsigned int phase = now + 1; restore->claim && restore->ring.planned && phase <= 4;
	     phase++)
		for_each_worker(worker, &restore->crew)
			if (!worker->result && waiting_for(worker, now, phase, phase))
				return phase;
	return restore->first_phase > now ? restore->first_phase : 0;
}

static bool has_work(const struct restore *restore)
{
	for_each_worker(worker, &restore->crew)
		if (ledger_count(worker->task, OUTCOME_PENDING))
			return true;
	return false;
}

static bool work_in_phase(struct restore *restore, bool writes)
{
	struct crew *crew = &restore->crew;

	for_each_worker(worker, crew)
		((struct ledger *)worker->task)->phase = restore->ring.phase;
	if (writes && !crew_run(crew, "writing and checking", restore_write))
		return false;
	return !restore->save || crew_run(crew, "saving", restore_save);
}

/* All is compared again in each phase: a run-up writes values, and a drive may adjust others. */
int restore_in_phases(struct restore *restore)
{
	bool writes = has_work(restore);
	unsigned int phase = 0;

	for_each_worker(worker, &restore->crew)
		if (needs_step_down(restore, worker))
			phase = 2;
	do {
		if (phase && go_to(restore, phase))
			return EXIT_FAILURE;
		if (!work_in_phase(restore, writes || phase))
			return crew_report(&restore->crew);
		phase = next_phase(restore);
	} while (phase);
	return 0;
}
