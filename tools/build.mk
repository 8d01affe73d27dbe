# SPDX-License-Identifier: GPL-2.0

TOOL_SOURCES := $(wildcard tools/sercos/*.c)
EXAMPLE_SOURCES := $(wildcard tools/examples/*.c)
CARD_SOURCES := $(wildcard tools/vm/card/*.c)
MODEL_SOURCES := $(call find,kernel/sim/model,%.c)

includes/tools := $(PUBLIC_INCLUDES)
# The model examines the master, so it sees none of the master's headers.
includes/kernel/sim/model := -Ikernel/sim/model
includes/tools/vm/card := -Ikernel/sim/model

# $(call runpath,DIRECTORY): look for libsercos there, relative to the program.
RUNPATH ?= yes
runpath = $(if $(filter yes,$(RUNPATH)),-Xlinker -rpath='$$ORIGIN/$1')

$(O)/sercos: $(call objects,$(TOOL_SOURCES)) $(O)/libsercos.so
	$(call link,$(call runpath,.) $(call runpath,../lib) $$($(PKG_CONFIG) --libs jansson ncursesw) \
		-lm -pthread)

$(O)/examples/%: $(O)/obj/tools/examples/%.o $(O)/libsercos.so
	$(call link,$(call runpath,..) -lm -pthread)

$(O)/sercos-card: $(call objects,$(CARD_SOURCES) $(MODEL_SOURCES))
	$(call link,-pthread)

user: $(if $(TOOL_SOURCES),$(O)/sercos) $(if $(CARD_SOURCES),$(O)/sercos-card)
user: $(EXAMPLE_SOURCES:tools/%.c=$(O)/%)

$(O)/guest/%.cpio: $(O)/modules/%/.built tools/vm/mkinitrd $(wildcard tools/vm/guest/*) | setup-vm
	$(say) INITRD $@
	$(Q)tools/vm/mkinitrd "$$(tools/vm/fetch $*)" $(O)/modules/$* $@

# What tools/vm/run needs.
.PHONY: guest
guest: user $(O)/guest/$(or $(KERNEL),6.1).cpio

.PHONY: install-tools
install-files: install-tools
install-tools: $(O)/sercos
	$(Q)install -Dm755 -t '$(DESTDIR)$(BINDIR)' $<
	$(Q)install -Dm644 -t '$(DESTDIR)$(DOCDIR)/examples' $(wildcard tools/examples/*.*)
