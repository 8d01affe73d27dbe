// SPDX-License-Identifier: GPL-2.0
/*
 * The planner over random rings: the model accepts every plan, and no ring that is refused
 * had one. The second is judged by trying all orders, with the inequalities written out
 * afresh in picoseconds. SEED in the environment picks other rings.
 */
#include <kselftest_harness.h>

#include "model_judge.h"
#include "slots.h"

#define US		    1000000LL
#define MOST_UNEQUAL_DRIVES 10
#define NEVER		    INT32_MAX

struct ring {
	struct sercos_slot_request request;
	unsigned int count;
	struct sercos_slot slots[SERCOS_MAX_DRIVES];
	struct sercos_slot_plan plan;
};

static unsigned int seed;

static unsigned int below(unsigned int limit)
{
	return (rand_r(&seed) >> 4) % limit;
}

static int64_t duration(const struct ring *ring, unsigned int bytes)
{
	return (160 + 96LL * (bytes + 3)) * US / 10 / ring->request.baud;
}

static int64_t jitter(const struct ring *ring, uint32_t cycle_ns)
{
	int64_t share = cycle_ns * 5LL;

	return (share < 5 * US ? share : 5 * US) + 4 * US / ring->request.baud;
}

static int64_t whole_us_from(int64_t time)
{
	return (time + US - 1) / US;
}

/* The latest t2 that leaves a valid t3, or a time before 0 if there is none. */
static int64_t latest_t2(const struct ring *ring, uint32_t cycle_ns)
{
	int64_t cycle = cycle_ns * 1000LL, bytes = 0, t2 = cycle / US;

	for (unsigned int i = 0; i < ring->count; i++)
		bytes += 4 + ring->slots[i].mdt_bytes;
	for (unsigned int i = 0; i < ring->count; i++) {
		const struct sercos_needs *needs = &ring->slots[i].needs;

		while (t2 * US > cycle - needs->tmtsy * US - duration(ring, bytes) -
					 duration(ring, 1) - 2 * jitter(ring, cycle_ns) ||
		       t2 * US + duration(ring, bytes) + needs->tmtsg * US >= cycle / US * US)
			t2--;
	}
	return t2;
}

/* When the line is free again after drive @i, or NEVER if that leaves no time before @t2. */
static int64_t send_at(const struct ring *ring, uint32_t cycle_ns, unsigned int i, int64_t free,
		       int64_t t2)
{
	const struct sercos_slot *slot = &ring->slots[i];
	int64_t t1 = free > slot->needs.t1min ? free : slot->needs.t1min;
	int64_t end = t1 * US + duration(ring, 4 + slot->at_bytes) + 2 * jitter(ring, cycle_ns);

	return free != NEVER && t2 * US >= end + slot->needs.tatmt * US ? whole_us_from(end) :
									  NEVER;
}

/* For each set of drives, the earliest that they can all have sent: that covers all orders. */
static bool any_order_fits(const struct ring *ring, uint32_t cycle_ns, int64_t t2)
{
	static int64_t free[1 << MOST_UNEQUAL_DRIVES];
	unsigned int all = (1U << ring->count) - 1;

	for (unsigned int set = 1; set <= all; set++) {
		free[set] = NEVER;
		for (unsigned int i = 0; i < ring->count; i++) {
			int64_t end = set >> i & 1 ?
					      send_at(ring, cycle_ns, i, free[set ^ 1U << i], t2) :
					      NEVER;

			free[set] = end < free[set] ? end : free[set];
		}
	}
	return free[all] != NEVER;
}

/* With one tATMT for all, sending whoever is ready first cannot be beaten. */
static bool sorted_order_fits(const struct ring *ring, uint32_t cycle_ns, int64_t t2)
{
	bool sent[SERCOS_MAX_DRIVES] = {};
	int64_t free = 0;

	for (unsigned int rank = 0; rank < ring->count; rank++) {
		unsigned int next = SERCOS_MAX_DRIVES;

		for (unsigned int i = 0; i < ring->count; i++)
			if (!sent[i] &&
			    (next == SERCOS_MAX_DRIVES ||
			     ring->slots[i].needs.t1min < ring->slots[next].needs.t1min))
				next = i;
		sent[next] = true;
		free = send_at(ring, cycle_ns, next, free, t2);
	}
	return free != NEVER;
}

static bool has_plan(const struct ring *ring, uint32_t cycle_ns, int64_t extra_us)
{
	int64_t t2 = latest_t2(ring, cycle_ns) + extra_us;

	for (unsigned int i = 0; i < ring->count; i++)
		if (ring->slots[i].needs.t5 > cycle_ns / 1000 + extra_us)
			return false;
	return ring->count <= MOST_UNEQUAL_DRIVES ? any_order_fits(ring, cycle_ns, t2) :
						    sorted_order_fits(ring, cycle_ns, t2);
}

/* Needs in proportion to the cycle, so that many rings are near the edge of fitting. */
static void make_ring(struct ring *ring, bool large)
{
	static const uint32_t short_cycles[] = { 62500, 125000, 250000, 500000, 750000, 1000000 };
	unsigned int us, tatmt;

	memset(ring, 0, sizeof(*ring));
	ring->request.baud = 2 << below(4);
	ring->request.cycle_ns = large ? 250000 * (1 + below(260)) : short_cycles[below(6)];
	ring->count =
		large ? 1 + MOST_UNEQUAL_DRIVES + below(SERCOS_MAX_DRIVES - MOST_UNEQUAL_DRIVES) :
			1 + below(MOST_UNEQUAL_DRIVES);
	us = ring->request.cycle_ns / 1000;
	tatmt = below(us / 4);

	for (unsigned int i = 0; i < ring->count; i++)
		ring->slots[i] = (struct sercos_slot){
			.needs.t1min = below(us / 2),
			.needs.tatmt = large ? tatmt : below(us / 2),
			.needs.tmtsy = below(us / 8),
			.needs.tmtsg = below(us / 6),
			.needs.t5 = below(large || below(50) ? us : 2 * us),
			.at_bytes = 2 * below(below(4) ? 5 : 17),
			.mdt_bytes = 2 * below(below(4) ? 5 : 17),
		};
}

static int plan(struct ring *ring)
{
	void *scratch = malloc(sercos_slots_scratch_size());
	int err = sercos_slots_plan(&ring->request, ring->slots, ring->count, &ring->plan, scratch);

	free(scratch);
	return err;
}

static const char *objection(const struct ring *ring)
{
	static struct model_judge_drive drives[SERCOS_MAX_DRIVES];
	static char why[256];
	const struct model_judge_ring judged = {
		.baud = ring->request.baud,
		.cycle_ns = ring->request.cycle_ns,
		.t2 = ring->plan.t2,
		.t3 = ring->plan.t3,
		.t4 = ring->plan.t4,
		.count = ring->count,
		.drives = drives,
	};

	for (unsigned int i = 0; i < ring->count; i++) {
		const struct sercos_slot *slot = &ring->slots[i];

		drives[i] = (struct model_judge_drive){
			.t1min = slot->needs.t1min,
			.tatmt = slot->needs.tatmt,
			.tmtsy = slot->needs.tmtsy,
			.tmtsg = slot->needs.tmtsg,
			.t5 = slot->needs.t5,
			.at_bytes = slot->at_bytes,
			.mdt_bytes = slot->mdt_bytes,
			.t1 = slot->t1,
		};
	}
	return model_judge(&judged, why, sizeof(why)) ? NULL : why;
}

static uint32_t cycle_before(uint32_t cycle_ns)
{
	return cycle_ns > 250000 ? cycle_ns - 250000 : cycle_ns / 2;
}

static void check_refusal(struct __test_metadata *_metadata, struct ring *ring)
{
	uint32_t cycle = ring->request.cycle_ns, shortest = ring->plan.shortest_cycle_ns;

	ASSERT_FALSE(has_plan(ring, cycle, 0));
	ASSERT_TRUE(has_plan(ring, cycle, ring->plan.shortfall));
	ASSERT_FALSE(has_plan(ring, cycle, ring->plan.shortfall - 1));

	ASSERT_FALSE(has_plan(ring, shortest ? cycle_before(shortest) : 65000000, 0));
	if (shortest) {
		ring->request.cycle_ns = shortest;
		ASSERT_EQ(0, plan(ring));
	}
}

static void try_rings(struct __test_metadata *_metadata, unsigned int count, bool large)
{
	unsigned int refused = 0, reordered = 0;
	static struct ring ring;

	seed = strtoul(getenv("SEED") ?: "1", NULL, 0);
	for (unsigned int n = 0; n < count; n++) {
		const char *problem;

		make_ring(&ring, large);
		if (plan(&ring)) {
			refused++;
			check_refusal(_metadata, &ring);
			if (!ring.plan.t3)
				continue;
		}
		problem = objection(&ring);
		ASSERT_EQ(NULL, problem) TH_LOG("ring %u: %s", n, problem);
		reordered += ring.slots[0].rank != 0;
	}

	TH_LOG("%u rings: %u refused, %u reordered", count, refused, reordered);
	EXPECT_LT(count / 10, refused);
	EXPECT_GT(count - count / 10, refused);
}

FIXTURE(slots) {
};
FIXTURE_SETUP(slots)
{
}

FIXTURE_TEARDOWN(slots)
{
}

TEST_F_TIMEOUT(slots, small_rings_of_unequal_drives, 600)
{
	try_rings(_metadata, 3000, false);
}

TEST_F_TIMEOUT(slots, large_rings, 600)
{
	try_rings(_metadata, 60, true);
}

TEST(equal_drives_keep_their_order_and_are_packed_tightly)
{
	struct ring ring = { .request = { .baud = 2, .cycle_ns = 2000000 }, .count = 4 };

	for (unsigned int i = 0; i < ring.count; i++)
		ring.slots[i] = (struct sercos_slot){ .needs = { .t1min = 92, .t5 = 302 },
						      .at_bytes = 8,
						      .mdt_bytes = 4 };
	ASSERT_EQ(0, plan(&ring));

	/* An AT of 80 us and a jitter of 7; t2 and t4 are also those of a recorded ring. */
	for (unsigned int i = 0; i < ring.count; i++) {
		EXPECT_EQ(92 + 94 * i, ring.slots[i].t1);
		EXPECT_EQ(1 + 8 * i, ring.slots[i].record);
	}
	EXPECT_EQ(1782, ring.plan.t2);
	EXPECT_EQ(1698, ring.plan.t4);
}

TEST(the_model_objects_to_a_plan_that_is_a_microsecond_off)
{
	struct ring ring = { .request = { .baud = 4, .cycle_ns = 1000000 }, .count = 2 };

	ring.slots[0].needs = (struct sercos_needs){ .t1min = 20, .tmtsy = 10 };
	ring.slots[1].needs = ring.slots[0].needs;
	ASSERT_EQ(0, plan(&ring));
	ASSERT_EQ(NULL, objection(&ring));

	ring.slots[1].t1--;
	EXPECT_NE(NULL, objection(&ring));
	ring.slots[1].t1++;
	ring.plan.t2++;
	EXPECT_NE(NULL, objection(&ring));
}

TEST_HARNESS_MAIN
