// SPDX-License-Identifier: GPL-2.0
/*
 * Asking the drives of a ring what they are. Nothing here writes to a drive.
 */
#include <unistd.h>

#include "scan.h"

#define IDN_FIRMWARE SERCOS_S(0, 30)

/*
 * Reads @idn from all drives at once, or from the @chosen ones. @take is not called for a drive
 * that lacks it. One that fails is reported, and does not keep the others from being heard.
 */
int census_ask(struct invocation *call, const struct census *census, const bool *chosen,
	       uint16_t idn, answer_fn *take, void *context)
{
	struct sercos_request *requests[SERCOS_MAX_DRIVES] = { NULL };
	int status = 0;

	for (int i = 0; i < census->count && !status; i++)
		if ((!chosen || chosen[i]) &&
		    sercos_read_async(call->ring, census->drives[i].address, idn,
				      SERCOS_ELEMENT_DATA, 0, &requests[i], &call->error))
			status = failed(call);

	for (int i = 0; i < census->count; i++) {
		if (requests[i] && !was_interrupted()) {
			if (!sercos_request_wait(requests[i], -1, &call->error))
				take(i, sercos_request_value(requests[i]), context);
			else if (sercos_error_reason(&call->error) != SERCOS_REASON_REFUSED &&
				 !was_interrupted())
				status = failed(call);
		}
		sercos_request_free(requests[i]);
	}
	return was_interrupted() ? complain("cancelled by a signal") : status;
}

static void take_firmware(int index, const struct sercos_value *value, void *context)
{
	struct census *census = context;
	const char *text = sercos_value_data(value);
	size_t length = strnlen(text, FIRMWARE_SIZE - 1);

	while (length && text[length - 1] == ' ')
		length--;
	sercos_text_escape(text, length, census->firmware[index], FIRMWARE_SIZE);
}

int census_take(struct invocation *call, struct census *census)
{
	int count = sercos_get_drives(call->ring, census->drives, SERCOS_MAX_DRIVES, &call->error);

	if (count < 0 || sercos_get_status(call->ring, &census->ring, &call->error))
		return failed(call);
	for (int i = 0; i < count; i++)
		if (census->drives[i].present)
			census->drives[census->count++] = census->drives[i];

	/* The list is of use without the firmware, and a running ring's needs no rights. */
	if (may_use_ring(call->ring_id, W_OK))
		census_ask(call, census, NULL, IDN_FIRMWARE, take_firmware, census);
	return was_interrupted() ? EXIT_FAILURE : 0;
}

/* No IDN holds the maker alone. Returns NULL for a drive that the quirk table lacks. */
const char *census_maker(const struct census *census, int index)
{
	const char *model = census->drives[index].model;

	if (!strcmp(model, "s700"))
		return "Kollmorgen";
	if (!strcmp(model, "bmaxx") || !strcmp(model, "v-regler"))
		return "Baumüller";
	return NULL;
}
