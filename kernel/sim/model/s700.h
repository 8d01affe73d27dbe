/* SPDX-License-Identifier: GPL-2.0 */
/*
 * What the parts of the Kollmorgen S700 share.
 */
#ifndef MODEL_S700_H
#define MODEL_S700_H

#include "procedure.h"

enum s700_idn {
	S_NEGATIVE_TORQUE_LIMIT = 83,
	S_OVERRIDE = 108,
	S_MOTOR_PEAK = 109,
	S_MOTOR_STALL = 111,
	S_EXTERNAL_LINES = 117,
	S_SPEED_UP = 136,
	S_SLOW_DOWN = 137,
	S_MULTIPLICATION = 257,
	S_SWITCH_DISTANCE = 298,
	S_VELOCITY_ERROR = 347,
	S_DIAGNOSTIC_NUMBER = 390,
	S_SET_ABSOLUTE = 447,
	S_EXTENDED_PROBING = 509,
	S_PROBE_DIFFERENCE = 510,     /* the first of two */
	P_INPUT_MODE = MODEL_P(3000), /* the first of four */
	P_SOFTWARE_LIMITS = MODEL_P(3004),
	P_OUTPUT_MODE = MODEL_P(3005),	  /* the first of two */
	P_OUTPUT_TRIGGER = MODEL_P(3007), /* the first of two */
	P_FEEDBACK_TYPE = MODEL_P(3010),
	P_EMULATION = MODEL_P(3011),
	P_PROBE_DIFFERENCE = MODEL_P(3012), /* the first of two */
	P_LIMIT_FAULTS = MODEL_P(3015),
	P_NO_COLD_START = MODEL_P(3016),
	P_FEEDBACK_SOURCE = MODEL_P(3017),
	P_STOP_RAMP = MODEL_P(3022),
	P_CHECKSUM = MODEL_P(3026),
	P_HOMING_MODE = MODEL_P(3027),
	P_ANY_ENABLE_ORDER = MODEL_P(3028),
	P_INPUT = MODEL_P(3030),  /* the first of four */
	P_OUTPUT = MODEL_P(3036), /* the first of two */
	P_BOTH_PROBES = MODEL_P(3038),
	P_USE_BOTH_PROBES = MODEL_P(3039),
	P_SWITCHES_ON = MODEL_P(3041),
	P_SWITCH_ENABLES = MODEL_P(3042),
	P_SWITCH_POLARITY = MODEL_P(3043),
	P_SWITCH_ONE_SHOT = MODEL_P(3044),
	P_MOTOR_NUMBER = MODEL_P(3046),
	P_CAM_MODE = MODEL_P(3047),
	P_CAM_LEAD = MODEL_P(3048), /* the first of two */
	P_CAMS_OFF = MODEL_P(3057), /* the first of two */
	P_DISTORTIONS = MODEL_P(3060),
	P_MARKER_SOURCE = MODEL_P(3067),
	P_HOMING_DIRECTION = MODEL_P(3068),
	P_IO_SUMMARY = MODEL_P(3075),
	P_REARM = MODEL_P(3076),
};

/* Of P-0-3010 */
#define S700_RESOLVER 0

/* The entries of the drive's @own. */
enum s700_state {
	S700_IS_WARM,
	S700_WARM_UNTIL,
	S700_WAS_MODULO,
	S700_ENABLE_FROM,
	S700_FORCED_RANGE,
	S700_SEEN_CLASS2,
	S700_SEEN_CLASS3,
	S700_MAKER_CHANGES,
	S700_RESET_LEVEL,
	S700_PROBES_READY,
	S700_ONE_SHOTS,
};

/* s700_io.c */
u16 model_s700_check_io(struct model_drive *drive, u16 idn, s64 number);
void model_s700_io_written(struct model_drive *drive, u16 idn);
void model_s700_io_tick(struct model_drive *drive);
u16 model_s700_home(struct model_drive *drive, u32 age);
u16 model_s700_find_marker(struct model_drive *drive, u32 age);
void model_s700_displace(struct model_drive *drive);
u16 model_s700_probe(struct model_drive *drive, u32 age);

/* s700_run_up.c */
void model_s700_check(struct model_verdict *verdict);
void model_s700_check_start(struct model_drive *drive);
u16 model_s700_check_run(struct model_drive *drive, u32 age);
void model_s700_check_end(struct model_drive *drive);
bool model_s700_reset(struct model_drive *drive);
bool model_s700_load_defaults(struct model_drive *drive);
bool model_s700_save(struct model_drive *drive);

#endif /* MODEL_S700_H */
