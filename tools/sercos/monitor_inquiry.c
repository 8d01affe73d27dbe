// SPDX-License-Identifier: GPL-2.0
/*
 * Asking a drive through the service channel. That can take seconds, which the screen must not
 * wait for. An inquiry only reads, and shares no handle with the rest of the tool.
 */
#include <signal.h>

#include "monitor.h"

static int is_cancelled(const struct sercos_progress *progress, void *context)
{
	struct inquiry *inquiry = context;

	(void)progress;
	return inquiry->cancelled;
}

static int read_scaling(struct sercos_ring *ring, struct inquiry *inquiry,
			struct sercos_error *error)
{
	struct answers *answers = &inquiry->answers;
	struct sercos_units *units;
	int ret = sercos_units_read(ring, inquiry->address, &units, error);

	if (ret)
		return ret;
	answers->unit = sercos_units_natural(units, SERCOS_QUANTITY_POSITION);
	ret = sercos_units_weight(units, SERCOS_QUANTITY_POSITION, answers->unit, SERCOS_SIDE_AXIS,
				  &answers->count, error);
	sercos_units_free(units);
	return ret;
}

static int ask(struct sercos_ring *ring, struct inquiry *inquiry, struct sercos_error *error)
{
	struct answers *answers = &inquiry->answers;
	int ret;

	sercos_set_progress(ring, is_cancelled, inquiry);
	ret = sercos_diagnostics_read(ring, inquiry->address, &answers->diagnostics, error);
	if (!ret && !inquiry->cancelled)
		ret = read_losses(ring, inquiry->address, &answers->lost_msts, &answers->lost_mdts,
				  error);
	answers->heard = !ret;
	if (!ret && !inquiry->cancelled && inquiry->wants_scaling)
		ret = read_scaling(ring, inquiry, error);
	return ret;
}

static void *inquire(void *context)
{
	struct inquiry *inquiry = context;
	struct answers *answers = &inquiry->answers;
	struct sercos_ring *ring = NULL;
	struct sercos_error error;

	answers->heard = false;
	answers->failure[0] = 0;
	if (sercos_open(inquiry->ring_id, &ring, &error) || ask(ring, inquiry, &error))
		sercos_text_escape(error.message, strlen(error.message), answers->failure,
				   sizeof(answers->failure));
	sercos_close(ring);
	inquiry->ended = true;
	return NULL;
}

/* The thread takes no signal: those are to wake the screen. */
bool inquiry_start(struct inquiry *inquiry)
{
	sigset_t all, before;
	int ret;

	inquiry->cancelled = false;
	inquiry->ended = false;
	sigfillset(&all);
	pthread_sigmask(SIG_SETMASK, &all, &before);
	ret = pthread_create(&inquiry->thread, NULL, inquire, inquiry);
	pthread_sigmask(SIG_SETMASK, &before, NULL);
	return !ret;
}
