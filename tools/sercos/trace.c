// SPDX-License-Identifier: GPL-2.0
/*
 * sercos trace
 */
#include <inttypes.h>
#include <spawn.h>
#include <sys/wait.h>
#include <unistd.h>

#include "trace.h"

/* The command's last cycle is recorded at the end of the next, which may be 65 ms long. */
#define LINGER_NS 150000000LL

enum {
	OPTION_DRIVE,
	OPTION_PCAPNG,
	OPTION_CYCLES,
	OPTION_DURATION,
	OPTION_LAST_FAULT,
	OPTION_LATER,
	OPTION_FORCE,
};

/**
 * struct run - one run of the subcommand
 * @call: the command line
 * @trace: what it makes
 * @pcapng: has no stream if words are wanted
 * @most_cycles: or 0 for no limit
 * @cycles: so far
 * @lost: cycles without a record
 * @found: the drive of --drive has been on the ring
 * @end_time: on CLOCK_MONOTONIC
 * @child: the command, while it runs
 * @child_status: as from waitpid()
 */
struct run {
	struct invocation *call;
	struct trace trace;
	struct outfile pcapng;
	unsigned int most_cycles;
	uint64_t cycles;
	uint64_t lost;
	bool found;
	int64_t end_time;
	pid_t child;
	int child_status;
};

/* Its output goes to standard error, to keep out of the trace. */
static int start_command(struct run *run)
{
	struct invocation *call = run->call;
	posix_spawn_file_actions_t files;
	int ret;

	call->argv[call->argc] = NULL;
	posix_spawn_file_actions_init(&files);
	posix_spawn_file_actions_adddup2(&files, STDERR_FILENO, STDOUT_FILENO);
	ret = posix_spawnp(&run->child, call->argv[0], &files, NULL, call->argv, environ);
	posix_spawn_file_actions_destroy(&files);
	if (!ret)
		return 0;
	run->child = 0;
	return complain("cannot run %s: %s", call->argv[0], strerror(ret));
}

static void look_at_command(struct run *run)
{
	int64_t end_time;

	if (!run->child || waitpid(run->child, &run->child_status, WNOHANG) != run->child)
		return;
	run->child = 0;
	end_time = now_ns() + LINGER_NS;
	run->end_time = end_time < run->end_time ? end_time : run->end_time;
}

/* It may be moving an axis, so it is left to end by itself. */
static int await_command(struct run *run)
{
	while (run->child && waitpid(run->child, &run->child_status, 0) < 0 && errno == EINTR)
		;
	if (!run->child_status)
		return 0;
	return complain(WIFEXITED(run->child_status) ? "%s has failed with exit status %d" :
						       "%s was ended by signal %d",
			run->call->argv[0],
			WIFEXITED(run->child_status) ? WEXITSTATUS(run->child_status) :
						       WTERMSIG(run->child_status));
}

/* A name may come only with a later run-up, and a scan knows addresses alone. */
static void find_wanted(struct run *run)
{
	struct trace *trace = &run->trace;
	const struct recorded_drive *drive = recording_drive(trace->recording, trace->wanted);

	trace->only = drive ? drive->record.address : address_in(trace->wanted);
	run->found |= trace->only != 0;
}

static int take_cycle(struct run *run)
{
	struct trace *trace = &run->trace;
	const struct recording *recording = trace->recording;

	if (!run->cycles++)
		trace->origin_time =
			recording->live ? recording->cycle->mst_time : recording->fault.time;
	run->lost += recording->lost;
	if (trace->wanted)
		find_wanted(run);
	if (!run->pcapng.stream)
		return trace_cycle(trace);
	pcapng_cycle(trace, run->pcapng.stream);
	return 0;
}

static int follow(struct run *run)
{
	struct recording *recording = run->trace.recording;
	FILE *out = run->pcapng.stream ?: stdout;
	int status = 0;

	while (!status && !was_interrupted() && !ferror(out) &&
	       (!run->most_cycles || run->cycles < run->most_cycles)) {
		enum recording_news news = recording_next(recording);

		if (news == RECORDING_FAILED || news == RECORDING_END)
			return news == RECORDING_FAILED;
		if (news == RECORDING_QUIET) {
			fflush(out);
			look_at_command(run);
		}
		if (news == RECORDING_CYCLE ? recording->cycle->mst_time > run->end_time :
					      now_ns() > run->end_time)
			break;
		if (news == RECORDING_CYCLE)
			status = take_cycle(run);
	}
	return status;
}

static int finish_pcapng(struct run *run)
{
	FILE *out = outfile_is_stdout(run->pcapng.name) ? stderr : stdout;

	if (outfile_commit(&run->pcapng))
		return EXIT_FAILURE;
	if (run->call->json)
		return print_json(json_pack("{sI sI}", "cycles", (json_int_t)run->cycles, "lost",
					    (json_int_t)run->lost));
	fprintf(out, "%" PRIu64 " cycles written, %" PRIu64 " lost\n", run->cycles, run->lost);
	return 0;
}

static int make_trace(struct run *run)
{
	struct trace *trace = &run->trace;
	int status;

	if (run->pcapng.stream)
		pcapng_begin(run->pcapng.stream);
	else
		trace_begin_report(trace);

	status = follow(run);
	run->pcapng.incomplete = status || !run->cycles;
	if (run->pcapng.stream)
		status |= finish_pcapng(run);
	else
		trace_end_report(trace);
	fflush(stdout);

	if (trace->wanted && !run->found)
		status = complain("ring %u had no drive '%s'", run->call->ring_id, trace->wanted);
	return status;
}

static int parse(struct run *run, double *seconds)
{
	struct invocation *call = run->call;
	const char *pcapng = call->option[OPTION_PCAPNG];

	if (parse_extent(call, OPTION_CYCLES, OPTION_DURATION, &run->most_cycles, seconds))
		return EXIT_USAGE;
	if ((call->option[OPTION_LAST_FAULT] || call->option[OPTION_LATER]) &&
	    (call->argc || *seconds > 0))
		return misused(call, "a fault that is kept takes no command and no --duration");
	if (outfile_is_stdout(pcapng) && (call->json || isatty(STDOUT_FILENO)))
		return misused(call, "--pcapng - needs a pipe or a file of its own");
	if (!pcapng)
		return 0;
	return outfile_open_kind(&run->pcapng, pcapng, &pcapng_kind, call->option[OPTION_FORCE]);
}

static int run_trace(struct invocation *call)
{
	struct run run = {
		.call = call,
		.trace = { .wanted = call->option[OPTION_DRIVE], .phase = -1 },
		.end_time = INT64_MAX,
	};
	double seconds = 0;
	int status = parse(&run, &seconds);

	if (!status)
		status =
			recording_open(call, OPTION_LAST_FAULT, OPTION_LATER, &run.trace.recording);
	if (!status && seconds > 0)
		run.end_time = now_ns() + (int64_t)(seconds * 1e9);
	if (!status && call->argc)
		status = start_command(&run);
	if (!status)
		status = make_trace(&run);

	outfile_discard(&run.pcapng);
	talks_forget(&run.trace);
	recording_close(run.trace.recording);
	return await_command(&run) ?: status;
}

DEFINE_COMMAND(trace) = {
	.name = "trace",
	.topic = TOPIC_WATCHING,
	.arguments = "[-- COMMAND...]",
	.summary = "show what goes over the fibre, in words or for Wireshark",
	.details =
		"Show each access of the service channel, and each change of phase, control and state,\n"
		"from the telegrams themselves. It ends with COMMAND, or else at Ctrl-C:\n"
		"  sercos trace -- sercos up ring.ini",
	.most_arguments = INT_MAX,
	.options = {
		[OPTION_DRIVE] = { "drive", "DRIVE", "leave the other drives out" },
		[OPTION_PCAPNG] = { "pcapng", "FILE", "write every telegram there instead" },
		[OPTION_CYCLES] = { "cycles", "N", "end after so many cycles" },
		[OPTION_DURATION] = { "duration", "S", "end after so many seconds" },
		[OPTION_LAST_FAULT] = { "last-fault", NULL, "show what the flight recorder has kept" },
		[OPTION_LATER] = { "later", NULL, "the same of a fault that followed that one" },
		[OPTION_FORCE] = { "force", NULL, "replace a file that is no earlier output of this kind" },
	},
	.run = run_trace,
};
