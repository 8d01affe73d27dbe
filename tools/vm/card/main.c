// SPDX-License-Identifier: GPL-2.0
#include <errno.h>
#include <fcntl.h>
#include <getopt.h>
#include <poll.h>
#include <stdlib.h>
#include <sys/prctl.h>

#include "function.h"
#include "word.h"

#define EXIT_USAGE	  2
#define DEFAULT_INTX_LINE 21
#define LAST_INTX_LINE	  23
#define LAST_DESCRIPTOR	  0x7fffffff

static const char usage[] =
	"usage: sercos-card --proxy-fd N --qtest-fd M [--no-msi] [--no-dma] [--intx-line N] DRIVES\n"
	"Serve the simulated SERCOS card to QEMU as a PCI function. tools/vm/run starts this.\n";

static int number_option(const char *name, int most)
{
	s64 number;

	if (model_word_number((struct model_word){ optarg, (int)strlen(optarg) }, 0, most, &number))
		return (int)number;
	fprintf(stderr, "sercos-card: --%s takes a number from 0 to %d\n", name, most);
	exit(EXIT_USAGE);
}

/* Returns the DRIVES text. */
static const char *parse_arguments(int argc, char **argv, struct function *function, bool *has_dma)
{
	static const struct option options[] = {
		{ "proxy-fd", required_argument, NULL, 'p' },
		{ "qtest-fd", required_argument, NULL, 'q' },
		{ "intx-line", required_argument, NULL, 'l' },
		{ "no-msi", no_argument, NULL, 'm' },
		{ "no-dma", no_argument, NULL, 'd' },
		{ "help", no_argument, NULL, 'h' },
		{},
	};
	int option;

	while ((option = getopt_long(argc, argv, "", options, NULL)) != -1 && option != '?') {
		if (option == 'p')
			function->proxy = number_option("proxy-fd", LAST_DESCRIPTOR);
		if (option == 'q')
			function->qtest = number_option("qtest-fd", LAST_DESCRIPTOR);
		if (option == 'l')
			function->intx_line = number_option("intx-line", LAST_INTX_LINE);
		if (option == 'm')
			function->has_msi = false;
		if (option == 'd')
			*has_dma = false;
		if (option == 'h') {
			fputs(usage, stdout);
			exit(EXIT_SUCCESS);
		}
	}
	if (option == '?' || optind != argc - 1 || function->proxy < 0 || function->qtest < 0) {
		fputs(usage, stderr);
		exit(EXIT_USAGE);
	}
	return argv[optind];
}

static int serve(struct function *function)
{
	struct pollfd sockets[] = {
		{ .fd = function->proxy, .events = POLLIN },
		{ .fd = function->qtest, .events = POLLIN },
	};
	int err = 0;

	/* The default slack of 50 us would be most of the shortest cycle. */
	prctl(PR_SET_TIMERSLACK, 1000);
	while (!err) {
		s64 wait = pace_run(function);
		struct timespec timeout = { wait / 1000000000, wait % 1000000000 };

		if (ppoll(sockets, ARRAY_SIZE(sockets), wait < 0 ? NULL : &timeout, NULL) < 0)
			err = errno == EINTR ? 0 : -errno;
		else if (sockets[1].revents && !interrupt_take_answers(function))
			err = -ECONNRESET;
		else if (sockets[0].revents)
			err = proxy_serve(function);
	}
	return err == -ECONNRESET || err == -EPIPE ? 0 : err;
}

static void *allocate(size_t size)
{
	return calloc(1, size);
}

int main(int argc, char **argv)
{
	static struct function function = {
		.proxy = -1,
		.qtest = -1,
		.has_msi = true,
		.intx_line = DEFAULT_INTX_LINE,
	};
	const struct model_host host = { &function, allocate, free, memory_read, memory_write };
	char error[MODEL_ERROR_SIZE];
	bool has_dma = true;
	const char *drives = parse_arguments(argc, argv, &function, &has_dma);
	int err;

	function.card = model_card_create(&host, drives, has_dma, error);
	if (!function.card) {
		fprintf(stderr, "sercos-card: %s\n", error[0] ? error : strerror(ENOMEM));
		return error[0] ? EXIT_USAGE : EXIT_FAILURE;
	}
	config_reset(&function);

	if (fcntl(function.proxy, F_GETFD) < 0 || fcntl(function.qtest, F_GETFD) < 0)
		err = -errno;
	else
		err = serve(&function);
	model_card_destroy(function.card);
	if (err)
		fprintf(stderr, "sercos-card: talking to QEMU: %s\n", strerror(-err));
	return err ? EXIT_FAILURE : EXIT_SUCCESS;
}
