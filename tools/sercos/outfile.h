/* SPDX-License-Identifier: GPL-2.0 */
/*
 * Writing a file whole or not at all. As in tool.h, an int is an exit status.
 */
#ifndef SERCOS_OUTFILE_H
#define SERCOS_OUTFILE_H

#include "tool.h"

/* What becomes of a file that is in the way. */
enum fate {
	FATE_REPLACE,
	FATE_KEEP,   /* as NAME~ */
	FATE_REFUSE, /* the judge has said why */
};

/* @name is an ordinary file, and not empty. */
typedef enum fate judge_fn(const char *name, const void *context);

/**
 * struct outfile_kind - how to know an earlier output
 * @what: its name in a message
 * @is_own: tells it by the first OUTFILE_START bytes; @start has a zero after its @size bytes
 */
struct outfile_kind {
	const char *what;
	bool (*is_own)(const char *start, size_t size);
};

#define OUTFILE_START 256

/**
 * struct outfile - a file that is being written
 * @stream: where to write; errors may be left for outfile_commit() to find
 * @name: as the user gave it
 * @target: what @temporary is to replace; NULL for a device, a pipe or standard output
 * @temporary: beside @target
 * @judge: of a file that is in the way; NULL replaces any
 * @context: for @judge
 * @incomplete: the caller sets it if the work ended early; a file that is replaced is then kept
 */
struct outfile {
	FILE *stream;
	const char *name;
	char *target;
	char *temporary;
	judge_fn *judge;
	const void *context;
	bool incomplete;
};

/* "-", or another name of it, such as /dev/stdout. @name may be NULL. */
bool outfile_is_stdout(const char *name);
/* A file that exists stays as it is until outfile_commit(). */
int outfile_open(struct outfile *file, const char *name);
/* The same, but @judge is asked both now and at the commit, since the work may take long. */
int outfile_open_judged(struct outfile *file, const char *name, judge_fn *judge,
			const void *context);
/* The same, for an output that replaces only its own @kind unless it is forced. */
int outfile_open_kind(struct outfile *file, const char *name, const struct outfile_kind *kind,
		      bool force);
int outfile_commit(struct outfile *file);
/* Whether both would end up under one name. */
bool outfile_is_same(const struct outfile *a, const struct outfile *b);
/* Does nothing after a commit or a failure, or to a zeroed @file. */
void outfile_discard(struct outfile *file);

#endif /* SERCOS_OUTFILE_H */
