// SPDX-License-Identifier: LGPL-2.1-or-later
/*
 * The timing needs of the drives that a ring file can name, from their manuals.
 */
#include "config.h"

static const struct drive_model models[] = {
	{
		/* Each figure is the largest of those below. */
		.name = "unknown",
		.needs = { .t1min = 80, .tatmt = 50, .t5 = 200, .tmtsy = 80, .tmtsg = 80 },
		.fast_t1min = 80,
	},
	{
		.name = "generic",
		.needs = { .t1min = 4, .tatmt = 2, .t5 = 10, .tmtsy = 2, .tmtsg = 2 },
		.fast_t1min = 4,
	},
	{
		.name = "s700",
		.needs = { .t1min = 12, .tatmt = 12, .t5 = 200, .tmtsy = 50, .tmtsg = 50 },
		.fast_t1min = 4,
		.strict_t1min = true,
	},
	{
		.name = "bmaxx",
		.needs = { .t1min = 80, .tatmt = 50, .t5 = 10, .tmtsy = 80, .tmtsg = 80 },
		.fast_t1min = 80,
		.grid = 125,
	},
	{
		/* Its manual gives no tMTSY and tMTSG; these are the b maXX's. */
		.name = "v-regler",
		.needs = { .t1min = 20, .tatmt = 10, .t5 = 80, .tmtsy = 80, .tmtsg = 80 },
		.fast_t1min = 20,
	},
};

const struct drive_model *sercos_model(unsigned int index)
{
	return index < ARRAY_SIZE(models) ? &models[index] : NULL;
}
