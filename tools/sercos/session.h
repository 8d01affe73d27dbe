/* SPDX-License-Identifier: GPL-2.0 */
/*
 * What the subcommands that move an axis share. As in tool.h, an int is an exit status.
 */
#ifndef SERCOS_SESSION_H
#define SERCOS_SESSION_H

#include "path.h"
#include "tool.h"

#define LONGEST_S 86400

/* A number from the command line. Without a @unit it is in that of the axis's positions. */
struct amount {
	bool given;
	bool has_unit;
	enum sercos_quantity quantity;
	enum sercos_unit unit;
	double value;
};

/* How fast to move. */
struct pace {
	struct amount speed;
	struct amount acceleration;
};

/**
 * struct session - the ring claimed for one axis
 * @call: the command line; a failure within the loop waits in its error until session_close()
 * @loop: the loop
 * @axis: the axis
 * @address: of its drive
 * @unit: of its positions; speeds are in this per second
 * @count: one count in @unit
 * @status: of the drive, for the limits of the ring file
 * @bipolar_limit: the speed of S-0-0091, or 0
 * @forward_limit: likewise S-0-0038
 * @backward_limit: likewise S-0-0039
 * @speed_count: in a velocity mode, one count of the velocity command in @unit a second
 * @owed: the part of such a count that the commands so far have lacked
 * @name: of the drive, once the session is closed
 * @position: of the axis, likewise
 */
struct session {
	struct invocation *call;
	struct sercos_loop *loop;
	struct sercos_axis *axis;
	unsigned int address;
	enum sercos_unit unit;
	double count;
	struct sercos_drive_status status;
	double bipolar_limit;
	double forward_limit;
	double backward_limit;
	double speed_count;
	double owed;
	char name[SERCOS_MAX_NAME + 1];
	double position;
};

/* The highest speed of a move, and what allows no more. */
struct speed_limit {
	double speed;
	const char *by;
};

enum verdict {
	GO_ON,
	BRAKE_GENTLY,
	LEAVE_PATH,
};

typedef enum verdict verdict_fn(struct session *session);

bool take_decimal(const char *text, double *value, const char **rest);
int parse_amount(const struct invocation *call, int option, enum sercos_quantity quantity,
		 struct amount *amount);
int parse_pace(const struct invocation *call, int speed, int acceleration, struct pace *pace);
int parse_seconds(const struct invocation *call, int option, double *seconds);

int session_open(struct session *session, struct invocation *call);
int session_convert(const struct session *session, const struct amount *amount, double *value);
int session_plan(struct session *session, double distance, const struct pace *pace,
		 struct path *path);
int session_read_limits(struct session *session);
struct speed_limit session_speed_limit(const struct session *session, double distance);
int session_check_range(const struct session *session, double distance);
double session_tolerance(const struct session *session);
double session_largest_command(const struct session *session);
int session_close(struct session *session, int ret);

/* These run in the loop, print nothing, and return a negative errno for session_close(). */
PRINTF_LIKE(3, 4) int session_fail(struct session *session, int number, const char *format, ...);
int session_cycle(struct session *session);
int session_wait(struct session *session, double seconds);
int session_enable(struct session *session);
int session_disable(struct session *session);
int session_run_ahead(struct session *session);
void session_aim(const struct session *session, struct path *path, double target);
int session_travel(struct session *session, struct path *path, verdict_fn *judge);

int decimal_places(double count);
void print_position(const struct session *session, double position);
json_t *json_position(const struct session *session, double position);
json_t *json_session(const struct session *session);

#endif /* SERCOS_SESSION_H */
