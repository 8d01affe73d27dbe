// SPDX-License-Identifier: LGPL-2.1-or-later
/*
 * The names of IDNs, and the parts of an attribute.
 */
#include <sercos/idn.h>

#include "ascii.h"
#include "failure.h"
#include "token.h"

int sercos_idn_parse(const char *text, uint16_t *idn, struct sercos_error *error)
{
	struct sercos_number number;

	if (sercos_token_idn(text, idn))
		return 0;
	if (!is_digit(*text) || strchr(text, '.') || !sercos_token_number(text, &number) ||
	    !number.has_magnitude || number.places || number.magnitude > UINT16_MAX)
		return fail_invalid(
			error,
			"'%.*s' is no IDN: write 'S-0-0047' or 'P-0-3005', with a set up to 7 and a block up to 4095",
			EXCERPT(text));
	*idn = number.magnitude;
	return 0;
}

char *sercos_idn_format(uint16_t idn, char *text)
{
	snprintf(text, SERCOS_IDN_SIZE, IDN_FORMAT, IDN_ARGS(idn));
	return text;
}

/* @text holds LONG_IDN_SIZE bytes. */
char *sercos_long_idn_format(uint32_t idn, char *text)
{
	snprintf(text, LONG_IDN_SIZE, IDN_FORMAT ".%u.%u", IDN_ARGS(idn), idn >> 24,
		 idn >> 16 & 0xff);
	if (idn <= UINT16_MAX)
		text[SERCOS_IDN_SIZE - 1] = 0;
	return text;
}

enum sercos_type sercos_attribute_type(uint32_t attribute)
{
	return attr_type(attribute);
}

unsigned int sercos_attribute_size(uint32_t attribute)
{
	return attr_item_size(attribute);
}

unsigned int sercos_attribute_places(uint32_t attribute)
{
	return attr_places(attribute);
}
