// SPDX-License-Identifier: GPL-2.0 OR LGPL-2.1-or-later
/*
 * Plan the cycle: the ATs as early and the MDT as late as the drives allow.
 * Documentation/architecture.rst lists the inequalities.
 */
#include "order.h"
#include "slots.h"
#include "telegram.h"

#define SHORTEST_CYCLE_NS 62500
#define CYCLE_STEP_NS	  250000
#define LONGEST_CYCLE_NS  65000000
#define MOST_JITTER_NS	  5000

/* A plan before it is known to fit: any of the times may be negative. */
struct bounds {
	__s32 latest_t2;
	__s32 t3;
	__s32 latest_t4;
	__u32 jitter_ns;
	__u32 mdt_length;
};

static __s32 floor_us(__s32 ns)
{
	return ns >= 0 ? ns / 1000 : -((999 - ns) / 1000);
}

static __s32 ceil_us(__u32 ns)
{
	return (__s32)((ns + 999) / 1000);
}

static __s32 on_grid(__s32 time, __s32 grid)
{
	return grid && time > 0 ? time - time % grid : time;
}

/**
 * sercos_baud_is_valid() - check a bit rate
 * @baud: Mbit/s
 *
 * Return: true for 2, 4, 8 and 16.
 */
bool sercos_baud_is_valid(unsigned int baud)
{
	return baud == 2 || baud == 4 || baud == 8 || baud == 16;
}

/**
 * sercos_cycle_is_valid() - check a cycle time
 * @cycle_ns: the time
 *
 * Return: true for 62.5 us, 125 us and the multiples of 250 us up to 65 ms.
 */
bool sercos_cycle_is_valid(__u32 cycle_ns)
{
	if (cycle_ns < CYCLE_STEP_NS)
		return cycle_ns == SHORTEST_CYCLE_NS || cycle_ns == 2 * SHORTEST_CYCLE_NS;
	return cycle_ns <= LONGEST_CYCLE_NS && cycle_ns % CYCLE_STEP_NS == 0;
}

/**
 * sercos_telegram_ns() - get the longest time that a telegram can take
 * @baud: Mbit/s
 * @data_bytes: its data field
 *
 * Return: the time for two flags, and for address, data and check sum with a stuffing bit
 * after every five.
 */
__u32 sercos_telegram_ns(unsigned int baud, unsigned int data_bytes)
{
	return (16000 + 9600 * (data_bytes + 3)) / baud;
}

static __u32 jitter_ns(const struct sercos_slot_request *request)
{
	__u32 share = (request->cycle_ns + 199) / 200;

	return (share < MOST_JITTER_NS ? share : MOST_JITTER_NS) + 4000 / request->baud;
}

static __u32 at_ns(const struct sercos_slot_request *request, const struct sercos_slot *slot)
{
	return sercos_telegram_ns(request->baud, RECORD_HEADER_BYTES + slot->at_bytes);
}

/* The times that are counted back from the end of the cycle. */
static struct bounds find_bounds(const struct sercos_slot_request *request,
				 const struct sercos_slot *slots, unsigned int count)
{
	struct bounds bounds = { .jitter_ns = jitter_ns(request) };
	__s32 cycle = (__s32)request->cycle_ns;
	__s32 tmtsy = 0, tmtsg = 0, t5 = 0;
	__s32 ready_by = floor_us(cycle);
	__s32 mdt_ns, before_mst, before_t3;
	unsigned int i;

	for (i = 0; i < count; i++) {
		const struct sercos_needs *needs = &slots[i].needs;
		const struct sercos_fixed_t3 *fixed = &slots[i].fixed_t3;

		if (fixed->cycle * 1000 == cycle && fixed->t3 < ready_by)
			ready_by = fixed->t3;
		bounds.mdt_length += RECORD_HEADER_BYTES + slots[i].mdt_bytes;
		tmtsy = needs->tmtsy > tmtsy ? needs->tmtsy : tmtsy;
		tmtsg = needs->tmtsg > tmtsg ? needs->tmtsg : tmtsg;
		t5 = needs->t5 > t5 ? needs->t5 : t5;
	}
	mdt_ns = (__s32)sercos_telegram_ns(request->baud, bounds.mdt_length);

	bounds.latest_t4 = floor_us(cycle) - t5;
	/* Left free, t3 joins a fixed instant, so that all drives act together. */
	bounds.t3 = request->t3 ? request->t3 : on_grid(ready_by, request->grid);
	ready_by = bounds.t3 < ready_by ? bounds.t3 : ready_by;

	cycle -= (__s32)(sercos_telegram_ns(request->baud, 1) + 2 * bounds.jitter_ns);
	before_mst = floor_us(cycle - mdt_ns) - tmtsy;
	/* This one inequality is strict. */
	before_t3 = ready_by - tmtsg - floor_us(mdt_ns) - 1;
	bounds.latest_t2 = (before_mst < before_t3 ? before_mst : before_t3) - request->margin;
	return bounds;
}

static void pose_problem(const struct sercos_slot_request *request, const struct sercos_slot *slots,
			 unsigned int count, struct order_search *search)
{
	__u32 jitter = jitter_ns(request);
	unsigned int i;

	search->count = count;
	for (i = 0; i < count; i++) {
		const struct sercos_needs *needs = &slots[i].needs;
		__u32 duration = at_ns(request, &slots[i]);
		__s32 length = ceil_us(duration + 2 * jitter) + request->margin;
		__s32 window = ceil_us(duration + jitter) + request->window - length;

		search->job[i] = (struct order_job){
			.release = needs->t1min + slots[i].strict + request->margin,
			.length = length,
			.tail = window > needs->tatmt ? window : needs->tatmt,
			.gap = needs->tatat,
			.slave = slots[i].slave,
		};
	}
}

static __u32 shortest_cycle(struct sercos_slot_request request, const struct sercos_slot *slots,
			    unsigned int count, struct order_search *search)
{
	__u32 posed_jitter = 0;
	__s32 earliest_t2 = 0;

	request.t3 = 0;
	request.cycle_ns = SHORTEST_CYCLE_NS;
	while (request.cycle_ns <= LONGEST_CYCLE_NS) {
		struct bounds bounds = find_bounds(&request, slots, count);

		/* The ATs depend on the cycle only through the jitter, which soon stops growing. */
		if (bounds.jitter_ns != posed_jitter) {
			pose_problem(&request, slots, count, search);
			earliest_t2 = sercos_order_bound(search);
			if (earliest_t2 <= bounds.latest_t2) {
				earliest_t2 = sercos_order_find(search, earliest_t2);
				posed_jitter = bounds.jitter_ns;
			}
		}
		if (earliest_t2 <= bounds.latest_t2 && bounds.latest_t4 >= 0)
			return request.cycle_ns;

		request.cycle_ns +=
			request.cycle_ns < CYCLE_STEP_NS ? request.cycle_ns : CYCLE_STEP_NS;
	}
	return 0;
}

static void note_misfit(struct sercos_slot_plan *plan, enum sercos_misfit misfit, __s32 shortfall)
{
	if (shortfall > (__s32)plan->shortfall) {
		plan->misfit = misfit;
		plan->shortfall = shortfall;
	}
}

static void fill_slots(const struct sercos_slot_request *request, struct sercos_slot *slots,
		       const struct order_search *search, struct sercos_slot_plan *plan)
{
	const struct sercos_slot *last = &slots[search->best[search->count - 1]];
	unsigned int i, record = 1;

	for (i = 0; i < search->count; i++) {
		slots[search->best[i]].rank = i;
		slots[i].t1 = search->start[i];
		slots[i].record = record;
		record += RECORD_HEADER_BYTES + slots[i].mdt_bytes;
	}
	plan->at_end = last->t1 + ceil_us(at_ns(request, last) + plan->jitter_ns);
}

/**
 * sercos_slots_scratch_size() - get the size of the planner's working memory
 *
 * Return: bytes; too many for a kernel stack.
 */
size_t sercos_slots_scratch_size(void)
{
	return sizeof(struct order_search);
}

/**
 * sercos_slots_plan() - work out the time slots of a ring
 * @request: what the user asks for
 * @slots: the drives; receives their slots
 * @count: 1 to SERCOS_MAX_DRIVES
 * @plan: receives the rest of the plan, or why there is none
 * @scratch: sercos_slots_scratch_size() bytes
 *
 * Return: 0, -ENOSPC if the ring does not fit, or -EINVAL for a bad baud, cycle or @count.
 */
int sercos_slots_plan(const struct sercos_slot_request *request, struct sercos_slot *slots,
		      unsigned int count, struct sercos_slot_plan *plan, void *scratch)
{
	struct order_search *search = scratch;
	struct bounds bounds;
	__s32 earliest_t2;

	memset(plan, 0, sizeof(*plan));
	if (!sercos_baud_is_valid(request->baud) || !sercos_cycle_is_valid(request->cycle_ns) ||
	    !count || count > SERCOS_MAX_DRIVES)
		return -EINVAL;

	bounds = find_bounds(request, slots, count);
	pose_problem(request, slots, count, search);
	earliest_t2 = sercos_order_find(search, bounds.latest_t2);

	note_misfit(plan, MISFIT_TELEGRAMS, earliest_t2 - bounds.latest_t2);
	note_misfit(plan, MISFIT_T5, -bounds.latest_t4);
	note_misfit(plan, MISFIT_GIVEN_T3, request->t3 - floor_us((__s32)request->cycle_ns));
	note_misfit(plan, MISFIT_GIVEN_T4, request->t4 - bounds.latest_t4);
	if (plan->misfit) {
		plan->shortest_cycle_ns = shortest_cycle(*request, slots, count, search);
		return -ENOSPC;
	}

	plan->t2 = bounds.latest_t2;
	plan->t3 = bounds.t3;
	plan->t4 = request->t4 ? request->t4 : on_grid(bounds.latest_t4, request->grid);
	plan->mdt_length = bounds.mdt_length;
	plan->jitter_ns = bounds.jitter_ns;
	fill_slots(request, slots, search, plan);
	return 0;
}

#define CYCLE_FORMAT   "%u%s us"
#define CYCLE_ARGS(ns) (ns) / 1000, (ns) % 1000 ? ".5" : ""

/**
 * sercos_slots_explain() - say in a sentence why a ring does not fit
 * @request: as given to sercos_slots_plan()
 * @plan: as it returned it with -ENOSPC
 * @text: receives the sentence; 256 bytes hold any
 * @size: of @text
 */
void sercos_slots_explain(const struct sercos_slot_request *request,
			  const struct sercos_slot_plan *plan, char *text, size_t size)
{
	const char *cause = request->t3 ? "the time before the given t3 is too short by" :
					  "the telegrams are too long by";
	char advice[96] = "no cycle up to 65 ms fits, so raise the baud rate or split the ring";

	if (plan->misfit == MISFIT_T5)
		cause = "a drive's t5 (S-0-0005) is too long by";
	else if (plan->misfit == MISFIT_GIVEN_T3)
		cause = "the given t3 is too late by";
	else if (plan->misfit == MISFIT_GIVEN_T4)
		cause = "the given t4 is too late by";

	if (plan->shortest_cycle_ns)
		snprintf(advice, sizeof(advice),
			 "the shortest cycle that fits is " CYCLE_FORMAT "%s",
			 CYCLE_ARGS(plan->shortest_cycle_ns),
			 request->t3 || request->t4 ? " if t3 and t4 are left free" : "");
	snprintf(text, size,
		 "the ring does not fit a cycle of " CYCLE_FORMAT " at %u Mbit/s: %s %u us; %s",
		 CYCLE_ARGS(request->cycle_ns), request->baud, cause, plan->shortfall, advice);
}
