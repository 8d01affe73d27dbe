// SPDX-License-Identifier: GPL-2.0
/*
 * The messages of QEMU's x-pci-proxy-dev.
 */
#include <errno.h>
#include <sys/socket.h>
#include <unistd.h>

#include "function.h"

enum command {
	MEMORY_MAP,
	REPLY,
	CONFIG_WRITE,
	CONFIG_READ,
	BAR_WRITE,
	BAR_READ,
	INTERRUPT_DESCRIPTORS,
	RESET,
};

struct header {
	s32 command;
	u32 padding;
	u64 size;
};

union payload {
	struct {
		u64 addresses[MEMORY_REGIONS];
		u64 sizes[MEMORY_REGIONS];
		u64 offsets[MEMORY_REGIONS];
	} map;
	struct {
		u32 offset;
		u32 value;
		u32 size;
	} config;
	struct {
		u64 address;
		u64 value;
		u32 size;
	} bar;
};

struct message {
	struct header header;
	union payload payload;
	int fds[MEMORY_REGIONS];
	unsigned int fd_count;
};

static int receive_all(int socket, struct msghdr *parts)
{
	ssize_t length;

	do {
		length = recvmsg(socket, parts, MSG_WAITALL | MSG_CMSG_CLOEXEC);
	} while (length < 0 && errno == EINTR);
	if (length < 0)
		return -errno;
	return (size_t)length == parts->msg_iov->iov_len ? 0 : -ECONNRESET;
}

static int receive(int socket, struct message *message)
{
	union {
		struct cmsghdr aligned;
		char bytes[CMSG_SPACE(sizeof(message->fds))];
	} control;
	struct iovec part = { &message->header, sizeof(message->header) };
	struct msghdr parts = {
		.msg_iov = &part,
		.msg_iovlen = 1,
		.msg_control = &control,
		.msg_controllen = sizeof(control),
	};
	struct cmsghdr *rights;
	int err;

	err = receive_all(socket, &parts);
	if (err)
		return err;
	rights = CMSG_FIRSTHDR(&parts);
	if (rights && rights->cmsg_type == SCM_RIGHTS) {
		message->fd_count = (rights->cmsg_len - CMSG_LEN(0)) / sizeof(int);
		memcpy(message->fds, CMSG_DATA(rights), message->fd_count * sizeof(int));
	}

	if (message->header.size > sizeof(message->payload))
		return -EPROTO;
	part = (struct iovec){ &message->payload, message->header.size };
	parts = (struct msghdr){ .msg_iov = &part, .msg_iovlen = 1 };
	return part.iov_len ? receive_all(socket, &parts) : 0;
}

static int reply(struct function *function, u64 value)
{
	const struct {
		struct header header;
		u64 value;
	} message = { { REPLY, 0, sizeof(value) }, value };

	return send(function->proxy, &message, sizeof(message), MSG_NOSIGNAL) < 0 ? -errno : 0;
}

static int map_memory(struct function *function, const struct message *message)
{
	struct region wanted[MEMORY_REGIONS] = {};

	for (unsigned int i = 0; i < message->fd_count; i++) {
		wanted[i].address = message->payload.map.addresses[i];
		wanted[i].size = message->payload.map.sizes[i];
	}
	if (memory_map(function, wanted, message->payload.map.offsets, message->fds,
		       message->fd_count))
		return 0;
	return -errno;
}

static int dispatch(struct function *function, const struct message *message)
{
	const union payload *payload = &message->payload;
	s32 command = message->header.command;
	u64 value = 0;

	switch (command) {
	case MEMORY_MAP:
		return map_memory(function, message);
	case INTERRUPT_DESCRIPTORS:
		return 0;
	case CONFIG_WRITE:
		config_write(function, payload->config.offset, payload->config.size,
			     payload->config.value);
		break;
	case CONFIG_READ:
		value = config_read(function, payload->config.offset, payload->config.size);
		break;
	case BAR_WRITE:
		bar_write(function, payload->bar.address, payload->bar.size, payload->bar.value);
		break;
	case BAR_READ:
		value = bar_read(function, payload->bar.address, payload->bar.size);
		break;
	case RESET:
		model_card_reset(function->card);
		config_reset(function);
		break;
	default:
		return -EPROTO;
	}

	interrupt_update(function);
	/* Other requests may come from QEMU's main loop, which then cannot answer qtest. */
	if (command == BAR_WRITE || command == BAR_READ)
		interrupt_flush(function);
	return reply(function, value);
}

/**
 * proxy_serve() - serve one message
 * @function: the function, whose proxy socket is readable
 *
 * Return: 0, -ECONNRESET or -EPIPE if QEMU has gone, or another negative errno.
 */
int proxy_serve(struct function *function)
{
	struct message message = {};
	int err = receive(function->proxy, &message);

	if (!err)
		err = dispatch(function, &message);
	for (unsigned int i = 0; i < message.fd_count; i++)
		close(message.fds[i]);
	return err;
}
