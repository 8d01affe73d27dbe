/* SPDX-License-Identifier: GPL-2.0 WITH Linux-syscall-note */
/*
 * Recordings of a ring's telegrams: the live one, and what the flight recorder has kept.
 *
 * A recording is a series of records in the host's byte order. Telegrams are as on the wire.
 */
#ifndef _UAPI_LINUX_SERCOS_RECORD_H
#define _UAPI_LINUX_SERCOS_RECORD_H

#include <linux/sercos.h>
#include <linux/types.h>

/* Cycles that the flight recorder keeps before that of a fault, and from it on. */
#define SERCOS_CYCLES_BEFORE_FAULT 1024
#define SERCOS_CYCLES_FROM_FAULT   256
/* How far the reader of a live recording may fall behind. */
#define SERCOS_LIVE_BYTES 0x800000
/* No record is larger. */
#define SERCOS_MAX_RECORD_BYTES 0x20000

/**
 * enum sercos_source - what to read
 * @SERCOS_SOURCE_LIVE: every cycle from now on, in all phases
 * @SERCOS_SOURCE_FAULT: the cycles around the last fault. One that struck while a drive had
 *	torque stays until a drive is switched on again or another fault stops one that is on, so
 *	that its consequences do not bury it.
 * @SERCOS_SOURCE_LATER_FAULT: the last of the faults that have come meanwhile
 */
enum sercos_source {
	SERCOS_SOURCE_LIVE,
	SERCOS_SOURCE_FAULT,
	SERCOS_SOURCE_LATER_FAULT,
};

/**
 * struct sercos_record_request - argument of SERCOS_IOC_RECORD
 * @source: enum sercos_source
 * @reserved: must be 0
 */
struct sercos_record_request {
	__u32 source;
	__u32 reserved[3];
};

/* Skip a record of another type. */
enum sercos_record_type {
	SERCOS_RECORD_RING = 1,
	SERCOS_RECORD_DRIVE,
	SERCOS_RECORD_FAULT,
	SERCOS_RECORD_CYCLE,
};

/**
 * struct sercos_record - the head of every record
 * @size: of the whole record; a multiple of 8
 * @type: enum sercos_record_type
 * @fixed: the size of that type's structure, which may grow. What follows it begins there.
 */
struct sercos_record {
	__u32 size;
	__u16 type;
	__u16 fixed;
};

/**
 * struct sercos_ring_record - how to read the cycles that follow
 * @head: SERCOS_RECORD_RING
 * @serial: the same for as long as this and the drives' records are; they may be repeated
 * @cycle_time: of CP3 and CP4, in ns; 0 until the slots are planned
 * @drives: how many records of SERCOS_RECORD_DRIVE follow
 * @baud: in Mbit/s
 * @reserved: ignore
 */
struct sercos_ring_record {
	struct sercos_record head;
	__u32 serial;
	__u32 cycle_time;
	__u16 drives;
	__u16 baud;
	__u32 reserved;
};

/**
 * struct sercos_record_item - an IDN that belongs to a drive's record
 * @value: the attribute of a cyclic IDN; the value of a scaling IDN, extended with zeros
 * @idn: the IDN
 * @size: of a cyclic IDN
 * @offset: of a cyclic IDN, from the end of the service word
 */
struct sercos_record_item {
	__u32 value;
	__u16 idn;
	__u8 size;
	__u8 offset;
};

/**
 * struct sercos_drive_record - one drive; only @name and @address until the slots are planned
 * @head: SERCOS_RECORD_DRIVE
 * @name: ends with a 0
 * @modulo: the range of its position command, or 0
 * @max_step: the most that this may change in a cycle
 * @at_offset: of its status word, in the ATs of a cycle of CP3 or CP4
 * @mdt_offset: of its control word, in the MDT
 * @t1: the start of its AT, in microseconds from the end of the MST
 * @address: its address
 * @rank: the place of its AT among the others
 * @feedbacks: IDNs in its AT
 * @commands: IDNs in its part of the MDT
 * @scalings: IDNs that scale those, as of the end of CP3
 * @external: 1 if the command of its first position mode refers to S-0-0053, as of then
 * @quirks: enum sercos_quirk bits, some of which bear on the scaling; 0 from release 0.2.0
 *
 * A &struct sercos_record_item follows for each of @feedbacks, @commands and @scalings.
 */
struct sercos_drive_record {
	struct sercos_record head;
	char name[32];
	__u32 modulo;
	__u32 max_step;
	__u16 at_offset;
	__u16 mdt_offset;
	__u16 t1;
	__u8 address;
	__u8 rank;
	__u8 feedbacks;
	__u8 commands;
	__u8 scalings;
	__u8 external;
	__u32 quirks;
};

/**
 * struct sercos_cause - a fault; all 0 if there was none
 * @fault: enum sercos_fault, if the ring stopped
 * @stop: enum sercos_stop, if the kernel stopped a drive
 * @address: that drive
 * @reserved: ignore
 * @refused: for a stop at a limit, the command that was not sent, or the axis's position
 */
struct sercos_cause {
	__u8 fault;
	__u8 stop;
	__u8 address;
	__u8 reserved;
	__s32 refused;
};

/**
 * struct sercos_fault_record - the first record of what the flight recorder has kept
 * @head: SERCOS_RECORD_FAULT
 * @cycle: in which it struck
 * @time: when, in ns on CLOCK_MONOTONIC
 * @real_time: the same on CLOCK_REALTIME
 * @cause: what it was
 */
struct sercos_fault_record {
	struct sercos_record head;
	__u64 cycle;
	__s64 time;
	__s64 real_time;
	struct sercos_cause cause;
};

enum sercos_at_result {
	SERCOS_AT_OK,
	SERCOS_AT_MISSING,
	SERCOS_AT_CORRUPT,
	SERCOS_AT_WRONG_LENGTH,
	SERCOS_AT_MISTIMED,
};

/**
 * struct sercos_at_report - what became of one AT
 * @address: the sender, if the AT was received
 * @result: enum sercos_at_result
 */
struct sercos_at_report {
	__u8 address;
	__u8 result;
};

/* The MST did not come back; nor did any light; the MDT did not. */
#define SERCOS_RECORDED_MST_LOST 0x0001
#define SERCOS_RECORDED_DARK	 0x0002
#define SERCOS_RECORDED_MDT_LOST 0x0004
/* The owner was late, so the kernel made the MDT's commands up. */
#define SERCOS_RECORDED_BRIDGED 0x0008
/* The owner committed within this cycle, at @margin. */
#define SERCOS_RECORDED_TIMED 0x0010
/* The card did not report the next cycle, so the MDT is the last that it was given. */
#define SERCOS_RECORDED_UNCONFIRMED 0x0020
/* The card stopped after this cycle. */
#define SERCOS_RECORDED_LAST 0x0040

/**
 * struct sercos_cycle_record - one cycle. Those whose interrupt was not served have no record.
 * @head: SERCOS_RECORD_CYCLE
 * @cycle: MSTs since the run-up began in CP0
 * @mst_time: the end of its MST, in ns on CLOCK_MONOTONIC
 * @cause: the first fault within it
 * @margin: from the owner's commit to its deadline, in ns
 * @flags: SERCOS_RECORDED_* bits
 * @phase: which the MST announced
 * @mdt_address: 0 if there was no MDT
 * @t2: the start of the MDT, in microseconds from the end of the MST
 * @at_count: ATs that were expected; 0 in CP0, and after the ring has stopped by itself
 * @at_bytes: of their data fields together
 * @mdt_bytes: of the MDT's data field
 *
 * There follow @at_count of &struct sercos_at_report, the ATs' data fields, and the MDT's.
 */
struct sercos_cycle_record {
	struct sercos_record head;
	__u64 cycle;
	__s64 mst_time;
	struct sercos_cause cause;
	__s32 margin;
	__u16 flags;
	__u8 phase;
	__u8 mdt_address;
	__u16 t2;
	__u16 at_count;
	__u16 at_bytes;
	__u16 mdt_bytes;
};

/*
 * Return a new descriptor, close-on-exec, from which to read() a recording. A read may end
 * within a record. Needs the device open for writing, as the service channel carries passwords.
 *
 * For a fault, the call waits if the cycles after one are still being recorded, and fails with
 * ENODATA if none is kept. A later fault does not change what the descriptor gives.
 *
 * A live recording begins with a SERCOS_RECORD_RING. A reader that waits, in read() or poll(),
 * is woken by a timer and not by the cycle, so up to 20 ms late. One that has fallen too far
 * behind gets EPIPE once, and then a new beginning. ENODEV tells that the card has gone.
 */
#define SERCOS_IOC_RECORD _IOW(SERCOS_IOC_MAGIC, 0x85, struct sercos_record_request)

#endif /* _UAPI_LINUX_SERCOS_RECORD_H */
