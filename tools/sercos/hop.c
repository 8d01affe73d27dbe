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

static void print_group(FILE *out, const struct sercos_drive_status *drives, const bool *behind,
			int count, bool side)
{
	const char *lead = "";

	for (int i = 0; i < count; i++) {
		if (!drives[i].left_out && behind[i] == side) {
			fputs(lead, out);
			print_drive(out, &drives[i]);
			lead = ", ";
		}
	}
}

static void print_place(FILE *out, const struct sercos_drive_status *drives, const bool *behind,
			int count)
{
	int last_before = -1, first_behind = -1;

	for (int i = 0; i < count; i++) {
		if (!drives[i].left_out && !behind[i])
			last_before = i;
		else if (!drives[i].left_out && first_behind < 0)
			first_behind = i;
	}

	if (last_before < 0) {
		fputs("between the card's transmitter and the first drive", out);
	} else if (first_behind < 0) {
		fputs("between the last drive and the card's receiver", out);
	} else if (last_before < first_behind) {
		fputs("between drive ", out);
		print_drive(out, &drives[last_before]);
		fputs(" and drive ", out);
		print_drive(out, &drives[first_behind]);
		fputs(", if the drives are listed in the order of the fibre", out);
	} else {
		fputs("after the drives ", out);
		print_group(out, drives, behind, count, false);
		fputs(" and before the drives ", out);
		print_group(out, drives, behind, count, true);
	}
}

/* @behind marks the drives that missed telegrams. Returns words to be freed, or NULL. */
char *describe_place(const struct sercos_drive_status *drives, const bool *behind, int count)
{
	char *text = NULL;
	size_t size;
	FILE *out = open_memstream(&text, &size);

	if (out) {
		print_place(out, drives, behind, count);
		fclose(out);
	}
	return text;
}

/* Where the ring was broken before this run-up. Returns words to be freed, or NULL. */
char *describe_break(const struct sercos_ring_status *ring,
		     const struct sercos_drive_status *drives, int count)
{
	bool behind[SERCOS_MAX_DRIVES], any = false;
	char *text = NULL;
	size_t size;
	FILE *out;

	for (int i = 0; i < count; i++) {
		behind[i] = lost_the_master(&drives[i]);
		any |= behind[i];
	}
	if (ring->last_fault != SERCOS_FAULT_DARK && ring->last_fault != SERCOS_FAULT_MST_LOST)
		return NULL;

	out = open_memstream(&text, &size);
	if (!out)
		return NULL;
	fputs(any ? "the MSTs were lost at drive " : "no drive lost its MSTs", out);
	print_group(out, drives, behind, count, true);
	fputs(", so the break lay ", out);
	print_place(out, drives, behind, count);
	if (!any)
		fputs(", or a drive was without power", out);
	fclose(out);
	return text;
}
