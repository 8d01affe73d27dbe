// SPDX-License-Identifier: LGPL-2.1-or-later
/*
 * Setting a loop up: the claim, the mappings, and the layout of the image.
 */
#include <fcntl.h>
#include <stdlib.h>
#include <sys/ioctl.h>
#include <sys/mman.h>
#include <unistd.h>

#include "config.h"
#include "failure.h"
#include "loop.h"
#include "ring.h"

#define COMMAND_AREA_SIZE (SERCOS_MAX_DRIVES * sizeof(struct sercos_command))
#define LAYOUT_ATTEMPTS	  5

static int adopt_fields(struct sercos_drive *drive, const struct sercos_layout *layout,
			bool is_command)
{
	for (unsigned int i = 0; i < layout->count; i++) {
		const struct sercos_layout_item *item = &layout->item[i];
		struct sercos_field *field = drive->fields;

		while (field && (field->idn != item->idn || field->is_command != is_command))
			field = field->next;
		if (!field) {
			field = malloc(sizeof(*field));
			if (!field)
				return -ENOMEM;
			*field = (struct sercos_field){
				.next = drive->fields,
				.drive = drive,
				.idn = item->idn,
				.is_command = is_command,
			};
			drive->fields = field;
		}
		field->attribute = item->attribute;
		field->size = item->size;
		field->offset = item->offset;
	}
	return 0;
}

static void find_known_fields(struct sercos_drive *drive)
{
	struct sercos_field **known = drive->known;

	known[FIELD_POSITION_COMMAND] = sercos_drive_command(drive, IDN_POSITION_COMMAND);
	known[FIELD_POSITION_OFFSET] = sercos_drive_command(drive, IDN_POSITION_OFFSET);
	known[FIELD_VELOCITY_COMMAND] = sercos_drive_command(drive, IDN_VELOCITY_COMMAND);
	known[FIELD_VELOCITY_OFFSET] = sercos_drive_command(drive, IDN_VELOCITY_OFFSET);
	known[FIELD_TORQUE_COMMAND] = sercos_drive_command(drive, IDN_TORQUE_COMMAND);
	known[FIELD_TORQUE_OFFSET] = sercos_drive_command(drive, IDN_TORQUE_OFFSET);
	known[FIELD_MOTOR] = sercos_drive_feedback(drive, IDN_POSITION_FEEDBACK_1);
	known[FIELD_EXTERNAL] = sercos_drive_feedback(drive, IDN_POSITION_FEEDBACK_2);
	known[FIELD_VELOCITY] = sercos_drive_feedback(drive, IDN_VELOCITY_FEEDBACK);
	known[FIELD_TORQUE] = sercos_drive_feedback(drive, IDN_TORQUE_FEEDBACK);
}

/* Appends a drive to the layout, with the commands that are in force and no enable. */
static int adopt_drive(struct sercos_loop *loop, const struct sercos_drive_status *status)
{
	struct sercos_drive *drive = loop->by_address[status->address];

	if (!drive)
		drive = calloc(1, sizeof(*drive));
	if (!drive)
		return -ENOMEM;
	loop->by_address[status->address] = drive;
	loop->by_index[loop->count] = drive;

	drive->loop = loop;
	drive->address = status->address;
	drive->quirks = status->quirks;
	drive->index = (int)loop->count++;
	drive->command = loop->owner ? &loop->commands[drive->index] : &drive->unsent;
	memcpy(drive->name, status->name, sizeof(drive->name));
	memset(drive->command, 0, sizeof(*drive->command));
	memcpy(drive->command->data, feedback_of(drive)->sent, sizeof(drive->command->data));

	if (adopt_fields(drive, &status->command, true) ||
	    adopt_fields(drive, &status->feedback, false))
		return -ENOMEM;
	find_known_fields(drive);
	sercos_drive_follow(drive);
	return 0;
}

static void forget_layout(struct sercos_loop *loop)
{
	for (unsigned int i = 0; i < loop->count; i++) {
		struct sercos_drive *drive = loop->by_index[i];

		sercos_drive_withdraw(drive);
		drive->command = &drive->unsent;
		drive->index = -1;
		for (struct sercos_field *field = drive->fields; field; field = field->next)
			field->size = 0;
	}
	loop->count = 0;
}

static bool describes(const struct sercos_drive_status *drives, unsigned int count,
		      const struct sercos_image *image)
{
	if (count != image->drives)
		return false;
	for (unsigned int i = 0; i < count; i++)
		if (drives[i].generation != image->generation ||
		    drives[i].address != image->drive[i].address)
			return false;
	return true;
}

/* -ESTALE if a run-up came between the two looks at the ring. */
static int load_layout(struct sercos_loop *loop, struct sercos_drive_status *drives,
		       struct sercos_error *error)
{
	int count = sercos_get_drives(loop->ring, drives, SERCOS_MAX_DRIVES, error);

	if (count < 0)
		return count;
	sercos_image_copy(loop->live, loop->snapshot);
	if (!loop->snapshot->drives)
		return -ENETDOWN;
	if (!describes(drives, count, loop->snapshot))
		return -ESTALE;

	for (int i = 0; i < count; i++)
		if (adopt_drive(loop, &drives[i]))
			return fail_memory(error);
	return 0;
}

/* Leaves @error alone for -ENETDOWN, which is no failure for a new loop. */
static int refresh(struct sercos_loop *loop, struct sercos_error *error)
{
	struct sercos_drive_status *drives = calloc(SERCOS_MAX_DRIVES, sizeof(*drives));
	int ret = -ESTALE;

	if (!drives)
		return fail_memory(error);
	forget_layout(loop);
	for (int i = 0; i < LAYOUT_ATTEMPTS && ret == -ESTALE; i++)
		ret = load_layout(loop, drives, error);
	free(drives);

	loop->generation = loop->snapshot->generation;
	if (!ret && loop->queue.lead)
		ret = sercos_loop_set_queue(loop, loop->queue.lead, loop->queue.flags, error);
	if (ret)
		forget_layout(loop);
	/* Without a layout, a generation of the past makes the kernel refuse every commit. */
	loop->generation -= ret != 0;
	return ret == -ESTALE ? sercos_loop_fail(ret, error) : ret;
}

/* One that fails stays offline, and does not keep the others from their new start. */
static int reload_axes(struct sercos_loop *loop, struct sercos_error *error)
{
	int first = 0;

	for (unsigned int address = 0; address <= SERCOS_MAX_DRIVES; address++) {
		const struct sercos_drive *drive = loop->by_address[address];
		int ret = 0;

		if (drive && drive->axis)
			ret = sercos_axis_reload(drive->axis, first ? NULL : error);
		first = first ?: ret;
	}
	return first;
}

static bool end_resets(struct sercos_loop *loop)
{
	bool any = false;

	for (unsigned int i = 0; i < loop->count; i++)
		if (loop->by_index[i]->axis)
			any |= sercos_axis_end_reset(loop->by_index[i]->axis);
	return any;
}

int sercos_loop_refresh(struct sercos_loop *loop, struct sercos_error *error)
{
	int ret = refresh(loop, error);

	/* Resets that waited for the run-up end just after it; the snapshot must show that. */
	if (!ret && end_resets(loop))
		ret = refresh(loop, error);
	if (!ret)
		return reload_axes(loop, error);
	return ret == -ENETDOWN ? sercos_loop_fail(ret, error) : ret;
}

static int map_image(struct sercos_loop *loop, struct sercos_error *error)
{
	void *area = mmap(NULL, sizeof(*loop->live), PROT_READ, MAP_SHARED | MAP_POPULATE, loop->fd,
			  SERCOS_MMAP_FEEDBACK);

	if (area == MAP_FAILED)
		return fail_errno(error, "cannot map the feedback");
	loop->live = area;
	if (!loop->owner)
		return 0;

	area = mmap(NULL, COMMAND_AREA_SIZE, PROT_READ | PROT_WRITE, MAP_SHARED | MAP_POPULATE,
		    loop->fd, SERCOS_MMAP_COMMAND);
	if (area == MAP_FAILED)
		return fail_errno(error, "cannot map the commands");
	loop->commands = area;
	return 0;
}

static void release_device(struct sercos_ring *ring, int fd, bool owner)
{
	if (owner) {
		ioctl(fd, SERCOS_IOC_RELEASE);
		atomic_store(&ring->claimed, false);
	} else {
		close(fd);
	}
}

/* Takes over the claim or, for an observer, @fd; also when it fails. */
static int open_loop(struct sercos_ring *ring, int fd, bool owner, struct sercos_loop **loop,
		     struct sercos_error *error)
{
	struct sercos_loop *new = calloc(1, sizeof(*new));
	int ret;

	if (!new) {
		release_device(ring, fd, owner);
		return fail_memory(error);
	}
	new->ring = ring;
	new->fd = fd;
	new->owner = owner;
	new->process = getpid();
	new->snapshot = &new->copies[0];

	ret = map_image(new, error);
	if (!ret)
		ret = refresh(new, error);
	if (ret && ret != -ENETDOWN) {
		sercos_loop_close(new);
		return ret;
	}
	*loop = new;
	return 0;
}

static int fail_owned(struct sercos_ring *ring, struct sercos_error *error)
{
	struct sercos_ring_status status;

	sercos_error_set(error, -EBUSY, "ring %u already has an owner", ring->id);
	if (!sercos_get_status(ring, &status, NULL) && status.owner)
		sercos_error_append(error, ", process %u", status.owner);
	return -EBUSY;
}

int sercos_claim(struct sercos_ring *ring, struct sercos_loop **loop, struct sercos_error *error)
{
	int ret;

	if (ring->fd < 0)
		return sercos_ring_fail_access(ring, error);
	if (atomic_exchange(&ring->claimed, true))
		return fail_owned(ring, error);
	if (!ioctl(ring->fd, SERCOS_IOC_CLAIM))
		return open_loop(ring, ring->fd, true, loop, error);

	ret = errno == EBUSY ? fail_owned(ring, error) : fail_errno(error, "cannot claim the ring");
	atomic_store(&ring->claimed, false);
	return ret;
}

int sercos_observe(struct sercos_ring *ring, struct sercos_loop **loop, struct sercos_error *error)
{
	int fd = open(ring->path, O_RDONLY | O_CLOEXEC);

	if (fd < 0 && errno == EACCES)
		return fail(error, -EACCES,
			    "permission denied: watching the cycle needs the right to read %s; %s",
			    ring->path, sercos_ring_access_advice(ring, 0040));
	if (fd < 0)
		return fail_errno(error, ring->path);
	return open_loop(ring, fd, false, loop, error);
}

static void free_drive(struct sercos_drive *drive)
{
	while (drive && drive->fields) {
		struct sercos_field *field = drive->fields;

		drive->fields = field->next;
		free(field);
	}
	free(drive);
}

void sercos_loop_close(struct sercos_loop *loop)
{
	if (!loop)
		return;
	/*
	 * First, so that drives which are on stop now, and not when their jobs have ended. A child
	 * shares the open file, and so the claim, with its parent.
	 */
	if (!loop->owner || loop->process == getpid())
		release_device(loop->ring, loop->fd, loop->owner);
	for (unsigned int address = 0; address <= SERCOS_MAX_DRIVES; address++)
		if (loop->by_address[address])
			sercos_axis_close(loop->by_address[address]->axis);
	sercos_queue_unmap(loop);
	if (loop->commands)
		munmap(loop->commands, COMMAND_AREA_SIZE);
	if (loop->live)
		munmap((void *)loop->live, sizeof(*loop->live));
	for (unsigned int address = 0; address <= SERCOS_MAX_DRIVES; address++)
		free_drive(loop->by_address[address]);
	free(loop);
}
