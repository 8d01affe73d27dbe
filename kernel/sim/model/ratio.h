/* SPDX-License-Identifier: GPL-2.0 */
/*
 * Conversion between units, without floating point and without a division in the cycle.
 */
#ifndef MODEL_RATIO_H
#define MODEL_RATIO_H

#include "base.h"

/* The number mantissa / 2^shift. */
struct model_ratio {
	u64 mantissa;
	int shift;
};

/* A factor and its inverse. */
struct model_scale {
	struct model_ratio to;
	struct model_ratio from;
};

void model_scale_set(struct model_scale *scale, u64 numerator, u64 denominator, int exponent);
void model_scale_multiply(struct model_scale *scale, u64 numerator, u64 denominator);
s64 model_times(const struct model_ratio *ratio, s64 value);

#endif /* MODEL_RATIO_H */
