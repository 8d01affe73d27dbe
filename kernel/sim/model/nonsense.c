// SPDX-License-Identifier: GPL-2.0
/*
 * Injected: a drive whose service channel keeps the handshake but talks nonsense.
 */
#include "drive.h"

/* It would clear a terminal, set its title and break JSON, CSV and XML. */
static const char wild_text[] = "\x1b[2J\x1b]0;x\x07\r\n\"\\,<&%s%n\x9b\xff\0\x7f\b";

static u32 dice(struct model_drive *drive, u32 sides)
{
	return model_random(&drive->injected.seed) % sides;
}

static void garble_lengths(struct model_drive *drive)
{
	struct model_service *service = &drive->service;
	u16 length = service->length;

	switch (dice(drive, 3)) {
	case 0: /* longer than its own greatest length */
		model_put16(service->head, length + 2);
		model_put16(service->head + 2, length / 2);
		break;
	case 1: /* odd, and a word more than there is */
		model_put16(service->head, (length + 2) | 1);
		break;
	default:
		model_put16(service->head, 0xffff);
	}
}

/**
 * model_nonsense_list() - spoil a list that is about to be read
 * @drive: the drive
 * @is_text: the list is a text, a name or a unit
 */
void model_nonsense_list(struct model_drive *drive, bool is_text)
{
	struct model_service *service = &drive->service;
	enum model_nonsense kind = drive->injected.nonsense;

	if (kind == MODEL_WRONG_LENGTHS) {
		garble_lengths(drive);
	} else if (kind == MODEL_ENDLESS_LISTS) {
		model_put16(service->head, MODEL_LONG_LIST);
		model_put16(service->head + 2, MODEL_LONG_LIST);
		service->total = ~0U;
	} else if (kind == MODEL_WILD_TEXTS && is_text) {
		model_service_offer(service, wild_text, sizeof(wild_text) - 1,
				    sizeof(wild_text) - 1);
	}
}

/**
 * model_nonsense_reply() - spoil the reply to a step that was carried out
 * @drive: the drive
 */
void model_nonsense_reply(struct model_drive *drive)
{
	struct model_service *service = &drive->service;

	/* Most replies stay right, so that the master gets deep into its transfers. */
	if (drive->injected.nonsense != MODEL_RANDOM_REPLIES || dice(drive, 4))
		return;
	switch (dice(drive, 4)) {
	case 0:
		service->status ^= MODEL_SERVICE_ERROR;
		break;
	case 1:
		service->reply ^= 1 << dice(drive, 16);
		break;
	case 2:
		service->reply = dice(drive, 64);
		break;
	default:
		service->reply = dice(drive, 0x10000);
	}
}
