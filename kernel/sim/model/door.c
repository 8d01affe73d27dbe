// SPDX-License-Identifier: GPL-2.0
/*
 * The side door's commands for watching the model.
 */
#include "request.h"

static void do_ring(struct request *request)
{
	if (!complete(request))
		return;
	model_report_ring(request->fibre, request->reply);
	model_report_transmitter(request->card, request->reply);
}

static void do_card(struct request *request)
{
	if (complete(request))
		model_report_card(request->card, request->reply);
}

static void do_log(struct request *request)
{
	s64 first = take_optional(request, MODEL_LOG_SIZE);

	if (complete(request))
		model_report_log(&request->fibre->log, first, request->reply);
}

static void do_drive(struct request *request)
{
	const struct model_drive *drive = take_drive(request);

	if (complete(request))
		model_report_drive(drive, request->reply);
}

static void do_setpoints(struct request *request)
{
	const struct model_drive *drive = take_drive(request);

	if (complete(request))
		model_report_setpoints(&drive->trace, request->reply);
}

static void do_controls(struct request *request)
{
	const struct model_drive *drive = take_drive(request);

	if (complete(request))
		model_report_controls(&drive->trace, request->reply);
}

static void do_writes(struct request *request)
{
	const struct model_drive *drive = take_drive(request);

	if (complete(request))
		model_report_writes(&drive->trace, request->reply);
}

static void do_get(struct request *request)
{
	struct model_drive *drive = take_drive(request);
	const struct model_param *param = model_find(drive, take_idn(request));

	if (!complete(request))
		return;
	if (param)
		model_report_value(drive, param, request->reply);
	else
		request->reply->error = "no such IDN";
}

static void do_clear(struct request *request)
{
	struct model_fibre *fibre = request->fibre;

	if (!complete(request))
		return;
	model_audit_before_clear(fibre);
	memset(&request->card->counts, 0, sizeof(request->card->counts));
	memset(&fibre->violations, 0, sizeof(fibre->violations));
	fibre->noise.hits = 0;
	memset(&fibre->log, 0, offsetof(struct model_log, entry));
	for (unsigned int i = 0; i < fibre->count; i++)
		model_trace_clear(&fibre->stations[i].drive->trace);
}

static void do_expect(struct request *request)
{
	enum model_finding kind = take_choice(request, model_finding_names, MODEL_FINDINGS);
	struct model_audit *audit = &request->fibre->audit;

	if (kind != MODEL_VIOLATIONS)
		audit = &take_station(request)->audit[kind];
	if (complete(request))
		audit->expected = true;
}

static void do_audit(struct request *request)
{
	struct model_findings findings;

	if (complete(request) && model_audit(request->fibre, &findings))
		model_report_findings(&findings, request->reply);
}

static const struct model_door_command watch_commands[] = {
	{ "ring", do_ring, "usage: ring" },
	{ "card", do_card, "usage: card" },
	{ "log", do_log, "usage: log [FIRST]" },
	{ "drive", do_drive, "usage: drive DRIVE" },
	{ "setpoints", do_setpoints, "usage: setpoints DRIVE" },
	{ "controls", do_controls, "usage: controls DRIVE" },
	{ "writes", do_writes, "usage: writes DRIVE" },
	{ "get", do_get, "usage: get DRIVE IDN" },
	{ "clear", do_clear, "usage: clear" },
	{ "expect", do_expect,
	  "usage: expect violations, or expect early_steps|torque_cuts|unasked_travel DRIVE" },
	{ "audit", do_audit, "usage: audit" },
	{},
};

static const struct model_door_command *find_command(const struct model_door_command *list,
						     struct model_word name)
{
	for (; list->name; list++)
		if (model_word_is(name, list->name))
			return list;
	return NULL;
}

/**
 * model_door_execute() - run one command
 * @card: the card
 * @command: a line of text
 * @reply: receives the answer or the error. A refused command changes nothing.
 */
void model_door_execute(struct model_card *card, const char *command, struct model_reply *reply)
{
	struct request request = { card, card->fibre, reply, command, false };
	struct model_word name = model_next_word(&request.rest);
	const struct model_door_command *found =
		find_command(watch_commands, name) ?: find_command(model_inject_commands, name);

	reply->count = 0;
	reply->error = found ? NULL : "unknown command";
	if (found)
		found->run(&request);
	if (found && request.bad_usage)
		reply->error = found->usage;
}
