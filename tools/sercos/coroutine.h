/* SPDX-License-Identifier: GPL-2.0 */
/*
 * Running many tasks on one ring in one thread.
 */
#ifndef SERCOS_COROUTINE_H
#define SERCOS_COROUTINE_H

#include <sercos/sercos.h>

/**
 * struct coroutines - the same task for several indices
 * @count: of indices
 * @task: runs for each. It gives way to the others whenever it calls the library on the ring and
 *	has to wait, and at no other time.
 * @tick: runs ten times a second meanwhile
 * @context: for both
 */
struct coroutines {
	unsigned int count;
	void (*task)(unsigned int index, void *context);
	void (*tick)(void *context);
	void *context;
};

/* Returns 0 when all have ended, or -ENOMEM if none was begun. */
int run_coroutines(struct sercos_ring *ring, const struct coroutines *coroutines);

#endif /* SERCOS_COROUTINE_H */
