// SPDX-License-Identifier: LGPL-2.1-or-later
/*
 * Asking a drive what it has.
 */
#include "profile.h"

/* Returns 1 with @counts set, 0 if the drive has no such integer, or a negative errno. */
int sercos_read_optional(struct sercos_ring *ring, unsigned int address, uint16_t idn,
			 int64_t *counts, struct sercos_error *error)
{
	struct sercos_error cause;
	int ret = sercos_read_int(ring, address, idn, counts, &cause);

	if (!ret)
		return 1;
	if (ret == -EINVAL && sercos_error_idn(&cause) == idn)
		return 0;
	return sercos_unless_refused(ret, &cause, error);
}

/* -EOPNOTSUPP unless S-0-0025 names @idn. A drive without that list gets the benefit of doubt. */
int sercos_check_command(struct sercos_ring *ring, unsigned int address, uint16_t idn,
			 const char *purpose, struct sercos_error *error)
{
	struct sercos_value *list;
	struct sercos_error cause;
	bool listed;
	int ret;

	ret = sercos_read(ring, address, IDN_ALL_COMMANDS, SERCOS_ELEMENT_DATA, &list, &cause);
	if (ret)
		return sercos_unless_refused(ret, &cause, error);

	listed = !sercos_value_count(list);
	for (size_t i = 0; i < sercos_value_count(list); i++)
		listed |= sercos_value_int(list, i) == idn;
	sercos_value_free(list);
	if (listed)
		return 0;

	sercos_error_set(error, -EOPNOTSUPP, "the drive has no command to %s", purpose);
	sercos_error_name_idn(error, address, idn);
	return -EOPNOTSUPP;
}

int sercos_exec_find_controlling(struct sercos_ring *ring, unsigned int address,
				 struct sercos_error *error)
{
	static const uint16_t commands[] = {
		IDN_PARKING,	       IDN_DRIVE_HOMING,       IDN_POSITIVE_STOP,
		IDN_POSITION_SPINDLE,  IDN_APPLY_DISPLACEMENT, IDN_NEW_COORDINATES,
		IDN_SHIFT_COORDINATES, IDN_ABSOLUTE_POSITION,
	};

	for (size_t i = 0; i < ARRAY_SIZE(commands); i++) {
		struct sercos_error cause;
		int status = sercos_exec_status(ring, address, commands[i], &cause);

		if (status >= 0 && (status & SERCOS_EXEC_SET))
			return commands[i];
		if (sercos_unless_refused(status, &cause, error))
			return status;
	}
	return 0;
}
