// SPDX-License-Identifier: GPL-2.0
/*
 * Following the conversation with a drive, from the words on the wire alone. A step begins when
 * the master inverts its handshake bit, and ends when the drive's agrees and it is not busy.
 */
#include "trace.h"

#define HANDSHAKE	 0x0001
#define CONTROL_WRITE	 0x0002
#define CONTROL_LAST	 0x0004
#define CONTROL_SERVICE	 0x003f
#define STATUS_BUSY	 0x0002
#define STATUS_ERROR	 0x0004
#define ELEMENT(control) ((control) >> 3 & 7)

#define CONTROL_SHOWN                                                     \
	(SERCOS_CONTROL_ON | SERCOS_CONTROL_ENABLE | SERCOS_CONTROL_RUN | \
	 SERCOS_CONTROL_MODE_HIGH | SERCOS_CONTROL_MODE_LOW)
#define STATUS_SHOWN (SERCOS_STATUS_STATE | SERCOS_STATUS_CLASS1)

/**
 * struct talk - the conversation with one drive
 * @trace: whose it is
 * @address: of the drive
 * @heard: an MDT has been seen, or the drive's answer in CP1
 * @control: that MDT's control word
 * @word: its service word
 * @answered: an AT has been seen
 * @status: its status word
 * @silent: the last AT did not come
 * @stepping: the drive has yet to finish the step that @control asks for
 * @is_open: @idn is valid
 * @idn: what was opened last
 * @only_opened: nothing more was done with it so far
 * @data_status: the reply to that
 * @attribute_idn: the IDN whose attribute was read last
 * @attribute: that, or 0
 * @access: the element and the direction that @data belongs to, as in a control word
 * @size: of @data
 * @data: the words of an element so far, with the lengths of a list
 */
struct talk {
	struct trace *trace;
	unsigned int address;
	bool heard;
	uint16_t control;
	uint16_t word;
	bool answered;
	uint16_t status;
	bool silent;
	bool stepping;
	bool is_open;
	uint16_t idn;
	bool only_opened;
	uint16_t data_status;
	uint16_t attribute_idn;
	uint32_t attribute;
	uint16_t access;
	size_t size;
	uint8_t *data;
};

#define MOST_BYTES (SERCOS_MAX_DATA + 2 * sizeof(uint16_t))

static const char *const elements[] = { "",	"status",  "name",    "attribute",
					"unit", "minimum", "maximum", "value" };

static struct talk *talk_with(struct trace *trace, unsigned int address)
{
	struct talk *talk = trace->talk[address];

	if (talk)
		return talk;
	talk = calloc(1, sizeof(*talk) + MOST_BYTES);
	if (talk)
		*talk = (struct talk){ trace, address, .data = (uint8_t *)(talk + 1) };
	trace->talk[address] = talk;
	return talk;
}

void talks_forget(struct trace *trace)
{
	for (size_t address = 0; address < ARRAY_SIZE(trace->talk); address++) {
		free(trace->talk[address]);
		trace->talk[address] = NULL;
	}
}

/* "read the unit of S-0-0047", @sign and @outcome, and what the IDN is for. */
static void report_access(struct talk *talk, const char *kind, json_t *details, const char *sign,
			  const char *outcome)
{
	const char *meaning = sercos_idn_text(talk->idn),
		   *element = elements[ELEMENT(talk->access)];
	bool writes =
		(talk->access & CONTROL_WRITE) && ELEMENT(talk->access) > SERCOS_ELEMENT_STATUS;
	char idn[SERCOS_IDN_SIZE], part[24] = "";

	if (ELEMENT(talk->access) != SERCOS_ELEMENT_DATA)
		snprintf(part, sizeof(part), "%s of ", element);
	json_object_set_new(details, "idn", json_idn(talk->idn));
	json_object_set_new(details, "element", json_string(element));
	json_object_set_new(details, "write", json_boolean(writes));
	trace_report(talk->trace, kind, talk->address, details, "%s %s%s%s%s%s%s",
		     writes ? "write" : "read", part, sercos_idn_format(talk->idn, idn), sign,
		     outcome, meaning ? "  ; " : "", meaning ?: "");
	talk->size = 0;
}

/* An IDN is opened for no more than that to look at a procedure command. */
static void report_opening(struct talk *talk)
{
	char text[32];

	if (!talk->only_opened)
		return;
	talk->only_opened = false;
	snprintf(text, sizeof(text), "0x%04X (%s)", talk->data_status,
		 command_state(talk->data_status));
	report_access(talk, "status", json_pack("{si}", "value", talk->data_status), " = ", text);
}

static void report_value(struct talk *talk)
{
	unsigned int element = ELEMENT(talk->access);
	struct sercos_value *value;
	char *text = NULL;

	if (element == SERCOS_ELEMENT_ATTRIBUTE && talk->size == sizeof(talk->attribute)) {
		talk->attribute = word_at(talk->data) | (uint32_t)word_at(talk->data + 2) << 16;
		talk->attribute_idn = talk->idn;
	}
	value = value_from_wire(talk->idn, element,
				talk->attribute_idn == talk->idn ? talk->attribute : 0, talk->data,
				talk->size);
	if (value)
		text = sercos_value_format(value);
	report_access(talk, talk->access & CONTROL_WRITE ? "write" : "read",
		      json_pack("{so}", "value", json_value(value)), " = ",
		      !text ? "(too long to show)" :
		      *text ? text :
			      "(empty)");
	free(text);
	sercos_value_free(value);
}

static void report_break(struct talk *talk, const char *why)
{
	char text[80];

	snprintf(text, sizeof(text), "%s after %zu bytes", why, talk->size);
	report_access(talk, "abort", json_object(), ": ", text);
}

static void report_refusal(struct talk *talk, uint16_t code)
{
	char text[160];

	snprintf(text, sizeof(text), "0x%04X, %s", code, sercos_code_text(code));
	report_access(talk, "refusal", json_pack("{si}", "code", code), ": refused with ", text);
}

static void begin_step(struct talk *talk, uint16_t control, uint16_t word)
{
	uint16_t access = control & CONTROL_SERVICE & ~(HANDSHAKE | CONTROL_LAST);
	bool goes_on = ELEMENT(control) > SERCOS_ELEMENT_STATUS;

	if (talk->size && access != talk->access)
		report_break(talk, "broken off");
	if (goes_on)
		talk->only_opened = false;
	else
		report_opening(talk);

	talk->access = access;
	talk->stepping = true;
	talk->is_open = goes_on ? talk->is_open : ELEMENT(control) == SERCOS_ELEMENT_STATUS;
	if (ELEMENT(control) == SERCOS_ELEMENT_STATUS)
		talk->idn = word;
}

static void end_step(struct talk *talk, uint16_t reply)
{
	uint16_t word = talk->control & CONTROL_WRITE ? talk->word : reply;

	talk->stepping = false;
	if (!talk->is_open)
		return;

	if (talk->status & STATUS_ERROR) {
		report_refusal(talk, reply);
	} else if (ELEMENT(talk->access) == SERCOS_ELEMENT_STATUS) {
		talk->data_status = reply;
		talk->only_opened = true;
	} else {
		if (talk->size < MOST_BYTES) {
			talk->data[talk->size++] = word;
			talk->data[talk->size++] = word >> 8;
		}
		if (talk->control & CONTROL_LAST)
			report_value(talk);
	}
}

static void report_control(const struct talk *talk, uint16_t control)
{
	unsigned int mode = (control & SERCOS_CONTROL_MODE_LOW) >> 8 |
			    (control & SERCOS_CONTROL_MODE_HIGH) >> 9;

	trace_report(talk->trace, "control", talk->address, json_pack("{si}", "value", control),
		     "control 0x%04X: %s, %s, %s, mode %u", control,
		     control & SERCOS_CONTROL_ON ? "on" : "off",
		     control & SERCOS_CONTROL_ENABLE ? "enabled" : "disabled",
		     control & SERCOS_CONTROL_RUN ? "run" : "halt", mode);
}

int talk_hear_mdt(struct trace *trace, unsigned int address, const uint8_t *header)
{
	struct talk *talk = talk_with(trace, address);
	uint16_t control = word_at(header), changed;

	if (!talk)
		return complain("out of memory");

	changed = talk->heard ? control ^ talk->control : control & CONTROL_SHOWN;
	if (changed & HANDSHAKE) {
		begin_step(talk, control, word_at(header + 2));
	} else if (talk->stepping && talk->is_open && (changed & CONTROL_SERVICE)) {
		/* The master has turned the step that it waits for into a close. */
		report_break(talk, "given up for want of an answer");
		talk->is_open = false;
	} else if (!talk->stepping) {
		report_opening(talk);
	}
	if (changed & CONTROL_SHOWN)
		report_control(talk, control);

	talk->heard = true;
	talk->control = control;
	talk->word = word_at(header + 2);
	return 0;
}

static void report_status(const struct talk *talk, uint16_t status)
{
	static const char *const states[] = { "not ready", "ready for power", "power on, no torque",
					      "operating" };

	trace_report(talk->trace, "state", talk->address, json_pack("{si}", "value", status),
		     "status 0x%04X: %s%s", status, states[status >> 14],
		     status & SERCOS_STATUS_CLASS1 ? ", class 1 error" : "");
}

/* In CP1 most addresses are asked in vain. */
static void report_silence(struct talk *talk, unsigned int result)
{
	static const char *const results[] = {
		[SERCOS_AT_MISSING] = "does not come",
		[SERCOS_AT_CORRUPT] = "is damaged",
		[SERCOS_AT_WRONG_LENGTH] = "has the wrong length",
		[SERCOS_AT_MISTIMED] = "comes at the wrong time",
	};

	if (talk->silent || (result == SERCOS_AT_MISSING && !talk->answered))
		return;
	talk->silent = true;
	trace_report(talk->trace, "loss", talk->address, NULL, "its AT %s",
		     result < ARRAY_SIZE(results) ? results[result] : "is lost");
}

int talk_hear_at(struct trace *trace, unsigned int address, unsigned int result,
		 const uint8_t *header)
{
	struct talk *talk = talk_with(trace, address);
	uint16_t status = word_at(header);

	if (!talk)
		return complain("out of memory");
	if (result != SERCOS_AT_OK) {
		report_silence(talk, result);
		return 0;
	}

	if (talk->silent)
		trace_report(trace, "return", address, NULL, "its AT comes again");
	if (!talk->answered || ((status ^ talk->status) & STATUS_SHOWN))
		report_status(talk, status);
	talk->silent = false;
	talk->answered = true;
	talk->status = status;

	/* The request of CP1 has left both handshake bits at 1. */
	if (trace->recording->cycle->phase == 1 || (trace->phase == 1 && !talk->heard)) {
		talk->heard = true;
		talk->control = HANDSHAKE;
	} else if (talk->stepping && !((status ^ talk->control) & HANDSHAKE) &&
		   !(status & STATUS_BUSY)) {
		end_step(talk, word_at(header + 2));
	}
	return 0;
}
