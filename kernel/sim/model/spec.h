/* SPDX-License-Identifier: GPL-2.0 */
/*
 * Which drives are on a ring, and how they are set up.
 */
#ifndef MODEL_SPEC_H
#define MODEL_SPEC_H

#include "word.h"

#define MODEL_MAX_SPEC_TEXT 32768
#define MODEL_ERROR_SIZE    400
/* The value "none" of an option that places a switch. */
#define MODEL_ABSENT (-0x7fffffff - 1)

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
	MODEL_OPT_HOME,
	MODEL_OPT_HOME_SIDE,
	MODEL_OPT_MARKER,
	MODEL_OPT_PROBE1,
	MODEL_OPT_PROBE2,
	MODEL_OPT_PROBE_WIDTH,
	MODEL_OPT_LIMIT_LOW,
	MODEL_OPT_LIMIT_HIGH,
	MODEL_OPT_ENABLE,
	MODEL_OPT_BOOT,
	MODEL_OPT_CHARGE,
	MODEL_OPT_JITTER,
	MODEL_OPT_WARM_START,
	MODEL_OPT_RESOLVER,
	MODEL_OPT_ITEM_LENGTHS,
	MODEL_OPT_CYCLE,
	MODEL_OPT_LAYOUT,
	MODEL_OPT_SYNC_BIT,
	MODEL_OPT_ANY_SIGNAL,
	MODEL_OPT_STUCK_CHANGES,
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
const char *model_parse_setting(const struct model_spec *spec, struct model_word name,
				struct model_word digits, enum model_option *option, s32 *value);

#endif /* MODEL_SPEC_H */
