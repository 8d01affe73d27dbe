// SPDX-License-Identifier: GPL-2.0
/*
 * The three real drives on one ring, from a file that gives only addresses and modes.
 */
#include "rig_axis.h"
#include "rig_harness.h"

#define AXES	     3
#define ROUNDS	     ((int)rig_size(2, 20))
#define MOVE_CYCLES  100
#define MOVE_DEGREES 18
#define MIXED_RING                                                                       \
	"[drive]\naddress = 1\nmode = position\n[drive]\naddress = 2\nmode = position\n" \
	"[drive]\naddress = 3\nmode = position\n"

/* The models' machines, in counts. The S700 homes downwards, the others upwards. */
static const struct {
	int64_t turn;
	int64_t marker;
	int direction;
} machines[AXES] = { { 1048576, -100000, -1 }, { 3600000, 300000, 1 }, { 3600000, 300000, 1 } };

static struct sercos_axis *axes[AXES];

RIG_FIXTURE(mixed, "s700@1 bmaxx@2 v-regler@3")

static int ask_all(int (*request)(struct sercos_axis *axis, struct sercos_error *error))
{
	int err = 0;

	for (int i = 0; !err && i < AXES; i++)
		err = request(axes[i], &rig.error);
	for (int i = 0; !err && i < AXES; i++)
		err = rig_wait(axes[i]);
	return err;
}

/* Back before the home switch, so that the next homing is short. */
static int move_all(void)
{
	double start[AXES];
	int err = 0;

	for (int i = 0; i < AXES; i++)
		start[i] = sercos_axis_setpoint(axes[i], SERCOS_QUANTITY_POSITION);
	for (int n = 1; !err && n <= MOVE_CYCLES; n++) {
		double share = (1 - cos(M_PI * n / MOVE_CYCLES)) / 2;

		for (int i = 0; !err && i < AXES; i++)
			err = sercos_axis_set_position(axes[i],
						       start[i] - share * (machines[i].direction *
										   MOVE_DEGREES +
									   start[i]));
		err = err ?: rig_cycles(1);
	}
	return err ?: rig_cycles(150);
}

RIG_TEST(mixed, homes_and_moves_after_each_run_up)
{
	ASSERT_OK(rig_up(MIXED_RING));
	ASSERT_OK(rig_claim());
	for (int i = 0; i < AXES; i++)
		ASSERT_OK(sercos_axis_open(sercos_loop_drive_at(rig.loop, i), &axes[i],
					   &rig.error));
	EXPECT_EQ(4, rig_status().baud);

	for (int round = 0; round <= ROUNDS; round++) {
		rig_door("clear");
		ASSERT_OK(ask_all(sercos_axis_enable));
		ASSERT_OK(ask_all(sercos_axis_home));
		ASSERT_OK(move_all());

		for (int i = 0; i < AXES; i++) {
			int64_t goal = machines[i].marker - machines[i].direction *
								    machines[i].turn *
								    MOVE_DEGREES / 360;

			EXPECT_NEAR(goal, rig_seen(i + 1, "machine_position"), 2);
			EXPECT_EQ(1, rig_seen(i + 1, "referenced"));
			EXPECT_EQ(1, rig_seen(i + 1, "enables"));
			EXPECT_EQ(0, rig_seen(i + 1, "class1"));
			EXPECT_EQ(0, rig_seen(i + 1, "enable_step"));
			EXPECT_EQ(0, rig_seen(i + 1, "restart_step"));
			EXPECT_EQ(0, rig_seen(i + 1, "handover_step"));
		}
		EXPECT_EQ(0, rig_key(rig_door("ring"), "violations"));
		if (round == ROUNDS)
			break;

		ASSERT_OK(sercos_loop_disable_all(rig.loop, 1000, &rig.error));
		ASSERT_OK(sercos_down(rig.ring, &rig.error));
		ASSERT_OK(rig_up(MIXED_RING));
		ASSERT_OK(sercos_loop_refresh(rig.loop, &rig.error));
	}
}

RIG_TEST(mixed, the_plain_loop_enables_them_all)
{
	ASSERT_OK(rig_up(MIXED_RING));
	ASSERT_OK(rig_claim());
	for (int round = 1; round <= 2; round++) {
		ASSERT_OK(sercos_loop_enable_all(rig.loop, 5000, &rig.error));
		for (int i = 1; i <= AXES; i++)
			EXPECT_EQ(round, rig_seen(i, "enables"));
		ASSERT_OK(sercos_loop_disable_all(rig.loop, 5000, &rig.error));
	}
}

TEST_HARNESS_MAIN
