// SPDX-License-Identifier: LGPL-2.1-or-later
/*
 * Read TwinCAT's start-up lists from XML. An export has InitCmd elements within an SoE element;
 * a project (.tsproj) or a part of one (.xti) has MBoxUserCmdData elements within each Box.
 */
#include <expat.h>
#include <stdlib.h>

#include "ascii.h"
#include "failure.h"
#include "params.h"
#include "suggest.h"
#include "value.h"

/* The name of a box that is kept in a file of its own. */
#define NAMED_BY_FILE "__FILENAME__"
#define MAX_BOX_NAME  255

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

/* What the text of the element in hand is. */
enum text {
	TEXT_NONE,
	TEXT_CHILD,
	TEXT_MAILBOX,
	TEXT_NAME,
};

/**
 * struct box - an EtherCAT device whose element is open
 * @outer: the box that it is in, such as a coupler, or NULL
 * @depth: of its element
 * @first: the index of the first section that was begun within it
 * @is_item: its element is a TreeItem, whose Slave is the same device
 * @name: or NULL
 * @list: of its MBoxUserCmdData
 */
struct box {
	struct box *outer;
	unsigned int depth;
	unsigned int first;
	bool is_item;
	char *name;
	struct startup_list list;
};

/**
 * struct reader - a file being read. Each depth is 0 outside of its element.
 * @parser: expat
 * @origin: the name of the file
 * @error: where a failure goes
 * @result: 0 until something has failed
 * @skipped: blank lines that expat was not shown
 * @line: of the element last begun
 * @depth: of the element in hand
 * @ignored_depth: of an element of the drive manager
 * @info_depth: of the Info of a box
 * @soe_depth: of the SoE
 * @command_depth: of the InitCmd
 * @has_parts: a Box or Device is kept in another file
 * @box: the innermost one; that of depth 0 stands for the file
 * @soe: the list of the SoE
 * @entry: the InitCmd or MBoxUserCmdData
 * @given: a bit for each child that the InitCmd has had
 * @child: its child in hand
 * @kind: of @text
 * @text: with room for the whole file
 * @length: of @text
 */
struct reader {
	XML_Parser parser;
	const char *origin;
	struct sercos_error *error;
	int result;
	unsigned int skipped;
	unsigned int line;
	unsigned int depth;
	unsigned int ignored_depth;
	unsigned int info_depth;
	unsigned int soe_depth;
	unsigned int command_depth;
	bool has_parts;
	struct box *box;
	struct startup_list soe;
	struct startup_entry entry;
	unsigned int given;
	enum child child;
	enum text kind;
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

static int read_child(struct startup_entry *entry, enum child child, char *text,
		      struct sercos_error *error)
{
	uint32_t number = 0;
	size_t size;
	int ret;

	switch (child) {
	case CHILD_TRANSITION:
		return sercos_startup_transition(entry, text, error);
	case CHILD_COMMENT:
		entry->comment = strdup(text);
		return entry->comment ? 0 : fail_memory(error);
	case CHILD_DATA:
		ret = sercos_startup_unhex(text, &size, error);
		return ret ?: sercos_startup_data(entry, text, size, error);
	case CHILD_DISABLED:
		number = same_word(text, "true");
		ret = number || same_word(text, "false") ? 0 : read_number(text, 1, &number, error);
		entry->disabled = number;
		return ret;
	case CHILD_DRIVE:
		return read_number(text, SOE_CHANNELS - 1, &entry->channel, error);
	case CHILD_IDN:
		ret = read_number(text, UINT16_MAX, &number, error);
		entry->idn = number;
		return ret;
	case CHILD_OPCODE:
		return read_number(text, UINT32_MAX, &entry->opcode, error);
	case CHILD_ELEMENTS:
		return read_number(text, UINT32_MAX, &entry->elements, error);
	default:
		return read_number(text, UINT32_MAX, &number, error);
	}
}

static int end_child(struct reader *reader, char *text)
{
	enum child child = reader->child;
	int ret;

	if (child != CHILD_TRANSITION && (reader->given & 1U << child))
		ret = fail_invalid(reader->error, "the InitCmd already has one");
	else
		ret = read_child(&reader->entry, child, text, reader->error);
	reader->given |= 1U << child;
	if (ret)
		sercos_error_prefix(reader->error, "%s: ", child_names[child]);
	return ret;
}

static int end_command(struct reader *reader)
{
	struct startup_entry *entry = &reader->entry;

	reader->command_depth = 0;
	reader->line = entry->line;
	entry->transitions = entry->transitions ?: SERCOS_TRANSITION_PS;
	if (!(reader->given & 1U << CHILD_IDN))
		return fail_invalid(reader->error, "the InitCmd has no IDN");
	if (!entry->data && !sercos_startup_obstacle(entry))
		return fail_invalid(reader->error, "the InitCmd has no Data");
	return sercos_startup_add(&reader->soe, entry, reader->error);
}

static int end_mailbox(struct reader *reader, char *text)
{
	int ret;

	sercos_startup_reset(&reader->entry, reader->line);
	ret = sercos_startup_mailbox(&reader->entry, text, reader->error);
	if (ret < 0)
		sercos_error_prefix(reader->error, "MBoxUserCmdData: ");
	return ret > 0 ? sercos_startup_add(&reader->box->list, &reader->entry, reader->error) :
			 ret;
}

static int end_name(struct reader *reader, const char *text)
{
	size_t length = strlen(text);

	if (!strcmp(text, NAMED_BY_FILE)) {
		const char *slash = strrchr(reader->origin, '/'), *point;

		text = slash ? slash + 1 : reader->origin;
		point = strrchr(text, '.');
		length = point ? (size_t)(point - text) : strlen(text);
	}
	reader->box->name =
		strndup(text,
			length > MAX_BOX_NAME ? (size_t)utf8_fit(text, MAX_BOX_NAME) : length);
	return reader->box->name ? 0 : fail_memory(reader->error);
}

static int end_text(struct reader *reader)
{
	enum text kind = reader->kind;
	char *text;

	reader->kind = TEXT_NONE;
	reader->text[reader->length] = 0;
	reader->length = 0;
	text = trim(reader->text);
	if (kind == TEXT_CHILD)
		return end_child(reader, text);
	return kind == TEXT_MAILBOX ? end_mailbox(reader, text) : end_name(reader, text);
}

static int begin_box(struct reader *reader, bool is_item)
{
	struct box *box = malloc(sizeof(*box));

	if (!box)
		return fail_memory(reader->error);
	*box = (struct box){
		.outer = reader->box,
		.depth = reader->depth,
		.first = reader->soe.params->count,
		.is_item = is_item,
		.list.params = reader->soe.params,
	};
	reader->box = box;
	return 0;
}

static void forget_box(struct reader *reader)
{
	struct box *box = reader->box;

	reader->box = box->outer;
	free(box->name);
	free(box);
}

/* The channel stays in the name of a section unless the box uses only the first. */
static int end_box(struct reader *reader)
{
	const struct sercos_params *params = reader->soe.params;
	const struct box *box = reader->box;
	char name[MAX_BOX_NAME + sizeof(", DriveNo 4294967295")];
	bool has_channels = false;
	int ret = 0;

	for (unsigned int i = box->first; i < params->count; i++)
		has_channels |= !params->section[i]->has_box && params->section[i]->section.channel;
	for (unsigned int i = box->first; !ret && i < params->count; i++) {
		struct params_section *section = params->section[i];

		if (!section->has_box && box->name && *box->name) {
			snprintf(name, sizeof(name), has_channels ? "%s, DriveNo %u" : "%s",
				 box->name, section->section.channel);
			ret = sercos_params_set_text(&section->section.name, name, reader->error);
		}
		section->has_box = true;
	}
	forget_box(reader);
	return ret;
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

	if (reader->depth > reader->command_depth + 1)
		return 0;
	for (enum child child = 0; child < CHILDREN; child++) {
		if (sercos_suggest(&nearest, child_names[child])) {
			reader->child = child;
			reader->kind = TEXT_CHILD;
			return 0;
		}
	}
	return refuse_if_near(&nearest, reader->error);
}

static const char *find_attribute(const char **attributes, const char *name)
{
	for (; *attributes; attributes += 2)
		if (same_word(attributes[0], name))
			return attributes[1];
	return NULL;
}

static int begin_command(struct reader *reader, const char *name, const char **attributes)
{
	/* How a device description gives the channel. */
	const char *channel = find_attribute(attributes, "Chn");
	struct suggestion nearest = { .typed = name };

	if (same_word(name, "InitCmds"))
		return 0;
	if (!sercos_suggest(&nearest, "InitCmd"))
		return refuse_if_near(&nearest, reader->error);

	sercos_startup_reset(&reader->entry, reader->line);
	reader->command_depth = reader->depth;
	reader->given = 0;
	if (!channel ||
	    !read_number(channel, SOE_CHANNELS - 1, &reader->entry.channel, reader->error))
		return 0;
	sercos_error_prefix(reader->error, "Chn: ");
	return -EINVAL;
}

static bool is_name_of_box(const struct reader *reader, const char *name)
{
	unsigned int parent = reader->depth - 1;

	if (!reader->box->depth || reader->box->name)
		return false;
	return (parent == reader->box->depth || parent == reader->info_depth) &&
	       (same_word(name, "Name") || same_word(name, "ItemName"));
}

/* An element outside of any SoE. */
static int begin_other(struct reader *reader, const char *name, const char **attributes)
{
	struct suggestion nearest = { .typed = name };

	if (same_word(name, "Box") || same_word(name, "Device"))
		reader->has_parts |= !!find_attribute(attributes, "File");

	if (same_word(name, "TcDMDrive") || same_word(name, "Calc")) {
		/* Its InitCmds are what the drive manager has calculated, not what is sent. */
		reader->ignored_depth = reader->depth;
	} else if (same_word(name, "SoE")) {
		reader->soe_depth = reader->depth;
		memset(reader->soe.channel, 0, sizeof(reader->soe.channel));
	} else if (same_word(name, "Box") || same_word(name, "TreeItem") ||
		   (same_word(name, "Slave") && !reader->box->is_item)) {
		return begin_box(reader, same_word(name, "TreeItem"));
	} else if (same_word(name, "Info")) {
		reader->info_depth = reader->depth;
	} else if (is_name_of_box(reader, name)) {
		reader->kind = TEXT_NAME;
	} else if (sercos_suggest(&nearest, "MBoxUserCmdData")) {
		reader->kind = TEXT_MAILBOX;
	} else {
		return refuse_if_near(&nearest, reader->error);
	}
	return 0;
}

static int refuse_element(struct reader *reader)
{
	const char *parent = reader->kind == TEXT_MAILBOX ? "MBoxUserCmdData" : "Name";

	return fail_invalid(reader->error, "%s can hold no element",
			    reader->kind == TEXT_CHILD ? child_names[reader->child] : parent);
}

static void XMLCALL begin_element(void *context, const char *name, const char **attributes)
{
	struct reader *reader = context;

	reader->depth++;
	if (reader->result || reader->ignored_depth)
		return;
	note_line(reader);
	if (reader->kind)
		conclude(reader, refuse_element(reader));
	else if (reader->command_depth)
		conclude(reader, begin_child(reader, name));
	else if (reader->soe_depth)
		conclude(reader, begin_command(reader, name, attributes));
	else
		conclude(reader, begin_other(reader, name, attributes));
}

static void XMLCALL end_element(void *context, const char *name)
{
	struct reader *reader = context;

	(void)name;
	if (reader->result)
		return;
	if (reader->kind)
		conclude(reader, end_text(reader));
	else if (reader->depth == reader->command_depth)
		conclude(reader, end_command(reader));
	else if (reader->depth == reader->box->depth)
		conclude(reader, end_box(reader));
	else if (reader->depth == reader->soe_depth)
		reader->soe_depth = 0;
	else if (reader->depth == reader->info_depth)
		reader->info_depth = 0;
	else if (reader->depth == reader->ignored_depth)
		reader->ignored_depth = 0;
	reader->depth--;
}

static void XMLCALL take_text(void *context, const char *text, int length)
{
	struct reader *reader = context;

	if (!reader->kind)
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
	if (reader->soe.params->count)
		return 0;
	reader->line = 0;
	return fail_invalid(
		reader->error, "this is no start-up list for a drive: %s",
		reader->has_parts ?
			"the project keeps devices in .xti files of their own; name one of those" :
			"it has no InitCmd or MBoxUserCmdData for SoE");
}

int sercos_params_read_twincat(struct sercos_params *params, char *text, const char *origin,
			       unsigned int *line, struct sercos_error *error)
{
	/* The text has been decoded, whatever its declaration says. */
	struct reader reader = {
		.parser = XML_ParserCreate("UTF-8"),
		.origin = origin,
		.error = error,
		.soe.params = params,
		.text = malloc(strlen(text) + 1),
	};
	int ret = reader.parser && reader.text ? begin_box(&reader, false) : fail_memory(error);

	if (!ret)
		ret = parse(&reader, text);
	*line = reader.line;
	while (reader.box)
		forget_box(&reader);
	sercos_startup_reset(&reader.entry, 0);
	free(reader.text);
	XML_ParserFree(reader.parser);
	return ret;
}
