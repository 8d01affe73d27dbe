/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * The inside of a ring handle and of a request.
 */
#ifndef LIB_RING_H
#define LIB_RING_H

#include <stdatomic.h>
#include <sys/stat.h>

#include <sercos/request.h>
#include <sercos/ring.h>

#include "netlink.h"

/**
 * struct sercos_ring - an open ring; but for @claimed and the callbacks, constant once open
 * @id: the N of @path
 * @family: the id of the netlink family
 * @fd: @path, open for writing, or the negative errno of the attempt
 * @path: the device
 * @claimed: a loop of this handle is the owner
 * @progress: for new requests
 * @context: for @progress
 * @wait: for new requests, or NULL
 * @wait_context: for @wait
 */
struct sercos_ring {
	unsigned int id;
	int family;
	int fd;
	char path[32];
	atomic_bool claimed;
	sercos_progress_fn *progress;
	void *context;
	sercos_wait_fn *wait;
	void *wait_context;
};

const char *sercos_ring_access_advice(const struct sercos_ring *ring, mode_t rights);
int sercos_ring_fail_access(const struct sercos_ring *ring, struct sercos_error *error);

/* Takes one reply. Returns 0 or -ENOMEM. */
typedef int reply_fn(struct sercos_request *request, struct nlmsghdr *header);

/**
 * struct sercos_request - one exchange with the kernel
 * @ring: whose it is
 * @fd: its own socket
 * @result: -EINPROGRESS until it has ended
 * @cancelled: request-cancel has been sent
 * @error: the failure; its details come with the reply, its sentence with the acknowledgement
 * @origin: the ring file that lines refer to, or NULL
 * @wait: how it sleeps, or NULL
 * @wait_context: for @wait
 * @callback: for progress, or NULL
 * @context: for @callback
 * @progress: the last report
 * @stage: the text of @progress
 * @take_reply: or NULL
 * @target: where @take_reply puts a status
 * @room: entries of @target
 * @count: statuses or @addresses received
 * @addresses: of a scan
 * @element: of a read
 * @value: of a read
 * @data_status: of a procedure command
 */
struct sercos_request {
	struct sercos_ring *ring;
	int fd;
	int result;
	bool cancelled;
	struct sercos_error error;
	char *origin;
	sercos_wait_fn *wait;
	void *wait_context;

	sercos_progress_fn *callback;
	void *context;
	struct sercos_progress progress;
	char stage[128];

	reply_fn *take_reply;
	void *target;
	unsigned int room;
	unsigned int count;
	uint8_t addresses[SERCOS_MAX_DRIVES];
	enum sercos_element element;
	struct sercos_value *value;
	unsigned int data_status;
};

void sercos_request_begin(const struct sercos_ring *ring, struct message *message, int command,
			  size_t room);
int sercos_request_send(struct sercos_ring *ring, struct message *message, reply_fn *take_reply,
			struct sercos_request **request, struct sercos_error *error);
int sercos_request_send_next(struct sercos_request *request, struct message *message,
			     struct sercos_error *error);
int sercos_request_finish(struct sercos_request *request, struct sercos_error *error);

int sercos_explain(struct sercos_ring *ring, int result, struct sercos_error *error);
/* What the start-up values of a ring take in a message: attributes, and at most so many bytes. */
struct settings_amount {
	unsigned int count;
	size_t room;
};

struct sercos_number;

void sercos_put_number(struct message *message, int type, const struct sercos_number *number);
int sercos_settings_measure(const struct sercos_config *config, struct settings_amount *amount,
			    struct sercos_error *error);
void sercos_settings_put(struct message *message, const struct sercos_config *config);
int sercos_settings_send_ahead(struct sercos_ring *ring, const struct sercos_config *config,
			       struct message *up, struct sercos_request **request,
			       struct sercos_error *error);

int sercos_check_address(unsigned int address, struct sercos_error *error);
int sercos_reply_failure(struct sercos_request *request, struct nlmsghdr *header);
void sercos_reply_error(struct sercos_request *request, struct nlmsghdr *header, int number);

#endif /* LIB_RING_H */
