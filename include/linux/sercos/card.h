/* SPDX-License-Identifier: GPL-2.0 */
/*
 * What a controller driver needs to offer a ring to the SERCOS core. The controller keeps
 * the cycle and moves telegrams; what they mean is the core's business.
 */
#ifndef _LINUX_SERCOS_CARD_H
#define _LINUX_SERCOS_CARD_H

#include <linux/ktime.h>
#include <linux/types.h>

#include <uapi/linux/sercos.h>
#include <uapi/linux/sercos_netlink.h>
#include <uapi/linux/sercos_record.h>

struct device;
struct sercos_ring;

/* The most that the data field of an MDT, or those of a cycle's ATs together, can hold. */
#define SERCOS_MAX_TELEGRAM_BYTES (SERCOS_MAX_DRIVES * (4 + SERCOS_MAX_CYCLIC_BYTES))
/* From this phase on a ring runs by the schedule given to &sercos_card_ops.prepare. */
#define SERCOS_FIRST_CYCLIC_PHASE 3

/**
 * struct sercos_at_slot - an AT to receive
 * @address: its sender; 0 takes any, at any time
 * @start_us: when it starts, from the end of the MST
 * @tolerance_us: by how much it may be early or late
 * @bytes: its data field; even
 */
struct sercos_at_slot {
	u8 address;
	u16 start_us;
	u16 tolerance_us;
	u16 bytes;
};

/**
 * struct sercos_schedule - what happens in one cycle
 * @cycle_ns: its length
 * @report_us: when to call sercos_ring_report(), from the end of the MST
 * @mdt_us: when the MDT starts
 * @mdt_bytes: its data field; even
 * @at_count: entries of @at
 * @at: the ATs, in order of time
 */
struct sercos_schedule {
	u32 cycle_ns;
	u16 report_us;
	u16 mdt_us;
	u16 mdt_bytes;
	unsigned int at_count;
	const struct sercos_at_slot *at;
};

/**
 * struct sercos_mdt - how to send the buffer that the core has filled
 * @phase: the phase whose schedule it was laid out for; it is not sent under the other
 * @address: its address; 0 sends no MDT
 * @tag: to be returned in &sercos_report.tag
 * @final: no other is expected to replace it in this cycle
 */
struct sercos_mdt {
	u8 phase;
	u8 address;
	u8 tag;
	bool final;
};

/**
 * struct sercos_transmitter - how to drive the fibre
 * @baud: in Mbit/s
 * @fibre_m: the length of the fibre to the first drive, for the optical power
 * @follow: from CP3 on, move the MSTs toward the sync input; needs SERCOS_FEATURE_SYNC
 */
struct sercos_transmitter {
	u8 baud;
	u16 fibre_m;
	bool follow;
};

/**
 * struct sercos_card_ops - what the core asks of a controller; all are required
 * @start: send MSTs of CP0 and report each cycle. @schedule holds for CP0 to CP2. May
 *	sleep. -ENODEV if the card has gone.
 * @test: while stopped, send @signal until @stop. May sleep.
 * @stop: switch off. No report comes after it has returned. May sleep, and may be called
 *	when already stopped.
 * @prepare: take the schedule of CP3 and CP4. Called in CP2; may sleep. -ENOSPC if the
 *	card cannot hold it.
 * @check: asked when reports have ceased: return SERCOS_FAULT_GONE if the card has gone,
 *	SERCOS_FAULT_NO_INTERRUPT if it has stopped, else 0.
 * @set_phase: announce @phase from the next MST on, and stop the ring if @publish is not
 *	called for @watchdog cycles.
 * @mdt_buffer: return where to put the next MDT's data field; the same until @publish. The
 *	core fills all of it, and reads it back.
 * @publish: send that buffer as every MDT from now on, whole or not at all. Called at most
 *	twice for each report.
 *
 * The last four are called with the ring's spinlock held. The core keeps no schedule
 * for the card: copy what is needed.
 */
struct sercos_card_ops {
	int (*start)(void *card, const struct sercos_transmitter *transmitter,
		     const struct sercos_schedule *schedule);
	int (*test)(void *card, const struct sercos_transmitter *transmitter,
		    enum sercos_signal signal);
	void (*stop)(void *card);
	int (*prepare)(void *card, const struct sercos_schedule *schedule);
	enum sercos_fault (*check)(void *card);
	void (*set_phase)(void *card, unsigned int phase, unsigned int watchdog);
	u8 *(*mdt_buffer)(void *card);
	void (*publish)(void *card, const struct sercos_mdt *mdt);
};

/**
 * struct sercos_card - a controller, as the core knows it
 * @dev: its device
 * @ops: its operations
 * @context: their first argument
 * @bauds: the sum of the bit rates it can run at, in Mbit/s
 * @features: enum sercos_feature
 * @fetch_lead_ns: how long before its start an MDT must be published
 */
struct sercos_card {
	struct device *dev;
	const struct sercos_card_ops *ops;
	void *context;
	u32 bauds;
	u32 features;
	u32 fetch_lead_ns;
};

/**
 * struct sercos_report - one cycle, up to the end of its ATs
 * @count: MSTs since the start; wraps
 * @mst_time: the end of this cycle's MST
 * @irq_time: when the card raised the interrupt
 * @phase: which that MST announced
 * @tag: of the MDT that was due in the previous cycle
 * @mst_ok: the MST came back
 * @mdt_lost: the previous cycle's MDT was sent and did not come back
 * @dark: the receiver was without light
 * @in_step: the MST followed the sync input
 * @fault: 0, or why the card has stopped; nothing else is valid then
 * @at: for each AT of the schedule
 * @at_data: their data fields, back to back, also of those that were not received
 */
struct sercos_report {
	u32 count;
	ktime_t mst_time;
	ktime_t irq_time;
	u8 phase;
	u8 tag;
	bool mst_ok;
	bool mdt_lost;
	bool dark;
	bool in_step;
	enum sercos_fault fault;
	const struct sercos_at_report *at;
	const u8 *at_data;
};

struct sercos_ring *sercos_ring_alloc(const struct sercos_card *card);
int sercos_ring_register(struct sercos_ring *ring);
void sercos_ring_unregister(struct sercos_ring *ring);
void sercos_ring_put(struct sercos_ring *ring);
int sercos_ring_id(const struct sercos_ring *ring);
void sercos_ring_report(struct sercos_ring *ring, const struct sercos_report *report);

#endif /* _LINUX_SERCOS_CARD_H */
