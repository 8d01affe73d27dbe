// SPDX-License-Identifier: GPL-2.0
/*
 * From the name of a channel to its place in the telegrams, and its unit.
 */
#include <math.h>
#include <strings.h>

#include "channel.h"

#define POSITION_COMMAND SERCOS_S(0, 47)
#define MOTOR_POSITION	 SERCOS_S(0, 51)
#define OTHER_POSITION	 SERCOS_S(0, 53)
#define FOLLOWING_ERROR	 SERCOS_S(0, 189)
#define VELOCITY_ERROR	 SERCOS_S(0, 347)
#define ATTRIBUTE_FACTOR 0xffff
#define MOST_PLACES	 15
/* Tells a command from the feedback of the same IDN. */
#define SENT "sent-"

static const struct {
	const char *name;
	const char *item;
} aliases[] = {
	{ "position-command", "S-0-0047" },
	{ "velocity", "S-0-0040" },
	{ "velocity-command", "S-0-0036" },
	{ "torque", "S-0-0084" },
	{ "torque-command", "S-0-0080" },
	{ "following-error", "S-0-0189" },
	{ "on", "control.15" },
	{ "enable", "control.14" },
	{ "run", "control.13" },
	{ "fault", "status.13" },
};

static const char *const control_bits[16] = {
	[15] = "on",   [14] = "enable", [13] = "run",	[12] = "",	     [11] = "mode 2",
	[10] = "sync", [9] = "mode 1",	[8] = "mode 0", [7] = "real-time 2", [6] = "real-time 1",
};

static const char *const status_bits[16] = {
	[15] = "power on",	 [14] = "ready",	  [13] = "class 1 error",
	[12] = "class 2 change", [11] = "class 3 change", [10] = "mode 2",
	[9] = "mode 1",		 [8] = "mode 0",	  [7] = "real-time 2",
	[6] = "real-time 1",	 [5] = "command change",  [4] = "",
	[3] = "following",
};

const char *channel_bit_meaning(const struct channel *channel, unsigned int bit)
{
	if (!channel->is_header)
		return "";
	return channel->source == FROM_MDT ? control_bits[bit] : status_bits[bit];
}

static int append(struct channels *channels, const struct channel *channel)
{
	struct channel *grown;

	if (channels->count == MOST_CHANNELS)
		return complain("there can be at most %d channels", MOST_CHANNELS);
	grown = reallocarray(channels->at, channels->count + 1, sizeof(*grown));
	if (!grown)
		return complain("out of memory");
	grown[channels->count++] = *channel;
	channels->at = grown;
	return 0;
}

static const struct sercos_record_item *items_of(const struct recorded_drive *drive,
						 enum channel_source source, unsigned int *count)
{
	*count = source == FROM_AT ? drive->record.feedbacks : drive->record.commands;
	return drive->item + (source == FROM_AT ? 0 : drive->record.feedbacks);
}

static const struct sercos_record_item *find_item(const struct recorded_drive *drive,
						  enum channel_source source, uint16_t idn)
{
	unsigned int count;
	const struct sercos_record_item *item = items_of(drive, source, &count);

	for (; count--; item++)
		if (item->idn == idn)
			return item;
	return NULL;
}

static const struct sercos_record_item *find_position(const struct recorded_drive *drive)
{
	const struct sercos_record_item *motor = find_item(drive, FROM_AT, MOTOR_POSITION);

	return motor && !drive->record.external ? motor : find_item(drive, FROM_AT, OTHER_POSITION);
}

static struct channel begin_channel(const struct recorded_drive *drive, enum channel_source source,
				    const char *prefix, const char *item)
{
	struct channel channel = {
		.meaning = "",
		.unit = "",
		.source = source,
		.address = drive->record.address,
		.rank = drive->record.rank,
		.at_offset = drive->record.at_offset,
		.mdt_offset = drive->record.mdt_offset,
		.weight = 1,
	};

	if (*drive->name)
		snprintf(channel.name, sizeof(channel.name), "%s:%s%s", drive->name, prefix, item);
	else
		snprintf(channel.name, sizeof(channel.name), "%u:%s%s", channel.address, prefix,
			 item);
	return channel;
}

static struct channel header_channel(const struct recorded_drive *drive, enum channel_source source)
{
	struct channel channel =
		begin_channel(drive, source, "", source == FROM_AT ? "status" : "control");

	channel.form = FORM_WORD;
	channel.size = sizeof(uint16_t);
	channel.is_header = true;
	for (unsigned int bit = 0; bit < 16; bit++)
		if (!channel_bit_meaning(&channel, bit))
			channel.service_bits |= 1U << bit;
	return channel;
}

/* In the unit that comes closest to the drive's own, and at the shaft that the drive means. */
static void scale(struct channel *channel, const struct recorded_drive *drive, uint16_t idn)
{
	enum sercos_quantity quantity = sercos_idn_quantity(idn);
	const struct sercos_record_item *item =
		drive->item + drive->record.feedbacks + drive->record.commands;
	struct sercos_units *units;
	enum sercos_unit unit;

	channel->unit = sercos_unit_name(SERCOS_UNIT_COUNTS);
	if (sercos_units_new(&units, NULL))
		return;
	for (unsigned int i = 0; i < drive->record.scalings; i++)
		sercos_units_set(units, item[i].idn, item[i].value);
	sercos_units_set_quirks(units, drive->record.quirks);

	unit = sercos_units_natural(units, quantity);
	if (!sercos_units_check(units, idn, NULL) &&
	    !sercos_units_weight(units, quantity, unit, SERCOS_SIDE_AXIS, &channel->weight, NULL)) {
		channel->unit = sercos_unit_name(unit);
		channel->places =
			(int)fmin(fmax(ceil(-log10(channel->weight) - 1e-6), 0), MOST_PLACES);
	}
	sercos_units_free(units);
}

static enum channel_form form_of(const struct sercos_record_item *item)
{
	switch (sercos_attribute_type(item->value)) {
	case SERCOS_TYPE_SIGNED:
		return FORM_SIGNED;
	case SERCOS_TYPE_BINARY:
		return FORM_WORD;
	case SERCOS_TYPE_FLOAT:
		return item->size >= sizeof(float) ? FORM_FLOAT : FORM_UNSIGNED;
	default:
		return FORM_UNSIGNED;
	}
}

static struct channel item_channel(const struct recorded_drive *drive, enum channel_source source,
				   const struct sercos_record_item *item, bool counts)
{
	bool has_twin = source == FROM_MDT && find_item(drive, FROM_AT, item->idn);
	int quantity = sercos_idn_quantity(item->idn);
	char idn[SERCOS_IDN_SIZE];
	struct channel channel = begin_channel(drive, source, has_twin ? SENT : "",
					       sercos_idn_format(item->idn, idn));

	channel.meaning = sercos_idn_text(item->idn) ?: "";
	channel.form = form_of(item);
	channel.at_offset += HEADER_BYTES + item->offset;
	channel.mdt_offset += HEADER_BYTES + item->offset;
	channel.size = item->size;
	channel.is_error = item->idn == FOLLOWING_ERROR || item->idn == VELOCITY_ERROR;

	if (counts) {
		channel.unit = quantity >= 0 ? sercos_unit_name(SERCOS_UNIT_COUNTS) : "";
	} else if (quantity >= 0) {
		scale(&channel, drive, item->idn);
	} else if (channel.form == FORM_SIGNED ||
		   sercos_attribute_type(item->value) == SERCOS_TYPE_UNSIGNED) {
		channel.places = (int)sercos_attribute_places(item->value);
		channel.weight = ((item->value & ATTRIBUTE_FACTOR) ?: 1) / pow(10, channel.places);
	}
	return channel;
}

static bool lag_channel(const struct recorded_drive *drive, bool counts, struct channel *channel)
{
	const struct sercos_record_item *command = find_item(drive, FROM_MDT, POSITION_COMMAND);
	const struct sercos_record_item *feedback = find_position(drive);

	if (!command || !feedback)
		return false;

	*channel = begin_channel(drive, FROM_BOTH, "", "lag");
	channel->meaning = "position command less feedback";
	channel->unit = sercos_unit_name(SERCOS_UNIT_COUNTS);
	channel->at_offset += HEADER_BYTES + feedback->offset;
	channel->mdt_offset += HEADER_BYTES + command->offset;
	channel->size = command->size;
	channel->is_error = true;
	channel->modulo = drive->record.modulo;
	if (!counts)
		scale(channel, drive, POSITION_COMMAND);
	return true;
}

static int add_items(struct channels *channels, const struct recorded_drive *drive,
		     enum channel_source source)
{
	unsigned int count;
	const struct sercos_record_item *item = items_of(drive, source, &count);
	int status = 0;

	for (; !status && count--; item++) {
		struct channel channel = item_channel(drive, source, item, channels->counts);

		status = append(channels, &channel);
	}
	return status;
}

int channels_add_drive(struct channels *channels, const struct recorded_drive *drive)
{
	struct channel control = header_channel(drive, FROM_MDT);
	struct channel status = header_channel(drive, FROM_AT);
	struct channel lag;

	return add_items(channels, drive, FROM_MDT) || add_items(channels, drive, FROM_AT) ||
	       (lag_channel(drive, channels->counts, &lag) && append(channels, &lag)) ||
	       append(channels, &control) || append(channels, &status);
}

static int fail_unmapped(const struct recorded_drive *drive, const char *what)
{
	char carried[2 * SERCOS_MAX_CYCLIC_IDNS * (SERCOS_IDN_SIZE + 1) + 1] = "", *end = carried;
	char idn[SERCOS_IDN_SIZE];

	for (int i = 0; i < drive->record.feedbacks + drive->record.commands; i++)
		end = stpcpy(stpcpy(end, ", "), sercos_idn_format(drive->item[i].idn, idn));
	return complain(
		"the telegrams of drive %s lack %s: they carry control, status%s; add it to 'feedback' or 'command' in the ring file",
		drive_label(drive->record.address, drive->name), what, carried);
}

static int find_idn(const struct recording *recording, const struct recorded_drive *drive,
		    const char *text, bool counts, struct channel *channel)
{
	bool sent = !strncasecmp(text, SENT, strlen(SENT));
	const struct sercos_record_item *feedback, *command;
	char name[SERCOS_IDN_SIZE];
	uint16_t idn;

	if (!strcasecmp(text, "position"))
		idn = find_position(drive) ? find_position(drive)->idn : MOTOR_POSITION;
	else if (sercos_idn_parse(text + (sent ? strlen(SENT) : 0), &idn, NULL))
		return misused(recording->call, "'%s' is neither an IDN nor the name of a value",
			       text);

	feedback = sent ? NULL : find_item(drive, FROM_AT, idn);
	command = find_item(drive, FROM_MDT, idn);
	if (!feedback && !command)
		return fail_unmapped(drive, sercos_idn_format(idn, name));
	*channel = item_channel(drive, feedback ? FROM_AT : FROM_MDT, feedback ?: command, counts);
	return 0;
}

static int pick_bit(const struct invocation *call, const char *text, struct channel *channel)
{
	size_t length = strlen(channel->name);

	if (parse_number(call, "the bit", text, 8 * channel->size - 1, &channel->bit))
		return EXIT_USAGE;
	snprintf(channel->name + length, sizeof(channel->name) - length, ".%u", channel->bit);
	channel->meaning = channel_bit_meaning(channel, channel->bit) ?: "service channel";
	channel->form = FORM_BIT;
	channel->service_bits = 0;
	channel->unit = "";
	channel->weight = 1;
	channel->places = 0;
	return 0;
}

static int add_item(struct channels *channels, const struct recording *recording,
		    const struct recorded_drive *drive, const char *text)
{
	struct channel channel = {};
	const char *bit;
	char item[64];
	int status = 0;

	for (size_t i = 0; i < ARRAY_SIZE(aliases); i++)
		if (!strcasecmp(text, aliases[i].name))
			text = aliases[i].item;
	bit = strchrnul(text, '.');
	snprintf(item, sizeof(item), "%.*s", (int)(bit - text), text);

	if (!strcasecmp(item, "control"))
		channel = header_channel(drive, FROM_MDT);
	else if (!strcasecmp(item, "status"))
		channel = header_channel(drive, FROM_AT);
	else if (strcasecmp(item, "lag") != 0)
		status = find_idn(recording, drive, item, channels->counts, &channel);
	else if (!lag_channel(drive, channels->counts, &channel))
		status = fail_unmapped(drive, "S-0-0047 or a position feedback");

	if (!status && *bit)
		status = pick_bit(recording->call, bit + 1, &channel);
	return status ?: append(channels, &channel);
}

static const struct channel ring_channels[] = {
	{ .name = "ring:margin",
	  .meaning = "from the application's commit to its deadline",
	  .unit = "us",
	  .source = FROM_MARGIN,
	  .weight = 1e-3,
	  .places = 3 },
	{ .name = "ring:bridged",
	  .meaning = "late commit",
	  .unit = "",
	  .source = FROM_BRIDGED,
	  .form = FORM_BIT,
	  .weight = 1 },
};

int channels_add_ring(struct channels *channels)
{
	return append(channels, &ring_channels[0]) || append(channels, &ring_channels[1]);
}

/* A name may hold a colon too. */
int channels_add(struct channels *channels, const struct recording *recording, const char *text)
{
	const struct recorded_drive *drive = recording_drive(recording, text);
	const char *colon = strrchr(text, ':') ?: text + strlen(text);
	char name[sizeof(drive->name) + 1];

	if (drive)
		return channels_add_drive(channels, drive);
	for (size_t i = 0; i < ARRAY_SIZE(ring_channels); i++)
		if (!strcasecmp(text, ring_channels[i].name))
			return append(channels, &ring_channels[i]);

	snprintf(name, sizeof(name), "%.*s", (int)(colon - text), text);
	drive = recording_drive(recording, name);
	if (!drive)
		return complain("ring %u %s no drive '%s'", recording->call->ring_id,
				recording->live ? "has" : "had", name);
	return add_item(channels, recording, drive, colon + 1);
}
