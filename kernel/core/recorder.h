/* SPDX-License-Identifier: GPL-2.0 */
/*
 * The recorder. Each cycle becomes a record: on a tape, whose last turn is kept at a fault, and
 * in a stream while someone reads that. The cycle never waits for a slow reader.
 */
#ifndef SERCOS_RECORDER_H
#define SERCOS_RECORDER_H

#include <linux/kref.h>
#include <linux/wait.h>
#include <linux/workqueue.h>

#include "drive.h"

/* One more than is kept, for the record that is being written. */
#define TAPE_SLOTS (SERCOS_CYCLES_BEFORE_FAULT + SERCOS_CYCLES_FROM_FAULT + 1)

#define RECORD_HEAD(record, kind, extra_bytes)                    \
	((struct sercos_record){                                  \
		.size = ALIGN(sizeof(record) + (extra_bytes), 8), \
		.type = (kind),                                   \
		.fixed = sizeof(record),                          \
	})

/**
 * struct sercos_recording - records that no longer change
 * @kref: held by the recorder and by readers
 * @size: of @data
 * @data: the records
 */
struct sercos_recording {
	struct kref kref;
	size_t size;
	u8 data[] __aligned(8);
};

/**
 * struct sercos_tape - the last cycles of CP3 and CP4
 * @blank: what all their records have in common
 * @next: the slot of the present cycle
 * @filled: how many slots before it hold a record
 * @mdts: a copy of each MDT that the card may yet send, by tag
 * @slots: TAPE_SLOTS records
 */
struct sercos_tape {
	struct sercos_cycle_record blank;
	unsigned int next;
	unsigned int filled;
	u8 *mdts;
	u8 slots[] __aligned(8);
};

/**
 * struct sercos_offered_mdt - an MDT that the card may yet send
 * @address: its address, or 0 for none
 * @cyclic: it is one of CP3 or CP4, and the tape has its data
 * @bridged: it stands in for the owner's commit
 * @data: of one that is not @cyclic
 */
struct sercos_offered_mdt {
	u8 address;
	bool cyclic;
	bool bridged;
	u8 data[RECORD_HEADER_BYTES];
};

/**
 * struct sercos_noted_fault - a fault whose cycles have yet to be kept
 * @record: of it; its size is 0 if there is none
 * @later: it is not to replace the one that is held
 */
struct sercos_noted_fault {
	struct sercos_fault_record record;
	bool later;
};

/**
 * struct sercos_flight - the flight recorder
 * @awaited: the fault whose aftermath is being recorded
 * @cycles_left: of that
 * @frozen: the fault for which the tape stands still, until @keep_work has copied it
 * @held: a fault has struck a powered machine, and no drive was switched on since
 * @noted: counts the faults
 * @done: counts those that @keep_work has dealt with
 * @done_wait: where readers wait for that
 * @keep_work: copies the tape
 * @fault: SERCOS_SOURCE_FAULT, or NULL
 * @later_fault: SERCOS_SOURCE_LATER_FAULT, or NULL
 */
struct sercos_flight {
	struct sercos_noted_fault awaited;
	unsigned int cycles_left;
	struct sercos_noted_fault frozen;
	bool held;
	unsigned int noted;
	unsigned int done;
	wait_queue_head_t done_wait;
	struct work_struct keep_work;
	struct sercos_recording *fault;
	struct sercos_recording *later_fault;
};

/**
 * struct sercos_stream - the live recording
 * @buffer: its last SERCOS_LIVE_BYTES; NULL without @readers
 * @written: bytes so far
 * @readers: open descriptors
 */
struct sercos_stream {
	u8 *buffer;
	u64 written;
	unsigned int readers;
};

/**
 * struct sercos_recorder - a ring's recorder; under the ring's lock
 * @draft: the present cycle's record, which the next report completes; or NULL
 * @startup: room for that below CP3
 * @offered: by tag
 * @tape: from the end of CP2 until the card is switched off; only a job replaces it
 * @legend: the records of the ring and its drives, from the first start on; likewise
 * @serial: of @legend
 * @flight: the flight recorder
 * @stream: the live recording
 */
struct sercos_recorder {
	struct sercos_cycle_record *draft;
	struct {
		struct sercos_cycle_record record;
		u8 telegrams[16];
	} startup;
	struct sercos_offered_mdt offered[SERCOS_TAGS];
	struct sercos_tape *tape;
	struct sercos_recording *legend;
	u32 serial;
	struct sercos_flight flight;
	struct sercos_stream stream;
};

static inline void *sercos_tape_slot(struct sercos_tape *tape, unsigned int slot)
{
	return tape->slots + (size_t)slot * tape->blank.head.size;
}

/* recorder.c; under the ring's lock */
void sercos_recorder_cycle(struct sercos_ring *ring, const struct sercos_report *report);
void sercos_recorder_offer(struct sercos_ring *ring, const struct sercos_mdt *mdt);
void sercos_recorder_time(struct sercos_ring *ring, s64 margin);
void sercos_recorder_halt(struct sercos_ring *ring);

/* recorder.c; from a job */
int sercos_recorder_load_tape(struct sercos_ring *ring);
void sercos_recorder_unload_tape(struct sercos_ring *ring);

/* recording.c */
struct sercos_recording *sercos_recording_alloc(size_t size);
struct sercos_recording *sercos_recording_get(struct sercos_recording *recording);
void sercos_recording_put(struct sercos_recording *recording);
int sercos_recording_open(struct sercos_recording *recording);

/* legend.c; from a job */
int sercos_legend_renew(struct sercos_ring *ring, u8 baud);

/* flight.c; the first three under the ring's lock */
void sercos_flight_note(struct sercos_ring *ring, struct sercos_cause cause, bool stops_work);
void sercos_flight_advance(struct sercos_ring *ring);
void sercos_flight_freeze(struct sercos_ring *ring);
void sercos_flight_flush(struct sercos_ring *ring);
int sercos_flight_open(struct sercos_ring *ring, bool later);
void sercos_flight_init(struct sercos_flight *flight);
void sercos_flight_destroy(struct sercos_flight *flight);

/* stream.c; the first under the ring's lock */
void sercos_stream_write(struct sercos_stream *stream, const void *records, size_t size);
int sercos_stream_open(struct sercos_ring *ring);

#endif /* SERCOS_RECORDER_H */
