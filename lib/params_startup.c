// SPDX-License-Identifier: LGPL-2.1-or-later
/*
 * The entries of a TwinCAT start-up list, in whichever form it was saved.
 */
#include <stdlib.h>
#include <strings.h>

#include "ascii.h"
#include "failure.h"
#include "params.h"
#include "value.h"

#define WAY_UP (SERCOS_TRANSITION_IP | SERCOS_TRANSITION_PS | SERCOS_TRANSITION_SO)

/* In the order of the bits of enum sercos_transition. */
static const char *const transition_names[] = {
	"IP", "PS", "SO", "II", "PP", "SS", "PI", "SP", "SI", "OS", "OP", "OI", "IB", "BI",
};

const char *sercos_transition_name(uint32_t transition)
{
	for (size_t i = 0; i < ARRAY_SIZE(transition_names); i++)
		if (transition == 1U << i)
			return transition_names[i];
	return NULL;
}

/* Adds the transition that @text names. */
int sercos_startup_transition(struct startup_entry *entry, const char *text,
			      struct sercos_error *error)
{
	for (size_t i = 0; i < ARRAY_SIZE(transition_names); i++) {
		if (same_word(text, transition_names[i])) {
			entry->transitions |= 1U << i;
			return 0;
		}
	}
	return fail_invalid(error, "'%.*s' is no change of state, such as IP, PS or SO",
			    EXCERPT(text));
}

/* Turns hexadecimal digits, among which may be blanks, into @size bytes at the start of @text. */
int sercos_startup_unhex(char *text, size_t *size, struct sercos_error *error)
{
	static const char digits[] = "0123456789abcdef";
	uint8_t *bytes = (uint8_t *)text;
	size_t count = 0;

	for (const char *at = text; *at; at++) {
		const char *digit = strchr(digits, to_lower(*at));

		if (is_blank(*at))
			continue;
		if (!digit)
			return fail_invalid(error, "expected hexadecimal digits, but found '%.*s'",
					    EXCERPT(at));
		bytes[count / 2] = (count % 2 ? bytes[count / 2] << 4 : 0) | (digit - digits);
		count++;
	}
	*size = count / 2;
	return count % 2 ? fail_invalid(error, "a byte has two digits, and one is missing") : 0;
}

/* The file has no types. Two or four bytes are shown as the number that they most likely are. */
int sercos_startup_data(struct startup_entry *entry, const void *data, size_t size,
			struct sercos_error *error)
{
	if (size > SERCOS_MAX_DATA + LIST_LENGTH_BYTES)
		return fail_invalid(error, "the list is longer than the limit of %d bytes",
				    SERCOS_MAX_DATA);
	entry->data =
		sercos_value_alloc(ATTRIBUTE_OF(ATTR_HEX, size == 2 || size == 4 ? size / 2 : 4),
				   size);
	if (!entry->data)
		return fail_memory(error);
	memcpy(entry->data->data, data, size);
	return 0;
}

/* Makes it an empty write of a value. @entry is zeroed, or was in use. */
void sercos_startup_reset(struct startup_entry *entry, unsigned int line)
{
	free(entry->comment);
	sercos_value_free(entry->data);
	*entry = (struct startup_entry){
		.line = line,
		.opcode = SOE_OPCODE_WRITE,
		.elements = SOE_ELEMENT_DATA,
	};
}

const char *sercos_startup_obstacle(const struct startup_entry *entry)
{
	if (entry->disabled)
		return "it is disabled in the list";
	if (entry->opcode != SOE_OPCODE_WRITE)
		return "the entry is no write";
	if (entry->elements != SOE_ELEMENT_DATA)
		return "the entry is for another element than the value";
	return entry->transitions & WAY_UP ? NULL : "the entry is not for the way up";
}

static int open_channel(struct startup_list *list, const struct startup_entry *entry,
			struct sercos_error *error)
{
	struct params_section **section = &list->channel[entry->channel];
	char name[sizeof("DriveNo 4294967295")];
	int ret;

	if (*section)
		return 0;
	ret = sercos_params_add_section(list->params, entry->line, section, error);
	if (ret)
		return ret;
	(*section)->section.channel = entry->channel;
	snprintf(name, sizeof(name), "DriveNo %u", entry->channel);
	return sercos_params_set_text(&(*section)->section.name, name, error);
}

/* Appends a record to the section of the entry's channel. It takes the data over. */
int sercos_startup_add(struct startup_list *list, struct startup_entry *entry,
		       struct sercos_error *error)
{
	struct params_record *record;
	int ret = open_channel(list, entry, error);

	if (ret)
		return ret;
	ret = sercos_params_add_record(list->channel[entry->channel], entry->idn, entry->line,
				       &record, error);
	if (ret)
		return ret;

	/* By the first transition, as those of the way up have the lowest bits, in their order. */
	record->stage = ffs((int)entry->transitions);
	record->obstacle = sercos_startup_obstacle(entry);
	record->param.transitions = entry->transitions;
	record->param.value = entry->data;
	entry->data = NULL;
	return sercos_params_set_text(&record->param.name, entry->comment ?: "", error);
}
