// SPDX-License-Identifier: GPL-2.0
#include <errno.h>
#include <sched.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/wait.h>
#include <unistd.h>

#include "rig.h"
#include "spin.h"

#define TOLERANCE (SPIN_VELOCITY / 100)

int spin_up(void)
{
	struct sercos_drive *drive;
	int err = rig_up(SPIN_RING);

	/* The PCI card waits for its host, so a real-time loop would leave others no time. */
	if (!err)
		err = rig_is_pci() ? sercos_claim(rig.ring, &rig.loop, &rig.error) : rig_claim();
	if (err)
		return err;

	drive = sercos_loop_drive(rig.loop, 1);
	err = rig_cycles(1) ?: sercos_drive_enable(drive, &rig.error) ?: rig_cycles(10);
	sercos_drive_set_velocity(drive, SPIN_VELOCITY);
	err = err ?: rig_cycles(30);
	rig_door("clear");
	return err;
}

static int run_child(int (*action)(void), int go)
{
	const struct sched_param ordinary = {};
	char byte;
	int err;

	if (sched_setscheduler(0, SCHED_OTHER, &ordinary) || read(go, &byte, 1) != 1)
		abort();
	err = action();
	fflush(NULL);
	return -err;
}

int spin_during(int (*action)(void), struct spun *spun)
{
	int go[2], status;
	uint64_t missed;
	pid_t child;

	fflush(NULL);
	child = pipe(go) ? -1 : fork();
	if (child < 0)
		return -errno;
	if (!child)
		_exit(run_child(action, go[0]));

	/* What the fork has cost is not the action's doing. */
	spun->error = rig_cycles(3);
	missed = sercos_loop_missed(rig.loop);
	if (write(go[1], "", 1) != 1)
		abort();
	while (!waitpid(child, &status, spun->error ? 0 : WNOHANG))
		spun->error = rig_cycles(1);
	spun->error = spun->error ?: rig_cycles(3);
	spun->missed = sercos_loop_missed(rig.loop) - missed;
	close(go[0]);
	close(go[1]);
	return WIFEXITED(status) ? -WEXITSTATUS(status) : -ECHILD;
}

static bool shows(const char *reply, const char *key, int64_t expected, int64_t tolerance)
{
	return model_door_shows(reply, key, expected - tolerance, expected + tolerance);
}

bool spin_went_on(struct model_door *door)
{
	const char *drive = model_door_run(door, "drive 1");

	return shows(drive, "following", 1, 0) && shows(drive, "stops", 0, 0) &&
	       shows(drive, "changes", 0, 0) && shows(drive, "missed_mdts", 0, 0) &&
	       shows(drive, "velocity", SPIN_VELOCITY, TOLERANCE);
}

bool spin_was_braked(struct model_door *door)
{
	const char *drive;

	if (!model_door_shows_braking(model_door_run(door, "controls 1"), SPIN_VELOCITY - TOLERANCE,
				      SPIN_VELOCITY + TOLERANCE, TOLERANCE))
		return false;

	drive = model_door_run(door, "drive 1");
	return shows(drive, "enabled", 0, 0) && shows(drive, "torque_cuts", 0, 0) &&
	       shows(drive, "missed_mdts", 0, 0) && shows(drive, "class1", 0, 0) &&
	       shows(drive, "phase", 0, 0);
}
