// SPDX-License-Identifier: GPL-2.0
/*
 * Getting back to CP4 unasked, where the configuration says so. It moves nothing: the drives
 * come back disabled, and those that were stopped still need their reset.
 */
#include "job.h"

#define RETRY_PAUSE_NS NSEC_PER_SEC

/* A job has run. Called under the ring's lock. */
void sercos_recover_note(struct sercos_job *job)
{
	struct sercos_ring *ring = job_ring(job);

	if (!job->unasked)
		ring->recovers =
			!job_failure(job)->error && job->target == CP4 && ring->config->recover;
	/* Each further attempt would restart the drive again. */
	else if (job_failure(job)->reason == SERCOS_REASON_STILL_FAULTY)
		ring->recovers = false;
	ring->recover_at = job_failure(job)->error ? ring->now + RETRY_PAUSE_NS : 0;
}

/* An independent drive that is lost is no reason to stop the others. */
static bool is_due(struct sercos_ring *ring)
{
	if (!ring->recovers || ring->jobs || !ring->running || ring->now < ring->recover_at ||
	    ring->line.msts_returned < CLOSING_MSTS)
		return false;
	return !ring->operating ||
	       (sercos_ring_has_lost_a_drive(ring) && !sercos_drives_find_enabled(ring));
}

void sercos_recover_if_due(struct sercos_ring *ring)
{
	struct sercos_job *job;
	bool due;

	spin_lock_irq(&ring->lock);
	due = is_due(ring);
	spin_unlock_irq(&ring->lock);
	if (!due)
		return;

	job = sercos_job_new_own(ring);
	if (IS_ERR(job))
		return;

	spin_lock_irq(&ring->lock);
	if (is_due(ring))
		sercos_job_queue(job);
	else
		sercos_request_finish_locked(&job->request);
	spin_unlock_irq(&ring->lock);
}
