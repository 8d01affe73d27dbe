/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * The inside of a parameter file.
 */
#ifndef LIB_PARAMS_H
#define LIB_PARAMS_H

#include <sercos/params.h>

#include "token.h"

struct params_section;

/**
 * struct params_record - a record, which owns all that @param points to
 * @param: what callers see
 * @section: that it is in
 * @obstacle: what the reader found that keeps it from being written, or NULL
 * @stage: records of a lower stage are written first
 * @place: in the section
 * @key: the IDN with its structure instance and element
 * @label: for @param
 */
struct params_record {
	struct sercos_param param;
	const struct params_section *section;
	const char *obstacle;
	unsigned int stage;
	size_t place;
	uint32_t key;
	char label[LONG_IDN_SIZE];
};

struct params_section {
	struct sercos_section section;
	const struct sercos_param **list;
	size_t room;
};

struct sercos_params {
	enum sercos_params_format format;
	unsigned int count;
	struct params_section *section[SERCOS_MAX_SECTIONS];
};

static inline const struct params_record *record_of(const struct sercos_param *param)
{
	return (const struct params_record *)param;
}

int sercos_params_add_section(struct sercos_params *params, unsigned int line,
			      struct params_section **section, struct sercos_error *error);
int sercos_params_add_record(struct params_section *section, uint32_t key, unsigned int line,
			     struct params_record **record, struct sercos_error *error);
int sercos_params_set_text(const char **field, const char *text, struct sercos_error *error);
unsigned int sercos_params_stage(uint16_t idn);

/* These change @text, and leave the line of a failure in @line. */
int sercos_params_read_ascii(struct sercos_params *params, char *text, unsigned int *line,
			     struct sercos_error *error);
int sercos_params_read_twincat(struct sercos_params *params, char *text, unsigned int *line,
			       struct sercos_error *error);

int sercos_ascii_item(const char *line, uint32_t attribute, uint8_t *item,
		      struct sercos_error *error);
int sercos_ascii_text(const char *line, uint32_t attribute, struct sercos_value **value,
		      struct sercos_error *error);
bool sercos_ascii_length(const char **cursor, uint32_t *length);

#endif /* LIB_PARAMS_H */
