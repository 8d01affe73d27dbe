// SPDX-License-Identifier: GPL-2.0
/*
 * Any text is either refused in printable words, or an IDN whose proper name means the same.
 */
#include "target.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
	char *text = strndup((const char *)data, size);
	struct sercos_error error = {};
	char name[SERCOS_IDN_SIZE];
	uint16_t idn, again;
	int err;

	REQUIRE(text);
	err = sercos_idn_parse(text, &idn, &error);
	if (err) {
		require_explained(err, &error);
	} else {
		REQUIRE(!sercos_idn_parse(sercos_idn_format(idn, name), &again, &error));
		REQUIRE(again == idn);
		REQUIRE(is_printable(sercos_idn_text(idn) ?: ""));
	}
	free(text);
	return 0;
}
