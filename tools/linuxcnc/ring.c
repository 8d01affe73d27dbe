// SPDX-License-Identifier: GPL-2.0
/*
 * Setting a ring up when the component is loaded. The drives must answer then, as their
 * telegrams and their scaling decide the pins.
 */
#include <errno.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "component.h"

/* LinuxCNC drops a message that does not fit its buffer of 1024 bytes. */
#define MESSAGE_BYTES 900
/* The share of the window that is left to the interrupt; the servo thread gets the rest. */
#define WINDOW_DIVISOR 4
#define LAST_PERIOD_US 100000

void ring_say(const struct ring *ring, const char *format, ...)
{
	char text[MESSAGE_BYTES];
	va_list args;

	va_start(args, format);
	vsnprintf(text, sizeof(text), format, args);
	va_end(args);
	rtapi_print_msg(RTAPI_MSG_ERR, "%s: %s\n", ring->prefix, text);
}

/* Returns the negative errno. */
int ring_say_error(const struct ring *ring)
{
	ring_say(ring, "%s", ring->error.message);
	return ring->error.number;
}

/* HAL's names are in lower case, and halcmd splits at blanks and takes other signs as its own. */
static char to_pin_letter(char letter)
{
	if (letter >= 'A' && letter <= 'Z')
		return (char)(letter - 'A' + 'a');
	if ((letter >= 'a' && letter <= 'z') || (letter >= '0' && letter <= '9') || letter == '_' ||
	    (letter & 0x80))
		return letter;
	return '-';
}

static int name_drive(struct drive *drive, const char *name)
{
	const struct ring *ring = drive->ring;
	size_t start = strlen(ring->prefix) + 1, room = HAL_NAME_LEN - LONGEST_DRIVE_PIN - start;

	snprintf(drive->label, sizeof(drive->label), *name ? "drive %u (%s)" : "drive %u",
		 drive->address, name);
	if (strlen(name) > room) {
		ring_say(ring, "%s needs a name of at most %zu bytes for its pins", drive->label,
			 room);
		return -ENAMETOOLONG;
	}

	snprintf(drive->prefix, sizeof(drive->prefix), "%s.%u", ring->prefix, drive->address);
	for (size_t i = 0; name[i]; i++) {
		drive->prefix[start + i] = to_pin_letter(name[i]);
		drive->prefix[start + i + 1] = 0;
	}
	for (const struct drive *other = ring->drives; other < drive; other++) {
		if (!strcmp(other->prefix, drive->prefix)) {
			ring_say(ring, "%s and %s would both have the pins %s.*; rename one",
				 other->label, drive->label, drive->prefix);
			return -EEXIST;
		}
	}
	return 0;
}

static int list_drives(struct ring *ring)
{
	unsigned int count = sercos_config_drive_count(ring->config);
	int ret = 0;

	ring->drives = calloc(count, sizeof(*ring->drives));
	if (!ring->drives)
		return -ENOMEM;
	ring->drive_count = count;

	for (unsigned int i = 0; !ret && i < count; i++) {
		struct drive *drive = &ring->drives[i];

		drive->ring = ring;
		drive->address = sercos_config_drive_address(ring->config, i);
		drive->may_enable = true;
		ret = name_drive(drive, sercos_config_drive_name(ring->config, i));
	}
	return ret;
}

static int open_drive(struct drive *drive)
{
	struct sercos_drive_status status;
	struct ring *ring = drive->ring;

	drive->pin = pins_of_drive(ring->component, drive->prefix);
	if (!drive->pin)
		return -ENOMEM;
	drive->handle = sercos_loop_drive(ring->loop, drive->address);
	if (sercos_get_drive(ring->handle, drive->address, &status, &ring->error))
		return ring_say_error(ring);
	if (status.left_out)
		return 0;
	if (sercos_axis_open(drive->handle, &drive->axis, &ring->error))
		return ring_say_error(ring);
	return motion_open(drive, &status) ?: fields_open(drive, &status);
}

static int add_function(struct ring *ring, const char *name, void (*function)(void *, long))
{
	char whole[HAL_NAME_LEN + 1];

	snprintf(whole, sizeof(whole), "%s.%s", ring->prefix, name);
	return hal_export_funct(whole, function, ring, 1, 0, ring->component);
}

/* The claim comes first, so that another application's ring is left alone. */
static int run_up(struct ring *ring)
{
	struct sercos_error *error = &ring->error;

	if (sercos_open(ring->id, &ring->handle, error) ||
	    sercos_claim(ring->handle, &ring->loop, error) ||
	    sercos_up(ring->handle, ring->config, 4, error) ||
	    sercos_loop_refresh(ring->loop, error))
		return ring_say_error(ring);
	ring->online = true;
	return 0;
}

/* One drive's backup may serve another, but it may as well be the wrong file. */
static void remark_on_parameters(const struct ring *ring)
{
	for (unsigned int i = 0; i < sercos_config_drive_count(ring->config); i++) {
		const struct sercos_section *section =
			sercos_config_drive_parameters(ring->config, i);
		unsigned int address = sercos_config_drive_address(ring->config, i);

		if (section && section->address && section->address != address)
			ring_say(ring, "the parameters of drive %u are from drive %u", address,
				 section->address);
	}
}

/* Whatever comes of it, ring_close() must follow. */
int ring_open(struct ring *ring, const char *path)
{
	int64_t window;
	int ret;

	snprintf(ring->prefix, sizeof(ring->prefix), "sercos.%u", ring->id);
	ring->task = -1;
	if (sercos_config_load(path, &ring->config, &ring->error))
		return ring_say_error(ring);
	remark_on_parameters(ring);
	for (unsigned int i = 0; sercos_config_warning(ring->config, i, &ring->error); i++)
		ring_say(ring, "warning: %s", ring->error.message);
	ret = list_drives(ring) ?: run_up(ring);
	if (ret)
		return ret;

	ring->pin = pins_of_ring(ring->component, ring->prefix);
	if (!ring->pin)
		return -ENOMEM;
	window = sercos_loop_deadline(ring->loop) - sercos_loop_interrupt_time(ring->loop);
	*ring->pin->offset = (int32_t)(window / WINDOW_DIVISOR);
	*ring->pin->phase = 4;

	for_each_drive(drive, ring)
		ret = ret ?: open_drive(drive);
	ret = ret ?: add_function(ring, "read", cycle_read);
	ret = ret ?: add_function(ring, "write", cycle_write);
	return ret ?: keeper_start(ring);
}

/* The kernel stops drives that are still on. The ring stays in its phase. */
void ring_close(struct ring *ring)
{
	/* HAL does not wait for a call that is under way in a thread which still runs. */
	if (ring->task >= 0)
		usleep(LAST_PERIOD_US);
	keeper_stop(ring);
	sercos_loop_close(ring->loop);
	sercos_close(ring->handle);
	sercos_config_free(ring->config);
	free(ring->drives);
}
