// SPDX-License-Identifier: LGPL-2.1-or-later
/*
 * The version of the library.
 */
#include <sercos/sercos.h>

const char *sercos_version(void)
{
	return SERCOS_VERSION;
}
