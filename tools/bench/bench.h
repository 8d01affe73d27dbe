/* SPDX-License-Identifier: GPL-2.0 */
/*
 * The benchmark's half in the guest. It only measures; tools/bench/run judges.
 */
#ifndef SERCOS_BENCH_H
#define SERCOS_BENCH_H

#include <time.h>

#include "count.h"
#include "rig.h"

#define ARRAY_SIZE(array) (sizeof(array) / sizeof(*(array)))
#define TEXT(number)	  #number
#define TEXT_OF(number)	  TEXT(number)

/* main.c. The first two end the measurement if it cannot go on. */
int must(int ret);
void need(bool condition, const char *what);
__attribute__((format(printf, 2, 3))) void record(double value, const char *format, ...);
int64_t read_clock(clockid_t clock);
int64_t number_after(const char *path, const char *label);
bool write_file(const char *path, const char *text);

/* counts.c */
void measure_system_calls(void);
void measure_accesses(void);
void measure_answer(void);
void measure_list(void);
void measure_read(void);
void measure_run_up(void);

/* instructions.c */
void measure_instructions(void);
void measure_scale(void);

/* load.c */
void load_start(unsigned int pause_us);
double load_stop(void);

/* scope.c */
void measure_scope(void);

/* timing.c */
bool model_saw_a_miss(unsigned int drives);
void measure_latency(void);
void measure_shortest(void);

/* probe.c */
void probe_place(const char *function);
void probe_start(void);
void probe_stop(void);
int64_t probe_median(void);
void probe_remove(void);

#endif /* SERCOS_BENCH_H */
