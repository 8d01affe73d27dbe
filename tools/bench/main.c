// SPDX-License-Identifier: GPL-2.0
/*
 * sercos-bench MEASUREMENT...: make each in a process of its own, and print a line of JSON for it.
 */
#include <fcntl.h>
#include <jansson.h>
#include <stdarg.h>
#include <stdlib.h>
#include <string.h>
#include <sys/wait.h>
#include <unistd.h>

#include "bench.h"

static const struct measurement {
	const char *name;
	void (*run)(void);
} measurements[] = {
	{ "syscalls", measure_system_calls },
	{ "instructions", measure_instructions },
	{ "pci", measure_accesses },
	{ "answer", measure_answer },
	{ "list", measure_list },
	{ "read", measure_read },
	{ "run-up", measure_run_up },
	{ "latency", measure_latency },
	{ "shortest", measure_shortest },
	{ "scope", measure_scope },
	{ "scale", measure_scale },
};

static const char *current;
/* Printed at the end, as the guest's clock leaps while it waits for the host. */
static json_t *figures;

void need(bool condition, const char *what)
{
	if (condition)
		return;
	fprintf(stderr, "sercos-bench: %s: %s\n", current, what);
	rig_stop();
	exit(EXIT_FAILURE);
}

int must(int ret)
{
	need(ret >= 0, rig.error.message);
	return ret;
}

void record(double value, const char *format, ...)
{
	char key[64];
	va_list args;

	va_start(args, format);
	vsnprintf(key, sizeof(key), format, args);
	va_end(args);
	json_object_set_new(figures, key,
			    value == (double)(json_int_t)value ? json_integer((json_int_t)value) :
								 json_real(value));
}

int64_t read_clock(clockid_t clock)
{
	struct timespec now;

	clock_gettime(clock, &now);
	return now.tv_sec * 1000000000LL + now.tv_nsec;
}

int64_t number_after(const char *path, const char *label)
{
	FILE *file = fopen(path, "r");
	const char *at = NULL;
	char line[256];

	need(file, path);
	while (!at && fgets(line, sizeof(line), file))
		at = strstr(line, label);
	fclose(file);
	need(at, label);
	return strtoll(at + strlen(label), NULL, 10);
}

bool write_file(const char *path, const char *text)
{
	int fd = open(path, O_WRONLY | O_TRUNC | O_CLOEXEC);
	bool done = fd >= 0 && write(fd, text, strlen(text)) >= 0;

	return !close(fd) && done;
}

static int measure(const char *name)
{
	const struct measurement *found = NULL;

	current = name;
	for (size_t i = 0; i < ARRAY_SIZE(measurements); i++)
		if (!strcmp(measurements[i].name, name))
			found = &measurements[i];
	need(found, "there is no such measurement");

	figures = json_object();
	rig.without_audit = true;
	found->run();
	rig_stop();
	json_dumpf(json_pack("{so}", name, figures), stdout, JSON_REAL_PRECISION(6));
	return puts("") < 0 || fflush(stdout);
}

int main(int argc, char **argv)
{
	bool failed = false;

	for (int i = 1; i < argc; i++) {
		pid_t child = fork();
		int status;

		if (!child)
			return measure(argv[i]);
		failed |= child < 0 || waitpid(child, &status, 0) < 0 || status;
	}
	return failed;
}
