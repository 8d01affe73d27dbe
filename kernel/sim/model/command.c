// SPDX-License-Identifier: GPL-2.0
/*
 * Procedure commands.
 */
#include "procedure.h"

#define START	  3
#define INTERRUPT 1

static bool park(struct model_drive *drive)
{
	if (!drive->s[S_STANDSTILL])
		return false;
	drive->axis.parked = true;
	drive->s[S_REFERENCED] = 0;
	return true;
}

static void unpark(struct model_drive *drive)
{
	drive->axis.parked = false;
}

static bool cancel_reference(struct model_drive *drive)
{
	drive->s[S_REFERENCED] = 0;
	return true;
}

static u16 set_coordinates(struct model_drive *drive, u32 age)
{
	(void)age;
	return model_set_coordinate(drive, S_SET_COORDINATES, drive->s[S_COORDINATE]);
}

static void end_set_coordinates(struct model_drive *drive)
{
	model_axis_release(drive, S_SET_COORDINATES);
}

static const struct model_procedure standard_procedures[] = {
	{ S_RESET, .finish = model_reset_faults },
	{ S_CP3_CHECK, .finish = model_check_cp3 },
	{ S_CP4_CHECK, .finish = model_check_cp4 },
	{ S_PARK, .finish = park, .end = unpark },
	{ S_FIND_MARKER, .start = model_marker_start, .run = model_marker_run },
	{ S_HOME, .start = model_homing_start, .run = model_homing_run, .end = model_homing_end },
	{ S_POSITION_SPINDLE, .start = model_spindle_start, .run = model_spindle_run,
	  .end = model_spindle_end },
	{ S_PROBE, .run = model_probing_run, .end = model_probing_end },
	{ S_CALCULATE_DISPLACEMENT, .finish = model_displacement_finish },
	{ S_DISPLACE, .start = model_referencing_start, .run = model_referencing_run,
	  .end = model_referencing_end },
	{ S_CANCEL_REFERENCE, .finish = cancel_reference },
	{ S_SET_COORDINATES, .run = set_coordinates, .end = end_set_coordinates },
	{ S_LOAD_DEFAULTS, .finish = model_load_defaults },
	{ S_LOAD, .finish = model_load_saved },
	{ S_SAVE, .finish = model_save },
	{},
};

static const struct model_procedure *find_procedure(const struct model_procedure *list, u16 idn)
{
	for (; list && list->idn; list++)
		if (list->idn == idn)
			return list;
	return NULL;
}

static struct model_command *find_command(struct model_drive *drive, u16 idn)
{
	for (unsigned int i = 0; i < drive->command_count; i++)
		if (drive->commands[i].idn == idn)
			return &drive->commands[i];
	return NULL;
}

static bool is_check(u16 idn)
{
	return idn == S_CP3_CHECK || idn == S_CP4_CHECK;
}

static u16 set_command(struct model_drive *drive, u16 idn, u16 status)
{
	const struct model_procedure *procedure =
		find_procedure(drive->spec.type->procedures, idn) ?:
			find_procedure(standard_procedures, idn);
	unsigned int most = model_has_trait(drive, MODEL_ONE_COMMAND) ? 1 : MODEL_MAX_COMMANDS;

	if (!procedure || drive->command_count == most ||
	    (is_check(idn) && drive->phase != (idn == S_CP3_CHECK ? 2 : 3)))
		return MODEL_E_NOT_NOW;
	if (is_check(idn))
		drive->ready = false;
	drive->commands[drive->command_count++] = (struct model_command){
		.idn = idn,
		.status = status,
		.procedure = procedure,
	};
	if (procedure->start)
		procedure->start(drive);
	return 0;
}

static void cancel(struct model_drive *drive, struct model_command *command)
{
	const struct model_procedure *procedure = command->procedure;

	*command = drive->commands[--drive->command_count];
	if (procedure->end)
		procedure->end(drive);
}

/**
 * model_command_write() - start, interrupt, resume or cancel a command
 * @drive: the drive
 * @idn: the command
 * @request: what the master wrote
 *
 * Return: 0 or an &enum model_error.
 */
u16 model_command_write(struct model_drive *drive, u16 idn, s64 request)
{
	struct model_command *command = find_command(drive, idn);

	if (request > START)
		return MODEL_E_INVALID;
	if (!(request & MODEL_COMMAND_SET)) {
		if (command)
			cancel(drive, command);
		return 0;
	}
	if (request == INTERRUPT && (is_check(idn) || idn == S_RESET))
		return MODEL_E_UNINTERRUPTIBLE;
	if (!command)
		return set_command(drive, idn,
				   request == START ? MODEL_COMMAND_RUNNING :
						      MODEL_COMMAND_INTERRUPTED);

	if (request == START) {
		if (command->status != MODEL_COMMAND_INTERRUPTED)
			return MODEL_E_ACTIVE;
		command->status = MODEL_COMMAND_RUNNING;
	} else if (command->status == MODEL_COMMAND_RUNNING) {
		command->status = MODEL_COMMAND_INTERRUPTED;
	}
	return 0;
}

/**
 * model_command_status() - get the data status of an IDN
 * @drive: the drive
 * @idn: any IDN
 *
 * Return: an &enum model_command_status, or 0 if it is no command that is set.
 */
u16 model_command_status(struct model_drive *drive, u16 idn)
{
	const struct model_command *command = find_command(drive, idn);

	return command ? command->status : 0;
}

/**
 * model_commands_changed() - get the change bit
 * @drive: the drive
 *
 * Return: whether a command has ended and is yet to be cancelled.
 */
bool model_commands_changed(const struct model_drive *drive)
{
	for (unsigned int i = 0; i < drive->command_count; i++)
		if (drive->commands[i].status == MODEL_COMMAND_DONE ||
		    drive->commands[i].status == MODEL_COMMAND_FAILED)
			return true;
	return false;
}

/**
 * model_commands_tick() - spend a cycle on the running commands
 * @drive: the drive
 */
void model_commands_tick(struct model_drive *drive)
{
	for (unsigned int i = 0; i < drive->command_count; i++) {
		struct model_command *command = &drive->commands[i];
		const struct model_procedure *procedure = command->procedure;

		if (command->status != MODEL_COMMAND_RUNNING)
			continue;
		if (command->age < ~0U)
			command->age++;
		if (procedure->run)
			command->status = procedure->run(drive, command->age);
		else if (command->age == MODEL_SHORT_COMMAND)
			command->status = model_outcome(procedure->finish(drive));
	}
}

/**
 * model_commands_cancel() - cancel all commands, as in CP0
 * @drive: the drive
 */
void model_commands_cancel(struct model_drive *drive)
{
	while (drive->command_count) {
		*model_idn(drive, drive->commands->idn) = 0;
		cancel(drive, drive->commands);
	}
}
