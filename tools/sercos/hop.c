// SPDX-License-Identifier: GPL-2.0
/*
 * Finding the place of a fault on the fibre. The master's telegrams reach the drives before
 * it and fail at those behind it. Nothing on the bus tells the order within either group.
 */
#include "tool.h"

/* In S-0-0014. */
#define MST_FAILURE 0x0008
#define MDT_FAILURE 0x0010

bool lost_the_master(const struct sercos_drive_status *drive)
{
	return drive->interface_status & (MST_FAILURE | MDT_FAILURE);
}

static void print_drive(FILE *out, const struct sercos_drive_status *drive)
{
	fputs(drive_label(drive->address, drive->name), out);
}

/* "drive 1 (X), 2 (Y)" after @lead; nothing if no drive is on that @side. */
static void print_group(FILE *out, const char *lead, const struct sercos_drive_status *drives,
			const enum side *sides, int count, enum side side)
{
	for (int i = 0; i < count; i++) {
		if (!drives[i].left_out && sides[i] == side) {
			fputs(lead, out);
			print_drive(out, &drives[i]);
			lead = ", ";
		}
	}
}

/* @otherwise is what else would leave the same records. */
static void print_place(FILE *out, const struct sercos_drive_status *drives, const enum side *sides,
			int count, const char *otherwise)
{
	int last_before = -1, first_behind = -1;
	const char *which = "";

	for (int i = 0; i < count; i++) {
		if (!drives[i].left_out && sides[i] == SIDE_BEFORE)
			last_before = i;
		else if (!drives[i].left_out && sides[i] == SIDE_BEHIND && first_behind < 0)
			first_behind = i;
		else if (!drives[i].left_out && sides[i] == SIDE_UNKNOWN)
			which = " that keeps a record";
	}

	if (last_before < 0 && first_behind < 0) {
		fputs("at a place of which no drive keeps a record", out);
		return;
	}

	if (last_before < 0) {
		fprintf(out, "between the card's transmitter and the first drive%s", which);
	} else if (first_behind < 0) {
		fprintf(out, "between the last drive%s and the card's receiver", which);
	} else if (last_before < first_behind) {
		fputs("between drive ", out);
		print_drive(out, &drives[last_before]);
		fputs(" and drive ", out);
		print_drive(out, &drives[first_behind]);
		fputs(", if the drives are listed in the order of the fibre", out);
	} else {
		print_group(out, "after the drives ", drives, sides, count, SIDE_BEFORE);
		print_group(out, " and before the drives ", drives, sides, count, SIDE_BEHIND);
	}
	fputs(otherwise, out);
	print_group(out, "; not counted, for lack of a record: drive ", drives, sides, count,
		    SIDE_UNKNOWN);
}

/* Returns words to be freed, or NULL. */
char *describe_place(const struct sercos_drive_status *drives, const enum side *sides, int count)
{
	char *text = NULL;
	size_t size;
	FILE *out = open_memstream(&text, &size);

	if (out) {
		print_place(out, drives, sides, count, "");
		fclose(out);
	}
	return text;
}

/* S-0-0014 holds the phase too, so it is 0 only if the drive lacks it. */
static enum side side_of_break(const struct sercos_drive_status *drive)
{
	if (!drive->interface_status)
		return SIDE_UNKNOWN;
	return lost_the_master(drive) ? SIDE_BEHIND : SIDE_BEFORE;
}

/* Where the ring was broken before this run-up. Returns words to be freed, or NULL. */
char *describe_break(const struct sercos_ring_status *ring,
		     const struct sercos_drive_status *drives, int count)
{
	enum side sides[SERCOS_MAX_DRIVES] = {};
	char *text = NULL;
	bool any = false;
	size_t size;
	FILE *out;

	if (ring->last_fault != SERCOS_FAULT_DARK && ring->last_fault != SERCOS_FAULT_MST_LOST)
		return NULL;
	for (int i = 0; i < count; i++) {
		sides[i] = side_of_break(&drives[i]);
		any |= sides[i] == SIDE_BEHIND;
	}

	out = open_memstream(&text, &size);
	if (!out)
		return NULL;
	print_group(out, "the MSTs were lost at drive ", drives, sides, count, SIDE_BEHIND);
	fputs(any ? ", so the break lay " : "no drive lost its MSTs, so the break lay ", out);
	/* A drive forgets its record with its power, and so seems to lie before the break. */
	print_place(out, drives, sides, count, ", or a drive was without power");
	fclose(out);
	return text;
}
