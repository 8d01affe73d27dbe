/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * The inside of a parameter file.
 */
#ifndef LIB_PARAMS_H
#define LIB_PARAMS_H

#include <sercos/params.h>

#include "token.h"

#define ASCII_MAGIC "SERCOS-ASCII"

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

/**
 * struct params_section - a section, which owns all that @section points to
 * @section: what callers see
 * @list: its records
 * @room: entries of @list
 * @number: N of "section N of M" in the header of a backup; 0 without that
 * @total: M
 * @line_5: the number that ends a SERCOS-ASCII header, or 0
 * @has_box: it has been named after its TwinCAT box, as far as that has a name
 */
struct params_section {
	struct sercos_section section;
	const struct sercos_param **list;
	size_t room;
	unsigned int number;
	unsigned int total;
	unsigned int line_5;
	bool has_box;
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
int sercos_params_read_twincat(struct sercos_params *params, char *text, const char *origin,
			       unsigned int *line, struct sercos_error *error);
int sercos_params_read_csv(struct sercos_params *params, char *text, unsigned int *line,
			   struct sercos_error *error);
bool sercos_params_is_csv(const char *text);

int sercos_params_check_numbers(const struct sercos_params *params, unsigned int *line,
				struct sercos_error *error);
void sercos_params_find_addresses(struct sercos_params *params);

int sercos_ascii_item(const char *line, uint32_t attribute, uint8_t *item,
		      struct sercos_error *error);
int sercos_ascii_text(const char *line, uint32_t attribute, struct sercos_value **value,
		      struct sercos_error *error);
bool sercos_ascii_length(const char **cursor, uint32_t *length);

/* SoE is the servo drive profile over EtherCAT. */
#define SOE_CHANNELS	  8
#define SOE_OPCODE_WRITE  3
#define SOE_ELEMENT_DATA  0x40
#define LIST_LENGTH_BYTES 4

/* An entry of a start-up list that is being read. It owns @comment and @data. */
struct startup_entry {
	unsigned int line;
	uint32_t transitions;
	uint32_t opcode;
	uint32_t channel;
	uint32_t elements;
	uint16_t idn;
	bool has_channel;
	bool disabled;
	char *comment;
	struct sercos_value *data;
};

/* The list of one device. A channel gets its section with its first entry. */
struct startup_list {
	struct sercos_params *params;
	struct params_section *channel[SOE_CHANNELS];
};

void sercos_startup_reset(struct startup_entry *entry, unsigned int line);
int sercos_startup_transition(struct startup_entry *entry, const char *text,
			      struct sercos_error *error);
int sercos_startup_unhex(char *text, size_t *size, struct sercos_error *error);
int sercos_startup_data(struct startup_entry *entry, const void *data, size_t size,
			struct sercos_error *error);
int sercos_startup_mailbox(struct startup_entry *entry, char *text, struct sercos_error *error);
const char *sercos_startup_obstacle(const struct startup_entry *entry);
int sercos_startup_add(struct startup_list *list, struct startup_entry *entry,
		       struct sercos_error *error);

#endif /* LIB_PARAMS_H */
