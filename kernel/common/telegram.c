// SPDX-License-Identifier: GPL-2.0 OR LGPL-2.1-or-later
/*
 * The standard telegram types, and the rules for a list of cyclic IDNs.
 */
#include "telegram.h"

static const struct standard_telegram {
	__u16 type;
	__u16 command[2];
	__u16 feedback[2];
} standard_telegrams[] = {
	{ 0, {}, {} },
	{ 1, { IDN_TORQUE_COMMAND }, {} },
	{ 2, { IDN_VELOCITY_COMMAND }, { IDN_VELOCITY_FEEDBACK } },
	{ 3, { IDN_VELOCITY_COMMAND }, { IDN_POSITION_FEEDBACK_1 } },
	{ 4, { IDN_POSITION_COMMAND }, { IDN_POSITION_FEEDBACK_1 } },
	{ 5,
	  { IDN_POSITION_COMMAND, IDN_VELOCITY_COMMAND },
	  { IDN_POSITION_FEEDBACK_1, IDN_VELOCITY_FEEDBACK } },
	{ 6, { IDN_VELOCITY_COMMAND }, {} },
	{ 11, { IDN_VELOCITY_COMMAND }, { IDN_POSITION_FEEDBACK_2 } },
	{ 12, { IDN_POSITION_COMMAND }, { IDN_POSITION_FEEDBACK_2 } },
	{ 13,
	  { IDN_POSITION_COMMAND, IDN_VELOCITY_COMMAND },
	  { IDN_POSITION_FEEDBACK_2, IDN_VELOCITY_FEEDBACK } },
};

static void fill_standard(struct sercos_mapping *mapping, const __u16 idns[2])
{
	unsigned int i;

	memset(mapping, 0, sizeof(*mapping));
	for (i = 0; i < 2 && idns[i]; i++)
		sercos_mapping_add(mapping, idns[i], idns[i] == IDN_TORQUE_COMMAND ? 2 : 4);
	sercos_mapping_place(mapping);
}

/**
 * sercos_mapping_standard() - get the contents of a standard telegram
 * @type: the value of S-0-0015
 * @command: receives the MDT's data
 * @feedback: receives the AT's data
 *
 * Return: 0, or -EINVAL if @type is TELEGRAM_CONFIGURABLE or no type at all.
 */
int sercos_mapping_standard(unsigned int type, struct sercos_mapping *command,
			    struct sercos_mapping *feedback)
{
	unsigned int i;

	for (i = 0; i < ARRAY_SIZE(standard_telegrams); i++) {
		if (standard_telegrams[i].type == type) {
			fill_standard(command, standard_telegrams[i].command);
			fill_standard(feedback, standard_telegrams[i].feedback);
			return 0;
		}
	}
	return -EINVAL;
}

/**
 * sercos_mapping_add() - append an IDN
 * @mapping: the list
 * @idn: the IDN
 * @size: 2, 4 or 8, or 0 if unknown
 *
 * Return: 0, -EINVAL for another size, -EEXIST if the IDN is there, -E2BIG if the list is full.
 */
int sercos_mapping_add(struct sercos_mapping *mapping, __u16 idn, __u8 size)
{
	if (size != 0 && size != 2 && size != 4 && size != 8)
		return -EINVAL;
	if (sercos_mapping_find(mapping, idn))
		return -EEXIST;
	if (mapping->count == SERCOS_MAX_CYCLIC_IDNS)
		return -E2BIG;

	mapping->field[mapping->count++] = (struct sercos_mapped_idn){ .idn = idn, .size = size };
	return 0;
}

/**
 * sercos_mapping_place() - work out the offsets and the total from the sizes
 * @mapping: the list
 *
 * Return: 0, or -E2BIG past SERCOS_MAX_CYCLIC_BYTES.
 */
int sercos_mapping_place(struct sercos_mapping *mapping)
{
	unsigned int i;

	mapping->bytes = 0;
	for (i = 0; i < mapping->count; i++) {
		mapping->field[i].offset = mapping->bytes;
		mapping->bytes += mapping->field[i].size;
	}
	return mapping->bytes > SERCOS_MAX_CYCLIC_BYTES ? -E2BIG : 0;
}

/**
 * sercos_mapping_find() - look an IDN up
 * @mapping: the list
 * @idn: the IDN
 *
 * Return: its entry, or NULL.
 */
const struct sercos_mapped_idn *sercos_mapping_find(const struct sercos_mapping *mapping, __u16 idn)
{
	unsigned int i;

	for (i = 0; i < mapping->count; i++)
		if (mapping->field[i].idn == idn)
			return &mapping->field[i];
	return NULL;
}

static bool has_position(const struct sercos_mapping *feedback)
{
	return sercos_mapping_find(feedback, IDN_POSITION_FEEDBACK_1) ||
	       sercos_mapping_find(feedback, IDN_POSITION_FEEDBACK_2);
}

/**
 * sercos_mapping_check() - see that the master can keep a drive from moving unasked
 * @command: the MDT's data
 * @feedback: the AT's data
 *
 * Return: NULL, or a sentence that says why it cannot.
 */
const char *sercos_mapping_check(const struct sercos_mapping *command,
				 const struct sercos_mapping *feedback)
{
	bool position = sercos_mapping_find(command, IDN_POSITION_COMMAND);
	unsigned int i;

	if (position && !has_position(feedback))
		return "S-0-0047 needs S-0-0051 or S-0-0053 as feedback, to follow while disabled";
	if (sercos_mapping_find(command, IDN_TARGET_POSITION) && !has_position(feedback))
		return "S-0-0258 needs S-0-0051 or S-0-0053 as feedback, to follow while disabled";
	if (!position && sercos_mapping_find(command, IDN_POSITION_OFFSET))
		return "the additive position command S-0-0048 needs S-0-0047 beside it";

	for (i = 0; i < command->count; i++) {
		__u16 idn = command->field[i].idn;

		if ((idn & IDN_SET_BITS) && sercos_idn_moves(idn & ~IDN_SET_BITS))
			return "position, velocity and torque commands must be of parameter set 0";
	}
	return NULL;
}

/**
 * sercos_idn_is_layout() - tell whether the master writes an IDN to lay out the cycle
 * @idn: the IDN
 *
 * Return: true for the cycle times, the time slots and the telegram's contents.
 */
bool sercos_idn_is_layout(__u16 idn)
{
	switch (idn) {
	case IDN_CONTROL_CYCLE:
	case IDN_BUS_CYCLE:
	case IDN_T1:
	case IDN_T2:
	case IDN_T3:
	case IDN_T4:
	case IDN_RECORD_POSITION:
	case IDN_MDT_LENGTH:
	case IDN_TELEGRAM_TYPE:
	case IDN_AT_LIST:
	case IDN_MDT_LIST:
		return true;
	default:
		return false;
	}
}

/**
 * sercos_idn_moves() - tell whether an IDN is a command value that the master guards
 * @idn: the IDN
 *
 * Return: true for the position, velocity and torque commands, their additive parts, and the
 * target position.
 */
bool sercos_idn_moves(__u16 idn)
{
	switch (idn) {
	case IDN_POSITION_COMMAND:
	case IDN_POSITION_OFFSET:
	case IDN_VELOCITY_COMMAND:
	case IDN_VELOCITY_OFFSET:
	case IDN_TORQUE_COMMAND:
	case IDN_TORQUE_OFFSET:
	case IDN_TARGET_POSITION:
		return true;
	default:
		return false;
	}
}

/**
 * sercos_idn_scaling_type() - tell what scales an IDN that telegrams commonly carry
 * @idn: the IDN
 *
 * Return: S-0-0076 for a position, S-0-0044 for a velocity, S-0-0086 for a torque, else 0.
 */
__u16 sercos_idn_scaling_type(__u16 idn)
{
	switch (idn) {
	case IDN_POSITION_COMMAND:
	case IDN_POSITION_OFFSET:
	case IDN_POSITION_FEEDBACK_1:
	case IDN_POSITION_FEEDBACK_2:
	case IDN_TARGET_POSITION:
	case 130 ... 133: /* probes */
	case 173:	  /* marker */
	case 189:	  /* following error */
		return IDN_POSITION_SCALING;
	case IDN_VELOCITY_COMMAND ... IDN_VELOCITY_FEEDBACK:
	case IDN_TARGET_VELOCITY:
	case 91:  /* limit */
	case 156: /* second feedback */
	case 347: /* error */
		return IDN_VELOCITY_SCALING;
	case IDN_TORQUE_COMMAND ... IDN_TORQUE_FEEDBACK:
	case 92: /* limit */
		return IDN_TORQUE_SCALING;
	default:
		return 0;
	}
}
