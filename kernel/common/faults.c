// SPDX-License-Identifier: GPL-2.0 OR LGPL-2.1-or-later
/*
 * Each fault of a ring, and what to do about it.
 */
#include <linux/sercos_netlink.h>

#include "common.h"
#include "faults.h"

static const char *const faults[] = {
	[0] = "there is no fault",
	[SERCOS_FAULT_DARK] =
		"the ring is broken: no light comes back; look for a cut fibre or a drive without power",
	[SERCOS_FAULT_MST_LOST] =
		"the ring is broken: light comes back, but two MSTs in a row did not; look for a bent, dirty or loose fibre",
	[SERCOS_FAULT_HOST_LATE] =
		"the card's watchdog ended the ring: the computer did not serve it in time; check the priority of its interrupt thread",
	[SERCOS_FAULT_CARD] =
		"the card does not do as it is told; run the ring up again, and replace the card if it recurs",
	[SERCOS_FAULT_NO_INTERRUPT] =
		"the card's interrupts stopped, so its watchdog ended the ring; check /proc/interrupts and the card's slot",
	[SERCOS_FAULT_GONE] =
		"the card has gone: it reads as all ones; check its slot, then bind its driver again",
	[SERCOS_FAULT_RESTART] =
		"the ring broke during a reset that can restart the drive; run the ring up again",
};

/**
 * sercos_fault_words() - describe a fault
 * @fault: enum sercos_fault, or 0
 *
 * Return: a sentence without a full stop.
 */
const char *sercos_fault_words(unsigned int fault)
{
	return fault < ARRAY_SIZE(faults) ? faults[fault] :
					    "a fault that this version does not know";
}
