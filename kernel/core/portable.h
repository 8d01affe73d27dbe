/* SPDX-License-Identifier: GPL-2.0 */
/*
 * All that pure logic may use of the kernel. A file that includes no other kernel header also
 * builds on the host, where the tests supply these.
 */
#ifndef SERCOS_PORTABLE_H
#define SERCOS_PORTABLE_H

#ifdef __KERNEL__
#include <linux/bitops.h>
#include <linux/kernel.h>
#include <linux/math64.h>
#include <linux/minmax.h>
#include <linux/string.h>
#include <linux/time64.h>

#include "compat.h"
#else
#include "kernel_shim.h"
#endif

/* Cyclic data is a few words, for which a call of memcpy() costs several times the copy. */
static __always_inline void sercos_copy_cyclic(u8 *to, const u8 *from, unsigned int bytes)
{
	if (bytes & 2)
		put_unaligned_le16(get_unaligned_le16(from + bytes - 2), to + bytes - 2);
	for (bytes &= ~3; bytes; bytes -= 4)
		put_unaligned_le32(get_unaligned_le32(from + bytes - 4), to + bytes - 4);
}

#endif /* SERCOS_PORTABLE_H */
