// SPDX-License-Identifier: LGPL-2.1-or-later
/*
 * Running a ring up and down, and scanning it.
 */
#include <stdlib.h>

#include "config.h"
#include "failure.h"
#include "ring.h"

/* An upper bound for the bytes that a drive takes in a message. */
#define DRIVE_ROOM 2048

static int check_phase(unsigned int phase, struct sercos_error *error)
{
	return phase > 4 ? fail_invalid(error, "the phases go from 0 to 4, not to %u", phase) : 0;
}

/* 0 stands for the last one used. */
static int check_baud(unsigned int baud, struct sercos_error *error)
{
	if (baud && !sercos_baud_is_valid(baud))
		return fail_invalid(error, "the baud rate %u is not one of 2, 4, 8 and 16", baud);
	return 0;
}

static void put_mapping(struct message *message, int type, const struct sercos_mapping *mapping)
{
	for (unsigned int i = 0; i < mapping->count; i++) {
		struct nlattr *nest = sercos_nl_nest(message, type);

		put_u16(message, SERCOS_A_FIELD_IDN, mapping->field[i].idn);
		if (mapping->field[i].size)
			put_u8(message, SERCOS_A_FIELD_SIZE, mapping->field[i].size);
		sercos_nl_end_nest(message, nest);
	}
}

static void put_quirks(struct message *message, const struct config_drive *drive)
{
	const struct config_entry *entry = drive->entry;
	const char *model = sercos_model_at(entry[KEY_MODEL].value)->name;

	if (*model)
		sercos_nl_put(message, SERCOS_A_DRIVE_MODEL, model, strlen(model) + 1);
	put_u32(message, SERCOS_A_DRIVE_QUIRKS_ON, drive_quirks_on(drive));
	put_u32(message, SERCOS_A_DRIVE_QUIRKS_OFF, drive_quirks_off(drive));
	if (entry[KEY_GRID].given)
		put_u16(message, SERCOS_A_DRIVE_GRID, entry[KEY_GRID].value);
	if (entry[KEY_COMMAND_TIMEOUT].given)
		put_u32(message, SERCOS_A_DRIVE_COMMAND_TIMEOUT, entry[KEY_COMMAND_TIMEOUT].value);
}

void sercos_put_number(struct message *message, int type, const struct sercos_number *number)
{
	struct nlattr *nest = sercos_nl_nest(message, type);

	if (number->has_magnitude)
		put_u64(message, SERCOS_A_NUMBER_MAGNITUDE, number->magnitude);
	if (number->places)
		put_u8(message, SERCOS_A_NUMBER_PLACES, number->places);
	if (number->negative)
		put_flag(message, SERCOS_A_NUMBER_NEGATIVE);
	if (number->raw)
		put_flag(message, SERCOS_A_NUMBER_RAW);
	if (number->has_ieee32)
		put_u32(message, SERCOS_A_NUMBER_IEEE32, number->ieee32);
	if (number->has_ieee64)
		put_u64(message, SERCOS_A_NUMBER_IEEE64, number->ieee64);
	sercos_nl_end_nest(message, nest);
}

static void put_limit(struct message *message, enum sercos_limit limit,
		      const struct config_entry *entry)
{
	struct nlattr *nest;

	/* A max-step without a unit. */
	if (!entry->number.has_magnitude) {
		put_u32(message, SERCOS_A_DRIVE_MAX_STEP, entry->value);
		return;
	}
	nest = sercos_nl_nest(message, SERCOS_A_DRIVE_LIMIT);
	put_u32(message, SERCOS_A_BOUND_LIMIT, limit);
	put_u32(message, SERCOS_A_BOUND_UNIT, sercos_limit_unit(entry->value));
	put_u32(message, SERCOS_A_BOUND_LINE, entry->line);
	sercos_put_number(message, SERCOS_A_BOUND_NUMBER, &entry->number);
	sercos_nl_end_nest(message, nest);
}

static void put_drive(struct message *message, const struct sercos_config *config,
		      const struct config_drive *drive)
{
	struct nlattr *nest = sercos_nl_nest(message, SERCOS_A_DRIVE);
	struct drive_telegram telegram;
	const void *identity;
	size_t identity_size = sercos_config_identity(drive, &identity);

	/* This cannot fail: the configuration has been checked. */
	sercos_config_telegram(config, drive, &telegram, NULL);

	put_u8(message, SERCOS_A_DRIVE_ADDRESS, drive_address(drive));
	if (drive->name[0])
		sercos_nl_put(message, SERCOS_A_DRIVE_NAME, drive->name, strlen(drive->name) + 1);
	if (identity_size)
		sercos_nl_put(message, SERCOS_A_DRIVE_IDENTITY, identity, identity_size);
	put_u16(message, SERCOS_A_DRIVE_TELEGRAM, telegram.type);
	if (telegram.type == TELEGRAM_CONFIGURABLE) {
		put_mapping(message, SERCOS_A_DRIVE_COMMAND, &telegram.command);
		put_mapping(message, SERCOS_A_DRIVE_FEEDBACK, &telegram.feedback);
	}
	for (int i = 0; i < MODE_COUNT; i++)
		if (telegram.mode[i] >= 0)
			put_u16(message, SERCOS_A_DRIVE_PRIMARY_MODE + i, telegram.mode[i]);
	for (int i = 0; i < LIMIT_KEYS; i++)
		if (drive->entry[KEY_MAX_STEP + i].given)
			put_limit(message, i, &drive->entry[KEY_MAX_STEP + i]);
	if (drive->entry[KEY_TOGGLE_SYNC].value)
		put_flag(message, SERCOS_A_DRIVE_TOGGLE_SYNC);
	put_u32(message, SERCOS_A_DRIVE_PRESENCE, drive->entry[KEY_PRESENCE].value);
	if (drive->entry[KEY_ON_FAULT].value)
		put_flag(message, SERCOS_A_DRIVE_INDEPENDENT);
	put_quirks(message, drive);
	sercos_nl_end_nest(message, nest);
}

static void put_config(struct message *message, const struct sercos_config *config)
{
	static const int short_attrs[RING_KEYS] = {
		[KEY_WATCHDOG] = SERCOS_A_WATCHDOG,
		[KEY_MARGIN] = SERCOS_A_MARGIN,
		[KEY_WINDOW] = SERCOS_A_WINDOW,
		[KEY_T3] = SERCOS_A_T3,
		[KEY_T4] = SERCOS_A_T4,
		[KEY_FIBRE] = SERCOS_A_FIBRE_LENGTH,
	};
	const struct config_entry *entry = config->entry;

	put_u8(message, SERCOS_A_BAUD, entry_or(&entry[KEY_BAUD], DEFAULT_BAUD));
	put_u32(message, SERCOS_A_CYCLE_TIME, entry_or(&entry[KEY_CYCLE], DEFAULT_CYCLE_NS));
	if (entry[KEY_BUSY_TIMEOUT].given)
		put_u32(message, SERCOS_A_BUSY_TIMEOUT, entry[KEY_BUSY_TIMEOUT].value);
	if (entry[KEY_FOLLOW].value)
		put_flag(message, SERCOS_A_FOLLOW);
	if (entry[KEY_RECOVER].value)
		put_flag(message, SERCOS_A_RECOVER);
	for (int key = 0; key < RING_KEYS; key++)
		if (short_attrs[key] && entry[key].given)
			put_u16(message, short_attrs[key], entry[key].value);

	for (unsigned int i = 0; i < config->drive_count; i++)
		put_drive(message, config, config->drive[i]);
}

static void begin_up(const struct sercos_ring *ring, const struct sercos_config *config,
		     unsigned int phase, struct message *message, size_t room)
{
	sercos_request_begin(ring, message, SERCOS_CMD_RING_UP,
			     config->drive_count * DRIVE_ROOM + room);
	put_u8(message, SERCOS_A_PHASE, phase);
	put_config(message, config);
}

/* One message is tried first, since release 0.2 of the kernel takes nothing else. */
static int send_up(struct sercos_ring *ring, const struct sercos_config *config, unsigned int phase,
		   struct sercos_request **request, struct sercos_error *error)
{
	struct settings_amount amount;
	struct sercos_error attempt;
	struct message message;
	int ret = sercos_settings_measure(config, &amount, error);

	if (ret)
		return ret;
	if (amount.count <= SERCOS_MAX_SETTINGS) {
		begin_up(ring, config, phase, &message, amount.room);
		sercos_settings_put(&message, config);
		ret = sercos_request_send(ring, &message, NULL, request, &attempt);
		if (ret != -EMSGSIZE || !amount.count) {
			if (ret && error)
				*error = attempt;
			return ret;
		}
	}
	begin_up(ring, config, phase, &message, 0);
	return sercos_settings_send_ahead(ring, config, &message, request, error);
}

int sercos_up_async(struct sercos_ring *ring, const struct sercos_config *config,
		    unsigned int phase, struct sercos_request **request, struct sercos_error *error)
{
	char *origin;
	int ret;

	if (check_phase(phase, error) || sercos_config_check(config, error))
		return -EINVAL;
	origin = config->origin ? strdup(config->origin) : NULL;
	if (config->origin && !origin)
		return fail_memory(error);

	ret = send_up(ring, config, phase, request, error);
	if (ret)
		free(origin);
	else
		(*request)->origin = origin;
	return ret;
}

int sercos_up(struct sercos_ring *ring, const struct sercos_config *config, unsigned int phase,
	      struct sercos_error *error)
{
	struct sercos_request *request;
	int ret = sercos_up_async(ring, config, phase, &request, error);

	return ret ? ret : sercos_request_finish(request, error);
}

int sercos_up_file(struct sercos_ring *ring, const char *path, struct sercos_error *error)
{
	struct sercos_config *config;
	int ret = sercos_config_load(path, &config, error);

	if (ret)
		return ret;
	ret = sercos_up(ring, config, 4, error);
	sercos_config_free(config);
	return ret;
}

int sercos_set_phase_async(struct sercos_ring *ring, unsigned int phase,
			   struct sercos_request **request, struct sercos_error *error)
{
	struct message message;

	if (check_phase(phase, error))
		return -EINVAL;
	sercos_request_begin(ring, &message, SERCOS_CMD_RING_PHASE_SET, 0);
	put_u8(&message, SERCOS_A_PHASE, phase);
	return sercos_request_send(ring, &message, NULL, request, error);
}

int sercos_set_phase(struct sercos_ring *ring, unsigned int phase, struct sercos_error *error)
{
	struct sercos_request *request;
	int ret = sercos_set_phase_async(ring, phase, &request, error);

	return ret ? ret : sercos_request_finish(request, error);
}

int sercos_down_async(struct sercos_ring *ring, struct sercos_request **request,
		      struct sercos_error *error)
{
	struct message message;

	sercos_request_begin(ring, &message, SERCOS_CMD_RING_DOWN, 0);
	return sercos_request_send(ring, &message, NULL, request, error);
}

int sercos_down(struct sercos_ring *ring, struct sercos_error *error)
{
	struct sercos_request *request;
	int ret = sercos_down_async(ring, &request, error);

	return ret ? ret : sercos_request_finish(request, error);
}

static int take_addresses(struct sercos_request *request, struct nlmsghdr *header)
{
	struct nlattr *attr;
	int left;

	nlmsg_for_each_attr(attr, header, GENL_HDRLEN, left) {
		const struct nlattr *address;

		if (nla_type(attr) != SERCOS_A_DRIVE || request->count == SERCOS_MAX_DRIVES)
			continue;
		address = nla_find(nla_data(attr), nla_len(attr), SERCOS_A_DRIVE_ADDRESS);
		request->addresses[request->count++] = sercos_nl_uint(address);
	}
	return 0;
}

int sercos_scan_async(struct sercos_ring *ring, unsigned int baud, struct sercos_request **request,
		      struct sercos_error *error)
{
	struct message message;

	if (check_baud(baud, error))
		return -EINVAL;
	sercos_request_begin(ring, &message, SERCOS_CMD_RING_SCAN, 0);
	if (baud)
		put_u8(&message, SERCOS_A_BAUD, baud);
	return sercos_request_send(ring, &message, take_addresses, request, error);
}

int sercos_scan(struct sercos_ring *ring, unsigned int baud, uint8_t *addresses,
		struct sercos_error *error)
{
	struct sercos_request *request;
	int ret = sercos_scan_async(ring, baud, &request, error);

	if (ret)
		return ret;
	ret = sercos_request_wait(request, -1, error);
	if (!ret && addresses)
		memcpy(addresses, request->addresses, request->count);
	if (!ret)
		ret = (int)request->count;
	sercos_request_free(request);
	return ret;
}

int sercos_test_signal(struct sercos_ring *ring, enum sercos_signal signal, unsigned int baud,
		       unsigned int fibre_m, struct sercos_error *error)
{
	struct sercos_request *request;
	struct message message;
	int ret;

	if (check_baud(baud, error))
		return -EINVAL;
	if (fibre_m > SERCOS_MAX_FIBRE_LENGTH)
		return fail_invalid(error, "a fibre is at most %d m long", SERCOS_MAX_FIBRE_LENGTH);

	sercos_request_begin(ring, &message, SERCOS_CMD_RING_TEST_SIGNAL, 0);
	put_u32(&message, SERCOS_A_SIGNAL, signal);
	if (baud)
		put_u8(&message, SERCOS_A_BAUD, baud);
	if (fibre_m)
		put_u16(&message, SERCOS_A_FIBRE_LENGTH, fibre_m);
	ret = sercos_request_send(ring, &message, NULL, &request, error);
	return ret ? ret : sercos_request_finish(request, error);
}
