// SPDX-License-Identifier: GPL-2.0
/*
 * The profile of a move.
 */
#include <math.h>

#include "path.h"

/* @speed and @acceleration are above 0, and never exceeded. */
struct path path_plan(double start, double distance, double speed, double acceleration)
{
	double top = fmin(speed, sqrt(2 * acceleration * fabs(distance) / M_PI));

	return (struct path){
		.start = start,
		.speed = copysign(top, distance),
		.ramp = M_PI * top / (2 * acceleration),
		.brake = top > 0 ? fabs(distance) / top : 0,
	};
}

void path_cut_short(struct path *path, double time)
{
	path->brake = fmin(path->brake, time);
}

double path_duration(const struct path *path)
{
	return path->brake + path->ramp;
}

/* The way covered by a speed that rises from 0 to 1 and stays there. */
static double ramp_way(const struct path *path, double time)
{
	if (time <= 0)
		return 0;
	if (time >= path->ramp)
		return time - path->ramp / 2;
	return (time - path->ramp / M_PI * sin(M_PI * time / path->ramp)) / 2;
}

/* Braking is the same ramp taken away again, which also holds if the two overlap. */
double path_position(const struct path *path, double time)
{
	time = fmin(time, path_duration(path));
	return path->start +
	       path->speed * (ramp_way(path, time) - ramp_way(path, time - path->brake));
}
