// SPDX-License-Identifier: GPL-2.0
/*
 * sercos plan
 */
#include <sys/stat.h>

#include "outfile.h"
#include "plan.h"
#include "svg.h"

#define NAME_WIDTH 12

enum {
	OPTION_SVG,
	OPTION_FORCE
};

static json_t *json_drive(const struct sercos_planned_drive *drive)
{
	json_t *object = json_object();

	json_object_set_new(object, "address", json_integer(drive->address));
	json_object_set_new(object, "t1", json_integer(drive->t1));
	json_object_set_new(object, "name", json_string(drive->name));
	json_object_set_new(object, "at_ns", json_integer(drive->at_ns));
	json_object_set_new(object, "record", json_integer(drive->record));
	json_object_set_new(object, "telegram", json_integer(drive->telegram));
	json_object_set_new(object, "command", json_layout(&drive->command));
	json_object_set_new(object, "feedback", json_layout(&drive->feedback));
	return object;
}

static json_t *json_plan(const struct sercos_plan *plan)
{
	json_t *object = json_object(), *drives = json_array();

	json_object_set_new(object, "t2", json_integer(plan->t2));
	json_object_set_new(object, "t3", json_integer(plan->t3));
	json_object_set_new(object, "t4", json_integer(plan->t4));
	json_object_set_new(object, "window", json_integer(plan->t2 - plan->at_end));
	json_object_set_new(object, "baud", json_integer(plan->baud));
	json_object_set_new(object, "cycle_ns", json_integer(plan->cycle_ns));
	json_object_set_new(object, "mdt_length", json_integer(plan->mdt_length));
	json_object_set_new(object, "mdt_ns", json_integer(plan->mdt_ns));
	json_object_set_new(object, "mst_ns", json_integer(plan->mst_ns));
	for (unsigned int i = 0; i < plan->drive_count; i++)
		json_array_append_new(drives, json_drive(sercos_plan_drive(plan, i)));
	json_object_set_new(object, "drives", drives);
	return object;
}

static void print_layout(const struct sercos_layout *layout)
{
	char text[SERCOS_IDN_SIZE];

	for (unsigned int i = 0; i < layout->count; i++)
		printf(" %s", sercos_idn_format(layout->item[i].idn, text));
	if (!layout->count)
		fputs(" -", stdout);
}

static void print_plan(const struct sercos_plan *plan)
{
	int name_width = NAME_WIDTH;

	for (unsigned int i = 0; i < plan->drive_count; i++)
		name_width = MAX(name_width, text_width(sercos_plan_drive(plan, i)->name));
	printf("%u drive%s at %u Mbit/s in a cycle of %g us. Times are in us from the end of the MST.\n\n",
	       plan->drive_count, plan->drive_count == 1 ? "" : "s", plan->baud,
	       plan->cycle_ns / 1000.0);
	printf("address  %-*s     t1  record  telegram  command / feedback\n", name_width, "name");
	for (unsigned int i = 0; i < plan->drive_count; i++) {
		const struct sercos_planned_drive *drive = sercos_plan_drive(plan, i);

		printf("%7u  ", drive->address);
		print_name(drive->name, name_width);
		printf("  %5u  %6u  %8u ", drive->t1, drive->record, drive->telegram);
		print_layout(&drive->command);
		fputs(" /", stdout);
		print_layout(&drive->feedback);
		putchar('\n');
	}
	printf("\nwindow  %5u  for the application, from the end of the last AT at %u\n",
	       plan->t2 - plan->at_end, plan->at_end);
	printf("t2      %5u  the MDT starts: %u bytes, up to %.1f us\n", plan->t2, plan->mdt_length,
	       plan->mdt_ns / 1000.0);
	printf("t3      %5u  commands take effect\n", plan->t3);
	printf("t4      %5u  feedback is captured\n", plan->t4);
}

static int report(const struct invocation *call, const struct sercos_plan *plan)
{
	const char *path = call->option[OPTION_SVG];
	struct outfile file;
	struct chart chart;

	chart_make(&chart, plan);
	if (path) {
		bool shares_output;

		if (outfile_open_kind(&file, path, &svg_kind, call->option[OPTION_FORCE]))
			return EXIT_FAILURE;
		shares_output = file.stream == stdout;
		chart_draw(&chart, file.stream);
		if (outfile_commit(&file))
			return EXIT_FAILURE;
		if (shares_output)
			return 0;
	}

	if (call->json)
		return print_json(json_plan(plan));
	print_plan(plan);
	putchar('\n');
	chart_print(&chart);
	return 0;
}

static bool is_same_file(const char *path, const char *other)
{
	struct stat a, b;

	return !stat(path, &a) && !stat(other, &b) && S_ISREG(a.st_mode) && a.st_dev == b.st_dev &&
	       a.st_ino == b.st_ino;
}

static int run_plan(struct invocation *call)
{
	const char *picture = call->option[OPTION_SVG];
	struct sercos_config *config;
	struct sercos_plan *plan;
	int ret;

	if (call->json && outfile_is_stdout(picture))
		return misused(call, "the picture and --json cannot share standard output");
	if (picture && is_same_file(picture, call->argv[0]))
		return misused(call, "the picture would replace the ring file");

	if (sercos_config_load(call->argv[0], &config, &call->error))
		return failed(call);
	remark_on_config(config);
	ret = sercos_plan_new(config, &plan, &call->error);
	sercos_config_free(config);
	if (ret)
		return failed(call);

	ret = report(call, plan);
	sercos_plan_free(plan);
	return ret;
}

DEFINE_COMMAND(plan) = {
	.name = "plan",
	.topic = TOPIC_RING,
	.arguments = "FILE",
	.summary = "work out and draw the time slots, offline",
	.details =
		"Check a ring file, work out its time slots and draw the cycle; needs no card or module.\n"
		"The drives' timing comes from the keys model, t1min, tatmt, tmtsy, tmtsg and t5.",
	.least_arguments = 1,
	.most_arguments = 1,
	.options = {
		[OPTION_SVG] = { "svg", "FILE", "also draw the cycle as SVG; - is standard output" },
		[OPTION_FORCE] = { "force", NULL, "replace a file that is no earlier output of this kind" },
	},
	.run = run_plan,
};
