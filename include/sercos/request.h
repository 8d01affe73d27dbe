/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * Long calls without blocking, their progress, and cancelling them.
 *
 * Each request has a socket of its own, so no result waits behind another or is crowded out.
 * A request is used by one thread at a time.
 */
#ifndef LIBSERCOS_REQUEST_H
#define LIBSERCOS_REQUEST_H

#include <stddef.h>
#include <stdint.h>

#include <sercos/error.h>

#ifdef __cplusplus
extern "C" {
#endif

struct sercos_request;
struct sercos_ring;
struct sercos_value;

/**
 * struct sercos_progress - how far a request has come; allocated by the library, and may grow
 * @request: the request
 * @stage: what it is doing, in words; empty until the kernel has said
 * @phase: of the ring; -1 until the kernel has said
 * @done: units of the stage that are done
 * @total: units in the stage; 0 if unknown
 */
struct sercos_progress {
	struct sercos_request *request;
	const char *stage;
	int32_t phase;
	uint32_t done;
	uint32_t total;
};

/* Returns 0 to go on, anything else to cancel the request. */
typedef int sercos_progress_fn(const struct sercos_progress *progress, void *context);

/**
 * sercos_set_progress() - watch the long calls that are started on a ring handle from now on
 * @ring: the ring
 * @callback: or NULL. Runs inside blocking calls and sercos_request_wait(): at each report,
 *	after a signal, and at least five times a second.
 * @context: for @callback
 */
void sercos_set_progress(struct sercos_ring *ring, sercos_progress_fn *callback, void *context);

/* Returns once sercos_request_fd() is readable or, unless it is -1, the time is up; or earlier. */
typedef void sercos_wait_fn(struct sercos_request *request, int timeout_ms, void *context);

/**
 * sercos_set_wait() - choose how the calls that are started on a ring handle from now on sleep
 * @ring: the ring
 * @callback: or NULL for poll(). Runs inside blocking calls and sercos_request_wait(), and may
 *	make other calls on @ring, or switch to another coroutine that does.
 * @context: for @callback
 *
 * With it, one thread can have a blocking call under way for each drive.
 */
void sercos_set_wait(struct sercos_ring *ring, sercos_wait_fn *callback, void *context);

/**
 * sercos_request_fd() - get a descriptor for poll()
 * @request: the request
 *
 * Return: a descriptor that is readable when sercos_request_wait() has something to do.
 */
int sercos_request_fd(const struct sercos_request *request);

/**
 * sercos_request_wait() - wait for the end of a request
 * @request: the request
 * @timeout_ms: 0 only looks; -1 waits as long as it takes. Signals do not end the wait.
 * @error: receives a failure
 *
 * Return: -EINPROGRESS while the request runs; from then on 0 or the errno of its failure.
 */
int sercos_request_wait(struct sercos_request *request, int timeout_ms, struct sercos_error *error);

/**
 * sercos_request_cancel() - ask a request to end early
 * @request: the request. It ends with -ECANCELED, or with its result if that came first.
 * @error: receives a failure
 *
 * Return: 0 or a negative errno.
 */
int sercos_request_cancel(struct sercos_request *request, struct sercos_error *error);

/**
 * sercos_request_free() - release a request, and cancel it if it still runs
 * @request: the request, or NULL
 */
void sercos_request_free(struct sercos_request *request);

/**
 * sercos_request_value() - get what a read has read
 * @request: the request
 *
 * Return: a value that lasts as long as @request; NULL unless a read has succeeded.
 */
const struct sercos_value *sercos_request_value(const struct sercos_request *request);

/**
 * sercos_request_data_status() - get the state in which a procedure command was last seen
 * @request: a request of sercos_exec_async() that has succeeded
 *
 * Return: SERCOS_EXEC_* bits.
 */
unsigned int sercos_request_data_status(const struct sercos_request *request);

/**
 * sercos_request_addresses() - get the drives that a scan has found
 * @request: a request of sercos_scan_async() that has succeeded
 * @addresses: receives a pointer into @request
 *
 * Return: how many there are.
 */
size_t sercos_request_addresses(const struct sercos_request *request, const uint8_t **addresses);

#ifdef __cplusplus
}
#endif

#endif /* LIBSERCOS_REQUEST_H */
