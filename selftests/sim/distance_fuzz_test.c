// SPDX-License-Identifier: GPL-2.0
/*
 * "sercos move" on every type of drive, with random scaling, modulo, gear, polarity, mode, cycle
 * and speed. The simulated machine goes as far as was asked, or the drive is never enabled.
 *
 * How far that is comes from the settings alone, without the library's units.
 * SERCOS_MOVES sets the number of moves.
 */
#include <spawn.h>
#include <stdarg.h>
#include <sys/wait.h>

#include "dice.h"
#include "rig_axis.h"
#include "rig_harness.h"

#define DEFAULT_MOVES 12

/* Of a scaling type. */
#define LINEAR	      0x01
#define ROTARY	      0x02
#define BY_PARAMETERS 0x08
#define INCH	      0x10
#define PER_SECOND    0x20
#define AT_LOAD	      0x40
#define MODULO	      0x80

#define MM_AN_INCH 25.4

enum type {
	GENERIC,
	S700,
	BMAXX,
	V_REGLER,
	TYPES
};

enum outcome {
	ARRIVED,
	REFUSED,
	WRONG,
	OUTCOMES
};

/* @distance and @tolerance are in machine counts. */
struct move {
	char drives[128];
	char ring[1024];
	char by[64];
	char speed[64];
	double distance;
	double tolerance;
};

/**
 * struct mechanics - what the settings mean
 * @scaling: S-0-0076
 * @counts: of position in a turn of the shaft that positions refer to
 * @feed: mm in such a turn, or 0 for a rotary axis
 * @gear: turns of the motor in such a turn
 * @geared: the drive knows of a gear, whether or not positions go through it
 */
struct mechanics {
	unsigned int scaling;
	double counts;
	double feed;
	double gear;
	bool geared;
};

static __attribute__((format(printf, 2, 3))) void add(struct move *move, const char *format, ...)
{
	size_t used = strlen(move->ring);
	va_list args;

	va_start(args, format);
	vsnprintf(move->ring + used, sizeof(move->ring) - used, format, args);
	va_end(args);
}

static void set(struct move *move, unsigned int idn, double counts)
{
	add(move, "S-0-%04u = 0x%llx\n", idn, llround(counts));
}

static unsigned int maybe(unsigned int bits)
{
	return dice_one_in(2) ? bits : 0;
}

/* Evenly spread over the orders of magnitude. */
static double between(double low, double high)
{
	return low * pow(high / low, dice_below(1000001) / 1e6);
}

static void choose_angles(enum type type, struct mechanics *axis)
{
	axis->scaling = ROTARY | maybe(BY_PARAMETERS) | (type == V_REGLER ? 0 : maybe(AT_LOAD));
	axis->counts = 3600000;
	if (type == S700 && (axis->scaling & AT_LOAD))
		axis->scaling |= BY_PARAMETERS;
	if (type == S700)
		axis->counts = DICE_PICK(1 << 16, 1 << 20, 1 << 24, 1 << 28, 360000);
	else if (axis->scaling & BY_PARAMETERS)
		axis->counts = DICE_PICK(3600, 4096, 10000, 1 << 16, 360000, 1 << 20,
					 type == V_REGLER ? 1 << 21 : 1 << 30);
}

/* The b maXX's manual gives its feed constant no unit, so it counts in 0.1 um like positions. */
static void choose_lengths(struct move *move, enum type type, struct mechanics *axis)
{
	double count;

	axis->scaling = LINEAR | maybe(AT_LOAD) | (type == BMAXX ? 0 : maybe(BY_PARAMETERS)) |
			(type == GENERIC ? maybe(INCH) : 0);
	axis->feed = DICE_PICK(2, 5, 10, 40, 125);
	count = axis->scaling & INCH ? MM_AN_INCH * 1e-6 : 1e-4;
	if (axis->scaling & BY_PARAMETERS) {
		unsigned int factor = DICE_PICK(1, 2, 5), places = DICE_PICK(6, 7);

		add(move, "S-0-0077 = %u\nS-0-0078 = -%u\n", factor, places);
		count = factor * pow(0.1, places) * (axis->scaling & INCH ? MM_AN_INCH : 1000);
	}
	axis->counts = axis->feed / count;
	set(move, 123, type == S700 ? axis->counts : axis->feed * 1e4);
}

static void choose_positions(struct move *move, enum type type, struct mechanics *axis)
{
	static const unsigned int gears[][2] = { { 2, 1 }, { 7, 3 }, { 10, 1 }, { 1, 2 } };
	const unsigned int *gear = gears[dice_below(ARRAY_SIZE(gears))];
	double range;

	*axis = (struct mechanics){ .gear = 1, .geared = dice_one_in(3) };
	if (type != V_REGLER && dice_one_in(3))
		choose_lengths(move, type, axis);
	else
		choose_angles(type, axis);

	range = axis->counts * (type == GENERIC ? between(0.1, 10) : DICE_PICK(1, 1, 2, 10));
	if (dice_one_in(2) && range < INT32_MAX && !(type == S700 && (axis->scaling & AT_LOAD)))
		axis->scaling |= MODULO;
	set(move, 76, axis->scaling);
	if (!axis->feed && (type == S700 || (axis->scaling & BY_PARAMETERS)))
		set(move, 79, axis->counts);
	if (axis->geared)
		add(move, "S-0-0121 = %u\nS-0-0122 = %u\n", gear[0], gear[1]);
	if (axis->geared && (axis->scaling & AT_LOAD))
		axis->gear = (double)gear[0] / gear[1];
	if (axis->scaling & MODULO)
		set(move, 103, range);
	/* A following error that the drive does not tolerate is a fault, and rightly so. */
	if (type != V_REGLER)
		set(move, 159, fmin(8 * axis->counts, INT32_MAX));
}

static void choose_velocities(struct move *move, enum type type, const struct mechanics *axis)
{
	bool linear = axis->feed && (type == GENERIC || type == S700) && dice_one_in(2);
	unsigned int scaling = linear ? LINEAR : ROTARY | maybe(BY_PARAMETERS);

	scaling |= type == S700 ? 0 : maybe(PER_SECOND);
	scaling |= type == V_REGLER ? 0 : maybe(AT_LOAD);
	set(move, 44, scaling);
	if (scaling & BY_PARAMETERS)
		add(move, "S-0-0045 = %u\nS-0-0046 = -%u\n", (unsigned int)DICE_PICK(1, 3, 10),
		    1 + dice_below(scaling & PER_SECOND ? 7 : 5));
	if (type != V_REGLER)
		set(move, 43, DICE_PICK(0, 0, 5, 1, 4));
}

static void choose_order(struct move *move, enum type type, const struct mechanics *axis,
			 bool reversed)
{
	/* Without bit 6 the master cannot know how a linear axis's speed limit is geared. */
	bool too_fast = dice_one_in(16) && !(axis->feed && axis->geared);
	double speed = (too_fast ? 9000 : between(20, 2800)) / 60 / axis->gear;
	double turns = speed * between(too_fast ? 0.3 : 0.03, 0.8) * (dice_one_in(2) ? -1 : 1);
	double machine = axis->gear * (type == S700 ? 1 << 20 : 3600000);

	if (dice_one_in(3)) {
		sprintf(move->by, "%.12grev", turns);
		sprintf(move->speed, "%.12grpm", speed * 60);
	} else if (!axis->feed) {
		sprintf(move->by, "%.12g", turns * 360);
		sprintf(move->speed, "%.12g", speed * 360);
	} else if (dice_one_in(2)) {
		sprintf(move->by, "%.12gmm", turns * axis->feed);
		sprintf(move->speed, "%.12gmm/min", speed * axis->feed * 60);
	} else {
		sprintf(move->by, "%.12ginch", turns * axis->feed / MM_AN_INCH);
		sprintf(move->speed, "%.12ginch/s", speed * axis->feed / MM_AN_INCH);
	}
	move->distance = turns * machine * (reversed ? -1 : 1);
	/* What the manual promises for the feedback, and its rounding at both ends. */
	move->tolerance =
		machine * (fmax(axis->feed ? 0.0102 / axis->feed : 0.1 / 360, 2 / axis->counts) +
			   1 / axis->counts);
}

static void choose(struct move *move, enum type type)
{
	static const char *const drives[] = { "generic@1", QUICK_S700, QUICK_BMAXX,
					      QUICK_V_REGLER };
	static const char *const modes[] = { "velocity", "position", "position-lagless" };
	unsigned int mode = dice_below(type == V_REGLER ? 2 : 3);
	unsigned int cycle = DICE_PICK(1000, 2000, 3000, 4000, 8000);
	unsigned int polarity = dice_one_in(16) ? DICE_PICK(1, 4) : DICE_PICK(0, 5);
	struct mechanics axis;
	int length;

	*move = (struct move){ 0 };
	length = sprintf(move->drives, "%s,position=%d", drives[type],
			 (int)dice_below(20000000) - 10000000);
	if (type == V_REGLER)
		sprintf(move->drives + length, ",mode=%d,cycle=%u", mode ? 3 : 2, cycle);
	add(move, "[ring]\nbaud = 4\ncycle = %u\n" DRIVE_X "mode = %s\n", cycle, modes[mode]);
	choose_positions(move, type, &axis);
	choose_velocities(move, type, &axis);
	set(move, 55, polarity);
	choose_order(move, type, &axis, polarity & 4);
}

/* Returns the exit status, with what the tool printed in rig.error. */
static int run_tool(const struct move *move)
{
	char ring[16], *said = rig.error.message;
	const char *const argv[] = { "sercos", "-r",	 ring,	    "move",	 "X",
				     "--by",   move->by, "--speed", move->speed, NULL };
	posix_spawn_file_actions_t actions;
	int ends[2], status = -1;
	ssize_t length;
	pid_t pid;

	sprintf(ring, "%u", rig.id);
	if (pipe(ends))
		return -1;
	posix_spawn_file_actions_init(&actions);
	posix_spawn_file_actions_adddup2(&actions, ends[1], STDOUT_FILENO);
	posix_spawn_file_actions_adddup2(&actions, ends[1], STDERR_FILENO);
	if (!posix_spawnp(&pid, "sercos", &actions, NULL, (char **)argv, environ))
		waitpid(pid, &status, 0);
	posix_spawn_file_actions_destroy(&actions);
	close(ends[1]);
	length = read(ends[0], said, sizeof(rig.error.message) - 1);
	said[length > 0 ? length - 1 : 0] = '\0';
	close(ends[0]);
	return WIFEXITED(status) ? WEXITSTATUS(status) : -1;
}

static void print_move(const struct move *move)
{
	printf("#   %s: --by %s --speed %s\n#   ", move->drives, move->by, move->speed);
	for (const char *letter = move->ring; *letter; letter++)
		putchar(*letter == '\n' ? '|' : *letter);
	putchar('\n');
}

static enum outcome play(const struct move *move)
{
	double start, went;
	int status;

	rig_stop();
	if (rig_start(move->drives))
		return WRONG;
	start = (double)rig_seen(1, "machine_position");
	status = rig_up("%s", move->ring) ? EXIT_FAILURE : run_tool(move);
	went = (double)rig_seen(1, "machine_position") - start;

	/* An enable that was tried in vain is no refusal. */
	if (status == EXIT_FAILURE && *rig.error.message &&
	    !strstr(rig.error.message, "not enabled") && !rig_seen(1, "enables") && went == 0) {
		printf("# refused: %s\n", rig.error.message);
		return REFUSED;
	}
	if (!status && fabs(went - move->distance) <= move->tolerance &&
	    (double)rig_seen(1, "travel") <= 1.5 * fabs(move->distance) + 20 * move->tolerance)
		return ARRIVED;
	printf("# WRONG: went %.0f for %.0f +- %.0f, travel %lld, exit status %d: %s\n", went,
	       move->distance, move->tolerance, (long long)rig_seen(1, "travel"), status,
	       rig.error.message);
	print_move(move);
	return WRONG;
}

RIG_FIXTURE(distance, NULL)

#define ONE_TURN_MODULO DRIVE_X "S-0-0076 = 0xc2\nS-0-0103 = 360\n"

RIG_TEST(distance, half_a_modulo_range_in_a_cycle_is_not_mistaken_for_less)
{
	const struct move move = {
		"generic@1", "[ring]\ncycle = 8000\n" ONE_TURN_MODULO "mode = velocity\n",
		"100rev",    "4000rpm",
		360e6,	     1000
	};

	EXPECT_NE(WRONG, play(&move));
}

RIG_TEST(distance, the_queue_may_hold_more_than_a_modulo_range)
{
	const struct move move = { "generic@1", RING_4MBIT ONE_TURN_MODULO "mode = position\n",
				   "2rev",	"300rpm",
				   7.2e6,	1 };

	EXPECT_EQ(ARRIVED, play(&move));
}

TEST_F_TIMEOUT(distance, random_moves_arrive_or_are_refused, 100 * RIG_TIMEOUT)
{
	unsigned int moves = strtoul(getenv("SERCOS_MOVES") ?: "0", NULL, 0) ?: DEFAULT_MOVES;
	unsigned int count[TYPES][OUTCOMES] = { 0 };
	struct move move;

	dice_start();
	for (unsigned int i = 0; i < moves; i++) {
		choose(&move, i % TYPES);
		count[i % TYPES][play(&move)]++;
	}
	for (int type = 0; type < TYPES; type++) {
		printf("# type %d: %u arrived, %u refused, %u wrong\n", type, count[type][ARRIVED],
		       count[type][REFUSED], count[type][WRONG]);
		EXPECT_EQ(0, count[type][WRONG]);
	}
	/* Refusing everything is no way to pass. */
	for (int type = 0; type < TYPES; type++)
		EXPECT_GE(count[type][ARRIVED], moves / TYPES / 5);
	EXPECT_GE(2 * (count[GENERIC][ARRIVED] + count[S700][ARRIVED] + count[BMAXX][ARRIVED] +
		       count[V_REGLER][ARRIVED]),
		  moves);
}

TEST_HARNESS_MAIN
