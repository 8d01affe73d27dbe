/* SPDX-License-Identifier: GPL-2.0 */
/*
 * A netlink request that is answered after its handler has returned.
 */
#ifndef SERCOS_REQUEST_H
#define SERCOS_REQUEST_H

#include <net/genetlink.h>

#include "ring.h"

struct sercos_request;

/**
 * struct sercos_request_ops - one kind of request; @cancel and @reply are required
 * @cancel: make it finish soon. Called under the ring's lock.
 * @update: bring the progress fields up to date. Called under the ring's lock.
 * @conclude: turn its outcome into the failure, if any; once, before the reply
 * @reply_size: what @reply needs beyond a kilobyte
 * @reply: add the attributes of a successful reply; may be called again
 * @destroy: free what it holds
 */
struct sercos_request_ops {
	void (*cancel)(struct sercos_request *request);
	void (*update)(struct sercos_request *request);
	void (*conclude)(struct sercos_request *request);
	size_t (*reply_size)(const struct sercos_request *request);
	int (*reply)(const struct sercos_request *request, struct sk_buff *skb);
	void (*destroy)(struct sercos_request *request);
};

/**
 * struct sercos_request - the first member of each kind of request
 * @ops: its kind
 * @ring: its ring; holds a reference
 * @node: in the list of all requests
 * @work: sends progress, and in the end the reply
 * @header: of the message, for the acknowledgment
 * @socket: who sent it; held. NULL if the kernel made the request itself.
 * @portid: its port, which passes to another socket when it closes
 * @process: the sender's thread group
 * @cmd: what it asks
 * @wants_progress: the sender asked for progress-ntf
 * @concluded: @ops->conclude has been called
 * @cancelled: it is to end early. This and the next four are under the ring's lock.
 * @finished: only the reply is left to do
 * @stage: what it is doing
 * @done: how far that is
 * @total: out of how much
 * @failure: its outcome; belongs to whoever does its work until @finished
 */
struct sercos_request {
	const struct sercos_request_ops *ops;
	struct sercos_ring *ring;
	struct list_head node;
	struct delayed_work work;
	struct nlmsghdr header;
	struct sock *socket;
	u32 portid;
	pid_t process;
	u8 cmd;
	bool wants_progress;
	bool concluded;

	bool cancelled;
	bool finished;
	const char *stage;
	u32 done;
	u32 total;

	struct sercos_failure failure;
};

/*
 * What a handler returns once it has made a request. netlink_rcv_skb() sends no
 * acknowledgment for this code, as for a dump; the request sends its own.
 */
#define SERCOS_ANSWER_LATER (-EINTR)

void *sercos_request_new(struct sk_buff *skb, struct genl_info *info, size_t size,
			 const struct sercos_request_ops *ops);
void *sercos_request_new_own(struct sercos_ring *ring, u8 cmd, size_t size,
			     const struct sercos_request_ops *ops);
void sercos_request_started(struct sercos_request *request);
void sercos_request_finish_locked(struct sercos_request *request);
void sercos_request_set_stage(struct sercos_request *request, const char *stage);
int sercos_request_cancel(const struct sk_buff *skb, u32 sequence);
void sercos_requests_cancel_jobs(struct sercos_ring *ring);
void sercos_requests_orphan(u32 portid);
void sercos_requests_drain(struct sercos_ring *ring);

#endif /* SERCOS_REQUEST_H */
