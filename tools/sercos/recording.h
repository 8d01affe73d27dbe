/* SPDX-License-Identifier: GPL-2.0 */
/*
 * Going through the cycles of a recording. As in tool.h, an int is an exit status.
 */
#ifndef SERCOS_RECORDING_H
#define SERCOS_RECORDING_H

#include "tool.h"

#define FIRST_CYCLIC_PHASE 3
#define OPERATING_PHASE	   4
/* The control or status word and the service word. */
#define HEADER_BYTES  4
#define MOST_SCALINGS 32
#define CAUSE_SIZE    400
#define DATE_SIZE     64
#define GAP_SIZE      96

/* @item has the feedbacks, the commands and the scaling. @name is safe to print. */
struct recorded_drive {
	struct sercos_drive_record record;
	struct sercos_record_item item[2 * SERCOS_MAX_CYCLIC_IDNS + MOST_SCALINGS];
	char name[4 * SERCOS_MAX_NAME + 1];
};

/**
 * struct recording - a recording that is being read
 * @call: the command line
 * @recorder: the library's handle
 * @live: it is no fault's
 * @fault: else that fault
 * @clock_offset: from the times of its cycles to the real time, in ns
 * @ring: the present layout
 * @count: entries of @drives that have come
 * @drives: in the order of the ring file
 * @by_address: the same
 * @cycle: the present cycle
 * @overrun: records before it were lost, as we were too slow
 * @lost: how many cycles before it have no record, if that is known
 * @drained: the last look found nothing, so the next may wait
 * @next: the number of the cycle that should follow it, or 0 if any may
 */
struct recording {
	struct invocation *call;
	struct sercos_recorder *recorder;
	bool live;
	struct sercos_fault_record fault;
	int64_t clock_offset;

	struct sercos_ring_record ring;
	unsigned int count;
	struct recorded_drive drives[SERCOS_MAX_DRIVES];
	const struct recorded_drive *by_address[UINT8_MAX + 1];

	const struct sercos_cycle_record *cycle;
	bool overrun;
	uint64_t lost;
	bool drained;
	uint64_t next;
};

enum recording_news {
	RECORDING_CYCLE,
	RECORDING_QUIET,
	RECORDING_END,
	RECORDING_FAILED,
};

/* The options --last-fault and --later, by their places in the command's table, pick the source. */
int recording_open(struct invocation *call, int last_fault, int later,
		   struct recording **recording);
void recording_close(struct recording *recording);
/* RECORDING_QUIET comes before each wait, and after one in vain. A failure has been reported. */
enum recording_news recording_next(struct recording *recording);
/* By name or address; NULL if there is none. */
const struct recorded_drive *recording_drive(const struct recording *recording, const char *text);

const char *recording_name(const struct recording *recording, unsigned int address);
/* Says if cycles are missing before the present one, and why. @text receives GAP_SIZE bytes. */
bool recording_gap(const struct recording *recording, char *text);
/* @text receives CAUSE_SIZE bytes. */
char *recording_cause(const struct recording *recording, const struct sercos_cause *cause,
		      char *text);
/* The local time of @time_ns on the recording's clock. @text receives DATE_SIZE bytes. */
char *recording_date(const struct recording *recording, int64_t time_ns, char *text);

/* Of the options that limit a recording, by their places. Leaves alone what is not given. */
int parse_extent(const struct invocation *call, int cycles_option, int duration_option,
		 unsigned int *cycles, double *seconds);
/* 0 if @text is no address. */
unsigned int address_in(const char *text);

static inline bool has_cause(const struct sercos_cause *cause)
{
	return cause->fault || cause->stop;
}

/* It has an AT of each drive, and one MDT for all. */
static inline bool is_cyclic(const struct sercos_cycle_record *cycle)
{
	return cycle->phase >= FIRST_CYCLIC_PHASE && cycle->at_count;
}

static inline const struct sercos_at_report *at_reports(const struct sercos_cycle_record *cycle)
{
	return (const void *)((const uint8_t *)cycle + cycle->head.fixed);
}

static inline const uint8_t *at_data(const struct sercos_cycle_record *cycle)
{
	return (const uint8_t *)(at_reports(cycle) + cycle->at_count);
}

static inline const uint8_t *mdt_data(const struct sercos_cycle_record *cycle)
{
	return at_data(cycle) + cycle->at_bytes;
}

static inline uint16_t word_at(const uint8_t *bytes)
{
	return bytes[0] | bytes[1] << 8;
}

#endif /* SERCOS_RECORDING_H */
