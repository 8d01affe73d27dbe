// SPDX-License-Identifier: GPL-2.0
/*
 * Writing the feedback area of the process image.
 */
#include "ring.h"

static_assert(offsetof(struct sercos_image, drive) == 256);

static void begin_write(struct sercos_ring *ring)
{
	WRITE_ONCE(ring->image->sequence, ++ring->image_sequence);
	smp_wmb(); /* a reader that sees new data must also see the odd sequence */
}

static void end_write(struct sercos_ring *ring)
{
	smp_wmb(); /* a reader that sees the even sequence must also see all the data */
	WRITE_ONCE(ring->image->sequence, ++ring->image_sequence);
}

static void put_drive(struct sercos_feedback *to, const struct sercos_drive *drive)
{
	const struct sercos_guard *guard = drive->guard;

	to->status = drive->status;
	to->control = guard->control;
	to->flags = guard->flags | (drive->valid ? SERCOS_FEEDBACK_VALID : 0);
	to->stop = guard->stop;
	sercos_copy_cyclic(to->data, drive->feedback_data, drive->feedback.bytes);
	sercos_copy_cyclic(to->sent, guard->command, drive->command.bytes);
}

/* What the cycle does not write. No reader uses the image yet. */
void sercos_image_open(struct sercos_ring *ring)
{
	const struct sercos_drive *drive;

	sercos_for_each_drive(drive, ring)
		ring->image->drive[drive->place].address = drive->label.address;
	sercos_for_each_left_out(drive, ring)
		ring->image->drive[drive->place] = (struct sercos_feedback){
			.flags = SERCOS_FEEDBACK_LEFT_OUT,
			.address = drive->label.address,
		};
}

void sercos_image_update(struct sercos_ring *ring)
{
	struct sercos_image *image = ring->image;
	const struct sercos_drive *drive;

	begin_write(ring);
	image->generation = ring->generation;
	image->cycle = ring->cycle;
	image->mst_time = ring->mst_time;
	image->irq_time = ring->irq_time;
	image->deadline = ring->deadline;
	image->flags = ring->line.in_step ? SERCOS_IMAGE_IN_STEP : 0;
	image->missed = ring->guards.missed;
	image->cycle_time = ring->config->slots.cycle_ns;
	image->drives = ring->listed_count;
	sercos_for_each_drive(drive, ring)
		put_drive(&image->drive[drive->place], drive);
	end_write(ring);

	/* Pairs with has_news(), which takes no lock. */
	smp_store_release(&ring->image_count, ring->count);
}

void sercos_image_invalidate(struct sercos_ring *ring)
{
	begin_write(ring);
	ring->image->drives = 0;
	end_write(ring);
}
