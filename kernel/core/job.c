// SPDX-License-Identifier: GPL-2.0
/*
 * How a job waits for the ring. Time-outs are in the ring's time; a card that stops
 * reporting ends every wait as a fault.
 */
#include "job.h"

bool sercos_job_is_interrupted(const struct sercos_job *job)
{
	const struct sercos_ring *ring = job->request.ring;

	return READ_ONCE(job->request.cancelled) || READ_ONCE(ring->gone) || READ_ONCE(ring->fault);
}

/* Fail if the job cannot go on. */
int sercos_job_check(struct sercos_job *job)
{
	struct sercos_ring *ring = job_ring(job);
	enum sercos_fault fault = READ_ONCE(ring->fault);

	if (READ_ONCE(ring->gone))
		return sercos_fail(job_failure(job), SERCOS_REASON_GONE, "the card was removed");
	if (READ_ONCE(job->request.cancelled))
		return sercos_fail(job_failure(job), SERCOS_REASON_CANCELLED,
				   "the request was cancelled");
	if (fault)
		return sercos_fail(job_failure(job), SERCOS_REASON_RING_FAULT, "%s",
				   sercos_fault_words(fault));
	return 0;
}

bool sercos_ring_has_switched(struct sercos_ring *ring)
{
	return ring->phase == ring->next_phase && ring->announced == ring->next_phase;
}

struct wait {
	struct sercos_ring *ring;
	const struct sercos_job *job;
	sercos_condition *condition;
	u64 deadline;
	bool met;
};

static bool is_over(struct wait *wait)
{
	struct sercos_ring *ring = wait->ring;
	bool over;

	spin_lock_irq(&ring->lock);
	wait->met = wait->condition && wait->condition(ring);
	over = wait->met || !ring->running || ring->now >= wait->deadline ||
	       (wait->job && sercos_job_is_interrupted(wait->job));
	ring->job_polls = !over;
	spin_unlock_irq(&ring->lock);
	return over;
}

static bool wait_for(struct sercos_ring *ring, const struct sercos_job *job,
		     sercos_condition *condition, u64 timeout_ns)
{
	struct wait wait = { .ring = ring, .job = job, .condition = condition };

	spin_lock_irq(&ring->lock);
	wait.deadline = ring->now + timeout_ns;
	spin_unlock_irq(&ring->lock);

	wait_event_idle(ring->job_wait, is_over(&wait));
	return wait.met;
}

/* A wait that cannot be cancelled, for stopping. A NULL @condition is never met. */
bool sercos_ring_wait(struct sercos_ring *ring, sercos_condition *condition, u64 timeout_ns)
{
	return wait_for(ring, NULL, condition, timeout_ns);
}

/* Returns 1 if @condition was met, 0 after the time-out, or the errno of a failure. */
int sercos_job_wait(struct sercos_job *job, sercos_condition *condition, u64 timeout_ns)
{
	bool met = wait_for(job_ring(job), job, condition, timeout_ns);

	return sercos_job_check(job) ?: met;
}
