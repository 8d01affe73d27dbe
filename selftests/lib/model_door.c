// SPDX-License-Identifier: GPL-2.0
#include <errno.h>
#include <fcntl.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/file.h>
#include <sys/mman.h>
#include <sys/stat.h>
#include <sys/sysmacros.h>
#include <unistd.h>

#include <linux/sercos.h>

#include "mailbox.h"
#include "model_door.h"

#define COMMAND_SIZE (MAILBOX_COMMAND_END - MAILBOX_COMMAND)
#define REPLY_SIZE   (MAILBOX_SIZE - MAILBOX_REPLY)

struct model_door {
	int fd;
	volatile uint32_t *mailbox; /* NULL on sercos_sim */
	char reply[REPLY_SIZE + 1];
};

static bool open_mailbox(struct model_door *door, unsigned int ring)
{
	struct stat node;
	char path[80];
	void *memory;

	snprintf(path, sizeof(path), "/dev/sercos%u", ring);
	if (stat(path, &node))
		return false;
	snprintf(path, sizeof(path), "/sys/dev/char/%u:%u/device/resource%d", major(node.st_rdev),
		 minor(node.st_rdev), MAILBOX_BAR);
	door->fd = open(path, O_RDWR | O_CLOEXEC);
	if (door->fd < 0)
		return false;
	memory = mmap(NULL, MAILBOX_SIZE, PROT_READ | PROT_WRITE, MAP_SHARED, door->fd, 0);
	if (memory == MAP_FAILED)
		return false;
	door->mailbox = memory;
	errno = ENODEV;
	return door->mailbox[MAILBOX_ID / 4] == MAILBOX_SIGNATURE;
}

/**
 * model_door_open() - find the side door of a ring
 * @ring: its id
 *
 * Return: the door, or NULL with errno set, as on a real card.
 */
struct model_door *model_door_open(unsigned int ring)
{
	struct model_door *door = calloc(1, sizeof(*door));
	char path[80];
	int error;

	if (!door)
		return NULL;
	snprintf(path, sizeof(path), "/sys/kernel/debug/sercos_sim/ring%u", ring);
	door->fd = open(path, O_RDWR | O_CLOEXEC);
	if (door->fd >= 0 || open_mailbox(door, ring))
		return door;
	error = errno;
	model_door_close(door);
	errno = error;
	return NULL;
}

/**
 * model_door_close() - close a side door
 * @door: the door, or NULL
 */
void model_door_close(struct model_door *door)
{
	if (!door)
		return;
	if (door->mailbox)
		munmap((void *)door->mailbox, MAILBOX_SIZE);
	if (door->fd >= 0)
		close(door->fd);
	free(door);
}

static ssize_t ask_mailbox(struct model_door *door, const char *command)
{
	uint32_t word, length;

	if (flock(door->fd, LOCK_EX))
		return -1;
	for (size_t at = 0; at <= strlen(command); at += 4) {
		memcpy(&word, command + at, 4);
		door->mailbox[(MAILBOX_COMMAND + at) / 4] = word;
	}
	door->mailbox[MAILBOX_DOORBELL / 4] = 1;
	length = door->mailbox[MAILBOX_LENGTH / 4];
	for (size_t at = 0; length <= REPLY_SIZE && at < length; at += 4) {
		word = door->mailbox[(MAILBOX_REPLY + at) / 4];
		memcpy(door->reply + at, &word, 4);
	}
	flock(door->fd, LOCK_UN);
	errno = ENODEV;
	return length <= REPLY_SIZE ? (ssize_t)length : -1;
}

static ssize_t ask_file(struct model_door *door, const char *command)
{
	/* A refused command leaves its reason to be read. */
	if (write(door->fd, command, strlen(command)) < 0 && errno != EINVAL)
		return -1;
	return read(door->fd, door->reply, REPLY_SIZE);
}

static __attribute__((format(printf, 2, 0))) const char *run(struct model_door *door,
							     const char *format, va_list arguments)
{
	char command[COMMAND_SIZE] = "";
	ssize_t length = -1;

	errno = E2BIG;
	if (vsnprintf(command, sizeof(command), format, arguments) < COMMAND_SIZE)
		length = door->mailbox ? ask_mailbox(door, command) : ask_file(door, command);
	if (length < 0) {
		fprintf(stderr, "# side door: %s: %s\n", command, strerror(errno));
		return NULL;
	}
	door->reply[length] = '\0';
	if (!strncmp(door->reply, "error=", 6)) {
		fprintf(stderr, "# side door: %s: %s", command, door->reply + 6);
		errno = EINVAL;
		return NULL;
	}
	return door->reply;
}

/**
 * model_door_run() - run a command
 * @door: the door
 * @format: the command, as for printf()
 *
 * Return: the answer, valid until the next command; or NULL, with the reason on standard error.
 */
const char *model_door_run(struct model_door *door, const char *format, ...)
{
	va_list arguments;
	const char *reply;

	va_start(arguments, format);
	reply = run(door, format, arguments);
	va_end(arguments);
	return reply;
}

/**
 * model_door_get() - run a command and pick one number from its answer
 * @door: the door
 * @key: the number's key
 * @format: the command, as for printf()
 *
 * Return: the number, or %MODEL_DOOR_NONE.
 */
int64_t model_door_get(struct model_door *door, const char *key, const char *format, ...)
{
	va_list arguments;
	const char *reply;

	va_start(arguments, format);
	reply = run(door, format, arguments);
	va_end(arguments);
	return model_door_value(reply, key);
}

/**
 * model_door_value() - pick a number from an answer
 * @reply: the answer or its tail, or NULL
 * @key: the number's key; the first that matches counts
 *
 * Return: the number, or %MODEL_DOOR_NONE.
 */
int64_t model_door_value(const char *reply, const char *key)
{
	size_t length = strlen(key);

	while (reply && *reply) {
		if (!strncmp(reply, key, length) && reply[length] == '=')
			return strtoll(reply + length + 1, NULL, 0);
		reply += strcspn(reply, "\n ");
		reply += strspn(reply, "\n ");
	}
	return MODEL_DOOR_NONE;
}

/* The simulator has counted nothing since the last audit that the test did not expect. */
bool model_door_passes_audit(struct model_door *door)
{
	const char *findings = model_door_run(door, "audit");

	if (findings && *findings)
		fprintf(stderr, "# the simulator counted %s", findings);
	return findings && !*findings;
}

bool model_door_shows(const char *reply, const char *key, int64_t least, int64_t most)
{
	int64_t value = model_door_value(reply, key);

	if (value >= least && value <= most)
		return true;
	fprintf(stderr, "# the drive saw %s=%lld, not %lld to %lld\n", key, (long long)value,
		(long long)least, (long long)most);
	return false;
}

/* Bit 15 fell at speed with bit 14 kept, and bit 14 only once the axis stood. */
bool model_door_shows_braking(const char *controls, int64_t least_speed, int64_t most_speed,
			      int64_t standing)
{
	const char *second = controls ? strchr(controls, '\n') : NULL;

	return model_door_shows(controls, "control", SERCOS_CONTROL_ENABLE,
				SERCOS_CONTROL_ENABLE) &&
	       model_door_shows(controls, "velocity", least_speed, most_speed) &&
	       model_door_shows(second, "control", 0, 0) &&
	       model_door_shows(second, "velocity", -standing, standing);
}
