/* SPDX-License-Identifier: GPL-2.0 */
/*
 * A telegram on the fibre. Baud rates are in Mbit/s, times in ns from the end of the MST.
 */
#ifndef MODEL_FRAME_H
#define MODEL_FRAME_H

#include "base.h"

#define MODEL_BROADCAST	     0xff
#define MODEL_FRAME_OVERHEAD 3 /* address and check sum */
#define MODEL_MAX_MDT_DATA   65534
#define MODEL_RECORD_HEAD    4 /* control or status word, and service word */

/**
 * struct model_frame - a telegram
 * @bytes: address, data, check sum
 * @length: of the data alone
 * @start: when the first flag begins
 * @bits: length on the line, with flags and stuffing
 * @collided: another transmitter was on at the same time
 */
struct model_frame {
	u8 *bytes;
	u32 length;
	u32 start;
	u32 bits;
	bool collided;
};

void model_frame_seal(struct model_frame *frame);
bool model_frame_intact(const struct model_frame *frame);

static inline u8 *model_frame_data(const struct model_frame *frame)
{
	return frame->bytes + 1;
}

static inline void model_frame_spoil(struct model_frame *frame)
{
	frame->bytes[frame->length + 1] ^= 1;
}

static inline u32 model_bits_time(u32 bits, unsigned int baud)
{
	return (bits * MODEL_NS_PER_US + baud - 1) / baud;
}

static inline u32 model_frame_end(const struct model_frame *frame, unsigned int baud)
{
	return frame->start + model_bits_time(frame->bits, baud);
}

/* The duration of @length data bytes if every fifth bit is followed by a stuffed one. */
static inline u32 model_longest_time(u32 length, unsigned int baud)
{
	return (16000 + 9600 * (length + MODEL_FRAME_OVERHEAD)) / baud;
}

/* Twice the jitter allowance. The slot conditions use it in pairs, and a pair is a whole ns. */
static inline u32 model_jitter_pair(u32 cycle, unsigned int baud)
{
	return (u32)model_min(10000, cycle / 100) + 8000 / baud;
}

#endif /* MODEL_FRAME_H */
