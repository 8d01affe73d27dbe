// SPDX-License-Identifier: GPL-2.0
/*
 * Each task has a stack of its own and so reads like any blocking code. When one would sleep for
 * a request, it returns here, where one poll() waits for the requests of all.
 */
#include <poll.h>
#include <sys/mman.h>
#include <ucontext.h>
#include <unistd.h>

#include "coroutine.h"
#include "tool.h"

/* With a page at its bottom that catches an overflow. */
#define STACK_SIZE (128 << 10)
#define TICK_MS	   100

/* An entry of @awaited has a negative descriptor once its task has ended. */
struct scheduler {
	const struct coroutines *coroutines;
	ucontext_t own;
	ucontext_t *contexts;
	struct pollfd *awaited;
	char *stacks;
	unsigned int current;
	unsigned int running;
};

/* makecontext() cannot pass a pointer. */
static struct scheduler *starting;

static void run_task(void)
{
	struct scheduler *scheduler = starting;
	unsigned int index = scheduler->current;

	scheduler->coroutines->task(index, scheduler->coroutines->context);
	scheduler->awaited[index].fd = -1;
	scheduler->running--;
}

/* Every task is resumed at each tick, which stands in for @timeout_ms. */
static void give_way(struct sercos_request *request, int timeout_ms, void *context)
{
	struct scheduler *scheduler = context;

	(void)timeout_ms;
	scheduler->awaited[scheduler->current] =
		(struct pollfd){ .fd = sercos_request_fd(request), .events = POLLIN };
	swapcontext(&scheduler->contexts[scheduler->current], &scheduler->own);
}

static void resume(struct scheduler *scheduler, unsigned int index)
{
	scheduler->current = index;
	swapcontext(&scheduler->own, &scheduler->contexts[index]);
}

static void start(struct scheduler *scheduler, unsigned int index)
{
	ucontext_t *context = &scheduler->contexts[index];

	getcontext(context);
	context->uc_stack.ss_sp = scheduler->stacks + (size_t)index * STACK_SIZE;
	context->uc_stack.ss_size = STACK_SIZE;
	context->uc_link = &scheduler->own;
	makecontext(context, run_task, 0);

	starting = scheduler;
	scheduler->running++;
	resume(scheduler, index);
	starting = NULL;
}

static void schedule(struct scheduler *scheduler)
{
	const struct coroutines *coroutines = scheduler->coroutines;
	int64_t next_tick = now_ms() + TICK_MS;

	for (unsigned int i = 0; i < coroutines->count; i++)
		start(scheduler, i);

	while (scheduler->running) {
		bool ticks = poll(scheduler->awaited, coroutines->count, TICK_MS) <= 0 ||
			     now_ms() >= next_tick;

		for (unsigned int i = 0; i < coroutines->count; i++)
			if (scheduler->awaited[i].fd >= 0 &&
			    (ticks || scheduler->awaited[i].revents))
				resume(scheduler, i);
		if (ticks) {
			coroutines->tick(coroutines->context);
			next_tick = now_ms() + TICK_MS;
		}
	}
}

/* Returns NULL if memory is short. */
static char *map_stacks(size_t count)
{
	size_t guard = sysconf(_SC_PAGESIZE);
	char *stacks = mmap(NULL, count * STACK_SIZE, PROT_NONE,
			    MAP_PRIVATE | MAP_ANONYMOUS | MAP_STACK, -1, 0);

	if (stacks == MAP_FAILED)
		return NULL;
	for (size_t i = 0; i < count; i++) {
		if (mprotect(stacks + i * STACK_SIZE + guard, STACK_SIZE - guard,
			     PROT_READ | PROT_WRITE)) {
			munmap(stacks, count * STACK_SIZE);
			return NULL;
		}
	}
	return stacks;
}

int run_coroutines(struct sercos_ring *ring, const struct coroutines *coroutines)
{
	struct scheduler scheduler = { .coroutines = coroutines };
	size_t count = coroutines->count;
	int ret = -ENOMEM;

	if (!count)
		return 0;
	scheduler.contexts = calloc(count, sizeof(*scheduler.contexts));
	scheduler.awaited = calloc(count, sizeof(*scheduler.awaited));
	scheduler.stacks = map_stacks(count);
	if (scheduler.contexts && scheduler.awaited && scheduler.stacks) {
		sercos_set_wait(ring, give_way, &scheduler);
		schedule(&scheduler);
		sercos_set_wait(ring, NULL, NULL);
		ret = 0;
	}

	if (scheduler.stacks)
		munmap(scheduler.stacks, count * STACK_SIZE);
	free(scheduler.awaited);
	free(scheduler.contexts);
	return ret;
}
