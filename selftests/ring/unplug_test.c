// SPDX-License-Identifier: GPL-2.0
/*
 * The card or its driver goes in mid-motion, with the image mapped and requests waiting.
 */
#include <fcntl.h>
#include <poll.h>
#include <sys/mman.h>

#include "plug.h"
#include "rig_harness.h"
#include "spin.h"

/* Longer than the watchdog of a card that was left running. */
#define AFTERMATH_US 1100000

static struct sercos_request *waiting[3];
static const volatile struct sercos_image *image;
static int observer;

RIG_FIXTURE(unplug, RIG_DRIVES)

/* A command that never ends, a transfer under way, and one behind that. */
static void get_busy(struct __test_metadata *_metadata)
{
	static const uint8_t list[60000];
	char path[32];

	ASSERT_OK(plug_find());
	ASSERT_OK(spin_up());
	ASSERT_OK(sercos_write_int(rig.ring, 2, P(41), 0, &rig.error));
	ASSERT_OK(sercos_exec_async(rig.ring, 2, P(40), SERCOS_ACTION_RUN, 600000, &waiting[0],
				    &rig.error));
	ASSERT_OK(sercos_write_async(rig.ring, 1, P(35), SERCOS_ELEMENT_DATA, 0, list, sizeof(list),
				     &waiting[1], &rig.error));
	ASSERT_OK(sercos_read_async(rig.ring, 1, S(2), SERCOS_ELEMENT_DATA, 0, &waiting[2],
				    &rig.error));

	snprintf(path, sizeof(path), "/dev/sercos%u", rig.id);
	observer = open(path, O_RDONLY);
	image = mmap(NULL, sizeof(*image), PROT_READ, MAP_SHARED, observer, SERCOS_MMAP_FEEDBACK);
	ASSERT_NE(MAP_FAILED, image);
	ASSERT_OK(rig_cycles(20));
	ASSERT_EQ(2, image->drives);
	for (size_t i = 0; i < ARRAY_SIZE(waiting); i++)
		ASSERT_EQ(-EINPROGRESS, sercos_request_wait(waiting[i], 0, &rig.error));
}

static void expect_gone(struct __test_metadata *_metadata, int (*take_away)(void))
{
	struct pollfd events = { .fd = observer, .events = POLLIN };
	struct sercos_ring_status status;
	struct spun spun;
	uint32_t sequence;

	EXPECT_EQ(0, spin_during(take_away, &spun));
	EXPECT_EQ(-ENODEV, spun.error);
	for (size_t i = 0; i < ARRAY_SIZE(waiting); i++) {
		EXPECT_FAILS(ENODEV, sercos_request_wait(waiting[i], 0, &rig.error));
		EXPECT_SAYS("the card was removed");
		sercos_request_free(waiting[i]);
	}
	EXPECT_FAILS(ENODEV, sercos_get_status(rig.ring, &status, &rig.error));
	EXPECT_FAILS(ENODEV, rig_up(SPIN_RING));
	EXPECT_EQ(1, poll(&events, 1, 0));
	EXPECT_TRUE(events.revents & POLLHUP);

	/* Both mappings outlive the card, and nothing writes to them. */
	sequence = image->sequence;
	sercos_drive_set_velocity(sercos_loop_drive(rig.loop, 1), -SPIN_VELOCITY);
	EXPECT_FAILS(ENODEV, rig_cycles(1));
	usleep(AFTERMATH_US);
	EXPECT_EQ(0, image->drives);
	EXPECT_EQ(sequence, image->sequence);
}

/* The old handles are still open, and reach nothing of the new ring. */
static void expect_back(struct __test_metadata *_metadata)
{
	struct model_door *door = model_door_open(rig.id);

	ASSERT_NE(NULL, door);
	EXPECT_TRUE(spin_was_braked(door));
	EXPECT_EQ(0, model_door_get(door, "watchdog_stops", "card"));
	EXPECT_EQ(0, model_door_get(door, "dma_errors", "card"));
	EXPECT_EQ(0, model_door_get(door, "misuses", "card"));
	EXPECT_FAILS(ENODEV, rig_cycles(1));

	ASSERT_OK(plug_reopen());
	ASSERT_OK(rig_up(SPIN_RING));
	ASSERT_OK(sercos_write_int(rig.ring, 2, P(41), 10, &rig.error));
	EXPECT_EQ(4, model_door_get(door, "phase", "drive 1"));
	EXPECT_EQ(0, model_door_get(door, "enables", "drive 1"));
	model_door_close(door);
}

RIG_TEST(unplug, the_card_is_unbound)
{
	get_busy(_metadata);
	expect_gone(_metadata, plug_unbind);
	ASSERT_OK(plug_bind());
	expect_back(_metadata);
}

static int remove_simulated_card(void)
{
	rig_remove_card();
	return 0;
}

RIG_TEST(unplug, the_card_is_removed)
{
	get_busy(_metadata);
	expect_gone(_metadata, rig_is_pci() ? plug_remove : remove_simulated_card);

	/* A simulated card takes its drives with it. */
	if (rig_is_pci()) {
		ASSERT_OK(plug_rescan());
		expect_back(_metadata);
	}
}

static int unload_board(void)
{
	return plug_unload(rig_is_pci() ? "sercon_pci" : "sercos_sim");
}

RIG_TEST(unplug, the_module_of_the_board_is_unloaded)
{
	struct spun spun;

	get_busy(_metadata);
	if (rig_is_pci()) {
		expect_gone(_metadata, unload_board);
		ASSERT_OK(plug_load("sercon_pci"));
		expect_back(_metadata);
		return;
	}

	/* Its directory in configfs holds sercos_sim. */
	EXPECT_EQ(-EWOULDBLOCK, spin_during(unload_board, &spun));
	EXPECT_EQ(0, spun.error);
	EXPECT_TRUE(spin_went_on(model_door_open(rig.id)));
}

TEST_HARNESS_MAIN
