/* SPDX-License-Identifier: GPL-2.0 */
/*
 * An ordinary thread that does a ring's waiting. It shares no lock with the servo thread.
 */
#ifndef LINUXCNC_KEEPER_H
#define LINUXCNC_KEEPER_H

#include <pthread.h>
#include <semaphore.h>
#include <stdatomic.h>
#include <stdbool.h>

#include <sercos/error.h>

struct ring;

enum chore {
	CHORE_EXPLAIN = 0x1, /* say why the ring has left CP4 */
	CHORE_RUN_UP = 0x2,
	CHORE_REFRESH = 0x4, /* the loop is the keeper's until this is done */
};

/**
 * struct keeper - what the two threads share
 * @thread: the keeper, if @started
 * @started: it runs
 * @wake: posted with each chore
 * @quit: it is to end
 * @chores: &enum chore bits; the servo thread sets them, and the keeper clears them
 * @phase: of the ring, as last seen
 * @mst_errors: likewise
 * @mdt_errors: likewise
 * @has_news: @news is the servo thread's, as LinuxCNC's error channel takes only one writer
 * @news: a message for the operator
 */
struct keeper {
	pthread_t thread;
	bool started;
	sem_t wake;
	atomic_bool quit;
	atomic_uint chores;
	atomic_uint phase;
	atomic_uint mst_errors;
	atomic_uint mdt_errors;
	atomic_bool has_news;
	struct sercos_error news;
};

int keeper_start(struct ring *ring);
void keeper_stop(struct ring *ring);

/* For the servo thread. */
void keeper_ask(struct ring *ring, enum chore chore);
bool keeper_is_at(const struct ring *ring, enum chore chore);
void keeper_publish(struct ring *ring);

#endif /* LINUXCNC_KEEPER_H */
