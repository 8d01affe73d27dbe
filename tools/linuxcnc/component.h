/* SPDX-License-Identifier: GPL-2.0 */
/*
 * The HAL component for LinuxCNC. Once loaded, all of it belongs to the servo thread, except
 * what keeper.h says. Only the functions that open or close something may block.
 */
#ifndef LINUXCNC_COMPONENT_H
#define LINUXCNC_COMPONENT_H

#include <sercos/sercos.h>

#include "keeper.h"
#include "lock.h"
#include "pins.h"

#define ARRAY_SIZE(array) (sizeof(array) / sizeof((array)[0]))

/* What the pins of a drive can ask for that takes a job of its axis; the most urgent first. */
enum task {
	TASK_NONE,
	TASK_MARKER,
	TASK_HOME_FOR_INDEX,
	TASK_HOME,
	TASK_PROBE,
};

/* How the position command is to be joined to the drive's set-point. */
enum join {
	JOIN_AT_REST,
	JOIN_IN_MOTION,
	JOIN_AFTER_INDEX,
	JOINED,
};

/**
 * struct motion - between machine units and the drive's: mm or inch, revolutions, or counts
 * @scale: machine units in one of the drive's. All below is in the drive's.
 * @origin: the position at which pos-fb is 0
 * @range: after which the drive's own position repeats
 * @max_step: as the kernel enforces it
 * @position: the last feedback
 * @step: its last change
 * @gap: by how much the set-point still differs from pos-cmd
 * @gap_step: what is taken from @gap in each cycle
 * @join: see there
 * @mode: the operation mode that was last asked for
 * @has_velocity: the drive's scaling gives velocities in these units
 */
struct motion {
	double scale;
	double origin;
	double range;
	double max_step;
	double position;
	double step;
	double gap;
	double gap_step;
	enum join join;
	unsigned int mode;
	bool has_velocity;
};

/**
 * struct tasks - homing and probing
 * @running: what the job of the axis is for
 * @closing: it has served or was cancelled, so its result does not count
 * @spent: a bit for each task whose pin must fall before it asks again
 * @edge: the SERCOS_PROBE* bit of the last probing
 * @rt_control: the pins of the real-time bits, as they were last passed on
 */
struct tasks {
	enum task running;
	bool closing;
	unsigned int spent;
	unsigned int edge;
	bool rt_control[2];
};

/**
 * struct drive - a drive of the ring file
 * @ring: whose it is
 * @pin: its pins
 * @prefix: of their names
 * @label: what messages call it
 * @address: its address
 * @handle: of the loop
 * @axis: NULL if the ring was run up without the drive
 * @fields: the pins of its cyclic IDNs
 * @field_count: entries of @fields
 * @motion: see there
 * @tasks: see there
 * @on: the axis has been asked to be on
 * @may_enable: the enable pin has been low since the last enable or fault
 * @waited_ns: for the lock, since the enable pin rose
 * @fault: latched until a reset
 * @unexplained: the cause of @fault is still to be told
 * @reset_was_high: the reset pin, a period ago
 * @reset_wanted: and it has not been served
 */
struct drive {
	struct ring *ring;
	struct drive_pins *pin;
	char prefix[HAL_NAME_LEN + 1];
	char label[SERCOS_MAX_NAME + sizeof("drive 254 ()")];
	unsigned int address;
	struct sercos_drive *handle;
	struct sercos_axis *axis;
	struct field *fields;
	unsigned int field_count;
	struct motion motion;
	struct tasks tasks;
	bool on;
	bool may_enable;
	int64_t waited_ns;
	bool fault;
	bool unexplained;
	bool reset_was_high;
	bool reset_wanted;
};

/**
 * struct resetting - the resets of a ring
 * @drive: whose reset runs, or NULL
 * @was_high: the ring's reset pin, a period ago
 * @ran_up: a run-up has been asked for since the last edge of a reset pin
 * @running_up: it had not ended when this period began
 */
struct resetting {
	struct drive *drive;
	bool was_high;
	bool ran_up;
	bool running_up;
};

/**
 * struct ring - a ring and its drives
 * @previous: the ring that was loaded before it, or NULL
 * @id: the N of /dev/sercosN
 * @component: the HAL component
 * @length: the unit of drives with linear scaling
 * @prefix: of its pins and functions
 * @pin: its pins
 * @config: its ring file
 * @handle: of the library
 * @loop: the claim; not to be touched while @lent, nor are its drives and axes
 * @keeper: see there
 * @lock: see there
 * @resetting: see there
 * @drives: in the order of the ring file
 * @drive_count: entries of @drives
 * @task: the thread that calls its functions; negative until then
 * @cycle: whose feedback the last period saw
 * @lent: the keeper had the loop when this period began
 * @online: the ring is in CP4, with the layout that the loop knows
 * @fresh: this period has new feedback
 * @committing: the thread takes part in the cycle
 * @wrong_period: the thread's period is not the ring's cycle
 * @error: room for a failure
 */
struct ring {
	struct ring *previous;
	unsigned int id;
	int component;
	enum sercos_unit length;
	char prefix[sizeof("sercos.4294967295")];
	struct ring_pins *pin;
	struct sercos_config *config;
	struct sercos_ring *handle;
	struct sercos_loop *loop;
	struct keeper keeper;
	struct lock lock;
	struct resetting resetting;
	struct drive *drives;
	unsigned int drive_count;
	int task;
	uint64_t cycle;
	bool lent;
	bool online;
	bool fresh;
	bool committing;
	bool wrong_period;
	struct sercos_error error;
};

#define for_each_drive(each, ring)                   \
	for (struct drive * (each) = (ring)->drives; \
	     (each) < (ring)->drives + (ring)->drive_count; (each)++)

static inline bool ring_is_in_time(const struct ring *ring)
{
	return ring->online && !ring->wrong_period && (ring->lock.locked || !*ring->pin->lock);
}

/* module.c, for LinuxCNC's loader */
int rtapi_app_main(void);
void rtapi_app_exit(void);

/* ring.c */
int ring_open(struct ring *ring, const char *path);
void ring_close(struct ring *ring);
__attribute__((format(printf, 2, 3))) void ring_say(const struct ring *ring, const char *format,
						    ...);
int ring_say_error(const struct ring *ring);

/* cycle.c */
void cycle_read(void *context, long period);
void cycle_write(void *context, long period);

/* drive.c */
__attribute__((format(printf, 2, 3))) void drive_fail(struct drive *drive, const char *format, ...);
void drive_fail_with_error(struct drive *drive);
void drive_latch(struct drive *drive);
void drive_read(struct drive *drive);
void drive_write(struct drive *drive);

/* reset.c */
void reset_take_requests(struct ring *ring);
void reset_note_loss(struct ring *ring);
void reset_follow(struct ring *ring);

/* motion.c */
int motion_open(struct drive *drive, const struct sercos_drive_status *status);
void motion_resume(struct drive *drive);
void motion_read(struct drive *drive);
bool motion_has_scale(const struct drive *drive);
double motion_to_machine(const struct drive *drive, double position);
void motion_write_mode(struct drive *drive);
void motion_write(struct drive *drive);

/* tasks.c */
void tasks_read(struct drive *drive);
void tasks_write(struct drive *drive);
bool tasks_hide_motion(const struct drive *drive);
bool tasks_hold_commands(const struct drive *drive);

/* fields.c */
int fields_open(struct drive *drive, const struct sercos_drive_status *status);
void fields_read(struct drive *drive);
void fields_write(struct drive *drive);

#endif /* LINUXCNC_COMPONENT_H */
