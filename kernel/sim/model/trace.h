/* SPDX-License-Identifier: GPL-2.0 */
/*
 * What a drive saw, kept for tests. Nothing here changes how it behaves.
 */
#ifndef MODEL_TRACE_H
#define MODEL_TRACE_H

#include "axis.h"
#include "param.h"

#define MODEL_HISTORY 64

struct model_setpoint_record {
	u32 cycle;
	s32 value;
};

struct model_control_record {
	u32 cycle;
	u16 control;
	u16 status;
	s32 velocity;
};

struct model_write_record {
	u16 idn;
	u16 length;
	u8 phase;
	bool is_list;
	s64 value;
};

/* The counters are described in Documentation/simulator.rst. Histories wrap. */
struct model_trace {
	u32 mdts;
	u32 missed_mdts;
	u32 missed_msts;
	u32 steps;
	u32 early_steps;
	u32 enables;
	u32 stops;
	u32 torque_cuts;

	u32 setpoints;
	u32 changes;
	u32 checksum;
	u32 repeats;
	u32 irregular;
	s64 max_step;
	s64 entry_step;
	s64 first_step[MODEL_ENTRIES];
	s64 velocity_step;
	s64 travel;
	s64 unasked_travel;
	u32 unasked_enables;
	u32 restarts;

	u16 command_idn;      /* 0 unless the last MDT told the drive to follow */
	bool on_is_stale;     /* control bit 15 has not been low since something went wrong */
	bool unasked;	      /* the torque last came on that way */
	bool target_is_fresh; /* S-0-0258 was written since the torque came on */
	bool stale_target;    /* the drive is heading for one that was not */
	u16 last_control;
	s32 last_value;
	s64 last_step;
	u32 pending_repeats;

	u32 controls;
	u32 writes;
	struct model_setpoint_record setpoint[MODEL_HISTORY];
	struct model_control_record control[MODEL_HISTORY];
	struct model_write_record write[MODEL_HISTORY];
};

static inline void model_trace_largest(s64 *largest, s64 step)
{
	*largest = model_max(*largest, model_abs(step));
}

static inline void model_trace_enable(struct model_trace *trace)
{
	trace->enables++;
	trace->unasked = trace->on_is_stale;
	trace->unasked_enables += trace->unasked;
}

static inline void model_trace_travel(struct model_trace *trace, s64 distance)
{
	trace->travel = model_min(trace->travel + model_abs(distance), 1LL << 61);
	if (trace->unasked || trace->stale_target)
		trace->unasked_travel =
			model_min(trace->unasked_travel + model_abs(distance), 1LL << 61);
}

void model_trace_mdt(struct model_drive *drive);
void model_trace_write(struct model_drive *drive, const struct model_param *param, u16 length,
		       s64 value);
void model_trace_clear(struct model_trace *trace);

#endif /* MODEL_TRACE_H */
