# SPDX-License-Identifier: GPL-2.0

FUZZ_CC ?= clang
FUZZ_SECONDS ?= 600
FUZZERS := $(patsubst %.c,$(O)/%,$(wildcard selftests/fuzz/*_fuzz.c))

# libFuzzer comes with clang only. "private" keeps that from reaching other objects.
$(O)/libfuzzer/%.o: private override CC := $(FUZZ_CC)
$(FUZZERS): private override CC := $(FUZZ_CC)

$(O)/libfuzzer/%.o: %.c Makefile | setup-build setup-fuzz
	$(call compile,-O1 $(SANITIZE) -fsanitize=fuzzer-no-link)

$(FUZZERS): $(O)/%: $(O)/libfuzzer/%.o $(call objects,$(LIB_SOURCES),libfuzzer)
	$(call link,$(SANITIZE) -fsanitize=fuzzer $(LIB_LIBS))

.PHONY: fuzz fuzzers
fuzzers: $(FUZZERS)

fuzz: fuzzers $(filter %_fuzz_test,$(GUEST_TESTS))
	@selftests/fuzz/run $(FUZZ_SECONDS) '$(ONLY)'
