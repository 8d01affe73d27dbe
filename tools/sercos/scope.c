// SPDX-License-Identifier: GPL-2.0
/*
 * sercos scope
 */
#include <inttypes.h>
#include <math.h>
#include <strings.h>
#include <unistd.h>

#include "scope.h"
#include "svg.h"
#include "session.h"
#include "trigger.h"

#define DEFAULT_CYCLES 2000

enum {
	OPTION_CYCLES,
	OPTION_DURATION,
	OPTION_TRIGGER,
	OPTION_ABOVE,
	OPTION_BELOW,
	OPTION_PRE,
	OPTION_TIMEOUT,
	OPTION_CSV,
	OPTION_SVG,
	OPTION_COUNTS,
	OPTION_LAST_FAULT,
	OPTION_LATER,
	OPTION_FORCE,
};

/**
 * struct capture - one run of the command
 * @call: the command line
 * @scope: what it has recorded
 * @trigger: what it waits for
 * @cycles: how many to record, or 0 if not given
 * @duration: the same in seconds
 * @pre: how many of them before the trigger
 * @timeout: for the trigger, in seconds; 0 for none
 * @csv: has no stream if it is not wanted
 * @svg: likewise
 * @prints: standard output is free for the report
 */
struct capture {
	struct invocation *call;
	struct scope scope;
	struct trigger trigger;
	unsigned int cycles;
	double duration;
	unsigned int pre;
	double timeout;
	struct outfile csv;
	struct outfile svg;
	bool prints;
};

static int parse_level(const struct invocation *call, int option, double *level)
{
	const char *text = call->option[option], *rest;

	if (text && (!take_decimal(text, level, &rest) || *rest))
		return misused(call,
			       "--%s takes a number in the channel's unit, such as 1.5, not '%s'",
			       call->command->options[option].name, text);
	return 0;
}

static int parse_trigger(struct capture *capture)
{
	const struct invocation *call = capture->call;
	const char *const *option = call->option;
	bool has_level = option[OPTION_ABOVE] || option[OPTION_BELOW];
	struct trigger *trigger = &capture->trigger;

	if (option[OPTION_LAST_FAULT] || option[OPTION_LATER])
		trigger->kind = TRIGGER_IN_CYCLE;
	else if (option[OPTION_TRIGGER] && !strcasecmp(option[OPTION_TRIGGER], "fault"))
		trigger->kind = TRIGGER_ON_FAULT;
	else if (option[OPTION_TRIGGER])
		trigger->kind = has_level ? TRIGGER_ON_LEVEL : TRIGGER_ON_CHANGE;

	if (trigger->kind == TRIGGER_IN_CYCLE && (option[OPTION_TRIGGER] || option[OPTION_TIMEOUT]))
		return misused(call, "a fault that is kept needs no --trigger or --timeout");
	if (has_level && trigger->kind != TRIGGER_ON_LEVEL)
		return misused(call, "--above and --below need --trigger with a channel");
	if (trigger->kind == TRIGGER_AT_ONCE && (option[OPTION_PRE] || option[OPTION_TIMEOUT]))
		return misused(call, "--pre and --timeout need --trigger");

	trigger->above = INFINITY;
	trigger->below = -INFINITY;
	return parse_level(call, OPTION_ABOVE, &trigger->above) ?:
		       parse_level(call, OPTION_BELOW, &trigger->below);
}

static int parse_length(struct capture *capture)
{
	const struct invocation *call = capture->call;
	const char *pre = call->option[OPTION_PRE];

	if (parse_extent(call, OPTION_CYCLES, OPTION_DURATION, &capture->cycles,
			 &capture->duration) ||
	    (pre && parse_number(call, "--pre", pre, INT_MAX, &capture->pre)))
		return EXIT_USAGE;
	return parse_seconds(call, OPTION_TIMEOUT, &capture->timeout);
}

/* Before the recording, so that a wrong name does not cost one. */
static int open_files(struct capture *capture)
{
	const struct invocation *call = capture->call;
	const char *csv = call->option[OPTION_CSV], *svg = call->option[OPTION_SVG];
	bool force = call->option[OPTION_FORCE];

	if (!csv && !svg && !call->json && !isatty(STDOUT_FILENO))
		csv = "-";
	if (outfile_is_stdout(csv) + outfile_is_stdout(svg) + call->json > 1)
		return misused(call, "only one of CSV, SVG and JSON can go to standard output");

	capture->prints = !outfile_is_stdout(csv) && !outfile_is_stdout(svg);
	if (!csv || !svg || strcmp(csv, svg) != 0) {
		if ((csv && outfile_open_kind(&capture->csv, csv, &scope_csv_kind, force)) ||
		    (svg && outfile_open_kind(&capture->svg, svg, &svg_kind, force)))
			return EXIT_FAILURE;
		if (!outfile_is_same(&capture->csv, &capture->svg))
			return 0;
	}
	return misused(call, "--csv and --svg need a file each");
}

/* The drive that was stopped comes first. */
static int choose_all(struct channels *channels, const struct recording *recording)
{
	const struct recorded_drive *first = recording->by_address[recording->fault.cause.address];
	int status = first ? channels_add_drive(channels, first) : 0;

	if (!status && !recording->live)
		status = channels_add_ring(channels);
	for (unsigned int i = 0; !status && i < recording->count; i++)
		if (&recording->drives[i] != first)
			status = channels_add_drive(channels, &recording->drives[i]);
	return status;
}

static int choose_trigger(struct capture *capture)
{
	const char *text = capture->call->option[OPTION_TRIGGER];
	struct channels found = { .counts = capture->scope.channels.counts };
	int status = channels_add(&found, capture->scope.recording, text);

	if (!status && found.count != 1)
		status = misused(capture->call,
				 "--trigger takes one channel, such as '%s:position'", text);
	if (!status)
		capture->trigger.channel = found.at[0];
	free(found.at);
	return status;
}

static int choose_channels(struct capture *capture)
{
	const struct invocation *call = capture->call;
	struct scope *scope = &capture->scope;
	int status = 0;

	scope->channels.counts = call->option[OPTION_COUNTS];
	for (int i = 0; !status && i < call->argc; i++)
		status = channels_add(&scope->channels, scope->recording, call->argv[i]);
	if (!call->argc)
		status = choose_all(&scope->channels, scope->recording);
	if (!status && capture->trigger.kind >= TRIGGER_ON_CHANGE)
		status = choose_trigger(capture);
	return status ?: scope_begin_tallies(scope);
}

/* Unless told, a quarter lies before a trigger, and three quarters before a fault that is kept. */
static int choose_length(struct capture *capture)
{
	bool has_pre = capture->call->option[OPTION_PRE];
	bool live = capture->scope.recording->live;

	if (capture->duration > 0)
		capture->cycles =
			(unsigned int)fmax(round(capture->duration * 1e9 / capture->scope.cycle_ns),
					   1);
	if (!capture->cycles && !live) {
		capture->pre = has_pre ? capture->pre :
					 SERCOS_CYCLES_BEFORE_FAULT + SERCOS_CYCLES_FROM_FAULT;
		capture->cycles = UINT_MAX;
		return 0;
	}
	if (!capture->cycles)
		capture->cycles = has_pre ? capture->pre + DEFAULT_CYCLES / 4 * 3 : DEFAULT_CYCLES;
	if (!has_pre && capture->trigger.kind != TRIGGER_AT_ONCE)
		capture->pre = capture->cycles / 4 * (live ? 1 : 3);
	if (capture->pre >= capture->cycles)
		return misused(capture->call, "--pre must be less than the %u cycles in all",
			       capture->cycles);
	return 0;
}

static int fail_phase(const struct invocation *call)
{
	return complain("ring %u is not in CP4: %s; see --last-fault", call->ring_id,
			why_not_in_cp4(call));
}

/* Takes the first cycle, and with it the layout. */
static int begin(struct capture *capture)
{
	struct scope *scope = &capture->scope;
	struct recording *recording = scope->recording;
	struct sercos_ring_status status = { .phase = OPERATING_PHASE };
	enum recording_news news = RECORDING_QUIET;

	while (news == RECORDING_QUIET && !was_interrupted()) {
		if (recording->live &&
		    sercos_get_status(capture->call->ring, &status, &capture->call->error))
			return failed(capture->call);
		if (status.phase != OPERATING_PHASE)
			return fail_phase(capture->call);
		news = recording_next(recording);
	}
	if (news == RECORDING_FAILED)
		return EXIT_FAILURE;
	if (news != RECORDING_CYCLE)
		return complain("no cycle was recorded");
	if (!is_cyclic(recording->cycle))
		return fail_phase(capture->call);

	scope->cycle_ns = recording->ring.cycle_time;
	scope->triggered = capture->trigger.kind != TRIGGER_AT_ONCE;
	scope->cause = recording->fault.cause;
	scope->cause_cycle = recording->fault.cycle;
	scope->cause_time = recording->fault.time;
	capture->trigger.cycle = recording->fault.cycle;
	return choose_channels(capture)	      ?:
		       choose_length(capture) ?:
		       trigger_reserve(&capture->trigger, recording->cycle, capture->pre);
}

/* RECORDING_QUIET stands for a signal. The layout ends with CP4, also if that was lost. */
static enum recording_news next_cycle(struct recording *recording)
{
	enum recording_news news = RECORDING_QUIET;
	uint32_t serial = recording->ring.serial;

	if (recording->cycle->flags & SERCOS_RECORDED_LAST)
		return RECORDING_END;
	while (news == RECORDING_QUIET && !was_interrupted())
		news = recording_next(recording);
	if (news == RECORDING_CYCLE &&
	    (!is_cyclic(recording->cycle) || recording->ring.serial != serial))
		return RECORDING_END;
	return news;
}

static int await_trigger(struct capture *capture)
{
	struct recording *recording = capture->scope.recording;
	uint64_t start = recording->cycle->cycle;

	if (recording->live && capture->scope.triggered)
		fputs("waiting for the trigger\n", stderr);

	while (!trigger_fires(&capture->trigger, recording->cycle)) {
		double waited = (double)(recording->cycle->cycle - start) * capture->scope.cycle_ns;

		if (capture->timeout > 0 && waited >= capture->timeout * 1e9)
			return complain("no trigger within %g s", capture->timeout);
		switch (next_cycle(recording)) {
		case RECORDING_CYCLE:
			break;
		case RECORDING_QUIET:
			return complain("interrupted before the trigger");
		case RECORDING_END:
			/* The tape stood still for another fault when this one struck. */
			if (!recording->live)
				return 0;
			return complain("the ring left CP4 before the trigger; see --last-fault");
		case RECORDING_FAILED:
			return EXIT_FAILURE;
		}
	}
	return 0;
}

static void take_cycle(struct capture *capture, const struct sercos_cycle_record *cycle)
{
	uint64_t lost = scope_tally(&capture->scope, cycle);

	if (capture->csv.stream)
		scope_csv_row(&capture->scope, cycle, lost, capture->csv.stream);
}

/* Whatever ends it, what has been recorded is still written. */
static int record(struct capture *capture)
{
	struct scope *scope = &capture->scope;
	struct recording *recording = scope->recording;
	enum recording_news news = recording->cycle ? RECORDING_CYCLE : RECORDING_END;
	const struct sercos_cycle_record *trigger = recording->live ? recording->cycle : NULL;
	const struct sercos_cycle_record *kept;
	uint64_t left = capture->cycles - capture->pre;

	scope->origin = trigger ? trigger->cycle : recording->fault.cycle;
	scope->origin_time = trigger ? trigger->mst_time : recording->fault.time;
	if (capture->csv.stream)
		scope_csv_head(scope, capture->csv.stream);
	for (uint64_t i = 0; (kept = trigger_kept(&capture->trigger, i)); i++)
		take_cycle(capture, kept);

	while (news == RECORDING_CYCLE) {
		take_cycle(capture, recording->cycle);
		if (!--left || (capture->csv.stream && ferror(capture->csv.stream)))
			return 0;
		news = next_cycle(recording);
	}
	if (news == RECORDING_END && recording->live && capture->trigger.kind != TRIGGER_ON_FAULT)
		return complain("the ring left CP4 after %" PRIu64 " cycles", scope->rows);
	return news == RECORDING_FAILED;
}

static void mention_later_fault(struct invocation *call)
{
	struct sercos_recorder *later;

	if (!call->option[OPTION_LAST_FAULT] || call->option[OPTION_LATER] ||
	    sercos_recorder_open(call->ring, SERCOS_SOURCE_LATER_FAULT, &later, NULL))
		return;
	sercos_recorder_close(later);
	fputs("Another fault came while the machine stood after this one; --later shows it.\n",
	      stderr);
}

static int finish(struct capture *capture)
{
	const struct scope *scope = &capture->scope;
	int status = capture->csv.stream ? outfile_commit(&capture->csv) : 0;

	if (capture->svg.stream)
		status |= scope_plot(scope, capture->svg.stream) ?: outfile_commit(&capture->svg);
	if (capture->call->json)
		status |= print_json(json_scope(scope));
	else
		scope_report(scope, capture->prints);
	fflush(stdout);
	mention_later_fault(capture->call);
	return status;
}

static int run_scope(struct invocation *call)
{
	struct capture *capture = calloc(1, sizeof(*capture));
	int status;

	if (!capture)
		return complain("out of memory");

	capture->call = call;
	status = parse_trigger(capture) ?: parse_length(capture) ?: open_files(capture);
	if (!status)
		status = recording_open(call, OPTION_LAST_FAULT, OPTION_LATER,
					&capture->scope.recording);
	if (!status)
		status = begin(capture) ?: await_trigger(capture);
	if (!status) {
		status = record(capture);
		capture->csv.incomplete = status || was_interrupted();
		capture->svg.incomplete = capture->csv.incomplete;
		status |= finish(capture);
	}

	outfile_discard(&capture->csv);
	outfile_discard(&capture->svg);
	trigger_release(&capture->trigger);
	scope_end_tallies(&capture->scope);
	free(capture->scope.channels.at);
	recording_close(capture->scope.recording);
	free(capture);
	return status;
}

DEFINE_COMMAND(scope) = {
	.name = "scope",
	.topic = TOPIC_WATCHING,
	.arguments = "[CHANNEL]...",
	.summary = "record cyclic values, or show those around the last fault",
	.details =
		"Record every cycle, beside the application. A CHANNEL is DRIVE for all of its values,\n"
		"DRIVE:ITEM or DRIVE:ITEM.BIT, ring:margin or ring:bridged; without one, all drives.\n"
		"An ITEM is an IDN of the telegrams, control, status, position, velocity, torque,\n"
		"position-command, velocity-command, torque-command, following-error, lag, on, enable,\n"
		"run or fault. Without a file, a terminal gets a summary and anything else the CSV.",
	.most_arguments = INT_MAX,
	.options = {
		[OPTION_CYCLES] = { "cycles", "N", "how many to record (default 2000)" },
		[OPTION_DURATION] = { "duration", "S", "the same in seconds" },
		[OPTION_TRIGGER] = { "trigger", "CHANNEL",
				     "wait until it changes; or 'fault', for any fault" },
		[OPTION_ABOVE] = { "above", "VALUE", "instead, until it rises above this" },
		[OPTION_BELOW] = { "below", "VALUE", "or falls below this" },
		[OPTION_PRE] = { "pre", "N", "cycles before the trigger (default: a quarter)" },
		[OPTION_TIMEOUT] = { "timeout", "S", "give up if no trigger comes in this time" },
		[OPTION_CSV] = { "csv", "FILE", "write the values" },
		[OPTION_SVG] = { "svg", "FILE", "draw them" },
		[OPTION_COUNTS] = { "counts", NULL, "do not scale them" },
		[OPTION_LAST_FAULT] = { "last-fault", NULL, "show what the flight recorder has kept" },
		[OPTION_LATER] = { "later", NULL, "the same of a fault that followed that one" },
		[OPTION_FORCE] = { "force", NULL, "replace a file that is no earlier output of this kind" },
	},
	.run = run_scope,
};
