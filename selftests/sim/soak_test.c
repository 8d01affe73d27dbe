// SPDX-License-Identifier: GPL-2.0
/*
 * Random faults on a moving machine, for SERCOS_SOAK_CYCLES cycles. After each, the
 * application first insists on its enable, and only then recovers properly.
 */
#include "dice.h"
#include "machine.h"
#include "rig_harness.h"

#define DEFAULT_CYCLES	 rig_size(8000, 30000)
#define CYCLES_PER_FAULT 1000
#define CYCLE_US	 1000
/* Of the guest's time: any call that hangs ends here. */
#define TIMEOUT_S 100000
/* Caches may grow a little; 5,000 faults that lost 100 bytes each would not pass. */
#define MOST_GROWTH_KIB 400

static unsigned int any_drive(void)
{
	return 1 + dice_below(MACHINE_AXES);
}

static unsigned int any_hop(void)
{
	return dice_below(MACHINE_AXES + 1);
}

static void lose_telegrams(void)
{
	const char *how = dice_one_in(2) ? "drop" : "corrupt";
	unsigned int count = 1 + dice_below(2);

	if (dice_one_in(3))
		rig_door("%s at %u %u", how, count, any_drive());
	else
		rig_door("%s %s %u %u", how, dice_one_in(2) ? "mst" : "mdt", count, any_hop());
}

static void cut_fibre(void)
{
	rig_door("cut %u", any_hop());
}

static void weaken_fibre(void)
{
	rig_door("noise %u %u %u", any_hop(), 1000 + dice_below(100000), dice_below(1000));
}

static void fail_drive(void)
{
	static const char *const faults[] = { "fault %u 0x0004", "mute %u 1", "restart %u",
					      "set %u enable 0" };

	rig_door(faults[dice_below(ARRAY_SIZE(faults))], any_drive());
}

static void upset_service_channel(void)
{
	static const char *const faults[] = { "freeze %u 1", "busy %u 1", "nonsense %u lengths",
					      "nonsense %u text" };

	rig_door(faults[dice_below(ARRAY_SIZE(faults))], any_drive());
}

static void hang_host(void)
{
	if (dice_one_in(4))
		rig_door("interrupts 0");
	else
		rig_door("hang %u", 1 + dice_below(12));
}

static void be_late(void)
{
	usleep(dice_below(5 * CYCLE_US));
}

static void jump(void)
{
	sercos_drive_set_position(machine_axis(1), (int32_t)dice_bits());
	rig_cycles(1);
}

static void take_down(void)
{
	sercos_down(rig.ring, NULL);
	rig_door("move 1 %u", dice_below(10000000));
}

static void break_a_run_up(void)
{
	struct sercos_request *request;

	sercos_down(rig.ring, NULL);
	if (sercos_set_phase_async(rig.ring, 4, &request, NULL))
		return;
	usleep(30000 + dice_below(300000));
	cut_fibre();
	sercos_request_wait(request, -1, NULL);
	sercos_request_free(request);
}

static void (*const faults[])(void) = {
	lose_telegrams, lose_telegrams, lose_telegrams,	       cut_fibre, weaken_fibre,
	fail_drive,	fail_drive,	upset_service_channel, hang_host, be_late,
	jump,		take_down,	break_a_run_up,
};

static void remove_causes(void)
{
	static const char *const cures[] = { "fault %u 0",  "mute %u 0", "set %u enable 1",
					     "freeze %u 0", "busy %u 0", "nonsense %u off" };

	rig_door("mend");
	rig_door("interrupts 1");
	for (unsigned int address = 1; address <= MACHINE_AXES; address++)
		for (size_t i = 0; i < ARRAY_SIZE(cures); i++)
			rig_door(cures[i], address);
}

static bool needs_run_up(void)
{
	for (unsigned int address = 1; address <= MACHINE_AXES; address++)
		if (!rig_drive(address).present)
			return true;
	return rig_status().phase != 4;
}

/* Returns whether the machine has stopped. */
static bool strike(struct __test_metadata *_metadata)
{
	struct sercos_request *request;
	int err;

	ASSERT_OK(sercos_read_async(rig.ring, any_drive(), S(140), SERCOS_ELEMENT_DATA, 0, &request,
				    &rig.error));
	faults[dice_below(ARRAY_SIZE(faults))]();
	err = machine_run(30);
	remove_causes();
	err = err ?: machine_run(30);

	EXPECT_NE(-EINPROGRESS, sercos_request_wait(request, err ? 1000 : 0, NULL));
	sercos_request_free(request);
	ASSERT_GE(MACHINE_MAX_STEP, rig_seen(1, "max_step"));
	return err || sercos_loop_check(rig.loop, NULL);
}

static void recover(struct __test_metadata *_metadata)
{
	/* A max-step stops one drive alone; so let the watchdog stop the rest. */
	usleep(100000);
	if (!needs_run_up())
		ASSERT_OK(machine_insist(10));

	if (needs_run_up()) {
		ASSERT_OK(sercos_set_phase(rig.ring, 4, &rig.error));
		ASSERT_OK(sercos_loop_refresh(rig.loop, &rig.error));
	} else {
		for (unsigned int address = 1; address <= MACHINE_AXES; address++)
			ASSERT_OK(sercos_reset(rig.ring, address, &rig.error));
	}

	ASSERT_OK(machine_insist(10));
	for (unsigned int address = 1; address <= MACHINE_AXES; address++)
		ASSERT_TRUE(machine_stayed_off(address));

	if (dice_one_in(4)) {
		sercos_loop_close(rig.loop);
		rig.loop = NULL;
	}
	ASSERT_OK(machine_go());
}

/* Returns the cycles since the last call. */
static int64_t judge_and_clear(struct __test_metadata *_metadata)
{
	int64_t cycles = rig_key(rig_door("card"), "interrupts");

	ASSERT_EQ(0, rig_key(rig_door("card"), "misuses"));
	ASSERT_EQ(0, rig_key(rig_door("card"), "late_dma"));
	ASSERT_EQ(0, rig_key(rig_door("ring"), "violations"));
	for (unsigned int address = 1; address <= MACHINE_AXES; address++) {
		const char *seen = rig_door("drive %u", address);

		ASSERT_EQ(1, rig_key(seen, "following"));
		ASSERT_EQ(0, rig_key(seen, "unasked_enables"));
		ASSERT_EQ(0, rig_key(seen, "torque_cuts"));
	}
	ASSERT_GE(MACHINE_MAX_STEP, rig_seen(1, "entry_step"));
	rig_door("clear");
	return cycles;
}

static long kernel_kib(void)
{
	FILE *file = fopen("/proc/meminfo", "r");
	char line[128];
	long sum = 0;

	while (file && fgets(line, sizeof(line), file))
		if (!strncmp(line, "SUnreclaim:", 11) || !strncmp(line, "VmallocUsed:", 12))
			sum += strtol(strchr(line, ':') + 1, NULL, 10);
	if (file)
		fclose(file);
	return sum;
}

RIG_FIXTURE(soak, MACHINE_DRIVES)

TEST_F_TIMEOUT(soak, nothing_moves_unasked_hangs_or_leaks, TIMEOUT_S)
{
	const char *given = getenv("SERCOS_SOAK_CYCLES");
	int64_t wanted = given ? strtoll(given, NULL, 10) : DEFAULT_CYCLES;
	int64_t cycles = 0, struck = 0, stopped = 0;
	long warm_kib = 0, growth;

	dice_start();
	ASSERT_OK(machine_start("busy-timeout = 10", ""));
	while (cycles < wanted || struck < wanted / CYCLES_PER_FAULT) {
		ASSERT_OK(machine_run(dice_below(CYCLES_PER_FAULT)));
		ASSERT_OK(sercos_loop_check(rig.loop, &rig.error));
		struck++;
		if (strike(_metadata)) {
			stopped++;
			recover(_metadata);
		}
		cycles += judge_and_clear(_metadata);
		if (!warm_kib && cycles > wanted / 10)
			warm_kib = kernel_kib();
	}

	growth = kernel_kib() - warm_kib;
	TH_LOG("%lld cycles, %lld faults, of which %lld stopped the machine; the kernel grew by %ld KiB",
	       (long long)cycles, (long long)struck, (long long)stopped, growth);
	EXPECT_LT(0, stopped);
	/* A short round is all warming up, and the debug kernel has kmemleak for it. */
	if (given)
		EXPECT_GE(MOST_GROWTH_KIB, growth);
}

TEST_HARNESS_MAIN
