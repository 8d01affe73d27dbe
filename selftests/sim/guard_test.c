// SPDX-License-Identifier: GPL-2.0
/*
 * Nothing moves unasked. These cases use the cycle device directly, as an application
 * without the library's good manners would.
 */
#include <fcntl.h>
#include <sys/ioctl.h>
#include <sys/mman.h>
#include <time.h>

#include "machine.h"
#include "rig_harness.h"

#define GO	 (SERCOS_CONTROL_ON | SERCOS_CONTROL_ENABLE | SERCOS_CONTROL_RUN)
#define START	 123456
#define MAX_STEP 20000
#define SPEED	 10000
#define GUARDED_RING                                                                   \
	RING_1MS "%s\n[drive X]\naddress = 1\nmode = position\nmax-step = 20000\n%s\n" \
		 "[drive V]\naddress = 2\nmode = velocity\n"

enum {
	X,
	V
};

static int device;
static const volatile struct sercos_image *image;
static struct sercos_command *commands;
static struct sercos_cycle last;

static int claim(void)
{
	char path[32];

	rig_become_real_time();
	snprintf(path, sizeof(path), "/dev/sercos%u", rig.id);
	device = open(path, O_RDWR);
	if (device < 0 || ioctl(device, SERCOS_IOC_CLAIM))
		return -errno;
	image = mmap(NULL, sizeof(*image), PROT_READ, MAP_SHARED, device, SERCOS_MMAP_FEEDBACK);
	commands = mmap(NULL, SERCOS_MAX_DRIVES * sizeof(*commands), PROT_READ | PROT_WRITE,
			MAP_SHARED, device, SERCOS_MMAP_COMMAND);
	if (image == MAP_FAILED || commands == MAP_FAILED)
		return -errno;
	last = (struct sercos_cycle){ .generation = image->generation };
	return 0;
}

static int call(uint32_t flags)
{
	last.flags = flags;
	if (ioctl(device, SERCOS_IOC_CYCLE, &last))
		return -errno;
	last.cycle = image->cycle;
	return 0;
}

static int cycles(unsigned int count)
{
	int err = 0;

	while (!err && count--)
		err = call(SERCOS_CYCLE_COMMIT);
	return err;
}

/* Let cycles pass without a commit. */
static int miss(unsigned int count)
{
	int err = 0;

	while (!err && count--)
		err = call(0);
	return err;
}

static void set(unsigned int drive, int32_t value)
{
	memcpy(commands[drive].data, &value, sizeof(value));
}

static int32_t get(const volatile uint8_t *data)
{
	return *(const volatile int32_t *)data;
}

static int enable(void)
{
	int err = cycles(1);

	set(X, get(image->drive[X].data));
	commands[X].control = GO;
	commands[V].control = GO;
	return err ?: cycles(10);
}

static int advance(unsigned int count)
{
	int err = 0;

	while (!err && count--) {
		set(X, (int32_t)((uint32_t)get(image->drive[X].sent) + SPEED));
		err = cycles(1);
	}
	return err;
}

/* Both drives at speed, with the model's counts begun anew. */
static int set_moving(const char *ring_keys, const char *drive_keys)
{
	int err = rig_up(GUARDED_RING, ring_keys, drive_keys) ?: claim() ?: enable();

	set(V, 10000000);
	err = err ?: advance(100);
	rig_door("clear");
	return err;
}

RIG_FIXTURE(guard, "generic@1-2,position=123456")

RIG_TEST(guard, a_disabled_drive_gets_its_own_position_and_no_speed)
{
	ASSERT_OK(rig_up(GUARDED_RING, "", ""));
	ASSERT_OK(claim());
	set(X, 999999);
	set(V, 999999);
	ASSERT_OK(cycles(5));
	EXPECT_EQ(START, rig_seen(1, "position_command"));
	EXPECT_EQ(0, rig_seen(2, "velocity_command"));

	rig_door("move 1 5000");
	ASSERT_OK(cycles(5));
	EXPECT_EQ(START + 5000, rig_seen(1, "position_command"));
}

RIG_TEST(guard, an_enable_with_a_far_set_point_is_not_sent)
{
	ASSERT_OK(rig_up(GUARDED_RING, "", ""));
	ASSERT_OK(claim());
	set(X, START + MAX_STEP + 1);
	commands[X].control = GO;
	ASSERT_OK(cycles(20));
	EXPECT_EQ(SERCOS_STOP_MAX_STEP, image->drive[X].stop);
	EXPECT_EQ(0, rig_seen(1, "enables"));
	EXPECT_EQ(START, rig_seen(1, "position"));
}

RIG_TEST(guard, a_step_past_max_step_stops_that_drive_alone)
{
	ASSERT_OK(set_moving("", ""));
	set(X, get(image->drive[X].sent) + MAX_STEP);
	ASSERT_OK(cycles(1));
	EXPECT_EQ(0, image->drive[X].stop);

	set(X, get(image->drive[X].sent) + MAX_STEP + 1);
	ASSERT_OK(cycles(300));
	EXPECT_EQ(SERCOS_STOP_MAX_STEP, image->drive[X].stop);
	EXPECT_GE(MAX_STEP, rig_seen(1, "max_step"));
	EXPECT_EQ(1, rig_seen(2, "following"));
	EXPECT_TRUE(machine_was_braked(1));
}

RIG_TEST(guard, max_step_defaults_to_what_the_scaling_suggests)
{
	ASSERT_OK(rig_up(RING_1MS AXES_XY "S-0-0076 = 1\n"));
	EXPECT_EQ(360000, rig_drive(1).max_step);
	EXPECT_EQ(50000, rig_drive(2).max_step);
}

RIG_TEST(guard, a_late_commit_is_counted_and_bridged)
{
	ASSERT_OK(set_moving("", ""));
	ASSERT_OK(advance(5));
	ASSERT_OK(miss(2));
	ASSERT_OK(advance(5));
	ASSERT_OK(miss(2));
	ASSERT_OK(advance(5));

	EXPECT_EQ(4, image->missed);
	EXPECT_EQ(0, image->drive[X].stop);
	EXPECT_EQ(0, rig_seen(1, "repeats"));
	EXPECT_EQ(0, rig_seen(1, "irregular"));
	EXPECT_EQ(0, rig_seen(2, "changes"));
}

RIG_TEST(guard, the_deadline_in_the_image_is_the_true_one)
{
	ASSERT_OK(set_moving("", ""));
	for (int late = 0; late <= 1; late++) {
		int64_t when = image->deadline + (late ? 1000 : -15000);
		struct timespec until = { when / 1000000000, when % 1000000000 };

		clock_nanosleep(CLOCK_MONOTONIC, TIMER_ABSTIME, &until, NULL);
		ASSERT_OK(advance(1));
		EXPECT_EQ(late, image->missed);
	}
}

RIG_TEST(guard, the_watchdog_stops_every_drive)
{
	ASSERT_OK(set_moving("watchdog = 5", ""));
	ASSERT_OK(miss(4));
	EXPECT_EQ(0, image->drive[X].stop);
	ASSERT_OK(miss(1));
	EXPECT_EQ(SERCOS_STOP_WATCHDOG, image->drive[X].stop);
	EXPECT_EQ(SERCOS_STOP_WATCHDOG, image->drive[V].stop);

	EXPECT_TRUE(machine_was_braked(1));
	EXPECT_TRUE(machine_was_braked(2));
	EXPECT_EQ(4, rig_seen(1, "phase"));
	EXPECT_EQ(5, rig_status().missed);
}

RIG_TEST(guard, only_a_reset_and_a_new_enable_move_a_stopped_drive)
{
	ASSERT_OK(set_moving("", ""));
	usleep(500000);

	/* Neither a new enable alone, */
	commands[V].control = 0;
	ASSERT_OK(cycles(3));
	commands[V].control = GO;
	ASSERT_OK(cycles(20));
	EXPECT_EQ(0, rig_seen(2, "enables"));

	/* nor a reset alone. */
	ASSERT_OK(sercos_reset(rig.ring, 2, &rig.error));
	ASSERT_OK(cycles(20));
	EXPECT_EQ(0, image->drive[V].stop);
	EXPECT_EQ(0, rig_seen(2, "enables"));

	commands[V].control = 0;
	ASSERT_OK(cycles(1));
	commands[V].control = GO;
	ASSERT_OK(cycles(20));
	EXPECT_EQ(1, rig_seen(2, "enables"));
	EXPECT_EQ(0, rig_seen(1, "enables"));
}

RIG_TEST(guard, an_enable_does_not_survive_a_run_up)
{
	ASSERT_OK(set_moving("", ""));
	ASSERT_OK(sercos_down(rig.ring, &rig.error));
	ASSERT_OK(sercos_set_phase(rig.ring, 4, &rig.error));
	last.generation = image->generation;
	ASSERT_OK(cycles(20));
	EXPECT_EQ(0, rig_seen(2, "enables"));
}

RIG_TEST(guard, closing_the_device_stops_the_drives_at_once)
{
	uint64_t cycle;

	ASSERT_OK(set_moving("watchdog = 1000", ""));
	cycle = rig_key(rig_door("ring"), "cycle");
	munmap((void *)image, sizeof(*image));
	munmap(commands, SERCOS_MAX_DRIVES * sizeof(*commands));
	close(device);
	EXPECT_TRUE(machine_was_braked(1));
	EXPECT_TRUE(machine_was_braked(2));
	EXPECT_NEAR(cycle, rig_key(rig_door("controls 1"), "cycle"), 2);
	EXPECT_EQ(SERCOS_STOP_OWNER_GONE, rig_drive(1).stop);
}

RIG_TEST(guard, a_step_down_brakes_first)
{
	ASSERT_OK(set_moving("watchdog = 1000", ""));
	ASSERT_OK(sercos_down(rig.ring, &rig.error));
	EXPECT_TRUE(machine_was_braked(2));
}

RIG_TEST(guard, a_class_1_error_stops_the_others)
{
	ASSERT_OK(set_moving("watchdog = 1000", ""));
	rig_door("fault 1 0x0004");
	ASSERT_OK(advance(3));
	EXPECT_EQ(SERCOS_STOP_CLASS1, image->drive[X].stop);
	EXPECT_EQ(SERCOS_STOP_OTHER_DRIVE, image->drive[V].stop);
	EXPECT_TRUE(machine_was_braked(2));

	EXPECT_NE(0, sercos_reset(rig.ring, 1, &rig.error));
	EXPECT_TRUE(rig_drive(1).fault);
	rig_door("fault 1 0");
	ASSERT_OK(sercos_reset(rig.ring, 1, &rig.error));
	EXPECT_FALSE(rig_drive(1).fault);
}

RIG_TEST(guard, the_position_may_pass_the_modulo_limit)
{
	ASSERT_OK(set_moving("", "S-0-0076 = 0x82"));
	EXPECT_EQ(3600000, rig_drive(1).modulo);
	for (int i = 0; i < 200; i++) {
		ASSERT_OK(advance(1));
		ASSERT_OK(miss(1));
	}
	EXPECT_EQ(0, image->drive[X].stop);
	EXPECT_EQ(0, rig_seen(1, "irregular"));
	EXPECT_EQ((START + 500 * SPEED) % 3600000, rig_seen(1, "position_command"));
}

RIG_TEST(guard, the_position_may_pass_two_to_the_31)
{
	rig_door("move 1 %d", INT32_MAX - START - 105 * SPEED);
	ASSERT_OK(set_moving("", ""));
	ASSERT_OK(advance(20));
	EXPECT_EQ(0, image->drive[X].stop);
	EXPECT_GT(0, get(image->drive[X].sent));
}

static void set_torque_limit(int16_t limit)
{
	memcpy(commands[X].data + sizeof(int32_t), &limit, sizeof(limit));
}

RIG_TEST(guard, other_commands_are_held_from_a_refused_commit_until_standstill)
{
	ASSERT_OK(rig_up(GUARDED_RING, "", "command = S-0-0047, S-0-0092"));
	ASSERT_OK(claim());
	set_torque_limit(2000);
	ASSERT_OK(enable());
	ASSERT_OK(advance(100));
	rig_door("clear");

	/* Without torque it would coast for seconds. */
	set_torque_limit(0);
	set(X, 0);
	ASSERT_OK(cycles(3));
	EXPECT_EQ(SERCOS_STOP_MAX_STEP, image->drive[X].stop);
	EXPECT_EQ(2000, rig_key(rig_door("get 1 S-0-0092"), "value"));
	ASSERT_OK(cycles(100));
	EXPECT_TRUE(machine_was_braked(1));
}

RIG_TEST(guard, bit_14_outlasts_an_enable_that_the_status_does_not_show_yet)
{
	ASSERT_OK(rig_up(GUARDED_RING, "", ""));
	ASSERT_OK(claim());
	ASSERT_OK(cycles(1));
	set(X, START);
	commands[X].control = GO;
	ASSERT_OK(call(SERCOS_CYCLE_COMMIT | SERCOS_CYCLE_NOWAIT));
	ASSERT_OK(ioctl(device, SERCOS_IOC_RELEASE));
	ASSERT_OK(miss(1));
	for (int i = 0; i < 4; i++) {
		ASSERT_OK(miss(1));
		EXPECT_EQ(SERCOS_CONTROL_ENABLE, rig_seen(1, "control") & GO);
	}
	ASSERT_OK(miss(10));
	EXPECT_EQ(0, rig_seen(1, "control") & GO);
}

RIG_TEST(guard, the_command_refers_to_the_encoder_of_the_mode)
{
	ASSERT_OK(rig_up(GUARDED_RING, "", "mode1 = position-external"));
	ASSERT_OK(claim());
	ASSERT_OK(cycles(2));
	EXPECT_FALSE(image->drive[X].flags & SERCOS_FEEDBACK_EXTERNAL);
	commands[X].control = 0x0100;
	ASSERT_OK(cycles(2));
	EXPECT_TRUE(image->drive[X].flags & SERCOS_FEEDBACK_EXTERNAL);
}

RIG_TEST(guard, a_position_mode_needs_its_command_and_its_feedback)
{
	EXPECT_FAILS(EINVAL, rig_up(GUARDED_RING, "", "feedback = S-0-0053"));
	EXPECT_SAYS("drive 1 (X): S-0-0032: this position mode needs");

	/* Also one that the ring file does not know of. */
	ASSERT_OK(rig_up_to(2, GUARDED_RING, "", ""));
	ASSERT_OK(sercos_write_int(rig.ring, 2, S(33), 3, &rig.error));
	ASSERT_OK(sercos_set_phase(rig.ring, 4, &rig.error));
	ASSERT_OK(claim());
	ASSERT_OK(enable());
	commands[V].control = GO | 0x0100;
	ASSERT_OK(cycles(3));
	EXPECT_EQ(SERCOS_STOP_MODE, image->drive[V].stop);
	EXPECT_EQ(0, rig_seen(2, "control") & 0x0100);
}

RIG_TEST(guard, a_feedback_that_mirrors_the_command_is_refused)
{
	EXPECT_FAILS(EINVAL, rig_up(GUARDED_RING, "", "S-0-0055 = 0x0001"));
	EXPECT_SAYS("drive 1 (X): S-0-0055: 0x0001 inverts only one");
	ASSERT_OK(rig_up(GUARDED_RING, "", "S-0-0055 = 0x0005"));
	EXPECT_FAILS(EBUSY, sercos_write_int(rig.ring, 1, S(55), 1, &rig.error));
	EXPECT_FAILS(EBUSY, sercos_write_int(rig.ring, 1, S(103), 1000, &rig.error));
	EXPECT_SAYS("the position scaling is fixed in CP4");
}

/* Keep the cycle going until a request has ended. */
static int await(struct sercos_request *request)
{
	int ret;

	while ((ret = sercos_request_wait(request, 0, &rig.error)) == -EINPROGRESS)
		cycles(1);
	sercos_request_free(request);
	return ret;
}

static int start_homing(void)
{
	struct sercos_request *request;
	int err = sercos_exec_async(rig.ring, 1, S(148), SERCOS_ACTION_START, 0, &request,
				    &rig.error);

	return err ?: await(request);
}

RIG_TEST(guard, homing_cannot_take_the_axis_from_its_owner)
{
	ASSERT_OK(rig_up(GUARDED_RING, "", ""));
	ASSERT_OK(claim());
	ASSERT_OK(enable());
	EXPECT_FAILS(EBUSY, start_homing());
	EXPECT_SAYS("S-0-0148: the command would take the axis");

	commands[X].flags = SERCOS_COMMAND_TRACK;
	ASSERT_OK(cycles(1));
	ASSERT_OK(start_homing());

	/* The owner forgets, and holds a position that the axis is leaving. */
	commands[X].flags = 0;
	ASSERT_OK(cycles(20));
	EXPECT_TRUE(image->drive[X].flags & SERCOS_FEEDBACK_TRACKING);
	EXPECT_NE(START, get(image->drive[X].sent));
	EXPECT_EQ(get(image->drive[X].data), get(image->drive[X].sent));

	ASSERT_OK(ioctl(device, SERCOS_IOC_RELEASE));
	EXPECT_EQ(1, rig_seen(1, "commands"));
	ASSERT_OK(sercos_reset(rig.ring, 1, &rig.error));
	EXPECT_EQ(0, rig_seen(1, "commands"));
}

RIG_TEST(guard, a_mirrored_feedback_counts_in_every_mode)
{
	EXPECT_FAILS(
		EINVAL,
		rig_up(RING_1MS
		       "[drive]\naddress = 1\nmode = position-external\nmode1 = position\nS55 = 4\n"));
	EXPECT_SAYS("S-0-0055: 0x0004 inverts only one");

	ASSERT_OK(rig_up_to(2, GUARDED_RING, "", "feedback = S51, S53\nS-0-0055 = 8"));
	ASSERT_OK(sercos_write_int(rig.ring, 1, S(33), 4, &rig.error));
	ASSERT_OK(sercos_set_phase(rig.ring, 4, &rig.error));
	ASSERT_OK(claim());
	set(X, -START);
	commands[X].control = GO | 0x0100;
	ASSERT_OK(cycles(10));
	EXPECT_EQ(SERCOS_STOP_MODE, image->drive[X].stop);
	EXPECT_EQ(0, rig_seen(1, "enables"));
}

RIG_TEST(guard, a_late_commit_that_ends_the_tracking_is_bridged_from_its_own_position)
{
	int64_t when;

	ASSERT_OK(rig_up(GUARDED_RING, "", ""));
	ASSERT_OK(claim());
	commands[X].flags = SERCOS_COMMAND_TRACK;
	ASSERT_OK(enable());

	when = image->deadline + 1000;
	clock_nanosleep(CLOCK_MONOTONIC, TIMER_ABSTIME,
			&(struct timespec){ when / 1000000000, when % 1000000000 }, NULL);
	commands[X].flags = 0;
	set(X, START + SPEED);
	ASSERT_OK(cycles(1));
	ASSERT_OK(miss(1));
	EXPECT_EQ(2, image->missed);
	EXPECT_EQ(START + SPEED, rig_seen(1, "position_command"));
}

RIG_TEST(guard, a_request_is_judged_again_when_its_turn_comes)
{
	struct sercos_request *list, *mode, *homing;
	const uint16_t velocity = 2;

	ASSERT_OK(rig_up(GUARDED_RING, "", ""));
	ASSERT_OK(claim());
	ASSERT_OK(sercos_read_async(rig.ring, 1, S(17), SERCOS_ELEMENT_DATA, 0, &list, &rig.error));
	ASSERT_OK(sercos_write_async(rig.ring, 1, S(32), SERCOS_ELEMENT_DATA, 0, &velocity,
				     sizeof(velocity), &mode, &rig.error));
	ASSERT_OK(sercos_exec_async(rig.ring, 1, S(148), SERCOS_ACTION_START, 0, &homing,
				    &rig.error));
	ASSERT_OK(enable());

	ASSERT_OK(await(list));
	EXPECT_FAILS(EBUSY, await(mode));
	EXPECT_FAILS(EBUSY, await(homing));
	EXPECT_FALSE(image->drive[X].flags & SERCOS_FEEDBACK_TRACKING);
	EXPECT_EQ(3, rig_key(rig_door("get 1 S-0-0032"), "value"));
	EXPECT_EQ(0, rig_seen(1, "commands"));
}

RIG_TEST(guard, a_reset_does_not_lift_a_stop_that_came_after_it)
{
	struct sercos_request *request;

	ASSERT_OK(rig_up(GUARDED_RING, "", ""));
	ASSERT_OK(claim());
	ASSERT_OK(cycles(1));
	ASSERT_OK(sercos_reset_async(rig.ring, 1, &request, &rig.error));
	set(X, START + 2 * MAX_STEP);
	commands[X].control = GO;
	ASSERT_OK(cycles(2));
	commands[X].control = 0;

	EXPECT_FAILS(EBUSY, await(request));
	EXPECT_SAYS("stopped again");
	EXPECT_EQ(SERCOS_STOP_MAX_STEP, image->drive[X].stop);
}

RIG_TEST(guard, the_application_cannot_reach_the_service_bits)
{
	int64_t steps;

	ASSERT_OK(rig_up(GUARDED_RING, "", ""));
	ASSERT_OK(claim());
	steps = rig_seen(1, "steps");
	for (unsigned int i = 0; i < 64; i++) {
		commands[X].control = i;
		ASSERT_OK(cycles(1));
	}
	EXPECT_EQ(steps, rig_seen(1, "steps"));

	EXPECT_EQ(MAP_FAILED,
		  mmap(NULL, 4096, PROT_WRITE, MAP_SHARED, device, SERCOS_MMAP_FEEDBACK));
	EXPECT_EQ(-1, mprotect((void *)image, 4096, PROT_READ | PROT_WRITE));
	commands[X].reserved = 1;
	EXPECT_EQ(-EINVAL, cycles(1));
}

TEST_HARNESS_MAIN
