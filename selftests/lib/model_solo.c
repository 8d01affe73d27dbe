// SPDX-License-Identifier: GPL-2.0
#include "model_door.h"
#include "model_solo.h"

#define LONGEST_WAIT 5000
#define SETTLING     300

struct solo solo;

/* Ends in CP2. */
bool solo_start(const char *drives)
{
	bench_destroy(solo.bench);
	solo = (struct solo){
		.bench = bench_create(drives, 4),
		.slots = { 1000, 100, 250, 1000, 750, 1, 8, 7 },
		.mode = MODEL_MODE_POSITION,
		.command = S_POSITION_COMMAND,
		.feedback = S_POSITION,
	};
	solo.drive = bench_model(solo.bench, 0);
	if (solo.drive->spec.type == &model_v_regler && !solo.drive->spec.option[MODEL_OPT_LAYOUT])
		solo.slots.telegram = 4;
	return solo_restart();
}

/* From any phase through CP0 to CP2. */
bool solo_restart(void)
{
	bench_phase(solo.bench, 0);
	for (int i = 0; i < LONGEST_WAIT && (solo.drive->booting || !solo.bench->mst_returned); i++)
		solo_run(1);
	return bench_to_cp2(solo.bench);
}

void solo_use_velocity(void)
{
	solo.mode = MODEL_MODE_VELOCITY;
	solo.command = S_VELOCITY_COMMAND;
	if (solo.slots.telegram == 4)
		solo.slots.telegram = 3;
}

static u16 write_idn_list(u16 list, u16 idn)
{
	u8 item[2];

	model_put16(item, idn);
	return bench_write_list(solo.bench, 0, list, item, sizeof(item));
}

/* Writes what S-0-0127 needs. */
bool solo_configure(void)
{
	solo.bench->drive[0].command_size = solo.slots.length - MODEL_RECORD_HEAD;
	return !bench_write_slots(solo.bench, 0, &solo.slots) &&
	       !write_idn_list(S_MDT_LIST, solo.command) &&
	       !write_idn_list(S_AT_LIST, solo.feedback) && !solo_set(S_MODE, solo.mode);
}

/* From CP2, or from CP3. */
bool solo_to_cp4(void)
{
	if (solo.bench->phase == 2 && !(solo_configure() && bench_advance(solo.bench)))
		return false;
	if (!bench_advance(solo.bench))
		return false;
	solo_run(2);
	return true;
}

/* In an order that suits all types, and where the axis stands. */
bool solo_enable(void)
{
	if (solo.bench->phase < 4 && !solo_to_cp4())
		return false;
	solo_control(0, 3);
	for (int i = 0; i < LONGEST_WAIT && !(solo_status() & MODEL_POWER_READY); i++)
		solo_run(1);
	solo_command(solo.command == S_POSITION_COMMAND ? model_axis_setpoint(solo.drive) : 0);
	solo_control(MODEL_ENABLE, 1);
	solo_control(MODEL_FOLLOW, 5);
	return (solo_status() & (MODEL_OPERATING | MODEL_SHUT_DOWN)) == MODEL_OPERATING;
}

static unsigned int size_of(u16 idn)
{
	const struct model_param *param = model_find(solo.drive, idn);

	return param ? model_item_size(param) : 2;
}

u16 solo_set(u16 idn, s64 value)
{
	return bench_write(solo.bench, 0, idn, size_of(idn), value);
}

s64 solo_get(u16 idn)
{
	return bench_get(solo.bench, 0, idn);
}

/* Returns the error of reading an element of a number. */
u16 solo_try(u16 idn, unsigned int element)
{
	s64 value;

	return bench_read(solo.bench, 0, idn, element, size_of(idn), &value);
}

bool solo_lists(u16 list, u16 idn)
{
	u8 items[1024];
	u16 length;

	if (bench_read_list(solo.bench, 0, list, MODEL_DATA, items, &length))
		return false;
	for (unsigned int at = 0; at < length; at += 2)
		if (model_get16(items + at) == idn)
			return true;
	return false;
}

/* Returns the data status once the command has ended, or after about so many cycles. */
u16 solo_await(u16 idn, unsigned int cycles)
{
	while (cycles-- && model_command_status(solo.drive, idn) == RUNNING)
		solo_run(1);
	return bench_open(solo.bench, 0, idn) ?: solo.bench->drive[0].reply;
}

/* Starts, awaits and cancels a command. Returns its data status, or the error of the start. */
u16 solo_exec(u16 idn)
{
	u16 status = solo_set(idn, 3) ?: solo_await(idn, LONGEST_WAIT);

	solo_set(idn, 0);
	return status;
}

void solo_run(unsigned int cycles)
{
	bench_run(solo.bench, cycles);
}

void solo_control(u16 bits, unsigned int cycles)
{
	solo.bench->drive[0].control = (solo.bench->drive[0].control & 0x3f) | bits;
	solo_run(cycles);
}

void solo_command(s64 value)
{
	model_put(solo.bench->drive[0].command, size_of(solo.command), value);
}

/* Ramps the position command, and lets the axis settle. */
void solo_move(s64 distance, s64 step)
{
	s64 at = model_get(solo.bench->drive[0].command, 4, true), goal = at + distance;

	while (at != goal) {
		at += model_limit(goal - at, step);
		solo_command(model_wrap(solo.drive, at));
		solo_run(1);
	}
	solo_run(SETTLING);
}

/* Adopts the drive's set-point, then cancels the command that had the axis. */
bool solo_take_back(u16 idn)
{
	solo_command(solo_get(S_POSITION_COMMAND));
	if (solo_set(idn, 0))
		return false;
	solo_run(SETTLING);
	return true;
}

s64 solo_feedback(void)
{
	return model_get(solo.bench->drive[0].feedback, size_of(solo.feedback), true);
}

u16 solo_status(void)
{
	return solo.bench->drive[0].status;
}

s64 solo_seen(const char *key)
{
	return model_door_value(bench_door(solo.bench, "drive 1"), key);
}

/* Returns whether the side door took the command. */
bool solo_door(const char *format, ...)
{
	char command[256];
	va_list arguments;

	va_start(arguments, format);
	vsnprintf(command, sizeof(command), format, arguments);
	va_end(arguments);
	return !strstr(bench_door(solo.bench, command), "error=");
}
