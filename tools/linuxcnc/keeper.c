// SPDX-License-Identifier: GPL-2.0
#include <stdio.h>
#include <string.h>
#include <time.h>
#include <unistd.h>

#include "component.h"

/* LinuxCNC locks all of a stack into memory. */
#define STACK_SIZE (256 * 1024UL)
#define NS_PER_S   1000000000L
#define POLL_NS	   250000000L
#define RETRY_US   20000

static void tell(struct keeper *keeper, const char *what, const char *why)
{
	while (atomic_load(&keeper->has_news) && !atomic_load(&keeper->quit))
		usleep(RETRY_US);
	snprintf(keeper->news.message, sizeof(keeper->news.message), "%s: %.1900s", what, why);
	atomic_store(&keeper->has_news, true);
}

static int look(struct ring *ring, struct sercos_ring_status *status, struct sercos_error *error)
{
	int ret = sercos_get_status(ring->handle, status, error);

	atomic_store(&ring->keeper.phase, ret ? 0 : status->phase);
	if (ret)
		return ret;
	atomic_store(&ring->keeper.mst_errors, status->mst_errors);
	atomic_store(&ring->keeper.mdt_errors, status->mdt_errors);
	return 0;
}

static void explain(struct ring *ring)
{
	static const char what[] = "the ring has left CP4";
	struct sercos_ring_status status;
	struct sercos_error error;

	if (look(ring, &status, &error))
		tell(&ring->keeper, what, error.message);
	else if (status.fault)
		tell(&ring->keeper, what, sercos_fault_text(status.fault));
	else
		tell(&ring->keeper, what, "it was taken down, or is being run up again");
}

static int follow_run_up(const struct sercos_progress *progress, void *context)
{
	struct keeper *keeper = context;

	if (progress->phase >= 0)
		atomic_store(&keeper->phase, progress->phase);
	return atomic_load(&keeper->quit);
}

/* One that is under way, as with "recover = yes", is given its chance first. */
static void run_up(struct ring *ring)
{
	struct sercos_ring_status status = { 0 };
	struct sercos_error error;
	bool waited = false;

	while (!look(ring, &status, NULL) && status.changing && !atomic_load(&ring->keeper.quit)) {
		usleep(RETRY_US);
		waited = true;
	}
	if ((!waited || status.phase != 4) && sercos_up(ring->handle, ring->config, 4, &error))
		tell(&ring->keeper, "the run-up failed", error.message);
}

static void refresh(struct ring *ring)
{
	struct sercos_error error;

	if (!sercos_loop_refresh(ring->loop, &error))
		return;
	tell(&ring->keeper, "the ring cannot be taken up again", error.message);
	/* The servo thread may ask again at once. */
	sleep(1);
}

static void doze(struct keeper *keeper)
{
	struct timespec until;

	clock_gettime(CLOCK_MONOTONIC, &until);
	until.tv_nsec += POLL_NS;
	until.tv_sec += until.tv_nsec / NS_PER_S;
	until.tv_nsec %= NS_PER_S;
	sem_clockwait(&keeper->wake, CLOCK_MONOTONIC, &until);
}

static void serve(struct ring *ring, enum chore chore, void (*work)(struct ring *ring))
{
	if (!keeper_is_at(ring, chore))
		return;
	work(ring);
	atomic_fetch_and(&ring->keeper.chores, ~chore);
}

static void *keep(void *context)
{
	struct sercos_ring_status status;
	struct ring *ring = context;

	while (!atomic_load(&ring->keeper.quit)) {
		serve(ring, CHORE_EXPLAIN, explain);
		serve(ring, CHORE_RUN_UP, run_up);
		serve(ring, CHORE_REFRESH, refresh);
		look(ring, &status, NULL);
		doze(&ring->keeper);
	}
	return NULL;
}

/* Modules are loaded by an ordinary thread, so the keeper is one too. */
int keeper_start(struct ring *ring)
{
	struct keeper *keeper = &ring->keeper;
	pthread_attr_t attributes;
	int ret;

	sem_init(&keeper->wake, 0, 0);
	sercos_set_progress(ring->handle, follow_run_up, keeper);
	pthread_attr_init(&attributes);
	pthread_attr_setstacksize(&attributes, STACK_SIZE);
	ret = pthread_create(&keeper->thread, &attributes, keep, ring);
	pthread_attr_destroy(&attributes);

	keeper->started = !ret;
	if (ret)
		ring_say(ring, "cannot start a thread: %s", strerror(ret));
	return -ret;
}

/* A run-up is cancelled. */
void keeper_stop(struct ring *ring)
{
	struct keeper *keeper = &ring->keeper;

	if (!keeper->started)
		return;
	atomic_store(&keeper->quit, true);
	sem_post(&keeper->wake);
	pthread_join(keeper->thread, NULL);
	sem_destroy(&keeper->wake);
	sercos_set_progress(ring->handle, NULL, NULL);
}

void keeper_ask(struct ring *ring, enum chore chore)
{
	atomic_fetch_or(&ring->keeper.chores, chore);
	sem_post(&ring->keeper.wake);
}

bool keeper_is_at(const struct ring *ring, enum chore chore)
{
	return atomic_load(&ring->keeper.chores) & chore;
}

void keeper_publish(struct ring *ring)
{
	struct keeper *keeper = &ring->keeper;

	*ring->pin->phase = ring->online ? 4 : atomic_load(&keeper->phase);
	*ring->pin->mst_errors = atomic_load(&keeper->mst_errors);
	*ring->pin->mdt_errors = atomic_load(&keeper->mdt_errors);
	if (atomic_load(&keeper->has_news)) {
		ring_say(ring, "%s", keeper->news.message);
		atomic_store(&keeper->has_news, false);
	}
}
