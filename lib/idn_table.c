// SPDX-License-Identifier: LGPL-2.1-or-later
/*
 * The standard IDNs in words.
 */
#include <sercos/idn.h>

#include "token.h"

/* @size is 0 for lists, texts, and where drives differ. */
static const struct standard_idn {
	uint16_t block;
	uint8_t size;
	const char *text;
} standard_idns[] = {
	{ 1, 2, "cycle time of the control" },
	{ 2, 2, "cycle time of the ring" },
	{ 3, 2, "earliest start of the AT (t1min)" },
	{ 4, 2, "time from the AT to the MDT (tATMT)" },
	{ 5, 2, "time to process feedback (t5)" },
	{ 6, 2, "start of the AT (t1)" },
	{ 7, 2, "instant of feedback capture (t4)" },
	{ 8, 2, "instant at which commands take effect (t3)" },
	{ 9, 2, "position of the record in the MDT" },
	{ 10, 2, "length of the MDT" },
	{ 11, 2, "class 1 diagnostic: errors" },
	{ 12, 2, "class 2 diagnostic: warnings" },
	{ 13, 2, "class 3 diagnostic: operating state" },
	{ 14, 2, "state of the interface" },
	{ 15, 2, "telegram type" },
	{ 16, 0, "IDNs in the AT" },
	{ 17, 0, "all IDNs" },
	{ 18, 0, "IDNs needed in CP2" },
	{ 19, 0, "IDNs needed in CP3" },
	{ 21, 0, "IDNs that failed the check for CP3" },
	{ 22, 0, "IDNs that failed the check for CP4" },
	{ 24, 0, "IDNs in the MDT" },
	{ 25, 0, "all procedure commands" },
	{ 28, 2, "count of bad MSTs" },
	{ 29, 2, "count of bad MDTs" },
	{ 30, 0, "firmware version" },
	{ 32, 2, "primary operation mode" },
	{ 33, 2, "secondary operation mode 1" },
	{ 34, 2, "secondary operation mode 2" },
	{ 35, 2, "secondary operation mode 3" },
	{ 36, 4, "velocity command" },
	{ 37, 4, "additive velocity command" },
	{ 38, 4, "positive velocity limit" },
	{ 39, 4, "negative velocity limit" },
	{ 40, 4, "velocity feedback" },
	{ 41, 4, "homing velocity" },
	{ 42, 4, "homing acceleration" },
	{ 43, 2, "polarity of velocity data" },
	{ 44, 2, "scaling type of velocity data" },
	{ 45, 2, "scaling factor of velocity data" },
	{ 46, 2, "scaling exponent of velocity data" },
	{ 47, 4, "position command" },
	{ 48, 4, "additive position command" },
	{ 49, 4, "positive position limit" },
	{ 50, 4, "negative position limit" },
	{ 51, 4, "position feedback 1 (motor)" },
	{ 52, 4, "reference distance 1" },
	{ 53, 4, "position feedback 2 (external)" },
	{ 54, 4, "reference distance 2" },
	{ 55, 2, "polarity of position data" },
	{ 57, 4, "in-position window" },
	{ 59, 2, "state of the position switches" },
	{ 76, 2, "scaling type of position data" },
	{ 77, 2, "scaling factor of linear position data" },
	{ 78, 2, "scaling exponent of linear position data" },
	{ 79, 4, "counts in a revolution" },
	{ 80, 2, "torque command" },
	{ 81, 2, "additive torque command" },
	{ 82, 2, "positive torque limit" },
	{ 83, 2, "negative torque limit" },
	{ 84, 2, "torque feedback" },
	{ 85, 2, "polarity of torque data" },
	{ 86, 2, "scaling type of torque data" },
	{ 87, 2, "time between two ATs of one slave (tATAT)" },
	{ 88, 2, "time from the MDT to the MST (tMTSY)" },
	{ 89, 2, "start of the MDT (t2)" },
	{ 90, 2, "time to process commands (tMTSG)" },
	{ 91, 4, "velocity limit, both directions" },
	{ 92, 2, "torque limit, both directions" },
	{ 93, 2, "scaling factor of torque data" },
	{ 94, 2, "scaling exponent of torque data" },
	{ 95, 0, "diagnostic text" },
	{ 96, 2, "addresses within the slave" },
	{ 97, 2, "mask of class 2 diagnostics" },
	{ 98, 2, "mask of class 3 diagnostics" },
	{ 99, 2, "command: reset class 1 errors" },
	{ 100, 0, "gain of the velocity loop" },
	{ 101, 0, "integral time of the velocity loop" },
	{ 103, 4, "modulo value" },
	{ 104, 0, "gain of the position loop" },
	{ 109, 4, "peak current of the motor" },
	{ 110, 4, "peak current of the amplifier" },
	{ 111, 4, "standstill current of the motor" },
	{ 112, 4, "rated current of the amplifier" },
	{ 113, 4, "top speed of the motor" },
	{ 116, 4, "resolution of feedback 1" },
	{ 117, 4, "resolution of feedback 2" },
	{ 121, 4, "load gear: turns at the input" },
	{ 122, 4, "load gear: turns at the output" },
	{ 123, 4, "feed constant" },
	{ 124, 4, "standstill window" },
	{ 127, 2, "command: check for CP3" },
	{ 128, 2, "command: check for CP4" },
	{ 129, 0, "the maker's class 1 diagnostic" },
	{ 130, 4, "probe 1, position at the rising edge" },
	{ 131, 4, "probe 1, position at the falling edge" },
	{ 132, 4, "probe 2, position at the rising edge" },
	{ 133, 4, "probe 2, position at the falling edge" },
	{ 134, 2, "control word" },
	{ 135, 2, "status word" },
	{ 138, 4, "acceleration limit, both directions" },
	{ 139, 2, "command: park the axis" },
	{ 140, 0, "type of the amplifier" },
	{ 141, 0, "type of the motor" },
	{ 142, 0, "name of the application" },
	{ 143, 0, "version of the interface" },
	{ 146, 2, "command: homing by the control" },
	{ 147, 2, "homing options" },
	{ 148, 2, "command: homing by the drive" },
	{ 150, 4, "reference offset 1" },
	{ 151, 4, "reference offset 2" },
	{ 152, 2, "command: position the spindle" },
	{ 159, 4, "greatest following error" },
	{ 160, 2, "scaling type of acceleration data" },
	{ 161, 2, "scaling factor of acceleration data" },
	{ 162, 2, "scaling exponent of acceleration data" },
	{ 169, 2, "probe options" },
	{ 170, 2, "command: probing" },
	{ 171, 2, "command: calculate the displacement" },
	{ 172, 2, "command: shift to the referenced system" },
	{ 179, 2, "state of the probes" },
	{ 181, 0, "the maker's class 2 diagnostic" },
	{ 182, 0, "the maker's class 3 diagnostic" },
	{ 185, 2, "most bytes of cyclic data in the AT" },
	{ 186, 2, "most bytes of cyclic data in the MDT" },
	{ 187, 0, "IDNs that the AT can carry" },
	{ 188, 0, "IDNs that the MDT can carry" },
	{ 189, 4, "following error" },
	{ 192, 0, "IDNs for a backup" },
	{ 197, 2, "command: set the coordinate system" },
	{ 262, 2, "command: load the defaults" },
	{ 263, 2, "command: load the saved parameters" },
	{ 264, 2, "command: save the parameters" },
	{ 301, 2, "IDN of real-time control bit 1" },
	{ 303, 2, "IDN of real-time control bit 2" },
	{ 305, 2, "IDN of real-time status bit 1" },
	{ 307, 2, "IDN of real-time status bit 2" },
	{ 347, 4, "velocity error" },
	{ 390, 0, "diagnostic number" },
	{ 400, 2, "home switch" },
	{ 401, 2, "probe 1" },
	{ 402, 2, "probe 2" },
	{ 403, 2, "whether the position is referenced" },
	{ 405, 2, "enable probe 1" },
	{ 406, 2, "enable probe 2" },
};

static const struct standard_idn *find(uint16_t idn)
{
	if (idn & SERCOS_P(0, 0))
		return NULL;
	for (size_t i = 0; i < ARRAY_SIZE(standard_idns); i++)
		if (standard_idns[i].block == (idn & 0xfff))
			return &standard_idns[i];
	return NULL;
}

const char *sercos_idn_text(uint16_t idn)
{
	const struct standard_idn *entry = find(idn);

	return entry ? entry->text : NULL;
}

/* I/O stations use the other parameter sets for data of any size. */
unsigned int sercos_idn_usual_size(uint16_t idn)
{
	const struct standard_idn *entry = find(idn);

	return entry && entry->block == idn ? entry->size : 0;
}
