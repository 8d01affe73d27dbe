// SPDX-License-Identifier: GPL-2.0
/*
 * sercos scan
 */
#include "tool.h"

enum {
	OPTION_BAUD
};

static int report_drives(struct invocation *call, bool scanned)
{
	static struct sercos_drive_status drives[SERCOS_MAX_DRIVES];
	int count = sercos_get_drives(call->ring, drives, ARRAY_SIZE(drives), &call->error);
	struct sercos_ring_status ring;
	int found = 0;
	json_t *list;

	clear_progress();
	if (count < 0 || sercos_get_status(call->ring, &ring, &call->error))
		return failed(call);
	for (int i = 0; i < count; i++)
		if (drives[i].present)
			drives[found++] = drives[i];

	if (!call->json) {
		printf("%d drive%s at %u Mbit/s", found, found == 1 ? "" : "s", ring.baud);
		printf(scanned ? "; the ring is in CP%u\n" :
				 ", as known: the ring runs in CP%u and was not scanned\n",
		       ring.phase);
		for (int i = 0; i < found; i++)
			printf("%3u%s%s\n", drives[i].address, drives[i].name[0] ? "  " : "",
			       drives[i].name);
		return 0;
	}

	list = json_array();
	for (int i = 0; i < found; i++)
		json_array_append_new(list, json_pack("{si ss}", "address", drives[i].address,
						      "name", drives[i].name));
	return print_json(json_pack("{si si sb so}", "phase", ring.phase, "baud", ring.baud,
				    "scanned", scanned, "drives", list));
}

static int run_scan(struct invocation *call)
{
	struct sercos_ring_status ring;
	unsigned int baud = 0;

	if (parse_baud(call, call->option[OPTION_BAUD], &baud))
		return EXIT_USAGE;
	if (open_ring(call))
		return EXIT_FAILURE;
	if (sercos_get_status(call->ring, &ring, &call->error))
		return failed(call);

	if (ring.phase >= 3 && baud && baud != ring.baud)
		return complain("the ring runs in CP%u at %u Mbit/s: use 'sercos down' first",
				ring.phase, ring.baud);
	if (ring.phase < 3 && sercos_scan(call->ring, baud, NULL, &call->error) < 0)
		return failed(call);
	return report_drives(call, ring.phase < 3);
}

DEFINE_COMMAND(scan) = {
	.name = "scan",
	.topic = TOPIC_RING,
	.arguments = "",
	.summary = "find the drives on the ring",
	.details = "Ask every address, and leave the ring in CP2, where parameters can be read and\n"
		   "written. A ring in CP3 or CP4 is not disturbed: its known drives are listed.",
	.options = {
		[OPTION_BAUD] = { "baud", "N", "2, 4, 8 or 16 Mbit/s (default: the last used, or 4)" },
	},
	.run = run_scan,
};
