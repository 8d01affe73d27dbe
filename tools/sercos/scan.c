// SPDX-License-Identifier: GPL-2.0
/*
 * sercos scan
 */
#include "outfile.h"
#include "scan.h"

#define USUAL_BAUD  4
#define MAKER_WIDTH 10

enum {
	OPTION_BAUD,
	OPTION_WRITE,
	OPTION_FORCE
};

/* Whether a scan that failed so may succeed at another rate. */
static bool may_be_the_rate(const struct sercos_error *error)
{
	switch (sercos_error_reason(error)) {
	case SERCOS_REASON_RING_OPEN:
		/* Only the words tell darkness from garbled light; a miss here costs just time. */
		return !strstr(error->message, "no light");
	case SERCOS_REASON_MISSING:
	case SERCOS_REASON_INVALID:
		return true;
	default:
		return false;
	}
}

static int try_rates(struct invocation *call, unsigned int last_used)
{
	const unsigned int rates[] = { last_used ?: USUAL_BAUD, 4, 2, 8, 16 };
	bool closed = false;

	for (size_t i = 0; i < ARRAY_SIZE(rates); i++) {
		if (i && rates[i] == rates[0])
			continue;
		if (i && is_terminal(stderr)) {
			clear_progress();
			fprintf(stderr, "no answer; trying %u Mbit/s\n", rates[i]);
		}
		if (sercos_scan(call->ring, rates[i], NULL, &call->error) >= 0)
			return 0;
		if (!may_be_the_rate(&call->error))
			return failed(call);
		if (was_interrupted())
			return complain("cancelled by a signal");
		closed |= sercos_error_reason(&call->error) == SERCOS_REASON_MISSING;
	}
	if (closed)
		return complain(
			"the ring is closed, but no drive answers at any address or baud rate; check that none is set to address 0");
	return complain(
		"the ring is not closed at any baud rate: light reaches the card, but not its MSTs; check that all drives are set to the same rate, and the fibres");
}

static int find_drives(struct invocation *call, unsigned int baud, bool *scanned)
{
	struct sercos_ring_status ring;

	if (sercos_get_status(call->ring, &ring, &call->error))
		return failed(call);
	*scanned = ring.phase < 3;
	if (!*scanned && baud && baud != ring.baud)
		return complain("the ring runs in CP%u at %u Mbit/s: use 'sercos down' first",
				ring.phase, ring.baud);
	if (!*scanned)
		return 0;

	/* Its owner may be on the way up, or waiting for a broken ring to recover. */
	if (ring.owned)
		return complain(
			"an application owns the ring, and a scan would disturb it: end that first; 'sercos status' names it");
	if (!baud)
		return try_rates(call, ring.baud);
	return sercos_scan(call->ring, baud, NULL, &call->error) < 0 ? failed(call) : 0;
}

static void print_census(const struct census *census)
{
	int name_width = 0, type_width = text_width("type");

	printf("%d drive%s at %u Mbit/s", census->count, census->count == 1 ? "" : "s",
	       census->ring.baud);
	printf(census->scanned ? "; the ring is in CP%u\n" :
				 ", as known: the ring runs in CP%u and was not scanned\n",
	       census->ring.phase);
	for (int i = 0; i < census->count; i++) {
		name_width = MAX(name_width, text_width(census->drives[i].name));
		type_width = MAX(type_width, text_width(census->drives[i].identity));
	}
	name_width = name_width ? MAX(name_width, text_width("name")) + 2 : 0;

	printf("\naddress  %-*s%-*s  %-*s  firmware\n", name_width, name_width ? "name" : "",
	       MAKER_WIDTH, "maker", type_width, "type");
	for (int i = 0; i < census->count; i++) {
		printf("%7u  ", census->drives[i].address);
		if (name_width)
			print_name(census->drives[i].name, name_width);
		print_name(census_maker(census, i) ?: "", MAKER_WIDTH + 2);
		print_name(census->drives[i].identity, type_width + 2);
		puts(*census->firmware[i] ? census->firmware[i] : "-");
	}
}

static const char *unless_empty(const char *text)
{
	return *text ? text : NULL;
}

static json_t *json_census(const struct census *census, unsigned int cycle)
{
	json_t *list = json_array();

	for (int i = 0; i < census->count; i++) {
		const struct sercos_drive_status *drive = &census->drives[i];

		json_array_append_new(list, json_pack("{s:i, s:s, s:s?, s:s, s:s?, s:s?}",
						      "address", drive->address, "name",
						      drive->name, "maker", census_maker(census, i),
						      "identity", drive->identity, "firmware",
						      unless_empty(census->firmware[i]), "model",
						      unless_empty(drive->model)));
	}
	return json_pack("{si si sb so so}", "phase", census->ring.phase, "baud", census->ring.baud,
			 "scanned", census->scanned, "file_cycle_ns",
			 cycle ? json_integer(cycle * 1000LL) : json_null(), "drives", list);
}

static int report(struct invocation *call, const struct census *census)
{
	const char *path = call->option[OPTION_WRITE];
	bool prints = !call->json && !outfile_is_stdout(path);
	unsigned int cycle = 0;
	int status = 0;

	clear_progress();
	if (prints)
		print_census(census);
	fflush(stdout);
	if (path)
		status = write_ring_file(call, census, path, call->option[OPTION_FORCE], &cycle);
	clear_progress();
	if (prints && cycle)
		printf("\nwrote the ring file, with a cycle of %u us\n", cycle);
	return call->json ? print_json(json_census(census, cycle)) ?: status : status;
}

static int run_scan(struct invocation *call)
{
	const char *path = call->option[OPTION_WRITE];
	static struct census census;
	unsigned int baud = 0;

	if (parse_baud(call, call->option[OPTION_BAUD], &baud))
		return EXIT_USAGE;
	if (!path && call->option[OPTION_FORCE])
		return misused(call, "--force goes with --write");
	if (call->json && outfile_is_stdout(path))
		return misused(call, "the ring file and --json cannot share standard output");

	if ((path && !call->option[OPTION_FORCE] && check_is_new(path)) || open_ring(call) ||
	    find_drives(call, baud, &census.scanned) || census_take(call, &census))
		return EXIT_FAILURE;
	return report(call, &census);
}

DEFINE_COMMAND(scan) = {
	.name = "scan",
	.topic = TOPIC_RING,
	.arguments = "",
	.summary = "find the drives, and write a first ring file",
	.details = "Find the baud rate, ask every address, and list each drive's maker, type and firmware.\n"
		   "The ring is left in CP2, where parameters can be read and written. A ring in CP3 or\n"
		   "CP4 is not disturbed: its known drives are listed. Nothing is written to a drive.",
	.options = {
		[OPTION_BAUD] = { "baud", "N", "try only 2, 4, 8 or 16 Mbit/s" },
		[OPTION_WRITE] = { "write", "FILE", "write a ring file for them; - is standard output" },
		[OPTION_FORCE] = { "force", NULL, "replace that file if it exists" },
	},
	.run = run_scan,
};
