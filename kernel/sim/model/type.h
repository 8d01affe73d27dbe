/* SPDX-License-Identifier: GPL-2.0 */
/*
 * A make of drive: its parameter table, and where it departs from the common code.
 */
#ifndef MODEL_TYPE_H
#define MODEL_TYPE_H

#include "param.h"
#include "spec.h"

struct model_limits;
struct model_verdict;

enum model_trait {
	MODEL_NUMBERED_FAULTS = 0x001, /* S-0-0129 is the first fault's number, not a set of bits */
	MODEL_ONE_COMMAND = 0x002,     /* no procedure command starts while another is set */
	MODEL_BASIC_ERRORS = 0x004,    /* the service channel has no error code above 0x7008 */
	MODEL_LATE_DATA = 0x008,       /* cyclic data counts from the second cycle of CP4 */
	MODEL_COLD_AT_FIRST = 0x010,   /* it boots when the ring is built, and repeats meanwhile */
	MODEL_STEP_DOWN_FAULT = 0x020, /* even an orderly return to CP0 is a class 1 error */
	MODEL_EARLY_CYCLE_2MS = 0x040, /* CP1 and CP2 run at 2 ms only */
	MODEL_COUNTS_MDTS_IN_CP3 = 0x080,
	MODEL_FEED_IN_COUNTS = 0x100, /* S-0-0123 is in the position scaling */
	MODEL_GEAR_AT_MOTOR = 0x200,  /* positions at the motor get the inverse of the gear */
	MODEL_RAMP_TIMES = 0x400,     /* unscaled accelerations are times in ms */
	MODEL_ONE_RESOLUTION = 0x800, /* S-0-0079 holds for the preferred rotary scaling too */
};

/**
 * struct model_procedure - what a procedure command does
 * @idn: the command; 0 ends an array
 * @start: optional: called as the master sets it
 * @finish: carries a short command out, a few cycles later; returns whether it succeeded
 * @run: in place of @finish: called in each cycle, with their count from 1, for as long as it
 *       returns %MODEL_COMMAND_RUNNING
 * @end: optional: called as it is cancelled
 */
struct model_procedure {
	u16 idn;
	void (*start)(struct model_drive *drive);
	bool (*finish)(struct model_drive *drive);
	u16 (*run)(struct model_drive *drive, u32 age);
	void (*end)(struct model_drive *drive);
};

/* The rows are in rising order of IDN. */
struct model_table {
	const struct model_param *rows;
	unsigned int count;
};

/**
 * struct model_drive_type - a make of drive. The hooks from @commission on are optional.
 * @name: in the DRIVES text
 * @table: its parameters
 * @defaults: of the options
 * @traits: &enum model_trait
 * @rates: the sum of the baud rates that it can run at
 * @last_address: the highest that can be set
 * @telegrams: bit N is set if it has telegram type N
 * @absent_status: bits of the status word that it never sets
 * @absent_class3: the same for S-0-0013
 * @inertia_idn: the parameter with the inertia in kg mm^2, or 0
 * @deviation_code: S-0-0129 for an excessive following error
 * @procedures: those that the standard lacks or that it does differently
 * @cycle_valid: whether it can run at a cycle of so many ns
 * @sync_instant: ns from the MST at which it takes the commands whatever t3 is; 0 for t3
 * @check_write: judge a number within its limits; returns 0 or an &enum model_error
 * @commission: apply the options to a new drive, with model_put_number()
 * @loaded: many values have changed at once, as at power-up
 * @written: a number was written
 * @refresh: bring a parameter up to date before it is read; returns 0 or an &enum model_error
 * @tick: called after the feedback was captured, before the AT is made
 * @lay_out: map the cyclic data, in place of S-0-0015, S-0-0016 and S-0-0024
 * @check: add to S-0-0127 or S-0-0128, whichever belongs to the phase
 * @interlock: in place of the plain hardware enable: keep the axis's @powered up to date, and
 *             return whether there may be torque. It may amend the control word.
 * @limit: adjust the limits of this cycle
 * @overtravel: in place of the standard error: the axis has run onto a limit switch
 */
struct model_drive_type {
	const char *name;
	const struct model_table *table;
	s32 defaults[MODEL_OPTIONS];
	u16 traits;
	u8 rates;
	u8 last_address;
	u16 telegrams;
	u16 absent_status;
	u16 absent_class3;
	u16 inertia_idn;
	u16 deviation_code;
	const struct model_procedure *procedures;
	bool (*cycle_valid)(u32 cycle);
	u32 (*sync_instant)(const struct model_drive *drive);
	u16 (*check_write)(struct model_drive *drive, const struct model_param *param, s64 number);
	void (*commission)(struct model_drive *drive);
	void (*loaded)(struct model_drive *drive);
	void (*written)(struct model_drive *drive, u16 idn);
	u16 (*refresh)(struct model_drive *drive, const struct model_param *param);
	void (*tick)(struct model_drive *drive);
	void (*lay_out)(struct model_verdict *verdict);
	void (*check)(struct model_verdict *verdict);
	bool (*interlock)(struct model_drive *drive);
	void (*limit)(struct model_drive *drive, struct model_limits *limits);
	void (*overtravel)(struct model_drive *drive);
};

/* The defaults that all types share. */
#define MODEL_PLAIN_MACHINE                                                          \
	[MODEL_OPT_PROBE1] = MODEL_ABSENT, [MODEL_OPT_PROBE2] = MODEL_ABSENT,        \
	[MODEL_OPT_LIMIT_LOW] = MODEL_ABSENT, [MODEL_OPT_LIMIT_HIGH] = MODEL_ABSENT, \
	[MODEL_OPT_ENABLE] = 1

extern const struct model_drive_type model_generic, model_s700, model_bmaxx, model_v_regler;
extern const struct model_table model_generic_table, model_s700_table, model_bmaxx_table,
	model_v_regler_table;

#endif /* MODEL_TYPE_H */
