// SPDX-License-Identifier: GPL-2.0
/*
 * The Kollmorgen S700's dealings with the machine: homing, probes, cams and digital I/O.
 */
#include "s700.h"

#define INPUTS	   4
#define CAM_POINTS 8
#define ANGLE_BITS 20

enum io_mode {
	POSITIVE_LIMIT_INPUT = 2,
	NEGATIVE_LIMIT_INPUT = 3,
	HOME_INPUT = 12,
	PROBE_INPUT = 26,
	ANY_FLAG_OUTPUT = 40,
	ALL_FLAGS_OUTPUT = 41,
};

/* S-0-0147, beyond the standard's bits */
enum {
	EXTERNAL_ENCODER = 0x0008,
	USE_HARD_STOP = 0x0400,
	FORBIDDEN_BITS = 0xf902,
};

/* S-0-0509 and S-0-0179, for probe 1 */
enum {
	CONTINUOUS = 0x0020,
	DIFFERENCE = 0x0100,
	DIFFERENCE_READY = 0x0040,
};

/* By P-0-3027: how S-0-0147 reads, and how the drive homes. It cannot where that is 0. */
static const struct {
	u16 shown, method;
} homing_modes[] = {
	{ 0x00e4, MODEL_STOP_ON_POINT | MODEL_NO_SWITCH | MODEL_NO_MARKER },
	{ 0x0084, MODEL_STOP_ON_POINT },
	{ 0x0214, MODEL_STOP_ON_POINT | MODEL_USE_LIMIT },
	{ 0x00c4, MODEL_STOP_ON_POINT | MODEL_NO_MARKER },
	{ 0x02e4, MODEL_STOP_ON_POINT | MODEL_USE_LIMIT | MODEL_NO_MARKER },
	{ 0x0014, MODEL_STOP_ON_POINT | MODEL_NO_SWITCH },
	{ 0x00e4, MODEL_STOP_ON_POINT | MODEL_NO_SWITCH | MODEL_NO_MARKER },
	{ 0x0414, 0 },
	{ 0x0000, 0 },
	{ 0x04e4, 0 },
};

static bool homing_bits_valid(struct model_drive *drive, u16 bits)
{
	const u16 no_switch = MODEL_NO_SWITCH | MODEL_ENABLE_ALONE;
	int targets =
		!(bits & MODEL_NO_SWITCH) + !!(bits & MODEL_USE_LIMIT) + !!(bits & USE_HARD_STOP);

	return !(bits & FORBIDDEN_BITS) && (bits & MODEL_STOP_ON_POINT) && targets <= 1 &&
	       ((bits & MODEL_SWITCH_ON_DRIVE) || (bits & no_switch) == no_switch) &&
	       (!(bits & EXTERNAL_ENCODER) || *model_idn(drive, P_FEEDBACK_SOURCE) > 0);
}

static s64 homing_mode_of(u16 bits)
{
	bool marker = !(bits & MODEL_NO_MARKER);

	if (bits & USE_HARD_STOP)
		return marker ? 7 : 9;
	if (bits & MODEL_USE_LIMIT)
		return marker ? 2 : 4;
	if (bits & MODEL_NO_SWITCH)
		return marker ? 5 : 0;
	return marker ? 1 : 3;
}

static bool on_control_bit(const struct model_drive *drive, u16 idn)
{
	return drive->s[S_CONTROL_BIT1_IDN] == idn || drive->s[S_CONTROL_BIT2_IDN] == idn;
}

static bool enable_in_use(struct model_drive *drive, u16 idn)
{
	return *model_idn(drive, idn) || on_control_bit(drive, idn);
}

static bool probe_scheme_in_use(struct model_drive *drive)
{
	if (*model_idn(drive, P_USE_BOTH_PROBES))
		return enable_in_use(drive, P_BOTH_PROBES);
	return enable_in_use(drive, S_PROBE_ENABLE) || enable_in_use(drive, S_PROBE_ENABLE + 1);
}

/**
 * model_s700_check_io() - judge a write to the IDNs of homing and probing
 * @drive: the drive
 * @idn: any IDN
 * @number: the value
 *
 * Return: 0 or an &enum model_error.
 */
u16 model_s700_check_io(struct model_drive *drive, u16 idn, s64 number)
{
	bool locked = false;

	if (idn == S_HOMING_METHOD && !homing_bits_valid(drive, number))
		return MODEL_E_INVALID;
	if (idn == S_HOMING_METHOD)
		locked = model_command_status(drive, S_HOME);
	else if (idn == S_PROBE_CONTROL || idn == S_EXTENDED_PROBING)
		locked = model_command_status(drive, S_PROBE);
	else if (idn == S_PROBE_ENABLE || idn == S_PROBE_ENABLE + 1 || idn == P_BOTH_PROBES)
		locked = on_control_bit(drive, idn);
	else if (idn == P_USE_BOTH_PROBES)
		locked = number != *model_idn(drive, idn) && probe_scheme_in_use(drive);
	return locked ? MODEL_E_PROTECTED : 0;
}

/**
 * model_s700_io_written() - keep the IDNs that share a variable in step
 * @drive: the drive
 * @idn: any IDN that was written
 */
void model_s700_io_written(struct model_drive *drive, u16 idn)
{
	s64 *mode = model_idn(drive, P_HOMING_MODE), *bits = &drive->s[S_HOMING_METHOD];
	s64 *forward = model_idn(drive, P_HOMING_DIRECTION);

	if (idn == S_HOMING_METHOD) {
		*mode = homing_mode_of(*bits);
		*forward = !(*bits & MODEL_HOME_BACKWARD);
		*bits &= EXTERNAL_ENCODER | MODEL_ENABLE_ALONE;
	} else if (idn == P_HOMING_MODE || idn == P_HOMING_DIRECTION) {
		*bits &= EXTERNAL_ENCODER;
	} else {
		if (idn == P_SWITCH_ENABLES)
			drive->own[S700_ONE_SHOTS] &= ~*model_idn(drive, idn);
		if (idn == P_REARM)
			model_probing_end(drive);
		return;
	}
	*bits |= homing_modes[*mode].shown | (*forward ? 0 : MODEL_HOME_BACKWARD);
}

static bool has_input(const struct model_drive *drive, enum io_mode mode)
{
	for (unsigned int i = 0; i < INPUTS; i++)
		if (model_started(drive, P_INPUT_MODE + i) == mode)
			return true;
	return false;
}

static bool sees_home_switch(struct model_drive *drive)
{
	return *model_idn(drive, P_MARKER_SOURCE) || has_input(drive, HOME_INPUT);
}

static bool can_home(struct model_drive *drive, u16 method)
{
	if (model_command_status(drive, S_PROBE) == MODEL_COMMAND_RUNNING ||
	    drive->axis.owner != S_HOME || !(method & MODEL_STOP_ON_POINT))
		return false;
	if (method & MODEL_USE_LIMIT)
		return has_input(drive, method & MODEL_HOME_BACKWARD ? NEGATIVE_LIMIT_INPUT :
								       POSITIVE_LIMIT_INPUT);
	return (method & MODEL_NO_SWITCH) || sees_home_switch(drive);
}

/**
 * model_s700_home() - spend a cycle on S-0-0148
 * @drive: the drive
 * @age: of the command
 *
 * Return: an &enum model_command_status.
 */
u16 model_s700_home(struct model_drive *drive, u32 age)
{
	s64 mode = *model_idn(drive, P_HOMING_MODE), *s = drive->s;
	u16 method = homing_modes[mode].method | (s[S_HOMING_METHOD] & MODEL_HOME_BACKWARD);
	u16 status;

	if (age < MODEL_SHORT_COMMAND)
		return MODEL_COMMAND_RUNNING;
	if (!can_home(drive, method))
		return MODEL_COMMAND_FAILED;
	if (!mode && drive->axis.state == MODEL_AXIS_OFF && (drive->control & MODEL_RUN)) {
		model_axis_refer(drive, drive->axis.position, s[S_REFERENCE_DISTANCE]);
		s[S_REFERENCED] = 1;
		return MODEL_COMMAND_DONE;
	}
	status = model_home(drive, method);
	if (status == MODEL_COMMAND_DONE && mode == 1)
		s[S_SWITCH_DISTANCE] =
			model_to_counts(drive, MODEL_POSITION,
					model_abs(drive->homing.point -
						  drive->machine.rose_at[MODEL_HOME]) -
						MODEL_REVOLUTION / 2);
	return status;
}

/**
 * model_s700_find_marker() - spend a cycle on S-0-0146
 * @drive: the drive
 * @age: of the command
 *
 * Return: an &enum model_command_status.
 */
u16 model_s700_find_marker(struct model_drive *drive, u32 age)
{
	bool resolver = drive->spec.option[MODEL_OPT_RESOLVER] ||
			model_started(drive, P_FEEDBACK_TYPE) == S700_RESOLVER;
	s64 *s = drive->s;

	if ((s[S_HOMING_METHOD] & MODEL_SWITCH_ON_DRIVE) && !sees_home_switch(drive))
		return MODEL_COMMAND_FAILED;
	if (!resolver || !s[S_HOMING_ENABLE])
		return model_marker_run(drive, age);
	/* The commutation angle is the drive's own, and knows nothing of the bus's scaling. */
	s[S_MARKER_POSITION] = (u32)(drive->axis.position - drive->machine.marker) >>
			       (MODEL_REVOLUTION_BITS - ANGLE_BITS);
	s[S_MARKER_LATCHED] = 1;
	return MODEL_COMMAND_DONE;
}

/**
 * model_s700_displace() - begin S-0-0172, which here includes S-0-0171
 * @drive: the drive
 */
void model_s700_displace(struct model_drive *drive)
{
	model_displacement_finish(drive);
	model_referencing_start(drive);
}

static void measure_difference(struct model_drive *drive, unsigned int probe, u16 control,
			       const s64 *before, u8 latched)
{
	const s64 *value = &drive->s[S_PROBE_VALUE + 2 * probe];
	const s64 *count = &drive->s[S_PROBE_LATCHED + 2 * probe];
	/* In the pair of bits, 1 is a rising edge; here that is edge 0. */
	unsigned int first = !(control & DIFFERENCE << 1), second = !(control & DIFFERENCE << 2);
	s64 distance;

	if (!(control & DIFFERENCE) || !latched ||
	    (first == second ? count[first] < 2 || !(latched >> first & 1) :
			       !count[0] || !count[1]))
		return;
	distance = model_distance(drive, first == second ? before[first] : value[first],
				  value[second]);
	*model_idn(drive, S_PROBE_DIFFERENCE + probe) = model_abs(distance);
	*model_idn(drive, P_PROBE_DIFFERENCE + probe) = model_abs(distance);
	drive->s[S_PROBE_STATUS] |= DIFFERENCE_READY << probe;
}

static void run_probe(struct model_drive *drive, unsigned int probe)
{
	u16 enable = *model_idn(drive, P_USE_BOTH_PROBES) ? P_BOTH_PROBES : S_PROBE_ENABLE + probe;
	const s64 *value = &drive->s[S_PROBE_VALUE + 2 * probe];
	u16 control = *model_idn(drive, S_EXTENDED_PROBING);
	const s64 before[] = { value[0], value[1] };
	bool armed = *model_idn(drive, enable);
	u8 latched;

	/* An enable that was already set at the start does not count. */
	if (!armed)
		drive->own[S700_PROBES_READY] |= 1 << probe;
	armed &= (drive->own[S700_PROBES_READY] >> probe & 1) &&
		 model_started(drive, P_INPUT_MODE + probe) == PROBE_INPUT;
	if (!armed)
		drive->s[S_PROBE_STATUS] &= ~(DIFFERENCE_READY << probe);
	latched = model_probe(drive, probe, armed, control & CONTINUOUS << probe);
	measure_difference(drive, probe, control >> 3 * probe, before, latched >> 2 * probe);
}

/**
 * model_s700_probe() - spend a cycle on S-0-0170
 * @drive: the drive
 * @age: of the command
 *
 * Return: an &enum model_command_status.
 */
u16 model_s700_probe(struct model_drive *drive, u32 age)
{
	if (age == 1) {
		drive->own[S700_PROBES_READY] = 0;
		if (model_command_status(drive, S_HOME) || !has_input(drive, PROBE_INPUT) ||
		    !drive->s[S_PROBE_CONTROL])
			return MODEL_COMMAND_FAILED;
	}
	run_probe(drive, 0);
	run_probe(drive, 1);
	return MODEL_COMMAND_RUNNING;
}

static u16 cam_flags(struct model_drive *drive)
{
	s64 per_second = model_to_counts(drive, MODEL_POSITION, drive->axis.velocity);
	const s64 *point = &drive->s[S_SWITCH_POINT];
	u16 flags = 0;

	for (unsigned int i = 0; i < CAM_POINTS; i += 2) {
		s64 lead =
			*model_idn(drive, P_CAM_LEAD + i / 4) * model_limit(per_second, 1LL << 44);
		s64 beyond = 1000 * (drive->s[S_POSITION] - point[i]) + lead;

		if (!*model_idn(drive, P_CAMS_OFF + i / 4))
			flags |= (beyond >= 0) << i | (beyond >= 1000 * point[i + 1]) << (i + 1);
	}
	return flags;
}

static u16 switch_flags(struct model_drive *drive)
{
	u16 flags = *model_idn(drive, P_CAM_MODE) ? cam_flags(drive) : drive->s[S_SWITCH_FLAGS];
	s64 *enables = model_idn(drive, P_SWITCH_ENABLES);
	u16 shots;

	flags = (flags ^ *model_idn(drive, P_SWITCH_POLARITY)) & *enables;
	shots = flags & *model_idn(drive, P_SWITCH_ONE_SHOT);
	*enables &= ~shots;
	drive->own[S700_ONE_SHOTS] |= shots;
	return flags | drive->own[S700_ONE_SHOTS];
}

static bool input_level(const struct model_drive *drive, unsigned int input)
{
	switch (model_started(drive, P_INPUT_MODE + input)) {
	case POSITIVE_LIMIT_INPUT:
		return model_input(drive, MODEL_LIMIT_HIGH);
	case NEGATIVE_LIMIT_INPUT:
		return model_input(drive, MODEL_LIMIT_LOW);
	case HOME_INPUT:
		return model_input(drive, MODEL_HOME);
	default:
		return input < 2 && model_input(drive, MODEL_PROBE1 + input);
	}
}

/**
 * model_s700_io_tick() - update the position switches and the digital inputs and outputs
 * @drive: the drive
 */
void model_s700_io_tick(struct model_drive *drive)
{
	u16 flags = model_started(drive, P_SWITCHES_ON) ? switch_flags(drive) : 0;
	u16 summary = drive->spec.option[MODEL_OPT_ENABLE] << 6 | (drive->s[S_PROBE_STATUS] & 0xf)
									  << 8;

	drive->s[S_SWITCH_FLAGS] = flags;
	for (unsigned int i = 0; i < INPUTS; i++) {
		bool level = input_level(drive, i);

		*model_idn(drive, P_INPUT + i) = level;
		summary |= level << i;
	}
	for (unsigned int i = 0; i < 2; i++) {
		s64 mode = model_started(drive, P_OUTPUT_MODE + i);
		u16 mask = *model_idn(drive, P_OUTPUT_TRIGGER + i);
		s64 *output = model_idn(drive, P_OUTPUT + i);

		if (mode == ANY_FLAG_OUTPUT || mode == ALL_FLAGS_OUTPUT)
			*output =
				mode == ANY_FLAG_OUTPUT ? !!(flags & mask) : (flags & mask) == mask;
		summary |= (*output & 1) << (INPUTS + i);
	}
	*model_idn(drive, P_IO_SUMMARY) = summary;
}
