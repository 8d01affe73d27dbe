// SPDX-License-Identifier: GPL-2.0
/*
 * Diagnostics in words.
 */
#include <sercos/sercos.h>

#include "kselftest_harness.h"

#define OF(name)  SERCOS_DIAGNOSTIC_##name
#define ALL_KNOWN 0x7f
#define NUMBERED  SERCOS_QUIRK_NUMBERED_ERRORS

#define WORDS(severity, ...) \
	words(severity, &(struct sercos_diagnostics){ .known = ALL_KNOWN, __VA_ARGS__ })

static const char *words(unsigned int severity, const struct sercos_diagnostics *diagnostics)
{
	static char text[4096];

	sercos_diagnostics_format(diagnostics, severity, text, sizeof(text));
	return text;
}

TEST(standard_classes)
{
	EXPECT_STREQ("", WORDS(1, .value[OF(INTERFACE)] = 4));
	EXPECT_STREQ("motor too hot; bit 14 of S-0-0011", WORDS(1, .value[OF(CLASS1)] = 0x4004));
	EXPECT_STREQ("communication error; MSTs were lost, in CP3",
		     WORDS(1, .value = { [OF(CLASS1)] = 0x1000, [OF(INTERFACE)] = 0x0b }));
	EXPECT_STREQ("near overload", WORDS(2, .value = { [OF(CLASS1)] = 1, [OF(CLASS2)] = 1 }));
	EXPECT_STREQ("standing still; in position", WORDS(3, .value[OF(CLASS3)] = 0x42));
	EXPECT_STREQ("an error of the maker's own", WORDS(1, .value[OF(CLASS1)] = 0x8000));
	EXPECT_STREQ("bit 0 of S-0-0129; bit 2 of S-0-0129",
		     WORDS(1, .value = { [OF(CLASS1)] = 0x8000, [OF(MAKER1)] = 5 }));
	EXPECT_STREQ("", words(1, &(struct sercos_diagnostics){ .value[OF(CLASS1)] = 1 }));
}

TEST(s700_05_f29_is_not_always_the_ring)
{
	EXPECT_STREQ("enabled without the hardware enable (F29, but no fault of the ring)",
		     WORDS(1, .model = "s700",
			   .value = { [OF(CLASS1)] = 0x8000, [OF(MAKER1)] = 0x0800 }));
	EXPECT_STREQ("communication error (F29)",
		     WORDS(1, .model = "s700", .value[OF(CLASS1)] = 0x1000));
}

TEST(bmaxx_12_codes_are_numbers)
{
	EXPECT_STREQ("option module: fibre error (error 0x801F)",
		     WORDS(1, .model = "bmaxx", .quirks = NUMBERED,
			   .value = { [OF(CLASS1)] = 0x8000, [OF(MAKER1)] = 0x801f }));
	EXPECT_STREQ("the maker's warning 0x0017",
		     WORDS(2, .model = "bmaxx", .quirks = NUMBERED, .value[OF(MAKER2)] = 23));
}

TEST(bmaxx_16_the_amplifier_warning_means_overload)
{
	EXPECT_STREQ("power stage near its Ixt overload",
		     WORDS(2, .model = "bmaxx", .value[OF(CLASS2)] = 2));
}

TEST(v_regler_15_a_code_needs_no_bit)
{
	EXPECT_STREQ("motor temperature sensor shorted (error 0x0502)",
		     WORDS(1, .model = "v-regler", .quirks = NUMBERED,
			   .value[OF(MAKER1)] = 0x0502));
	EXPECT_STREQ(
		"encoder error; encoder 1: wrong module or no answer; cannot be reset (error 0x0802)",
		WORDS(1, .model = "v-regler", .quirks = NUMBERED,
		      .value = { [OF(CLASS1)] = 0x20, [OF(MAKER1)] = 0x0802 }));
}

TEST(any_numbers_fit_any_room)
{
	static const char *const models[] = { "", "s700", "bmaxx", "v-regler" };
	unsigned short seed[3] = { 11, 12, 13 };

	for (int round = 0; round < 500; round++) {
		struct sercos_diagnostics any = { .known = nrand48(seed), .quirks = nrand48(seed) };
		size_t room = nrand48(seed) % 300 + 1, length;
		char *text = malloc(room);

		snprintf(any.model, sizeof(any.model), "%s", models[round % ARRAY_SIZE(models)]);
		for (size_t i = 0; i < ARRAY_SIZE(any.value); i++)
			any.value[i] = jrand48(seed);
		length = sercos_diagnostics_format(&any, 1, text, room);
		EXPECT_EQ(strlen(words(1, &any)), length);
		EXPECT_EQ(length < room ? length : room - 1, strlen(text));
		EXPECT_EQ(0, strncmp(text, words(1, &any), room - 1));
		free(text);
	}
}

TEST_HARNESS_MAIN
