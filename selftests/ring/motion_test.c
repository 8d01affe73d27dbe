// SPDX-License-Identifier: GPL-2.0
/*
 * The cycle: axes move as they are told, judged by what the model's drives saw.
 */
#include <poll.h>

#include "rig_harness.h"

#define RPM 10000

RIG_FIXTURE(motion, RIG_DRIVES)

static struct sercos_drive *axis(unsigned int address)
{
	return sercos_loop_drive(rig.loop, address);
}

static int enable_all(void)
{
	return rig_claim() ?: sercos_loop_enable_all(rig.loop, 5000, &rig.error);
}

RIG_TEST(motion, each_set_point_arrives_once)
{
	int64_t start[2];

	ASSERT_OK(rig_up(RING_1MS AXES_XY));
	ASSERT_OK(enable_all());
	for (int i = 0; i < 2; i++)
		start[i] = sercos_drive_position(axis(1 + i));

	for (int64_t step = 1; step <= 300; step++) {
		uint64_t cycle = sercos_loop_number(rig.loop);

		sercos_drive_set_position(axis(1), start[0] + 100 * step);
		sercos_drive_set_position(axis(2), start[1] - 70 * step);
		ASSERT_OK(rig_cycles(1));
		ASSERT_EQ(cycle + 1, sercos_loop_number(rig.loop));
		ASSERT_TRUE(sercos_drive_is_valid(axis(1)));
		/* The answer to a cycle's feedback has left in that cycle's MDT. */
		ASSERT_EQ(start[0] + 100 * step,
			  sercos_field_sent(sercos_drive_command(axis(1), S(47))));
	}
	ASSERT_OK(rig_cycles(200));
	EXPECT_NEAR(start[0] + 30000, sercos_drive_position(axis(1)), 20);
	EXPECT_EQ(0, sercos_loop_missed(rig.loop));
	ASSERT_OK(sercos_loop_disable_all(rig.loop, 5000, &rig.error));

	EXPECT_NEAR(start[1] - 21000, rig_seen(2, "position"), 20);
	for (int address = 1; address <= 2; address++) {
		EXPECT_EQ(300, rig_seen(address, "changes"));
		EXPECT_EQ(0, rig_seen(address, "repeats"));
		EXPECT_EQ(0, rig_seen(address, "irregular"));
		EXPECT_EQ(0, rig_seen(address, "torque_cuts"));
	}
}

RIG_TEST(motion, velocity_and_torque_mode)
{
	ASSERT_OK(rig_up(RING_1MS "[drive V]\naddress = 1\nmode = velocity\ntelegram = 2\n"
				  "[drive T]\naddress = 2\nmode = torque\n"));
	ASSERT_OK(enable_all());
	sercos_drive_set_velocity(axis(1), -100 * RPM);
	sercos_drive_set_torque(axis(2), 100);
	ASSERT_OK(rig_cycles(100));
	EXPECT_NEAR(-100 * RPM, sercos_drive_velocity(axis(1)), RPM);
	EXPECT_NEAR(100, sercos_drive_torque(axis(2)), 1);
	EXPECT_LT(10 * RPM, sercos_drive_velocity(axis(2)));

	ASSERT_OK(sercos_loop_disable_all(rig.loop, 5000, &rig.error));
	EXPECT_NEAR(0, rig_seen(2, "velocity"), RPM);
}

RIG_TEST(motion, halt_and_resume)
{
	ASSERT_OK(rig_up(RING_1MS "[drive V]\naddress = 1\nmode = velocity\ntelegram = 2\n"));
	ASSERT_OK(enable_all());
	sercos_drive_set_velocity(axis(1), 100 * RPM);
	ASSERT_OK(rig_cycles(50));

	sercos_drive_halt(axis(1));
	ASSERT_OK(rig_cycles(100));
	EXPECT_TRUE(sercos_drive_is_enabled(axis(1)));
	EXPECT_NEAR(0, sercos_drive_velocity(axis(1)), RPM);

	sercos_drive_resume(axis(1));
	sercos_drive_set_velocity(axis(1), 100 * RPM);
	ASSERT_OK(rig_cycles(100));
	EXPECT_NEAR(100 * RPM, sercos_drive_velocity(axis(1)), RPM);
}

RIG_TEST(motion, the_mode_changes_without_a_jump)
{
	int64_t stood;

	ASSERT_OK(rig_up(RING_1MS "[drive X]\naddress = 1\nmode = position\nmode1 = velocity\n"));
	ASSERT_OK(enable_all());
	sercos_drive_set_mode(axis(1), 1);
	sercos_drive_set_velocity(axis(1), 200 * RPM);
	ASSERT_OK(rig_cycles(100));
	EXPECT_EQ(1, sercos_drive_mode(axis(1)));
	sercos_drive_set_velocity(axis(1), 0);
	ASSERT_OK(rig_cycles(100));

	stood = sercos_drive_position(axis(1));
	sercos_drive_set_mode(axis(1), 0);
	ASSERT_OK(rig_cycles(50));
	EXPECT_EQ(0, sercos_drive_mode(axis(1)));
	EXPECT_TRUE(sercos_drive_is_enabled(axis(1)));
	EXPECT_NEAR(stood, sercos_drive_position(axis(1)), 100);
}

RIG_TEST(motion, real_time_bits_go_there_and_back)
{
	ASSERT_OK(rig_up(RING_1MS
			 "[drive X]\naddress = 1\nS-0-0301 = P-0-0010\nS-0-0303 = P-0-0011\n"
			 "S-0-0305 = P-0-0011\nS-0-0307 = P-0-0010\n"));
	ASSERT_OK(rig_claim());
	for (unsigned int bits = 0; bits < 4; bits++) {
		sercos_drive_set_rt_bit(axis(1), 1, bits & 1);
		sercos_drive_set_rt_bit(axis(1), 2, bits & 2);
		ASSERT_OK(rig_cycles(4));
		EXPECT_EQ(!!(bits & 1), sercos_drive_rt_bit(axis(1), 2));
		EXPECT_EQ(!!(bits & 2), sercos_drive_rt_bit(axis(1), 1));
	}
}

RIG_TEST(motion, any_idn_is_mapped_at_the_size_that_the_drive_gives)
{
	static const struct {
		uint16_t idn;
		int64_t value;
	} fields[] = { { P(110), -2 }, { P(108), -0x123456789a }, { P(100), 0x7654321 } };

	ASSERT_OK(rig_up(RING_1MS "[drive X]\naddress = 1\nmode = position\n"
				  "command = P-0-0110, S-0-0047, P-0-0108, P-0-0100, S-0-0092\n"
				  "feedback = P-0-0100, P-0-0108, P-0-0110, S-0-0051\n"));
	EXPECT_EQ(8, rig_drive(1).command.item[2].size);
	ASSERT_OK(rig_claim());
	for (size_t i = 0; i < ARRAY_SIZE(fields); i++)
		sercos_field_set(sercos_drive_command(axis(1), fields[i].idn), fields[i].value);
	ASSERT_OK(rig_cycles(4));
	for (size_t i = 0; i < ARRAY_SIZE(fields); i++)
		EXPECT_EQ(fields[i].value,
			  sercos_field_get(sercos_drive_feedback(axis(1), fields[i].idn)));

	/* A limit that the application leaves alone keeps the drive's own value. */
	EXPECT_EQ(3000, rig_key(rig_door("get 1 S-0-0092"), "value"));
}

RIG_TEST(motion, the_cycle_works_with_poll)
{
	struct pollfd fd = { .events = POLLIN };
	uint64_t first;

	ASSERT_OK(rig_up(RING_1MS AXES_XY));
	ASSERT_OK(enable_all());
	fd.fd = sercos_loop_fd(rig.loop);
	first = sercos_loop_number(rig.loop);
	for (int i = 0; i < 50; i++) {
		ASSERT_OK(sercos_loop_commit(rig.loop, &rig.error));
		ASSERT_EQ(1, poll(&fd, 1, 10000));
		ASSERT_OK(sercos_loop_fetch(rig.loop, &rig.error));
	}
	EXPECT_EQ(first + 50, sercos_loop_number(rig.loop));
	EXPECT_EQ(0, sercos_loop_missed(rig.loop));
}

RIG_TEST(motion, one_owner_and_any_observers)
{
	struct sercos_loop *second;
	struct sercos_ring *other;

	ASSERT_OK(rig_up(RING_1MS AXES_XY));
	ASSERT_OK(rig_claim());
	ASSERT_OK(sercos_open(rig.id, &other, &rig.error));
	EXPECT_FAILS(EBUSY, sercos_claim(other, &second, &rig.error));
	EXPECT_EQ(getpid(), rig_status().owner);

	ASSERT_OK(sercos_observe(other, &second, &rig.error));
	ASSERT_OK(sercos_loop_cycle(second, &rig.error));
	EXPECT_NEAR(rig_seen(2, "position"), sercos_drive_position(sercos_loop_drive(second, 2)),
		    5);
	sercos_loop_close(second);
	sercos_close(other);
}

RIG_TEST(motion, the_owner_outlives_a_run_up)
{
	ASSERT_OK(rig_up(RING_1MS AXES_XY));
	ASSERT_OK(rig_claim());
	ASSERT_OK(sercos_down(rig.ring, &rig.error));
	EXPECT_FAILS(ENETDOWN, rig_cycles(1));
	ASSERT_OK(sercos_set_phase(rig.ring, 4, &rig.error));
	EXPECT_FAILS(ESTALE, rig_cycles(1));
	ASSERT_OK(sercos_loop_refresh(rig.loop, &rig.error));
	ASSERT_OK(sercos_loop_enable_all(rig.loop, 5000, &rig.error));
	EXPECT_EQ(1, rig_seen(1, "following"));
}

TEST_HARNESS_MAIN
