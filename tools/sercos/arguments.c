// SPDX-License-Identifier: GPL-2.0
/*
 * The arguments that several subcommands take: numbers, the ring, a drive, an IDN.
 */
#include <ctype.h>
#include <unistd.h>

#include "tool.h"

int parse_number(const struct invocation *call, const char *what, const char *text,
		 unsigned int most, unsigned int *number)
{
	char *end;
	unsigned long value = strtoul(text, &end, 10);

	*number = value;
	if (!isdigit((unsigned char)*text) || *end || value > most)
		return misused(call, "%s must be a whole number up to %u, not '%s'", what, most,
			       text);
	return 0;
}

/* @mode is as for access(). */
bool may_use_ring(unsigned int id, int mode)
{
	char path[32];

	snprintf(path, sizeof(path), "/dev/sercos%u", id);
	return !eaccess(path, mode);
}

int open_ring(struct invocation *call)
{
	if (sercos_open(call->ring_id, &call->ring, &call->error))
		return failed(call);
	watch_progress(call->ring);
	return 0;
}

/* The argument DRIVE, on a ring that is open. */
int find_drive(struct invocation *call, unsigned int *address)
{
	int ret = sercos_find_address(call->ring, call->argv[0], &call->error);

	*address = MAX(ret, 0);
	if (ret == -EINVAL)
		return misused(call, "%s", call->error.message);
	return ret < 0 ? failed(call) : 0;
}

/* Opens the ring for the arguments DRIVE and, unless @idn is NULL, IDN. */
int open_drive(struct invocation *call, unsigned int *address, uint16_t *idn)
{
	*address = 0;
	if (idn && sercos_idn_parse(call->argv[1], idn, &call->error))
		return misused(call, "%s", call->error.message);
	return open_ring(call) ?: find_drive(call, address);
}

/* The arguments from @first on, parted by blanks, as a string for free(). */
int join_arguments(const struct invocation *call, int first, char **text)
{
	size_t size = 1;
	char *end;

	for (int i = first; i < call->argc; i++)
		size += strlen(call->argv[i]) + 1;
	*text = calloc(1, size);
	if (!*text)
		return complain("out of memory");

	end = *text;
	for (int i = first; i < call->argc; i++)
		end = stpcpy(stpcpy(end, i > first ? " " : ""), call->argv[i]);
	return 0;
}

/* Leaves @baud alone if @text is NULL. */
int parse_baud(const struct invocation *call, const char *text, unsigned int *baud)
{
	if (text && parse_number(call, "the baud rate", text, 16, baud))
		return EXIT_USAGE;
	if (text && (*baud < 2 || (*baud & (*baud - 1))))
		return misused(call, "the baud rate must be 2, 4, 8 or 16");
	return 0;
}
