# SPDX-License-Identifier: GPL-2.0

HOST_TEST_SOURCES := $(wildcard selftests/host/*.c)
GUEST_TEST_SOURCES := $(wildcard $(patsubst %,selftests/%/*.c,ring sim debug stress))
TEST_LIB_SOURCES := $(wildcard selftests/lib/*.c)
# What of the driver is pure logic, and builds on the host: see kernel/core/portable.h.
PORTABLE_SOURCES := $(wildcard kernel/core/guard*.c kernel/core/convert.c)
HOST_TESTS := $(HOST_TEST_SOURCES:%.c=$(O)/%)
GUEST_TESTS := $(GUEST_TEST_SOURCES:%.c=$(O)/%)

includes/selftests = $(includes/lib) -Ikernel/sim/model -Iselftests/lib -Ikernel/core \
	-isystem $(KSRC)/tools/testing/selftests
includes/kernel/core = $(includes/lib) -Iselftests/lib
TEST_LIBS = $(LIB_LIBS) $(shell $(PKG_CONFIG) --libs jansson) -pthread

$(call objects,$(GUEST_TEST_SOURCES) $(TEST_LIB_SOURCES)) \
$(call objects,$(HOST_TEST_SOURCES) $(TEST_LIB_SOURCES),san): | $(KSRC)/release

# Archives, so that a test takes only the helpers it calls.
$(O)/obj/selftests/helpers.a: $(call objects,$(TEST_LIB_SOURCES))
	$(archive)

$(O)/san/selftests/helpers.a: $(call objects,$(TEST_LIB_SOURCES) $(LIB_SOURCES) $(MODEL_SOURCES) \
	$(PORTABLE_SOURCES),san)
	$(archive)

$(HOST_TESTS): $(O)/%: $(O)/san/%.o $(O)/san/selftests/helpers.a | setup-test
	$(call link,$(SANITIZE) $(TEST_LIBS))

$(GUEST_TESTS): $(O)/%: $(O)/obj/%.o $(O)/obj/selftests/helpers.a $(O)/libsercos.so
	$(call link,$(call runpath,../..) $(TEST_LIBS))

.PHONY: test test-all coverage soak selftests test-helpers
selftests: $(HOST_TESTS) $(GUEST_TESTS)

# A program whose name does not end in _test is there for the scripts to call.
test-helpers: $(filter-out %_test,$(HOST_TESTS) $(GUEST_TESTS))

test: TIER := quick
test-all: TIER := all
test-all: SIZE := -f
test test-all:
	@tools/vm/setup build modules fetch vm test
	+@selftests/run-all $(SIZE) $(if $(ONLY),-o '$(ONLY)') $(patsubst %,'%',$(or $(CONFIGS),$(TIER)))

coverage:
	@$(MAKE) test CONFIGS='debug-*' ONLY=
	@tools/vm/coverage $(O)/test/debug-*.gcov

SOAK_CYCLES ?= 5000000
SOAK_KERNEL ?= 6.12
soak: $(O)/selftests/sim/soak_test
	@mkdir -p $(O)/test
	cd $(O)/test && SERCOS_SOAK_CYCLES=$(SOAK_CYCLES) $(CURDIR)/tools/vm/run --timeout 0 \
		--kernel $(SOAK_KERNEL) --console soak.console -- \
		$(CURDIR)/selftests/run -b -u -t 0 $(abspath $<)
