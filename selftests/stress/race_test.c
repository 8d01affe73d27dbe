// SPDX-License-Identifier: GPL-2.0
/*
 * Processes open, close, run up, move, ask and record, on two CPUs, while they are killed and the card is
 * unbound under them. The kernel's checkers are the main judges; the drives are asked at the end.
 */
#include <stdatomic.h>
#include <sys/mman.h>

#include "dice.h"
#include "model_door.h"
#include "plug.h"
#include "rig_harness.h"

#define UNBINDS	 8
#define MAX_STEP 1000
/* Each role must get this far, however slow the machine. */
#define LEAST_SUCCESSES 5
#define RACED_RING                                                                   \
	"[ring]\nbaud = 16\ncycle = 4000\nwatchdog = 1000\n[drive X]\naddress = 1\n" \
	"mode = position\nmax-step = %d\n"

/* Each role plays one turn on a new handle, and returns 0 if that did all its work. */
static int run_up(void)
{
	struct sercos_ring_status status;
	int err = sercos_get_status(rig.ring, &status, &rig.error);

	if (err)
		return err;
	if (status.phase == 4 && !dice_one_in(20))
		return -EBUSY;
	if (dice_one_in(4))
		err = sercos_down(rig.ring, &rig.error);
	return err ?: rig_up(RACED_RING, MAX_STEP);
}

static int move(void)
{
	struct sercos_ring_status status;
	struct sercos_drive *drive;
	int64_t position;
	int err;

	/* An owner keeps others from a run-up. */
	err = sercos_get_status(rig.ring, &status, &rig.error);
	if (err || (status.phase != 4 && !dice_one_in(10)))
		return err ?: -ENETDOWN;
	err = sercos_claim(rig.ring, &rig.loop, &rig.error) ?: rig_cycles(1);
	drive = err ? NULL : sercos_loop_drive(rig.loop, 1);
	if (!drive)
		return err ?: -ENETDOWN;
	if (sercos_drive_stop_reason(drive))
		err = sercos_reset(rig.ring, 1, &rig.error) ?: rig_cycles(2);
	err = err ?: sercos_loop_enable_all(rig.loop, 5000, &rig.error);

	position = sercos_drive_position(drive);
	for (unsigned int i = 1 + dice_below(20); i && !err; i--) {
		position += MAX_STEP / 2;
		sercos_drive_set_position(drive, position);
		err = rig_cycles(1);
	}
	return err;
}

static int observe(void)
{
	return sercos_observe(rig.ring, &rig.loop, &rig.error) ?: rig_cycles(1 + dice_below(5));
}

static int record(void)
{
	struct sercos_recorder *recorder = NULL;
	const struct sercos_record *next;
	int err = sercos_recorder_open(rig.ring, dice_below(SERCOS_SOURCE_LATER_FAULT + 1),
				       &recorder, &rig.error);

	for (unsigned int i = 1 + dice_below(20); i && !err; i--)
		err = sercos_recorder_next(recorder, 30, &next, &rig.error);
	sercos_recorder_close(recorder);
	return err;
}

static int ask(void)
{
	struct sercos_request *request;
	int err;

	if (dice_one_in(3))
		err = sercos_exec_async(rig.ring, 1, P(40), SERCOS_ACTION_RUN, 5000, &request,
					&rig.error);
	else
		err = sercos_read_async(rig.ring, 1, DICE_PICK(S(2), S(30), S(51)),
					SERCOS_ELEMENT_DATA, 0, &request, &rig.error);
	if (err)
		return err;

	err = sercos_request_wait(request, dice_below(20), &rig.error);
	if (err == -EINPROGRESS && dice_one_in(3))
		sercos_request_cancel(request, NULL);
	if (err == -EINPROGRESS && !dice_one_in(3))
		err = sercos_request_wait(request, -1, &rig.error);
	sercos_request_free(request);
	return err;
}

static const struct role {
	const char *name;
	int (*play)(void);
} roles[] = {
	{ "run up", run_up }, { "move", move },	  { "move too", move }, { "observe", observe },
	{ "ask", ask },	      { "ask too", ask }, { "record", record },
};

#define ROLES ARRAY_SIZE(roles)

struct tally {
	atomic_uint successes[ROLES];
	atomic_uint turns;
	atomic_bool over;
};

static struct tally *tally;
static pid_t players[ROLES];

static bool comes_of_racing(int err)
{
	switch (-err) {
	case ENODEV:
	case ENOENT: /* the device node was not there yet */
	case EBUSY:
	case ECANCELED:
	case EINPROGRESS:
	case ENETDOWN:
	case ESTALE:
	case EAGAIN: /* no cycle to record */
	case ENODATA:
	case EREMOTEIO: /* another has started the same command */
	case EIO:	/* another owner left the drive stopped */
		return true;
	default:
		return false;
	}
}

static int play(size_t role)
{
	while (!tally->over) {
		int err;

		rig.loop = NULL;
		rig.ring = NULL;
		err = sercos_open(rig.id, &rig.ring, &rig.error) ?: roles[role].play();
		if (err && !comes_of_racing(err)) {
			fprintf(stderr, "# %s: error %d: %s\n", roles[role].name, err,
				rig.error.message);
			return EXIT_FAILURE;
		}
		tally->successes[role] += !err;
		tally->turns++;
		sercos_loop_close(rig.loop);
		sercos_close(rig.ring);
		usleep(dice_below(err ? 200000 : 20000));
	}
	return EXIT_SUCCESS;
}

static void start(struct __test_metadata *_metadata, size_t role)
{
	uint64_t seed = dice_bits();

	players[role] = fork();
	ASSERT_LE(0, players[role]);
	if (!players[role]) {
		dice_seed(seed);
		_exit(play(role));
	}
}

static void reap(struct __test_metadata *_metadata, size_t role)
{
	int status;

	ASSERT_EQ(players[role], waitpid(players[role], &status, 0));
	EXPECT_TRUE(!status || (WIFSIGNALED(status) && WTERMSIG(status) == SIGKILL))
	TH_LOG("%s: wait status %#x", roles[role].name, status);
}

static bool all_succeeded(void)
{
	for (size_t role = 0; role < ROLES; role++)
		if (tally->successes[role] < LEAST_SUCCESSES)
			return false;
	return true;
}

/* Paced by the players' turns, so that a slow machine gets as far between two blows. */
static void kill_some(struct __test_metadata *_metadata, unsigned int count)
{
	while (count--) {
		unsigned int turn = tally->turns + dice_below(20);
		size_t role = dice_below(ROLES);

		for (int patience = 100; patience && tally->turns < turn; patience--)
			usleep(20000);
		kill(players[role], SIGKILL);
		reap(_metadata, role);
		start(_metadata, role);
	}
}

RIG_FIXTURE(race, "generic@1")

RIG_TEST(race, open_close_run_up_requests_kill_and_unbind)
{
	struct model_door *door;
	unsigned int unbinds;

	ASSERT_LT(1, sysconf(_SC_NPROCESSORS_ONLN));
	dice_start();
	tally = mmap(NULL, sizeof(*tally), PROT_READ | PROT_WRITE, MAP_SHARED | MAP_ANONYMOUS, -1,
		     0);
	ASSERT_NE(MAP_FAILED, tally);
	ASSERT_OK(plug_find());
	for (size_t role = 0; role < ROLES; role++)
		start(_metadata, role);

	for (unbinds = 0; (unbinds < UNBINDS || !all_succeeded()) && __test_passed(_metadata);
	     unbinds++) {
		kill_some(_metadata, DICE_PICK(1, 4, 16));
		ASSERT_OK(plug_unbind());
		kill_some(_metadata, dice_below(2));
		ASSERT_OK(plug_bind());
	}

	/* A caller that hangs keeps this from ending. */
	tally->over = true;
	for (size_t role = 0; role < ROLES; role++) {
		reap(_metadata, role);
		TH_LOG("%s: %u times", roles[role].name, tally->successes[role]);
	}
	TH_LOG("%u turns, %u unbinds", tally->turns, unbinds);

	ASSERT_OK(plug_reopen());
	EXPECT_FALSE(rig_status().owned);
	ASSERT_OK(sercos_down(rig.ring, &rig.error));
	ASSERT_OK(rig_up(RACED_RING, MAX_STEP));
	door = model_door_open(rig.id);
	ASSERT_NE(NULL, door);
	EXPECT_EQ(4, model_door_get(door, "phase", "drive 1"));
	EXPECT_EQ(0, model_door_get(door, "enabled", "drive 1"));
	EXPECT_LT(0, model_door_get(door, "changes", "drive 1"));
	EXPECT_GE(MAX_STEP, model_door_get(door, "max_step", "drive 1"));
	EXPECT_EQ(0, model_door_get(door, "misuses", "card"));
	EXPECT_EQ(0, model_door_get(door, "dma_errors", "card"));
}

TEST_HARNESS_MAIN
