// SPDX-License-Identifier: GPL-2.0
/*
 * Writing a file whole or not at all: under another name first, which then replaces it.
 */
#include <fcntl.h>
#include <libgen.h>
#include <sys/stat.h>
#include <unistd.h>

#include "outfile.h"

static int give_up(struct outfile *file)
{
	int number = errno ?: EIO;

	outfile_discard(file);
	return complain("cannot write %s: %s", file->name, strerror(number));
}

bool outfile_is_stdout(const char *name)
{
	struct stat status, out;

	if (!name || !strcmp(name, "-"))
		return name;
	/* Any number of outputs can share /dev/null. */
	if (stat(name, &status) || (S_ISCHR(status.st_mode) && !isatty(STDOUT_FILENO)))
		return false;
	return !fstat(STDOUT_FILENO, &out) && out.st_dev == status.st_dev &&
	       out.st_ino == status.st_ino;
}

static mode_t default_mode(void)
{
	mode_t mask = umask(0);

	umask(mask);
	return 0666 & ~mask;
}

/* A link stays a link, and a file that is replaced keeps its rights. */
static int open_temporary(struct outfile *file, const struct stat *old)
{
	char *name;
	int fd;

	file->target = old ? realpath(file->name, NULL) : strdup(file->name);
	if (!file->target || (old && access(file->target, W_OK)) ||
	    asprintf(&name, "%s.XXXXXX", file->target) < 0)
		return -1;

	fd = mkostemp(name, O_CLOEXEC);
	if (fd < 0) {
		free(name);
		return -1;
	}
	file->temporary = name;
	file->stream = fdopen(fd, "w");
	if (!file->stream) {
		close(fd);
		return -1;
	}

	/* Only root can give a file away, and a memory stick knows neither owners nor modes. */
	if (!old || !fchown(fd, old->st_uid, old->st_gid) || errno == EPERM)
		fchmod(fd, old ? old->st_mode & 0777 : default_mode());
	return 0;
}

int outfile_open(struct outfile *file, const char *name)
{
	struct stat old;
	bool exists = !stat(name, &old);

	*file = (struct outfile){ .name = name };
	if (outfile_is_stdout(name))
		file->stream = stdout;
	else if (exists && !S_ISREG(old.st_mode))
		file->stream = fopen(name, "we");
	else if (open_temporary(file, exists ? &old : NULL))
		return give_up(file);
	return file->stream ? 0 : give_up(file);
}

/* Makes the new name last. Not every file system can, and the file is in place either way. */
static void sync_directory(char *path)
{
	int fd = open(dirname(path), O_RDONLY | O_DIRECTORY | O_CLOEXEC);

	if (fd >= 0) {
		fsync(fd);
		close(fd);
	}
}

int outfile_commit(struct outfile *file)
{
	FILE *stream = file->stream;

	if (fflush(stream) || ferror(stream) || (file->temporary && fsync(fileno(stream))))
		return give_up(file);

	file->stream = NULL;
	if (stream != stdout && fclose(stream))
		return give_up(file);
	if (file->temporary) {
		if (rename(file->temporary, file->target))
			return give_up(file);
		free(file->temporary);
		file->temporary = NULL;
		sync_directory(file->target);
	}
	outfile_discard(file);
	return 0;
}

void outfile_discard(struct outfile *file)
{
	if (file->stream && file->stream != stdout)
		fclose(file->stream);
	if (file->temporary)
		unlink(file->temporary);
	free(file->temporary);
	free(file->target);
	*file = (struct outfile){ .name = file->name };
}
