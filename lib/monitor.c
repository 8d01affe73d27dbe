// SPDX-License-Identifier: LGPL-2.1-or-later
/*
 * Events from the monitor group.
 */
#include <poll.h>
#include <stdlib.h>
#include <string.h>
#include <sys/socket.h>
#include <unistd.h>

#include <sercos/monitor.h>

#include "failure.h"
#include "netlink.h"

/* One fault can stop every drive at once. The system may grant less. */
#define RECEIVE_BUFFER (2 << 20)

struct sercos_monitor {
	int fd;
};

int sercos_monitor_open(struct sercos_monitor **monitor, struct sercos_error *error)
{
	int group = 0, size = RECEIVE_BUFFER;
	int ret = sercos_nl_resolve(&group, error);
	int fd = ret < 0 ? ret : sercos_nl_socket(error);

	if (fd < 0)
		return fd;
	if (setsockopt(fd, SOL_SOCKET, SO_RCVBUFFORCE, &size, sizeof(size)))
		setsockopt(fd, SOL_SOCKET, SO_RCVBUF, &size, sizeof(size));

	if (setsockopt(fd, SOL_NETLINK, NETLINK_ADD_MEMBERSHIP, &group, sizeof(group))) {
		ret = fail_errno(error, "cannot subscribe to events");
	} else {
		*monitor = malloc(sizeof(**monitor));
		if (*monitor) {
			(*monitor)->fd = fd;
			return 0;
		}
		ret = fail_memory(error);
	}
	close(fd);
	return ret;
}

void sercos_monitor_close(struct sercos_monitor *monitor)
{
	if (monitor)
		close(monitor->fd);
	free(monitor);
}

int sercos_monitor_fd(const struct sercos_monitor *monitor)
{
	return monitor->fd;
}

/* Leaves the type 0 for a notification that is newer than this library. */
static void parse_event(struct nlmsghdr *header, struct sercos_event *event)
{
	event->id = sercos_nl_uint(nlmsg_find_attr(header, GENL_HDRLEN, SERCOS_A_ID));
	switch (genlmsg_hdr(header)->cmd) {
	case SERCOS_CMD_RING_ADD_NTF:
		event->type = SERCOS_EVENT_RING_ADDED;
		break;
	case SERCOS_CMD_RING_DEL_NTF:
		event->type = SERCOS_EVENT_RING_REMOVED;
		break;
	case SERCOS_CMD_RING_CHANGE_NTF:
		event->type = SERCOS_EVENT_RING_CHANGED;
		break;
	case SERCOS_CMD_DRIVE_CHANGE_NTF:
		event->type = SERCOS_EVENT_DRIVE_CHANGED;
		sercos_parse_drive(header, &event->drive);
		return;
	default:
		return;
	}
	sercos_parse_ring(header, &event->ring);
}

int sercos_monitor_read(struct sercos_monitor *monitor, struct sercos_event *event, int timeout_ms,
			struct sercos_error *error)
{
	do {
		struct pollfd ready = { .fd = monitor->fd, .events = POLLIN };
		struct nlmsghdr *header;
		int size;

		if (poll(&ready, 1, timeout_ms) < 0)
			return fail_errno(error, "cannot wait for events");
		size = sercos_nl_receive(monitor->fd, &header);
		memset(event, 0, sizeof(*event));

		if (size == -EAGAIN)
			return fail(error, -EAGAIN, "no event has come");
		if (size == -ENOBUFS)
			event->type = SERCOS_EVENT_OVERRUN;
		else if (size < 0)
			return sercos_fail_system(error, -size, "cannot receive events");
		else if (nlmsg_ok(header, size) && genlmsg_valid_hdr(header, 0))
			parse_event(header, event);
		free(header);
	} while (!event->type);
	return 0;
}
