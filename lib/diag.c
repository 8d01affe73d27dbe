// SPDX-License-Identifier: LGPL-2.1-or-later
/*
 * Reading a drive's diagnostics, and taking them apart.
 */
#include <sercos/text.h>

#include "diag.h"
#include "profile.h"
#include "quirks.h"

#define INTERFACE_PHASE 0x7
#define MAKER_BIT	15

static const struct {
	uint16_t idn;
	uint8_t severity;
} sources[DIAGNOSTICS] = {
	[SERCOS_DIAGNOSTIC_CLASS1] = { IDN_CLASS1, 1 },
	[SERCOS_DIAGNOSTIC_INTERFACE] = { IDN_INTERFACE_STATUS, 1 },
	[SERCOS_DIAGNOSTIC_MAKER1] = { IDN_MAKER_CLASS1, 1 },
	[SERCOS_DIAGNOSTIC_CLASS2] = { IDN_CLASS2, 2 },
	[SERCOS_DIAGNOSTIC_MAKER2] = { IDN_MAKER_CLASS2, 2 },
	[SERCOS_DIAGNOSTIC_CLASS3] = { IDN_CLASS3, 3 },
	[SERCOS_DIAGNOSTIC_MAKER3] = { IDN_MAKER_CLASS3, 3 },
};

void sercos_diagnostics_begin(struct sercos_diagnostics *diagnostics,
			      const struct sercos_drive_status *status)
{
	*diagnostics = (struct sercos_diagnostics){ .quirks = status->quirks };
	snprintf(diagnostics->model, sizeof(diagnostics->model), "%s", status->model);
}

static int read_message(struct sercos_ring *ring, unsigned int address,
			struct sercos_diagnostics *diagnostics, struct sercos_error *error)
{
	struct sercos_error cause;
	struct sercos_value *text;
	int ret = sercos_read(ring, address, IDN_DIAGNOSTIC, SERCOS_ELEMENT_DATA, &text, &cause);

	diagnostics->message[0] = 0;
	if (ret)
		return sercos_unless_refused(ret, &cause, error);
	sercos_text_escape(sercos_value_data(text), strlen(sercos_value_data(text)),
			   diagnostics->message, sizeof(diagnostics->message));
	sercos_value_free(text);
	return 0;
}

/* Reads @classes anew. The message is long, so it comes only with class 1. */
int sercos_diagnostics_update(struct sercos_ring *ring, unsigned int address, unsigned int classes,
			      struct sercos_diagnostics *diagnostics, struct sercos_error *error)
{
	for (int i = 0; i < DIAGNOSTICS; i++) {
		int64_t value = 0;
		int ret;

		if (!(classes & CLASS(sources[i].severity)))
			continue;
		ret = sercos_read_optional(ring, address, sources[i].idn, &value, error);
		if (ret < 0)
			return ret;
		/* Some drives call a 2-byte code signed. */
		diagnostics->value[i] = value < 0 && value >= INT16_MIN ? (uint16_t)value : value;
		diagnostics->known = (diagnostics->known & ~(1U << i)) | (uint32_t)ret << i;
	}
	return classes & CLASS(1) ? read_message(ring, address, diagnostics, error) : 0;
}

int sercos_diagnostics_read(struct sercos_ring *ring, unsigned int address,
			    struct sercos_diagnostics *diagnostics, struct sercos_error *error)
{
	struct sercos_drive_status status;
	int ret = sercos_get_drive(ring, address, &status, error);

	if (ret)
		return ret;
	sercos_diagnostics_begin(diagnostics, &status);
	return sercos_diagnostics_update(ring, address, ALL_CLASSES, diagnostics, error);
}

static uint32_t value_of(const struct sercos_diagnostics *diagnostics, enum sercos_diagnostic which)
{
	return diagnostics->known & 1U << which ? diagnostics->value[which] : 0;
}

static bool is_number(const struct sercos_diagnostics *diagnostics, enum sercos_diagnostic which)
{
	return (diagnostics->quirks & SERCOS_QUIRK_NUMBERED_ERRORS) &&
	       (which == SERCOS_DIAGNOSTIC_MAKER1 || which == SERCOS_DIAGNOSTIC_MAKER2);
}

/* The bits that make a finding each. A number counts as bit 0. */
static uint32_t telling_bits(const struct sercos_diagnostics *diagnostics,
			     enum sercos_diagnostic which)
{
	uint32_t value = value_of(diagnostics, which);
	int maker = which == SERCOS_DIAGNOSTIC_CLASS1 ? SERCOS_DIAGNOSTIC_MAKER1 : which + 1;

	switch (which) {
	case SERCOS_DIAGNOSTIC_INTERFACE:
		return value & ~INTERFACE_PHASE;
	case SERCOS_DIAGNOSTIC_CLASS1:
	case SERCOS_DIAGNOSTIC_CLASS2:
	case SERCOS_DIAGNOSTIC_CLASS3:
		/* The maker's class says it better. */
		return value_of(diagnostics, maker) ? value & ~(1U << MAKER_BIT) : value;
	default:
		return is_number(diagnostics, which) ? value != 0 : value;
	}
}

static bool needs_restart(const struct sercos_diagnostics *diagnostics,
			  enum sercos_diagnostic which, int bit)
{
	const struct sercos_model *model = sercos_model_named(diagnostics->model);

	if (!model || !(diagnostics->quirks & SERCOS_QUIRK_RESET_RESTARTS))
		return false;
	if (which == SERCOS_DIAGNOSTIC_CLASS1)
		return model->cold_class1 >> bit & 1;
	return which == SERCOS_DIAGNOSTIC_MAKER1 && (model->cold_maker_class1 >> bit & 1);
}

static void describe(const struct sercos_diagnostics *diagnostics, enum sercos_diagnostic which,
		     int bit, struct sercos_finding *finding)
{
	uint32_t value = diagnostics->value[which];
	const char *words;

	*finding = (struct sercos_finding){
		.severity = sources[which].severity,
		.idn = sources[which].idn,
		.bit = is_number(diagnostics, which) ? -1 : bit,
		.value = value,
	};
	if (finding->bit < 0) {
		words = sercos_code_words(diagnostics->model, which, value);
		snprintf(finding->text, sizeof(finding->text), "%s%s%s 0x%04X%s", words ?: "",
			 words ? " (" : "the maker's ",
			 finding->severity == 1 ? "error" : "warning", value, words ? ")" : "");
		return;
	}

	words = sercos_bit_words(diagnostics->model, which, bit);
	if (!words)
		snprintf(finding->text, sizeof(finding->text), "bit %d of " IDN_FORMAT, bit,
			 IDN_ARGS(finding->idn));
	else if (which == SERCOS_DIAGNOSTIC_INTERFACE)
		snprintf(finding->text, sizeof(finding->text), "%s, in CP%u", words,
			 value & INTERFACE_PHASE);
	/* The remark joins the error's number, in the brackets that end the words. */
	else if (needs_restart(diagnostics, which, bit))
		snprintf(finding->text, sizeof(finding->text), "%.*s; a reset restarts the drive)",
			 (int)strlen(words) - 1, words);
	else
		snprintf(finding->text, sizeof(finding->text), "%s", words);
}

bool sercos_diagnostics_finding(const struct sercos_diagnostics *diagnostics, unsigned int index,
				struct sercos_finding *finding)
{
	for (int which = 0; which < DIAGNOSTICS; which++) {
		for (uint32_t bits = telling_bits(diagnostics, which); bits; bits &= bits - 1) {
			if (index--)
				continue;
			describe(diagnostics, which, __builtin_ctz(bits), finding);
			return true;
		}
	}
	return false;
}

size_t sercos_diagnostics_format(const struct sercos_diagnostics *diagnostics,
				 unsigned int severity, char *text, size_t room)
{
	struct sercos_finding finding;
	size_t length = 0;

	if (room)
		*text = 0;
	for (unsigned int i = 0; sercos_diagnostics_finding(diagnostics, i, &finding); i++) {
		size_t left = length < room ? room - length : 0;

		if (finding.severity == severity)
			length += snprintf(left ? text + length : NULL, left, "%s%s",
					   length ? "; " : "", finding.text);
	}
	return length;
}

static bool may_be_due_to_class1(const struct sercos_error *error)
{
	int reason = sercos_error_reason(error), idn = sercos_error_idn(error);

	if (reason == SERCOS_REASON_COMMAND_FAILED)
		return idn == IDN_RESET || idn == IDN_CP3_CHECK || idn == IDN_CP4_CHECK;
	return reason == SERCOS_REASON_STILL_FAULTY;
}

/* Begins the kernel's report of a failed reset or check with the errors of that drive. */
void sercos_diagnostics_explain(struct sercos_ring *ring, struct sercos_error *error)
{
	char words[sizeof(error->message)], rest[sizeof(error->message)];
	struct sercos_diagnostics diagnostics;
	struct sercos_drive_status status;
	const char *colon;

	if (!may_be_due_to_class1(error) ||
	    sercos_get_drive(ring, sercos_error_address(error), &status, NULL) ||
	    !(status.status & SERCOS_STATUS_CLASS1))
		return;
	sercos_diagnostics_begin(&diagnostics, &status);
	/* What a reset does is beside the point once it has been tried. */
	diagnostics.quirks &= ~SERCOS_QUIRK_RESET_RESTARTS;
	if (sercos_diagnostics_update(ring, status.address, CLASS(1), &diagnostics, NULL) ||
	    !sercos_diagnostics_format(&diagnostics, 1, words, sizeof(words)))
		return;

	/* The kernel's sentence begins with the drive and a colon. */
	colon = strstr(error->message, status.name[0] ? "): " : ": ");
	if (!colon)
		return;
	colon = strchr(colon, ':');
	snprintf(rest, sizeof(rest), "%s", colon + 2);
	error->message[colon + 2 - error->message] = 0;
	sercos_error_append(error, "%s; %s", words, rest);
}
