// SPDX-License-Identifier: GPL-2.0
/*
 * The card's interrupt: keep time, watch the fibre, and do what the phase calls for.
 * Nothing that runs from here allocates, prints or sleeps.
 */
#include <linux/poll.h>

#include "ring.h"
#include "trace.h"

#define MSTS_LOST_LIMIT 2
/* So that the core's controlled stop comes first if it can run at all. */
#define CARD_WATCHDOG_EXTRA_CYCLES 5
/* While no drive has torque, a slow host does no harm. */
#define CARD_WATCHDOG_IDLE_NS ((u32)NSEC_PER_SEC)

static u32 cycle_ns(const struct sercos_ring *ring, enum sercos_phase phase)
{
	return phase >= CP3 ? ring->config->slots.cycle_ns : STARTUP_CYCLE_NS;
}

/* Hand the card the MDT in its buffer. Every call also feeds its watchdog. */
void sercos_cycle_publish(struct sercos_ring *ring, u8 address, bool final)
{
	const struct sercos_mdt mdt = {
		.phase = ring->phase,
		.address = address,
		.tag = ++ring->tag,
		.final = final,
	};

	ring->addressed = address;
	sercos_recorder_offer(ring, &mdt);
	ring->card.ops->publish(ring->card.context, &mdt);
}

static void announce(struct sercos_ring *ring, enum sercos_phase phase)
{
	unsigned int watchdog;

	if (phase == CP4 && ring->powered)
		watchdog = ring->config->watchdog + CARD_WATCHDOG_EXTRA_CYCLES;
	else
		watchdog = CARD_WATCHDOG_IDLE_NS / cycle_ns(ring, phase);

	ring->announced = phase;
	ring->card.ops->set_phase(ring->card.context, phase, watchdog);
}

/* Tighten the card's watchdog before an MDT that gives a drive torque, and relax it after. */
void sercos_cycle_set_powered(struct sercos_ring *ring, bool powered)
{
	ring->powered = powered;
	announce(ring, ring->announced);
}

/* Fail whatever waits for a drive, and take no more. */
void sercos_cycle_end_service(struct sercos_ring *ring, enum sercos_reason reason, const char *why)
{
	struct sercos_drive *drive;

	ring->serving = false;
	sercos_for_each_drive(drive, ring)
		sercos_channel_flush(drive, reason, why);
	sercos_resets_release(ring, NULL);
}

/* Expect no commit until the owner joins the cycle again. */
void sercos_cycle_forget_owner(struct sercos_ring *ring)
{
	sercos_guards_leave(&ring->guards);
	ring->queue = NULL;
}

/* Take the drives from the owner, and begin to stop them. */
void sercos_cycle_end_operation(struct sercos_ring *ring)
{
	WRITE_ONCE(ring->operating, false);
	ring->opening = false;
	sercos_cycle_forget_owner(ring);
	sercos_guards_stop(&ring->guards, SERCOS_STOP_RING_DOWN);
	sercos_image_invalidate(ring);
	wake_up_interruptible_all(&ring->owner_wait);
	wake_up_interruptible_all(&ring->observer_wait);
}

/* The drives have lost the master and stop by themselves. Fall to CP0, as they do. */
void sercos_cycle_fault(struct sercos_ring *ring, enum sercos_fault fault)
{
	struct sercos_drive *drive;

	trace_sercos_fault(ring, 0, fault);
	sercos_flight_note(ring, (struct sercos_cause){ .fault = fault },
			   sercos_drives_find_enabled(ring));
	if (fault != SERCOS_FAULT_DARK && fault != SERCOS_FAULT_MST_LOST &&
	    fault != SERCOS_FAULT_RESTART) {
		ring->running = false;
		sercos_recorder_halt(ring);
	}
	if (fault == SERCOS_FAULT_GONE)
		WRITE_ONCE(ring->gone, true);
	/* Below CP3 the drives keep no record, and the one they have is of an earlier fault. */
	ring->unexplained = ring->phase >= CP3 ? fault : 0;
	ring->last_fault = 0;
	WRITE_ONCE(ring->fault, fault);
	ring->phase = CP0;
	ring->next_phase = CP0;
	ring->supervised = false;
	ring->line.closed = false;

	sercos_cycle_end_operation(ring);
	sercos_cycle_end_service(ring, ring->gone ? SERCOS_REASON_GONE : SERCOS_REASON_RING_FAULT,
				 sercos_fault_words(fault));
	sercos_for_each_drive(drive, ring)
		drive->present = false;

	ring->changed = true;
	queue_work(sercos_workqueue, &ring->notify_work);
	wake_up(&ring->job_wait);
}

static void watch_line(struct sercos_ring *ring, const struct sercos_report *report)
{
	struct sercos_line *line = &ring->line;

	line->in_step = report->in_step;
	if (line->closed && report->mdt_lost)
		line->mdt_errors++;

	if (likely(report->mst_ok)) {
		line->msts_lost = 0;
		line->msts_returned++;
		return;
	}

	line->msts_returned = 0;
	line->dark = report->dark;
	if (!line->closed)
		return;

	line->mst_errors++;
	if (++line->msts_lost < MSTS_LOST_LIMIT)
		return;
	if (sercos_drives_any_restarts(ring))
		sercos_cycle_fault(ring, SERCOS_FAULT_RESTART);
	else
		sercos_cycle_fault(ring, line->dark ? SERCOS_FAULT_DARK : SERCOS_FAULT_MST_LOST);
}

static void run_cycle(struct sercos_ring *ring, const struct sercos_report *report)
{
	u32 elapsed = report->count - ring->count;

	/* A phase that nobody asked for would have the wrong layout read. */
	if (unlikely(report->fault || (!ring->fault && report->phase != ring->phase &&
				       report->phase != ring->announced))) {
		sercos_cycle_fault(ring, report->fault ?: SERCOS_FAULT_CARD);
		return;
	}

	ring->count = report->count;
	if (unlikely(ring->phase != report->phase) && !ring->fault) {
		ring->phase = report->phase;
		trace_sercos_phase(ring, ring->phase);
	}
	ring->mst_time = report->mst_time;
	ring->irq_time = report->irq_time;
	ring->cycle += elapsed;
	ring->now += (u64)elapsed * cycle_ns(ring, ring->phase);
	sercos_recorder_cycle(ring, report);
	watch_line(ring, report);

	/* Done here, so that the last cycle of a phase still has its MDT. */
	if (unlikely(ring->announced != ring->next_phase))
		announce(ring, ring->next_phase);

	switch (ring->phase) {
	case CP0:
		sercos_cycle_publish(ring, 0, true);
		break;
	case CP1:
		sercos_ident_cycle(ring, report);
		break;
	case CP2:
		sercos_exchange_single(ring, report);
		break;
	case CP3:
	case CP4:
		sercos_exchange_all(ring, report, elapsed);
		break;
	}
}

/**
 * sercos_ring_report() - run one cycle
 * @ring: the ring
 * @report: what the card received; not used after the return
 *
 * Context: the card's interrupt handler, which must be threaded on PREEMPT_RT.
 */
void sercos_ring_report(struct sercos_ring *ring, const struct sercos_report *report)
{
	bool operating, job_polls;
	unsigned long flags;

	trace_sercos_interrupt(ring, report);
	spin_lock_irqsave(&ring->lock, flags);
	if (likely(ring->running))
		run_cycle(ring, report);
	operating = ring->operating;
	job_polls = ring->job_polls;
	spin_unlock_irqrestore(&ring->lock, flags);

	if (operating) {
		wake_up_interruptible_all(&ring->owner_wait);
		if (wq_has_sleeper(&ring->observer_wait))
			wake_up_interruptible_all(&ring->observer_wait);
	}
	if (job_polls)
		wake_up(&ring->job_wait);
}
EXPORT_SYMBOL_GPL(sercos_ring_report);
