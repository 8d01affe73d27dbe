/* SPDX-License-Identifier: ((GPL-2.0 WITH Linux-syscall-note) OR BSD-3-Clause) */
/* Do not edit directly, auto-generated from: */
/*	Documentation/netlink/specs/sercos.yaml */
/* YNL-GEN uapi header */

#ifndef _UAPI_LINUX_SERCOS_NETLINK_H
#define _UAPI_LINUX_SERCOS_NETLINK_H

#define SERCOS_FAMILY_NAME	"sercos"
#define SERCOS_FAMILY_VERSION	1

#define SERCOS_MAX_NAME			31
#define SERCOS_MAX_DATA			65532
#define SERCOS_MAX_CHUNK		32768
#define SERCOS_MAX_SETTING_ITEMS	1024
#define SERCOS_MAX_SETTINGS		8192
#define SERCOS_MAX_SETTINGS_SIZE	67108864
#define SERCOS_MAX_FIBRE_LENGTH		250

/**
 * enum sercos_element - the parts of an IDN
 * @SERCOS_ELEMENT_STATUS: the data status, which opening the IDN returns
 * @SERCOS_ELEMENT_NAME: text
 * @SERCOS_ELEMENT_ATTRIBUTE: 32 bits that give size, type and write protection
 * @SERCOS_ELEMENT_UNIT: text
 * @SERCOS_ELEMENT_MINIMUM: least value of one item
 * @SERCOS_ELEMENT_MAXIMUM: greatest value of one item
 * @SERCOS_ELEMENT_DATA: the operation data
 */
enum sercos_element {
	SERCOS_ELEMENT_STATUS = 1,
	SERCOS_ELEMENT_NAME,
	SERCOS_ELEMENT_ATTRIBUTE,
	SERCOS_ELEMENT_UNIT,
	SERCOS_ELEMENT_MINIMUM,
	SERCOS_ELEMENT_MAXIMUM,
	SERCOS_ELEMENT_DATA,
};

/**
 * enum sercos_action - what to do with a procedure command
 * @SERCOS_ACTION_RUN: start it, wait for its end, and cancel it
 * @SERCOS_ACTION_START: set and enable it; also resumes an interrupted one
 * @SERCOS_ACTION_WAIT: wait for its end, and leave it set
 * @SERCOS_ACTION_INTERRUPT: leave it set, but not enabled
 * @SERCOS_ACTION_CANCEL: clear it
 */
enum sercos_action {
	SERCOS_ACTION_RUN = 1,
	SERCOS_ACTION_START,
	SERCOS_ACTION_WAIT,
	SERCOS_ACTION_INTERRUPT,
	SERCOS_ACTION_CANCEL,
};

/**
 * enum sercos_stop - why the kernel stopped a drive
 * @SERCOS_STOP_WATCHDOG: the owner missed too many cycles in a row
 * @SERCOS_STOP_OWNER_GONE: the owner closed or released the ring
 * @SERCOS_STOP_MAX_STEP: a position command was too far from the last
 * @SERCOS_STOP_CLASS1: the drive reported a class 1 error
 * @SERCOS_STOP_DROPPED: the drive switched its torque off unasked
 * @SERCOS_STOP_LOST: two of its ATs in a row were lost
 * @SERCOS_STOP_OTHER_DRIVE: another drive was stopped by a fault
 * @SERCOS_STOP_RING_DOWN: the ring left CP4, or was asked to
 * @SERCOS_STOP_MODE: the telegrams lack what the operation mode needs
 * @SERCOS_STOP_MAX_SPEED: a velocity command was past max-speed
 * @SERCOS_STOP_MAX_TORQUE: a torque command was past max-torque
 * @SERCOS_STOP_POSITION_LIMIT: a command, or the axis, went past min-position
 *   or max-position
 */
enum sercos_stop {
	SERCOS_STOP_WATCHDOG = 1,
	SERCOS_STOP_OWNER_GONE,
	SERCOS_STOP_MAX_STEP,
	SERCOS_STOP_CLASS1,
	SERCOS_STOP_DROPPED,
	SERCOS_STOP_LOST,
	SERCOS_STOP_OTHER_DRIVE,
	SERCOS_STOP_RING_DOWN,
	SERCOS_STOP_MODE,
	SERCOS_STOP_MAX_SPEED,
	SERCOS_STOP_MAX_TORQUE,
	SERCOS_STOP_POSITION_LIMIT,
};

/**
 * enum sercos_limit - what a limit of a drive bounds
 * @SERCOS_LIMIT_MAX_STEP: the change of the position command in a cycle
 * @SERCOS_LIMIT_MAX_SPEED: velocity commands, and that change too
 * @SERCOS_LIMIT_MAX_TORQUE: torque commands
 * @SERCOS_LIMIT_MIN_POSITION: positions, from below
 * @SERCOS_LIMIT_MAX_POSITION: positions, from above
 */
enum sercos_limit {
	SERCOS_LIMIT_MAX_STEP,
	SERCOS_LIMIT_MAX_SPEED,
	SERCOS_LIMIT_MAX_TORQUE,
	SERCOS_LIMIT_MIN_POSITION,
	SERCOS_LIMIT_MAX_POSITION,
};

/**
 * enum sercos_limit_unit - the unit of a limit
 * @SERCOS_LIMIT_UNIT_COUNTS: those of the drive, for any quantity
 * @SERCOS_LIMIT_UNIT_MM: millimetres
 * @SERCOS_LIMIT_UNIT_INCH: inches
 * @SERCOS_LIMIT_UNIT_DEGREE: degrees
 * @SERCOS_LIMIT_UNIT_REV: turns
 * @SERCOS_LIMIT_UNIT_MM_PER_S: millimetres a second
 * @SERCOS_LIMIT_UNIT_MM_PER_MIN: millimetres a minute
 * @SERCOS_LIMIT_UNIT_INCH_PER_S: inches a second
 * @SERCOS_LIMIT_UNIT_INCH_PER_MIN: inches a minute
 * @SERCOS_LIMIT_UNIT_DEGREE_PER_S: degrees a second
 * @SERCOS_LIMIT_UNIT_REV_PER_S: turns a second
 * @SERCOS_LIMIT_UNIT_RPM: turns a minute
 * @SERCOS_LIMIT_UNIT_PERCENT: of the rated torque
 * @SERCOS_LIMIT_UNIT_NM: newton metres
 * @SERCOS_LIMIT_UNIT_NEWTON: newtons
 */
enum sercos_limit_unit {
	SERCOS_LIMIT_UNIT_COUNTS,
	SERCOS_LIMIT_UNIT_MM,
	SERCOS_LIMIT_UNIT_INCH,
	SERCOS_LIMIT_UNIT_DEGREE,
	SERCOS_LIMIT_UNIT_REV,
	SERCOS_LIMIT_UNIT_MM_PER_S,
	SERCOS_LIMIT_UNIT_MM_PER_MIN,
	SERCOS_LIMIT_UNIT_INCH_PER_S,
	SERCOS_LIMIT_UNIT_INCH_PER_MIN,
	SERCOS_LIMIT_UNIT_DEGREE_PER_S,
	SERCOS_LIMIT_UNIT_REV_PER_S,
	SERCOS_LIMIT_UNIT_RPM,
	SERCOS_LIMIT_UNIT_PERCENT,
	SERCOS_LIMIT_UNIT_NM,
	SERCOS_LIMIT_UNIT_NEWTON,
};

/**
 * enum sercos_fault - why a ring stopped by itself
 * @SERCOS_FAULT_DARK: two MSTs in a row were lost, and no light came back
 * @SERCOS_FAULT_MST_LOST: two MSTs in a row were lost, though light came back
 * @SERCOS_FAULT_HOST_LATE: the watchdog of the card was not served
 * @SERCOS_FAULT_CARD: the card refused its set-up, or does not do as it is
 *   told
 * @SERCOS_FAULT_NO_INTERRUPT: the interrupts of the card stopped coming
 * @SERCOS_FAULT_GONE: the card reads as all ones
 * @SERCOS_FAULT_RESTART: two MSTs in a row were lost during a reset that can
 *   restart the drive
 */
enum sercos_fault {
	SERCOS_FAULT_DARK = 1,
	SERCOS_FAULT_MST_LOST,
	SERCOS_FAULT_HOST_LATE,
	SERCOS_FAULT_CARD,
	SERCOS_FAULT_NO_INTERRUPT,
	SERCOS_FAULT_GONE,
	SERCOS_FAULT_RESTART,
};

/**
 * enum sercos_presence - what a run-up expects of a drive
 * @SERCOS_PRESENCE_REQUIRED: the run-up fails without it
 * @SERCOS_PRESENCE_OPTIONAL: it is left out if it does not answer
 * @SERCOS_PRESENCE_ABSENT: it is left out without being asked
 */
enum sercos_presence {
	SERCOS_PRESENCE_REQUIRED,
	SERCOS_PRESENCE_OPTIONAL,
	SERCOS_PRESENCE_ABSENT,
};

/**
 * enum sercos_signal - what the transmitter sends for a test
 * @SERCOS_SIGNAL_LIGHT: continuous light, to measure power
 * @SERCOS_SIGNAL_ZEROS: the zero bit stream, to see the shape of the signal
 */
enum sercos_signal {
	SERCOS_SIGNAL_LIGHT = 1,
	SERCOS_SIGNAL_ZEROS,
};

/**
 * enum sercos_reason - why an operation failed
 * @SERCOS_REASON_INVALID: the request cannot be right
 * @SERCOS_REASON_STATE: not possible in the present phase, or during a run-up
 * @SERCOS_REASON_CANCELLED: cancelled by the caller or by ring-down
 * @SERCOS_REASON_RING_OPEN: the MST does not come back
 * @SERCOS_REASON_RING_FAULT: the ring stopped meanwhile
 * @SERCOS_REASON_MISSING: drives did not answer
 * @SERCOS_REASON_DUPLICATE: several drives answer to one address
 * @SERCOS_REASON_NO_FIT: the telegrams do not fit into the cycle
 * @SERCOS_REASON_REFUSED: the drive answered with an error code
 * @SERCOS_REASON_HANDSHAKE: the drive did not take a step within 10 cycles
 * @SERCOS_REASON_BUSY: the drive stayed busy
 * @SERCOS_REASON_PROTOCOL: the answer of the drive makes no sense
 * @SERCOS_REASON_COMMAND_FAILED: a procedure command ended with an error
 * @SERCOS_REASON_COMMAND_TIMEOUT: a procedure command did not end in time
 * @SERCOS_REASON_VALUE: a value does not suit the attribute of its IDN
 * @SERCOS_REASON_STILL_FAULTY: a reset did not clear the error, or the drive
 *   still brakes
 * @SERCOS_REASON_GONE: the card was removed
 * @SERCOS_REASON_RESTARTED: the reset restarted the drive; run the ring up
 *   again
 * @SERCOS_REASON_NO_SYNC: the ring does not get in step with the sync input
 */
enum sercos_reason {
	SERCOS_REASON_INVALID = 1,
	SERCOS_REASON_STATE,
	SERCOS_REASON_CANCELLED,
	SERCOS_REASON_RING_OPEN,
	SERCOS_REASON_RING_FAULT,
	SERCOS_REASON_MISSING,
	SERCOS_REASON_DUPLICATE,
	SERCOS_REASON_NO_FIT,
	SERCOS_REASON_REFUSED,
	SERCOS_REASON_HANDSHAKE,
	SERCOS_REASON_BUSY,
	SERCOS_REASON_PROTOCOL,
	SERCOS_REASON_COMMAND_FAILED,
	SERCOS_REASON_COMMAND_TIMEOUT,
	SERCOS_REASON_VALUE,
	SERCOS_REASON_STILL_FAULTY,
	SERCOS_REASON_GONE,
	SERCOS_REASON_RESTARTED,
	SERCOS_REASON_NO_SYNC,
};

/**
 * enum sercos_feature - how the card is driven
 * @SERCOS_FEATURE_DMA: telegrams go by DMA, not through the dual-port RAM
 * @SERCOS_FEATURE_MSI: the interrupt is a message, not a shared line
 * @SERCOS_FEATURE_SYNC: the card has sync pins
 */
enum sercos_feature {
	SERCOS_FEATURE_DMA = 1,
	SERCOS_FEATURE_MSI = 2,
	SERCOS_FEATURE_SYNC = 4,
};

/**
 * enum sercos_quirk - how a drive departs from the standard
 * @SERCOS_QUIRK_STRICT_T1MIN: its AT must start later than t1min, not at it
 * @SERCOS_QUIRK_COUNTED_LISTS: the length words of a list may count items, not
 *   bytes
 * @SERCOS_QUIRK_FIXED_LAYOUT: its own parameters choose telegram and mode, not
 *   S-0-0016, 24 and 32
 * @SERCOS_QUIRK_ONE_COMMAND: only one procedure command may be set at a time
 * @SERCOS_QUIRK_RESET_RESTARTS: S-0-0099 may restart it, which breaks the ring
 * @SERCOS_QUIRK_ENDLESS_COMMANDS: S-0-0152 and S-0-0170 never finish
 * @SERCOS_QUIRK_HARDWARE_ENABLE: it faults if enabled while bit 0 of S-0-0182
 *   is 0
 * @SERCOS_QUIRK_STAGED_ENABLE: control bit 14 must be set before bits 15 and
 *   13
 * @SERCOS_QUIRK_NUMBERED_ERRORS: S-0-0129 and S-0-0181 hold a number, not bits
 * @SERCOS_QUIRK_ACTIVE_FEEDBACK: S-0-0051 shows whichever encoder closes the
 *   loop
 * @SERCOS_QUIRK_NEEDS_LISTS: S-0-0016 and S-0-0024 must be written for any
 *   telegram type
 * @SERCOS_QUIRK_OWN_RESOLUTION: a turn has S-0-0079 counts in the preferred
 *   rotary scaling too
 * @SERCOS_QUIRK_GEAR_AT_MOTOR: it applies its gear to positions at the motor
 *   too, so these have no known unit unless S-0-0121 equals S-0-0122
 * @SERCOS_QUIRK_RAW_EXTERNAL: in a linear scaling S-0-0053 counts increments,
 *   not lengths
 */
enum sercos_quirk {
	SERCOS_QUIRK_STRICT_T1MIN = 1,
	SERCOS_QUIRK_COUNTED_LISTS = 2,
	SERCOS_QUIRK_FIXED_LAYOUT = 4,
	SERCOS_QUIRK_ONE_COMMAND = 8,
	SERCOS_QUIRK_RESET_RESTARTS = 16,
	SERCOS_QUIRK_ENDLESS_COMMANDS = 32,
	SERCOS_QUIRK_HARDWARE_ENABLE = 64,
	SERCOS_QUIRK_STAGED_ENABLE = 128,
	SERCOS_QUIRK_NUMBERED_ERRORS = 256,
	SERCOS_QUIRK_ACTIVE_FEEDBACK = 512,
	SERCOS_QUIRK_NEEDS_LISTS = 1024,
	SERCOS_QUIRK_OWN_RESOLUTION = 2048,
	SERCOS_QUIRK_GEAR_AT_MOTOR = 4096,
	SERCOS_QUIRK_RAW_EXTERNAL = 8192,
};

enum {
	SERCOS_A_PAD = 1,
	SERCOS_A_ID,
	SERCOS_A_ACCESS_FD,
	SERCOS_A_PROGRESS,
	SERCOS_A_FAILURE,
	SERCOS_A_CARD,
	SERCOS_A_FEATURES,
	SERCOS_A_RUNNING,
	SERCOS_A_CHANGING,
	SERCOS_A_PHASE,
	SERCOS_A_FAULT,
	SERCOS_A_CYCLE,
	SERCOS_A_GENERATION,
	SERCOS_A_OWNER,
	SERCOS_A_MISSED,
	SERCOS_A_MST_ERRORS,
	SERCOS_A_MDT_ERRORS,
	SERCOS_A_BAUD,
	SERCOS_A_CYCLE_TIME,
	SERCOS_A_WATCHDOG,
	SERCOS_A_BUSY_TIMEOUT,
	SERCOS_A_MARGIN,
	SERCOS_A_WINDOW,
	SERCOS_A_T2,
	SERCOS_A_T3,
	SERCOS_A_T4,
	SERCOS_A_MDT_LENGTH,
	SERCOS_A_DRIVE_COUNT,
	SERCOS_A_DRIVE,
	SERCOS_A_SETTING,
	SERCOS_A_ADDRESS,
	SERCOS_A_IDN,
	SERCOS_A_ELEMENT,
	SERCOS_A_ATTRIBUTE,
	SERCOS_A_DATA,
	SERCOS_A_MAX_LENGTH,
	SERCOS_A_DATA_STATUS,
	SERCOS_A_ACTION,
	SERCOS_A_TIMEOUT,
	SERCOS_A_REQUEST,
	SERCOS_A_STAGE,
	SERCOS_A_DONE,
	SERCOS_A_TOTAL,
	SERCOS_A_FIBRE_LENGTH,
	SERCOS_A_RECOVER,
	SERCOS_A_SIGNAL,
	SERCOS_A_LAST_FAULT,
	SERCOS_A_FOLLOW,
	SERCOS_A_IN_STEP,
	SERCOS_A_LATENCY_MAX,
	SERCOS_A_LATENCY_MEAN,
	SERCOS_A_MARGIN_MIN,
	SERCOS_A_SETTINGS_AHEAD,

	__SERCOS_A_MAX,
	SERCOS_A_MAX = (__SERCOS_A_MAX - 1)
};

enum {
	SERCOS_A_DRIVE_PAD = 1,
	SERCOS_A_DRIVE_ADDRESS,
	SERCOS_A_DRIVE_NAME,
	SERCOS_A_DRIVE_TELEGRAM,
	SERCOS_A_DRIVE_COMMAND,
	SERCOS_A_DRIVE_FEEDBACK,
	SERCOS_A_DRIVE_PRIMARY_MODE,
	SERCOS_A_DRIVE_SECONDARY_MODE_1,
	SERCOS_A_DRIVE_SECONDARY_MODE_2,
	SERCOS_A_DRIVE_SECONDARY_MODE_3,
	SERCOS_A_DRIVE_MAX_STEP,
	SERCOS_A_DRIVE_INDEX,
	SERCOS_A_DRIVE_PRESENT,
	SERCOS_A_DRIVE_ENABLED,
	SERCOS_A_DRIVE_FAULT,
	SERCOS_A_DRIVE_STOP,
	SERCOS_A_DRIVE_CONTROL,
	SERCOS_A_DRIVE_STATUS,
	SERCOS_A_DRIVE_AT_ERRORS,
	SERCOS_A_DRIVE_T1,
	SERCOS_A_DRIVE_RECORD,
	SERCOS_A_DRIVE_T1MIN,
	SERCOS_A_DRIVE_TATMT,
	SERCOS_A_DRIVE_T5,
	SERCOS_A_DRIVE_TMTSY,
	SERCOS_A_DRIVE_TMTSG,
	SERCOS_A_DRIVE_MODULO,
	SERCOS_A_DRIVE_MODEL,
	SERCOS_A_DRIVE_QUIRKS,
	SERCOS_A_DRIVE_QUIRKS_ON,
	SERCOS_A_DRIVE_QUIRKS_OFF,
	SERCOS_A_DRIVE_GRID,
	SERCOS_A_DRIVE_COMMAND_TIMEOUT,
	SERCOS_A_DRIVE_IDENTITY,
	SERCOS_A_DRIVE_INTERFACE_STATUS,
	SERCOS_A_DRIVE_PRESENCE,
	SERCOS_A_DRIVE_LEFT_OUT,
	SERCOS_A_DRIVE_INDEPENDENT,
	SERCOS_A_DRIVE_TOGGLE_SYNC,
	SERCOS_A_DRIVE_LIMIT,
	SERCOS_A_DRIVE_MAX_SPEED,
	SERCOS_A_DRIVE_MAX_TORQUE,
	SERCOS_A_DRIVE_MIN_POSITION,
	SERCOS_A_DRIVE_MAX_POSITION,
	SERCOS_A_DRIVE_UNGUARDED_MODES,

	__SERCOS_A_DRIVE_MAX,
	SERCOS_A_DRIVE_MAX = (__SERCOS_A_DRIVE_MAX - 1)
};

enum {
	SERCOS_A_BOUND_LIMIT = 1,
	SERCOS_A_BOUND_UNIT,
	SERCOS_A_BOUND_NUMBER,
	SERCOS_A_BOUND_LINE,

	__SERCOS_A_BOUND_MAX,
	SERCOS_A_BOUND_MAX = (__SERCOS_A_BOUND_MAX - 1)
};

enum {
	SERCOS_A_FIELD_IDN = 1,
	SERCOS_A_FIELD_SIZE,
	SERCOS_A_FIELD_OFFSET,
	SERCOS_A_FIELD_ATTRIBUTE,

	__SERCOS_A_FIELD_MAX,
	SERCOS_A_FIELD_MAX = (__SERCOS_A_FIELD_MAX - 1)
};

enum {
	SERCOS_A_SETTING_ADDRESS = 1,
	SERCOS_A_SETTING_IDN,
	SERCOS_A_SETTING_LINE,
	SERCOS_A_SETTING_DATA,
	SERCOS_A_SETTING_TEXT,
	SERCOS_A_SETTING_NUMBER,
	SERCOS_A_SETTING_UNLESS_EQUAL,
	SERCOS_A_SETTING_WITH_LENGTHS,
	SERCOS_A_SETTING_CONTINUED,

	__SERCOS_A_SETTING_MAX,
	SERCOS_A_SETTING_MAX = (__SERCOS_A_SETTING_MAX - 1)
};

enum {
	SERCOS_A_NUMBER_PAD = 1,
	SERCOS_A_NUMBER_MAGNITUDE,
	SERCOS_A_NUMBER_PLACES,
	SERCOS_A_NUMBER_NEGATIVE,
	SERCOS_A_NUMBER_RAW,
	SERCOS_A_NUMBER_IEEE32,
	SERCOS_A_NUMBER_IEEE64,

	__SERCOS_A_NUMBER_MAX,
	SERCOS_A_NUMBER_MAX = (__SERCOS_A_NUMBER_MAX - 1)
};

enum {
	SERCOS_A_FAILURE_REASON = 1,
	SERCOS_A_FAILURE_ADDRESS,
	SERCOS_A_FAILURE_IDN,
	SERCOS_A_FAILURE_CODE,
	SERCOS_A_FAILURE_DATA_STATUS,
	SERCOS_A_FAILURE_LINE,
	SERCOS_A_FAILURE_BAD_IDN,
	SERCOS_A_FAILURE_DIAGNOSTIC,
	SERCOS_A_FAILURE_MISSING,
	SERCOS_A_FAILURE_UNEXPECTED,
	SERCOS_A_FAILURE_SHORTFALL,
	SERCOS_A_FAILURE_SHORTEST_CYCLE,

	__SERCOS_A_FAILURE_MAX,
	SERCOS_A_FAILURE_MAX = (__SERCOS_A_FAILURE_MAX - 1)
};

enum {
	SERCOS_CMD_RING_GET = 1,
	SERCOS_CMD_RING_ADD_NTF,
	SERCOS_CMD_RING_DEL_NTF,
	SERCOS_CMD_RING_CHANGE_NTF,
	SERCOS_CMD_RING_UP,
	SERCOS_CMD_RING_PHASE_SET,
	SERCOS_CMD_RING_DOWN,
	SERCOS_CMD_RING_SCAN,
	SERCOS_CMD_DRIVE_GET,
	SERCOS_CMD_DRIVE_CHANGE_NTF,
	SERCOS_CMD_DRIVE_RESET,
	SERCOS_CMD_IDN_READ,
	SERCOS_CMD_IDN_WRITE,
	SERCOS_CMD_IDN_EXEC,
	SERCOS_CMD_RING_TEST_SIGNAL,
	SERCOS_CMD_REQUEST_CANCEL,
	SERCOS_CMD_PROGRESS_NTF,
	SERCOS_CMD_RING_SETTINGS,

	__SERCOS_CMD_MAX,
	SERCOS_CMD_MAX = (__SERCOS_CMD_MAX - 1)
};

#define SERCOS_MCGRP_MONITOR	"monitor"

#endif /* _UAPI_LINUX_SERCOS_NETLINK_H */
