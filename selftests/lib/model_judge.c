// SPDX-License-Identifier: GPL-2.0
#include <assert.h>

#include "model_bench.h"
#include "model_judge.h"

#define CP4_CYCLES 3

static void describe(const struct model_judge_ring *ring, unsigned int index,
		     struct model_spec *spec)
{
	const struct model_judge_drive *drive = &ring->drives[index];

	*spec = (struct model_spec){
		.type = &model_generic,
		.option = {
			[MODEL_OPT_T1MIN] = drive->t1min,
			[MODEL_OPT_TATMT] = drive->tatmt,
			[MODEL_OPT_TMTSY] = drive->tmtsy,
			[MODEL_OPT_TMTSG] = drive->tmtsg,
			[MODEL_OPT_T5] = drive->t5,
			[MODEL_OPT_TATAT] = drive->tatat,
			[MODEL_OPT_MODE] = MODEL_MODE_NONE,
			MODEL_PLAIN_MACHINE,
		},
		.address = index + 1,
		.next_address = index + 1,
		.slave = index,
	};
	for (unsigned int i = index; drive->slave && i--;)
		if (ring->drives[i].slave == drive->slave)
			spec->slave = i;
}

/* Fills a telegram with the generic drive's cyclic test values. */
static u16 write_layout(struct bench *bench, int index, u16 list, unsigned int bytes)
{
	static const struct {
		u16 first, count, size;
	} kinds[] = { { 108, 2, 8 }, { 100, 8, 4 }, { 110, 1, 2 } };
	u8 idns[2 * MODEL_MAX_CYCLIC_IDNS];
	u16 length = 0;

	assert(bytes <= MODEL_JUDGE_MAX_DATA && !(bytes % 2));
	for (size_t k = 0; k < ARRAY_SIZE(kinds); k++) {
		for (int i = 0; i < kinds[k].count && bytes >= kinds[k].size; i++) {
			model_put16(idns + length, MODEL_P(kinds[k].first + i));
			length += 2;
			bytes -= kinds[k].size;
		}
	}
	return bench_write_list(bench, index, list, idns, length);
}

static bool configure(struct bench *bench, const struct model_judge_ring *ring, char *why,
		      size_t size)
{
	struct bench_slots slots = {
		.cycle = ring->cycle_ns / MODEL_NS_PER_US,
		.t2 = ring->t2,
		.t3 = ring->t3,
		.t4 = ring->t4,
		.position = 1,
		.telegram = 7,
	};

	for (unsigned int i = 0; i < ring->count; i++)
		slots.length += MODEL_RECORD_HEAD + ring->drives[i].mdt_bytes;

	for (int i = 0; i < (int)ring->count; i++) {
		const struct model_judge_drive *drive = &ring->drives[i];
		u16 error;

		slots.t1 = drive->t1;
		error = bench_write_slots(bench, i, &slots)			   ?:
				write_layout(bench, i, S_AT_LIST, drive->at_bytes) ?:
				write_layout(bench, i, S_MDT_LIST, drive->mdt_bytes);
		if (error) {
			snprintf(why, size, "drive %d: a write failed with 0x%04x", i + 1, error);
			return false;
		}
		if (!bench_command(bench, i, S_CP3_CHECK)) {
			snprintf(why, size, "drive %d: %s", i + 1,
				 bench_text(bench, i, S_DIAGNOSIS, MODEL_DATA));
			return false;
		}
		slots.position += MODEL_RECORD_HEAD + drive->mdt_bytes;
	}
	bench->cycle_time = ring->cycle_ns;
	return true;
}

/* One step on all drives at once, which keeps large rings quick. */
static void step_all(struct bench *bench, unsigned int element, u16 word)
{
	for (unsigned int i = 0; i < bench->fibre->count; i++) {
		struct bench_drive *drive = &bench->drive[i];

		drive->control =
			(~drive->control & MODEL_MHS) | element << 3 | MODEL_WRITE | MODEL_LAST;
		drive->word = word;
	}
	bench_run(bench, 1);
}

static bool run(struct bench *bench, char *why, size_t size)
{
	const struct model_violations *found = &bench->fibre->violations;

	bench_phase(bench, 3);
	step_all(bench, MODEL_IDN, S_CP4_CHECK);
	step_all(bench, MODEL_DATA, 3);
	for (int i = 0; i < 10 && !(bench->drive[0].status & MODEL_COMMAND_CHANGE); i++)
		bench_run(bench, 1);
	step_all(bench, MODEL_DATA, 0);
	bench_phase(bench, 4);
	bench_run(bench, CP4_CYCLES);

	if (model_violation_count(bench->fibre)) {
		snprintf(why, size,
			 "examiner: at_overlaps=%u mdt_overlaps=%u at_gaps=%u mdt_gaps=%u",
			 found->at_overlaps, found->mdt_overlaps, found->at_gaps, found->mdt_gaps);
		return false;
	}
	for (int i = 0; i < (int)bench->fibre->count; i++) {
		const struct model_drive *drive = bench_model(bench, i);

		if (drive->trace.mdts != CP4_CYCLES || !bench->drive[i].answered) {
			snprintf(why, size, "drive %d is in CP%u, with S-0-0014 = 0x%04llx", i + 1,
				 drive->phase, drive->s[S_INTERFACE]);
			return false;
		}
	}
	return true;
}

/**
 * model_judge() - try a plan out
 * @ring: the ring and the plan
 * @why: receives the first objection
 * @size: of @why; may be 0
 *
 * Return: whether all drives reached CP4 and exchanged data there, with no finding of the examiner.
 */
bool model_judge(const struct model_judge_ring *ring, char *why, size_t size)
{
	struct model_spec specs[MODEL_MAX_DRIVES];
	struct bench *bench;
	bool accepted;

	assert(ring->count && ring->count <= MODEL_MAX_DRIVES);
	for (unsigned int i = 0; i < ring->count; i++)
		describe(ring, i, &specs[i]);
	if (size)
		why[0] = '\0';

	bench = bench_from_specs(specs, ring->count, ring->baud);
	accepted =
		bench_to_cp2(bench) && configure(bench, ring, why, size) && run(bench, why, size);
	bench_destroy(bench);
	return accepted;
}
