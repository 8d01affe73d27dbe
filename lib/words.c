// SPDX-License-Identifier: LGPL-2.1-or-later
/*
 * Error codes, stops and faults in words.
 */
#include <sercos/error.h>

#include "common.h"
#include "faults.h"

static const struct {
	uint16_t code;
	const char *text;
} codes[] = {
	{ 0x0001, "the service channel is not open" },
	{ 0x0009, "the service channel was closed wrongly" },
	{ 0x1001, "the drive has no such IDN" },
	{ 0x1009, "the IDN was opened wrongly" },
	{ 0x2001, "the IDN has no name" },
	{ 0x4001, "the IDN has no unit" },
	{ 0x5001, "the IDN has no minimum" },
	{ 0x6001, "the IDN has no maximum" },
	{ 0x2002, "too few bytes were sent for the name" },
	{ 0x2003, "too many bytes were sent for the name" },
	{ 0x2004, "the name is read-only" },
	{ 0x2005, "the name is write-protected at present, as in this phase" },
	{ 0x3002, "too few bytes were sent for the attribute" },
	{ 0x3003, "too many bytes were sent for the attribute" },
	{ 0x3004, "the attribute is read-only" },
	{ 0x3005, "the attribute is write-protected at present, as in this phase" },
	{ 0x4002, "too few bytes were sent for the unit" },
	{ 0x4003, "too many bytes were sent for the unit" },
	{ 0x4004, "the unit is read-only" },
	{ 0x4005, "the unit is write-protected at present, as in this phase" },
	{ 0x5002, "too few bytes were sent for the minimum" },
	{ 0x5003, "too many bytes were sent for the minimum" },
	{ 0x5004, "the minimum is read-only" },
	{ 0x5005, "the minimum is write-protected at present, as in this phase" },
	{ 0x6002, "too few bytes were sent for the maximum" },
	{ 0x6003, "too many bytes were sent for the maximum" },
	{ 0x6004, "the maximum is read-only" },
	{ 0x6005, "the maximum is write-protected at present, as in this phase" },
	{ 0x7002, "too few bytes were sent for the value" },
	{ 0x7003, "too many bytes were sent for the value" },
	{ 0x7004, "the value is read-only" },
	{ 0x7005, "the value is write-protected at present, as in this phase" },
	{ 0x7006, "the value is below the minimum" },
	{ 0x7007, "the value is above the maximum" },
	{ 0x7008, "the value is not one that the drive accepts" },
	{ 0x7009, "the value is protected by a password" },
	{ 0x700a, "the value is part of the cyclic data" },
	{ 0x700b, "the value refers to something that the drive does not have" },
	{ 0x700c, "another setting keeps the value from being changed" },
	{ 0x700d, "the value is no valid floating-point number" },
	{ 0x700e, "the value is write-protected while the drive is being set up" },
	{ 0x700f, "the value is write-protected while the drive is in operation" },
	{ 0x7010, "the command is already running" },
	{ 0x7011, "the command cannot be interrupted" },
	{ 0x7012, "the command cannot run at present" },
	{ 0x7013, "the command cannot run with the present parameters" },
};

static const char *const stops[] = {
	[0] = "it is not stopped",
	[SERCOS_STOP_WATCHDOG] = "the application missed too many cycles in a row (watchdog)",
	[SERCOS_STOP_OWNER_GONE] = "the application went away while the drive was on",
	[SERCOS_STOP_MAX_STEP] = "a position command jumped by more than max-step",
	[SERCOS_STOP_CLASS1] = "the drive reported a class 1 error",
	[SERCOS_STOP_DROPPED] = "the drive switched its torque off by itself",
	[SERCOS_STOP_LOST] = "two telegrams of the drive in a row were lost",
	[SERCOS_STOP_OTHER_DRIVE] = "another drive was stopped by a fault",
	[SERCOS_STOP_RING_DOWN] = "the ring left CP4",
	[SERCOS_STOP_MODE] =
		"the telegrams lack its position mode's command or feedback, or S-0-0055 inverts only one",
	[SERCOS_STOP_MAX_SPEED] = "a velocity command was past max-speed",
	[SERCOS_STOP_MAX_TORQUE] = "a torque command was past max-torque",
	[SERCOS_STOP_POSITION_LIMIT] =
		"a command, or the axis itself, went past min-position or max-position",
};

const char *sercos_code_text(unsigned int code)
{
	for (size_t i = 0; i < ARRAY_SIZE(codes); i++)
		if (codes[i].code == code)
			return codes[i].text;
	return "see the drive's manual for this code";
}

const char *sercos_stop_text(unsigned int stop)
{
	return stop < ARRAY_SIZE(stops) ? stops[stop] : "a cause that this library does not know";
}

const char *sercos_fault_text(unsigned int fault)
{
	return sercos_fault_words(fault);
}
