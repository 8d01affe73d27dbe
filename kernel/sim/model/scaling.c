// SPDX-License-Identifier: GPL-2.0
/*
 * The scaling IDNs: what one count on the bus is worth at the motor.
 */
#include "drive.h"

enum scaling_type {
	LINEAR = 1, /* for torque: a force */
	ROTARY = 2,
	KIND_MASK = 0x07,
	BY_PARAMETERS = 0x08,
	INCH = 0x10,
	PER_SECOND = 0x20,
	AT_LOAD = 0x40, /* the same as at the motor: there is no gear */
	MODULO = 0x80,
};

#define PREFERRED_RESOLUTION 3600000
#define ENCODER_RESOLUTION   1048576

/* In the unit of the feed constant, 0.1 um. */
#define METRE	    10000000ULL
#define INCH_LENGTH 254000ULL

/* 2 pi, to seven digits. */
#define TURN_NUMERATOR	 710ULL
#define TURN_DENOMINATOR 113ULL

static const struct scaling_idns {
	u16 type, factor, exponent;
	u16 allowed;
} scaling_idns[MODEL_QUANTITIES] = {
	[MODEL_POSITION] = { S_POSITION_SCALING, S_POSITION_FACTOR, S_POSITION_EXPONENT,
			     INCH | MODULO },
	[MODEL_VELOCITY] = { S_VELOCITY_SCALING, S_VELOCITY_FACTOR, S_VELOCITY_EXPONENT,
			     INCH | PER_SECOND },
	[MODEL_ACCELERATION] = { S_ACCELERATION_SCALING, S_ACCELERATION_FACTOR,
				 S_ACCELERATION_EXPONENT, 0 },
	[MODEL_TORQUE] = { S_TORQUE_SCALING, S_TORQUE_FACTOR, S_TORQUE_EXPONENT, 0 },
};

static u64 power_of_ten(unsigned int exponent)
{
	u64 power = 1;

	while (exponent--)
		power *= 10;
	return power;
}

static u8 preferred_decimals(enum model_quantity quantity, u16 type)
{
	bool linear = (type & KIND_MASK) == LINEAR;

	switch (quantity) {
	case MODEL_POSITION:
		return type & INCH ? 6 : 7;
	case MODEL_VELOCITY:
		if (linear)
			return type & INCH ? 5 : 6;
		return type & PER_SECOND ? 6 : 4;
	case MODEL_ACCELERATION:
		return linear ? 6 : 3;
	default:
		return linear ? 0 : (type & KIND_MASK) == ROTARY ? 2 : 1;
	}
}

static void scale_angle(struct model_scaling *scaling, u32 resolution)
{
	model_scale_set(&scaling->scale, 1, resolution, MODEL_REVOLUTION_BITS);
	/* Degrees, if an attribute can express the weight of a count exactly. */
	for (u32 decimals = 0, turn = 360; decimals <= 6; decimals++, turn *= 10) {
		if (!(turn % resolution) && turn / resolution <= MODEL_FACTOR_MASK) {
			scaling->unit = "deg";
			scaling->factor = turn / resolution;
			scaling->decimals = decimals;
			return;
		}
	}
	scaling->unit = "incr";
	scaling->factor = 1;
	scaling->decimals = 0;
}

static void scale_position(const struct model_drive *drive, struct model_scaling *scaling, u16 type)
{
	if ((type & KIND_MASK) == ROTARY) {
		scale_angle(scaling,
			    type & BY_PARAMETERS ? drive->s[S_RESOLUTION] : PREFERRED_RESOLUTION);
	} else if ((type & KIND_MASK) == LINEAR) {
		model_scale_set(&scaling->scale,
				scaling->factor * (type & INCH ? INCH_LENGTH : METRE),
				power_of_ten(scaling->decimals) * drive->s[S_FEED],
				MODEL_REVOLUTION_BITS);
		scaling->unit = type & INCH ? "in" : "mm";
		scaling->decimals -= type & INCH ? 0 : 3;
	} else {
		scale_angle(scaling, ENCODER_RESOLUTION);
	}
}

static void scale_velocity(const struct model_drive *drive, struct model_scaling *scaling, u16 type)
{
	u64 denominator = power_of_ten(scaling->decimals) * (type & PER_SECOND ? 1 : 60);
	u64 numerator = scaling->factor;

	if ((type & KIND_MASK) == ROTARY) {
		scaling->unit = type & PER_SECOND ? "rev/s" : "rpm";
	} else if (type & INCH) {
		scaling->unit = type & PER_SECOND ? "in/s" : "in/min";
		numerator *= INCH_LENGTH;
		denominator *= drive->s[S_FEED];
	} else {
		scaling->unit = type & PER_SECOND ? "m/s" : "m/min";
		numerator *= METRE;
		denominator *= drive->s[S_FEED];
	}
	model_scale_set(&scaling->scale, numerator, denominator, MODEL_REVOLUTION_BITS);
}

static void scale_acceleration(const struct model_drive *drive, struct model_scaling *scaling,
			       u16 type)
{
	bool rotary = (type & KIND_MASK) == ROTARY;

	scaling->unit = rotary ? "rad/s^2" : "m/s^2";
	model_scale_set(&scaling->scale, scaling->factor * (rotary ? TURN_DENOMINATOR : METRE),
			power_of_ten(scaling->decimals) *
				(rotary ? TURN_NUMERATOR : (u64)drive->s[S_FEED]),
			MODEL_REVOLUTION_BITS);
}

static void scale_torque(const struct model_drive *drive, struct model_scaling *scaling, u16 type)
{
	const u32 newton_metre = MODEL_RATED_TORQUE / MODEL_RATED_NM;
	u64 denominator = power_of_ten(scaling->decimals);
	u64 numerator = scaling->factor;

	if ((type & KIND_MASK) == ROTARY) {
		scaling->unit = "Nm";
		numerator *= newton_metre;
	} else if ((type & KIND_MASK) == LINEAR) {
		scaling->unit = "N";
		numerator *= drive->s[S_FEED] * TURN_DENOMINATOR;
		denominator *= (u32)METRE / newton_metre * TURN_NUMERATOR;
	} else {
		scaling->unit = "%";
		numerator *= MODEL_RATED_TORQUE / 100;
	}
	model_scale_set(&scaling->scale, numerator, denominator, 0);
}

static void rescale(struct model_drive *drive, enum model_quantity quantity)
{
	const struct scaling_idns *idns = &scaling_idns[quantity];
	struct model_scaling *scaling = &drive->scaling[quantity];
	u16 type = drive->s[idns->type];

	if (type & BY_PARAMETERS) {
		scaling->factor = drive->s[idns->factor];
		scaling->decimals = -drive->s[idns->exponent];
	} else {
		scaling->factor = 1;
		scaling->decimals = preferred_decimals(quantity, type);
	}

	if (quantity == MODEL_POSITION)
		scale_position(drive, scaling, type);
	else if (quantity == MODEL_VELOCITY)
		scale_velocity(drive, scaling, type);
	else if (quantity == MODEL_ACCELERATION)
		scale_acceleration(drive, scaling, type);
	else
		scale_torque(drive, scaling, type);
}

/* Limits and windows that the master has never written keep their physical size. */
static void convert_defaults(struct model_drive *drive, enum model_quantity quantity)
{
	for (unsigned int i = 0; i < drive->spec.type->param_count; i++) {
		const struct model_param *param = &drive->spec.type->params[i];
		s64 size;

		if (param->quantity != quantity || !param->initial || drive->values[i].written)
			continue;
		size = model_times(&drive->first_scaling[quantity].scale.to, param->initial);
		size = model_to_counts(drive, quantity, size);
		*model_number(drive, param) = model_max(1, model_min(size, param->max));
	}
}

/**
 * model_scaling_init() - put the scaling of the table into force
 * @drive: the drive
 */
void model_scaling_init(struct model_drive *drive)
{
	for (int quantity = MODEL_POSITION; quantity < MODEL_QUANTITIES; quantity++)
		rescale(drive, quantity);
	memcpy(drive->first_scaling, drive->scaling, sizeof(drive->scaling));
}

/**
 * model_scaling_valid() - judge a scaling type
 * @idn: any IDN that is being written
 * @type: the value
 *
 * Return: false if @idn is a scaling type and the model cannot work in it.
 */
bool model_scaling_valid(u16 idn, s64 type)
{
	for (int quantity = MODEL_POSITION; quantity < MODEL_QUANTITIES; quantity++) {
		const struct scaling_idns *idns = &scaling_idns[quantity];
		s64 kind = type & KIND_MASK;

		if (idn != idns->type)
			continue;
		if (type & ~(KIND_MASK | BY_PARAMETERS | AT_LOAD | idns->allowed) || kind > ROTARY)
			return false;
		if ((type & INCH) && kind != LINEAR)
			return false;
		return kind || quantity == MODEL_POSITION || quantity == MODEL_TORQUE;
	}
	return true;
}

/**
 * model_scaling_written() - follow a change of the scaling
 * @drive: the drive
 * @idn: any IDN that was written
 */
void model_scaling_written(struct model_drive *drive, u16 idn)
{
	for (int quantity = MODEL_POSITION; quantity < MODEL_QUANTITIES; quantity++) {
		const struct scaling_idns *idns = &scaling_idns[quantity];

		if (idn == idns->type && !(drive->s[idn] & BY_PARAMETERS)) {
			drive->s[idns->factor] = 1;
			drive->s[idns->exponent] = -preferred_decimals(quantity, drive->s[idn]);
			if (quantity == MODEL_POSITION)
				drive->s[S_RESOLUTION] = PREFERRED_RESOLUTION;
		}
		if (idn == idns->type || idn == idns->factor || idn == idns->exponent ||
		    idn == S_FEED || (idn == S_RESOLUTION && quantity == MODEL_POSITION)) {
			rescale(drive, quantity);
			convert_defaults(drive, quantity);
		}
	}
}

/**
 * model_is_modulo() - get the format of position data
 * @drive: the drive
 *
 * Return: whether positions wrap at S-0-0103.
 */
bool model_is_modulo(const struct model_drive *drive)
{
	return drive->s[S_POSITION_SCALING] & MODULO;
}

/**
 * model_wrap() - bring a position into the range of the bus
 * @drive: the drive
 * @counts: the position
 *
 * Return: from 0 to below the modulo value, or else a signed 32-bit number.
 */
s64 model_wrap(const struct model_drive *drive, s64 counts)
{
	u32 modulo = drive->s[S_MODULO], rest;

	if (!model_is_modulo(drive) || !modulo)
		return (s32)counts;
	model_divide(model_abs(counts), modulo, &rest);
	return counts < 0 && rest ? modulo - rest : rest;
}

/**
 * model_distance() - measure between two positions on the bus
 * @drive: the drive
 * @from: one position
 * @to: the other
 *
 * Return: the shorter way, in counts.
 */
s64 model_distance(const struct model_drive *drive, s64 from, s64 to)
{
	s64 distance = model_wrap(drive, to - from);

	if (model_is_modulo(drive) && 2 * distance > drive->s[S_MODULO])
		distance -= drive->s[S_MODULO];
	return distance;
}
