// SPDX-License-Identifier: GPL-2.0
#include "door.h"
#include "word.h"

#define LARGEST_COUNT 0xffffffffLL

/* A command being read. After the first error the readers return harmless values. */
struct request {
	struct model_card *card;
	struct model_fibre *fibre;
	struct model_reply *reply;
	const char *rest;
	bool bad_usage;
};

static bool has_more(const struct request *request)
{
	const char *rest = request->rest;

	return model_next_word(&rest).length;
}

/* Whether all arguments were good, and none is left over. */
static bool complete(struct request *request)
{
	if (has_more(request))
		request->bad_usage = true;
	return !request->bad_usage && !request->reply->error;
}

static s64 take_number(struct request *request, s64 least, s64 most)
{
	s64 number;

	if (model_word_number(model_next_word(&request->rest), least, most, &number))
		return number;
	request->bad_usage = true;
	return least;
}

/* An address, or #N for the Nth drive along the fibre. */
static struct model_station *take_station(struct request *request)
{
	struct model_word word = model_next_word(&request->rest);
	bool by_place = word.length && word.text[0] == '#';
	struct model_fibre *fibre = request->fibre;
	s64 number;

	word.text += by_place;
	word.length -= by_place;
	if (!model_word_number(word, 0, LARGEST_COUNT, &number)) {
		request->bad_usage = true;
		return fibre->stations;
	}
	for (unsigned int i = 0; i < fibre->count; i++)
		if (number == (by_place ? i + 1 : fibre->stations[i].drive->spec.address))
			return &fibre->stations[i];
	request->reply->error = "no such drive";
	return fibre->stations;
}

static struct model_drive *take_drive(struct request *request)
{
	return take_station(request)->drive;
}

static u16 take_idn(struct request *request)
{
	struct model_word kind, set, block = model_next_word(&request->rest);
	s64 set_number, block_number;

	model_word_split(&block, '-', &kind);
	model_word_split(&block, '-', &set);
	if ((model_word_is(kind, "s") || model_word_is(kind, "p")) &&
	    model_word_number(set, 0, 7, &set_number) &&
	    model_word_number(block, 0, 4095, &block_number))
		return model_word_is(kind, "p") << 15 | set_number << 12 | block_number;
	request->bad_usage = true;
	return 0;
}

static void do_ring(struct request *request)
{
	if (complete(request))
		model_report_ring(request->fibre, request->reply);
}

static void do_card(struct request *request)
{
	if (complete(request))
		model_report_card(request->card, request->reply);
}

static void do_log(struct request *request)
{
	s64 first = has_more(request) ? take_number(request, 0, MODEL_LOG_SIZE) : 0;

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
	memset(&request->card->counts, 0, sizeof(request->card->counts));
	memset(&fibre->violations, 0, sizeof(fibre->violations));
	memset(&fibre->log, 0, offsetof(struct model_log, entry));
	for (unsigned int i = 0; i < fibre->count; i++)
		model_trace_clear(&fibre->stations[i].drive->trace);
}

static void do_move(struct request *request)
{
	struct model_drive *drive = take_drive(request);
	s64 distance = take_number(request, -LARGEST_COUNT, LARGEST_COUNT);

	if (complete(request))
		model_axis_shift(drive, distance);
}

static void do_fault(struct request *request)
{
	struct model_drive *drive = take_drive(request);
	u16 bits = take_number(request, 0, 0xffff);

	if (!complete(request))
		return;
	drive->fault_cause = bits;
	if (bits)
		model_fault(drive, bits, "Simulated fault");
}

static void do_warn(struct request *request)
{
	struct model_drive *drive = take_drive(request);
	u16 bits = take_number(request, 0, 0xffff);

	if (!complete(request))
		return;
	drive->warnings = bits;
	drive->settled = false;
}

static void do_freeze(struct request *request)
{
	struct model_drive *drive = take_drive(request);
	bool frozen = take_number(request, 0, 1);

	if (complete(request))
		drive->service.frozen = frozen;
}

static void do_busy(struct request *request)
{
	struct model_drive *drive = take_drive(request);
	bool stuck = take_number(request, 0, 1);

	if (complete(request))
		drive->service.stuck = stuck;
}

static void do_cut(struct request *request)
{
	s64 hop = take_number(request, 0, request->fibre->count);

	if (complete(request))
		model_fibre_cut(request->fibre, hop);
}

static void do_mend(struct request *request)
{
	if (complete(request))
		model_fibre_cut(request->fibre, MODEL_NO_CUT);
}

static void lose(struct request *request, bool corrupt)
{
	struct model_word kind = model_next_word(&request->rest);
	struct model_loss loss = { .corrupt = corrupt };
	struct model_loss *target = &request->fibre->mst_loss;

	loss.count = take_number(request, 0, LARGEST_COUNT);
	if (model_word_is(kind, "at"))
		target = &take_station(request)->at_loss;
	else if (has_more(request))
		loss.hop = take_number(request, 0, request->fibre->count);

	if (model_word_is(kind, "mdt"))
		target = &request->fibre->mdt_loss;
	else if (!model_word_is(kind, "mst") && !model_word_is(kind, "at"))
		request->bad_usage = true;
	if (complete(request))
		*target = loss;
}

static void do_drop(struct request *request)
{
	lose(request, false);
}

static void do_corrupt(struct request *request)
{
	lose(request, true);
}

static const struct {
	const char *name;
	void (*run)(struct request *request);
	const char *usage;
} commands[] = {
	{ "ring", do_ring, "usage: ring" },
	{ "card", do_card, "usage: card" },
	{ "log", do_log, "usage: log [FIRST]" },
	{ "drive", do_drive, "usage: drive DRIVE" },
	{ "setpoints", do_setpoints, "usage: setpoints DRIVE" },
	{ "controls", do_controls, "usage: controls DRIVE" },
	{ "writes", do_writes, "usage: writes DRIVE" },
	{ "get", do_get, "usage: get DRIVE IDN" },
	{ "clear", do_clear, "usage: clear" },
	{ "move", do_move, "usage: move DRIVE COUNTS" },
	{ "fault", do_fault, "usage: fault DRIVE BITS" },
	{ "warn", do_warn, "usage: warn DRIVE BITS" },
	{ "freeze", do_freeze, "usage: freeze DRIVE 0|1" },
	{ "busy", do_busy, "usage: busy DRIVE 0|1" },
	{ "cut", do_cut, "usage: cut HOP, from 0 to the number of drives" },
	{ "mend", do_mend, "usage: mend" },
	{ "drop", do_drop, "usage: drop mst|mdt COUNT [HOP], or drop at COUNT DRIVE" },
	{ "corrupt", do_corrupt, "usage: corrupt mst|mdt COUNT [HOP], or corrupt at COUNT DRIVE" },
};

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

	reply->count = 0;
	reply->error = NULL;
	for (size_t i = 0; i < ARRAY_SIZE(commands); i++) {
		if (model_word_is(name, commands[i].name)) {
			commands[i].run(&request);
			if (request.bad_usage)
				reply->error = commands[i].usage;
			return;
		}
	}
	reply->error = "unknown command";
}
