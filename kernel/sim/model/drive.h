/* SPDX-License-Identifier: GPL-2.0 */
/*
 * A drive. The behaviour that the standard lays down is common code; a type adds its parameter
 * table and a few hooks.
 */
#ifndef MODEL_DRIVE_H
#define MODEL_DRIVE_H

#include "axis.h"
#include "frame.h"
#include "trace.h"
#include "type.h"

#define MODEL_MAX_CYCLIC_BYTES 48
#define MODEL_MAX_CYCLIC_IDNS  (MODEL_MAX_CYCLIC_BYTES / 2)
#define MODEL_MAX_COMMANDS     8
#define MODEL_OWN_STATE	       12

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
 * @seed: of the option "jitter"
 * @open: the open IDN, or NULL
 * @access: element and direction of the transfer under way
 * @done: its words so far
 * @total: its words in all
 * @head: a number, or the two lengths of a list
 * @source: the items of the list being read
 * @length: their bytes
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
	u32 seed;
	const struct model_param *open;
	u16 access;
	unsigned int done;
	unsigned int total;
	u8 head[8];
	const u8 *source;
	u16 length;
	u8 *long_buffer;
	u8 buffer[MODEL_SHORT_LIST];
};

/* A procedure command that is set. */
struct model_command {
	u16 idn;
	u16 status;
	u32 age;
	const struct model_procedure *procedure;
};

/* How one quantity appears on the bus. The scale leads from counts to the axis's units. */
struct model_scaling {
	struct model_scale scale;
	struct model_scale gearless;
	const char *unit;
	u64 factor;
	int decimals;
};

/* The progress of S-0-0148 and S-0-0172. */
struct model_homing {
	unsigned int stage;
	u16 method;
	s64 point;
	s64 new_origin;
	bool commands_shifted;
};

/* The progress of S-0-0152. */
struct model_spindle {
	unsigned int stage;
	s64 goal;
	s64 offset;
	bool was_turning;
};

/* The move of drive-internal interpolation: S-0-0258 as last taken, and where that is. */
struct model_interpolation {
	s64 target;
	s64 goal;
};

enum model_nonsense {
	MODEL_SENSE,
	MODEL_WRONG_LENGTHS,
	MODEL_ENDLESS_LISTS,
	MODEL_WILD_TEXTS,
	MODEL_RANDOM_REPLIES,
};

/**
 * struct model_injected - what the side door has done to a drive; it outlasts a restart
 * @fault_cause: class 1 bits that S-0-0099 cannot clear
 * @fault_code: S-0-0129 for them
 * @warnings: class 2 bits
 * @frozen: the service channel acknowledges nothing
 * @stuck: it finishes nothing
 * @mute: the drive sends no AT
 * @nonsense: what the service channel answers
 * @seed: of that nonsense
 */
struct model_injected {
	u16 fault_cause;
	u16 fault_code;
	u16 warnings;
	bool frozen;
	bool stuck;
	bool mute;
	enum model_nonsense nonsense;
	u32 seed;
};

/* The state of one transition check. */
struct model_verdict {
	struct model_drive *drive;
	struct model_value *invalid;
	bool failed;
};

/**
 * struct model_drive - one drive
 * @spec: type, address and options
 * @pool: the ring's buffers for long lists
 * @baud: the rate at which it is receiving
 * @cycle: the ring's cycle count, for the trace
 * @injected: faults
 * @machine: what the axis moves
 * @first_scaling: @scaling as delivered, in which the table and the options give their values
 * @values: one for each row of the table
 * @trace: what it saw
 * @phase: the communication phase. A restart clears this and all that follows.
 * @uptime: ns of ring time since power-up
 * @booting: it does not listen yet
 * @dark: nor does it repeat
 * @must_restart: it has decided to
 * @cp4_cycles: begun in this CP4; stops counting soon
 * @awaits_cp0: it has dropped out, and ignores all phases until it has seen CP0
 * @ready: the check for the next phase has passed
 * @addressed: in CP1 or CP2, the last MDT was for it
 * @answers: it sends an AT in this cycle
 * @got_mdt: a valid MDT has come in this cycle
 * @settled: the axis is off and still, and the feedback values say so
 * @lost_msts: in a row
 * @lost_mdts: in a row
 * @sync_bit_age: MDTs in a row that had the same control bit 10
 * @control: the last control word of CP4
 * @commanded: @control has come from the master, in this CP4
 * @changes: the change bits of the status word for classes 2 and 3
 * @class2: S-0-0012 while it is being worked out
 * @class3: the same for S-0-0013
 * @signals_held: the real-time bits are not updated in this cycle
 * @control_signal: where the real-time control bits go, or NULL
 * @status_signal: where the real-time status bits come from, or NULL
 * @command_count: the entries of @commands in use
 * @commands: the procedure commands that are set
 * @service: the service channel
 * @axis: the motor
 * @scaling: by &enum model_quantity
 * @at: the layout that S-0-0127 accepted
 * @mdt: likewise
 * @homing: for homing.c
 * @spindle: for spindle.c
 * @interpolation: for interpolation.c
 * @own: for the type, which names the entries
 * @s: the numbers of the first standard IDNs, whether or not the table shows them
 */
struct model_drive {
	struct model_spec spec;
	struct model_pool *pool;
	unsigned int baud;
	u32 cycle;
	struct model_injected injected;
	struct model_machine machine;
	struct model_scaling first_scaling[MODEL_QUANTITIES];
	struct model_value *values;
	struct model_trace trace;

	unsigned int phase;
	u64 uptime;
	bool booting;
	bool dark;
	bool must_restart;
	u8 cp4_cycles;
	bool awaits_cp0;
	bool ready;
	bool addressed;
	bool answers;
	bool got_mdt;
	bool settled;
	unsigned int lost_msts;
	unsigned int lost_mdts;
	unsigned int sync_bit_age;
	u16 control;
	bool commanded;
	u16 changes;
	u16 class2;
	u16 class3;
	bool signals_held;
	s64 *control_signal[2];
	s64 *status_signal[2];
	unsigned int command_count;
	struct model_command commands[MODEL_MAX_COMMANDS];
	struct model_service service;
	struct model_axis axis;
	struct model_scaling scaling[MODEL_QUANTITIES];
	struct model_layout at;
	struct model_layout mdt;
	struct model_homing homing;
	struct model_spindle spindle;
	struct model_interpolation interpolation;
	s64 own[MODEL_OWN_STATE];
	s64 s[MODEL_DIRECT_IDNS];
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

static inline bool model_has_trait(const struct model_drive *drive, enum model_trait trait)
{
	return drive->spec.type->traits & trait;
}

static inline bool model_input(const struct model_drive *drive, enum model_input input)
{
	return drive->machine.levels & BIT(input);
}

/* Whether the DC link has been up for long enough. */
static inline bool model_is_charged(const struct model_drive *drive)
{
	return drive->uptime >= drive->spec.option[MODEL_OPT_CHARGE] * MODEL_NS_PER_MS;
}

/* @value, with the sign that a bit of a polarity parameter gives it. */
static inline s64 model_polar(const struct model_drive *drive, enum model_idn idn,
			      enum model_polarity bit, s64 value)
{
	return drive->s[idn] & bit ? -value : value;
}

/* drive.c: power, phases and telegrams */
struct model_drive *model_drive_create(const struct model_host *host, const struct model_spec *spec,
				       struct model_pool *pool);
void model_drive_restart(struct model_drive *drive);
void model_drive_swap(struct model_drive *drive);
void model_drive_mst(struct model_drive *drive, const struct model_frame *mst, u32 elapsed);
void model_drive_at(struct model_drive *drive, struct model_frame *at);
void model_drive_mdt(struct model_drive *drive, const struct model_frame *mdt);
void model_drive_silence(struct model_drive *drive);

/* status.c: diagnostics, real-time bits and the status word */
__printf(2, 3) void model_say(struct model_drive *drive, const char *format, ...);
void model_fault(struct model_drive *drive, u16 class1, const char *text);
void model_maker_fault(struct model_drive *drive, u16 class1, u16 code, const char *text);
void model_injected_fault(struct model_drive *drive);
void model_interface_fault(struct model_drive *drive, u16 error, const char *text);
bool model_reset_faults(struct model_drive *drive);
void model_set_class(struct model_drive *drive, enum model_idn idn, u16 bits);
void model_class_read(struct model_drive *drive, u16 idn);
u16 model_signal_assign(struct model_drive *drive, u16 idn, s64 signal);
void model_signals_connect(struct model_drive *drive);
void model_signals_take(struct model_drive *drive);
u16 model_status_word(struct model_drive *drive);

/* service.c */
void model_service_take(struct model_drive *drive, u16 control, u16 word);
void model_service_tick(struct model_drive *drive);
void model_service_reset(struct model_drive *drive);
void model_service_offer(struct model_service *service, const void *items, u16 length,
			 u16 capacity);

/* nonsense.c */
void model_nonsense_list(struct model_drive *drive, bool is_text);
void model_nonsense_reply(struct model_drive *drive);

/* command.c */
u16 model_command_write(struct model_drive *drive, u16 idn, s64 request);
u16 model_command_status(struct model_drive *drive, u16 idn);
bool model_commands_changed(const struct model_drive *drive);
void model_commands_tick(struct model_drive *drive);
void model_commands_cancel(struct model_drive *drive);

/* check.c */
bool model_layout_has(const struct model_layout *layout, u16 idn);
void model_require(struct model_verdict *verdict, bool condition, u16 idn, const char *otherwise);
const char *model_map(struct model_drive *drive, bool in_at, u16 idn);
bool model_check_cp3(struct model_drive *drive);
bool model_check_cp4(struct model_drive *drive);

/* scaling.c */
void model_scaling_init(struct model_drive *drive);
void model_scaling_update(struct model_drive *drive);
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

#endif /* MODEL_DRIVE_H */
