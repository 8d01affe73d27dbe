// SPDX-License-Identifier: GPL-2.0
/*
 * The samples of sercos latency, and their histogram.
 */
#include <inttypes.h>
#include <math.h>

#include "latency.h"

#define BAR_WIDTH 50

/* Where a bucket begins: 0, then six to a decade from 1 us to 100 ms. The last has no end. */
static int64_t bucket_start(int index)
{
	static const int64_t steps[] = { 1000, 1500, 2000, 3000, 5000, 7000 };
	int64_t scale = 1;

	if (!index--)
		return 0;
	for (; index >= (int)ARRAY_SIZE(steps); index -= ARRAY_SIZE(steps))
		scale *= 10;
	return steps[index] * scale;
}

void tally_add(struct tally *tally, int64_t latency, int64_t margin, uint64_t skipped)
{
	int index = 0;

	while (index < LATENCY_BUCKETS - 1 && latency >= bucket_start(index + 1))
		index++;
	tally->bucket[index]++;

	if (!tally->samples || latency < tally->least)
		tally->least = latency;
	if (!tally->samples || latency > tally->most)
		tally->most = latency;
	if (!tally->samples || margin < tally->least_margin)
		tally->least_margin = margin;
	tally->sum += latency;
	tally->late += margin < 0;
	tally->skipped += skipped;
	tally->samples++;
}

static int64_t mean(const struct tally *tally)
{
	return tally->sum / (int64_t)tally->samples;
}

static bool is_in_range(const struct tally *tally, int index)
{
	return (!index || bucket_start(index) <= tally->most) &&
	       (index == LATENCY_BUCKETS - 1 || bucket_start(index + 1) > tally->least);
}

/* The bars are logarithmic, as the one slow wake-up among a million is what matters. */
void tally_print(const struct tally *tally)
{
	printf("%9s  %10s\n", "from us", "wake-ups");
	for (int i = 0; i < LATENCY_BUCKETS; i++) {
		int bar = (int)ceil(BAR_WIDTH * (log1p((double)tally->bucket[i]) /
						 log1p((double)tally->samples)));

		if (!is_in_range(tally, i))
			continue;
		printf("%9g  %10" PRIu64 "%s", (double)bucket_start(i) / 1000, tally->bucket[i],
		       bar ? "  " : "");
		while (bar--)
			putchar('#');
		putchar('\n');
	}
	printf("\nlatency  least %.1f us, mean %.1f us, worst %.1f us\n",
	       (double)tally->least / 1000, (double)mean(tally) / 1000, (double)tally->most / 1000);
	printf("margin   least %.1f us\n", (double)tally->least_margin / 1000);
	printf("late     %" PRIu64 " of %" PRIu64 " wake-ups; %" PRIu64 " cycles slept through\n",
	       tally->late, tally->samples, tally->skipped);
}

json_t *tally_json(const struct tally *tally)
{
	json_t *histogram = json_array();

	for (int i = 0; i < LATENCY_BUCKETS; i++)
		if (is_in_range(tally, i))
			json_array_append_new(histogram,
					      json_pack("{sI sI}", "from_ns",
							(json_int_t)bucket_start(i), "count",
							(json_int_t)tally->bucket[i]));
	return json_pack("{sI sI sI sI sI sI sI so}", "samples", (json_int_t)tally->samples, "late",
			 (json_int_t)tally->late, "skipped", (json_int_t)tally->skipped,
			 "latency_min_ns", (json_int_t)tally->least, "latency_mean_ns",
			 (json_int_t)mean(tally), "latency_max_ns", (json_int_t)tally->most,
			 "margin_min_ns", (json_int_t)tally->least_margin, "histogram", histogram);
}
