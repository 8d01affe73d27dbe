/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * The service channel: the IDNs and procedure commands of a drive, from CP2 on.
 */
#ifndef LIBSERCOS_SERVICE_H
#define LIBSERCOS_SERVICE_H

#include <stddef.h>
#include <stdint.h>

#include <sercos/error.h>
#include <sercos/request.h>
#include <sercos/value.h>

#ifdef __cplusplus
extern "C" {
#endif

/* The data status of a procedure command. */
#define SERCOS_EXEC_SET	       0x1
#define SERCOS_EXEC_ENABLED    0x2
#define SERCOS_EXEC_UNFINISHED 0x4
#define SERCOS_EXEC_FAILED     0x8

/**
 * sercos_read() - read one element of an IDN
 * @ring: the ring
 * @address: the drive
 * @idn: the IDN
 * @element: SERCOS_ELEMENT_DATA for its value
 * @value: receives a value for sercos_value_free()
 * @error: receives a failure
 *
 * Return: 0 or a negative errno.
 */
int sercos_read(struct sercos_ring *ring, unsigned int address, uint16_t idn,
		enum sercos_element element, struct sercos_value **value,
		struct sercos_error *error);

/**
 * sercos_read_async() - start sercos_read(); sercos_request_value() has the result
 * @ring: the ring
 * @address: the drive
 * @idn: the IDN
 * @element: the element
 * @attribute: of the IDN, which saves reading it; 0 if unknown
 * @request: receives the request
 * @error: receives a failure to start
 *
 * Return: 0 or a negative errno.
 */
int sercos_read_async(struct sercos_ring *ring, unsigned int address, uint16_t idn,
		      enum sercos_element element, uint32_t attribute,
		      struct sercos_request **request, struct sercos_error *error);

/**
 * sercos_read_int() - read a value that is one integer
 * @ring: the ring
 * @address: the drive
 * @idn: the IDN
 * @counts: receives the value, without factor and decimal places
 * @error: receives a failure
 *
 * Return: 0, -EINVAL for a list, text or floating-point IDN, or another negative errno.
 */
int sercos_read_int(struct sercos_ring *ring, unsigned int address, uint16_t idn, int64_t *counts,
		    struct sercos_error *error);

/**
 * sercos_write() - write one element of an IDN
 * @ring: the ring
 * @address: the drive
 * @idn: the IDN
 * @element: SERCOS_ELEMENT_DATA for its value
 * @data: little-endian, without the length words of a list
 * @size: of @data; at most SERCOS_MAX_DATA
 * @error: receives a failure
 *
 * Return: 0 or a negative errno.
 */
int sercos_write(struct sercos_ring *ring, unsigned int address, uint16_t idn,
		 enum sercos_element element, const void *data, size_t size,
		 struct sercos_error *error);

/**
 * sercos_write_async() - start sercos_write()
 * @ring: the ring
 * @address: the drive
 * @idn: the IDN
 * @element: the element
 * @attribute: of the IDN, which saves reading it; 0 if unknown
 * @data: may be released at once
 * @size: of @data
 * @request: receives the request
 * @error: receives a failure to start
 *
 * Return: 0 or a negative errno.
 */
int sercos_write_async(struct sercos_ring *ring, unsigned int address, uint16_t idn,
		       enum sercos_element element, uint32_t attribute, const void *data,
		       size_t size, struct sercos_request **request, struct sercos_error *error);

/**
 * sercos_write_int() - write a value that is one integer
 * @ring: the ring
 * @address: the drive
 * @idn: the IDN
 * @counts: the value, without factor and decimal places
 * @error: receives a failure
 *
 * Return: 0, -EINVAL if the IDN cannot hold @counts, or another negative errno.
 */
int sercos_write_int(struct sercos_ring *ring, unsigned int address, uint16_t idn, int64_t counts,
		     struct sercos_error *error);

/**
 * sercos_write_text() - write a value as a person gave it
 * @ring: the ring
 * @address: the drive
 * @idn: the IDN
 * @text: see sercos_value_parse()
 * @error: receives a failure
 *
 * Return: 0, -EINVAL if @text does not suit the IDN, or another negative errno.
 */
int sercos_write_text(struct sercos_ring *ring, unsigned int address, uint16_t idn,
		      const char *text, struct sercos_error *error);

/**
 * sercos_exec() - run, start, await, interrupt or cancel a procedure command
 * @ring: the ring
 * @address: the drive
 * @idn: the command
 * @action: SERCOS_ACTION_RUN does all that is needed
 * @timeout_ms: how long to wait for its end; 0 for 200 s
 * @error: receives a failure
 *
 * Return: its data status as SERCOS_EXEC_* bits, or a negative errno.
 */
int sercos_exec(struct sercos_ring *ring, unsigned int address, uint16_t idn,
		enum sercos_action action, unsigned int timeout_ms, struct sercos_error *error);

/**
 * sercos_exec_async() - start sercos_exec(); sercos_request_data_status() has the result
 * @ring: the ring
 * @address: the drive
 * @idn: the command
 * @action: what to do with it
 * @timeout_ms: how long to wait for its end; 0 for 200 s
 * @request: receives the request
 * @error: receives a failure to start
 *
 * Return: 0 or a negative errno.
 */
int sercos_exec_async(struct sercos_ring *ring, unsigned int address, uint16_t idn,
		      enum sercos_action action, unsigned int timeout_ms,
		      struct sercos_request **request, struct sercos_error *error);

/**
 * sercos_exec_status() - see how a procedure command stands, by reading SERCOS_ELEMENT_STATUS
 * @ring: the ring
 * @address: the drive
 * @idn: the command
 * @error: receives a failure
 *
 * Return: its data status as SERCOS_EXEC_* bits, or a negative errno.
 */
int sercos_exec_status(struct sercos_ring *ring, unsigned int address, uint16_t idn,
		       struct sercos_error *error);

/**
 * sercos_exec_find_controlling() - find a command that keeps a drive from following set-points
 * @ring: the ring
 * @address: the drive
 * @error: receives a failure
 *
 * These are the standard's commands that park or move the axis or change its coordinates:
 * S-0-0139, 148, 149, 152, 172, 197, 199 and 447. One that has ended counts until it is cancelled.
 *
 * Return: the IDN of one that is set, 0 if none is, or a negative errno.
 */
int sercos_exec_find_controlling(struct sercos_ring *ring, unsigned int address,
				 struct sercos_error *error);

/**
 * sercos_reset() - clear a drive's errors and the kernel's stop, so that it can be enabled again
 * @ring: the ring
 * @address: a drive that is not enabled
 * @error: receives a failure
 *
 * If the reset restarts the drive, the ring is run up to its phase again. The request of
 * sercos_reset_async() ends with -ENETRESET then, and leaves that to the caller. Resets of other
 * drives wait for that run-up, if it begins within 2 s, and share its failure.
 *
 * An error that outlasts the reset, or the one restart, gives -EBUSY and is named in words. After
 * a restart the ring then stays in CP2.
 *
 * Return: 0 or a negative errno.
 */
int sercos_reset(struct sercos_ring *ring, unsigned int address, struct sercos_error *error);

/**
 * sercos_reset_async() - start sercos_reset()
 * @ring: the ring
 * @address: the drive
 * @request: receives the request
 * @error: receives a failure to start
 *
 * Return: 0 or a negative errno.
 */
int sercos_reset_async(struct sercos_ring *ring, unsigned int address,
		       struct sercos_request **request, struct sercos_error *error);

#ifdef __cplusplus
}
#endif

#endif /* LIBSERCOS_SERVICE_H */
