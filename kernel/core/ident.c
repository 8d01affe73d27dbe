// SPDX-License-Identifier: GPL-2.0
/*
 * A cycle of CP1: note who answered, and ask the next address.
 */
#include "compat.h"
#include "ring.h"

/* A drive may have its AT ready only after the second request. */
#define TRIES_IN_A_ROW 2

static void note_answer(struct sercos_ring *ring, const struct sercos_report *report)
{
	struct sercos_ident *ident = &ring->ident;
	u8 address = report->at->address;

	if (report->at->result == SERCOS_AT_OK) {
		if (test_bit(address, ident->wanted) &&
		    (get_unaligned_le16(report->at_data) & SERVICE_HANDSHAKE))
			__set_bit(address, ident->found);
	} else if (report->at->result != SERCOS_AT_MISSING && report->mst_ok && ring->addressed) {
		if (++ident->damaged == TRIES_IN_A_ROW)
			__set_bit(ring->addressed, ident->garbled);
	}
}

static u8 next_address(struct sercos_ident *ident, u8 last)
{
	DECLARE_BITMAP(open, SERCOS_ADDRESSES);
	unsigned int address;

	if (!bitmap_andnot(open, ident->wanted, ident->found, SERCOS_ADDRESSES))
		return 0;
	if (test_bit(last, open) && ident->tries++ < TRIES_IN_A_ROW)
		return last;

	ident->tries = 1;
	ident->damaged = 0;
	address = find_next_bit(open, SERCOS_ADDRESSES, last + 1);
	if (address < SERCOS_ADDRESSES)
		return address;

	ident->rounds++;
	return find_first_bit(open, SERCOS_ADDRESSES);
}

void sercos_ident_cycle(struct sercos_ring *ring, const struct sercos_report *report)
{
	u8 *mdt = ring->card.ops->mdt_buffer(ring->card.context);

	note_answer(ring, report);
	put_unaligned_le16(SERVICE_HANDSHAKE, mdt);
	put_unaligned_le16(0, mdt + 2);
	sercos_cycle_publish(ring, next_address(&ring->ident, ring->addressed), true);
}
