/* SPDX-License-Identifier: GPL-2.0 */
/*
 * A ring: one card and the drives on its fibre.
 *
 * Three contexts work on it: the card's interrupt, which runs the cycle; the owner, who
 * commits commands; and the ring's work queue, which runs one job (a run-up, a scan, a step
 * down) at a time. Only a job replaces the configuration or the drives, so a job reads them
 * without a lock. Anyone else holds one of the two locks to do so.
 *
 * Lock order: the list of requests, layout_lock, lock.
 */
#ifndef SERCOS_RING_H
#define SERCOS_RING_H

#include <linux/kref.h>
#include <linux/miscdevice.h>
#include <linux/mutex.h>
#include <linux/spinlock.h>
#include <linux/wait.h>
#include <linux/workqueue.h>

#include "recorder.h"

enum sercos_phase {
	CP0,
	CP1,
	CP2,
	CP3,
	CP4
};

#define BROADCAST_ADDRESS 255
/* The cycle of CP0 to CP2. */
#define STARTUP_CYCLE_NS (2 * NSEC_PER_MSEC)
/* The standard's windows for CP1 and CP2 are not public; these suit the drives' manuals. */
#define STARTUP_REPORT_US 600
#define STARTUP_MDT_US	  1500
/* How long a step down or a reset waits for a drive to stand. */
#define BRAKING_TIMEOUT_NS (10ULL * NSEC_PER_SEC)

struct sercos_file;
struct sercos_job;
struct sercos_queue;
struct sercos_request;

/**
 * struct sercos_ident - the search for drives in CP1
 * @wanted: the addresses to ask
 * @found: those that answered
 * @garbled: those whose answer was damaged each time it was asked for in one round
 * @rounds: how often all of @wanted have been asked
 * @tries: how often in a row the last address was asked
 * @damaged: how many of those answers were damaged
 */
struct sercos_ident {
	DECLARE_BITMAP(wanted, SERCOS_ADDRESSES);
	DECLARE_BITMAP(found, SERCOS_ADDRESSES);
	DECLARE_BITMAP(garbled, SERCOS_ADDRESSES);
	unsigned int rounds;
	unsigned int tries;
	unsigned int damaged;
};

/**
 * struct sercos_line - what is known of the fibre
 * @closed: the MSTs have come back, so that their loss is a fault
 * @dark: the last MST was lost for want of light
 * @in_step: the last MST followed the sync input
 * @msts_returned: in a row
 * @msts_lost: in a row
 * @mst_errors: since it closed
 * @mdt_errors: likewise
 */
struct sercos_line {
	bool closed;
	bool dark;
	bool in_step;
	unsigned int msts_returned;
	unsigned int msts_lost;
	u64 mst_errors;
	u64 mdt_errors;
};

/**
 * struct sercos_timing - how much time the owner has had, in ns
 * @commits: that were timed
 * @margin_min: from one of those to its deadline
 * @wakeups: that were timed
 * @latency_sum: from the interrupt to each of those
 * @latency_max: the longest
 */
struct sercos_timing {
	u64 commits;
	s64 margin_min;
	u64 wakeups;
	u64 latency_sum;
	s64 latency_max;
};

/**
 * struct sercos_resets - users' resets, of which one may restart its drive and break the ring
 * @held: those that wait for its end, and for the run-up that follows a restart
 * @leader: the one that may, while it runs; else NULL
 * @hold_until: after a restart, the ring's time by which a run-up must have begun; else 0
 */
struct sercos_resets {
	struct list_head held;
	const struct sercos_request *leader;
	u64 hold_until;
};

/**
 * struct sercos_ring - a ring
 * @card: its card, which must not be used once unregistering has stopped it
 * @kref: held by the card, by open files and by requests
 * @id: the N of /dev/sercosN
 * @name: "sercosN"
 * @misc: that device
 * @image: the feedback area; written under @lock and never read back
 * @owner_wait: where the owner waits for feedback
 * @observer_wait: where the others do, to be woken after it
 * @job_wait: where a job waits for the ring
 * @job_queue: runs the jobs
 * @notify_work: tells listeners what the cycle has found
 * @watch_work: sees that the card keeps interrupting
 * @watched_count: @count at its last look
 * @silent_looks: how often in a row that had not changed
 * @settled: the job's; the work of arriving in @phase is done
 * @layout_lock: keeps the next seven steady for a reader that may sleep
 * @config: the last configuration, or NULL
 * @plan: the time slots, if @planned
 * @planned: see @plan
 * @drives: replaced under both locks
 * @drive_count: of those that take part; likewise
 * @drives_end: just past those; likewise
 * @listed_count: with those that were left out, which follow them; likewise
 * @lock: guards the rest, and what the cycle uses of the drives
 * @by_address: the drives
 * @by_rank: the drives in the order of their ATs, from CP3 on
 * @gone: the card has vanished, or is being removed
 * @running: the card is sending MSTs
 * @serving: the service channels may be used
 * @supervised: the drives keep their slots, so that lost ATs are a fault
 * @operating: the process image is live
 * @opening: it is to be from the next cycle on
 * @powered: the last MDT lets a drive have torque
 * @changed: listeners have yet to be told of the ring
 * @job_polls: a job wants to be woken in every cycle
 * @recovers: it was run up to CP4, and is to get back there by itself
 * @recover_at: the value of @now before which it does not try
 * @jobs: queued or running
 * @last_job: the newest of those, or NULL
 * @resets: those that wait for another drive's restart
 * @requests: under way, jobs included
 * @transmitter: as of the last start or test
 * @signal: the test signal that is being sent, or 0
 * @phase: in force
 * @next_phase: what the job wants announced
 * @announced: what the card was last told; -1 for nothing
 * @fault: why the ring stopped by itself, or 0
 * @unexplained: that which ended CP3 or CP4, until the drives have been asked about it
 * @last_fault: the same from then on, until the next fault or start in CP0
 * @count: the card's count of the last cycle
 * @cycle: the same, without wrapping
 * @now: the ring's time, in ns. It counts cycles, so a stalled model times nothing out.
 * @mst_time: the end of the last MST, on the host's clock
 * @irq_time: its interrupt, likewise
 * @deadline: for a commit that answers it, likewise
 * @busy_timeout: for the service channels, in ns
 * @tag: of the last MDT published
 * @addressed: the drive that the last MDT went to in CP1 and CP2, else 0
 * @turn: the index of that drive in CP2
 * @line: the fibre
 * @ident: the search for drives
 * @owner: the open file that commands the ring, or NULL
 * @owner_pid: who claimed it
 * @guards: checks its commands, and that it keeps up
 * @timing: how much time it has had to spare, since its claim or the run-up
 * @queue: its set-point queue, or NULL
 * @generation: counts arrivals in CP4
 * @image_sequence: the kernel's copy of that in @image
 * @image_count: @count as of @image
 * @recorder: records the cycles
 */
struct sercos_ring {
	struct sercos_card card;
	struct kref kref;
	u32 id;
	char name[16];
	struct miscdevice misc;
	struct sercos_image *image;
	wait_queue_head_t owner_wait;
	wait_queue_head_t observer_wait;
	wait_queue_head_t job_wait;
	struct workqueue_struct *job_queue;
	struct work_struct notify_work;
	struct delayed_work watch_work;
	u32 watched_count;
	unsigned int silent_looks;
	bool settled;

	struct mutex layout_lock; /* the layout, for readers that sleep */
	struct sercos_config *config;
	struct sercos_slot_plan plan;
	bool planned;
	struct sercos_drive *drives;
	unsigned int drive_count;
	struct sercos_drive *drives_end;
	unsigned int listed_count;

	spinlock_t lock; /* all below */
	struct sercos_drive *by_address[SERCOS_ADDRESSES];
	struct sercos_drive *by_rank[SERCOS_MAX_DRIVES];
	bool gone;
	bool running;
	bool serving;
	bool supervised;
	bool operating;
	bool opening;
	bool powered;
	bool changed;
	bool job_polls;
	bool recovers;
	u64 recover_at;
	unsigned int jobs;
	const struct sercos_job *last_job;
	struct sercos_resets resets;
	unsigned int requests;
	struct sercos_transmitter transmitter;
	enum sercos_signal signal;
	enum sercos_phase phase;
	enum sercos_phase next_phase;
	int announced;
	enum sercos_fault fault;
	enum sercos_fault unexplained;
	enum sercos_fault last_fault;
	u32 count;
	u64 cycle;
	u64 now;
	ktime_t mst_time;
	ktime_t irq_time;
	ktime_t deadline;
	u64 busy_timeout;
	u8 tag;
	u8 addressed;
	unsigned int turn;
	struct sercos_line line;
	struct sercos_ident ident;

	struct sercos_file *owner;
	struct pid *owner_pid;
	struct sercos_guards guards;
	struct sercos_timing timing;
	const struct sercos_queue *queue;
	u32 generation;
	u32 image_sequence;
	u32 image_count;
	struct sercos_recorder recorder;
};

#define sercos_for_each_drive(drive, ring) \
	for (drive = (ring)->drives; drive != (ring)->drives_end; drive++)

#define sercos_for_each_left_out(drive, ring) \
	for (drive = (ring)->drives_end; drive != (ring)->drives + (ring)->listed_count; drive++)

/* The drives were found by a scan, and have no layout. */
static inline bool sercos_ring_is_scanned(const struct sercos_ring *ring)
{
	return ring->drive_count && !ring->drives->config;
}

/* main.c */
extern struct workqueue_struct *sercos_workqueue;

/* ring.c */
struct sercos_ring *sercos_ring_get(u32 id);
struct sercos_ring *sercos_ring_get_next(unsigned long *id);
void sercos_ring_watch(struct sercos_ring *ring);

/* cycle.c; under the ring's lock */
void sercos_cycle_publish(struct sercos_ring *ring, u8 address, bool final);
void sercos_cycle_set_powered(struct sercos_ring *ring, bool powered);
void sercos_cycle_end_service(struct sercos_ring *ring, enum sercos_reason reason, const char *why);
void sercos_cycle_forget_owner(struct sercos_ring *ring);
void sercos_cycle_end_operation(struct sercos_ring *ring);
void sercos_cycle_fault(struct sercos_ring *ring, enum sercos_fault fault);

/* ident.c; under the ring's lock */
void sercos_ident_cycle(struct sercos_ring *ring, const struct sercos_report *report);

/* exchange.c; under the ring's lock */
void sercos_exchange_single(struct sercos_ring *ring, const struct sercos_report *report);
void sercos_exchange_all(struct sercos_ring *ring, const struct sercos_report *report, u32 elapsed);
int sercos_exchange_commit(struct sercos_ring *ring, const struct sercos_command *commands);

/* image.c; under the ring's lock */
void sercos_image_update(struct sercos_ring *ring);
void sercos_image_open(struct sercos_ring *ring);
void sercos_image_invalidate(struct sercos_ring *ring);

/* queue.c; under the ring's lock */
const struct sercos_queue_slot *sercos_queue_due(const struct sercos_ring *ring);

/* nl_service.c; under the ring's lock */
void sercos_resets_release(struct sercos_ring *ring, const struct sercos_failure *failure);

/* cdev.c */
extern const struct file_operations sercos_fops;
bool sercos_file_may_write(const struct file *file, const struct sercos_ring *ring);

#endif /* SERCOS_RING_H */
