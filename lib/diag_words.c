// SPDX-License-Identifier: LGPL-2.1-or-later
/*
 * Diagnostic bits and codes in words. The makers' facts come from their manuals.
 */
#include "common.h"
#include "diag.h"

/* A table of these ends with no @words; the first range that holds a code counts. */
struct code_words {
	uint16_t first;
	uint16_t last;
	const char *words;
};

/* clang-format off */
static const char *const standard[DIAGNOSTICS][DIAGNOSTIC_BITS] = {
	[SERCOS_DIAGNOSTIC_CLASS1] = {
		[0] = "overload",
		[1] = "amplifier too hot",
		[2] = "motor too hot",
		[3] = "cooling has failed",
		[4] = "control voltage out of range",
		[5] = "encoder error",
		[6] = "commutation error",
		[7] = "overcurrent",
		[8] = "overvoltage",
		[9] = "undervoltage",
		[10] = "a mains phase is missing",
		[11] = "following error too large",
		[12] = "communication error",
		[13] = "travel limit passed",
		[15] = "an error of the maker's own",
	},
	[SERCOS_DIAGNOSTIC_INTERFACE] = {
		[3] = "MSTs were lost",
		[4] = "MDTs were lost",
		[5] = "a phase above 4 was announced",
		[6] = "a phase was skipped",
		[7] = "the phase fell, but not to CP0",
		[8] = "the phase rose before the drive was ready",
		[9] = "an operation mode was chosen that is not set up",
		[10] = "two drives have one address",
		[11] = "the synchronisation bit was wrong",
	},
	[SERCOS_DIAGNOSTIC_CLASS2] = {
		[0] = "near overload",
		[1] = "amplifier getting hot",
		[2] = "motor getting hot",
		[3] = "cooling is poor",
		[5] = "positioning speed above the limit",
		[9] = "DC bus voltage is low",
		[11] = "speed deviates too much",
		[13] = "target outside the travel range",
		[15] = "a warning of the maker's own",
	},
	[SERCOS_DIAGNOSTIC_CLASS3] = {
		[0] = "at the commanded speed",
		[1] = "standing still",
		[2] = "speed below the threshold",
		[3] = "torque at or above the threshold",
		[4] = "torque at the limit",
		[5] = "speed command above the limit",
		[6] = "in position",
		[7] = "power at or above the threshold",
		[9] = "at or below the least spindle speed",
		[10] = "at or above the highest spindle speed",
		[11] = "in coarse position",
		[12] = "target reached",
		[13] = "interpolator halted",
		[15] = "a state of the maker's own",
	},
};

static const char *const s700[DIAGNOSTICS][DIAGNOSTIC_BITS] = {
	[SERCOS_DIAGNOSTIC_CLASS1] = {
		[0] = "overload (F15)",
		[1] = "amplifier too hot (F01)",
		[2] = "motor too hot (F06)",
		[3] = "cooling has failed (F13)",
		[4] = "control voltage out of range (F07)",
		[5] = "encoder error (F04)",
		[6] = "commutation error (F25)",
		[7] = "overcurrent (F14)",
		[8] = "overvoltage (F02)",
		[9] = "undervoltage (F05)",
		[10] = "a mains phase is missing (F12 or F19)",
		[11] = "following error too large (F03)",
		[12] = "communication error (F29)",
		[13] = "travel limit passed (F24)",
	},
	[SERCOS_DIAGNOSTIC_MAKER1] = {
		[0] = "restart lock (F27)",
		[1] = "memory checksum (F09 or F10)",
		[2] = "a warning that is set to be an error, such as a limit switch (F24)",
		[3] = "brake (F11)",
		[4] = "no mains supply (F16)",
		[5] = "A/D converter (F17)",
		[6] = "regen circuit (F18)",
		[7] = "system error (F32)",
		[8] = "macro error (F31)",
		[9] = "overspeed (F08)",
		[10] = "position command step too large (F28)",
		[11] = "enabled without the hardware enable (F29, but no fault of the ring)",
	},
	[SERCOS_DIAGNOSTIC_MAKER2] = {
		[0] = "voltage of the sine encoder",
	},
	[SERCOS_DIAGNOSTIC_MAKER3] = {
		[0] = "hardware enable is on",
		[1] = "warm start under way",
		[2] = "wake and shake has not finished",
	},
};

static const char *const bmaxx[DIAGNOSTICS][DIAGNOSTIC_BITS] = {
	[SERCOS_DIAGNOSTIC_CLASS2] = {
		[1] = "power stage near its Ixt overload",
	},
};

static const char *const v_regler[DIAGNOSTICS][DIAGNOSTIC_BITS] = {
	[SERCOS_DIAGNOSTIC_CLASS2] = {
		[0] = "high I2t load",
		[1] = "power stage above 80 degrees Celsius",
	},
};
/* clang-format on */

static const struct code_words bmaxx_errors[] = {
	{ 0x8000, 0x8002, "option module: RAM test failed" },
	{ 0x8003, 0x8005, "option module: FPGA test failed" },
	{ 0x8006, 0x8008, "option module: SERCON test failed" },
	{ 0x8009, 0x8009, "option module: wrong AT address" },
	{ 0x800a, 0x800a, "option module: out of memory" },
	{ 0x800b, 0x800c, "option module: an acyclic access failed" },
	{ 0x800d, 0x800e, "option module: a cyclic access failed" },
	{ 0x800f, 0x800f, "option module: a command failed" },
	{ 0x8010, 0x8017, "option module: processor trap" },
	{ 0x8018, 0x8019, "option module: watchdog" },
	{ 0x801a, 0x801a, "option module: critical error on the link to the controller" },
	{ 0x801b, 0x801b, "option module: critical NIT error" },
	{ 0x801c, 0x801c, "option module: the controller gives no sign of life" },
	{ 0x801d, 0x801d, "option module: unknown controller software" },
	{ 0x801e, 0x801e, "option module: not in step with the controller" },
	{ 0x801f, 0x801f, "option module: fibre error" },
	{ 0x8020, 0x803b, "option module: error on the link to the controller" },
	{ 0x8040, 0x804a, "option module: NIT error" },
	{ 0x8000, 0xffff, "option module" },
	{ 0x0001, 0x7fff, "controller" },
	{},
};

static const struct code_words v_regler_errors[] = {
	{ 0x0001, 0x0001, "BASS protocol time-out" },
	{ 0x0002, 0x0002, "USS protocol time-out" },
	{ 0x0003, 0x0003, "cyclic data from the SERCOS card timed out" },
	{ 0x0004, 0x0004, "acyclic data from the SERCOS card timed out" },
	{ 0x0005, 0x0005, "system boot failed" },
	{ 0x0006, 0x0006, "the reaction to an error timed out" },
	{ 0x0010, 0x0010, "program fault" },
	{ 0x0110, 0x0110, "supply unit" },
	{ 0x0201, 0x0201, "DC link overvoltage" },
	{ 0x0202, 0x0202, "overcurrent" },
	{ 0x0203, 0x0203, "fault current" },
	{ 0x0204, 0x0204, "auxiliary supply" },
	{ 0x0205, 0x0205, "power stage too hot" },
	{ 0x0206, 0x0206, "safety relay" },
	{ 0x0207, 0x020d, "transistor fault" },
	{ 0x020e, 0x020f, "unknown or wrong power stage" },
	{ 0x0210, 0x0210, "power stage fault" },
	{ 0x0301, 0x0301, "overspeed at encoder 1" },
	{ 0x0302, 0x0302, "overspeed at encoder 2" },
	{ 0x0303, 0x0304, "absolute position unknown" },
	{ 0x0401, 0x0401, "motor I2t overload" },
	{ 0x0501, 0x0501, "motor too hot" },
	{ 0x0502, 0x0502, "motor temperature sensor shorted" },
	{ 0x0601, 0x0601, "dynamic following error" },
	{ 0x0602, 0x0602, "static following error" },
	{ 0x0702, 0x0702, "motor stalled" },
	{ 0x0801, 0x0803, "encoder 1: wrong module or no answer; cannot be reset" },
	{ 0x0804, 0x0804, "encoder 1: broken cable; a reset can lose the reference" },
	{ 0x0805, 0x080b, "encoder 1: protocol error" },
	{ 0x0901, 0x0901, "EEPROM copy failed" },
	{ 0x0902, 0x0903, "boot data set missing or damaged" },
	{ 0x0a01, 0x0a03, "encoder 2: wrong module or no answer; cannot be reset" },
	{ 0x0a04, 0x0a04, "encoder 2: broken cable; a reset can lose the reference" },
	{ 0x0a05, 0x0a0b, "encoder 2: protocol error" },
	{ 0x0b01, 0x0b04, "computing time exceeded" },
	{ 0x0b05, 0x0b06, "software modules or time slices set up wrongly" },
	{ 0x0c01, 0x0c04, "processor trap" },
	{},
};

static const struct maker {
	const char *model;
	const char *const (*bits)[DIAGNOSTIC_BITS];
	const struct code_words *errors;
} makers[] = {
	{ "s700", s700, NULL },
	{ "bmaxx", bmaxx, bmaxx_errors },
	{ "v-regler", v_regler, v_regler_errors },
};

static const struct maker *find_maker(const char *model)
{
	for (size_t i = 0; i < ARRAY_SIZE(makers); i++)
		if (!strcmp(makers[i].model, model))
			return &makers[i];
	return NULL;
}

const char *sercos_bit_words(const char *model, enum sercos_diagnostic which, unsigned int bit)
{
	const struct maker *maker = find_maker(model);

	if (bit >= DIAGNOSTIC_BITS)
		return NULL;
	return maker && maker->bits[which][bit] ? maker->bits[which][bit] : standard[which][bit];
}

const char *sercos_code_words(const char *model, enum sercos_diagnostic which, uint32_t code)
{
	const struct maker *maker = find_maker(model);

	if (!maker || !maker->errors || which != SERCOS_DIAGNOSTIC_MAKER1)
		return NULL;
	for (const struct code_words *range = maker->errors; range->words; range++)
		if (code >= range->first && code <= range->last)
			return range->words;
	return NULL;
}
