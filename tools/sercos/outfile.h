/* SPDX-License-Identifier: GPL-2.0 */
/*
 * Writing a file whole or not at all. As in tool.h, an int is an exit status.
 */
#ifndef SERCOS_OUTFILE_H
#define SERCOS_OUTFILE_H

#include "tool.h"

/**
 * struct outfile - a file that is being written
 * @stream: where to write; errors may be left for outfile_commit() to find
 * @name: as the user gave it
 * @target: what @temporary is to replace; NULL for a device, a pipe or standard output
 * @temporary: beside @target
 */
struct outfile {
	FILE *stream;
	const char *name;
	char *target;
	char *temporary;
};

/* "-", or another name of it, such as /dev/stdout. @name may be NULL. */
bool outfile_is_stdout(const char *name);
/* A file that exists stays as it is until outfile_commit(). */
int outfile_open(struct outfile *file, const char *name);
int outfile_commit(struct outfile *file);
/* Does nothing after a commit or a failure, or to a zeroed @file. */
void outfile_discard(struct outfile *file);

#endif /* SERCOS_OUTFILE_H */
