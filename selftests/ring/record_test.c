// SPDX-License-Identifier: GPL-2.0
/*
 * A live recording holds what went over the fibre, on each kind of card.
 */
#include "playback.h"
#include "rig_harness.h"

#define GO    (SERCOS_CONTROL_ON | SERCOS_CONTROL_ENABLE | SERCOS_CONTROL_RUN)
#define STEPS 100

RIG_FIXTURE(record, RIG_DRIVES)

/* Every tenth commit is left out, so that the kernel's own MDTs are among those sent. */
static int move_unevenly(void)
{
	struct sercos_drive *y = sercos_loop_drive(rig.loop, 2);
	int64_t start = sercos_drive_position(y);
	int err = 0;

	for (int64_t step = 1; !err && step <= STEPS; step++) {
		sercos_drive_set_position(y, start + step * step);
		if (step % 10 == 5)
			usleep(1000);
		err = rig_cycles(1);
	}
	return err ?: rig_cycles(100);
}

RIG_TEST(record, has_each_cycle_from_the_first_mst_to_the_last)
{
	unsigned int in_phase[5] = {}, changes = 0, bridged = 0;
	const struct sercos_cycle_record *last = NULL;
	struct sercos_recorder *recorder;
	int32_t previous = 0, reached = 0;
	uint32_t checksum = 0;
	bool going = false;

	ASSERT_OK(sercos_recorder_open(rig.ring, SERCOS_SOURCE_LIVE, &recorder, &rig.error));
	ASSERT_OK(rig_up(RING_1MS AXES_XY));
	ASSERT_OK(rig_claim() ?: sercos_loop_enable_all(rig.loop, 5000, &rig.error));
	ASSERT_OK(move_unevenly());
	ASSERT_OK(sercos_loop_disable_all(rig.loop, 5000, &rig.error));
	sercos_loop_close(rig.loop);
	rig.loop = NULL;
	ASSERT_OK(sercos_down(rig.ring, &rig.error));
	ASSERT_OK(playback_read(recorder));

	ASSERT_LT(0, playback.count);
	EXPECT_EQ(0, playback_lost());
	EXPECT_EQ(1000000, playback.ring->cycle_time);
	EXPECT_EQ(16, playback.ring->baud);
	EXPECT_STREQ("Y", playback.drive[2]->name);

	for (unsigned int i = 0; i < playback.count; i++) {
		const struct sercos_cycle_record *cycle = playback.cycle[i];
		int32_t command;

		last = cycle;
		in_phase[cycle->phase]++;
		if (cycle->phase != 4 || (playback_control(cycle, 2) & GO) != GO)
			continue;

		EXPECT_EQ(SERCOS_AT_OK, playback_result(cycle, 2));
		bridged += !!(cycle->flags & SERCOS_RECORDED_BRIDGED);
		reached = playback_value(cycle, 2, S(51));
		command = playback_value(cycle, 2, S(47));
		if (going && command != previous) {
			changes++;
			checksum = 31 * checksum + command;
		}
		previous = command;
		going = true;
	}

	for (int phase = 0; phase <= 4; phase++)
		EXPECT_LT(0, in_phase[phase]);
	EXPECT_TRUE(last->flags & SERCOS_RECORDED_LAST);
	/* The PCI card waits for each commit. */
	if (!rig_is_pci())
		EXPECT_LE(STEPS / 10, bridged);
	EXPECT_EQ(rig_seen(2, "changes"), changes);
	EXPECT_EQ((uint32_t)rig_seen(2, "checksum"), checksum);
	EXPECT_NEAR(rig_seen(2, "position"), reached, 20);
}

TEST_HARNESS_MAIN
