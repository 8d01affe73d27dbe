/* SPDX-License-Identifier: GPL-2.0 */
/*
 * Lets the model judge a slot plan: generic drives are run up to CP4 with it. For host tests.
 *
 * This header brings none of the model's with it, so it mixes with the master's.
 */
#ifndef SELFTESTS_MODEL_JUDGE_H
#define SELFTESTS_MODEL_JUDGE_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#define MODEL_JUDGE_MAX_DATA 48

/**
 * struct model_judge_drive - one drive; times are in microseconds
 * @t1min: S-0-0003
 * @tatmt: S-0-0004
 * @tmtsy: S-0-0088
 * @tmtsg: S-0-0090
 * @t5: S-0-0005
 * @tatat: S-0-0087
 * @slave: 0 if it is alone; drives with the same other number form one slave
 * @at_bytes: cyclic data, without status and service word: even, to %MODEL_JUDGE_MAX_DATA
 * @mdt_bytes: likewise. The records lie in the MDT in the order of the drives.
 * @t1: its slot
 */
struct model_judge_drive {
	uint16_t t1min, tatmt, tmtsy, tmtsg, t5, tatat;
	uint8_t slave;
	uint16_t at_bytes, mdt_bytes;
	uint16_t t1;
};

/**
 * struct model_judge_ring - a ring with its plan
 * @baud: 2, 4, 8 or 16
 * @cycle_ns: 62,500, 125,000 or a multiple of 250,000; drives refuse any other
 * @t2: in microseconds
 * @t3: likewise
 * @t4: likewise
 * @count: 1 to 254
 * @drives: in fibre order
 */
struct model_judge_ring {
	unsigned int baud;
	uint32_t cycle_ns;
	uint16_t t2, t3, t4;
	unsigned int count;
	const struct model_judge_drive *drives;
};

bool model_judge(const struct model_judge_ring *ring, char *why, size_t size);

#endif /* SELFTESTS_MODEL_JUDGE_H */
