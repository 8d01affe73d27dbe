// SPDX-License-Identifier: GPL-2.0
/*
 * The side door's answers. The keys are described in Documentation/simulator.rst.
 */
#include "door.h"

/* No key with its value is longer. */
#define LONGEST_ITEM 64

static struct model_item *add(struct model_reply *reply, const char *key, s64 value)
{
	struct model_item *item = &reply->item[reply->count++];

	*item = (struct model_item){ .key = key, .value = value };
	return item;
}

static void add_hex(struct model_reply *reply, const char *key, s64 value)
{
	add(reply, key, value)->format = MODEL_AS_HEX;
}

static struct model_item *join(struct model_reply *reply, const char *key, s64 value,
			       enum model_item_format format)
{
	struct model_item *item = add(reply, key, value);

	item->format = format;
	item->joined = true;
	return item;
}

static u32 oldest(u32 count)
{
	return count > MODEL_HISTORY ? count - MODEL_HISTORY : 0;
}

/**
 * model_report_ring() - answer "ring"
 * @fibre: the ring
 * @reply: receives the answer
 */
void model_report_ring(const struct model_fibre *fibre, struct model_reply *reply)
{
	add(reply, "drives", fibre->count);
	add(reply, "phase", fibre->phase);
	add(reply, "cycle", fibre->cycle);
	add(reply, "cycle_ns", fibre->cycle_time);
	add(reply, "baud", fibre->baud);
	add(reply, "cut", fibre->cut == MODEL_NO_CUT ? -1 : (s64)fibre->cut);
	add(reply, "dark", fibre->dark);
	add(reply, "noise_hop", fibre->noise.rate ? (s64)fibre->noise.hop : -1);
	add(reply, "noise_hits", fibre->noise.hits);
	add(reply, "violations", model_violation_count(fibre));
	add(reply, "at_overlaps", fibre->violations.at_overlaps);
	add(reply, "mdt_overlaps", fibre->violations.mdt_overlaps);
	add(reply, "at_gaps", fibre->violations.at_gaps);
	add(reply, "mdt_gaps", fibre->violations.mdt_gaps);
	add(reply, "record_overlaps", fibre->violations.record_overlaps);
	add(reply, "log_entries", fibre->log.count);
	add(reply, "log_lost", fibre->log.lost);
}

/**
 * model_report_transmitter() - add to "ring" and "card" what the card's transmitter does
 * @card: the card
 * @reply: receives the answer
 */
void model_report_transmitter(const struct model_card *card, struct model_reply *reply)
{
	add(reply, "test_signal", (model_register(card, CARD_CONTROL) & CARD_CONTROL_TEST) >> 8);
	add(reply, "power", card->power);
}

/**
 * model_report_card() - answer "card"
 * @card: the card
 * @reply: receives the answer
 */
void model_report_card(const struct model_card *card, struct model_reply *reply)
{
	const struct model_card_counts *counts = &card->counts;

	add(reply, "running", model_card_running(card));
	add(reply, "dma", card->dma);
	add(reply, "msi", card->uses_messages);
	add(reply, "in_step", card->in_step);
	add(reply, "sync_offset", card->sync_offset);
	add(reply, "vanished", card->vanished);
	model_report_transmitter(card, reply);
	add(reply, "register_reads", (s64)counts->register_reads);
	add(reply, "register_writes", (s64)counts->register_writes);
	add(reply, "ram_reads", (s64)counts->ram_reads);
	add(reply, "ram_writes", (s64)counts->ram_writes);
	add(reply, "dma_reads", (s64)counts->dma_reads);
	add(reply, "dma_writes", (s64)counts->dma_writes);
	add(reply, "dma_errors", (s64)counts->dma_errors);
	add(reply, "interrupts", (s64)counts->interrupts);
	add(reply, "messages", (s64)counts->messages);
	add(reply, "line_interrupts", (s64)counts->line_interrupts);
	add(reply, "publishes", (s64)counts->publishes);
	add(reply, "stale_fetches", (s64)counts->stale_fetches);
	add(reply, "watchdog_stops", (s64)counts->watchdog_stops);
	add(reply, "bad_blocks", (s64)counts->bad_blocks);
	add(reply, "misuses", (s64)counts->misuses);
	add(reply, "withheld", (s64)counts->withheld);
	add(reply, "late_accesses", (s64)counts->late_accesses);
	add(reply, "late_dma", (s64)counts->late_dma);
	add(reply, "stalls", (s64)counts->stalls);
	add(reply, "handler_ns", (s64)counts->handler_ns);
	add(reply, "accessor_ns", (s64)counts->accessor_ns);
	add(reply, "handler_accessor_ns", (s64)counts->handler_accessor_ns);
	add(reply, "raised_ns", (s64)counts->raised_ns);
}

/**
 * model_report_log() - answer "log"
 * @log: the master's telegrams
 * @first: the first entry wanted
 * @reply: receives up to %MODEL_HISTORY entries
 */
void model_report_log(const struct model_log *log, unsigned int first, struct model_reply *reply)
{
	for (unsigned int i = first; i < log->count && i < first + MODEL_HISTORY; i++) {
		const struct model_log_entry *entry = &log->entry[i];
		s64 bytes = model_get(entry->bytes, entry->size, false);

		add(reply, "entry", i);
		join(reply, "cycle", entry->cycle, MODEL_AS_DECIMAL);
		join(reply, "count", entry->count, MODEL_AS_DECIMAL);
		join(reply, "bytes", bytes, MODEL_AS_BYTES)->size = entry->size;
	}
}

static void report_trace(const struct model_trace *trace, struct model_reply *reply)
{
	add(reply, "mdts", trace->mdts);
	add(reply, "missed_mdts", trace->missed_mdts);
	add(reply, "missed_msts", trace->missed_msts);
	add(reply, "steps", trace->steps);
	add(reply, "early_steps", trace->early_steps);
	add(reply, "writes", trace->writes);
	add(reply, "enables", trace->enables);
	add(reply, "stops", trace->stops);
	add(reply, "torque_cuts", trace->torque_cuts);
	add(reply, "setpoints", trace->setpoints);
	add(reply, "changes", trace->changes);
	add_hex(reply, "checksum", trace->checksum);
	add(reply, "repeats", trace->repeats);
	add(reply, "irregular", trace->irregular);
	add(reply, "max_step", trace->max_step);
	add(reply, "entry_step", trace->entry_step);
	add(reply, "enable_step", trace->first_step[MODEL_AFTER_ENABLE]);
	add(reply, "restart_step", trace->first_step[MODEL_AFTER_RESTART]);
	add(reply, "handover_step", trace->first_step[MODEL_AFTER_HANDOVER]);
	add(reply, "switch_step", trace->first_step[MODEL_AFTER_SWITCH]);
	add(reply, "velocity_step", trace->velocity_step);
	add(reply, "unasked_enables", trace->unasked_enables);
	add(reply, "restarts", trace->restarts);
}

static void report_machine(const struct model_drive *drive, struct model_reply *reply)
{
	add(reply, "machine_position", model_machine_counts(drive, drive->axis.position));
	add(reply, "travel", model_machine_counts(drive, drive->trace.travel));
	add(reply, "unasked_travel", model_machine_counts(drive, drive->trace.unasked_travel));
	add(reply, "referenced", drive->s[S_REFERENCED]);
	for (int input = 0; input < MODEL_SWITCHES; input++)
		add(reply, model_input_names[input], model_input(drive, input));
	add(reply, "hardware_enable", drive->spec.option[MODEL_OPT_ENABLE]);
}

/**
 * model_report_drive() - answer "drive"
 * @drive: the drive
 * @reply: receives the answer
 */
void model_report_drive(const struct model_drive *drive, struct model_reply *reply)
{
	const s64 *s = drive->s;

	add(reply, "address", drive->spec.address);
	add(reply, "phase", drive->phase);
	add_hex(reply, "control", s[S_CONTROL_WORD]);
	add_hex(reply, "status", s[S_STATUS_WORD]);
	add(reply, "enabled", drive->axis.state != MODEL_AXIS_OFF);
	add(reply, "following", drive->axis.state == MODEL_AXIS_FOLLOWING);
	add(reply, "position", model_axis_position(drive));
	add(reply, "velocity", model_axis_velocity(drive));
	add(reply, "torque", s[S_TORQUE]);
	add(reply, "following_error", s[S_FOLLOWING_ERROR]);
	add(reply, "position_command", s[S_POSITION_COMMAND]);
	add(reply, "velocity_command", s[S_VELOCITY_COMMAND]);
	add(reply, "torque_command", s[S_TORQUE_COMMAND]);
	add_hex(reply, "class1", s[S_CLASS1]);
	add_hex(reply, "maker_class1", s[S_MAKER_CLASS1]);
	add_hex(reply, "class2", s[S_CLASS2]);
	add_hex(reply, "class3", s[S_CLASS3]);
	add_hex(reply, "interface", s[S_INTERFACE]);
	add(reply, "mst_errors", s[S_MST_ERRORS]);
	add(reply, "mdt_errors", s[S_MDT_ERRORS]);
	add(reply, "commands", drive->command_count);
	add(reply, "booting", drive->booting);
	report_machine(drive, reply);
	report_trace(&drive->trace, reply);
}

/**
 * model_report_setpoints() - answer "setpoints"
 * @trace: of the drive
 * @reply: receives the answer
 */
void model_report_setpoints(const struct model_trace *trace, struct model_reply *reply)
{
	for (u32 i = oldest(trace->setpoints); i < trace->setpoints; i++) {
		const struct model_setpoint_record *record = &trace->setpoint[i % MODEL_HISTORY];

		add(reply, "cycle", record->cycle);
		join(reply, "value", record->value, MODEL_AS_DECIMAL);
	}
}

/**
 * model_report_controls() - answer "controls"
 * @trace: of the drive
 * @reply: receives the answer
 */
void model_report_controls(const struct model_trace *trace, struct model_reply *reply)
{
	for (u32 i = oldest(trace->controls); i < trace->controls; i++) {
		const struct model_control_record *record = &trace->control[i % MODEL_HISTORY];

		add(reply, "cycle", record->cycle);
		join(reply, "control", record->control, MODEL_AS_HEX);
		join(reply, "status", record->status, MODEL_AS_HEX);
		join(reply, "velocity", record->velocity, MODEL_AS_DECIMAL);
	}
}

/**
 * model_report_writes() - answer "writes"
 * @trace: of the drive
 * @reply: receives the answer
 */
void model_report_writes(const struct model_trace *trace, struct model_reply *reply)
{
	for (u32 i = oldest(trace->writes); i < trace->writes; i++) {
		const struct model_write_record *record = &trace->write[i % MODEL_HISTORY];

		add(reply, "idn", record->idn)->format = MODEL_AS_IDN;
		join(reply, "phase", record->phase, MODEL_AS_DECIMAL);
		join(reply, "length", record->length, MODEL_AS_DECIMAL);
		if (record->is_list)
			join(reply, "bytes", record->value, MODEL_AS_BYTES)->size =
				model_min(record->length, 8);
		else
			join(reply, "value", record->value, MODEL_AS_DECIMAL);
	}
}

/**
 * model_report_findings() - answer "audit"
 * @findings: from model_audit()
 * @reply: receives those that are not zero, on one line
 */
void model_report_findings(const struct model_findings *findings, struct model_reply *reply)
{
	for (int kind = 0; kind < MODEL_FINDINGS; kind++) {
		bool joined = reply->count;

		if (findings->count[kind])
			add(reply, model_finding_names[kind], findings->count[kind])->joined =
				joined;
	}
	if (findings->address >= 0)
		join(reply, "first_drive", findings->address, MODEL_AS_DECIMAL);
}

/**
 * model_report_value() - answer "get"
 * @drive: the drive
 * @param: a row of its table
 * @reply: receives the number, or the length and the first %MODEL_HISTORY items of the list
 */
void model_report_value(struct model_drive *drive, const struct model_param *param,
			struct model_reply *reply)
{
	const struct model_value *value = model_value(drive, param);
	unsigned int size = model_item_size(param);

	/* Looking is not reading: a read of these has side effects. */
	if (param->idn != S_MAKER_CLASS2 && param->idn != S_MAKER_CLASS3)
		model_refresh(drive, param);
	if (!model_is_list(param)) {
		add(reply, "value", *model_number(drive, param));
		return;
	}
	add(reply, "length", value->length);
	for (unsigned int at = 0; at < value->length && at < MODEL_HISTORY * size; at += size)
		add(reply, "item", model_get(value->data + at, size, model_is_signed(param)));
}

static int print_value(const struct model_item *item, char *text, size_t room)
{
	u64 bits = item->value;
	int length = 0;

	switch (item->format) {
	case MODEL_AS_HEX:
		return snprintf(text, room, "0x%04llx", bits);
	case MODEL_AS_IDN:
		return snprintf(text, room, "%c-%llu-%04llu", bits & 0x8000 ? 'P' : 'S',
				bits >> 12 & 7, bits & 0xfff);
	case MODEL_AS_BYTES:
		for (unsigned int i = 0; i < item->size; i++, bits >>= 8)
			length += snprintf(text + length, room - length, "%02llx", bits & 0xff);
		return length;
	default:
		return snprintf(text, room, "%lld", item->value);
	}
}

/**
 * model_reply_text() - put an answer into words
 * @reply: from model_door_execute()
 * @text: %MODEL_REPLY_SIZE bytes; receives a string
 *
 * Return: its length.
 */
size_t model_reply_text(const struct model_reply *reply, char *text)
{
	size_t length = 0;

	if (reply->error)
		return snprintf(text, MODEL_REPLY_SIZE, "error=%s\n", reply->error);

	for (unsigned int i = 0; i < reply->count && length < MODEL_REPLY_SIZE - LONGEST_ITEM;
	     i++) {
		const struct model_item *item = &reply->item[i];

		if (item->joined)
			text[length - 1] = ' ';
		length += snprintf(text + length, MODEL_REPLY_SIZE - length, "%s=", item->key);
		length += print_value(item, text + length, MODEL_REPLY_SIZE - length);
		text[length++] = '\n';
	}
	text[length] = '\0';
	return length;
}
