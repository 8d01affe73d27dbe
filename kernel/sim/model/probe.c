// SPDX-License-Identifier: GPL-2.0
/*
 * The probing cycle, S-0-0170. Edges are numbered as the bits of S-0-0169: probe 1 rising and
 * falling, then probe 2.
 */
#include "procedure.h"

#define PROBES 2

/**
 * model_probe() - spend a cycle on one probe
 * @drive: the drive
 * @probe: 0 or 1
 * @armed: its enable; without it the latches are cleared
 * @continuous: latch every edge, and count them in the flags
 *
 * Return: a bit for each edge that was latched in this cycle.
 */
u8 model_probe(struct model_drive *drive, unsigned int probe, bool armed, bool continuous)
{
	const struct model_machine *machine = &drive->machine;
	enum model_input input = MODEL_PROBE1 + probe;
	s64 *s = drive->s;
	u8 latched = 0;

	s[S_PROBE_LEVEL + probe] = model_input(drive, input);
	for (unsigned int edge = 2 * probe; edge < 2 * probe + 2; edge++) {
		bool came = (edge & 1 ? machine->fell : machine->rose) & BIT(input);
		s64 at = edge & 1 ? machine->fell_at[input] : machine->rose_at[input];
		s64 *flag = &s[S_PROBE_LATCHED + edge];

		if (!armed) {
			*flag = 0;
			s[S_PROBE_STATUS] &= ~(1 << edge);
		} else if (came && (s[S_PROBE_CONTROL] >> edge & 1) && (continuous || !*flag)) {
			*flag = (*flag + 1) & 0xffff;
			s[S_PROBE_VALUE + edge] = model_feedback_at(drive, at);
			s[S_PROBE_STATUS] |= 1 << edge;
			latched |= 1 << edge;
		}
	}
	return latched;
}

/**
 * model_probing_run() - spend a cycle on S-0-0170, which never ends by itself
 * @drive: the drive
 * @age: of the command
 *
 * Return: %MODEL_COMMAND_RUNNING.
 */
u16 model_probing_run(struct model_drive *drive, u32 age)
{
	(void)age;
	for (unsigned int probe = 0; probe < PROBES; probe++)
		model_probe(drive, probe, drive->s[S_PROBE_ENABLE + probe] & 1, false);
	return MODEL_COMMAND_RUNNING;
}

/**
 * model_probing_end() - cancel S-0-0170
 * @drive: the drive
 */
void model_probing_end(struct model_drive *drive)
{
	for (unsigned int probe = 0; probe < PROBES; probe++)
		model_probe(drive, probe, false, false);
	drive->s[S_PROBE_STATUS] = 0;
}
