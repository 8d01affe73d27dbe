/* SPDX-License-Identifier: GPL-2.0 */
/*
 * What the subcommands of the sercos tool share.
 */
#ifndef SERCOS_TOOL_H
#define SERCOS_TOOL_H

#include <errno.h>
#include <jansson.h>
#include <limits.h>
#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/param.h>

#include <sercos/sercos.h>

#include "clock.h"

#define ARRAY_SIZE(array)	   (sizeof(array) / sizeof(*(array)))
#define PRINTF_LIKE(string, first) __attribute__((format(printf, string, first)))

#define EXIT_USAGE  2
#define MAX_OPTIONS 16

/**
 * struct invocation - a command line, and what has been opened for it
 * @command: the subcommand
 * @argc: arguments that are no options, after the subcommand
 * @argv: those arguments
 * @option: for each option of @command its value, "" if it takes none, or NULL if not given
 * @ring_id: from -r
 * @ring_given: -r was given
 * @json: --json was given
 * @ring: from open_ring(); closed at the end
 * @error: for calls of the library; see failed()
 */
struct invocation {
	const struct command *command;
	int argc;
	char **argv;
	const char *option[MAX_OPTIONS];
	unsigned int ring_id;
	bool ring_given;
	bool json;
	struct sercos_ring *ring;
	struct sercos_error error;
};

/* @value names the option's value in the help; NULL if it takes none. */
struct command_option {
	const char *name;
	const char *value;
	const char *help;
};

/* The sections of the help, in order. */
enum topic {
	TOPIC_RING,
	TOPIC_PARAMETERS,
	TOPIC_MOTION,
	TOPIC_WATCHING,
	TOPIC_TESTING,
};

/* @run returns the exit status. */
struct command {
	const char *name;
	enum topic topic;
	const char *arguments;
	const char *summary;
	const char *details;
	int least_arguments;
	int most_arguments;
	struct command_option options[MAX_OPTIONS + 1];
	int (*run)(struct invocation *call);
};

/* The linker gathers the subcommands, so a new one is a new file and nothing else. */
#define DEFINE_COMMAND(id)                                                                   \
	static const struct command id##_command;                                            \
	static const struct command *id##_entry __attribute__((used, section("commands"))) = \
		&id##_command;                                                               \
	static const struct command id##_command

/* The linker's names for the two ends of what DEFINE_COMMAND() has gathered. */
extern const struct command *all_commands[] __asm__("__start_commands");
extern const struct command *all_commands_end[] __asm__("__stop_commands");

enum colour {
	COLOUR_PLAIN,
	COLOUR_BOLD,
	COLOUR_GOOD,
	COLOUR_WARNING,
	COLOUR_BAD,
	COLOUR_NOTE,
};

bool is_terminal(FILE *out);
bool wants_colour(FILE *out);
const char *colour(FILE *out, enum colour which);
unsigned int terminal_width(unsigned int otherwise);

#define DRIVE_LABEL_SIZE (sizeof("254 ()") + SERCOS_MAX_NAME)

struct label_room {
	char text[DRIVE_LABEL_SIZE];
};

/* "3 (X)", or "3" without a name. The text lasts until the end of the enclosing block. */
#define drive_label(address, name) format_drive(address, name, ((struct label_room){}).text)
const char *format_drive(unsigned int address, const char *name, char *text);

/* Here and below, an int is an exit status, and anything but 0 has been reported. */
PRINTF_LIKE(1, 2) int complain(const char *format, ...);
PRINTF_LIKE(1, 2) void remark(const char *format, ...);
PRINTF_LIKE(2, 3) int misused(const struct invocation *call, const char *format, ...);
int failed(const struct invocation *call);
int fail_not_in_cp4(const struct invocation *call);
const char *why_not_in_cp4(const struct invocation *call);
int print_json(json_t *object);
json_t *json_idn(uint16_t idn);
json_t *json_value(const struct sercos_value *value);
int text_width(const char *text);
const char *command_state(unsigned int data_status);
void print_name(const char *name, int width);

int parse_number(const struct invocation *call, const char *what, const char *text,
		 unsigned int most, unsigned int *number);
int parse_baud(const struct invocation *call, const char *text, unsigned int *baud);
int join_arguments(const struct invocation *call, int first, char **text);
bool may_use_ring(unsigned int id, int mode);
int open_ring(struct invocation *call);
int find_drive(struct invocation *call, unsigned int *address);
int open_drive(struct invocation *call, unsigned int *address, uint16_t *idn);

void catch_signals(void);
void watch_progress(struct sercos_ring *ring);
void resume_progress(struct sercos_ring *ring);
void show_count(const char *stage, unsigned int done, unsigned int total);
bool was_interrupted(void);
void clear_progress(void);

/* Of a counter that a drive lacks. */
#define NOT_COUNTED (-1)

int read_losses(struct sercos_ring *ring, unsigned int address, int64_t *msts, int64_t *mdts,
		struct sercos_error *error);
json_t *json_counter(int64_t count);
json_t *json_findings(const struct sercos_diagnostics *diagnostics, unsigned int severity);

const char *drive_state_text(const struct sercos_ring_status *ring,
			     const struct sercos_drive_status *drive);
enum colour drive_state_colour(const struct sercos_drive_status *drive);
void print_ring_summary(FILE *out, const struct sercos_ring_status *ring);
json_t *json_status(const struct sercos_ring_status *ring, const struct sercos_drive_status *drives,
		    int count);

/* Where a drive is, as seen from a fault on the fibre. */
enum side {
	SIDE_UNKNOWN,
	SIDE_BEFORE,
	SIDE_BEHIND
};

bool lost_the_master(const struct sercos_drive_status *drive);
char *describe_place(const struct sercos_drive_status *drives, const enum side *sides, int count);
char *describe_break(const struct sercos_ring_status *ring,
		     const struct sercos_drive_status *drives, int count);

int sim_fault(const struct invocation *call);
void remark_on_config(const struct sercos_config *config);
int report_ring(struct invocation *call, bool in_full);
json_t *json_layout(const struct sercos_layout *layout);

#endif /* SERCOS_TOOL_H */
