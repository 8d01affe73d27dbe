// SPDX-License-Identifier: GPL-2.0
#include <errno.h>
#include <sched.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/stat.h>
#include <unistd.h>

#include "model_door.h"
#include "rig.h"

#define CARD "/sys/kernel/config/sercos_sim/selftest"
/* Below the interrupt threads. */
#define LOOP_PRIORITY 40

struct rig rig;
static struct model_door *door;

/* What a case cannot go on without. The harness reports the signal as a failure. */
static void need(bool condition, const char *what)
{
	if (condition)
		return;
	fprintf(stderr, "# %s\n", what);
	rig_remove_card();
	abort();
}

bool rig_is_pci(void)
{
	return !strncmp(getenv("SERCOS_TEST_CARD") ?: "", "pci", 3);
}

unsigned int rig_size(unsigned int brief, unsigned int full)
{
	return getenv("SERCOS_TEST_SHORT") ? brief : full;
}

static bool put(const char *path, const char *text)
{
	FILE *file = fopen(path, "w");

	return file && (fputs(text, file) >= 0) + !fclose(file) == 2;
}

static void make_card(const char *drives)
{
	char id[16];
	FILE *file;

	rig_remove_card();
	need(!mkdir(CARD, 0755) && put(CARD "/drives", drives) &&
		     put(CARD "/dma", rig.without_dma ? "0" : "1") && put(CARD "/live", "1"),
	     "cannot make a card with sercos_sim");
	file = fopen(CARD "/ring", "r");
	need(file && fgets(id, sizeof(id), file), "the card has no ring");
	fclose(file);
	rig.id = strtoul(id, NULL, 10);
}

void rig_remove_card(void)
{
	rmdir(CARD);
}

int rig_start(const char *drives)
{
	if (!rig_is_pci())
		make_card(drives);
	door = model_door_open(rig.id);
	need(door, "cannot open the model's side door");
	rig_door("clear");
	return sercos_open(rig.id, &rig.ring, &rig.error);
}

/*
 * Through a door of its own, as the card may have been unplugged since. If it still is, its
 * findings reach selftests/run: through the kernel's log, or when the card is back.
 */
static bool passes_audit(void)
{
	struct model_door *present = model_door_open(rig.id);
	bool passes = !present || model_door_passes_audit(present);

	model_door_close(present);
	return passes;
}

void rig_stop(void)
{
	sercos_loop_close(rig.loop);
	if (rig.ring)
		sercos_down(rig.ring, NULL);
	sercos_close(rig.ring);
	need(!door || rig.without_audit || passes_audit(), "the case did not expect that");
	model_door_close(door);
	rig_remove_card();
	rig.loop = NULL;
	rig.ring = NULL;
	door = NULL;
}

int rig_up_to(unsigned int phase, const char *format, ...)
{
	struct sercos_config *config;
	va_list args;
	char *text;
	int err;

	va_start(args, format);
	need(vasprintf(&text, format, args) >= 0, "out of memory");
	va_end(args);

	err = sercos_config_parse(text, strlen(text), "test.ini", &config, &rig.error);
	free(text);
	if (err)
		return err;
	err = sercos_up(rig.ring, config, phase, &rig.error);
	sercos_config_free(config);
	return err;
}

void rig_become_real_time(void)
{
	const struct sched_param priority = { .sched_priority = LOOP_PRIORITY };

	need(!mlockall(MCL_CURRENT | MCL_FUTURE) && !sched_setscheduler(0, SCHED_FIFO, &priority),
	     "cannot become a real-time task");
}

int rig_claim(void)
{
	rig_become_real_time();
	return sercos_claim(rig.ring, &rig.loop, &rig.error);
}

int rig_cycles(unsigned int count)
{
	int err = 0;

	while (!err && count--)
		err = sercos_loop_cycle(rig.loop, &rig.error);
	return err;
}

struct sercos_ring_status rig_status(void)
{
	struct sercos_ring_status status;
	struct sercos_error error;

	need(!sercos_get_status(rig.ring, &status, &error), error.message);
	return status;
}

struct sercos_drive_status rig_drive(unsigned int address)
{
	struct sercos_drive_status status;
	struct sercos_error error;

	need(!sercos_get_drive(rig.ring, address, &status, &error), error.message);
	return status;
}

int64_t rig_read(unsigned int address, uint16_t idn)
{
	struct sercos_error error;
	int64_t value;

	need(!sercos_read_int(rig.ring, address, idn, &value, &error), error.message);
	return value;
}

const char *rig_door(const char *format, ...)
{
	const char *reply;
	char command[128];
	va_list args;

	va_start(args, format);
	vsnprintf(command, sizeof(command), format, args);
	va_end(args);

	reply = model_door_run(door, "%s", command);
	need(reply && strncmp(reply, "error=", 6) != 0, command);
	return reply;
}

int64_t rig_key(const char *text, const char *key)
{
	int64_t value = model_door_value(text, key);

	need(value != MODEL_DOOR_NONE, key);
	return value;
}

int64_t rig_seen(unsigned int address, const char *key)
{
	return rig_key(rig_door("drive %u", address), key);
}
