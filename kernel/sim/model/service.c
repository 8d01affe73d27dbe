// SPDX-License-Identifier: GPL-2.0
/*
 * The service channel of a drive: the handshake, and the transfer of elements word by word.
 */
#include "drive.h"

#define ACCESS_BITS (7 << 3 | MODEL_WRITE)
#define LIST_HEAD   2 /* words: current and greatest length */

static void end_transfer(struct model_drive *drive)
{
	struct model_service *service = &drive->service;

	if (service->long_buffer)
		drive->pool->spare[drive->pool->count++] = service->long_buffer;
	service->long_buffer = NULL;
	service->done = 0;
}

static void offer_number(struct model_service *service, unsigned int size, s64 number)
{
	model_put(service->head, size, number);
	service->total = (size + 1) / 2;
	service->source = NULL;
}

/**
 * model_service_offer() - begin to send a list
 * @service: the channel
 * @items: must stay until the transfer ends
 * @length: in bytes
 * @capacity: the second length word
 */
void model_service_offer(struct model_service *service, const void *items, u16 length, u16 capacity)
{
	model_put16(service->head, length);
	model_put16(service->head + 2, capacity);
	service->total = LIST_HEAD + (length + 1) / 2;
	service->source = items;
	service->length = length;
}

static u16 offer_text(struct model_drive *drive, const char *text)
{
	if (!text)
		return MODEL_E_MISSING;
	model_service_offer(&drive->service, text, strlen(text), strlen(text));
	model_nonsense_list(drive, true);
	return 0;
}

static bool counts_items(const struct model_drive *drive, u16 idn)
{
	return drive->spec.option[MODEL_OPT_ITEM_LENGTHS] &&
	       (idn == S_AT_IDNS || idn == S_MDT_IDNS || idn == S_BACKUP_IDNS);
}

static u16 offer_data(struct model_drive *drive, const struct model_param *param)
{
	const struct model_value *value = model_value(drive, param);
	struct model_service *service = &drive->service;
	u16 error = model_refresh(drive, param);

	if (error)
		return error;
	model_class_read(drive, param->idn);
	if (!model_is_list(param)) {
		offer_number(service, model_item_size(param), *model_number(drive, param));
		return 0;
	}
	model_service_offer(service, value->data, value->length, value->capacity);
	if (counts_items(drive, param->idn)) {
		model_put16(service->head, value->length / 2);
		model_put16(service->head + 2, value->capacity / 2);
	}
	model_nonsense_list(drive, (param->attribute & MODEL_FORMAT_MASK) == MODEL_TEXT);
	return 0;
}

static u32 attribute_of(const struct model_drive *drive, const struct model_param *param)
{
	const struct model_scaling *scaling = &drive->scaling[param->quantity];

	if (param->quantity)
		return param->attribute | model_min(scaling->factor, MODEL_FACTOR_MASK) |
		       scaling->decimals << MODEL_DECIMALS_SHIFT;
	return param->attribute & MODEL_FACTOR_MASK ? param->attribute : param->attribute | 1;
}

/* A number is captured here, so that its words belong together. */
static u16 begin_read(struct model_drive *drive, unsigned int element)
{
	struct model_service *service = &drive->service;
	const struct model_param *param = service->open;

	switch (element) {
	case MODEL_IDN:
		offer_number(service, 2, param->idn);
		return 0;
	case MODEL_NAME:
		return offer_text(drive, param->name);
	case MODEL_ATTRIBUTE:
		offer_number(service, 4, attribute_of(drive, param));
		return 0;
	case MODEL_UNIT:
		return offer_text(drive, param->quantity ? drive->scaling[param->quantity].unit :
							   param->unit);
	case MODEL_MINIMUM:
	case MODEL_MAXIMUM:
		offer_number(service, model_item_size(param),
			     element == MODEL_MINIMUM ? param->min : param->max);
		return param->min == param->max ? MODEL_E_MISSING : 0;
	default:
		return offer_data(drive, param);
	}
}

static u16 read_word(const struct model_service *service)
{
	size_t offset = 2 * (size_t)service->done;

	if (!service->source || service->done < LIST_HEAD)
		return model_get16(service->head + offset);
	offset -= 2 * (size_t)LIST_HEAD;
	if (offset >= service->length)
		return service->done;
	if (offset + 1 == service->length)
		return service->source[offset];
	return model_get16(service->source + offset);
}

static u16 begin_write(struct model_drive *drive, unsigned int element)
{
	struct model_service *service = &drive->service;
	const struct model_param *param = service->open;
	u16 error = element == MODEL_DATA ? model_may_write(drive, param) : MODEL_E_READ_ONLY;
	u16 length = service->word;

	if (error)
		return error;
	if (!model_is_list(param)) {
		service->total = model_item_size(param) / 2;
		return 0;
	}

	if (length > param->capacity)
		return MODEL_E_LONG;
	if (length % model_item_size(param))
		return MODEL_E_INVALID;
	if (length > MODEL_SHORT_LIST) {
		if (!drive->pool->count)
			return MODEL_E_SETTINGS;
		service->long_buffer = drive->pool->spare[--drive->pool->count];
	}
	service->total = LIST_HEAD + (length + 1) / 2;
	return 0;
}

static u16 write_word(struct model_drive *drive)
{
	struct model_service *service = &drive->service;
	const struct model_param *param = service->open;
	u8 *items = service->long_buffer ?: service->buffer;
	u16 error;

	if (!model_is_list(param) || service->done < LIST_HEAD)
		model_put16(service->head + 2 * (size_t)service->done, service->word);
	else
		model_put16(items + 2 * (size_t)(service->done - LIST_HEAD), service->word);
	if (service->done + 1 < service->total)
		return 0;

	if (!model_is_list(param)) {
		s64 number =
			model_get(service->head, model_item_size(param), model_is_signed(param));

		return model_write_number(drive, param, number);
	}
	error = model_write_list(drive, param, items, model_get16(service->head));
	if (!error)
		service->long_buffer = NULL;
	return error;
}

static u16 transfer_word(struct model_drive *drive, unsigned int element)
{
	struct model_service *service = &drive->service;
	bool writing = service->control & MODEL_WRITE;
	bool last = service->control & MODEL_LAST;
	u16 error = 0;

	if (!service->done)
		error = writing ? begin_write(drive, element) : begin_read(drive, element);
	if (error)
		return error;
	if (last != (service->done + 1 == service->total))
		return last ? MODEL_E_SHORT : MODEL_E_LONG;

	if (writing)
		error = write_word(drive);
	else
		service->reply = read_word(service);
	service->done++;
	return error;
}

static u16 open_idn(struct model_drive *drive)
{
	struct model_service *service = &drive->service;

	service->open = NULL;
	if (!(service->control & MODEL_LAST))
		return MODEL_E_ACCESS;
	service->open = model_find(drive, service->word);
	if (!service->open)
		return MODEL_E_MISSING;
	service->reply = model_command_status(drive, service->word);
	return 0;
}

static void run_step(struct model_drive *drive)
{
	struct model_service *service = &drive->service;
	unsigned int element = model_element(service->control);
	u16 error = 0;

	drive->trace.steps++;
	if ((service->control & ACCESS_BITS) != service->access)
		end_transfer(drive);
	service->access = service->control & ACCESS_BITS;
	service->reply = 0;

	if (element == MODEL_CLOSE) {
		service->open = NULL;
	} else if (element == MODEL_IDN && (service->control & MODEL_WRITE)) {
		error = open_idn(drive);
	} else if (service->open) {
		error = transfer_word(drive, element);
	} else {
		element = MODEL_CLOSE;
		error = MODEL_E_MISSING;
	}

	if (error || (service->control & MODEL_LAST))
		end_transfer(drive);
	if (element == MODEL_DATA && error > MODEL_E_INVALID &&
	    model_has_trait(drive, MODEL_BASIC_ERRORS))
		error = MODEL_E_PROTECTED;
	if (error) {
		service->status |= MODEL_SERVICE_ERROR;
		service->reply = element << 12 | error;
	}
	model_nonsense_reply(drive);
}

/**
 * model_service_take() - look for a new step in the drive's part of an MDT
 * @drive: the drive
 * @control: the control word
 * @word: the service word
 */
void model_service_take(struct model_drive *drive, u16 control, u16 word)
{
	struct model_service *service = &drive->service;

	if (service->pending) {
		if ((control ^ service->control) & MODEL_MHS &&
		    model_element(control) != MODEL_CLOSE)
			drive->trace.early_steps++;
		return;
	}
	if (drive->injected.frozen || (control & MODEL_MHS) == (service->status & MODEL_AHS))
		return;

	service->control = control;
	service->word = word;
	service->pending = true;
	service->delay = drive->spec.option[MODEL_OPT_DELAY];
	service->busy = drive->spec.option[MODEL_OPT_BUSY];
	if (drive->spec.option[MODEL_OPT_JITTER])
		service->busy +=
			model_random(&service->seed) % (drive->spec.option[MODEL_OPT_JITTER] + 1U);
}

/**
 * model_service_tick() - spend a cycle on the pending step
 * @drive: the drive
 */
void model_service_tick(struct model_drive *drive)
{
	struct model_service *service = &drive->service;

	if (drive->injected.frozen)
		return;
	if (service->delay) {
		service->delay--;
		return;
	}

	service->status = service->control & MODEL_MHS;
	/* CP1 has the handshake, but no channel behind it. */
	if (drive->phase == 1) {
		service->pending = false;
	} else if (service->busy || drive->injected.stuck) {
		if (service->busy)
			service->busy--;
		service->status |= MODEL_BUSY;
	} else {
		service->pending = false;
		run_step(drive);
	}
}

/**
 * model_service_reset() - close the channel and clear the handshake, as in CP0
 * @drive: the drive
 */
void model_service_reset(struct model_drive *drive)
{
	struct model_service *service = &drive->service;

	end_transfer(drive);
	service->open = NULL;
	service->pending = false;
	service->status = 0;
	service->reply = 0;
}
