// SPDX-License-Identifier: GPL-2.0
/*
 * The work of CP0 and CP1: see that the ring is closed, and find its drives.
 */
#include "job.h"

/* A drive that has just been powered takes a second or two before it repeats. */
#define CLOSING_TIMEOUT_NS (5ULL * NSEC_PER_SEC)
/* In place of that, for a drive that a reset has restarted. Its manual gives no time. */
#define RESTART_TIMEOUT_NS (60ULL * NSEC_PER_SEC)
/* Others repeat at once, but hear no phase for over a second, and then need to hear CP0. */
#define START_NS (1500ULL * NSEC_PER_MSEC)
/* How long the configured drives get to answer in one stay in CP1. */
#define ANSWER_TIMEOUT_NS NSEC_PER_SEC
/* The first round may come too soon after the phase switch for a drive. */
#define ROUNDS 2
/* More than ROUNDS over all addresses take. */
#define ROUNDS_TIMEOUT_NS (10ULL * NSEC_PER_SEC)

static bool is_closed(struct sercos_ring *ring)
{
	ring->line.closed = ring->line.msts_returned >= CLOSING_MSTS;
	return ring->line.closed;
}

static bool has_configured_drives(struct sercos_ring *ring)
{
	return ring->drive_count && !sercos_ring_is_scanned(ring);
}

static bool have_started(struct sercos_ring *ring)
{
	return ring->cycle * STARTUP_CYCLE_NS >= START_NS;
}

/* A scan cannot tell that a drive is missing, so it stays in CP0 for those that still start. */
static int await_starts(struct sercos_job *job)
{
	if (job->target == CP0 || has_configured_drives(job_ring(job)))
		return 0;
	sercos_request_set_stage(&job->request, "waiting for drives to start");
	return min(sercos_job_wait(job, have_started, START_NS), 0);
}

int sercos_find_closure(struct sercos_job *job)
{
	struct sercos_ring *ring = job_ring(job);
	int met;

	sercos_request_set_stage(&job->request, "closing the ring");
	met = sercos_job_wait(job, is_closed,
			      job->patient ? RESTART_TIMEOUT_NS : CLOSING_TIMEOUT_NS);
	if (met)
		return met < 0 ? met : await_starts(job);

	if (READ_ONCE(ring->line.dark))
		return sercos_fail(
			job_failure(job), SERCOS_REASON_RING_OPEN,
			"the ring is not closed: no light reaches the card; check the fibres and that every drive has power");
	return sercos_fail(
		job_failure(job), SERCOS_REASON_RING_OPEN,
		"the ring is not closed: light reaches the card, but not its MSTs; check that every drive is set to %u Mbit/s, and the fibres",
		ring->transmitter.baud);
}

static bool all_found(struct sercos_ring *ring)
{
	return bitmap_subset(ring->ident.wanted, ring->ident.found, SERCOS_ADDRESSES);
}

static bool all_asked(struct sercos_ring *ring)
{
	return all_found(ring) || ring->ident.rounds >= ROUNDS;
}

/* Leaves the answers in job->found and @garbled. */
static int ask(struct sercos_job *job, const unsigned long *addresses, u64 least_ns,
	       unsigned long *garbled)
{
	struct sercos_ring *ring = job_ring(job);
	struct sercos_ident *ident = &ring->ident;
	int err;

	spin_lock_irq(&ring->lock);
	memset(ident, 0, sizeof(*ident));
	bitmap_copy(ident->wanted, addresses, SERCOS_ADDRESSES);
	ring->addressed = 0;
	spin_unlock_irq(&ring->lock);

	err = sercos_job_wait(job, all_found, least_ns);
	if (!err)
		err = sercos_job_wait(job, all_asked, ROUNDS_TIMEOUT_NS);

	spin_lock_irq(&ring->lock);
	bitmap_zero(ident->wanted, SERCOS_ADDRESSES);
	bitmap_copy(job->found, ident->found, SERCOS_ADDRESSES);
	bitmap_andnot(garbled, ident->garbled, ident->found, SERCOS_ADDRESSES);
	spin_unlock_irq(&ring->lock);
	return min(err, 0);
}

static int ask_all(struct sercos_job *job)
{
	DECLARE_BITMAP(addresses, SERCOS_ADDRESSES) = {};
	DECLARE_BITMAP(garbled, SERCOS_ADDRESSES);
	int err;

	sercos_request_set_stage(&job->request, "asking addresses 1 to 254");
	bitmap_set(addresses, 1, SERCOS_MAX_DRIVES);
	err = ask(job, addresses, 0, garbled);
	if (err || bitmap_empty(garbled, SERCOS_ADDRESSES))
		return err;

	err = sercos_fail(
		job_failure(job), SERCOS_REASON_DUPLICATE,
		"the answers from address %*pbl collide, or are damaged each time; check whether more than one drive is set to it",
		SERCOS_ADDRESSES, garbled);
	job_failure(job)->address = find_first_bit(garbled, SERCOS_ADDRESSES);
	return err;
}

static void list_addresses(const struct sercos_config *config, enum sercos_presence up_to,
			   unsigned long *addresses)
{
	unsigned int i;

	bitmap_zero(addresses, SERCOS_ADDRESSES);
	for (i = 0; i < config->count; i++)
		if (config->drive[i].presence <= up_to)
			__set_bit(config->drive[i].address, addresses);
}

static int name_the_missing(struct sercos_job *job, const unsigned long *expected)
{
	struct sercos_failure *failure = job_failure(job);
	struct sercos_ring *ring = job_ring(job);
	unsigned int address, named = 0;

	sercos_fail(failure, SERCOS_REASON_MISSING, "missing: ");
	bitmap_andnot(failure->missing, expected, job->found, SERCOS_ADDRESSES);
	list_addresses(ring->config, SERCOS_PRESENCE_ABSENT, failure->unexpected);
	bitmap_andnot(failure->unexpected, job->found, failure->unexpected, SERCOS_ADDRESSES);
	failure->address = find_first_bit(failure->missing, SERCOS_ADDRESSES);

	if (bitmap_weight(failure->missing, SERCOS_ADDRESSES) > 6)
		sercos_failure_append(failure, "drives %*pbl", SERCOS_ADDRESSES, failure->missing);
	else
		for_each_set_bit(address, failure->missing, SERCOS_ADDRESSES)
			sercos_failure_append(failure, "%s%s", named++ ? ", " : "",
					      ring->by_address[address]->label.text);

	if (!bitmap_empty(failure->unexpected, SERCOS_ADDRESSES))
		sercos_failure_append(failure, "; unexpected: address %*pbl", SERCOS_ADDRESSES,
				      failure->unexpected);
	sercos_failure_append(failure, "; check the address switches against the ring file");
	return failure->error;
}

static int leave_out_the_rest(struct sercos_job *job)
{
	DECLARE_BITMAP(rest, SERCOS_ADDRESSES);
	struct sercos_ring *ring = job_ring(job);

	if (bitmap_empty(job->found, SERCOS_ADDRESSES))
		return sercos_fail(job_failure(job), SERCOS_REASON_MISSING,
				   "every drive is absent, or optional and does not answer");

	list_addresses(ring->config, SERCOS_PRESENCE_ABSENT, rest);
	if (bitmap_andnot(rest, rest, job->found, SERCOS_ADDRESSES) &&
	    sercos_drives_leave_out(ring, rest))
		return sercos_fail_memory(job_failure(job));
	return 0;
}

static int return_to_cp0(struct sercos_job *job)
{
	int err = sercos_job_switch(job, CP0);

	sercos_request_set_stage(&job->request, "waiting for drives to start");
	err = err ?: sercos_job_wait(job, NULL, START_NS - ANSWER_TIMEOUT_NS);
	return err ?: sercos_job_switch(job, CP1);
}

/* An optional drive that is not there delays every run-up, so it gets the least time. */
static u64 patience(const struct sercos_job *job, const unsigned long *required)
{
	if (job->patient)
		return RESTART_TIMEOUT_NS;
	return bitmap_subset(required, job->found, SERCOS_ADDRESSES) ? START_NS :
								       CLOSING_TIMEOUT_NS;
}

static int ask_until_started(struct sercos_job *job, const unsigned long *wanted,
			     const unsigned long *required, unsigned long *garbled)
{
	u64 next_try_ns = 0;
	int err;

	do {
		sercos_request_set_stage(&job->request, "finding the drives");
		err = ask(job, wanted, ANSWER_TIMEOUT_NS, garbled);
		next_try_ns += START_NS;
		if (err || bitmap_subset(wanted, job->found, SERCOS_ADDRESSES) ||
		    !bitmap_empty(garbled, SERCOS_ADDRESSES) ||
		    next_try_ns > patience(job, required))
			break;
		err = return_to_cp0(job);
	} while (!err);
	return err;
}

static int find_configured(struct sercos_job *job)
{
	DECLARE_BITMAP(required, SERCOS_ADDRESSES);
	DECLARE_BITMAP(wanted, SERCOS_ADDRESSES);
	DECLARE_BITMAP(garbled, SERCOS_ADDRESSES);
	struct sercos_ring *ring = job_ring(job);
	struct sercos_drive *drive;
	int err;

	list_addresses(ring->config, SERCOS_PRESENCE_REQUIRED, required);
	list_addresses(ring->config, SERCOS_PRESENCE_OPTIONAL, wanted);

	err = ask_until_started(job, wanted, required, garbled);
	if (!err && (!bitmap_subset(required, job->found, SERCOS_ADDRESSES) ||
		     !bitmap_empty(garbled, SERCOS_ADDRESSES)))
		err = ask_all(job);
	if (!err && !bitmap_subset(required, job->found, SERCOS_ADDRESSES))
		err = name_the_missing(job, required);

	bitmap_and(job->found, job->found, wanted, SERCOS_ADDRESSES);
	if (!err)
		err = leave_out_the_rest(job);

	spin_lock_irq(&ring->lock);
	sercos_for_each_drive(drive, ring)
		drive->present = !ring->fault && test_bit(drive->label.address, job->found);
	spin_unlock_irq(&ring->lock);
	return err;
}

int sercos_find_drives(struct sercos_job *job)
{
	struct sercos_ring *ring = job_ring(job);
	int err;

	if (has_configured_drives(ring))
		return find_configured(job);

	err = ask_all(job);
	if (err)
		return err;
	if (bitmap_empty(job->found, SERCOS_ADDRESSES))
		return sercos_fail(job_failure(job), SERCOS_REASON_MISSING,
				   "the ring is closed, but no drive answers at any address");
	return sercos_drives_adopt(ring, job->found) ? sercos_fail_memory(job_failure(job)) : 0;
}
