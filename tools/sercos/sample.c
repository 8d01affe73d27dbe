// SPDX-License-Identifier: GPL-2.0
/*
 * The value of a channel in one cycle.
 */
#include <math.h>

#include "channel.h"

/* Whole numbers up to here are exact in a double. */
#define LARGEST_EXACT 0x1p53

static int64_t load(const uint8_t *bytes, unsigned int size, bool is_signed)
{
	uint64_t bits = is_signed && (bytes[size - 1] & 0x80) ? UINT64_MAX : 0;

	while (size--)
		bits = bits << 8 | bytes[size];
	return (int64_t)bits;
}

static bool take_from_telegrams(const struct channel *channel,
				const struct sercos_cycle_record *cycle, int64_t *sample)
{
	bool is_signed = channel->form == FORM_SIGNED;
	int64_t feedback = 0;

	/* In CP3 the telegrams have their places, but only the two words mean anything. */
	if (cycle->phase != OPERATING_PHASE && !channel->is_header)
		return false;

	if (channel->source != FROM_MDT) {
		if (at_reports(cycle)[channel->rank].result != SERCOS_AT_OK)
			return false;
		feedback = load(at_data(cycle) + channel->at_offset, channel->size, is_signed);
		*sample = feedback;
	}
	if (channel->source != FROM_AT) {
		if (!cycle->mdt_address)
			return false;
		*sample = load(mdt_data(cycle) + channel->mdt_offset, channel->size, is_signed);
	}

	if (channel->source == FROM_BOTH)
		*sample = sercos_position_unwrap(feedback, *sample, channel->modulo) - feedback;
	if (channel->form == FORM_BIT)
		*sample = (int64_t)((uint64_t)*sample >> channel->bit & 1);
	return true;
}

bool sample_take(const struct channel *channel, const struct sercos_cycle_record *cycle,
		 int64_t *sample)
{
	switch (channel->source) {
	case FROM_MARGIN:
		*sample = cycle->margin;
		return cycle->flags & SERCOS_RECORDED_TIMED;
	case FROM_BRIDGED:
		*sample = !!(cycle->flags & SERCOS_RECORDED_BRIDGED);
		return true;
	default:
		return take_from_telegrams(channel, cycle, sample);
	}
}

static double float_of(int64_t sample, unsigned int size)
{
	uint32_t low = sample;
	double wide;
	float narrow;

	memcpy(&wide, &sample, sizeof(wide));
	memcpy(&narrow, &low, sizeof(narrow));
	return size == sizeof(wide) ? wide : narrow;
}

double sample_value(const struct channel *channel, int64_t sample)
{
	if (channel->form == FORM_FLOAT)
		return float_of(sample, channel->size) * channel->weight;
	return (channel->form == FORM_SIGNED ? (double)sample : (double)(uint64_t)sample) *
	       channel->weight;
}

/* Several times as quick as printf(), which a short cycle would outrun. */
static void format_fixed(uint64_t digits, bool negative, int places, char *text)
{
	char reversed[SAMPLE_SIZE];
	int length = 0;

	for (; digits || length <= places; digits /= 10)
		reversed[length++] = (char)('0' + digits % 10);
	if (negative)
		*text++ = '-';
	while (length--) {
		*text++ = reversed[length];
		if (length && length == places)
			*text++ = '.';
	}
	*text = '\0';
}

char *sample_format(const struct channel *channel, int64_t sample, char *text)
{
	bool negative = channel->form == FORM_SIGNED && sample < 0;
	uint64_t digits = negative ? -(uint64_t)sample : (uint64_t)sample;
	double factor = channel->weight;

	for (int place = 0; place < channel->places; place++)
		factor *= 10;

	if (channel->form == FORM_FLOAT)
		snprintf(text, SAMPLE_SIZE, "%.*g", channel->size == sizeof(double) ? 17 : 9,
			 sample_value(channel, sample));
	else if (fabs(factor - 1) < 1e-12)
		format_fixed(digits, negative, channel->places, text);
	else if ((double)digits * factor < LARGEST_EXACT)
		format_fixed(llround((double)digits * factor), negative, channel->places, text);
	else
		snprintf(text, SAMPLE_SIZE, "%.17g", sample_value(channel, sample));
	return text;
}
