// SPDX-License-Identifier: GPL-2.0
#include "frame.h"

#define FLAG_BITS 16

/* CRC-16/X.25, a byte at a time. */
static u16 check_sum(const u8 *bytes, u32 count)
{
	u32 crc = 0xffff;

	while (count--) {
		u32 x = (crc ^ *bytes++) & 0xff;

		x = (x ^ x << 4) & 0xff;
		crc = crc >> 8 ^ x << 8 ^ x << 3 ^ x >> 4;
	}
	return ~crc & 0xffff;
}

static u32 stuffed_bits(const u8 *bytes, u32 count)
{
	u32 window = 0, stuffed = 0;

	/* The window holds one byte above the last four bits of the one before. */
	while (count--) {
		window = window >> 8 | (u32)*bytes++ << 4;
		for (;;) {
			u32 pairs = window & (window >> 1);
			u32 fives = pairs & (pairs >> 2) & (window >> 4);

			if (!fives)
				break;
			stuffed++;
			/* The count starts afresh after the first run of five. */
			window &= ~(((fives & -fives) << 5) - 1);
		}
	}
	return stuffed;
}

/**
 * model_frame_seal() - append the check sum and work out the length on the line
 * @frame: with address, data and length filled in
 */
void model_frame_seal(struct model_frame *frame)
{
	u32 size = frame->length + MODEL_FRAME_OVERHEAD;

	model_put16(frame->bytes + size - 2, check_sum(frame->bytes, size - 2));
	frame->bits = FLAG_BITS + 8 * size + stuffed_bits(frame->bytes, size);
	frame->collided = false;
}

/**
 * model_frame_intact() - check a telegram as a receiver does
 * @frame: the telegram
 *
 * Return: whether it was alone on the line and its check sum holds.
 */
bool model_frame_intact(const struct model_frame *frame)
{
	u32 covered = frame->length + 1;

	return !frame->collided &&
	       check_sum(frame->bytes, covered) == model_get16(frame->bytes + covered);
}
