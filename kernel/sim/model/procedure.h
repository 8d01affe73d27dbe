/* SPDX-License-Identifier: GPL-2.0 */
/*
 * The standard's procedure commands, in parts from which a type can build its own.
 */
#ifndef MODEL_PROCEDURE_H
#define MODEL_PROCEDURE_H

#include "drive.h"

/* S-0-0147 */
enum model_homing_bit {
	MODEL_HOME_BACKWARD = 0x001,
	MODEL_SWITCH_ON_DRIVE = 0x004,
	MODEL_ENABLE_ALONE = 0x010,
	MODEL_NO_SWITCH = 0x020,
	MODEL_NO_MARKER = 0x040,
	MODEL_STOP_ON_POINT = 0x080,
	MODEL_USE_LIMIT = 0x200,
};

/* Long enough for a master that polls at once to find a command still running. */
#define MODEL_SHORT_COMMAND 3

static inline u16 model_outcome(bool succeeded)
{
	return succeeded ? MODEL_COMMAND_DONE : MODEL_COMMAND_FAILED;
}

/* homing.c */
void model_homing_start(struct model_drive *drive);
u16 model_home(struct model_drive *drive, u16 method);
u16 model_homing_run(struct model_drive *drive, u32 age);
void model_homing_end(struct model_drive *drive);
void model_marker_start(struct model_drive *drive);
u16 model_marker_run(struct model_drive *drive, u32 age);
bool model_displacement_finish(struct model_drive *drive);
void model_referencing_start(struct model_drive *drive);
u16 model_referencing_run(struct model_drive *drive, u32 age);
void model_referencing_end(struct model_drive *drive);
u16 model_set_coordinate(struct model_drive *drive, u16 idn, s64 counts);

/* spindle.c */
void model_spindle_start(struct model_drive *drive);
u16 model_spindle_run(struct model_drive *drive, u32 age);
void model_spindle_end(struct model_drive *drive);
void model_spindle_written(struct model_drive *drive, u16 idn);

/* probe.c */
u8 model_probe(struct model_drive *drive, unsigned int probe, bool armed, bool continuous);
u16 model_probing_run(struct model_drive *drive, u32 age);
void model_probing_end(struct model_drive *drive);

#endif /* MODEL_PROCEDURE_H */
