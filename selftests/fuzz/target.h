/* SPDX-License-Identifier: GPL-2.0 */
/*
 * What the libFuzzer targets share.
 */
#ifndef SELFTESTS_FUZZ_TARGET_H
#define SELFTESTS_FUZZ_TARGET_H

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include <sercos/sercos.h>

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

#define REQUIRE(condition) require(condition, #condition, __LINE__)

static inline void require(bool holds, const char *condition, int line)
{
	if (holds)
		return;
	fprintf(stderr, "line %d: %s does not hold\n", line, condition);
	abort();
}

/* No C0 or C1 control character, which a terminal would act on. */
static inline bool is_printable(const char *text)
{
	for (const uint8_t *byte = (const uint8_t *)text; *byte; byte++)
		if (*byte < ' ' || *byte == 0x7f || (*byte == 0xc2 && byte[1] < 0xa0))
			return false;
	return true;
}

static inline void require_explained(int err, const struct sercos_error *error)
{
	REQUIRE(err < 0);
	REQUIRE(error->message[0]);
	REQUIRE(is_printable(error->message));
}

#endif /* SELFTESTS_FUZZ_TARGET_H */
