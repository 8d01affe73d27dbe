/* SPDX-License-Identifier: GPL-2.0 */
/*
 * A move from rest to rest, as a function of time. Its speed rises and falls like a squared
 * sine, so that the acceleration has no step.
 */
#ifndef SERCOS_PATH_H
#define SERCOS_PATH_H

/* Times are in seconds. The speed, which has a sign, begins to fall at @brake. */
struct path {
	double start;
	double speed;
	double ramp;
	double brake;
};

struct path path_plan(double start, double distance, double speed, double acceleration);
void path_cut_short(struct path *path, double time);
double path_duration(const struct path *path);
double path_position(const struct path *path, double time);

#endif /* SERCOS_PATH_H */
