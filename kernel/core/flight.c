// SPDX-License-Identifier: GPL-2.0
/*
 * The flight recorder. After a fault the tape runs on for a while, to show how the axes came to
 * rest. Then it stands still until a worker has copied it.
 */
#include <linux/device.h>

#include "ring.h"

static bool is_noted(const struct sercos_noted_fault *fault)
{
	return fault->record.head.size;
}

/*
 * One fault within the aftermath of another shows in that one's cycles. One that @stops_work, of
 * a drive that was on, is no mere consequence of the fault that is held.
 */
void sercos_flight_note(struct sercos_ring *ring, struct sercos_cause cause, bool stops_work)
{
	struct sercos_cycle_record *draft = ring->recorder.draft;
	struct sercos_flight *flight = &ring->recorder.flight;
	struct sercos_fault_record *record = &flight->awaited.record;

	if (draft && !draft->cause.fault && !draft->cause.stop)
		draft->cause = cause;
	if (ring->phase < CP3)
		return;

	if (!is_noted(&flight->awaited)) {
		record->head = RECORD_HEAD(*record, SERCOS_RECORD_FAULT, 0);
		record->cycle = ring->cycle;
		record->time = ktime_get();
		record->real_time = ktime_mono_to_real(record->time);
		record->cause = cause;
		flight->awaited.later = flight->held;
		flight->cycles_left = SERCOS_CYCLES_FROM_FAULT;
		flight->noted++;
	}
	if (stops_work)
		flight->awaited.later = false;
	flight->held |= ring->powered;
}

/* End the aftermath of a fault, if there is one. */
void sercos_flight_freeze(struct sercos_ring *ring)
{
	struct sercos_flight *flight = &ring->recorder.flight;

	flight->cycles_left = 0;
	if (!is_noted(&flight->awaited) || is_noted(&flight->frozen))
		return;

	flight->frozen = flight->awaited;
	flight->awaited = (struct sercos_noted_fault){};
	queue_work(sercos_workqueue, &flight->keep_work);
}

/* The tape's present slot is complete. */
void sercos_flight_advance(struct sercos_ring *ring)
{
	struct sercos_flight *flight = &ring->recorder.flight;
	struct sercos_tape *tape = ring->recorder.tape;

	if (unlikely(is_noted(&flight->frozen)))
		return;

	if (++tape->next == TAPE_SLOTS)
		tape->next = 0;
	if (tape->filled < TAPE_SLOTS - 1)
		tape->filled++;
	if (unlikely(flight->cycles_left) && !--flight->cycles_left)
		sercos_flight_freeze(ring);
}

/* Needs no lock: on a frozen tape the cycle writes only the present slot, which is left out. */
static struct sercos_recording *copy_tape(struct sercos_tape *tape,
					  const struct sercos_fault_record *fault,
					  const struct sercos_recording *legend)
{
	size_t slot_bytes = tape->blank.head.size;
	struct sercos_recording *recording;
	unsigned int age;
	u8 *to;

	recording =
		sercos_recording_alloc(sizeof(*fault) + legend->size + tape->filled * slot_bytes);
	if (!recording)
		return NULL;

	to = recording->data;
	memcpy(to, fault, sizeof(*fault));
	to += sizeof(*fault);
	memcpy(to, legend->data, legend->size);
	to += legend->size;
	for (age = tape->filled; age; age--, to += slot_bytes) {
		memcpy(to, sercos_tape_slot(tape, (tape->next + TAPE_SLOTS - age) % TAPE_SLOTS),
		       slot_bytes);
		cond_resched();
	}
	return recording;
}

static void keep_tape(struct work_struct *work)
{
	struct sercos_ring *ring =
		container_of(work, struct sercos_ring, recorder.flight.keep_work);
	struct sercos_recording *legend, *recording, *outdated = NULL;
	struct sercos_flight *flight = &ring->recorder.flight;

	spin_lock_irq(&ring->lock);
	legend = sercos_recording_get(ring->recorder.legend);
	spin_unlock_irq(&ring->lock);

	recording = copy_tape(ring->recorder.tape, &flight->frozen.record, legend);
	if (!recording)
		dev_warn(ring->card.dev, "%s: no memory to keep the cycles of a fault\n",
			 ring->name);

	/* Even then the old one goes, so that it is not taken for this fault's. */
	spin_lock_irq(&ring->lock);
	if (flight->frozen.later) {
		swap(flight->later_fault, recording);
	} else {
		swap(flight->fault, recording);
		swap(flight->later_fault, outdated);
	}
	flight->frozen = (struct sercos_noted_fault){};
	WRITE_ONCE(flight->done, flight->done + 1);
	/* Another fault has come meanwhile, and the ring has not stayed to record more. */
	if (!flight->cycles_left)
		sercos_flight_freeze(ring);
	spin_unlock_irq(&ring->lock);

	wake_up_all(&flight->done_wait);
	sercos_recording_put(outdated);
	sercos_recording_put(recording);
	sercos_recording_put(legend);
}

static unsigned int faults_noted(struct sercos_ring *ring)
{
	unsigned int noted;

	spin_lock_irq(&ring->lock);
	noted = ring->recorder.flight.noted;
	spin_unlock_irq(&ring->lock);
	return noted;
}

static bool has_kept(const struct sercos_flight *flight, unsigned int noted)
{
	return (int)(READ_ONCE(flight->done) - noted) >= 0;
}

/* Wait until the tape is no longer needed. The ring must be below CP3. */
void sercos_flight_flush(struct sercos_ring *ring)
{
	struct sercos_flight *flight = &ring->recorder.flight;
	unsigned int noted = faults_noted(ring);

	wait_event(flight->done_wait, has_kept(flight, noted));
}

/* Returns a descriptor or a negative errno. */
int sercos_flight_open(struct sercos_ring *ring, bool later)
{
	struct sercos_flight *flight = &ring->recorder.flight;
	unsigned int noted = faults_noted(ring);
	struct sercos_recording *recording;

	if (wait_event_interruptible(flight->done_wait, has_kept(flight, noted)))
		return -ERESTARTSYS;

	spin_lock_irq(&ring->lock);
	recording = sercos_recording_get(later ? flight->later_fault : flight->fault);
	spin_unlock_irq(&ring->lock);
	return recording ? sercos_recording_open(recording) : -ENODATA;
}

void sercos_flight_init(struct sercos_flight *flight)
{
	init_waitqueue_head(&flight->done_wait);
	INIT_WORK(&flight->keep_work, keep_tape);
}

void sercos_flight_destroy(struct sercos_flight *flight)
{
	cancel_work_sync(&flight->keep_work);
	sercos_recording_put(flight->fault);
	sercos_recording_put(flight->later_fault);
}
