# SPDX-License-Identifier: GPL-2.0

HOST_TEST_SOURCES := $(wildcard selftests/host/*.c)
GUEST_TEST_SOURCES := $(wildcard selftests/ring/*.c selftests/sim/*.c)
TEST_LIB_SOURCES := $(wildcard selftests/lib/*.c)
HOST_TESTS := $(HOST_TEST_SOURCES:%.c=$(O)/%)
GUEST_TESTS := $(GUEST_TEST_SOURCES:%.c=$(O)/%)

includes/selftests = $(includes/lib) -Ikernel/sim/model -Iselftests/lib \
	-isystem $(KSRC)/tools/testing/selftests
TEST_LIBS = $(LIB_LIBS) $(shell $(PKG_CONFIG) --libs jansson) -pthread

$(call objects,$(GUEST_TEST_SOURCES) $(TEST_LIB_SOURCES)) \
$(call objects,$(HOST_TEST_SOURCES) $(TEST_LIB_SOURCES),san): | $(KSRC)/release

# Archives, so that a test takes only the helpers it calls.
$(O)/obj/selftests/helpers.a: $(call objects,$(TEST_LIB_SOURCES))
	$(archive)

$(O)/san/selftests/helpers.a: $(call objects,$(TEST_LIB_SOURCES) $(LIB_SOURCES) $(MODEL_SOURCES),san)
	$(archive)

$(HOST_TESTS): $(O)/%: $(O)/san/%.o $(O)/san/selftests/helpers.a | setup-test
	$(call link,$(SANITIZE) $(TEST_LIBS))

$(GUEST_TESTS): $(O)/%: $(O)/obj/%.o $(O)/obj/selftests/helpers.a $(O)/libsercos.so
	$(call link,$(call runpath,../..) $(TEST_LIBS))

.PHONY: test selftests test-helpers
selftests: $(HOST_TESTS) $(GUEST_TESTS)

# A program whose name does not end in _test is there for the scripts to call.
test-helpers: $(filter-out %_test,$(HOST_TESTS) $(GUEST_TESTS))

test:
	@tools/vm/setup build modules fetch vm test
	+@selftests/run-all $(if $(ONLY),-o '$(ONLY)') $(foreach config,$(CONFIGS),'$(config)')
