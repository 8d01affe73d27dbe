// SPDX-License-Identifier: LGPL-2.1-or-later
/*
 * Opening and closing a ring.
 */
#include <fcntl.h>
#include <stdlib.h>
#include <sys/stat.h>
#include <unistd.h>

#include "failure.h"
#include "ring.h"

int sercos_open(unsigned int id, struct sercos_ring **ring, struct sercos_error *error)
{
	int family = sercos_nl_resolve(NULL, error);
	struct sercos_ring_status status;
	struct sercos_ring *new;
	int ret;

	if (family < 0)
		return family;
	new = calloc(1, sizeof(*new));
	if (!new)
		return fail_memory(error);

	new->id = id;
	new->family = family;
	snprintf(new->path, sizeof(new->path), "/dev/sercos%u", id);
	new->fd = open(new->path, O_RDWR | O_CLOEXEC);
	if (new->fd < 0)
		new->fd = -errno;

	ret = sercos_get_status(new, &status, error);
	if (ret == -ENODEV || ret == -ENOENT)
		ret = fail(
			error, -ENODEV,
			"there is no ring %u: load the driver of its card, or make a simulated one with 'sercos sim up'",
			id);
	if (ret) {
		sercos_close(new);
		return ret;
	}
	*ring = new;
	return 0;
}

void sercos_close(struct sercos_ring *ring)
{
	if (ring && ring->fd >= 0)
		close(ring->fd);
	free(ring);
}

void sercos_set_progress(struct sercos_ring *ring, sercos_progress_fn *callback, void *context)
{
	ring->progress = callback;
	ring->context = context;
}

void sercos_set_wait(struct sercos_ring *ring, sercos_wait_fn *callback, void *context)
{
	ring->wait = callback;
	ring->wait_context = context;
}

/* Not group_member(), which takes 256 KiB of the caller's stack. */
static bool is_in_group(gid_t group)
{
	int count = getgroups(0, NULL);
	gid_t *groups = count > 0 ? calloc(count, sizeof(*groups)) : NULL;
	bool found = getegid() == group;

	for (int i = groups ? getgroups(count, groups) : 0; i > 0; i--)
		found |= groups[i - 1] == group;
	free(groups);
	return found;
}

/* Why the device denies what its group would need @rights for, and what to do. */
const char *sercos_ring_access_advice(const struct sercos_ring *ring, mode_t rights)
{
	struct stat device;

	if (stat(ring->path, &device))
		return "the device cannot be looked at either";
	if (!device.st_gid || (device.st_mode & rights) != rights)
		return "it does not give that to the group 'sercos': see that the group and the udev rule 60-sercos.rules exist";
	if (is_in_group(device.st_gid))
		return "you are in its group, so look at the rules of a container or security module";
	return "join the group 'sercos' and log in again";
}

/* Says why the device is not open for writing. */
int sercos_ring_fail_access(const struct sercos_ring *ring, struct sercos_error *error)
{
	if (ring->fd == -EACCES || ring->fd == -EPERM)
		return fail(error, -EACCES,
			    "permission denied: this needs the right to write to %s; %s",
			    ring->path, sercos_ring_access_advice(ring, 0060));

	sercos_fail_system(error, -ring->fd, ring->path);
	sercos_error_prefix(error, "this needs the device open for writing, but ");
	return ring->fd;
}

int sercos_check_address(unsigned int address, struct sercos_error *error)
{
	if (address < 1 || address > SERCOS_MAX_DRIVES)
		return fail_invalid(error, "%u is no drive address: they go from 1 to %d", address,
				    SERCOS_MAX_DRIVES);
	return 0;
}
