// SPDX-License-Identifier: GPL-2.0
#include "drive.h"

/* On, enable, run and the operation mode. */
#define WATCHED_CONTROL_BITS 0xeb00

static void trace_control(struct model_drive *drive)
{
	struct model_trace *trace = &drive->trace;
	u16 control = drive->control & WATCHED_CONTROL_BITS;

	if (control == trace->last_control)
		return;
	trace->last_control = control;
	trace->control[trace->controls++ % MODEL_HISTORY] = (struct model_control_record){
		.cycle = drive->cycle,
		.control = control,
		.status = drive->s[S_STATUS_WORD],
		.velocity = (s32)model_axis_velocity(drive),
	};
}

static void trace_step(struct model_trace *trace, s32 value, s64 step)
{
	/* Standing still before the first change and after the last is not a repeat. */
	if (!step) {
		if (trace->last_step)
			trace->pending_repeats++;
		return;
	}
	trace->repeats += trace->pending_repeats;
	trace->pending_repeats = 0;
	if (trace->last_step && step != trace->last_step)
		trace->irregular++;
	trace->last_step = step;
	trace->changes++;
	trace->checksum = trace->checksum * 31 + (u32)value;
	trace->max_step = model_max(trace->max_step, model_abs(step));
}

static void trace_setpoint(struct model_drive *drive, u16 idn)
{
	struct model_trace *trace = &drive->trace;
	s32 value = (s32)drive->s[idn];

	if (idn != trace->command_idn) {
		trace->last_step = 0;
		trace->pending_repeats = 0;
		if (idn == S_POSITION_COMMAND) {
			s64 step = model_distance(drive, model_axis_setpoint(drive), value);

			trace->entry_step = model_max(trace->entry_step, model_abs(step));
		}
	} else if (idn == S_POSITION_COMMAND) {
		trace_step(trace, value, model_distance(drive, trace->last_value, value));
	} else {
		trace_step(trace, value, (s64)value - trace->last_value);
	}
	trace->last_value = value;
	trace->setpoint[trace->setpoints++ % MODEL_HISTORY] =
		(struct model_setpoint_record){ drive->cycle, value };
}

/* The drive is not following the master, or the master is just changing coordinates. */
static bool is_handing_over(struct model_drive *drive)
{
	return drive->axis.owner ||
	       ((drive->s[S_COMMANDS_REFERENCED] & 1) && !drive->homing.commands_shifted &&
		model_command_status(drive, S_DISPLACE));
}

/**
 * model_trace_mdt() - note the MDT that a drive has just taken in CP4
 * @drive: the drive
 */
void model_trace_mdt(struct model_drive *drive)
{
	u16 idn = 0;

	drive->trace.mdts++;
	trace_control(drive);
	if (!(drive->control & MODEL_ON))
		drive->trace.on_is_stale = false;
	if ((drive->control & MODEL_FOLLOW) == MODEL_FOLLOW && !is_handing_over(drive))
		idn = model_mode_command(model_selected_mode(drive));
	if (idn)
		trace_setpoint(drive, idn);
	drive->trace.command_idn = idn;
}

/**
 * model_trace_write() - note an accepted write
 * @drive: the drive
 * @param: what was written
 * @length: in bytes
 * @value: the number, or the first eight bytes of the list
 */
void model_trace_write(struct model_drive *drive, const struct model_param *param, u16 length,
		       s64 value)
{
	struct model_trace *trace = &drive->trace;

	if (param->idn == S_TARGET_POSITION)
		trace->target_is_fresh = true;
	trace->write[trace->writes++ % MODEL_HISTORY] = (struct model_write_record){
		.idn = param->idn,
		.length = length,
		.phase = drive->phase,
		.is_list = model_is_list(param),
		.value = value,
	};
}

/**
 * model_trace_clear() - start counting afresh, also in mid-motion
 * @trace: of a drive
 */
void model_trace_clear(struct model_trace *trace)
{
	memset(trace, 0, offsetof(struct model_trace, command_idn));
	trace->last_step = 0;
	trace->pending_repeats = 0;
	trace->controls = 0;
	trace->writes = 0;
}
