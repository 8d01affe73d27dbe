// SPDX-License-Identifier: GPL-2.0
/*
 * What "loadrt sercos" and "unloadrt sercos" do.
 */
#include <errno.h>
#include <stdlib.h>
#include <strings.h>

#include "component.h"

#include <rtapi_app.h>

#define MOST_RINGS 8
#define UNSET	   (-1)

MODULE_DESCRIPTION("SERCOS II master");
MODULE_LICENSE("GPL");

static char *file[MOST_RINGS];
RTAPI_MP_ARRAY_STRING(file, MOST_RINGS, "the ring file of each ring");
static int ring[MOST_RINGS] = { [0 ... MOST_RINGS - 1] = UNSET };
RTAPI_MP_ARRAY_INT(ring, MOST_RINGS, "the N of each /dev/sercosN; by default 0, 1 and so on");
static char *units = "mm";
RTAPI_MP_STRING(units, "the machine's unit of length: mm or inch");

static int component;
static struct ring *last_ring;

static int refuse(const char *why)
{
	rtapi_print_msg(RTAPI_MSG_ERR, "sercos: %s\n", why);
	return -EINVAL;
}

/* The words that LINEAR_UNITS of a machine's INI file takes. */
static int parse_length(const char *word)
{
	if (!strcasecmp(word, "mm") || !strcasecmp(word, "metric"))
		return SERCOS_UNIT_MM;
	if (!strcasecmp(word, "inch") || !strcasecmp(word, "in") || !strcasecmp(word, "imperial"))
		return SERCOS_UNIT_INCH;
	return refuse("units= takes mm or inch");
}

static int check_lists(void)
{
	if (!file[0])
		return refuse("name the ring file, as in: loadrt sercos file=ring.ini");
	for (int i = 0; i < MOST_RINGS; i++) {
		if (ring[i] < UNSET || (ring[0] != UNSET && !file[i] != (ring[i] == UNSET)))
			return refuse("ring= takes one number, from 0 on, for each ring file");
		if (file[i] && !*file[i])
			return refuse("file= has an empty name");
	}
	return 0;
}

static int add_ring(unsigned int id, const char *path, enum sercos_unit length)
{
	struct ring *new = calloc(1, sizeof(*new));

	if (!new)
		return -ENOMEM;
	new->previous = last_ring;
	new->id = id;
	new->component = component;
	new->length = length;
	last_ring = new;
	return ring_open(new, path);
}

/* A call of rtapi_app_exit() from here would reach that of HAL itself, which was loaded first. */
static void unload(void)
{
	/* First, as this takes the functions out of their threads. */
	hal_exit(component);
	while (last_ring) {
		struct ring *previous = last_ring->previous;

		ring_close(last_ring);
		free(last_ring);
		last_ring = previous;
	}
}

int rtapi_app_main(void)
{
	int length = parse_length(units);
	int ret = length < 0 ? length : check_lists();

	if (ret)
		return ret;
	component = hal_init("sercos");
	if (component < 0)
		return component;

	for (int i = 0; !ret && i < MOST_RINGS && file[i]; i++)
		ret = add_ring(ring[i] == UNSET ? i : ring[i], file[i], length);
	if (!ret)
		ret = hal_ready(component);
	if (ret)
		unload();
	return ret;
}

void rtapi_app_exit(void)
{
	unload();
}
