// SPDX-License-Identifier: LGPL-2.1-or-later
/*
 * Loading and saving a drive's parameters.
 */
#include <sercos/idn.h>
#include <sercos/memory.h>
#include <sercos/ring.h>

#include "profile.h"

static int fail_phase(unsigned int address, uint16_t idn, const char *purpose, uint32_t attribute,
		      unsigned int phase, struct sercos_error *error)
{
	unsigned int allowed = 2;

	while (allowed < 4 && attr_is_protected(attribute, allowed))
		allowed++;
	sercos_error_set(error, -EBUSY, "cannot %s in CP%u; take the ring to CP%u", purpose, phase,
			 allowed);
	sercos_error_name_idn(error, address, idn);
	return -EBUSY;
}

static int run(struct sercos_ring *ring, unsigned int address, uint16_t idn, const char *purpose,
	       struct sercos_error *error)
{
	struct sercos_ring_status status;
	struct sercos_value *value;
	uint32_t attribute;
	int ret;

	ret = sercos_check_command(ring, address, idn, purpose, error);
	if (!ret)
		ret = sercos_get_status(ring, &status, error);
	if (!ret)
		ret = sercos_read(ring, address, idn, SERCOS_ELEMENT_ATTRIBUTE, &value, error);
	if (ret)
		return ret;
	attribute = sercos_value_int(value, 0);
	sercos_value_free(value);

	/* A load would change scaling and modes under the kernel's guard. */
	if (idn != IDN_MEMORY_SAVE)
		attribute |= SERCOS_ATTRIBUTE_PROTECTED_CP4;
	if (attr_is_protected(attribute, status.phase))
		return fail_phase(address, idn, purpose, attribute, status.phase, error);

	ret = sercos_exec(ring, address, idn, SERCOS_ACTION_RUN, 0, error);
	return ret < 0 ? ret : 0;
}

int sercos_memory_defaults(struct sercos_ring *ring, unsigned int address,
			   struct sercos_error *error)
{
	return run(ring, address, IDN_DEFAULTS_LOAD, "load its defaults", error);
}

int sercos_memory_load(struct sercos_ring *ring, unsigned int address, struct sercos_error *error)
{
	return run(ring, address, IDN_MEMORY_LOAD, "load its saved parameters", error);
}

int sercos_memory_save(struct sercos_ring *ring, unsigned int address, struct sercos_error *error)
{
	return run(ring, address, IDN_MEMORY_SAVE, "save its parameters", error);
}
