// SPDX-License-Identifier: GPL-2.0
/*
 * The figures that do not depend on the speed of the CPU.
 */
#include "bench.h"

#define CYCLES		200
#define ALL_IDNS	S(17)
#define LONG_LIST	P(35)
#define LONG_LIST_BYTES 8192

static void start(unsigned int drives, unsigned int phase, const char *ring_keys,
		  const char *drive_keys)
{
	rig_stop();
	must(count_start(drives));
	must(count_up(drives, phase, ring_keys, drive_keys));
}

void measure_system_calls(void)
{
	start(8, 4, "cycle = 1000\nwatchdog = 1000", "");
	record(must(count_system_calls(CYCLES, 0, 0)) / (double)CYCLES, "sleeping");
	start(8, 4, "cycle = 250\nwatchdog = 1000", "");
	record(must(count_system_calls(CYCLES, 1, SERCOS_QUEUE_SPIN)) / (double)CYCLES, "spinning");
}

void measure_accesses(void)
{
	static const unsigned int sizes[] = { 1, 8, 32 };

	for (size_t i = 0; i < 2 * ARRAY_SIZE(sizes); i++) {
		const char *path = i % 2 ? "ram" : "dma";
		struct card_accesses accesses;

		rig.without_dma = i % 2;
		start(sizes[i / 2], 4, "cycle = 2000", "");
		must(count_accesses(CYCLES, &accesses));
		record((double)accesses.reads / CYCLES, "%s_reads_%u", path, sizes[i / 2]);
		record((double)accesses.writes / CYCLES, "%s_writes_%u", path, sizes[i / 2]);
	}
}

void measure_answer(void)
{
	for (unsigned int lead = 0; lead <= 1; lead++) {
		start(8, 4, "cycle = 1000", "feedback = S-0-0051, P-0-0019");
		record(must(count_answer_delay(lead)), "lead_%u", lead);
	}
}

static void read_list(const char *name, unsigned int drives, uint16_t idn)
{
	unsigned int words;

	record(must(count_list_read(drives, idn, &words)), "%s_cycles", name);
	record(words, "%s_words", name);
}

/* The model has no room for a list of the greatest length in each of 32 drives. */
void measure_list(void)
{
	static const uint8_t list[LONG_LIST_BYTES];

	start(1, 4, "cycle = 1000", "");
	must(sercos_write(rig.ring, 1, LONG_LIST, SERCOS_ELEMENT_DATA, list, sizeof(list),
			  &rig.error));
	read_list("one", 1, LONG_LIST);
	start(32, 4, "cycle = 2000", "");
	read_list("many", 32, ALL_IDNS);
}

void measure_read(void)
{
	for (unsigned int phase = 2; phase <= 4; phase += 2) {
		start(4, phase, "cycle = 2000", "");
		record(must(count_short_read()), "cp%u", phase);
	}
}

void measure_run_up(void)
{
	struct run_up_cycles cycles;

	must(count_recorded_run_up(&cycles));
	record((double)cycles.in_cp2, "in_cp2");
	record((double)cycles.before_cp4, "before_cp4");
}
