// SPDX-License-Identifier: LGPL-2.1-or-later
/*
 * What only all sections of a SERCOS-ASCII file together tell: whether one is missing, and which
 * drives they are for.
 */
#include <sercos/idn.h>
#include <sercos/ring.h>

#include "failure.h"
#include "params.h"

#define IDN_DRIVE_ADDRESS SERCOS_S(0, 1040)

static bool follows(const struct params_section *first, const struct params_section *second)
{
	return first && second && first->total == second->total &&
	       first->number + 1 == second->number;
}

/* Only neighbours are compared, so that whole backups can be joined into one file. */
int sercos_params_check_numbers(const struct sercos_params *params, unsigned int *line,
				struct sercos_error *error)
{
	for (unsigned int i = 0; i < params->count; i++) {
		const struct params_section *section = params->section[i];
		const struct params_section *before = i ? params->section[i - 1] : NULL;
		const struct params_section *after =
			i + 1 < params->count ? params->section[i + 1] : NULL;
		unsigned int missing;

		if (section->number > 1 && !follows(before, section))
			missing = section->number - 1;
		else if (section->number < section->total && !follows(section, after))
			missing = section->number + 1;
		else
			continue;
		*line = section->section.line;
		return fail_invalid(
			error,
			"the backup is cut short: section %u of its %u is missing. If that is meant, take 'section N of %u' out of its headers",
			missing, section->total, section->total);
	}
	return 0;
}

/* Returns 0 if the section does not have it. */
static int64_t address_in_records(const struct sercos_section *section)
{
	for (size_t i = 0; i < section->count; i++) {
		const struct sercos_param *param = section->params[i];

		if (param->idn == IDN_DRIVE_ADDRESS && param->value &&
		    sercos_value_count(param->value) == 1)
			return sercos_value_int(param->value, 0);
	}
	return 0;
}

/*
 * Line 5 of a header is the drive's address, but some drives put a count of parameter sets there.
 * So it is believed if S-0-1040 agrees, or if it tells all of several sections apart.
 */
void sercos_params_find_addresses(struct sercos_params *params)
{
	bool taken[SERCOS_MAX_DRIVES + 1] = { false }, tells_apart = params->count > 1;

	for (unsigned int i = 0; i < params->count; i++) {
		struct params_section *section = params->section[i];
		unsigned int address = section->section.address ?: section->line_5;
		int64_t recorded = address_in_records(&section->section);

		if (!address || address > SERCOS_MAX_DRIVES ||
		    (!section->section.address && recorded && recorded != address)) {
			tells_apart = false;
			continue;
		}
		if (recorded)
			section->section.address = address;
		tells_apart &= !taken[address];
		taken[address] = true;
	}
	for (unsigned int i = 0; tells_apart && i < params->count; i++)
		if (!params->section[i]->section.address)
			params->section[i]->section.address = params->section[i]->line_5;
}
