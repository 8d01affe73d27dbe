// SPDX-License-Identifier: GPL-2.0
/*
 * A drive's side of the fibre: the phases, and the telegrams it takes and sends.
 */
#include "drive.h"

/* In CP1 and CP2 there are no slots yet. The AT comes at t1min, but no later than this. */
#define LATEST_EARLY_AT 300000
#define FATAL_LOSSES	2
#define EARLY_CYCLE	2000000
#define NO_DATA		0x5a5a5a5a
/* How long a restart takes the light of a drive that repeats while it boots. */
#define POWER_GAP (20 * MODEL_NS_PER_MS)

static void power_up(struct model_drive *drive)
{
	const size_t kept = offsetof(struct model_drive, phase);
	s64 position = drive->axis.position;

	model_service_reset(drive);
	memset((u8 *)drive + kept, 0, sizeof(*drive) - kept);
	drive->axis.position = position;
	drive->awaits_cp0 = true;
	drive->service.seed = drive->spec.address;
	drive->trace.command_idn = 0;
	drive->trace.on_is_stale = true;
	model_memory_boot(drive);
	model_injected_fault(drive);
	model_axis_sample(drive);
	drive->changes = 0;
}

/**
 * model_drive_restart() - switch a drive off and on again
 * @drive: the drive; its axis stops on the spot
 */
void model_drive_restart(struct model_drive *drive)
{
	power_up(drive);
	drive->booting = true;
	drive->dark = true;
	drive->axis.entry = MODEL_AFTER_RESTART;
	drive->trace.restarts++;
}

/**
 * model_drive_swap() - replace a drive with a new one of its type and options
 * @drive: the drive
 */
void model_drive_swap(struct model_drive *drive)
{
	memset(&drive->injected, 0, sizeof(drive->injected));
	model_memory_format(drive);
	model_drive_restart(drive);
}

/**
 * model_drive_create() - power a drive up
 * @host: provides the memory; its free() is all it takes to destroy the drive
 * @spec: type, address and options
 * @pool: the ring's buffers for long lists
 *
 * Return: the drive, or NULL without memory.
 */
struct model_drive *model_drive_create(const struct model_host *host, const struct model_spec *spec,
				       struct model_pool *pool)
{
	struct model_drive *drive =
		host->alloc(sizeof(*drive) + model_values_size(spec->type->table));

	if (!drive)
		return NULL;
	drive->spec = *spec;
	drive->pool = pool;
	model_values_init(drive, drive + 1);
	model_memory_format(drive);
	drive->axis.position =
		model_from_counts(drive, MODEL_POSITION, spec->option[MODEL_OPT_POSITION]);
	drive->machine.sensed = drive->axis.position;
	power_up(drive);
	drive->booting =
		model_has_trait(drive, MODEL_COLD_AT_FIRST) && spec->option[MODEL_OPT_BOOT];
	return drive;
}

static void enter_phase(struct model_drive *drive, unsigned int phase)
{
	bool was_operating = drive->phase == 4;

	if (!phase && model_has_trait(drive, MODEL_STEP_DOWN_FAULT))
		model_interface_fault(drive, 0, "F29: the phase went down");
	drive->phase = phase;
	drive->cp4_cycles = 0;
	drive->commanded = false;
	drive->ready = false;
	drive->settled = false;
	if (!(drive->s[S_CLASS1] & MODEL_COMMUNICATION))
		drive->s[S_INTERFACE] = phase;

	if (phase == 3) {
		/* The inertia may have changed in CP2. */
		drive->axis.period = 0;
		drive->s[S_MST_ERRORS] = 0;
		drive->s[S_MDT_ERRORS] = 0;
	}
	if (phase)
		return;

	drive->addressed = false;
	drive->lost_mdts = 0;
	drive->sync_bit_age = 0;
	/* Without a master the drive stops as well as it can, which takes torque. */
	drive->control = MODEL_ENABLE;
	drive->trace.command_idn = 0;
	drive->trace.on_is_stale = true;
	model_service_reset(drive);
	model_commands_cancel(drive);
	if (was_operating)
		drive->axis.entry = MODEL_AFTER_RESTART;
	for (unsigned int i = 0; i < drive->spec.type->table->count; i++)
		drive->values[i].fresh = false;
}

static void drop_out(struct model_drive *drive)
{
	if (drive->phase)
		enter_phase(drive, 0);
	drive->awaits_cp0 = true;
}

static void breach(struct model_drive *drive, u16 error, const char *text)
{
	model_interface_fault(drive, error, text);
	drop_out(drive);
}

static void follow_phase(struct model_drive *drive, unsigned int phase)
{
	if (!phase)
		drive->awaits_cp0 = false;
	if (drive->awaits_cp0 || phase == drive->phase)
		return;

	if (phase > 4)
		breach(drive, MODEL_INVALID_PHASE, "The MST named a phase above 4");
	else if (phase && phase < drive->phase)
		breach(drive, MODEL_BAD_STEP_DOWN, "The phase went down, but not to CP0");
	else if (phase > drive->phase + 1)
		breach(drive, MODEL_BAD_STEP_UP, "The phase went up by more than one");
	else if (phase >= 3 && !drive->ready)
		breach(drive, MODEL_NOT_READY, "The phase went up without a passed check");
	else
		enter_phase(drive, phase);
}

static void count_error(struct model_drive *drive, enum model_idn counter)
{
	if (drive->s[counter] < 0xffff)
		drive->s[counter]++;
}

static void miss_mst(struct model_drive *drive)
{
	drive->trace.missed_msts++;
	if (drive->phase >= 3)
		count_error(drive, S_MST_ERRORS);
	if (++drive->lost_msts < FATAL_LOSSES)
		return;
	drive->lost_msts = 0;
	if (drive->phase >= 3)
		breach(drive, MODEL_MST_FAILURE, "Two MSTs in a row were lost");
	else
		drop_out(drive);
}

static void miss_mdt(struct model_drive *drive)
{
	drive->trace.missed_mdts += drive->phase == 4;
	drive->sync_bit_age = 0;
	if (drive->phase == 4 || model_has_trait(drive, MODEL_COUNTS_MDTS_IN_CP3))
		count_error(drive, S_MDT_ERRORS);
	if (++drive->lost_mdts == FATAL_LOSSES)
		breach(drive, MODEL_MDT_FAILURE, "Two MDTs in a row were lost");
}

static bool on_time(const struct model_drive *drive, s64 time, s64 expected)
{
	u32 cycle = model_cycle_time(drive->s[S_CYCLE]);

	return time == expected ||
	       2 * model_abs(time - expected) <= model_jitter_pair(cycle, drive->baud);
}

static bool mst_valid(const struct model_drive *drive, const struct model_frame *mst, u32 elapsed)
{
	if (!mst || mst->length != 1 || mst->bytes[0] != MODEL_BROADCAST)
		return false;
	if (drive->phase >= 3)
		return on_time(drive, elapsed, model_cycle_time(drive->s[S_CYCLE]));
	return !drive->phase || !model_has_trait(drive, MODEL_EARLY_CYCLE_2MS) ||
	       elapsed == EARLY_CYCLE;
}

static void work(struct model_drive *drive, u32 elapsed)
{
	model_machine_sense(drive);
	if (drive->service.pending)
		model_service_tick(drive);
	if (drive->command_count)
		model_commands_tick(drive);
	if (drive->must_restart) {
		model_drive_restart(drive);
		return;
	}
	if (drive->phase < 3 && drive->settled && !drive->answers)
		return;

	model_axis_sample(drive);
	drive->s[S_STATUS_WORD] = model_status_word(drive);
	if (drive->phase >= 3)
		model_axis_step(drive, model_cycle_time(drive->s[S_CYCLE]));
	else if (!drive->settled && elapsed)
		model_axis_step(drive, elapsed);
}

static bool has_valid_data(const struct model_drive *drive)
{
	return drive->cp4_cycles > 1 || !model_has_trait(drive, MODEL_LATE_DATA);
}

/**
 * model_drive_mst() - begin a cycle
 * @drive: the drive
 * @mst: the MST, or NULL if none came intact
 * @elapsed: ns since the last cycle began
 *
 * The feedback is captured first. Then the axis goes through the whole cycle, with the commands
 * of the last MDT.
 */
void model_drive_mst(struct model_drive *drive, const struct model_frame *mst, u32 elapsed)
{
	bool valid = mst_valid(drive, mst, elapsed);

	drive->uptime += elapsed;
	if (drive->booting) {
		drive->booting =
			drive->uptime < drive->spec.option[MODEL_OPT_BOOT] * MODEL_NS_PER_MS;
		if (!drive->booting ||
		    (model_has_trait(drive, MODEL_COLD_AT_FIRST) && drive->uptime >= POWER_GAP))
			drive->dark = false;
		return;
	}

	/* A dark fibre takes both telegrams. It is the MSTs that the drive then reports. */
	if (!valid)
		miss_mst(drive);
	if (drive->phase >= 3 && !drive->got_mdt)
		miss_mdt(drive);
	if (valid) {
		drive->lost_msts = 0;
		follow_phase(drive, model_frame_data(mst)[0]);
	}
	if (drive->phase == 4 && drive->cp4_cycles < 2)
		drive->cp4_cycles++;
	drive->answers = valid && (drive->phase >= 3 || drive->addressed) && !drive->injected.mute;
	drive->addressed = false;
	drive->got_mdt = false;

	work(drive, elapsed);
	drive->machine.rose = 0;
	drive->machine.fell = 0;
}

/**
 * model_drive_at() - make the AT of a drive that answers in this cycle
 * @drive: the drive
 * @at: with room for the longest AT
 */
void model_drive_at(struct model_drive *drive, struct model_frame *at)
{
	u8 *data = model_frame_data(at);

	at->bytes[0] = drive->spec.address;
	model_put16(data, drive->s[S_STATUS_WORD]);
	model_put16(data + 2, drive->service.reply);
	at->length = MODEL_RECORD_HEAD;
	at->start = model_min(model_time(drive, S_T1_MIN), LATEST_EARLY_AT);
	if (drive->phase >= 3) {
		at->start = model_time(drive, S_T1);
		for (unsigned int i = 0; i < drive->at.count; i++) {
			const struct model_field *field = &drive->at.field[i];

			model_put(data + at->length, field->size,
				  has_valid_data(drive) ? *field->number : NO_DATA);
			at->length += field->size;
		}
	}
	model_frame_seal(at);
}

static void take_commands(struct model_drive *drive, const u8 *record)
{
	const u8 *data = record + MODEL_RECORD_HEAD;

	drive->control = model_get16(record);
	drive->commanded = true;
	for (unsigned int i = 0; i < drive->mdt.count; i++) {
		const struct model_field *field = &drive->mdt.field[i];

		*field->number = model_get(data, field->size, field->is_signed);
		data += field->size;
	}
	model_signals_take(drive);
	model_trace_mdt(drive);
}

/* Control bit 10 changes with each cycle of the control unit. As with telegrams, one may fail. */
static bool sync_bit_valid(struct model_drive *drive, u16 control)
{
	u32 ratio =
		model_cycle_time(drive->s[S_CONTROL_CYCLE]) / model_cycle_time(drive->s[S_CYCLE]);

	if ((control ^ drive->s[S_CONTROL_WORD]) & MODEL_SYNC_BIT)
		drive->sync_bit_age = 0;
	return ++drive->sync_bit_age <= FATAL_LOSSES * ratio;
}

/**
 * model_drive_mdt() - show a drive an MDT that reached it intact
 * @drive: the drive
 * @mdt: the telegram, which may be for another drive
 */
void model_drive_mdt(struct model_drive *drive, const struct model_frame *mdt)
{
	const u8 *record = model_frame_data(mdt);

	if (drive->phase >= 3) {
		if (mdt->bytes[0] != MODEL_BROADCAST || mdt->length != drive->s[S_MDT_LENGTH] ||
		    !on_time(drive, mdt->start, model_time(drive, S_T2)))
			return;
		record += drive->s[S_RECORD_POSITION] - 1;
		drive->got_mdt = true;
		drive->lost_mdts = 0;
		if (drive->spec.option[MODEL_OPT_SYNC_BIT] &&
		    !sync_bit_valid(drive, model_get16(record))) {
			breach(drive, MODEL_SYNC_BIT_ERROR, "Control bit 10 does not toggle");
			return;
		}
	} else {
		if (mdt->bytes[0] != drive->spec.address || mdt->length != MODEL_RECORD_HEAD ||
		    !drive->phase)
			return;
		drive->addressed = true;
	}

	drive->s[S_CONTROL_WORD] = model_get16(record);
	if (drive->phase == 4 && has_valid_data(drive))
		take_commands(drive, record);
	model_service_take(drive, model_get16(record), model_get16(record + 2));
}

/**
 * model_drive_silence() - let a long time pass without light
 * @drive: the drive
 */
void model_drive_silence(struct model_drive *drive)
{
	while (drive->phase)
		miss_mst(drive);
	drive->awaits_cp0 = true;
	model_axis_freeze(drive);
	model_axis_sample(drive);
	drive->s[S_STATUS_WORD] = model_status_word(drive);
}
