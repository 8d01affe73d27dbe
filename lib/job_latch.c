// SPDX-License-Identifier: LGPL-2.1-or-later
/*
 * Whether a drive will latch a marker or a probe edge as a position of its axis. An S700 runs
 * both commands without complaint when it will not, so its settings are read first.
 */
#include <sercos/idn.h>

#include "axis.h"

#define IDN_PROBE_SOURCE SERCOS_S(0, 426) /* the first of two */

#define S700_INPUT_MODE	   SERCOS_P(0, 3000) /* the first of four */
#define S700_FEEDBACK_TYPE SERCOS_P(0, 3010)
#define S700_JOINT_ENABLE  SERCOS_P(0, 3039)
#define S700_RESOLVER	   0
#define S700_PROBE_INPUT   26

static bool is_s700(const struct sercos_axis *axis)
{
	return !strcmp(axis->watch.fetched.model, "s700");
}

/* Returns 1 if @idn holds @value, else 0, or a negative errno. A drive may lack the IDN. */
static int holds(struct sercos_axis *axis, uint16_t idn, int64_t value, bool if_absent)
{
	int64_t counts;
	int ret = sercos_read_optional(&axis->ring, axis->address, idn, &counts, &axis->job.error);

	if (ret < 0)
		return ret;
	return ret ? counts == value : if_absent;
}

static int refuse(struct sercos_axis *axis, uint16_t idn, const char *why)
{
	sercos_error_set(&axis->job.error, -EOPNOTSUPP, "%s", why);
	sercos_error_name_idn(&axis->job.error, axis->address, idn);
	return -EOPNOTSUPP;
}

/*
 * With a resolver the drive answers at once, with the rotor's angle. The manual gives that angle
 * no unit and no direction, so the place where it is zero cannot be worked out.
 */
int sercos_job_check_marker(struct sercos_axis *axis)
{
	int ret = is_s700(axis) ? holds(axis, S700_FEEDBACK_TYPE, S700_RESOLVER, false) : 0;

	if (ret <= 0)
		return ret;
	return refuse(
		axis, S700_FEEDBACK_TYPE,
		"the feedback type is a resolver, which has no marker; let the drive home by itself (S-0-0148)");
}

/* A step, as the source of the position belongs to the loop. */
static int is_external(struct sercos_axis *axis)
{
	const struct sercos_field *source = axis->motion.source;

	return axis->external_modes || (source && source->idn == IDN_POSITION_FEEDBACK_2);
}

static int check_probe(struct sercos_axis *axis, unsigned int probe, const int *is_input)
{
	int ret;

	/* If input 2 alone is a probe, it latches the motor as 1 and the external encoder as 2. */
	if (!is_input[probe] && !is_input[1])
		return refuse(axis, S700_INPUT_MODE + probe,
			      "the input is not set up as a probe (mode 26)");
	ret = sercos_job_await(axis, is_external);
	if (ret)
		return ret < 0 ? ret : 0;
	if (probe && !is_input[0])
		return refuse(
			axis, S700_INPUT_MODE,
			"unless input 1 is a probe too (mode 26), probe 2 latches the external encoder, which is not the axis's position");

	ret = holds(axis, IDN_PROBE_SOURCE + probe, IDN_POSITION_FEEDBACK_2, false);
	if (ret <= 0)
		return ret;
	return refuse(axis, IDN_PROBE_SOURCE + probe,
		      "the probe latches the external encoder, which is not the axis's position");
}

int sercos_job_check_probes(struct sercos_axis *axis, unsigned int edges)
{
	int is_input[2], ret;

	if (!is_s700(axis))
		return 0;
	ret = holds(axis, S700_JOINT_ENABLE, 0, true);
	if (!ret)
		return refuse(
			axis, S700_JOINT_ENABLE,
			"the drive is set to ignore the probe enables S-0-0405 and S-0-0406; write 0");

	for (unsigned int i = 0; ret >= 0 && i < ARRAY_SIZE(is_input); i++) {
		ret = holds(axis, S700_INPUT_MODE + i, S700_PROBE_INPUT, true);
		is_input[i] = ret;
	}
	for (unsigned int i = 0; ret >= 0 && i < ARRAY_SIZE(is_input); i++)
		if (edges & (SERCOS_PROBE1_RISING | SERCOS_PROBE1_FALLING) << 2 * i)
			ret = check_probe(axis, i, is_input);
	return ret < 0 ? ret : 0;
}
