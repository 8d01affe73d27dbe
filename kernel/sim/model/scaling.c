// SPDX-License-Identifier: GPL-2.0
/*
 * The scaling IDNs: what one count on the bus is worth at the motor.
 */
#include "drive.h"

#define PREFERRED_RESOLUTION 3600000
#define ENCODER_RESOLUTION   1048576
/* Unscaled, 10000 counts are 3000 rpm. */
#define UNSCALED_PER_REVOLUTION 200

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
			     MODEL_INCH | MODEL_MODULO },
	[MODEL_VELOCITY] = { S_VELOCITY_SCALING, S_VELOCITY_FACTOR, S_VELOCITY_EXPONENT,
			     MODEL_INCH | MODEL_PER_SECOND },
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
	bool linear = (type & MODEL_KIND_MASK) == MODEL_LINEAR;

	switch (quantity) {
	case MODEL_POSITION:
		return type & MODEL_INCH ? 6 : 7;
	case MODEL_VELOCITY:
		if (linear)
			return type & MODEL_INCH ? 5 : 6;
		return type & MODEL_PER_SECOND ? 6 : 4;
	case MODEL_ACCELERATION:
		return linear ? 6 : 3;
	default:
		return linear ? 0 : (type & MODEL_KIND_MASK) == MODEL_ROTARY ? 2 : 1;
	}
}

/* An attribute has no negative number of decimal places. */
static void set_decimals(struct model_scaling *scaling, int decimals)
{
	scaling->factor *= power_of_ten(model_max(0, -decimals));
	scaling->decimals = (int)model_max(0, decimals);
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
	if ((type & MODEL_KIND_MASK) == MODEL_ROTARY) {
		bool own = (type & MODEL_BY_PARAMETERS) ||
			   model_has_trait(drive, MODEL_ONE_RESOLUTION);

		scale_angle(scaling, own ? drive->s[S_RESOLUTION] : PREFERRED_RESOLUTION);
	} else if ((type & MODEL_KIND_MASK) == MODEL_LINEAR) {
		model_scale_set(&scaling->scale,
				scaling->factor * (type & MODEL_INCH ? INCH_LENGTH : METRE),
				power_of_ten(scaling->decimals) * drive->s[S_FEED],
				MODEL_REVOLUTION_BITS);
		scaling->unit = type & MODEL_INCH ? "in" : "mm";
		set_decimals(scaling, scaling->decimals - (type & MODEL_INCH ? 0 : 3));
	} else {
		scale_angle(scaling, ENCODER_RESOLUTION);
	}
}

static void scale_velocity(const struct model_drive *drive, struct model_scaling *scaling, u16 type)
{
	u64 denominator = power_of_ten(scaling->decimals) * (type & MODEL_PER_SECOND ? 1 : 60);
	u64 numerator = scaling->factor;

	if (!(type & MODEL_KIND_MASK)) {
		*scaling = (struct model_scaling){ .unit = "%", .factor = 1, .decimals = 2 };
		numerator = 1;
		denominator = UNSCALED_PER_REVOLUTION;
	} else if ((type & MODEL_KIND_MASK) == MODEL_ROTARY) {
		scaling->unit = type & MODEL_PER_SECOND ? "rev/s" : "rpm";
	} else if (type & MODEL_INCH) {
		scaling->unit = type & MODEL_PER_SECOND ? "in/s" : "in/min";
		numerator *= INCH_LENGTH;
		denominator *= drive->s[S_FEED];
	} else {
		scaling->unit = type & MODEL_PER_SECOND ? "m/s" : "m/min";
		numerator *= METRE;
		denominator *= drive->s[S_FEED];
	}
	model_scale_set(&scaling->scale, numerator, denominator, MODEL_REVOLUTION_BITS);
}

static void scale_acceleration(const struct model_drive *drive, struct model_scaling *scaling,
			       u16 type)
{
	bool rotary = (type & MODEL_KIND_MASK) == MODEL_ROTARY;

	if (!(type & MODEL_KIND_MASK)) {
		*scaling = (struct model_scaling){
			.unit = model_has_trait(drive, MODEL_RAMP_TIMES) ? "ms" : "rev/s^2",
			.factor = 1,
		};
		model_scale_set(&scaling->scale, 1, 1, MODEL_REVOLUTION_BITS);
		return;
	}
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

	if ((type & MODEL_KIND_MASK) == MODEL_ROTARY) {
		scaling->unit = "Nm";
		numerator *= newton_metre;
	} else if ((type & MODEL_KIND_MASK) == MODEL_LINEAR) {
		scaling->unit = "N";
		numerator *= drive->s[S_FEED] * TURN_DENOMINATOR;
		denominator *= (u32)METRE / newton_metre * TURN_NUMERATOR;
	} else {
		scaling->unit = "%";
		numerator *= MODEL_RATED_TORQUE / 100;
	}
	model_scale_set(&scaling->scale, numerator, denominator, 0);
}

static void add_mechanics(const struct model_drive *drive, enum model_quantity quantity,
			  struct model_scaling *scaling, u16 type)
{
	const s64 *s = drive->s;
	bool inverse = quantity == MODEL_TORQUE;

	if ((type & MODEL_KIND_MASK) == MODEL_LINEAR &&
	    model_has_trait(drive, MODEL_FEED_IN_COUNTS))
		model_scale_multiply(&scaling->scale, power_of_ten(-s[S_POSITION_EXPONENT]),
				     s[S_POSITION_FACTOR] * METRE);
	scaling->gearless = scaling->scale;

	/* Unscaled data and percentages know no load. */
	if (!(type & MODEL_KIND_MASK))
		return;
	if (!(type & MODEL_AT_LOAD)) {
		if (quantity != MODEL_POSITION || !model_has_trait(drive, MODEL_GEAR_AT_MOTOR))
			return;
		inverse = true;
	}
	model_scale_multiply(&scaling->scale, s[inverse ? S_GEAR_OUTPUT : S_GEAR_INPUT],
			     s[inverse ? S_GEAR_INPUT : S_GEAR_OUTPUT]);
}

static void rescale(struct model_drive *drive, enum model_quantity quantity)
{
	const struct scaling_idns *idns = &scaling_idns[quantity];
	struct model_scaling *scaling = &drive->scaling[quantity];
	u16 type = drive->s[idns->type];

	if (type & MODEL_BY_PARAMETERS) {
		scaling->factor = drive->s[idns->factor];
		set_decimals(scaling, (int)-drive->s[idns->exponent]);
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
	add_mechanics(drive, quantity, scaling, type);
}

/* Limits and windows that the master has never written keep their physical size. */
static void convert_default(struct model_drive *drive, const struct model_param *param)
{
	const struct model_scaling *scaling = &drive->scaling[param->quantity];
	s64 most = model_item_size(param) == 2 ? 0x7fff : 0x7fffffff;
	s64 size = model_times(&drive->first_scaling[param->quantity].scale.to,
			       model_abs(param->initial));

	if (param->min != param->max)
		most = model_min(most, param->initial < 0 ? -param->min : param->max);
	/* One turn stays one turn, on whichever side of the gear. */
	size = model_times(param->idn == S_MODULO ? &scaling->gearless.from : &scaling->scale.from,
			   size);
	size = model_max(1, model_min(size, most));
	*model_number(drive, param) = param->initial < 0 ? -size : size;
}

/**
 * model_scaling_update() - put the scaling IDNs into force
 * @drive: the drive
 */
void model_scaling_update(struct model_drive *drive)
{
	const struct model_table *table = drive->spec.type->table;

	for (int quantity = MODEL_POSITION; quantity < MODEL_QUANTITIES; quantity++)
		rescale(drive, quantity);
	for (unsigned int i = 0; i < table->count; i++) {
		const struct model_param *param = &table->rows[i];

		if (param->quantity && param->initial && !drive->values[i].written &&
		    !(param->quantity == MODEL_ACCELERATION &&
		      model_has_trait(drive, MODEL_RAMP_TIMES)))
			convert_default(drive, param);
	}
}

/**
 * model_scaling_init() - put the scaling of the table into force, and remember it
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
		s64 kind = type & MODEL_KIND_MASK;

		if (idn != idns->type)
			continue;
		if (type & ~(MODEL_KIND_MASK | MODEL_BY_PARAMETERS | MODEL_AT_LOAD |
			     idns->allowed) ||
		    kind > MODEL_ROTARY)
			return false;
		if ((type & MODEL_INCH) && kind != MODEL_LINEAR)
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
	bool matters =
		idn == S_FEED || idn == S_RESOLUTION || idn == S_GEAR_INPUT || idn == S_GEAR_OUTPUT;

	for (int quantity = MODEL_POSITION; quantity < MODEL_QUANTITIES; quantity++) {
		const struct scaling_idns *idns = &scaling_idns[quantity];

		if (idn == idns->type && !(drive->s[idn] & MODEL_BY_PARAMETERS)) {
			drive->s[idns->factor] = 1;
			drive->s[idns->exponent] = -preferred_decimals(quantity, drive->s[idn]);
			if (quantity == MODEL_POSITION &&
			    !model_has_trait(drive, MODEL_ONE_RESOLUTION))
				drive->s[S_RESOLUTION] = PREFERRED_RESOLUTION;
		}
		matters |= idn == idns->type || idn == idns->factor || idn == idns->exponent;
	}
	if (matters)
		model_scaling_update(drive);
}

/**
 * model_is_modulo() - get the format of position data
 * @drive: the drive
 *
 * Return: whether positions wrap at S-0-0103.
 */
bool model_is_modulo(const struct model_drive *drive)
{
	return drive->s[S_POSITION_SCALING] & MODEL_MODULO;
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
