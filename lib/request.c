// SPDX-License-Identifier: LGPL-2.1-or-later
/*
 * A request: sending it, waiting for its end, progress and cancelling.
 */
#include <poll.h>
#include <stdlib.h>
#include <time.h>
#include <unistd.h>

#include <sercos/value.h>

#include "failure.h"
#include "ring.h"

#define SEQUENCE_REQUEST     1
#define SEQUENCE_CANCEL	     2
#define CALLBACK_INTERVAL_MS 200

/* Begins a request that reaches a drive or changes the ring. */
void sercos_request_begin(const struct sercos_ring *ring, struct message *message, int command,
			  size_t room)
{
	sercos_nl_begin(message, ring->family, command, NLM_F_ACK, room);
	put_u32(message, SERCOS_A_ID, ring->id);
	if (ring->fd >= 0)
		put_u32(message, SERCOS_A_ACCESS_FD, ring->fd);
	if (ring->progress)
		put_flag(message, SERCOS_A_PROGRESS);
}

/* Releases @message, whatever comes of it. */
int sercos_request_send(struct sercos_ring *ring, struct message *message, reply_fn *take_reply,
			struct sercos_request **request, struct sercos_error *error)
{
	struct sercos_request *new = calloc(1, sizeof(*new));
	int ret = new ? sercos_nl_socket(error) : fail_memory(error);

	if (ret < 0) {
		nlmsg_free(message->msg);
		free(new);
		return ret;
	}
	new->fd = ret;
	new->ring = ring;
	new->result = -EINPROGRESS;
	new->take_reply = take_reply;
	new->wait = ring->wait;
	new->wait_context = ring->wait_context;
	new->callback = ring->progress;
	new->context = ring->context;
	new->progress =
		(struct sercos_progress){ .request = new, .stage = new->stage, .phase = -1 };

	ret = sercos_nl_send(new->fd, message, SEQUENCE_REQUEST, error);
	if (ret) {
		sercos_request_free(new);
		return ret;
	}
	*request = new;
	return 0;
}

/* Once @request has succeeded, it stands for @message, which is released whatever comes of it. */
int sercos_request_send_next(struct sercos_request *request, struct message *message,
			     struct sercos_error *error)
{
	int ret = sercos_request_wait(request, -1, error);

	if (ret) {
		nlmsg_free(message->msg);
		return ret;
	}
	request->result = -EINPROGRESS;
	return sercos_nl_send(request->fd, message, SEQUENCE_REQUEST, error);
}

static void report_progress(struct sercos_request *request)
{
	if (request->callback && request->callback(&request->progress, request->context))
		sercos_request_cancel(request, NULL);
}

static void take_progress(struct sercos_request *request, struct nlmsghdr *header)
{
	struct nlattr *attrs[SERCOS_A_MAX + 1];

	if (genlmsg_parse(header, 0, attrs, SERCOS_A_MAX, NULL))
		return;
	if (attrs[SERCOS_A_PHASE])
		request->progress.phase = (int32_t)sercos_nl_uint(attrs[SERCOS_A_PHASE]);
	request->progress.done = sercos_nl_uint(attrs[SERCOS_A_DONE]);
	request->progress.total = sercos_nl_uint(attrs[SERCOS_A_TOTAL]);
	sercos_nl_text(attrs[SERCOS_A_STAGE], request->stage, sizeof(request->stage));
	report_progress(request);
}

static void take_message(struct sercos_request *request, struct nlmsghdr *header)
{
	if (header->nlmsg_seq != SEQUENCE_REQUEST || nlmsg_datalen(header) < (int)sizeof(int))
		return;

	if (header->nlmsg_type == NLMSG_ERROR || header->nlmsg_type == NLMSG_DONE) {
		int number = *(int *)nlmsg_data(header);

		if (number < 0)
			sercos_reply_error(request, header, number);
		request->result = number < 0 ? request->error.number : 0;
	} else if (genlmsg_hdr(header)->cmd == SERCOS_CMD_PROGRESS_NTF) {
		take_progress(request, header);
	} else if (!sercos_reply_failure(request, header) && request->take_reply &&
		   request->take_reply(request, header)) {
		request->result = fail_memory(&request->error);
	}
}

static void take_waiting_messages(struct sercos_request *request)
{
	while (request->result == -EINPROGRESS) {
		struct nlmsghdr *datagram, *header;
		int size = sercos_nl_receive(request->fd, &datagram);

		if (size == -EAGAIN)
			return;
		/* Unread progress has filled the socket. The kernel sends the result again. */
		if (size == -ENOBUFS)
			continue;
		if (size < 0) {
			request->result = sercos_fail_system(&request->error, -size,
							     "cannot hear from the kernel");
			return;
		}
		for (header = datagram; nlmsg_ok(header, size) && request->result == -EINPROGRESS;
		     header = nlmsg_next(header, &size))
			take_message(request, header);
		free(datagram);
	}
}

static int64_t now_ms(void)
{
	struct timespec now;

	clock_gettime(CLOCK_MONOTONIC, &now);
	return now.tv_sec * 1000LL + now.tv_nsec / 1000000;
}

/* Returns whether a message is known to wait. */
static bool sleep_for(struct sercos_request *request, int timeout_ms)
{
	struct pollfd ready = { .fd = request->fd, .events = POLLIN };

	if (!request->wait)
		return poll(&ready, 1, timeout_ms) > 0;
	request->wait(request, timeout_ms, request->wait_context);
	return false;
}

int sercos_request_wait(struct sercos_request *request, int timeout_ms, struct sercos_error *error)
{
	int64_t end = timeout_ms > 0 ? now_ms() + timeout_ms : 0;

	take_waiting_messages(request);
	while (request->result == -EINPROGRESS) {
		int64_t left = timeout_ms > 0 ? end - now_ms() : timeout_ms;

		if (timeout_ms >= 0 && left <= 0)
			return fail(error, -EINPROGRESS, "the request has not ended yet");
		if (request->callback && (left < 0 || left > CALLBACK_INTERVAL_MS))
			left = CALLBACK_INTERVAL_MS;
		if (!sleep_for(request, (int)left))
			report_progress(request);
		take_waiting_messages(request);
	}
	if (request->result && error)
		*error = request->error;
	return request->result;
}

/* Waits for a request, releases it, and asks the drive about a refusal. */
int sercos_request_finish(struct sercos_request *request, struct sercos_error *error)
{
	struct sercos_ring *ring = request->ring;
	int ret = sercos_request_wait(request, -1, error);

	sercos_request_free(request);
	return sercos_explain(ring, ret, error);
}

int sercos_request_cancel(struct sercos_request *request, struct sercos_error *error)
{
	struct message message;
	int ret;

	if (request->result != -EINPROGRESS || request->cancelled)
		return 0;
	sercos_nl_begin(&message, request->ring->family, SERCOS_CMD_REQUEST_CANCEL, 0, 0);
	put_u32(&message, SERCOS_A_REQUEST, SEQUENCE_REQUEST);
	ret = sercos_nl_send(request->fd, &message, SEQUENCE_CANCEL, error);
	request->cancelled = !ret;
	return ret;
}

void sercos_request_free(struct sercos_request *request)
{
	if (!request)
		return;
	close(request->fd);
	sercos_value_free(request->value);
	free(request->origin);
	free(request);
}

int sercos_request_fd(const struct sercos_request *request)
{
	return request->fd;
}

const struct sercos_value *sercos_request_value(const struct sercos_request *request)
{
	return request->result ? NULL : request->value;
}

unsigned int sercos_request_data_status(const struct sercos_request *request)
{
	return request->data_status;
}

size_t sercos_request_addresses(const struct sercos_request *request, const uint8_t **addresses)
{
	*addresses = request->addresses;
	return request->count;
}
