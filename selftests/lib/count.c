// SPDX-License-Identifier: GPL-2.0
#include <errno.h>
#include <signal.h>
#include <spawn.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/wait.h>
#include <unistd.h>

#include "count.h"
#include "rig.h"

#define SWITCH_MS     5000
#define STEP	      100
#define SETTLE_CYCLES 10
/* As many as the model remembers. */
#define SETPOINTS   64
#define SHORT_READS 20
#define ATTACH_MS   600000

static int give_up(int number, const char *why)
{
	snprintf(rig.error.message, sizeof(rig.error.message), "%s", why);
	return number;
}

static const char *next_line(const char *text)
{
	text = strchr(text, '\n');
	return text && text[1] ? text + 1 : NULL;
}

int count_start(unsigned int drives)
{
	char text[32];

	snprintf(text, sizeof(text), "generic@1-%u", drives);
	return rig_start(text);
}

int count_up(unsigned int drives, unsigned int phase, const char *ring_keys, const char *drive_keys)
{
	char *text = NULL;
	size_t size;
	FILE *file = open_memstream(&text, &size);
	int err;

	if (!file)
		return give_up(-ENOMEM, "out of memory");
	for (unsigned int i = 1; i <= drives; i++)
		fprintf(file, "[drive]\naddress = %u\n%s\n", i, drive_keys);
	fclose(file);
	err = rig_up_to(phase, "[ring]\nbaud = 16\n%s\n%s", ring_keys, text);
	free(text);
	return err;
}

static int claim(unsigned int lead, unsigned int flags)
{
	return rig_claim() ?: lead ? sercos_loop_set_queue(rig.loop, lead, flags, &rig.error) : 0;
}

static int switch_on(void)
{
	return sercos_loop_enable_all(rig.loop, SWITCH_MS, &rig.error) ?: count_move(SETTLE_CYCLES);
}

int count_enable(unsigned int lead, unsigned int flags)
{
	return claim(lead, flags) ?: switch_on();
}

void count_aim(void)
{
	for (unsigned int i = 0; i < sercos_loop_drive_count(rig.loop); i++) {
		struct sercos_drive *drive = sercos_loop_drive_at(rig.loop, i);

		sercos_drive_set_position(drive, sercos_drive_position(drive) + STEP);
	}
}

int count_move(unsigned int cycles)
{
	int err = 0;

	while (!err && cycles--) {
		count_aim();
		err = rig_cycles(1);
	}
	return err ?: sercos_loop_check(rig.loop, &rig.error);
}

static bool is_traced(void)
{
	FILE *file = fopen("/proc/self/status", "r");
	bool traced = false;
	char line[256];

	while (file && fgets(line, sizeof(line), file))
		if (!strncmp(line, "TracerPid:", 10))
			traced = strtol(line + 10, NULL, 10);
	if (file)
		fclose(file);
	return traced;
}

static int attach_strace(char *path, pid_t *tracer)
{
	char pid[16];
	char *const arguments[] = { "strace", "-qq", "-e", "raw=all", "-o", path, "-p", pid, NULL };

	snprintf(pid, sizeof(pid), "%d", getpid());
	if (posix_spawnp(tracer, "strace", NULL, NULL, arguments, environ))
		return give_up(-ENOENT, "cannot start strace");
	for (int ms = 0; ms < ATTACH_MS && !waitpid(*tracer, NULL, WNOHANG); ms += 10) {
		if (is_traced())
			return 0;
		usleep(10000);
	}
	return give_up(-ECHILD, "strace did not attach");
}

/* The library never calls getppid(), so that marks the beginning and the end. */
static int count_between_marks(const char *path)
{
	FILE *file = fopen(path, "r");
	int marks = 0, calls = 0;
	char line[512];

	while (file && fgets(line, sizeof(line), file)) {
		if (!strncmp(line, "getppid(", 8))
			marks++;
		else if (marks == 1)
			calls++;
	}
	if (file)
		fclose(file);
	return marks == 2 ? calls : give_up(-EIO, "strace did not see the loop");
}

int count_system_calls(unsigned int cycles, unsigned int lead, unsigned int flags)
{
	char path[64];
	pid_t tracer;
	int ret;

	snprintf(path, sizeof(path), "/dev/shm/sercos-strace.%d", getpid());
	/* strace inherits the priority, and so gets its turn beside a loop that spins. */
	rig_become_real_time();
	ret = attach_strace(path, &tracer);
	if (ret)
		return ret;

	/* Let strace fault its pages in while the drives are off. */
	ret = claim(lead, flags) ?: rig_cycles(SETTLE_CYCLES) ?: switch_on();
	getppid();
	ret = ret ?: count_move(cycles);
	getppid();
	ret = ret ?: sercos_loop_disable_all(rig.loop, SWITCH_MS, &rig.error);

	kill(tracer, SIGTERM);
	waitpid(tracer, NULL, 0);
	ret = ret ?: count_between_marks(path);
	unlink(path);
	return ret;
}

int count_accesses(unsigned int cycles, struct card_accesses *accesses)
{
	int err = count_enable(0, 0);
	const char *card;

	rig_door("clear");
	err = err ?: count_move(cycles);
	card = rig_door("card");
	accesses->reads = rig_key(card, "register_reads") + rig_key(card, "ram_reads");
	accesses->writes = rig_key(card, "register_writes") + rig_key(card, "ram_writes");
	return err;
}

/* The drive's own cycle count comes back to it as its set-point. */
int count_answer_delay(unsigned int lead)
{
	int err = count_enable(lead, 0), delay = 0, seen = 0;

	for (int i = 0; !err && i < SETPOINTS + SETTLE_CYCLES; i++) {
		struct sercos_drive *drive = sercos_loop_drive(rig.loop, 1);
		int64_t stamp = sercos_field_get(sercos_drive_feedback(drive, P(19)));

		sercos_drive_set_position(drive, stamp);
		err = rig_cycles(1) ?: sercos_loop_check(rig.loop, &rig.error);
	}
	if (err)
		return err;

	for (const char *line = rig_door("setpoints 1"); line; line = next_line(line), seen++) {
		uint16_t late = rig_key(line, "cycle") - rig_key(line, "value");

		delay = late > delay ? late : delay;
	}
	return seen == SETPOINTS ? delay : give_up(-EIO, "the drive took too few set-points");
}

static int read_attribute(uint16_t idn, uint32_t *attribute)
{
	struct sercos_value *value;
	int err = sercos_read(rig.ring, 1, idn, SERCOS_ELEMENT_DATA, &value, &rig.error);

	if (err)
		return err;
	*attribute = sercos_value_attribute(value);
	sercos_value_free(value);
	return 0;
}

static int read_at_once(unsigned int drives, uint16_t idn, uint32_t attribute, unsigned int *words)
{
	struct sercos_request *requests[SERCOS_MAX_DRIVES] = {};
	uint64_t start = rig_status().cycle;
	int ret = 0;

	for (unsigned int i = 0; !ret && i < drives; i++)
		ret = sercos_read_async(rig.ring, i + 1, idn, SERCOS_ELEMENT_DATA, attribute,
					&requests[i], &rig.error);
	for (unsigned int i = 0; !ret && i < drives; i++)
		ret = sercos_request_wait(requests[i], -1, &rig.error);
	if (!ret) {
		ret = rig_status().cycle - start;
		*words = sercos_value_size(sercos_request_value(requests[0])) / 2;
	}
	for (unsigned int i = 0; i < drives; i++)
		sercos_request_free(requests[i]);
	return ret;
}

/* Two IDNs in turn, so that neither is still open in the drive. */
int count_short_read(void)
{
	static const uint16_t idns[2] = { S(3), S(4) };
	uint32_t attributes[2];
	unsigned int words;
	int most = 0, ret;

	rig_become_real_time();
	ret = read_attribute(idns[0], &attributes[0]) ?: read_attribute(idns[1], &attributes[1]);
	for (int i = 0; ret >= 0 && i < SHORT_READS; i++) {
		ret = read_at_once(1, idns[i % 2], attributes[i % 2], &words);
		most = ret > most ? ret : most;
	}
	return ret < 0 ? ret : most;
}

int count_list_read(unsigned int drives, uint16_t idn, unsigned int *words)
{
	uint32_t attribute;

	rig_become_real_time();
	return read_attribute(idn, &attribute) ?: read_at_once(drives, idn, attribute, words);
}

int count_recorded_run_up(struct run_up_cycles *cycles)
{
	int64_t began[5] = { -1, -1, -1, -1, -1 }, entries, entry = 0;
	int err = count_start(4);

	err = err ?: rig_up(RIG_RECORDED_RING);
	if (err)
		return err;

	entries = rig_key(rig_door("ring"), "log_entries");
	while (entry < entries) {
		for (const char *line = rig_door("log %d", (int)entry); line;
		     line = next_line(line), entry++) {
			const char *bytes = strstr(line, "bytes=") + 6;
			unsigned int phase = bytes[3] - '0';

			/* An MST: to all, its phase, and the check sum. */
			if (strcspn(bytes, "\n ") == 8 && phase <= 4 && began[phase] < 0)
				began[phase] = rig_key(line, "cycle");
		}
	}
	for (int phase = 0; phase <= 4; phase++)
		if (began[phase] < 0)
			return give_up(-EIO, "the model's log lacks a phase");
	cycles->in_cp2 = began[3] - began[2];
	cycles->before_cp4 = began[4] - began[0];
	return 0;
}
