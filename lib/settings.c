// SPDX-License-Identifier: LGPL-2.1-or-later
/*
 * Sending start-up values: within the ring-up if that fits one message, else ahead of it.
 */
#include "config.h"
#include "failure.h"
#include "ring.h"

/* Upper bounds for the bytes that each takes in a message. */
#define SETTING_ROOM 64
#define NUMBER_ROOM  56
/* Holds any one value, and fits the send buffer that a socket has by default. */
#define PART_ROOM (128 << 10)

static size_t chunks_of(const struct config_setting *setting)
{
	return setting->size > SERCOS_MAX_CHUNK ? 2 : 1;
}

static size_t room_for(const struct config_setting *setting)
{
	return chunks_of(setting) * SETTING_ROOM + setting->size + setting->count * NUMBER_ROOM;
}

static void put_chunk(struct message *message, const struct config_drive *drive,
		      const struct config_setting *setting, size_t offset)
{
	struct nlattr *nest = sercos_nl_nest(message, SERCOS_A_SETTING);
	size_t left = setting->size - offset;

	put_u8(message, SERCOS_A_SETTING_ADDRESS, drive_address(drive));
	put_u16(message, SERCOS_A_SETTING_IDN, setting->idn);
	if (setting->line)
		put_u32(message, SERCOS_A_SETTING_LINE, setting->line);
	if (setting->unless_equal)
		put_flag(message, SERCOS_A_SETTING_UNLESS_EQUAL);
	if (setting->with_lengths)
		put_flag(message, SERCOS_A_SETTING_WITH_LENGTHS);
	if (offset)
		put_flag(message, SERCOS_A_SETTING_CONTINUED);
	if (setting->bytes)
		sercos_nl_put(message,
			      setting->on_wire ? SERCOS_A_SETTING_DATA : SERCOS_A_SETTING_TEXT,
			      setting->bytes + offset,
			      left < SERCOS_MAX_CHUNK ? left : SERCOS_MAX_CHUNK);
	for (size_t i = 0; i < setting->count; i++)
		sercos_put_number(message, SERCOS_A_SETTING_NUMBER, &setting->numbers[i]);
	sercos_nl_end_nest(message, nest);
}

static int put_setting(const struct config_drive *drive, const struct config_setting *setting,
		       void *context)
{
	for (size_t i = 0; i < chunks_of(setting); i++)
		put_chunk(context, drive, setting, i * SERCOS_MAX_CHUNK);
	return 0;
}

void sercos_settings_put(struct message *message, const struct sercos_config *config)
{
	if (sercos_config_each_setting(config, put_setting, message, NULL))
		message->failed = true;
}

static int add_up(const struct config_drive *drive, const struct config_setting *setting,
		  void *context)
{
	struct settings_amount *amount = context;

	(void)drive;
	amount->count += chunks_of(setting);
	amount->room += room_for(setting);
	return 0;
}

int sercos_settings_measure(const struct sercos_config *config, struct settings_amount *amount,
			    struct sercos_error *error)
{
	*amount = (struct settings_amount){ 0 };
	return sercos_config_each_setting(config, add_up, amount, error);
}

/**
 * struct sender - start-up values on their way
 * @ring: where to
 * @request: whose socket they take; NULL before the first part
 * @error: where a failure goes
 * @result: 0 until sending has failed
 * @part: the message in hand
 * @used: of its room; 0 if there is none
 * @count: setting attributes so far
 */
struct sender {
	struct sercos_ring *ring;
	struct sercos_request *request;
	struct sercos_error *error;
	int result;
	struct message part;
	size_t used;
	unsigned int count;
};

static int send_part(struct sender *sender)
{
	sender->used = 0;
	if (sender->request)
		return sercos_request_send_next(sender->request, &sender->part, sender->error);
	return sercos_request_send(sender->ring, &sender->part, NULL, &sender->request,
				   sender->error);
}

static int add_to_part(const struct config_drive *drive, const struct config_setting *setting,
		       void *context)
{
	struct sender *sender = context;

	if (sender->used + room_for(setting) > PART_ROOM)
		sender->result = send_part(sender);
	if (sender->result)
		return sender->result;
	if (!sender->used) {
		sercos_request_begin(sender->ring, &sender->part, SERCOS_CMD_RING_SETTINGS,
				     PART_ROOM);
		put_u32(&sender->part, SERCOS_A_SETTINGS_AHEAD, sender->count);
	}
	sender->used += room_for(setting);
	sender->count += chunks_of(setting);
	return put_setting(drive, setting, &sender->part);
}

/* Sends the values of @config, of which there is one at least, and then @up, which it releases. */
int sercos_settings_send_ahead(struct sercos_ring *ring, const struct sercos_config *config,
			       struct message *up, struct sercos_request **request,
			       struct sercos_error *error)
{
	struct sender sender = { .ring = ring, .error = error };
	int ret = sercos_config_each_setting(config, add_to_part, &sender, NULL);

	if (!ret)
		ret = send_part(&sender);
	else if (!sender.result)
		ret = fail_memory(error);
	if (sender.used)
		nlmsg_free(sender.part.msg);

	put_u32(up, SERCOS_A_SETTINGS_AHEAD, sender.count);
	if (ret)
		nlmsg_free(up->msg);
	else
		ret = sercos_request_send_next(sender.request, up, error);

	if (ret)
		sercos_request_free(sender.request);
	else
		*request = sender.request;
	return ret;
}
