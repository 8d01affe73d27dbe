/* SPDX-License-Identifier: GPL-2.0 */
/*
 * A drive. The behaviour that the standard lays down is common code; a type adds its parameter
 * table and a few hooks.
 */
#ifndef MODEL_DRIVE_H
#define MODEL_DRIVE_H

#include "frame.h"
#include "param.h"
#include "ratio.h"
#include "spec.h"
#include "trace.h"

#define MODEL_MAX_CYCLIC_BYTES 48
#define MODEL_MAX_CYCLIC_IDNS  (MODEL_MAX_CYCLIC_BYTES / 2)
#define MODEL_MAX_COMMANDS     8
#define MODEL_FOREVER	       0

/**
 * struct model_drive_type - a make of drive. All hooks are required.
 * @name: in the DRIVES text
 * @params: the parameter table
 * @param_count: its rows
 * @defaults: of the options
 * @inertia_idn: the parameter with the inertia, in kg mm^2
 * @cycle_valid: whether it can run at a cycle of so many ns
 * @check_write: judge a number within its limits; returns 0 or an &enum model_error
 * @refresh: bring a parameter up to date before it is read
 * @tick: called in each cycle of CP3 and CP4, before the AT is made
 * @command_cycles: how long a procedure command takes, or %MODEL_FOREVER
 * @command_finish: carry a command out when its time is up; returns whether it succeeded
 */
struct model_drive_type {
	const char *name;
	const struct model_param *params;
	unsigned int param_count;
	s32 defaults[MODEL_OPTIONS];
	u16 inertia_idn;
	bool (*cycle_valid)(u32 cycle);
	u16 (*check_write)(struct model_drive *drive, const struct model_param *param, s64 number);
	void (*refresh)(struct model_drive *drive, const struct model_param *param);
	void (*tick)(struct model_drive *drive);
	u32 (*command_cycles)(struct model_drive *drive, u16 idn);
	bool (*command_finish)(struct model_drive *drive, u16 idn);
};

extern const struct model_drive_type model_generic;

/* The cyclic data of the AT, or of the drive's record in the MDT. */
struct model_layout {
	unsigned int count;
	unsigned int bytes;
	struct model_field {
		s64 *number;
		u16 idn;
		u8 size;
		bool is_signed;
	} field[MODEL_MAX_CYCLIC_IDNS];
};

/**
 * struct model_service - the service channel
 * @status: its bits of the status word
 * @reply: the service word of the AT
 * @control: the control word of the step in hand
 * @word: and its service word
 * @pending: that step is not finished
 * @delay: cycles until it is acknowledged
 * @busy: cycles from then until it is finished
 * @frozen: injected: acknowledge nothing
 * @stuck: injected: finish nothing
 * @open: the open IDN, or NULL
 * @access: element and direction of the transfer under way
 * @done: its words so far
 * @total: its words in all
 * @head: a number, or the two lengths of a list
 * @source: the items of the list being read
 * @long_buffer: from the pool, while a long list is being written
 * @buffer: holds a short list until all of it has come
 */
struct model_service {
	u16 status;
	u16 reply;
	u16 control;
	u16 word;
	bool pending;
	u32 delay;
	u32 busy;
	bool frozen;
	bool stuck;
	const struct model_param *open;
	u16 access;
	unsigned int done;
	unsigned int total;
	u8 head[8];
	const u8 *source;
	u8 *long_buffer;
	u8 buffer[MODEL_SHORT_LIST];
};

/* A procedure command that is set. */
struct model_command {
	u16 idn;
	u16 status;
	u32 cycles_left;
};

/* How one quantity appears on the bus. The scale leads from counts to the axis's units. */
struct model_scaling {
	struct model_scale scale;
	const char *unit;
	u16 factor;
	u8 decimals;
};

enum model_axis_state {
	MODEL_AXIS_OFF,
	MODEL_AXIS_HALTED,
	MODEL_AXIS_FOLLOWING,
	MODEL_AXIS_STOPPING,
};

#define MODEL_REVOLUTION_BITS 32
#define MODEL_RATED_TORQUE    1000000
#define MODEL_RATED_NM	      5

/**
 * struct model_axis - the motor and its controller
 * @state: what the control word has made of it
 * @mode_number: 0 for the primary operation mode
 * @position: in 2^-32 revolutions
 * @velocity: the same per second
 * @torque: in millionths of the rated torque
 * @class3: the bits of S-0-0013 that the last step produced
 * @tracking: the position loop was closed in the last step
 * @command: the position command of that step, as on the bus
 * @target_counts: the same without wrapping
 * @target: the same in the unit of @position
 * @period: the length of a step, in ns
 * @inertia: in kg mm^2
 * @travel: from a velocity to the distance of a step
 * @push: from a torque to the change of velocity in a step
 */
struct model_axis {
	enum model_axis_state state;
	unsigned int mode_number;
	s64 position;
	s64 velocity;
	s64 torque;
	u16 class3;
	bool tracking;
	s64 command;
	s64 target_counts;
	s64 target;
	u32 period;
	const s64 *inertia;
	struct model_scale travel;
	struct model_scale push;
};

/**
 * struct model_drive - one drive
 * @spec: type, address and options
 * @pool: the ring's buffers for long lists
 * @baud: the rate at which it is receiving
 * @cycle: the ring's cycle count, for the trace
 * @phase: the communication phase
 * @awaits_cp0: it has dropped out, and ignores all phases until it has seen CP0
 * @ready: the check for the next phase has passed
 * @addressed: in CP1 or CP2, the last MDT was for it
 * @answers: it sends an AT in this cycle
 * @got_mdt: a valid MDT has come in this cycle
 * @settled: the axis is off and still, and the feedback values say so
 * @lost_msts: in a row
 * @lost_mdts: in a row
 * @control: the last control word of CP4
 * @changes: the change bits of the status word for classes 2 and 3
 * @fault_cause: injected: class 1 bits that S-0-0099 cannot clear
 * @warnings: injected: class 2 bits
 * @control_signal: where the real-time control bits go, or NULL
 * @status_signal: where the real-time status bits come from, or NULL
 * @command_count: the entries of @commands in use
 * @commands: the procedure commands that are set
 * @service: the service channel
 * @axis: the motor
 * @scaling: by &enum model_quantity
 * @first_scaling: @scaling at power-up, in which the table gives its values
 * @at: the layout that S-0-0127 accepted
 * @mdt: likewise
 * @values: one for each row of the table
 * @s: the numbers of the first standard IDNs, whether or not the table shows them
 * @trace: what it saw
 */
struct model_drive {
	struct model_spec spec;
	struct model_pool *pool;
	unsigned int baud;
	u32 cycle;
	unsigned int phase;
	bool awaits_cp0;
	bool ready;
	bool addressed;
	bool answers;
	bool got_mdt;
	bool settled;
	unsigned int lost_msts;
	unsigned int lost_mdts;
	u16 control;
	u16 changes;
	u16 fault_cause;
	u16 warnings;
	s64 *control_signal[2];
	s64 *status_signal[2];
	unsigned int command_count;
	struct model_command commands[MODEL_MAX_COMMANDS];
	struct model_service service;
	struct model_axis axis;
	struct model_scaling scaling[MODEL_QUANTITIES];
	struct model_scaling first_scaling[MODEL_QUANTITIES];
	struct model_layout at;
	struct model_layout mdt;
	struct model_value *values;
	s64 s[MODEL_DIRECT_IDNS];
	struct model_trace trace;
};

/* The operation mode that the control word asks for. */
static inline s64 model_selected_mode(const struct model_drive *drive)
{
	unsigned int number = model_mode_number(drive->control);

	return number <= S_LAST_MODE - S_MODE ? drive->s[S_MODE + number] : MODEL_MODE_NONE;
}

/* One of the drive's times, in ns. */
static inline s64 model_time(const struct model_drive *drive, enum model_idn idn)
{
	return drive->s[idn] * MODEL_NS_PER_US;
}

/* drive.c: phases and telegrams */
struct model_drive *model_drive_create(const struct model_host *host, const struct model_spec *spec,
				       struct model_pool *pool);
void model_drive_mst(struct model_drive *drive, const struct model_frame *mst, u32 elapsed);
void model_drive_at(struct model_drive *drive, struct model_frame *at);
void model_drive_mdt(struct model_drive *drive, const struct model_frame *mdt);
void model_drive_silence(struct model_drive *drive);

/* status.c: diagnostics, real-time bits and the status word */
__printf(2, 3) void model_say(struct model_drive *drive, const char *format, ...);
void model_fault(struct model_drive *drive, u16 class1, const char *text);
void model_interface_fault(struct model_drive *drive, u16 error, const char *text);
void model_reset_faults(struct model_drive *drive);
void model_set_class(struct model_drive *drive, enum model_idn idn, u16 bits);
void model_class_read(struct model_drive *drive, u16 idn);
u16 model_signal_assign(struct model_drive *drive, u16 idn, s64 signal);
void model_signals_take(struct model_drive *drive);
u16 model_status_word(struct model_drive *drive);

/* service.c */
void model_service_take(struct model_drive *drive, u16 control, u16 word);
void model_service_tick(struct model_drive *drive);
void model_service_reset(struct model_drive *drive);

/* command.c */
u16 model_command_write(struct model_drive *drive, u16 idn, s64 request);
u16 model_command_status(struct model_drive *drive, u16 idn);
bool model_commands_changed(const struct model_drive *drive);
void model_commands_tick(struct model_drive *drive);
void model_commands_cancel(struct model_drive *drive);
bool model_standard_command(struct model_drive *drive, u16 idn);

/* check.c */
bool model_layout_has(const struct model_layout *layout, u16 idn);
bool model_check_cp3(struct model_drive *drive);
bool model_check_cp4(struct model_drive *drive);

/* scaling.c */
void model_scaling_init(struct model_drive *drive);
bool model_scaling_valid(u16 idn, s64 type);
void model_scaling_written(struct model_drive *drive, u16 idn);
bool model_is_modulo(const struct model_drive *drive);
s64 model_wrap(const struct model_drive *drive, s64 counts);
s64 model_distance(const struct model_drive *drive, s64 from, s64 to);

static inline s64 model_from_counts(const struct model_drive *drive, enum model_quantity quantity,
				    s64 counts)
{
	return model_times(&drive->scaling[quantity].scale.to, counts);
}

static inline s64 model_to_counts(const struct model_drive *drive, enum model_quantity quantity,
				  s64 value)
{
	return model_times(&drive->scaling[quantity].scale.from, value);
}

/* axis.c */
s64 model_axis_position(const struct model_drive *drive);
s64 model_axis_velocity(const struct model_drive *drive);
void model_axis_sample(struct model_drive *drive);
void model_axis_step(struct model_drive *drive, u32 period);
void model_axis_shift(struct model_drive *drive, s64 counts);
void model_axis_freeze(struct model_drive *drive);

#endif /* MODEL_DRIVE_H */
