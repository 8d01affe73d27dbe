/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * One drive within a loop. Getters read the snapshot; setters take effect with the next commit.
 * Values are in the counts of the drive. Nothing here blocks or allocates.
 */
#ifndef LIBSERCOS_DRIVE_H
#define LIBSERCOS_DRIVE_H

#include <stdbool.h>
#include <stdint.h>

#include <linux/sercos.h>
#include <sercos/error.h>

#ifdef __cplusplus
extern "C" {
#endif

struct sercos_drive;
struct sercos_field;

/**
 * sercos_drive_address() - get the address of a drive
 * @drive: the drive
 *
 * Return: 1 to 254.
 */
unsigned int sercos_drive_address(const struct sercos_drive *drive);

/**
 * sercos_drive_name() - get the name of a drive
 * @drive: the drive
 *
 * Return: the name; empty if it has none.
 */
const char *sercos_drive_name(const struct sercos_drive *drive);

/**
 * sercos_drive_enable() - ask a drive to switch on and follow its commands
 * @drive: the drive
 * @error: receives a failure
 *
 * Until sercos_drive_is_enabled(), each snapshot sets the position command to where the drive
 * stands, and velocity and torque commands to 0. The enable bits rise once the drive reports
 * power, in the order that it needs. A stop of any drive withdraws a request that still waits.
 *
 * Return: 0, -EIO while the drive is stopped and needs sercos_reset(), -EPERM for an observer,
 * -ENXIO if the ring runs without the drive, -ENETDOWN or -ESTALE.
 */
int sercos_drive_enable(struct sercos_drive *drive, struct sercos_error *error);

/**
 * sercos_drive_disable() - ask a drive to brake, and to switch its torque off once it stands
 * @drive: the drive. Keep cycling until sercos_drive_is_off().
 */
void sercos_drive_disable(struct sercos_drive *drive);

/**
 * sercos_drive_halt() - ask a drive to stop and to hold its position
 * @drive: the drive
 */
void sercos_drive_halt(struct sercos_drive *drive);

/**
 * sercos_drive_resume() - end a halt; never switches a drive on
 * @drive: the drive
 */
void sercos_drive_resume(struct sercos_drive *drive);

/**
 * sercos_drive_set_mode() - choose the operation mode
 * @drive: the drive
 * @mode: 0 for the primary one, 1 to 7 for a secondary one
 *
 * Return: 0 or -EINVAL.
 */
int sercos_drive_set_mode(struct sercos_drive *drive, unsigned int mode);

/**
 * sercos_drive_mode() - get the operation mode that the drive reports
 * @drive: the drive
 *
 * Return: 0 for the primary one, 1 to 7 for a secondary one.
 */
unsigned int sercos_drive_mode(const struct sercos_drive *drive);

/**
 * sercos_drive_set_rt_bit() - set a real-time control bit
 * @drive: the drive
 * @bit: 1 or 2
 * @on: its value
 *
 * Return: 0 or -EINVAL.
 */
int sercos_drive_set_rt_bit(struct sercos_drive *drive, unsigned int bit, bool on);

/**
 * sercos_drive_rt_bit() - get a real-time status bit
 * @drive: the drive
 * @bit: 1 or 2
 *
 * Return: its value; false for another @bit.
 */
bool sercos_drive_rt_bit(const struct sercos_drive *drive, unsigned int bit);

/**
 * sercos_drive_set_tracking() - let the position command follow the feedback though enabled
 * @drive: the drive
 * @on: true while the drive moves by itself, as when it homes
 */
void sercos_drive_set_tracking(struct sercos_drive *drive, bool on);

/**
 * sercos_drive_set_control() - set the whole control word
 * @drive: the drive
 * @control: SERCOS_CONTROL_* bits. A stop still clears those that enable the drive.
 */
void sercos_drive_set_control(struct sercos_drive *drive, uint16_t control);

/**
 * sercos_drive_control() - get the control word that the next commit asks for
 * @drive: the drive
 *
 * Return: SERCOS_CONTROL_* bits; for an observer, those last sent.
 */
uint16_t sercos_drive_control(const struct sercos_drive *drive);

/**
 * sercos_drive_sent_control() - get the control word that the kernel last sent
 * @drive: the drive
 *
 * Return: SERCOS_CONTROL_* bits.
 */
uint16_t sercos_drive_sent_control(const struct sercos_drive *drive);

/**
 * sercos_drive_status_word() - get the status word
 * @drive: the drive
 *
 * Return: SERCOS_STATUS_* bits.
 */
uint16_t sercos_drive_status_word(const struct sercos_drive *drive);

/**
 * sercos_drive_flags() - get what the kernel says about a drive
 * @drive: the drive
 *
 * Return: SERCOS_FEEDBACK_* bits.
 */
unsigned int sercos_drive_flags(const struct sercos_drive *drive);

/**
 * sercos_drive_is_valid() - tell whether the feedback is of this cycle
 * @drive: the drive
 *
 * Return: false if its AT was lost; the values are then the last valid ones.
 */
bool sercos_drive_is_valid(const struct sercos_drive *drive);

/**
 * sercos_drive_is_enabled() - tell whether a drive was asked to be on, and is operating
 * @drive: the drive
 *
 * Return: true if so.
 */
bool sercos_drive_is_enabled(const struct sercos_drive *drive);

/**
 * sercos_drive_is_off() - tell whether a drive has no torque, and is not asked to have any
 * @drive: the drive
 *
 * Return: true if so.
 */
bool sercos_drive_is_off(const struct sercos_drive *drive);

/**
 * sercos_drive_stop_reason() - get why the kernel stopped a drive
 * @drive: the drive
 *
 * Return: an enum sercos_stop for sercos_stop_text(), or 0 if it is not stopped.
 */
unsigned int sercos_drive_stop_reason(const struct sercos_drive *drive);

/**
 * sercos_drive_position() - get S-0-0051; S-0-0053 if only that is mapped, or the mode uses it
 * @drive: the drive
 *
 * Return: the position, or 0 if the AT carries none.
 */
int64_t sercos_drive_position(const struct sercos_drive *drive);

/**
 * sercos_drive_velocity() - get S-0-0040
 * @drive: the drive
 *
 * Return: the velocity, or 0 if the AT carries none.
 */
int64_t sercos_drive_velocity(const struct sercos_drive *drive);

/**
 * sercos_drive_torque() - get S-0-0084
 * @drive: the drive
 *
 * Return: the torque, or 0 if the AT carries none.
 */
int64_t sercos_drive_torque(const struct sercos_drive *drive);

/**
 * sercos_drive_set_position() - set S-0-0047
 * @drive: the drive
 * @position: wraps at the size of the IDN, as the drive's own count does
 *
 * Return: 0, -ENOENT if the MDT does not carry it, or -EPERM for an observer.
 */
int sercos_drive_set_position(struct sercos_drive *drive, int64_t position);

/**
 * sercos_drive_set_velocity() - set S-0-0036
 * @drive: the drive
 * @velocity: the command
 *
 * Return: as for sercos_field_set().
 */
int sercos_drive_set_velocity(struct sercos_drive *drive, int64_t velocity);

/**
 * sercos_drive_set_torque() - set S-0-0080
 * @drive: the drive
 * @torque: the command
 *
 * Return: as for sercos_field_set().
 */
int sercos_drive_set_torque(struct sercos_drive *drive, int64_t torque);

/**
 * sercos_drive_command() - look an IDN up in the MDT
 * @drive: the drive
 * @idn: the IDN
 *
 * Return: a handle that lasts as long as the loop, or NULL if the IDN is not mapped.
 */
struct sercos_field *sercos_drive_command(struct sercos_drive *drive, uint16_t idn);

/**
 * sercos_drive_feedback() - look an IDN up in the AT
 * @drive: the drive
 * @idn: the IDN
 *
 * Return: a handle that lasts as long as the loop, or NULL if the IDN is not mapped.
 */
struct sercos_field *sercos_drive_feedback(struct sercos_drive *drive, uint16_t idn);

/**
 * sercos_field_attribute() - get the attribute of a field's IDN
 * @field: the field, or NULL
 *
 * Return: the attribute; 0 if the IDN is not mapped.
 */
uint32_t sercos_field_attribute(const struct sercos_field *field);

/**
 * sercos_field_get() - get feedback, or the command that the next commit asks for
 * @field: the field, or NULL. An observer gets the command that was last sent.
 *
 * Return: the value, sign-extended if the IDN is signed; 0 if it is not mapped. The value of a
 * floating-point IDN is its bit pattern.
 */
int64_t sercos_field_get(const struct sercos_field *field);

/**
 * sercos_field_sent() - get the command that the kernel last sent
 * @field: a field of the MDT, or NULL
 *
 * Return: as for sercos_field_get().
 */
int64_t sercos_field_sent(const struct sercos_field *field);

/**
 * sercos_field_set() - set a command
 * @field: a field of the MDT, or NULL
 * @value: the value
 *
 * Return: 0; or, with the command left as it was, -ERANGE if the IDN cannot hold @value,
 * -ENOENT if it is not mapped, -EPERM for feedback or an observer.
 */
int sercos_field_set(struct sercos_field *field, int64_t value);

#ifdef __cplusplus
}
#endif

#endif /* LIBSERCOS_DRIVE_H */
