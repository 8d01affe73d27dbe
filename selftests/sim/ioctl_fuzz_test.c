// SPDX-License-Identifier: GPL-2.0
/*
 * Made-up calls on a few open files of the cycle device, and scribbles over their command areas.
 * Ownership must follow its rules, and no jump may be sent.
 */
#include <fcntl.h>
#include <poll.h>
#include <sys/ioctl.h>
#include <sys/mman.h>

#include "dice.h"
#include "rig_harness.h"

#define CALLS	      4000
#define FILES	      3
#define MAX_STEP      1000
#define COMMAND_BYTES (SERCOS_MAX_DRIVES * sizeof(struct sercos_command))
#define GO	      (SERCOS_CONTROL_ON | SERCOS_CONTROL_ENABLE | SERCOS_CONTROL_RUN)
#define FUZZED_RING                                                                        \
	RING_1MS "watchdog = 20\n[drive X]\naddress = 1\nmode = position\nmax-step = %d\n" \
		 "[drive Y]\naddress = 2\nmode = position\nmax-step = %d\n"

static struct user {
	int fd;
	bool writes;
	struct sercos_command *commands;
} users[FILES], *owner;

static const volatile struct sercos_image *image;
static char node[32];

static int call(const struct user *user, unsigned long request, void *argument)
{
	return ioctl(user->fd, request, argument) ? -errno : 0;
}

static void reopen(struct user *user)
{
	if (user->commands)
		munmap(user->commands, COMMAND_BYTES);
	if (user->fd)
		close(user->fd);
	if (owner == user)
		owner = NULL;
	*user = (struct user){ .writes = user == users || !dice_one_in(3) };
	user->fd = open(node, user->writes ? O_RDWR : O_RDONLY);
}

static void claim(struct __test_metadata *_metadata, struct user *user)
{
	int expected = !user->writes ? -EBADF : owner && owner != user ? -EBUSY : 0;

	ASSERT_EQ(expected, call(user, SERCOS_IOC_CLAIM, NULL));
	if (expected)
		return;
	owner = user;
	if (!user->commands)
		user->commands = mmap(NULL, COMMAND_BYTES, PROT_READ | PROT_WRITE, MAP_SHARED,
				      user->fd, SERCOS_MMAP_COMMAND);
	ASSERT_NE(MAP_FAILED, user->commands);
}

/* Mostly what an application might write, or the guard would stop the drive for good. */
static void scribble(struct user *user)
{
	unsigned int drive = dice_below(2);
	struct sercos_command *command = &user->commands[drive];
	/* Tracking steps back by the following error. So Y tracks, and X has its steps judged. */
	uint16_t tracks = drive ? SERCOS_COMMAND_TRACK : 0;
	uint32_t position = *(const volatile uint32_t *)image->drive[drive].sent;

	if (dice_one_in(60)) {
		dice_fill(command, sizeof(*command));
		command->flags &= ~SERCOS_COMMAND_TRACK | tracks;
		if (dice_one_in(2))
			return;
	} else {
		position += dice_one_in(40) ? dice_edge() : dice_below(2 * MAX_STEP + 1) - MAX_STEP;
		memcpy(command->data, &position, sizeof(position));
	}
	command->control = dice_one_in(10) ? dice_bits() : dice_one_in(10) ? 0 : GO;
	command->flags = dice_one_in(30) ? tracks : 0;
	command->reserved = 0;
}

static void cycle(struct __test_metadata *_metadata, struct user *user)
{
	struct sercos_cycle argument = {
		.cycle = dice_one_in(10) ? dice_edge() : image->cycle,
		.generation = dice_one_in(20) ? dice_edge() : image->generation,
		.flags = dice_one_in(5) ? dice_below(8) : SERCOS_CYCLE_COMMIT,
		.reserved = { dice_one_in(50), dice_one_in(50) },
	};
	bool commits = argument.flags & SERCOS_CYCLE_COMMIT;
	int result = call(user, SERCOS_IOC_CYCLE, &argument);

	if (argument.flags > 3 || argument.reserved[0] || argument.reserved[1]) {
		ASSERT_EQ(-EINVAL, result);
	} else if (argument.generation != image->generation) {
		ASSERT_EQ(-ESTALE, result);
	} else if (commits && user != owner) {
		ASSERT_EQ(-EPERM, result);
	} else {
		/* A scribble may have hit what is reserved. */
		ASSERT_TRUE(!result || (commits && result == -EINVAL));
	}
}

static void call_nonsense(struct __test_metadata *_metadata, const struct user *user)
{
	unsigned long request = _IOC(dice_below(4), SERCOS_IOC_MAGIC, dice_below(0x80),
				     dice_below(1 << _IOC_SIZEBITS));
	struct pollfd events = { .fd = user->fd, .events = (short)dice_bits() };

	ASSERT_EQ(-ENOTTY, call(user, request, NULL));
	ASSERT_EQ(-EFAULT, call(user, SERCOS_IOC_CYCLE, NULL));
	ASSERT_LE(0, poll(&events, 1, 0));
}

static void map_nonsense(struct __test_metadata *_metadata, const struct user *user)
{
	off_t offset = DICE_PICK(SERCOS_MMAP_FEEDBACK, SERCOS_MMAP_COMMAND, dice_edge() << 12);
	size_t size = DICE_PICK(1, COMMAND_BYTES, sizeof(*image), 1 + dice_below(1 << 18));
	int protection = dice_one_in(2) ? PROT_READ : PROT_READ | PROT_WRITE;
	volatile uint8_t *area = mmap(NULL, size, protection,
				      dice_one_in(5) ? MAP_PRIVATE : MAP_SHARED, user->fd, offset);

	if (area == MAP_FAILED)
		return;
	ASSERT_TRUE(offset == SERCOS_MMAP_COMMAND ? user == owner :
						    !offset && protection == PROT_READ);
	ASSERT_GT((offset ? COMMAND_BYTES : sizeof(*image)) + 4096, size);
	(void)area[size - 1];
	munmap((void *)area, size);
}

static void act(struct __test_metadata *_metadata)
{
	struct user *user = owner && !dice_one_in(4) ? owner : &users[dice_below(FILES)];
	unsigned int choice = dice_below(200);

	if (choice < 1) {
		reopen(user);
	} else if (choice < 2) {
		ASSERT_EQ(user == owner ? 0 : -EPERM, call(user, SERCOS_IOC_RELEASE, NULL));
		owner = user == owner ? NULL : owner;
	} else if (choice < 6) {
		sercos_reset(rig.ring, 1 + dice_below(2), NULL);
	} else if (choice < 20) {
		claim(_metadata, user);
	} else if (choice < 30) {
		call_nonsense(_metadata, user);
	} else if (choice < 45) {
		map_nonsense(_metadata, user);
	} else if (choice < 120 && user->commands) {
		scribble(user);
	} else {
		cycle(_metadata, user);
	}
}

RIG_FIXTURE(device, "generic@1-2")

RIG_TEST(device, made_up_calls)
{
	dice_start();
	ASSERT_OK(rig_up(FUZZED_RING, MAX_STEP, MAX_STEP));
	/* An owner may take bit 14 away at any speed, and the made-up control words do. */
	rig_door("expect torque_cuts 1");
	rig_door("expect torque_cuts 2");
	rig_become_real_time();
	snprintf(node, sizeof(node), "/dev/sercos%u", rig.id);
	image = mmap(NULL, sizeof(*image), PROT_READ, MAP_SHARED, open(node, O_RDONLY), 0);
	ASSERT_NE(MAP_FAILED, image);
	for (size_t i = 0; i < FILES; i++)
		reopen(&users[i]);

	for (int i = 0; i < CALLS; i++)
		act(_metadata);

	TH_LOG("the drives took %lld set-points",
	       (long long)(rig_seen(1, "setpoints") + rig_seen(2, "setpoints")));
	EXPECT_LT(0, rig_seen(1, "changes") + rig_seen(2, "changes"));
	EXPECT_GE(MAX_STEP, rig_seen(1, "max_step"));
	for (unsigned int address = 1; address <= 2; address++) {
		EXPECT_EQ(0, rig_seen(address, "missed_mdts"));
		EXPECT_EQ(4, rig_seen(address, "phase"));
	}
	EXPECT_EQ(0, rig_key(rig_door("card"), "misuses"));
}

TEST_HARNESS_MAIN
