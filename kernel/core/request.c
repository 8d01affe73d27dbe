// SPDX-License-Identifier: GPL-2.0
/*
 * Requests that take time. A generic netlink handler runs under a lock that every family
 * shares, so it must not wait for a drive; the reply and the acknowledgment follow from
 * a work item instead.
 */
#include <linux/slab.h>
#include <net/sock.h>

#include "netlink.h"

#define MAX_REQUESTS_PER_CALLER 512
#define MAX_REQUESTS_PER_RING	2048
#define PROGRESS_INTERVAL	(HZ / 5)
#define RESEND_INTERVAL		msecs_to_jiffies(20)
/* Any failure, with two full sets of addresses. */
#define FAILURE_BYTES 6144

static LIST_HEAD(requests);
static DEFINE_MUTEX(requests_lock);

static bool has_closed(const struct sercos_request *request)
{
	return !request->socket || sock_flag(request->socket, SOCK_DEAD);
}

static int put_reply(struct sk_buff *skb, const struct sercos_request *request)
{
	const struct sercos_failure *failure = &request->failure;
	void *header;
	int err;

	if (failure->error && !failure->reason)
		return 0;

	header = genlmsg_put(skb, request->portid, request->header.nlmsg_seq, &sercos_family, 0,
			     request->cmd);
	if (!header || nla_put_u32(skb, SERCOS_A_ID, request->ring->id))
		return -EMSGSIZE;

	err = failure->error ? sercos_failure_put(skb, failure) : request->ops->reply(request, skb);
	if (!err)
		genlmsg_end(skb, header);
	return err;
}

/* As netlink_ack() does, which needs the request's buffer and limits the sentence. */
static int put_ack(struct sk_buff *skb, const struct sercos_request *request)
{
	const struct sercos_failure *failure = &request->failure;
	struct nlmsgerr *ack;
	struct nlmsghdr *nlh;

	nlh = nlmsg_put(skb, request->portid, request->header.nlmsg_seq, NLMSG_ERROR, sizeof(*ack),
			NLM_F_CAPPED | (failure->error ? NLM_F_ACK_TLVS : 0));
	if (!nlh)
		return -EMSGSIZE;

	ack = nlmsg_data(nlh);
	ack->error = failure->error;
	ack->msg = request->header;
	if (failure->error && nla_put_string(skb, NLMSGERR_ATTR_MSG, failure->message))
		return -EMSGSIZE;

	nlmsg_end(skb, nlh);
	return 0;
}

/* Reply and acknowledgment share a buffer, so that both arrive or neither. */
static int send_outcome(const struct sercos_request *request)
{
	size_t size = SZ_1K;
	struct sk_buff *skb;

	if (request->failure.error)
		size = FAILURE_BYTES + FAILURE_MAX_MESSAGE;
	else if (request->ops->reply_size)
		size += request->ops->reply_size(request);

	skb = genlmsg_new(size, GFP_KERNEL | __GFP_NOWARN);
	if (!skb)
		return -ENOMEM;

	if (WARN_ON_ONCE(put_reply(skb, request) || put_ack(skb, request))) {
		nlmsg_free(skb);
		return -EMSGSIZE;
	}
	return genlmsg_unicast(&init_net, skb, request->portid);
}

static void send_progress(struct sercos_request *request)
{
	struct sercos_ring *ring = request->ring;
	const char *stage;
	struct sk_buff *skb;
	u32 done, total;
	void *header;
	u8 phase;

	spin_lock_irq(&ring->lock);
	if (request->ops->update)
		request->ops->update(request);
	stage = has_closed(request) ? NULL : request->stage;
	done = request->done;
	total = request->total;
	phase = ring->phase;
	spin_unlock_irq(&ring->lock);

	skb = stage ? genlmsg_new(256, GFP_KERNEL) : NULL;
	if (!skb)
		return;

	header = genlmsg_put(skb, request->portid, request->header.nlmsg_seq, &sercos_family, 0,
			     SERCOS_CMD_PROGRESS_NTF);
	if (!header || nla_put_u32(skb, SERCOS_A_ID, ring->id) ||
	    nla_put_u8(skb, SERCOS_A_PHASE, phase) || nla_put_string(skb, SERCOS_A_STAGE, stage) ||
	    nla_put_u32(skb, SERCOS_A_DONE, done) || nla_put_u32(skb, SERCOS_A_TOTAL, total)) {
		nlmsg_free(skb);
		return;
	}
	genlmsg_end(skb, header);
	genlmsg_unicast(&init_net, skb, request->portid);
}

static void destroy(struct sercos_request *request)
{
	struct sercos_ring *ring = request->ring;

	mutex_lock(&requests_lock);
	list_del(&request->node);
	mutex_unlock(&requests_lock);

	/* Finishing may have queued the work again while it ran. */
	cancel_delayed_work(&request->work);
	if (request->ops->destroy)
		request->ops->destroy(request);
	if (request->socket)
		sock_put(request->socket);
	kvfree(request);

	spin_lock_irq(&ring->lock);
	ring->requests--;
	spin_unlock_irq(&ring->lock);
	wake_up(&ring->job_wait);
	sercos_ring_put(ring);
}

static void request_work(struct work_struct *work)
{
	struct sercos_request *request = container_of(work, struct sercos_request, work.work);
	struct sercos_ring *ring = request->ring;
	bool finished;
	int err;

	spin_lock_irq(&ring->lock);
	finished = request->finished;
	spin_unlock_irq(&ring->lock);

	if (!finished) {
		send_progress(request);
		queue_delayed_work(sercos_workqueue, &request->work, PROGRESS_INTERVAL);
		return;
	}

	if (!request->concluded && request->ops->conclude)
		request->ops->conclude(request);
	request->concluded = true;

	/* The work is done and cannot be asked for again, so wait for room to report it. */
	err = has_closed(request) ? 0 : send_outcome(request);
	if ((err == -EAGAIN || err == -ENOMEM) && !READ_ONCE(ring->gone))
		queue_delayed_work(sercos_workqueue, &request->work, RESEND_INTERVAL);
	else
		destroy(request);
}

static bool is_same_caller(const struct sercos_request *a, const struct sercos_request *b)
{
	return !has_closed(a) && (a->socket == b->socket || a->process == b->process);
}

/* No limit keeps anyone from stopping a ring, except the caller's own. */
static int admit(struct sercos_request *request, struct netlink_ext_ack *extack)
{
	struct sercos_ring *ring = request->ring;
	struct sercos_request *other;
	unsigned int of_caller = 0;
	int err = 0;

	mutex_lock(&requests_lock);
	list_for_each_entry(other, &requests, node)
		of_caller += is_same_caller(other, request);

	spin_lock_irq(&ring->lock);
	if (ring->gone) {
		NL_SET_ERR_MSG(extack, "the card was removed");
		err = -ENODEV;
	} else if (of_caller >= MAX_REQUESTS_PER_CALLER) {
		NL_SET_ERR_MSG(extack, "512 requests of this process are under way already");
		err = -EAGAIN;
	} else if (ring->requests >= MAX_REQUESTS_PER_RING &&
		   request->cmd != SERCOS_CMD_RING_DOWN) {
		NL_SET_ERR_MSG(extack, "2048 requests to this ring are under way already");
		err = -EAGAIN;
	} else {
		ring->requests++;
		kref_get(&ring->kref);
		if (request->socket)
			sock_hold(request->socket);
		list_add_tail(&request->node, &requests);
	}
	spin_unlock_irq(&ring->lock);
	mutex_unlock(&requests_lock);
	return err;
}

static void *create(struct sercos_ring *ring, u8 cmd, size_t size,
		    const struct sercos_request_ops *ops, const struct sk_buff *skb,
		    const struct genl_info *info)
{
	struct sercos_request *request = kvzalloc(size, GFP_KERNEL_ACCOUNT);
	int err;

	if (!request)
		return ERR_PTR(-ENOMEM);

	request->ops = ops;
	request->ring = ring;
	request->cmd = cmd;
	INIT_DELAYED_WORK(&request->work, request_work);
	if (info) {
		request->header = *info->nlhdr;
		request->socket = NETLINK_CB(skb).sk;
		request->portid = info->snd_portid;
		request->process = task_tgid_nr(current);
		request->wants_progress = info->attrs[SERCOS_A_PROGRESS];
	}

	err = admit(request, info ? info->extack : NULL);
	if (!err)
		return request;
	kvfree(request);
	return ERR_PTR(err);
}

/*
 * Make a request of @size bytes, zeroed, for a sender who has the right to it. It can be
 * cancelled from now on, and must be finished. Returns it, or an ERR_PTR().
 */
void *sercos_request_new(struct sk_buff *skb, struct genl_info *info, size_t size,
			 const struct sercos_request_ops *ops)
{
	return create(info->user_ptr[0], info->genlhdr->cmd, size, ops, skb, info);
}

/* The same for the kernel's own ends; nobody gets a reply. */
void *sercos_request_new_own(struct sercos_ring *ring, u8 cmd, size_t size,
			     const struct sercos_request_ops *ops)
{
	return create(ring, cmd, size, ops, NULL, NULL);
}

/* Its work has begun. Called under the ring's lock. */
void sercos_request_started(struct sercos_request *request)
{
	if (request->wants_progress)
		queue_delayed_work(sercos_workqueue, &request->work, PROGRESS_INTERVAL);
}

/* The request may be freed as soon as the ring's lock is dropped. */
void sercos_request_finish_locked(struct sercos_request *request)
{
	request->finished = true;
	mod_delayed_work(sercos_workqueue, &request->work, 0);
}

/* For a job, which may sleep: say at once what it turns to. */
void sercos_request_set_stage(struct sercos_request *request, const char *stage)
{
	spin_lock_irq(&request->ring->lock);
	request->stage = stage;
	request->done = 0;
	request->total = 0;
	spin_unlock_irq(&request->ring->lock);

	if (request->wants_progress)
		send_progress(request);
}

static void cancel(struct sercos_request *request)
{
	spin_lock_irq(&request->ring->lock);
	if (!request->finished && !request->cancelled) {
		WRITE_ONCE(request->cancelled, true);
		request->ops->cancel(request);
	}
	spin_unlock_irq(&request->ring->lock);
}

int sercos_request_cancel(const struct sk_buff *skb, u32 sequence)
{
	struct sercos_request *request;
	int err = -ENOENT;

	mutex_lock(&requests_lock);
	list_for_each_entry(request, &requests, node) {
		if (request->socket == NETLINK_CB(skb).sk &&
		    request->header.nlmsg_seq == sequence) {
			cancel(request);
			err = 0;
		}
	}
	mutex_unlock(&requests_lock);
	return err;
}

/* Make way for a step down. */
void sercos_requests_cancel_jobs(struct sercos_ring *ring)
{
	struct sercos_request *request;

	mutex_lock(&requests_lock);
	list_for_each_entry(request, &requests, node)
		if (request->ring == ring && (request->cmd == SERCOS_CMD_RING_UP ||
					      request->cmd == SERCOS_CMD_RING_PHASE_SET ||
					      request->cmd == SERCOS_CMD_RING_SCAN))
			cancel(request);
	mutex_unlock(&requests_lock);
}

/* A socket has closed. Another may have its port already, and have made a request. */
void sercos_requests_orphan(u32 portid)
{
	struct sercos_request *request;

	mutex_lock(&requests_lock);
	list_for_each_entry(request, &requests, node)
		if (request->portid == portid && request->socket && has_closed(request))
			cancel(request);
	mutex_unlock(&requests_lock);
}

/* The ring has gone, which each request notices. Wait until all are answered. */
void sercos_requests_drain(struct sercos_ring *ring)
{
	wake_up(&ring->job_wait);
	wait_event(ring->job_wait, !READ_ONCE(ring->requests));
}
