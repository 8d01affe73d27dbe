// SPDX-License-Identifier: GPL-2.0
#include <errno.h>
#include <fcntl.h>
#include <limits.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/syscall.h>
#include <sys/utsname.h>
#include <unistd.h>

#include "plug.h"
#include "rig.h"

static char device[PATH_MAX], driver[PATH_MAX];

int plug_put(const char *path, const char *format, ...)
{
	int fd = open(path, O_WRONLY | O_CLOEXEC), err;
	char text[256];
	va_list args;

	if (fd < 0)
		return -errno;
	va_start(args, format);
	vsnprintf(text, sizeof(text), format, args);
	va_end(args);
	err = write(fd, text, strlen(text)) < 0 ? -errno : 0;
	close(fd);
	return err;
}

int plug_find(void)
{
	char path[80];

	snprintf(path, sizeof(path), "/sys/class/misc/sercos%u/device", rig.id);
	if (!realpath(path, device))
		return -errno;
	snprintf(path, sizeof(path), "/sys/class/misc/sercos%u/device/driver", rig.id);
	return realpath(path, driver) ? 0 : -errno;
}

static int put_in(const char *directory, const char *name, const char *text)
{
	char path[PATH_MAX + NAME_MAX];

	snprintf(path, sizeof(path), "%s/%s", directory, name);
	return plug_put(path, "%s", text);
}

int plug_unbind(void)
{
	return put_in(driver, "unbind", basename(device));
}

int plug_bind(void)
{
	return put_in(driver, "bind", basename(device));
}

int plug_remove(void)
{
	return put_in(device, "remove", "1");
}

int plug_rescan(void)
{
	return plug_put("/sys/bus/pci/rescan", "1");
}

int plug_load(const char *module)
{
	struct utsname system;
	char path[PATH_MAX];
	int fd, err;

	uname(&system);
	snprintf(path, sizeof(path), "/lib/modules/%s/%s.ko", system.release, module);
	fd = open(path, O_RDONLY | O_CLOEXEC);
	if (fd < 0)
		return -errno;
	err = syscall(SYS_finit_module, fd, "", 0) ? -errno : 0;
	close(fd);
	return err;
}

int plug_unload(const char *module)
{
	return syscall(SYS_delete_module, module, O_NONBLOCK) ? -errno : 0;
}

int plug_reopen(void)
{
	sercos_loop_close(rig.loop);
	sercos_close(rig.ring);
	rig.loop = NULL;
	rig.ring = NULL;
	return sercos_open(rig.id, &rig.ring, &rig.error);
}
