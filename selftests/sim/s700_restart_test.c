// SPDX-License-Identifier: GPL-2.0
/*
 * Resets that restart an S700, and so break the ring: how often, who waits, and what is said.
 */
#include "dice.h"
#include "rig_axis.h"
#include "rig_harness.h"

#define MOTOR_TOO_HOT 0x0004
#define UNDERVOLTAGE  0x0200

#define AXES	    5
#define FIVE_DRIVES "s700@1-2,warm_start=10 generic@3-5"
#define OTHERS \
	"[drive]\naddress = 2\n[drive]\naddress = 3\n[drive]\naddress = 4\n[drive]\naddress = 5\n"

RIG_FIXTURE(restart, NULL)

static int up(const char *ring_keys)
{
	return rig_up(RING_4MBIT "%s\n" DRIVE_X OTHERS, ring_keys);
}

static void raise_fault(unsigned int address, unsigned int class1, bool lasting)
{
	rig_door("fault %u %u", address, class1);
	usleep(5000);
	if (!lasting)
		rig_door("fault %u 0", address);
}

RIG_TEST(restart, a_lasting_fault_costs_one_restart_and_is_named)
{
	ASSERT_OK(rig_start(FIVE_DRIVES) ?: up(""));
	raise_fault(1, MOTOR_TOO_HOT, true);
	EXPECT_FAILS(EBUSY, sercos_reset(rig.ring, 1, &rig.error));
	EXPECT_SAYS("drive 1 (X): motor too hot (F06)");
	EXPECT_EQ(1, rig_seen(1, "restarts"));

	EXPECT_FAILS(EBUSY, up(""));
	EXPECT_SAYS("drive 1 (X): motor too hot (F06)");
	EXPECT_EQ(2, rig_seen(1, "restarts"));

	/* The ring is in CP2 now, where a run-up resets nothing. */
	EXPECT_FAILS(EBUSY, sercos_reset(rig.ring, 1, &rig.error));
	EXPECT_SAYS("drive 1 (X): motor too hot (F06)");
	EXPECT_EQ(3, rig_seen(1, "restarts"));

	rig_door("fault 1 0");
	ASSERT_OK(sercos_set_phase(rig.ring, 4, &rig.error));
	EXPECT_EQ(4, rig_seen(1, "restarts"));
	EXPECT_EQ(0, rig_seen(2, "restarts"));
}

RIG_TEST(restart, a_run_up_restarts_each_drive_once)
{
	ASSERT_OK(rig_start(FIVE_DRIVES));
	raise_fault(1, MOTOR_TOO_HOT, false);
	rig_door("fault 2 0x8000 0x0008");
	EXPECT_FAILS(EBUSY, up(""));
	EXPECT_SAYS("drive 2: brake (F11)");
	EXPECT_EQ(1, rig_seen(1, "restarts"));
	EXPECT_EQ(1, rig_seen(2, "restarts"));
}

RIG_TEST(restart, a_recovery_does_not_restart_a_drive_again_and_again)
{
	ASSERT_OK(rig_start(FIVE_DRIVES) ?: up("recover = yes"));
	raise_fault(1, MOTOR_TOO_HOT, true);
	rig_door("drop mst 2");
	sleep(4);
	EXPECT_EQ(1, rig_seen(1, "restarts"));
}

RIG_TEST(restart, a_fault_that_a_reset_leaves_is_named)
{
	ASSERT_OK(rig_start(FIVE_DRIVES) ?: up(""));
	raise_fault(3, MOTOR_TOO_HOT, true);
	EXPECT_FAILS(EBUSY, sercos_reset(rig.ring, 3, &rig.error));
	EXPECT_SAYS("drive 3: motor too hot");

	raise_fault(1, UNDERVOLTAGE, true);
	EXPECT_FAILS(EBUSY, sercos_reset(rig.ring, 1, &rig.error));
	EXPECT_SAYS("drive 1 (X): undervoltage (F05)");
	rig_door("fault 3 0");
	EXPECT_FAILS(EIO, up(""));
	EXPECT_SAYS("drive 1 (X): undervoltage (F05)");

	rig_door("fault 1 0");
	ASSERT_OK(sercos_write_int(rig.ring, 1, P(3016), 1, &rig.error));
	raise_fault(1, MOTOR_TOO_HOT, false);
	EXPECT_FAILS(EIO, sercos_reset(rig.ring, 1, &rig.error));
	EXPECT_SAYS("drive 1 (X): motor too hot (F06)");
	EXPECT_EQ(0, rig_seen(1, "restarts"));
}

static int reset_without_run_up(unsigned int address, const char *meanwhile)
{
	struct sercos_request *request;
	int ret = sercos_reset_async(rig.ring, address, &request, &rig.error);

	if (ret)
		return ret;
	if (meanwhile) {
		usleep(4000);
		rig_door("%s", meanwhile);
	}
	ret = sercos_request_wait(request, -1, &rig.error);
	sercos_request_free(request);
	return ret;
}

RIG_TEST(restart, a_restart_is_not_called_a_cut_fibre)
{
	int64_t value;

	ASSERT_OK(rig_start(FIVE_DRIVES) ?: up(""));
	raise_fault(1, MOTOR_TOO_HOT, false);
	EXPECT_FAILS(ENETRESET, reset_without_run_up(1, NULL));
	EXPECT_FAILS(ENETDOWN, sercos_read_int(rig.ring, 3, S(11), &value, &rig.error));
	EXPECT_SAYS("restart");

	/* Another's reset does not wait for ever for a run-up that nobody starts. */
	EXPECT_FAILS(ENETDOWN, sercos_reset(rig.ring, 3, &rig.error));
	EXPECT_SAYS("run the ring up");
}

RIG_TEST(restart, nor_a_cut_fibre_a_restart)
{
	ASSERT_OK(rig_start(FIVE_DRIVES) ?: up(""));
	EXPECT_FAILS(ENETDOWN, reset_without_run_up(1, "cut 3"));
	EXPECT_SAYS("fibre");
}

RIG_TEST(restart, a_drive_that_does_not_come_back_is_named)
{
	ASSERT_OK(rig_start(FIVE_DRIVES) ?: up(""));
	raise_fault(1, MOTOR_TOO_HOT, false);
	EXPECT_FAILS(ENETRESET, reset_without_run_up(1, NULL));
	rig_door("cut 1");
	EXPECT_FAILS(ENOLINK, sercos_set_phase(rig.ring, 4, &rig.error));
	EXPECT_SAYS("reset of drive 1 (X)");
}

static int open_axes(struct sercos_axis **axes)
{
	int err = rig_start(FIVE_DRIVES) ?: up("watchdog = 50") ?: rig_claim();

	for (unsigned int i = 0; !err && i < AXES; i++)
		err = sercos_axis_open(sercos_loop_drive(rig.loop, i + 1), &axes[i], &rig.error);
	return err ?: rig_cycles(1);
}

/* Drive 1, drive 2 or both restart. The resets come in any order, up to a few cycles apart. */
RIG_TEST(restart, resets_of_all_axes_at_once_all_succeed)
{
	struct sercos_axis *axes[AXES];
	int64_t restarts[2] = {};

	dice_start();
	ASSERT_OK(open_axes(axes));
	for (unsigned int round = 0; round < 6; round++) {
		unsigned int hot = round % 3 + 1, first = dice_below(AXES);

		for (unsigned int i = 0; i < AXES; i++)
			ASSERT_OK(rig_enable(axes[i]));
		for (unsigned int i = 0; i < 2; i++)
			if (hot & 1U << i)
				rig_door("fault %u %u", i + 1, MOTOR_TOO_HOT);
		ASSERT_OK(rig_cycles(round < 3 ? 100 : 3));
		rig_door("fault 1 0");
		rig_door("fault 2 0");

		for (unsigned int i = 0; i < AXES; i++) {
			ASSERT_OK(sercos_axis_reset(axes[(first + i) % AXES], &rig.error));
			ASSERT_OK(rig_cycles(round < 3 ? 0 : dice_below(2)));
		}
		first = dice_below(AXES);
		for (unsigned int i = 0; i < AXES; i++)
			RIG_EXPLAINED(EXPECT_EQ(0, rig_wait(axes[(first + i) % AXES])));
		for (unsigned int i = 0; i < AXES; i++)
			ASSERT_EQ(SERCOS_AXIS_READY, sercos_axis_state(axes[i]));
		for (unsigned int i = 0; i < 2; i++) {
			restarts[i] += hot >> i & 1;
			EXPECT_EQ(restarts[i], rig_seen(i + 1, "restarts"));
		}
	}
}

TEST_HARNESS_MAIN
