/* SPDX-License-Identifier: GPL-2.0 */
/*
 * Reading the arguments of a command to the side door.
 */
#ifndef MODEL_REQUEST_H
#define MODEL_REQUEST_H

#include "door.h"

#define LARGEST_COUNT 0xffffffffLL

/* A command being read. After the first error the readers return harmless values. */
struct request {
	struct model_card *card;
	struct model_fibre *fibre;
	struct model_reply *reply;
	const char *rest;
	bool bad_usage;
};

/* A null name ends an array. */
struct model_door_command {
	const char *name;
	void (*run)(struct request *request);
	const char *usage;
};

extern const struct model_door_command model_inject_commands[];

static inline bool has_more(const struct request *request)
{
	const char *rest = request->rest;

	return model_next_word(&rest).length;
}

/* Whether all arguments were good, and none is left over. */
static inline bool complete(struct request *request)
{
	if (has_more(request))
		request->bad_usage = true;
	return !request->bad_usage && !request->reply->error;
}

static inline s64 take_number(struct request *request, s64 least, s64 most)
{
	s64 number;

	if (model_word_number(model_next_word(&request->rest), least, most, &number))
		return number;
	request->bad_usage = true;
	return least;
}

/* An address, or #N for the Nth drive along the fibre. */
static inline struct model_station *take_station(struct request *request)
{
	struct model_word word = model_next_word(&request->rest);
	bool by_place = word.length && word.text[0] == '#';
	struct model_fibre *fibre = request->fibre;
	s64 number;

	word.text += by_place;
	word.length -= by_place;
	if (!model_word_number(word, 0, LARGEST_COUNT, &number)) {
		request->bad_usage = true;
		return fibre->stations;
	}
	for (unsigned int i = 0; i < fibre->count; i++)
		if (number == (by_place ? i + 1 : fibre->stations[i].drive->spec.address))
			return &fibre->stations[i];
	request->reply->error = "no such drive";
	return fibre->stations;
}

static inline struct model_drive *take_drive(struct request *request)
{
	return take_station(request)->drive;
}

static inline u16 take_idn(struct request *request)
{
	struct model_word kind, set, block = model_next_word(&request->rest);
	s64 set_number, block_number;

	model_word_split(&block, '-', &kind);
	model_word_split(&block, '-', &set);
	if ((model_word_is(kind, "s") || model_word_is(kind, "p")) &&
	    model_word_number(set, 0, 7, &set_number) &&
	    model_word_number(block, 0, 4095, &block_number))
		return model_word_is(kind, "p") << 15 | set_number << 12 | block_number;
	request->bad_usage = true;
	return 0;
}

static inline s64 take_optional(struct request *request, s64 most)
{
	return has_more(request) ? take_number(request, 0, most) : 0;
}

/* Returns the index of the next word among @names. */
static inline unsigned int take_choice(struct request *request, const char *const *names,
				       unsigned int count)
{
	struct model_word word = model_next_word(&request->rest);

	for (unsigned int i = 0; i < count; i++)
		if (model_word_is(word, names[i]))
			return i;
	request->bad_usage = true;
	return 0;
}

#endif /* MODEL_REQUEST_H */
