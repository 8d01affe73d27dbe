/* SPDX-License-Identifier: GPL-2.0 */
/*
 * Tracepoints. Documentation/performance.rst shows how to use them.
 */
#undef TRACE_SYSTEM
#define TRACE_SYSTEM sercos

#if !defined(SERCOS_TRACE_H) || defined(TRACE_HEADER_MULTI_READ)
#define SERCOS_TRACE_H

#include <linux/tracepoint.h>

#include "ring.h"

/* clang-format off */
TRACE_EVENT(sercos_interrupt,
	TP_PROTO(const struct sercos_ring *ring, const struct sercos_report *report),
	TP_ARGS(ring, report),
	TP_STRUCT__entry(
		__field(u32, ring)
		__field(u32, cycle)
		__field(s64, latency)
	),
	TP_fast_assign(
		__entry->ring = ring->id;
		__entry->cycle = report->count;
		__entry->latency = ktime_get() - report->irq_time;
	),
	TP_printk("ring=%u cycle=%u latency_ns=%lld", __entry->ring, __entry->cycle,
		  __entry->latency)
);

TRACE_EVENT(sercos_commit,
	TP_PROTO(const struct sercos_ring *ring, bool queued),
	TP_ARGS(ring, queued),
	TP_STRUCT__entry(
		__field(u32, ring)
		__field(u32, cycle)
		__field(s64, margin)
		__field(bool, queued)
	),
	TP_fast_assign(
		__entry->ring = ring->id;
		__entry->cycle = ring->count;
		__entry->margin = ring->deadline - ktime_get();
		__entry->queued = queued;
	),
	TP_printk("ring=%u cycle=%u margin_ns=%lld queued=%d", __entry->ring, __entry->cycle,
		  __entry->margin, __entry->queued)
);

TRACE_EVENT(sercos_phase,
	TP_PROTO(const struct sercos_ring *ring, u8 phase),
	TP_ARGS(ring, phase),
	TP_STRUCT__entry(
		__field(u32, ring)
		__field(u32, cycle)
		__field(u8, phase)
	),
	TP_fast_assign(
		__entry->ring = ring->id;
		__entry->cycle = ring->count;
		__entry->phase = phase;
	),
	TP_printk("ring=%u cycle=%u phase=%u", __entry->ring, __entry->cycle, __entry->phase)
);

TRACE_EVENT(sercos_service_step,
	TP_PROTO(const struct sercos_drive *drive, u16 reply),
	TP_ARGS(drive, reply),
	TP_STRUCT__entry(
		__field(u32, ring)
		__field(u16, control)
		__field(u16, word)
		__field(u16, status)
		__field(u16, reply)
		__field(u8, address)
	),
	TP_fast_assign(
		__entry->ring = drive->ring->id;
		__entry->control = drive->channel.control;
		__entry->word = drive->channel.word;
		__entry->status = drive->status;
		__entry->reply = reply;
		__entry->address = drive->label.address;
	),
	TP_printk("ring=%u drive=%u control=%#04x word=%#06x status=%#06x reply=%#06x",
		  __entry->ring, __entry->address, __entry->control, __entry->word,
		  __entry->status, __entry->reply)
);

/* With an @address, @cause is an enum sercos_stop; with 0, an enum sercos_fault. */
TRACE_EVENT(sercos_fault,
	TP_PROTO(const struct sercos_ring *ring, u8 address, u8 cause),
	TP_ARGS(ring, address, cause),
	TP_STRUCT__entry(
		__field(u32, ring)
		__field(u32, cycle)
		__field(u8, address)
		__field(u8, cause)
	),
	TP_fast_assign(
		__entry->ring = ring->id;
		__entry->cycle = ring->count;
		__entry->address = address;
		__entry->cause = cause;
	),
	TP_printk("ring=%u cycle=%u drive=%u cause=%u", __entry->ring, __entry->cycle,
		  __entry->address, __entry->cause)
);

/* clang-format on */

#endif /* SERCOS_TRACE_H */

#undef TRACE_INCLUDE_PATH
#define TRACE_INCLUDE_PATH .
#undef TRACE_INCLUDE_FILE
#define TRACE_INCLUDE_FILE trace
#include <trace/define_trace.h>
