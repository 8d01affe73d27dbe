/* SPDX-License-Identifier: GPL-2.0 */
/*
 * Which drives are on a ring, and how they are set up.
 */
#ifndef MODEL_SPEC_H
#define MODEL_SPEC_H

#include "base.h"

#define MODEL_MAX_SPEC_TEXT 32768
#define MODEL_ERROR_SIZE    200

struct model_drive_type;

enum model_option {
	MODEL_OPT_T1MIN,
	MODEL_OPT_TATMT,
	MODEL_OPT_TMTSY,
	MODEL_OPT_TMTSG,
	MODEL_OPT_T5,
	MODEL_OPT_TATAT,
	MODEL_OPT_POSITION,
	MODEL_OPT_MODE,
	MODEL_OPT_DELAY,
	MODEL_OPT_BUSY,
	MODEL_OPT_BAUD,
	MODEL_OPT_MULTIAXIS,
	MODEL_OPTIONS
};

/**
 * struct model_spec - one drive
 * @type: its make
 * @option: by &enum model_option
 * @address: on the ring
 * @next_address: of the next drive in its slave; its own if it is alone
 * @slave: the same number for all drives of one slave
 */
struct model_spec {
	const struct model_drive_type *type;
	s32 option[MODEL_OPTIONS];
	u8 address;
	u8 next_address;
	u8 slave;
};

unsigned int model_parse(const char *text, struct model_spec *specs, char *error);

#endif /* MODEL_SPEC_H */
