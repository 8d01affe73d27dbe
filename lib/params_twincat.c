// SPDX-License-Identifier: LGPL-2.1-or-later
/*
 * Read a TwinCAT start-up list: the InitCmd elements within each SoE element of an XML file.
 */
#include <expat.h>
#include <stdlib.h>

#include "ascii.h"
#include "failure.h"
#include "params.h"
#include "suggest.h"
#include "value.h"

#define CHANNELS     8
#define OPCODE_WRITE 3
#define ELEMENT_DATA 0x40
#define LENGTH_WORDS 4

enum child {
	CHILD_TRANSITION,
	CHILD_COMMENT,
	CHILD_TIMEOUT,
	CHILD_OPCODE,
	CHILD_DRIVE,
	CHILD_IDN,
	CHILD_ELEMENTS,
	CHILD_ATTRIBUTE,
	CHILD_DATA,
	CHILD_DISABLED,
	CHILDREN
};

static const char *const child_names[CHILDREN] = {
	"Transition", "Comment",  "Timeout",   "OpCode", "DriveNo",
	"IDN",	      "Elements", "Attribute", "Data",	 "Disabled",
};

/* Those of the way up come first, in their order. */
#define WAY_UP 3
static const char *const transitions[] = {
	"IP", "PS", "SO", "II", "PP", "SS", "PI", "SP", "SI", "OS", "OP", "OI", "IB", "BI",
};

/* An InitCmd so far. It owns @comment and @data. */
struct command {
	unsigned int line;
	unsigned int given;
	unsigned int stage;
	uint32_t number[CHILDREN];
	char *comment;
	struct sercos_value *data;
};

/**
 * struct reader - a file being read. Each depth is 0 outside of its element.
 * @parser: expat
 * @params: the result
 * @error: where a failure goes
 * @result: 0 until something has failed
 * @skipped: blank lines that expat was not shown
 * @line: of the element last begun
 * @depth: of the element in hand
 * @soe_depth: of the SoE
 * @command_depth: of the InitCmd
 * @channel: the sections of the SoE
 * @command: the InitCmd
 * @child: its child in hand, or CHILDREN
 * @text: of that child, with room for the whole file
 * @length: of @text
 */
struct reader {
	XML_Parser parser;
	struct sercos_params *params;
	struct sercos_error *error;
	int result;
	unsigned int skipped;
	unsigned int line;
	unsigned int depth;
	unsigned int soe_depth;
	unsigned int command_depth;
	struct params_section *channel[CHANNELS];
	struct command command;
	enum child child;
	char *text;
	size_t length;
};

static void note_line(struct reader *reader)
{
	reader->line = reader->skipped + XML_GetCurrentLineNumber(reader->parser);
}

static void conclude(struct reader *reader, int result)
{
	reader->result = result;
	if (result)
		XML_StopParser(reader->parser, XML_FALSE);
}

static void forget_command(struct command *command)
{
	free(command->comment);
	sercos_value_free(command->data);
	*command = (struct command){ 0 };
}

static int read_number(const char *text, uint32_t most, uint32_t *number,
		       struct sercos_error *error)
{
	const char *hex = skip_prefix(text, "#x") ?: skip_prefix(text, "0x"), *digits = hex ?: text;
	size_t count = strspn(digits, hex ? DIGITS "abcdefABCDEF" : DIGITS);
	unsigned long long value = strtoull(digits, NULL, hex ? 16 : 10);

	if (sercos_find_decimal_comma(text))
		return fail_invalid(error, "'%.*s' may have a decimal comma: write a whole number",
				    EXCERPT(text));
	if (!count || digits[count] || value > most)
		return fail_invalid(error, "'%.*s' is no whole number up to %u", EXCERPT(text),
				    most);
	*number = value;
	return 0;
}

static int read_transition(struct command *command, const char *text, struct sercos_error *error)
{
	for (unsigned int i = 0; i < ARRAY_SIZE(transitions); i++) {
		if (!same_word(text, transitions[i]))
			continue;
		if (!(command->given & 1U << CHILD_TRANSITION) || i < command->stage)
			command->stage = i;
		return 0;
	}
	return fail_invalid(error, "'%.*s' is no change of state, such as IP, PS or SO",
			    EXCERPT(text));
}

/* The file has no types. Two or four bytes are shown as the number that they most likely are. */
static uint32_t attribute_for(size_t size)
{
	return ATTRIBUTE_OF(ATTR_HEX, size == 2 || size == 4 ? size / 2 : 4);
}

static int read_data(struct command *command, const char *text, struct sercos_error *error)
{
	static const char digits[] = "0123456789abcdef";
	size_t count = 0;

	for (const char *at = text; *at; at++) {
		if (!is_blank(*at) && !strchr(digits, to_lower(*at)))
			return fail_invalid(error, "expected hexadecimal digits, but found '%.*s'",
					    EXCERPT(at));
		count += !is_blank(*at);
	}
	if (count % 2)
		return fail_invalid(error, "a byte has two digits, and one is missing");
	if (count / 2 > SERCOS_MAX_DATA + LENGTH_WORDS)
		return fail_invalid(error, "the list is longer than the limit of %d bytes",
				    SERCOS_MAX_DATA);

	command->data = sercos_value_alloc(attribute_for(count / 2), count / 2);
	if (!command->data)
		return fail_memory(error);
	for (size_t i = 0; i < count; i++, text++) {
		text = skip_blanks(text);
		command->data->data[i / 2] |= (strchr(digits, to_lower(*text)) - digits)
					      << (i % 2 ? 0 : 4);
	}
	return 0;
}

static int read_child(struct command *command, enum child child, const char *text,
		      struct sercos_error *error)
{
	uint32_t *number = &command->number[child];

	if (child == CHILD_TRANSITION)
		return read_transition(command, text, error);
	if (command->given & 1U << child)
		return fail_invalid(error, "the InitCmd already has one");

	switch (child) {
	case CHILD_COMMENT:
		command->comment = strdup(text);
		return command->comment ? 0 : fail_memory(error);
	case CHILD_DATA:
		return read_data(command, text, error);
	case CHILD_DISABLED:
		*number = same_word(text, "true");
		return *number || same_word(text, "false") ? 0 :
							     read_number(text, 1, number, error);
	case CHILD_DRIVE:
		return read_number(text, CHANNELS - 1, number, error);
	case CHILD_IDN:
		return read_number(text, UINT16_MAX, number, error);
	default:
		return read_number(text, UINT32_MAX, number, error);
	}
}

static int end_child(struct reader *reader)
{
	enum child child = reader->child;
	int ret;

	reader->child = CHILDREN;
	reader->text[reader->length] = 0;
	ret = read_child(&reader->command, child, trim(reader->text), reader->error);
	reader->command.given |= 1U << child;
	if (ret)
		sercos_error_prefix(reader->error, "%s: ", child_names[child]);
	return ret;
}

static const char *find_obstacle(const struct command *command)
{
	if (command->number[CHILD_DISABLED])
		return "it is disabled in the list";
	if (command->number[CHILD_OPCODE] != OPCODE_WRITE)
		return "the entry is no write";
	if (command->number[CHILD_ELEMENTS] != ELEMENT_DATA)
		return "the entry is for another element than the value";
	return command->stage < WAY_UP ? NULL : "the entry is not for the way up";
}

static int open_channel(struct reader *reader, unsigned int channel)
{
	char name[sizeof("DriveNo 4294967295")];
	int ret;

	if (reader->channel[channel])
		return 0;
	snprintf(name, sizeof(name), "DriveNo %u", channel);
	ret = sercos_params_add_section(reader->params, reader->line, &reader->channel[channel],
					reader->error);
	return ret   ?:
		       sercos_params_set_text(&reader->channel[channel]->section.name, name,
					      reader->error);
}

static int end_command(struct reader *reader)
{
	struct command *command = &reader->command;
	unsigned int channel = command->number[CHILD_DRIVE];
	struct params_record *record;
	int ret;

	reader->command_depth = 0;
	reader->line = command->line;
	if (!(command->given & 1U << CHILD_IDN))
		return fail_invalid(reader->error, "the InitCmd has no IDN");
	if (!command->data && !find_obstacle(command))
		return fail_invalid(reader->error, "the InitCmd has no Data");

	ret = open_channel(reader, channel) ?:
		      sercos_params_add_record(reader->channel[channel], command->number[CHILD_IDN],
					       command->line, &record, reader->error);
	if (ret)
		return ret;
	record->stage = command->stage;
	record->obstacle = find_obstacle(command);
	record->param.value = command->data;
	command->data = NULL;
	return sercos_params_set_text(&record->param.name, command->comment ?: "", reader->error);
}

/* Other elements are passed over, so a slip of the pen must not be taken for one. */
static int refuse_if_near(const struct suggestion *nearest, struct sercos_error *error)
{
	if (nearest->distance > SUGGEST_NEAR)
		return 0;
	return fail_invalid(error, "unknown element '%.*s'; the nearest is '%s'",
			    EXCERPT(nearest->typed), nearest->best);
}

static int begin_child(struct reader *reader, const char *name)
{
	struct suggestion nearest = { .typed = name };

	if (reader->child != CHILDREN)
		return fail_invalid(reader->error, "%s can hold no element",
				    child_names[reader->child]);
	if (reader->depth > reader->command_depth + 1)
		return 0;
	for (enum child child = 0; child < CHILDREN; child++) {
		if (sercos_suggest(&nearest, child_names[child])) {
			reader->child = child;
			reader->length = 0;
			return 0;
		}
	}
	return refuse_if_near(&nearest, reader->error);
}

static int begin_command(struct reader *reader, const char *name)
{
	struct suggestion nearest = { .typed = name };

	if (same_word(name, "InitCmds"))
		return 0;
	if (!sercos_suggest(&nearest, "InitCmd"))
		return refuse_if_near(&nearest, reader->error);

	forget_command(&reader->command);
	reader->command_depth = reader->depth;
	reader->command.line = reader->line;
	reader->command.stage = 1;
	reader->command.number[CHILD_OPCODE] = OPCODE_WRITE;
	reader->command.number[CHILD_ELEMENTS] = ELEMENT_DATA;
	return 0;
}

static void XMLCALL begin_element(void *context, const char *name, const char **attributes)
{
	struct reader *reader = context;

	(void)attributes;
	if (reader->result)
		return;
	note_line(reader);
	reader->depth++;
	if (reader->command_depth) {
		conclude(reader, begin_child(reader, name));
	} else if (reader->soe_depth) {
		conclude(reader, begin_command(reader, name));
	} else if (same_word(name, "SoE")) {
		reader->soe_depth = reader->depth;
		memset(reader->channel, 0, sizeof(reader->channel));
	}
}

static void XMLCALL end_element(void *context, const char *name)
{
	struct reader *reader = context;

	(void)name;
	if (reader->result)
		return;
	if (reader->child != CHILDREN)
		conclude(reader, end_child(reader));
	else if (reader->depth == reader->command_depth)
		conclude(reader, end_command(reader));
	else if (reader->depth == reader->soe_depth)
		reader->soe_depth = 0;
	reader->depth--;
}

static void XMLCALL take_text(void *context, const char *text, int length)
{
	struct reader *reader = context;

	if (reader->child == CHILDREN)
		return;
	memcpy(reader->text + reader->length, text, length);
	reader->length += length;
}

/* Without a document type there are no entities, so no text is longer than the file. */
static void XMLCALL refuse_doctype(void *context, const char *name, const char *system_id,
				   const char *public_id, int has_subset)
{
	struct reader *reader = context;

	(void)name;
	(void)system_id;
	(void)public_id;
	(void)has_subset;
	note_line(reader);
	conclude(reader, fail_invalid(reader->error, "a start-up list can have no DOCTYPE"));
}

static int parse(struct reader *reader, const char *text)
{
	XML_SetUserData(reader->parser, reader);
	XML_SetElementHandler(reader->parser, begin_element, end_element);
	XML_SetCharacterDataHandler(reader->parser, take_text);
	XML_SetStartDoctypeDeclHandler(reader->parser, refuse_doctype);

	for (; is_blank(*text); text++)
		reader->skipped += *text == '\n';
	if (XML_Parse(reader->parser, text, (int)strlen(text), XML_TRUE) != XML_STATUS_OK) {
		if (reader->result)
			return reader->result;
		note_line(reader);
		return fail_invalid(reader->error, "the XML is damaged or cut short: %s",
				    XML_ErrorString(XML_GetErrorCode(reader->parser)));
	}
	if (reader->params->count)
		return 0;
	reader->line = 0;
	return fail_invalid(
		reader->error,
		"this is no start-up list for a drive: no SoE element holds an InitCmd");
}

int sercos_params_read_twincat(struct sercos_params *params, char *text, unsigned int *line,
			       struct sercos_error *error)
{
	/* The text has been decoded, whatever its declaration says. */
	struct reader reader = {
		.parser = XML_ParserCreate("UTF-8"),
		.params = params,
		.error = error,
		.child = CHILDREN,
		.text = malloc(strlen(text) + 1),
	};
	int ret = reader.parser && reader.text ? parse(&reader, text) : fail_memory(error);

	*line = reader.line;
	forget_command(&reader.command);
	free(reader.text);
	XML_ParserFree(reader.parser);
	return ret;
}
