# SPDX-License-Identifier: GPL-2.0

BENCH_SOURCES := $(wildcard tools/bench/*.c)

includes/tools/bench := $(PUBLIC_INCLUDES) -Iselftests/lib

$(O)/sercos-bench: $(call objects,$(BENCH_SOURCES)) $(O)/obj/selftests/helpers.a $(O)/libsercos.so
	$(call link,$(call runpath,.) $(TEST_LIBS))

.PHONY: bench
bench:
	@tools/vm/setup build modules fetch vm bench
	@$(MAKE) $(O)/sercos-bench
	@tools/bench/run --kernel $(or $(KERNEL),6.1) --json $(O)/bench.json '$(ONLY)'
