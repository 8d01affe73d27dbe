/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * The cycle: a loop handle exchanges commands and feedback with a ring in CP4.
 *
 * A loop, with its drives and fields, is used by one thread at a time. It shares no lock or
 * socket with its ring handle. Only sercos_claim(), sercos_observe(), sercos_loop_refresh(),
 * sercos_loop_set_queue() and sercos_loop_close() allocate or free memory.
 */
#ifndef LIBSERCOS_LOOP_H
#define LIBSERCOS_LOOP_H

#include <stdbool.h>
#include <stdint.h>

#include <linux/sercos.h>
#include <sercos/drive.h>
#include <sercos/error.h>

#ifdef __cplusplus
extern "C" {
#endif

struct sercos_loop;
struct sercos_ring;

/**
 * sercos_claim() - become the one application that commands a ring's drives
 * @ring: the ring. Outside CP4 the loop has no drives until sercos_loop_refresh().
 * @loop: receives the handle
 * @error: receives a failure
 *
 * Return: 0, -EBUSY if the ring has an owner, -EACCES, or another negative errno.
 */
int sercos_claim(struct sercos_ring *ring, struct sercos_loop **loop, struct sercos_error *error);

/**
 * sercos_observe() - watch the cycle without taking part in it
 * @ring: the ring; its device must be readable
 * @loop: receives a handle whose commands go nowhere
 * @error: receives a failure
 *
 * Return: 0 or a negative errno.
 */
int sercos_observe(struct sercos_ring *ring, struct sercos_loop **loop, struct sercos_error *error);

/**
 * sercos_loop_close() - release a loop and its claim
 * @loop: the handle, or NULL
 *
 * The kernel stops drives that are still on, and they then need a reset; so call
 * sercos_loop_disable_all() first. It also clears the procedure commands that were set through
 * the ring's handle during the claim.
 *
 * In a child of fork() this frees only the child's copy; the parent's claim and drives go on.
 */
void sercos_loop_close(struct sercos_loop *loop);

/**
 * sercos_loop_refresh() - take up the ring's layout after a run-up
 * @loop: the loop
 * @error: receives a failure
 *
 * Call it after -ESTALE. The claim is kept and all drives are disabled. Drive and field handles
 * stay valid; those that the ring no longer has read as 0 and take no commands. Axes read their
 * scaling anew; one whose units no longer suit it stays offline, and the call fails with -EDOM.
 *
 * Return: 0, -ENETDOWN if the ring is not in CP4, or another negative errno.
 */
int sercos_loop_refresh(struct sercos_loop *loop, struct sercos_error *error);

/**
 * sercos_loop_cycle() - commit the commands, sleep until the next feedback, and take a snapshot
 * @loop: the loop. An observer only sleeps.
 * @error: receives a failure
 *
 * One system call. A stopped drive is no failure here; see sercos_loop_check().
 *
 * Return: 0; -ENETDOWN while the ring is not in CP4; -ESTALE once it is there again, until
 * sercos_loop_refresh(); -EINTR after a signal, when the call may be repeated; -ENODEV if the
 * card is gone.
 */
int sercos_loop_cycle(struct sercos_loop *loop, struct sercos_error *error);

/**
 * sercos_loop_cycle_all() - do sercos_loop_cycle() for several rings that run in step
 * @loops: their loops, none with a queue
 * @count: 1 to SERCOS_MAX_GROUP
 * @error: receives the first failure, with its ring
 *
 * One system call, after which all snapshots are of the same cycle. If a ring fails, the others
 * have still been served; stopping their drives is up to the caller.
 *
 * Return: as for sercos_loop_cycle().
 */
int sercos_loop_cycle_all(struct sercos_loop *const *loops, unsigned int count,
			  struct sercos_error *error);

/* Wait by watching the image, without a system call. For a thread that has a CPU to itself. */
#define SERCOS_QUEUE_SPIN 0x1

/**
 * sercos_loop_set_queue() - let sercos_loop_cycle() run ahead of the ring
 * @loop: the owner's loop, in CP4 and with all drives off
 * @lead: by how many cycles, up to a second's worth; 0 ends it
 * @flags: 0 or SERCOS_QUEUE_SPIN
 * @error: receives a failure
 *
 * Each sercos_loop_cycle() then queues the commands for one more cycle, waits only while @lead
 * cycles are queued, and takes the newest feedback, which may be the same as before. A disable or
 * a halt takes @lead cycles to arrive, like any command; the kernel's own stops do not wait. The
 * setting outlasts sercos_loop_refresh().
 *
 * Return: 0, -EBUSY while a drive is on, or another negative errno.
 */
int sercos_loop_set_queue(struct sercos_loop *loop, unsigned int lead, unsigned int flags,
			  struct sercos_error *error);

/**
 * sercos_loop_commit() - commit the commands and return; poll() then waits for the next feedback
 * @loop: the loop. An observer commits nothing, but needs the call before each poll() too.
 * @error: receives a failure
 *
 * Return: as for sercos_loop_cycle().
 */
int sercos_loop_commit(struct sercos_loop *loop, struct sercos_error *error);

/**
 * sercos_loop_fd() - get a descriptor for poll()
 * @loop: the loop
 *
 * Return: a descriptor that is readable once there is feedback after sercos_loop_commit().
 */
int sercos_loop_fd(const struct sercos_loop *loop);

/**
 * sercos_loop_fetch() - take a snapshot of new feedback, without a system call
 * @loop: the loop
 * @error: receives a failure
 *
 * Return: 0, -EAGAIN if there is none newer than the last, -ENETDOWN or -ESTALE.
 */
int sercos_loop_fetch(struct sercos_loop *loop, struct sercos_error *error);

/**
 * sercos_loop_check() - see that no drive is stopped, as of the snapshot
 * @loop: the loop
 * @error: receives drive and cause
 *
 * Return: 0 or -EIO.
 */
int sercos_loop_check(const struct sercos_loop *loop, struct sercos_error *error);

/**
 * sercos_loop_enable_all() - enable all drives, and cycle until they are on
 * @loop: the owner's loop
 * @timeout_ms: how long they may take
 * @error: receives a failure, after which all drives have been disabled again
 *
 * Return: 0, -ETIMEDOUT, -EIO if a drive is stopped, or as for sercos_loop_cycle().
 */
int sercos_loop_enable_all(struct sercos_loop *loop, unsigned int timeout_ms,
			   struct sercos_error *error);

/**
 * sercos_loop_disable_all() - disable all drives, and cycle until they are off
 * @loop: the owner's loop
 * @timeout_ms: how long they may take. Signals do not end the wait.
 * @error: receives a failure
 *
 * Return: 0, -ETIMEDOUT, or as for sercos_loop_cycle().
 */
int sercos_loop_disable_all(struct sercos_loop *loop, unsigned int timeout_ms,
			    struct sercos_error *error);

/**
 * sercos_loop_number() - get the cycle of the snapshot
 * @loop: the loop
 *
 * Return: MSTs since the run-up began in CP0.
 */
uint64_t sercos_loop_number(const struct sercos_loop *loop);

/**
 * sercos_loop_command_number() - get the cycle in whose MDT the next commands are to leave
 * @loop: the loop
 *
 * Return: sercos_loop_number(), unless the loop has a queue.
 */
uint64_t sercos_loop_command_number(const struct sercos_loop *loop);

/**
 * sercos_loop_mst_time() - get the end of the snapshot's MST
 * @loop: the loop
 *
 * Return: nanoseconds on CLOCK_MONOTONIC.
 */
int64_t sercos_loop_mst_time(const struct sercos_loop *loop);

/**
 * sercos_loop_interrupt_time() - get when the card raised the snapshot's interrupt
 * @loop: the loop
 *
 * The card's clock is matched to the host's by the quickest interrupt seen, so this and the
 * loop's other times are late by what that one took to reach the driver.
 *
 * Return: nanoseconds on CLOCK_MONOTONIC.
 */
int64_t sercos_loop_interrupt_time(const struct sercos_loop *loop);

/**
 * sercos_loop_is_in_step() - tell whether the snapshot's MST followed the card's sync input
 * @loop: the loop
 *
 * Return: false also for a ring that is not set to follow.
 */
bool sercos_loop_is_in_step(const struct sercos_loop *loop);

/**
 * sercos_loop_deadline() - get until when a commit leaves in the snapshot's cycle
 * @loop: the loop
 *
 * Return: nanoseconds on CLOCK_MONOTONIC.
 */
int64_t sercos_loop_deadline(const struct sercos_loop *loop);

/**
 * sercos_loop_missed() - get the cycles whose commit came late or not at all
 * @loop: the loop
 *
 * Return: their number since the run-up.
 */
uint64_t sercos_loop_missed(const struct sercos_loop *loop);

/**
 * sercos_loop_cycle_ns() - get the cycle time
 * @loop: the loop
 *
 * Return: nanoseconds.
 */
uint32_t sercos_loop_cycle_ns(const struct sercos_loop *loop);

/**
 * sercos_loop_drive_count() - get the number of drives
 * @loop: the loop
 *
 * Return: the number.
 */
unsigned int sercos_loop_drive_count(const struct sercos_loop *loop);

/**
 * sercos_loop_drive_at() - get a drive by its place in the configuration
 * @loop: the loop
 * @index: from 0
 *
 * Return: a handle that lasts as long as @loop; NULL past the end.
 */
struct sercos_drive *sercos_loop_drive_at(struct sercos_loop *loop, unsigned int index);

/**
 * sercos_loop_drive() - get a drive by its address
 * @loop: the loop
 * @address: the address
 *
 * Return: a handle that lasts as long as @loop, or NULL.
 */
struct sercos_drive *sercos_loop_drive(struct sercos_loop *loop, unsigned int address);

/**
 * sercos_loop_drive_named() - get a drive by its name
 * @loop: the loop
 * @name: in any letter case
 *
 * Return: a handle that lasts as long as @loop, or NULL.
 */
struct sercos_drive *sercos_loop_drive_named(struct sercos_loop *loop, const char *name);

#ifdef __cplusplus
}
#endif

#endif /* LIBSERCOS_LOOP_H */
