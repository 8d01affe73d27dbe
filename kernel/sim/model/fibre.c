// SPDX-License-Identifier: GPL-2.0
#include "fibre.h"

/**
 * model_fibre_create() - build a ring
 * @host: provides the memory; must outlive the ring
 * @specs: the drives in fibre order
 * @count: 1 to %MODEL_MAX_DRIVES
 *
 * Return: the ring, or NULL without memory.
 */
struct model_fibre *model_fibre_create(const struct model_host *host,
				       const struct model_spec *specs, unsigned int count)
{
	/* A drive needs two to replace a long list, as it keeps the old one until the end. */
	size_t buffers = model_min(2LL * count, MODEL_LONG_BUFFERS);
	struct model_fibre *fibre = host->alloc(sizeof(*fibre));

	if (!fibre)
		return NULL;
	fibre->host = host;
	fibre->cut = MODEL_NO_CUT;
	fibre->pool_memory = host->alloc(buffers * MODEL_LONG_LIST);
	if (!fibre->pool_memory)
		goto destroy;
	while (buffers--)
		fibre->pool.spare[fibre->pool.count++] =
			fibre->pool_memory + buffers * MODEL_LONG_LIST;

	for (; fibre->count < count; fibre->count++) {
		struct model_station *station = &fibre->stations[fibre->count];

		station->drive = model_drive_create(host, &specs[fibre->count], &fibre->pool);
		if (!station->drive)
			goto destroy;
		station->at.bytes = station->at_bytes;
		fibre->by_time[fibre->count] = station;
	}
	return fibre;

destroy:
	model_fibre_destroy(fibre);
	return NULL;
}

/**
 * model_fibre_destroy() - free a ring and its drives
 * @fibre: the ring, or NULL
 */
void model_fibre_destroy(struct model_fibre *fibre)
{
	if (!fibre)
		return;
	for (unsigned int i = 0; i < fibre->count; i++)
		fibre->host->free(fibre->stations[i].drive);
	fibre->host->free(fibre->pool_memory);
	fibre->host->free(fibre);
}

static void block_light(struct model_fibre *fibre, unsigned int hop, enum model_light light)
{
	if (fibre->light != MODEL_DARK)
		fibre->light = light;
	fibre->lit_hops = model_min(fibre->lit_hops, hop);
}

/*
 * Repeaters pass darkness on, and a drive that restarts makes it. A drive at another baud rate
 * turns any light into noise.
 */
static void trace_light(struct model_fibre *fibre)
{
	fibre->light = 0;
	fibre->lit_hops = fibre->count + 1;
	for (unsigned int i = 0; i < fibre->count; i++) {
		const struct model_drive *drive = fibre->stations[i].drive;
		unsigned int rates = drive->spec.option[MODEL_OPT_BAUD] ?: drive->spec.type->rates;

		if (drive->dark)
			block_light(fibre, i, MODEL_DARK);
		else if (!(rates & fibre->baud))
			block_light(fibre, i, MODEL_DISTORTED);
	}
	if (fibre->dark || fibre->cut != MODEL_NO_CUT)
		block_light(fibre, fibre->dark ? 0 : fibre->cut, MODEL_DARK);
	fibre->light_seen |= fibre->light;
}

/**
 * model_fibre_start() - switch the master's transmitter on
 * @fibre: the ring
 * @baud: 2, 4, 8 or 16
 */
void model_fibre_start(struct model_fibre *fibre, unsigned int baud)
{
	fibre->baud = baud;
	fibre->cycle = 0;
	fibre->cycle_time = 0;
	fibre->light_seen = 0;
	for (unsigned int i = 0; i < fibre->count; i++)
		fibre->stations[i].drive->baud = baud;
	trace_light(fibre);
}

/**
 * model_fibre_stop() - switch the master's transmitter off, for long enough that all notice
 * @fibre: the ring
 */
void model_fibre_stop(struct model_fibre *fibre)
{
	fibre->phase = 0;
	for (unsigned int i = 0; i < fibre->count; i++)
		model_drive_silence(fibre->stations[i].drive);
}

/**
 * model_fibre_cut() - cut the fibre, in place of any earlier cut
 * @fibre: the ring
 * @hop: 0 to the number of drives, or %MODEL_NO_CUT to mend it
 */
void model_fibre_cut(struct model_fibre *fibre, unsigned int hop)
{
	fibre->cut = hop;
	trace_light(fibre);
}

static bool noise_strikes(struct model_noise *noise)
{
	if (!noise->rate || model_random(&noise->seed) >= noise->rate)
		return false;
	noise->hits++;
	return true;
}

/* How many hops a telegram of the master survives. Its check sum is worked out once for all. */
static unsigned int reach_of(struct model_fibre *fibre, const struct model_frame *frame,
			     struct model_loss *loss)
{
	unsigned int hops = model_frame_intact(frame) ? fibre->lit_hops : 0;

	if (fibre->noise.hop < hops && noise_strikes(&fibre->noise))
		hops = fibre->noise.hop;
	if (!loss->count)
		return hops;
	loss->count--;
	return model_min(hops, loss->hop);
}

/* An insertion sort: linear, except in the one cycle in which the slots change. */
static void sort_by_time(struct model_fibre *fibre)
{
	for (unsigned int i = 1; i < fibre->count; i++) {
		struct model_station *station = fibre->by_time[i];
		unsigned int j = i;

		for (; j && fibre->by_time[j - 1]->at.start > station->at.start; j--)
			fibre->by_time[j] = fibre->by_time[j - 1];
		fibre->by_time[j] = station;
	}
}

static void carry_ats(struct model_fibre *fibre)
{
	sort_by_time(fibre);
	fibre->sender_count = 0;
	for (unsigned int i = 0; i < fibre->count; i++)
		if (fibre->by_time[i]->drive->answers)
			fibre->senders[fibre->sender_count++] = fibre->by_time[i];
	model_examine_ats(fibre);

	fibre->at_count = 0;
	for (unsigned int i = 0; i < fibre->sender_count && !fibre->light; i++) {
		struct model_station *station = fibre->senders[i];

		if (station->at_loss.count) {
			station->at_loss.count--;
			if (!station->at_loss.corrupt)
				continue;
			model_frame_spoil(&station->at);
		} else if (station < &fibre->stations[fibre->noise.hop] &&
			   noise_strikes(&fibre->noise)) {
			model_frame_spoil(&station->at);
		}
		fibre->ats[fibre->at_count++] = &station->at;
	}
}

/**
 * model_fibre_mst() - begin a cycle
 * @fibre: the ring; afterwards its ats hold what the master receives in this cycle
 * @mst: the telegram
 * @cycle_time: ns until the next cycle begins
 *
 * Return: whether the MST came back intact.
 */
bool model_fibre_mst(struct model_fibre *fibre, const struct model_frame *mst, u32 cycle_time)
{
	unsigned int previous_phase = fibre->phase;
	u32 elapsed = fibre->cycle_time;
	u32 heard[256 / 32] = {};
	unsigned int reach;

	trace_light(fibre);
	reach = reach_of(fibre, mst, &fibre->mst_loss);
	fibre->cycle++;
	fibre->cycle_time = cycle_time;
	fibre->phase = model_frame_data(mst)[0];
	model_log_telegram(fibre, mst, &fibre->log.last_mst);

	for (unsigned int i = 0; i < fibre->count; i++) {
		struct model_station *station = &fibre->stations[i];
		struct model_drive *drive = station->drive;
		u8 address = drive->spec.address;

		drive->cycle = fibre->cycle;
		model_drive_mst(drive, i < reach ? mst : NULL, elapsed);
		if (!drive->answers)
			continue;
		model_drive_at(drive, &station->at);
		if (heard[address / 32] & BIT(address % 32))
			model_interface_fault(drive, MODEL_SAME_ADDRESS,
					      "Another drive has the same address");
		heard[address / 32] |= BIT(address % 32);
	}
	if (fibre->phase == 3 && previous_phase != 3)
		model_examine_records(fibre);
	carry_ats(fibre);
	return reach > fibre->count;
}

/**
 * model_fibre_mdt() - send this cycle's MDT
 * @fibre: the ring
 * @mdt: the telegram
 *
 * Return: whether it came back intact.
 */
bool model_fibre_mdt(struct model_fibre *fibre, const struct model_frame *mdt)
{
	unsigned int reach = reach_of(fibre, mdt, &fibre->mdt_loss);
	unsigned int undisturbed = model_examine_mdt(fibre, mdt);

	if (fibre->phase <= 2)
		model_log_telegram(fibre, mdt, &fibre->log.last_mdt);
	reach = model_min(reach, undisturbed);
	for (unsigned int i = 0; i < reach && i < fibre->count; i++)
		model_drive_mdt(fibre->stations[i].drive, mdt);
	return reach > fibre->count;
}
