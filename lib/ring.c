// SPDX-License-Identifier: LGPL-2.1-or-later
/*
 * Opening and closing a ring.
 */
#include <fcntl.h>
#include <stdlib.h>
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

/* Says why the device is not open for writing. */
int sercos_ring_fail_access(const struct sercos_ring *ring, struct sercos_error *error)
{
	if (ring->fd == -EACCES || ring->fd == -EPERM)
		return fail(
			error, -EACCES,
			"permission denied: this needs the right to write to %s; join the group 'sercos' and log in again",
			ring->path);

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
