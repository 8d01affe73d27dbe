// SPDX-License-Identifier: GPL-2.0
/*
 * sercos up
 */
#include "tool.h"

enum {
	OPTION_PHASE
};

/* One drive's backup may serve another, but it may as well be the wrong file. */
static void remark_on_parameters(const struct sercos_config *config)
{
	for (unsigned int i = 0; i < sercos_config_drive_count(config); i++) {
		const struct sercos_section *section = sercos_config_drive_parameters(config, i);
		unsigned int address = sercos_config_drive_address(config, i);

		if (section && section->address && section->address != address)
			remark("the parameters of drive %s are from drive %s",
			       drive_label(address, sercos_config_drive_name(config, i)),
			       drive_label(section->address, section->name));
	}
}

void remark_on_config(const struct sercos_config *config)
{
	struct sercos_error warning;

	remark_on_parameters(config);
	for (unsigned int i = 0; sercos_config_warning(config, i, &warning); i++)
		remark("warning: %s", warning.message);
}

/* The ring file's own modes have had their warning. */
static void remark_on_kept_modes(struct invocation *call, const struct sercos_config *config)
{
	for (unsigned int i = 0; i < sercos_config_drive_count(config); i++) {
		struct sercos_drive_status drive;

		if (!sercos_get_drive(call->ring, sercos_config_drive_address(config, i), &drive,
				      NULL) &&
		    drive.mode[0] < 0 && (drive.unguarded_modes & 1))
			remark("warning: drive %s keeps a primary operation mode that the guard does not understand: once enabled, it may move without a command, and past the limits",
			       drive_label(drive.address, drive.name));
	}
}

static int run_up(struct invocation *call)
{
	const char *given = call->option[OPTION_PHASE];
	struct sercos_config *config;
	unsigned int phase = 4;
	int status;

	if (given && parse_number(call, "the phase", given, 4, &phase))
		return EXIT_USAGE;
	if (sercos_config_load(call->argv[0], &config, &call->error))
		return failed(call);
	remark_on_config(config);

	status = open_ring(call);
	if (!status && sercos_up(call->ring, config, phase, &call->error))
		status = failed(call);
	if (!status)
		remark_on_kept_modes(call, config);
	sercos_config_free(config);
	return status ? status : report_ring(call, false);
}

DEFINE_COMMAND(up) = {
	.name = "up",
	.topic = TOPIC_RING,
	.arguments = "FILE",
	.summary = "run the ring up to CP4",
	.details = "Run the ring up from CP0 as the ring file says, and leave it running with its\n"
		   "drives disabled. After a failure it stays in the phase it reached.",
	.least_arguments = 1,
	.most_arguments = 1,
	.options = {
		[OPTION_PHASE] = { "phase", "N", "stop in this phase; 'sercos phase' goes on" },
	},
	.run = run_up,
};
