/* SPDX-License-Identifier: GPL-2.0 */
/*
 * The parts of sercos monitor.
 */
#ifndef SERCOS_TOOL_MONITOR_H
#define SERCOS_TOOL_MONITOR_H

#include <pthread.h>
#include <stdatomic.h>

#include "tool.h"

#define MOST_INQUIRIES 16

/**
 * struct answers - what a drive has told through the service channel
 * @heard: @diagnostics and the counters are valid
 * @diagnostics: its errors, warnings and state
 * @lost_msts: S-0-0028, or NOT_COUNTED
 * @lost_mdts: S-0-0029, likewise
 * @count: one count of position in @unit; 0 until the scaling is known
 * @unit: of its positions
 * @failure: why it was not heard; empty if it was, or has not been asked
 */
struct answers {
	bool heard;
	struct sercos_diagnostics diagnostics;
	int64_t lost_msts;
	int64_t lost_mdts;
	double count;
	enum sercos_unit unit;
	char failure[256];
};

/* Asks one drive, in a thread of its own. That owns @answers until it sets @ended. */
struct inquiry {
	pthread_t thread;
	unsigned int ring_id;
	unsigned int address;
	bool wants_scaling;
	atomic_bool cancelled;
	atomic_bool ended;
	struct answers answers;
};

/* In the unit of the drive's positions; in counts while that is unknown. */
struct reading {
	bool known;
	double value;
};

/**
 * struct watched - what is known of a drive beyond its status
 * @position: from the AT
 * @following_error: S-0-0189, if the AT carries it
 * @lag: the position command last sent, less the position
 * @answers: of its last inquiry
 * @asked: an inquiry is under way
 * @answered: one has ended
 * @due_ms: when to ask again
 * @signs: those of its status that call for an inquiry when they change
 */
struct watched {
	struct reading position;
	struct reading following_error;
	struct reading lag;
	struct answers answers;
	bool asked;
	bool answered;
	int64_t due_ms;
	uint32_t signs;
};

/**
 * struct watch - a ring as last seen
 * @call: the command line, with the ring's handle; that is NULL while the ring is gone
 * @passive: leave the service channel alone
 * @may_read: the device can be read, which gives the cyclic values
 * @may_ask: it can be written, which the service channel needs
 * @loop: an observer, while the ring is in CP4
 * @ring: its status
 * @count: entries of @drives
 * @drives: their status
 * @by_address: the rest
 * @inquiries: one with an address of 0 is free
 */
struct watch {
	struct invocation *call;
	bool passive;
	bool may_read;
	bool may_ask;
	struct sercos_loop *loop;
	struct sercos_ring_status ring;
	int count;
	struct sercos_drive_status drives[SERCOS_MAX_DRIVES];
	struct watched by_address[SERCOS_MAX_DRIVES + 1];
	struct inquiry inquiries[MOST_INQUIRIES];
};

/* monitor_inquiry.c */
bool inquiry_start(struct inquiry *inquiry);

/* monitor_watch.c */
bool watch_update(struct watch *watch);
void watch_inquire(struct watch *watch, int first, int count, bool again);
bool watch_is_complete(const struct watch *watch);
void watch_end(struct watch *watch);

/* monitor_text.c. In what these write, the byte MARK(colour) switches to that colour. */
#define MARK(colour)  (1 + (colour))
#define IS_MARK(byte) ((byte) >= MARK(COLOUR_PLAIN) && (byte) <= MARK(COLOUR_NOTE))

void describe_ring(FILE *out, const struct watch *watch);
void describe_drives(FILE *out, const struct watch *watch, int first, int count, int width);
void describe_drive(FILE *out, const struct watch *watch, int index);

/* monitor_screen.c; returns an exit status. */
int run_screen(struct watch *watch);

#endif /* SERCOS_TOOL_MONITOR_H */
