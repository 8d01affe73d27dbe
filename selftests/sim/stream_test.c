// SPDX-License-Identifier: GPL-2.0
/*
 * The descriptor of a live recording: who gets one, slow readers, and the card's end.
 */
#include <fcntl.h>
#include <poll.h>
#include <sys/ioctl.h>
#include <sys/mman.h>

#include "count.h"
#include "machine.h"
#include "playback.h"
#include "rig_harness.h"

#define MANY_DRIVES 24

RIG_FIXTURE(stream, MACHINE_DRIVES)
RIG_FIXTURE(large, NULL)

static int open_device(int flags)
{
	char node[32];

	snprintf(node, sizeof(node), "/dev/sercos%u", rig.id);
	return open(node, flags);
}

static int ask(int device, const struct sercos_record_request *request)
{
	int fd = ioctl(device, SERCOS_IOC_RECORD, request);

	return fd < 0 ? -errno : fd;
}

static int open_live(int device)
{
	return ask(device, &(struct sercos_record_request){ .source = SERCOS_SOURCE_LIVE });
}

static ssize_t take(int fd, void *to, size_t size)
{
	ssize_t count = read(fd, to, size);

	return count < 0 ? -errno : count;
}

RIG_TEST(stream, needs_the_right_to_write_and_a_sound_request)
{
	int device = open_device(O_RDWR), fd;

	EXPECT_EQ(-EBADF, open_live(open_device(O_RDONLY)));
	EXPECT_EQ(-EFAULT, ask(device, NULL));
	EXPECT_EQ(-EINVAL, ask(device, &(struct sercos_record_request){
					       .source = SERCOS_SOURCE_LATER_FAULT + 1 }));
	EXPECT_EQ(-EINVAL, ask(device, &(struct sercos_record_request){ .reserved[2] = 1 }));

	fd = open_live(device);
	ASSERT_LE(0, fd);
	EXPECT_EQ(FD_CLOEXEC, fcntl(fd, F_GETFD));
}

RIG_TEST(stream, can_be_polled_and_read_in_any_pieces)
{
	struct pollfd ready = { .fd = open_live(open_device(O_RDWR)), .events = POLLIN };
	void *closed_page = mmap(NULL, 1, PROT_NONE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
	struct sercos_record head;

	ASSERT_EQ(0, fcntl(ready.fd, F_SETFL, O_NONBLOCK));
	EXPECT_EQ(0, poll(&ready, 1, 30));
	EXPECT_EQ(-EAGAIN, take(ready.fd, &head, sizeof(head)));

	ASSERT_OK(machine_up_to(1, "", ""));
	EXPECT_EQ(1, poll(&ready, 1, 0));
	EXPECT_EQ(-EFAULT, take(ready.fd, closed_page, sizeof(head)));
	EXPECT_EQ(0, take(ready.fd, &head, 0));
	for (size_t i = 0; i < sizeof(head); i++)
		ASSERT_EQ(1, take(ready.fd, (char *)&head + i, 1));
	EXPECT_EQ(SERCOS_RECORD_RING, head.type);
	EXPECT_EQ(sizeof(struct sercos_ring_record), head.size);
}

RIG_TEST(stream, a_waiting_reader_learns_that_the_card_has_gone)
{
	int device = open_device(O_RDWR), fd = open_live(device), status;
	pid_t reader;

	close(device);
	ASSERT_OK(machine_up_to(1, "", ""));
	reader = fork();
	if (!reader) {
		char some[4096];
		ssize_t ret;

		while ((ret = take(fd, some, sizeof(some))) > 0)
			;
		_exit(ret != -ENODEV);
	}
	usleep(50000);
	rig_remove_card();
	ASSERT_EQ(reader, waitpid(reader, &status, 0));
	EXPECT_EQ(0, status);
}

/* Each new reader has the layout repeated, which fills the stream far sooner than cycles do. */
RIG_TEST(large, a_reader_that_falls_behind_is_told_and_begins_anew)
{
	size_t layout_bytes = MANY_DRIVES * sizeof(struct sercos_drive_record);
	const struct sercos_record *record;
	struct sercos_recorder *slow;
	int device;

	ASSERT_OK(count_start(MANY_DRIVES) ?: count_up(MANY_DRIVES, 4, "cycle = 4000", ""));
	ASSERT_OK(sercos_recorder_open(rig.ring, SERCOS_SOURCE_LIVE, &slow, &rig.error));
	device = open_device(O_RDWR);
	for (size_t bytes = 0; bytes < SERCOS_LIVE_BYTES; bytes += layout_bytes)
		ASSERT_EQ(0, close(open_live(device)));

	EXPECT_FAILS(EPIPE, sercos_recorder_next(slow, 0, &record, &rig.error));
	EXPECT_SAYS("not read in time");
	usleep(100000);
	ASSERT_OK(playback_read(slow));
	EXPECT_EQ(MANY_DRIVES, playback.ring->drives);
	ASSERT_LT(10, playback.count);
	EXPECT_EQ(0, playback_lost());
}

TEST_HARNESS_MAIN
