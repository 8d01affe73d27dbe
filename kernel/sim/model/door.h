/* SPDX-License-Identifier: GPL-2.0 */
/*
 * The side door: text commands with which a test watches the model and meddles with it.
 *
 * Running a command needs the front end's lock and only collects numbers. Turning them into text
 * takes far longer, and needs no lock.
 */
#ifndef MODEL_DOOR_COMMANDS_H
#define MODEL_DOOR_COMMANDS_H

#include "controller.h"

#define MODEL_COMMAND_SIZE 256
#define MODEL_REPLY_SIZE   8192
#define MODEL_REPLY_ITEMS  (4 * MODEL_HISTORY + 8)

enum model_item_format {
	MODEL_AS_DECIMAL,
	MODEL_AS_HEX,
	MODEL_AS_IDN,
	MODEL_AS_BYTES,
};

/* One key=value. With @joined it goes on the line of the item before. */
struct model_item {
	const char *key;
	s64 value;
	u8 format;
	u8 size;
	bool joined;
};

struct model_reply {
	const char *error;
	unsigned int count;
	struct model_item item[MODEL_REPLY_ITEMS];
};

/* door.c */
void model_door_execute(struct model_card *card, const char *command, struct model_reply *reply);

/* report.c */
void model_report_ring(const struct model_fibre *fibre, struct model_reply *reply);
void model_report_transmitter(const struct model_card *card, struct model_reply *reply);
void model_report_card(const struct model_card *card, struct model_reply *reply);
void model_report_log(const struct model_log *log, unsigned int first, struct model_reply *reply);
void model_report_drive(const struct model_drive *drive, struct model_reply *reply);
void model_report_setpoints(const struct model_trace *trace, struct model_reply *reply);
void model_report_controls(const struct model_trace *trace, struct model_reply *reply);
void model_report_writes(const struct model_trace *trace, struct model_reply *reply);
void model_report_findings(const struct model_findings *findings, struct model_reply *reply);
void model_report_value(struct model_drive *drive, const struct model_param *param,
			struct model_reply *reply);
size_t model_reply_text(const struct model_reply *reply, char *text);

#endif /* MODEL_DOOR_COMMANDS_H */
