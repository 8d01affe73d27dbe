// SPDX-License-Identifier: GPL-2.0
/*
 * sercos sim: simulated cards, through the configfs directory of sercos_sim.
 */
#include <dirent.h>
#include <fcntl.h>
#include <signal.h>
#include <sys/stat.h>
#include <unistd.h>

#include "tool.h"

#define CONFIGFS "/sys/kernel/config"
#define SIM_ROOT CONFIGFS "/sercos_sim"
/* Tells the cards of this tool from those that others made in configfs. */
#define CARD_PREFIX "tool-"

enum {
	OPTION_NO_DMA,
	OPTION_FOLLOWS,
	OPTION_PPM
};

static int open_attribute(const char *card, const char *name, int flags)
{
	char path[PATH_MAX];

	snprintf(path, sizeof(path), SIM_ROOT "/%s/%s", card, name);
	return open(path, flags | O_CLOEXEC);
}

/* These two return 0 or an errno. */
static int put_attribute(const char *card, const char *name, const char *text)
{
	int fd = open_attribute(card, name, O_WRONLY);
	int cause = fd < 0 || write(fd, text, strlen(text)) < 0 ? errno : 0;

	if (fd >= 0)
		close(fd);
	return cause;
}

static int get_attribute(const char *card, const char *name, char *text, size_t room)
{
	int fd = open_attribute(card, name, O_RDONLY);
	ssize_t length = fd < 0 ? -1 : read(fd, text, room - 1);
	int cause = length < 0 ? errno : 0;

	text[length < 0 ? 0 : length] = 0;
	text[strcspn(text, "\n")] = 0;
	if (fd >= 0)
		close(fd);
	return cause;
}

/* -1 unless the card is live. */
static int ring_of(const char *card)
{
	char text[16];

	return get_attribute(card, "ring", text, sizeof(text)) ? -1 : (int)strtol(text, NULL, 10);
}

static int fail_configfs(int cause)
{
	if (cause == EACCES || cause == EPERM)
		return complain(
			"permission denied: making and removing simulated cards needs root");
	if (cause != ENOENT)
		return complain(SIM_ROOT ": %s", strerror(cause));
	if (access("/sys/module/sercos_sim", F_OK))
		return complain("the simulator is not loaded: run 'modprobe sercos_sim'");
	return complain("configfs is not mounted: run 'mount -t configfs none " CONFIGFS "'");
}

static int remove_card(const char *card)
{
	char path[PATH_MAX];

	snprintf(path, sizeof(path), SIM_ROOT "/%s", card);
	return rmdir(path) ? fail_configfs(errno) : 0;
}

static int make_card(char *card, size_t room)
{
	char path[PATH_MAX];

	for (unsigned int number = 0;; number++) {
		snprintf(card, room, CARD_PREFIX "%u", number);
		snprintf(path, sizeof(path), SIM_ROOT "/%s", card);
		if (!mkdir(path, 0755))
			return 0;
		if (errno != EEXIST)
			return fail_configfs(errno);
	}
}

static int switch_on(const struct invocation *call, const char *card, const char *drives)
{
	int cause = put_attribute(card, "drives", drives);
	char sentence[512];
	int ring;

	if (!cause)
		cause = put_attribute(card, "dma", call->option[OPTION_NO_DMA] ? "0" : "1");
	if (!cause && call->option[OPTION_FOLLOWS])
		cause = put_attribute(card, "follows", call->option[OPTION_FOLLOWS]);
	if (!cause && call->option[OPTION_PPM])
		cause = put_attribute(card, "ppm", call->option[OPTION_PPM]);
	if (!cause)
		cause = put_attribute(card, "live", "1");
	if (cause) {
		get_attribute(card, "error", sentence, sizeof(sentence));
		return complain("cannot make the card: %s", *sentence ? sentence : strerror(cause));
	}

	ring = ring_of(card);
	if (ring < 0)
		return complain("the simulated card did not become a ring; see the kernel log");
	if (call->ring_given && (unsigned int)ring != call->ring_id)
		return complain("a new card would be ring %d, not %u: leave -r out", ring,
				call->ring_id);
	if (call->json)
		return print_json(json_pack("{si}", "ring", ring));
	printf("ring %d is a simulated card with %s\n", ring, drives);
	return 0;
}

static int sim_up(const struct invocation *call)
{
	char card[32], *drives;
	sigset_t all;
	int status;

	if (call->argc < 2)
		return misused(call, "sim up needs DRIVES, such as generic@1-2");
	if (join_arguments(call, 1, &drives))
		return EXIT_FAILURE;

	/* This is quick, and a signal must not leave half a card behind. */
	sigfillset(&all);
	sigprocmask(SIG_BLOCK, &all, NULL);
	status = make_card(card, sizeof(card));
	if (!status) {
		status = switch_on(call, card, drives);
		if (status)
			remove_card(card);
	}
	free(drives);
	return status;
}

static bool is_chosen(const struct invocation *call, const char *card)
{
	if (call->ring_given)
		return *card != '.' && ring_of(card) == (int)call->ring_id;
	return !strncmp(card, CARD_PREFIX, strlen(CARD_PREFIX));
}

static int sim_down(const struct invocation *call)
{
	struct dirent **cards;
	int count, status = 0;
	json_t *removed;

	if (call->argc > 1 || call->option[OPTION_NO_DMA] || call->option[OPTION_FOLLOWS] ||
	    call->option[OPTION_PPM])
		return misused(call, "sim down takes nothing but -r");
	count = scandir(SIM_ROOT, &cards, NULL, versionsort);
	if (count < 0)
		return fail_configfs(errno);

	removed = json_array();
	for (int i = 0; i < count; i++) {
		const char *card = cards[i]->d_name;

		if (!status && is_chosen(call, card)) {
			int ring = ring_of(card);

			status = remove_card(card);
			if (!status && ring >= 0)
				json_array_append_new(removed, json_integer(ring));
		}
		free(cards[i]);
	}
	free(cards);

	if (!status && call->ring_given && !json_array_size(removed))
		status = complain("ring %u is no simulated card", call->ring_id);
	if (!status && call->json)
		status = print_json(json_pack("{sO}", "removed", removed));
	json_decref(removed);
	return status;
}

static int run_sim(struct invocation *call)
{
	if (!strcmp(call->argv[0], "up"))
		return sim_up(call);
	if (!strcmp(call->argv[0], "down"))
		return sim_down(call);
	if (!strcmp(call->argv[0], "fault"))
		return sim_fault(call);
	return misused(call, "sim knows up, down and fault, not '%s'", call->argv[0]);
}

DEFINE_COMMAND(sim) = {
	.name = "sim",
	.topic = TOPIC_TESTING,
	.arguments = "up DRIVES... | down | fault WHAT...",
	.summary = "make, remove or disturb a simulated card",
	.details = "'up' makes a card with these drives in fibre order, such as generic@1-8, and prints\n"
		   "its ring. 'down' removes the card of ring -r N, or all cards that this tool made.\n"
		   "'fault' injects one, to rehearse it against a program. DRIVE is an address here.\n"
		   "Hop 0 leaves the card, and hop N the Nth drive along the fibre.\n\n"
		   "  cut HOP | noise HOP PPM | dark 1 | mend      the fibre\n"
		   "  drop mst|mdt N [HOP] | drop at N DRIVE       lose N telegrams; also 'corrupt'\n"
		   "  error DRIVE BITS | warn DRIVE BITS           class 1 or 2; 0 removes the cause\n"
		   "  freeze|busy|mute DRIVE 1|0                   no handshake, ever busy, no AT\n"
		   "  restart DRIVE | swap DRIVE                   power cycle; a factory-fresh drive\n"
		   "  nonsense DRIVE lengths|endless|text|random|off\n"
		   "  move DRIVE COUNTS | set DRIVE OPTION VALUE   by hand; switches and inputs\n"
		   "  interrupts 0|1 | hang CYCLES | vanish        the card and the host\n\n"
		   "All need root and the module sercos_sim.",
	.least_arguments = 1,
	.most_arguments = INT_MAX,
	.options = {
		[OPTION_NO_DMA] = { "no-dma", NULL, "a card that has only its dual-port RAM" },
		[OPTION_FOLLOWS] = { "follows", "N", "wire its sync input to the card of ring N" },
		[OPTION_PPM] = { "ppm", "N", "let its clock be off by -1000 to 1000 ppm" },
	},
	.run = run_sim,
};
