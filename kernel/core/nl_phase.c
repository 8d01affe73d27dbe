// SPDX-License-Identifier: GPL-2.0
/*
 * The netlink operations that change a ring's phase. Each becomes a job.
 */
#include <linux/device.h>

#include "job.h"
#include "netlink.h"

#define request_job(request) container_of(request, struct sercos_job, request)

static void job_cancel(struct sercos_request *request)
{
	wake_up(&request->ring->job_wait);
}

static size_t job_reply_size(const struct sercos_request *request)
{
	return request->cmd == SERCOS_CMD_RING_SCAN ?
		       SERCOS_MAX_DRIVES * nla_total_size(nla_total_size(sizeof(u8))) :
		       0;
}

static int job_reply(const struct sercos_request *request, struct sk_buff *skb)
{
	const struct sercos_job *job = request_job(request);
	unsigned int address;

	if (nla_put_u8(skb, SERCOS_A_PHASE, job->reached))
		return -EMSGSIZE;
	if (request->cmd != SERCOS_CMD_RING_SCAN)
		return 0;

	if (nla_put_u8(skb, SERCOS_A_BAUD, job->transmitter.baud))
		return -EMSGSIZE;
	for_each_set_bit(address, job->found, SERCOS_ADDRESSES) {
		struct nlattr *nest = nla_nest_start(skb, SERCOS_A_DRIVE);

		if (!nest || nla_put_u8(skb, SERCOS_A_DRIVE_ADDRESS, address))
			return -EMSGSIZE;
		nla_nest_end(skb, nest);
	}
	return 0;
}

static void job_destroy(struct sercos_request *request)
{
	sercos_config_free(request_job(request)->config);
}

static const struct sercos_request_ops job_ops = {
	.cancel = job_cancel,
	.reply_size = job_reply_size,
	.reply = job_reply,
	.destroy = job_destroy,
};

static void job_work(struct work_struct *work)
{
	struct sercos_job *job = container_of(work, struct sercos_job, work);
	struct sercos_ring *ring = job_ring(job);

	/* One that was cancelled before it began leaves the ring alone. A stop always runs. */
	if (job->run == sercos_job_down ||
	    !(READ_ONCE(job->request.cancelled) || READ_ONCE(ring->gone)))
		job->run(job);
	else
		sercos_job_check(job);
	sercos_batch_free(&job->batch);
	if (job->unasked)
		dev_info_ratelimited(ring->card.dev, "%s: recovery: %s\n", ring->name,
				     job_failure(job)->error ? job_failure(job)->message :
							       "in CP4");

	/* The ring outlives this function: unregistering destroys the queue first. */
	spin_lock_irq(&ring->lock);
	job->reached = ring->phase;
	job->transmitter = ring->transmitter;
	sercos_recover_note(job);
	ring->jobs--;
	if (ring->last_job == job)
		ring->last_job = NULL;
	if (ring->resets.hold_until) {
		ring->resets.hold_until = 0;
		sercos_resets_release(ring, job->request.cancelled ? NULL : job_failure(job));
	}
	sercos_request_finish_locked(&job->request);
	spin_unlock_irq(&ring->lock);
}

static struct sercos_job *init_job(struct sercos_job *job, int (*run)(struct sercos_job *job))
{
	if (!IS_ERR(job)) {
		job->run = run;
		INIT_WORK(&job->work, job_work);
		INIT_LIST_HEAD(&job->batch.ops);
	}
	return job;
}

static struct sercos_job *new_job(struct sk_buff *skb, struct genl_info *info,
				  int (*run)(struct sercos_job *job))
{
	return init_job(sercos_request_new(skb, info, sizeof(struct sercos_job), &job_ops), run);
}

/* A run-up to CP4 that nobody has asked for. Returns an ERR_PTR() on failure. */
struct sercos_job *sercos_job_new_own(struct sercos_ring *ring)
{
	struct sercos_job *job =
		sercos_request_new_own(ring, SERCOS_CMD_RING_PHASE_SET, sizeof(*job), &job_ops);

	if (!IS_ERR(job)) {
		job->target = CP4;
		job->unasked = true;
	}
	return init_job(job, sercos_job_phase);
}

/* Called under the ring's lock. */
void sercos_job_queue(struct sercos_job *job)
{
	job_ring(job)->jobs++;
	job_ring(job)->last_job = job;
	sercos_request_started(&job->request);
	queue_work(job_ring(job)->job_queue, &job->work);
}

static void check_baud(struct sercos_job *job, unsigned int baud)
{
	if (!sercos_baud_is_valid(baud))
		sercos_fail(job_failure(job), SERCOS_REASON_INVALID,
			    "the baud rate must be 2, 4, 8 or 16 Mbit/s");
	else if (!(job_ring(job)->card.bauds & baud))
		sercos_fail(job_failure(job), SERCOS_REASON_INVALID,
			    "the card cannot run at %u Mbit/s", baud);
}

static void take_baud(struct sercos_job *job, const struct genl_info *info)
{
	if (info->attrs[SERCOS_A_BAUD]) {
		job->transmitter.baud = nla_get_u8(info->attrs[SERCOS_A_BAUD]);
		check_baud(job, job->transmitter.baud);
	}
}

static void check_may_replace(struct sercos_job *job, const struct genl_info *info)
{
	struct sercos_ring *ring = job_ring(job);
	struct sercos_drive *enabled = sercos_drives_find_enabled(ring);

	if (ring->owner && !sercos_netlink_is_owner(info))
		sercos_fail(job_failure(job), SERCOS_REASON_STATE,
			    "another application owns the ring");
	else if (enabled)
		sercos_fail_drive(job_failure(job), SERCOS_REASON_STATE, &enabled->label,
				  "is enabled; disable it or take the ring down first");
}

static const char *doing(const struct sercos_job *job)
{
	if (job->unasked)
		return "the ring is recovering from a fault by itself; wait, or take it down first";

	switch (job->request.cmd) {
	case SERCOS_CMD_RING_DOWN:
		return "a step down is under way";
	case SERCOS_CMD_RING_SCAN:
		return "a scan is under way";
	case SERCOS_CMD_RING_TEST_SIGNAL:
		return "a test signal is being set up";
	case SERCOS_CMD_RING_PHASE_SET:
		return "a change of phase is under way";
	default:
		return "a run-up is under way";
	}
}

static void check_state(struct sercos_job *job, const struct genl_info *info)
{
	struct sercos_ring *ring = job_ring(job);
	const struct sercos_job *last = ring->last_job;

	if (job->run == sercos_job_down)
		return;

	/* One that was cancelled, as by the death of its caller, ends soon: queue behind it. */
	if (last && !last->request.cancelled)
		sercos_fail(job_failure(job), SERCOS_REASON_STATE, "%s", doing(last));
	else if (job->run == sercos_job_up)
		check_may_replace(job, info);
	else if (job->run != sercos_job_phase && ring->phase > CP2)
		sercos_fail(job_failure(job), SERCOS_REASON_STATE,
			    "the ring is in CP%u; take it down first", ring->phase);
}

/* Queue the job, or answer with its failure. */
static int start_job(struct sercos_job *job, const struct genl_info *info)
{
	struct sercos_ring *ring = job_ring(job);

	spin_lock_irq(&ring->lock);
	if (!job_failure(job)->error)
		check_state(job, info);

	if (job_failure(job)->error)
		sercos_request_finish_locked(&job->request);
	else
		sercos_job_queue(job);
	spin_unlock_irq(&ring->lock);
	return SERCOS_ANSWER_LATER;
}

int sercos_nl_ring_up(struct sk_buff *skb, struct genl_info *info)
{
	struct sercos_job *job = new_job(skb, info, sercos_job_up);

	if (IS_ERR(job))
		return PTR_ERR(job);

	job->target = sercos_attr_uint(info->attrs[SERCOS_A_PHASE], CP4);
	job->config = sercos_config_parse(skb, info, job_failure(job));
	if (job->config)
		check_baud(job, job->config->slots.baud);
	if (job->config && job->config->follow &&
	    !(job_ring(job)->card.features & SERCOS_FEATURE_SYNC))
		sercos_fail(job_failure(job), SERCOS_REASON_INVALID,
			    "the card has no sync input to follow");
	return start_job(job, info);
}

int sercos_nl_ring_phase_set(struct sk_buff *skb, struct genl_info *info)
{
	struct sercos_job *job;

	if (GENL_REQ_ATTR_CHECK(info, SERCOS_A_PHASE))
		return -EINVAL;

	job = new_job(skb, info, sercos_job_phase);
	if (IS_ERR(job))
		return PTR_ERR(job);

	job->target = nla_get_u8(info->attrs[SERCOS_A_PHASE]);
	return start_job(job, info);
}

int sercos_nl_ring_down(struct sk_buff *skb, struct genl_info *info)
{
	struct sercos_job *job = new_job(skb, info, sercos_job_down);

	if (IS_ERR(job))
		return PTR_ERR(job);

	sercos_requests_cancel_jobs(job_ring(job));
	return start_job(job, info);
}

int sercos_nl_ring_scan(struct sk_buff *skb, struct genl_info *info)
{
	struct sercos_job *job = new_job(skb, info, sercos_job_scan);

	if (IS_ERR(job))
		return PTR_ERR(job);

	take_baud(job, info);
	return start_job(job, info);
}

int sercos_nl_ring_test_signal(struct sk_buff *skb, struct genl_info *info)
{
	struct sercos_job *job;

	if (GENL_REQ_ATTR_CHECK(info, SERCOS_A_SIGNAL))
		return -EINVAL;

	job = new_job(skb, info, sercos_job_test_signal);
	if (IS_ERR(job))
		return PTR_ERR(job);

	job->signal = nla_get_u32(info->attrs[SERCOS_A_SIGNAL]);
	job->transmitter.fibre_m = sercos_attr_uint(info->attrs[SERCOS_A_FIBRE_LENGTH], 0);
	take_baud(job, info);
	return start_job(job, info);
}
