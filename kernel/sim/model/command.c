// SPDX-License-Identifier: GPL-2.0
/*
 * Procedure commands.
 */
#include "drive.h"

#define START	  3
#define INTERRUPT 1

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
	if (drive->command_count == MODEL_MAX_COMMANDS ||
	    (is_check(idn) && drive->phase != (idn == S_CP3_CHECK ? 2 : 3)))
		return MODEL_E_NOT_NOW;
	if (is_check(idn))
		drive->ready = false;
	drive->commands[drive->command_count++] = (struct model_command){
		.idn = idn,
		.status = status,
		.cycles_left = drive->spec.type->command_cycles(drive, idn),
	};
	return 0;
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
			*command = drive->commands[--drive->command_count];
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

		if (command->status != MODEL_COMMAND_RUNNING ||
		    command->cycles_left == MODEL_FOREVER || --command->cycles_left)
			continue;
		if (drive->spec.type->command_finish(drive, command->idn))
			command->status = MODEL_COMMAND_DONE;
		else
			command->status = MODEL_COMMAND_FAILED;
	}
}

/**
 * model_commands_cancel() - cancel all commands, as in CP0
 * @drive: the drive
 */
void model_commands_cancel(struct model_drive *drive)
{
	while (drive->command_count) {
		u16 idn = drive->commands[--drive->command_count].idn;

		*model_number(drive, model_find(drive, idn)) = 0;
	}
}

/**
 * model_standard_command() - carry out one of the commands that every drive has
 * @drive: the drive
 * @idn: S-0-0099, S-0-0127 or S-0-0128
 *
 * Return: whether it succeeded.
 */
bool model_standard_command(struct model_drive *drive, u16 idn)
{
	if (!is_check(idn)) {
		model_reset_faults(drive);
		return true;
	}
	drive->ready = idn == S_CP3_CHECK ? model_check_cp3(drive) : model_check_cp4(drive);
	return drive->ready;
}
