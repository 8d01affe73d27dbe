// SPDX-License-Identifier: GPL-2.0
/*
 * What a drive says about itself: diagnostic classes, real-time bits and the status word.
 */
#include "drive.h"

/**
 * model_say() - set the diagnostic text, S-0-0095
 * @drive: the drive
 * @format: as for printf()
 */
void model_say(struct model_drive *drive, const char *format, ...)
{
	struct model_value *text = model_value_of(drive, S_DIAGNOSIS);
	va_list arguments;

	if (!text)
		return;
	va_start(arguments, format);
	vsnprintf((char *)text->data, text->capacity, format, arguments);
	va_end(arguments);
	text->length = strlen((char *)text->data);
}

/**
 * model_fault() - latch a class 1 error, which shuts the axis down
 * @drive: the drive
 * @class1: bits of S-0-0011
 * @text: for S-0-0095, if this is the first error
 */
void model_fault(struct model_drive *drive, u16 class1, const char *text)
{
	if (!drive->s[S_CLASS1]) {
		model_say(drive, "%s", text);
		drive->trace.on_is_stale = true;
	}
	drive->s[S_CLASS1] |= class1;
	drive->settled = false;
}

/**
 * model_maker_fault() - latch a class 1 error that has a code of the maker's
 * @drive: the drive
 * @class1: bits of S-0-0011
 * @code: for S-0-0129, or 0
 * @text: for S-0-0095, if this is the first error
 */
void model_maker_fault(struct model_drive *drive, u16 class1, u16 code, const char *text)
{
	if (!drive->s[S_MAKER_CLASS1] || !model_has_trait(drive, MODEL_NUMBERED_FAULTS))
		drive->s[S_MAKER_CLASS1] |= code;
	model_fault(drive, class1, text);
}

/**
 * model_injected_fault() - latch the error whose cause the side door has set, if any
 * @drive: the drive
 */
void model_injected_fault(struct model_drive *drive)
{
	if (drive->injected.fault_cause)
		model_maker_fault(drive, drive->injected.fault_cause, drive->injected.fault_code,
				  "Simulated fault");
}

/**
 * model_interface_fault() - latch a communication error
 * @drive: the drive
 * @error: bits of S-0-0014, which from now on keeps the present phase
 * @text: for S-0-0095
 */
void model_interface_fault(struct model_drive *drive, u16 error, const char *text)
{
	drive->s[S_INTERFACE] |= error;
	model_fault(drive, MODEL_COMMUNICATION, text);
}

/**
 * model_reset_faults() - carry out S-0-0099
 * @drive: the drive
 *
 * Return: true, even if an error stays because its cause does.
 */
bool model_reset_faults(struct model_drive *drive)
{
	drive->s[S_INTERFACE] = drive->phase;
	drive->s[S_CLASS1] = 0;
	drive->s[S_MAKER_CLASS1] = 0;
	drive->settled = false;
	model_say(drive, "No error");
	model_injected_fault(drive);
	return true;
}

/**
 * model_set_class() - update a diagnostic class that is not latched
 * @drive: the drive
 * @idn: %S_CLASS2 or %S_CLASS3
 * @bits: its new value
 */
void model_set_class(struct model_drive *drive, enum model_idn idn, u16 bits)
{
	s64 mask = drive->s[idn == S_CLASS2 ? S_CLASS2_MASK : S_CLASS3_MASK];

	if ((drive->s[idn] ^ bits) & mask)
		drive->changes |= idn == S_CLASS2 ? MODEL_CLASS2_CHANGE : MODEL_CLASS3_CHANGE;
	drive->s[idn] = bits;
}

/**
 * model_class_read() - clear the change bit of a class that the master reads
 * @drive: the drive
 * @idn: any IDN that is being read
 */
void model_class_read(struct model_drive *drive, u16 idn)
{
	if (idn == S_CLASS2)
		drive->changes &= ~MODEL_CLASS2_CHANGE;
	if (idn == S_CLASS3)
		drive->changes &= ~MODEL_CLASS3_CHANGE;
}

/**
 * model_signal_assign() - connect a real-time bit
 * @drive: the drive
 * @idn: any IDN that is being written; only the four assignments have an effect
 * @signal: the value: the IDN to connect, or 0 for none
 *
 * Return: 0 or an &enum model_error.
 */
u16 model_signal_assign(struct model_drive *drive, u16 idn, s64 signal)
{
	bool is_control = idn == S_CONTROL_BIT1_IDN || idn == S_CONTROL_BIT2_IDN;
	s64 *number = NULL;

	if (!is_control && idn != S_STATUS_BIT1_IDN && idn != S_STATUS_BIT2_IDN)
		return 0;
	if (signal) {
		const struct model_param *param = model_find(drive, signal);

		if (param && (param->flags & (is_control ? MODEL_CONTROL_SIGNAL : MODEL_SIGNAL)))
			number = model_number(drive, param);
		else if (!drive->spec.option[MODEL_OPT_ANY_SIGNAL])
			return MODEL_E_INVALID;
	}
	if (is_control)
		drive->control_signal[idn == S_CONTROL_BIT2_IDN] = number;
	else
		drive->status_signal[idn == S_STATUS_BIT2_IDN] = number;
	return 0;
}

/**
 * model_signals_connect() - connect all real-time bits as their assignments say
 * @drive: the drive
 */
void model_signals_connect(struct model_drive *drive)
{
	for (int idn = S_CONTROL_BIT1_IDN; idn <= S_STATUS_BIT2_IDN; idn += 2)
		model_signal_assign(drive, idn, drive->s[idn]);
}

/**
 * model_signals_take() - pass on the real-time bits of a new control word
 * @drive: the drive
 */
void model_signals_take(struct model_drive *drive)
{
	for (unsigned int i = 0; i < 2 && !drive->signals_held; i++) {
		bool level = drive->control & MODEL_RT_BIT1 << i;

		drive->s[i ? S_CONTROL_BIT2 : S_CONTROL_BIT1] = level;
		if (drive->control_signal[i])
			*drive->control_signal[i] = level;
	}
}

static u16 readiness(const struct model_drive *drive)
{
	if (drive->axis.state != MODEL_AXIS_OFF)
		return MODEL_OPERATING;
	if (drive->s[S_CLASS1])
		return 0;
	return drive->phase == 4 && drive->axis.powered ? MODEL_POWER_READY : MODEL_LOGIC_READY;
}

/**
 * model_status_word() - put the status word together
 * @drive: the drive
 *
 * Return: the word.
 */
u16 model_status_word(struct model_drive *drive)
{
	u16 status = readiness(drive) | drive->changes | drive->service.status;

	status |= drive->axis.mode_number << 8;
	if (drive->spec.option[MODEL_OPT_STUCK_CHANGES])
		status |= MODEL_CLASS2_CHANGE | MODEL_CLASS3_CHANGE;
	if (drive->s[S_CLASS1])
		status |= MODEL_SHUT_DOWN;
	else if (drive->axis.state == MODEL_AXIS_FOLLOWING)
		status |= MODEL_FOLLOWING;
	if (model_commands_changed(drive))
		status |= MODEL_COMMAND_CHANGE;

	for (unsigned int i = 0; i < 2; i++) {
		s64 *level = &drive->s[i ? S_STATUS_BIT2 : S_STATUS_BIT1];

		if (!drive->signals_held)
			*level = drive->status_signal[i] && (*drive->status_signal[i] & 1);
		if (*level)
			status |= MODEL_RT_BIT1 << i;
	}
	return status & ~drive->spec.type->absent_status;
}
