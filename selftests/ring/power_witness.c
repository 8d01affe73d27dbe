// SPDX-License-Identifier: GPL-2.0
/*
 * For host/power_test.sh: suspend the devices, set an axis moving, and switch the guest off.
 * The guest's files and pipes survive neither, so what the drive saw goes to the console.
 */
#include <sched.h>
#include <stdlib.h>
#include <sys/reboot.h>
#include <unistd.h>

#include "plug.h"
#include "rig.h"
#include "spin.h"

static void say(const char *what, bool holds)
{
	plug_put("/dev/kmsg", "<3>witness: %s: %s\n", what, holds ? "yes" : "no");
}

static int suspend_devices(void)
{
	return plug_put("/sys/module/suspend/parameters/pm_test_delay", "0") ?:
		       plug_put("/sys/power/pm_test", "devices")	     ?:
		       plug_put("/sys/power/state", "freeze");
}

int main(void)
{
	struct sercos_monitor *monitor;
	struct sercos_event event;
	struct model_door *door;

	/* Anywhere else this would switch off somebody's machine. */
	if (!rig_is_pci() || rig_start(RIG_DRIVES) || sercos_monitor_open(&monitor, NULL))
		return EXIT_FAILURE;
	door = model_door_open(rig.id);
	rig_become_real_time();

	/* A rehearsal, which leaves in the cache what would be fetched from the host. */
	if (spin_up() || sercos_down(rig.ring, NULL) || plug_reopen())
		return EXIT_FAILURE;

	say("suspended", !suspend_devices());
	say("moving", !spin_up() && spin_went_on(door));
	if (!fork()) {
		const struct sched_param ordinary = {};

		sched_setscheduler(0, SCHED_OTHER, &ordinary);
		_exit(reboot(RB_POWER_OFF));
	}

	/* The event comes while the kernel shuts the card down, and we run before it goes on. */
	while (!sercos_monitor_read(monitor, &event, -1, NULL) &&
	       event.type != SERCOS_EVENT_RING_REMOVED)
		continue;
	say("braked", spin_was_braked(door));
	say("card off", !model_door_get(door, "running", "card"));
	pause();
	return EXIT_FAILURE;
}
