// SPDX-License-Identifier: GPL-2.0
/*
 * sercos sim fault: pass a command to the model, through its side door in debugfs.
 */
#include <fcntl.h>
#include <unistd.h>

#include "tool.h"

#define DEBUGFS	    "/sys/kernel/debug"
#define DOORS	    DEBUGFS "/sercos_sim"
#define REFUSAL	    "error="
#define REPLY_BYTES 512

/* The door's other commands only look, and are no promise to users. */
static const char *const faults[] = {
	"cut",	"noise",  "dark",  "mend",	 "drop",    "corrupt", "error",
	"warn", "freeze", "busy",  "mute",	 "restart", "swap",    "nonsense",
	"move", "set",	  "input", "interrupts", "hang",    "vanish",
};

static bool is_fault(const char *word)
{
	for (size_t i = 0; i < ARRAY_SIZE(faults); i++)
		if (!strcmp(faults[i], word))
			return true;
	return false;
}

static int fail_door(const struct invocation *call, int cause)
{
	if (cause == EACCES || cause == EPERM)
		return complain("permission denied: injecting faults needs root");
	if (cause != ENOENT)
		return complain("cannot reach the model: %s", strerror(cause));
	if (!access("/sys/module/sercos_sim", F_OK) && access(DOORS, F_OK))
		return complain("debugfs is not mounted: run 'mount -t debugfs none " DEBUGFS "'");
	return complain("ring %u is no card of sercos_sim", call->ring_id);
}

static int knock(const struct invocation *call, const char *verb, const char *arguments)
{
	char path[sizeof(DOORS) + 16], reply[REPLY_BYTES] = "", *command;
	int fd, cause = 0;

	snprintf(path, sizeof(path), DOORS "/ring%u", call->ring_id);
	fd = open(path, O_RDWR | O_CLOEXEC);
	if (fd < 0)
		return fail_door(call, errno);
	if (asprintf(&command, "%s %s", verb, arguments) < 0) {
		close(fd);
		return complain("out of memory");
	}

	if (write(fd, command, strlen(command)) < 0)
		cause = errno;
	if (read(fd, reply, sizeof(reply) - 1) < 0)
		reply[0] = 0;
	close(fd);
	free(command);

	reply[strcspn(reply, "\n")] = 0;
	if (!strncmp(reply, REFUSAL, strlen(REFUSAL)))
		return complain("%s: %s", call->argv[1], reply + strlen(REFUSAL));
	return cause ? fail_door(call, cause) : 0;
}

int sim_fault(const struct invocation *call)
{
	char *arguments;
	int status;

	if (call->argc < 2)
		return misused(call, "sim fault needs a fault, such as 'cut 1'");
	if (!is_fault(call->argv[1]))
		return misused(call, "there is no fault named '%s'", call->argv[1]);
	if (join_arguments(call, 2, &arguments))
		return EXIT_FAILURE;

	/* "sim fault fault" would read badly. */
	status = knock(call, strcmp(call->argv[1], "error") ? call->argv[1] : "fault", arguments);
	free(arguments);
	if (!status && call->json)
		status = print_json(json_pack("{si ss}", "ring", call->ring_id, "fault",
					      call->argv[1]));
	return status;
}
