/* SPDX-License-Identifier: GPL-2.0 */
/*
 * For a test that includes a file of the tool: its last complaint or remark is kept, and not printed.
 */
#ifndef SELFTESTS_COMPLAINT_H
#define SELFTESTS_COMPLAINT_H

#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>

static char complaint[1024];

int complain(const char *format, ...)
{
	va_list args;

	va_start(args, format);
	vsnprintf(complaint, sizeof(complaint), format, args);
	va_end(args);
	return EXIT_FAILURE;
}

void remark(const char *format, ...)
{
	va_list args;

	va_start(args, format);
	vsnprintf(complaint, sizeof(complaint), format, args);
	va_end(args);
}

#endif /* SELFTESTS_COMPLAINT_H */
