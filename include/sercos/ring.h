/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * A ring: opening it, its status, and its phases.
 *
 * Any number of threads may use one ring handle at once; only sercos_set_progress() and
 * sercos_close() need it to themselves. A call that ends in _async starts what its namesake
 * does and returns at once; see <sercos/request.h>.
 */
#ifndef LIBSERCOS_RING_H
#define LIBSERCOS_RING_H

#include <stdbool.h>
#include <stdint.h>

#include <linux/sercos.h>
#include <sercos/config.h>
#include <sercos/error.h>

#ifdef __cplusplus
extern "C" {
#endif

struct sercos_request;
struct sercos_ring;

/**
 * struct sercos_ring_status - the state of a ring. Times without a unit are in microseconds.
 * @card: name of the card's device
 * @cycle: MSTs since the run-up began in CP0
 * @missed: cycles since the run-up without a commit in time
 * @mst_errors: MSTs that did not come back
 * @mdt_errors: MDTs that did not come back
 * @latency_max_ns: the longest time from an interrupt to the wake-up of the owner, since the
 *	last claim or run-up; 0 until it has been woken in sercos_loop_cycle()
 * @latency_mean_ns: the mean of those times
 * @margin_min_ns: the least time from a commit to its deadline, likewise; negative if late
 * @id: the N of /dev/sercosN
 * @features: enum sercos_feature bits
 * @phase: 0 to 4; 0 if not @running
 * @fault: why the ring stopped by itself (enum sercos_fault), or 0
 * @generation: changes whenever the ring enters CP4
 * @owner: process id of the owner; 0 if there is none or it cannot be seen
 * @baud: Mbit/s
 * @cycle_ns: the cycle time of CP3 and CP4; 0 without a configuration
 * @watchdog: commits missed in a row that stop the drives
 * @busy_timeout_ms: how long a drive may stay busy
 * @window: from the end of the last AT to the MDT
 * @t2: start of the MDT
 * @t3: commands take effect
 * @t4: feedback is captured
 * @mdt_length: bytes in the data field of the MDT
 * @drive_count: drives configured, or found by the last scan
 * @fibre_m: metres to the first drive, by which the optical power is set
 * @signal: the test signal that is being sent (enum sercos_signal), or 0
 * @last_fault: what ended the last stay in CP3 or CP4 (enum sercos_fault), once a run-up has
 *	collected the drives' @interface_status; else 0
 * @running: the card sends MSTs
 * @changing: a run-up, scan or step down is under way
 * @owned: an application has claimed the ring
 * @planned: @window, @t2, @t3, @t4 and @mdt_length are valid
 * @timed: @margin_min_ns is valid
 * @follows: the ring is set to follow the card's sync input
 * @in_step: and does
 * @reserved: 0
 */
struct sercos_ring_status {
	char card[64];
	uint64_t cycle;
	uint64_t missed;
	uint64_t mst_errors;
	uint64_t mdt_errors;
	uint64_t latency_max_ns;
	uint64_t latency_mean_ns;
	int64_t margin_min_ns;
	uint32_t id;
	uint32_t features;
	uint32_t phase;
	uint32_t fault;
	uint32_t generation;
	uint32_t owner;
	uint32_t baud;
	uint32_t cycle_ns;
	uint32_t watchdog;
	uint32_t busy_timeout_ms;
	uint32_t window;
	uint32_t t2;
	uint32_t t3;
	uint32_t t4;
	uint32_t mdt_length;
	uint32_t drive_count;
	uint32_t fibre_m;
	uint32_t signal;
	uint32_t last_fault;
	bool running;
	bool changing;
	bool owned;
	bool planned;
	bool timed;
	bool follows;
	bool in_step;
	uint32_t reserved[77];
};

/**
 * struct sercos_layout_item - one IDN in a telegram
 * @attribute: as read from the drive; 0 until then
 * @idn: the IDN
 * @size: in bytes; 0 while unknown
 * @offset: within the drive's cyclic data
 */
struct sercos_layout_item {
	uint32_t attribute;
	uint16_t idn;
	uint8_t size;
	uint8_t offset;
};

/**
 * struct sercos_layout - a drive's cyclic data in one direction
 * @count: entries of @item in use
 * @item: in the order of the telegram
 */
struct sercos_layout {
	uint32_t count;
	struct sercos_layout_item item[SERCOS_MAX_CYCLIC_IDNS];
};

/**
 * struct sercos_drive_status - the state of a drive. Times are in microseconds.
 * @name: empty if it has none
 * @model: its entry in the quirk table; empty if it has none, or before CP2
 * @identity: its S-0-0140, as printable UTF-8
 * @at_errors: ATs lost or damaged in CP3 and CP4
 * @address: its address
 * @index: its place in the configuration
 * @generation: of the ring, when this was true
 * @telegram: S-0-0015
 * @stop: why the kernel stopped it (enum sercos_stop), or 0
 * @control: the control word
 * @status: the last valid status word
 * @max_step: most counts that the position command may change in a cycle
 * @modulo: S-0-0103 if the position is modulo, else 0
 * @t1: start of its AT
 * @record: S-0-0009; 0 until the slots are planned
 * @t1min: S-0-0003
 * @tatmt: S-0-0004
 * @t5: S-0-0005
 * @tmtsy: S-0-0088
 * @tmtsg: S-0-0090
 * @quirks: enum sercos_quirk bits
 * @interface_status: S-0-0014 from before the run-up's reset, if it had an error; else 0
 * @presence: enum sercos_presence
 * @mode: S-0-0032 to S-0-0035 as configured; -1 where the drive keeps its own
 * @command: what the MDT carries to it
 * @feedback: what its AT carries
 * @present: it answers
 * @enabled: it was asked to be on, and is operating
 * @fault: it reports a class 1 error, is lost or was stopped, and needs a reset
 * @left_out: the ring runs without it
 * @max_speed: most counts of a velocity command, or 0. This and the next four are known from
 *	CP4 on; since 0.3.
 * @max_torque: most counts of a torque command, or 0
 * @min_position: the lowest position in counts, or INT32_MIN
 * @max_position: the highest, or INT32_MAX
 * @unguarded_modes: a bit for each operation mode that the kernel's guard does not understand
 * @reserved: 0
 */
struct sercos_drive_status {
	char name[SERCOS_MAX_NAME + 1];
	char model[16];
	char identity[136];
	uint64_t at_errors;
	uint32_t address;
	uint32_t index;
	uint32_t generation;
	uint32_t telegram;
	uint32_t stop;
	uint32_t control;
	uint32_t status;
	uint32_t max_step;
	uint32_t modulo;
	uint32_t t1;
	uint32_t record;
	uint32_t t1min;
	uint32_t tatmt;
	uint32_t t5;
	uint32_t tmtsy;
	uint32_t tmtsg;
	uint32_t quirks;
	uint32_t interface_status;
	uint32_t presence;
	int32_t mode[4];
	struct sercos_layout command;
	struct sercos_layout feedback;
	bool present;
	bool enabled;
	bool fault;
	bool left_out;
	uint32_t max_speed;
	uint32_t max_torque;
	int32_t min_position;
	int32_t max_position;
	uint32_t unguarded_modes;
	uint32_t reserved[49];
};

/**
 * sercos_list_rings() - get the state of all rings
 * @rings: receives up to @room of them
 * @room: entries of @rings
 * @error: receives a failure
 *
 * Return: how many rings there are, which may exceed @room, or a negative errno.
 */
int sercos_list_rings(struct sercos_ring_status *rings, unsigned int room,
		      struct sercos_error *error);

/**
 * sercos_open() - open a ring
 * @id: the N of /dev/sercosN
 * @ring: receives the handle
 * @error: receives a failure
 *
 * Without the right to write to the device the handle still gives the status, and other calls
 * fail with -EACCES.
 *
 * Return: 0, -ENOENT if the kernel module is not loaded, -ENODEV if there is no such ring, or
 * another negative errno.
 */
int sercos_open(unsigned int id, struct sercos_ring **ring, struct sercos_error *error);

/**
 * sercos_close() - release a ring handle; the ring keeps running
 * @ring: the handle, or NULL. Its requests and loops must have been released.
 */
void sercos_close(struct sercos_ring *ring);

/**
 * sercos_get_status() - get the state of a ring
 * @ring: the ring
 * @status: receives it
 * @error: receives a failure
 *
 * Return: 0 or a negative errno.
 */
int sercos_get_status(struct sercos_ring *ring, struct sercos_ring_status *status,
		      struct sercos_error *error);

/**
 * sercos_get_drive() - get the state of one drive
 * @ring: the ring
 * @address: the drive
 * @status: receives it
 * @error: receives a failure
 *
 * Return: 0 or a negative errno.
 */
int sercos_get_drive(struct sercos_ring *ring, unsigned int address,
		     struct sercos_drive_status *status, struct sercos_error *error);

/**
 * sercos_get_drives() - get the state of all drives, in the order of the configuration
 * @ring: the ring
 * @drives: receives up to @room of them
 * @room: entries of @drives; SERCOS_MAX_DRIVES is always enough
 * @error: receives a failure
 *
 * Return: how many drives there are, which may exceed @room, or a negative errno.
 */
int sercos_get_drives(struct sercos_ring *ring, struct sercos_drive_status *drives,
		      unsigned int room, struct sercos_error *error);

/**
 * sercos_find_address() - get the address of a drive that a person named
 * @ring: the ring
 * @drive: an address in decimal, or a name in any letter case
 * @error: receives a failure
 *
 * Return: the address, or a negative errno.
 */
int sercos_find_address(struct sercos_ring *ring, const char *drive, struct sercos_error *error);

/**
 * sercos_up() - configure a ring and run it up from CP0; the drives stay disabled
 * @ring: the ring
 * @config: the configuration
 * @phase: where to stop; 4 for cyclic operation
 * @error: receives a failure, after which the ring stays in the phase it reached
 *
 * Return: 0 or a negative errno.
 */
int sercos_up(struct sercos_ring *ring, const struct sercos_config *config, unsigned int phase,
	      struct sercos_error *error);

/**
 * sercos_up_async() - start sercos_up()
 * @ring: the ring
 * @config: the configuration; may be released at once
 * @phase: where to stop
 * @request: receives the request
 * @error: receives a failure to start
 *
 * Return: 0 or a negative errno.
 */
int sercos_up_async(struct sercos_ring *ring, const struct sercos_config *config,
		    unsigned int phase, struct sercos_request **request,
		    struct sercos_error *error);

/**
 * sercos_up_file() - read a ring file and run the ring up to CP4
 * @ring: the ring
 * @path: the file
 * @error: receives a failure
 *
 * Return: 0 or a negative errno.
 */
int sercos_up_file(struct sercos_ring *ring, const char *path, struct sercos_error *error);

/**
 * sercos_set_phase() - go on to a higher phase, or to a lower one by way of CP0
 * @ring: the ring
 * @phase: 0 to 4
 * @error: receives a failure
 *
 * Return: 0 or a negative errno.
 */
int sercos_set_phase(struct sercos_ring *ring, unsigned int phase, struct sercos_error *error);

/**
 * sercos_set_phase_async() - start sercos_set_phase()
 * @ring: the ring
 * @phase: 0 to 4
 * @request: receives the request
 * @error: receives a failure to start
 *
 * Return: 0 or a negative errno.
 */
int sercos_set_phase_async(struct sercos_ring *ring, unsigned int phase,
			   struct sercos_request **request, struct sercos_error *error);

/**
 * sercos_down() - stop the drives under control and switch the card off
 * @ring: the ring
 * @error: receives a failure
 *
 * Return: 0 or a negative errno.
 */
int sercos_down(struct sercos_ring *ring, struct sercos_error *error);

/**
 * sercos_down_async() - start sercos_down()
 * @ring: the ring
 * @request: receives the request
 * @error: receives a failure to start
 *
 * Return: 0 or a negative errno.
 */
int sercos_down_async(struct sercos_ring *ring, struct sercos_request **request,
		      struct sercos_error *error);

/**
 * sercos_scan() - ask every address, and leave the ring in CP2 with the drives that answer
 * @ring: a ring that is not in CP3 or CP4
 * @baud: Mbit/s, or 0 for the last one used
 * @addresses: receives up to SERCOS_MAX_DRIVES addresses; may be NULL
 * @error: receives a failure
 *
 * Return: how many drives answered, or a negative errno.
 */
int sercos_scan(struct sercos_ring *ring, unsigned int baud, uint8_t *addresses,
		struct sercos_error *error);

/**
 * sercos_scan_async() - start sercos_scan(); sercos_request_addresses() has the result
 * @ring: the ring
 * @baud: Mbit/s, or 0
 * @request: receives the request
 * @error: receives a failure to start
 *
 * Return: 0 or a negative errno.
 */
int sercos_scan_async(struct sercos_ring *ring, unsigned int baud, struct sercos_request **request,
		      struct sercos_error *error);

/**
 * sercos_test_signal() - send a test signal until the next run-up, scan or sercos_down()
 * @ring: a ring that is not in CP3 or CP4; it is stopped
 * @signal: what to send
 * @baud: Mbit/s, or 0 for the last one used
 * @fibre_m: metres to the first drive, which set the optical power; or 0 likewise
 * @error: receives a failure
 *
 * Return: 0 or a negative errno.
 */
int sercos_test_signal(struct sercos_ring *ring, enum sercos_signal signal, unsigned int baud,
		       unsigned int fibre_m, struct sercos_error *error);

#ifdef __cplusplus
}
#endif

#endif /* LIBSERCOS_RING_H */
