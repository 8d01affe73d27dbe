// SPDX-License-Identifier: GPL-2.0
/*
 * Others try their luck while an owner turns an axis. None moves a drive or costs a cycle.
 */
#include <fcntl.h>
#include <grp.h>
#include <sched.h>
#include <sys/ioctl.h>
#include <sys/mman.h>

#include "dice.h"
#include "rig_harness.h"
#include "spin.h"
#include "wire.h"

#define NOBODY	      65534
#define COMMAND_BYTES (SERCOS_MAX_DRIVES * sizeof(struct sercos_command))
/* More than a ring takes from all its callers together. */
#define FLOOD 3000

/* For the other process, which is not the harness's. */
#define CHECK(condition)                                                                   \
	do {                                                                               \
		if (!(condition)) {                                                        \
			fprintf(stderr, "# line %d: not %s; errno %d; %s; %s\n", __LINE__, \
				#condition, errno, rig.error.message, wire_sentence);      \
			_exit(EPROTO);                                                     \
		}                                                                          \
	} while (0)

static struct sercos_command *former_commands;
static int former_owner;
static gid_t operators;

RIG_FIXTURE(access, "generic@1-2")

static void expect_harmless(struct __test_metadata *_metadata, int (*attempt)(void))
{
	const struct group *group = getgrnam("sercos");
	struct spun spun;

	ASSERT_NE(NULL, group);
	operators = group->gr_gid;
	ASSERT_OK(spin_up());
	EXPECT_EQ(0, spin_during(attempt, &spun));
	EXPECT_EQ(0, spun.error);
	EXPECT_EQ(0, spun.missed);
	EXPECT_TRUE(spin_went_on(model_door_open(rig.id)));
	EXPECT_EQ(0, rig_seen(2, "enables"));
	EXPECT_EQ(0, rig_seen(2, "position_command"));
	EXPECT_EQ(0, rig_seen(1, "writes") + rig_seen(2, "writes"));
}

static void become_nobody(bool in_group)
{
	CHECK(!setgroups(in_group, &operators) && !setgid(NOBODY) && !setuid(NOBODY));
}

static int open_device(int flags)
{
	char path[32];

	snprintf(path, sizeof(path), "/dev/sercos%u", rig.id);
	return open(path, flags);
}

static int commit(int device)
{
	const struct sercos_image *image =
		mmap(NULL, sizeof(*image), PROT_READ, MAP_SHARED, device, SERCOS_MMAP_FEEDBACK);
	struct sercos_cycle cycle = { .flags = SERCOS_CYCLE_COMMIT };

	CHECK(image != MAP_FAILED);
	cycle.cycle = image->cycle;
	cycle.generation = image->generation;
	return ioctl(device, SERCOS_IOC_CYCLE, &cycle) ? -errno : 0;
}

static void *map_commands(int device)
{
	return mmap(NULL, COMMAND_BYTES, PROT_READ | PROT_WRITE, MAP_SHARED, device,
		    SERCOS_MMAP_COMMAND);
}

/* By the kernel's own list, so that a new command is refused until it is named here. */
static void check_only_status_is_open(int access)
{
	unsigned int refused = 0;

	for (unsigned int command = 1; command <= SERCOS_CMD_MAX; command++) {
		if (!wire_policy(command) || command == SERCOS_CMD_RING_GET ||
		    command == SERCOS_CMD_DRIVE_GET || command == SERCOS_CMD_REQUEST_CANCEL)
			continue;
		CHECK(wire_call(wire_request(command, rig.id, access)) == -EACCES);
		CHECK(strstr(wire_sentence, "group sercos"));
		refused++;
	}
	CHECK(refused >= 8);
	CHECK(!wire_call(wire_request(SERCOS_CMD_RING_GET, rig.id, -1)));
}

static bool names_the_right(int err)
{
	return err == -EACCES && strstr(rig.error.message, "/dev/sercos") &&
	       strstr(rig.error.message, "group 'sercos'");
}

static int as_outsider(void)
{
	struct sercos_loop *loop;
	int64_t value;

	become_nobody(false);
	CHECK(!sercos_open(rig.id, &rig.ring, &rig.error));
	CHECK(rig_status().phase == 4 && rig_drive(1).enabled);
	CHECK(names_the_right(sercos_read_int(rig.ring, 1, S(2), &value, &rig.error)));
	CHECK(names_the_right(sercos_write_int(rig.ring, 1, P(1), 20, &rig.error)));
	CHECK(names_the_right(sercos_down(rig.ring, &rig.error)));
	CHECK(names_the_right(sercos_claim(rig.ring, &loop, &rig.error)));
	CHECK(names_the_right(sercos_observe(rig.ring, &loop, &rig.error)));
	check_only_status_is_open(-1);
	check_only_status_is_open(open("/dev/null", O_RDWR));
	return 0;
}

RIG_TEST(access, a_user_outside_the_group_reads_status_and_nothing_else)
{
	expect_harmless(_metadata, as_outsider);
	EXPECT_EQ(0, rig_seen(1, "steps"));
}

static int as_root_of_a_user_namespace(void)
{
	become_nobody(false);
	CHECK(!unshare(CLONE_NEWUSER));
	CHECK(open_device(O_RDONLY) < 0 && errno == EACCES);
	check_only_status_is_open(-1);
	return 0;
}

RIG_TEST(access, the_capabilities_of_a_user_namespace_count_for_nothing)
{
	expect_harmless(_metadata, as_root_of_a_user_namespace);
}

static int from_another_network(void)
{
	int device = open_device(O_RDWR);
	struct nl_msg *down = wire_request(SERCOS_CMD_RING_DOWN, rig.id, device);

	CHECK(!unshare(CLONE_NEWNET));
	CHECK(wire_call(down) == -ENOENT);
	CHECK(sercos_open(rig.id, &rig.ring, &rig.error) == -ENOENT);
	CHECK(strstr(rig.error.message, "container"));
	return 0;
}

RIG_TEST(access, another_network_namespace_has_no_family)
{
	expect_harmless(_metadata, from_another_network);
}

static int as_second_owner(void)
{
	struct sercos_loop *loop;
	int device;

	become_nobody(true);
	CHECK(!sercos_open(rig.id, &rig.ring, &rig.error));
	CHECK(sercos_claim(rig.ring, &loop, &rig.error) == -EBUSY);
	CHECK(strstr(rig.error.message, "already has an owner, process"));
	CHECK(rig_up(SPIN_RING) == -EBUSY);

	device = open_device(O_RDWR);
	CHECK(ioctl(device, SERCOS_IOC_CLAIM) && errno == EBUSY);
	CHECK(ioctl(device, SERCOS_IOC_RELEASE) && errno == EPERM);
	CHECK(map_commands(device) == MAP_FAILED && errno == EPERM);
	CHECK(commit(device) == -EPERM);
	return close(device);
}

RIG_TEST(access, a_second_owner_is_refused)
{
	expect_harmless(_metadata, as_second_owner);
}

static int as_observer(void)
{
	void *image;
	int device;

	become_nobody(true);
	device = open_device(O_RDONLY);
	CHECK(ioctl(device, SERCOS_IOC_CLAIM) && errno == EBADF);
	CHECK(commit(device) == -EPERM);
	check_only_status_is_open(device);

	/* Not even a descriptor for writing gives a way to write the feedback. */
	device = open_device(O_RDWR);
	image = mmap(NULL, 4096, PROT_READ, MAP_SHARED, device, SERCOS_MMAP_FEEDBACK);
	CHECK(image != MAP_FAILED && mprotect(image, 4096, PROT_READ | PROT_WRITE));
	CHECK(read(open("/dev/zero", O_RDONLY), image, 4096) < 0 && errno == EFAULT);
	CHECK(mmap(NULL, 4096, PROT_WRITE, MAP_SHARED, device, 0) == MAP_FAILED);
	CHECK(mmap(NULL, 4096, PROT_WRITE, MAP_PRIVATE, device, 0) == MAP_FAILED);
	CHECK(mmap(NULL, 2 * sizeof(struct sercos_image), PROT_READ, MAP_SHARED, device, 0) ==
	      MAP_FAILED);
	CHECK(mremap(image, 4096, 1 << 20, MREMAP_MAYMOVE) == MAP_FAILED);
	return 0;
}

RIG_TEST(access, an_observer_can_only_watch)
{
	expect_harmless(_metadata, as_observer);
}

static int as_former_owner(void)
{
	for (int round = 0; round < 50; round++) {
		dice_fill(former_commands, 2 * sizeof(*former_commands));
		CHECK(commit(former_owner) == -EPERM);
		usleep(3000);
	}
	return 0;
}

RIG_TEST(access, a_former_owner_scribbles_over_its_mapping_in_vain)
{
	former_owner = open_device(O_RDWR);
	ASSERT_EQ(0, ioctl(former_owner, SERCOS_IOC_CLAIM));
	former_commands = map_commands(former_owner);
	ASSERT_NE(MAP_FAILED, former_commands);
	ASSERT_EQ(0, ioctl(former_owner, SERCOS_IOC_RELEASE));
	expect_harmless(_metadata, as_former_owner);
}

/* Queue reads for the busy drive 2 until one is refused. */
static void flood(int device, unsigned int per_socket)
{
	unsigned int taken = 0;
	int fd = -1, result;

	for (; taken < FLOOD; taken++) {
		struct nl_msg *read = wire_request(SERCOS_CMD_IDN_READ, rig.id, device);

		nla_put_u8(read, SERCOS_A_ADDRESS, 2);
		nla_put_u16(read, SERCOS_A_IDN, S(2));
		nla_put_u8(read, SERCOS_A_ELEMENT, SERCOS_ELEMENT_ATTRIBUTE);
		if (!(taken % per_socket))
			fd = wire_open();
		CHECK(wire_send(fd, read) > 0);
		if (wire_receive(fd, 0, &result) && result == -EAGAIN)
			break;
	}
	CHECK(taken >= 256 && taken < FLOOD && strstr(wire_sentence, "under way"));
}

static int crowd_out(unsigned int per_socket)
{
	int device = open_device(O_RDWR), status;

	rig_door("busy 2 1");
	become_nobody(true);
	flood(device, per_socket);
	if (!fork())
		_exit(rig_read(1, S(2)) != 4000);
	CHECK(wait(&status) > 0 && !status);
	return 0;
}

static int flood_one_socket(void)
{
	return crowd_out(FLOOD);
}

RIG_TEST(access, the_requests_of_one_socket_leave_room_for_others)
{
	expect_harmless(_metadata, flood_one_socket);
}

static int flood_many_sockets(void)
{
	return crowd_out(100);
}

RIG_TEST(access, the_requests_of_one_process_leave_room_for_others)
{
	expect_harmless(_metadata, flood_many_sockets);
}

TEST_HARNESS_MAIN
