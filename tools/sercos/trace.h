/* SPDX-License-Identifier: GPL-2.0 */
/*
 * What the parts of sercos trace share. As in tool.h, an int is an exit status.
 */
#ifndef SERCOS_TRACE_H
#define SERCOS_TRACE_H

#include "outfile.h"
#include "recording.h"

struct talk;

/**
 * struct trace - a recording that is being put into words or packets
 * @recording: the recording; its present cycle is the one in hand
 * @wanted: the name or address of the one drive to show, or NULL
 * @only: its address; 0 for all drives
 * @origin_time: time 0, on the recording's clock
 * @events: how many have been reported
 * @phase: of the last cycle, or -1 before the first since a start
 * @flags: of the last cycle
 * @asked: the drive that the last MDT of CP1 or CP2 went to, or 0
 * @serial: of the layout that was last written into packets
 * @talk: the conversation with each drive, once there is one
 */
struct trace {
	struct recording *recording;
	const char *wanted;
	unsigned int only;
	int64_t origin_time;
	uint64_t events;
	int phase;
	unsigned int flags;
	unsigned int asked;
	uint32_t serial;
	struct talk *talk[UINT8_MAX + 1];
};

static inline bool is_shown(const struct trace *trace, unsigned int address)
{
	return !trace->wanted || address == trace->only;
}

/* trace_events.c. @address is 0 for the ring; @details are for JSON, may be NULL and are freed. */
PRINTF_LIKE(5, 6)
void trace_report(struct trace *trace, const char *kind, unsigned int address, json_t *details,
		  const char *format, ...);
void trace_begin_report(const struct trace *trace);
void trace_end_report(const struct trace *trace);
int trace_cycle(struct trace *trace);

/* trace_talk.c. @header is a control or status word and the service word. */
int talk_hear_mdt(struct trace *trace, unsigned int address, const uint8_t *header);
int talk_hear_at(struct trace *trace, unsigned int address, unsigned int result,
		 const uint8_t *header);
void talks_forget(struct trace *trace);

/* trace_value.c. @attribute is the IDN's, or 0 if it has not been read. Returns NULL or a value. */
struct sercos_value *value_from_wire(uint16_t idn, unsigned int element, uint32_t attribute,
				     const uint8_t *data, size_t size);

/* trace_pcapng.c */
extern const struct outfile_kind pcapng_kind;
void pcapng_begin(FILE *out);
void pcapng_cycle(struct trace *trace, FILE *out);

#endif /* SERCOS_TRACE_H */
