// SPDX-License-Identifier: GPL-2.0
/*
 * What the library adds to the kernel's cycle and requests. Ring 0 must be free.
 */
#include <poll.h>
#include <sched.h>
#include <spawn.h>

#include <sercos/sercos.h>

#include "kselftest_harness.h"

#define TIMEOUT_MS 2000
#define REQUESTS   500

static const char both[] = "[drive X]\naddress = 1\n[drive Y]\naddress = 2\nmode = torque\n";
static const char swapped[] = "[drive Y]\naddress = 2\nmode = velocity\n[drive X]\naddress = 1\n";

static struct sercos_error error;

static int sim(const char *verb, const char *argument)
{
	const char *const argv[] = { "sercos", "sim", verb, argument, NULL };
	int status = -1;
	pid_t pid;

	if (!posix_spawnp(&pid, argv[0], NULL, NULL, (char *const *)argv, environ))
		waitpid(pid, &status, 0);
	return status;
}

static int up(struct sercos_ring *ring, const char *text)
{
	struct sercos_config *config;
	int ret = sercos_config_parse(text, strlen(text), NULL, &config, &error);

	if (ret)
		return ret;
	ret = sercos_up(ring, config, 4, &error);
	sercos_config_free(config);
	return ret;
}

static int cycle(struct sercos_loop *loop, int count)
{
	int ret = 0;

	while (!ret && count--)
		ret = sercos_loop_cycle(loop, &error);
	return ret;
}

FIXTURE(library) {
	struct sercos_ring *ring;
	struct sercos_loop *loop;
	struct sercos_drive *x, *y;
};

FIXTURE_SETUP(library)
{
	struct sched_param priority = { .sched_priority = 40 };

	ASSERT_EQ(0, sim("up", "generic@1-2,position=123456"));
	ASSERT_EQ(0, mlockall(MCL_CURRENT | MCL_FUTURE));
	ASSERT_EQ(0, sched_setscheduler(0, SCHED_FIFO, &priority));
	ASSERT_EQ(0, sercos_open(0, &self->ring, &error));

	/* Claimed before there is a layout. */
	ASSERT_EQ(0, sercos_claim(self->ring, &self->loop, &error));
	ASSERT_EQ(-ENETDOWN, cycle(self->loop, 1));
	ASSERT_EQ(0, up(self->ring, both));
	ASSERT_EQ(-ESTALE, cycle(self->loop, 1));
	ASSERT_EQ(0, sercos_loop_refresh(self->loop, &error));
	self->x = sercos_loop_drive_named(self->loop, "x");
	self->y = sercos_loop_drive(self->loop, 2);
}

FIXTURE_TEARDOWN(library)
{
	sercos_loop_close(self->loop);
	sercos_close(self->ring);
	EXPECT_EQ(0, sim("down", "-r0"));
}

TEST_F(library, an_enable_forgets_earlier_set_points)
{
	ASSERT_EQ(0, sercos_drive_set_position(self->x, 0));
	ASSERT_EQ(0, sercos_drive_set_torque(self->y, 500));
	ASSERT_EQ(0, sercos_loop_enable_all(self->loop, TIMEOUT_MS, &error));
	ASSERT_EQ(0, cycle(self->loop, 50));
	EXPECT_EQ(123456, sercos_drive_position(self->x));
	EXPECT_EQ(123456, sercos_drive_position(self->y));
	EXPECT_EQ(-ERANGE, sercos_drive_set_torque(self->y, 32768));
	EXPECT_EQ(-ENOENT, sercos_drive_set_torque(self->x, 1));

	ASSERT_EQ(0, sercos_loop_disable_all(self->loop, TIMEOUT_MS, &error));
	EXPECT_EQ(0, sercos_drive_sent_control(self->x));
}

TEST_F(library, a_stop_needs_a_reset_and_a_new_enable)
{
	ASSERT_EQ(0, sercos_loop_enable_all(self->loop, TIMEOUT_MS, &error));
	usleep(100000);
	EXPECT_EQ(-EIO, sercos_drive_enable(self->x, &error));
	EXPECT_NE(NULL, strstr(error.message, "drive 1 (X) is stopped"));

	/* No snapshot ever shows the stop, and both drives still have their old enable. */
	ASSERT_EQ(0, sercos_reset(self->ring, 1, &error));
	ASSERT_EQ(0, sercos_reset(self->ring, 2, &error));
	ASSERT_EQ(0, sercos_drive_enable(self->x, &error));
	ASSERT_EQ(0, cycle(self->loop, 100));
	EXPECT_TRUE(sercos_drive_is_enabled(self->x));
	EXPECT_TRUE(sercos_drive_is_off(self->y));
}

TEST_F(library, handles_outlast_a_run_up)
{
	struct sercos_field *torque = sercos_drive_command(self->y, SERCOS_S(0, 80));
	struct sercos_field *position = sercos_drive_command(self->x, SERCOS_S(0, 47));

	ASSERT_EQ(0, sercos_field_set(torque, 0));
	ASSERT_EQ(0, up(self->ring, swapped));
	ASSERT_EQ(-ESTALE, cycle(self->loop, 1));
	ASSERT_EQ(0, sercos_loop_refresh(self->loop, &error));

	EXPECT_EQ(self->x, sercos_loop_drive_at(self->loop, 1));
	EXPECT_EQ(-ENOENT, sercos_field_set(torque, 0));
	ASSERT_EQ(0, sercos_loop_enable_all(self->loop, TIMEOUT_MS, &error));
	ASSERT_EQ(0, sercos_field_set(position, 124000));
	ASSERT_EQ(0, cycle(self->loop, 500));
	EXPECT_GE(1, llabs(sercos_drive_position(self->x) - 124000));
	EXPECT_EQ(123456, sercos_drive_position(self->y));
}

TEST_F(library, owner_and_observer_can_poll)
{
	struct pollfd ready = { .fd = sercos_loop_fd(self->loop), .events = POLLIN };
	struct sercos_loop *observer;

	ASSERT_EQ(-EBUSY, sercos_claim(self->ring, &observer, &error));
	ASSERT_EQ(0, sercos_observe(self->ring, &observer, &error));
	ASSERT_EQ(0, cycle(self->loop, 1));
	for (int i = 0; i < 20; i++) {
		uint64_t last = sercos_loop_number(self->loop);

		ASSERT_EQ(0, sercos_loop_commit(self->loop, &error));
		ASSERT_EQ(1, poll(&ready, 1, TIMEOUT_MS));
		ASSERT_EQ(0, sercos_loop_fetch(self->loop, &error));
		ASSERT_LT(last, sercos_loop_number(self->loop));
	}
	ASSERT_EQ(0, cycle(observer, 1));
	EXPECT_LE(sercos_loop_number(self->loop), sercos_loop_number(observer));
	EXPECT_EQ(123456, sercos_drive_position(sercos_loop_drive(observer, 1)));
	EXPECT_EQ(-EPERM, sercos_drive_enable(sercos_loop_drive(observer, 1), &error));
	sercos_loop_close(observer);
}

TEST_F(library, results_wait_until_they_are_fetched)
{
	static struct sercos_request *requests[REQUESTS];
	int64_t last;

	ASSERT_EQ(0, sercos_write_int(self->ring, 1, SERCOS_P(0, 2), -1234, &error));
	for (int i = 0; i < REQUESTS; i++)
		ASSERT_EQ(0, sercos_read_async(self->ring, 1, SERCOS_P(0, 2), SERCOS_ELEMENT_DATA,
					       0, &requests[i], &error));
	ASSERT_EQ(0, sercos_request_cancel(requests[REQUESTS - 1], &error));
	/* This one queues behind them all. */
	ASSERT_EQ(0, sercos_read_int(self->ring, 1, SERCOS_P(0, 2), &last, &error));
	EXPECT_EQ(-1234, last);

	for (int i = 0; i < REQUESTS - 1; i++) {
		ASSERT_EQ(0, sercos_request_wait(requests[i], TIMEOUT_MS, &error));
		ASSERT_EQ(-1234, sercos_value_int(sercos_request_value(requests[i]), 0));
		sercos_request_free(requests[i]);
	}
	EXPECT_EQ(-ECANCELED, sercos_request_wait(requests[REQUESTS - 1], TIMEOUT_MS, &error));
	EXPECT_EQ(SERCOS_REASON_CANCELLED, sercos_error_reason(&error));
	sercos_request_free(requests[REQUESTS - 1]);
}

TEST_HARNESS_MAIN
