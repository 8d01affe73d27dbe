// SPDX-License-Identifier: GPL-2.0
#include <errno.h>
#include <unistd.h>

#include "machine.h"
#include "model_door.h"

#define GO	    (SERCOS_CONTROL_ON | SERCOS_CONTROL_ENABLE | SERCOS_CONTROL_RUN)
#define MOVING	    (MACHINE_VELOCITY / 10)
#define STANDING    (MACHINE_VELOCITY / 1000)
#define BRAKING_US  500000
#define RING_FORMAT "[ring]\nbaud = 16\n%s\n"
#define X_FORMAT    "[drive X]\naddress = 1\nmode = position\nmax-step = %d\n"
#define OTHERS_FORMAT \
	"[drive V]\naddress = 2\nmode = velocity\n%s\n[drive W]\naddress = 3\nmode = velocity\n"

struct sercos_drive *machine_axis(unsigned int address)
{
	return sercos_loop_drive(rig.loop, address);
}

int machine_up_to(unsigned int phase, const char *ring_keys, const char *drive_keys)
{
	return rig_up_to(phase, RING_FORMAT X_FORMAT OTHERS_FORMAT, ring_keys, MACHINE_MAX_STEP,
			 drive_keys);
}

int machine_run(unsigned int cycles)
{
	struct sercos_drive *x = machine_axis(1);
	int err = 0;

	while (!err && cycles--) {
		if (sercos_drive_is_enabled(x))
			sercos_drive_set_position(x,
						  sercos_field_sent(sercos_drive_command(x,
											 S(47))) +
							  MACHINE_STEP);
		err = rig_cycles(1);
	}
	return err;
}

int machine_go(void)
{
	int err = rig.loop ? sercos_loop_refresh(rig.loop, &rig.error) : rig_claim();

	if (!err)
		err = sercos_loop_enable_all(rig.loop, 1000, &rig.error);
	if (err)
		return err;
	sercos_drive_set_velocity(machine_axis(2), MACHINE_VELOCITY);
	sercos_drive_set_velocity(machine_axis(3), MACHINE_VELOCITY);
	return machine_run(100);
}

int machine_start(const char *ring_keys, const char *drive_keys)
{
	int err = machine_up_to(4, ring_keys, drive_keys) ?: machine_go();

	rig_door("clear");
	return err;
}

int machine_await(struct sercos_request *request)
{
	int ret;

	while ((ret = sercos_request_wait(request, 0, &rig.error)) == -EINPROGRESS)
		if (sercos_loop_cycle(rig.loop, NULL))
			usleep(1000);
	sercos_request_free(request);
	return ret;
}

int machine_insist(unsigned int cycles)
{
	int err = 0;

	while (!err && cycles--) {
		for (unsigned int address = 1; address <= MACHINE_AXES; address++)
			sercos_drive_set_control(machine_axis(address), GO);
		err = rig_cycles(1);
	}
	return err;
}

static bool shows(unsigned int address, const char *key, int64_t value)
{
	return model_door_shows(rig_door("drive %u", address), key, value, value);
}

bool machine_went_on(unsigned int address)
{
	return shows(address, "following", 1) && shows(address, "stops", 0) &&
	       model_door_shows(rig_door("drive %u", address), "velocity", MOVING, INT64_MAX);
}

bool machine_was_braked(unsigned int address)
{
	usleep(BRAKING_US);
	return model_door_shows_braking(rig_door("controls %u", address), MOVING, INT64_MAX,
					STANDING) &&
	       shows(address, "torque_cuts", 0) && machine_stayed_off(address);
}

bool machine_stayed_off(unsigned int address)
{
	return shows(address, "enabled", 0) && shows(address, "enables", 0);
}
