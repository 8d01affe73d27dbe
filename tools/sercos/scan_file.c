// SPDX-License-Identifier: GPL-2.0
/*
 * A first ring file: each drive in the mode that it has, and a cycle that suits them all.
 */
#include <fcntl.h>
#include <sys/stat.h>
#include <unistd.h>

#include "outfile.h"
#include "scan.h"

#define UNKNOWN (-1)

/* Every known drive takes whole milliseconds. */
#define CYCLE_STEP_US	 1000
#define LONGEST_CYCLE_US 65000
/* The application is to have this part of the cycle, where that can be had. */
#define WINDOW_DIVISOR 4

/* The V-Regler's P122, and the parts of its P480. */
#define V_SPEED_CONTROL	  0xfffd
#define V_LAYOUT_COMMAND  0x000f
#define V_LAYOUT_VELOCITY 0x0003
#define V_LAYOUT_CURRENT  0x0100
#define V_LAYOUT_LIMIT	  0x1000

#define MODE_POSITION 3
#define MODE_LAGLESS  8

enum fact {
	FACT_T1MIN,
	FACT_TATMT,
	FACT_TMTSY,
	FACT_TMTSG,
	FACT_T5,
	FACT_MODE,
	FACT_SLAVE,
	FACT_TATAT,
	FACT_V_MODE,
	FACT_V_LAYOUT,
	FACT_V_CYCLE,
	FACTS
};

/* Those with a key go into the file as they are. */
static const struct {
	uint16_t idn;
	const char *key;
} sources[FACTS] = {
	[FACT_T1MIN] = { SERCOS_S(0, 3), "t1min" },  [FACT_TATMT] = { SERCOS_S(0, 4), "tatmt" },
	[FACT_TMTSY] = { SERCOS_S(0, 88), "tmtsy" }, [FACT_TMTSG] = { SERCOS_S(0, 90), "tmtsg" },
	[FACT_T5] = { SERCOS_S(0, 5), "t5" },	     [FACT_MODE] = { SERCOS_S(0, 32), NULL },
	[FACT_SLAVE] = { SERCOS_S(0, 96), NULL },    [FACT_TATAT] = { SERCOS_S(0, 87), NULL },
	[FACT_V_MODE] = { SERCOS_P(0, 122), NULL },  [FACT_V_LAYOUT] = { SERCOS_P(0, 480), NULL },
	[FACT_V_CYCLE] = { SERCOS_P(0, 167), NULL },
};

/* Each fact is a 16-bit word, or UNKNOWN. */
struct draft {
	const struct census *census;
	int fact[FACTS][SERCOS_MAX_DRIVES];
	unsigned int cycle;
};

static bool is_v_regler(const struct draft *draft, int index)
{
	return !strcmp(draft->census->drives[index].model, "v-regler");
}

static bool applies(const struct draft *draft, enum fact fact, int index)
{
	int next = draft->fact[FACT_SLAVE][index];

	/* S-0-0096 names the next drive of the same slave, or the drive itself. */
	if (fact == FACT_TATAT)
		return next > 0 && (next & 0xff) != (int)draft->census->drives[index].address;
	return fact < FACT_V_MODE || is_v_regler(draft, index);
}

static void take_word(int index, const struct sercos_value *value, void *context)
{
	((int *)context)[index] = (uint16_t)sercos_value_int(value, 0);
}

static int gather(struct invocation *call, struct draft *draft)
{
	bool chosen[SERCOS_MAX_DRIVES];

	for (enum fact fact = 0; fact < FACTS; fact++) {
		for (int i = 0; i < draft->census->count; i++) {
			draft->fact[fact][i] = UNKNOWN;
			chosen[i] = applies(draft, fact, i);
		}
		if (census_ask(call, draft->census, chosen, sources[fact].idn, take_word,
			       draft->fact[fact]))
			return EXIT_FAILURE;
	}
	return 0;
}

/* A drive without a mode, or in one of its maker's own, gets position control. */
static void print_mode(FILE *out, int mode)
{
	static const char *const names[] = {
		NULL, "torque", "velocity", "position", "position-external", "position-both"
	};
	int plain = mode >= MODE_POSITION + MODE_LAGLESS ? mode - MODE_LAGLESS : mode;

	if (plain > 0 && plain < (int)ARRAY_SIZE(names))
		fprintf(out, "mode = %s%s\n", names[plain], plain == mode ? "" : "-lagless");
	else
		fputs("mode = position\n", out);
}

/* It ignores S-0-0032, and its own parameters fix the telegram. */
static void print_v_regler_mode(FILE *out, int mode, int layout)
{
	bool velocity = layout > 0 ? (layout & V_LAYOUT_COMMAND) == V_LAYOUT_VELOCITY :
				     mode == V_SPEED_CONTROL;

	fprintf(out, "mode = %s\n", velocity ? "velocity" : "position");
	if (layout > 0 && (layout & V_LAYOUT_LIMIT))
		fputs("command = S-0-0036, P-0-0053:2\n", out);
	if (layout > 0 && (layout & V_LAYOUT_CURRENT))
		fputs("feedback = S-0-0051, P-0-0072:2\n", out);
}

/* The drive's texts have no control characters left, so they cannot leave their comment. */
static void print_drive(FILE *out, const struct draft *draft, int index)
{
	const struct sercos_drive_status *drive = &draft->census->drives[index];
	const char *firmware = draft->census->firmware[index];

	fprintf(out, "\n; %s%s%s\n", *drive->identity ? drive->identity : "of unknown type",
		*firmware ? ", firmware " : "", firmware);
	fprintf(out, "[drive A%u]\naddress = %u\n", drive->address, drive->address);
	if (*drive->model)
		fprintf(out, "model = %s\n", drive->model);
	if (is_v_regler(draft, index))
		print_v_regler_mode(out, draft->fact[FACT_V_MODE][index],
				    draft->fact[FACT_V_LAYOUT][index]);
	else
		print_mode(out, draft->fact[FACT_MODE][index]);

	for (enum fact fact = 0; fact < FACTS; fact++)
		if (sources[fact].key && draft->fact[fact][index] != UNKNOWN)
			fprintf(out, "%s = %d\n", sources[fact].key, draft->fact[fact][index]);
}

static void print_file(FILE *out, const struct draft *draft)
{
	fputs("; Written by 'sercos scan'; sercos-ring(5) has the keys. Give the drives names, and put\n"
	      "; them in the order of the fibre, so that a break can be placed. The times from t1min to\n"
	      "; t5 serve 'sercos plan'; a run-up asks the drives again.\n\n",
	      out);
	fprintf(out, "[ring]\nbaud = %u\ncycle = %u\n", draft->census->ring.baud, draft->cycle);
	for (int i = 0; i < draft->census->count; i++)
		print_drive(out, draft, i);
}

static int set_number(struct sercos_config *config, const char *key, unsigned int number,
		      struct sercos_error *error)
{
	char text[16];

	snprintf(text, sizeof(text), "%u", number);
	return sercos_config_set(config, key, text, error);
}

/* Read the draft back as 'sercos up' will. A plan knows no tATAT, so a margin stands in for it. */
static int load_draft(const struct draft *draft, struct sercos_config **config,
		      struct sercos_error *error)
{
	char *text = NULL;
	int margin = 0, ret;
	size_t size;
	FILE *out = open_memstream(&text, &size);

	if (out)
		print_file(out, draft);
	if (!out || fclose(out)) {
		free(text);
		return complain("out of memory");
	}
	for (int i = 0; i < draft->census->count; i++)
		if (draft->fact[FACT_TATAT][i] > margin)
			margin = draft->fact[FACT_TATAT][i];

	ret = sercos_config_parse(text, size, "the new ring file", config, error) ?:
		      set_number(*config, "margin", margin, error);
	free(text);
	return ret ? complain("%s", error->message) : 0;
}

static bool fits(struct sercos_config *config, unsigned int cycle, unsigned int window,
		 struct sercos_error *error)
{
	struct sercos_plan *plan;

	if (set_number(config, "cycle", cycle, error) ||
	    set_number(config, "window", window, error) || sercos_plan_new(config, &plan, error))
		return false;
	sercos_plan_free(plan);
	return true;
}

/* Returns 0 if none fits. */
static unsigned int find_cycle(const struct draft *draft, struct sercos_config *config)
{
	/* A V-Regler runs only at the cycle that it was set up for. */
	for (int i = 0; i < draft->census->count; i++)
		if (draft->fact[FACT_V_CYCLE][i] > 0 &&
		    fits(config, draft->fact[FACT_V_CYCLE][i], 0, NULL))
			return draft->fact[FACT_V_CYCLE][i];

	for (int roomy = 1; roomy >= 0; roomy--)
		for (unsigned int us = CYCLE_STEP_US; us <= LONGEST_CYCLE_US; us += CYCLE_STEP_US)
			if (fits(config, us, roomy ? us / WINDOW_DIVISOR : 0, NULL))
				return us;
	return 0;
}

/* Either the telegrams need more than any cycle, or more than one of the drives can run. */
static int explain_misfit(struct invocation *call, struct sercos_config *config)
{
	unsigned int needed;

	fits(config, CYCLE_STEP_US, 0, &call->error);
	needed = sercos_error_shortest_cycle(&call->error) / 1000;
	if (!needed)
		return failed(call);
	fits(config, (needed + CYCLE_STEP_US - 1) / CYCLE_STEP_US * CYCLE_STEP_US, 0, &call->error);
	return complain(
		"the telegrams need a cycle of %u us, so raise the baud rate or split the ring: %s",
		needed, call->error.message);
}

static int choose_cycle(struct invocation *call, struct draft *draft)
{
	struct sercos_config *config = NULL;
	int status;

	draft->cycle = CYCLE_STEP_US;
	status = load_draft(draft, &config, &call->error);
	if (!status)
		draft->cycle = find_cycle(draft, config);
	if (!draft->cycle)
		status = explain_misfit(call, config);
	sercos_config_free(config);
	return status;
}

static bool is_stream(const char *path)
{
	struct stat status;

	return outfile_is_stdout(path) || (!stat(path, &status) && !S_ISREG(status.st_mode));
}

static int refuse_to_replace(const char *path)
{
	return complain("%s exists: choose another name, or replace it with --force", path);
}

int check_is_new(const char *path)
{
	return is_stream(path) || access(path, F_OK) ? 0 : refuse_to_replace(path);
}

/* A scan takes long enough for someone else to have made the file meanwhile. */
static int reserve(const char *path)
{
	int fd = open(path, O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, 0666);

	if (fd < 0)
		return errno == EEXIST ? refuse_to_replace(path) :
					 complain("cannot write %s: %s", path, strerror(errno));
	close(fd);
	return 0;
}

static int save(const struct draft *draft, const char *path, bool replace)
{
	bool reserves = !replace && !is_stream(path);
	struct outfile file;
	int status;

	if (reserves && reserve(path))
		return EXIT_FAILURE;
	status = outfile_open(&file, path);
	if (!status) {
		print_file(file.stream, draft);
		status = outfile_commit(&file);
	}
	if (status && reserves)
		unlink(path);
	return status;
}

static int check_v_reglers(const struct draft *draft)
{
	int status = 0;

	for (int i = 0; i < draft->census->count; i++) {
		int own = draft->fact[FACT_V_CYCLE][i];

		if (own != UNKNOWN && own != (int)draft->cycle)
			status = complain(
				"drive %u is set up for a cycle of %d us, but the ring file needs %u: set P167 to that and P128 to ten cycles in its boot data set, and restart it",
				draft->census->drives[i].address, own, draft->cycle);
	}
	return status;
}

/* Sets @cycle, in microseconds, if the file was written. That may be so in spite of a failure. */
int write_ring_file(struct invocation *call, const struct census *census, const char *path,
		    bool replace, unsigned int *cycle)
{
	struct draft draft = { .census = census };

	if (gather(call, &draft) || choose_cycle(call, &draft) || save(&draft, path, replace))
		return EXIT_FAILURE;
	*cycle = draft.cycle;
	return check_v_reglers(&draft);
}
