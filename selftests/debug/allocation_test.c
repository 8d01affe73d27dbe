// SPDX-License-Identifier: GPL-2.0
/*
 * Each allocation that the modules make, or that is made for them, fails in turn.
 *
 * Much of the work is done by the kernel's workers, which fail-nth cannot reach. But a fault
 * injector can be told to pass so many bytes first, and shows what is left of them when it has
 * struck. That is the size of its victim, so the allocations are found from last to first.
 *
 * Not for the PCI card: sercon_pci allocates nothing itself, and the kernel's own MSI set-up
 * oopses when one of its allocations fails.
 */
#include <fcntl.h>
#include <sys/ioctl.h>
#include <sys/mman.h>

#include "plug.h"
#include "rig_harness.h"
#include "spin.h"

/* The debug kernel has no other modules. */
#define MODULES_START 0xffffffffa0000000
#define MODULES_END   0xffffffffff000000
#define PLENTY	      (1 << 30)
/* Enough for an allocation and the ways in which kvmalloc() tries again. */
#define BURST 4

#define SMALL_RING \
	RING_1MS "[drive X]\naddress = 1\nmode = position\nP-0-0001 = 77\nP-0-0031 = 1, 2\n"

/* @attempt meets the failure. @check is given its result, and restores the state before it. */
struct trial {
	int (*attempt)(void);
	void (*check)(struct __test_metadata *_metadata, int err);
};

static const char *injector;
static const char *module;
static char node[32];
static int device;

static FILE *open_knob(const char *name, const char *mode)
{
	char path[80];
	FILE *file;

	snprintf(path, sizeof(path), "/sys/kernel/debug/%s/%s", injector, name);
	file = fopen(path, mode);
	if (!file)
		abort();
	return file;
}

static void set(const char *name, unsigned long value)
{
	FILE *file = open_knob(name, "w");

	if (fprintf(file, "%lu", value) < 0 || fclose(file))
		abort();
}

static long get(const char *name)
{
	FILE *file = open_knob(name, "r");
	char text[32] = "";

	if (!fgets(text, sizeof(text), file))
		abort();
	fclose(file);
	return strtol(text, NULL, 0);
}

/* Let what this function allocates succeed. @line_end is its name as /proc/kallsyms has it. */
static void spare(const char *line_end)
{
	static unsigned long start, end;
	FILE *symbols = fopen("/proc/kallsyms", "r");
	char line[256];

	while (!end && symbols && fgets(line, sizeof(line), symbols)) {
		if (start)
			end = strtoul(line, NULL, 16);
		else if (strstr(line, line_end))
			start = strtoul(line, NULL, 16);
	}
	if (!end || fclose(symbols))
		abort();
	set("reject-start", start);
	set("reject-end", end);
}

static void choose_injector(bool pages)
{
	injector = pages ? "fail_page_alloc" : "failslab";
	set("verbose", 0);
	set("ignore-gfp-wait", 0);
	set("require-start", MODULES_START);
	set("require-end", MODULES_END);
	set("stacktrace-depth", 32);
	/* gcov would drop its counts; a file missing in /proc/irq makes the kernel warn later. */
	spare(module ? " gcov_event\n" : " register_irq_proc\n");
	if (pages) {
		set("ignore-gfp-highmem", 0);
		set("min-order", 0);
	}
}

/* Fail @times allocations, from the one that reaches @space on. */
static int run(struct __test_metadata *_metadata, const struct trial *trial, long space, int times)
{
	int err;

	set("space", space);
	set("times", times);
	set("probability", 100);
	err = trial->attempt();
	set("probability", 0);
	trial->check(_metadata, err);
	return err;
}

static void fail_each(struct __test_metadata *_metadata, const struct trial *trial)
{
	unsigned int struck = 0, refused = 0;

	plug_put("/dev/kmsg", "selftests: allocations will fail\n");
	for (int pages = 0; pages <= 1; pages++) {
		choose_injector(pages);
		for (long space = PLENTY; space > 0 && __test_passed(_metadata);) {
			int err = run(_metadata, trial, space, 1);
			bool has_struck = !get("times");

			space -= get("space");
			if (has_struck && !err)
				err = run(_metadata, trial, space + 1, BURST);
			struck += has_struck;
			refused += err != 0;
		}
	}
	plug_put("/dev/kmsg", "selftests: allocations work\n");
	TH_LOG("%u allocations failed, and %u calls with them", struck, refused);
	EXPECT_LT(0, refused);
}

#define FAIL_EACH(attempt, check) fail_each(_metadata, &(const struct trial){ attempt, check })

static void expect_clean(struct __test_metadata *_metadata, int err)
{
	if (err)
		EXPECT_FAILS(ENOMEM, err);
}

RIG_FIXTURE(bare, NULL)
RIG_FIXTURE(allocation, RIG_DRIVES)

static int load(void)
{
	return plug_load(module);
}

static void check_load(struct __test_metadata *_metadata, int err)
{
	EXPECT_EQ(err ? -ENOENT : 0, plug_unload(module));
}

RIG_TEST(bare, module_load)
{
	static const char *const modules[] = { "sercos", "sercon", "sercon_pci", "sercos_sim" };

	for (size_t i = ARRAY_SIZE(modules); i--;)
		ASSERT_EQ(0, plug_unload(modules[i]));
	for (size_t i = 0; i < ARRAY_SIZE(modules); i++) {
		module = modules[i];
		/* sercon does nothing when it is loaded. */
		if (strcmp(module, "sercon") != 0)
			FAIL_EACH(load, check_load);
		EXPECT_EQ(0, load());
	}
}

/* The kernel's own helpers report a lack of memory in many ways. */
static void check_probe(struct __test_metadata *_metadata, int err)
{
	EXPECT_EQ(!err, sercos_list_rings(NULL, 0, &rig.error));
	if (err)
		EXPECT_NE(0, access(node, F_OK));
	EXPECT_EQ(err ? -ENODEV : 0, plug_unbind());
}

RIG_TEST(allocation, probe)
{
	struct model_door *door;

	snprintf(node, sizeof(node), "/dev/sercos%u", rig.id);
	ASSERT_OK(plug_find());
	ASSERT_OK(plug_unbind());
	FAIL_EACH(plug_bind, check_probe);

	ASSERT_OK(plug_bind());
	door = model_door_open(rig.id);
	ASSERT_NE(NULL, door);
	EXPECT_EQ(0, model_door_get(door, "log_entries", "ring"));
	ASSERT_OK(plug_reopen());
	ASSERT_OK(rig_up(SMALL_RING));
	EXPECT_EQ(4, model_door_get(door, "phase", "drive 1"));
}

static int run_up(void)
{
	return rig_up(SMALL_RING);
}

/* A run-up that fails stays in its phase, and can go on from there if it got under way. */
static void check_run_up(struct __test_metadata *_metadata, int err)
{
	struct sercos_ring_status status = rig_status();

	expect_clean(_metadata, err);
	EXPECT_FALSE(status.changing);
	EXPECT_EQ(status.running, rig_key(rig_door("card"), "running"));
	EXPECT_EQ(status.phase, rig_seen(1, "phase"));
	if (status.phase >= 2)
		ASSERT_OK(sercos_set_phase(rig.ring, 4, &rig.error));
	if (!err || status.phase >= 2) {
		EXPECT_EQ(4, rig_seen(1, "phase"));
		EXPECT_EQ(77, rig_key(rig_door("get 1 P-0-0001"), "value"));
		ASSERT_OK(sercos_write_int(rig.ring, 1, P(1), 10, &rig.error));
	}
	EXPECT_EQ(0, rig_seen(1, "enables") + rig_seen(1, "commands") + rig_seen(1, "class1"));
	EXPECT_EQ(0, rig_key(rig_door("ring"), "violations"));
	ASSERT_OK(sercos_down(rig.ring, &rig.error));
}

RIG_TEST(allocation, run_up)
{
	FAIL_EACH(run_up, check_run_up);
}

static int write_value(void)
{
	const uint16_t value = 500;

	return sercos_write(rig.ring, 1, P(1), SERCOS_ELEMENT_DATA, &value, 2, &rig.error);
}

/* The drive has the value if and only if the caller was told so. */
static void check_write(struct __test_metadata *_metadata, int err)
{
	expect_clean(_metadata, err);
	EXPECT_EQ(err ? 77 : 500, rig_key(rig_door("get 1 P-0-0001"), "value"));
	ASSERT_OK(sercos_write_int(rig.ring, 1, P(1), 77, &rig.error));
}

static int read_value(void)
{
	int64_t value = 0;

	return sercos_read_int(rig.ring, 1, P(1), &value, &rig.error) ?: value != 77;
}

static int run_command(void)
{
	int ret = sercos_exec(rig.ring, 1, P(40), SERCOS_ACTION_RUN, 5000, &rig.error);

	return ret < 0 ? ret : 0;
}

static int get_status(void)
{
	struct sercos_drive_status drive;
	struct sercos_ring_status ring;

	return sercos_get_status(rig.ring, &ring, &rig.error) ?:
		       sercos_get_drive(rig.ring, 1, &drive, &rig.error);
}

static void check_request(struct __test_metadata *_metadata, int err)
{
	expect_clean(_metadata, err);
	EXPECT_EQ(0, rig_seen(1, "commands"));
	EXPECT_EQ(4, rig_seen(1, "phase"));
}

RIG_TEST(allocation, requests)
{
	ASSERT_OK(run_up());
	FAIL_EACH(write_value, check_write);
	FAIL_EACH(read_value, check_request);
	FAIL_EACH(run_command, check_request);
	FAIL_EACH(get_status, check_request);
}

static int map_once(size_t size, int protection, off_t offset)
{
	void *area = mmap(NULL, size, protection, MAP_SHARED, device, offset);

	return area == MAP_FAILED ? -errno : munmap(area, size);
}

static int open_claim_and_map(void)
{
	device = open(node, O_RDWR);
	if (device < 0 || ioctl(device, SERCOS_IOC_CLAIM))
		return -errno;
	return map_once(sizeof(struct sercos_image), PROT_READ, SERCOS_MMAP_FEEDBACK) ?:
		       map_once(sizeof(struct sercos_command), PROT_WRITE, SERCOS_MMAP_COMMAND);
}

static void check_device(struct __test_metadata *_metadata, int err)
{
	check_request(_metadata, err);
	if (device >= 0) {
		EXPECT_EQ(0, ioctl(device, SERCOS_IOC_CLAIM));
		EXPECT_EQ(0,
			  map_once(sizeof(struct sercos_command), PROT_WRITE, SERCOS_MMAP_COMMAND));
		close(device);
	}
	EXPECT_FALSE(rig_status().owned);
	EXPECT_EQ(0, rig_seen(1, "enables"));
}

RIG_TEST(allocation, open_claim_and_mmap)
{
	snprintf(node, sizeof(node), "/dev/sercos%u", rig.id);
	ASSERT_OK(run_up());
	FAIL_EACH(open_claim_and_map, check_device);
}

static enum sercos_source source;

static int open_recording(void)
{
	struct sercos_recorder *recorder = NULL;
	int err = sercos_recorder_open(rig.ring, source, &recorder, &rig.error);

	sercos_recorder_close(recorder);
	return err;
}

RIG_TEST(allocation, recordings)
{
	ASSERT_OK(run_up());
	rig_door("fault 1 4");
	usleep(10000);
	source = SERCOS_SOURCE_FAULT;
	ASSERT_OK(open_recording());
	FAIL_EACH(open_recording, check_request);

	/* The live one has too many pages to fail each. */
	source = SERCOS_SOURCE_LIVE;
	plug_put("/dev/kmsg", "selftests: allocations will fail\n");
	for (int pages = 0; pages <= 1; pages++) {
		choose_injector(pages);
		EXPECT_FAILS(ENOMEM,
			     run(_metadata, &(const struct trial){ open_recording, check_request },
				 0, PLENTY));
	}
	plug_put("/dev/kmsg", "selftests: allocations work\n");
	EXPECT_EQ(0, open_recording());
}

TEST_HARNESS_MAIN
