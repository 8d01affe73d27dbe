// SPDX-License-Identifier: GPL-2.0
/*
 * The generic drive: quick, strict, and without quirks.
 */
#include "table.h"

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

/* Long enough for a master that polls at once to find the command still running. */
#define STANDARD_COMMAND_CYCLES 3

static const struct model_param params[] = {
	S(1, "Control unit cycle time", UINT16 | CP2, MICROSECONDS, NEEDED, RANGE(62, 65000),
	  .initial = 1000),
	S(2, "Communication cycle time", UINT16 | CP2, MICROSECONDS, NEEDED, RANGE(62, 65000),
	  .initial = 1000),
	S(3, "Earliest AT start (t1min)", UINT16 | NEVER, MICROSECONDS),
	S(4, "Time from AT to MDT (tATMT)", UINT16 | NEVER, MICROSECONDS),
	S(5, "Feedback processing time (t5)", UINT16 | NEVER, MICROSECONDS),
	S(6, "AT start (t1)", UINT16 | CP2, MICROSECONDS, NEEDED, RANGE(0, 65000)),
	S(7, "Feedback capture (t4)", UINT16 | CP2, MICROSECONDS, NEEDED, RANGE(0, 65000)),
	S(8, "Commands valid (t3)", UINT16 | CP2, MICROSECONDS, NEEDED, RANGE(0, 65000)),
	S(9, "Position of the record in the MDT", UINT16 | CP2, NEEDED, RANGE(1, 65531),
	  .initial = 1),
	S(10, "Length of the MDT", UINT16 | CP2, NEEDED, RANGE(4, 65534), .initial = 4),
	S(11, "Class 1 diagnostic", BIN16 | NEVER, FEEDBACK),
	S(12, "Class 2 diagnostic", BIN16 | NEVER, FEEDBACK),
	S(13, "Class 3 diagnostic", BIN16 | NEVER, FEEDBACK),
	S(14, "Interface status", BIN16 | NEVER, FEEDBACK),
	S(15, "Telegram type", BIN16 | CP2, NEEDED),
	S(16, "Configuration list of the AT", IDN_LIST | CP2, .capacity = 64),
	S(17, "List of all IDNs", IDN_LIST | NEVER),
	S(18, "IDNs needed in CP2", IDN_LIST | NEVER),
	S(19, "IDNs needed in CP3", IDN_LIST | NEVER),
	S(21, "Invalid IDNs for CP2", IDN_LIST | NEVER, .capacity = 32),
	S(22, "Invalid IDNs for CP3", IDN_LIST | NEVER, .capacity = 32),
	S(24, "Configuration list of the MDT", IDN_LIST | CP2, .capacity = 64),
	S(25, "List of all procedure commands", IDN_LIST | NEVER),
	S(28, "MST error counter", UINT16 | NEVER, FEEDBACK),
	S(29, "MDT error counter", UINT16 | NEVER, FEEDBACK),
	S(30, "Manufacturer version", TEXT | NEVER, .text = "sercos model 1.0"),
	S(32, "Primary operation mode", BIN16 | CP23),
	S(33, "Secondary operation mode 1", BIN16 | CP23),
	S(34, "Secondary operation mode 2", BIN16 | CP23),
	S(35, "Secondary operation mode 3", BIN16 | CP23),
	S(36, "Velocity command value", INT32, VELOCITY, CYCLIC),
	S(40, "Velocity feedback value", INT32 | NEVER, VELOCITY, FEEDBACK),
	S(44, "Velocity scaling type", BIN16 | CP23, .initial = 2),
	S(45, "Velocity scaling factor", UINT16 | CP23, RANGE(1, 65535), .initial = 1),
	S(46, "Velocity scaling exponent", INT16 | CP23, RANGE(-9, 0), .initial = -4),
	S(47, "Position command value", INT32, POSITION, CYCLIC),
	S(51, "Position feedback value 1", INT32 | NEVER, POSITION, FEEDBACK),
	S(53, "Position feedback value 2", INT32 | NEVER, POSITION, FEEDBACK),
	S(57, "Position window", INT32, POSITION, NOT_NEGATIVE, .initial = 1000),
	S(76, "Position scaling type", BIN16 | CP23, .initial = 2),
	S(77, "Linear position scaling factor", UINT16 | CP23, RANGE(1, 65535), .initial = 1),
	S(78, "Linear position scaling exponent", INT16 | CP23, RANGE(-9, -3), .initial = -7),
	S(79, "Rotational position resolution", UINT32 | CP23, RANGE(1, 0x7fffffff),
	  .initial = 3600000),
	S(80, "Torque command value", INT16, TORQUE, CYCLIC),
	S(84, "Torque feedback value", INT16 | NEVER, TORQUE, FEEDBACK),
	S(86, "Torque scaling type", BIN16 | CP23),
	S(87, "Time from AT to AT (tATAT)", UINT16 | NEVER, MICROSECONDS),
	S(88, "Time from MDT to MST (tMTSY)", UINT16 | NEVER, MICROSECONDS),
	S(89, "MDT start (t2)", UINT16 | CP2, MICROSECONDS, NEEDED, RANGE(0, 65000)),
	S(90, "Command processing time (tMTSG)", UINT16 | NEVER, MICROSECONDS),
	S(91, "Bipolar velocity limit", INT32, VELOCITY, CYCLIC, NOT_NEGATIVE, .initial = 60000000),
	S(92, "Bipolar torque limit", INT16, TORQUE, CYCLIC, RANGE(0, 0x7fff), .initial = 3000),
	S(93, "Torque scaling factor", UINT16 | CP23, RANGE(1, 65535), .initial = 1),
	S(94, "Torque scaling exponent", INT16 | CP23, RANGE(-6, 0), .initial = -1),
	S(95, "Diagnostic message", TEXT | NEVER, .capacity = 80, .text = "No error"),
	S(96, "Slave arrangement", HEX16 | NEVER),
	S(97, "Mask of class 2", BIN16, .initial = 0xffff),
	S(98, "Mask of class 3", BIN16, .initial = 0xffff),
	S(99, "Reset class 1 diagnostic", COMMAND),
	S(103, "Modulo value", INT32 | CP23, POSITION, NOT_NEGATIVE, .initial = 3600000),
	S(104, "Position loop gain", UINT16 | DECIMALS(2), .unit = "(m/min)/mm", RANGE(1, 65535),
	  .initial = 600),
	S(123, "Feed constant", UINT32 | DECIMALS(4) | CP23, .unit = "mm/rev",
	  RANGE(1000, 10000000), .initial = 100000),
	S(124, "Standstill window", INT32, VELOCITY, NOT_NEGATIVE, .initial = 10000),
	S(127, "CP3 transition check", COMMAND),
	S(128, "CP4 transition check", COMMAND),
	S(134, "Master control word", BIN16 | NEVER, FEEDBACK),
	S(135, "Drive status word", BIN16 | NEVER, FEEDBACK),
	S(138, "Bipolar acceleration limit", INT32, ACCELERATION, NOT_NEGATIVE),
	S(140, "Controller type", TEXT | NEVER, .text = "generic"),
	S(142, "Application type", TEXT, .capacity = 60, .text = "simulated axis"),
	S(143, "Interface version", TEXT | NEVER, .text = "V02.04"),
	S(159, "Monitoring window", INT32, POSITION, NOT_NEGATIVE, .initial = 7200000),
	S(160, "Acceleration scaling type", BIN16 | CP23, .initial = 2),
	S(161, "Acceleration scaling factor", UINT16 | CP23, RANGE(1, 65535), .initial = 1),
	S(162, "Acceleration scaling exponent", INT16 | CP23, RANGE(-9, 0), .initial = -3),
	S(185, "Most cyclic bytes in the AT", UINT16 | NEVER, .initial = MODEL_MAX_CYCLIC_BYTES),
	S(186, "Most cyclic bytes in the MDT", UINT16 | NEVER, .initial = MODEL_MAX_CYCLIC_BYTES),
	S(187, "IDNs that the AT can carry", IDN_LIST | NEVER),
	S(188, "IDNs that the MDT can carry", IDN_LIST | NEVER),
	S(189, "Following distance", INT32 | NEVER, POSITION, FEEDBACK),
	S(300, "Real-time control bit 1", BIN16 | NEVER, SIGNAL),
	S(301, "Allocation of real-time control bit 1", IDN),
	S(302, "Real-time control bit 2", BIN16 | NEVER, SIGNAL),
	S(303, "Allocation of real-time control bit 2", IDN),
	S(304, "Real-time status bit 1", BIN16 | NEVER),
	S(305, "Allocation of real-time status bit 1", IDN),
	S(306, "Real-time status bit 2", BIN16 | NEVER),
	S(307, "Allocation of real-time status bit 2", IDN),
	S(331, "Status: standstill", BIN16 | NEVER, SIGNAL),
	S(336, "Status: in position", BIN16 | NEVER, SIGNAL),

	P(1, "Test value, 2 bytes", UINT16, RANGE(10, 1000), .initial = 100),
	P(2, "Test value, 4 bytes", INT32 | DECIMALS(3), .unit = "V", RANGE(-1000000, 1000000)),
	P(3, "Test value, 8 bytes", INT64),
	/* -1e6 to 1e6, at first 1.5 */
	P(4, "Test float", FLOAT32, RANGE(0xc9742400, 0x49742400), .initial = 0x3fc00000),
	P(5, "Test double", FLOAT64),
	P(6, "Test value for CP2", HEX32 | CP2),
	P(7, "Test value for CP3 and CP4", UINT16 | CP34),
	P(10, "Test signal 1", BIN16, SIGNAL, RANGE(0, 1)),
	P(11, "Test signal 2", BIN16, SIGNAL, RANGE(0, 1)),
	P(19, "Cycle counter", UINT16 | NEVER, FEEDBACK),
	P(20, "Inertia", UINT32 | CP2, .unit = "kg mm^2", RANGE(10, 1000000), .initial = 1000),
	P(30, "Test list, 1-byte items", MODEL_LIST_OF_1 | MODEL_UNSIGNED, .capacity = 256),
	P(31, "Test list, 2-byte items", MODEL_LIST_OF_2 | MODEL_SIGNED, RANGE(-30000, 30000),
	  .capacity = 256),
	P(32, "Test list, 4-byte items", MODEL_LIST_OF_4 | MODEL_SIGNED, .capacity = 256),
	P(33, "Test list, 8-byte items", MODEL_LIST_OF_8 | MODEL_UNSIGNED, .capacity = 256),
	P(34, "Test text", TEXT, .capacity = 256),
	P(35, "Long test list", MODEL_LIST_OF_1 | MODEL_HEX, .capacity = MODEL_LONG_LIST),
	P(40, "Test command", COMMAND),
	P(41, "Cycles that the test command takes", UINT32, .initial = 10),
	P(42, "Test command fails", UINT16, RANGE(0, 1)),
	P(50, "MDTs received in CP4", UINT32 | NEVER),
	P(51, "Set-point changes", UINT32 | NEVER),
	P(52, "Set-point checksum", HEX32 | NEVER),
	P(53, "Set-point repeats", UINT32 | NEVER),
	P(54, "Largest set-point step", UINT32 | NEVER),
	P(55, "Times enabled", UINT32 | NEVER),
	P(100, "Cyclic test value 1", INT32, CYCLIC),
	P(101, "Cyclic test value 2", INT32, CYCLIC),
	P(102, "Cyclic test value 3", INT32, CYCLIC),
	P(103, "Cyclic test value 4", INT32, CYCLIC),
	P(104, "Cyclic test value 5", INT32, CYCLIC),
	P(105, "Cyclic test value 6", INT32, CYCLIC),
	P(106, "Cyclic test value 7", INT32, CYCLIC),
	P(107, "Cyclic test value 8", INT32, CYCLIC),
	P(108, "Cyclic test value 9", INT64, CYCLIC),
	P(109, "Cyclic test value 10", UINT64, CYCLIC),
	P(110, "Cyclic test value 11", INT16, CYCLIC),
	P(111, "Cyclic test value 12", UINT16, CYCLIC),
};

static s64 *number_of(struct model_drive *drive, u16 idn)
{
	return model_number(drive, model_find(drive, idn));
}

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

static void refresh(struct model_drive *drive, const struct model_param *param)
{
	const struct model_trace *trace = &drive->trace;
	s64 *number = model_number(drive, param);

	switch (param->idn) {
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
}

static void tick(struct model_drive *drive)
{
	*number_of(drive, P_CYCLE_COUNT) = drive->cycle & 0xffff;
}

static u32 command_cycles(struct model_drive *drive, u16 idn)
{
	return idn == P_TEST_COMMAND ? *number_of(drive, P_TEST_CYCLES) : STANDARD_COMMAND_CYCLES;
}

static bool command_finish(struct model_drive *drive, u16 idn)
{
	if (idn == P_TEST_COMMAND)
		return !*number_of(drive, P_TEST_FAILS);
	return model_standard_command(drive, idn);
}

const struct model_drive_type model_generic = {
	.name = "generic",
	.params = params,
	.param_count = ARRAY_SIZE(params),
	.defaults = {
		[MODEL_OPT_T1MIN] = 4,
		[MODEL_OPT_TATMT] = 2,
		[MODEL_OPT_TMTSY] = 2,
		[MODEL_OPT_TMTSG] = 2,
		[MODEL_OPT_T5] = 10,
		[MODEL_OPT_TATAT] = 2,
		[MODEL_OPT_MODE] = MODEL_MODE_POSITION,
	},
	.inertia_idn = P_INERTIA,
	.cycle_valid = cycle_valid,
	.check_write = check_write,
	.refresh = refresh,
	.tick = tick,
	.command_cycles = command_cycles,
	.command_finish = command_finish,
};
