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

/* Returns the name without links, for free(). A link may lead to a file that is yet to be made. */
static char *resolve(const char *name)
{
	char path[PATH_MAX], link[PATH_MAX], *directory, *base, *target;
	size_t length = snprintf(path, sizeof(path), "%s", name);

	for (int links = 0; length < sizeof(path) && links < MAXSYMLINKS; links++) {
		ssize_t size = readlink(path, link, sizeof(link));

		base = strrchr(path, '/');
		base = base ? base + 1 : path;
		if (size < 0) {
			snprintf(link, sizeof(link), "%.*s.", (int)(base - path), path);
			directory = realpath(link, NULL);
			if (!directory || asprintf(&target, "%s/%s", directory, base) < 0)
				target = NULL;
			free(directory);
			return target;
		}
		length = *link == '/' ? 0 : base - path;
		length += snprintf(path + length, sizeof(path) - length, "%.*s", (int)size, link);
	}
	errno = length < sizeof(path) ? ELOOP : ENAMETOOLONG;
	return NULL;
}

/* A link stays a link, and a file that is replaced keeps its rights. */
static int open_temporary(struct outfile *file, const struct stat *old)
{
	char *name;
	int fd;

	file->target = resolve(file->name);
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

/* An empty file, such as mktemp makes, holds nothing to lose. */
static enum fate judge_file(const struct outfile *file)
{
	enum fate fate = FATE_REPLACE;
	struct stat old;

	if (stat(file->name, &old) || !S_ISREG(old.st_mode) || !old.st_size)
		return fate;
	if (file->judge)
		fate = file->judge(file->name, file->context);
	return fate == FATE_REPLACE && file->incomplete ? FATE_KEEP : fate;
}

int outfile_open_judged(struct outfile *file, const char *name, judge_fn *judge,
			const void *context)
{
	struct stat old;
	bool exists = !stat(name, &old);

	*file = (struct outfile){ .name = name, .judge = judge, .context = context };
	if (outfile_is_stdout(name))
		file->stream = stdout;
	else if (exists && S_ISBLK(old.st_mode))
		return complain("cannot write %s: it is a disk, not a file on one", name);
	else if (exists && !S_ISREG(old.st_mode))
		file->stream = fopen(name, "we");
	else if (judge_file(file) == FATE_REFUSE)
		return EXIT_FAILURE;
	else if (open_temporary(file, exists ? &old : NULL))
		return give_up(file);
	return file->stream ? 0 : give_up(file);
}

int outfile_open(struct outfile *file, const char *name)
{
	return outfile_open_judged(file, name, NULL, NULL);
}

static enum fate judge_kind(const char *name, const void *context)
{
	const struct outfile_kind *kind = context;
	char start[OUTFILE_START + 1] = "";
	int fd = open(name, O_RDONLY | O_CLOEXEC | O_NONBLOCK);
	ssize_t size = fd < 0 ? -1 : read(fd, start, OUTFILE_START);
	int number = errno;

	if (fd >= 0)
		close(fd);
	if (size >= 0 && kind->is_own(start, size))
		return FATE_REPLACE;
	if (size < 0)
		complain("cannot see what %s holds: %s; choose another name, or give --force", name,
			 strerror(number));
	else
		complain(
			"%s exists, and is no %s that sercos wrote; choose another name, or give --force",
			name, kind->what);
	return FATE_REFUSE;
}

int outfile_open_kind(struct outfile *file, const char *name, const struct outfile_kind *kind,
		      bool force)
{
	return outfile_open_judged(file, name, force ? NULL : judge_kind, kind);
}

bool outfile_is_same(const struct outfile *a, const struct outfile *b)
{
	return a->target && b->target && !strcmp(a->target, b->target);
}

/* An earlier NAME~ may be the only copy of its contents, so it becomes NAME.~N~. */
static int make_way(const char *target, const char *kept)
{
	char older[PATH_MAX + sizeof(".~4294967295~")];
	unsigned int number = 0;
	struct stat status;

	if (lstat(kept, &status))
		return 0;
	do
		snprintf(older, sizeof(older), "%s.~%u~", target, ++number);
	while (!lstat(older, &status));
	return rename(kept, older);
}

static int keep_old_file(const struct outfile *file)
{
	char *kept;
	int ret;

	if (asprintf(&kept, "%s~", file->target) < 0)
		return -1;
	/* A link leaves no moment without the file, but a memory stick knows none. */
	ret = make_way(file->target, kept) ||
	      (link(file->target, kept) && rename(file->target, kept));
	if (!ret)
		remark("the former %s is kept as %s", file->name, kept);
	free(kept);
	return ret;
}

/* A recording cannot be made again, so it outlives the refusal. */
static int leave_temporary(struct outfile *file)
{
	complain("the new contents of %s are left in %s", file->name, file->temporary);
	free(file->temporary);
	file->temporary = NULL;
	outfile_discard(file);
	return EXIT_FAILURE;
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
		enum fate fate = judge_file(file);

		if (fate == FATE_REFUSE)
			return leave_temporary(file);
		if ((fate == FATE_KEEP && keep_old_file(file)) ||
		    rename(file->temporary, file->target))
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
