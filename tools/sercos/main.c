// SPDX-License-Identifier: GPL-2.0
/*
 * sercos: the command line, and the help.
 */
#include <ctype.h>

#include "tool.h"

#define HELP_COLUMN 22

static const char *const topics[] = {
	[TOPIC_RING] = "The ring",     [TOPIC_PARAMETERS] = "Parameters", [TOPIC_MOTION] = "Motion",
	[TOPIC_WATCHING] = "Watching", [TOPIC_TESTING] = "Testing",
};

enum {
	OPTION_RING,
	OPTION_JSON,
	OPTION_HELP,
	OPTION_VERSION,
	COMMON_OPTIONS
};

static const struct command_option common_options[COMMON_OPTIONS + 1] = {
	[OPTION_RING] = { "ring", "N", "or -r N: the ring /dev/sercosN (default 0)" },
	[OPTION_JSON] = { "json", NULL, "report in JSON" },
	[OPTION_HELP] = { "help", NULL, "or -h: show this help" },
	[OPTION_VERSION] = { "version", NULL, "show the version" },
};

static void print_options(const struct command_option *option)
{
	for (; option->name; option++) {
		int width = printf("  --%s %s", option->name, option->value ? option->value : "");

		printf("%*s%s\n", HELP_COLUMN - width, "", option->help);
	}
}

static int by_topic(const void *left, const void *right)
{
	const struct command *const *a = left, *const *b = right;

	return (int)(*a)->topic - (int)(*b)->topic ?: strcmp((*a)->name, (*b)->name);
}

static void print_help(const struct command *command)
{
	if (command) {
		printf("usage: sercos %s [OPTION]...%s%s\n\n%s\n\nOptions:\n", command->name,
		       *command->arguments ? " " : "", command->arguments, command->details);
		print_options(command->options);
		print_options(common_options);
		return;
	}

	puts("usage: sercos [OPTION]... COMMAND [ARGUMENT]...");
	qsort(all_commands, all_commands_end - all_commands, sizeof(const struct command *),
	      by_topic);
	for (size_t i = 0; all_commands + i < all_commands_end; i++) {
		int width;

		if (!i || all_commands[i]->topic != all_commands[i - 1]->topic)
			printf("\n%s:\n", topics[all_commands[i]->topic]);
		width = printf("  %s %s", all_commands[i]->name, all_commands[i]->arguments);
		if (width >= HELP_COLUMN + 8) {
			putchar('\n');
			width = 0;
		}
		printf("%*s%s\n", HELP_COLUMN + 8 - width, "", all_commands[i]->summary);
	}
	puts("\nOptions:");
	print_options(common_options);
	puts("\nDRIVE is an address or a name from the ring file. 'sercos COMMAND --help' says more.");
	puts("Exit status: 0 done, 1 failed, 2 wrong usage.");
}

/* "-" and negative numbers are arguments; that is why getopt() is of no use here. */
static bool is_option(const char *word)
{
	return word[0] == '-' && word[1] && word[1] != '.' && !isdigit((unsigned char)word[1]);
}

static int find_option(const struct command_option *options, const char *name)
{
	size_t length = strcspn(name, "=");

	for (int i = 0; options[i].name; i++)
		if (strlen(options[i].name) == length && !strncmp(options[i].name, name, length))
			return i;
	return -1;
}

/* Takes the option at *@words, and its value. */
static int take_option(struct invocation *call, const char **common, char ***words)
{
	const struct command_option *options = common_options;
	const char *word = **words, *value = NULL;
	const char **values = common;
	int index = -1;

	if (word[1] == 'r') {
		index = OPTION_RING;
		value = word[2] ? word + 2 : NULL;
	} else if (!strcmp(word, "-h")) {
		index = OPTION_HELP;
	} else if (word[1] == '-') {
		value = strchr(word, '=') ? strchr(word, '=') + 1 : NULL;
		index = find_option(options, word + 2);
		if (index < 0 && call->command) {
			options = call->command->options;
			values = call->option;
			index = find_option(options, word + 2);
		}
	}
	if (index < 0)
		return misused(call, "unknown option '%s'", word);

	if (value && !options[index].value)
		return misused(call, "--%s takes no value", options[index].name);
	if (!value && options[index].value) {
		value = *++*words;
		if (!value)
			return misused(call, "%s needs a value", word);
	}
	values[index] = value ? value : "";
	return 0;
}

static int take_command(struct invocation *call, const char *word)
{
	for (size_t i = 0; all_commands + i < all_commands_end; i++)
		if (!strcmp(all_commands[i]->name, word))
			call->command = all_commands[i];
	return call->command ? 0 : misused(call, "unknown command '%s'", word);
}

/* Gathers the arguments at the start of @words. */
static int parse(struct invocation *call, const char **common, char **words)
{
	bool options_ended = false;
	int status = 0;

	for (call->argv = words; !status && *words; words++) {
		if (!options_ended && !strcmp(*words, "--"))
			options_ended = true;
		else if (!options_ended && is_option(*words))
			status = take_option(call, common, &words);
		else if (call->command)
			call->argv[call->argc++] = *words;
		else if (!strcmp(*words, "help"))
			common[OPTION_HELP] = "";
		else
			status = take_command(call, *words);
	}
	return status;
}

static int run(struct invocation *call, const char **common)
{
	const struct command *command = call->command;

	if (common[OPTION_HELP]) {
		print_help(command);
		return 0;
	}
	if (common[OPTION_VERSION]) {
		printf("sercos %s\n", sercos_version());
		return 0;
	}
	if (!command)
		return misused(call, "a command is missing");
	if (call->argc < command->least_arguments)
		return misused(call, "%s needs %s", command->name, command->arguments);
	if (call->argc > command->most_arguments)
		return misused(call, "unexpected argument '%s'",
			       call->argv[command->most_arguments]);

	call->json = common[OPTION_JSON];
	call->ring_given = common[OPTION_RING];
	if (call->ring_given &&
	    parse_number(call, "the ring", common[OPTION_RING], INT_MAX, &call->ring_id))
		return EXIT_USAGE;
	return command->run(call);
}

int main(int argc, char **argv)
{
	const char *common[COMMON_OPTIONS] = { NULL };
	struct invocation call = { 0 };
	int status = parse(&call, common, argv + (argc > 0));

	if (!status)
		status = run(&call, common);
	clear_progress();
	sercos_close(call.ring);
	if (fflush(stdout) || ferror(stdout))
		return complain("cannot write the output: %s", strerror(errno));
	return status;
}
