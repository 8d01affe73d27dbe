// SPDX-License-Identifier: GPL-2.0
/*
 * The procedure commands that the owner has set are cleared when it goes. Left set, one would
 * keep the drive from obeying the next owner.
 */
#include "ring.h"

static void drop(struct sercos_leftovers *left, unsigned int index)
{
	if (index < left->orphans)
		left->orphans--;
	left->count--;
	memmove(&left->idn[index], &left->idn[index + 1], (left->count - index) * sizeof(u16));
}

static void drop_among(struct sercos_leftovers *left, unsigned int first, u16 idn)
{
	unsigned int i;

	for (i = 0; i < first; i++) {
		if (left->idn[i] == idn) {
			drop(left, i);
			return;
		}
	}
}

/* The command has been cleared. */
void sercos_leftover_forget(struct sercos_drive *drive, u16 idn)
{
	drop_among(&drive->leftovers, drive->leftovers.count, idn);
}

/* Someone is about to set the command anew, which its clearing must not undo. */
void sercos_leftover_adopt(struct sercos_drive *drive, u16 idn)
{
	drop_among(&drive->leftovers, drive->leftovers.orphans, idn);
}

static bool is_clearing_first(const struct sercos_leftovers *left)
{
	return left->orphans && left->idn[0] == left->clearing.idn;
}

static const char *object_to_clearing(struct sercos_xfer *xfer)
{
	return is_clearing_first(&xfer->drive->leftovers) ? NULL : "the command is in use again";
}

static void clear_next(struct sercos_drive *drive);

/* Nobody is left to be told of a failure, and the drive would refuse again. */
static void clearing_done(struct sercos_procedure *procedure)
{
	struct sercos_drive *drive =
		container_of(procedure, struct sercos_drive, leftovers.clearing);

	if (is_clearing_first(&drive->leftovers))
		drop(&drive->leftovers, 0);
	clear_next(drive);
}

static void clear_next(struct sercos_drive *drive)
{
	struct sercos_leftovers *left = &drive->leftovers;
	const struct sercos_ring *ring = drive->ring;

	if (!left->orphans || left->clearing.drive)
		return;
	/* The way back leads through CP0, which ends all commands. */
	if (!ring->serving || (ring->supervised && !drive->present))
		return;

	left->clearing = (struct sercos_procedure){
		.xfer = { .idn = left->idn[0], .objection = object_to_clearing },
		.done = clearing_done,
		.action = SERCOS_ACTION_CANCEL,
		.when_standing = true,
	};
	sercos_procedure_submit(drive, &left->clearing);
}

/* The owner has gone, and the drive is being stopped. */
void sercos_leftover_clear(struct sercos_drive *drive)
{
	drive->leftovers.orphans = drive->leftovers.count;
	clear_next(drive);
}

/* A request of the owner may have set the command. It can end after the owner has gone. */
void sercos_leftover_note(struct sercos_drive *drive, u16 idn)
{
	struct sercos_leftovers *left = &drive->leftovers;

	sercos_leftover_forget(drive, idn);
	if (left->count < ARRAY_SIZE(left->idn))
		left->idn[left->count++] = idn;
	if (!drive->ring->owner)
		sercos_leftover_clear(drive);
}
