// SPDX-License-Identifier: GPL-2.0
/*
 * The generic drive: quick, strict, and without quirks.
 */
#include "procedure.h"

enum {
	P_CYCLE_COUNT = MODEL_P(19),
	P_INERTIA = MODEL_P(20),
	P_TEST_COMMAND = MODEL_P(40),
	P_TEST_CYCLES = MODEL_P(41),
	P_TEST_FAILS = MODEL_P(42),
	P_SEEN_MDTS = MODEL_P(50),
	P_SEEN_CHANGES = MODEL_P(51),
	P_SEEN_CHECKSUM = MODEL_P(52),
	P_SEEN_REPEATS = MODEL_P(53),
	P_SEEN_MAX_STEP = MODEL_P(54),
	P_SEEN_ENABLES = MODEL_P(55),
};

enum own_state {
	CYCLE_COUNT_IS_CYCLIC,
};

static bool cycle_valid(u32 cycle)
{
	return cycle == 62500 || cycle == 125000 || !(cycle % 250000);
}

static bool mode_valid(s64 mode)
{
	s64 kind = mode & MODEL_MODE_MASK;
	s64 allowed = MODEL_MODE_MASK | MODEL_MODE_BY_SERVICE;

	if (kind >= MODEL_MODE_POSITION)
		allowed |= MODEL_MODE_NO_LAG;
	return kind <= MODEL_MODE_LAST_POSITION && !(mode & ~allowed);
}

static u16 check_write(struct model_drive *drive, const struct model_param *param, s64 number)
{
	(void)drive;
	if (param->idn >= S_MODE && param->idn <= S_LAST_MODE && !mode_valid(number))
		return MODEL_E_INVALID;
	return model_scaling_valid(param->idn, number) ? 0 : MODEL_E_INVALID;
}

static u16 refresh(struct model_drive *drive, const struct model_param *param)
{
	const struct model_trace *trace = &drive->trace;
	s64 *number = model_number(drive, param);

	switch (param->idn) {
	case P_CYCLE_COUNT:
		*number = drive->cycle & 0xffff;
		break;
	case P_SEEN_MDTS:
		*number = trace->mdts;
		break;
	case P_SEEN_CHANGES:
		*number = trace->changes;
		break;
	case P_SEEN_CHECKSUM:
		*number = trace->checksum;
		break;
	case P_SEEN_REPEATS:
		*number = trace->repeats;
		break;
	case P_SEEN_MAX_STEP:
		*number = trace->max_step;
		break;
	case P_SEEN_ENABLES:
		*number = trace->enables;
		break;
	default:
		break;
	}
	return 0;
}

static void tick(struct model_drive *drive)
{
	if (drive->own[CYCLE_COUNT_IS_CYCLIC])
		*model_idn(drive, P_CYCLE_COUNT) = drive->cycle & 0xffff;
}

static void check(struct model_verdict *verdict)
{
	struct model_drive *drive = verdict->drive;

	drive->own[CYCLE_COUNT_IS_CYCLIC] = model_layout_has(&drive->at, P_CYCLE_COUNT);
}

static u16 run_test_command(struct model_drive *drive, u32 age)
{
	s64 cycles = *model_idn(drive, P_TEST_CYCLES);

	if (!cycles || age < cycles)
		return MODEL_COMMAND_RUNNING;
	return model_outcome(!*model_idn(drive, P_TEST_FAILS));
}

static const struct model_procedure procedures[] = {
	{ P_TEST_COMMAND, .run = run_test_command },
	{},
};

const struct model_drive_type model_generic = {
	.name = "generic",
	.table = &model_generic_table,
	.defaults = {
		[MODEL_OPT_T1MIN] = 4,
		[MODEL_OPT_TATMT] = 2,
		[MODEL_OPT_TMTSY] = 2,
		[MODEL_OPT_TMTSG] = 2,
		[MODEL_OPT_T5] = 10,
		[MODEL_OPT_TATAT] = 2,
		[MODEL_OPT_MODE] = MODEL_MODE_POSITION,
		[MODEL_OPT_HOME] = 200000,
		[MODEL_OPT_MARKER] = 300000,
		[MODEL_OPT_BOOT] = 20,
		MODEL_PLAIN_MACHINE,
	},
	.rates = 2 + 4 + 8 + 16,
	.last_address = MODEL_MAX_DRIVES,
	.telegrams = 0xffff,
	.inertia_idn = P_INERTIA,
	.cycle_valid = cycle_valid,
	.check_write = check_write,
	.refresh = refresh,
	.tick = tick,
	.check = check,
	.procedures = procedures,
};
