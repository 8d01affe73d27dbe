/* SPDX-License-Identifier: GPL-2.0 */
/*
 * The channels of sercos scope: what each takes from a cycle. As in tool.h, an int is an exit
 * status.
 */
#ifndef SERCOS_CHANNEL_H
#define SERCOS_CHANNEL_H

#include "recording.h"

#define MOST_CHANNELS 20000
#define SAMPLE_SIZE   48

enum channel_source {
	FROM_AT,
	FROM_MDT,
	FROM_BOTH,
	FROM_MARGIN,
	FROM_BRIDGED,
};

/* What the bits of a sample mean. */
enum channel_form {
	FORM_SIGNED,
	FORM_UNSIGNED,
	FORM_FLOAT,
	FORM_WORD,
	FORM_BIT,
};

/**
 * struct channel - one value of each cycle
 * @name: as the user would give it
 * @meaning: in words; may be empty
 * @unit: may be empty
 * @source: where it is. FROM_BOTH is the position command less its feedback.
 * @form: how to read it
 * @address: of its drive, or 0
 * @rank: of that drive's AT
 * @at_offset: in the ATs
 * @mdt_offset: in the MDT
 * @size: in bytes
 * @bit: which, for FORM_BIT
 * @is_header: it is of the control or status word
 * @service_bits: those of its bits that belong to the service channel
 * @is_error: it is a difference, and too small to be drawn beside the values in its unit
 * @modulo: the range of positions, for FROM_BOTH
 * @weight: one count in @unit
 * @places: the decimal places that tell one count from the next
 */
struct channel {
	char name[160];
	const char *meaning;
	const char *unit;
	enum channel_source source;
	enum channel_form form;
	unsigned int address;
	unsigned int rank;
	unsigned int at_offset;
	unsigned int mdt_offset;
	unsigned int size;
	unsigned int bit;
	bool is_header;
	uint64_t service_bits;
	bool is_error;
	uint32_t modulo;
	double weight;
	int places;
};

/* With @counts, values are not scaled. */
struct channels {
	struct channel *at;
	size_t count;
	bool counts;
};

/* channel.c. These take the layout of a recording that has reached a cycle of CP3 or CP4. */
int channels_add(struct channels *channels, const struct recording *recording, const char *text);
int channels_add_drive(struct channels *channels, const struct recorded_drive *drive);
int channels_add_ring(struct channels *channels);
/* Empty if the bit has no fixed meaning; NULL if it belongs to the service channel. */
const char *channel_bit_meaning(const struct channel *channel, unsigned int bit);

/* sample.c. The first returns false if the cycle has no valid value. */
bool sample_take(const struct channel *channel, const struct sercos_cycle_record *cycle,
		 int64_t *sample);
double sample_value(const struct channel *channel, int64_t sample);
/* @text receives SAMPLE_SIZE bytes. */
char *sample_format(const struct channel *channel, int64_t sample, char *text);

#endif /* SERCOS_CHANNEL_H */
