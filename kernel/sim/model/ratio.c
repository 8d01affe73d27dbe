// SPDX-License-Identifier: GPL-2.0
#include "ratio.h"

/* Leaves room to add two results. */
#define LARGEST (1LL << 61)

static void set_ratio(struct model_ratio *ratio, u64 numerator, u64 denominator, int exponent)
{
	int numerator_shift = __builtin_clzll(numerator) - 1;
	int denominator_shift = __builtin_clzll(denominator) - 1;
	u64 mantissa = 0;

	numerator <<= numerator_shift;
	denominator <<= denominator_shift;
	for (int bit = 0; bit < 64; bit++) {
		mantissa <<= 1;
		if (numerator >= denominator) {
			numerator -= denominator;
			mantissa |= 1;
		}
		numerator <<= 1;
	}
	ratio->mantissa = mantissa;
	ratio->shift = 63 + numerator_shift - denominator_shift - exponent;
}

/**
 * model_scale_set() - prepare the factor @numerator / @denominator * 2^@exponent
 * @scale: receives the factor and its inverse
 * @numerator: 1 to 2^63 - 1
 * @denominator: likewise
 * @exponent: a power of two
 */
void model_scale_set(struct model_scale *scale, u64 numerator, u64 denominator, int exponent)
{
	set_ratio(&scale->to, numerator, denominator, exponent);
	set_ratio(&scale->from, denominator, numerator, -exponent);
}

/* The upper half of the product. */
static inline u64 multiply_high(u64 a, u64 b)
{
	u64 a_low = (u32)a, a_high = a >> 32;
	u64 b_low = (u32)b, b_high = b >> 32;
	u64 cross = a_high * b_low + (a_low * b_low >> 32);
	u64 middle = a_low * b_high + (u32)cross;

	return a_high * b_high + (cross >> 32) + (middle >> 32);
}

static void multiply_ratio(struct model_ratio *ratio, const struct model_ratio *by)
{
	u64 high = multiply_high(ratio->mantissa, by->mantissa);
	u64 low = ratio->mantissa * by->mantissa;
	int spare = __builtin_clzll(high);

	ratio->mantissa = spare ? high << spare | low >> (64 - spare) : high;
	ratio->shift += by->shift - 64 + spare;
}

/**
 * model_scale_multiply() - multiply a factor by @numerator / @denominator
 * @scale: the factor and its inverse
 * @numerator: 1 to 2^63 - 1
 * @denominator: likewise
 */
void model_scale_multiply(struct model_scale *scale, u64 numerator, u64 denominator)
{
	struct model_scale by;

	if (numerator == denominator)
		return;
	model_scale_set(&by, numerator, denominator, 0);
	multiply_ratio(&scale->to, &by.to);
	multiply_ratio(&scale->from, &by.from);
}

/**
 * model_times() - multiply
 * @ratio: one direction of a scale
 * @value: the other factor
 *
 * Return: the product, rounded to the nearest and limited to +-2^61.
 */
s64 model_times(const struct model_ratio *ratio, s64 value)
{
	u64 magnitude = value < 0 ? -(u64)value : (u64)value;
	u64 high = multiply_high(magnitude, ratio->mantissa);
	u64 low = magnitude * ratio->mantissa;
	int shift = ratio->shift - 1;
	u64 doubled;
	s64 result;

	if (!value || shift >= 128)
		return 0;
	if (shift >= 64)
		doubled = high >> (shift - 64);
	else if (shift <= 0 || high >> shift)
		doubled = 2 * LARGEST;
	else
		doubled = high << (64 - shift) | low >> shift;

	result = doubled >= 2 * LARGEST ? LARGEST : (s64)((doubled + 1) >> 1);
	return value < 0 ? -result : result;
}
